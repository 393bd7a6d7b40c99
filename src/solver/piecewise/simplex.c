/* The dual simplex's pivots, and the loop around them. */
#include "solver/piecewise/state.h"

#include "base/calendar.h"
#include "base/random.h"

#include <limits.h>

/* One solve. */
typedef struct {
    dc_pwl *lp;
    bool clean; /* no pivot has come since the solution was computed from scratch */
    bool perturbed;
    double perturbation;
    int stalled; /* pivots in a row that gained nothing */
    bool infeasible;
    long most_pivots;
    double cutoff;
} run;

static int choose_leaving(const dc_pwl *lp) {
    int best = DC_NONE;
    double most = 0;
    DC_SPARSE_EACH(position, &lp->scores) {
        if (lp->scores.value[position] > most) {
            most = lp->scores.value[position];
            best = position;
        }
    }
    return best;
}

static dc_status refresh(run *r, bool factorise) {
    r->lp->factorised = r->lp->factorised && !factorise;
    r->lp->prices_stale = true;
    r->clean = true;
    return dc_pwl_refresh(r->lp);
}

/* The same shifts every time, so that results repeat. */
static dc_status perturb(run *r, double size) {
    dc_random random = {(uint64_t)r->lp->variable_count};
    for (int i = 0; i < r->lp->variable_count; i++) {
        dc_pwl_variable *v = &r->lp->variables.at[i];
        double shift = size * (1 + dc_random_unit(&random));
        v->shift = v->position != DC_NONE ? 0 : v->at == 0 ? shift : -shift;
    }
    r->perturbed = size > 0;
    r->stalled = 0;
    return refresh(r, false);
}

/* Moves each nonbasic variable across the pieces that the step passed, and the basic ones with it.
 * Returns the breakpoint at which the leaving variable ends. */
static int pass_pieces(dc_pwl *lp, int leaving, double direction) {
    int leaving_at = lp->variables.at[leaving].at + (direction > 0);
    bool moved = false;
    for (size_t i = 0; i < lp->passed.count; i++) {
        dc_pwl_crossing crossing = lp->passed.at[i];
        int at = crossing.piece + (crossing.rate > 0);
        if (crossing.variable == leaving)
            leaving_at = at;
        else
            lp->variables.at[crossing.variable].at = at;
    }
    for (size_t i = 0; i < lp->passed.count; i++) {
        int variable = lp->passed.at[i].variable;
        dc_pwl_variable *v = &lp->variables.at[variable];
        dc_pwl_find_next_slopes(lp, variable);
        if (variable == leaving || v->value == v->cost.breaks[v->at])
            continue;
        dc_pwl_add_to(lp, variable, v->value - v->cost.breaks[v->at], &lp->moves);
        v->value = v->cost.breaks[v->at];
        moved = true;
    }
    if (moved) {
        dc_factors_solve(&lp->factors, &lp->moves);
        DC_SPARSE_EACH(position, &lp->moves) {
            lp->variables.at[lp->basic[position]].value += lp->moves.value[position];
            dc_pwl_score(lp, position);
        }
        dc_sparse_clear(&lp->moves);
    }
    return leaving_at;
}

/* Exchanges two variables, with the entering one's solved column in `column`. The weights follow
 * Forrest and Goldfarb's update for the dual steepest edge. */
