#include "commitment/rows/counts.h"

#include "commitment/tolerances.h"

#include <assert.h>
#include <math.h>

/* A row's place is the class, and its `outage` the count. */
static const dc_row_family count_rows = {.is_cut = true, .is_branching = true};

int dc_compare_largest_first(const void *a, const void *b) {
    const dc_term *left = a;
    const dc_term *right = b;
    return left->value != right->value ? DC_COMPARE(right->value, left->value)
                                       : DC_COMPARE(left->index, right->index);
}

dc_status dc_counts_open(const dc_subproblems *subproblems, dc_arena *arena, dc_counts *counts) {
    const dc_pool *pool = subproblems->pool;
    int units = subproblems->unit_count;
    dc_term *sizes = NULL;
    *counts = (dc_counts){0};
    DC_TRY(DC_ALLOC(arena, sizes, units));
    for (int i = 0; i < units; i++) {
        const dc_unit_period *limits = pool->units.at[subproblems->list.at[i].index].periods;
        sizes[i].index = i;
        for (int period = 0; period < pool->period_count; period++)
            sizes[i].value =
                fmax(sizes[i].value, limits[period].available ? limits[period].max_mw : 0);
    }
    dc_sort(sizes, (size_t)units, sizeof *sizes, dc_compare_largest_first);
    for (int next = 0; next < units && sizes[next].value > 0;) {
        dc_size_class own = {.size_mw = sizes[next].value};
        for (; next < units && sizes[next].value >= DC_SIZE_CLASS_RATIO * own.size_mw; next++)
            DC_TRY(DC_PUSH(arena, &own.units, sizes[next].index));
        if (own.units.count > 1)
            DC_TRY(DC_PUSH(arena, &counts->classes, own));
    }
    return DAYCLEAR_OK;
}

/* The row counts in MW, so that its dual is of the size of a price. */
dc_status dc_counts_impose(dc_counts *counts, dc_rows *rows, dc_count_limit limit) {
    const dc_size_class *own = &counts->classes.at[limit.size_class];
    assert(rows->subproblems->for_cuts);
    for (size_t i = 0; i < rows->by_period[limit.period].count; i++) {
        dc_linking_row *row = &rows->list.at[rows->by_period[limit.period].at[i]];
        if (row->family == &count_rows && row->place == limit.size_class &&
            row->outage == limit.count && row->direction == limit.direction) {
            row->penalty = INFINITY;
            return DAYCLEAR_OK;
        }
    }
    double mw = limit.direction * own->size_mw;
    for (size_t i = 0; i < own->units.count; i++) {
        int unit = rows->subproblems->list.at[own->units.at[i]].index;
        DC_TRY(dc_rows_put(rows, dc_own_variable(rows->pool, limit.period, unit, DC_OWN_ON), mw));
    }
    DC_TRY(DC_PUSH(rows->arena, &counts->rows, (int)rows->list.count));
    return dc_rows_add(rows, (dc_linking_row){&count_rows, limit.period, mw * limit.count, INFINITY,
                                              limit.size_class, limit.count, limit.direction});
}

void dc_counts_lift_all(const dc_counts *counts, dc_rows *rows) {
    for (size_t i = 0; i < counts->rows.count; i++)
        rows->list.at[counts->rows.at[i]].penalty = 0;
}
