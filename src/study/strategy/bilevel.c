#include "study/strategy/bilevel.h"

/* One case's market on its way into the LP. */
typedef struct {
    dc_bilevel *b;
    dc_arena *arena;
    const dc_sale *sales;
    dc_day day;
    double hours, money;        /* what a MW, and a unit of profit an hour, count */
    int first_line, *positions; /* columns */
} laying;

static dc_status add(const laying *l, double lower, double upper, double gain, int *column) {
    return dc_benders_add_variable(&l->b->benders, (dc_variable){lower, upper, -gain}, column);
}

static void put(const laying *l, int column, double value) {
    dc_sum_add(&l->b->benders.sum, column, fabs(value) > 1e-9 ? value : 0);
}

static dc_status end_row(const laying *l, double lower, double upper) {
    return dc_benders_add_row(&l->b->benders, lower, upper, 0, DC_LASTING);
}

static dc_status add_segment(const laying *l, dc_segment *s) {
    int column = 0;
    for (int end = 0; end < s->ends; end++)
        DC_TRY(add(l, 0, 1, -l->money * s->price[end] * s->supply_mw[end],
                   end ? &column : &s->column));
    return dc_bulge_of(s) > 1e-6 ? add(l, 0, 0.25, l->money * dc_bulge_of(s), &column)
                                 : DAYCLEAR_OK;
}

static double total_mw(const dc_sale *sales, int first, int end) {
    double mw = 0;
    for (int i = first; i < end; i++)
        mw += sales[i].mw;
    return mw;
}

static dc_status tie_path(const laying *l, const dc_path *path) {
    const dc_segment *end = path->segments.at + path->segments.count;
    const dc_sale *sales = &l->sales[path->first_sale];
    for (const dc_segment *s = path->segments.at; s < end; s++)
        for (int side = 0; side < s->ends; side++)
            put(l, s->column + side, 1);
    DC_TRY(end_row(l, 1, 1));
    put(l, path->price, -1);
    for (const dc_segment *s = path->segments.at; s < end; s++)
        for (int side = 0; side < s->ends; side++)
            put(l, s->column + side, s->price[side]);
    DC_TRY(end_row(l, 0, 0));
    for (int rejected = 0; rejected < 2 && path->sale_count > 0; rejected++) {
        for (int i = 0; i < path->sale_count; i++)
            put(l, (rejected ? path->rejected : path->accepted) + i, 1);
        for (const dc_segment *s = path->segments.at; s < end; s++) {
            double mw = rejected ? total_mw(sales, s->forced, path->sale_count)
                                 : total_mw(sales, 0, s->allowed);
            for (int side = 0; side < s->ends; side++)
                put(l, s->column + side, -mw);
        }
        DC_TRY(end_row(l, -INFINITY, 0));
    }
    return DAYCLEAR_OK;
}

static dc_status add_zone(const laying *l, size_t demand_case, int zone) {
    dc_bilevel *b = l->b;
    dc_path *path = dc_path_of(b, demand_case, zone);
    double held_mw = b->producer->held_mw[dc_zone_slot(&l->day, b->period, zone)];
    int column = 0;
    path->hours = l->hours;
    b->constant += l->hours * b->conduct.weight * held_mw;
    for (size_t i = 0; i < path->segments.count; i++)
        DC_TRY(add_segment(l, &path->segments.at[i]));
    DC_TRY(add(l, l->day.price_floor, l->day.price_cap, l->money * held_mw, &path->price));
    path->accepted = path->price + 1;
    path->rejected = path->accepted + path->sale_count;
    for (int i = 0; i < 2 * path->sale_count; i++) {
        const dc_sale *sale = &l->sales[path->first_sale + i % path->sale_count];
        DC_TRY(add(l, 0, sale->mw,
                   i < path->sale_count ? l->hours * b->conduct.weight - l->money * sale->cost : 0,
                   &column));
    }
    for (int i = 0; i < path->sale_count; i++) {
        put(l, path->accepted + i, 1);
        put(l, path->rejected + i, 1);
        put(l, b->offered + path->first_sale + i, -1);
        DC_TRY(end_row(l, 0, 0));
    }
    return tie_path(l, path);
}

