/* Turns the descriptions of result tables into SQL, and their rows into values and back. */
#include "store/results.h"

#include <assert.h>
#include <limits.h>

/* The _Generic does not compile if the member has another type than its column. */
#define RENAMED(type, name, member)                                                                \
    {#name, DC_RESULT_##type,                                                                      \
     _Generic(((row_type *)NULL)->member, DC_TYPE_OF_##type                                        \
              : offsetof(row_type, member))},
#define COLUMN(type, name) RENAMED(type, name, name)
#define TABLE(id, row, COLUMNS, ...)                                                               \
    const dc_result_table *dc_##id##_table(void) {                                                 \
        typedef row row_type;                                                                      \
        static const dc_result_column columns[] = {COLUMNS(COLUMN, RENAMED)};                      \
        static const dc_result_table table = {DC_INDEX_OF_##id, columns, DC_COUNT(columns),        \
                                              sizeof(row_type), __VA_ARGS__};                      \
        _Static_assert(DC_COUNT(columns) + MOST_KEYS <= MOST_VALUES, "raise MOST_VALUES");         \
        return &table;                                                                             \
    }

/* The keys are the run, the day, the rule, the point and the row's number. */
enum { MOST_KEYS = 5, MOST_VALUES = 40, COLUMN_LIST_SIZE = MOST_VALUES * DC_NAME_SIZE };

DC_RESULT_TABLES(TABLE, TABLE)

static dc_value value_of(const dc_result_column *column, const void *row) {
    const void *member = (const char *)row + column->offset;
    switch (column->type) {
    case DC_RESULT_PERIOD:
        return *(const int *)member == DC_NONE ? dc_text(NULL) : dc_int(*(const int *)member + 1);
    case DC_RESULT_INTEGER:
        return dc_int(*(const int64_t *)member);
    case DC_RESULT_COUNT:
        return dc_int(*(const long *)member);
    case DC_RESULT_FLAG:
        return dc_int(*(const bool *)member);
    case DC_RESULT_TEXT:
        return dc_text(*(const char *const *)member);
    case DC_RESULT_MESSAGE:
        return dc_text_unless_empty(member);
    case DC_RESULT_AMOUNT:
        return dc_amount(*(const double *)member);
    case DC_RESULT_REAL:
        break;
    }
    return dc_real(*(const double *)member);
}

/* A period that no day has is read as none, so that it cannot wrap round to a valid one. */
static int period_of(dc_value value) {
    int64_t period = dc_as_int(value);
    return period >= 1 && period <= INT_MAX ? (int)period - 1 : DC_NONE;
}

static void set_member(const dc_result_column *column, dc_value value, void *row) {
    void *member = (char *)row + column->offset;
    switch (column->type) {
    case DC_RESULT_PERIOD:
        *(int *)member = period_of(value);
        break;
    case DC_RESULT_INTEGER:
        *(int64_t *)member = dc_as_int(value);
        break;
    case DC_RESULT_COUNT:
        *(long *)member = (long)dc_as_int(value);
        break;
    case DC_RESULT_FLAG:
        *(bool *)member = dc_as_int(value) != 0;
        break;
    case DC_RESULT_TEXT:
        *(const char **)member = value.type == DC_TEXT ? value.text : NULL;
        break;
    case DC_RESULT_MESSAGE:
        dc_format(member, DC_MESSAGE_SIZE, "%s", dc_as_text(value));
        break;
    case DC_RESULT_REAL:
    case DC_RESULT_AMOUNT:
        *(double *)member = dc_as_real(value);
        break;
    }
}

static const char *list_columns(const dc_result_table *table, char list[COLUMN_LIST_SIZE]) {
    list[0] = '\0';
    for (size_t i = 0; i < table->column_count; i++)
        dc_append(list, COLUMN_LIST_SIZE, ", ", "%s", table->columns[i].name);
    return list;
}

static bool is_of_point(const dc_results *results, const dc_result_table *table) {
    return table->per_point && results->point > 0;
}

/* "table (column, ...)", in the order of list_values. NULL if memory runs out. */
static const char *target_of(const dc_results *results, const dc_result_table *table) {
    char columns[COLUMN_LIST_SIZE];
    bool point = is_of_point(results, table);
    const char *number = table->numbered_by;
    return dc_arena_format(results->arena, "dc_%s%s (run_id, day_id, %s%s%s%s%s)",
                           point ? "point_" : "", table->name, table->per_rule ? "pricing, " : "",
                           point ? "point, " : "", number ? number : "", number ? ", " : "",
                           list_columns(table, columns));
}

