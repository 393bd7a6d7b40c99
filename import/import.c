/* One call of import: finds each file's format and market, and reports what became of it. */
#include "import/import.h"

#include "base/c_locale.h"
#include "import/core/conclusion.h"
#include "import/core/destination.h"
#include "import/core/file.h"
#include "import/core/folder.h"
#include "import/core/layouts.h"
#include "import/core/mapping.h"
#include "import/core/references.h"
#include "import/core/settings.h"
#include "import/core/user_mappings.h"
#include "import/formats/list.h"
#include "import/text/decode.h"
#include "import/text/file_name.h"
#include "statements.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

/* A folder whose market.csv has been met. */
typedef struct {
    const char *path;
    const char *market; /* NULL: its market.csv was refused */
} settled_folder;

typedef DC_VECTOR(const char *) path_list;

typedef struct {
    dc_store *store;
    const dayclear_import_options *options;
    dc_arena arena;
    dc_walk walk;
    dc_formats formats;
    dc_markets markets_before; /* only these count as "the only market" for a folder */
    DC_VECTOR(settled_folder) folders;
    dc_user_mappings mappings;
    dc_ledger ledger;
    /* A walk is one pass over the files. A file that depends on others waits for a later walk, when
     * those have been read. */
    path_list met, waiting, due;
    path_list whole_folders; /* those that were read as one file */
    dc_ids parts;            /* of the files so far */
    int walks;               /* finished so far */
    const char *sibling;     /* the path of the settings that are being read for another file */
    bool reading_mappings;
    bool one_path;              /* the call names nothing else */
    bool known_sheet;           /* an earlier sheet of this workbook is of a known format */
    bool pool;                  /* the call has a pool's files */
    bool progressed, last_walk; /* after a walk without progress comes one last walk */
    dc_status trouble;          /* a failure in a callback that cannot return one */
} session;

static void enter_unread(session *s, dayclear_file_report report) {
    if (s->walks == 0 && s->trouble == DAYCLEAR_OK)
        s->trouble = dc_ledger_enter(&s->ledger, &report, NULL);
}

static void on_unreadable(void *context, const char *path) {
    enter_unread(context, (dayclear_file_report){path, .outcome = DAYCLEAR_FILE_REFUSED});
}

static void on_skipped(void *context, const char *path, const char *why) {
    enter_unread(context, (dayclear_file_report){path, DAYCLEAR_FILE_SKIPPED, .message = why});
}

static char *folder_of(const char *path, char out[PATH_MAX]) {
    size_t length = (size_t)(dc_base_name(path) - path);
    dc_format(out, PATH_MAX, "%.*s", length > 1 ? (int)length - 1 : 1, length ? path : ".");
    return out;
}

/* The nearest folder at or above this one whose market.csv has been met. */
static const settled_folder *settled(const session *s, const char *folder) {
    const settled_folder *nearest = NULL;
    for (size_t i = 0; i < s->folders.count; i++) {
        const settled_folder *f = &s->folders.at[i];
        size_t length = strlen(f->path);
        if (strncmp(folder, f->path, length) == 0 && (!folder[length] || folder[length] == '/') &&
            (!nearest || length >= strlen(nearest->path)))
            nearest = f;
    }
    return nearest;
}

/* A sheet belongs to its workbook if that has a sheet of settings, and else to the folder. */
static char *home_of(const dc_file *file, char out[PATH_MAX]) {
    char workbook[PATH_MAX];
    return file->within_workbook && !file->has_market_sheet
               ? folder_of(folder_of(file->path, workbook), out)
               : folder_of(file->path, out);
}

static bool find_settings(const dc_file *file, const char *folder, char path[PATH_MAX]) {
    dc_format(path, PATH_MAX, "%s/market", folder);
    if (file->within_workbook && file->has_market_sheet)
        return true;
    for (const char *const *ending = dc_table_endings; *ending; ending++) {
        dc_format(path, PATH_MAX, "%s/market%s", folder, *ending);
        if (access(path, R_OK) == 0)
            return true;
    }
    return false;
}

