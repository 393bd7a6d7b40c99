/* Checks that the day keeps to its share of each energy budget and emission cap, and that a budget
 * has a price only where it binds. The look-ahead's schedule is not stored, so a share that runs on
 * into it is checked only against what is left of the whole. */
#include "base/text.h"
#include "statements.h"
#include "verify/pool.h"
#include "verify/records.h"

#include <string.h>

enum { KIND = 1, NAME, FIRST_DAY, LAST_DAY, USED, DAY_MIN, DAY_MAX, REMAINING, SHADOW_PRICE };

/* The model's rule: a MWh beyond a budget costs this many times a shortage. */
static const double energy_penalty_factor = 2;

static dc_audit_budget *find(const dc_audit_pool *pool, const char *label) {
    for (size_t i = 0; i < pool->budgets.count; i++)
        if (strcmp(pool->budgets.at[i].label, label) == 0)
            return &pool->budgets.at[i];
    return NULL;
}

const dc_audit_budget *dc_audit_find_budget(const dc_audit_pool *pool, const char *label) {
    return find(pool, label);
}

double dc_audit_budget_penalty(const dc_audit_pool *pool, const dc_audit_budget *budget) {
    return dc_audit_settings(pool)->shortage_penalty *
           (budget && budget->of_energy ? energy_penalty_factor : 1);
}

static bool counts_in(const dc_audit_pool *pool, const dc_audit_budget *budget,
                      const dc_record *unit) {
    if (budget->of_energy)
        return strcmp(unit->place, budget->name) == 0;
    const dc_record *bus =
        dc_audit_records_of(&pool->audit->stored.inputs.records[DC_BUSES], 0, unit->resource.bus)
            .at;
    return !*budget->name || (bus && dc_compare_text(bus->bus.region, budget->name) == 0);
}

static double weight_of(const dc_audit_budget *budget, const dc_record *unit) {
    return budget->of_energy ? 1 : dc_audit_or(unit->unit->co2_t_per_mwh, 0);
}

double dc_audit_budget_charge(const dc_audit_pool *pool, const char *unit, int period) {
    const dc_record *input =
        pool->budgets.count ? dc_audit_in_force(pool->audit, DC_UNITS, period, unit).at : NULL;
    double charge = 0;
    for (size_t i = 0; input && i < pool->budgets.count; i++) {
        const dc_audit_budget *budget = &pool->budgets.at[i];
        if (budget->marginal_price != 0 && counts_in(pool, budget, input))
            charge += budget->marginal_price * weight_of(budget, input);
    }
    return charge;
}

static double used_by(const dc_audit_pool *pool, const dc_audit_budget *budget, const char *unit) {
    double used = 0;
    for (int period = 1; period <= pool->periods; period++) {
        const dc_value *row = dc_audit_row_in(&pool->dispatch, unit, period);
        const dc_record *input = dc_audit_in_force(pool->audit, DC_UNITS, period, unit).at;
        if (row && input)
            used += dc_as_real(row[DC_DISPATCH_MW]) * weight_of(budget, input);
    }
    return used * pool->audit->period_h;
}

static dc_status add(dc_audit_pool *pool, dc_audit_budget budget) {
    const dc_records *units = &pool->audit->stored.inputs.records[DC_UNITS];
    if (strcmp(budget.first_day, pool->audit->day) > 0 ||
        strcmp(budget.last_day, pool->audit->day) < 0)
        return DAYCLEAR_OK;
    budget.label =
        dc_arena_format(pool->audit->arena, "%s%s%s, %s to %s", budget.of_energy ? "energy" : "CO2",
                        *budget.name ? " of " : "", budget.name, budget.first_day, budget.last_day);
    DC_TRY(DC_CHECK(budget.label));
    dc_audit_budget *same = find(pool, budget.label);
    if (same) {
        same->min = fmax(same->min, budget.min);
        same->max = fmin(same->max, budget.max);
        return DAYCLEAR_OK;
    }
    for (size_t i = 0; i < units->count; i++)
        if (counts_in(pool, &budget, &units->at[i]))
            budget.used += used_by(pool, &budget, units->at[i].place);
    return DC_PUSH(pool->audit->arena, &pool->budgets, budget);
}