static dc_values list_values(const dc_results *results, const dc_result_table *table,
                             const void *row, size_t number, dc_value values[MOST_VALUES]) {
    size_t count = 0;
    assert(results->rule || !table->per_rule);
    values[count++] = dc_int(results->run_id);
    values[count++] = dc_int(results->day_id);
    if (table->per_rule)
        values[count++] = dc_text(results->rule);
    if (is_of_point(results, table))
        values[count++] = dc_int(results->point);
    if (table->numbered_by)
        values[count++] = dc_int((int64_t)number);
    for (size_t i = 0; i < table->column_count; i++)
        values[count++] = value_of(&table->columns[i], row);
    return (dc_values){values, count};
}

dc_status dc_results_write(dc_results *results, const dc_result_table *table, const void *rows,
                           size_t count) {
    dc_batch *batch = is_of_point(results, table) ? &results->queued[table->index].of_points
                                                  : &results->queued[table->index].own;
    if (count > 0 && !batch->target) {
        *batch = (dc_batch){results->store, results->arena, target_of(results, table)};
        DC_TRY(DC_CHECK(batch->target));
    }
    for (size_t i = 0; i < count; i++) {
        dc_value values[MOST_VALUES];
        const void *row = (const char *)rows + i * table->row_size;
        DC_TRY(dc_batch_add(batch, list_values(results, table, row, i, values)));
    }
    return DAYCLEAR_OK;
}

dc_status dc_results_flush(dc_results *results) {
    for (int i = 0; i < DC_RESULT_TABLE_COUNT; i++) {
        DC_TRY(dc_batch_flush(&results->queued[i].own));
        DC_TRY(dc_batch_flush(&results->queued[i].of_points));
    }
    return DAYCLEAR_OK;
}

dc_status dc_results_insert(const dc_results *results, const dc_result_table *table,
                            const void *row, bool *added) {
    dc_value room[MOST_VALUES];
    dc_values values = list_values(results, table, row, 0, room);
    char parameters[COLUMN_LIST_SIZE] = "";
    for (size_t i = 1; i <= values.count; i++)
        dc_append(parameters, sizeof parameters, ", ", "$%zu", i);
    const char *target = target_of(results, table);
    DC_TRY(DC_CHECK(target));
    const char *sql = dc_arena_format(
        results->arena, "INSERT INTO %s VALUES (%s) ON CONFLICT DO NOTHING RETURNING 1", target,
        parameters);
    DC_TRY(DC_CHECK(sql));
    dc_result inserted;
    DC_TRY(dc_store_select(results->store, results->arena, sql, values, &inserted));
    *added = inserted.rows > 0;
    return DAYCLEAR_OK;
}

static dc_status select_rows(const dc_results *results, const dc_result_table *table,
                             dc_result *selected) {
    char columns[COLUMN_LIST_SIZE];
    const char *order = table->order_by;
    const char *sql = dc_arena_format(
        results->arena, "SELECT %s FROM dc_%s WHERE run_id = $1 AND day_id = $2%s%s%s",
        list_columns(table, columns), table->name, table->per_rule ? " AND pricing = $3" : "",
        order ? " ORDER BY " : "", order ? order : "");
    DC_TRY(DC_CHECK(sql));
    dc_value key[] = {dc_int(results->run_id), dc_int(results->day_id), dc_text(results->rule)};
    return dc_store_select(results->store, results->arena, sql,
                           (dc_values){key, table->per_rule ? 3 : 2}, selected);
}

dc_status dc_results_read(const dc_results *results, const dc_result_table *table, void **rows,
                          size_t *count) {
    assert(results->point == 0);
    dc_result selected;
    char *bytes = NULL;
    DC_TRY(select_rows(results, table, &selected));
    DC_TRY(DC_ALLOC(results->arena, bytes, selected.rows * table->row_size));
    for (size_t row = 0; row < selected.rows; row++)
        for (size_t i = 0; i < table->column_count; i++)
            set_member(&table->columns[i], dc_row(&selected, row)[i],
                       bytes + row * table->row_size);
    *rows = bytes;
    *count = selected.rows;
    return DAYCLEAR_OK;
}
