/* A shortest path over the unit's runs, the stretches of periods in which it is on, after Frangioni
 * and Gentile, "Solving nonlinear single-unit commitment problems with ramping constraints". Within
 * a run, the least net cost so far is a convex function of the last output (C17). After a few ramps
 * it no longer depends on when the run began: once it equals an earlier run's function plus a
 * constant, the rest of that run's costs are copied.
 *
 * A unit that is off may earn by offline reserve. The path counts those earnings as given in every
 * period, and charges them back to a period on. So being off costs nothing in it. */
#include "commitment/subproblem/unit_dp.h"

#include "commitment/subproblem/period_cost.h"
#include "commitment/tolerances.h"

#include <math.h>

/* A run is known by its first period. INITIAL_RUN is the one that began before the horizon. */
enum { INITIAL_RUN = -1, NO_RUN = -1 };

/* The least net cost so far as a function of the last output, with its minimum and minimiser. */
typedef struct {
    dc_convex net_cost;
    double least, best_mw;
} value_function;

typedef struct {
    bool may_run, may_be_off, offers_offline;
    dc_unit_stage stage;
    /* Where no ramp binds: going on, and stopping after it. The second is computed on demand. */
    value_function unramped[2];
    bool has_unramped_stop;
    value_function latest; /* of the last run that was evaluated as far as here */
    int latest_run;
    double ended; /* the least net cost up to a run that ends here, with its stop */
    int ended_run;
    int end_before;    /* for a run that starts here: the end of the one before */
    double start_cost; /* likewise */
    double least_on;   /* a lower bound on the net cost from here on, if it is on here */
} period_state;

struct dc_unit_dp {
    const dc_pool *pool;
    dc_arena *arena;
    dc_piece_buffer buffer;
    period_state *states;
    double *run_costs;    /* [run + 1][last period] */
    value_function *path; /* [period] */
    dc_term *terms;
    uint8_t *modes;
    const dc_unit *unit;
    bool with_own;
    double upper_bound; /* the net cost of a known column */
    double always_off;  /* the net cost of being off throughout, but for a stop */
    double span_mw;     /* more than any change of output, to stand in for no ramp */
};

dc_status dc_unit_dp_new(const dc_pool *pool, dc_arena *arena, dc_unit_dp **dp) {
    size_t periods = (size_t)pool->period_count;
    DC_TRY(DC_ALLOC(arena, *dp, 1));
    dc_unit_dp *p = *dp;
    *p = (dc_unit_dp){.pool = pool, .arena = arena, .upper_bound = INFINITY};
    DC_TRY(DC_ALLOC(arena, p->states, periods));
    for (size_t period = 0; period < periods; period++)
        DC_TRY(DC_ALLOC(arena, p->states[period].stage.sales, pool->products.count));
    DC_TRY(DC_ALLOC(arena, p->run_costs, (periods + 1) * periods));
    DC_TRY(DC_ALLOC(arena, p->path, periods));
    DC_TRY(DC_ALLOC(arena, p->terms, periods * (1 + pool->products.count + DC_OWN_KINDS)));
    return DC_ALLOC(arena, p->modes, periods);
}

static value_function with_minimum(dc_convex net_cost) {
    value_function s = {.net_cost = net_cost};
    s.least = dc_convex_minimum(&s.net_cost, &s.best_mw);
    return s;
}

static value_function unramped_value(dc_unit_dp *p, int period, bool starts, bool stops) {
    const dc_unit_stage *stage = &p->states[period].stage;
    return with_minimum(dc_stage_net_cost(&p->buffer, stage,
                                          dc_capacity_mw(stage->limits, starts, stops),
                                          stops ? stage->limits->stop_mw : INFINITY));
}

