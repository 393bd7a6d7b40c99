/* Builds the LP relaxation of the producer's bilevel programme, equations (B4) to (B8). */
#include "study/strategy/bilevel.h"

#include <assert.h>

/* A limit has a slack and a shadow price. A line has a limit in each direction. */
enum { COLUMNS_A_LIMIT = 2, COLUMNS_A_LINE = 2 * COLUMNS_A_LIMIT };

/* The maximum of x * (1 - x). */
static const double MOST_CURVATURE_WEIGHT = 0.25;

/* The state while one demand scenario's market is added to the LP. */
typedef struct {
    dc_bilevel *b;
    dc_arena *arena;
    const dc_sale *sales;
    dc_day day;
    double hours,
        money; /* the objective's weights: hours for a MW, and money for an hour's profit */
    int first_line, *positions; /* columns */
} lp_builder;

static dc_status add_column(const lp_builder *l, double lower, double upper, double gain,
                            int *column) {
    return dc_benders_add_variable(&l->b->benders, (dc_variable){lower, upper, -gain}, column);
}

static void put(const lp_builder *l, int column, double value) {
    dc_sum_add(&l->b->benders.sum, column,
               fabs(value) > DC_BILEVEL_SMALLEST_COEFFICIENT ? value : 0);
}

static dc_status end_row(const lp_builder *l, double lower, double upper) {
    return dc_benders_add_row(&l->b->benders, lower, upper, 0, DC_ROW_PERMANENT);
}

static dc_status add_segment(const lp_builder *l, dc_segment *s) {
    int column = 0;
    for (int end = 0; end < s->ends; end++)
        DC_TRY(add_column(l, 0, 1, -l->money * s->price[end] * s->supply_mw[end],
                          end ? &column : &s->column));
    return dc_curvature_of(s) > DC_BILEVEL_LEAST_CURVATURE
               ? add_column(l, 0, MOST_CURVATURE_WEIGHT, l->money * dc_curvature_of(s), &column)
               : DAYCLEAR_OK;
}

static double total_mw(const dc_sale *sales, int first, int end) {
    double mw = 0;
    for (int i = first; i < end; i++)
        mw += sales[i].mw;
    return mw;
}

/* The weights add up to 1 and give the price (B4). They also limit how much of the producer's
 * volume can be accepted, and how much rejected (B7). */
static dc_status add_curve_rows(const lp_builder *l, const dc_fringe_curve *fringe) {
    const dc_segment *end = fringe->segments.at + fringe->segments.count;
    const dc_sale *sales = &l->sales[fringe->first_sale];
    for (const dc_segment *s = fringe->segments.at; s < end; s++)
        for (int side = 0; side < s->ends; side++)
            put(l, s->column + side, 1);
    DC_TRY(end_row(l, 1, 1));
    put(l, fringe->price, -1);
    for (const dc_segment *s = fringe->segments.at; s < end; s++)
        for (int side = 0; side < s->ends; side++)
            put(l, s->column + side, s->price[side]);
    DC_TRY(end_row(l, 0, 0));
    for (int rejected = 0; rejected < 2 && fringe->sale_count > 0; rejected++) {
        for (int i = 0; i < fringe->sale_count; i++)
            put(l, (rejected ? fringe->rejected : fringe->accepted) + i, 1);
        for (const dc_segment *s = fringe->segments.at; s < end; s++) {
            double mw = rejected ? total_mw(sales, s->forced, fringe->sale_count)
                                 : total_mw(sales, 0, s->allowed);
            for (int side = 0; side < s->ends; side++)
                put(l, s->column + side, -mw);
        }
        DC_TRY(end_row(l, -INFINITY, 0));
    }
    return DAYCLEAR_OK;
}

