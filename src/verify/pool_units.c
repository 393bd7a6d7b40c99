/* Checks each unit: its output limits, ramps and minimum up and down times, its stored costs, and
 * that its output is the best one at its price. */
#include "verify/pool_costs.h"

#include "base/rounding.h"
#include "verify/records.h"

enum { AVAILABLE_MAX_MW = 2, AVAILABLE_MIN_MW, AVAILABLE_MUST_RUN };

typedef struct {
    dc_audit_costs costs;
    double min_mw, max_mw;
    bool available, must_run;
    double ramps_mw_per_h[2]; /* up and down */
    /* The most in the period of a start; and in that before a stop, with reserve and without. */
    double start_mw, stop_with_reserve_mw, stop_mw;
    /* Set when the period is checked: whether no limit prevented more, or less, output. */
    bool could_rise, could_fall;
} period_limits;

typedef struct {
    dc_audit_pool *pool;
    const dc_value *input;
    const dc_unit_numbers *all_day;
    const char *name;
    int bus;
    bool renewable;
    dc_audit_reserve_sale *sales; /* room for each product */

    int period;
    dc_audit_state before, now;
    period_limits earlier, limits;
    double must_run_exempt_h; /* hours for which its minimum down time still overrides must-run */
} unit;

static void apply_availability(const unit *u, const dc_value *row, period_limits *limits) {
    double stated_min_mw = dc_as_real(row[AVAILABLE_MIN_MW]);
    limits->max_mw = dc_as_real(row[AVAILABLE_MAX_MW]);
    limits->min_mw = dc_audit_or(stated_min_mw, limits->min_mw);
    limits->must_run = dc_audit_number(row[AVAILABLE_MUST_RUN], limits->must_run) != 0;
    bool is_outage = limits->max_mw == 0 && !(stated_min_mw < 0);
    if (!u->renewable && (is_outage || dc_exceeds(limits->min_mw, limits->max_mw)))
        *limits = (period_limits){limits->costs};
    limits->min_mw = is_outage ? 0 : fmin(limits->min_mw, limits->max_mw);
}

static period_limits limits_in(const unit *u, const dc_audit_costs *costs) {
    const dc_unit_numbers *row = costs->row;
    const dc_value *given = dc_audit_row_in(&u->pool->availability, u->name, u->period);
    if (!row)
        return (period_limits){*costs};
    period_limits limits = {*costs, row->min_mw, row->max_mw, true, row->must_run == 1};
    if (given)
        apply_availability(u, given, &limits);
    double either_way = dc_audit_or(row->ramp_mw_per_h, INFINITY);
    limits.ramps_mw_per_h[0] = dc_audit_or(row->ramp_up_mw_per_h, either_way);
    limits.ramps_mw_per_h[1] = dc_audit_or(row->ramp_down_mw_per_h, either_way);
    limits.start_mw = dc_audit_or(row->startup_mw, INFINITY);
    limits.stop_with_reserve_mw = fmax(limits.min_mw, dc_audit_or(row->shutdown_mw, INFINITY));
    limits.stop_mw = INFINITY;
    if (row->ramp_limits_start != 0) {
        double hours = u->pool->audit->period_h;
        double least_mw = fmax(0, limits.min_mw);
        limits.start_mw = fmin(limits.start_mw, least_mw + limits.ramps_mw_per_h[0] * hours);
        limits.stop_mw = least_mw + limits.ramps_mw_per_h[1] * hours;
    }
    limits.start_mw = fmax(limits.min_mw, limits.start_mw);
    return limits;
}

static dc_audit_holder holder_of(const unit *u, bool off) {
    const double *ramps_mw = u->limits.ramps_mw_per_h;
    return (dc_audit_holder){u->input, u->period,         u->renewable, {ramps_mw[0], ramps_mw[1]},
                             off,      u->limits.start_mw};
}

/* Reports a value over its limit, and returns whether there is headroom. A NAN value is unknown: it
 * is not reported, and has no headroom. */
