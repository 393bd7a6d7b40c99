/* The report being written: what its sections share, and the HTML that they are made of. Write
 * errors show in the stream's flag. */
#ifndef DC_REPORT_PAGE_H
#define DC_REPORT_PAGE_H

#include "store/runs.h"

/* One price for each period of a run, in order. */
typedef struct {
    size_t count;
    double *price;
    const dc_result *rows; /* [period]: with the columns below */
} dc_price_series;

enum { DC_SERIES_DAY, DC_SERIES_PERIOD, DC_SERIES_MINUTES, DC_SERIES_PRICE, DC_SERIES_DAY_ID };

typedef struct {
    FILE *out;
    dc_store *store;
    dc_arena *arena;
    const dayclear_report_options *options;
    dc_run run, against; /* against.id is 0 if there is no comparison */
    const char *money, *price_unit;
    const char *location; /* whose price stands for the market's; NULL: the mean of all */
    const char *price_name;
    dc_price_series prices; /* marginal */
} dc_page;

/* Markup. Its one conversion is %s, and whatever that inserts is escaped. */
void dc_put(const dc_page *page, const char *markup, ...);

/* Formats with thousands separators, and as many decimals as matter. Empty for NAN. Returns `out`.
 */
char *dc_readable(double number, char out[DC_NUMBER_SIZE]);

/* A query whose one argument is the id of the page's run. */
dc_status dc_page_select(const dc_page *page, const char *sql, dc_result *rows);

/* `headings` end with NULL. The numbers in `bar_column` get a bar; DC_NONE is for no such column.
 */
void dc_put_table(const dc_page *page, const char *const *headings, const dc_result *rows,
                  int bar_column);
#define DC_HEADINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* "WHAT, UNIT". Running out of memory only costs the unit. */
const char *dc_in_unit(const dc_page *page, const char *what, const char *unit);

/* A run's price at the page's location under a rule. */
dc_status dc_load_prices(const dc_page *page, const dc_run *run, const char *rule,
                         dc_price_series *series);

/* The sections. Each writes nothing if it does not apply. */
dc_status dc_report_comparison(dc_page *page);
dc_status dc_report_frontier(dc_page *page);
dc_status dc_report_hedging(dc_page *page);
dc_status dc_report_strategy(dc_page *page);
dc_status dc_report_siting(dc_page *page);
dc_status dc_report_prices(dc_page *page);
dc_status dc_report_errors(dc_page *page);
dc_status dc_report_curves(dc_page *page);
dc_status dc_report_paradoxes(dc_page *page);
dc_status dc_report_generation(dc_page *page);
dc_status dc_report_congestion(dc_page *page);
dc_status dc_report_budgets(dc_page *page);
dc_status dc_report_rules(dc_page *page);
dc_status dc_report_proof(dc_page *page);

#endif
