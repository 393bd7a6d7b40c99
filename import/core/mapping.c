/* Builds mappings: the native ones, and those of mapping files. */
#include "import/core/mapping.h"

#include "base/c_locale.h"
#include "import/core/row_filter.h"
#include "import/core/settings.h"

#include <string.h>

static const dc_column common_columns[DC_FIRST_FIELD_COLUMN] = {
    {"day", DC_DATE_COLUMN, true},
    {"period", DC_TEXT_COLUMN, false},
    {"start", DC_DATE_COLUMN, false},
    {"end", DC_DATE_COLUMN, false},
    {"hour", DC_DATE_COLUMN, false},
    {"minute", DC_TEXT_COLUMN, false},
    {"period_minutes", DC_TEXT_COLUMN, true},
    {"basis", DC_TEXT_COLUMN, true},
    {"period_count", DC_TEXT_COLUMN, true},
    {"reverse_capacity_mw", DC_NUMBER_COLUMN, false},
    {"buy_quantity_mw", DC_NUMBER_COLUMN, false},
    {"sell_quantity_mw", DC_NUMBER_COLUMN, false}};

dc_column dc_native_column(dc_kind kind, int column) {
    if (column >= DC_FIRST_FIELD_COLUMN + DC_MAX_FIELDS ||
        (!dc_kind_has_periods(kind) && column > DC_DAY_COLUMN && column < DC_FIRST_FIELD_COLUMN) ||
        (dc_kinds[kind].standing && column == DC_BASIS_COLUMN) ||
        (column == DC_COUNT_COLUMN && !dc_kind_is_pool(kind)) ||
        (column == DC_REVERSE_COLUMN && kind != DC_CAPACITIES) ||
        ((column == DC_BUY_COLUMN || column == DC_SELL_COLUMN) && kind != DC_ORDERS))
        return (dc_column){0};
    if (column == DC_PERIOD_COLUMN)
        return (dc_column){dc_period_name(kind), DC_TEXT_COLUMN,
                           dc_kinds[kind].period_optional || dc_kinds[kind].by_period};
    if (column < DC_FIRST_FIELD_COLUMN)
        return common_columns[column];
    const dc_field *field = &dc_kinds[kind].fields[column - DC_FIRST_FIELD_COLUMN];
    bool text = dc_field_is_text(field) || field->type == DC_FIELD_SIDE ||
                field->type == DC_FIELD_PERIOD || field->type == DC_FIELD_FLAG;
    /* A line's limit may be empty, but a misspelt column must not lift them all. */
    bool optional = dc_field_has(field, DC_OPTIONAL) &&
                    !(kind == DC_LINES && field->slot == DC_NUMBER_SLOT(branch.limit_mw));
    if (field->type == DC_FIELD_DAY)
        return (dc_column){field->name, DC_DATE_COLUMN, optional};
    return (dc_column){field->name, text ? DC_TEXT_COLUMN : DC_NUMBER_COLUMN, optional};
}

static dc_status new_mapping(const char *name, dc_arena *arena, dc_mapping **mapping) {
    DC_TRY(DC_CHECK(name));
    DC_TRY(DC_ALLOC(arena, *mapping, 1));
    **mapping = (dc_mapping){.format = {name, DC_NATIVE, .read = dc_mapped_read,
                                        .finish = dc_mapped_finish, .short_rows = true},
                             .wide = {DC_NONE, DC_NONE},
                             .kind = DC_KIND_COUNT,
                             .side_words = {"buy", "sell", NULL}};
    return DAYCLEAR_OK;
}

dc_status dc_mapping_native(dc_kind kind, dc_arena *arena, const dc_format_spec **format) {
    dc_mapping *mapping = NULL;
    DC_TRY(
        new_mapping(dc_arena_format(arena, DC_NATIVE "-%s", dc_kinds[kind].name), arena, &mapping));
    mapping->kind = kind;
    mapping->format.needs_a_number = dc_kinds[kind].needs_a_number;
    for (int i = 0; i < DC_MAX_COLUMNS; i++)
        if (i < DC_START_COLUMN || (i > DC_MINUTE_COLUMN && i < DC_REVERSE_COLUMN) ||
            i >= DC_FIRST_FIELD_COLUMN)
            mapping->format.columns[i] = dc_native_column(kind, i);
    *format = &mapping->format;
    return DAYCLEAR_OK;
}

