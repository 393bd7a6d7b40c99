/* Finds and opens the other files of a folder, by a walk of its own that wants nothing else. */
#include "import/core/folder.h"

#include "base/c_locale.h"
#include "import/core/file.h"
#include "import/text/bounds.h"
#include "import/text/decode.h"
#include "import/text/file_name.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

typedef struct search search;

struct search {
    const dc_folder *folder;
    const char *target; /* a file to open, or the folder to list */
    dc_names *listing;  /* NULL if a file is to be opened */
    dc_status (*on_text)(search *, const dc_file *, dc_source);
    bool found;
    dc_status status;
    dc_error cause;

    dc_sample_row *header;
    dc_table *table;
    const dc_format_spec *format;
    dc_status (*read)(dc_table *);
};

static void keep_status(search *s, dc_status status) {
    if (status == DAYCLEAR_OK || s->status != DAYCLEAR_OK)
        return;
    s->status = status;
    s->cause = *s->folder->arena->error;
}

static dc_status list_path(const search *s, const char *path) {
    size_t length = strlen(s->target);
    if (!dc_path_is_within(path, s->target) || !path[length] || strchr(path + length + 1, '/'))
        return DAYCLEAR_OK;
    const char *copy = dc_arena_text(s->folder->arena, path);
    return copy ? DC_PUSH(s->folder->arena, s->listing, copy) : DAYCLEAR_FAILED;
}

/* A listing takes note of a file here, and so never has it opened. */
static bool wants(void *context, const char *path) {
    search *s = context;
    if (s->listing)
        keep_status(s, list_path(s, path));
    return !s->found && dc_path_is_within(s->target, path);
}

static dc_status open_text(search *s, const dc_file *file) {
    int converted = -1;
    if (!file->sheet)
        DC_TRY(dc_decode(file->fd, s->folder->encoding, &converted, s->folder->arena->error));
    dc_status status = s->on_text(
        s, file, (dc_source){.fd = converted >= 0 ? converted : file->fd, .sheet = file->sheet});
    if (converted >= 0)
        close(converted);
    return status;
}

static dc_status on_file(void *context, const dc_file *file) {
    search *s = context;
    if (s->listing) {
        keep_status(s, list_path(s, file->path));
    } else if (strcmp(file->path, s->target) == 0) {
        s->found = true;
        keep_status(s, open_text(s, file));
    }
    return DAYCLEAR_OK;
}

static void on_unreadable(void *context, const char *path) {
    search *s = context;
    if (!s->found && dc_path_is_within(s->target, path))
        keep_status(s, DAYCLEAR_FAILED);
}

static void on_skipped(void *context, const char *path, const char *why) {
    (void)context, (void)path, (void)why;
}

/* Starts from as much of the target's path as is on disk. */
static dc_status run_search(search *s) {
    char root[PATH_MAX];
    dc_error *error = s->folder->arena->error;
    if (!s->folder->walk)
        return DAYCLEAR_OK;
    dc_format(root, sizeof root, "%s", s->target);
    while (access(root, F_OK) != 0 && strchr(root, '/'))
        *strrchr(root, '/') = '\0';
    dc_walk walk = {on_file, on_unreadable, on_skipped, s, s->folder->walk->stop, error, wants};
    DC_TRY(dc_walk_paths(&walk, (const char *const[]){root}, 1));
    if (s->status != DAYCLEAR_OK)
        *error = s->cause;
    else if (!s->listing && !s->found)
        return DC_FAIL(error, "it holds no single table");
    return s->status;
}

dc_status dc_folder_list(const dc_folder *folder, dc_names *paths) {
    *paths = (dc_names){0};
    return run_search(&(search){folder, folder->path, paths});
}

const char *dc_path_with_stem(const dc_names *paths, const char *stem) {
    char own[DC_NAME_SIZE];
    for (size_t i = 0; i < paths->count; i++)
        if (dc_equal_any_case(dc_file_stem(&(dc_file){paths->at[i]}, own), stem))
            return paths->at[i];
    return NULL;
}

/* ---- A header of any columns ---- */

/* The first row with something beyond its first cell, which a title lacks. NULL if there is none,
 * or if the rows below it are not split, as when the separator is the wrong one. */
static const dc_sample_row *first_wide_row(const dc_sample *rows) {
    for (const dc_sample_row *row = rows->at; row < rows->at + rows->count; row++)
        for (size_t at = 1; at < row->count; at++)
            if (*row->cell[at])
                return rows->at[rows->count - 1].count > 1 || row == rows->at ? row : NULL;
    return NULL;
}

