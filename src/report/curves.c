/* Supply and demand in chosen periods, and where they cross. */
#include "commitment/subproblem/period_cost.h"
#include "market/horizon.h"
#include "report/chart.h"
#include "statements.h"

#include <stdlib.h>
#include <string.h>

/* A curve is drawn through this many prices in view, and at each of its steps if it has few. */
enum { LEVELS = 150, FEW_OFFERS = 150 };

/* The chart's range of prices is sized for at least this price. */
static const double LEAST_PRICE_SCALE = 30;

typedef struct {
    double price, price_end, mw;
} offer;

/* One side. With a purchase's prices negated, each reads as supply. */
typedef struct {
    double firm_mw;
    DC_VECTOR(offer) offers;
} side;

typedef struct {
    const char *day, *place;
    int period;
    int64_t day_id;
    side sides[2];
    double price, mw;
} crossing;

static double offered_mw(const side *s, double price, bool inclusive) {
    double mw = s->firm_mw;
    for (size_t i = 0; i < s->offers.count; i++) {
        const offer *o = &s->offers.at[i];
        mw += o->mw * (o->price_end > o->price
                           ? fmax(0, fmin(1, (price - o->price) / (o->price_end - o->price)))
                           : o->price < price || (inclusive && o->price == price));
    }
    return mw;
}

static dc_status trace(const dc_page *page, const crossing *c, dc_side which, const dc_chart *chart,
                       dc_series *series) {
    const side *s = &c->sides[which];
    double sign = dc_supply_sign(which);
    DC_VECTOR(double) prices = {0};
    double *x = NULL;
    double *y = NULL;
    DC_TRY(DC_PUSH(page->arena, &prices, sign * c->price));
    for (int i = 0; i <= LEVELS; i += s->offers.count > FEW_OFFERS ? 1 : LEVELS)
        DC_TRY(DC_PUSH(page->arena, &prices,
                       sign * (chart->y_low + (chart->y_high - chart->y_low) * i / LEVELS)));
    for (size_t i = 0; s->offers.count <= FEW_OFFERS && i < 2 * s->offers.count; i++) {
        double price = i % 2 ? s->offers.at[i / 2].price : s->offers.at[i / 2].price_end;
        if (sign * price > chart->y_low && sign * price < chart->y_high)
            DC_TRY(DC_PUSH(page->arena, &prices, price));
    }
    dc_sort(prices.at, prices.count, sizeof(double), dc_compare_numbers);
    DC_TRY(DC_ALLOC(page->arena, x, 2 * prices.count));
    DC_TRY(DC_ALLOC(page->arena, y, 2 * prices.count));
    *series = (dc_series){which == DC_SELL ? "supply" : "demand", y, x};
    for (size_t i = 0; i < 2 * prices.count; i++) {
        size_t at = series->count;
        x[at] = offered_mw(s, prices.at[i / 2], i % 2);
        y[at] = sign * prices.at[i / 2];
        series->count += at == 0 || x[at] != x[at - 1] || y[at] != y[at - 1];
    }
    return DAYCLEAR_OK;
}

/* The accepted volume of blocks, complex and long orders, and trade with other zones, count as firm
 * volume. */
static dc_status read_book(const dc_page *page, crossing *c) {
    dc_result rows;
    const char *wanted = page->options->location;
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_zone,
                           DC_VALUES(dc_int(page->run.id), dc_int(c->day_id), dc_int(c->period),
                                     dc_text(wanted ? wanted : "")),
                           &rows));
    if (rows.rows == 0)
        return DAYCLEAR_OK;
    const dc_value *zone = dc_row(&rows, 0);
    c->place = dc_as_text(zone[0]);
    c->price = dc_as_real(zone[1]);
    c->mw = fmax(dc_as_real(zone[2]), dc_as_real(zone[3]));
    c->sides[DC_SELL].firm_mw = c->mw - dc_as_real(zone[2]);
    c->sides[DC_BUY].firm_mw = c->mw - dc_as_real(zone[3]);
    DC_TRY(dc_store_select(
        page->store, page->arena, dc_sql_report_orders,
        DC_VALUES(dc_text(page->run.name), dc_text(c->day), dc_int(c->period), zone[0]), &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        dc_side which = (dc_side)dc_choice(dc_side_names, dc_as_text(row[0]));
        double sign = dc_supply_sign(which);
        if (row[1].type == DC_NULL)
            c->sides[which].firm_mw += dc_as_real(row[3]);
        else
            DC_TRY(DC_PUSH(
                page->arena, &c->sides[which].offers,
                (offer){sign * dc_as_real(row[1]), sign * dc_as_real(row[2]), dc_as_real(row[3])}));
    }
    return DAYCLEAR_OK;
}

static dc_status add_unit(const dc_page *page, const dc_unit_period *limits, side *supply) {
    double cost_slope = 2 * limits->offer->quadratic_cost;
    double mw = limits->min_mw;
    supply->firm_mw += mw;
    while (mw < limits->max_mw) {
        double to = 0;
        double slope = dc_offer_piece(limits->offer, mw, &to);
        to = fmin(to, limits->max_mw);
        DC_TRY(DC_PUSH(page->arena, &supply->offers,
                       (offer){slope + cost_slope * mw, slope + cost_slope * to, to - mw}));
        mw = to;
    }
    return DAYCLEAR_OK;
}

