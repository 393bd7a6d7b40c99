/* A file is read by the format or the mappings that its header fits. Only if there is none may it
 * be a native table in another layout: with a time in place of day and period, or wide. */
#include "import/core/layouts.h"

#include "import/core/starting_mapping.h"
#include "import/core/survey.h"
#include "import/core/wide.h"

#include <string.h>

/* A native kind tried on a surveyed table. */
typedef struct {
    dc_mapping mapping;
    dc_layout layout;
    int found; /* of its fields */
    bool named, twice;
    int missing[DC_MAX_FIELDS], missing_count; /* the columns of required fields */
} attempt;

static bool is_native(const dc_format_spec *format) {
    return format && dc_mapping_of(format) && !format->users &&
           dc_starts_with(format->name, DC_NATIVE "-");
}

/* The kind with the longest name that the file's name starts with, as in demand_2024.csv. */
static dc_kind kind_of_name(const char *path) {
    char file_key[DC_NAME_SIZE];
    char key[DC_NAME_SIZE];
    dc_kind found = DC_KIND_COUNT;
    size_t longest = 0;
    dc_key_of(dc_base_name(path), file_key);
    for (int kind = 0; kind < DC_NATIVE_KINDS; kind++) {
        if (dc_starts_with(file_key, dc_key_of(dc_kinds[kind].name, key)) &&
            strlen(key) > longest) {
            found = (dc_kind)kind;
            longest = strlen(key);
        }
    }
    return found;
}

static dc_kind kind_of_file(const dc_file *file) {
    dc_kind kind = file->sheet ? kind_of_name(file->sheet->name) : DC_KIND_COUNT;
    return kind != DC_KIND_COUNT ? kind : kind_of_name(file->path);
}

static void place_columns(const dc_survey *survey, attempt *a) {
    dc_kind kind = a->mapping.kind;
    for (int i = 0; i < DC_MAX_COLUMNS; i++) {
        dc_column *column = &a->mapping.format.columns[i];
        if (i <= DC_MINUTE_COLUMN) {
            a->layout.column[i] = survey->time[i];
            *column = survey->time[i] >= 0 || i == DC_DAY_COLUMN ? dc_native_column(kind, i)
                                                                 : (dc_column){0};
            continue;
        }
        a->layout.column[i] =
            column->names ? dc_column_position(column->names, survey->header, &a->twice) : DC_NONE;
        if (i < DC_FIRST_FIELD_COLUMN || !column->names)
            continue;
        const dc_field *field = &dc_kinds[kind].fields[i - DC_FIRST_FIELD_COLUMN];
        bool implied = survey->has_range && dc_is_last_period(kind, field);
        a->found += a->layout.column[i] >= 0;
        if (a->layout.column[i] < 0 && !column->optional && !implied)
            a->missing[a->missing_count++] = i;
    }
}

static bool is_placed(const attempt *a, size_t position) {
    for (int i = 0; i < DC_MAX_COLUMNS; i++)
        if (a->layout.column[i] == (int)position)
            return true;
    return false;
}

/* Whether all further columns could be buses or units. A column of text, or one headed "mw", shows
 * a long table with other headings. */
static bool has_place_headings(const dc_survey *survey, const attempt *a) {
    size_t count = 0;
    for (size_t at = 0; at < survey->header->count; at++) {
        const char *key = survey->header->key[at];
        if (!*key || is_placed(a, at) || dc_heading_is_auxiliary(key))
            continue;
        if (survey->content[at] > DC_HOLDS_NUMBERS && !survey->is_time[at])
            return false;
        if (dc_key_among(key,
                         "mw|mwh|value|load|load mw|demand|price|quantity|volume|bus|node|zone|"
                         "unit|location|area"))
            return false;
        count += !survey->is_time[at];
    }
    return count > 0;
}

/* Nothing in a wide table's header says what its cells are, so the file's name or --format must. */
static bool make_wide(const dc_survey *survey, attempt *a) {
    int value = DC_FIRST_FIELD_COLUMN + dc_only_value_field(a->mapping.kind);
    int count = a->missing_count;
    if (!a->named || value < DC_FIRST_FIELD_COLUMN || count == 0 || a->missing[count - 1] != value)
        return false;
    bool by_time = count == 1 && survey->heading_time >= 0;
    if (!by_time && !(count == 2 && dc_survey_has_period(survey) && has_place_headings(survey, a)))
        return false;
    a->mapping.wide = (dc_wide_spec){by_time ? survey->heading_time : a->missing[0], value};
    a->mapping.format.columns[value].names = NULL;
    a->mapping.format.wide = true;
    return true;
}

/* The spare columns of time, such as a local time beside UTC, are no buses. */
static dc_status skip_spare_times(const dc_survey *survey, dc_arena *arena, dc_wide_spec *wide) {
    char headings[DC_MESSAGE_SIZE] = "";
    for (size_t at = 0; at < survey->header->count; at++)
        if (survey->is_time[at])
            dc_append(headings, sizeof headings, "|", "%s", survey->header->cell[at]);
    wide->skipped = dc_arena_text(arena, headings);
    return DC_CHECK(wide->skipped);
}

