/* The first stage meets the wind that came about. The first such outcome becomes the day's
 * schedule. No unit is lost in it, so nothing is shed for want of cover. */
#include "study/uncertainty/hedge.h"

typedef struct {
    dc_hedge *hedge;
    dc_pool *pool; /* as it is stored */
    dc_schedule *schedule;
    dc_outcome *outcome;
    double *x;
    double *available_mw; /* [period][unit] */
    double cost, shed_mwh, spill_mwh, reserve_mwh[2];
} realising;

typedef struct {
    double price, shed_mw, surplus_mw, wind_mw;
} balance;

static double value_of(const realising *r, int column) {
    return column < 0 ? 0 : r->x[column];
}

static bool is_on(const realising *r, size_t unit, int period) {
    return period >= 0 && period < r->pool->period_count &&
           value_of(r, dc_columns_of(r->hedge, unit, period)->on) > 0.5;
}

/* The scheduled output, with `way` 1 plus the reserve up, and with -1 less that down. */
static double level_mw(const realising *r, size_t unit, int period, int way) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    if (period < 0)
        return u->initial.output_mw;
    const dc_unit_columns *c = dc_columns_of(r->hedge, unit, period);
    return is_on(r, unit, period) ? u->periods[period].min_mw + value_of(r, c->above_min) +
                                        way * value_of(r, way > 0 ? c->up : c->down)
                                  : 0;
}

/* How far the level can go that way, with the neighbouring periods as they are. */
static double furthest_mw(const realising *r, size_t unit, int t, int way) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    const dc_unit_period *p = &u->periods[t];
    bool was_on = t ? is_on(r, unit, t - 1) : u->initial.on;
    double mw = way > 0 ? p->max_mw : -p->min_mw;
    if (was_on)
        mw = fmin(mw, way * level_mw(r, unit, t - 1, -way) +
                          (way > 0 ? p->ramp_up_mw : p->ramp_down_mw));
    else if (way > 0)
        mw = fmin(mw, p->start_mw);
    if (is_on(r, unit, t + 1))
        mw = fmin(mw, way * level_mw(r, unit, t + 1, -way) +
                          (way > 0 ? p[1].ramp_down_mw : p[1].ramp_up_mw));
    else if (way > 0 && t + 1 < r->pool->period_count)
        mw = fmin(mw, p->stop_mw);
    return way * mw;
}

/* Reserve that costs nothing is there for the taking, whether or not the method saw a use for it.
 */
static void take_free_reserve(const realising *r, size_t unit) {
    const dc_unit *u = &r->hedge->pool->units.at[unit];
    for (size_t i = 0; i < u->reserves.count; i++) {
        int way = i == DC_UP ? 1 : -1;
        for (int t = 0; u->reserves.at[i].price == 0 && t < r->pool->period_count; t++) {
            const dc_unit_columns *c = dc_columns_of(r->hedge, unit, t);
            if (!is_on(r, unit, t))
                continue;
            double *mw = &r->x[way > 0 ? c->up : c->down];
            *mw = fmax(*mw, fmin(u->reserves.at[i].max_mw,
                                 way * (furthest_mw(r, unit, t, way) - level_mw(r, unit, t, 0))));
        }
    }
}

/* Adds each rung's volume to output_mw [unit], unless that is NULL. */
static balance deploy(const dc_recourse *r, double wind_mw, double *output_mw) {
    balance b = {dc_recourse_price(r, dc_recourse_margin(r, r->need_mw, wind_mw))};
    double left_mw = r->need_mw + r->down_mw;
    for (const dc_rung *rung = r->rungs.at + 1;
         rung->resort != DC_SHED && rung->price <= r->shed_cost; rung++) {
        double mw = rung->resort == DC_USE_WIND ? wind_mw : rung->mw;
        mw = rung->price < -r->surplus_cost ? mw : fmax(0, fmin(mw, left_mw));
        left_mw -= mw;
        b.wind_mw += rung->resort == DC_USE_WIND ? mw : 0;
        if (output_mw && rung->unit >= 0)
            output_mw[rung->unit] += mw;
    }
    b.shed_mw = fmax(0, left_mw);
    b.surplus_mw = fmax(0, -left_mw);
    return b;
}

/* Shared among the buses by what each could bear. */
static dc_status add_violation(const realising *r, dc_violation v, const double *spill_mw) {
    const dc_pool *pool = r->pool;
    double total_mw = 0;
    r->schedule->period_cost[v.period] += v.mw > 1e-6 ? v.mw * v.penalty * pool->period_h : 0;
    for (int pass = 0; pass < 2 && v.mw > 1e-6; pass++) {
        for (int bus = 0; bus < pool->bus_count; bus++) {
            double most_mw = v.kind == DC_SHORTAGE ? dc_pool_max_shortage_mw(pool, v.period, bus)
                                                   : spill_mw[dc_bus_slot(pool, v.period, bus)];
            total_mw += pass ? 0 : most_mw;
            if (pass && most_mw > 0)
                DC_TRY(DC_PUSH(r->hedge->arena, &r->schedule->violations,
                               (dc_violation){v.kind, v.period, bus, -1, v.mw * most_mw / total_mw,
                                              v.penalty}));
        }
    }
    return DAYCLEAR_OK;
}

