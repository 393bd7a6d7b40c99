/* Dispatches the chosen first stage against the actual wind, or against fresh samples, and measures
 * the cost. The first of those dispatches is stored as the day's schedule. No unit fails in it, so
 * (U7) does not apply. */
#include "study/uncertainty/hedge.h"

typedef struct {
    dc_hedge *hedge;
    dc_pool *pool; /* as it is stored */
    dc_schedule *schedule;
    dc_outcome *outcome;
    double *x;
    double *available_mw; /* [period][unit] */
    double cost, shed_mwh, spill_mwh, reserve_mwh[2];
} realisation;

typedef struct {
    double price, shed_mw, surplus_mw, wind_mw;
} deployment;

static double value_of(const realisation *r, int column) {
    return column == DC_NONE ? 0 : r->x[column];
}

static bool is_on(const realisation *r, size_t unit, int period) {
    return period >= 0 && period < r->pool->period_count &&
           value_of(r, dc_columns_of(r->hedge, unit, period)->on) > 0.5;
}

/* The scheduled output plus the reserve up (`direction` 1), less the reserve down (-1), or alone
 * (0). */
static double level_mw(const realisation *r, size_t unit, int period, int direction) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    if (period < 0)
        return u->initial.output_mw;
    const dc_unit_columns *c = dc_columns_of(r->hedge, unit, period);
    return is_on(r, unit, period) ? u->periods[period].min_mw + value_of(r, c->above_min) +
                                        direction * value_of(r, direction > 0 ? c->up : c->down)
                                  : 0;
}

/* The highest (`direction` 1) or lowest (-1) output that the limits and the neighbouring periods
 * allow. */
static double furthest_mw(const realisation *r, size_t unit, int t, int direction) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    const dc_unit_period *p = &u->periods[t];
    bool was_on = t ? is_on(r, unit, t - 1) : u->initial.on;
    double mw = direction > 0 ? p->max_mw : -p->min_mw;
    if (was_on)
        mw = fmin(mw, direction * level_mw(r, unit, t - 1, -direction) +
                          (direction > 0 ? p->ramp_up_mw : p->ramp_down_mw));
    else if (direction > 0)
        mw = fmin(mw, p->start_mw);
    if (is_on(r, unit, t + 1))
        mw = fmin(mw, direction * level_mw(r, unit, t + 1, -direction) +
                          (direction > 0 ? p[1].ramp_down_mw : p[1].ramp_up_mw));
    else if (direction > 0 && t + 1 < r->pool->period_count)
        mw = fmin(mw, p->stop_mw);
    return direction * mw;
}

/* Raises reserve that costs nothing to hold to its limit, even if the method's scenarios had no use
 * for it. */
static void take_free_reserve(const realisation *r, size_t unit) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    for (size_t i = 0; i < u->reserves.count; i++) {
        int direction = i == DC_UP ? 1 : -1;
        for (int t = 0; u->reserves.at[i].price == 0 && t < r->pool->period_count; t++) {
            const dc_unit_columns *c = dc_columns_of(r->hedge, unit, t);
            if (!is_on(r, unit, t))
                continue;
            double *mw = &r->x[direction > 0 ? c->up : c->down];
            *mw = fmax(*mw, fmin(u->reserves.at[i].max_mw,
                                 direction * (furthest_mw(r, unit, t, direction) -
                                              level_mw(r, unit, t, 0))));
        }
    }
}

/* Solves (U5) in merit order. Adds each step's volume to output_mw [unit], unless that is NULL. */
static deployment deploy(const dc_recourse *r, double wind_mw, double *output_mw) {
    deployment b = {dc_recourse_price(r, dc_recourse_marginal_step(r, r->residual_mw, wind_mw))};
    double left_mw = r->residual_mw + r->down_mw;
    for (const dc_merit_step *step = r->steps.at + 1;
         step->action != DC_SHED && step->price <= r->shed_cost; step++) {
        double mw = step->action == DC_USE_WIND ? wind_mw : step->mw;
        mw = step->price < -r->surplus_cost ? mw : fmax(0, fmin(mw, left_mw));
        left_mw -= mw;
        b.wind_mw += step->action == DC_USE_WIND ? mw : 0;
        if (output_mw && step->unit != DC_NONE)
            output_mw[step->unit] += mw;
    }
    b.shed_mw = fmax(0, left_mw);
    b.surplus_mw = fmax(0, -left_mw);
    return b;
}

static double violation_limit_mw(const dc_pool *pool, dc_violation v, int bus,
                                 const double *spill_mw) {
    return v.kind == DC_SHORTAGE ? dc_pool_max_shortage_mw(pool, v.period, bus)
                                 : spill_mw[dc_bus_slot(pool, v.period, bus)];
}

