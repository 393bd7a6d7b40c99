/* Nord Pool's "MCP data report": the curves of the system price. Each hour has two columns, label
 * and value. From the top come its time, its terms, the buy curve and the sell curve, with a row
 * for each price and each volume; so the columns differ in length. Any label may be blanked out.
 *
 * Volumes are cumulative, and linear between points. The curves hold neither the accepted blocks
 * nor the flows with the other markets; the terms give both, and they become fixed border flows. */
#include "import/core/currency.h"
#include "import/core/table.h"

#include <string.h>

typedef enum {
    REFERENCE_TIME,
    CURRENCY,
    BOUGHT_BLOCKS,
    SOLD_BLOCKS,
    NET_IMPORT,
    BUY_CURVE,
    SELL_CURVE,
    PRICE,
    VOLUME,
    BLANK,
    UNUSED
} label;

/* As keys. */
static const char *const labels[] = {"bidcurvechartdatareferencetime",
                                     "bidcurvechartdatacurrencyforthevalues",
                                     "bidcurvechartdatavolumeforacceptedblocksbuy",
                                     "bidcurvechartdatavolumeforacceptedblockssell",
                                     "bidcurvechartdatavolumefornetflows",
                                     "buycurve",
                                     "sellcurve",
                                     "pricevalue",
                                     "volumevalue",
                                     "",
                                     NULL};

typedef enum { IN_TERMS, IN_BUY_CURVE, IN_SELL_CURVE } section;

/* An hour's pair of columns, as far as it has been read. A number is NAN until it is met. */
typedef struct {
    int column; /* of the values */
    dc_when when;
    section section;
    double term_mw[NET_IMPORT + 1];
    double price;      /* of the point whose volume comes next */
    double highest[2]; /* price, by side */
} hour;

typedef DC_VECTOR(hour) hours;

static label label_at(const dc_table *table, int column) {
    char key[DC_NAME_SIZE];
    int found = dc_choice(labels, dc_key_of(dc_cell(table, column), key));
    return found < 0 ? UNUSED : (label)found;
}

/* Down to the start of the buy curve, all hours have the same rows. */
static label label_of_row(const dc_table *table) {
    for (int column = 0; (size_t)column < table->reader.count; column += 2)
        if (label_at(table, column) != BLANK)
            return label_at(table, column);
    return BLANK;
}

static dc_part part_of(const hour *h, dc_kind kind) {
    return (dc_part){kind, h->when.date, h->when.period_minutes, DC_BASIS_CURVES};
}

static dc_status read_time(dc_table *table, hour *h) {
    dc_time_columns columns = DC_NO_TIME_COLUMNS;
    char time[DC_NAME_SIZE];
    const char **cell = &table->reader.cell[h->column];
    const char *written = *cell;
    /* Some reports end the time with a bare "+". */
    dc_format(time, sizeof time, "%s", written);
    if (dc_ends_with(time, " +"))
        time[strlen(time) - strlen(" +")] = '\0';
    columns.start = h->column;
    *cell = time;
    /* Whether the hour is empty shows only later. */
    dc_status status = dc_row_when(table, &columns, true, &h->when);
    *cell = written;
    return status;
}

static dc_status open_hours(dc_table *table, hours *all) {
    all->count = 0;
    for (int column = 1; (size_t)column < table->reader.count; column += 2) {
        hour h = {column, .term_mw = {NAN, NAN, NAN, NAN, NAN}, .price = NAN,
                  .highest = {NAN, NAN}};
        if (!*dc_cell(table, column) && label_at(table, column - 1) == BLANK)
            continue;
        DC_TRY(read_time(table, &h));
        for (size_t i = 0; i < all->count && h.when.period_count; i++)
            if (all->at[i].when.date == h.when.date && all->at[i].when.period == h.when.period)
                return DC_BAD_CELL(table, column, "%.40s is also the time of column %d",
                                   dc_cell(table, column), all->at[i].column + 1);
        DC_TRY(DC_PUSH(table->arena, all, h));
    }
    return DAYCLEAR_OK;
}

static dc_status read_term(dc_table *table, hour *h, label what) {
    if (what == BUY_CURVE)
        h->section = IN_BUY_CURVE;
    if (what == PRICE || what == VOLUME || what == SELL_CURVE)
        return DC_BAD_CELL(table, h->column - 1, "the label \"Buy curve\" must come first");
    if (dc_cell_is_empty(table, h->column))
        return DAYCLEAR_OK;
    if (what == CURRENCY)
        return dc_table_check_currency(table, dc_cell(table, h->column));
    if (what == BOUGHT_BLOCKS || what == SOLD_BLOCKS)
        return dc_cell_volume(table, h->column, 0, &h->term_mw[what]);
    return what == NET_IMPORT ? dc_cell_number(table, h->column, 0, &h->term_mw[what])
                              : DAYCLEAR_OK;
}

