/* The sections on paradoxical blocks, generation, congestion, budgets, and gaps and failed days. */
#include "report/timeline.h"
#include "statements.h"

#include <string.h>

/* Gaps that are all smaller than this are rounding, and get no chart. */
static const double LEAST_CHARTED_GAP_PERCENT = 1e-6;

enum { MOST_EMITTERS = 10 };

dc_status dc_report_paradoxes(dc_page *page) {
    dc_result counts;
    dc_result largest;
    char numbers[6][DC_NUMBER_SIZE];
    DC_TRY(dc_page_select(page, dc_sql_report_verdicts, &counts));
    if (counts.rows == 0 || dc_as_int(dc_row(&counts, 0)[0]) == 0)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < DC_COUNT(numbers); i++)
        dc_readable(dc_as_real(dc_row(&counts, 0)[i]), numbers[i]);
    dc_put(page,
           "<h2>Paradoxical blocks</h2>\n<p>Of %s blocks and complex orders, %s are accepted. "
           "Accepted at a loss: "
           "%s, losing %s %s. Rejected while in the money: %s, missing %s %s.</p>\n",
           numbers[0], numbers[1], numbers[2], numbers[3], page->money, numbers[4], numbers[5],
           page->money);
    DC_TRY(dc_page_select(page, dc_sql_report_paradoxes, &largest));
    dc_put_table(page,
                 DC_HEADINGS("day", "order", "zone", "side", "paradox",
                             dc_in_unit(page, "loss or miss", page->money)),
                 &largest, 5);
    return DAYCLEAR_OK;
}

/* Adds rows of day, period, technology and MW to the series. A row without a period is for the
 * whole day, and the last series takes the technologies that have none of their own. */
static void add_output(const dc_price_series *periods, const dc_result *rows, const dc_chart *chart,
                       size_t count, double *mw) {
    for (size_t i = 0, first = 0; i < rows->rows; i++) {
        const dc_value *row = dc_row(rows, i);
        size_t k = 0;
        while (k + 1 < count && strcmp(chart->series[k].name, dc_as_text(row[2])) != 0)
            k++;
        while (first < periods->count &&
               strcmp(dc_as_text(dc_row(periods->rows, first)[DC_SERIES_DAY]), dc_as_text(row[0])) <
                   0)
            first++;
        size_t end = first;
        while (end < periods->count && strcmp(dc_as_text(dc_row(periods->rows, end)[DC_SERIES_DAY]),
                                              dc_as_text(row[0])) == 0)
            end++;
        for (size_t at = first; at < end; at++) {
            const dc_value *period = dc_row(periods->rows, at);
            double day_h = (double)(end - first) * dc_as_real(period[DC_SERIES_MINUTES]) / 60;
            if (row[1].type == DC_NULL || dc_as_int(row[1]) == dc_as_int(period[DC_SERIES_PERIOD]))
                mw[k * periods->count + at] +=
                    dc_as_real(row[3]) / (row[1].type == DC_NULL ? day_h : 1);
        }
    }
}

static dc_status report_emissions(dc_page *page) {
    dc_result units;
    double total_t = 0;
    char number[DC_NUMBER_SIZE];
    DC_TRY(dc_page_select(page, dc_sql_report_emissions, &units));
    if (units.rows == 0)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < units.rows; i++)
        total_t += dc_as_real(dc_row(&units, i)[1]);
    dc_put(page, "<h2>Emissions</h2>\n<p>The units emit %s t of CO2. These emit the most:</p>\n",
           dc_readable(total_t, number));
    units.rows = units.rows < MOST_EMITTERS ? units.rows : MOST_EMITTERS;
    dc_put_table(page, DC_HEADINGS("unit", "CO2, t"), &units, 1);
    return DAYCLEAR_OK;
}