static dc_status exchange(dc_pwl *lp, int position, int leaving_at, dc_pwl_crossing entering) {
    dc_pwl_variable *out = &lp->variables.at[lp->basic[position]];
    dc_pwl_variable *in = &lp->variables.at[entering.variable];
    dc_sparse_vector *products = &lp->duals_step;
    double pivot = lp->column.value[position];
    double change = (out->value - out->cost.breaks[leaving_at]) / pivot;
    double weight = 0;
    if (lp->has_auxiliaries)
        dc_sparse_remove_all(products, &lp->definitions);
    DC_SPARSE_EACH(place, products)
        weight += products->value[place] * products->value[place];
    dc_factors_solve(&lp->factors, products);
    DC_SPARSE_EACH(other, &lp->column) {
        dc_pwl_variable *v = &lp->variables.at[lp->basic[other]];
        double ratio = lp->column.value[other] / pivot;
        double updated = v->weight + ratio * (ratio * weight - 2 * products->value[other]);
        v->value -= change * lp->column.value[other];
        v->weight = updated > DC_PWL_LEAST_WEIGHT ? updated : DC_PWL_LEAST_WEIGHT;
        dc_pwl_score(lp, other);
    }
    out->position = DC_NONE;
    out->at = leaving_at;
    out->value = out->cost.breaks[leaving_at];
    in->position = position;
    in->at = entering.piece;
    in->value += change;
    in->weight = fmax(weight / (pivot * pivot), DC_PWL_LEAST_WEIGHT);
    dc_pwl_find_next_slopes(lp, lp->basic[position]);
    dc_pwl_find_next_slopes(lp, entering.variable);
    lp->basic[position] = entering.variable;
    dc_pwl_score(lp, position);
    return dc_factors_update(&lp->factors, position, &lp->column);
}

/* Solves the entering column. False if it and the row disagree about the pivot. */
static bool solve_column(dc_pwl *lp, int position, int entering) {
    dc_pwl_solve_column(lp, entering);
    double by_row = lp->prices_step.value[entering];
    return fabs(lp->column.value[position] - by_row) <= DC_PWL_PIVOT_AGREEMENT * fabs(by_row);
}

dc_status dc_pwl_give_up(const dc_pwl *lp) {
    return DC_FAIL_NUMERICALLY(lp->arena->error,
                               "the solver gave up: the problem is numerically too hard for it");
}

/* No variable can mend the violation. Only fresh factors are trusted to prove that. */
static dc_status conclude_without_pivot(run *r, int position, double violation_left) {
    dc_pwl *lp = r->lp;
    if (!r->clean || lp->factors.etas.count > 0)
        return refresh(r, true);
    const dc_pwl_variable *v = &lp->variables.at[lp->basic[position]];
    r->infeasible = violation_left > DC_PWL_INFEASIBILITY;
    if (!r->infeasible && fabs(dc_pwl_violation(v)) > 2 * DC_PWL_INFEASIBILITY)
        return dc_pwl_give_up(lp);
    dc_sparse_remove(&lp->scores, position);
    return DAYCLEAR_OK;
}

static dc_status pivot(run *r, int position) {
    dc_pwl *lp = r->lp;
    int leaving = lp->basic[position];
    double direction = copysign(1, dc_pwl_violation(&lp->variables.at[leaving]));
    dc_pwl_ratio ratio;
    dc_pwl_price_row(lp, position);
    DC_TRY(dc_pwl_ratio_test(lp, leaving, &ratio));
    dc_pwl_crossing entering = ratio.entering;
    if (entering.variable == DC_NONE)
        return conclude_without_pivot(r, position, ratio.violation_left);
    if (entering.variable != leaving && !solve_column(lp, position, entering.variable) &&
        lp->factors.etas.count > 0)
        return refresh(r, true);
    r->clean = false;
    lp->pivots++;
    r->stalled = entering.step > DC_PWL_ZERO ? 0 : r->stalled + 1;
    if (entering.step > 0)
        DC_SPARSE_EACH(i, &lp->prices_step)
            lp->pricing[i].price += direction * entering.step * lp->prices_step.value[i];
    int leaving_at = pass_pieces(lp, leaving, direction);
    if (entering.variable != leaving)
        return exchange(lp, position, leaving_at, entering);
    lp->variables.at[leaving].at = entering.piece;
    dc_pwl_score(lp, position);
    return DAYCLEAR_OK;
}

/* No basic variable is violated. That is optimal once it holds from scratch, without a
 * perturbation, and for the lazy rows too. */
