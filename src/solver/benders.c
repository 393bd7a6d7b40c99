/* The Benders master problem: its pool of rows, and the rounds of cuts at one node. */
#include "solver/benders.h"

#include "base/calendar.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static void abandon_at(dc_benders *benders, double time_s) {
    benders->abandon_s = time_s;
    dc_lp_limit(benders->lp, (dc_lp_limits){benders->limits.stop, time_s});
}

dc_status dc_benders_open(dc_benders *benders) {
    benders->sum.arena = benders->arena;
    benders->cost = INFINITY;
    benders->limits.gap = fmax(benders->limits.gap, DC_LEAST_BENDERS_GAP);
    DC_TRY(dc_lp_new(benders->arena->error, &benders->lp));
    abandon_at(benders, benders->abandon_s);
    return DAYCLEAR_OK;
}

void dc_benders_close(dc_benders *benders) {
    dc_lp_free(benders->lp);
    benders->lp = NULL;
}

dc_status dc_benders_add_variable(dc_benders *benders, dc_variable variable, int *index) {
    dc_benders *b = benders;
    *index = dc_lp_add_column(b->lp, variable.lower, variable.upper, -variable.cost);
    variable.branching_weight = variable.lower < variable.upper ? variable.branching_weight : 0;
    DC_TRY(DC_PUSH(b->arena, &b->variables, variable));
    DC_TRY(DC_PUSH(b->arena, &b->fixed, NAN));
    DC_TRY(DC_PUSH(b->arena, &b->best, 0.0));
    return DC_PUSH(b->arena, &b->x, 0.0);
}

static dc_status add_to_lp(dc_benders *b, dc_constraint *c) {
    c->lp_row = dc_lp_add_row(b->lp, c->lower, c->upper, c->terms, c->count);
    c->age = 0;
    b->stale = true;
    return DC_PUSH(b->arena, &b->rows, (int)(c - b->constraints.at));
}

dc_status dc_benders_add_row(dc_benders *benders, double lower, double upper, int block,
                             dc_row_policy policy) {
    dc_benders *b = benders;
    size_t count = dc_sum_conclude(&b->sum);
    dc_term *terms = dc_arena_copy(b->arena, b->sum.terms.at, count, sizeof *terms);
    double largest = 1;
    DC_TRY(dc_sum_status(&b->sum));
    DC_TRY(DC_CHECK(terms));
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(terms[i].value));
    /* A power of two near 1 / sqrt(largest): it improves the scaling, and adds no rounding. */
    double scale = ldexp(1, -ilogb(largest) / 2);
    for (size_t i = 0; i < count; i++)
        terms[i].value *= scale;
    DC_TRY(DC_PUSH(b->arena, &b->constraints,
                   (dc_constraint){terms, count, lower * scale, upper * scale, scale, block, policy,
                                   DC_NONE}));
    return policy == DC_ROW_LAZY ? DAYCLEAR_OK
                                 : add_to_lp(b, &b->constraints.at[b->constraints.count - 1]);
}

bool dc_benders_is_short(double estimate, double cost) {
    return cost - estimate >
           DC_BENDERS_LEAST_SHORTFALL + DC_BENDERS_LEAST_RELATIVE_SHORTFALL * fabs(cost);
}

void dc_benders_fix(dc_benders *benders, int variable, double value) {
    const dc_variable *v = &benders->variables.at[variable];
    double *fixed = &benders->fixed.at[variable];
    if (isnan(value) ? !isnan(*fixed) : value != *fixed)
        dc_lp_set_column_bounds(benders->lp, variable, isnan(value) ? v->lower : value,
                                isnan(value) ? v->upper : value);
    *fixed = value;
}

void dc_benders_free_all(dc_benders *benders) {
    for (int i = 0; i < (int)benders->variables.count; i++)
        dc_benders_fix(benders, i, NAN);
}

bool dc_benders_is_late(const dc_benders *benders) {
    return benders->limits.deadline_s > 0 && dc_seconds() > benders->limits.deadline_s;
}

double dc_benders_cutoff(const dc_benders *benders) {
    double cost = benders->cost;
    return isinf(cost) ? INFINITY : cost - benders->limits.gap * fmax(1, fabs(cost));
}

double dc_benders_dual(const dc_benders *benders, size_t constraint) {
    const dc_constraint *c = &benders->constraints.at[constraint];
    return -dc_lp_dual(benders->lp, c->lp_row) * c->scale;
}

double dc_benders_fraction(const dc_benders *benders, size_t variable) {
    double x = benders->x.at[variable];
    double fraction = benders->variables.at[variable].branching_weight > 0 ? fmin(x, 1 - x) : 0;
    return fraction > DC_BENDERS_INTEGRALITY_TOLERANCE ? fraction : 0;
}

static dc_status drop_old_rows(dc_benders *b) {
    size_t kept = 0;
    b->to_delete.count = 0;
    for (int lp_row = 0; lp_row < (int)b->rows.count; lp_row++) {
        dc_constraint *c = &b->constraints.at[b->rows.at[lp_row]];
        assert(c->lp_row == lp_row);
        c->age = c->policy != DC_ROW_PERMANENT && dc_lp_is_slack(b->lp, lp_row) ? c->age + 1 : 0;
        c->lp_row = c->age > DC_BENDERS_MOST_ROW_AGE ? DC_NONE : (int)kept;
        if (c->lp_row == DC_NONE)
            DC_TRY(DC_PUSH(b->arena, &b->to_delete, lp_row));
        else
            b->rows.at[kept++] = b->rows.at[lp_row];
    }
    b->rows.count = kept;
    dc_lp_delete_rows(b->lp, b->to_delete.at, b->to_delete.count);
    return DAYCLEAR_OK;
}