static double start_cost(const realising *r, size_t unit, int period) {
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

static dc_status record_unit(realising *r, size_t unit, int t, double output_mw) {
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
        *limits = (dc_unit_period){
            0,     hedged.available_mw, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, true,
            false, limits->offer};
        own->on[t] = true;
    }
    own->output_mw[t] = output_mw;
    own->cost[t] = own->on[t] ? dc_offer_cost_per_h(limits->offer, output_mw) * hours : 0;
    own->start_cost[t] = start_cost(r, unit, t);
    r->schedule->period_cost[t] += own->cost[t] + own->start_cost[t];
    r->cost += own->start_cost[t] +
               (is_on(r, unit, t) ? dc_offer_cost_per_h(limits->offer, mw) * hours : 0);
    r->cost +=
        u->reserves.count ? u->reserves.at->price * (hedged.up_mw + hedged.down_mw) * hours : 0;
    r->reserve_mwh[DC_UP] += hedged.up_mw * hours;
    r->reserve_mwh[DC_DOWN] += hedged.down_mw * hours;
    return own->on[t] ? DC_PUSH(r->hedge->arena, &r->outcome->hedged, hedged) : DAYCLEAR_OK;
}

static void record_others(realising *r, int t) {
    const dc_pool *pool = r->pool;
    double before = r->schedule->period_cost[t];
    for (size_t i = 0; i < pool->storages.count; i++) {
        const dc_store_columns *c = &r->hedge->stores[i * (size_t)pool->period_count + (size_t)t];
        dc_storage_schedule *own = &r->schedule->storages[i];
        own->output_mw[t] = r->x[c->discharge] - r->x[c->charge];
        own->stored_mwh[t] = r->x[c->stored];
        own->cost[t] = r->x[c->discharge] * pool->storages.at[i].discharge_cost * pool->period_h;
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

static dc_status record_period(realising *r, int t, double wind_mw, double *output_mw,
                               double *spill_mw) {
    const dc_pool *pool = r->pool;
    for (size_t i = 0; i < pool->units.count; i++)
        output_mw[i] = level_mw(r, i, t, -1);
    balance b = deploy(&r->hedge->recourses[t], wind_mw, output_mw);
    for (size_t i = 0; i < pool->units.count; i++) {
        if (r->hedge->wind.uncertain[i] && b.wind_mw > 0)
            output_mw[i] = r->available_mw[(size_t)t * pool->units.count + i] * b.wind_mw / wind_mw;
        DC_TRY(record_unit(r, i, t, output_mw[i]));
    }
    record_others(r, t);
    for (size_t slot = dc_bus_slot(pool, t, 0); slot < dc_bus_slot(pool, t + 1, 0); slot++)
        r->schedule->price[slot] = r->schedule->energy_price[slot] = b.price;
    dc_pool_max_surplus_mw(pool, spill_mw);
    DC_TRY(add_violation(
        r, (dc_violation){DC_SHORTAGE, t, .mw = b.shed_mw, pool->penalties.shortage}, spill_mw));
    return add_violation(
        r, (dc_violation){DC_SURPLUS, t, .mw = b.surplus_mw, pool->penalties.surplus}, spill_mw);
}

static dc_status realise_periods(realising *r, const dc_samples *outcomes) {
    double *output_mw = NULL;
    double *spill_mw = NULL;
    DC_TRY(DC_ALLOC(r->hedge->arena, output_mw, r->pool->units.count));
    DC_TRY(DC_ALLOC(r->hedge->arena, spill_mw, dc_bus_slot(r->pool, r->pool->period_count, 0)));
    for (int t = 0; t < r->pool->kept_count; t++) {
        dc_recourse *recourse = &r->hedge->recourses[t];
        recourse->largest = -1;
        dc_recourse_look(recourse, r->x);
        DC_TRY(record_period(r, t, outcomes->values[t], output_mw, spill_mw));
        for (size_t i = 0; i < outcomes->count; i++) {
            double wind_mw = dc_sample(outcomes, i)[t];
            balance b = deploy(recourse, wind_mw, NULL);
            r->cost += outcomes->probability[i] * dc_recourse_cost(recourse, wind_mw);
            r->shed_mwh += outcomes->probability[i] * b.shed_mw * r->pool->period_h;
            r->spill_mwh += outcomes->probability[i] * (wind_mw - b.wind_mw) * r->pool->period_h;
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_hedge_realise(dc_hedge *hedge, const char *case_name, dc_pool_outcome *pooled,
                           dc_outcome *outcome) {
    realising r = {hedge, &pooled->pool, &pooled->schedule, outcome, hedge->benders.best.at};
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
