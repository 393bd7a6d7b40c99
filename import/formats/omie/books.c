/* OMIE's whole order books: CAB has each order's head and DET its steps, in fixed-width layouts
 * that changed on 2025-03-19. Only their names tell the day. */
#include "import/core/terms.h"
#include "import/formats/omie/omie.h"

#include <string.h>

/* Positions count characters from 1, both ends included; 0 where a layout lacks the field. */
typedef struct {
    int first, last;
} span;

enum { ORDER, UNIT, SIDE, FIXED_TERM, VARIABLE_TERM, RAMP_UP, RAMP_DOWN, ZONE };
enum { PERIOD = 1, BLOCK, GROUP, PRICE, VOLUME, MIN_VOLUME, MIN_RATIO, WITHDRAWABLE, STEP_FIELDS };

typedef struct {
    size_t width;
    span field[STEP_FIELDS];
} layout;

static const layout heads[2] = {
    {169, {{1, 7}, {11, 17}, {48, 48}, {99, 115}, {116, 132}, {85, 91}, {92, 98}, {154, 155}}},
    {94, {{1, 10}, {16, 22}, {53, 53}, {55, 71}, {0}, {0}, {0}, {79, 80}}}};
static const layout steps[2] = {
    {57, {{1, 7}, {11, 12}, {0}, {0}, {32, 48}, {49, 55}, {0}, {0}, {57, 57}}},
    {60, {{1, 10}, {16, 18}, {19, 20}, {23, 24}, {25, 41}, {42, 48}, {49, 55}, {56, 60}, {0}}}};

typedef struct {
    dc_part day, terms;
    int period_count;
    char cell[STEP_FIELDS][80];
} reading;

static const char *skip_characters(const char *text, int count) {
    for (; *text && count > 0; count--)
        do
            text++;
        while ((*text & 0xC0) == 0x80);
    return text;
}

static const layout *layout_of(const layout choices[2], const char *line) {
    size_t width = 0;
    size_t end = 0;
    for (const char *at = line; *at; at++) {
        width += (*at & 0xC0) != 0x80;
        end = *at == ' ' ? end : width;
    }
    return end == choices[0].width ? &choices[0] : end == choices[1].width ? &choices[1] : NULL;
}

static bool recognise(const layout choices[2], const dc_sample_row *row) {
    const char *line = row->cell[0];
    return layout_of(choices, line) && strspn(line, " 0123456789") >= 10 && strchr(line, '.');
}

static bool recognise_heads(const dc_sample_row *rows, size_t count) {
    return count > 0 && recognise(heads, rows);
}

static bool recognise_steps(const dc_sample_row *rows, size_t count) {
    return count > 0 && recognise(steps, rows);
}

/* Cuts the line into the reader's cells, so that they read like any table's. */
static dc_status cut_line(dc_table *table, const layout choices[2]) {
    reading *r = table->state;
    const char *line = table->reader.cell[0];
    const layout *shape = layout_of(choices, line);
    if (!shape)
        return DC_BAD_CELL(table, DC_NO_COLUMN,
                           "the line is cut short, or is not %zu or %zu characters long",
                           choices[0].width, choices[1].width);
    for (int i = 0; i < STEP_FIELDS; i++) {
        span at = shape->field[i];
        const char *first = skip_characters(line, at.first - 1);
        const char *end = at.first ? skip_characters(first, at.last - at.first + 1) : first;
        while (first < end && *first == ' ')
            first++;
        while (end > first && end[-1] == ' ')
            end--;
        dc_format(r->cell[i], sizeof r->cell[i], "%.*s", at.first ? (int)(end - first) : 1,
                  at.first ? first : "0");
        table->reader.cell[i] = r->cell[i];
    }
    table->reader.count = STEP_FIELDS;
    return DAYCLEAR_OK;
}