static dc_status find_any_header(dc_source text, dc_arena *arena, dc_layout *layout) {
    static const dc_format_spec any_columns = {"table"};
    dc_error flaw = {""};
    long best_rank = 0;
    *layout = (dc_layout){&any_columns, .title = ""};
    for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
        dc_sample rows = {0};
        DC_TRY(dc_sample_take(text, *delimiter, arena, &rows, &flaw));
        const dc_sample_row *wide = first_wide_row(&rows);
        const dc_sample_row *header = wide ? wide : rows.at;
        bool even = wide && wide->count == rows.at[rows.count - 1].count;
        /* Decimal commas split the rows below the header too, so the earlier row wins. */
        long rank = !wide ? 0 : (even ? 2L : 1L) * DC_MAX_LINES - wide->line;
        if (header &&
            (rank > best_rank || (rank == best_rank && header->count > layout->header.count))) {
            best_rank = rank;
            layout->delimiter = *delimiter;
            layout->header = *header;
        }
    }
    if (!layout->header.count)
        return DC_FAIL(arena->error, "%s", *flaw.message ? flaw.message : "the file is empty");
    /* Any column may hold the number that proves the decimal mark. */
    for (size_t at = 0; at < layout->header.count; at++)
        DC_TRY(DC_PUSH(arena, &layout->wide, (dc_wide_column){(int)at, ""}));
    for (int i = 0; i < DC_MAX_COLUMNS; i++)
        layout->column[i] = DC_NONE;
    return DAYCLEAR_OK;
}

static dc_status take_header(search *s, const dc_file *file, dc_source text) {
    dc_layout layout;
    (void)file;
    DC_TRY(find_any_header(text, s->folder->arena, &layout));
    *s->header = layout.header;
    return DAYCLEAR_OK;
}

dc_status dc_folder_header(const dc_folder *folder, const char *path, dc_sample_row *header) {
    return run_search(&(search){folder, path, .on_text = take_header, .header = header});
}

/* ---- Reading ---- */

/* The record of the import then shows a change in any of the files that it was made from. */
static dc_status add_to_hash(dc_table *table, const dc_file *file) {
    char sha256[DC_DIGEST_SIZE];
    int64_t bytes = 0;
    dc_digest digest;
    DC_TRY(dc_file_hash(file, sha256, &bytes, table->error));
    dc_digest_start(&digest);
    dc_digest_add_text(&digest, table->delivery.sha256);
    dc_digest_add_text(&digest, sha256);
    dc_digest_finish(&digest, table->delivery.sha256);
    table->delivery.bytes += bytes;
    return DAYCLEAR_OK;
}

static dc_status read_as_table(search *s, const dc_file *file, dc_source text) {
    dc_table *table = s->table;
    dc_formats formats = {&s->format, 1};
    dc_layout layout;
    DC_TRY(s->format ? dc_detect(text, &formats, s->format->name, table->arena, &layout)
                     : find_any_header(text, table->arena, &layout));
    if (table->layout.format->is_folder)
        DC_TRY(add_to_hash(table, file));
    const dc_table own = *table;
    table->layout = layout;
    table->reader = (dc_reader){0};
    table->decimal = !table->options->decimal ? (dc_evidence){0} : own.decimal;
    dc_status status = dc_reader_open(&table->reader, text, layout.delimiter, table->error);
    if (status == DAYCLEAR_OK)
        status = s->read(table);
    dc_reader_close(&table->reader);
    table->layout = own.layout;
    table->reader = own.reader;
    table->decimal = own.decimal;
    return status;
}

dc_status dc_table_read_other(dc_table *table, const char *path, const dc_format_spec *format,
                              dc_status (*read)(dc_table *)) {
    table->reads_other_files = true;
    dc_status status = run_search(&(search){table->folder, path, .on_text = read_as_table,
                                            .table = table, .format = format, .read = read});
    if (status == DAYCLEAR_FAILED)
        dc_error_set(table->error, "%s: %s", dc_base_name(path), table->error->message);
    return status;
}

dc_status dc_table_read_beside(dc_table *table, const char *stem, const dc_format_spec *format,
                               dc_status (*read)(dc_table *)) {
    dc_names paths;
    table->reads_other_files = true;
    DC_TRY(dc_folder_list(table->folder, &paths));
    const char *path = dc_path_with_stem(&paths, stem);
    return path ? dc_table_read_other(table, path, format, read) : DAYCLEAR_OK;
}