static dc_status add_zone(const lp_builder *l, size_t demand_case, int zone) {
    dc_bilevel *b = l->b;
    dc_fringe_curve *fringe = dc_fringe_of(b, demand_case, zone);
    double held_mw = b->producer->held_mw[dc_zone_slot(&l->day, b->period, zone)];
    int column = 0;
    fringe->hours = l->hours;
    b->constant += l->hours * b->conduct.weight * held_mw;
    for (size_t i = 0; i < fringe->segments.count; i++)
        DC_TRY(add_segment(l, &fringe->segments.at[i]));
    DC_TRY(add_column(l, l->day.price_floor, l->day.price_cap, l->money * held_mw, &fringe->price));
    assert(fringe->price + 1 == (int)b->benders.variables.count); /* the sales' columns follow */
    fringe->accepted = fringe->price + 1;
    fringe->rejected = fringe->accepted + fringe->sale_count;
    for (int i = 0; i < 2 * fringe->sale_count; i++) {
        const dc_sale *sale = &l->sales[fringe->first_sale + i % fringe->sale_count];
        DC_TRY(add_column(
            l, 0, sale->mw,
            i < fringe->sale_count ? l->hours * b->conduct.weight - l->money * sale->cost : 0,
            &column));
    }
    for (int i = 0; i < fringe->sale_count; i++) {
        put(l, fringe->accepted + i, 1);
        put(l, fringe->rejected + i, 1);
        put(l, b->offered + fringe->first_sale + i, -1);
        DC_TRY(end_row(l, 0, 0));
    }
    return add_curve_rows(l, fringe);
}

/* Adds two columns: the limit's slack, and then its shadow price. */
static dc_status add_limit(const lp_builder *l, double limit_mw, double most_slack_mw, int *slack) {
    dc_limit_pair pair = {.hours = l->hours};
    DC_TRY(add_column(l, 0, most_slack_mw, 0, &pair.slack));
    DC_TRY(add_column(l, 0, INFINITY, -l->money * limit_mw, &pair.shadow_price));
    *slack = pair.slack;
    return DC_PUSH(l->arena, &l->b->pairs, pair);
}

/* The ATC lines: their limits (A8), and the price difference that their shadow prices make (A10).
 */
static dc_status add_lines(lp_builder *l, const dc_fringe_curve *fringes) {
    l->first_line = (int)l->b->benders.variables.count;
    for (size_t i = 0; i < l->day.lines.count; i++) {
        const dc_capacity *capacity = &l->day.capacities[i];
        double span_mw = capacity->forward_mw + capacity->reverse_mw;
        int forward = 0;
        int back = 0;
        DC_TRY(add_limit(l, capacity->forward_mw, span_mw, &forward));
        DC_TRY(add_limit(l, capacity->reverse_mw, span_mw, &back));
        put(l, forward, 1);
        put(l, back, 1);
        DC_TRY(end_row(l, span_mw, span_mw));
        const dc_fringe_curve *from = &fringes[l->day.lines.at[i].from];
        const dc_fringe_curve *to = &fringes[l->day.lines.at[i].to];
        DC_TRY(DC_PUSH(l->arena, &l->b->spreads,
                       (dc_price_spread){from, to, forward + 1, forward, span_mw}));
        DC_TRY(
            DC_PUSH(l->arena, &l->b->spreads, (dc_price_spread){to, from, DC_NONE, back, span_mw}));
        put(l, to->price, 1);
        put(l, from->price, -1);
        put(l, forward + 1, -1);
        put(l, back + 1, 1);
        DC_TRY(end_row(l, 0, 0));
    }
    return DAYCLEAR_OK;
}

