/* Stages PyPSA's generators. A committable one is a thermal unit. Any other is a renewable if its
 * limits vary and it has no ramps, and else a unit that must run. */
#include "import/formats/pypsa/network.h"

#include "base/rounding.h"
#include "import/text/bounds.h"
#include "market/lookup.h"

/* For a unit that has been on, or off, for longer than any minimum time. */
static const double LONG_H = 1e5;

typedef struct {
    const dc_pypsa_item *item;
    const char *bus;
    /* PyPSA's output times its sign is ours. Load shedding is often stated in kW so. */
    double sign, size_mw;
    double co2_t_per_mwh; /* of fuel */
    bool committable, renewable;
    dc_source_limits *limits; /* [step] */
    double least_mw, most_mw;
} generator;

static double bounded(double mw) {
    return dc_tidy(fmax(-DC_PYPSA_UNLIMITED_MW, fmin(mw, DC_PYPSA_UNLIMITED_MW)));
}

/* Also where the size is infinite, and the share 0. */
static double share_mw(const generator *g, double share) {
    return share == 0 ? 0 : bounded(share * g->item->number[PYPSA_SIZE] * g->sign);
}

/* A snapshot of several periods keeps its output through them. */
static double ramp_mw(const generator *g, dc_pypsa_attribute attribute, const dc_pypsa_step *step) {
    double share = dc_pypsa_at(g->item, attribute, step);
    return !isfinite(share) ? INFINITY : step->continues ? 0 : share * g->size_mw;
}

static dc_source_limits limits_in(const generator *g, const dc_pypsa_step *step) {
    double low_mw = share_mw(g, dc_pypsa_at(g->item, PYPSA_MIN_PU, step));
    double high_mw = share_mw(g, dc_pypsa_at(g->item, PYPSA_MAX_PU, step));
    double set_mw = dc_pypsa_at(g->item, PYPSA_P_SET, step) * g->sign;
    double up_mw = ramp_mw(g, PYPSA_RAMP_UP, step);
    double down_mw = ramp_mw(g, PYPSA_RAMP_DOWN, step);
    dc_source_limits limits = g->sign > 0 ? (dc_source_limits){low_mw, high_mw, up_mw, down_mw}
                                          : (dc_source_limits){high_mw, low_mw, down_mw, up_mw};
    limits.must_run = !g->committable || fabs(set_mw) > 0;
    if (set_mw == 0 && g->committable)
        limits.max_mw = 0;
    else if (!isnan(set_mw))
        limits.min_mw = limits.max_mw = bounded(set_mw);
    dc_snap_within(&limits.min_mw, NAN, limits.max_mw);
    return limits;
}

/* A committable generator whose limits leave it no output is off. */
static bool is_out(const dc_source_limits *limits) {
    return limits->min_mw > limits->max_mw;
}

static dc_status find_limits(dc_pypsa_network *n, generator *g, dc_arena *arena) {
    bool ramps = false;
    bool varies = false;
    DC_TRY(DC_ALLOC(arena, g->limits, n->steps.count));
    g->least_mw = INFINITY;
    g->most_mw = -INFINITY;
    for (size_t t = 0; t < n->steps.count; t++) {
        dc_source_limits *limits = &g->limits[t];
        *limits = limits_in(g, &n->steps.at[t]);
        if (is_out(limits) && !g->committable)
            return DC_PYPSA_FAIL(n, g->item, "p_min_pu is above p_max_pu in snapshot %zu",
                                 n->steps.at[t].snapshot + 1);
        ramps = ramps || isfinite(limits->ramp_up_mw) || isfinite(limits->ramp_down_mw);
        varies =
            varies || limits->min_mw != g->limits->min_mw || limits->max_mw != g->limits->max_mw;
        g->least_mw = fmin(g->least_mw, fmin(limits->min_mw, limits->max_mw));
        g->most_mw = fmax(g->most_mw, limits->max_mw);
    }
    bool has_series = g->item->series[PYPSA_MAX_PU] != NULL;
    g->renewable = !g->committable && !ramps && (varies || has_series);
    return dc_source_keep_ramps(g->limits, n->steps.count)
               ? DAYCLEAR_OK
               : dc_pypsa_depart(n, g->item, "p_max_pu or p_min_pu", DC_WIDENS_THE_RAMP);
}

/* ---- The row ---- */

static double unless_zero(double value) {
    return value != 0 && isfinite(value) ? value : NAN;
}