static dc_status adopt(const dc_survey *survey, const attempt *best, dc_arena *arena,
                       dc_layouts *layouts) {
    dc_mapping *mapping = dc_arena_copy(arena, &best->mapping, 1, sizeof *mapping);
    dc_layout layout = best->layout;
    DC_TRY(DC_CHECK(mapping));
    mapping->file_timezone = survey->in_utc ? "UTC" : NULL;
    if (mapping->format.wide)
        DC_TRY(skip_spare_times(survey, arena, &mapping->wide));
    layout.format = &mapping->format;
    layouts->recognised = true;
    return DC_PUSH(arena, layouts, layout);
}

/* Adds the layout of the native kind that explains most columns, if any has all that it needs. */
static dc_status try_native(const dc_survey *survey, const dc_formats *formats, dc_kind named,
                            const char *name, int fewest, dc_arena *arena, dc_layouts *layouts) {
    attempt best = {.found = DC_NONE};
    for (size_t i = 0; i < formats->count; i++) {
        const dc_format_spec *format = formats->at[i];
        if (!is_native(format) || !dc_format_is_named(format, name) ||
            dc_kinds[dc_mapping_of(format)->kind].standing)
            continue;
        attempt a = {*dc_mapping_of(format),
                     {NULL, survey->delimiter, *survey->header, .title = ""}};
        a.named = a.mapping.kind == named || (name && strcmp(name, format->name) == 0);
        place_columns(survey, &a);
        bool has_time = dc_survey_has_period(survey) || (dc_kinds[a.mapping.kind].period_optional &&
                                                         survey->time[DC_DAY_COLUMN] >= 0);
        bool has_values = !format->needs_a_number || a.found > 1;
        bool whole = a.missing_count == 0 ? has_time && has_values : make_wide(survey, &a);
        if (whole && !a.twice && (a.found > best.found || (a.found == best.found && a.named)))
            best = a;
    }
    return best.found >= fewest ? adopt(survey, &best, arena, layouts) : DAYCLEAR_OK;
}

/* A native table that lacks its day, or an optional period, may have it under another heading. */
static bool lacks_time(const dc_layout *layout, const dayclear_import_options *options) {
    if (!is_native(layout->format) || dc_kinds[dc_mapping_of(layout->format)->kind].standing)
        return false;
    if (layout->column[DC_PERIOD_COLUMN] < 0)
        return dc_kinds[dc_mapping_of(layout->format)->kind].period_optional;
    return layout->column[DC_DAY_COLUMN] < 0 && !options->date;
}

/* How many fields the native kind that came nearest explains. Another must not explain fewer. */
static int fields_found(const dc_layout *layout) {
    int found = 0;
    for (int i = DC_FIRST_FIELD_COLUMN; is_native(layout->format) && i < DC_MAX_COLUMNS; i++)
        found += layout->column[i] >= 0;
    return found;
}

static dc_status formats_for(const dc_formats *formats, const char *path, dc_source text,
                             dc_arena *arena, dc_formats *fitting) {
    for (size_t i = 0; i < formats->count; i++)
        if (dc_format_reads_file(formats->at[i], path, text))
            DC_TRY(DC_PUSH(arena, fitting, formats->at[i]));
    return DAYCLEAR_OK;
}

dc_status dc_layouts_find(const dc_user_mappings *mappings, const dc_formats *formats,
                          const dc_file *file, dc_source text,
                          const dayclear_import_options *options, dc_arena *arena,
                          dc_layouts *layouts) {
    const char *path = file->path;
    dc_formats fitting = {0};
    dc_layout best = {0};
    dc_survey survey;
    DC_TRY(formats_for(formats, path, text, arena, &fitting));
    dc_status status = dc_detect(text, &fitting, options->format, arena, &best);
    layouts->recognised = best.format != NULL;
    if (status == DAYCLEAR_OK && !lacks_time(&best, options))
        return dc_user_mappings_fit(mappings, path, text, options->format, &best, arena, layouts);
    dc_error cause = *arena->error;
    if (status != DAYCLEAR_OK && !best.unfit)
        return status;
    DC_TRY(dc_survey_take(text, arena, &survey));
    if (survey.header) {
        dc_survey_find_time(&survey, false);
        DC_TRY(try_native(&survey, &fitting, kind_of_file(file), options->format,
                          fields_found(&best), arena, layouts));
    }
    if (layouts->count > 0)
        return DAYCLEAR_OK;
    if (status == DAYCLEAR_OK)
        return DC_PUSH(arena, layouts, best);
    if (survey.header && (!best.format || !best.format->users))
        DC_TRY(dc_starting_mapping(&survey, dc_base_name(path), arena, &layouts->starting_mapping));
    if (survey.header && !best.format)
        return dc_refuse_header(survey.header, survey.delimiter, options->format, arena->error);
    *arena->error = cause;
    return status;
}
