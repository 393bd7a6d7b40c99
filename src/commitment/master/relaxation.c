/* Column generation, stabilised in two ways (C18). The master's duals stay in a trust region around
 * the best ones so far (Marsten, Hogan and Blankenship, "The boxstep method for large-scale
 * optimization"). The subproblems are solved at a point between the two (Wentges, "Weighted
 * Dantzig-Wolfe decomposition for linear mixed-integer programming"). */
#include "commitment/master/relaxation.h"

#include "base/calendar.h"
#include "commitment/master/master.h"
#include "commitment/master/merit_order.h"
#include "commitment/master/round.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* How the next round solves the subproblems. A round that finds no column is repeated without
 * smoothing. If that finds neither a column nor a better bound, generation has stalled. */
typedef enum { SMOOTHED, UNSMOOTHED, STALLED } pricing_mode;

static const dc_master *const masters[] = {&dc_dantzig_wolfe_master, &dc_pattern_master};

static double first_radius(const dc_relaxation *r) {
    return r->master->first_radius * r->price_scale;
}

/* Gives new rows a dual of 0. */
static dc_status grow_row_arrays(dc_relaxation *r) {
    double **arrays[] = {&r->centre,   &r->radius, &r->low, &r->high,   &r->duals,
                         &r->smoothed, &r->missed, &r->cap, &r->unspent};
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
        r->radius[r->row_count] = first_radius(r);
    return DAYCLEAR_OK;
}

static dc_status allocate_variables(dc_relaxation *r) {
    DC_TRY(DC_ALLOC(r->arena, r->master_prices, r->rows.variable_count));
    DC_TRY(DC_ALLOC(r->arena, r->prices, r->rows.variable_count));
    return DC_ALLOC(r->arena, r->supplied, r->rows.variable_count);
}