/* Such a line has four fields, separated by tabs: the label, "budget", the days and their use. */
bool dc_audit_read_carried_budget(char *line, dc_audit_budget *budget) {
    static const char word[] = "\tbudget\t";
    char *numbers = strstr(line, word);
    if (!numbers)
        return false;
    *numbers = '\0';
    numbers += strlen(word);
    *budget = (dc_audit_budget){line};
    if (!dc_read_number(strsep(&numbers, "\t"), &budget->days_before) || !numbers ||
        !dc_read_number(numbers, &budget->used_before))
        budget->used_before = NAN;
    return true;
}

/* dc_audit_horizon checks that state against the day before. */
static dc_status take_inherited(const dc_audit_pool *pool) {
    char *rest = dc_arena_text(pool->audit->arena, pool->inherited);
    DC_TRY(DC_CHECK(rest));
    while (rest && !pool->audit->stored.inputs.overlong) {
        dc_audit_budget carried;
        dc_audit_budget *own = dc_audit_read_carried_budget(strsep(&rest, "\n"), &carried)
                                   ? find(pool, carried.label)
                                   : NULL;
        if (own) {
            own->days_before = carried.days_before;
            own->used_before = carried.used_before;
        }
    }
    return DAYCLEAR_OK;
}

static dc_status load_results(const dc_audit *audit, const char *rule, dc_result *rows) {
    return dc_store_select(audit->store, audit->arena, dc_sql_verify_budgets,
                           DC_VALUES(audit->run_id, audit->day_id, dc_text(rule)), rows);
}

