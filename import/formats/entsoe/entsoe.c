/* The day-ahead prices that ENTSO-E's transparency platform exports, of any bidding zone. A row has
 * a range of time, on the clock that the header names. The old layout has its zone in the header,
 * above no cells. The new one has a column for the zone, and one for the auction's sequence. */
#include "import/core/currency.h"
#include "import/core/table.h"

#include "base/c_locale.h"

#include <string.h>

enum { TIME, PRICE, CURRENCY, AREA, SEQUENCE };

static const char ZONE_PREFIX[] = "BZN|";

typedef struct {
    const char *timezone;
    const char *header_area; /* NULL in the new layout */
    char header_currency[sizeof "EUR"];
    bool has_other_auction;
    int priceless_line; /* the first, or 0 */
} export_file;

/* Where an exchange's own files name a zone otherwise. */
static const dc_pair gme_zones[] = {{"IT-North", "NORD"},        {"IT-Centre-North", "CNOR"},
                                    {"IT-Centre-South", "CSUD"}, {"IT-South", "SUD"},
                                    {"IT-Calabria", "CALA"},     {"IT-Sicily", "SICI"},
                                    {"IT-Sardinia", "SARD"}};

static bool market_has_zone(const dc_table *table, const char *name) {
    for (size_t i = 0; i < table->locations.known.count; i++)
        if (dc_equal_any_case(table->locations.known.at[i].name, name))
            return true;
    return false;
}

static dc_status find_zone(dc_table *table, const char *area, const char **zone) {
    size_t prefix = strlen(ZONE_PREFIX);
    const char *name = dc_equal_any_case_n(area, ZONE_PREFIX, prefix) ? area + prefix : area;
    bool gme = dc_compare_text(table->options->market, "gme") == 0;
    if (!dc_is_name(name))
        return DC_BAD_CELL(table, AREA, "\"%.40s\" is not the name of a zone", area);
    for (size_t i = 0; i < DC_COUNT(gme_zones); i++)
        if (dc_equal_any_case(name, gme_zones[i].key) &&
            (gme || market_has_zone(table, gme_zones[i].value)))
            name = gme_zones[i].value;
    /* Every market knows SYSTEM, so a second name is one of its own. */
    if (table->options->market && table->locations.known.count > 1 &&
        table->stage.buckets.count == 0 && !market_has_zone(table, name))
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "the market had no zone %s, and prices are compared by their zone's name", name);
    return dc_locations_add(&table->locations, name, false, zone);
}

/* Germany and Austria have a second day-ahead auction, outside the coupling. */
static bool is_other_auction(const dc_table *table) {
    char key[DC_NAME_SIZE];
    dc_key_of(dc_cell(table, SEQUENCE), key);
    return dc_key_among(key, "Sequence 2|Sequence Sequence 2|2");
}

static bool has_price(const dc_table *table) {
    const char *text = dc_cell(table, PRICE);
    return !dc_cell_is_empty(table, PRICE) && strcmp(text, "-") != 0 &&
           !dc_equal_any_case(text, "n/e");
}

static dc_status read_row(dc_table *table) {
    export_file *file = table->state;
    dc_time_columns columns = DC_NO_TIME_COLUMNS;
    dc_when when;
    if (is_other_auction(table)) {
        file->has_other_auction = true;
        return DAYCLEAR_OK;
    }
    columns.start = TIME;
    columns.series = 1U << AREA | 1U << SEQUENCE;
    columns.timezone = file->timezone;
    DC_TRY(dc_row_when(table, &columns, !has_price(table), &when));
    if (when.period_count > 0 && !has_price(table) && !file->priceless_line)
        file->priceless_line = table->reader.line;
    if (when.period_count == 0 || !has_price(table))
        return DAYCLEAR_OK;
    dc_part part = {DC_PUBLISHED_PRICES, when.date, when.period_minutes};
    dc_record price = dc_record_new(table->reader.line, when.period);
    DC_TRY(dc_table_check_currency(table, dc_cell_is_empty(table, CURRENCY)
                                              ? file->header_currency
                                              : dc_cell(table, CURRENCY)));
    DC_TRY(find_zone(table, file->header_area ? file->header_area : dc_cell(table, AREA),
                     &price.published_price.location));
    DC_TRY(dc_cell_amount(table, PRICE, 0, DC_MONEY, &price.published_price.price));
    return dc_table_stage(table, TIME, &part, &price);
}

static const char *timezone_of(const char *time_key) {
    return strstr(time_key, "utc")   ? "UTC"
           : strstr(time_key, "eet") ? "Europe/Athens"
           : strstr(time_key, "wet") ? "Europe/Lisbon"
                                     : "Europe/Brussels";
}

static dc_status read_header(dc_table *table, export_file *file) {
    const dc_sample_row *header = &table->layout.header;
    const char *price = header->cell[table->layout.column[PRICE]];
    const char *unit = strpbrk(price, "[(");
    size_t code = strlen("EUR");
    file->timezone = timezone_of(header->key[table->layout.column[TIME]]);
    if (unit && strcspn(unit + 1, "/") == code)
        memcpy(file->header_currency, unit + 1, code);
    if (table->layout.column[AREA] >= 0)
        return DAYCLEAR_OK;
    for (size_t at = 0; at < header->count; at++)
        if (dc_equal_any_case_n(header->cell[at], ZONE_PREFIX, strlen(ZONE_PREFIX)))
            file->header_area = header->cell[at];
    if (!file->header_area)
        return DC_FAIL(table->error,
                       "line %d: the file names no zone; add a cell such as BZN|FR to the header",
                       header->line);
    return DAYCLEAR_OK;
}

static dc_status read_prices(dc_table *table) {
    export_file *file = NULL;
    DC_TRY(DC_ALLOC(table->arena, file, 1));
    DC_TRY(read_header(table, file));
    table->state = file;
    DC_TRY(dc_table_each(table, read_row));
    if (file->priceless_line)
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "some periods have no price, first on line %d", file->priceless_line);
    if (file->has_other_auction)
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "only sequence 1, the coupled auction, is read");
    return DAYCLEAR_OK;
}

static const dc_pair settings[] = {{"timezone", "Europe/Brussels"}, {0}};

#define PRICE_IN(currency) "|Day-ahead Price (" currency "/MWh)"

const dc_format_spec dc_entsoe_prices = {
    "entsoe-prices",
    "entsoe",
    settings,
    .columns = {{"MTU (CET/CEST)|MTU (CET)|MTU (UTC)|MTU (EET/EEST)|MTU (EET)|MTU (WET/WEST)|MTU "
                 "(WET)",
                 DC_DATE_COLUMN, false},
                DC_FIGURES("Day-ahead Price" PRICE_IN("EUR") PRICE_IN("Currency") PRICE_IN("GBP")
                               PRICE_IN("PLN") PRICE_IN("RON") PRICE_IN("BGN") PRICE_IN("UAH")),
                {"Currency", DC_TEXT_COLUMN, true},
                {"Area", DC_TEXT_COLUMN, true},
                {"Sequence", DC_TEXT_COLUMN, true}},
    .decimal = DC_POINT,
    .date_order = DC_DAY_FIRST,
    .short_rows = true,
    .any_market = true,
    .read = read_prices};