static dc_status take_text(dc_table *table, const char **text) {
    if (!dc_is_name(dc_cell(table, DC_VALUE_COLUMN)))
        return DC_BAD_CELL(table, DC_VALUE_COLUMN, "the value is missing or too long");
    *text = dc_arena_text(table->arena, dc_cell(table, DC_VALUE_COLUMN));
    return DC_CHECK(*text);
}

static dc_status take_kind(dc_table *table, dc_mapping *mapping) {
    const char *names[DC_KIND_COUNT + 1] = {0};
    int kind = 0;
    for (int i = 0; i < DC_NATIVE_KINDS; i++)
        names[i] = dc_kinds[i].name;
    if (!dc_equal_any_case(dc_cell(table, DC_KEY_COLUMN), "table"))
        return DC_BAD_CELL(table, DC_KEY_COLUMN, "a mapping starts with the key \"table\"");
    DC_TRY(dc_cell_choice(table, DC_VALUE_COLUMN, names, &kind));
    mapping->kind = (dc_kind)kind;
    return DAYCLEAR_OK;
}

static bool may_be_constant(dc_kind kind, const char *field) {
    static const char *const places[] = {"zone",          "from_zone",   "to_zone",
                                         "external_zone", "location",    "area",
                                         "side",          "participant", NULL};
    return dc_kind_is_pool_or_study(kind) || dc_choice(places, field) >= 0;
}

/* A number is in the native unit, whatever the file's. */
static dc_status take_constant(dc_table *table, const dc_field *field, const char **constant) {
    char text[DC_NUMBER_SIZE];
    double number = 0;
    if (field->type == DC_FIELD_SIDE || field->type == DC_FIELD_DIRECTION) {
        const char *const *words =
            field->type == DC_FIELD_SIDE ? dc_side_names : dc_direction_names;
        int word = 0;
        DC_TRY(dc_cell_choice(table, DC_VALUE_COLUMN, words, &word));
        *constant = words[word];
        return DAYCLEAR_OK;
    }
    if (dc_field_is_text(field))
        return take_text(table, constant);
    DC_TRY(field->type == DC_FIELD_FLAG ? dc_cell_flag(table, DC_VALUE_COLUMN, &number)
                                        : dc_cell_number(table, DC_VALUE_COLUMN, 0, &number));
    *constant = dc_arena_text(table->arena, dc_format_number(number, text));
    return DC_CHECK(*constant);
}

/* The column that the cell of the mapping names, after its first `skip` bytes. */
static dc_status find_column(dc_table *table, int cell, size_t skip, bool constant, int *found) {
    const dc_mapping *mapping = table->state;
    const char *field = dc_cell(table, cell) + skip;
    char known[DC_MESSAGE_SIZE] = "";
    for (*found = constant ? DC_FIRST_FIELD_COLUMN : 0; *found < DC_MAX_COLUMNS; ++*found) {
        const char *name = dc_native_column(mapping->kind, *found).names;
        if (!name || (constant && !may_be_constant(mapping->kind, name)))
            continue;
        if (dc_equal_any_case(name, field))
            return DAYCLEAR_OK;
        dc_append(known, sizeof known, ", ", "%s", name);
    }
    return DC_BAD_CELL(table, cell, "\"%.40s\" is not one of: %s", field, known);
}

/* column.FIELD names the file's column for a field; value.FIELD gives a field's only value. */
static dc_status take_field(dc_table *table, dc_mapping *mapping, size_t skip, bool constant) {
    int i = 0;
    DC_TRY(find_column(table, DC_KEY_COLUMN, skip, constant, &i));
    mapping->format.columns[i] = (dc_column){NULL, dc_native_column(mapping->kind, i).type, false};
    if (!constant)
        return take_text(table, &mapping->format.columns[i].names);
    return take_constant(table, &dc_kinds[mapping->kind].fields[i - DC_FIRST_FIELD_COLUMN],
                         &mapping->constant[i]);
}

