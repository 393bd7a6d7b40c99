/* One unit's rows, (C2) to (C6), and its costs in (C1). It has three binaries a period (on, start,
 * stop) and its output above the minimum.
 *
 * This follows the tight formulation of Knueven, Ostrowski and Watson, "On Mixed-Integer
 * Programming Formulations for the Unit Commitment Problem", INFORMS Journal on Computing 32(4),
 * 2020: turn-on and turn-off inequalities, capacity that is cut along the trajectories from a start
 * and to a stop, two-period ramps, cost pieces scaled by the commitment, and starts matched with
 * stops. Here limits also change by period, and an outage ends a minimum up time. */
#include "formulation/milp.h"

#include <math.h>

/* DC_NONE where the unit has no such column. */
typedef struct {
    int on, start, stop, above_min;
    int first_reserve; /* one for each of the unit's offers */
} period_columns;

typedef struct {
    dc_milp *milp;
    const dc_pool *pool;
    const dc_unit *unit;
    int index; /* of the unit */
    period_columns *columns;
} unit_model;

/* The period of the stop that left a unit off when the horizon begins. */
enum { BEFORE_HORIZON = DC_NONE };

static dc_milp_index at_detail(const unit_model *m, int period, int detail) {
    return (dc_milp_index){m->index, period, detail};
}

static dc_milp_index at(const unit_model *m, int period) {
    return at_detail(m, period, DC_NONE);
}

static double coldest_start_cost(const dc_offer *offer) {
    return dc_offer_start_cost(offer, INFINITY);
}

static double curve_cost_per_h(const dc_offer *offer, double mw) {
    dc_offer curve = *offer;
    curve.quadratic_cost = 0;
    return dc_offer_cost_per_h(&curve, mw);
}

/* The next bend of the cost curve, or else the maximum. */
static double piece_end(const dc_unit_period *limits, double from_mw) {
    const dc_offer *offer = limits->offer;
    for (size_t i = 1; i + 1 < offer->points.count; i++)
        if (offer->points.at[i].mw > from_mw)
            return fmin(offer->points.at[i].mw, limits->max_mw);
    return limits->max_mw;
}

static double piece_slope(const dc_unit_period *limits, double from_mw) {
    double to_mw = piece_end(limits, from_mw);
    double rise = curve_cost_per_h(limits->offer, to_mw) - curve_cost_per_h(limits->offer, from_mw);
    return to_mw > from_mw ? rise / (to_mw - from_mw) : 0;
}

/* The binaries. Being on pays the cost of the minimum output. */
static void add_commitment(unit_model *m, int period) {
    const dc_unit *unit = m->unit;
    const dc_unit_period *limits = &unit->periods[period];
    period_columns *columns = &m->columns[period];
    bool held = !unit->renewable && period < unit->initial.held_periods;
    bool may_run = limits->available && !(held && !unit->initial.on);
    bool must_be_on = may_run && (unit->renewable || limits->must_run || held);
    double cost =
        may_run ? dc_offer_cost_per_h(limits->offer, limits->min_mw) * m->pool->period_h : 0;
    columns->on = dc_milp_add_column(m->milp, (dc_milp_column){DC_VAR_ON, at(m, period), must_be_on,
                                                               may_run, cost, .integer = true});
    columns->start = columns->stop = DC_NONE;
    if (unit->renewable)
        return;
    columns->start = dc_milp_add_column(
        m->milp,
        (dc_milp_column){DC_VAR_START, at(m, period), 0, may_run,
                         may_run ? coldest_start_cost(limits->offer) : 0, .integer = true});
    columns->stop =
        dc_milp_add_column(m->milp, (dc_milp_column){DC_VAR_STOP, at(m, period), 0, 1,
                                                     limits->offer->stop_cost, .integer = true});
}

/* Output and reserve, which enter (C9) and (C10). Output pays the first piece's slope here, and the
 * later pieces add what theirs is more. */
