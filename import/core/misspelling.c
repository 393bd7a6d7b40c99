/* Decides by edit distance whether a name or a heading is a misspelling of another. */
#include "import/core/misspelling.h"

#include <string.h>

enum {
    SHORTEST_NAME = 3, /* any two shorter names are a letter or two apart */
    SHORTEST_STEM = 4, /* that still tells which column is meant */
    LONG_HEADING = 8   /* from this length on, two letters may differ */
};

/* What is left of two words without their common start and end. */
typedef struct {
    size_t start, a_length, b_length;
} difference;

static difference difference_of(const char *a, const char *b) {
    size_t start = 0;
    while (a[start] && a[start] == b[start])
        start++;
    difference d = {start, strlen(a + start), strlen(b + start)};
    while (d.a_length > 0 && d.b_length > 0 &&
           a[start + d.a_length - 1] == b[start + d.b_length - 1]) {
        d.a_length--;
        d.b_length--;
    }
    return d;
}

/* An upper bound on the edit distance, in which a swap counts once. It is exact up to 1. */
static size_t edits(const char *a, const char *b, difference d) {
    bool swapped = d.a_length == 2 && d.b_length == 2 && a[d.start] == b[d.start + 1] &&
                   a[d.start + 1] == b[d.start];
    return swapped ? 1 : d.a_length > d.b_length ? d.a_length : d.b_length;
}

/* A digit that stands where the other word has a letter, as in N01 for NO1, is a typing error too.
 */
static bool differ_in_number(const char *a, const char *b, difference d) {
    bool a_digit = d.a_length > 0 && dc_is_digit(a[d.start]);
    bool b_digit = d.b_length > 0 && dc_is_digit(b[d.start]);
    bool follows_number = d.start > 0 && dc_is_digit(a[d.start - 1]);
    if (d.a_length == 1 && d.b_length == 1 && a_digit != b_digit)
        return follows_number;
    return a_digit || b_digit || follows_number;
}

bool dc_keys_nearly_match(const char *a, const char *b) {
    difference d = difference_of(a, b);
    size_t count = edits(a, b, d);
    if (count != 1)
        return count == 0 && *a;
    return !differ_in_number(a, b, d) && (strlen(a) >= SHORTEST_NAME || strlen(b) >= SHORTEST_NAME);
}

/* The key of a column's name without its unit: "minup" for min_up_h. Returns `key`. */
static char *stem_of(const char *name, char key[DC_NAME_SIZE]) {
    static const char *const units[] = {"_mw_per_h", "_mwh", "_mw", "_h", "_deg"};
    char stem[DC_NAME_SIZE];
    dc_format(stem, sizeof stem, "%s", name);
    for (size_t i = 0; i < DC_COUNT(units); i++)
        if (dc_ends_with(stem, units[i]))
            stem[strlen(stem) - strlen(units[i])] = '\0';
    return dc_key_of(stem, key);
}

static bool begins(const char *word, const char *start) {
    return strlen(start) >= SHORTEST_STEM && dc_starts_with(word, start);
}

/* A heading may be cut short, have another unit, or have a typing error. */
static bool may_mean(const char *heading, const dc_column *column, size_t *distance) {
    char key[DC_NAME_SIZE];
    char stem[DC_NAME_SIZE];
    dc_key_of(column->names, key);
    stem_of(column->names, stem);
    *distance = edits(heading, key, difference_of(heading, key));
    if (strcmp(heading, stem) == 0)
        *distance = 0;
    if (column->type == DC_DATE_COLUMN && dc_key_among(heading, "date|days|delivery_day"))
        return true;
    return *distance <= (strlen(key) >= LONG_HEADING ? 2U : 1U) || begins(key, heading) ||
           begins(heading, stem) ||
           (strlen(stem) >= SHORTEST_STEM && dc_keys_nearly_match(heading, stem));
}

const char *dc_column_meant(const dc_layout *layout, const char *heading_key) {
    const char *meant = NULL;
    size_t least = SIZE_MAX;
    for (int i = 0; i < DC_MAX_COLUMNS; i++) {
        const dc_column *column = &layout->format->columns[i];
        size_t distance = 0;
        if (column->names && layout->column[i] < 0 && may_mean(heading_key, column, &distance) &&
            distance < least) {
            meant = column->names;
            least = distance;
        }
    }
    return meant;
}
