/* Writes and reads the results of one day of a run, by the descriptions in result_tables.h. Each
 * table there gets three functions; those of `dispatch`, for example, are:
 *
 *   dc_write_dispatch(results, rows, count)   queues rows for dc_results_flush
 *   dc_insert_dispatch(results, row, &added)  stores a row at once, unless its key is taken
 *   dc_read_dispatch(results, &rows, &count)  loads the day's rows into the arena
 *
 * All need a transaction. A queued row's texts must last until the flush. */
#ifndef DC_STORE_RESULTS_H
#define DC_STORE_RESULTS_H

#include "market/assemble.h"
#include "market/outcome.h"
#include "store/result_tables.h"
#include "store/store.h"

typedef enum {
    DC_RESULT_PERIOD, /* from 0 in memory and from 1 in the table; DC_NONE is null */
    DC_RESULT_INTEGER,
    DC_RESULT_COUNT,
    DC_RESULT_FLAG,
    DC_RESULT_TEXT,    /* NULL is null */
    DC_RESULT_MESSAGE, /* DC_MESSAGE_SIZE bytes in the row; empty is null */
    DC_RESULT_REAL,    /* NAN is null */
    DC_RESULT_AMOUNT   /* a real whose -0 is stored as 0 */
} dc_result_type;

/* The C type of each. */
#define DC_TYPE_OF_PERIOD int
#define DC_TYPE_OF_INTEGER int64_t
#define DC_TYPE_OF_COUNT long
#define DC_TYPE_OF_FLAG bool
#define DC_TYPE_OF_TEXT const char *
#define DC_TYPE_OF_MESSAGE char *
#define DC_TYPE_OF_REAL double
#define DC_TYPE_OF_AMOUNT double

typedef struct {
    const char *name;
    dc_result_type type;
    size_t offset; /* in the row */
} dc_result_column;

#define DC_RESULT_INDEX(id, ...) DC_INDEX_OF_##id,
enum { DC_RESULT_TABLES(DC_RESULT_INDEX, DC_RESULT_INDEX) DC_RESULT_TABLE_COUNT };

typedef struct {
    int index;
    const dc_result_column *columns;
    size_t column_count, row_size;
    const char *name;        /* the table is dc_NAME */
    bool per_rule;           /* it has a column `pricing` */
    bool per_point;          /* a frontier's points have theirs in dc_point_NAME */
    const char *numbered_by; /* a column for the row's index in its write; or NULL */
    const char *order_by;    /* the order in which rows are read; NULL: any */
} dc_result_table;

/* Whose results these are, and the rows that wait to be stored. */
typedef struct {
    dc_store *store;
    dc_arena *arena;
    int64_t run_id, day_id;
    const char *rule; /* for the tables that are per rule */
    int64_t point;    /* of a frontier, from 1; 0 for the day's own outcome */
    struct {
        dc_batch own, of_points;
    } queued[DC_RESULT_TABLE_COUNT];
} dc_results;

dc_status dc_results_write(dc_results *results, const dc_result_table *table, const void *rows,
                           size_t count);
dc_status dc_results_flush(dc_results *results);
dc_status dc_results_insert(const dc_results *results, const dc_result_table *table,
                            const void *row, bool *added);
dc_status dc_results_read(const dc_results *results, const dc_result_table *table, void **rows,
                          size_t *count);

#define DC_RESULT_MEMBER(type, name) DC_TYPE_OF_##type name;
#define DC_RESULT_ROW(id, row, COLUMNS, ...)                                                       \
    typedef struct {                                                                               \
        COLUMNS(DC_RESULT_MEMBER, DC_OMIT)                                                         \
    } row; /* NOLINT(bugprone-macro-parentheses) */
DC_RESULT_TABLES(DC_RESULT_ROW, DC_OMIT)

#define DC_RESULT_FUNCTIONS(id, row, ...)                                                          \
    const dc_result_table *dc_##id##_table(void);                                                  \
    static inline dc_status dc_write_##id(dc_results *results, const row *rows, size_t count) {    \
        return dc_results_write(results, dc_##id##_table(), rows, count);                          \
    }                                                                                              \
    static inline dc_status dc_insert_##id(const dc_results *results, const row *one,              \
                                           bool *added) {                                          \
        return dc_results_insert(results, dc_##id##_table(), one, added);                          \
    }                                                                                              \
    static inline dc_status dc_read_##id(const dc_results *results, const row **rows,              \
                                         size_t *count) {                                          \
        void *found = NULL;                                                                        \
        dc_status status = dc_results_read(results, dc_##id##_table(), &found, count);             \
        *rows = found;                                                                             \
        return status;                                                                             \
    }
DC_RESULT_TABLES(DC_RESULT_FUNCTIONS, DC_RESULT_FUNCTIONS)

#endif