static void fill_commitment(const dc_pypsa_network *n, const generator *g,
                            const dc_pypsa_step *step, dc_unit_numbers *unit) {
    const double *number = g->item->number;
    double up = number[PYPSA_UP_TIME_BEFORE];
    double down = number[PYPSA_DOWN_TIME_BEFORE];
    double on_h = (down > 0 ? -down : up > 0 ? up : -INFINITY) * n->mean_snapshot_h;
    unit->no_load_cost = unless_zero(dc_pypsa_at(g->item, PYPSA_STAND_BY_COST, step));
    /* The cost of a start or a stop is not weighted. */
    unit->startup_cost =
        unless_zero(dc_pypsa_at(g->item, PYPSA_START_UP_COST, step) / n->cost_weight);
    unit->shutdown_cost =
        unless_zero(dc_pypsa_at(g->item, PYPSA_SHUT_DOWN_COST, step) / n->cost_weight);
    unit->min_up_h = unless_zero(number[PYPSA_MIN_UP_TIME] * n->mean_snapshot_h);
    unit->min_down_h = unless_zero(number[PYPSA_MIN_DOWN_TIME] * n->mean_snapshot_h);
    unit->startup_mw = dc_tidy(number[PYPSA_RAMP_START_UP] * g->size_mw);
    unit->shutdown_mw = dc_tidy(number[PYPSA_RAMP_SHUT_DOWN] * g->size_mw);
    unit->ramp_limits_start = 0;
    unit->initial_on_h = fmax(-LONG_H, fmin(on_h, LONG_H));
}

static void fill_unit(const dc_pypsa_network *n, const void *context, const dc_pypsa_step *step,
                      dc_record *row) {
    const generator *g = context;
    const dc_source_limits *limits = &g->limits[step - n->steps.at];
    dc_unit_numbers *unit = row->unit;
    row->resource.bus = g->bus;
    row->resource.fuel = g->item->text[PYPSA_CARRIER];
    unit->marginal_cost = dc_pypsa_at(g->item, PYPSA_MARGINAL_COST, step) / g->sign;
    unit->quadratic_cost =
        unless_zero(dc_pypsa_at(g->item, PYPSA_QUADRATIC_COST, step) / (g->sign * g->sign));
    if (g->co2_t_per_mwh != 0)
        unit->co2_t_per_mwh =
            g->co2_t_per_mwh / dc_pypsa_at(g->item, PYPSA_EFFICIENCY, step) / g->sign;
    if (g->renewable) {
        unit->renewable = 1;
        unit->min_mw = fmin(0, g->least_mw);
        unit->max_mw = fmax(g->most_mw, g->sign > 0 ? g->size_mw : 0);
        return;
    }
    unit->min_mw = limits->min_mw;
    unit->max_mw = fmax(limits->min_mw, limits->max_mw);
    unit->must_run = limits->must_run;
    unit->ramp_up_mw_per_h =
        isinf(limits->ramp_up_mw) ? NAN : dc_tidy(limits->ramp_up_mw / n->period_h);
    unit->ramp_down_mw_per_h =
        isinf(limits->ramp_down_mw) ? NAN : dc_tidy(limits->ramp_down_mw / n->period_h);
    unit->initial_on_h = LONG_H;
    if (g->committable)
        fill_commitment(n, g, step, unit);
    if (unit->initial_on_h > 0)
        unit->initial_mw = g->item->number[PYPSA_P_INIT] * g->sign;
}

static dc_status stage_availability(dc_pypsa_network *n, const generator *g) {
    bool trips = false;
    for (size_t t = 0; t < n->steps.count; t++) {
        const dc_pypsa_step *step = &n->steps.at[t];
        const dc_source_limits *limits = &g->limits[t];
        if (!g->renewable && !is_out(limits))
            continue;
        dc_record row = dc_source_record(n->table, g->item->market_name, step->period);
        row.availability.min_mw = is_out(limits) ? 0 : limits->min_mw;
        row.availability.max_mw = is_out(limits) ? 0 : limits->max_mw;
        DC_TRY(dc_source_stage(n->table, DC_AVAILABILITY, step->day, &row));
        trips = trips || is_out(limits);
    }
    const double *number = g->item->number;
    return trips && (number[PYPSA_MIN_UP_TIME] > 1 || number[PYPSA_RAMP_SHUT_DOWN] < 1)
               ? dc_pypsa_depart(n, g->item, "p_max_pu",
                                 "is at times below p_min_pu, which overrides the minimum up time "
                                 "and the limit on stopping")
               : DAYCLEAR_OK;
}

