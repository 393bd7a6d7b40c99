/* Builds a period's net cost from the unit's cost curve and the reserve that is worth selling. */
#include "commitment/subproblem/period_cost.h"

#include "commitment/tolerances.h"
#include "market/products.h"

#include <math.h>

double dc_offer_piece(const dc_offer *offer, double from_mw, double *to_mw) {
    const dc_cost_point *point = offer->points.at;
    const dc_cost_point *last = point + offer->points.count - 1;
    while (point + 1 < last && point[1].mw <= from_mw)
        point++;
    *to_mw = point + 1 < last ? point[1].mw : INFINITY;
    return point == last ? 0
                         : (point[1].cost_per_h - point->cost_per_h) / (point[1].mw - point->mw);
}

/* The three sorts of reserve that a unit sells. */
typedef enum { SPINNING_UP, SPINNING_DOWN, OFFLINE } sale_kind;

/* Lists the offers that do not lose money, best first. Those that just break even are kept, as
 * columns with spare reserve help the master to converge. */
static int list_sales(const dc_pool *pool, const dc_unit *unit, int period, const double *prices,
                      double own_price, sale_kind kind, dc_reserve_sale *sales) {
    int count = 0;
    for (size_t i = 0; i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(unit, period, i);
        const dc_reserve_product *product = &pool->products.at[offer->product];
        int variable = dc_reserve_variable(pool, period, offer->product);
        dc_reserve_sale sale = {variable, kind == OFFLINE ? offer->offline_mw : offer->max_mw,
                                offer->price, prices[variable] + own_price - offer->price};
        if (product->down != (kind == SPINNING_DOWN) || sale.gain < 0 || sale.max_mw <= 0 ||
            !dc_product_is_wanted(pool, offer->product, period))
            continue;
        int at = count++;
        for (; at > 0 && sales[at - 1].gain < sale.gain; at--)
            sales[at] = sales[at - 1];
        sales[at] = sale;
    }
    return count;
}

void dc_stage_prepare(dc_piece_buffer *buffer, const dc_pool *pool, const dc_unit *unit, int period,
                      const double *prices, const double *own, dc_unit_stage *stage) {
    static const double none[DC_OWN_KINDS];
    own = own ? own : none;
    const dc_unit_period *limits = stage->limits = &unit->periods[period];
    stage->variable = dc_power_variable(pool, period, unit->bus);
    stage->up_count =
        list_sales(pool, unit, period, prices, own[DC_OWN_RESERVE_UP], SPINNING_UP, stage->sales);
    const dc_reserve_sale *sale = stage->sales + stage->up_count;
    stage->down_count =
        list_sales(pool, unit, period, prices, 0, SPINNING_DOWN, stage->sales + stage->up_count);
    const dc_reserve_sale *end = sale + stage->down_count;
    double price = prices[stage->variable] + own[DC_OWN_POWER];
    double mw = limits->min_mw;
    double curvature = 2 * limits->offer->quadratic_cost;
    stage->net_cost =
        dc_convex_point(mw, dc_offer_cost_per_h(limits->offer, mw) - price * mw - own[DC_OWN_ON]);
    for (double sale_from = mw; mw < limits->max_mw;) {
        double to = 0;
        double slope = dc_offer_piece(limits->offer, mw, &to) + curvature * mw - price;
        double sale_to = sale < end ? sale_from + sale->max_mw : INFINITY;
        to = dc_lesser(dc_lesser(to, sale_to), limits->max_mw);
        dc_convex_extend(
            buffer, &stage->net_cost,
            (dc_piece){to - mw, slope - (sale < end ? sale->gain : 0), curvature * (to - mw)});
        mw = to;
        if (to == sale_to) {
            sale_from = to;
            sale++;
        }
    }
}

dc_convex dc_stage_headroom(dc_piece_buffer *buffer, const dc_unit_stage *stage, double from_mw,
                            double top_mw, double most_mw) {
    dc_convex net_cost = dc_convex_point(from_mw, 0);
    double room_mw = dc_lesser(top_mw - from_mw, most_mw);
    double sold_mw = 0;
    double last_mw = 0;
    int sold = 0;
    for (; sold < stage->up_count && sold_mw < room_mw && stage->sales[sold].gain > 0; sold++) {
        last_mw = dc_lesser(stage->sales[sold].max_mw, room_mw - sold_mw);
        net_cost.value -= last_mw * stage->sales[sold].gain;
        sold_mw = last_mw < stage->sales[sold].max_mw ? room_mw : sold_mw + last_mw;
    }
    /* More output first uses the unsold headroom, and then displaces the least profitable reserve.
     */
    dc_convex_extend(buffer, &net_cost, (dc_piece){top_mw - from_mw - sold_mw, 0, 0});
    for (int i = sold - 1; i >= 0; i--)
        dc_convex_extend(
            buffer, &net_cost,
            (dc_piece){i == sold - 1 ? last_mw : stage->sales[i].max_mw, stage->sales[i].gain, 0});
    return net_cost;
}

dc_convex dc_stage_net_cost(dc_piece_buffer *buffer, const dc_unit_stage *stage, double top_mw,
                            double to_mw) {
    dc_convex headroom = dc_stage_headroom(buffer, stage, stage->net_cost.from, top_mw, INFINITY);
    return dc_convex_add(buffer, &stage->net_cost, &headroom, dc_lesser(top_mw, to_mw));
}

static double sell(const dc_reserve_sale *sales, int count, double room_mw,
                   dc_master_column *column) {
    double sold_mw = 0;
    for (int i = 0; i < count && room_mw > DC_DP_ROUNDING_MW; i++) {
        double mw = dc_lesser(sales[i].max_mw, room_mw);
        dc_column_add(column, sales[i].variable, mw);
        column->cost += mw * sales[i].price;
        room_mw -= mw;
        sold_mw += mw;
    }
    return sold_mw;
}

double dc_stage_record(const dc_unit_stage *stage, double output_mw, double top_mw,
                       dc_master_column *column) {
    dc_column_add(column, stage->variable, output_mw);
    column->cost += dc_offer_cost_per_h(stage->limits->offer, output_mw);
    double up_mw = sell(stage->sales, stage->up_count, top_mw - output_mw, column);
    sell(stage->sales + stage->up_count, stage->down_count, output_mw - stage->limits->min_mw,
         column);
    return up_mw;
}

double dc_offline_net_cost(const dc_pool *pool, const dc_unit *unit, int period,
                           const double *prices, dc_reserve_sale *sales) {
    int count = list_sales(pool, unit, period, prices, 0, OFFLINE, sales);
    double room_mw = unit->periods[period].max_mw;
    double net_cost = 0;
    for (int i = 0; i < count && room_mw > DC_DP_ROUNDING_MW; i++) {
        double mw = dc_lesser(sales[i].max_mw, room_mw);
        net_cost -= mw * sales[i].gain;
        room_mw -= mw;
    }
    return net_cost;
}

void dc_offline_record(const dc_pool *pool, const dc_unit *unit, int period, const double *prices,
                       dc_reserve_sale *sales, dc_master_column *column) {
    int count = list_sales(pool, unit, period, prices, 0, OFFLINE, sales);
    sell(sales, count, unit->periods[period].max_mw, column);
}
