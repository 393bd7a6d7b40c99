/* Column generation, stabilised in two ways (C18). The master's duals stay in a trust region around
 * the best ones so far (Marsten, Hogan and Blankenship, "The boxstep method for large-scale
 * optimization"). The subproblems are solved at a point between the two (Wentges, "Weighted
 * Dantzig-Wolfe decomposition for linear mixed-integer programming"). */
#include "commitment/master/relaxation.h"

#include "base/calendar.h"
#include "commitment/master/merit_order.h"
#include "commitment/master/round.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How the next round solves the subproblems. A round that finds no column is repeated without
 * smoothing. If that finds neither a column nor a better bound, generation has stalled. */
typedef enum { SMOOTHED, UNSMOOTHED, STALLED } pricing_mode;

/* Gives new rows a dual of 0. */
static dc_status grow_row_arrays(dc_relaxation *r) {
    double **arrays[] = {&r->centre, &r->radius, &r->low, &r->high, &r->duals, &r->smoothed};
    size_t count = r->rows.list.count;
    for (size_t i = 0; count > r->row_capacity && i < DC_COUNT(arrays); i++) {
        double *larger = NULL;
        DC_TRY(DC_ALLOC(r->arena, larger, 2 * count));
        if (r->row_count)
            memcpy(larger, *arrays[i], r->row_count * sizeof *larger);
        *arrays[i] = larger;
    }
    r->row_capacity = count > r->row_capacity ? 2 * count : r->row_capacity;
    for (; r->row_count < count; r->row_count++)
        r->radius[r->row_count] = DC_FIRST_RADIUS * r->price_scale;
    r->simplex.low = r->low;
    r->simplex.high = r->high;
    r->simplex.duals = r->duals;
    return DAYCLEAR_OK;
}

static dc_status allocate_variables(dc_relaxation *r) {
    DC_TRY(DC_ALLOC(r->arena, r->simplex.prices, r->rows.variable_count));
    DC_TRY(DC_ALLOC(r->arena, r->prices, r->rows.variable_count));
    return DC_ALLOC(r->arena, r->supplied, r->rows.variable_count);
}

dc_status dc_relaxation_open_with_rows(const dc_pool *pool, const dc_row_family *extra,
                                       const atomic_bool *stop, double deadline, dc_arena *arena,
                                       dc_relaxation *relaxation) {
    dc_relaxation *r = relaxation;
    double *guesses = NULL;
    *r = (dc_relaxation){pool, arena, stop, deadline, .pause_work = INFINITY};
    DC_TRY(dc_grid_open(pool, arena, &r->grid));
    DC_TRY(dc_subproblems_list(pool, arena, &r->subproblems));

    DC_TRY(dc_rows_start(&r->grid, &r->subproblems, arena, &r->rows));
    if (extra)
        DC_TRY(dc_rows_add_family(&r->rows, extra));
    DC_TRY(dc_subproblems_group_identical(&r->subproblems));
    r->simplex = (dc_simplex){.basis.rows = &r->rows, .arena = arena};
    DC_TRY(DC_ALLOC(arena, r->simplex.basis.combinations, r->subproblems.list.count));
    r->simplex.basis.subproblem_count = (int)r->subproblems.list.count;
    DC_TRY(allocate_variables(r));
    DC_TRY(dc_round_open(r));
    DC_TRY(DC_ALLOC(arena, r->fixed, r->subproblems.switched_count * pool->period_count));
    DC_TRY(DC_ALLOC(arena, guesses, pool->period_count));
    DC_TRY(dc_merit_prices(pool, arena, guesses, &r->price_scale));
    DC_TRY(grow_row_arrays(r));
    for (size_t row = 0; row < r->row_count; row++)
        if (dc_is_balance_row(&r->rows.list.at[row]))
            r->centre[row] = guesses[r->rows.list.at[row].period];
    return DAYCLEAR_OK;
}

