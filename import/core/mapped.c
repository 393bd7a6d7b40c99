/* Reads a table by its mapping. */
#include "import/core/mapping.h"

#include "import/core/consistency.h"
#include "import/core/mapped_time.h"
#include "import/core/misspelling.h"
#include "import/core/references.h"
#include "import/core/row_filter.h"
#include "import/core/wide.h"

#include <string.h>

/* A record on its way, with room for the names that it points to. */
typedef struct {
    dc_part part;
    dc_when when;
    int energy_minutes; /* over which a volume of energy is spread */
    dc_record record;
    double outside[DC_MAX_OUTSIDE_NUMBERS];
    char names[DC_RECORD_TEXTS][DC_NAME_SIZE];
} row;

static const dc_mapping *mapping_of(const dc_table *table) {
    return (const dc_mapping *)table->layout.format;
}

const dc_mapping *dc_mapping_of(const dc_format_spec *format) {
    return format->read == dc_mapped_read ? (const dc_mapping *)format : NULL;
}

static bool has(const dc_table *table, int column) {
    return dc_cell_position(table, column) >= 0;
}

/* For the columns that are no field of their kind. */
static const dc_field any_volume = {.type = DC_FIELD_VOLUME};
static const dc_field any_flow = {.type = DC_FIELD_FLOW};

static dc_status read_power(dc_table *table, int column, const dc_field *field, const row *r,
                            double *mw) {
    const dc_mapping *mapping = mapping_of(table);
    DC_TRY(dc_field_is_unsigned_volume(field)
               ? dc_cell_volume(table, column, mapping->volume_shift, mw)
               : dc_cell_number(table, column, mapping->volume_shift, mw));
    if (mapping->energy && r->energy_minutes)
        *mw *= 60.0 / r->energy_minutes;
    bool is_limit = mapping->kind == DC_CAPACITIES || mapping->kind == DC_POSITION_LIMITS;
    if (field->type == DC_FIELD_FLOW && mapping->flip_flows && !is_limit)
        *mw = 0 - *mw;
    return DAYCLEAR_OK;
}

static dc_status take_constant(dc_table *table, const dc_field *field, const char *text,
                               dc_record *record) {
    if (field->type == DC_FIELD_LOCATION)
        return dc_locations_add(&table->locations, text, false, &record->text[field->slot]);
    double number = 0;
    dc_date date = 0;
    if (field->type == DC_FIELD_DAY && !dc_date_read(text, &date))
        return DC_FAIL(table->error, "the mapping's %s is not a day in the form YYYY-MM-DD",
                       field->name);
    if (field->type == DC_FIELD_SIDE)
        record->side = (int8_t)dc_choice(dc_side_names, text);
    else if (dc_field_is_text(field))
        record->text[field->slot] = text;
    else if (dc_read_number(text, &number))
        dc_record_set_number(record, field->slot, number);
    return DAYCLEAR_OK;
}

/* What a number without a unit of its own measures. The native names say so. */
static dc_amount_kind amount_of(const dc_field *field) {
    static const char *const shares[] = {"ratio", "efficiency", "probability", "factor", "loss"};
    static const char *const money[] = {"cost", "price", "term", "tariff"};
    for (size_t i = 0; i < DC_COUNT(shares); i++)
        if (strstr(field->name, shares[i]))
            return DC_SHARE;
    for (size_t i = 0; i < DC_COUNT(money); i++)
        if (strstr(field->name, money[i]))
            return DC_MONEY;
    return DC_PLAIN_NUMBER;
}

static dc_status read_number(dc_table *table, int column, const dc_field *field, const row *r,
                             double *number) {
    const dc_mapping *mapping = mapping_of(table);
    int whole = 0;
    bool quarter = false;
    switch (field->type) {
    case DC_FIELD_PERIOD:
        DC_TRY(dc_cell_period(table, column, &whole, &quarter));
        *number =
            whole +
            (dc_is_last_period(mapping->kind, field) && !quarter ? mapping->period_offset : 0);
        return DAYCLEAR_OK;
    case DC_FIELD_FLAG:
        return dc_cell_flag(table, column, number);
    case DC_FIELD_PRICE:
        return dc_cell_amount(table, column, mapping->format.price_shift, DC_MONEY, number);
    case DC_FIELD_VOLUME:
    case DC_FIELD_FLOW:
        return read_power(table, column, field, r, number);
    default:
        return dc_cell_amount(table, column, 0, amount_of(field), number);
    }
}

