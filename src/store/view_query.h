/* The text of a query on a view that a user names. That name, which the caller must have checked,
 * goes into the text. The values that select rows are parameters, numbered from 1. */
#ifndef DC_STORE_VIEW_QUERY_H
#define DC_STORE_VIEW_QUERY_H

#include "base/error.h"

typedef struct {
    char sql[DC_MESSAGE_SIZE];
} dc_view_query;

/* Yields the view's columns, and no row. */
dc_view_query dc_view_columns_query(const char *view);

/* Yields all of its rows, until conditions are added. */
dc_view_query dc_view_rows_query(const char *view);

/* Each adds a condition. The second is for a view that has a run but no market. */
void dc_view_query_compare(dc_view_query *query, const char *column, const char *relation,
                           size_t parameter);
void dc_view_query_runs_of_market(dc_view_query *query, size_t parameter);

/* Ends the query: sorts the rows by the first few of the view's columns. */
void dc_view_query_sort(dc_view_query *query, size_t column_count);

#endif