dc_status dc_relaxation_open(const dc_pool *pool, const atomic_bool *stop, double deadline,
                             dc_arena *arena, dc_relaxation *relaxation) {
    return dc_relaxation_open_with_rows(pool, NULL, stop, deadline, arena, relaxation);
}

static void forget_columns(dc_basis_matrix *basis) {
    for (int subproblem = 0; subproblem < basis->subproblem_count; subproblem++) {
        dc_combination *combination = &basis->combinations[subproblem];
        while (combination->entries.count)
            free(combination->entries.at[--combination->entries.count]);
        combination->key = NULL;
    }
    free(basis->inverse);
    basis->inverse = NULL;
    basis->size = 0;
}

void dc_relaxation_free(dc_relaxation *relaxation) {
    forget_columns(&relaxation->simplex.basis);
    dc_arena_free(&relaxation->simplex.difference_arena);
    dc_round_close(relaxation);
    dc_grid_free(&relaxation->grid);
}

dc_status dc_relaxation_prepare_cuts(dc_relaxation *relaxation) {
    dc_relaxation *r = relaxation;
    forget_columns(&r->simplex.basis);
    dc_round_forget_centre(r);
    r->subproblems.for_cuts = true;
    r->rows.variable_count = dc_all_variable_count(r->pool);
    return allocate_variables(r);
}

bool dc_relaxation_is_late(const dc_relaxation *relaxation) {
    return dc_seconds() > relaxation->deadline;
}

/* The Lagrangian is a bound only for duals from this up to the row's penalty. */
static double lowest_dual(const dc_linking_row *row) {
    return row->family->is_equality ? -INFINITY : 0;
}

dc_status dc_relaxation_save(const dc_relaxation *relaxation, dc_duals *duals) {
    duals->count = 0;
    for (size_t row = 0; row < relaxation->row_count; row++)
        DC_TRY(DC_PUSH(relaxation->arena, duals, relaxation->centre[row]));
    return DAYCLEAR_OK;
}