static dc_status read_signed_quantity(dc_table *table, int column, row *r) {
    double *mw = &r->record.order.quantity_mw;
    DC_TRY(read_power(table, column, &any_flow, r, mw));
    r->record.side = mapping_of(table)->volume_sign * *mw > 0 ? DC_SELL : DC_BUY;
    *mw = fabs(*mw);
    return DAYCLEAR_OK;
}

static bool is_left_out(dc_table *table, int column, const dc_field *field) {
    return dc_field_is_text(field) ? dc_cell_is_unnamed(table, column)
                                   : dc_cell_is_empty(table, column);
}

static dc_status read_field(dc_table *table, int column, const dc_field *field, row *r) {
    const dc_mapping *mapping = mapping_of(table);
    dc_record *record = &r->record;
    if (mapping->constant[column])
        return take_constant(table, field, mapping->constant[column], record);
    if (!has(table, column) ||
        (dc_field_has(field, DC_OPTIONAL) && is_left_out(table, column, field)))
        return DAYCLEAR_OK;
    int choice = 0;
    double number = 0;
    switch (field->type) {
    case DC_FIELD_SIDE:
        DC_TRY(dc_cell_choice(table, column, mapping->side_words, &choice));
        record->side = (int8_t)choice;
        return DAYCLEAR_OK;
    case DC_FIELD_TYPE:
    case DC_FIELD_DIRECTION: {
        const char *const *words =
            field->type == DC_FIELD_TYPE ? &dc_order_type_names[DC_SCALABLE] : dc_direction_names;
        DC_TRY(dc_cell_choice(table, column, words, &choice));
        record->text[field->slot] = words[choice];
        return DAYCLEAR_OK;
    }
    case DC_FIELD_LOCATION:
        return dc_cell_location(table, column, &record->text[field->slot]);
    case DC_FIELD_DAY: {
        dc_date date = 0;
        DC_TRY(dc_cell_date(table, column, &date));
        record->text[field->slot] = dc_date_text(date, r->names[field->slot]);
        return DAYCLEAR_OK;
    }
    case DC_FIELD_NAME:
        if (!*dc_cell(table, column))
            return DC_BAD_CELL(table, column, "the name is missing");
        if (dc_kind_is_pool_or_study(mapping->kind) &&
            (field->slot <= DC_TEXT_SLOT(other_place) || dc_field_has(field, DC_NAMES_REGION)))
            return dc_cell_key(table, column, r->names[field->slot], &record->text[field->slot]);
        return dc_cell_name(table, column, r->names[field->slot], &record->text[field->slot]);
    default:
        break;
    }
    if (mapping->volume_sign && dc_kind_is_orders(mapping->kind) &&
        field->slot == DC_NUMBER_SLOT(order.quantity_mw))
        return read_signed_quantity(table, column, r);
    DC_TRY(read_number(table, column, field, r, &number));
    dc_record_set_number(record, field->slot, number);
    return DAYCLEAR_OK;
}

static dc_status stage(dc_table *table, row *r) {
    const char *field = NULL;
    const char *fault = dc_record_normalise(r->part.kind, &r->record, &field);
    if (!fault)
        return dc_table_stage(table, DC_PERIOD_COLUMN, &r->part, &r->record);
    int index = 0;
    while (strcmp(dc_kinds[r->part.kind].fields[index].name, field) != 0)
        index++;
    return DC_BAD_CELL(table, DC_FIRST_FIELD_COLUMN + index, "%s", fault);
}

static dc_status stage_each_side(dc_table *table, row *r) {
    for (int side = DC_BUY; side <= DC_SELL; side++) {
        int column = side == DC_BUY ? DC_BUY_COLUMN : DC_SELL_COLUMN;
        if (dc_cell_is_empty(table, column))
            continue;
        r->record.side = (int8_t)side;
        DC_TRY(read_power(table, column, &any_volume, r, &r->record.order.quantity_mw));
        DC_TRY(stage(table, r));
    }
    return DAYCLEAR_OK;
}

static dc_status stage_reverse(dc_table *table, row *r) {
    const char *from = r->record.place;
    r->record.place = r->record.other_place;
    r->record.other_place = from;
    DC_TRY(read_power(table, DC_REVERSE_COLUMN, &any_flow, r, &r->record.value));
    return stage(table, r);
}

static dc_status read_record(dc_table *table, row *r, int period) {
    dc_kind kind = r->part.kind;
    r->record = dc_kind_record_new(kind, table->reader.line, period, r->outside);
    int column = DC_FIRST_FIELD_COLUMN;
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        DC_TRY(read_field(table, column++, field, r));
    if (dc_range_gives_last_period(table))
        r->record.order.last_period = period + r->when.period_count - 1;
    if (has(table, DC_BUY_COLUMN) || has(table, DC_SELL_COLUMN))
        return stage_each_side(table, r);
    DC_TRY(stage(table, r));
    return has(table, DC_REVERSE_COLUMN) ? stage_reverse(table, r) : DAYCLEAR_OK;
}