/* Adds the text to a list in the form "a|b". */
static dc_status add_alternative(dc_arena *arena, const char **list, const char *text) {
    *list = *list ? dc_arena_format(arena, "%s|%s", *list, text) : dc_arena_text(arena, text);
    return DC_CHECK(*list);
}

/* keep.COLUMN and drop.COLUMN. The same key again adds values. */
static dc_status take_filter(dc_table *table, dc_mapping *mapping, const char *heading,
                             bool drops) {
    if (!dc_is_name(heading))
        return DC_BAD_CELL(table, DC_KEY_COLUMN, "the column's name is missing or too long");
    for (int i = 0; i < DC_MAX_FILTERS; i++) {
        dc_column *column = &mapping->format.columns[DC_FIRST_FILTER_COLUMN + i];
        dc_filter *filter = &mapping->filters[i];
        if (column->names && (filter->drops != drops || !dc_equal_any_case(column->names, heading)))
            continue;
        column->names = dc_arena_text(table->arena, heading);
        DC_TRY(DC_CHECK(column->names));
        filter->drops = drops;
        mapping->format.keeps = dc_row_passes_filters;
        return add_alternative(table->arena, &filter->values, dc_cell(table, DC_VALUE_COLUMN));
    }
    return DC_BAD_CELL(table, DC_KEY_COLUMN, "a mapping has at most %d filters", DC_MAX_FILTERS);
}

/* heading.HEADING chooses a column of a wide table. The value is what the heading stands for. */
static dc_status take_heading(dc_table *table, dc_mapping *mapping, const char *heading) {
    char key[DC_NAME_SIZE];
    dc_pair pair = {dc_arena_text(table->arena, dc_key_of(heading, key))};
    DC_TRY(DC_CHECK(pair.key));
    if (!*key)
        return DC_BAD_CELL(table, DC_KEY_COLUMN, "the heading is missing");
    DC_TRY(take_text(table, &pair.value));
    DC_TRY(add_alternative(table->arena, &mapping->format.headings, key));
    return DC_PUSH(table->arena, &mapping->wide.chosen, pair);
}

static dc_status take_file_timezone(dc_table *table, dc_mapping *mapping) {
    DC_TRY(take_text(table, &mapping->file_timezone));
    if (dc_timezone_check(mapping->file_timezone, table->error) != DAYCLEAR_OK)
        return DC_BAD_CELL(table, DC_VALUE_COLUMN, "%s", table->error->message);
    return DAYCLEAR_OK;
}

enum {
    VOLUMES,
    PRICE_UNIT,
    VOLUME_UNIT,
    BASIS,
    DECIMAL,
    DATE_ORDER,
    FIRST_PERIOD,
    FLIP_FLOWS,
    POSITIVE,
    CHOICES
};

static const struct {
    const char *key;
    const char *const *words;
} choices[CHOICES] = {
    {"volumes", (const char *const[]){"step", "cumulative", "cumulative-linear", NULL}},
    {"price_unit", (const char *const[]){"per-MWh", "cent-per-kWh", "per-kWh", NULL}},
    {"volume_unit", (const char *const[]){"kW", "MW", "GW", "kWh", "MWh", "GWh", NULL}},
    {"basis", dc_basis_names},
    {"decimal", dc_decimal_names},
    {"date_order", dc_date_order_names},
    {"first_period", (const char *const[]){"1", "0", NULL}},
    {"flip_flows", (const char *const[]){"no", "yes", NULL}},
    {"positive", dc_side_names}};

static dc_status take_choice(dc_table *table, dc_mapping *mapping, int key) {
    int word = 0;
    DC_TRY(dc_cell_choice(table, DC_VALUE_COLUMN, choices[key].words, &word));
    if (key == VOLUMES)
        mapping->volumes = (dc_volumes)word;
    if (key == PRICE_UNIT)
        mapping->format.price_shift = (const int[]){0, 1, 3}[word];
    if (key == VOLUME_UNIT) {
        mapping->volume_shift = 3 * (word % 3 - 1);
        mapping->energy = word >= 3;
    }
    if (key == BASIS)
        mapping->basis = (dc_basis)word;
    if (key == DECIMAL || key == DATE_ORDER)
        *(key == DECIMAL ? &mapping->format.decimal : &mapping->format.date_order) =
            (dc_convention)(word + 1);
    if (key == FIRST_PERIOD) {
        mapping->period_offset = word;
        mapping->first_period_stated = true;
    }
    if (key == FLIP_FLOWS)
        mapping->flip_flows = word;
    if (key == POSITIVE)
        mapping->volume_sign = word == DC_SELL ? 1 : -1;
    return DAYCLEAR_OK;
}

