/* Reads a table by its mapping. */
#include "import/core/mapping.h"

#include "import/core/consistency.h"
#include "import/core/misspelling.h"
#include "import/core/references.h"

#include <string.h>

/* A record on its way, with room for the names that it points to. */
typedef struct {
    dc_part part;
    dc_record record;
    dc_unit_numbers unit;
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

static dc_status read_minutes(dc_table *table, dc_date date, int *minutes) {
    const dc_mapping *mapping = mapping_of(table);
    *minutes = mapping->switches && date >= mapping->quarter_hours_from
                   ? 15
                   : table->settings.period_minutes;
    return !dc_cell_is_empty(table, DC_MINUTES_COLUMN)
               ? dc_cell_minutes(table, DC_MINUTES_COLUMN, minutes)
               : DAYCLEAR_OK;
}

/* A standing row without a day holds for every day, whatever --date says. */
static dc_status read_standing_day(dc_table *table, dc_part *part) {
    part->date = DC_EVERY_DAY;
    part->period_minutes = table->settings.period_minutes;
    return !dc_cell_is_empty(table, DC_DAY_COLUMN) ? dc_cell_date(table, DC_DAY_COLUMN, &part->date)
                                                   : DAYCLEAR_OK;
}

static dc_status read_when(dc_table *table, dc_part *part, int *period) {
    bool quarter = false;
    if (dc_kinds[part->kind].standing)
        return read_standing_day(table, part);
    if (has(table, DC_COUNT_COLUMN) && !dc_cell_is_empty(table, DC_COUNT_COLUMN))
        DC_TRY(dc_cell_period(table, DC_COUNT_COLUMN, &part->period_count, &quarter));
    if (has(table, DC_START_COLUMN) &&
        !(has(table, DC_PERIOD_COLUMN) && has(table, DC_DAY_COLUMN))) {
        dc_time_columns columns = DC_NO_TIME_COLUMNS;
        dc_when when;
        columns.start = DC_START_COLUMN;
        if (mapping_of(table)->switches)
            columns.quarter_hours_from = &mapping_of(table)->quarter_hours_from;
        if (!dc_cell_is_empty(table, DC_MINUTES_COLUMN))
            DC_TRY(dc_cell_minutes(table, DC_MINUTES_COLUMN, &columns.period_minutes));
        DC_TRY(dc_row_when(table, &columns, false, &when));
        if (when.period_count == 0)
            return DAYCLEAR_OK;
        part->date = when.date;
        part->period_minutes = when.period_minutes;
        *period = when.period;
        return DAYCLEAR_OK;
    }
    if (!has(table, DC_PERIOD_COLUMN))
        return DC_FAIL(table->error, "line %d: the column %s is missing", table->layout.header.line,
                       table->layout.format->columns[DC_PERIOD_COLUMN].names);
    DC_TRY(dc_cell_date(table, DC_DAY_COLUMN, &part->date));
    DC_TRY(dc_cell_period(table, DC_PERIOD_COLUMN, period, &quarter));
    DC_TRY(read_minutes(table, part->date, &part->period_minutes));
    part->period_minutes = quarter ? 15 : part->period_minutes;
    *period += quarter ? 0 : mapping_of(table)->period_offset;
    return DAYCLEAR_OK;
}

static dc_status read_power(dc_table *table, int column, dc_field_type type, const dc_part *part,
                            double *mw) {
    const dc_mapping *mapping = mapping_of(table);
    DC_TRY(type == DC_FIELD_FLOW ? dc_cell_number(table, column, mapping->volume_shift, mw)
                                 : dc_cell_volume(table, column, mapping->volume_shift, mw));
    if (mapping->energy && !dc_kinds[part->kind].standing)
        *mw *= 60.0 / part->period_minutes;
    if (type == DC_FIELD_FLOW && mapping->flip_flows)
        *mw = 0 - *mw;
    return DAYCLEAR_OK;
}

static dc_status take_constant(dc_table *table, const dc_field *field, const char *text,
                               dc_record *record) {
    if (field->type == DC_FIELD_LOCATION)
        return dc_locations_add(&table->locations, text, false, &record->text[field->slot]);
    double number = 0;
    if (field->type == DC_FIELD_SIDE)
        record->side = (int8_t)dc_choice(dc_side_names, text);
    else if (dc_field_is_text(field))
        record->text[field->slot] = text;
    else if (dc_read_number(text, &number))
        dc_record_set_number(record, field->slot, number);
    return DAYCLEAR_OK;
}

static bool is_last_period(dc_kind kind, const dc_field *field) {
    return dc_kind_is_orders(kind) && field->slot == DC_NUMBER_SLOT(order.last_period);
}

static dc_status read_number(dc_table *table, int column, const dc_field *field,
                             const dc_part *part, double *number) {
    const dc_mapping *mapping = mapping_of(table);
    int whole = 0;
    bool quarter = false;
    switch (field->type) {
    case DC_FIELD_PERIOD:
        DC_TRY(dc_cell_period(table, column, &whole, &quarter));
        *number =
            whole + (is_last_period(mapping->kind, field) && !quarter ? mapping->period_offset : 0);
        return DAYCLEAR_OK;
    case DC_FIELD_FLAG:
        return dc_cell_flag(table, column, number);
    case DC_FIELD_PRICE:
        return dc_cell_number(table, column, mapping->format.price_shift, number);
    case DC_FIELD_VOLUME:
    case DC_FIELD_FLOW:
        return read_power(table, column, field->type, part, number);
    default:
        return dc_cell_number(table, column, 0, number);
    }
}

static dc_status read_signed_quantity(dc_table *table, int column, row *r) {
    double *mw = &r->record.order.quantity_mw;
    DC_TRY(read_power(table, column, DC_FIELD_FLOW, &r->part, mw));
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
    case DC_FIELD_NAME:
        if (!*dc_cell(table, column))
            return DC_BAD_CELL(table, column, "the name is missing");
        if (dc_kind_is_pool_or_study(mapping->kind) && field->slot <= DC_TEXT_SLOT(other_place))
            return dc_cell_key(table, column, r->names[field->slot], &record->text[field->slot]);
        return dc_cell_name(table, column, r->names[field->slot], &record->text[field->slot]);
    default:
        break;
    }
    if (mapping->volume_sign && dc_kind_is_orders(mapping->kind) &&
        field->slot == DC_NUMBER_SLOT(order.quantity_mw))
        return read_signed_quantity(table, column, r);
    DC_TRY(read_number(table, column, field, &r->part, &number));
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
        DC_TRY(read_power(table, column, DC_FIELD_VOLUME, &r->part, &r->record.order.quantity_mw));
        DC_TRY(stage(table, r));
    }
    return DAYCLEAR_OK;
}

