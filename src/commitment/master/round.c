/* The units are solved first, on several threads, and their columns are then taken in a fixed
 * order. So the result is the same for any number of threads. */
#include "commitment/master/round.h"

#include "base/parallel.h"
#include "commitment/master/master.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* What one thread needs to solve units. */
typedef struct {
    dc_error error;
    dc_arena arena;
    dc_unit_dp *dp;
} workspace;

struct dc_round {
    workspace *workspaces;
    int workspace_count;
    DC_VECTOR(int) due;        /* the subproblems to solve, the units first */
    int *solved_as;            /* [unit]: itself, or a symmetric unit whose solve it shares */
    dc_master_column *columns; /* [unit]: from its last solve */
    double *net_costs;         /* [subproblem] */

    /* A dive changes few fixings between solves, so the net costs at the centre are kept. */
    bool knows_centre;
    bool knows_fixings; /* the master has been told of centre_fixed */
    double *centre_net_costs;
    uint8_t *centre_fixed;
};

void dc_round_forget_columns(dc_relaxation *r) {
    r->round->knows_centre = false;
    for (int unit = 0; unit < r->subproblems.unit_count; unit++)
        r->round->columns[unit].cost = INFINITY;
}

dc_status dc_round_open(dc_relaxation *r) {
    const dc_subproblems *all = &r->subproblems;
    DC_TRY(DC_ALLOC(r->arena, r->round, 1));
    DC_TRY(DC_ALLOC(r->arena, r->round->solved_as, all->unit_count));
    DC_TRY(DC_ALLOC(r->arena, r->round->columns, all->unit_count));
    for (int unit = 0; unit < all->unit_count; unit++) {
        dc_master_column *column = &r->round->columns[unit];
        size_t terms =
            1 + r->pool->units.at[all->list.at[unit].index].reserves.count + DC_OWN_KINDS;
        DC_TRY(DC_ALLOC(r->arena, column->terms, (size_t)r->pool->period_count * terms));
        DC_TRY(DC_ALLOC(r->arena, column->modes, r->pool->period_count));
    }
    dc_round_forget_columns(r);
    DC_TRY(DC_ALLOC(r->arena, r->round->net_costs, all->list.count));
    DC_TRY(DC_ALLOC(r->arena, r->round->centre_net_costs, all->list.count));
    return DC_ALLOC(r->arena, r->round->centre_fixed, all->switched_count * r->pool->period_count);
}

void dc_round_close(dc_relaxation *r) {
    for (int i = 0; r->round && i < r->round->workspace_count; i++)
        dc_arena_free(&r->round->workspaces[i].arena);
}

void dc_round_forget_fixings(dc_relaxation *r) {
    r->round->knows_fixings = false;
}

void dc_round_forget_centre(dc_relaxation *r) {
    r->round->knows_centre = false;
}

bool dc_relaxation_are_symmetric(const dc_relaxation *r, int one, int other) {
    return r->subproblems.list.at[one].first_identical ==
               r->subproblems.list.at[other].first_identical &&
           memcmp(dc_fixings_of(r, one), dc_fixings_of(r, other), (size_t)r->pool->period_count) ==
               0;
}

double dc_round_set_prices(dc_relaxation *r, const double *duals) {
    double sum = r->subproblems.fixed_cost;
    dc_rows_price(&r->rows, duals, r->prices);
    for (size_t row = 0; row < r->row_count; row++)
        sum += duals[row] * r->rows.list.at[row].rhs;
    return sum;
}

static dc_status solve_unit(const dc_relaxation *r, workspace *w, int unit) {
    dc_master_column *last = &r->round->columns[unit];
    dc_master_column column;
    int index = r->subproblems.list.at[unit].index;
    double known = r->master->known_net_cost ? r->master->known_net_cost(r, unit) : INFINITY;
    if (!dc_relaxation_excludes(r, unit, last->modes))
        known = fmin(known, dc_column_net_cost(last, r->prices));
    if (!w->dp)
        DC_TRY(dc_unit_dp_new(r->pool, &w->arena, &w->dp));
    dc_unit_dp_set_upper_bound(w->dp, known);
    DC_TRY(dc_unit_dp_solve(w->dp, &r->pool->units.at[index], r->prices,
                            r->subproblems.for_cuts || r->subproblems.named_in_rows[index],
                            dc_fixings_of(r, unit), &column));
    last->cost = column.cost;
    last->count = column.count;
    memcpy(last->terms, column.terms, (size_t)column.count * sizeof *column.terms);
    memcpy(last->modes, column.modes, (size_t)r->pool->period_count);
    return DAYCLEAR_OK;
}

typedef struct {
    const dc_relaxation *relaxation;
    int unit_count;   /* of the due subproblems */
    atomic_int taken; /* of those */
} unit_queue;

static dc_status solve_queued_units(void *context, int thread, dc_arena *arena, dc_arena *scratch) {
    (void)scratch;
    unit_queue *queue = context;
    struct dc_round *round = queue->relaxation->round;
    workspace *w = &round->workspaces[thread];
    for (int at = queue->taken++; at < queue->unit_count; at = queue->taken++) {
        int unit = round->due.at[at];
        if (round->solved_as[unit] == unit && solve_unit(queue->relaxation, w, unit) != DAYCLEAR_OK)
            return DC_FAIL(arena->error, "%s", w->error.message);
    }
    return DAYCLEAR_OK;
}