/* Shares a shortage or a surplus among the buses, in proportion to the most that each can have. */
static dc_status add_violation(const realisation *r, dc_violation v, const double *spill_mw) {
    const dc_pool *pool = r->pool;
    double total_mw = 0;
    if (v.mw <= DC_HEDGE_SMALLEST_VIOLATION_MW)
        return DAYCLEAR_OK;
    r->schedule->period_cost[v.period] += v.mw * v.penalty * pool->period_h;
    for (int bus = 0; bus < pool->bus_count; bus++)
        total_mw += violation_limit_mw(pool, v, bus, spill_mw);
    for (int bus = 0; bus < pool->bus_count; bus++) {
        double most_mw = violation_limit_mw(pool, v, bus, spill_mw);
        if (most_mw > 0)
            DC_TRY(DC_PUSH(r->hedge->arena, &r->schedule->violations,
                           (dc_violation){v.kind, v.period, bus, DC_NONE, v.mw * most_mw / total_mw,
                                          v.penalty}));
    }
    return DAYCLEAR_OK;
}

static double start_cost(const realisation *r, size_t unit, int period) {
    const dc_unit *u = &r->pool->units.at[unit];
    int off = 0;
    while (off < period && !is_on(r, unit, period - 1 - off))
        off++;
    double off_h =
        off * r->pool->period_h + (off == period && !u->initial.on ? u->initial.hours : 0);
    bool was_on = period ? off == 0 : u->initial.on;
    return u->renewable || was_on || !is_on(r, unit, period)
               ? 0
               : dc_offer_start_cost(u->periods[period].offer, off_h);
}

static double stop_cost(const realisation *r, size_t unit, int period) {
    const dc_unit *u = &r->pool->units.at[unit];
    bool was_on = period ? is_on(r, unit, period - 1) : u->initial.on;
    return was_on && !is_on(r, unit, period) ? u->periods[period].offer->stop_cost : 0;
}

static dc_status record_unit(realisation *r, size_t unit, int t, double output_mw) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    dc_unit_period *limits = &r->pool->units.at[unit].periods[t];
    dc_unit_schedule *own = &r->schedule->units[unit];
    double hours = r->pool->period_h;
    double mw = level_mw(r, unit, t, 0);
    dc_hedged hedged = {
        t, u->name, mw, level_mw(r, unit, t, 1) - mw, mw - level_mw(r, unit, t, -1), NAN};
    own->on[t] = is_on(r, unit, t);
    if (r->hedge->wind.uncertain[unit]) {
        hedged.scheduled_mw = limits->available ? limits->max_mw : 0;
        hedged.available_mw = r->available_mw[(size_t)t * r->pool->units.count + unit];
        *limits = (dc_unit_period){0,
                                   hedged.available_mw,
                                   INFINITY,
                                   INFINITY,
                                   INFINITY,
                                   INFINITY,
                                   INFINITY,
                                   true,
                                   false,
                                   limits->offer,
                                   limits->co2_t_per_mwh};
        own->on[t] = true;
    }
    own->output_mw[t] = output_mw;
    own->cost[t] =
        own->on[t] ? dc_offer_cost_per_h(limits->offer, output_mw) * hours : stop_cost(r, unit, t);
    own->start_cost[t] = start_cost(r, unit, t);
    r->schedule->period_cost[t] += own->cost[t] + own->start_cost[t];
    r->cost +=
        own->start_cost[t] + (is_on(r, unit, t) ? dc_offer_cost_per_h(limits->offer, mw) * hours
                                                : stop_cost(r, unit, t));
    r->cost +=
        u->reserves.count ? u->reserves.at->price * (hedged.up_mw + hedged.down_mw) * hours : 0;
    r->reserve_mwh[DC_UP] += hedged.up_mw * hours;
    r->reserve_mwh[DC_DOWN] += hedged.down_mw * hours;
    return own->on[t] ? DC_PUSH(r->hedge->arena, &r->outcome->hedged, hedged) : DAYCLEAR_OK;
}

static void record_storage_and_orders(realisation *r, int t) {
    const dc_pool *pool = r->pool;
    double before = r->schedule->period_cost[t];
    for (size_t i = 0; i < pool->storages.count; i++) {
        const dc_storage_columns *c =
            &r->hedge->storages[i * (size_t)pool->period_count + (size_t)t];
        dc_storage_schedule *own = &r->schedule->storages[i];
        own->output_mw[t] = r->x[c->discharge] - r->x[c->charge];
        own->stored_mwh[t] = r->x[c->stored];
        const dc_storage_period *now = &pool->storages.at[i].periods[t];
        own->cost[t] =
            (r->x[c->discharge] * now->discharge_cost + r->x[c->charge] * now->charge_cost) *
            pool->period_h;
        r->schedule->period_cost[t] += own->cost[t];
    }
    for (size_t i = 0; i < pool->bids.count; i++) {
        const dc_bid *bid = &pool->bids.at[i];
        if (bid->period != t)
            continue;
        r->schedule->accepted_mw[i] = value_of(r, r->hedge->bids[i]);
        (bid->side == DC_SELL ? r->schedule->period_cost : r->schedule->period_value)[t] +=
            dc_bid_value(bid, r->schedule->accepted_mw[i]) * pool->period_h;
    }
    r->cost += r->schedule->period_cost[t] - before - r->schedule->period_value[t];
}