static dc_status start_reading(dc_table *table, reading **r) {
    DC_TRY(dc_omie_check_day_ahead(table, "", 1));
    DC_TRY(DC_ALLOC(table->arena, *r, 1));
    table->state = *r;
    table->decimal = (dc_evidence){DC_POINT, 0};
    const char *digits = table->file_name + strcspn(table->file_name, "0123456789");
    char stamp[DC_DATE_SIZE];
    dc_spelled_date named;
    dc_format(stamp, sizeof stamp, "%.*s", (int)strspn(digits, "0123456789"), digits);
    if (!table->options->date && strlen(stamp) == 8 && dc_spell_date(stamp, &named))
        (*r)->day.date = named.date[0];
    else if (!table->options->date || !dc_date_read(table->options->date, &(*r)->day.date))
        return DC_FAIL(table->error,
                       "neither the file nor its name gives the day; give it with --date");
    (*r)->day.period_minutes = dc_omie_period_minutes((*r)->day.date);
    return dc_table_period_count(table, &(*r)->day, &(*r)->period_count);
}

/* Leaves *number absent for a zero. */
static dc_status read_term(dc_table *table, int column, double scale, double *number) {
    DC_TRY(dc_cell_volume(table, column, 0, number));
    *number = *number > 0 ? dc_tidy(scale * *number) : NAN;
    return DAYCLEAR_OK;
}

static dc_status read_head(dc_table *table) {
    reading *r = table->state;
    dc_record head = dc_record_new(table->reader.line, 1);
    char unit[DC_NAME_SIZE];
    int side = 0;
    int zone = 0;
    DC_TRY(cut_line(table, heads));
    DC_TRY(dc_cell_choice(table, SIDE, (const char *const[]){"C", "V", NULL}, &side));
    /* France, Andorra and Morocco bid in the Spanish zone. */
    DC_TRY(dc_cell_choice(table, ZONE, (const char *const[]){"1|3|4|5", "2", NULL}, &zone));
    DC_TRY(dc_cell_name(table, UNIT, unit, &head.order.participant));
    head.side = (int8_t)side;
    head.order.zone = zone ? "PT" : "ES";
    head.order.order_id = dc_cell(table, ORDER);
    if (!dc_is_name(head.order.order_id))
        return DC_BAD_CELL(table, ORDER, "the order's number is missing");
    DC_TRY(read_term(table, FIXED_TERM, 1, &head.order.fixed_term));
    DC_TRY(read_term(table, VARIABLE_TERM, 1, &head.order.variable_term));
    /* The file's ramps are in MW a minute. */
    DC_TRY(read_term(table, RAMP_UP, 60, &head.order.ramp_up_mw_per_h));
    DC_TRY(read_term(table, RAMP_DOWN, 60, &head.order.ramp_down_mw_per_h));
    r->day.kind = DC_ORDER_TERMS;
    return dc_table_stage(table, DC_NO_COLUMN, &r->day, &head);
}

static dc_status read_heads(dc_table *table) {
    reading *r = NULL;
    DC_TRY(start_reading(table, &r));
    return dc_table_each(table, read_head);
}

static void drop_terms(dc_record *record) {
    record->order.fixed_term = record->order.variable_term = NAN;
    record->order.ramp_up_mw_per_h = record->order.ramp_down_mw_per_h = NAN;
}

static dc_status stage_block(dc_table *table, dc_record *block) {
    reading *r = table->state;
    char id[DC_NAME_SIZE];
    char group[DC_NAME_SIZE];
    dc_format(id, sizeof id, "%s-%s", dc_cell(table, ORDER), dc_cell(table, BLOCK));
    dc_format(group, sizeof group, "%s-%s", dc_cell(table, ORDER), dc_cell(table, GROUP));
    block->order.order_id = id;
    block->order.exclusive_group = strcmp(dc_cell(table, GROUP), "0") == 0 ? NULL : group;
    block->order.last_period = block->period;
    drop_terms(block);
    DC_TRY(dc_cell_volume(table, MIN_RATIO, 0, &block->order.min_ratio));
    if (block->order.min_ratio > 1 || !dc_is_name(id) || !dc_is_name(group))
        return DC_BAD_CELL(table, MIN_RATIO, "the block's number, group or ratio is out of range");
    r->day.kind = DC_BLOCKS;
    return dc_table_stage(table, PERIOD, &r->day, block);
}

/* Every step that is not a block's is staged as a complex order's, until all of its order is seen.
 */
