/* The sections on prices: over time, against published prices, by pricing rule, and against another
 * run. */
#include "report/timeline.h"
#include "statements.h"

#include <string.h>

enum { BINS = 21 };

dc_status dc_load_prices(const dc_page *page, const dc_run *run, const char *rule,
                         dc_price_series *series) {
    dc_result *rows = NULL;
    bool energy = page->run.pool && !page->options->location;
    DC_TRY(DC_ALLOC(page->arena, rows, 1));
    DC_TRY(dc_store_select(page->store, page->arena,
                           page->location ? dc_sql_report_prices : dc_sql_report_mean_prices,
                           page->location ? DC_VALUES(dc_int(run->id), dc_text(rule),
                                                      dc_text(page->location), dc_int(energy))
                                          : DC_VALUES(dc_int(run->id), dc_text(rule)),
                           rows));
    *series = (dc_price_series){rows->rows, .rows = rows};
    return dc_align(page, series, rows, DC_SERIES_PRICE, &series->price);
}

static dc_chart price_chart(const dc_page *page, const char *title) {
    return (dc_chart){dc_in_unit(page, title, page->price_name),
                      "share of the periods at or above the price, %",
                      dc_in_unit(page, "price", page->price_unit)};
}

dc_status dc_report_prices(dc_page *page) {
    const dc_price_series *own = &page->prices;
    dc_chart timeline = price_chart(page, "Marginal price");
    dc_chart duration = price_chart(page, "Price duration");
    dc_result locations;
    if (own->count == 0)
        return DAYCLEAR_OK;
    dc_put(page, "<h2>Prices</h2>\n");
    timeline.series[0] = (dc_series){page->run.name, own->price};
    /* A comparison has shown this chart already. */
    if (!page->against.id)
        DC_TRY(dc_put_timeline(page, own, timeline));
    duration.series[0].name = page->run.name;
    DC_TRY(dc_duration_of(page, own->price, own->count, &duration.series[0]));
    if (page->against.id) {
        dc_price_series other;
        DC_TRY(dc_load_prices(page, &page->against, DC_MARGINAL, &other));
        DC_TRY(dc_align(page, own, other.rows, DC_SERIES_PRICE, &other.price));
        duration.series[1].name = page->against.name;
        DC_TRY(dc_duration_of(page, other.price, own->count, &duration.series[1]));
    }
    dc_put_chart(page, &duration);
    DC_TRY(dc_put_hours(page, own, own->price,
                        (dc_heat_map){dc_in_unit(page, "Price by day and hour", page->price_name),
                                      page->price_unit}));
    if (page->run.pool)
        return DAYCLEAR_OK;
    DC_TRY(dc_page_select(page, dc_sql_report_locations, &locations));
    if (locations.rows > 1)
        dc_put_table(page,
                     DC_HEADINGS("location", dc_in_unit(page, "mean", page->price_unit), "lowest",
                                 "highest"),
                     &locations, 1);
    return DAYCLEAR_OK;
}

/* The bins are wide enough to hold 98% of the errors, and the outer two take the rest. */
static dc_status put_histogram(const dc_page *page, const dc_result *errors) {
    double counts[BINS] = {0};
    const char *labels[BINS];
    const char *ticks[BINS];
    double usual = fabs(dc_as_real(dc_row(errors, errors->rows * 49 / 50)[0]));
    double power = pow(10, floor(log10(fmax(0.01, usual / 10))));
    double width = power * (usual > 50 * power   ? 10
                            : usual > 20 * power ? 5
                            : usual > 10 * power ? 2
                                                 : 1);
    const int side = BINS / 2;
    for (size_t i = 0; i < errors->rows; i++)
        counts[side +
               (int)fmax(-side, fmin(side, round(dc_as_real(dc_row(errors, i)[0]) / width)))]++;
    for (int bin = 0; bin < BINS; bin++) {
        char number[DC_NUMBER_SIZE];
        labels[bin] = dc_arena_format(page->arena, "%s%s",
                                      bin == 0          ? "≤ "
                                      : bin == BINS - 1 ? "≥ "
                                                        : "",
                                      dc_readable((bin - side) * width, number));
        DC_TRY(DC_CHECK(labels[bin]));
        ticks[bin] = bin % 5 ? NULL : labels[bin];
    }
    dc_put_chart(page, &(dc_chart){"Distribution of the errors, at all locations",
                                   dc_in_unit(page, "replayed less published", page->price_unit),
                                   "prices, number",
                                   {{"prices", counts}},
                                   BINS,
                                   labels,
                                   ticks,
                                   true});
    return DAYCLEAR_OK;
}

