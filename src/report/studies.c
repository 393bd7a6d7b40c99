/* The sections on the studies of commitment, strategy and siting. */
#include "report/chart.h"
#include "statements.h"

static bool is_study(const dc_page *page, const char *name) {
    return dc_compare_text(dc_run_option_of(&page->run, "--study"), name) == 0;
}

static dc_status read_column(const dc_page *page, const dc_result *rows, size_t column,
                             double **values) {
    DC_TRY(DC_ALLOC(page->arena, *values, rows->rows));
    for (size_t i = 0; i < rows->rows; i++)
        (*values)[i] = dc_as_real(dc_row(rows, i)[column]);
    return DAYCLEAR_OK;
}

/* A bar for each row, named by its first column. */
static dc_status put_bars(const dc_page *page, const dc_result *rows, size_t column,
                          dc_chart chart) {
    double *values = NULL;
    DC_TRY(read_column(page, rows, column, &values));
    DC_TRY(DC_ALLOC(page->arena, chart.labels, rows->rows));
    for (chart.count = 0; chart.count < rows->rows; chart.count++)
        chart.labels[chart.count] = dc_as_text(dc_row(rows, chart.count)[0]);
    chart.ticks = chart.labels;
    chart.bars = true;
    chart.series[0] = (dc_series){chart.y_label, values};
    dc_put_chart(page, &chart);
    return DAYCLEAR_OK;
}

dc_status dc_report_hedging(dc_page *page) {
    dc_result runs;
    if (!is_study(page, "commitment"))
        return DAYCLEAR_OK;
    DC_TRY(dc_page_select(page, dc_sql_report_methods, &runs));
    dc_put(page,
           "<h2>Methods of hedging</h2>\n<p>The market's commitment studies that cover all of this "
           "one's days, over those days. Costs in %s: what each method planned on, and what it "
           "came to.</p>\n",
           page->money);
    dc_put_table(page,
                 DC_HEADINGS("run", "method", "planned cost", "realised cost", "shed, MWh",
                             "spilled, MWh", "reserve up, MWh", "reserve down, MWh"),
                 &runs, 3);
    return runs.rows > 1 ? put_bars(page, &runs, 3,
                                    (dc_chart){"Realised cost of each run", "run",
                                               dc_in_unit(page, "cost", page->money)})
                         : DAYCLEAR_OK;
}

/* The columns of the strategy study's cases. The first row is the base case. */
enum { CASE, PROFIT, SHARE = 3 };

static dc_status put_profit_frontier(const dc_page *page, const dc_result *cases) {
    double *share = NULL;
    double *profit = NULL;
    DC_TRY(read_column(page, cases, SHARE, &share));
    DC_TRY(read_column(page, cases, PROFIT, &profit));
    dc_put_chart(page,
                 &(dc_chart){"Profit against market share",
                             "market share, %",
                             dc_in_unit(page, "profit", page->money),
                             {{"strategic", profit + 1, share + 1, cases->rows - 1, .marked = true},
                              {"as it was bid", profit, share, 1, .dots = true}}});
    return DAYCLEAR_OK;
}

static dc_status put_price_changes(const dc_page *page, const char *case_name) {
    dc_values key = DC_VALUES(dc_int(page->run.id), dc_text(case_name));
    dc_result rows;
    double *period = NULL;
    double *before = NULL;
    double *after = NULL;
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_case_periods, key, &rows));
    DC_TRY(read_column(page, &rows, 0, &period));
    DC_TRY(read_column(page, &rows, 1, &before));
    DC_TRY(read_column(page, &rows, 2, &after));
    dc_put_chart(page, &(dc_chart){"Mean price of the zones and days",
                                   "period",
                                   dc_in_unit(page, "price", page->price_unit),
                                   {{case_name, after, period, rows.rows, .marked = true},
                                    {"as it was bid", before, period, rows.rows, .marked = true}}});
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_case_locations, key, &rows));
    dc_put_table(page,
                 DC_HEADINGS("zone", "mean price as bid", case_name, "mean change", "largest rise"),
                 &rows, 3);
    return DAYCLEAR_OK;
}

dc_status dc_report_strategy(dc_page *page) {
    dc_result cases;
    if (!is_study(page, "strategy"))
        return DAYCLEAR_OK;
    DC_TRY(dc_page_select(page, dc_sql_report_conduct, &cases));
    if (cases.rows < 2)
        return DAYCLEAR_OK;
    dc_put(page,
           "<h2>Market power</h2>\n<p>What %s could have had under the %s model, by the weight on "
           "volume. Sums in %s. The other sections show the market as it was bid.</p>\n",
           dc_run_option_of(&page->run, "--participant"), dc_run_option_of(&page->run, "--model"),
           page->money);
    dc_put_table(page,
                 DC_HEADINGS("case", "profit", "volume, MWh", "market share, %", "consumer cost"),
                 &cases, PROFIT);
    DC_TRY(put_profit_frontier(page, &cases));
    return put_price_changes(page, dc_as_text(dc_row(&cases, 1)[CASE]));
}

dc_status dc_report_siting(dc_page *page) {
    dc_result rows;
    if (!is_study(page, "siting"))
        return DAYCLEAR_OK;
    DC_TRY(dc_page_select(page, dc_sql_report_sites, &rows));
    dc_put(page, "<h2>Where to build</h2>\n");
    dc_put_table(page, DC_HEADINGS("site", "built"), &rows, DC_NONE);
    DC_TRY(dc_page_select(page, dc_sql_report_sitings, &rows));
    dc_put(page,
           "<p>The market's siting studies of that day. Costs in %s an hour. The other sections "
           "show the day without the sites.</p>\n",
           page->money);
    dc_put_table(page,
                 DC_HEADINGS("run", "method", "planned cost", "held-out cost", "unmet, MW",
                             "fixed cost", "capacity, MW"),
                 &rows, 3);
    return DAYCLEAR_OK;
}
