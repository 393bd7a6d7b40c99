/* OMIE's published prices: marginalpdbc, with a row a period, and the daily report, with a column
 * a period. Neither has a header, and neither states the period's length. */
#include "import/formats/omie/omie.h"

#include <string.h>

enum { YEAR, MONTH, DAY, PERIOD, PORTUGAL, SPAIN };

/* One day's prices, held until their number shows how long a period is. */
typedef struct {
    dc_part part;
    dc_record records[2 * DC_MAX_PERIODS];
    int last_period;
    bool dated, closed;
} price_list;

static dc_status add_price(dc_table *table, price_list *list, const char *zone, int period,
                           double price) {
    if (list->part.count == DC_COUNT(list->records))
        return DC_BAD_CELL(table, DC_NO_COLUMN, "more prices than a day has periods");
    dc_record *record = &list->records[list->part.count++];
    *record = dc_record_new(table->reader.line, period);
    record->published_price.location = zone;
    record->published_price.price = price;
    list->last_period = period > list->last_period ? period : list->last_period;
    return DAYCLEAR_OK;
}

static dc_status stage_prices(dc_table *table, price_list *list) {
    int hours = 0;
    int line = table->reader.line;
    list->part.kind = DC_PUBLISHED_PRICES;
    list->part.period_minutes = 60;
    DC_TRY(dc_table_period_count(table, &list->part, &hours));
    if (list->last_period != hours)
        list->part.period_minutes =
            list->last_period >= 92 ? 15 : dc_omie_period_minutes(list->part.date);
    for (size_t i = 0; i < list->part.count; i++) {
        table->reader.line = list->records[i].line;
        DC_TRY(dc_table_stage(table, DC_NO_COLUMN, &list->part, &list->records[i]));
    }
    table->reader.line = line;
    list->part.count = 0;
    list->last_period = 0;
    return DAYCLEAR_OK;
}

static dc_status start_list(dc_table *table, dc_status (*on_row)(dc_table *), price_list **list) {
    DC_TRY(DC_ALLOC(table->arena, *list, 1));
    table->state = *list;
    return dc_table_each(table, on_row);
}

static bool recognise_rows(const dc_sample_row *rows, size_t count) {
    for (size_t i = 0; i + 1 < count; i++)
        if ((dc_starts_with(rows[i].key[0], "marginalpdbc") ||
             dc_starts_with(rows[i].key[0], "marginalpibc")) &&
            rows[i + 1].count > SPAIN)
            return true;
    return false;
}

static dc_status read_day(dc_table *table, dc_date *date) {
    long fields[3];
    bool quarter = false;
    for (int column = YEAR; column <= DAY; column++)
        if (!dc_spell_period(dc_cell(table, column), &fields[column], &quarter) || quarter)
            return DC_BAD_CELL(table, column, "\"%.40s\" is not a whole number",
                               dc_cell(table, column));
    if (!dc_date_of((int)fields[YEAR], (int)fields[MONTH], (int)fields[DAY], date))
        return DC_BAD_CELL(table, DAY, "there is no day %ld-%02ld-%02ld", fields[YEAR],
                           fields[MONTH], fields[DAY]);
    return DAYCLEAR_OK;
}

static dc_status read_price_row(dc_table *table) {
    price_list *list = table->state;
    char key[DC_NAME_SIZE];
    bool opens = dc_starts_with(dc_key_of(dc_cell(table, 0), key), "marginalpdbc");
    if (dc_starts_with(key, "marginal"))
        DC_TRY(dc_omie_check_day_ahead(table, key, table->reader.line));
    list->dated = list->dated || opens;
    list->closed = strcmp(dc_cell(table, 0), "*") == 0;
    if (opens || list->closed || !list->dated)
        return DAYCLEAR_OK;
    dc_date date = 0;
    int period = 0;
    bool quarter = false;
    DC_TRY(read_day(table, &date));
    if (list->part.count && date != list->part.date)
        DC_TRY(stage_prices(table, list));
    list->part.date = date;
    DC_TRY(dc_cell_period(table, PERIOD, &period, &quarter));
    if (*dc_cell(table, SPAIN + 1))
        return DC_BAD_CELL(table, SPAIN + 1, "a row has only six columns");
    for (int column = PORTUGAL; column <= SPAIN; column++) {
        double price = 0;
        DC_TRY(dc_cell_number(table, column, 0, &price));
        DC_TRY(add_price(table, list, column == SPAIN ? "ES" : "PT", period, price));
    }
    return DAYCLEAR_OK;
}