/* A native file that is named alone still belongs with the market.csv beside it. */
static dc_status import_sibling_settings(session *s, const dc_file *file, const char *folder) {
    char path[PATH_MAX];
    const dc_market *held =
        s->options->market ? dc_markets_find(&s->markets_before, s->options->market) : NULL;
    if (s->sibling || settled(s, folder) || (held && held->declared) ||
        !find_settings(file, folder, path))
        return DAYCLEAR_OK;
    s->sibling = path;
    dc_status status = dc_walk_paths(&s->walk, (const char *const[]){path}, 1);
    s->sibling = NULL;
    return status;
}

static dc_status choose_market(session *s, const dc_file *file, const dc_format_spec *format,
                               char name[DC_NAME_SIZE]) {
    char folder[PATH_MAX];
    char usual[DC_NAME_SIZE];
    bool native = strcmp(format->source, DC_NATIVE) == 0;
    home_of(file, folder);
    if (native && file->named)
        DC_TRY(import_sibling_settings(s, file, folder));
    const settled_folder *home = native || format->any_market ? settled(s, folder) : NULL;
    if (home && !home->market)
        return DC_FAIL(s->store->error, "not read, as its market.csv was refused");
    /* A workbook of several tables that is imported by itself names its market, as a folder does.
     */
    if (file->within_workbook && file->named && s->one_path)
        folder_of(file->path, folder);
    /* A study's file, named alone, is for whatever market there is. */
    bool aside = native && file->named && dc_starts_with(format->name, DC_NATIVE "-") &&
                 dc_kind_is_study(dc_kind_named(format->name + strlen(DC_NATIVE "-")));
    dc_format(name, DC_NAME_SIZE, "%s",
              s->options->market ? s->options->market
              : home             ? home->market
                     : dc_default_market(&s->markets_before, aside ? NULL : format->source,
                                         native ? dc_folder_name(folder, usual) : format->source));
    return DAYCLEAR_OK;
}

/* A folder with a market.csv is a market of its own, unless it has been imported into one before.
 */
static dc_status import_settings(session *s, dc_file_import *import, char market[DC_NAME_SIZE]) {
    char folder[PATH_MAX];
    const char *path = NULL;
    dc_result earlier;
    DC_TRY(dc_settings_format.read(&import->table));
    DC_TRY(dc_full_path(import->file->path, import->table.arena, &path));
    DC_TRY(dc_store_select(s->store, import->table.arena, dc_sql_markets_of_file,
                           DC_VALUES(dc_text(path)), &earlier));
    const char *name =
        s->options->market ? s->options->market : dc_pairs_find(import->table.pairs.at, "name");
    name = !name && earlier.rows == 1 ? dc_as_text(dc_row(&earlier, 0)[0]) : name;
    dc_folder_name(home_of(import->file, folder), market);
    if (name)
        dc_format(market, DC_NAME_SIZE, "%s", name);
    const dc_entry *rival = dc_ledger_find(&s->ledger, NULL, market, dc_settings_format.name);
    import->settings_file = rival ? rival->path : NULL;
    return dc_file_import_settings(import, market);
}

static bool met_beside(const session *s, const char *path, const char *name_start) {
    size_t folder = (size_t)(dc_base_name(path) - path);
    for (size_t i = 0; name_start && i < s->met.count; i++)
        if (strncmp(s->met.at[i], path, folder) == 0 &&
            dc_starts_with(s->met.at[i] + folder, name_start))
            return true;
    return false;
}

static const char *why_passed_over(const session *s, dc_file_import *import) {
    const dc_format_spec *format = import->table.layout.format;
    if (import->file->named || !dc_is_alternative(format, import->table.file_name))
        return format->passed_over;
    import->table.premature = s->walks == 0;
    return s->walks == 0 || met_beside(s, import->file->path, format->alternative_to)
               ? "an alternative to another file here; name it to import it"
               : NULL;
}