static dc_status read_step(dc_table *table) {
    reading *r = table->state;
    dc_record step;
    int period = 0;
    bool quarter = false;
    DC_TRY(cut_line(table, steps));
    DC_TRY(dc_cell_period(table, PERIOD, &period, &quarter));
    /* Standing orders cover the longest day, and their last hours are void on others. */
    if (period > r->period_count && period <= 25 * 60 / r->day.period_minutes)
        return DAYCLEAR_OK;
    DC_TRY(dc_terms_step(table, &r->terms, ORDER, dc_cell(table, ORDER), period, &step));
    DC_TRY(dc_cell_number(table, PRICE, 0, &step.order.price));
    DC_TRY(dc_cell_volume(table, VOLUME, 0, &step.order.quantity_mw));
    if (strcmp(dc_cell(table, BLOCK), "0") != 0)
        return stage_block(table, &step);
    DC_TRY(read_term(table, MIN_VOLUME, 1, &step.order.min_mw));
    bool old = strcmp(dc_cell(table, WITHDRAWABLE), "0") != 0;
    step.mark = (int8_t)old;
    step.order.scheduled_stop = strcmp(dc_cell(table, WITHDRAWABLE), "N") == 0 ? 1 : NAN;
    r->day.kind = DC_COMPLEX_ORDERS;
    return dc_table_stage(table, PERIOD, &r->day, &step);
}

static dc_status read_steps(dc_table *table) {
    reading *r = NULL;
    DC_TRY(start_reading(table, &r));
    DC_TRY(dc_terms_load(table, r->day.date, "CAB", &r->terms));
    return dc_table_each(table, read_step);
}

/* NULL for a simple order. */
static const char *type_of(const dc_record *rows, size_t count) {
    bool terms = rows->order.fixed_term > 0 || rows->order.variable_term > 0;
    for (size_t i = 0; i < count; i++)
        terms = terms || rows[i].order.min_mw > 0;
    if (terms)
        return dc_order_type_names[rows->mark ? DC_MINIMUM_INCOME : DC_SCALABLE];
    return rows->order.ramp_up_mw_per_h > 0 || rows->order.ramp_down_mw_per_h > 0
               ? dc_order_type_names[DC_GRADIENT]
               : NULL;
}

/* The file gives a period's minimum volume on one step. This spreads it over the steps in merit
 * order. */
static void spread_minimum(dc_record *rows, size_t count) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        double left_mw = 0;
        for (; end < count && rows[end].period == rows[first].period; end++)
            left_mw = fmax(left_mw, rows[end].order.min_mw);
        for (size_t i = first; i < end; i++) {
            dc_record *step = &rows[rows->side == DC_SELL ? i : first + end - 1 - i];
            double mw = fmin(left_mw, step->order.quantity_mw);
            step->order.min_mw = mw > 0 ? mw : NAN;
            left_mw = dc_tidy(left_mw - mw);
        }
    }
}

static dc_status finish_steps(dc_table *table, dc_part *part, dc_arena *arena) {
    if (part->kind == DC_BLOCKS)
        return dc_table_deliver(table, part, arena);
    dc_part simple = {DC_ORDERS, part->date, part->period_minutes, DC_BASIS_BOOK, NULL, 0};
    size_t kept = 0;
    DC_TRY(DC_ALLOC(arena, simple.records, part->count));
    dc_records_sort_by_order(part->records, part->count);
    for (size_t from = 0, end = 0; from < part->count; from = end) {
        end = dc_records_order_end(part->records, part->count, from);
        const char *type = type_of(&part->records[from], end - from);
        spread_minimum(&part->records[from], end - from);
        for (size_t i = from; i < end; i++) {
            dc_record step = part->records[i];
            step.order.type = type;
            step.order.scheduled_stop =
                type == dc_order_type_names[DC_MINIMUM_INCOME] ? step.order.scheduled_stop : NAN;
            *(type ? &part->records[kept++] : &simple.records[simple.count++]) = step;
        }
    }
    part->count = kept;
    DC_TRY(dc_table_deliver(table, &simple, arena));
    return dc_table_deliver(table, part, arena);
}

const dc_format_spec dc_omie_heads = {"omie-heads",        "omie",
                                      dc_omie_settings,    .recognise = recognise_heads,
                                      .fixed_width = true, .read = read_heads};

const dc_format_spec dc_omie_steps = {"omie-steps",           "omie",
                                      dc_omie_settings,       .recognise = recognise_steps,
                                      .fixed_width = true,    .read = read_steps,
                                      .finish = finish_steps, .all_places = true};
