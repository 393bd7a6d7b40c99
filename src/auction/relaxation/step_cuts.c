#include "auction/relaxation/step_cuts.h"

#include <math.h>

/* Adds minus the steps' weights times their factors, and returns the part that is always there. */
static double add_step(dc_model *model, const dc_free_step *step, double factor) {
    dc_sum_add(&model->sum, model->accept[step->bid], -factor * step->slope);
    return factor * step->base;
}

void dc_step_columns_add(const dc_book *book, size_t cell, dc_model *model,
                         dc_step_columns *columns) {
    const dc_cell *c = &book->cells[cell];
    *columns = (dc_step_columns){DC_NONE, DC_NONE};
    if (c->free_steps.count == 0)
        return;
    const dc_free_step *end = c->free_steps.at + c->free_steps.count;
    double most_mw = 0;
    double most_money = 1;
    for (const dc_free_step *step = c->free_steps.at; step < end; step++) {
        most_mw += step->mw;
        most_money += step->mw * fabs(step->price);
    }
    dc_sum_add(&model->sum, (int)cell, 1);
    columns->supply = dc_sum_add_column(&model->sum, model->lp, -most_mw, most_mw, 0);
    columns->welfare = dc_lp_add_column(model->lp, -most_money, most_money, 1);
    columns->first_row = dc_lp_add_row(model->lp, -INFINITY, INFINITY, NULL, 0);
    dc_lp_add_row(model->lp, -INFINITY, INFINITY, NULL, 0);
}

void dc_step_columns_move(const dc_cell *cell, dc_model *model, dc_step_columns *columns,
                          double low, double high) {
    const dc_free_step *steps = cell->free_steps.at;
    size_t ends[] = {0, cell->free_steps.count};
    while (ends[0] < cell->free_steps.count && steps[ends[0]].price < low - DC_PRICE_TOLERANCE)
        ends[0]++;
    while (ends[1] > 0 && steps[ends[1] - 1].price > high + DC_PRICE_TOLERANCE)
        ends[1]--;
    for (int end = 0; end < 2; end++) {
        double way = end ? 1 : -1;
        double always_mw = 0;
        if (columns->has_rows && columns->steps_below[end] == ends[end])
            continue;
        columns->steps_below[end] = ends[end];
        dc_sum_add(&model->sum, columns->supply, way);
        for (size_t i = 0; i < cell->free_steps.count; i++)
            if ((steps[i].sign > 0) == (i < ends[end]))
                always_mw += add_step(model, &steps[i], way * steps[i].sign * steps[i].mw);
        dc_sum_set_row(&model->sum, model->lp, columns->first_row + end, -INFINITY, always_mw);
    }
    columns->has_rows = true;
}

double dc_step_cut_violation(const dc_cell *cell, const dc_model *model, dc_step_columns columns,
                             const double *accept, double *price) {
    const dc_free_step *end = cell->free_steps.at + cell->free_steps.count;
    double supply_mw = dc_lp_value(model->lp, columns.supply);
    double reached_mw = 0;
    for (const dc_free_step *step = cell->free_steps.at; step < end; step++)
        reached_mw -=
            step->sign < 0 ? step->mw * (step->base + step->slope * accept[step->bid]) : 0;
    for (const dc_free_step *step = cell->free_steps.at;
         step < end && (step == cell->free_steps.at || reached_mw < supply_mw - DC_ROUNDING_MW);
         step++) {
        reached_mw += step->mw * (step->base + step->slope * accept[step->bid]);
        *price = step->price;
    }
    double welfare = -*price * supply_mw;
    for (const dc_free_step *step = cell->free_steps.at; step < end; step++)
        welfare += step->mw * (step->base + step->slope * accept[step->bid]) *
                   dc_most(0, step->sign * (*price - step->price));
    return dc_lp_value(model->lp, columns.welfare) - welfare;
}

void dc_step_cut_set_row(const dc_cell *cell, dc_model *model, dc_step_columns columns,
                         double price, int row) {
    double always = 0;
    double scale = 1 / (1 + fabs(price));
    dc_sum_add(&model->sum, columns.welfare, scale);
    dc_sum_add(&model->sum, columns.supply, scale * price);
    for (const dc_free_step *step = cell->free_steps.at;
         step < cell->free_steps.at + cell->free_steps.count; step++)
        always += add_step(model, step,
                           scale * step->mw * dc_most(0, step->sign * (price - step->price)));
    dc_sum_set_row(&model->sum, model->lp, row, -INFINITY, always);
}
