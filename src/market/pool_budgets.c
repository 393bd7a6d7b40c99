/* Assembles a pool's energy budgets and emission caps, and gives the horizon its share of each
 * (C28). A budget is read from the rows of the first of its days that the horizon has. */
#include "base/calendar.h"
#include "market/horizon.h"
#include "market/lookup.h"
#include "market/pool_parts.h"

#include <string.h>

/* Energy that a unit does not have must cost more than the shortage that it would prevent. */
static const double ENERGY_PENALTY_FACTOR = 2;

static bool is_read_on(const dc_day_span *span, const dc_budget *budget) {
    int order = strcmp(budget->first_day, span->day->date);
    return order == 0 ||
           (order < 0 && span->first == 0 && strcmp(span->day->date, budget->last_day) <= 0);
}

/* `min` and `max` are still those of its whole span. */
static dc_status list(const dc_day_span *span, dc_budget budget, dc_arena *arena, dc_pool *pool) {
    if (!is_read_on(span, &budget))
        return DAYCLEAR_OK;
    budget.first_period = span->first;
    budget.label = dc_arena_format(
        arena, "%s%s%s, %s to %s", budget.kind == DC_ENERGY_BUDGET ? "energy" : "CO2",
        *budget.name ? " of " : "", budget.name, budget.first_day, budget.last_day);
    DC_TRY(DC_CHECK(budget.label));
    return DC_PUSH(arena, &pool->budgets, budget);
}

static dc_status list_day(const dc_day_span *span, dc_arena *arena, dc_pool *pool) {
    const dc_records *records = span->day->records;
    const char *date = span->day->date;
    for (size_t i = 0; i < records[DC_UNITS].count; i++) {
        const dc_record *row = &records[DC_UNITS].at[i];
        if (!isnan(row->unit->max_energy_mwh))
            DC_TRY(list(span,
                        (dc_budget){DC_ENERGY_BUDGET, row->place, date, date, .min = -INFINITY,
                                    .max = row->unit->max_energy_mwh},
                        arena, pool));
    }
    for (size_t i = 0; i < records[DC_ENERGY_BUDGETS].count; i++) {
        const dc_record *row = &records[DC_ENERGY_BUDGETS].at[i];
        DC_TRY(list(span,
                    (dc_budget){DC_ENERGY_BUDGET, row->place, row->budget.first_day,
                                row->budget.last_day,
                                .min = dc_given_or(row->budget.min_mwh, -INFINITY),
                                .max = row->budget.max_mwh},
                    arena, pool));
    }
    for (size_t i = 0; i < records[DC_EMISSION_CAPS].count; i++) {
        const dc_record *row = &records[DC_EMISSION_CAPS].at[i];
        DC_TRY(list(span,
                    (dc_budget){DC_EMISSION_CAP, row->cap.region ? row->cap.region : "",
                                row->cap.first_day, row->cap.last_day, .min = -INFINITY,
                                .max = row->cap.cap_t},
                    arena, pool));
    }
    return DAYCLEAR_OK;
}

static int compare_budgets(const void *a, const void *b) {
    return strcmp(((const dc_budget *)a)->label, ((const dc_budget *)b)->label);
}

/* A unit's max_energy_mwh and a budget for the same day are one. */
static void merge_equal_spans(dc_pool *pool) {
    dc_budget *budgets = pool->budgets.at;
    size_t kept = 0;
    dc_sort(budgets, pool->budgets.count, sizeof *budgets, compare_budgets);
    for (size_t i = 0; i < pool->budgets.count; i++) {
        if (kept == 0 || compare_budgets(&budgets[kept - 1], &budgets[i]) != 0)
            budgets[kept++] = budgets[i];
        budgets[kept - 1].min = fmax(budgets[kept - 1].min, budgets[i].min);
        budgets[kept - 1].max = fmin(budgets[kept - 1].max, budgets[i].max);
    }
    pool->budgets.count = kept;
}

/* Both count. NAN unless both are days. */
static double days_from(const char *first_day, const char *last_day) {
    dc_date first = 0;
    dc_date last = 0;
    return dc_date_read(first_day, &first) && dc_date_read(last_day, &last)
               ? (double)(last - first + 1)
               : NAN;
}

/* Sets end_period, and returns how many of the span's days the horizon has. */
static double find_end(const dc_pool *pool, dc_budget *budget, double *days_left) {
    double days = 0;
    for (const dc_day_span *span = pool->days.at; span < pool->days.at + pool->days.count; span++) {
        if (span->first < budget->first_period || strcmp(span->day->date, budget->last_day) > 0)
            continue;
        if (span->first == budget->first_period)
            *days_left = days_from(span->day->date, budget->last_day);
        budget->end_period = span->first + span->count;
        days += (double)span->count / dc_pool_day_periods(span->day);
    }
    return days;
}

/* (C28). Days before the chain began are taken to have used an even share. */
static dc_status share_out(const dc_pool *pool, const dc_carried_states *carried, dc_error *error,
                           dc_budget *budget) {
    const dc_carried_state *state = dc_carried_find_budget(carried, budget->label);
    double days_left = 0;
    double days = find_end(pool, budget, &days_left);
    budget->days_before = state ? state->days : 0;
    budget->used_before = state ? state->used : 0;
    double own_part =
        (budget->days_before + days_left) / days_from(budget->first_day, budget->last_day);
    if (isnan(own_part))
        return DC_FAIL(error, "the database is damaged: the days of the budget %s", budget->label);
    budget->left = budget->max * own_part - budget->used_before;
    budget->max = (budget->max >= 0 ? fmax(0, budget->left) : budget->left) * days / days_left;
    budget->min =
        fmin(budget->max, (budget->min * own_part - budget->used_before) * days / days_left);
    budget->penalty =
        pool->penalties.shortage * (budget->kind == DC_ENERGY_BUDGET ? ENERGY_PENALTY_FACTOR : 1);
    return DAYCLEAR_OK;
}

static bool counts_in(const dc_pool *pool, const dc_budget *budget, const dc_unit *unit) {
    if (budget->kind == DC_ENERGY_BUDGET)
        return strcmp(unit->name, budget->name) == 0;
    const dc_record *bus =
        dc_rows_of(&pool->days.at->day->records[DC_BUSES], 0, pool->buses[unit->bus]).at;
    return !*budget->name || (bus && dc_compare_text(bus->bus.region, budget->name) == 0);
}

static dc_status add_terms(const dc_pool *pool, dc_arena *arena, dc_budget *budget) {
    for (int i = 0; i < (int)pool->units.count; i++) {
        const dc_unit *unit = &pool->units.at[i];
        if (!counts_in(pool, budget, unit))
            continue;
        for (int t = budget->first_period; t < budget->end_period; t++) {
            double weight = budget->kind == DC_ENERGY_BUDGET ? 1 : unit->periods[t].co2_t_per_mwh;
            if (weight != 0)
                DC_TRY(DC_PUSH(arena, &budget->terms, (dc_budget_term){i, t, weight}));
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_pool_add_budgets(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool) {
    for (size_t i = 0; i < pool->days.count; i++)
        DC_TRY(list_day(&pool->days.at[i], arena, pool));
    merge_equal_spans(pool);
    for (size_t i = 0; i < pool->budgets.count; i++) {
        DC_TRY(share_out(pool, carried, arena->error, &pool->budgets.at[i]));
        DC_TRY(add_terms(pool, arena, &pool->budgets.at[i]));
    }
    return DAYCLEAR_OK;
}