static dc_status stage_reverse(dc_table *table, row *r) {
    const char *from = r->record.place;
    r->record.place = r->record.other_place;
    r->record.other_place = from;
    DC_TRY(read_power(table, DC_REVERSE_COLUMN, DC_FIELD_VOLUME, &r->part, &r->record.value));
    return stage(table, r);
}

static dc_status read_row(dc_table *table) {
    const dc_mapping *mapping = mapping_of(table);
    row r;
    int period = 0;
    int basis =
        dc_is_alternative(&mapping->format, table->file_name) ? DC_BASIS_BOOK : (int)mapping->basis;
    if (!dc_cell_is_empty(table, DC_BASIS_COLUMN))
        DC_TRY(dc_cell_choice(table, DC_BASIS_COLUMN, dc_basis_names, &basis));
    r.part = (dc_part){.kind = mapping->kind, .basis = (dc_basis)basis};
    DC_TRY(read_when(table, &r.part, &period));
    if (table->clock.start_again)
        return DAYCLEAR_OK;
    r.record = mapping->kind == DC_UNITS ? dc_unit_record_new(table->reader.line, &r.unit)
                                         : dc_record_new(table->reader.line, period);
    int column = DC_FIRST_FIELD_COLUMN;
    for (const dc_field *field = dc_kinds[mapping->kind].fields; field->name; field++)
        DC_TRY(read_field(table, column++, field, &r));
    if (has(table, DC_BUY_COLUMN) || has(table, DC_SELL_COLUMN))
        return stage_each_side(table, &r);
    DC_TRY(stage(table, &r));
    return has(table, DC_REVERSE_COLUMN) ? stage_reverse(table, &r) : DAYCLEAR_OK;
}

/* In a native file, a column that is not read may be a misspelt optional one. */
static dc_status check_unread_columns(dc_table *table) {
    const dc_layout *layout = &table->layout;
    char spare[DC_NAME_SIZE] = "";
    for (size_t at = 0; at < layout->header.count; at++) {
        bool read = !*layout->header.cell[at];
        for (int column = 0; column < DC_MAX_COLUMNS; column++)
            read = read || layout->column[column] == (int)at;
        const char *meant = read ? NULL : dc_column_meant(layout, layout->header.key[at]);
        if (meant)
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
    if (dc_starts_with(table->layout.format->name, DC_NATIVE "-"))
        DC_TRY(check_unread_columns(table));
    return dc_table_each(table, read_row);
}

dc_status dc_mapped_finish(dc_table *table, dc_part *part, dc_arena *arena) {
    dc_volumes volumes = mapping_of(table)->volumes;
    if (volumes != DC_STEPS)
        DC_TRY(dc_decumulate(part, volumes == DC_CUMULATIVE_LINEAR, table->error));
    DC_TRY(dc_references_check(table, part, arena));
    return dc_table_deliver(table, part, arena);
}
