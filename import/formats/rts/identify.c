/* Finds out what each column of a file of series is. The pointers decide. A column that they do not
 * mention is known by its heading, but only if there are no pointers, or if the file's name says
 * whether it holds forecasts or actuals. */
#include "base/c_locale.h"
#include "import/core/folder.h"
#include "import/formats/rts/series.h"
#include "import/text/file_name.h"

#include <limits.h>
#include <string.h>

/* No hourly day has this period, even when the clocks go back. */
enum { LATE_PERIOD = 26 };

typedef struct {
    dc_table *table;
    dc_rts_sheet *sheet;
    bool named_forecast, named_actual;         /* by the file's name */
    bool has_forecast, has_actual, has_inflow; /* by the pointers to it */
    bool *is_pointed;                          /* [position] */
} survey;

bool dc_rts_holds_values(const dc_table *table, size_t position) {
    for (int column = DC_RTS_YEAR; column <= DC_RTS_PERIOD; column++)
        if (table->layout.column[column] == (int)position)
            return false;
    return *table->layout.header.cell[position] != '\0';
}

/* ---- Names and paths ---- */

/* At the start of a word, so that "counterfactual" does not have "actual". */
static bool has_word(const char *name, const char *const *words) {
    for (; *words; words++) {
        const char *at = dc_find_any_case(name, *words);
        if (at && (at == name || at[-1] < 'a' || at[-1] > 'z' || *at < 'a'))
            return true;
    }
    return false;
}

static void read_file_name(survey *s) {
    static const char *const forecast[] = {"day_ahead", "day-ahead", "dayahead", NULL};
    static const char *const actual[] = {"real_time", "real-time", "realtime", "actual", NULL};
    const dc_table *table = s->table;
    char folder[DC_NAME_SIZE];
    dc_key_of(dc_base_name(table->folder->path), folder);
    bool forced = table->layout.format != &dc_rts_series;
    s->named_forecast = !forced && has_word(table->file_name, forecast);
    s->named_actual = !s->named_forecast && (forced || has_word(table->file_name, actual) ||
                                             dc_key_among(folder, "actual|actuals|real time"));
}

static const char *without_leading_dots(const char *path) {
    while (dc_starts_with(path, "./") || dc_starts_with(path, "../"))
        path = strchr(path, '/') + 1;
    return path;
}

/* How well the pointer's path fits the table's file: 0 if not at all, and else more for a longer
 * path. Case is ignored, as RTS-GMLC's own pointers need. */
static size_t fit_of(const survey *s, const dc_record *pointer) {
    char stem[DC_NAME_SIZE];
    char own_stem[DC_NAME_SIZE];
    char folders[DC_NAME_SIZE + 1];
    char own_folders[PATH_MAX];
    const char *path = without_leading_dots(pointer->note.label);
    const char *own = s->table->delivery.file;
    if (!dc_equal_any_case(dc_file_stem(&(dc_file){path}, stem),
                           dc_file_stem(&(dc_file){own}, own_stem)))
        return 0;
    dc_format(folders, sizeof folders, "/%.*s", (int)(dc_base_name(path) - path), path);
    dc_format(own_folders, sizeof own_folders, "%.*s", (int)(dc_base_name(own) - own), own);
    bool actual = dc_rts_points_to_actuals(pointer);
    if (dc_ends_with(own_folders, folders))
        return 1 + strlen(folders);
    /* A file that has been moved is still known if its name says what it is. */
    return actual ? s->named_actual : s->named_forecast;
}