static bool keep_within(const unit *u, double mw, double limit_mw, const char *limit) {
    if (!isnan(mw) && dc_audit_exceeds(mw, limit_mw))
        dc_audit_report(u->pool->audit, "period %d: %s is %g MW beyond its %s", u->period, u->name,
                        mw - limit_mw, limit);
    return mw < limit_mw - DC_AUDIT_HEADROOM_MW;
}

static void check_commitment(unit *u) {
    dc_audit *audit = u->pool->audit;
    double min_down_h = dc_audit_or(u->all_day->min_down_h, 0);
    if (u->now.on && !u->limits.available)
        dc_audit_report(audit, "period %d: %s is on while unavailable", u->period, u->name);
    if (!u->limits.available &&
        (u->period == 1 ? u->before.on || !u->before.known : u->earlier.available))
        u->must_run_exempt_h = min_down_h;
    if (!u->now.on && u->limits.must_run && u->must_run_exempt_h <= DC_AUDIT_HOURS)
        dc_audit_report(audit, "period %d: %s is off, though it must run", u->period, u->name);
    u->must_run_exempt_h -= audit->period_h;
    double least_h = u->before.on ? dc_audit_or(u->all_day->min_up_h, 0) : min_down_h;
    if (u->now.on != u->before.on && u->limits.available &&
        u->before.hours < least_h - DC_AUDIT_HOURS)
        dc_audit_report(audit, "period %d: %s %s after %g h, within its minimum %s time of %g h",
                        u->period, u->name, u->now.on ? "starts" : "stops", u->before.hours,
                        u->now.on ? "down" : "up", least_h);
}

/* Returns whether the change from the period before could have been both larger and smaller. */
static bool check_change(unit *u) {
    period_limits *earlier = &u->earlier;
    period_limits *limits = &u->limits;
    double up_mw = limits->ramps_mw_per_h[0] * u->pool->audit->period_h;
    double down_mw = limits->ramps_mw_per_h[1] * u->pool->audit->period_h;
    double top_mw = u->now.output_mw + u->now.reserve_up_mw;
    bool may_rise = true;
    bool may_fall = true;
    if (!u->before.known) {
        may_rise = may_fall = false;
    } else if (u->now.on && u->before.on) {
        may_rise = keep_within(u, top_mw - u->before.output_mw,
                               fmax(up_mw, limits->min_mw - earlier->min_mw), "ramp up");
        may_fall = keep_within(u, u->before.output_mw - u->now.output_mw,
                               fmax(down_mw, earlier->max_mw - limits->max_mw), "ramp down");
    } else if (u->now.on) {
        may_rise = keep_within(u, top_mw, limits->start_mw, "start limit");
    } else if (u->before.on && limits->available) {
        const period_limits *last = u->period == 1 ? limits : earlier;
        may_fall = keep_within(u, u->before.output_mw + u->before.reserve_up_mw,
                               last->stop_with_reserve_mw, "stop limit");
        may_fall = keep_within(u, u->before.output_mw, last->stop_mw, "ramp to a stop") && may_fall;
    }
    limits->could_rise = limits->could_rise && may_rise;
    limits->could_fall = limits->could_fall && may_fall;
    earlier->could_rise = earlier->could_rise && may_fall;
    earlier->could_fall = earlier->could_fall && may_rise;
    return may_rise && may_fall;
}

/* A unit that is free to move must have a marginal cost equal to its price. The slopes are taken
 * one step away, in case rounding has left the output just short of a breakpoint. */