static void prepare(dc_unit_dp *p, const double *prices, const uint8_t *fixed) {
    const dc_unit *unit = p->unit;
    double lowest = dc_lesser(0, unit->initial.output_mw);
    double highest = fabs(unit->initial.output_mw);
    p->always_off = 0;
    for (int period = 0; period < p->pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        period_state *s = &p->states[period];
        int fixing = fixed ? fixed[period] : DC_FREE;
        if (period < unit->initial.held_periods)
            fixing |= unit->initial.on ? DC_FIX_ON : DC_FIX_OFF;
        s->may_run = limits->available && !(fixing & DC_FIX_OFF);
        s->may_be_off = !limits->must_run && !(fixing & DC_FIX_ON);
        s->ended = s->latest.least = INFINITY;
        s->offers_offline = s->may_be_off && dc_offers_offline(unit, period);
        double off_cost = s->offers_offline
                              ? dc_offline_net_cost(p->pool, unit, period, prices, s->stage.sales)
                              : 0;
        p->always_off += off_cost;
        if (!s->may_run)
            continue;
        int own = dc_own_variable(p->pool, period, (int)(unit - p->pool->units.at), 0);
        dc_stage_prepare(&p->buffer, p->pool, unit, period, prices,
                         p->with_own ? &prices[own] : NULL, &s->stage);
        s->stage.net_cost.value -= off_cost;
        s->unramped[0] = unramped_value(p, period, false, false);
        s->has_unramped_stop = false;
        lowest = dc_lesser(lowest, limits->min_mw);
        highest = limits->max_mw > highest ? limits->max_mw : highest;
    }
    p->span_mw = highest - lowest + 1;
}

static double cheapest_start(const dc_unit_dp *p, int period) {
    return dc_offer_start_cost(p->unit->periods[period].offer, 0) / p->pool->period_h;
}

/* Of the stop after a run that ends in `end`, which may be the horizon's last period, or NO_RUN. */
static double stop_cost_after(const dc_unit_dp *p, int end) {
    bool stops = end == NO_RUN ? p->unit->initial.on : end + 1 < p->pool->period_count;
    return stops ? p->unit->periods[end + 1].offer->stop_cost / p->pool->period_h : 0;
}

/* The least net cost up to the run that ends in `end`, with its stop. */
static double cost_up_to_stop(const dc_unit_dp *p, int end) {
    return end == NO_RUN ? stop_cost_after(p, end) : p->states[end].ended;
}

/* Sets each period's least_on, by a backward pass over the states on and off. */
static void bound_cost_to_go(dc_unit_dp *p) {
    double on = 0;
    double off = 0;
    double start_next = 0;
    for (int period = p->pool->period_count - 1; period >= 0; period--) {
        period_state *s = &p->states[period];
        double after_off = dc_lesser(off, start_next + on);
        on = s->least_on = s->may_run ? s->unramped[0].least + dc_lesser(on, off) : INFINITY;
        off = s->may_be_off ? after_off : INFINITY;
        start_next = cheapest_start(p, period);
    }
}

/* One step of (C17). The ramp limit (C5) covers upward reserve, so the reserve depends on the
 * earlier output too, unless the best earlier output is within a ramp of the capacity. */
static value_function advance(dc_unit_dp *p, const value_function *before, int period, bool stops) {
    period_state *s = &p->states[period];
    const dc_unit_period *limits = s->stage.limits;
    double top = dc_capacity_mw(limits, false, stops);
    double up = dc_lesser(limits->ramp_up_mw, p->span_mw);
    double down = dc_lesser(limits->ramp_down_mw, p->span_mw);
    bool within_ramp = before->best_mw + up >= top;
    if (within_ramp && before->best_mw - down <= limits->min_mw) {
        if (stops && !s->has_unramped_stop) {
            s->unramped[stops] = unramped_value(p, period, false, stops);
            s->has_unramped_stop = true;
        }
        value_function next = s->unramped[stops];
        next.net_cost.value += before->least;
        next.least += before->least;
        return next;
    }
    double to = dc_lesser(top, stops ? limits->stop_mw : INFINITY);
    dc_convex reachable;
    if (within_ramp) {
        dc_convex window = {-down, up, 0, 1, &(dc_piece){down + up, 0, 0}};
        dc_convex headroom =
            dc_stage_headroom(&p->buffer, &s->stage, limits->min_mw, top, up + down);
        reachable = dc_convex_convolve(&p->buffer, &before->net_cost, before->best_mw, &window);
        reachable = dc_convex_add(&p->buffer, &reachable, &headroom, to);
    } else {
        dc_convex change = dc_stage_headroom(&p->buffer, &s->stage, -down, up, INFINITY);
        reachable = dc_convex_convolve(&p->buffer, &before->net_cost, top - up, &change);
    }
    return with_minimum(dc_convex_add(&p->buffer, &reachable, &s->stage.net_cost, to));
}

static value_function initial_value(const dc_unit_dp *p) {
    return with_minimum(dc_convex_point(p->unit->initial.output_mw, 0));
}

static value_function step(dc_unit_dp *p, int run, const value_function *before, int period,
                           bool stops) {
    return period == run ? unramped_value(p, period, true, stops)
                         : advance(p, before, period, stops);
}

static double *costs_of(const dc_unit_dp *p, int run) {
    return &p->run_costs[(size_t)(run + 1) * (size_t)p->pool->period_count];
}