static dc_status open_workspaces(dc_relaxation *r) {
    struct dc_round *round = r->round;
    int count = r->jobs > 1 ? r->jobs : 1;
    DC_TRY(DC_ALLOC(r->arena, round->workspaces, count));
    round->workspace_count = count;
    for (workspace *w = round->workspaces; w < round->workspaces + count; w++)
        w->arena.error = &w->error;
    return DAYCLEAR_OK;
}

/* Identical units share one solve, unless cuts may price them differently. */
static dc_status solve_due_units(dc_relaxation *r) {
    struct dc_round *round = r->round;
    const int *due = round->due.at;
    unit_queue queue = {r};
    long periods = 0;
    if (r->stop && *r->stop)
        return DC_INTERRUPTED(r->arena->error);
    if (!round->workspaces)
        DC_TRY(open_workspaces(r));
    for (int at = 0; (size_t)at < round->due.count && due[at] < r->subproblems.unit_count; at++) {
        bool shares = at > 0 && !r->subproblems.for_cuts &&
                      dc_relaxation_are_symmetric(r, due[at - 1], due[at]);
        round->solved_as[due[at]] = shares ? round->solved_as[due[at - 1]] : due[at];
        periods += shares ? 0 : r->pool->period_count;
        queue.unit_count++;
    }
    r->rounds++;
    r->work += DC_WORK_PER_UNIT_PERIOD * (double)periods;
    int threads =
        (int)fmax(1, fmin(round->workspace_count, (double)periods / DC_PERIODS_PER_THREAD));
    dc_arena scratch = {.error = r->arena->error};
    dc_status status = dc_parallel_for(threads, threads, solve_queued_units, &queue, &scratch);
    dc_arena_free(&scratch);
    return status;
}

/* The best column of a due subproblem, once the units have been solved. */
static dc_status best_column(dc_relaxation *r, int subproblem, dc_master_column *column) {
    if (subproblem < r->subproblems.unit_count) {
        *column = r->round->columns[r->round->solved_as[subproblem]];
        return DAYCLEAR_OK;
    }
    return dc_subproblem_solve(
        &r->subproblems, subproblem, r->prices,
        subproblem < r->subproblems.switched_count ? dc_fixings_of(r, subproblem) : NULL, column);
}

static dc_status list_due_at_centre(dc_relaxation *r) {
    struct dc_round *round = r->round;
    size_t periods = (size_t)r->pool->period_count;
    round->due.count = 0;
    for (int at = 0; at < (int)r->subproblems.list.count; at++) {
        int subproblem = r->subproblems.order[at];
        uint8_t *known = subproblem < r->subproblems.switched_count
                             ? &round->centre_fixed[(size_t)subproblem * periods]
                             : NULL;
        bool changed = known && memcmp(known, dc_fixings_of(r, subproblem), periods) != 0;
        if (changed || (known && !round->knows_fixings)) {
            memcpy(known, dc_fixings_of(r, subproblem), periods);
            r->master->apply_fixings(r, subproblem);
        }
        if (changed || !round->knows_centre || r->master->needs_column(r, subproblem))
            DC_TRY(DC_PUSH(r->arena, &round->due, subproblem));
    }
    return DAYCLEAR_OK;
}

dc_status dc_round_at_centre(dc_relaxation *r) {
    struct dc_round *round = r->round;
    r->bound = dc_round_set_prices(r, r->centre);
    DC_TRY(list_due_at_centre(r));
    DC_TRY(solve_due_units(r));
    for (size_t at = 0; at < round->due.count; at++) {
        int subproblem = round->due.at[at];
        dc_master_column column;
        DC_TRY(best_column(r, subproblem, &column));
        round->centre_net_costs[subproblem] = dc_column_net_cost(&column, r->prices);
        if (!isinf(column.cost) && r->master->needs_column(r, subproblem))
            DC_TRY(r->master->add_column(r, subproblem, &column));
    }
    round->knows_centre = true;
    round->knows_fixings = true;
    for (int subproblem = 0; subproblem < (int)r->subproblems.list.count; subproblem++)
        r->bound += round->centre_net_costs[subproblem];
    return DAYCLEAR_OK;
}

dc_status dc_round_at_smoothed(dc_relaxation *r, double least_gain, bool *added, bool *better) {
    struct dc_round *round = r->round;
    size_t count = r->subproblems.list.count;
    double bound = dc_round_set_prices(r, r->smoothed);
    round->due.count = 0;
    for (size_t at = 0; at < count; at++)
        DC_TRY(DC_PUSH(r->arena, &round->due, r->subproblems.order[at]));
    DC_TRY(solve_due_units(r));
    *added = false;
    for (int subproblem = 0; subproblem < (int)count; subproblem++) {
        dc_master_column column;
        DC_TRY(best_column(r, subproblem, &column));
        round->net_costs[subproblem] = dc_column_net_cost(&column, r->prices);
        bound += round->net_costs[subproblem];
        DC_TRY(r->master->offer_column(r, subproblem, &column, least_gain, added));
    }
    *better = bound > r->bound;
    if (*better) {
        r->bound = bound;
        memcpy(r->centre, r->smoothed, r->row_count * sizeof *r->centre);
        memcpy(round->centre_net_costs, round->net_costs, count * sizeof *round->net_costs);
    }
    return DAYCLEAR_OK;
}
