/* What no bids can take a price beyond. Under transfer limits less supply lowers no price, so the
 * ordinary engine finds it from a few extreme markets. */
#include "auction/auction.h"
#include "study/strategy/bilevel.h"

static const double noise = 1e-6;

typedef struct {
    const dc_bilevel *b;
    size_t demand_case;
    double *low, *high; /* [zone] */
} ranging;

/* Bids each sale at one end of its prices, less `withheld_mw` of each zone's cheapest. */
static void bid(const dc_bilevel *b, bool highest, double withheld_mw) {
    const dc_sales *sales = &b->producer->sales[b->period];
    const dc_day *day = b->contest->day;
    double left_mw = 0;
    for (dc_sale *s = sales->at; s < sales->at + sales->count; s++) {
        left_mw = s == sales->at || s[-1].zone != s->zone ? withheld_mw : left_mw;
        s->bid = (dc_offered){highest ? dc_highest_bid(day, b->conduct, s) : dc_lowest_bid(day, s),
                              fmax(0, s->mw - left_mw)};
        left_mw -= s->mw - s->bid.mw;
    }
}

/* Of the standing bids, with more demand in one zone. *zones is NULL where that tells nothing. */
static dc_status clear(const ranging *r, int zone, double more_mw, const dc_zone_result **zones) {
    const dc_contest *c = r->b->contest;
    dc_arena *arena = r->b->benders.arena;
    dc_day day;
    dc_outcome outcome = {0};
    *zones = NULL;
    DC_TRY(dc_contest_day(c, r->b->period, r->demand_case, NULL, arena, &day));
    if (day.limits.count > 0)
        return DAYCLEAR_OK;
    if (more_mw > 0)
        DC_TRY(DC_PUSH(arena, &day.curves,
                       (dc_curve){0, zone, DC_BUY, 1, &day.price_cap, &day.price_cap, &more_mw}));
    dc_status status = dc_auction.clear(&day, c->clearing, arena, &outcome);
    *zones = status == DAYCLEAR_OK ? outcome.zones : NULL;
    return status == DAYCLEAR_INTERRUPTED ? status : DAYCLEAR_OK;
}

static double top_of(const dc_zone_result *zones, int zone) {
    return zones && zones[zone].priced ? zones[zone].price_high + noise : INFINITY;
}

/* Withholding anywhere does no more to a zone's price than as much demand there. And a price above
 * all its neighbours' owes nothing to what is withheld from them. */
static dc_status lower_tops(const ranging *r, double withheld_mw) {
    const dc_day *day = &r->b->contest->alone[r->b->period];
    const dc_sales *sales = &r->b->producer->sales[r->b->period];
    const dc_zone_result *zones = NULL;
    bid(r->b, true, 0);
    for (int zone = 0; zone < day->zone_count; zone++) {
        DC_TRY(clear(r, zone, withheld_mw, &zones));
        r->high[zone] = fmin(r->high[zone], top_of(zones, zone));
    }
    for (int zone = 0; zone < day->zone_count; zone++) {
        double own_mw = 0;
        for (size_t i = 0; i < sales->count; i++)
            own_mw += sales->at[i].zone == zone ? sales->at[i].mw : 0;
        DC_TRY(clear(r, zone, fmin(own_mw, withheld_mw), &zones));
        double top = top_of(zones, zone);
        for (const dc_line *line = day->lines.at; line < day->lines.at + day->lines.count; line++)
            if (line->from == zone || line->to == zone)
                top = fmax(top, r->high[line->from + line->to - zone]);
        for (int other = 0; day->in_region[zone] && other < day->zone_count; other++)
            top = other != zone && day->in_region[other] ? fmax(top, r->high[other]) : top;
        r->high[zone] = fmin(r->high[zone], top);
    }
    return DAYCLEAR_OK;
}

/* Bidding its costs also sells the most, so for volume alone nothing else need be tried. */
static dc_status range_case(const ranging *r) {
    const dc_bilevel *b = r->b;
    const dc_sales *sales = &b->producer->sales[b->period];
    const dc_zone_result *zones = NULL;
    int zone_count = b->contest->day->zone_count;
    bool for_profit = b->conduct.weight < 1;
    double withheld_mw = 0;
    for (size_t i = 0; for_profit && i < sales->count; i++)
        withheld_mw += b->conduct.withhold * sales->at[i].mw;
    bid(b, false, 0);
    DC_TRY(clear(r, 0, 0, &zones));
    for (int zone = 0; zone < zone_count; zone++)
        r->low[zone] = zones && zones[zone].priced ? zones[zone].price_low - noise : -INFINITY;
    bid(b, for_profit, withheld_mw);
    DC_TRY(clear(r, 0, 0, &zones));
    for (int zone = 0; zone < zone_count; zone++)
        r->high[zone] = top_of(zones, zone);
    return withheld_mw > 0 && zone_count > 1 ? lower_tops(r, withheld_mw) : DAYCLEAR_OK;
}

dc_status dc_range_prices(dc_bilevel *bilevel) {
    dc_bilevel *b = bilevel;
    size_t zones = (size_t)b->contest->day->zone_count;
    DC_TRY(DC_ALLOC(b->benders.arena, b->low, b->contest->cases.count * zones));
    DC_TRY(DC_ALLOC(b->benders.arena, b->high, b->contest->cases.count * zones));
    for (size_t i = 0; i < b->contest->cases.count; i++)
        DC_TRY(range_case(&(ranging){b, i, &b->low[i * zones], &b->high[i * zones]}));
    return DAYCLEAR_OK;
}