/* The limit's slack, and then its shadow price. */
static dc_status add_limit(const laying *l, double limit_mw, double most_slack_mw, int *slack) {
    dc_pair_of_columns pair = {.hours = l->hours};
    DC_TRY(add(l, 0, most_slack_mw, 0, &pair.slack));
    DC_TRY(add(l, 0, INFINITY, -l->money * limit_mw, &pair.shadow_price));
    *slack = pair.slack;
    return DC_PUSH(l->arena, &l->b->pairs, pair);
}

/* A line has four columns: forward, and then back. */
static dc_status add_lines(laying *l, const dc_path *paths) {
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
        const dc_path *from = &paths[l->day.lines.at[i].from];
        const dc_path *to = &paths[l->day.lines.at[i].to];
        DC_TRY(DC_PUSH(l->arena, &l->b->gradients,
                       (dc_gradient){from, to, forward + 1, forward, span_mw}));
        DC_TRY(DC_PUSH(l->arena, &l->b->gradients, (dc_gradient){to, from, -1, back, span_mw}));
        put(l, to->price, 1);
        put(l, from->price, -1);
        put(l, forward + 1, -1);
        put(l, back + 1, 1);
        DC_TRY(end_row(l, 0, 0));
    }
    return DAYCLEAR_OK;
}

static dc_status add_region(laying *l, const dc_path *paths) {
    const dc_day *day = &l->day;
    int price = 0;
    DC_TRY(add(l, -INFINITY, INFINITY, 0, &price));
    for (int zone = 0; zone < day->zone_count; zone++) {
        double most_mw = day->in_region[zone] ? INFINITY : 0;
        DC_TRY(add(l, -most_mw, most_mw, 0, &l->positions[zone]));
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
        put(l, paths[zone].price, 1);
        put(l, price, -1);
        for (int i = 0; i < (int)day->limits.count; i++)
            put(l, first + 2 * i + 1, day->limits.at[i].shift_factors[zone]);
        DC_TRY(end_row(l, 0, 0));
    }
    return DAYCLEAR_OK;
}

static dc_status add_balance(const laying *l, int zone, const dc_path *path) {
    double export_mw = 0;
    for (const dc_segment *s = path->segments.at; s < path->segments.at + path->segments.count; s++)
        for (int side = 0; side < s->ends; side++)
            put(l, s->column + side, s->supply_mw[side]);
    for (int i = 0; i < path->sale_count; i++)
        put(l, path->accepted + i, 1);
    for (int i = 0; i < (int)l->day.lines.count; i++) {
        int way = (l->day.lines.at[i].from == zone) - (l->day.lines.at[i].to == zone);
        export_mw += way * l->day.capacities[i].forward_mw;
        put(l, l->first_line + 4 * i, way);
    }
    put(l, l->positions[zone], -1);
    return end_row(l, export_mw, export_mw);
}

static dc_status add_case(laying *l, size_t index) {
    dc_bilevel *b = l->b;
    const dc_path *paths = dc_path_of(b, index, 0);
    DC_TRY(dc_contest_day(b->contest, b->period, index, b->producer, l->arena, &l->day));
    DC_TRY(dc_draw_paths(b, index, &l->day));
    l->hours = b->contest->hours[b->period] * b->contest->cases.at[index].probability;
    l->money = l->hours * (1 - b->conduct.weight);
    b->constant -= l->money * b->producer->held_cost[b->period];
    for (int zone = 0; zone < l->day.zone_count; zone++)
        DC_TRY(add_zone(l, index, zone));
    DC_TRY(add_lines(l, paths));
    DC_TRY(add_region(l, paths));
    for (int zone = 0; zone < l->day.zone_count; zone++)
        DC_TRY(add_balance(l, zone, &paths[zone]));
    return DAYCLEAR_OK;
}

/* Whether no zone has more demand in the one case than in the other. Under transfer limits no price
 * is then higher, and no sale need be. Of equal cases the first is the lower. */
