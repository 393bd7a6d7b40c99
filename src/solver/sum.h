/* A sum of terms in which an index may come more than once. */
#ifndef DC_SOLVER_SUM_H
#define DC_SOLVER_SUM_H

#include "base/memory.h"
#include "solver/lp.h"

/* Start one as {.arena = ...}. */
typedef struct {
    dc_arena *arena;
    DC_VECTOR(dc_term) terms;
    DC_VECTOR(int) place; /* by index: 1 + where its term is, if it has one */
    bool out_of_memory;   /* stays set, so that one check serves many terms */
} dc_sum;

void dc_sum_add(dc_sum *sum, int index, double value);

/* Empties the sum, and returns the number of terms that it leaves at terms.at. Terms that cancel
 * are dropped. */
size_t dc_sum_conclude(dc_sum *sum);

/* Each of these empties the sum. The first returns the new row, the last the new column. */
int dc_sum_add_row(dc_sum *sum, dc_lp *lp, double lower, double upper);
void dc_sum_set_row(dc_sum *sum, dc_lp *lp, int row, double lower, double upper);
int dc_sum_add_column(dc_sum *sum, dc_lp *lp, double lower, double upper, double profit);

static inline dc_status dc_sum_status(const dc_sum *sum) {
    return sum->out_of_memory ? DC_NO_MEMORY(sum->arena->error) : DAYCLEAR_OK;
}

#endif