dc_status dc_rts_locate(dc_table *table, const dc_record *own, const dc_record *other,
                        const char **path) {
    char place[PATH_MAX];
    char stem[DC_NAME_SIZE];
    const char *from = own->note.label;
    const char *to = other->note.label;
    dc_folder folder = *table->folder;
    dc_names paths;
    for (size_t length = strcspn(from, "/"); from[length] && strncmp(from, to, length + 1) == 0;
         length = strcspn(from, "/")) {
        from += length + 1;
        to += length + 1;
    }
    dc_format(place, sizeof place, "%s", strchr(from, '/') ? table->delivery.file : folder.path);
    for (const char *up = from; strchr(from, '/') && up && strchr(place, '/');
         up = strchr(up + 1, '/'))
        *strrchr(place, '/') = '\0';
    if (strchr(to, '/'))
        dc_append(place, sizeof place, "/", "%.*s", (int)(strrchr(to, '/') - to), to);
    folder.path = place;
    DC_TRY(dc_folder_list(&folder, &paths));
    *path = dc_path_with_stem(&paths, dc_file_stem(&(dc_file){to}, stem));
    return *path ? DAYCLEAR_OK
                 : DC_FAIL(table->error, "cannot find %s, which has the PMin MW of %s",
                           other->note.label, other->place);
}

/* ---- Objects ---- */

static const dc_record *find_object(const dc_rts_sheet *sheet, const char *name,
                                    dc_rts_parameter parameter) {
    const dc_part *buses = &sheet->notes[DC_RTS_BUS];
    if (parameter != DC_RTS_AREA_LOAD)
        return dc_rts_find(&sheet->notes[parameter == DC_RTS_REQUIREMENT ? DC_RTS_PRODUCT
                                         : parameter == DC_RTS_BUS_LOAD  ? DC_RTS_BUS
                                                                         : DC_RTS_GENERATOR],
                           name);
    for (size_t i = 0; i < buses->count; i++)
        if (dc_rts_is_in_area(&buses->records[i], name))
            return &buses->records[i];
    return NULL;
}

/* Only renewables have actuals so far. A minimum is read with its maximum, if there is one. */
static dc_status add_column(const survey *s, dc_rts_column column) {
    dc_rts_sheet *sheet = s->sheet;
    bool is_minimum = column.parameter == DC_RTS_MINIMUM;
    if (column.actual && (column.parameter != DC_RTS_MAXIMUM ||
                          column.note->number[DC_RTS_ROLE] == DC_RTS_THERMAL)) {
        sheet->has_unread_actuals = true;
        return DAYCLEAR_OK;
    }
    if (is_minimum &&
        dc_rts_find_pointer(&sheet->notes[DC_RTS_POINTER], column.object, DC_RTS_MAXIMUM, false)) {
        sheet->has_paired_minimums = true;
        return DAYCLEAR_OK;
    }
    return DC_PUSH(s->table->arena, &sheet->columns, column);
}

/* ---- By the pointers ---- */

dc_status dc_rts_pointed_column(dc_table *table, const dc_record *pointer, dc_rts_column *column) {
    const dc_sample_row *header = &table->layout.header;
    *column = (dc_rts_column){pointer->place, (dc_rts_parameter)pointer->number[DC_RTS_PARAMETER],
                              dc_rts_points_to_actuals(pointer), pointer, .position = DC_NONE};
    if (dc_rts_row_is_day(table))
        return DAYCLEAR_OK;
    for (size_t at = 0; at < header->count; at++) {
        char name[DC_NAME_SIZE];
        (void)dc_normal_name(header->cell[at], false, name);
        if (!dc_rts_holds_values(table, at) || strcmp(name, pointer->place) != 0)
            continue;
        if (column->position != DC_NONE)
            return DC_FAIL(table->error, "line %d: the column %s stands twice", header->line, name);
        column->position = (int)at;
    }
    return column->position != DC_NONE
               ? DAYCLEAR_OK
               : DC_FAIL(table->error,
                         "line %d: the column %s is missing, which timeseries_pointers.csv names",
                         header->line, pointer->place);
}