static bool has_prefix(const char *key, const char *prefix) {
    return dc_equal_any_case_n(key, prefix, strlen(prefix));
}

static dc_status read_row(dc_table *table) {
    dc_mapping *mapping = table->state;
    const char *key = dc_cell(table, DC_KEY_COLUMN);
    const struct {
        const char *key, **text;
    } texts[] = {{"market", &mapping->format.source},
                 {"files", &mapping->files},
                 {"sheet", &mapping->sheet},
                 {"skip", &mapping->wide.skipped},
                 {"buy", &mapping->side_words[DC_BUY]},
                 {"sell", &mapping->side_words[DC_SELL]},
                 {"alternative", &mapping->format.alternative},
                 {"alternative_to", &mapping->format.alternative_to}};
    if (mapping->kind == DC_KIND_COUNT)
        return take_kind(table, mapping);
    size_t prefix = strcspn(key, ".") + 1;
    if (has_prefix(key, "column.") || has_prefix(key, "value."))
        return take_field(table, mapping, prefix, has_prefix(key, "value."));
    if (has_prefix(key, "keep.") || has_prefix(key, "drop."))
        return take_filter(table, mapping, key + prefix, has_prefix(key, "drop."));
    if (has_prefix(key, "heading."))
        return take_heading(table, mapping, key + prefix);
    if (dc_equal_any_case(key, "headings"))
        return find_column(table, DC_VALUE_COLUMN, 0, false, &mapping->wide.heading_column);
    if (dc_equal_any_case(key, "cells"))
        return find_column(table, DC_VALUE_COLUMN, 0, false, &mapping->wide.cell_column);
    if (dc_equal_any_case(key, "file_timezone"))
        return take_file_timezone(table, mapping);
    for (int i = 0; i < CHOICES; i++)
        if (dc_equal_any_case(key, choices[i].key))
            return take_choice(table, mapping, i);
    for (size_t i = 0; i < DC_COUNT(texts); i++)
        if (dc_equal_any_case(key, texts[i].key))
            return take_text(table, texts[i].text);
    if (dc_equal_any_case(key, "quarter_hours_from")) {
        mapping->switches = true;
        return dc_cell_date(table, DC_VALUE_COLUMN, &mapping->quarter_hours_from);
    }
    bool taken = false;
    DC_TRY(dc_settings_take_row(table, &taken));
    return taken ? DAYCLEAR_OK
                 : DC_BAD_CELL(table, DC_KEY_COLUMN, "\"%.40s\" is not a key of a mapping", key);
}

static bool gives(const dc_mapping *mapping, int column) {
    return mapping->format.columns[column].names || mapping->constant[column] ||
           column == mapping->wide.heading_column || column == mapping->wide.cell_column;
}

static dc_status check_wide(dc_mapping *mapping, dc_error *error) {
    const dc_wide_spec *wide = &mapping->wide;
    if (wide->heading_column < 0 && wide->cell_column < 0 && !wide->skipped && !wide->chosen.count)
        return DAYCLEAR_OK;
    if (wide->heading_column < 0 || wide->cell_column < 0)
        return DC_FAIL(error, "the mapping of a wide table needs both headings and cells");
    if (wide->cell_column < DC_FIRST_FIELD_COLUMN || wide->cell_column == wide->heading_column)
        return DC_FAIL(error, "the cells of a wide table cannot be %s",
                       dc_native_column(mapping->kind, wide->cell_column).names);
    for (int i = 0; i < DC_MAX_COLUMNS; i++)
        if ((i == wide->heading_column || i == wide->cell_column) &&
            (mapping->format.columns[i].names || mapping->constant[i]))
            return DC_FAIL(error, "the mapping gives %s twice",
                           dc_native_column(mapping->kind, i).names);
    mapping->format.wide = true;
    mapping->format.any_table = !mapping->format.headings && !mapping->files && !mapping->sheet;
    return DAYCLEAR_OK;
}