static dc_status record_period(realisation *r, int t, double wind_mw, double *output_mw,
                               double *spill_mw) {
    const dc_pool *pool = r->pool;
    for (size_t i = 0; i < pool->units.count; i++)
        output_mw[i] = level_mw(r, i, t, -1);
    deployment b = deploy(&r->hedge->recourses[t], wind_mw, output_mw);
    for (size_t i = 0; i < pool->units.count; i++) {
        if (r->hedge->wind.uncertain[i] && b.wind_mw > 0)
            output_mw[i] = r->available_mw[(size_t)t * pool->units.count + i] * b.wind_mw / wind_mw;
        DC_TRY(record_unit(r, i, t, output_mw[i]));
    }
    record_storage_and_orders(r, t);
    for (size_t slot = dc_bus_slot(pool, t, 0); slot < dc_bus_slot(pool, t + 1, 0); slot++)
        r->schedule->price[slot] = r->schedule->energy_price[slot] = b.price;
    dc_pool_max_surplus_mw(pool, spill_mw);
    DC_TRY(add_violation(
        r, (dc_violation){DC_SHORTAGE, t, .mw = b.shed_mw, pool->penalties.shortage}, spill_mw));
    return add_violation(
        r, (dc_violation){DC_SURPLUS, t, .mw = b.surplus_mw, pool->penalties.surplus}, spill_mw);
}

static dc_status realise_periods(realisation *r, const dc_samples *outcomes) {
    double *output_mw = NULL;
    double *spill_mw = NULL;
    DC_TRY(DC_ALLOC(r->hedge->arena, output_mw, r->pool->units.count));
    DC_TRY(DC_ALLOC(r->hedge->arena, spill_mw, dc_bus_slot(r->pool, r->pool->period_count, 0)));
    for (int t = 0; t < r->pool->kept_count; t++) {
        dc_recourse *recourse = &r->hedge->recourses[t];
        recourse->largest = DC_NONE;
        dc_recourse_set_first_stage(recourse, r->x);
        DC_TRY(record_period(r, t, outcomes->values[t], output_mw, spill_mw));
        for (size_t i = 0; i < outcomes->count; i++) {
            double wind_mw = dc_sample(outcomes, i)[t];
            deployment b = deploy(recourse, wind_mw, NULL);
            r->cost += outcomes->probability[i] * dc_recourse_cost(recourse, wind_mw);
            r->shed_mwh += outcomes->probability[i] * b.shed_mw * r->pool->period_h;
            r->spill_mwh += outcomes->probability[i] * (wind_mw - b.wind_mw) * r->pool->period_h;
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_hedge_realise(dc_hedge *hedge, const char *case_name, dc_pool_outcome *pooled,
                           dc_outcome *outcome) {
    realisation r = {hedge, &pooled->pool, &pooled->schedule, outcome, hedge->benders.best.at};
    dc_samples outcomes;
    bool actual = false;
    DC_TRY(dc_schedule_new(r.pool, hedge->arena, r.schedule));
    DC_TRY(
        DC_ALLOC(hedge->arena, r.available_mw, r.pool->units.count * (size_t)r.pool->period_count));
    DC_TRY(dc_wind_outcomes(&hedge->wind, (size_t)dc_option_number(hedge->clearing, "--trials", 1),
                            &outcomes, r.available_mw, &actual));
    for (size_t i = 0; i < r.pool->units.count; i++)
        take_free_reserve(&r, i);
    DC_TRY(realise_periods(&r, &outcomes));
    const dc_measure measures[] = {{case_name, "realised_cost", r.cost},
                                   {case_name, "shed_mwh", r.shed_mwh},
                                   {case_name, "spill_mwh", r.spill_mwh},
                                   {case_name, "reserve_up_mwh", r.reserve_mwh[DC_UP]},
                                   {case_name, "reserve_down_mwh", r.reserve_mwh[DC_DOWN]},
                                   {case_name, "trials", actual ? 0 : (double)outcomes.count}};
    for (size_t i = 0; i < DC_COUNT(measures); i++)
        DC_TRY(DC_PUSH(hedge->arena, &outcome->measures, measures[i]));
    return DAYCLEAR_OK;
}