/* Into `smoothed`. */
static dc_status clamp_duals(dc_relaxation *r, const dc_duals *duals) {
    DC_TRY(grow_row_arrays(r));
    for (size_t i = 0; i < r->row_count; i++) {
        const dc_linking_row *row = &r->rows.list.at[i];
        r->smoothed[i] =
            i < duals->count ? fmax(lowest_dual(row), fmin(duals->at[i], row->penalty)) : 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_relaxation_set_centre(dc_relaxation *relaxation, const dc_duals *duals) {
    dc_relaxation *r = relaxation;
    DC_TRY(clamp_duals(r, duals));
    for (size_t row = 0; row < r->row_count; row++) {
        if (r->centre[row] != r->smoothed[row])
            dc_round_forget_centre(r);
        r->centre[row] = r->smoothed[row];
    }
    return DAYCLEAR_OK;
}

dc_status dc_relaxation_lagrangian(dc_relaxation *relaxation, const dc_duals *duals,
                                   double *bound) {
    dc_relaxation *r = relaxation;
    DC_TRY(clamp_duals(r, duals));
    *bound = dc_round_set_prices(r, r->smoothed);
    for (int subproblem = 0; subproblem < r->simplex.basis.subproblem_count; subproblem++) {
        dc_master_column column;
        DC_TRY(dc_subproblem_solve(&r->subproblems, subproblem, r->prices, NULL, &column));
        *bound += dc_column_net_cost(&column, r->prices);
    }
    return DAYCLEAR_OK;
}

/* Deletes columns that have long been nonbasic, and sums the rest into `supplied`. Returns their
 * cost. */
static double sum_up_columns(dc_relaxation *r, double *excluded_weight) {
    double cost = r->subproblems.fixed_cost;
    memset(r->supplied, 0, (size_t)r->rows.variable_count * sizeof *r->supplied);
    for (int subproblem = 0; subproblem < r->simplex.basis.subproblem_count; subproblem++) {
        dc_combination *combination = &r->simplex.basis.combinations[subproblem];
        size_t kept = 0;
        for (size_t i = 0; i < combination->entries.count; i++) {
            dc_entry *entry = combination->entries.at[i];
            entry->idle = entry->basic ? 0 : entry->idle + 1;
            if (entry->idle > DC_MOST_IDLE_SOLVES && entry != combination->base) {
                free(entry);
                continue;
            }
            combination->entries.at[kept++] = entry;
            *excluded_weight += entry->excluded ? entry->weight : 0;
            cost += entry->weight * entry->column.cost;
            for (int at = 0; entry->basic && at < entry->column.count; at++)
                r->supplied[entry->column.terms[at].index] +=
                    entry->weight * entry->column.terms[at].value;
        }
        combination->entries.count = kept;
    }
    return cost;
}

/* Whether the master misses the row only because the box makes that cheap. */
static bool is_cut_off_by_box(const dc_relaxation *r, const dc_basic_variable *position) {
    const dc_linking_row *row = &r->rows.list.at[position->entry ? 0 : position->row];
    return !position->entry &&
           (position->slack > DC_SLACK_TOLERANCE    ? r->high[position->row] < row->penalty
            : position->slack < -DC_SLACK_TOLERANCE ? r->low[position->row] > lowest_dual(row)
                                                    : false);
}

static dc_status solve_master(dc_relaxation *r, double least_gain, double *value, bool *boxed_in) {
    dc_simplex *s = &r->simplex;
    for (size_t row = 0; row < r->row_count; row++) {
        r->low[row] = fmax(lowest_dual(&r->rows.list.at[row]), r->centre[row] - r->radius[row]);
        r->high[row] = fmin(r->rows.list.at[row].penalty, r->centre[row] + r->radius[row]);
    }
    double excluded_weight = 1;
    for (int attempt = 0;
         excluded_weight > DC_EXCLUDED_WEIGHT_TRACE && attempt < DC_EXCLUSION_ATTEMPTS; attempt++) {
        s->exclusion_cost *= attempt ? DC_EXCLUSION_GROWTH : 1;
        long steps = s->steps;
        DC_TRY(dc_simplex_solve(s, least_gain));
        r->work += (double)(s->steps - steps) * (double)r->row_count;
        excluded_weight = 0;
        *value = sum_up_columns(r, &excluded_weight);
    }
    *boxed_in = excluded_weight > DC_EXCLUDED_WEIGHT_TRACE;
    for (const dc_basic_variable *position = s->basis.basics;
         position < s->basis.basics + s->basis.size; position++) {
        *value += position->entry
                      ? 0
                      : position->slack * (position->slack > 0 ? r->high : r->low)[position->row];
        *boxed_in = *boxed_in || is_cut_off_by_box(r, position);
    }
    return DAYCLEAR_OK;
}

static void widen_box(dc_relaxation *r, double factor) {
    const dc_basis_matrix *basis = &r->simplex.basis;
    for (const dc_basic_variable *position = basis->basics; position < basis->basics + basis->size;
         position++)
        if (is_cut_off_by_box(r, position))
            r->radius[position->row] = fmin(r->radius[position->row] * factor, DC_MOST_RADIUS);
}

/* One round of column generation. A better bound moves the centre. */
static dc_status generate_columns(dc_relaxation *r, double least_gain, pricing_mode *mode) {
    double smoothing = *mode == SMOOTHED ? DC_SMOOTHING_FACTOR : 0;
    bool added = false;
    bool better = false;
    for (size_t row = 0; row < r->row_count; row++) {
        double dual = fmax(r->low[row], fmin(r->duals[row], r->high[row]));
        r->smoothed[row] = dual + smoothing * (r->centre[row] - dual);
    }
    DC_TRY(dc_round_at_smoothed(r, least_gain, &added, &better));
    if (better) {
        widen_box(r, DC_RADIUS_GROWTH);
    } else {
        for (size_t row = 0; row < r->row_count; row++)
            r->radius[row] =
                fmax(r->radius[row] * DC_RADIUS_DECAY, DC_LEAST_RADIUS * r->price_scale);
    }
    *mode = added ? SMOOTHED : *mode == SMOOTHED || better ? UNSMOOTHED : STALLED;
    return DAYCLEAR_OK;
}

/* Loosens the tolerance of a long solve. With few subproblems for many rows, convergence tails off
 * long after the solution is good enough to branch on. */
static double tailing_off_factor(const dc_relaxation *r, double tolerance, int round) {
    double factor = r->thorough || round < DC_TAILING_OFF_ROUNDS
                        ? 1
                        : 1 + DC_TAILING_OFF_RATE * pow(round - DC_TAILING_OFF_ROUNDS, 3);
    return fmin(factor, fmax(1, DC_LOOSEST_TOLERANCE / tolerance));
}

dc_status dc_relaxation_solve(dc_relaxation *relaxation, double tolerance, double cutoff) {
    dc_relaxation *r = relaxation;
    pricing_mode mode = SMOOTHED;
    r->value = INFINITY;
    r->simplex.exclusion_cost = DC_FIRST_EXCLUSION_COST * r->price_scale;
    DC_TRY(grow_row_arrays(r));
    DC_TRY(dc_round_at_centre(r));
    for (size_t row = 0; row < r->row_count; row++)
        r->radius[row] = DC_FIRST_RADIUS * r->price_scale;
    for (int round = 0; round < DC_MOST_GENERATION_ROUNDS && r->bound < cutoff; round++) {
        double value = 0;
        bool boxed_in = false;
        double allowed_gap =
            tolerance * fmax(1, fabs(r->bound)) * tailing_off_factor(r, tolerance, round);
        double least_gain = DC_LEAST_GAIN_SHARE * allowed_gap /
                            (r->subproblems.switched_count + r->pool->period_count);
        DC_TRY(solve_master(r, least_gain, &value, &boxed_in));
        /* If its own duals yield no column, the master cannot be improved. */
        bool converged = value - r->bound <= allowed_gap || mode == STALLED;
        bool pauses = !converged && r->work >= r->pause_work &&
                      value - r->bound <= r->pause_gap * fabs(r->bound);
        if (pauses || dc_relaxation_is_late(r))
            break;
        if (converged || value - r->bound <= DC_SEPARATION_GAP * fabs(r->bound))
            DC_TRY(dc_rows_separate(&r->rows, r->supplied));
        mode = mode == STALLED ? SMOOTHED : mode;
        if (r->rows.list.count > r->row_count) {
            DC_TRY(grow_row_arrays(r));
        } else if (converged && boxed_in) {
            widen_box(r, DC_RADIUS_JUMP);
        } else if (converged) {
            r->value = value;
            break;
        } else {
            DC_TRY(generate_columns(r, least_gain, &mode));
        }
    }
    return DAYCLEAR_OK;
}

void dc_relaxation_shares(const dc_relaxation *relaxation, int subproblem, int mode,
                          double *shares) {
    const dc_combination *combination = &relaxation->simplex.basis.combinations[subproblem];
    int periods = relaxation->pool->period_count;
    memset(shares, 0, (size_t)periods * sizeof *shares);
    for (size_t i = 0; i < combination->entries.count; i++) {
        const dc_entry *entry = combination->entries.at[i];
        for (int period = 0; entry->basic && period < periods; period++)
            shares[period] += entry->column.modes[period] & mode ? entry->weight : 0;
    }
}

dc_status dc_relaxation_has_column(dc_relaxation *r, int unit, bool *has) {
    dc_master_column column;
    DC_TRY(dc_subproblem_solve(&r->subproblems, unit, r->prices, dc_fixings_of(r, unit), &column));
    *has = !isinf(column.cost);
    return DAYCLEAR_OK;
}
