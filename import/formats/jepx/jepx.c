/* JEPX, Japan: the bid curves, the groups that the areas split into, the published prices, the
 * totals of blocks, and the exchange's own what-if prices. Each curve is a zone of its own: SYSTEM,
 * or a group whose areas change by the half-hour. */
#include "import/core/table.h"

#include <string.h>

enum { DAY, PERIOD, GROUP, PRICE, SELL, BUY, AREAS = PRICE, SYSTEM_PRICE = 2, FIRST_AREA_PRICE };
enum { PER_KWH = 3, MINUTES = 30, AREA_COUNT = 9 };

/* The summary's totals of blocks: offered and matched, for sales and then for purchases. */
enum { SELL_BLOCKS = FIRST_AREA_PRICE + AREA_COUNT, BUY_BLOCKS = SELL_BLOCKS + 2 };

/* The virtual prices' columns, by their change of demand. */
enum { FIRST_VIRTUAL_PRICE = SYSTEM_PRICE };
static const double virtual_shifts_mw[] = {-500, 500, -1000, 1000, -5000, 5000};

static const dc_pair settings[] = {{"timezone", "Asia/Tokyo"},
                                   {"period_minutes", "30"},
                                   {"currency", "JPY"},
                                   {"price_floor", "10"},
                                   {"price_cap", "999990"},
                                   {"price_pick", "low"},
                                   {0}};

static const char *const areas_in_japanese[AREA_COUNT + 1] = {
    "北海道", "東北", "東京", "中部", "北陸", "関西", "中国", "四国", "九州"};
static const char *const areas[AREA_COUNT] = {"Hokkaido", "Tohoku",  "Tokyo",   "Chubu", "Hokuriku",
                                              "Kansai",   "Chugoku", "Shikoku", "Kyushu"};

static dc_status read_when(dc_table *table, dc_part *part, dc_record *record) {
    int period = 0;
    bool quarter = false;
    part->period_minutes = MINUTES;
    DC_TRY(dc_cell_date(table, DAY, &part->date));
    DC_TRY(dc_cell_period(table, PERIOD, &period, &quarter));
    *record = dc_record_new(table->reader.line, period);
    return DAYCLEAR_OK;
}

static dc_status read_zone(dc_table *table, char zone[DC_NAME_SIZE]) {
    const char *text = dc_cell_is_empty(table, GROUP) ? "" : dc_cell(table, GROUP);
    long group = 0;
    bool quarter = false;
    if (*text && (!dc_spell_period(text, &group, &quarter) || quarter || group < 0 || group > 99))
        return DC_BAD_CELL(table, GROUP, "\"%.40s\" is not the number of a group", text);
    char *end = stpcpy(zone, *text ? "group-" : DC_SYSTEM);
    if (*text)
        dc_format(end, 8, "%ld", group);
    return DAYCLEAR_OK;
}

/* Every published curve runs on until no demand is left, which shows where a file was cut. */
typedef struct {
    dc_record last;
    char zone[DC_NAME_SIZE];
    long closed_curves, open_curves;
} progress;

static dc_status read_curve_row(dc_table *table) {
    progress *seen = table->state;
    dc_part part = {.kind = DC_ORDERS, .basis = DC_BASIS_CURVES};
    dc_record point;
    char zone[DC_NAME_SIZE];
    DC_TRY(read_when(table, &part, &point));
    DC_TRY(read_zone(table, zone));
    point.order.zone = zone;
    DC_TRY(dc_cell_number(table, PRICE, PER_KWH, &point.order.price));
    for (int column = SELL; column <= BUY; column++) {
        point.side = column == SELL ? DC_SELL : DC_BUY;
        DC_TRY(dc_cell_volume(table, column, 0, &point.order.quantity_mw));
        DC_TRY(dc_table_stage(table, PERIOD, &part, &point));
    }
    if (seen->last.line && (seen->last.period != point.period || strcmp(seen->zone, zone) != 0))
        ++*(seen->last.order.quantity_mw == 0 ? &seen->closed_curves : &seen->open_curves);
    seen->last = point;
    memcpy(seen->zone, zone, strlen(zone) + 1);
    return DAYCLEAR_OK;
}

