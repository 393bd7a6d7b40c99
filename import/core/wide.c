/* Finds the columns of a wide table, and presents them one by one. */
#include "import/core/wide.h"

#include "base/c_locale.h"
#include "import/core/mapping.h"
#include "import/core/row_filter.h"

#include <string.h>

/* A larger number that heads a column is more likely a bus than a period of five minutes. */
enum { LAST_HEADING = 104 };

const char *dc_heading_as_time(const char *heading) {
    static const char *const prefixes[] = {"", "period", "P", "SP", "X"};
    dc_spelled_time time;
    long period = 0;
    bool quarter = false;
    for (size_t i = 0; i < DC_COUNT(prefixes); i++) {
        size_t length = strlen(prefixes[i]);
        if (!dc_equal_any_case_n(heading, prefixes[i], length))
            continue;
        const char *rest = heading + length + strspn(heading + length, " _.");
        if (dc_spell_period(rest, &period, &quarter) && period >= 0 && period <= LAST_HEADING)
            return rest;
    }
    return dc_spell_time(heading, &time) ? heading : NULL;
}

bool dc_heading_is_auxiliary(const char *key) {
    return dc_starts_with(key, "unnamed") ||
           dc_key_among(key, "total|sum|grand total|mean|average|index|year|month|week|weekday|"
                             "day of week|note|notes|remark|remarks|comment|comments");
}

static bool is_mapped(const dc_layout *layout, size_t position) {
    for (int i = 0; i < DC_MAX_COLUMNS; i++)
        if (layout->column[i] == (int)position)
            return true;
    return false;
}

/* What the column's heading stands for; NULL if the column is not read. */
static const char *meaning_of(const dc_mapping *mapping, const dc_sample_row *header, size_t at) {
    const dc_wide_spec *wide = &mapping->wide;
    const char *heading = header->cell[at];
    for (size_t i = 0; i < wide->chosen.count; i++)
        if (strcmp(wide->chosen.at[i].key, header->key[at]) == 0)
            return wide->chosen.at[i].value;
    if (wide->chosen.count > 0 || !*heading || dc_heading_is_auxiliary(header->key[at]) ||
        (wide->skipped && dc_matches_one(wide->skipped, heading)))
        return NULL;
    return wide->heading_column <= DC_HOUR_COLUMN ? dc_heading_as_time(heading) : heading;
}

dc_status dc_wide_find_columns(dc_table *table) {
    dc_layout *layout = &table->layout;
    const dc_mapping *mapping = dc_mapping_of(layout->format);
    const char *subject = dc_native_column(mapping->kind, mapping->wide.heading_column).names;
    char left_out[DC_NAME_SIZE] = "";
    for (size_t at = 0; at < layout->header.count; at++) {
        if (is_mapped(layout, at) || !*layout->header.cell[at])
            continue;
        dc_wide_column column = {(int)at, meaning_of(mapping, &layout->header, at)};
        if (column.heading)
            DC_TRY(DC_PUSH(table->arena, &layout->wide, column));
        else
            dc_append(left_out, sizeof left_out, ", ", "%s", layout->header.cell[at]);
    }
    size_t count = layout->wide.count;
    if (count == 0)
        return DC_FAIL(table->error, "line %d: no column is headed by a %s", layout->header.line,
                       subject);
    dc_append(table->remarks, sizeof table->remarks, "; ",
              "read with a column for each %s (%.40s%s%.40s)", subject, layout->wide.at[0].heading,
              count > 2   ? " to "
              : count > 1 ? " and "
                          : "",
              count > 1 ? layout->wide.at[count - 1].heading : "");
    /* A native table lists its unread columns anyway. */
    if (*left_out && layout->format->users && mapping->wide.chosen.count == 0)
        dc_append(table->remarks, sizeof table->remarks, "; ", "columns not read: %s", left_out);
    dc_wide_select(table, 0);
    return DAYCLEAR_OK;
}

void dc_wide_select(dc_table *table, size_t index) {
    const dc_wide_spec *wide = &dc_mapping_of(table->layout.format)->wide;
    table->wide_column = &table->layout.wide.at[index];
    table->layout.column[wide->heading_column] = DC_IN_HEADING;
    table->layout.column[wide->cell_column] = table->wide_column->position;
}
