/* The inputs that a run's day was built on, with its scenario's changes, as tables. */
#include "store/records.h"
#include "verify/audit.h"

#include <stdlib.h>
#include <string.h>

static int compare_values(dc_value a, dc_value b) {
    return a.type == DC_TEXT || b.type == DC_TEXT
               ? strcmp(dc_as_text(a), dc_as_text(b))
               : DC_COMPARE(dc_audit_number(a, -INFINITY), dc_audit_number(b, -INFINITY));
}

bool dc_audit_same(dc_value a, dc_value b) {
    return compare_values(a, b) == 0;
}

static int compare_key(const void *key, const void *row) {
    const dc_values *values = key;
    int order = 0;
    for (size_t i = 0; order == 0 && i < values->count; i++)
        order = compare_values(values->at[i], ((const dc_value *)row)[i]);
    return order;
}

static int compare_rows(const void *one, const void *other, void *columns) {
    return compare_key(&(dc_values){one, *(size_t *)columns}, other);
}

dc_status dc_audit_add_row(dc_arena *arena, dc_result *rows, dc_values row) {
    for (size_t i = 0; i < row.count; i++)
        DC_TRY(DC_PUSH(arena, &rows->values, row.at[i]));
    rows->columns = row.count;
    rows->rows++;
    return DAYCLEAR_OK;
}

void dc_audit_sort(dc_result *rows) {
    if (rows->rows > 1)
        qsort_r(rows->values.at, rows->rows, rows->columns * sizeof(dc_value), compare_rows,
                &rows->columns);
}

const dc_value *dc_audit_find(const dc_result *rows, dc_values key) {
    if (rows->rows == 0)
        return NULL;
    size_t at = dc_lower_bound(&key, rows->values.at, rows->rows, rows->columns * sizeof(dc_value),
                               compare_key);
    return at < rows->rows && compare_key(&key, dc_row(rows, at)) == 0 ? dc_row(rows, at) : NULL;
}

static void fill_column(dc_kind kind, const dc_records *records, const char *name, size_t column,
                        dc_result *rows) {
    bool period = strcmp(name, "period") == 0;
    bool minutes = strcmp(name, "period_minutes") == 0;
    const dc_field *field = dc_kinds[kind].fields;
    while (field->name && strcmp(field->name, name) != 0)
        field++;
    for (size_t i = 0; i < records->count; i++)
        rows->values.at[i * rows->columns + column] = period    ? dc_int(records->at[i].period)
                                                      : minutes ? dc_int(records->at[i].minutes)
                                                      : field->name
                                                          ? dc_record_value(&records->at[i], field)
                                                          : dc_text(NULL);
}

dc_status dc_audit_table(dc_audit *audit, dc_kind kind, const char *const *columns,
                         dc_result *rows) {
    const dc_records *records = &audit->stored.inputs.records[kind];
    *rows = (dc_result){.rows = records->count};
    while (columns[rows->columns])
        rows->columns++;
    if (dc_kind_is_orders(kind))
        dc_records_sort_by_order(records->at, records->count);
    rows->values.count = rows->rows * rows->columns;
    DC_TRY(DC_ALLOC(audit->arena, rows->values.at, rows->values.count));
    for (size_t column = 0; column < rows->columns; column++)
        fill_column(kind, records, columns[column], column, rows);
    if (!dc_kind_is_orders(kind))
        dc_audit_sort(rows);
    return DAYCLEAR_OK;
}