static dc_status read_curves(dc_table *table) {
    progress seen = {0};
    table->state = &seen;
    dc_status status = dc_table_each(table, read_curve_row);
    table->state = NULL;
    if (status == DAYCLEAR_OK && (seen.closed_curves > 1 || seen.last.line > 20) &&
        !seen.open_curves && seen.last.order.quantity_mw > 0)
        return DC_FAIL(table->error, "line %d: the file is cut short within the curve of period %d",
                       seen.last.line, seen.last.period);
    return status;
}

static dc_status finish_curves(dc_table *table, dc_part *part, dc_arena *arena) {
    DC_TRY(dc_decumulate(part, false, table->error));
    return dc_table_deliver(table, part, arena);
}

static dc_status read_group_row(dc_table *table) {
    dc_part part = {.kind = DC_ZONE_AREAS};
    dc_record record;
    char zone[DC_NAME_SIZE];
    char members[DC_NAME_SIZE];
    DC_TRY(read_when(table, &part, &record));
    DC_TRY(read_zone(table, zone));
    dc_key_of(dc_cell(table, AREAS), members);
    if (dc_cell_is_empty(table, GROUP) && dc_key_among(members, "システムプライス"))
        return DAYCLEAR_OK;
    if (dc_cell_is_empty(table, GROUP) || !*members)
        return DC_BAD_CELL(table, *members ? GROUP : AREAS, "the cell is empty");
    record.zone_area.zone = zone;
    for (const char *name = members; *name; name += dc_starts_with(name, "・") ? strlen("・") : 0) {
        int area = 0;
        while (area < AREA_COUNT && !dc_starts_with(name, areas_in_japanese[area]))
            area++;
        if (area == AREA_COUNT)
            return DC_BAD_CELL(table, AREAS, "\"%s\" does not name the exchange's areas",
                               dc_cell(table, AREAS));
        record.zone_area.area = areas[area];
        DC_TRY(dc_table_stage(table, PERIOD, &part, &record));
        name += strlen(areas_in_japanese[area]);
    }
    return DAYCLEAR_OK;
}

static dc_status read_groups(dc_table *table) {
    return dc_table_each(table, read_group_row);
}

/* The file has kWh in a half-hour. Older ones lack these columns, or leave them empty. */
static dc_status read_block_total(dc_table *table, dc_side side) {
    const double periods_per_hour = 60.0 / MINUTES;
    int offered = side == DC_SELL ? SELL_BLOCKS : BUY_BLOCKS;
    dc_part part = {.kind = DC_BLOCK_TOTALS};
    dc_record record;
    if (dc_cell_is_empty(table, offered) || dc_cell_is_empty(table, offered + 1))
        return DAYCLEAR_OK;
    DC_TRY(read_when(table, &part, &record));
    record.side = (int8_t)side;
    record.block_total.zone = DC_SYSTEM;
    DC_TRY(dc_cell_volume(table, offered, -PER_KWH, &record.block_total.offered_mw));
    DC_TRY(dc_cell_volume(table, offered + 1, -PER_KWH, &record.block_total.matched_mw));
    if (record.block_total.matched_mw > record.block_total.offered_mw)
        return DC_BAD_CELL(table, offered + 1, "more is matched than was offered");
    record.block_total.offered_mw *= periods_per_hour;
    record.block_total.matched_mw *= periods_per_hour;
    return dc_table_stage(table, PERIOD, &part, &record);
}

static dc_status read_summary_row(dc_table *table) {
    dc_part part = {.kind = DC_PUBLISHED_PRICES};
    dc_record record;
    DC_TRY(read_when(table, &part, &record));
    for (int column = SYSTEM_PRICE; column < FIRST_AREA_PRICE + AREA_COUNT; column++) {
        /* An area whose trading is suspended has no price. */
        if (column != SYSTEM_PRICE && dc_cell_is_empty(table, column))
            continue;
        record.published_price.location =
            column == SYSTEM_PRICE ? DC_SYSTEM : areas[column - FIRST_AREA_PRICE];
        DC_TRY(dc_cell_number(table, column, PER_KWH, &record.published_price.price));
        DC_TRY(dc_table_stage(table, PERIOD, &part, &record));
    }
    DC_TRY(read_block_total(table, DC_SELL));
    return read_block_total(table, DC_BUY);
}

