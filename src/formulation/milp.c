/* Collects the columns, rows and coefficients of a MILP. */
#include "formulation/milp.h"

#include <assert.h>

/* A smaller one is the rounding left where two limits cancel, and would only trouble a solver. */
static const double SMALLEST_COEFFICIENT = 1e-11;

int dc_milp_add_column(dc_milp *milp, dc_milp_column column) {
    milp->out_of_memory =
        milp->out_of_memory || DC_PUSH(milp->arena, &milp->columns, column) != DAYCLEAR_OK;
    return (int)milp->columns.count - 1;
}

int dc_milp_add_row(dc_milp *milp, dc_milp_row_kind kind, dc_milp_index index, double lower,
                    double upper) {
    milp->out_of_memory =
        milp->out_of_memory ||
        DC_PUSH(milp->arena, &milp->rows, (dc_milp_row){kind, index, lower, upper}) != DAYCLEAR_OK;
    return (int)milp->rows.count - 1;
}

int dc_milp_add_soft_row(dc_milp *milp, dc_milp_row row, dc_milp_column_kind slack, double cost) {
    int index = dc_milp_add_row(milp, row.kind, row.index, row.lower, row.upper);
    dc_milp_column over = {slack, row.index, 0, INFINITY, cost};
    dc_milp_column under = {slack, {row.index.owner, row.index.period, 1}, 0, INFINITY, cost};
    if (isfinite(row.upper))
        dc_milp_put(milp, index, dc_milp_add_column(milp, over), -1);
    if (isfinite(row.lower))
        dc_milp_put(milp, index, dc_milp_add_column(milp, under), 1);
    return index;
}

void dc_milp_put(dc_milp *milp, int row, int column, double value) {
    assert(milp->out_of_memory || (row >= 0 && (size_t)row < milp->rows.count));
    if (column != DC_NONE && value != 0 && !milp->out_of_memory)
        milp->out_of_memory = DC_PUSH(milp->arena, &milp->entries,
                                      (dc_milp_entry){row, column, value}) != DAYCLEAR_OK;
}

/* By value last, so that sums do not depend on how the sort treats ties. */
static int compare_entries(const void *a, const void *b) {
    const dc_milp_entry *left = a;
    const dc_milp_entry *right = b;
    int order = DC_COMPARE(left->column, right->column);
    order = order ? order : DC_COMPARE(left->row, right->row);
    return order ? order : DC_COMPARE(left->value, right->value);
}

dc_status dc_milp_finish(dc_milp *milp) {
    if (milp->out_of_memory)
        return DC_NO_MEMORY(milp->arena->error);
    dc_milp_entry *entries = milp->entries.at;
    size_t count = milp->entries.count;
    dc_sort(entries, count, sizeof *entries, compare_entries);
    milp->entries.count = 0;
    for (size_t next = 0; next < count;) {
        dc_milp_entry sum = entries[next++];
        while (next < count && entries[next].row == sum.row && entries[next].column == sum.column)
            sum.value += entries[next++].value;
        if (sum.value > SMALLEST_COEFFICIENT || sum.value < -SMALLEST_COEFFICIENT)
            entries[milp->entries.count++] = sum;
    }
    return DAYCLEAR_OK;
}
