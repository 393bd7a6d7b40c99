/* Describes a pool's violations and skipped outages in its day's message. */
#include "market/remarks.h"

#include "market/assemble.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMED = 4 };

/* The first few names of a list that may be long. */
typedef struct {
    char text[DC_NAME_SIZE];
    size_t count;
} name_list;

static void list_name(name_list *list, const char *name) {
    if (list->count++ < MOST_NAMED)
        dc_append(list->text, sizeof list->text, ", ", "%s", name);
}

static const char *finish_list(name_list *list) {
    if (list->count > MOST_NAMED)
        dc_append(list->text, sizeof list->text, " ", "and %zu more", list->count - MOST_NAMED);
    return list->text;
}

const char *dc_violation_place(const dc_pool *pool, const dc_violation *violation) {
    int interface = dc_interface_at(pool, violation->place);
    if (violation->kind == DC_OVERLOAD && interface != DC_NONE)
        return pool->interfaces.at[interface].name;
    return violation->kind == DC_BUDGET_MISSED      ? pool->budgets.at[violation->place].label
           : violation->kind == DC_OVERLOAD         ? pool->branches.at[violation->place].name
           : violation->kind == DC_RESERVE_SHORTAGE ? pool->products.at[violation->place].name
                                                    : pool->buses[violation->place];
}

/* Marks the buses that power from `bus` can reach. */
static void mark_island(const dc_pool *pool, int period, int bus, bool *reached) {
    for (int i = 0; i < pool->bus_count; i++)
        reached[i] = i == bus || pool->branches.count == 0;
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < pool->branches.count; i++) {
            const dc_branch *branch = &dc_branches_in(pool, period)[i];
            if (!branch->out && reached[branch->from] != reached[branch->to])
                grew = reached[branch->from] = reached[branch->to] = true;
        }
    }
}

static bool is_forced(const dc_unit *unit, int period) {
    return unit->renewable ? unit->periods[period].min_mw > 0
                           : unit->periods[period].must_run || period < unit->initial.held_periods;
}

/* Lists the units that give power in the surplus's island, those at its own bus first. */
static void list_running(const dc_pool *pool, const dc_schedule *schedule,
                         const dc_violation *surplus, const bool *in_island, bool forced_only,
                         name_list *names) {
    for (int elsewhere = 0; elsewhere <= 1; elsewhere++) {
        for (size_t i = 0; i < pool->units.count; i++) {
            const dc_unit *unit = &pool->units.at[i];
            if (in_island[unit->bus] && (unit->bus != surplus->place) == elsewhere &&
                schedule->units[i].output_mw[surplus->period] > 0 &&
                (!forced_only || is_forced(unit, surplus->period)))
                list_name(names, unit->name);
        }
    }
}

static dc_status explain_surplus(const dc_pool *pool, const dc_schedule *schedule,
                                 const dc_violation *surplus, dc_arena *arena,
                                 char text[DC_MESSAGE_SIZE]) {
    name_list names = {0};
    bool *in_island = NULL;
    DC_TRY(DC_ALLOC(arena, in_island, pool->bus_count));
    mark_island(pool, surplus->period, surplus->place, in_island);
    list_running(pool, schedule, surplus, in_island, true, &names);
    bool forced = names.count > 0;
    if (!forced)
        list_running(pool, schedule, surplus, in_island, false, &names);
    if (names.count > 0)
        dc_append(text, DC_MESSAGE_SIZE, ", ", "with %s %s", finish_list(&names),
                  forced ? "bound to run" : "running");
    return DAYCLEAR_OK;
}

static dc_status remark_on_kind(const dc_pool *pool, const dc_schedule *schedule,
                                dc_violation_kind kind, dc_arena *arena, dc_outcome *outcome) {
    static const char *const words[][2] = {[DC_SHORTAGE] = {"shortage", "at"},
                                           [DC_SURPLUS] = {"surplus", "at"},
                                           [DC_RESERVE_SHORTAGE] = {"reserve shortage", "in"},
                                           [DC_OVERLOAD] = {"overload", "on"}};
    const dc_violation *first = NULL;
    size_t count = 0;
    double largest_mw = 0;
    for (size_t i = 0; i < schedule->violations.count; i++) {
        const dc_violation *violation = &schedule->violations.at[i];
        if (violation->kind != kind || violation->period >= pool->kept_count)
            continue;
        first = count++ == 0 ? violation : first;
        largest_mw = fmax(largest_mw, violation->mw);
    }
    if (!first)
        return DAYCLEAR_OK;
    char text[DC_MESSAGE_SIZE];
    dc_format(text, sizeof text, "period %d: %s of %.6g MW %s %s", first->period + 1,
              words[kind][0], first->mw, words[kind][1], dc_violation_place(pool, first));
    if (first->outage >= 0)
        dc_append(text, sizeof text, " ", "after the loss of %s",
                  pool->branches.at[first->outage].name);
    if (kind == DC_SURPLUS)
        DC_TRY(explain_surplus(pool, schedule, first, arena, text));
    if (count > 1)
        dc_append(text, sizeof text, " ",
                  "(the first of %zu in the violations view, of up to %.6g MW)", count, largest_mw);
    DC_REMARK(outcome, "%s", text);
    return DAYCLEAR_OK;
}

static void remark_on_budgets(const dc_pool *pool, const dc_schedule *schedule,
                              dc_outcome *outcome) {
    name_list missed = {0};
    name_list begun = {0};
    for (size_t i = 0; i < pool->budgets.count; i++) {
        const dc_budget *budget = &pool->budgets.at[i];
        if (budget->days_before == 0 && strcmp(budget->first_day, pool->days.at->day->date) < 0)
            list_name(&begun, budget->label);
    }
    if (begun.count > 0)
        DC_REMARK(outcome, "the days before are taken to have used an even share of: %s",
                  finish_list(&begun));
    for (size_t i = 0; i < schedule->violations.count; i++)
        if (schedule->violations.at[i].kind == DC_BUDGET_MISSED)
            list_name(&missed, dc_violation_place(pool, &schedule->violations.at[i]));
    if (missed.count > 0)
        DC_REMARK(outcome, "the day misses its share of: %s", finish_list(&missed));
}

dc_status dc_remark_on_schedule(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena,
                                dc_outcome *outcome) {
    name_list bridges = {0};
    for (int kind = DC_SHORTAGE; kind <= DC_OVERLOAD; kind++)
        DC_TRY(remark_on_kind(pool, schedule, (dc_violation_kind)kind, arena, outcome));
    remark_on_budgets(pool, schedule, outcome);
    for (size_t i = 0; i < schedule->bridges.count; i++)
        list_name(&bridges, pool->branches.at[schedule->bridges.at[i]].name);
    if (bridges.count > 0)
        DC_REMARK(outcome, "outages skipped, as each would split the grid: %s",
                  finish_list(&bridges));
    return DAYCLEAR_OK;
}