/* A range of several periods is one block, but otherwise a record for each period. */
static dc_status read_records(dc_table *table, row *r) {
    int count = r->when.period_count;
    count = count > 1 && dc_range_gives_last_period(table) ? 1 : count;
    r->part.date = r->when.date;
    r->part.period_minutes = r->when.period_minutes;
    r->energy_minutes =
        r->when.period && !dc_kinds[r->part.kind].standing ? count * r->when.period_minutes : 0;
    for (int i = 0; i < count; i++)
        DC_TRY(read_record(table, r, r->when.period + i));
    return DAYCLEAR_OK;
}

static dc_status read_row(dc_table *table) {
    const dc_mapping *mapping = mapping_of(table);
    row r;
    bool quarter = false;
    int basis =
        dc_is_alternative(&mapping->format, table->file_name) ? DC_BASIS_BOOK : (int)mapping->basis;
    if (!dc_cell_is_empty(table, DC_BASIS_COLUMN))
        DC_TRY(dc_cell_choice(table, DC_BASIS_COLUMN, dc_basis_names, &basis));
    r.part = (dc_part){.kind = mapping->kind, .basis = (dc_basis)basis};
    if (has(table, DC_COUNT_COLUMN) && !dc_cell_is_empty(table, DC_COUNT_COLUMN))
        DC_TRY(dc_cell_period(table, DC_COUNT_COLUMN, &r.part.period_count, &quarter));
    DC_TRY(dc_mapped_when(table, &r.when));
    return table->wide_column && dc_row_is_empty(table) ? DAYCLEAR_OK : read_records(table, &r);
}

static dc_status read_wide_row(dc_table *table) {
    for (size_t i = 0; i < table->layout.wide.count && !table->clock.start_again; i++) {
        dc_wide_select(table, i);
        DC_TRY(read_row(table));
    }
    return DAYCLEAR_OK;
}

/* In a native file, a column that is not read may be a misspelt optional one. */
static dc_status check_unread_columns(dc_table *table) {
    const dc_layout *layout = &table->layout;
    char spare[DC_NAME_SIZE] = "";
    for (size_t at = 0; at < layout->header.count; at++) {
        bool read = !*layout->header.cell[at];
        for (int column = 0; column < DC_MAX_COLUMNS; column++)
            read = read || layout->column[column] == (int)at;
        for (size_t i = 0; i < layout->wide.count; i++)
            read = read || layout->wide.at[i].position == (int)at;
        const char *meant = read ? NULL : dc_column_meant(layout, layout->header.key[at]);
        if (!read && strcmp(layout->header.key[at], "period") == 0 &&
            !dc_kind_has_periods(mapping_of(table)->kind))
            DC_TRY(dc_delivery_warn(
                &table->delivery,
                "the column \"%.100s\" is not read: a row of %s holds for whole days",
                layout->header.cell[at], dc_kinds[mapping_of(table)->kind].name));
        else if (meant)
            DC_TRY(dc_delivery_warn(&table->delivery,
                                    "the column \"%.100s\" is not read; did you mean %s?",
                                    layout->header.cell[at], meant));
        else if (!read)
            dc_append(spare, sizeof spare, ", ", "%s", layout->header.cell[at]);
    }
    if (*spare)
        dc_append(table->remarks, sizeof table->remarks, "; ", "columns not read: %s", spare);
    return DAYCLEAR_OK;
}

dc_status dc_mapped_read(dc_table *table) {
    const dc_format_spec *format = table->layout.format;
    if (format->wide)
        DC_TRY(dc_wide_find_columns(table));
    if (dc_starts_with(format->name, DC_NATIVE "-"))
        DC_TRY(check_unread_columns(table));
    DC_TRY(dc_table_each(table, format->wide ? read_wide_row : read_row));
    if (format->keeps)
        dc_remark_on_filters(table);
    return DAYCLEAR_OK;
}

dc_status dc_mapped_finish(dc_table *table, dc_part *part, dc_arena *arena) {
    dc_volumes volumes = mapping_of(table)->volumes;
    if (volumes != DC_STEPS)
        DC_TRY(dc_decumulate(part, volumes == DC_CUMULATIVE_LINEAR, table->error));
    DC_TRY(dc_references_check(table, part, arena));
    return dc_table_deliver(table, part, arena);
}