static dc_status check_time(dc_mapping *mapping, dc_error *error) {
    dc_column *columns = mapping->format.columns;
    bool bounds = gives(mapping, DC_START_COLUMN) || gives(mapping, DC_END_COLUMN);
    bool clock = bounds || gives(mapping, DC_HOUR_COLUMN);
    bool needs_period =
        !dc_kinds[mapping->kind].standing && !dc_kinds[mapping->kind].period_optional;
    if (needs_period && !clock && !gives(mapping, DC_PERIOD_COLUMN))
        return DC_FAIL(error,
                       "the mapping needs column.%s, column.start, column.end or column.hour",
                       dc_period_name(mapping->kind));
    if (bounds && gives(mapping, DC_HOUR_COLUMN))
        return DC_FAIL(error, "column.hour cannot go with column.start or column.end");
    if (!clock && gives(mapping, DC_MINUTE_COLUMN))
        return DC_FAIL(error, "column.minute needs column.hour");
    /* Given both, a file may have either. */
    bool either = columns[DC_PERIOD_COLUMN].names && columns[DC_START_COLUMN].names;
    columns[DC_DAY_COLUMN].optional = true;
    columns[DC_PERIOD_COLUMN].optional = columns[DC_START_COLUMN].optional = either;
    return DAYCLEAR_OK;
}

static dc_status check_complete(dc_mapping *mapping, dc_error *error) {
    const dc_column *columns = mapping->format.columns;
    if (mapping->kind == DC_KIND_COUNT)
        return DC_FAIL(error, "the mapping is empty");
    DC_TRY(check_wide(mapping, error));
    DC_TRY(check_time(mapping, error));
    if (mapping->volumes != DC_STEPS && mapping->kind != DC_ORDERS)
        return DC_FAIL(error, "only orders can be cumulative");
    bool by_side = columns[DC_BUY_COLUMN].names || columns[DC_SELL_COLUMN].names;
    int column = DC_FIRST_FIELD_COLUMN;
    for (const dc_field *field = dc_kinds[mapping->kind].fields; field->name; field++, column++) {
        bool implied = by_side && (field->type == DC_FIELD_SIDE || field->type == DC_FIELD_VOLUME);
        implied = implied || (mapping->volume_sign && field->type == DC_FIELD_SIDE);
        implied = implied ||
                  (dc_is_last_period(mapping->kind, field) && !gives(mapping, DC_PERIOD_COLUMN));
        if (!dc_field_has(field, DC_OPTIONAL) && !implied && !gives(mapping, column))
            return DC_FAIL(error, "the mapping needs column.%s", field->name);
    }
    return DAYCLEAR_OK;
}

static dc_status read_mapping(dc_table *table, dc_source source, dc_mapping *mapping) {
    const dc_format_spec *key_value = &dc_settings_format;
    DC_TRY(dc_detect(source, &(dc_formats){&key_value, 1, 1}, key_value->name, table->arena,
                     &table->layout));
    DC_TRY(dc_table_open(table, source));
    DC_TRY(dc_table_each(table, read_row));
    DC_TRY(DC_PUSH(table->arena, &table->pairs, (dc_pair){0}));
    mapping->format.settings = table->pairs.count > 1 ? table->pairs.at : NULL;
    return check_complete(mapping, table->error);
}

dc_status dc_mapping_read(dc_source source, const char *name, bool users, dc_arena *arena,
                          const dc_format_spec **format) {
    dc_mapping *mapping = NULL;
    DC_TRY(new_mapping(dc_arena_text(arena, name), arena, &mapping));
    mapping->format.insists = true;
    mapping->format.users = users;
    dc_table table = {arena->error, arena, .options = &(dayclear_import_options){0},
                      .state = mapping};
    dc_status status = read_mapping(&table, source, mapping);
    dc_table_close(&table);
    *format = &mapping->format;
    return status;
}
