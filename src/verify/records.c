/* A binary search among input rows. */
#include "verify/records.h"

#include <string.h>

static int compare_records(const void *one, const void *other) {
    const dc_record *a = one;
    const dc_record *b = other;
    return a->period != b->period ? DC_COMPARE(a->period, b->period) : strcmp(a->place, b->place);
}

dc_records dc_audit_records_of(const dc_records *rows, int period, const char *name) {
    dc_record key = {.period = (int16_t)period, .text = {name}};
    size_t first = dc_lower_bound(&key, rows->at, rows->count, sizeof key, compare_records);
    size_t end = first;
    while (end < rows->count && compare_records(&key, &rows->at[end]) == 0)
        end++;
    return (dc_records){end > first ? &rows->at[first] : NULL, end - first};
}