static dc_status follow_pointer(survey *s, const dc_record *pointer) {
    dc_table *table = s->table;
    dc_rts_parameter parameter = (dc_rts_parameter)pointer->number[DC_RTS_PARAMETER];
    const dc_record *note = find_object(s->sheet, pointer->place, parameter);
    bool of_generator = parameter <= DC_RTS_INFLOW;
    bool actual = dc_rts_points_to_actuals(pointer);
    dc_rts_subject subject = of_generator ? DC_RTS_GENERATOR : DC_RTS_BUS;
    dc_rts_column column;
    *(actual ? &s->has_actual : &s->has_forecast) = true;
    /* The pointer names the reservoir, and the column its generator. */
    s->has_inflow = s->has_inflow || parameter == DC_RTS_INFLOW;
    if (parameter == DC_RTS_INFLOW)
        return DAYCLEAR_OK;
    if (!note && parameter == DC_RTS_REQUIREMENT && !actual)
        subject = DC_RTS_PRODUCT;
    if (s->sheet->notes[subject].count == 0)
        return dc_rts_needed_notes(table, subject, &s->sheet->notes[subject]);
    if (!note || (of_generator && note->number[DC_RTS_ROLE] >= DC_RTS_STORAGE)) {
        table->premature = subject == DC_RTS_PRODUCT;
        return table->premature
                   ? DC_FAIL(table->error, "reserves.csv has no product %s", pointer->place)
                   : dc_depart(table, "the series", pointer->place,
                               "is left out, as there is no such generator, area or product");
    }
    DC_TRY(dc_rts_pointed_column(table, pointer, &column));
    column.note = note;
    if (column.position != DC_NONE)
        s->is_pointed[column.position] = true;
    return add_column(s, column);
}

static dc_status follow_pointers(survey *s) {
    const dc_part *pointers = &s->sheet->notes[DC_RTS_POINTER];
    size_t best = 1;
    for (size_t i = 0; i < pointers->count; i++) {
        size_t fit = fit_of(s, &pointers->records[i]);
        best = fit > best ? fit : best;
    }
    for (size_t i = 0; i < pointers->count; i++)
        if (fit_of(s, &pointers->records[i]) == best)
            DC_TRY(follow_pointer(s, &pointers->records[i]));
    return DAYCLEAR_OK;
}

/* ---- By name ---- */

static dc_status has_late_period(dc_table *table, bool *late) {
    dc_sample rows = {0};
    dc_error flaw;
    size_t at = (size_t)table->layout.column[DC_RTS_PERIOD];
    *late = false;
    if (dc_rts_row_is_day(table)) {
        *late = table->layout.header.count > DC_RTS_DAY + LATE_PERIOD;
        return DAYCLEAR_OK;
    }
    DC_TRY(
        dc_sample_take(table->reader.source, table->layout.delimiter, table->arena, &rows, &flaw));
    for (size_t i = 0; i < rows.count; i++) {
        double period = 0;
        *late = *late || (at < rows.at[i].count && dc_read_number(rows.at[i].cell[at], &period) &&
                          period == LATE_PERIOD);
    }
    return DAYCLEAR_OK;
}

static dc_status add_unless_pointed(const survey *s, dc_rts_column column) {
    if (dc_rts_find_pointer(&s->sheet->notes[DC_RTS_POINTER], column.object, column.parameter,
                            column.actual))
        return dc_depart(s->table, "the series", column.object,
                         "is left out, as timeseries_pointers.csv names another file for it");
    return add_column(s, column);
}

