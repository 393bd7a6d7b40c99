#include "auction/prices/linearisation.h"

#include "auction/curves/crossing.h"

#include <math.h>

static dc_status add_column(dc_lp *lp, dc_arena *arena, dc_sliced_curve *sliced, double from_mw,
                            double to_mw, double price) {
    int column = dc_lp_add_column(lp, from_mw, fmax(from_mw, to_mw), -price);
    dc_lp_set_column(lp, column, &(dc_term){sliced->row, 1}, 1);
    return DC_PUSH(arena, &sliced->columns, column);
}

static double width_mw(const dc_net_curve *curve, double low, double high) {
    dc_point from = dc_net_curve_at(curve, low);
    return fmax(0, dc_net_curve_at(curve, high).before_mw - dc_point_after_mw(&from));
}

static dc_status add_slice(dc_lp *lp, dc_arena *arena, dc_sliced_curve *sliced, double low,
                           double high) {
    double mw = width_mw(sliced->curve, low, high);
    if (mw == 0)
        return DAYCLEAR_OK;
    DC_TRY(add_column(lp, arena, sliced, 0, mw, (low + high) / 2));
    return DC_PUSH(arena, &sliced->slices,
                   (dc_slice){low, high, sliced->columns.at[sliced->columns.count - 1]});
}

static dc_status add_jump(dc_lp *lp, dc_arena *arena, dc_sliced_curve *sliced, double price) {
    dc_point point = dc_net_curve_at(sliced->curve, price);
    double mw = point.sell_mw + point.buy_mw;
    return mw > 0 ? add_column(lp, arena, sliced, 0, mw, price) : DAYCLEAR_OK;
}

dc_status dc_slices_add(dc_lp *lp, dc_arena *arena, const dc_net_curve *curve, int row,
                        dc_sliced_curve *sliced) {
    const dc_point *first = curve->points;
    const dc_point *last = &curve->points[curve->count - 1];
    *sliced = (dc_sliced_curve){curve, .row = row};
    DC_TRY(add_column(lp, arena, sliced, first->before_mw, dc_point_after_mw(first), first->price));
    if (first == last)
        return DAYCLEAR_OK;
    DC_TRY(add_slice(lp, arena, sliced, first->price, last->price));
    return add_jump(lp, arena, sliced, last->price);
}

static dc_status cut_at(dc_lp *lp, dc_arena *arena, dc_sliced_curve *sliced, double price,
                        bool *cut) {
    for (size_t i = 0; i < sliced->slices.count; i++) {
        dc_slice whole = sliced->slices.at[i];
        if (price <= whole.low || price >= whole.high)
            continue;
        sliced->slices.at[i].high = price;
        dc_lp_set_column_bounds(lp, whole.column, 0, width_mw(sliced->curve, whole.low, price));
        dc_lp_set_profit(lp, whole.column, -(whole.low + price) / 2);
        *cut = true;
        DC_TRY(add_jump(lp, arena, sliced, price));
        return add_slice(lp, arena, sliced, price, whole.high);
    }
    return DAYCLEAR_OK;
}

/* The prices that go with the solution's volume, and how far its dual is from them. */
typedef struct {
    double dual, low, high, error;
} mismatch;

static mismatch measure(const dc_lp *lp, const dc_sliced_curve *sliced) {
    const dc_net_curve *curve = sliced->curve;
    mismatch m = {.dual = -dc_lp_dual(lp, sliced->row)};
    double supply_mw = 0;
    dc_margin margin;
    for (size_t i = 0; i < sliced->columns.count; i++)
        supply_mw += dc_lp_value(lp, sliced->columns.at[i]);
    (void)dc_cross(curve, (const int[]){0}, 1, supply_mw, DC_RELATIVE_ROUNDING * curve->volume_mw,
                   &margin);
    dc_net_curve_range(curve, margin, DC_LINEARISATION_MW, DC_LINEARISATION_MW, &m.low, &m.high);
    bool empty = dc_net_curve_is_exhausted(curve, supply_mw, false, DC_LINEARISATION_MW);
    bool full = dc_net_curve_is_exhausted(curve, supply_mw, true, DC_LINEARISATION_MW);
    m.error = fmax(0, fmax(empty ? 0 : m.low - m.dual, full ? 0 : m.dual - m.high));
    return m;
}

dc_status dc_slices_solve(dc_lp *lp, dc_arena *arena, dc_sliced_curve *curves, size_t count,
                          dc_lp_outcome *outcome) {
    mismatch *mismatches = NULL;
    DC_TRY(DC_ALLOC(arena, mismatches, count));
    for (int round = 0;; round++) {
        bool cut = false;
        DC_TRY(dc_lp_solve(lp, outcome));
        if (*outcome != DC_LP_OPTIMAL || round == DC_MOST_LINEARISATIONS)
            return DAYCLEAR_OK;
        for (size_t i = 0; i < count; i++)
            mismatches[i] = measure(lp, &curves[i]);
        for (size_t i = 0; i < count; i++) {
            if (mismatches[i].error <= DC_LINEARISATION_PRICE)
                continue;
            DC_TRY(cut_at(lp, arena, &curves[i], mismatches[i].dual, &cut));
            DC_TRY(cut_at(lp, arena, &curves[i], mismatches[i].low, &cut));
            DC_TRY(cut_at(lp, arena, &curves[i], mismatches[i].high, &cut));
        }
        if (!cut)
            return DAYCLEAR_OK;
    }
}
