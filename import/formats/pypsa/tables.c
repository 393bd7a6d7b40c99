/* Reads the components' tables and their time series into memory. */
#include "import/formats/pypsa/network.h"

#include "base/c_locale.h"
#include "import/text/bounds.h"
#include "import/text/file_name.h"

#include <string.h>

typedef struct {
    dc_pypsa_network *n;
    size_t name_position;
    const dc_pypsa_column **columns; /* [position]; of a component's table */

    const char *attribute; /* of a series */
    const dc_pypsa_column *column;
    dc_pypsa_item **items; /* [position] */
    bool *departs;         /* [position] */
    size_t rows;
} reading;

dc_status dc_pypsa_cell(dc_table *table, size_t position, double *value) {
    static const char *const infinities[] = {"inf", "infinity", "-inf", "-infinity", NULL};
    int column = dc_column_at(table, (int)position);
    const char *text = dc_cell(table, column);
    dc_spelled_number number;
    if (dc_cell_is_empty(table, column))
        return DAYCLEAR_OK;
    if (dc_equal_any_case(text, "true") || dc_equal_any_case(text, "false"))
        return dc_cell_flag(table, column, value);
    if (dc_cell_number(table, column, 0, value) == DAYCLEAR_OK)
        return DAYCLEAR_OK;
    bool is_huge =
        dc_spell_number(text, 0, &number) && fabs(number.value[DC_POINT]) > DC_MAX_MAGNITUDE;
    if (!is_huge && dc_choice(infinities, text) < 0)
        return DAYCLEAR_FAILED;
    *value = *text == '-' ? -INFINITY : INFINITY;
    return DAYCLEAR_OK;
}

static int compare_items(const void *a, const void *b) {
    return strcmp(((const dc_pypsa_item *)a)->name, ((const dc_pypsa_item *)b)->name);
}

static int compare_name(const void *name, const void *item) {
    return strcmp(name, ((const dc_pypsa_item *)item)->name);
}

dc_pypsa_item *dc_pypsa_find(const dc_pypsa_network *n, dc_pypsa_list list, const char *name) {
    dc_pypsa_item *items = n->tables[list].items.at;
    size_t count = name ? n->tables[list].items.count : 0;
    size_t at = dc_lower_bound(name, items, count, sizeof *items, compare_name);
    return at < count && compare_name(name, &items[at]) == 0 ? &items[at] : NULL;
}

static bool is_default(const dc_pypsa_column *column, double value) {
    return isnan(value) || value == column->otherwise;
}

/* ---- A component's table ---- */

static dc_status read_name(dc_table *table, size_t position, const char **name) {
    char spare[DC_NAME_SIZE];
    DC_TRY(dc_cell_key(table, dc_column_at(table, (int)position), spare, name));
    *name = dc_arena_text(table->arena, spare);
    return DC_CHECK(*name);
}

/* A link may have any number of buses: bus2, bus3 and so on. */
static bool is_further_bus(const reading *r, const char *heading) {
    return r->n->list == DC_PYPSA_LINKS && dc_starts_with(heading, "bus") &&
           dc_is_digit(heading[strlen("bus")]);
}

static dc_status read_attribute(dc_table *table, size_t position, dc_pypsa_item *item) {
    const reading *r = table->state;
    const dc_pypsa_column *column = r->columns[position];
    const char *heading = table->layout.header.cell[position];
    double value = NAN;
    if (dc_cell_is_empty(table, dc_column_at(table, (int)position)) &&
        (!column || column->attribute > PYPSA_OTHER_BUS || !*table->reader.cell[position]))
        return DAYCLEAR_OK;
    if (!column)
        return is_further_bus(r, heading) ? dc_pypsa_depart(r->n, item, heading, DC_LEFT_OUT)
                                          : DAYCLEAR_OK;
    if (column->attribute < PYPSA_TEXT_COUNT)
        return read_name(table, position, &item->text[column->attribute]);
    if (column->attribute != PYPSA_UNMODELLED)
        return dc_pypsa_cell(table, position, &item->number[column->attribute]);
    DC_TRY(dc_pypsa_cell(table, position, &value));
    return is_default(column, value) ? DAYCLEAR_OK
                                     : dc_pypsa_depart(r->n, item, heading, DC_LEFT_OUT);
}