dc_status dc_report_generation(dc_page *page) {
    const dc_price_series *periods = &page->prices;
    dc_chart chart = {"Output by technology", .y_label = "power, MW", .bars = true};
    dc_result totals;
    dc_result rows;
    double *mw = NULL;
    if (!page->run.pool || periods->count == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_page_select(page, dc_sql_report_technologies, &totals));
    DC_TRY(dc_page_select(
        page, dc_shows_periods(periods) ? dc_sql_report_period_output : dc_sql_report_day_output,
        &rows));
    size_t count = totals.rows < DC_MOST_SERIES ? totals.rows : DC_MOST_SERIES;
    DC_TRY(DC_ALLOC(page->arena, mw, (count + 1) * periods->count));
    for (size_t k = 0; k < count; k++)
        chart.series[k] = (dc_series){
            k + 1 == count && totals.rows > count ? "the rest" : dc_as_text(dc_row(&totals, k)[0]),
            &mw[k * periods->count]};
    add_output(periods, &rows, &chart, count, mw);
    dc_put(page, "<h2>Generation</h2>\n");
    DC_TRY(dc_put_timeline(page, periods, chart));
    dc_put_table(page,
                 DC_HEADINGS("technology", "output, MWh", dc_in_unit(page, "revenue", page->money),
                             dc_in_unit(page, "cost", page->money)),
                 &totals, 1);
    return report_emissions(page);
}

dc_status dc_report_congestion(dc_page *page) {
    dc_result lines;
    DC_TRY(dc_page_select(page, dc_sql_report_congestion, &lines));
    if (lines.rows == 0)
        return DAYCLEAR_OK;
    dc_put(page,
           "<h2>Congestion</h2>\n<p>The limits with the most rent, at marginal prices.</p>\n");
    dc_put_table(page,
                 DC_HEADINGS("line", "hours at its limit",
                             dc_in_unit(page, "mean shadow price", page->price_unit),
                             dc_in_unit(page, "rent", page->money)),
                 &lines, 3);
    return DAYCLEAR_OK;
}

dc_status dc_report_budgets(dc_page *page) {
    dc_result budgets;
    dc_result spills;
    if (!page->run.pool)
        return DAYCLEAR_OK;
    DC_TRY(dc_page_select(page, dc_sql_report_budgets, &budgets));
    DC_TRY(dc_page_select(page, dc_sql_report_spills, &spills));
    if (budgets.rows + spills.rows == 0)
        return DAYCLEAR_OK;
    dc_put(page, "<h2>Budgets, caps and spill</h2>\n");
    dc_put_table(page,
                 DC_HEADINGS("budget", "used", "days at its limit",
                             dc_in_unit(page, "mean shadow price", page->money),
                             dc_in_unit(page, "rent", page->money)),
                 &budgets, 4);
    dc_put_table(page, DC_HEADINGS("storage unit", "spilled, MWh"), &spills, 1);
    return DAYCLEAR_OK;
}

static dc_status put_gaps(const dc_page *page) {
    dc_chart chart = {"Proven gap of each day", "day", "gap, %", .bars = true};
    dc_result days;
    double *gaps = NULL;
    double widest = 0;
    DC_TRY(dc_page_select(page, dc_sql_report_gaps, &days));
    DC_TRY(DC_ALLOC(page->arena, gaps, days.rows));
    DC_TRY(DC_ALLOC(page->arena, chart.labels, days.rows));
    for (chart.count = 0; chart.count < days.rows; chart.count++) {
        chart.labels[chart.count] = dc_as_text(dc_row(&days, chart.count)[0]);
        gaps[chart.count] = 100 * dc_as_real(dc_row(&days, chart.count)[1]);
        widest = fmax(widest, gaps[chart.count]);
    }
    chart.ticks = chart.labels;
    chart.series[0] = (dc_series){"gap, %", gaps};
    if (days.rows > 1 && widest > LEAST_CHARTED_GAP_PERCENT)
        dc_put_chart(page, &chart);
    return DAYCLEAR_OK;
}

dc_status dc_report_proof(dc_page *page) {
    dc_result rows;
    dc_put(page, "<h2>Gaps and failed days</h2>\n");
    DC_TRY(dc_page_select(page, dc_sql_report_statuses, &rows));
    dc_put_table(page, DC_HEADINGS("status", "days", "widest gap, %", "seconds in all"), &rows,
                 DC_NONE);
    DC_TRY(put_gaps(page));
    DC_TRY(dc_page_select(page, dc_sql_report_troubles, &rows));
    dc_put_table(page, DC_HEADINGS("day", "status", "message"), &rows, DC_NONE);
    DC_TRY(dc_page_select(page, dc_sql_report_violations, &rows));
    dc_put_table(
        page,
        DC_HEADINGS("violation", "days", "energy, MWh", dc_in_unit(page, "penalties", page->money)),
        &rows, DC_NONE);
    return DAYCLEAR_OK;
}