static void add_supply(unit_model *m, int period, const dc_milp_markets *markets) {
    const dc_unit_period *limits = &m->unit->periods[period];
    period_columns *columns = &m->columns[period];
    columns->above_min = columns->first_reserve = DC_NONE;
    if (!limits->available)
        return;
    double hours = m->pool->period_h;
    double span_mw = limits->max_mw - limits->min_mw;
    double quadratic = limits->offer->quadratic_cost;
    double slope = piece_slope(limits, limits->min_mw) + 2 * quadratic * limits->min_mw;
    columns->above_min =
        dc_milp_add_column(m->milp, (dc_milp_column){DC_VAR_ABOVE_MIN, at(m, period), 0, span_mw,
                                                     slope * hours, quadratic * hours});
    int balance = markets->balance[dc_bus_slot(m->pool, period, m->unit->bus)];
    dc_milp_put(m->milp, balance, columns->on, limits->min_mw);
    dc_milp_put(m->milp, balance, columns->above_min, 1);
    columns->first_reserve = columns->above_min + 1;
    const int *requirements = &markets->reserve[(size_t)period * m->pool->products.count];
    for (size_t i = 0; i < m->unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(m->unit, period, i);
        int reserve = dc_milp_add_column(
            m->milp, (dc_milp_column){DC_VAR_RESERVE, at_detail(m, period, offer->product), 0,
                                      fmin(span_mw, offer->max_mw), offer->price * hours});
        dc_milp_put_reserve(m->milp, m->pool, requirements, offer->product, reserve);
        if (offer->max_mw >= span_mw)
            continue;
        int row = dc_milp_add_row(m->milp, DC_EQ_RESERVE_OFFER,
                                  at_detail(m, period, offer->product), -INFINITY, 0);
        dc_milp_put(m->milp, row, reserve, 1);
        dc_milp_put(m->milp, row, columns->on, -offer->max_mw);
    }
}

/* A row that holds its terms to 0 while the unit is on, and to most_mw while it is off. */
static int add_offline_limit(unit_model *m, int period, int detail, double most_mw) {
    int row =
        dc_milp_add_row(m->milp, DC_EQ_OFFLINE, at_detail(m, period, detail), -INFINITY, most_mw);
    dc_milp_put(m->milp, row, m->columns[period].on, most_mw);
    return row;
}

/* (C29) */
static void add_offline_reserve(unit_model *m, int period, const dc_milp_markets *markets) {
    const int *requirements = &markets->reserve[(size_t)period * m->pool->products.count];
    double max_mw = m->unit->periods[period].max_mw;
    int sum = add_offline_limit(m, period, DC_NONE, max_mw);
    for (size_t i = 0; i < m->unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(m->unit, period, i);
        if (offer->offline_mw <= 0)
            continue;
        int reserve = dc_milp_add_column(
            m->milp,
            (dc_milp_column){DC_VAR_OFFLINE_RESERVE, at_detail(m, period, offer->product), 0,
                             fmin(max_mw, offer->offline_mw), offer->price * m->pool->period_h});
        dc_milp_put_reserve(m->milp, m->pool, requirements, offer->product, reserve);
        dc_milp_put(m->milp, sum, reserve, 1);
        if (offer->offline_mw < max_mw)
            dc_milp_put(m->milp, add_offline_limit(m, period, offer->product, offer->offline_mw),
                        reserve, 1);
    }
}

static bool offers_reserve(const unit_model *m, size_t offer, bool down) {
    return m->pool->products.at[m->unit->reserves.at[offer].product].down == down;
}

static void put_reserves(unit_model *m, int row, int period, bool down) {
    for (size_t i = 0; i < m->unit->reserves.count; i++)
        if (offers_reserve(m, i, down))
            dc_milp_put(m->milp, row, m->columns[period].first_reserve + (int)i, 1);
}

/* Reserve down must fit above the minimum output (C4). */
static void add_room_below(unit_model *m, int period) {
    for (size_t i = 0; i < m->unit->reserves.count; i++)
        if (offers_reserve(m, i, true)) {
            int row = dc_milp_add_row(m->milp, DC_EQ_ROOM_BELOW, at(m, period), -INFINITY, 0);
            put_reserves(m, row, period, true);
            dc_milp_put(m->milp, row, m->columns[period].above_min, -1);
            return;
        }
}

