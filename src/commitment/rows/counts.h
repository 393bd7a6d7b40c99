/* Rows on the number of units of one size that are on. Fixing one of several like units only moves
 * its share to the next, so the tree branches on that number first.
 *
 * Such a row holds in some nodes only. Elsewhere its penalty is 0, and so is its dual. */
#ifndef DC_COMMITMENT_ROWS_COUNTS_H
#define DC_COMMITMENT_ROWS_COUNTS_H

#include "commitment/rows/rows.h"

typedef struct {
    DC_VECTOR(int) units; /* subproblems; at least two */
    double size_mw;       /* of the largest */
} dc_size_class;

typedef struct {
    DC_VECTOR(dc_size_class) classes;
    DC_VECTOR(int) rows; /* all that have been made */
} dc_counts;

/* At least `count` of the class are on in the period, or with a direction of -1 at most. */
typedef struct {
    int size_class, period, count, direction;
} dc_count_limit;

/* For dc_sort, on terms: by falling value, and then by index. */
int dc_compare_largest_first(const void *a, const void *b);

dc_status dc_counts_open(const dc_subproblems *subproblems, dc_arena *arena, dc_counts *counts);

/* Makes the limit hold, with a new row if it has none. Cuts must have been prepared. */
dc_status dc_counts_impose(dc_counts *counts, dc_rows *rows, dc_count_limit limit);

void dc_counts_lift_all(const dc_counts *counts, dc_rows *rows);

#endif