static bool is_below(const laying *l, size_t one, size_t other) {
    const dc_contest *c = l->b->contest;
    bool below = l->day.limits.count == 0;
    bool same = true;
    for (int zone = 0; zone < l->day.zone_count; zone++) {
        size_t slot = dc_zone_slot(c->day, l->b->period, zone);
        below = below && c->cases.at[one].change_mw[slot] <= c->cases.at[other].change_mw[slot];
        same = same && c->cases.at[one].change_mw[slot] == c->cases.at[other].change_mw[slot];
    }
    return below && (!same || one < other);
}

static bool is_next_below(const laying *l, size_t one, size_t other) {
    bool next = is_below(l, one, other);
    for (size_t between = 0; next && between < l->b->contest->cases.count; between++)
        next = !is_below(l, one, between) || !is_below(l, between, other);
    return next;
}

static dc_status order_paths(const laying *l, const dc_path *low, const dc_path *high) {
    DC_TRY(DC_PUSH(l->arena, &l->b->gradients, (dc_gradient){high, low, -1, -1, 1}));
    for (int i = 0; i < low->sale_count; i++) {
        put(l, low->accepted + i, 1);
        put(l, high->accepted + i, -1);
        DC_TRY(dc_benders_add_row(&l->b->benders, -INFINITY, 0, 0, DC_IF_BROKEN));
    }
    return DAYCLEAR_OK;
}

/* One bid serves every case, so what sells at one case's price sells whole at a higher one. */
static dc_status compare_cases(const laying *l, int zone, size_t one, size_t other) {
    dc_bilevel *b = l->b;
    const dc_path *low = dc_path_of(b, one, zone);
    const dc_path *high = dc_path_of(b, other, zone);
    int *excess = dc_excess_of(b, zone, one, other);
    if (is_next_below(l, one, other))
        DC_TRY(order_paths(l, low, high));
    if (one == other || !(b->conduct.markup > 0) || low->sale_count == 0)
        return DAYCLEAR_OK;
    DC_TRY(add(l, 0, l->day.price_cap - l->day.price_floor, 0, excess));
    put(l, *excess, 1);
    put(l, low->price, 1);
    put(l, high->price, -1);
    return dc_benders_add_row(&b->benders, 0, INFINITY, 0, DC_IF_BROKEN);
}

dc_status dc_bilevel_build(dc_bilevel *bilevel) {
    dc_bilevel *b = bilevel;
    const dc_contest *c = b->contest;
    const dc_sales *sales = &b->producer->sales[b->period];
    laying l = {b, b->benders.arena, sales->at};
    double all_mw = total_mw(sales->at, 0, (int)sales->count);
    b->money_noise = 1e-7 * c->hours[b->period] * (1 + all_mw);
    DC_TRY(dc_range_prices(b));
    DC_TRY(DC_ALLOC(l.arena, b->paths, c->cases.count * (size_t)c->day->zone_count));
    DC_TRY(DC_ALLOC(l.arena, l.positions, c->day->zone_count));
    for (size_t i = 0; i < sales->count; i++) {
        int column = 0;
        DC_TRY(add(&l, b->conduct.withhold > 0 ? 0 : sales->at[i].mw, sales->at[i].mw, 0, &column));
        put(&l, column, 1);
    }
    DC_TRY(end_row(&l, (1 - fmax(b->conduct.withhold, 1e-9)) * all_mw, INFINITY));
    for (size_t i = 0; i < c->cases.count; i++)
        DC_TRY(add_case(&l, i));
    size_t pairs = c->cases.count * c->cases.count;
    DC_TRY(DC_ALLOC(l.arena, b->excess, (size_t)c->day->zone_count * pairs));
    for (int zone = 0; zone < c->day->zone_count; zone++)
        for (size_t i = 0; i < pairs; i++)
            DC_TRY(compare_cases(&l, zone, i / c->cases.count, i % c->cases.count));
    dc_lp_scale(b->benders.lp);
    return DAYCLEAR_OK;
}