/* Whether a unit that starts in `first` must still be on in `last`. */
static bool must_stay_on(const unit_model *m, int first, int last) {
    if (m->unit->renewable || first < 0 || last >= m->pool->period_count ||
        last - first >= m->unit->min_up_periods)
        return false;
    for (int period = first; period <= last; period++)
        if (!m->unit->periods[period].available)
            return false;
    return true;
}

/* Starts and stops (C2), and the minimum up and down times (C3). */
static void add_minimum_times(unit_model *m, int period) {
    const period_columns *now = &m->columns[period];
    double on_before = period == 0 && m->unit->initial.on;
    int row = dc_milp_add_row(m->milp, DC_EQ_SWITCH, at(m, period), on_before, on_before);
    dc_milp_put(m->milp, row, now->on, 1);
    dc_milp_put(m->milp, row, period > 0 ? now[-1].on : DC_NONE, -1);
    dc_milp_put(m->milp, row, now->start, -1);
    dc_milp_put(m->milp, row, now->stop, 1);
    row = dc_milp_add_row(m->milp, DC_EQ_MIN_UP, at(m, period), -INFINITY, 0);
    dc_milp_put(m->milp, row, now->on, -1);
    for (int first = period; must_stay_on(m, first, period); first--)
        dc_milp_put(m->milp, row, m->columns[first].start, 1);
    row = dc_milp_add_row(m->milp, DC_EQ_MIN_DOWN, at(m, period), -INFINITY, 1);
    dc_milp_put(m->milp, row, now->on, 1);
    for (int first = period; first >= 0 && period - first < m->unit->min_down_periods; first--)
        dc_milp_put(m->milp, row, m->columns[first].stop, 1);
}

static int next_stop(const unit_model *m, int period) {
    return period + 1 < m->pool->period_count ? m->columns[period + 1].stop : DC_NONE;
}

/* Limits a range of output, `width_mw` wide, to 0 while the unit is off, and narrows it in the
 * period of a start and in that before a stop. If one period can be both, the two reductions must
 * not add up: one counts in full, the start's if `start_first`, and the other only by what it is
 * larger. */
static void put_range(unit_model *m, int row, int period, double width_mw, double start_cut_mw,
                      double stop_cut_mw, bool start_first) {
    start_cut_mw = fmin(width_mw, fmax(0, start_cut_mw));
    stop_cut_mw = fmin(width_mw, fmax(0, stop_cut_mw));
    double shared_mw = must_stay_on(m, period, period + 1) ? 0 : fmin(start_cut_mw, stop_cut_mw);
    dc_milp_put(m->milp, row, m->columns[period].on, -width_mw);
    dc_milp_put(m->milp, row, m->columns[period].start,
                start_cut_mw - (start_first ? 0 : shared_mw));
    dc_milp_put(m->milp, row, next_stop(m, period), stop_cut_mw - (start_first ? shared_mw : 0));
}

static double stop_limit_mw(const dc_unit_period *limits) {
    return fmin(limits->max_mw, fmin(limits->stop_mw, limits->stop_with_reserve_mw));
}

/* Output with reserve up stays within the maximum (C4) and the start-up and shut-down limits (C6).
 * The row is tightened by how far the unit can have ramped since a recent start. */
static void add_capacity(unit_model *m, int period, bool start_first) {
    const dc_unit_period *limits = m->unit->periods;
    double max_mw = limits[period].max_mw;
    int row = dc_milp_add_row(m->milp, DC_EQ_CAPACITY,
                              at_detail(m, period, start_first ? DC_NONE : 1), -INFINITY, 0);
    dc_milp_put(m->milp, row, m->columns[period].above_min, 1);
    put_reserves(m, row, period, false);
    put_range(m, row, period, max_mw - limits[period].min_mw, max_mw - limits[period].start_mw,
              max_mw - limits[period].stop_with_reserve_mw, start_first);
    int last = period + (next_stop(m, period) != DC_NONE);
    double climbed_mw = 0;
    for (int first = period - 1; must_stay_on(m, first, last); first--) {
        climbed_mw += limits[first + 1].ramp_up_mw;
        dc_milp_put(m->milp, row, m->columns[first].start,
                    fmax(0, max_mw - limits[first].start_mw - climbed_mw));
    }
}

