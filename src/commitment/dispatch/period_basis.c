/* The first basis of a unit's period that the earlier LP had in another form: mixed where it is now
 * plain, or the reverse, or off. Left to itself, each such period would cost several pivots and
 * upset the duals. Between the two forms the basis carries over exactly. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/tolerances.h"

/* A marginal quantity is basic, and no row holds it at its limit. */
typedef enum { AT_ZERO, MARGINAL, AT_LIMIT } status;

typedef struct {
    int column;
    int limit_row; /* in a mixed period; DC_NONE where the limit is the column's bound */
} quantity;

typedef struct {
    dc_pwl *lp;
    const dc_unit_columns *place;
} period_of;

static quantity piece_of(const dc_unit_columns *place, int index) {
    int column = place->pieces.first + index;
    return (quantity){column, column + place->pieces.count};
}

/* The offers' own limits, if they have any, lie between their columns and their common row. */
static quantity reserve_of(const dc_unit_columns *place, bool down, int index) {
    dc_stack stack = down ? place->down : place->up;
    bool has_limits = place->mixed && place->room_rows[down] > stack.first + stack.count;
    return (quantity){stack.first + index,
                      has_limits ? stack.first + stack.count + index : DC_NONE};
}

static status status_of(const dc_pwl *lp, quantity q) {
    if (!dc_pwl_is_basic(lp, q.column))
        return dc_pwl_value(lp, q.column) > 0 ? AT_LIMIT : AT_ZERO;
    return q.limit_row == DC_NONE || dc_pwl_is_basic(lp, q.limit_row) ? MARGINAL : AT_LIMIT;
}

static void start(dc_pwl *lp, quantity q, status wanted) {
    if (wanted == AT_LIMIT)
        dc_pwl_start_at(lp, q.limit_row == DC_NONE ? q.column : q.limit_row, 1, false);
    if (wanted == MARGINAL || (wanted == AT_LIMIT && q.limit_row != DC_NONE))
        dc_pwl_start_at(lp, q.column, 0, true);
}

/* The first `full` pieces are at their limits, and the next may be marginal. */
static void start_output(period_of now, int full, bool marginal) {
    const dc_unit_columns *place = now.place;
    if (!place->mixed && place->output.count == 1)
        dc_pwl_start_at(now.lp, place->output.first, full, marginal);
    for (int i = 0; place->mixed && i < place->pieces.count && i < full + marginal; i++)
        start(now.lp, piece_of(place, i), i < full ? AT_LIMIT : MARGINAL);
}

/* A plain period's row for reserve down has a lower bound. The others have upper bounds. */
static void bind_room(period_of now, bool down) {
    dc_pwl_start_at(now.lp, now.place->room_rows[down], now.place->mixed || !down, false);
}

static void carry_output(period_of before, period_of now) {
    const dc_unit_columns *place = before.place;
    int full = 0;
    bool marginal = false;
    for (int i = 0; i < place->pieces.count; i++) {
        status own = status_of(before.lp, piece_of(place, i));
        full += own == AT_LIMIT && !marginal;
        marginal = marginal || own == MARGINAL;
    }
    if (!place->mixed && place->output.count == 1) {
        full = dc_pwl_place_of(before.lp, place->output.first);
        marginal = dc_pwl_is_basic(before.lp, place->output.first);
    }
    start_output(now, full, marginal);
}

static void carry_reserve(period_of before, period_of now, bool down) {
    int count = (down ? now.place->down : now.place->up).count;
    if (count == 0 || count != (down ? before.place->down : before.place->up).count)
        return;
    for (int i = 0; i < count; i++)
        start(now.lp, reserve_of(now.place, down, i),
              status_of(before.lp, reserve_of(before.place, down, i)));
    if (!dc_pwl_is_basic(before.lp, before.place->room_rows[down]))
        bind_room(now, down);
}

/* What a MW of the column would gain at the earlier prices. Its source is among the period's. */
static double gain_of(const dc_dispatch_lp *l, int period, int column) {
    const dc_source_column *source = l->sources[period].at + l->sources[period].count - 1;
    while (source->column != column)
        source--;
    return l->earlier->prices[source->variable] - dc_pwl_first_slope(l->lp->pwl, column);
}

/* If output is worth more than any reserve, the best offer is marginal at 0. Else each that gains
 * is at its limit. */
static void guess_reserve(const dc_dispatch_lp *l, period_of now, int period, bool down,
                          double output_gain) {
    dc_stack stack = down ? now.place->down : now.place->up;
    int best = DC_NONE;
    double most = DC_LEAST_SHADOW_PRICE;
    for (int i = 0; i < stack.count; i++) {
        double gain = gain_of(l, period, stack.first + i);
        best = gain > most ? i : best;
        most = fmax(most, gain);
    }
    if (best == DC_NONE)
        return;
    if (output_gain > most || reserve_of(now.place, down, best).limit_row == DC_NONE) {
        start(now.lp, reserve_of(now.place, down, best), MARGINAL);
        bind_room(now, down);
        return;
    }
    for (int i = 0; i < stack.count; i++)
        if (gain_of(l, period, stack.first + i) > DC_LEAST_SHADOW_PRICE)
            start(now.lp, reserve_of(now.place, down, i), AT_LIMIT);
}

/* For a unit that was off: what pays at the earlier prices. */
static void guess(const dc_dispatch_lp *l, period_of now, const dc_unit *unit, int period) {
    dc_stack pieces = now.place->pieces;
    double price = l->earlier->prices[dc_power_variable(l->pool, period, unit->bus)];
    int full = 0;
    while (full < pieces.count && price > dc_pwl_first_slope(now.lp, pieces.first + full))
        full++;
    start_output(now, full, false);
    if (pieces.count == 0)
        return;
    guess_reserve(l, now, period, false,
                  price - dc_pwl_first_slope(now.lp, pieces.first + pieces.count - 1));
    guess_reserve(l, now, period, true, dc_pwl_first_slope(now.lp, pieces.first) - price);
}

void dc_dispatch_start_period(const dc_dispatch_lp *l, size_t index, int period) {
    if (!l->earlier || !l->lp->pwl)
        return;
    period_of before = {l->earlier->lp->pwl, dc_columns_of(l->earlier, index, period)};
    period_of now = {l->lp->pwl, dc_columns_of(l, index, period)};
    if (!before.place->on && now.place->mixed) {
        guess(l, now, &l->pool->units.at[index], period);
    } else if (before.place->on && before.place->mixed != now.place->mixed) {
        carry_output(before, now);
        carry_reserve(before, now, false);
        carry_reserve(before, now, true);
    }
}