static dc_status identify_heading(const survey *s, size_t position, bool actual) {
    static const dc_rts_parameter order[] = {DC_RTS_REQUIREMENT, DC_RTS_MAXIMUM, DC_RTS_AREA_LOAD};
    dc_table *table = s->table;
    int line = table->layout.header.line;
    char name[DC_NAME_SIZE];
    dc_rts_column column = {.actual = actual, .position = (int)position};
    (void)dc_normal_name(table->layout.header.cell[position], false, name);
    for (size_t i = 0; i < DC_COUNT(order) && !column.note; i++) {
        column.parameter = order[i];
        column.note = find_object(s->sheet, name, order[i]);
    }
    bool is_idle = column.note && column.parameter == DC_RTS_MAXIMUM &&
                   column.note->number[DC_RTS_ROLE] >= DC_RTS_STORAGE;
    if ((!column.note || is_idle) && (s->has_forecast || s->has_actual) &&
        s->sheet->notes[DC_RTS_GENERATOR].count > 0)
        return dc_depart(table, "the column", name, "is left out, as nothing has that series");
    if (is_idle)
        return DC_FAIL(table->error, "line %d, column %s: storage and condensers have no series",
                       line, name);
    table->premature = !column.note;
    if (!column.note)
        return DC_FAIL(table->error,
                       "line %d, column %s: neither an area of bus.csv, a generator of gen.csv "
                       "nor a product of reserves.csv; import those with this file, or before it",
                       line, name);
    column.object = dc_arena_text(table->arena, name);
    return column.object ? add_unless_pointed(s, column) : DAYCLEAR_FAILED;
}

/* The longest product's name that the file's name ends with, before any extension. */
static dc_status identify_daily_file(const survey *s, bool actual) {
    dc_table *table = s->table;
    const dc_part *products = &s->sheet->notes[DC_RTS_PRODUCT];
    const dc_record *best = NULL;
    for (const dc_record *p = products->records; p < products->records + products->count; p++) {
        size_t length = strlen(p->place);
        const char *at = dc_find_any_case(table->file_name, p->place);
        if (at && strchr(". ", at[length]) && (!best || length > strlen(best->place)))
            best = p;
    }
    s->sheet->has_unread_actuals = actual;
    table->premature = !best && !actual;
    if (table->premature)
        return DC_FAIL(
            table->error,
            "line %d: without the column Period, the file's name must end with a product "
            "of reserves.csv; import that with this file, or before it",
            table->layout.header.line);
    return actual ? DAYCLEAR_OK
                  : add_unless_pointed(s, (dc_rts_column){best->place, DC_RTS_REQUIREMENT,
                                                          .note = best, .position = DC_NONE});
}

static dc_status identify_the_rest(const survey *s) {
    dc_table *table = s->table;
    const dc_sample_row *header = &table->layout.header;
    bool pointed = s->has_forecast || s->has_actual;
    bool late = false;
    DC_TRY(has_late_period(table, &late));
    bool actual = pointed ? !s->has_forecast : s->named_actual || (late && !s->named_forecast);
    bool by_name = s->sheet->notes[DC_RTS_POINTER].count == 0 || s->named_forecast ||
                   s->named_actual || s->has_inflow;
    if (!by_name && !pointed) {
        table->passed_over = "timeseries_pointers.csv does not name it";
        return dc_delivery_warn(&table->delivery, "the file is not read, as %s",
                                table->passed_over);
    }
    if (dc_rts_row_is_day(table))
        return pointed ? DAYCLEAR_OK : identify_daily_file(s, actual);
    for (size_t at = 0; at < header->count; at++)
        if (dc_rts_holds_values(table, at) && !s->is_pointed[at])
            DC_TRY(by_name ? identify_heading(s, at, actual)
                           : dc_depart(table, "the column", header->cell[at],
                                       "is left out, as it has no pointer"));
    return DAYCLEAR_OK;
}

dc_status dc_rts_identify(dc_table *table, dc_rts_sheet *sheet) {
    survey s = {table, sheet};
    bool has_values = false;
    for (size_t at = 0; at < table->layout.header.count; at++)
        has_values = has_values || dc_rts_holds_values(table, at);
    if (!has_values)
        return DC_FAIL(table->error, "line %d: no column holds a series",
                       table->layout.header.line);
    DC_TRY(DC_ALLOC(table->arena, s.is_pointed, table->layout.header.count));
    read_file_name(&s);
    DC_TRY(follow_pointers(&s));
    return identify_the_rest(&s);
}