static dc_status read_summary(dc_table *table) {
    return dc_table_each(table, read_summary_row);
}

static dc_status read_virtual_row(dc_table *table) {
    dc_part part = {.kind = DC_PUBLISHED_WHAT_IFS};
    dc_record record;
    DC_TRY(read_when(table, &part, &record));
    record.what_if.location = DC_SYSTEM;
    for (int i = 0; i < (int)DC_COUNT(virtual_shifts_mw); i++) {
        if (dc_cell_is_empty(table, FIRST_VIRTUAL_PRICE + i))
            continue;
        record.what_if.shift_mw = virtual_shifts_mw[i];
        DC_TRY(dc_cell_number(table, FIRST_VIRTUAL_PRICE + i, PER_KWH, &record.what_if.price));
        DC_TRY(dc_table_stage(table, PERIOD, &part, &record));
    }
    return DAYCLEAR_OK;
}

static dc_status read_virtual_prices(dc_table *table) {
    return dc_table_each(table, read_virtual_row);
}

#define WHEN                                                                                       \
    {"電力受渡日|受渡日|年月日", DC_DATE_COLUMN, true}, {                                          \
        "商品コード|時刻コード", DC_TEXT_COLUMN, false                                             \
    }
#define AREA_PRICE(area) DC_FIGURES("エリアプライス" area "(円/kWh)")
#define OPTIONAL_FIGURES(names)                                                                    \
    { names, DC_NUMBER_COLUMN, true }
#define BLOCK_TOTALS(side)                                                                         \
    OPTIONAL_FIGURES(side "ブロック入札総量(kWh)"), OPTIONAL_FIGURES(side "ブロック約定総量(kWh)")

const dc_format_spec dc_jepx_curves = {"jepx-curves",
                                       "jepx",
                                       settings,
                                       .columns = {WHEN,
                                                   {"分断エリア連番", DC_TEXT_COLUMN, false},
                                                   DC_FIGURES("入札価格(円/kWh)"),
                                                   DC_FIGURES("売入札量累積(MW)"),
                                                   DC_FIGURES("買入札量累積(MW)")},
                                       .decimal = DC_POINT,
                                       .read = read_curves,
                                       .finish = finish_curves};

const dc_format_spec dc_jepx_areas = {"jepx-areas", "jepx", settings,
                                      .columns = {WHEN,
                                                  {"分断エリア連番", DC_TEXT_COLUMN, false},
                                                  {"エリアグループ", DC_TEXT_COLUMN, false}},
                                      .read = read_groups};

const dc_format_spec dc_jepx_summary = {
    "jepx-summary",
    "jepx",
    settings,
    .columns = {WHEN, DC_FIGURES("システムプライス(円/kWh)"), AREA_PRICE("北海道"),
                AREA_PRICE("東北"), AREA_PRICE("東京"), AREA_PRICE("中部"), AREA_PRICE("北陸"),
                AREA_PRICE("関西"), AREA_PRICE("中国"), AREA_PRICE("四国"), AREA_PRICE("九州"),
                BLOCK_TOTALS("売り"), BLOCK_TOTALS("買い")},
    .decimal = DC_POINT,
    .price_shift = PER_KWH,
    .read = read_summary};

const dc_format_spec dc_jepx_virtual_prices = {
    "jepx-virtual-prices",
    "jepx",
    settings,
    .columns = {WHEN, DC_FIGURES("売500MW"), DC_FIGURES("買500MW"), DC_FIGURES("売1000MW"),
                DC_FIGURES("買1000MW"), OPTIONAL_FIGURES("売5000MW"), OPTIONAL_FIGURES("買5000MW"),
                OPTIONAL_FIGURES("システムプライス")},
    .decimal = DC_POINT,
    .read = read_virtual_prices};
