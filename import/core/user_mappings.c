/* Keeps the user's mapping files, and chooses those that read a given file. */
#include "import/core/user_mappings.h"

#include "import/core/file.h"
#include "import/core/mapping.h"
#include "import/core/row_filter.h"

#include <limits.h>
#include <string.h>

typedef DC_VECTOR(const dc_user_mapping *) mapping_list;

/* A file's stored parts are told apart by their format's name, so two mappings that may read the
 * same file need different names. */
static bool is_name_taken(const dc_user_mappings *mappings, const dc_user_mapping *added,
                          const char *name) {
    for (size_t i = 0; i < mappings->all.count; i++) {
        const dc_user_mapping *m = &mappings->all.at[i];
        if (strcmp(m->format->name, name) == 0 && strcmp(m->sha256, added->sha256) != 0 &&
            (!m->folder || !added->folder || strcmp(m->folder, added->folder) == 0))
            return true;
    }
    return false;
}

dc_status dc_user_mapping_add(dc_user_mappings *mappings, const dc_file *file, dc_source text,
                              bool found, dc_formats *formats) {
    dc_arena *arena = mappings->arena;
    dc_user_mapping added = {0};
    char stem[DC_NAME_SIZE];
    char name[DC_NAME_SIZE];
    int64_t bytes = 0;
    const char *base = dc_base_name(file->path);
    DC_TRY(dc_file_hash(file, added.sha256, &bytes, arena->error));
    if (found) {
        added.folder = dc_arena_format(arena, "%.*s", (int)(base - file->path), file->path);
        DC_TRY(DC_CHECK(added.folder));
    }
    dc_format(stem, sizeof stem, "%.*s", (int)strcspn(base, "."), base);
    const char *usual = dc_is_name(stem) ? stem : "mapping";
    dc_format(name, sizeof name, "%s", usual);
    for (int number = 2; is_name_taken(mappings, &added, name); number++)
        dc_format(name, sizeof name, "%.200s-%d", usual, number);
    DC_TRY(dc_mapping_read(text, name, true, arena, &added.format));
    DC_TRY(DC_PUSH(arena, &mappings->all, added));
    return DC_PUSH(arena, formats, added.format);
}

const char *dc_user_mapping_sha256(const dc_user_mappings *mappings, const dc_format_spec *format) {
    for (size_t i = 0; i < mappings->all.count; i++)
        if (mappings->all.at[i].format == format)
            return mappings->all.at[i].sha256;
    return NULL;
}

static bool reads(const dc_format_spec *format, const char *heading_key) {
    for (const dc_column *c = format->columns; c < format->columns + DC_MAX_COLUMNS; c++)
        if (c->names && dc_key_among(heading_key, c->names))
            return true;
    return false;
}

/* Whether two mappings take the same rows, and the same columns of a wide table. */
static bool select_alike(const dc_mapping *a, const dc_mapping *b) {
    bool alike = a->wide.heading_column == b->wide.heading_column &&
                 dc_compare_text(a->format.headings, b->format.headings) == 0 &&
                 dc_compare_text(a->wide.skipped, b->wide.skipped) == 0;
    for (int i = 0; i < DC_MAX_FILTERS; i++)
        alike = alike && a->filters[i].drops == b->filters[i].drops &&
                dc_compare_text(a->filters[i].values, b->filters[i].values) == 0;
    return alike;
}

/* Whether `wider` makes the same table of all the columns that `narrower` reads: two mappings for
 * two editions of one source, say. */
static bool covers(const dc_format_spec *wider, const dc_format_spec *narrower,
                   const dc_sample_row *header) {
    const dc_mapping *a = dc_mapping_of(wider);
    const dc_mapping *b = dc_mapping_of(narrower);
    bool covered =
        a->kind == b->kind && strcmp(wider->source, narrower->source) == 0 && select_alike(a, b);
    for (int i = 0; i < DC_MAX_COLUMNS && covered; i++)
        covered = !b->constant[i] || (!a->constant[i] && wider->columns[i].names) ||
                  dc_compare_text(a->constant[i], b->constant[i]) == 0;
    for (size_t i = 0; i < header->count && covered; i++)
        covered = !reads(narrower, header->key[i]) || reads(wider, header->key[i]);
    return covered;
}

/* Of two that cover each other, the earlier is used. */
static bool is_redundant(const mapping_list *list, size_t index, const dc_sample_row *header) {
    const dc_format_spec *own = list->at[index]->format;
    for (size_t i = 0; i < list->count; i++)
        if (i != index && covers(list->at[i]->format, own, header) &&
            (i < index || !covers(own, list->at[i]->format, header)))
            return true;
    return false;
}

/* A sheet's path may be WORKBOOK/SHEET. */
static bool is_among_files(const char *patterns, const char *path, dc_source source) {
    char workbook[PATH_MAX];
    const char *base = dc_base_name(path);
    dc_format(workbook, sizeof workbook, "%.*s", base > path ? (int)(base - path) - 1 : 0, path);
    return dc_matches_one(patterns, base) ||
           (source.sheet && dc_matches_one(patterns, dc_base_name(workbook)));
}

bool dc_format_reads_file(const dc_format_spec *format, const char *path, dc_source source) {
    const dc_mapping *mapping = dc_mapping_of(format);
    if (mapping && mapping->sheet && source.sheet &&
        !dc_matches_one(mapping->sheet, source.sheet->name))
        return false;
    return !mapping || !mapping->files || is_among_files(mapping->files, path, source);
}

/* Those given with --mapping, and those of the nearest folder at or above the file that has any. */
static dc_status list_fitting(const dc_user_mappings *mappings, const char *path, dc_source text,
                              const char *name, const dc_layout *best, dc_arena *arena,
                              mapping_list *list) {
    const dc_sample_row *header = &best->header;
    mapping_list fitting = {0};
    size_t nearest = 0;
    for (size_t i = 0; i < mappings->all.count; i++) {
        const dc_user_mapping *m = &mappings->all.at[i];
        if ((m->folder && !dc_starts_with(path, m->folder)) ||
            !dc_format_is_named(m->format, name) || !dc_format_reads_file(m->format, path, text) ||
            !dc_header_fits(m->format, header) ||
            (m->format->any_table && !best->format->any_table))
            continue;
        DC_TRY(DC_PUSH(arena, &fitting, m));
        nearest = m->folder && strlen(m->folder) > nearest ? strlen(m->folder) : nearest;
    }
    for (size_t i = 0; i < fitting.count; i++)
        if (!fitting.at[i]->folder || strlen(fitting.at[i]->folder) == nearest)
            DC_TRY(DC_PUSH(arena, list, fitting.at[i]));
    return DAYCLEAR_OK;
}

dc_status dc_user_mappings_fit(const dc_user_mappings *mappings, const char *path, dc_source text,
                               const char *name, const dc_layout *best, dc_arena *arena,
                               dc_layouts *layouts) {
    mapping_list list = {0};
    if (best->format->users)
        DC_TRY(list_fitting(mappings, path, text, name, best, arena, &list));
    for (size_t i = 0; i < list.count; i++) {
        const dc_format_spec *format = list.at[i]->format;
        dc_layout layout = *best;
        if (is_redundant(&list, i, &best->header))
            continue;
        if (format != best->format)
            DC_TRY(dc_detect(text, &(dc_formats){&format, 1, 1}, name, arena, &layout));
        DC_TRY(DC_PUSH(arena, layouts, layout));
    }
    return layouts->count > 0 ? DAYCLEAR_OK : DC_PUSH(arena, layouts, *best);
}