/* PyPSA's ramp down also holds at a start, where it asks for at least the shut-down limit less the
 * ramp; and likewise its ramp up at a stop. Both limits are 1 unless they are given. */
static dc_status check_start_and_stop(dc_pypsa_network *n, const generator *g) {
    static const struct {
        dc_pypsa_attribute limit, ramp;
        const char *key;
    } ends[] = {{PYPSA_RAMP_START_UP, PYPSA_RAMP_UP, "ramp_limit_start_up"},
                {PYPSA_RAMP_SHUT_DOWN, PYPSA_RAMP_DOWN, "ramp_limit_shut_down"}};
    for (size_t i = 0; i < DC_COUNT(ends); i++) {
        double limit = dc_given_or(g->item->number[ends[i].limit], 1);
        bool too_low = false;
        bool too_high = false;
        for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++) {
            double min_pu = dc_pypsa_at(g->item, PYPSA_MIN_PU, step);
            too_low = too_low || dc_exceeds(min_pu, limit);
            too_high =
                too_high || dc_exceeds(limit - dc_pypsa_at(g->item, ends[i].ramp, step), min_pu);
        }
        if (too_low || too_high)
            DC_TRY(dc_pypsa_depart(n, g->item, ends[i].key,
                                   too_low
                                       ? "is below p_min_pu, and is read as that"
                                       : "exceeds the ramp by more than p_min_pu, which in PyPSA "
                                         "alone raises the least output at a start or stop"));
    }
    return n->steps.count > n->snapshots.count
               ? dc_pypsa_depart(n, g->item, "committable",
                                 "lets it start and stop within a snapshot of several periods")
               : DAYCLEAR_OK;
}

static dc_status stage_budget(dc_pypsa_network *n, const generator *g) {
    double factor = g->sign / n->energy_weight;
    double least_mwh = g->item->number[PYPSA_ENERGY_MIN] * factor;
    double most_mwh = g->item->number[PYPSA_ENERGY_MAX] * factor;
    if (isinf(least_mwh) && isinf(most_mwh))
        return DAYCLEAR_OK;
    if (g->sign < 0 || most_mwh < 0 || (least_mwh <= 0 && isfinite(least_mwh) && g->least_mw < 0))
        return dc_pypsa_depart(n, g->item, "e_sum_min or e_sum_max",
                               "is left out, as it limits what is drawn");
    dc_record row = dc_source_record(n->table, g->item->market_name, 0);
    row.budget.first_day = n->first_day;
    row.budget.last_day = n->last_day;
    row.budget.max_mwh = fmin(most_mwh, DC_MAX_MAGNITUDE);
    row.budget.min_mwh = least_mwh > 0 ? least_mwh : NAN;
    return dc_source_stage(n->table, DC_ENERGY_BUDGETS, DC_STANDING, &row);
}

static dc_status stage(dc_pypsa_network *n, generator *g, dc_arena *scratch) {
    bool varies = g->item->varies || n->steps.count > n->snapshots.count;
    DC_TRY(find_limits(n, g, scratch));
    DC_TRY(dc_pypsa_stage_rows(
        n, (dc_pypsa_rows){DC_UNITS, g->item->market_name, varies, fill_unit, g}));
    DC_TRY(stage_availability(n, g));
    if (g->committable)
        DC_TRY(check_start_and_stop(n, g));
    return stage_budget(n, g);
}

dc_status dc_pypsa_stage_generator(dc_pypsa_network *n, dc_pypsa_item *item) {
    const dc_pypsa_item *bus = NULL;
    const dc_pypsa_item *carrier = dc_pypsa_find(n, DC_PYPSA_CARRIERS, item->text[PYPSA_CARRIER]);
    double sign = item->number[PYPSA_SIGN];
    if (sign == 0 || isinf(sign))
        return DC_PYPSA_FAIL(n, item, "its sign is %g", sign);
    DC_TRY(dc_pypsa_bus_of(n, item, PYPSA_BUS, &bus));
    DC_TRY(dc_pypsa_fix_size(n, item));
    item->market_name = item->name;
    generator g = {item,
                   bus->market_name,
                   sign,
                   bounded(item->number[PYPSA_SIZE] * fabs(sign)),
                   carrier ? carrier->number[PYPSA_CO2] : 0,
                   item->number[PYPSA_COMMITTABLE] != 0};
    dc_arena scratch = {.error = n->table->error};
    dc_status status = stage(n, &g, &scratch);
    dc_arena_free(&scratch);
    return status;
}