/* Fills in the run's net cost for each period in which it could end. Returns the period after. */
static int evaluate_run(dc_unit_dp *p, int run) {
    int last = p->pool->period_count - 1;
    double *net_cost = costs_of(p, run);
    value_function now = initial_value(p);
    int period = run == INITIAL_RUN ? 0 : run;
    for (; period <= last && p->states[period].may_run; period++) {
        period_state *s = &p->states[period];
        bool may_stop = period < last && s[1].may_be_off && !isinf(now.least);
        net_cost[period] = may_stop ? step(p, run, &now, period, true).least : INFINITY;
        now = isinf(now.least) ? now : step(p, run, &now, period, false);
        net_cost[period] = period == last ? now.least : net_cost[period];
        if (!isinf(s->latest.least) &&
            dc_convex_differ_by_constant(&now.net_cost, &s->latest.net_cost)) {
            const double *earlier = costs_of(p, s->latest_run);
            double more = now.least - s->latest.least;
            while (++period <= last && p->states[period].may_run)
                net_cost[period] = earlier[period] + more;
            break;
        }
        s->latest = now;
        s->latest_run = run;
    }
    return period;
}

/* Offers each end of the run that its minimum up time (C3) allows. An outage may end it sooner. */
static void try_run(dc_unit_dp *p, int run, double cost_before) {
    const double *net_cost = costs_of(p, run);
    int periods = p->pool->period_count;
    int end = evaluate_run(p, run);
    int first = run == INITIAL_RUN ? 0 : run + p->unit->min_up_periods - 1;
    if (first >= end && (end == periods || !p->unit->periods[end].available))
        first = end - 1;
    for (int last = first < 0 ? 0 : first; last < end; last++) {
        double ended = cost_before + net_cost[last] + stop_cost_after(p, last);
        if (ended < p->states[last].ended) {
            p->states[last].ended = ended;
            p->states[last].ended_run = run;
        }
    }
}

/* The least net cost up to a start in the period, with the start-up cost for its time off. */
static double cost_up_to_start(dc_unit_dp *p, int period) {
    const dc_unit *unit = p->unit;
    const dc_offer *offer = unit->periods[period].offer;
    period_state *s = &p->states[period];
    double hours = p->pool->period_h;
    double best = INFINITY;
    double cost = 0;
    double next_step_h = 0;
    size_t reached = 0;
    for (int end = period - 1; end >= NO_RUN; end--) {
        int periods_off = period - 1 - end;
        bool never_on = end == NO_RUN && !unit->initial.on;
        double off_h = periods_off * hours + (never_on ? unit->initial.hours : 0);
        while (reached < offer->starts.count && next_step_h <= off_h + DC_TIME_ROUNDING) {
            cost = offer->starts.at[reached++].cost / hours;
            next_step_h =
                reached < offer->starts.count ? offer->starts.at[reached].off_h : INFINITY;
        }
        double net_cost = cost + cost_up_to_stop(p, end);
        if (net_cost < best && (never_on || periods_off >= unit->min_down_periods)) {
            best = net_cost;
            s->end_before = end;
            s->start_cost = cost;
        }
        if (end == NO_RUN || !p->states[end].may_be_off)
            break;
    }
    return best;
}

/* The output before the period that goes best with the one in it. */
static double output_before(dc_unit_dp *p, const value_function *before, int period, double top,
                            double mw) {
    const dc_unit_stage *stage = &p->states[period].stage;
    double up = dc_lesser(stage->limits->ramp_up_mw, p->span_mw);
    double highest = dc_lesser(mw + stage->limits->ramp_down_mw, before->net_cost.to);
    if (before->best_mw + up >= top || before->best_mw >= highest)
        return dc_lesser(before->best_mw, highest);
    /* Each MW more before is a MW more of reserve now. */
    dc_convex net_cost = dc_convex_point(mw - up, 0);
    for (int i = 0; i < stage->up_count; i++)
        dc_convex_extend(&p->buffer, &net_cost,
                         (dc_piece){dc_lesser(stage->sales[i].max_mw, 2 * p->span_mw),
                                    -stage->sales[i].gain, 0});
    dc_convex_extend(&p->buffer, &net_cost, (dc_piece){2 * p->span_mw, 0, 0});
    net_cost =
        dc_convex_add(&p->buffer, &net_cost, &before->net_cost, dc_lesser(top - up, highest));
    return with_minimum(net_cost).best_mw;
}

