/* The Turkish day-ahead instances of Ceyhan, Köksalan and Lokman: hourly curves, blocks and
 * flexible orders in one table. Quantities are lots of 0.1 MWh, and a positive one buys. */
#include "base/missing.h"
#include "base/rounding.h"
#include "import/core/consistency.h"
#include "import/core/table.h"

#include <string.h>

enum { ID, POINT, PERIOD, TYPE, ZONE, QUANTITY, PRICE, DURATION, PARENT, COLUMNS };
enum { HOURLY, BLOCK, FLEXIBLE };
enum { LOTS = -1 };

static const dc_pair settings[] = {
    {"timezone", "Europe/Istanbul"}, {"currency", "TRY"}, {"price_floor", "0"},
    {"price_cap", "2000"},           {"rule", "no-prb"},  {0}};

static const char *const types[] = {"S", "B", "F", NULL};

/* The one zone of a file that names none, as the files with zones call it. */
static const char ONLY_ZONE[] = "1";

/* Where a file's columns are. Without a header, a row's number may or may not come first, and the
 * zone may be absent. */
typedef struct {
    int first;
    bool zoned;
} shape;

static int column_of(const dc_table *table, int field) {
    const shape *s = table->state;
    return s->first + field - (field > ZONE && !s->zoned);
}

/* The position of the order's id; DC_NONE if the row has no order type in any place that fits. */
static int first_column(const char *const *cell, size_t count) {
    for (size_t first = 0; first < 2; first++)
        if (count >= first + DURATION && count <= first + COLUMNS + 1 &&
            dc_choice(types, cell[first + TYPE]) >= 0)
            return (int)first;
    return DC_NONE;
}

/* Only a row with a zone has all the columns, or a value as far out as DURATION. Of a block, that
 * value may be the parent, so the answer is sure for the other types alone. */
static bool has_zone(const dc_reader *row, int first) {
    size_t at = (size_t)first + DURATION;
    return row->count >= (size_t)first + COLUMNS ||
           (at < row->count && *row->cell[at] && !dc_spells_missing(row->cell[at]));
}

static bool recognise_bare(const dc_sample_row *rows, size_t count) {
    for (size_t i = 0; i < count && i < 2; i++)
        if (first_column(rows[i].cell, rows[i].count) < 0 || !dc_is_digit(rows[i].cell[0][0]))
            return false;
    return true;
}

/* A data frame writes a column of ids that has gaps as "8755.0". */
static dc_status read_id(dc_table *table, int column, char spare[DC_NAME_SIZE], const char **id) {
    DC_TRY(dc_cell_name(table, column, spare, id));
    if (*id && dc_ends_with(spare, ".0"))
        spare[strlen(spare) - 2] = '\0';
    return DAYCLEAR_OK;
}

static dc_status stage_block(dc_table *table, dc_part *part, dc_record *order) {
    char parent[DC_NAME_SIZE];
    int duration = 0;
    int periods = 0;
    bool quarter = false;
    DC_TRY(dc_cell_period(table, column_of(table, DURATION), &duration, &quarter));
    DC_TRY(dc_table_period_count(table, part, &periods));
    order->side = order->order.quantity_mw > 0 ? DC_BUY : DC_SELL;
    order->order.quantity_mw = fabs(order->order.quantity_mw);
    if (part->kind == DC_BLOCKS) {
        order->order.last_period = order->period + duration - 1;
        if (!dc_cell_is_empty(table, column_of(table, PARENT)))
            DC_TRY(read_id(table, column_of(table, PARENT), parent, &order->order.parent));
    } else {
        order->period = (int16_t)(order->period ? order->period : 1);
        order->order.last_period = periods;
        order->order.duration = duration;
    }
    const char *field = NULL;
    const char *fault = dc_record_normalise(part->kind, order, &field);
    return fault ? DC_BAD_CELL(table, column_of(table, DURATION), "%s", fault)
                 : dc_table_stage(table, column_of(table, PERIOD), part, order);
}

static dc_status read_row(dc_table *table) {
    const shape *s = table->state;
    if (!table->layout.header.count &&
        first_column(table->reader.cell, table->reader.count) != s->first)
        return DC_BAD_CELL(table, DC_NO_COLUMN,
                           "the row is cut short, or its type is not S, B or F");
    int type = 0;
    int period = 0;
    bool quarter = false;
    char id[DC_NAME_SIZE];
    dc_part part = {.period_minutes = 60};
    DC_TRY(dc_cell_date(table, DC_NO_COLUMN, &part.date));
    DC_TRY(dc_cell_choice(table, column_of(table, TYPE), types, &type));
    if (!table->layout.header.count && type != BLOCK &&
        has_zone(&table->reader, s->first) != s->zoned)
        return DC_BAD_CELL(
            table, DC_NO_COLUMN,
            s->zoned ? "the row is cut short, or lacks the zone that the first rows have"
                     : "the row has a column more than the first rows, which have no zone");
    DC_TRY(dc_cell_period(table, column_of(table, PERIOD), &period, &quarter));
    dc_record order = dc_record_new(table->reader.line, period);
    DC_TRY(read_id(table, column_of(table, ID), id, &order.order.order_id));
    if (!order.order.order_id)
        return DC_BAD_CELL(table, column_of(table, ID), "the id is missing");
    DC_TRY(s->zoned && dc_cell_position(table, ZONE) >= 0
               ? dc_cell_location(table, column_of(table, ZONE), &order.order.zone)
               : dc_locations_add(&table->locations, ONLY_ZONE, false, &order.order.zone));
    DC_TRY(dc_cell_number(table, column_of(table, QUANTITY), LOTS, &order.order.quantity_mw));
    DC_TRY(dc_cell_number(table, column_of(table, PRICE), 0, &order.order.price));
    part.kind = type == HOURLY ? DC_ORDERS : type == BLOCK ? DC_BLOCKS : DC_FLEXIBLE_ORDERS;
    return type == HOURLY ? dc_table_stage(table, column_of(table, PERIOD), &part, &order)
                          : stage_block(table, &part, &order);
}