/* The flow-based region: its PTDF limits (A9), and its prices (A11). */
static dc_status add_region(lp_builder *l, const dc_fringe_curve *fringes) {
    const dc_day *day = &l->day;
    int price = 0;
    DC_TRY(add_column(l, -INFINITY, INFINITY, 0, &price));
    for (int zone = 0; zone < day->zone_count; zone++) {
        double most_mw = day->in_region[zone] ? INFINITY : 0;
        DC_TRY(add_column(l, -most_mw, most_mw, 0, &l->positions[zone]));
        put(l, l->positions[zone], 1);
    }
    DC_TRY(end_row(l, 0, 0));
    int first = (int)l->b->benders.variables.count;
    for (const dc_flow_limit *limit = day->limits.at; limit < day->limits.at + day->limits.count;
         limit++) {
        int slack = 0;
        DC_TRY(add_limit(l, limit->margin_mw, INFINITY, &slack));
        put(l, slack, 1);
        for (int zone = 0; zone < day->zone_count; zone++)
            put(l, l->positions[zone], limit->shift_factors[zone]);
        DC_TRY(end_row(l, limit->margin_mw, limit->margin_mw));
    }
    for (int zone = 0; zone < day->zone_count; zone++) {
        if (!day->in_region[zone])
            continue;
        put(l, fringes[zone].price, 1);
        put(l, price, -1);
        for (int i = 0; i < (int)day->limits.count; i++)
            put(l, first + COLUMNS_A_LIMIT * i + 1, day->limits.at[i].shift_factors[zone]);
        DC_TRY(end_row(l, 0, 0));
    }
    return DAYCLEAR_OK;
}

/* Equation (A2). A line's flow is its forward capacity less the forward slack. */
static dc_status add_balance(const lp_builder *l, int zone, const dc_fringe_curve *fringe) {
    double export_mw = 0;
    for (const dc_segment *s = fringe->segments.at;
         s < fringe->segments.at + fringe->segments.count; s++)
        for (int side = 0; side < s->ends; side++)
            put(l, s->column + side, s->supply_mw[side]);
    for (int i = 0; i < fringe->sale_count; i++)
        put(l, fringe->accepted + i, 1);
    for (int i = 0; i < (int)l->day.lines.count; i++) {
        int way = (l->day.lines.at[i].from == zone) - (l->day.lines.at[i].to == zone);
        export_mw += way * l->day.capacities[i].forward_mw;
        put(l, l->first_line + COLUMNS_A_LINE * i, way);
    }
    put(l, l->positions[zone], -1);
    return end_row(l, export_mw, export_mw);
}

static dc_status add_case(lp_builder *l, size_t index) {
    dc_bilevel *b = l->b;
    const dc_fringe_curve *fringes = dc_fringe_of(b, index, 0);
    DC_TRY(dc_game_day(b->game, b->period, index, b->producer, l->arena, &l->day));
    DC_TRY(dc_build_fringe_curves(b, index, &l->day));
    l->hours = b->game->hours[b->period] * b->game->cases.at[index].probability;
    l->money = l->hours * (1 - b->conduct.weight);
    b->constant -= l->money * b->producer->held_cost[b->period];
    for (int zone = 0; zone < l->day.zone_count; zone++)
        DC_TRY(add_zone(l, index, zone));
    DC_TRY(add_lines(l, fringes));
    DC_TRY(add_region(l, fringes));
    for (int zone = 0; zone < l->day.zone_count; zone++)
        DC_TRY(add_balance(l, zone, &fringes[zone]));
    return DAYCLEAR_OK;
}

/* Whether scenario `one` has no more demand than `other` in any zone. With ATC lines alone, none of
 * its prices and sales then need be higher. Of two equal scenarios, the first counts as lower. */
static bool is_below(const lp_builder *l, size_t one, size_t other) {
    const dc_bidding_game *game = l->b->game;
    bool below = l->day.limits.count == 0;
    bool same = true;
    for (int zone = 0; zone < l->day.zone_count; zone++) {
        size_t slot = dc_zone_slot(game->day, l->b->period, zone);
        below =
            below && game->cases.at[one].change_mw[slot] <= game->cases.at[other].change_mw[slot];
        same = same && game->cases.at[one].change_mw[slot] == game->cases.at[other].change_mw[slot];
    }
    return below && (!same || one < other);
}