static void check_price(const unit *u, int period, const period_limits *limits, double mw) {
    static const double step_mw = DC_AUDIT_HEADROOM_MW;
    double price = dc_audit_bus_price(u->pool, period, u->bus) -
                   dc_audit_budget_charge(u->pool, u->name, period);
    double noise = DC_AUDIT_PRICE + DC_AUDIT_RELATIVE_MARGINAL_COST * fabs(price);
    const dc_audit_costs *costs = &limits->costs;
    if (!costs->row)
        return;
    double more =
        (dc_audit_cost_per_h(costs, mw + 2 * step_mw) - dc_audit_cost_per_h(costs, mw + step_mw)) /
        step_mw;
    double less =
        (dc_audit_cost_per_h(costs, mw - step_mw) - dc_audit_cost_per_h(costs, mw - 2 * step_mw)) /
        step_mw;
    bool too_low = limits->could_rise && price > more + noise;
    if (!u->pool->hedged && (too_low || (limits->could_fall && price < less - noise)))
        dc_audit_report(u->pool->audit,
                        "period %d: at the price %g, %s would gain by %s output, which costs %g",
                        period, price, u->name, too_low ? "more" : "less", too_low ? more : less);
}

static void check_costs(const unit *u, const dc_value *row, double reserve_per_h) {
    dc_audit *audit = u->pool->audit;
    const dc_audit_costs *costs = &u->limits.costs;
    bool runs = u->now.on && costs->row;
    double stored = dc_as_real(row[DC_DISPATCH_COST]);
    double cost = ((runs ? dc_audit_cost_per_h(costs, u->now.output_mw) : 0) + reserve_per_h) *
                  audit->period_h;
    /* If the state before is not known, the unit may or may not have stopped. */
    bool stops =
        !u->now.on && (u->before.known ? u->before.on : !dc_audit_same_money(cost, stored));
    if (stops && !u->renewable && costs->row)
        cost += dc_audit_or(costs->row->shutdown_cost, 0);
    if (!dc_audit_same_money(cost, stored))
        dc_audit_report(audit, "period %d: the cost of %s is stored as %.10g, not %.10g", u->period,
                        u->name, stored, cost);
    bool starts = !u->renewable && runs && !u->before.on;
    cost = starts ? dc_audit_start_cost(costs, u->before.hours) : 0;
    if (!(starts && isnan(u->before.hours)) &&
        !dc_audit_same_money(cost, dc_as_real(row[DC_DISPATCH_START_COST])))
        dc_audit_report(audit, "period %d: the start-up cost of %s is stored as %.10g, not %.10g",
                        u->period, u->name, dc_as_real(row[DC_DISPATCH_START_COST]), cost);
}

/* The loss of an hour at this output, if the headroom above and below it is sold as reserve. */
static double loss_at(const unit *u, size_t sale_count, double mw) {
    double room_mw[2] = {u->limits.max_mw - mw, mw - u->limits.min_mw};
    double loss = dc_audit_cost_per_h(&u->limits.costs, mw) -
                  dc_audit_bus_price(u->pool, u->period, u->bus) * mw;
    for (const dc_audit_reserve_sale *sale = u->sales; sale < u->sales + sale_count; sale++) {
        double sold_mw = fmin(sale->max_mw, room_mw[sale->down]);
        room_mw[sale->down] -= sold_mw;
        loss -= sold_mw * sale->gain;
    }
    return loss;
}

/* The loss is convex in the output, so bisection on the sign of its slope finds the minimum. */
static double least_loss_per_h(const unit *u) {
    static const double step_mw = DC_AUDIT_BISECTION_STEP_MW;
    dc_audit_holder holder = holder_of(u, false);
    size_t sales = dc_audit_reserve_sales(u->pool, &holder, u->sales);
    double low_mw = u->limits.min_mw;
    double high_mw = u->limits.max_mw;
    for (int i = 0; i < DC_AUDIT_MOST_BISECTIONS && high_mw - low_mw > 2 * step_mw; i++) {
        /* Most units that are off lose least at their minimum, so that is tried first. */
        double mw = i == 0 ? low_mw : (low_mw + high_mw) / 2;
        bool falls = loss_at(u, sales, mw + step_mw) < loss_at(u, sales, mw);
        *(falls ? &low_mw : &high_mw) = mw;
    }
    return fmin(loss_at(u, sales, low_mw), loss_at(u, sales, high_mw));
}