static dc_status read_rows(dc_table *table) {
    price_list *list = NULL;
    DC_TRY(start_list(table, read_price_row, &list));
    if (!list->closed)
        return DC_FAIL(table->error, "line %d: the file is cut short: its closing * is missing",
                       table->reader.lines_read);
    return stage_prices(table, list);
}

const dc_format_spec dc_omie_prices = {"omie-prices",       "omie",
                                       dc_omie_settings,    .recognise = recognise_rows,
                                       .decimal = DC_POINT, .read = read_rows};

enum { TITLE_DATE = 3, TITLE_SUBJECT = 4 };

static bool recognise_report(const dc_sample_row *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (dc_starts_with(rows[i].key[0], "preciomarginal") &&
            dc_ends_with(rows[i].key[0], "wh") && rows[i].count > 1)
            return true;
    return false;
}

static dc_status read_title(dc_table *table, price_list *list) {
    char key[DC_NAME_SIZE];
    for (int column = TITLE_DATE; column <= TITLE_SUBJECT; column++)
        DC_TRY(dc_omie_check_day_ahead(table, dc_key_of(dc_cell(table, column), key),
                                       table->reader.line));
    if (list->part.count)
        DC_TRY(stage_prices(table, list));
    list->dated = true;
    return dc_cell_date(table, TITLE_DATE, &list->part.date);
}

static dc_status read_period_labels(dc_table *table, price_list *list) {
    for (list->last_period = 0; *dc_cell(table, list->last_period + 1); list->last_period++) {
        int period = 0;
        bool quarter = false;
        DC_TRY(dc_cell_period(table, list->last_period + 1, &period, &quarter));
        if (period != list->last_period + 1)
            return DC_BAD_CELL(table, list->last_period + 1, "period %d is out of order", period);
    }
    return DAYCLEAR_OK;
}

/* A price in cent/kWh is never in the thousands, so its mark is always the decimal one. */
static dc_status read_cents(dc_table *table, int column, double *price) {
    const char *text = dc_cell(table, column);
    table->decimal = (dc_evidence){strchr(text, ',') ? DC_COMMA : DC_POINT, 0};
    return dc_cell_number(table, column, 1, price);
}

static dc_status read_report_row(dc_table *table) {
    price_list *list = table->state;
    char key[DC_NAME_SIZE];
    if (strstr(dc_key_of(dc_cell(table, 0), key), "mercadodeelectricidad"))
        return read_title(table, list);
    if (!*key && list->part.count == 0)
        return read_period_labels(table, list);
    if (!dc_starts_with(key, "preciomarginal"))
        return DAYCLEAR_OK;
    if (!list->dated)
        DC_TRY(dc_cell_date(table, DC_NO_COLUMN, &list->part.date));
    /* A cut within the last price leaves no separator after it. */
    if (table->reader.unterminated && table->reader.count <= (size_t)list->last_period + 1)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "the file is cut short");
    if (list->last_period == 0 || *dc_cell(table, list->last_period + 1))
        return DC_BAD_CELL(table, DC_NO_COLUMN,
                           "there are more prices than labels of periods above them");
    for (int period = 1; period <= list->last_period; period++) {
        double price = 0;
        DC_TRY(strstr(key, "centkwh") ? read_cents(table, period, &price)
                                      : dc_cell_number(table, period, 0, &price));
        DC_TRY(add_price(table, list, strstr(key, "portugu") ? "PT" : "ES", period, price));
    }
    return DAYCLEAR_OK;
}

static dc_status read_report(dc_table *table) {
    price_list *list = NULL;
    DC_TRY(dc_omie_check_day_ahead(table, "", 1));
    DC_TRY(start_list(table, read_report_row, &list));
    return stage_prices(table, list);
}

const dc_format_spec dc_omie_report = {"omie-report",       "omie",
                                       dc_omie_settings,    .recognise = recognise_report,
                                       .decimal = DC_COMMA, .date_order = DC_DAY_FIRST,
                                       .read = read_report};