static void put_accuracy(dc_page *page, const dayclear_replay_summary *summary) {
    char numbers[2][DC_NUMBER_SIZE];
    dc_put(page,
           "<h2>Against published prices</h2>\n<p>Of %s published prices, %s are met exactly, to "
           "the source's last decimal. ",
           dc_readable((double)summary->prices_compared, numbers[0]),
           dc_readable((double)summary->prices_exact, numbers[1]));
    dc_put(page, "The mean error is %s %s, and the largest %s.",
           dc_readable(summary->mean_abs_error, numbers[0]), page->price_unit,
           dc_readable(summary->max_abs_error, numbers[1]));
    if (!page->run.pool)
        dc_put(page,
               " The range of prices that clear a period, which is %s %s wide on average, holds %s "
               "of the published ones.",
               dc_readable(summary->mean_range_width, numbers[0]), page->price_unit,
               dc_readable((double)summary->prices_in_range, numbers[1]));
    dc_put(page, "</p>\n");
}

dc_status dc_report_errors(dc_page *page) {
    const char *location = page->run.pool && !page->options->location ? NULL : page->location;
    dayclear_replay_summary summary = {0};
    dc_result errors;
    dc_result pairs;
    double *published = NULL;
    double *replayed = NULL;
    if (page->run.scenario.name)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_errors,
                           DC_VALUES(dc_text(page->run.name)), &errors));
    if (errors.rows == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_run_compare(page->store, page->arena, &page->run, &summary));
    put_accuracy(page, &summary);
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_published,
                           DC_VALUES(dc_text(page->run.name), dc_text(location ? location : "")),
                           &pairs));
    DC_TRY(dc_align(page, &page->prices, &pairs, 2, &replayed));
    DC_TRY(dc_align(page, &page->prices, &pairs, 3, &published));
    if (pairs.rows)
        DC_TRY(dc_put_timeline(
            page, &page->prices,
            (dc_chart){dc_in_unit(page, "Replayed and published",
                                  location ? location : "mean of the locations that have both"),
                       .y_label = dc_in_unit(page, "price", page->price_unit),
                       .series = {{"replayed", replayed}, {"published", published}}}));
    return put_histogram(page, &errors);
}

dc_status dc_report_rules(dc_page *page) {
    dc_result rules;
    dc_chart duration = price_chart(page, "Price duration by rule");
    DC_TRY(dc_page_select(page, dc_sql_report_rules, &rules));
    if (rules.rows == 0)
        return DAYCLEAR_OK;
    dc_put(page,
           "<h2>%s</h2>\n<p>Sums in %s. Make-whole covers losses; lost opportunity is what all "
           "could earn "
           "more by leaving the schedule.</p>\n",
           rules.rows > 1 ? "Pricing rules" : "Settlement", page->money);
    dc_put_table(page,
                 DC_HEADINGS("rule", "days", "load payment", "make-whole", "consumer cost",
                             "lost opportunity", "congestion rent"),
                 &rules, DC_NONE);
    for (size_t i = 0; rules.rows > 1 && i < rules.rows && i < DC_MOST_SERIES; i++) {
        dc_price_series prices;
        duration.series[i].name = dc_as_text(dc_row(&rules, i)[0]);
        DC_TRY(dc_load_prices(page, &page->run, duration.series[i].name, &prices));
        DC_TRY(dc_duration_of(page, prices.price, prices.count, &duration.series[i]));
    }
    if (rules.rows > 1)
        dc_put_chart(page, &duration);
    return DAYCLEAR_OK;
}

static dc_status put_changes(const dc_page *page, const char *sql, const char *const *headings,
                             int bar_column) {
    dc_result rows;
    DC_TRY(dc_store_select(page->store, page->arena, sql,
                           DC_VALUES(dc_text(page->against.name), dc_text(page->run.name)), &rows));
    dc_put_table(page, headings, &rows, bar_column);
    return DAYCLEAR_OK;
}

dc_status dc_report_comparison(dc_page *page) {
    const dc_price_series *own = &page->prices;
    const char *change = dc_in_unit(page, "change", page->money);
    dc_chart timeline = price_chart(page, "Marginal price");
    dc_price_series other;
    double *changes = NULL;
    if (!page->against.id)
        return DAYCLEAR_OK;
    dc_put(page, "<h2>Against %s</h2>\n", page->against.name);
    DC_TRY(put_changes(
        page, dc_sql_report_changes,
        DC_HEADINGS("over the days that both have", page->against.name, page->run.name, change),
        -1));
    DC_TRY(dc_load_prices(page, &page->against, DC_MARGINAL, &other));
    DC_TRY(dc_align(page, own, other.rows, DC_SERIES_PRICE, &other.price));
    timeline.series[0] = (dc_series){page->run.name, own->price};
    timeline.series[1] = (dc_series){page->against.name, other.price};
    DC_TRY(dc_put_timeline(page, own, timeline));
    DC_TRY(DC_ALLOC(page->arena, changes, own->count));
    for (size_t i = 0; i < own->count; i++)
        changes[i] = own->price[i] - other.price[i];
    DC_TRY(dc_put_hours(page, own, changes,
                        (dc_heat_map){dc_in_unit(page, "Change in price", page->price_name),
                                      page->price_unit, .changes = true}));
    dc_put(page, "<h3>Who gains and who loses</h3>\n");
    return put_changes(page, dc_sql_compare_surplus, DC_HEADINGS("who", "where or what", change),
                       2);
}