/* A pool's files are read after those that define what they name. */
static bool is_before_its_turn(session *s, const dc_file_import *import) {
    const dc_mapping *mapping = dc_mapping_of(import->table.layout.format);
    s->pool = s->pool || (mapping && dc_kind_is_pool(mapping->kind));
    int turn = mapping && s->pool ? dc_reference_rank(mapping->kind)
                                  : import->table.layout.format->comes_last;
    return !import->file->piped && s->walks < turn;
}

static dc_status import_text(session *s, dc_file_import *import, dayclear_file_report *outcome,
                             char market[DC_NAME_SIZE]) {
    dc_table *table = &import->table;
    const dc_format_spec *format = table->layout.format;
    outcome->format = format->name;
    outcome->message = why_passed_over(s, import);
    if (outcome->message) {
        outcome->outcome = DAYCLEAR_FILE_SKIPPED;
        return DAYCLEAR_OK;
    }
    DC_TRY(dc_table_open(table, import->text));
    if (format == &dc_settings_format) {
        DC_TRY(import_settings(s, import, market));
    } else {
        DC_TRY(choose_market(s, import->file, format, market));
        if (is_before_its_turn(s, import)) {
            table->premature = s->progressed = true;
            return DAYCLEAR_OK;
        }
        DC_TRY(dc_file_import_table(import, market));
    }
    const dc_delivery *delivery = &table->delivery;
    for (size_t i = 0; i < delivery->parts.count; i++)
        DC_TRY(DC_PUSH(&s->arena, &s->parts, delivery->parts.at[i]));
    bool empty = format != &dc_settings_format && table->stage.buckets.count == 0 &&
                 delivery->parts.count == 0;
    *outcome = (dayclear_file_report){outcome->path,
                                      empty             ? DAYCLEAR_FILE_SKIPPED
                                      : import->changed ? DAYCLEAR_FILE_IMPORTED
                                                        : DAYCLEAR_FILE_UNCHANGED,
                                      table->layout.format->name,
                                      market,
                                      table->passed_over ? table->passed_over
                                      : empty && !(format->keeps && *table->remarks)
                                          ? "no rows below the header"
                                      : *table->remarks ? table->remarks
                                                        : NULL,
                                      delivery->days_stored,
                                      delivery->rows_stored};
    return DAYCLEAR_OK;
}

/* `delivery` may be NULL. */
static dc_status enter(session *s, const dc_file *file, const dayclear_file_report *outcome,
                       const dc_delivery *delivery) {
    char folder[PATH_MAX];
    char stem[DC_NAME_SIZE];
    s->progressed = true;
    if (outcome->outcome == DAYCLEAR_FILE_REFUSED)
        dc_file_locate_error(file, s->store->error);
    DC_TRY(dc_ledger_enter(&s->ledger, outcome, delivery));
    if (dc_compare_text(outcome->format, dc_settings_format.name) != 0 &&
        strcmp(dc_base_name(outcome->path), "market.csv") != 0 &&
        !(file->sheet && dc_equal_any_case(dc_file_stem(file, stem), "market")))
        return DAYCLEAR_OK;
    const dc_entry *entry = &s->ledger.entries.at[s->ledger.entries.count - 1];
    settled_folder home = {dc_arena_text(&s->arena, home_of(file, folder)),
                           entry->outcome == DAYCLEAR_FILE_REFUSED ? NULL : entry->market};
    return home.path ? DC_PUSH(&s->arena, &s->folders, home) : DAYCLEAR_FAILED;
}

static dc_status add_path(session *s, path_list *list, const char *path) {
    const char *copy = dc_arena_text(&s->arena, path);
    return copy ? DC_PUSH(&s->arena, list, copy) : DAYCLEAR_FAILED;
}

