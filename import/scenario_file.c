/* Reads a scenario's CSV file or sheet, checks each change, and stores the scenario. */
#include "import/scenario_file.h"

#include "import/core/file.h"
#include "import/text/decode.h"
#include "store/scenarios.h"

#include <string.h>
#include <unistd.h>

typedef DC_VECTOR(dc_value) cell_list;

static bool is_day(int column) {
    return column == DC_CHANGE_FROM_DAY || column == DC_CHANGE_TO_DAY;
}

static dc_status read_cell(dc_table *table, int column, dc_value *cell) {
    char spare[DC_NAME_SIZE];
    const char *text = NULL;
    double number = 0;
    dc_date date = 0;
    *cell = dc_text(NULL);
    bool name = column < DC_CHANGE_TEXTS && !is_day(column);
    if (name ? dc_cell_is_unnamed(table, column) : dc_cell_is_empty(table, column))
        return DAYCLEAR_OK;
    if (column >= DC_CHANGE_TEXTS) {
        DC_TRY(dc_cell_number(table, column, 0, &number));
        *cell = dc_real(number);
        return DAYCLEAR_OK;
    }
    DC_TRY(is_day(column) ? dc_cell_date(table, column, &date)
                          : dc_cell_key(table, column, spare, &text));
    *cell = dc_text(dc_arena_text(table->arena, is_day(column) ? dc_date_text(date, spare) : text));
    return DC_CHECK(cell->text);
}

static dc_status read_row(dc_table *table) {
    dc_value cells[DC_CHANGE_COLUMNS];
    dc_change change;
    for (int column = 0; column < DC_CHANGE_COLUMNS; column++)
        DC_TRY(read_cell(table, column, &cells[column]));
    if (dc_change_read(cells, &change, table->error) != DAYCLEAR_OK)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "%s", table->error->message);
    for (int column = 0; column < DC_CHANGE_COLUMNS; column++) {
        bool period = column == DC_CHANGE_FIRST_PERIOD || column == DC_CHANGE_LAST_PERIOD;
        dc_value cell = period && cells[column].type == DC_REAL
                            ? dc_int((int64_t)cells[column].real)
                            : cells[column];
        DC_TRY(DC_PUSH(table->arena, (cell_list *)table->state, cell));
    }
    return DAYCLEAR_OK;
}

/* Refuses unknown columns: if a misspelt selector were ignored, the change would apply to
 * everything. */
static dc_status check_header(const dc_table *table) {
    const dc_sample_row *header = &table->layout.header;
    for (int at = 0; at < (int)header->count; at++) {
        bool known = !*header->cell[at] ||
                     dc_key_among(header->key[at], "note|notes|comment|comments|remark|remarks");
        for (int column = 0; column < DC_CHANGE_COLUMNS; column++)
            known = known || table->layout.column[column] == at;
        if (!known)
            return DC_FAIL(
                table->error,
                "line %d: a scenario has no column %s; call it note to have it passed over",
                header->line, header->cell[at]);
    }
    return DAYCLEAR_OK;
}

static dc_status find_header(dc_table *table, dc_source source) {
    dc_format_spec *format = NULL;
    DC_TRY(DC_ALLOC(table->arena, format, 1));
    *format = (dc_format_spec){"scenario", "scenario"};
    for (int i = 0; i < DC_CHANGE_COLUMNS; i++)
        format->columns[i] = (dc_column){dc_change_columns[i],
                                         i >= DC_CHANGE_TEXTS ? DC_NUMBER_COLUMN
                                         : is_day(i)          ? DC_DATE_COLUMN
                                                              : DC_TEXT_COLUMN,
                                         i > DC_CHANGE_TARGET};
    format->columns[DC_CHANGE_ZONE].names = "zone|bus|from_zone|from_bus";
    format->columns[DC_CHANGE_TO_ZONE].names = "to_zone|to_bus";
    format->columns[DC_CHANGE_TECHNOLOGY].names = "technology|fuel";
    const dc_format_spec *only = format;
    return dc_detect(source, &(dc_formats){&only, 1}, format->name, table->arena, &table->layout);
}

typedef struct {
    dc_store *store;
    const dayclear_import_options *spelling;
    dc_arena *arena;
    cell_list *cells;
    bool found;       /* a table with a scenario's header */
    dc_status status; /* FAILED once the walk has reported the path as unreadable */
} reading;

static dc_status read_table(reading *r, const dc_file *file, dc_table *table, dc_source source) {
    dc_status status = find_header(table, source);
    if (!table->layout.format && file->within_workbook && (r->found || !file->last_sheet))
        return DAYCLEAR_OK;
    if (r->found)
        return DC_FAIL(table->error, "the workbook has several scenarios; name one, as %s",
                       file->path);
    r->found = true;
    DC_TRY(status);
    DC_TRY(check_header(table));
    DC_TRY(dc_table_open(table, source));
    DC_TRY(dc_table_each(table, read_row));
    if (*table->remarks)
        dc_store_note(r->store, "%s: %s", file->path, table->remarks);
    return DAYCLEAR_OK;
}

static dc_status on_file(void *context, const dc_file *file) {
    reading *r = context;
    dc_error *error = r->arena->error;
    dc_table table = {error, r->arena, .options = r->spelling, .settings = dc_default_settings(),
                      .state = r->cells};
    int converted = -1;
    dc_status status =
        file->sheet ? DAYCLEAR_OK : dc_decode(file->fd, r->spelling->encoding, &converted, error);
    if (status == DAYCLEAR_OK)
        status =
            read_table(r, file, &table,
                       (dc_source){converted < 0 ? file->fd : converted, .sheet = file->sheet});
    if (status == DAYCLEAR_FAILED)
        dc_file_locate_error(&(dc_file){.sheet = file->sheet}, error);
    dc_table_close(&table);
    if (converted >= 0)
        (void)close(converted);
    return status;
}

static void on_unreadable(void *context, const char *path) {
    reading *r = context;
    dc_error_set(r->arena->error, "%s: %s", path, r->arena->error->message);
    r->status = DAYCLEAR_FAILED;
}

static void on_skipped(void *context, const char *path, const char *why) {
    (void)context, (void)path, (void)why;
}

static dc_status read_path(dc_store *store, const dayclear_scenario_options *options,
                           dc_arena *arena, cell_list *cells) {
    dayclear_import_options spelling = {.decimal = options->decimal,
                                        .date_order = options->date_order,
                                        .encoding = options->encoding};
    reading r = {store, &spelling, arena, cells};
    dc_walk walk = {on_file,      on_unreadable,   on_skipped, &r, store->address.stop,
                    arena->error, .one_file = true};
    DC_TRY(dc_spelling_check(&spelling, arena->error));
    DC_TRY(dc_walk_paths(&walk, &options->path, 1));
    return r.status;
}

dc_status dc_import_scenario(dc_store *store, const dayclear_scenario_options *options) {
    dc_arena arena = {.error = store->error};
    cell_list cells = {0};
    if (!options->path || !options->name || !dc_is_name(options->name))
        return DC_MISUSE(
            store->error,
            "a scenario needs a file, and a name of 1 to %d bytes without control characters",
            DC_NAME_SIZE - 1);
    dc_status status = read_path(store, options, &arena, &cells);
    if (status == DAYCLEAR_OK)
        status =
            DC_TRANSACT(store, DC_WRITE,
                        dc_scenario_save(store, &arena, options->name,
                                         (dc_values){cells.at, cells.count}, options->replace));
    dc_arena_free(&arena);
    return status;
}