static dc_status add_violated_rows(dc_benders *b) {
    for (dc_constraint *c = b->constraints.at; c < b->constraints.at + b->constraints.count; c++) {
        double value = 0;
        for (size_t i = 0; c->lp_row == DC_NONE && i < c->count; i++)
            value += c->terms[i].value * b->x.at[c->terms[i].index];
        if (c->lp_row == DC_NONE && (value < c->lower - DC_BENDERS_FEASIBILITY_TOLERANCE ||
                                     value > c->upper + DC_BENDERS_FEASIBILITY_TOLERANCE))
            DC_TRY(add_to_lp(b, c));
    }
    return DAYCLEAR_OK;
}

/* Freeing a fixed variable lowers the LP's cost by at most its reduced cost times its range. */
static double bound_without_fixings(const dc_benders *b, double bound) {
    for (int i = 0; i < (int)b->variables.count; i++) {
        const dc_variable *v = &b->variables.at[i];
        if (isnan(b->fixed.at[i]))
            continue;
        double profit = dc_lp_reduced_profit(b->lp, i);
        bound -= fmax(profit * (v->lower - b->fixed.at[i]), profit * (v->upper - b->fixed.at[i]));
    }
    return bound;
}

static dc_status solve(dc_benders *b, double *bound) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    if (b->limits.stop && *b->limits.stop)
        return DC_INTERRUPTED(b->arena->error);
    DC_TRY(dc_lp_solve(b->lp, &outcome));
    b->solves++;
    b->stale = false;
    if (outcome == DC_LP_UNBOUNDED)
        return DC_FAIL(b->arena->error, "the cost has no lower bound");
    b->abandoned = outcome == DC_LP_STOPPED;
    *bound = outcome == DC_LP_OPTIMAL ? -dc_lp_objective(b->lp)
             : b->abandoned           ? -INFINITY
                                      : INFINITY;
    for (int i = 0; i < (int)b->x.count && outcome == DC_LP_OPTIMAL; i++)
        b->x.at[i] = dc_lp_value(b->lp, i);
    if (b->seeks_first && outcome == DC_LP_OPTIMAL)
        b->first_bound = fmax(b->first_bound, bound_without_fixings(b, *bound));
    return DAYCLEAR_OK;
}

void dc_benders_split(const dc_benders *benders, dc_branches *branches) {
    const dc_benders *b = benders;
    double most = 0;
    branches->count = 0;
    if (b->split)
        b->split(b->context, b, branches);
    for (int i = 0; !b->split && i < (int)b->x.count; i++) {
        double score = dc_benders_fraction(b, (size_t)i) * b->variables.at[i].branching_weight;
        double nearer = b->x.at[i] > DC_BENDERS_BRANCH_UP_FIRST;
        if (score > most)
            *branches = (dc_branches){2, {{{{i, i + 1, nearer}}}, {{{i, i + 1, 1 - nearer}}}}};
        most = fmax(most, score);
    }
}

dc_status dc_benders_relax(dc_benders *benders, double cutoff, double *bound) {
    dc_benders *b = benders;
    for (int round = 0;; round++) {
        double cost = INFINITY;
        if (round % DC_BENDERS_ROUNDS_BETWEEN_AGEING == 0)
            DC_TRY(drop_old_rows(b));
        double before = round ? *bound : -INFINITY;
        DC_TRY(solve(b, bound));
        *bound = b->abandoned ? before : *bound;
        if (*bound >= cutoff || b->abandoned)
            return DAYCLEAR_OK;
        DC_TRY(add_violated_rows(b));
        if (b->stale && round < 2 * DC_BENDERS_MOST_ROUNDS)
            continue;
        if (b->stale)
            return DC_FAIL(b->arena->error, "the cuts do not settle");
        DC_TRY(b->assess(b->context, b, &cost));
        dc_branches branches;
        dc_benders_split(b, &branches);
        bool feasible = branches.count == 0;
        if (feasible && cost < b->cost) {
            b->cost = cost;
            memcpy(b->best.at, b->x.at, b->x.count * sizeof *b->x.at);
            if (b->seeks_first)
                abandon_at(b, b->limits.deadline_s);
        }
        /* A node far below the cutoff will be branched on anyway, so its bound need not be precise.
         */
        double enough = fmax(
            DC_BENDERS_NODE_GAP_SHARE * fmin(b->limits.gap, DC_BENDERS_MOST_NODE_GAP) * fabs(cost),
            feasible || isinf(cutoff) ? 0 : DC_BENDERS_CUTOFF_DISTANCE_SHARE * (cutoff - *bound));
        if (!b->stale || cost - *bound <= enough || round >= DC_BENDERS_MOST_ROUNDS ||
            dc_benders_is_late(b))
            return DAYCLEAR_OK;
    }
}

dc_status dc_benders_dive_when_fixed(dc_benders *benders) {
    dc_benders *b = benders;
    size_t known = b->constraints.count;
    for (size_t i = 0; i < known; i++)
        if (b->constraints.at[i].lp_row == DC_NONE)
            DC_TRY(add_to_lp(b, &b->constraints.at[i]));
    b->seeks_first = true;
    b->first_bound = -INFINITY;
    dc_lp_use_presolver(b->lp, true);
    DC_TRY(dc_benders_dive(b));
    dc_lp_use_presolver(b->lp, false);
    b->seeks_first = false;
    for (size_t i = 0; i < known; i++)
        b->constraints.at[i].age = DC_BENDERS_MOST_ROW_AGE;
    return DAYCLEAR_OK;
}