/* O'Neill's commitment price: the period's loss, or for a unit that is off, the least loss if it
 * were on. */
static double commitment_price(const unit *u, const dc_value *row) {
    const dc_audit_pool *pool = u->pool;
    if (u->renewable || !u->limits.available)
        return NAN;
    if (!u->now.on)
        return least_loss_per_h(u) * pool->audit->period_h;
    double revenue = u->now.output_mw * dc_audit_bus_price(pool, u->period, u->bus) +
                     dc_audit_reserve_revenue(pool, &pool->reserve_prices, u->name, u->period);
    return dc_as_real(row[DC_DISPATCH_COST]) - revenue * pool->audit->period_h;
}

static void check_commitment_price(const unit *u, const dc_value *row) {

    double stored = dc_as_real(row[DC_DISPATCH_COMMITMENT_PRICE]);
    double expected = commitment_price(u, row);
    double noise = DC_AUDIT_PRICE + DC_AUDIT_BISECTION_ERROR_MW *
                                        fabs(dc_audit_bus_price(u->pool, u->period, u->bus));
    if (isnan(stored) != isnan(expected) ||
        (fabs(stored - expected) > noise && !dc_audit_same_money(stored, expected)))
        dc_audit_report(u->pool->audit,
                        "period %d: the commitment price of %s is stored as %.10g, not %.10g",
                        u->period, u->name, stored, expected);
}

static void check_description(const unit *u, const dc_value *row, bool ramps_freely) {
    dc_audit *audit = u->pool->audit;
    double available_mw = dc_as_real(row[DC_DISPATCH_AVAILABLE_MW]);
    double ramp_price = dc_as_real(row[DC_DISPATCH_RAMP_PRICE]);
    if (dc_audit_differs(available_mw, u->limits.max_mw))
        dc_audit_report(audit, "period %d: %s has %g MW available, not %g", u->period, u->name,
                        u->limits.max_mw, available_mw);
    if (row[DC_DISPATCH_MWH].type != DC_NULL)
        dc_audit_report(audit, "period %d: %s is no store, yet holds energy", u->period, u->name);
    if (isnan(ramp_price) || (ramps_freely && fabs(ramp_price) > DC_AUDIT_PRICE))
        dc_audit_report(audit, "period %d: %s has the ramp price %g, though no ramp binds",
                        u->period, u->name, ramp_price);
}

/* A run of an earlier release has no emissions stored. */
static void check_emissions(const unit *u, const dc_value *row) {
    const dc_unit_numbers *own = u->limits.costs.row;
    double co2_t = (own ? dc_audit_or(own->co2_t_per_mwh, 0) : 0) * u->now.output_mw *
                   u->pool->audit->period_h;
    double stored = dc_audit_number(row[DC_DISPATCH_CO2_T], 0);
    if (dc_audit_differs(stored, co2_t))
        dc_audit_report(u->pool->audit, "period %d: %s emits %g t, not %g", u->period, u->name,
                        co2_t, stored);
}

static void check_range(unit *u, dc_audit_reserve reserve) {
    period_limits *limits = &u->limits;
    dc_audit_bus *bus = &u->pool->buses[dc_audit_slot(u->pool, u->period, u->bus)];
    double mw = u->now.output_mw;
    bus->spillable_mw += fmax(0, limits->max_mw);
    bus->charge_mw += fmax(0, -limits->min_mw);
    if (u->now.on) {
        limits->could_rise = keep_within(u, mw + reserve.up_mw, limits->max_mw, "maximum");
        limits->could_fall = keep_within(u, reserve.down_mw - mw, -limits->min_mw, "minimum");
    } else {
        (void)keep_within(u, fabs(mw) + reserve.down_mw, 0, "output of 0 while off");
        (void)keep_within(u, reserve.up_mw, fmax(0, limits->max_mw), "maximum");
    }
}

