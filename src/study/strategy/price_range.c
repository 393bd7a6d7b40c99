/* Bounds on each price that hold whatever the producer bids. With ATC lines alone, less supply
 * never lowers a price, so clearing a few extreme markets gives them. */
#include "auction/auction.h"
#include "study/strategy/bilevel.h"

typedef struct {
    const dc_bilevel *b;
    size_t demand_case;
    double *low, *high; /* [zone] */
} price_range;

/* Bids each sale at its highest or its lowest price, and withholds the cheapest `withheld_mw` in
 * each zone. */
static void bid(const dc_bilevel *b, bool highest, double withheld_mw) {
    const dc_sales *sales = &b->producer->sales[b->period];
    const dc_day *day = b->game->day;
    double left_mw = 0;
    for (dc_sale *s = sales->at; s < sales->at + sales->count; s++) {
        left_mw = s == sales->at || s[-1].zone != s->zone ? withheld_mw : left_mw;
        s->bid = (dc_bid){highest ? dc_highest_bid(day, b->conduct, s) : dc_lowest_bid(day, s),
                          fmax(0, s->mw - left_mw)};
        left_mw -= s->mw - s->bid.mw;
    }
}

/* Clears the current bids, with extra demand in one zone. *zones is NULL if that gives no bound:
 * under flow-based limits, or if the market cannot clear. */
static dc_status clear(const price_range *r, int zone, double more_mw,
                       const dc_zone_result **zones) {
    const dc_bidding_game *game = r->b->game;
    dc_arena *arena = r->b->benders.arena;
    dc_day day;
    dc_outcome outcome = {0};
    *zones = NULL;
    DC_TRY(dc_game_day(game, r->b->period, r->demand_case, NULL, arena, &day));
    if (day.limits.count > 0 || dc_game_is_overdue(game))
        return DAYCLEAR_OK;
    if (more_mw > 0)
        DC_TRY(DC_PUSH(arena, &day.curves,
                       (dc_curve){0, zone, DC_BUY, 1, &day.price_cap, &day.price_cap, &more_mw}));
    dc_status status = dc_auction.clear(&day, game->clearing, arena, &outcome);
    *zones = status == DAYCLEAR_OK ? outcome.zones : NULL;
    return status == DAYCLEAR_INTERRUPTED ? status : DAYCLEAR_OK;
}

static double upper_bound_of(const dc_zone_result *zones, int zone) {
    return zones && zones[zone].priced ? zones[zone].price_high + DC_BILEVEL_PRICE_MARGIN
                                       : INFINITY;
}

/* Withholding a volume anywhere raises a zone's price no more than that much extra demand in the
 * zone would. And a price above those of all neighbouring zones does not depend on what is withheld
 * there. */
static dc_status tighten_upper_bounds(const price_range *r, double withheld_mw) {
    const dc_day *day = &r->b->game->single_periods[r->b->period];
    const dc_sales *sales = &r->b->producer->sales[r->b->period];
    const dc_zone_result *zones = NULL;
    bid(r->b, true, 0);
    for (int zone = 0; zone < day->zone_count; zone++) {
        DC_TRY(clear(r, zone, withheld_mw, &zones));
        r->high[zone] = fmin(r->high[zone], upper_bound_of(zones, zone));
    }
    for (int zone = 0; zone < day->zone_count; zone++) {
        double own_mw = 0;
        for (size_t i = 0; i < sales->count; i++)
            own_mw += sales->at[i].zone == zone ? sales->at[i].mw : 0;
        DC_TRY(clear(r, zone, fmin(own_mw, withheld_mw), &zones));
        double top = upper_bound_of(zones, zone);
        for (const dc_line *line = day->lines.at; line < day->lines.at + day->lines.count; line++)
            if (line->from == zone || line->to == zone)
                top = fmax(top, r->high[line->from + line->to - zone]);
        for (int other = 0; day->in_region[zone] && other < day->zone_count; other++)
            top = other != zone && day->in_region[other] ? fmax(top, r->high[other]) : top;
        r->high[zone] = fmin(r->high[zone], top);
    }
    return DAYCLEAR_OK;
}

/* Bidding at cost gives the lowest prices. It also sells the most, so it gives the highest prices
 * worth trying too when the objective is volume alone. */
static dc_status range_case(const price_range *r) {
    const dc_bilevel *b = r->b;
    const dc_sales *sales = &b->producer->sales[b->period];
    const dc_zone_result *zones = NULL;
    int zone_count = b->game->day->zone_count;
    bool for_profit = b->conduct.weight < 1;
    double withheld_mw = 0;
    for (size_t i = 0; for_profit && i < sales->count; i++)
        withheld_mw += b->conduct.withhold * sales->at[i].mw;
    bid(b, false, 0);
    DC_TRY(clear(r, 0, 0, &zones));
    for (int zone = 0; zone < zone_count; zone++)
        r->low[zone] = zones && zones[zone].priced ? zones[zone].price_low - DC_BILEVEL_PRICE_MARGIN
                                                   : -INFINITY;
    bid(b, for_profit, withheld_mw);
    DC_TRY(clear(r, 0, 0, &zones));
    for (int zone = 0; zone < zone_count; zone++)
        r->high[zone] = upper_bound_of(zones, zone);
    return withheld_mw > 0 && zone_count > 1 ? tighten_upper_bounds(r, withheld_mw) : DAYCLEAR_OK;
}

dc_status dc_bound_prices(dc_bilevel *bilevel) {
    dc_bilevel *b = bilevel;
    size_t zones = (size_t)b->game->day->zone_count;
    DC_TRY(DC_ALLOC(b->benders.arena, b->low, b->game->cases.count * zones));
    DC_TRY(DC_ALLOC(b->benders.arena, b->high, b->game->cases.count * zones));
    for (size_t i = 0; i < b->game->cases.count; i++)
        DC_TRY(range_case(&(price_range){b, i, &b->low[i * zones], &b->high[i * zones]}));
    return DAYCLEAR_OK;
}