/* The same, with no scenario in between. */
static bool is_next_below(const lp_builder *l, size_t one, size_t other) {
    bool next = is_below(l, one, other);
    for (size_t between = 0; next && between < l->b->game->cases.count; between++)
        next = !is_below(l, one, between) || !is_below(l, between, other);
    return next;
}

static dc_status order_cases(const lp_builder *l, const dc_fringe_curve *low,
                             const dc_fringe_curve *high) {
    DC_TRY(DC_PUSH(l->arena, &l->b->spreads, (dc_price_spread){high, low, DC_NONE, DC_NONE, 1}));
    for (int i = 0; i < low->sale_count; i++) {
        put(l, low->accepted + i, 1);
        put(l, high->accepted + i, -1);
        DC_TRY(dc_benders_add_row(&l->b->benders, -INFINITY, 0, 0, DC_ROW_LAZY));
    }
    return DAYCLEAR_OK;
}

/* One bid serves every scenario, so a sale that sells at one scenario's price sells in full at a
 * higher price (B8). This adds the column that branching on that needs. */
static dc_status compare_cases(const lp_builder *l, int zone, size_t one, size_t other) {
    dc_bilevel *b = l->b;
    const dc_fringe_curve *low = dc_fringe_of(b, one, zone);
    const dc_fringe_curve *high = dc_fringe_of(b, other, zone);
    int *excess = dc_excess_of(b, zone, one, other);
    if (is_next_below(l, one, other))
        DC_TRY(order_cases(l, low, high));
    if (one == other || !(b->conduct.markup > 0) || low->sale_count == 0)
        return DAYCLEAR_OK;
    DC_TRY(add_column(l, 0, l->day.price_cap - l->day.price_floor, 0, excess));
    put(l, *excess, 1);
    put(l, low->price, 1);
    put(l, high->price, -1);
    return dc_benders_add_row(&b->benders, 0, INFINITY, 0, DC_ROW_LAZY);
}

dc_status dc_bilevel_build(dc_bilevel *bilevel) {
    dc_bilevel *b = bilevel;
    const dc_bidding_game *game = b->game;
    const dc_sales *sales = &b->producer->sales[b->period];
    lp_builder l = {b, b->benders.arena, sales->at};
    double all_mw = total_mw(sales->at, 0, (int)sales->count);
    b->money_noise = DC_BILEVEL_MONEY_NOISE_PER_MWH * game->hours[b->period] * (1 + all_mw);
    DC_TRY(dc_bound_prices(b));
    DC_TRY(DC_ALLOC(l.arena, b->fringes, game->cases.count * (size_t)game->day->zone_count));
    DC_TRY(DC_ALLOC(l.arena, l.positions, game->day->zone_count));
    for (size_t i = 0; i < sales->count; i++) {
        int column = 0;
        DC_TRY(add_column(&l, b->conduct.withhold > 0 ? 0 : sales->at[i].mw, sales->at[i].mw, 0,
                          &column));
        put(&l, column, 1);
    }
    DC_TRY(
        end_row(&l, (1 - fmax(b->conduct.withhold, DC_BILEVEL_LEAST_WITHHELD)) * all_mw, INFINITY));
    for (size_t i = 0; i < game->cases.count; i++)
        DC_TRY(add_case(&l, i));
    size_t pairs = game->cases.count * game->cases.count;
    DC_TRY(DC_ALLOC(l.arena, b->excess, (size_t)game->day->zone_count * pairs));
    for (int zone = 0; zone < game->day->zone_count; zone++)
        for (size_t i = 0; i < pairs; i++)
            DC_TRY(compare_cases(&l, zone, i / game->cases.count, i % game->cases.count));
    if (!dc_game_is_overdue(game))
        dc_lp_scale(b->benders.lp);
    return DAYCLEAR_OK;
}
