/* The minimum-profit orders of Madani and Van Vyve's instances ("Revisiting minimum profit
 * conditions in uniform price day-ahead electricity auctions"), which are scalable complex orders.
 * The instances' simple orders and lines are mappings. A positive quantity buys. */
#include "import/core/consistency.h"
#include "import/core/terms.h"

enum { ORDER, ZONE, FIXED_COST, PRICE = FIXED_COST, QUANTITY, PERIOD, MIN_RATIO };

static const dc_pair settings[] = {
    {"currency", "EUR"}, {"price_floor", "-500"}, {"price_cap", "3000"}, {0}};

static dc_status read_id(dc_table *table, char id[DC_NUMBER_SIZE]) {
    long number = 0;
    bool quarter = false;
    if (!dc_spell_period(dc_cell(table, ORDER), &number, &quarter) || quarter)
        return DC_BAD_CELL(table, ORDER, "\"%.40s\" is not the number of an order",
                           dc_cell(table, ORDER));
    dc_format(id, DC_NUMBER_SIZE, "%ld", number);
    return DAYCLEAR_OK;
}

static dc_status read_head(dc_table *table) {
    dc_part part = {.kind = DC_ORDER_TERMS, .period_minutes = 60};
    dc_record head = dc_record_new(table->reader.line, 1);
    char id[DC_NUMBER_SIZE];
    DC_TRY(dc_cell_date(table, DC_NO_COLUMN, &part.date));
    DC_TRY(read_id(table, id));
    head.order.order_id = id;
    DC_TRY(dc_cell_location(table, ZONE, &head.order.zone));
    DC_TRY(dc_cell_number(table, FIXED_COST, 0, &head.order.fixed_term));
    return dc_table_stage(table, DC_NO_COLUMN, &part, &head);
}

static dc_status read_heads(dc_table *table) {
    return dc_table_each(table, read_head);
}

static dc_status read_step(dc_table *table) {
    dc_part *terms = table->state;
    dc_part part = {.kind = DC_COMPLEX_ORDERS, .period_minutes = 60};
    dc_record step;
    char id[DC_NUMBER_SIZE];
    int period = 0;
    bool quarter = false;
    double mw = 0;
    double ratio = 0;
    DC_TRY(dc_cell_date(table, DC_NO_COLUMN, &part.date));
    if (!terms->records)
        DC_TRY(dc_terms_load(table, part.date, "mp_headers", terms));
    DC_TRY(read_id(table, id));
    DC_TRY(dc_cell_period(table, PERIOD, &period, &quarter));
    DC_TRY(dc_terms_step(table, terms, ORDER, id, period, &step));
    DC_TRY(dc_cell_location(table, ZONE, &step.order.zone));
    DC_TRY(dc_cell_number(table, PRICE, 0, &step.order.price));
    DC_TRY(dc_cell_number(table, QUANTITY, 0, &mw));
    DC_TRY(dc_cell_volume(table, MIN_RATIO, 0, &ratio));
    step.order.type = dc_order_type_names[DC_SCALABLE];
    step.side = mw > 0 ? DC_BUY : DC_SELL;
    step.order.quantity_mw = fabs(mw);
    step.order.min_mw = ratio == 1 ? fabs(mw) : dc_tidy(ratio * fabs(mw));
    const char *field = NULL;
    const char *fault = dc_record_normalise(part.kind, &step, &field);
    if (fault)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "%s", fault);
    return mw == 0 ? DAYCLEAR_OK : dc_table_stage(table, PERIOD, &part, &step);
}

static dc_status read_steps(dc_table *table) {
    dc_part *terms = NULL;
    DC_TRY(DC_ALLOC(table->arena, terms, 1));
    table->state = terms;
    return dc_table_each(table, read_step);
}

const dc_format_spec dc_madani_heads = {
    "madani-heads", "madani", settings,
    .columns = {DC_WORDS("MP"), DC_WORDS("LC"), DC_FIGURES("FC")}, .read = read_heads};

const dc_format_spec dc_madani_steps = {"madani-steps", "madani", settings,
                                        .columns = {DC_WORDS("MP"), DC_WORDS("LH"),
                                                    DC_FIGURES("PH"), DC_FIGURES("QH"),
                                                    DC_WORDS("TH"), DC_FIGURES("AR")},
                                        .read = read_steps};