static dc_status read_item(dc_table *table) {
    const reading *r = table->state;
    dc_pypsa_list list = r->n->list;
    dc_pypsa_item item = {.line = table->reader.line, .number[PYPSA_ACTIVE] = 1};
    for (const dc_pypsa_column *column = dc_pypsa_columns; column->name; column++)
        if ((column->lists & 1U << list) && column->attribute != PYPSA_UNMODELLED)
            item.number[column->attribute] = column->otherwise;
    DC_TRY(read_name(table, r->name_position, &item.name));
    for (size_t at = 0; at < table->layout.header.count && at < table->reader.count; at++)
        DC_TRY(read_attribute(table, at, &item));
    if (list != DC_PYPSA_LOADS && !r->n->static_p_set_binds)
        item.number[PYPSA_P_SET] = NAN;
    return DC_PUSH(table->arena, &r->n->tables[list].items, item);
}

static dc_status refuse_repeated_heading(dc_table *table, size_t position) {
    const dc_sample_row *header = &table->layout.header;
    return DC_FAIL(table->error, "line %d: the column %s stands twice", header->line,
                   header->cell[position]);
}

static dc_status read_items(dc_table *table) {
    reading *r = table->state;
    const dc_sample_row *header = &table->layout.header;
    dc_pypsa_table *own = &r->n->tables[r->n->list];
    DC_TRY(DC_ALLOC(table->arena, r->columns, header->count));
    bool twice = false;
    int named = dc_column_position("name", header, &twice);
    r->name_position = named < 0 ? 0 : (size_t)named;
    for (size_t at = 0; at < header->count; at++) {
        if (at != r->name_position)
            r->columns[at] = dc_pypsa_column_named(r->n->list, header->cell[at]);
        for (size_t earlier = 0; r->columns[at] && earlier < at; earlier++)
            if (r->columns[earlier] && strcmp(header->key[earlier], header->key[at]) == 0)
                return refuse_repeated_heading(table, at);
    }
    DC_TRY(dc_table_each(table, read_item));
    dc_sort(own->items.at, own->items.count, sizeof *own->items.at, compare_items);
    for (size_t i = 1; i < own->items.count; i++) {
        const dc_pypsa_item *item = &own->items.at[i];
        if (compare_items(item - 1, item) == 0)
            return DC_FAIL(table->error, "line %d: %s stands on line %d too", item->line,
                           item->name, item[-1].line);
    }
    return DAYCLEAR_OK;
}

static dc_status read_version(dc_table *table) {
    const reading *r = table->state;
    bool twice = false;
    int at = dc_column_position("pypsa_version", &table->layout.header, &twice);
    r->n->static_p_set_binds = !dc_starts_with(dc_cell(table, dc_column_at(table, at)), "0.");
    return DAYCLEAR_OK;
}

static dc_status read_network_row(dc_table *table) {
    return dc_table_each(table, read_version);
}

static dc_status read_with(reading r, const char *path, dc_status (*read)(dc_table *)) {
    dc_table *table = r.n->table;
    table->state = &r;
    dc_status status = path ? dc_table_read_other(table, path, NULL, read) : DAYCLEAR_OK;
    table->state = NULL;
    return status;
}

dc_status dc_pypsa_read_tables(dc_pypsa_network *n) {
    n->static_p_set_binds = true;
    DC_TRY(read_with((reading){n}, dc_path_with_stem(&n->paths, "network"), read_network_row));
    for (n->list = 0; n->list < DC_PYPSA_LIST_COUNT; n->list++) {
        n->tables[n->list].path = dc_path_with_stem(&n->paths, dc_pypsa_list_names[n->list]);
        DC_TRY(read_with((reading){n}, n->tables[n->list].path, read_items));
    }
    return DAYCLEAR_OK;
}

/* ---- Series ---- */

