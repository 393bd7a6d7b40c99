#include "auction/prices/price_space.h"

#include "auction/tolerances.h"

#include <math.h>

dc_status dc_price_space_new(dc_arena *arena, size_t price_count, dc_price_space *space) {
    *space = (dc_price_space){arena, .sum.arena = arena};
    return DC_ALLOC(arena, space->prices, price_count);
}

void dc_price_space_free(dc_price_space *space) {
    dc_lp_free(space->lp);
    space->lp = NULL;
}

dc_status dc_price_space_add_column(dc_price_space *space, double lower, double upper,
                                    int *column) {
    bool first = !space->lp;
    if (first)
        DC_TRY(dc_lp_new(space->arena->error, &space->lp));
    *column = dc_lp_add_column(space->lp, lower, upper, 0);
    /* The solver needs a row. */
    if (first)
        dc_lp_add_row(space->lp, -INFINITY, INFINITY, &(dc_term){*column, 1}, 1);
    return DC_PUSH(space->arena, &space->columns, (dc_parameter){lower, upper, *column});
}

void dc_price_space_add_price(dc_price_space *space, size_t price, double factor) {
    const dc_affine *own = &space->prices[price];
    space->constant += factor * own->constant;
    for (size_t i = 0; i < own->terms.count; i++)
        dc_sum_add(&space->sum, own->terms.at[i].index, factor * own->terms.at[i].value);
}

int dc_price_space_component(dc_price_space *space, int column) {
    dc_parameter *all = space->columns.at;
    while (all[column].joined != column) {
        all[column].joined = all[all[column].joined].joined;
        column = all[column].joined;
    }
    return column;
}

void dc_price_space_join(dc_price_space *space, const dc_term *terms, size_t count) {
    for (size_t i = 1; i < count; i++) {
        int root = dc_price_space_component(space, terms[i].index);
        space->columns.at[root].joined = dc_price_space_component(space, terms[0].index);
    }
}

/* A row without its constant. */
typedef struct {
    const dc_term *terms;
    size_t count;
    double lower, upper;
} row;

static row take_row(dc_price_space *space, double lower, double upper) {
    size_t summed = dc_sum_conclude(&space->sum);
    dc_term *terms = space->sum.terms.at;
    row taken = {terms, 0, lower - space->constant, upper - space->constant};
    space->constant = 0;
    for (size_t i = 0; i < summed; i++)
        if (fabs(terms[i].value) > DC_SMALLEST_PRICE_TERM)
            terms[taken.count++] = terms[i];
    return taken;
}

dc_status dc_price_space_take_price(dc_price_space *space, dc_affine *price) {
    *price = (dc_affine){space->constant};
    row taken = take_row(space, 0, 0);
    for (size_t i = 0; i < taken.count; i++)
        DC_TRY(DC_PUSH(space->arena, &price->terms, taken.terms[i]));
    return DAYCLEAR_OK;
}

static int add(dc_price_space *space, row r) {
    if (r.count == 0) {
        space->contradicted = space->contradicted || r.lower > DC_MONEY_NOISE_PER_MW ||
                              r.upper < -DC_MONEY_NOISE_PER_MW;
        return DC_NONE;
    }
    dc_price_space_join(space, r.terms, r.count);
    return dc_lp_add_row(space->lp, r.lower, r.upper, r.terms, r.count);
}

int dc_price_space_add_row(dc_price_space *space, double lower, double upper) {
    return add(space, take_row(space, lower, upper));
}

static void narrow_column(dc_price_space *space, row r) {
    dc_parameter *column = &space->columns.at[r.terms->index];
    double factor = r.terms->value;
    column->lower =
        fmin(column->upper, fmax(column->lower, (factor > 0 ? r.lower : r.upper) / factor));
    column->upper =
        fmax(column->lower, fmin(column->upper, (factor > 0 ? r.upper : r.lower) / factor));
    dc_lp_set_column_bounds(space->lp, r.terms->index, column->lower, column->upper);
}

void dc_price_space_require(dc_price_space *space, double lower, double upper) {
    row r = take_row(space, lower, upper);
    double least = 0;
    double most = 0;
    for (const dc_term *term = r.terms; term < r.terms + r.count; term++) {
        const dc_parameter *column = &space->columns.at[term->index];
        least += term->value * (term->value > 0 ? column->lower : column->upper);
        most += term->value * (term->value > 0 ? column->upper : column->lower);
    }
    if (most < r.lower - DC_MONEY_NOISE_PER_MW || least > r.upper + DC_MONEY_NOISE_PER_MW)
        space->contradicted = true;
    else if (r.count == 1)
        narrow_column(space, r);
    else if (least < r.lower || most > r.upper)
        (void)add(space, r);
}

dc_status dc_price_space_solve(dc_price_space *space) {
    dc_lp_outcome outcome = space->contradicted ? DC_LP_INFEASIBLE : DC_LP_OPTIMAL;
    DC_TRY(dc_sum_status(&space->sum));
    if (space->lp && !space->contradicted) {
        dc_lp_limit(space->lp, space->limits);
        DC_TRY(dc_lp_solve(space->lp, &outcome));
    }
    space->feasible = outcome == DC_LP_OPTIMAL;
    space->stopped = outcome == DC_LP_STOPPED;
    return DAYCLEAR_OK;
}

double dc_affine_value(const dc_affine *affine, const dc_lp *lp) {
    double value = affine->constant;
    for (size_t i = 0; i < affine->terms.count; i++)
        value += affine->terms.at[i].value * dc_lp_value(lp, affine->terms.at[i].index);
    return value;
}