/* The first row that is not a block decides the file's shape. */
static dc_status find_shape(dc_table *table, shape *s) {
    dc_reader ahead;
    dc_status status =
        dc_reader_open(&ahead, table->reader.source, table->layout.delimiter, table->error);
    *s = (shape){0, true};
    for (bool found = false; status == DAYCLEAR_OK && !found;) {
        status = dc_reader_next(&ahead);
        int first = status == DAYCLEAR_OK ? first_column(ahead.cell, ahead.count) : DC_NONE;
        if (first < 0)
            break;
        found = dc_choice(types, ahead.cell[first + TYPE]) != BLOCK;
        *s = (shape){first, has_zone(&ahead, first)};
    }
    dc_reader_close(&ahead);
    return status;
}

static dc_status read_bids(dc_table *table) {
    shape *s = NULL;
    DC_TRY(DC_ALLOC(table->arena, s, 1));
    *s = (shape){0, true};
    table->state = s;
    if (!table->layout.header.count)
        DC_TRY(find_shape(table, s));
    return dc_table_each(table, read_row);
}

static int compare_bids(const dc_record *a, const dc_record *b) {
    int order = dc_record_compare_place(a, b, 1);
    return order ? order : strcmp(a->order.order_id, b->order.order_id);
}

static int compare_points(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = compare_bids(left, right);
    order = order ? order : DC_COMPARE(left->order.price, right->order.price);
    return order ? order : DC_COMPARE(right->order.quantity_mw, left->order.quantity_mw);
}

static void add_order(dc_part *orders, const dc_record *point, dc_side side, double mw,
                      double price, double price_end) {
    if (mw <= 0)
        return;
    dc_record *order = &orders->records[orders->count++];
    *order = *point;
    order->side = (int8_t)side;
    order->order.quantity_mw = dc_tidy(mw);
    order->order.price = price;
    order->order.price_end = price_end == price ? NAN : price_end;
}

/* Between two points a bid buys less, sells more, or first the one and then the other. */
static void add_slope(dc_part *orders, const dc_record *low, const dc_record *high) {
    double from_mw = low->order.quantity_mw;
    double to_mw = high->order.quantity_mw;
    double from = low->order.price;
    double to = high->order.price;
    double zero = from_mw <= 0 ? from
                  : to_mw >= 0 ? to
                               : from + (to - from) * from_mw / (from_mw - to_mw);
    add_order(orders, low, DC_BUY, from_mw - fmax(to_mw, 0), zero, from);
    add_order(orders, low, DC_SELL, fmin(from_mw, 0) - to_mw, zero, to);
}

/* An hourly bid is its net purchase at each price, linear in between and level beyond. */
static dc_status finish_bids(dc_table *table, dc_part *part, dc_arena *arena) {
    if (part->kind != DC_ORDERS)
        return dc_table_deliver(table, part, arena);
    dc_part orders = *part;
    orders.count = 0;
    DC_TRY(DC_ALLOC(arena, orders.records, 2 * part->count));
    dc_sort(part->records, part->count, sizeof *part->records, compare_points);
    const dc_record *end = part->records + part->count;
    for (const dc_record *point = part->records; point < end; point++) {
        double mw = point->order.quantity_mw;
        bool opens = point == part->records || compare_bids(point - 1, point) != 0;
        bool closes = point + 1 == end || compare_bids(point, point + 1) != 0;
        if (!opens && dc_exceeds(mw, point[-1].order.quantity_mw))
            return DC_FAIL(table->error,
                           "line %d: bid %s buys more than at the lower price of line %d",
                           point->line, point->order.order_id, point[-1].line);
        if (opens && closes)
            return DC_FAIL(table->error,
                           "line %d: bid %s has only one point; is the file cut short?",
                           point->line, point->order.order_id);
        if (opens)
            add_order(&orders, point, DC_SELL, -mw, point->order.price, NAN);
        else
            add_slope(&orders, point - 1, point);
        if (closes)
            add_order(&orders, point, DC_BUY, mw, point->order.price, NAN);
    }
    return dc_table_deliver(table, &orders, arena);
}

const dc_format_spec dc_turkish = {"turkey-bids",
                                   "turkey",
                                   settings,
                                   .columns = {DC_WORDS("bid_id"),
                                               DC_WORDS("bucket_id"),
                                               DC_WORDS("period"),
                                               DC_WORDS("bid_type"),
                                               {"zone", DC_TEXT_COLUMN, true},
                                               DC_FIGURES("quantity"),
                                               DC_FIGURES("price"),
                                               DC_WORDS("num_periods"),
                                               DC_WORDS("link")},
                                   .decimal = DC_POINT,
                                   .read = read_bids,
                                   .finish = finish_bids,
                                   .all_places = true};

const dc_format_spec dc_turkish_bare = {"turkey-bare",
                                        "turkey",
                                        settings,
                                        .recognise = recognise_bare,
                                        .decimal = DC_POINT,
                                        .read = read_bids,
                                        .finish = finish_bids,
                                        .all_places = true};
