/* Writes a report's heading, its sections in order, and its footer. */
#include "report/report.h"

#include "base/embedded.h"
#include "market/block_response.h"
#include "report/page.h"
#include "statements.h"

#include <string.h>

enum { DAYS, FIRST_DAY, LAST_DAY, STALE_DAYS, DECIDED_DAYS, VERSION, CREATED };

static dc_status find_location(dc_page *page) {
    const char *wanted = page->options->location;
    dc_result found;
    DC_TRY(dc_store_select(page->store, page->arena, dc_sql_report_first_locations,
                           DC_VALUES(dc_int(page->run.id), dc_text(wanted ? wanted : DC_SYSTEM)),
                           &found));
    const char *best = found.rows ? dc_as_text(dc_row(&found, 0)[0]) : "";
    bool named = found.rows && dc_as_int(dc_row(&found, 0)[1]);
    if (wanted && !named)
        return DC_FAIL(page->store->error, "--location: run %s has no prices at %s", page->run.name,
                       wanted);
    page->location = named || found.rows == 1 || page->run.pool ? best : NULL;
    page->price_name = page->run.pool && !wanted ? "energy component"
                       : page->location          ? best
                                                 : "mean of the locations";
    return dc_load_prices(page, &page->run, DC_MARGINAL, &page->prices);
}

static dc_status open_runs(dc_page *page) {
    dc_store *store = page->store;
    const dayclear_report_options *options = page->options;
    DC_TRY(dc_run_restore(store, page->arena, options->run, &page->run));
    if (options->against) {
        dc_result check;
        DC_TRY(dc_store_select(store, page->arena, dc_sql_compare_check,
                               DC_VALUES(dc_text(options->against), dc_text(options->run)),
                               &check));
        if (check.rows && dc_row(&check, 0)->type == DC_TEXT)
            return DC_FAIL(store->error, "%s", dc_row(&check, 0)->text);
        DC_TRY(dc_run_restore(store, page->arena, options->against, &page->against));
    }
    const char *currency = dc_run_option_of(&page->run, "currency");
    page->money = currency ? currency : "currency";
    page->price_unit = dc_arena_format(page->arena, "%s/MWh", page->money);
    DC_TRY(DC_CHECK(page->price_unit));
    return find_location(page);
}

static void put_change(const dc_page *page, const dc_change *change) {
    char number[DC_NUMBER_SIZE];
    dc_put(page, "<li>%s %s", change->text[DC_CHANGE_ACTION], change->text[DC_CHANGE_TARGET]);
    for (int column = DC_CHANGE_FIELD; column < DC_CHANGE_TEXTS; column++)
        if (change->text[column])
            dc_put(page, ", %s <b>%s</b>", dc_change_columns[column], change->text[column]);
    if (change->first_period > 1)
        dc_put(page, ", from period <b>%s</b>", dc_readable(change->first_period, number));
    if (change->last_period < INT16_MAX)
        dc_put(page, ", to period <b>%s</b>", dc_readable(change->last_period, number));
    const double numbers[] = {change->value, NAN, change->price, change->capacity_mwh,
                              change->reactance};
    for (size_t i = 0; i < DC_COUNT(numbers); i++)
        if (!isnan(numbers[i]))
            dc_put(page, ", %s <b>%s</b>", dc_change_columns[DC_CHANGE_VALUE + i],
                   dc_format_number(numbers[i], number));
    dc_put(page, "</li>\n");
}