static dc_status confirm(run *r, bool *optimal) {
    int activated = 0;
    if (r->perturbed)
        return perturb(r, 0);
    if (!r->clean)
        return refresh(r, false);
    DC_TRY(dc_pwl_activate_rows(r->lp, -DC_PWL_PRIMAL_TOLERANCE, &activated));
    *optimal = activated == 0;
    return *optimal ? DAYCLEAR_OK : refresh(r, true);
}

static bool needs_factorising(const dc_pwl *lp) {
    const dc_factors *f = &lp->factors;
    size_t updates = f->etas.count;
    size_t terms = (size_t)lp->variable_count + lp->columns.terms.count +
                   f->lower.lines.terms.count + f->upper.lines.terms.count;
    return updates >= DC_PWL_LEAST_UPDATES &&
           (updates >= (size_t)lp->row_count / DC_PWL_ROWS_PER_UPDATE ||
            f->eta_reads >= DC_PWL_UPDATE_READS_PER_TERM * terms);
}

static dc_status iterate(run *r, dc_lp_limits limits, dc_lp_outcome *outcome) {
    dc_pwl *lp = r->lp;
    long most = DC_PWL_LEAST_PIVOT_LIMIT + (long)DC_PWL_PIVOTS_PER_VARIABLE * lp->variable_count;
    bool optimal = false;
    for (long count = 1; !optimal && !r->infeasible; count++) {
        if (count % DC_PWL_PIVOTS_BETWEEN_CLOCKS == 0) {
            if (limits.stop && *limits.stop)
                return DC_INTERRUPTED(lp->arena->error);
            if (limits.deadline_s > 0 && dc_seconds() > limits.deadline_s)
                return DAYCLEAR_OK;
        }
        if (count > r->most_pivots || (count % DC_PWL_PIVOTS_BETWEEN_BOUNDS == 0 &&
                                       !isinf(r->cutoff) && -dc_pwl_best_profit(lp, 0) > r->cutoff))
            return DAYCLEAR_OK;
        if (count > most)
            return dc_pwl_give_up(lp);
        if (needs_factorising(lp))
            DC_TRY(refresh(r, true));
        if (r->stalled > DC_PWL_STALLED_PIVOTS) {
            DC_TRY(perturb(r, r->perturbation));
            r->perturbation *= DC_PWL_PERTURBATION_FACTOR;
        }
        int position = choose_leaving(lp);
        DC_TRY(position == DC_NONE ? confirm(r, &optimal) : pivot(r, position));
    }
    *outcome = optimal ? DC_LP_OPTIMAL : DC_LP_INFEASIBLE;
    return DAYCLEAR_OK;
}

dc_status dc_pwl_solve_node(dc_pwl *lp, dc_lp_limits limits, long most_pivots, double cutoff,
                            dc_lp_outcome *outcome) {
    run r = {lp, .clean = true, .perturbation = DC_PWL_PERTURBATION, .most_pivots = most_pivots,
             .cutoff = cutoff};
    *outcome = DC_LP_STOPPED;
    /* New lazy rows are mostly there because the last solution violates them. */
    int activated = 0;
    if (lp->columns.terms.count == 0 && lp->pivots > 0)
        DC_TRY(dc_pwl_activate_rows(lp, -DC_PWL_PRIMAL_TOLERANCE, &activated));
    if (lp->columns.terms.count == 0)
        DC_TRY(dc_pwl_load_rows(lp));
    DC_TRY(dc_pwl_refresh(lp));
    dc_status status = iterate(&r, limits, outcome);
    /* Prices that come from one set of duals give a valid bound, whatever the outcome. */
    if (status == DAYCLEAR_OK || dc_failed_numerically(status, lp->arena->error))
        DC_TRY(r.perturbed ? perturb(&r, 0) : r.clean ? DAYCLEAR_OK : refresh(&r, false));
    return status;
}

dc_status dc_pwl_solve(dc_pwl *lp, dc_lp_limits limits, dc_lp_outcome *outcome) {
    return dc_pwl_solve_node(lp, limits, LONG_MAX, INFINITY, outcome);
}

long dc_pwl_pivot_count(const dc_pwl *lp) {
    return lp->pivots;
}
