/* The section on a frontier study. */
#include "report/chart.h"
#include "statements.h"

#include <string.h>

enum { PIECE, GIVEN_UP, LOSS_FROM, MISSED_FROM, LOSS_TO, MISSED_TO, MOST_DAYS = 3 };

/* Each piece is a stroke, with a dot at either end. `x` and `y` are columns for its first end. */
static dc_status draw_pieces(const dc_page *page, const dc_result *pieces, int x, int y,
                             dc_series *series) {
    double *at = NULL;
    size_t count = 3 * pieces->rows;
    DC_TRY(DC_ALLOC(page->arena, at, 2 * count));
    for (size_t i = 0; i < count; i++) {
        const dc_value *row = dc_row(pieces, i / 3);
        int shift = i % 3 ? LOSS_TO - LOSS_FROM : 0;
        at[i] = dc_as_real(row[x == GIVEN_UP ? x : x + shift]);
        at[count + i] = i % 3 == 2 ? NAN : dc_as_real(row[y + shift]);
    }
    *series = (dc_series){"nondominated", at + count, at, count, .marked = true};
    return DAYCLEAR_OK;
}

static dc_status put_view(const dc_page *page, const char *day, const dc_result *pieces,
                          const dc_result *rules, int x, int y) {
    static const char *const names[] = {
        [GIVEN_UP] = "welfare given up", [LOSS_FROM] = "loss", [MISSED_FROM] = "missed surplus"};
    double at[2][2];
    dc_chart chart = {dc_arena_format(page->arena, "%s: %s against %s", day, names[y], names[x]),
                      dc_in_unit(page, names[x], page->money),
                      dc_in_unit(page, names[y], page->money)};
    DC_TRY(DC_CHECK(chart.title));
    DC_TRY(draw_pieces(page, pieces, x, y, &chart.series[0]));
    for (size_t i = 0; i < rules->rows && i < DC_COUNT(at); i++) {
        const dc_value *row = dc_row(rules, i);
        at[i][0] = dc_as_real(row[x]);
        at[i][1] = dc_as_real(row[y]);
        chart.series[1 + i] =
            (dc_series){dc_as_text(row[0]), &at[i][1], &at[i][0], 1, .dots = true};
    }
    dc_put_chart(page, &chart);
    return DAYCLEAR_OK;
}

static dc_status put_day(const dc_page *page, const char *day) {
    dc_result pieces;
    dc_result rules;
    dc_values key = DC_VALUES(dc_text(page->run.name), dc_text(day));
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_pieces, key, &pieces));
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_rule_points, key, &rules));
    if (pieces.rows == 0)
        return DAYCLEAR_OK;
    DC_TRY(put_view(page, day, &pieces, &rules, LOSS_FROM, MISSED_FROM));
    DC_TRY(put_view(page, day, &pieces, &rules, GIVEN_UP, LOSS_FROM));
    return put_view(page, day, &pieces, &rules, GIVEN_UP, MISSED_FROM);
}

dc_status dc_report_frontier(dc_page *page) {
    dc_result days;
    DC_TRY(dc_page_select(page, dc_sql_report_frontier_days, &days));
    if (days.rows == 0)
        return DAYCLEAR_OK;
    dc_put(page,
           "<h2>Frontier</h2>\n<p>The outcomes that no other betters in welfare, loss and missed "
           "surplus at once, on the days with most of them. Sums in %s.</p>\n",
           page->money);
    dc_put_table(
        page,
        DC_HEADINGS("day", "pieces", "edges", "most welfare given up", "most loss", "most missed"),
        &days, DC_NONE);
    for (size_t i = 0; i < page->options->period_count; i++) {
        char day[DC_DATE_SIZE];
        dc_format(day, sizeof day, "%s", page->options->periods[i]);
        DC_TRY(put_day(page, day));
    }
    for (size_t i = 0; !page->options->period_count && i < days.rows && i < MOST_DAYS; i++)
        DC_TRY(put_day(page, dc_as_text(dc_row(&days, i)[0])));
    return DAYCLEAR_OK;
}
