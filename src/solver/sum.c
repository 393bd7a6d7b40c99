/* Collects the terms of a sparse row or column, merging those with the same index, which GLPK
 * refuses. */
#include "solver/sum.h"

#include <math.h>

/* A smaller coefficient is what rounding leaves of terms that cancel. */
static const double CANCELLATION_NOISE = 1e-12;

void dc_sum_add(dc_sum *sum, int index, double value) {
    while (!sum->out_of_memory && sum->place.count <= (size_t)index)
        sum->out_of_memory = DC_PUSH(sum->arena, &sum->place, 0) != DAYCLEAR_OK;
    if (sum->out_of_memory || value == 0)
        return;
    if (sum->place.at[index]) {
        sum->terms.at[sum->place.at[index] - 1].value += value;
        return;
    }
    sum->out_of_memory = DC_PUSH(sum->arena, &sum->terms, (dc_term){index, value}) != DAYCLEAR_OK;
    sum->place.at[index] = sum->out_of_memory ? 0 : (int)sum->terms.count;
}

size_t dc_sum_conclude(dc_sum *sum) {
    size_t kept = 0;
    for (size_t i = 0; i < sum->terms.count; i++) {
        sum->place.at[sum->terms.at[i].index] = 0;
        if (fabs(sum->terms.at[i].value) > CANCELLATION_NOISE)
            sum->terms.at[kept++] = sum->terms.at[i];
    }
    sum->terms.count = 0;
    return kept;
}

int dc_sum_add_row(dc_sum *sum, dc_lp *lp, double lower, double upper) {
    return dc_lp_add_row(lp, lower, upper, sum->terms.at, dc_sum_conclude(sum));
}

void dc_sum_set_row(dc_sum *sum, dc_lp *lp, int row, double lower, double upper) {
    dc_lp_set_row(lp, row, sum->terms.at, dc_sum_conclude(sum));
    dc_lp_set_row_bounds(lp, row, lower, upper);
}

int dc_sum_add_column(dc_sum *sum, dc_lp *lp, double lower, double upper, double profit) {
    int column = dc_lp_add_column(lp, lower, upper, profit);
    dc_lp_set_column(lp, column, sum->terms.at, dc_sum_conclude(sum));
    return column;
}