static void check_period(unit *u, const dc_value *row) {
    dc_audit_pool *pool = u->pool;
    bool on = dc_as_int(row[DC_DISPATCH_ON]) != 0;
    dc_audit_holder holder = holder_of(u, !on);
    dc_audit_reserve reserve = dc_audit_take_reserve(pool, &holder);
    double hours = !u->before.known ? NAN : on == u->before.on ? u->before.hours : 0;
    u->now = (dc_audit_state){u->name,
                              false,
                              true,
                              on,
                              hours + pool->audit->period_h,
                              dc_as_real(row[DC_DISPATCH_MW]),
                              reserve.up_mw};
    check_range(u, reserve);
    bool ramps_freely = true;
    if (!u->renewable) {
        check_commitment(u);
        ramps_freely = check_change(u) || !on;
    } else if (!on && (u->limits.max_mw > 0 || u->limits.min_mw < 0)) {
        dc_audit_report(pool->audit, "period %d: the renewable %s is off", u->period, u->name);
    }
    check_costs(u, row, reserve.cost_per_h);
    check_emissions(u, row);
    check_description(u, row, ramps_freely);
    check_commitment_price(u, row);
}

static dc_audit_state initial_state(const unit *u) {
    const dc_audit_state *carried = dc_audit_state_before(u->pool, u->name, false);
    double on_h = dc_audit_or(u->all_day->initial_on_h,
                              fabs(u->all_day->initial_mw) > 0 ? INFINITY : -INFINITY);
    if (carried)
        return *carried;
    if (u->pool->warmed_up)
        return (dc_audit_state){u->name, .hours = NAN};
    return (dc_audit_state){u->name, false, true, on_h > 0, fabs(on_h), u->all_day->initial_mw};
}

static dc_status check_unit(dc_audit_pool *pool, const dc_value *input) {
    const char *name = dc_as_text(input[DC_ROW_NAME]);
    const dc_record *all_day =
        dc_audit_records_of(&pool->audit->stored.inputs.records[DC_UNITS], 0, name).at;
    unit u = {pool,
              input,
              all_day->unit,
              name,
              dc_audit_bus_of(pool, input[DC_RESOURCE_BUS]),
              all_day->unit->renewable == 1};
    dc_audit_costs costs = {0};
    DC_TRY(DC_ALLOC(pool->audit->arena, u.sales, pool->products.rows));
    u.before = initial_state(&u);
    u.earlier = (period_limits){.min_mw = u.before.output_mw, .max_mw = u.before.output_mw};
    /* If the time off is unknown (NAN), fmax takes 0, which gives the longest exemption. */
    u.must_run_exempt_h =
        u.before.on ? 0 : dc_audit_or(u.all_day->min_down_h, 0) - fmax(0, u.before.hours);
    for (u.period = 1; u.period <= pool->periods; u.period++) {
        const dc_value *row = dc_audit_take_dispatch(pool, input, u.period);
        if (!row)
            return DAYCLEAR_OK;
        DC_TRY(dc_audit_costs_in(pool, u.name, u.period, &costs));
        u.limits = limits_in(&u, &costs);
        check_period(&u, row);
        if (u.period > 1)
            check_price(&u, u.period - 1, &u.earlier, u.before.output_mw);
        u.before = u.now;
        u.earlier = u.limits;
    }
    /* The ramp into a look-ahead is not stored. */
    if (pool->periods > 0 && (u.renewable || pool->totals->look_ahead_h == 0))
        check_price(&u, pool->periods, &u.earlier, u.before.output_mw);
    return DC_PUSH(pool->audit->arena, &pool->states, u.before);
}

dc_status dc_audit_units(dc_audit_pool *pool) {
    for (size_t i = 0; i < pool->units.rows; i++)
        DC_TRY(check_unit(pool, dc_row(&pool->units, i)));
    return DAYCLEAR_OK;
}