static dc_status stage_point(dc_table *table, hour *h) {
    dc_part part = part_of(h, DC_ORDERS);
    dc_record point = dc_record_new(table->reader.line, h->when.period);
    if (h->when.period_count == 0)
        return DC_BAD_CELL(table, h->column, "the clocks skip the hour of this column");
    point.side = h->section == IN_BUY_CURVE ? DC_BUY : DC_SELL;
    point.order.zone = DC_SYSTEM;
    point.order.price = h->price;
    h->highest[point.side] = fmax(h->highest[point.side], h->price);
    h->price = NAN;
    DC_TRY(dc_cell_volume(table, h->column, 0, &point.order.quantity_mw));
    return dc_table_stage(table, h->column, &part, &point);
}

static dc_status read_curve_cell(dc_table *table, hour *h) {
    label what = label_at(table, h->column - 1);
    label due = isnan(h->price) ? PRICE : VOLUME;
    /* Only "Sell curve" has no value; or else the column has ended, and nothing follows. */
    if (what == BLANK)
        what = *dc_cell(table, h->column) || due == VOLUME ? due : SELL_CURVE;
    if (what == SELL_CURVE && due == PRICE) {
        h->section = IN_SELL_CURVE;
        return DAYCLEAR_OK;
    }
    if (what != due)
        return DC_BAD_CELL(table, h->column - 1, "\"%.40s\" stands where \"%s\" is due",
                           dc_cell(table, h->column - 1),
                           due == PRICE ? "Price value" : "Volume value");
    return what == PRICE ? dc_cell_number(table, h->column, 0, &h->price) : stage_point(table, h);
}

static dc_status stage_flow(dc_table *table, const hour *h, const char *name, double export_mw) {
    dc_part part = part_of(h, DC_BORDER_FLOWS);
    dc_record flow = dc_record_new(table->reader.line, h->when.period);
    if (isnan(export_mw))
        return dc_delivery_warn(&table->delivery,
                                "an hour lacks its volume of %s, so its price will be off", name);
    flow.border_flow.zone = DC_SYSTEM;
    flow.border_flow.external_zone = name;
    flow.border_flow.export_mw = dc_tidy(export_mw);
    return dc_table_stage(table, h->column, &part, &flow);
}

/* Both curves run up to the price cap, which shows where a file was cut. */
static dc_status close_hour(dc_table *table, const hour *h) {
    bool has_buy = !isnan(h->highest[DC_BUY]);
    bool has_sell = !isnan(h->highest[DC_SELL]);
    if (!isnan(h->price) || has_buy != has_sell)
        return DC_FAIL(table->error, "column %d: %s; is the file cut short?", h->column + 1,
                       !isnan(h->price) ? "the last price has no volume"
                       : has_buy        ? "the hour has no sell curve"
                                        : "the hour has no buy curve");
    if (!has_buy)
        return DAYCLEAR_OK;
    if (h->highest[DC_SELL] < h->highest[DC_BUY])
        DC_TRY(dc_delivery_warn(&table->delivery, "a sell curve ends at a lower price than its buy "
                                                  "curve; is the file cut short?"));
    DC_TRY(stage_flow(table, h, "accepted-blocks",
                      h->term_mw[BOUGHT_BLOCKS] - h->term_mw[SOLD_BLOCKS]));
    return stage_flow(table, h, "net-flows", -h->term_mw[NET_IMPORT]);
}

static dc_status close_hours(dc_table *table, const hours *all) {
    for (size_t i = 0; i < all->count; i++)
        DC_TRY(close_hour(table, &all->at[i]));
    return DAYCLEAR_OK;
}

static dc_status read_row(dc_table *table) {
    hours *all = table->state;
    label shared = label_of_row(table);
    /* Reports may be joined end to end. */
    if (shared == REFERENCE_TIME) {
        DC_TRY(close_hours(table, all));
        return open_hours(table, all);
    }
    for (size_t i = 0; i < all->count; i++) {
        hour *h = &all->at[i];
        label own = h->section == IN_TERMS ? label_at(table, h->column - 1) : UNUSED;
        DC_TRY(h->section == IN_TERMS ? read_term(table, h, own == BLANK ? shared : own)
                                      : read_curve_cell(table, h));
    }
    return DAYCLEAR_OK;
}

static dc_status read_report(dc_table *table) {
    hours all = {0};
    table->state = &all;
    dc_status status = dc_table_each(table, read_row);
    table->state = NULL;
    DC_TRY(status);
    return close_hours(table, &all);
}

static dc_status finish_report(dc_table *table, dc_part *part, dc_arena *arena) {
    if (part->kind == DC_ORDERS)
        DC_TRY(dc_decumulate(part, true, table->error));
    return dc_table_deliver(table, part, arena);
}

static bool recognise_report(const dc_sample_row *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t column = 0; column + 1 < rows[i].count; column += 2)
            if (strcmp(rows[i].key[column], labels[REFERENCE_TIME]) == 0)
                return true;
    return false;
}

static const dc_pair settings[] = {{"timezone", "Europe/Oslo"},
                                   {"currency", "EUR"},
                                   {"price_floor", "sdac"},
                                   {"price_cap", "sdac"},
                                   {0}};

const dc_format_spec dc_nordpool_report = {"nordpool-curves",
                                           "nordpool",
                                           settings,
                                           .recognise = recognise_report,
                                           .decimal = DC_COMMA,
                                           .date_order = DC_DAY_FIRST,
                                           .read = read_report,
                                           .finish = finish_report};
