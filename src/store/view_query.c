/* Composes a query on a view that a user names. */
#include "store/view_query.h"

#include "base/text.h"

enum { SORTED_COLUMNS = 8 };

dc_view_query dc_view_columns_query(const char *view) {
    dc_view_query query;
    dc_format(query.sql, sizeof query.sql, "SELECT * FROM \"%s\" LIMIT 0", view);
    return query;
}

dc_view_query dc_view_rows_query(const char *view) {
    dc_view_query query;
    dc_format(query.sql, sizeof query.sql, "SELECT * FROM \"%s\" WHERE 1 = 1", view);
    return query;
}

void dc_view_query_compare(dc_view_query *query, const char *column, const char *relation,
                           size_t parameter) {
    dc_append(query->sql, sizeof query->sql, " AND ", "%s %s $%zu", column, relation, parameter);
}

void dc_view_query_runs_of_market(dc_view_query *query, size_t parameter) {
    dc_append(query->sql, sizeof query->sql, " AND ",
              "run IN (SELECT run FROM runs WHERE market = $%zu)", parameter);
}

void dc_view_query_sort(dc_view_query *query, size_t column_count) {
    for (size_t i = 1; i <= column_count && i <= SORTED_COLUMNS; i++)
        dc_append(query->sql, sizeof query->sql, i == 1 ? " ORDER BY " : ", ", "%zu", i);
}
