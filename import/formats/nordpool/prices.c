/* Nord Pool's yearly table of prices: a row an hour, and a column a zone. */
#include "import/core/currency.h"
#include "import/core/table.h"

#include <string.h>

#define TIMEZONE "Europe/Oslo"

/* ZONE_PRICE has no name: it is moved to each zone's column in turn. */
enum { HOURS, SYSTEM_PRICE, DAY, ZONE_PRICE };

/* One for each of the header's cells. */
typedef struct {
    const char *name; /* NULL: the column is no zone's */
    bool has_price;
} zone_column;

static bool has_prices(const dc_table *table, const zone_column *zones) {
    for (size_t at = 0; at < table->layout.header.count && at < table->reader.count; at++)
        if (zones[at].name && *table->reader.cell[at])
            return true;
    return false;
}

/* A column that opens with a word holds someone's remarks. */
static dc_status read_price(dc_table *table, const dc_when *when, zone_column *zone) {
    dc_part part = {DC_PUBLISHED_PRICES, when->date, when->period_minutes};
    dc_record price = dc_record_new(table->reader.line, when->period);
    if (!zone->has_price && !strpbrk(dc_cell(table, ZONE_PRICE), "0123456789")) {
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "the column %s has no prices, and is not read", zone->name);
        zone->name = NULL;
        return DAYCLEAR_OK;
    }
    if (!zone->has_price)
        DC_TRY(dc_locations_add(&table->locations, zone->name, false, &zone->name));
    zone->has_price = true;
    price.published_price.location = zone->name;
    DC_TRY(dc_cell_amount(table, ZONE_PRICE, 0, DC_MONEY, &price.published_price.price));
    return dc_table_stage(table, HOURS, &part, &price);
}

static dc_status read_row(dc_table *table) {
    zone_column *zones = table->state;
    dc_time_columns columns = DC_NO_TIME_COLUMNS;
    dc_when when;
    columns.day = DAY;
    columns.start = HOURS;
    columns.timezone = TIMEZONE;
    DC_TRY(dc_row_when(table, &columns, !has_prices(table, zones), &when));
    for (size_t at = 0; at < table->layout.header.count && when.period_count; at++) {
        table->layout.column[ZONE_PRICE] = (int)at;
        if (zones[at].name && !dc_cell_is_empty(table, ZONE_PRICE))
            DC_TRY(read_price(table, &when, &zones[at]));
    }
    table->layout.column[ZONE_PRICE] = DC_NONE;
    return DAYCLEAR_OK;
}

/* The title reads "Elspot Prices in EUR/MWh", and the file is called "..._hourly_eur". */
static dc_status check_currency(dc_table *table) {
    static const char *const currencies[] = {"EUR", "NOK", "SEK", "DKK"};
    char name[DC_NAME_SIZE];
    dc_key_of(table->file_name, name);
    for (size_t i = 0; i < DC_COUNT(currencies); i++) {
        char code[DC_NAME_SIZE];
        char in_title[DC_NAME_SIZE];
        char in_name[DC_NAME_SIZE];
        dc_key_of(currencies[i], code);
        dc_format(in_title, sizeof in_title, "in%smwh", code);
        dc_format(in_name, sizeof in_name, "hourly%s", code);
        if (strstr(table->layout.title, in_title) || strstr(name, in_name))
            DC_TRY(dc_table_check_currency(table, currencies[i]));
    }
    return DAYCLEAR_OK;
}

static dc_status read_prices(dc_table *table) {
    dc_layout *layout = &table->layout;
    zone_column *zones = NULL;
    DC_TRY(check_currency(table));
    /* The exchange leaves the column of days without a name. */
    if (layout->column[DAY] < 0)
        layout->column[DAY] = layout->column[HOURS] - 1;
    DC_TRY(DC_ALLOC(table->arena, zones, layout->header.count));
    for (int at = 0; (size_t)at < layout->header.count; at++) {
        const char *name = at == layout->column[SYSTEM_PRICE] ? DC_SYSTEM : layout->header.cell[at];
        if (at != layout->column[HOURS] && at != layout->column[DAY] && dc_is_name(name))
            zones[at] = (zone_column){name, at == layout->column[SYSTEM_PRICE]};
    }
    table->state = zones;
    return dc_table_each(table, read_row);
}

static const dc_pair settings[] = {{"timezone", TIMEZONE}, {"currency", "EUR"}, {0}};

const dc_format_spec dc_nordpool_prices = {"nordpool-prices",
                                           "nordpool",
                                           settings,
                                           .columns = {{"Hours", DC_DATE_COLUMN, false},
                                                       DC_FIGURES("SYS"),
                                                       {"datetime|date", DC_DATE_COLUMN, true}},
                                           .decimal = DC_COMMA,
                                           .date_order = DC_DAY_FIRST,
                                           .short_rows = true,
                                           .any_market = true,
                                           .read = read_prices};
