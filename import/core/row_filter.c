/* Decides which rows a mapping's filters let through. */
#include "import/core/row_filter.h"

#include "base/c_locale.h"
#include "import/core/mapping.h"

#include <string.h>

static bool matches(const char *pattern, const char *text) {
    char folded_pattern[DC_NAME_SIZE];
    char folded_text[DC_NAME_SIZE];
    dc_spelled_number a;
    dc_spelled_number b;
    if (dc_spell_number(pattern, 0, &a) && dc_spell_number(text, 0, &b))
        return a.value[DC_POINT] == b.value[DC_POINT];
    if (!dc_normal_name(pattern, true, folded_pattern) || !dc_normal_name(text, true, folded_text))
        return dc_match_any_case(pattern, text);
    return strcmp(folded_pattern, folded_text) == 0 ||
           (strpbrk(pattern, "*?") && dc_match_any_case(folded_pattern, folded_text));
}

/* A value may hold a bar itself, as BZN|FI does: it then spans several of the alternatives. */
static bool stands_among(const char *patterns, const char *text) {
    size_t length = strlen(text);
    for (const char *at = dc_find_any_case(patterns, text); at; at = dc_find_any_case(at + 1, text))
        if ((at == patterns || at[-1] == '|') && (!at[length] || at[length] == '|'))
            return true;
    return false;
}

bool dc_matches_one(const char *patterns, const char *text) {
    char pattern[DC_NAME_SIZE];
    if (strchr(text, '|') && stands_among(patterns, text))
        return true;
    for (;; patterns++) {
        size_t length = strcspn(patterns, "|");
        if (length < sizeof pattern) {
            *(char *)mempcpy(pattern, patterns, length) = '\0';
            if (matches(pattern, text))
                return true;
        }
        patterns += length;
        if (!*patterns)
            return false;
    }
}

dc_status dc_row_passes_filters(dc_table *table, bool *passes) {
    dc_error fault;
    const dc_filter *filters = dc_mapping_of(table->layout.format)->filters;
    for (int i = 0; i < DC_MAX_FILTERS && filters[i].values; i++) {
        int column = DC_FIRST_FILTER_COLUMN + i;
        /* A last row that is cut short must reach the check that refuses it. */
        if (table->reader.unterminated &&
            (size_t)dc_cell_position(table, column) >= table->reader.count)
            continue;
        if (dc_reader_fault(&table->reader, (size_t)dc_cell_position(table, column), &fault))
            return DC_BAD_CELL(table, column, "%s", fault.message);
        *passes = *passes &&
                  dc_matches_one(filters[i].values, dc_cell(table, column)) != filters[i].drops;
    }
    return DAYCLEAR_OK;
}

void dc_remark_on_filters(dc_table *table) {
    const dc_mapping *mapping = dc_mapping_of(table->layout.format);
    long count = table->filtered_rows;
    if (count == 0)
        return;
    if (table->stage.buckets.count > 0) {
        dc_append(table->remarks, sizeof table->remarks, "; ", "the filters leave out %ld row%s",
                  count, dc_plural(count));
        return;
    }
    dc_format(table->remarks, sizeof table->remarks, "no row passes");
    for (int i = 0; i < DC_MAX_FILTERS && mapping->filters[i].values; i++)
        dc_append(table->remarks, sizeof table->remarks, i ? " and " : " ", "%s.%s,%s",
                  mapping->filters[i].drops ? "drop" : "keep",
                  mapping->format.columns[DC_FIRST_FILTER_COLUMN + i].names,
                  mapping->filters[i].values);
}