static dc_status take_marginal_prices(const dc_audit_pool *pool) {
    dc_result rows = {0};
    if (pool->budgets.count > 0)
        DC_TRY(load_results(pool->audit, "marginal", &rows));
    for (size_t i = 0; i < pool->budgets.count; i++) {
        const dc_value *row = dc_audit_row_of(&rows, pool->budgets.at[i].label);
        pool->budgets.at[i].marginal_price = row ? dc_as_real(row[SHADOW_PRICE]) : 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_budgets(dc_audit_pool *pool) {
    const dc_records *records = pool->audit->stored.inputs.records;
    const char *day = pool->audit->day;
    for (size_t i = 0; i < records[DC_UNITS].count; i++) {
        const dc_record *row = &records[DC_UNITS].at[i];
        if (!isnan(row->unit->max_energy_mwh))
            DC_TRY(add(pool, (dc_audit_budget){NULL, row->place, day, day, true, NAN,
                                               row->unit->max_energy_mwh}));
    }
    for (size_t i = 0; i < records[DC_ENERGY_BUDGETS].count; i++) {
        const dc_record *row = &records[DC_ENERGY_BUDGETS].at[i];
        DC_TRY(add(pool,
                   (dc_audit_budget){NULL, row->place, row->budget.first_day, row->budget.last_day,
                                     true, row->budget.min_mwh, row->budget.max_mwh}));
    }
    for (size_t i = 0; i < records[DC_EMISSION_CAPS].count; i++) {
        const dc_record *row = &records[DC_EMISSION_CAPS].at[i];
        DC_TRY(add(pool, (dc_audit_budget){NULL, row->cap.region ? row->cap.region : "",
                                           row->cap.first_day, row->cap.last_day, false, NAN,
                                           row->cap.cap_t}));
    }
    DC_TRY(take_marginal_prices(pool));
    return take_inherited(pool);
}

static double days_from(const char *first_day, const char *last_day) {
    dc_date first = 0;
    dc_date last = 0;
    return dc_date_read(first_day, &first) && dc_date_read(last_day, &last)
               ? (double)(last - first + 1)
               : NAN;
}

/* Whether the look-ahead could add to a budget, by a pump or by negative emissions. */
static bool may_be_refilled(const dc_audit_pool *pool, const dc_audit_budget *budget) {
    const dc_records *units = &pool->audit->stored.inputs.records[DC_UNITS];
    for (size_t i = 0; i < units->count; i++)
        if ((units->at[i].unit->min_mw < 0 || units->at[i].unit->co2_t_per_mwh < 0) &&
            counts_in(pool, budget, &units->at[i]))
            return true;
    return false;
}

static bool has_right_share(const dc_audit_pool *pool, const dc_audit_budget *own,
                            const dc_value *row) {
    double days_left = days_from(pool->audit->day, own->last_day);
    double part = (own->days_before + days_left) / days_from(own->first_day, own->last_day);
    double left = own->max * part - own->used_before;
    double most = own->max >= 0 ? fmax(0, left) : left;
    double least = fmin(most, own->min * part - own->used_before);
    double day_min = dc_as_real(row[DAY_MIN]);
    double day_max = dc_as_real(row[DAY_MAX]);
    if (dc_audit_differs(dc_as_real(row[REMAINING]), left - own->used) ||
        isnan(day_min) != isnan(own->min))
        return false;
    if (days_left > 1 && pool->totals->look_ahead_h > 0)
        return !dc_audit_exceeds(day_max, most) || may_be_refilled(pool, own);
    return !dc_audit_differs(day_max, most / days_left) &&
           (isnan(day_min) || !dc_audit_differs(day_min, least / days_left));
}

static bool is_row_of(const dc_audit_budget *own, const dc_value *row) {
    return dc_audit_same(row[KIND], dc_text(own->of_energy ? "energy" : "emission")) &&
           dc_audit_same(row[NAME], dc_text(own->name)) &&
           dc_audit_same(row[FIRST_DAY], dc_text(own->first_day)) &&
           dc_audit_same(row[LAST_DAY], dc_text(own->last_day)) &&
           !dc_audit_differs(dc_as_real(row[USED]), own->used);
}

/* Returns the lost opportunity. */
static double check_result(const dc_audit_pool *pool, const dc_audit_budget *own,
                           const dc_value *row, bool marginal) {
    double missed = dc_audit_violation_mw(pool, pool->periods, "budget", own->label, "") *
                    pool->audit->period_h;
    double price = dc_as_real(row[SHADOW_PRICE]);
    double over = own->used - dc_as_real(row[DAY_MAX]);
    double under = dc_as_real(row[DAY_MIN]) - own->used;
    double room = price == 0 ? 0 : price > 0 ? -over : -under;
    if (!has_right_share(pool, own, row))
        dc_audit_report(
            pool->audit,
            "%s: the day's share, or what remains, does not follow from the days before",
            own->label);
    if (dc_audit_exceeds(fabs(missed - fmax(0, fmax(over, under))),
                         DC_AUDIT_RELATIVE_MW * fabs(own->used)))
        dc_audit_report(
            pool->audit,
            "%s: the day uses %g of at most %g, but is reported to miss its share by %g",
            own->label, own->used, dc_as_real(row[DAY_MAX]), missed);
    if (isnan(room) ||
        (marginal && fabs(price) > DC_AUDIT_PRICE &&
         dc_audit_exceeds(room, DC_AUDIT_BINDING_MW + DC_AUDIT_RELATIVE_MW * fabs(own->used))))
        dc_audit_report(pool->audit, "%s: it has the shadow price %g, but does not bind",
                        own->label, price);
    return fabs(price) * room + missed * dc_audit_budget_penalty(pool, own);
}

dc_status dc_audit_budget_results(const dc_audit_pool *pool, bool marginal, double *lost) {
    dc_audit *audit = pool->audit;
    dc_result rows;
    DC_TRY(load_results(audit, audit->rule, &rows));
    if (rows.rows > pool->budgets.count)
        dc_audit_report(audit, "a result is stored for a budget that the day lacks");
    for (size_t i = 0; i < pool->budgets.count; i++) {
        const dc_audit_budget *own = &pool->budgets.at[i];
        const dc_value *row = dc_audit_row_of(&rows, own->label);
        if (row && is_row_of(own, row))
            *lost += check_result(pool, own, row, marginal);
        else
            dc_audit_report(audit, "%s: it is not stored with the %g that the day uses", own->label,
                            own->used);
    }
    return DAYCLEAR_OK;
}