/* Adds a run's outputs and reserves to the column, from its last period back. */
static void trace(dc_unit_dp *p, int run, int last, dc_master_column *column) {
    int first = run == INITIAL_RUN ? 0 : run;
    bool stops = last < p->pool->period_count - 1;
    value_function initial = initial_value(p);
    for (int period = first; period <= last; period++)
        p->path[period] = step(p, run, period == first ? &initial : &p->path[period - 1], period,
                               stops && period == last);
    double mw = p->path[last].best_mw;
    for (int period = last; period >= first; period--) {
        const dc_unit_stage *stage = &p->states[period].stage;
        double top = dc_capacity_mw(stage->limits, period == run, stops && period == last);
        double before = period > first ? output_before(p, &p->path[period - 1], period, top, mw)
                        : period > run ? initial.best_mw
                                       : INFINITY;
        double up_mw =
            dc_stage_record(stage, mw, dc_lesser(top, before + stage->limits->ramp_up_mw), column);
        if (p->with_own)
            dc_column_add_own(column, p->pool, period, (int)(p->unit - p->pool->units.at),
                              (const double[DC_OWN_KINDS]){1, mw, up_mw});
        column->modes[period] = DC_ON;
        mw = before;
    }
    column->cost += run == INITIAL_RUN ? 0 : p->states[run].start_cost;
}

/* Picks the best last run, and follows the shortest path back from it. */
static void choose(dc_unit_dp *p, dc_master_column *column) {
    int periods = p->pool->period_count;
    int last = NO_RUN;
    double best = INFINITY;
    for (int end = periods - 1; end >= NO_RUN; end--) {
        double net_cost = cost_up_to_stop(p, end);
        if (net_cost <= best) {
            best = net_cost;
            last = end;
        }
        if (end == NO_RUN || !p->states[end].may_be_off)
            break;
    }
    *column = (dc_master_column){isinf(best) ? INFINITY : 0, 0, p->terms, p->modes};
    for (int period = 0; period < periods; period++)
        p->modes[period] = DC_OFF;
    while (!isinf(best) && last != NO_RUN && !p->buffer.full) {
        int run = p->states[last].ended_run;
        trace(p, run, last, column);
        last = run == INITIAL_RUN ? NO_RUN : p->states[run].end_before;
    }
}

/* Adds the stops, and the reserve that the unit holds while it is off. */
static void record_time_off(dc_unit_dp *p, const double *prices, dc_master_column *column) {
    for (int period = 0; period < p->pool->period_count; period++) {
        period_state *s = &p->states[period];
        if (column->modes[period] == DC_ON)
            continue;
        if (period == 0 || column->modes[period - 1] == DC_ON)
            column->cost += stop_cost_after(p, period - 1);
        if (s->offers_offline)
            dc_offline_record(p->pool, p->unit, period, prices, s->stage.sales, column);
    }
}

/* Skips the starts whose lower bound is no better than the known column, as most are. */
static void try_starts(dc_unit_dp *p) {
    double off_cost = 0; /* the least net cost up to a period off */
    double upper_bound = p->upper_bound - p->always_off +
                         DC_PRUNING_MARGIN * (1 + fabs(p->upper_bound) - p->always_off);
    for (int period = 0; period < p->pool->period_count; period++) {
        const period_state *s = &p->states[period];
        if (s->may_run && off_cost + cheapest_start(p, period) + s->least_on < upper_bound) {
            double net_cost = cost_up_to_start(p, period);
            if (net_cost + s->least_on < upper_bound)
                try_run(p, period, net_cost);
        }
        off_cost = s->may_be_off ? dc_lesser(off_cost, period ? s[-1].ended : INFINITY) : INFINITY;
    }
}

void dc_unit_dp_set_upper_bound(dc_unit_dp *dp, double net_cost) {
    dp->upper_bound = net_cost;
}

dc_status dc_unit_dp_solve(dc_unit_dp *dp, const dc_unit *unit, const double *prices, bool with_own,
                           const uint8_t *fixed, dc_master_column *column) {
    dc_unit_dp *p = dp;
    p->with_own = with_own;
    p->unit = unit;
    do {
        DC_TRY(dc_piece_buffer_clear(&p->buffer, p->arena));
        prepare(p, prices, fixed);
        bound_cost_to_go(p);
        if (unit->initial.on)
            try_run(p, INITIAL_RUN, 0);
        try_starts(p);
        choose(p, column);
    } while (p->buffer.full);
    record_time_off(p, prices, column);
    p->upper_bound = INFINITY;
    return DAYCLEAR_OK;
}