dc_status dc_relaxation_open_with_rows(const dc_pool *pool, const dc_row_family *extra,
                                       const atomic_bool *stop, double deadline, dc_arena *arena,
                                       dc_relaxation *relaxation) {
    dc_relaxation *r = relaxation;
    double *guesses = NULL;
    *r = (dc_relaxation){
        pool, arena, stop, deadline, .master = &dc_dantzig_wolfe_master, .pause_work = INFINITY};
    DC_TRY(dc_grid_open(pool, arena, &r->grid));
    DC_TRY(dc_subproblems_list(pool, arena, &r->subproblems));

    DC_TRY(dc_rows_start(&r->grid, &r->subproblems, arena, &r->rows));
    if (extra)
        DC_TRY(dc_rows_add_family(&r->rows, extra));
    DC_TRY(dc_subproblems_group_identical(&r->subproblems));
    for (size_t i = 0; i < DC_COUNT(masters); i++)
        DC_TRY(masters[i]->open(r));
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

void dc_relaxation_free(dc_relaxation *relaxation) {
    for (size_t i = 0; i < DC_COUNT(masters); i++)
        masters[i]->close(relaxation);
    dc_round_close(relaxation);
    dc_grid_free(&relaxation->grid);
}

dc_status dc_relaxation_prepare_cuts(dc_relaxation *relaxation) {
    dc_relaxation *r = relaxation;
    for (size_t i = 0; i < DC_COUNT(masters); i++)
        masters[i]->prepare_cuts(r);
    dc_round_forget_columns(r);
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

/* Lowers the duals to the rows' penalties, which some cuts share with their rows. Sets `cap`. */
static void cap_duals(dc_relaxation *r, double *duals) {
    for (size_t i = 0; i < r->row_count; i++) {
        const dc_linking_row *row = &r->rows.list.at[i];
        double *unspent = &r->unspent[row->family->shares_penalty ? (size_t)row->place : i];
        r->unspent[i] = row->penalty;
        r->cap[i] = *unspent;
        duals[i] = fmin(duals[i], *unspent);
        *unspent -= duals[i];
    }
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
        r->smoothed[i] = i < duals->count ? fmax(lowest_dual(row), duals->at[i]) : 0;
    }
    cap_duals(r, r->smoothed);
    return DAYCLEAR_OK;
}

dc_status dc_relaxation_set_centre(dc_relaxation *relaxation, const dc_duals *duals) {
    dc_relaxation *r = relaxation;
    DC_TRY(clamp_duals(r, duals));
    for (size_t row = 0; row < r->row_count; row++) {
        if (r->centre[row] != r->smoothed[row])
            dc_round_forget_centre(r);
        r->centre[row] = r->smoothed[row];
        r->radius[row] = 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_relaxation_lagrangian(dc_relaxation *relaxation, const dc_duals *duals,
                                   double *bound) {
    dc_relaxation *r = relaxation;
    DC_TRY(clamp_duals(r, duals));
    *bound = dc_round_set_prices(r, r->smoothed);
    for (int subproblem = 0; subproblem < (int)r->subproblems.list.count; subproblem++) {
        dc_master_column column;
        DC_TRY(dc_subproblem_solve(&r->subproblems, subproblem, r->prices, NULL, &column));
        *bound += dc_column_net_cost(&column, r->prices);
    }
    return DAYCLEAR_OK;
}

/* Whether the master misses the row only because the box makes that cheap. */
static bool is_cut_off_by_box(const dc_relaxation *r, size_t index) {
    const dc_linking_row *row = &r->rows.list.at[index];
    return r->missed[index] > DC_SLACK_TOLERANCE    ? r->high[index] < r->cap[index]
           : r->missed[index] < -DC_SLACK_TOLERANCE ? r->low[index] > lowest_dual(row)
                                                    : false;
}

/* A miss at a high dual counts for more. */
static double weighted_miss_mw(const dc_relaxation *r, size_t row) {
    return r->rows.list.at[row].family->is_branching
               ? INFINITY
               : fabs(r->missed[row]) * fmax(1, fabs(r->duals[row]) / r->price_scale);
}

static dc_status solve_master(dc_relaxation *r, double least_gain, bool first,
                              dc_master_result *result) {
    for (size_t row = 0; row < r->row_count; row++)
        r->high[row] = r->centre[row] + r->radius[row];
    cap_duals(r, r->high);
    for (size_t row = 0; row < r->row_count; row++)
        r->low[row] = fmin(r->high[row], fmax(lowest_dual(&r->rows.list.at[row]),
                                              r->centre[row] - r->radius[row]));
    DC_TRY(r->master->solve(r, least_gain, first, result));
    for (size_t row = 0; row < r->row_count; row++)
        result->violation_mw += is_cut_off_by_box(r, row) ? weighted_miss_mw(r, row) : 0;
    return DAYCLEAR_OK;
}

/* Adds the rows that the master's solution violates, and counts their violations. */
static dc_status separate(dc_relaxation *r, dc_master_result *result) {
    DC_TRY(dc_rows_separate(&r->rows, r->supplied));
    for (size_t row = r->row_count; row < r->rows.list.count; row++)
        result->violation_mw +=
            fmax(DC_LEAST_VIOLATION_MW, dc_row_shortfall(&r->rows.list.at[row], r->supplied));
    return grow_row_arrays(r);
}

bool dc_relaxation_is_fractional(const dc_relaxation *r, int unit) {
    double weight = 0;
    (void)dc_relaxation_heaviest(r, unit, &weight);
    return weight < 1 - DC_LEAST_WEIGHT;
}

int dc_relaxation_fractional_count(const dc_relaxation *r) {
    int count = 0;
    for (int unit = 0; unit < r->subproblems.unit_count; unit++)
        count += dc_relaxation_is_fractional(r, unit);
    return count;
}

/* Whether what the master's solution still violates may be let pass. In a whole commitment, the
 * smallest violation may cost a penalty. */
static bool may_end(const dc_relaxation *r, dc_master_result result, double allowed_gap) {
    double worth = result.violation_mw * r->price_scale;
    if (r->averaging_rounds && result.value >= r->bound &&
        worth <= DC_ROUGH_VIOLATION_SHARE * fabs(r->bound))
        return true;
    return worth == 0 || (worth * r->master->violation_price <= allowed_gap &&
                          dc_relaxation_fractional_count(r) > 0);
}

static void widen_box(dc_relaxation *r, double factor) {
    for (size_t row = 0; row < r->row_count; row++)
        if (is_cut_off_by_box(r, row))
            r->radius[row] = fmin(r->radius[row] * factor, DC_MOST_RADIUS);
}

/* One round of column generation. A better bound moves the centre. */
static dc_status generate_columns(dc_relaxation *r, double least_gain, pricing_mode *mode) {
    double smoothing = *mode == SMOOTHED ? r->master->smoothing : 0;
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
                fmax(r->radius[row] * DC_RADIUS_DECAY, r->master->least_radius * r->price_scale);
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

static dc_status solve_with(dc_relaxation *r, const dc_master *master, double tolerance,
                            double cutoff) {
    pricing_mode mode = SMOOTHED;
    r->value = INFINITY;
    if (master != r->master)
        dc_round_forget_fixings(r);
    r->master = master;
    DC_TRY(grow_row_arrays(r));
    DC_TRY(dc_round_at_centre(r));
    /* New fixings need about as wide a box as the last did, unless the centre has been moved. */
    for (size_t row = 0; row < r->row_count; row++)
        r->radius[row] =
            fmax(first_radius(r), fmin(r->radius[row], master->kept_radii * first_radius(r)));
    for (int round = 0; round < DC_MOST_GENERATION_ROUNDS && r->bound < cutoff; round++) {
        dc_master_result result = {0};
        size_t known_rows = r->row_count;
        double allowed_gap =
            tolerance * fmax(1, fabs(r->bound)) * tailing_off_factor(r, tolerance, round);
        double least_gain = DC_LEAST_GAIN_SHARE * allowed_gap /
                            (r->subproblems.switched_count + r->pool->period_count);
        DC_TRY(solve_master(r, least_gain, round == 0, &result));
        double gap = result.value - r->bound;
        /* If its own duals yield no column, the master cannot be improved. */
        bool converged = gap <= allowed_gap || mode == STALLED;
        bool pauses =
            !converged && r->work >= r->pause_work && gap <= r->pause_gap * fabs(r->bound);
        if (pauses || dc_relaxation_is_late(r))
            break;
        if (converged || !(gap > master->separation_gap * fabs(r->bound)))
            DC_TRY(separate(r, &result));
        mode = mode == STALLED ? SMOOTHED : mode;
        if (round + 1 == r->averaging_rounds || (converged && may_end(r, result, allowed_gap))) {
            r->value = result.value;
            break;
        }
        if (converged)
            widen_box(r, DC_RADIUS_JUMP);
        if (master->always_prices || (!converged && r->row_count == known_rows))
            DC_TRY(generate_columns(r, least_gain, &mode));
    }
    return DAYCLEAR_OK;
}

/* If rounding errors stop the pattern master's LP, the other master takes over. */
dc_status dc_relaxation_solve(dc_relaxation *relaxation, double tolerance, double cutoff) {
    dc_relaxation *r = relaxation;
    if (r->by_patterns && !r->thorough) {
        dc_status status = solve_with(r, &dc_pattern_master, tolerance, cutoff);
        if (!dc_failed_numerically(status, r->arena->error))
            return status;
        r->by_patterns = false;
        r->averaging_rounds = 0;
    }
    return solve_with(r, &dc_dantzig_wolfe_master, tolerance, cutoff);
}

void dc_relaxation_shares(const dc_relaxation *relaxation, int subproblem, int mode,
                          double *shares) {
    memset(shares, 0, (size_t)relaxation->pool->period_count * sizeof *shares);
    relaxation->master->add_shares(relaxation, subproblem, mode, shares);
}

const uint8_t *dc_relaxation_heaviest(const dc_relaxation *relaxation, int unit, double *weight) {
    return relaxation->master->heaviest(relaxation, unit, weight);
}

bool dc_relaxation_excludes(const dc_relaxation *r, int subproblem, const uint8_t *modes) {
    const uint8_t *fixed = dc_fixings_of(r, subproblem);
    int conflict = 0;
    for (int period = 0; period < r->pool->period_count; period++)
        conflict |= modes[period] & fixed[period];
    return conflict != 0;
}

dc_status dc_relaxation_has_column(dc_relaxation *r, int unit, bool *has) {
    dc_master_column column;
    DC_TRY(dc_subproblem_solve(&r->subproblems, unit, r->prices, dc_fixings_of(r, unit), &column));
    *has = !isinf(column.cost);
    return DAYCLEAR_OK;
}
