/* A line for each unit and storage unit, with tabs between its fields, which no name can hold:
 *
 *   NAME  on|off|storage  HOURS  OUTPUT_MW  RESERVE_MW  STORED_MWH
 *
 * And one for each budget whose span goes on:
 *
 *   LABEL  budget  DAYS  USED */
#include "market/carried.h"

#include <stdlib.h>
#include <string.h>

enum { OFF, ON, STORAGE, BUDGET };
static const char *const words[] = {"off", "on", "storage", "budget", NULL};

static dc_carried_state unit_state(const dc_pool *pool, const dc_unit *unit,
                                   const dc_unit_schedule *own) {
    int last = pool->kept_count - 1;
    int since = last;
    while (since > 0 && own->on[since - 1] == own->on[last])
        since--;
    dc_carried_state state = {unit->name, .on = own->on[last], .output_mw = own->output_mw[last],
                              .hours = (pool->kept_count - since) * pool->period_h};
    if (since == 0 && unit->initial.on == state.on)
        state.hours += unit->initial.hours;
    for (size_t i = 0; i < unit->reserves.count; i++)
        if (!pool->products.at[unit->reserves.at[i].product].down)
            state.reserve_mw += own->reserve_mw[(size_t)last * unit->reserves.count + i];
    return state;
}

static dc_status write_state(dc_carried_state state, dc_buffer *lines, dc_error *error) {
    char numbers[4][DC_NUMBER_SIZE];
    return dc_buffer_format(lines, error, "%s\t%s\t%s\t%s\t%s\t%s\n", state.name,
                            words[state.storage ? STORAGE
                                  : state.on    ? ON
                                                : OFF],
                            dc_format_number(state.hours, numbers[0]),
                            dc_format_number(state.output_mw, numbers[1]),
                            dc_format_number(state.reserve_mw, numbers[2]),
                            dc_format_number(state.stored_mwh, numbers[3]));
}

static dc_status write_budgets(const dc_pool *pool, const dc_schedule *schedule, dc_buffer *lines,
                               dc_error *error) {
    char numbers[2][DC_NUMBER_SIZE];
    for (size_t i = 0; i < pool->budgets.count; i++) {
        const dc_budget *own = &pool->budgets.at[i];
        if (own->first_period == 0 && strcmp(own->last_day, pool->days.at->day->date) > 0)
            DC_TRY(dc_buffer_format(
                lines, error, "%s\t%s\t%s\t%s\n", own->label, words[BUDGET],
                dc_format_number(own->days_before + 1, numbers[0]),
                dc_format_number(own->used_before + schedule->budgets[i].used, numbers[1])));
    }
    return DAYCLEAR_OK;
}

static dc_status write_states(const dc_pool *pool, const dc_schedule *schedule, dc_buffer *lines,
                              dc_error *error) {
    for (size_t i = 0; i < pool->units.count; i++)
        DC_TRY(
            write_state(unit_state(pool, &pool->units.at[i], &schedule->units[i]), lines, error));
    for (size_t i = 0; i < pool->storages.count; i++)
        DC_TRY(write_state(
            (dc_carried_state){pool->storages.at[i].name, .storage = true,
                               .stored_mwh =
                                   schedule->storages[i].stored_mwh[pool->kept_count - 1]},
            lines, error));
    return write_budgets(pool, schedule, lines, error);
}

dc_status dc_carried_write(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena,
                           const char **text) {
    dc_buffer lines = {0};
    dc_status status = write_states(pool, schedule, &lines, arena->error);
    if (status == DAYCLEAR_OK) {
        *text = dc_arena_text(arena, lines.bytes ? lines.bytes : "");
        status = DC_CHECK(*text);
    }
    dc_buffer_free(&lines);
    return status;
}

static bool read_state(char *line, dc_carried_state *state) {
    double *numbers[] = {&state->hours, &state->output_mw, &state->reserve_mw, &state->stored_mwh};
    state->name = strsep(&line, "\t");
    int word = dc_choice(words, strsep(&line, "\t"));
    state->storage = word == STORAGE;
    state->on = word == ON;
    state->budget = word == BUDGET;
    if (state->budget) {
        numbers[0] = &state->days;
        numbers[1] = &state->used;
    }
    for (size_t i = 0; i < (state->budget ? 2 : DC_COUNT(numbers)); i++)
        if (!line || !dc_read_number(strsep(&line, "\t"), numbers[i]))
            return false;
    return word >= 0 && !line;
}

static int compare_states(const void *a, const void *b) {
    const dc_carried_state *left = a;
    const dc_carried_state *right = b;
    if (left->budget != right->budget)
        return DC_COMPARE(left->budget, right->budget);
    return left->storage != right->storage ? DC_COMPARE(left->storage, right->storage)
                                           : strcmp(left->name, right->name);
}

dc_status dc_carried_read(const char *text, dc_arena *arena, dc_carried_states *states) {
    char *rest = dc_arena_text(arena, text ? text : "");
    *states = (dc_carried_states){0};
    DC_TRY(DC_CHECK(rest));
    while (rest && *rest) {
        dc_carried_state state = {0};
        if (!read_state(strsep(&rest, "\n"), &state))
            return DC_FAIL(arena->error, "the database is damaged: the carried state of %s",
                           state.name);
        DC_TRY(DC_PUSH(arena, states, state));
    }
    dc_sort(states->at, states->count, sizeof *states->at, compare_states);
    return DAYCLEAR_OK;
}

static const dc_carried_state *find(const dc_carried_states *states, dc_carried_state key) {
    return states->count ? bsearch(&key, states->at, states->count, sizeof key, compare_states)
                         : NULL;
}

const dc_carried_state *dc_carried_find(const dc_carried_states *states, const char *name,
                                        bool storage) {
    return find(states, (dc_carried_state){name, .storage = storage});
}

const dc_carried_state *dc_carried_find_budget(const dc_carried_states *states, const char *label) {
    return find(states, (dc_carried_state){label, .budget = true});
}
