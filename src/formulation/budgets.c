/* Energy budgets and emission caps (C27) in the MILP. */
#include "formulation/milp.h"

/* A unit's output is its minimum while it is on, plus what it gives above that. */
typedef struct {
    int on, above_min;
} output_columns;

static output_columns *columns_of(const dc_pool *pool, output_columns *outputs, int unit,
                                  int period) {
    return &outputs[(size_t)unit * (size_t)pool->period_count + (size_t)period];
}

static dc_status find_outputs(const dc_milp *milp, const dc_pool *pool, output_columns **outputs) {
    size_t count = pool->units.count * (size_t)pool->period_count;
    DC_TRY(DC_ALLOC(milp->arena, *outputs, count));
    for (size_t i = 0; i < count; i++)
        (*outputs)[i] = (output_columns){DC_NONE, DC_NONE};
    for (int i = 0; i < (int)milp->columns.count; i++) {
        const dc_milp_column *column = &milp->columns.at[i];
        if (column->kind == DC_VAR_ON)
            columns_of(pool, *outputs, column->index.owner, column->index.period)->on = i;
        if (column->kind == DC_VAR_ABOVE_MIN)
            columns_of(pool, *outputs, column->index.owner, column->index.period)->above_min = i;
    }
    return DAYCLEAR_OK;
}

static void add_budget(dc_milp *milp, const dc_pool *pool, int index, output_columns *outputs) {
    const dc_budget *budget = &pool->budgets.at[index];
    dc_milp_row limits = {
        DC_EQ_BUDGET, {index, budget->first_period, DC_NONE}, budget->min, budget->max};
    if (isinf(budget->min) && isinf(budget->max))
        return;
    int row = dc_milp_add_soft_row(milp, limits, DC_VAR_BUDGET_MISSED, budget->penalty);
    for (size_t i = 0; i < budget->terms.count; i++) {
        const dc_budget_term *term = &budget->terms.at[i];
        const output_columns *own = columns_of(pool, outputs, term->unit, term->period);
        double weight = term->weight * pool->period_h;
        dc_milp_put(milp, row, own->on,
                    weight * pool->units.at[term->unit].periods[term->period].min_mw);
        dc_milp_put(milp, row, own->above_min, weight);
    }
}

dc_status dc_milp_add_budgets(dc_milp *milp, const dc_pool *pool) {
    output_columns *outputs = NULL;
    if (pool->budgets.count > 0)
        DC_TRY(find_outputs(milp, pool, &outputs));
    for (int i = 0; i < (int)pool->budgets.count; i++)
        add_budget(milp, pool, i, outputs);
    return DAYCLEAR_OK;
}