/* Output alone stays within the shut-down limit (C6), and low enough to ramp down to a later
 * stop. */
static void add_shutdown_trajectory(unit_model *m, int period) {
    const dc_unit_period *limits = m->unit->periods;
    double max_mw = limits[period].max_mw;
    if (next_stop(m, period) == DC_NONE || stop_limit_mw(&limits[period]) >= max_mw)
        return;
    int row = dc_milp_add_row(m->milp, DC_EQ_SHUTDOWN_TRAJECTORY, at(m, period), -INFINITY, 0);
    dc_milp_put(m->milp, row, m->columns[period].above_min, 1);
    put_range(m, row, period, max_mw - limits[period].min_mw, max_mw - limits[period].start_mw,
              max_mw - stop_limit_mw(&limits[period]), false);
    double fallen_mw = 0;
    for (int last = period + 1; must_stay_on(m, period, last + 1); last++) {
        fallen_mw += limits[last].ramp_down_mw;
        dc_milp_put(m->milp, row, next_stop(m, last),
                    fmax(0, max_mw - stop_limit_mw(&limits[last]) - fallen_mw));
    }
}

/* The ramps (C5). A row is left out where the ramp cannot bind. */
static void add_ramps(unit_model *m, int period) {
    const dc_unit_start *initial = &m->unit->initial;
    const dc_unit_period *now = &m->unit->periods[period];
    const period_columns *columns = &m->columns[period];
    dc_unit_period before =
        period > 0 ? now[-1]
                   : (dc_unit_period){initial->output_mw, initial->output_mw, .stop_mw = INFINITY,
                                      .stop_with_reserve_mw = INFINITY, .available = initial->on};
    if (!before.available)
        return;
    int above_before = period > 0 ? columns[-1].above_min : DC_NONE;
    if (now->ramp_up_mw < now->max_mw - before.min_mw) {
        double step_mw = now->ramp_up_mw + before.min_mw - now->min_mw;
        int row = dc_milp_add_row(m->milp, DC_EQ_RAMP_UP, at(m, period), -INFINITY, 0);
        dc_milp_put(m->milp, row, columns->above_min, 1);
        put_reserves(m, row, period, false);
        dc_milp_put(m->milp, row, above_before, -1);
        dc_milp_put(m->milp, row, columns->on, -step_mw);
        dc_milp_put(m->milp, row, columns->start,
                    step_mw + now->min_mw - fmin(now->start_mw, now->max_mw));
    }
    if (now->ramp_down_mw < before.max_mw - now->min_mw) {
        double step_mw = now->ramp_down_mw + now->min_mw - before.min_mw;
        int row = dc_milp_add_row(m->milp, DC_EQ_RAMP_DOWN, at(m, period), -INFINITY, 0);
        dc_milp_put(m->milp, row, above_before, 1);
        dc_milp_put(m->milp, row, columns->above_min, -1);
        dc_milp_put(m->milp, row, columns->on, -step_mw);
        dc_milp_put(m->milp, row, columns->start, step_mw);
        dc_milp_put(m->milp, row, columns->stop, before.min_mw - stop_limit_mw(&before));
    }
}

/* Splits the output above the minimum among the pieces of the cost curve in (C1). */
static void add_cost_pieces(unit_model *m, int period) {
    const dc_unit_period *limits = &m->unit->periods[period];
    if (piece_end(limits, limits->min_mw) >= limits->max_mw)
        return;
    double first_slope = piece_slope(limits, limits->min_mw);
    int sum = dc_milp_add_row(m->milp, DC_EQ_PIECES, at(m, period), 0, 0);
    dc_milp_put(m->milp, sum, m->columns[period].above_min, -1);
    double from_mw = limits->min_mw;
    for (int number = 0; from_mw < limits->max_mw; number++) {
        double to_mw = piece_end(limits, from_mw);
        double cost = (piece_slope(limits, from_mw) - first_slope) * m->pool->period_h;
        int piece =
            dc_milp_add_column(m->milp, (dc_milp_column){DC_VAR_PIECE, at_detail(m, period, number),
                                                         0, to_mw - from_mw, cost});
        dc_milp_put(m->milp, sum, piece, 1);
        int row =
            dc_milp_add_row(m->milp, DC_EQ_PIECE_WIDTH, at_detail(m, period, number), -INFINITY, 0);
        dc_milp_put(m->milp, row, piece, 1);
        put_range(m, row, period, to_mw - from_mw, to_mw - limits->start_mw,
                  to_mw - stop_limit_mw(limits), true);
        from_mw = to_mw;
    }
}

