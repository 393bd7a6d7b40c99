/* dayclear status: shows each market's days, gaps and warnings. */
#include "cli/cli.h"

#include "base/calendar.h"
#include "statements.h"

#include <string.h>

enum { MOST_SPANS = 8 };

/* Days, written as spans: "2024-01-01 to 2024-01-05, 2024-01-09". */
typedef struct {
    char text[DC_MESSAGE_SIZE];
    dc_date first, last; /* of the open span */
    long days, spans;
} day_list;

static void close_span(day_list *list) {
    char day[DC_DATE_SIZE];
    list->spans += list->days > 0;
    if (list->days == 0 || list->spans > MOST_SPANS) {
        if (list->spans == MOST_SPANS + 1)
            dc_append(list->text, sizeof list->text, ", ", "...");
        return;
    }
    dc_append(list->text, sizeof list->text, ", ", "%s", dc_date_text(list->first, day));
    if (list->last > list->first)
        dc_append(list->text, sizeof list->text, " to ", "%s", dc_date_text(list->last, day));
}

static void add_days(day_list *list, dc_date first, dc_date last) {
    if (list->days == 0 || first != list->last + 1) {
        close_span(list);
        list->first = first;
    }
    list->last = last;
    list->days += last - first + 1;
}

static void print_days(const char *label, day_list *list) {
    close_span(list);
    if (list->days)
        printf("    %s (%ld day%s): %s\n", label, list->days, dc_plural(list->days), list->text);
}

typedef struct {
    char kind[DC_NAME_SIZE];
    bool leads, pool; /* the leading kind defines a market's days: demand, or else orders */
    long days;
    dc_date first, last;
    day_list gaps, missing, short_days;
} kind_summary;

static void print_kind(kind_summary *k) {
    char first[DC_DATE_SIZE];
    char last[DC_DATE_SIZE];
    if (!*k->kind)
        return;
    printf("  %s: %ld day%s, %s to %s\n", k->kind, k->days, dc_plural(k->days),
           dc_date_text(k->first, first), dc_date_text(k->last, last));
    if (k->leads)
        print_days("gaps", &k->gaps);
    print_days(k->pool ? "missing where there is demand" : "missing where there are orders",
               &k->missing);
    print_days("ending early", &k->short_days);
}

static bool on_input(void *context, const dayclear_cell *cells, size_t count) {
    (void)count;
    kind_summary *k = context;
    dc_date date = 0;
    if (strcmp(k->kind, cells[0].text) != 0) {
        print_kind(k);
        *k = (kind_summary){.leads = strcmp(cells[0].text, cells[4].text) == 0,
                            .pool = strcmp(cells[4].text, "demand") == 0};
        dc_format(k->kind, sizeof k->kind, "%s", cells[0].text);
    }
    if (!dc_date_read(cells[1].text, &date))
        return true;
    if (!cells[2].integer) {
        add_days(&k->missing, date, date);
        return true;
    }
    if (cells[3].integer)
        add_days(&k->short_days, date, date);
    if (k->days > 0 && date > k->last + 1)
        add_days(&k->gaps, k->last + 1, date - 1);
    k->first = k->days++ ? k->first : date;
    k->last = date;
    return true;
}

static bool on_standing(void *context, const dayclear_cell *cells, size_t count) {
    (void)context;
    (void)count;
    long rows = (long)cells[1].integer;
    long days = (long)cells[2].integer;
    printf("  %s: ", cells[0].text);
    if (rows)
        printf("%ld row%s for every day%s", rows, dc_plural(rows), days ? "; dated rows for " : "");
    if (days)
        printf("%ld day%s, %s to %s", days, dc_plural(days), cells[3].text, cells[4].text);
    putchar('\n');
    return true;
}

static bool on_warning(void *context, const dayclear_cell *cells, size_t count) {
    (void)context;
    (void)count;
    printf("  warning: ");
    cli_put_text(stdout, cells[0].text);
    putchar('\n');
    return true;
}

typedef struct {
    const char *name, *heading;
} market;

typedef struct {
    dc_arena *arena;
    DC_VECTOR(market) markets;
    dc_status status;
} market_list;

static bool on_market(void *context, const dayclear_cell *cells, size_t count) {
    (void)count;
    market_list *list = context;
    char heading[DC_MESSAGE_SIZE];
    dc_format(heading, sizeof heading, "%s", cells[1].text);
    if (cells[2].text)
        dc_append(heading, sizeof heading, ", ", "%s", cells[2].text);
    for (int i = 3; i <= 4; i++)
        if (cells[i].type != DAYCLEAR_NULL)
            dc_append(heading, sizeof heading, ", ", "%s %.10g", i == 3 ? "floor" : "cap",
                      cells[i].real);
    dc_append(heading, sizeof heading, "; ", "%lld run%s", cells[5].integer,
              dc_plural((long)cells[5].integer));
    market added = {dc_arena_text(list->arena, cells[0].text), dc_arena_text(list->arena, heading)};
    list->status =
        added.name && added.heading ? DC_PUSH(list->arena, &list->markets, added) : DAYCLEAR_FAILED;
    return list->status == DAYCLEAR_OK;
}

static dc_status run(cli *c) {
    const char *wanted = cli_text(c, "--market");
    market_list list = {.arena = &c->arena};
    DC_TRY(cli_open(c));
    DC_TRY(dayclear_query(
        c->db, dc_sql_status_markets,
        &(dayclear_query_options){&wanted, 1, .on_row = on_market, .context = &list}));
    DC_TRY(list.status);
    if (list.markets.count == 0 && wanted)
        return DC_FAIL(&c->error, "no market \"%s\"", wanted);
    if (list.markets.count == 0)
        puts("The database holds no market yet; start with dayclear import.");
    for (size_t i = 0; i < list.markets.count; i++) {
        kind_summary kind = {0};
        printf("%sMarket %s (%s)\n", i ? "\n" : "", list.markets.at[i].name,
               list.markets.at[i].heading);
        DC_TRY(dayclear_query(
            c->db, dc_sql_status_standing,
            &(dayclear_query_options){&list.markets.at[i].name, 1, .on_row = on_standing}));
        DC_TRY(dayclear_query(c->db, dc_sql_status_inputs,
                              &(dayclear_query_options){&list.markets.at[i].name, 1,
                                                        .on_row = on_input, .context = &kind}));
        print_kind(&kind);
        DC_TRY(dayclear_query(
            c->db, dc_sql_market_warnings,
            &(dayclear_query_options){&list.markets.at[i].name, 1, .on_row = on_warning}));
    }
    return DAYCLEAR_OK;
}

static const cli_option options[] = {{"--market", "NAME", "show only this market"}, {0}};

const cli_command cli_status = {
    "status",
    "",
    "show the markets, the days held, the gaps and the warnings",
    "For each market and kind of input: the days held, the gaps between days with orders (in a\n"
    "pool, with demand), and those days that lack it. Then the market's warnings.",
    "dayclear status --db history.db",
    0,
    0,
    options,
    NULL,
    run};