/* As in PyPSA, a row belongs to the snapshot in its place, whatever its first cell says. */
static dc_status read_snapshot_row(dc_table *table) {
    reading *r = table->state;
    if (r->rows == r->n->snapshots.count)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "there are only %zu snapshots", r->rows);
    for (size_t at = 0; at < table->layout.header.count; at++) {
        dc_pypsa_item *item = r->items[at];
        double value = NAN;
        if (!item)
            continue;
        DC_TRY(dc_pypsa_cell(table, at, &value));
        dc_pypsa_attribute attribute = r->column->attribute;
        bool modelled = attribute != PYPSA_UNMODELLED;
        if (modelled)
            item->series[attribute][r->rows] = isnan(value) ? item->number[attribute] : value;
        bool departs =
            modelled ? isnan(value) && !isnan(r->column->otherwise) : !is_default(r->column, value);
        if (departs && !r->departs[at])
            DC_TRY(dc_pypsa_depart(r->n, item, r->attribute,
                                   modelled ? "has empty cells, where the static value holds"
                                            : DC_LEFT_OUT));
        r->departs[at] = r->departs[at] || departs;
    }
    r->rows++;
    return DAYCLEAR_OK;
}

static dc_status find_series_item(dc_table *table, reading *r, size_t position) {
    char name[DC_NAME_SIZE];
    dc_pypsa_attribute attribute = r->column->attribute;
    (void)dc_normal_name(table->layout.header.cell[position], false, name);
    dc_pypsa_item *item = dc_pypsa_find(r->n, r->n->list, name);
    r->items[position] = item;
    /* The first column is the index, unless the file was saved without one. */
    if (!item)
        return *name && position > 0 ? dc_depart(table, r->attribute, name,
                                                 "is left out, as there is no such component")
                                     : DAYCLEAR_OK;
    if (attribute == PYPSA_UNMODELLED)
        return DAYCLEAR_OK;
    if (item->series[attribute])
        return refuse_repeated_heading(table, position);
    item->varies = true;
    return DC_ALLOC(table->arena, item->series[attribute], r->n->snapshots.count);
}

static dc_status read_wide_table(dc_table *table) {
    reading *r = table->state;
    size_t width = table->layout.header.count;
    DC_TRY(DC_ALLOC(table->arena, r->items, width));
    DC_TRY(DC_ALLOC(table->arena, r->departs, width));
    for (size_t at = 0; at < width; at++)
        DC_TRY(find_series_item(table, r, at));
    DC_TRY(dc_table_each(table, read_snapshot_row));
    return r->rows == r->n->snapshots.count
               ? DAYCLEAR_OK
               : DC_FAIL(table->error, "it has %zu rows, but there are %zu snapshots", r->rows,
                         r->n->snapshots.count);
}

/* The file is called LIST-ATTRIBUTE, or LIST-ATTRIBUTE-pw for a piecewise curve. */
static dc_status read_series_file(dc_pypsa_network *n, const char *path) {
    char stem[DC_NAME_SIZE];
    char *dash = strchr(dc_file_stem(&(dc_file){path}, stem), '-');
    if (!dash)
        return DAYCLEAR_OK;
    *dash = '\0';
    int list = dc_choice(dc_pypsa_list_names, stem);
    if (list < 0)
        return DAYCLEAR_OK;
    n->list = (dc_pypsa_list)list;
    if (dc_ends_with(dash + 1, "-pw") || dc_ends_with(dash + 1, "_pw") ||
        dc_ends_with(dash + 1, "_piecewise"))
        return dc_depart(n->table, dash + 1, stem, DC_LEFT_OUT);
    const dc_pypsa_column *column = dc_pypsa_column_named(n->list, dash + 1);
    return column && column->attribute >= PYPSA_TEXT_COUNT
               ? read_with((reading){n, .attribute = dash + 1, .column = column}, path,
                           read_wide_table)
               : DAYCLEAR_OK;
}

dc_status dc_pypsa_read_series(dc_pypsa_network *n) {
    for (size_t i = 0; i < n->paths.count; i++)
        DC_TRY(read_series_file(n, n->paths.at[i]));
    return DAYCLEAR_OK;
}