/* A start pays the cold start-up cost, less a rebate if it is matched with a recent stop. Matching
 * it with an earlier stop than the last never saves more, so no row need forbid that. */
static dc_status add_warm_starts(unit_model *m) {
    const dc_unit *unit = m->unit;
    int *start_rows = NULL;
    DC_TRY(DC_ALLOC(m->milp->arena, start_rows, m->pool->period_count));
    for (int period = 0; period < m->pool->period_count; period++)
        start_rows[period] = DC_NONE;
    for (int stop = unit->initial.on ? 0 : BEFORE_HORIZON; stop < m->pool->period_count; stop++) {
        int stop_row = DC_NONE;
        for (int start = stop == BEFORE_HORIZON ? 0 : stop + unit->min_down_periods;
             start < m->pool->period_count; start++) {
            const dc_unit_period *limits = &unit->periods[start];
            double off_h = stop == BEFORE_HORIZON ? unit->initial.hours + start * m->pool->period_h
                                                  : (start - stop) * m->pool->period_h;
            double rebate = limits->available ? coldest_start_cost(limits->offer) -
                                                    dc_offer_start_cost(limits->offer, off_h)
                                              : 0;
            if (rebate <= 0)
                continue;
            if (stop_row == DC_NONE) {
                stop_row = dc_milp_add_row(m->milp, DC_EQ_STOP_MATCH, at(m, stop), -INFINITY,
                                           stop == BEFORE_HORIZON);
                dc_milp_put(m->milp, stop_row,
                            stop == BEFORE_HORIZON ? DC_NONE : m->columns[stop].stop, -1);
            }
            if (start_rows[start] == DC_NONE) {
                start_rows[start] =
                    dc_milp_add_row(m->milp, DC_EQ_START_MATCH, at(m, start), -INFINITY, 0);
                dc_milp_put(m->milp, start_rows[start], m->columns[start].start, -1);
            }
            int match = dc_milp_add_column(
                m->milp,
                (dc_milp_column){DC_VAR_WARM_START, at_detail(m, start, stop), 0, 1, -rebate});
            dc_milp_put(m->milp, stop_row, match, 1);
            dc_milp_put(m->milp, start_rows[start], match, 1);
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_milp_add_unit(dc_milp *milp, const dc_pool *pool, int unit,
                           const dc_milp_markets *markets) {
    unit_model m = {milp, pool, &pool->units.at[unit], unit};
    bool renewable = m.unit->renewable;
    DC_TRY(DC_ALLOC(milp->arena, m.columns, pool->period_count));
    for (int period = 0; period < pool->period_count; period++) {
        add_commitment(&m, period);
        add_supply(&m, period, markets);
        if (dc_offers_offline(m.unit, period))
            add_offline_reserve(&m, period, markets);
    }
    for (int period = 0; period < pool->period_count; period++) {
        const dc_unit_period *limits = &m.unit->periods[period];
        if (!renewable)
            add_minimum_times(&m, period);
        if (!limits->available)
            continue;
        if (!renewable || m.unit->reserves.count > 0)
            add_capacity(&m, period, true);
        add_room_below(&m, period);
        add_cost_pieces(&m, period);
        if (renewable)
            continue;
        if (!must_stay_on(&m, period, period + 1) &&
            fmax(limits->start_mw, limits->stop_with_reserve_mw) < limits->max_mw)
            add_capacity(&m, period, false);
        add_shutdown_trajectory(&m, period);
        add_ramps(&m, period);
    }
    return renewable ? DAYCLEAR_OK : add_warm_starts(&m);
}