/* Imports the file in one of its layouts, unless that has to wait for other files. */
static dc_status import_as(session *s, const dc_file *file, dc_source text, const dc_layout *layout,
                           bool *waits) {
    dc_arena arena = {.error = s->store->error};
    char above[PATH_MAX];
    dc_folder folder = {layout->format->is_folder ? file->path : folder_of(file->path, above),
                        file->piped ? NULL : &s->walk, s->options->encoding, &arena};
    dc_file_import import = {
        file, &s->parts, text, dc_user_mapping_sha256(&s->mappings, layout->format),
        .table = {arena.error, &arena, s->store, s->options, dc_base_name(file->path),
                  .layout = *layout, .delivery.arena = &arena, .folder = &folder}};
    dayclear_file_report outcome = {.path = file->path};
    char market[DC_NAME_SIZE] = "";
    dc_status status = import_text(s, &import, &outcome, market);
    if (status == DAYCLEAR_FAILED)
        outcome = (dayclear_file_report){file->path, DAYCLEAR_FILE_REFUSED, outcome.format,
                                         *market ? market : NULL};
    if (import.table.premature && !s->last_walk && !file->piped) {
        *waits = true;
        status = DAYCLEAR_OK;
    } else if (status == DAYCLEAR_OK || status == DAYCLEAR_FAILED) {
        status = enter(s, file, &outcome, &import.table.delivery);
    }
    dc_table_close(&import.table);
    dc_arena_free(&arena);
    return status;
}

/* Workbooks often hold more than a market's tables. So a sheet of no known format is passed over,
 * unless it is called as a native table is, or leaves nothing of a workbook that the user named. */
static bool may_pass_over(const session *s, const dc_file *file) {
    char stem[DC_NAME_SIZE];
    if (!file->sheet || (file->named && file->last_sheet && !s->known_sheet))
        return false;
    const char *const names[] = {dc_file_stem(file, stem), file->sheet->name};
    for (size_t i = 0; i < DC_COUNT(names); i++)
        if ((int)dc_kind_named(names[i]) < DC_NATIVE_KINDS || dc_equal_any_case(names[i], "market"))
            return false;
    return true;
}

/* A mapping file is taken in here, and has no layouts. Nor has a sheet that is passed over. */
static dc_status find_layouts(session *s, const dc_file *file, dc_source *text, dc_arena *arena,
                              dc_layouts *layouts) {
    bool mapping = s->reading_mappings || dc_file_is_mapping(file);
    int converted = -1;
    dc_status status = file->sheet ? DAYCLEAR_OK
                                   : dc_decode(file->fd, mapping ? NULL : s->options->encoding,
                                               &converted, arena->error);
    text->fd = converted >= 0 ? converted : file->fd;
    DC_TRY(status);
    s->known_sheet = s->known_sheet || mapping;
    if (mapping)
        return dc_user_mapping_add(&s->mappings, file, *text, !s->reading_mappings, &s->formats);
    status = dc_layouts_find(&s->mappings, &s->formats, file, *text, s->options, arena, layouts);
    s->known_sheet = s->known_sheet || layouts->recognised;
    if (status == DAYCLEAR_FAILED && !layouts->recognised && may_pass_over(s, file)) {
        on_skipped(s, file->path, "a sheet of no known format");
        return DAYCLEAR_OK;
    }
    return status;
}

static dc_status import_layouts(session *s, const dc_file *file, dc_source text,
                                const dc_layouts *layouts) {
    bool waits = false;
    for (const dc_layout *layout = layouts->at; layout < layouts->at + layouts->count; layout++) {
        /* A file that waits for one of its mappings comes again with all of them. */
        bool done = s->walks > 0 && layouts->count > 1 &&
                    dc_ledger_find(&s->ledger, file->path, NULL, layout->format->name);
        if (!done)
            DC_TRY(import_as(s, file, text, layout, &waits));
    }
    return waits ? add_path(s, &s->waiting, file->path) : DAYCLEAR_OK;
}