static void put_heading(const dc_page *page, const dc_value *facts) {
    const dc_run *run = &page->run;
    char number[DC_NUMBER_SIZE];
    dc_put(page,
           "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
           "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
           "'unsafe-inline'\">\n"
           "<meta name=\"viewport\" content=\"width=device-width, "
           "initial-scale=1\">\n<title>%s</title>\n<style>\n",
           run->name);
    (void)fputs(dc_styles->text, page->out);
    dc_put(page, "</style></head><body>\n<h1>%s</h1>\n<p class=\"lead\">Market %s, %s: %s day%s",
           run->name, run->market.name, run->pool ? "a pool" : "an auction",
           dc_readable(dc_as_real(facts[DAYS]), number), dc_plural((long)dc_as_int(facts[DAYS])));
    dc_put(page,
           dc_as_int(facts[DAYS]) > 1 ? " from %s to %s.</p>\n"
           : dc_as_int(facts[DAYS])   ? ", %s.</p>\n"
                                      : ".</p>\n",
           dc_as_text(facts[FIRST_DAY]), dc_as_text(facts[LAST_DAY]));
    if (run->scenario.name)
        dc_put(page, "<p>Scenario <b>%s</b>%s</p><ol>\n", run->scenario.name,
               run->scenario.changes.count ? ":" : " makes no changes.");
    for (size_t i = 0; i < run->scenario.changes.count; i++)
        put_change(page, &run->scenario.changes.at[i]);
    dc_put(page, run->scenario.name ? "</ol>\n" : "");
    if (dc_as_int(facts[DECIDED_DAYS]) > 0)
        dc_put(page,
               "<p class=\"note\">The input already holds the exchange's decisions on blocks or "
               "complex orders%s.</p>\n",
               dc_run_option_of(run, DC_BLOCK_RESPONSE_OPTION)
                   ? ". How blocks answer this scenario rests on a fit"
               : run->scenario.name ? ", and they stay as they were under this scenario"
                                    : "");
    if (dc_as_int(facts[STALE_DAYS]) > 0)
        dc_put(page,
               "<p class=\"note\">The inputs of some days have changed since this run.</p>\n");
}

static dc_status put_warnings(dc_page *page) {
    dc_result warnings;
    DC_TRY(dc_page_select(page, dc_sql_report_warnings, &warnings));
    for (size_t i = 0; i < warnings.rows; i++)
        dc_put(page, "<p class=\"note\"><b>Warning.</b> %s</p>\n",
               dc_as_text(dc_row(&warnings, i)[0]));
    return DAYCLEAR_OK;
}

static void put_footing(const dc_page *page, const dc_value *facts) {
    dc_put(page, "<footer><p>Run at %s by dayclear %s, with", dc_as_text(facts[CREATED]),
           dc_as_text(facts[VERSION]));
    for (size_t i = 0; i < page->run.options.count; i++)
        dc_put(page, "%s %s %s", i ? "," : "", page->run.options.at[i].name,
               page->run.options.at[i].value);
    dc_put(page,
           ". The view run_inputs has the hashes of its files.</p></footer>\n</body></html>\n");
}

static dc_status write_page(dc_page *page) {
    static dc_status (*const sections[])(dc_page * page) = {
        dc_report_frontier,   dc_report_hedging,    dc_report_strategy,   dc_report_siting,
        dc_report_comparison, dc_report_errors,     dc_report_prices,     dc_report_curves,
        dc_report_paradoxes,  dc_report_generation, dc_report_congestion, dc_report_budgets,
        dc_report_rules,      dc_report_proof};
    dc_result facts;
    DC_TRY(open_runs(page));
    DC_TRY(dc_page_select(page, dc_sql_report_run, &facts));
    put_heading(page, dc_row(&facts, 0));
    DC_TRY(put_warnings(page));
    for (size_t i = 0; i < DC_COUNT(sections); i++)
        DC_TRY(sections[i](page));
    put_footing(page, dc_row(&facts, 0));
    return fflush(page->out) != 0 || ferror(page->out)
               ? DC_FAIL_SYSTEM(page->store->error, "cannot write the report")
               : DAYCLEAR_OK;
}

dc_status dc_report(dc_store *store, const dayclear_report_options *options, FILE *out) {
    dc_arena arena = {.error = store->error};
    dc_page page = {out, store, &arena, options};
    if (!options->run)
        return DC_MISUSE(store->error, "name the run with --run");
    dc_status status = DC_TRANSACT(store, DC_READ, write_page(&page));
    dc_arena_free(&arena);
    return status;
}