static dc_status read_pool(const dc_page *page, crossing *c) {
    dc_stored_day stored;
    dc_pool pool;
    dc_look_ahead_extent extent;
    dc_result rows;
    DC_TRY(dc_inputs_recall(page->store, page->arena, &page->run, c->day_id, &stored));
    DC_TRY(dc_pool_assemble(&(dc_horizon){.days = {&stored.inputs, 1}}, NULL, page->arena, &pool,
                            &extent));
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_running,
                           DC_VALUES(dc_int(page->run.id), dc_int(c->day_id), dc_int(c->period)),
                           &rows));
    c->place = "the units that are on";
    for (size_t i = 0, unit = 0; i < rows.rows && c->period <= pool.period_count; i++) {
        while (unit < pool.units.count &&
               strcmp(pool.units.at[unit].name, dc_as_text(dc_row(&rows, i)[0])) != 0)
            unit++;
        if (unit < pool.units.count)
            DC_TRY(add_unit(page, &pool.units.at[unit].periods[c->period - 1], &c->sides[DC_SELL]));
        c->mw += dc_as_real(dc_row(&rows, i)[1]);
    }
    c->sides[DC_BUY].firm_mw = c->mw;
    return DAYCLEAR_OK;
}

static dc_status put_crossing(const dc_page *page, size_t index, const char *why) {
    const dc_value *row = dc_row(page->prices.rows, index);
    crossing c = {dc_as_text(row[DC_SERIES_DAY]), NULL, (int)dc_as_int(row[DC_SERIES_PERIOD]),
                  dc_as_int(row[DC_SERIES_DAY_ID]), .price = page->prices.price[index]};
    char numbers[2][DC_NUMBER_SIZE];
    DC_TRY(page->run.pool ? read_pool(page, &c) : read_book(page, &c));
    if (!c.place)
        return DAYCLEAR_OK;
    /* The far ends of the curves, at the floor and the cap, would flatten all the rest. */
    double power = pow(10, floor(log10(fmax(LEAST_PRICE_SCALE, fabs(c.price)))));
    double reach = 2 * ceil(fmax(LEAST_PRICE_SCALE, fabs(c.price)) / power) * power;
    dc_chart chart = {.x_label = "power, MW",
                      .y_label = dc_in_unit(page, "price", page->price_unit),
                      .y_low = c.price < 0 ? -reach : -reach / 4,
                      .y_high = reach};
    chart.title = dc_arena_format(page->arena, "%s, period %d%s, %s: %s MW at %s %s", c.day,
                                  c.period, why, c.place, dc_readable(c.mw, numbers[0]),
                                  dc_readable(c.price, numbers[1]), page->price_unit);
    DC_TRY(DC_CHECK(chart.title));
    DC_TRY(trace(page, &c, DC_SELL, &chart, &chart.series[0]));
    DC_TRY(trace(page, &c, DC_BUY, &chart, &chart.series[1]));
    chart.series[2] = (dc_series){"cleared", &c.price, &c.mw, 1, true};
    dc_put_chart(page, &chart);
    return DAYCLEAR_OK;
}

static dc_status put_chosen(const dc_page *page, const char *wanted) {
    for (size_t i = 0; i < page->prices.count; i++) {
        char name[DC_NAME_SIZE];
        const dc_value *row = dc_row(page->prices.rows, i);
        dc_format(name, sizeof name, "%s:%ld", dc_as_text(row[DC_SERIES_DAY]),
                  (long)dc_as_int(row[DC_SERIES_PERIOD]));
        if (strcmp(name, wanted) == 0)
            return put_crossing(page, i, "");
    }
    return DC_FAIL(page->store->error,
                   "--period: run %s has no period %s; write one as YYYY-MM-DD:N", page->run.name,
                   wanted);
}

dc_status dc_report_curves(dc_page *page) {
    const dc_price_series *own = &page->prices;
    size_t dearest = 0;
    size_t cheapest = 0;
    if (own->count > 0)
        dc_put(page, "<h2>Supply and demand</h2>\n<p>%s</p>\n",
               page->run.pool ? "Supply is the marginal cost of the units that are on, from their "
                                "minimum up. Congestion, ramps and "
                                "reserve can hold the price off the crossing."
                              : "Accepted blocks, complex orders and orders of longer periods, and "
                                "trade with other zones, count as firm volume.");
    for (size_t i = 0; i < page->options->period_count; i++)
        DC_TRY(put_chosen(page, page->options->periods[i]));
    if (own->count == 0 || page->options->period_count > 0)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < own->count; i++) {
        dearest = own->price[i] > own->price[dearest] ? i : dearest;
        cheapest = own->price[i] < own->price[cheapest] ? i : cheapest;
    }
    if (dearest == cheapest)
        return put_crossing(page, dearest, "");
    DC_TRY(put_crossing(page, dearest, " (the dearest)"));
    return put_crossing(page, cheapest, " (the cheapest)");
}