/* NULL unless a format knows the file by its name. The user's mappings come before any such. */
static const dc_format_spec *format_by_name(const session *s, const dc_file *file) {
    char stem[DC_NAME_SIZE];
    if (file->piped || s->reading_mappings || (s->mappings.all.count > 0 && !s->options->format))
        return NULL;
    dc_file_stem(file, stem);
    for (size_t i = 0; i < s->formats.count; i++) {
        const dc_format_spec *format = s->formats.at[i];
        if (format->has_name && dc_format_is_named(format, s->options->format) &&
            format->has_name(stem))
            return format;
    }
    return NULL;
}

static dc_status import_by_name(session *s, const dc_file *file, bool *taken) {
    const dc_layout layout = {format_by_name(s, file), ',', .title = ""};
    const dc_source text = {.fd = file->fd};
    char path[PATH_MAX];
    bool waits = false;
    *taken = layout.format != NULL;
    if (!layout.format || !layout.format->is_folder)
        return *taken ? import_as(s, file, text, &layout, &waits) : DAYCLEAR_OK;
    folder_of(file->path, path);
    for (size_t i = 0; i < s->whole_folders.count; i++)
        if (strcmp(s->whole_folders.at[i], path) == 0)
            return DAYCLEAR_OK;
    DC_TRY(layout.format->is_folder(&(dc_folder){path, &s->walk, s->options->encoding, &s->arena},
                                    taken));
    if (!*taken)
        return DAYCLEAR_OK;
    DC_TRY(add_path(s, &s->whole_folders, path));
    return import_as(s, &(dc_file){path, file->fd, file->packed_fd}, text, &layout, &waits);
}

static dc_status import_file(session *s, const dc_file *file) {
    bool taken = false;
    DC_TRY(import_by_name(s, file, &taken));
    s->known_sheet = s->known_sheet || (taken && file->sheet);
    if (taken)
        return DAYCLEAR_OK;
    dc_arena arena = {.error = s->store->error};
    dc_source text = {.fd = file->fd, .sheet = file->sheet};
    dc_layouts layouts = {0};
    dc_status status = find_layouts(s, file, &text, &arena, &layouts);
    if (status == DAYCLEAR_FAILED)
        status = enter(s, file,
                       &(dayclear_file_report){file->path, .outcome = DAYCLEAR_FILE_REFUSED,
                                               .starting_mapping = layouts.starting_mapping},
                       NULL);
    else if (status == DAYCLEAR_OK && layouts.count > 0)
        status = import_layouts(s, file, text, &layouts);
    if (!s->sibling && (file->last_sheet || !file->sheet))
        s->known_sheet = false;
    dc_arena_free(&arena);
    if (text.fd != file->fd)
        close(text.fd);
    return status;
}

static dc_status on_file(void *context, const dc_file *file) {
    session *s = context;
    /* A market.xlsx with several tables is a market of its own. */
    if (s->sibling && !dc_equal_any_case(s->sibling, file->path))
        return DAYCLEAR_OK;
    if (s->walks == 0) {
        DC_TRY(add_path(s, &s->met, file->path));
        return import_file(s, file);
    }
    for (size_t i = 0; i < s->due.count; i++) {
        if (strcmp(s->due.at[i], file->path) == 0) {
            s->due.at[i] = s->due.at[--s->due.count];
            return import_file(s, file);
        }
    }
    return DAYCLEAR_OK;
}

/* After the first walk, only a path that leads to a file that is due. */
static bool wants(void *context, const char *path) {
    const session *s = context;
    for (size_t i = 0; i < s->due.count; i++)
        if (dc_path_is_within(s->due.at[i], path) || dc_path_names_sheet(path, s->due.at[i]))
            return true;
    return s->walks == 0;
}

static dc_status walk_again(session *s, const char *const *paths, size_t count) {
    s->walks++;
    s->last_walk = !s->progressed;
    s->progressed = false;
    s->due = s->waiting;
    s->waiting = (path_list){0};
    for (size_t i = 0; i < count; i++) {
        if (wants(s, paths[i]))
            DC_TRY(dc_walk_paths(&s->walk, &paths[i], 1));
    }
    for (size_t i = 0; i < s->due.count; i++) {
        dc_error_set(s->store->error,
                     "it could not be opened again, after the files it depends on");
        DC_TRY(dc_ledger_enter(
            &s->ledger, &(dayclear_file_report){s->due.at[i], .outcome = DAYCLEAR_FILE_REFUSED},
            NULL));
    }
    return DAYCLEAR_OK;
}

