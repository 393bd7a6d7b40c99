/* What joins a pool's day to its neighbours: the state that it inherited, the state that it carried
 * on, from which a replay resumes, and the days that it looked ahead to. */
#include "verify/pool.h"

#include "base/text.h"
#include "statements.h"

#include <string.h>

/* A line has six fields, separated by tabs: the name; "on", "off" or "storage"; the hours in that
 * state; the output; the reserve; and the stored energy. */
static bool read_state(char *line, dc_audit_state *state) {
    double *numbers[] = {&state->hours, &state->output_mw, &state->reserve_up_mw,
                         &state->stored_mwh};
    state->name = strsep(&line, "\t");
    const char *word = strsep(&line, "\t");
    for (size_t i = 0; i < DC_COUNT(numbers); i++)
        if (!line || !dc_read_number(strsep(&line, "\t"), numbers[i]))
            return false;
    state->store = strcmp(word, "storage") == 0;
    state->on = strcmp(word, "on") == 0;
    return !line && (state->store || state->on || strcmp(word, "off") == 0);
}

/* After a warm-up, the hours of a unit that has not switched since are not known. */
static bool matches_final_state(const dc_audit_pool *pool, const dc_audit_state *stored) {
    const dc_audit_state *own =
        dc_audit_find_state(pool->states.at, pool->states.count, stored->name, stored->store);
    if (!own || own->store)
        return own && !dc_audit_differs(own->stored_mwh, stored->stored_mwh);
    return own->on == stored->on && !dc_audit_differs(own->output_mw, stored->output_mw) &&
           !dc_audit_differs(own->reserve_up_mw, stored->reserve_up_mw) &&
           (isnan(own->hours) || own->hours == stored->hours ||
            dc_audit_close(own->hours, stored->hours, 0));
}

static bool goes_on(const dc_audit_pool *pool, const dc_audit_budget *budget) {
    return strcmp(budget->last_day, pool->audit->day) > 0;
}

static bool matches_budget(const dc_audit_pool *pool, const dc_audit_budget *stored) {
    const dc_audit_budget *own = dc_audit_find_budget(pool, stored->label);
    return own && goes_on(pool, own) && stored->days_before == own->days_before + 1 &&
           !dc_audit_differs(stored->used_before, own->used_before + own->used);
}

/* A day with periods past the calendar's last carries nothing. */
static dc_status check_carried(const dc_audit_pool *pool) {
    char *rest = dc_arena_text(pool->audit->arena, pool->carried);
    size_t count = 0;
    bool right = true;
    size_t due = pool->states.count;
    for (size_t i = 0; i < pool->budgets.count; i++)
        due += goes_on(pool, &pool->budgets.at[i]);
    DC_TRY(DC_CHECK(rest));
    for (; right && rest && *rest; count++) {
        dc_audit_state state = {0};
        dc_audit_budget budget;
        char *line = strsep(&rest, "\n");
        right = dc_audit_read_carried_budget(line, &budget)
                    ? matches_budget(pool, &budget)
                    : read_state(line, &state) && matches_final_state(pool, &state);
    }
    if (!right || count != (pool->audit->stored.inputs.overlong ? 0 : due))
        dc_audit_report(pool->audit,
                        "the state carried to the next day is not what the dispatch leaves");
    return DAYCLEAR_OK;
}

/* The look-ahead is whole periods of the next days, and stops where those do. */
static dc_status check_look_ahead(const dc_audit_pool *pool) {
    dc_audit *audit = pool->audit;
    double hours = pool->totals->look_ahead_h;
    dc_result later;
    dc_date today = 0;
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_look_ahead, &later));
    bool right = dc_date_read(audit->day, &today) && (hours > 0) == (later.rows > 0) &&
                 hours >= 0 && hours < dc_audit_option(pool, "--look-ahead") + audit->period_h;
    for (size_t i = 0; right && i < later.rows; i++) {
        dc_date date = 0;
        right =
            dc_date_read(dc_as_text(dc_row(&later, i)[0]), &date) && date == today + 1 + (dc_date)i;
    }
    if (!right)
        dc_audit_report(
            audit,
            "the look-ahead of %g h does not fit the run's option and the %zu later day%s recorded",
            hours, later.rows, dc_plural((long)later.rows));
    return DAYCLEAR_OK;
}

dc_status dc_audit_horizon(dc_audit_pool *pool) {

    if (!pool->warmed_up &&
        strcmp(pool->inherited, pool->day_before ? pool->day_before->carried : "") != 0)
        dc_audit_report(pool->audit,
                        "the state that the day inherited is not what the day before carried");
    DC_TRY(check_carried(pool));
    return check_look_ahead(pool);
}