/* Whether a path is a network's file, so that orders listed before it wait for it. */
static bool names_a_network(const char *const *paths, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (dc_starts_with(dc_base_name(paths[i]), "lines.") ||
            dc_starts_with(dc_base_name(paths[i]), "links."))
            return true;
    return false;
}

static dc_status check_options(const dayclear_import_options *options, dc_error *error) {
    dc_date date = 0;
    if (options->market && !dc_is_name(options->market))
        return DC_MISUSE(error,
                         "--market needs a name of 1 to %d bytes, without control characters",
                         DC_NAME_SIZE - 1);
    if (options->date && !dc_date_read(options->date, &date))
        return DC_MISUSE(error, "--date: \"%s\" is not a day in the form YYYY-MM-DD",
                         options->date);
    return dc_spelling_check(options, error);
}

static dc_status check_format_name(const session *s) {
    char names[DC_MESSAGE_SIZE] = "";
    for (size_t i = 0; i < s->formats.count; i++) {
        if (dc_format_is_named(s->formats.at[i], s->options->format))
            return DAYCLEAR_OK;
        dc_append(names, sizeof names, ", ", "%s", s->formats.at[i]->name);
    }
    return DC_MISUSE(s->store->error, "--format: \"%s\" is not one of: %s", s->options->format,
                     names);
}

static dc_status import_files(session *s, const char *const *paths, size_t count) {
    DC_TRY(check_format_name(s));
    s->pool = names_a_network(paths, count);
    s->one_path = count == 1;
    DC_TRY(dc_walk_paths(&s->walk, paths, count));
    while (s->waiting.count > 0)
        DC_TRY(walk_again(s, paths, count));
    DC_TRY(s->trouble);
    dc_status status = dc_import_conclude(&s->ledger, paths, count);
    /* The cause of a refusal, such as a full disk, may fail this last step too. The file's own
     * message is then the more useful. */
    return status == DAYCLEAR_FAILED && s->ledger.refused > 0 ? DAYCLEAR_OK : status;
}

static dc_status import_paths(session *s, const char *const *paths, size_t count) {
    dc_error *error = s->store->error;
    DC_TRY(check_options(s->options, error));
    DC_TRY(dc_formats_builtin(&s->arena, &s->formats));
    DC_TRY(dc_markets_list(s->store, &s->arena, &s->markets_before));
    s->reading_mappings = true;
    DC_TRY(dc_walk_paths(&s->walk, s->options->mappings, s->options->mapping_count));
    DC_TRY(s->trouble);
    s->reading_mappings = false;
    if (s->ledger.refused == 0)
        DC_TRY(import_files(s, paths, count));
    if (s->ledger.refused > 0) {
        *error = s->ledger.first_refusal;
        return DAYCLEAR_FAILED;
    }
    return s->ledger.found_work ? DAYCLEAR_OK : DC_FAIL(error, "found nothing to import");
}

dc_status dc_import(dc_store *store, const char *const *paths, size_t count,
                    const dayclear_import_options *options) {
    dayclear_import_options implied = *options;
    implied.replace = options->replace || options->prune;
    session s = {store, &implied, .arena = {.error = store->error}};
    s.walk = (dc_walk){on_file, on_unreadable, on_skipped, &s, store->address.stop, store->error};
    dc_workbook_cache workbooks = {0};
    s.walk.workbooks = &workbooks;
    s.walk.wants = wants;
    s.ledger = (dc_ledger){store, &implied, &s.arena};
    s.mappings.arena = &s.arena;
    dc_status status = import_paths(&s, paths, count);
    dc_workbook_cache_free(&workbooks);
    dc_arena_free(&s.arena);
    return status;
}
