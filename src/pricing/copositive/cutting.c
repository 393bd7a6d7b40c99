/* Cutting planes with a bisection on the value. For a target value, the master LP finds the matrix
 * that satisfies all cuts by the widest margin, its depth (K11). Maximising the value directly, as
 * Kelley's method does, would jump between corners of the box and end on the boundary of the cone,
 * where no floating-point test can decide.
 *
 * Cuts come first from the 2 by 2 principal minors, which is all that the second-order cones of the
 * paper's section 5.2 require; then from local searches; and only if those find none, from the
 * exact test. */
#include "pricing/copositive/cutting.h"

#include "base/calendar.h"
#include "pricing/copositive/tolerances.h"
#include "solver/sum.h"

#include <math.h>
#include <string.h>

typedef struct {
    dc_copositive_programme *p;
    dc_arena *arena, scratch;
    dc_lp *lp;
    dc_sum sum;
    int rows, *slack_rows;
    size_t start; /* the vertex that the next local search starts from */
    double *y, *matrix, *x;
    double depth; /* the least x'M(y)x of any cut */
} cutting_planes;

/* The master's rows. The cuts follow the caller's constraints. */
enum { TARGET_ROW, FIRST_CONSTRAINT_ROW };

typedef enum { CUT, CERTIFIED, TARGET_INFEASIBLE, UNDECIDED } round_result;

/* Adds x'M(y)x >= depth. The depth's column follows those of y. */
static void add_cut(cutting_planes *c, const double *x) {
    const dc_copositive_programme *p = c->p;
    size_t size = (size_t)p->order * (size_t)p->order;
    for (int k = 0; k < p->count; k++) {
        double term = dc_quadratic_form(p->order, &p->matrices[(size_t)(k + 1) * size], x);
        dc_sum_add(&c->sum, k, fabs(term) > DC_COP_SMALLEST_CUT_TERM ? term : 0);
    }
    dc_sum_add(&c->sum, p->count, -1);
    c->rows =
        1 + dc_sum_add_row(&c->sum, c->lp, -dc_quadratic_form(p->order, p->matrices, x), INFINITY);
    c->p->cuts++;
}

static void drop_slack_cuts(cutting_planes *c) {
    size_t count = 0;
    if (c->rows < DC_COP_MAX_MASTER_ROWS)
        return;
    for (int row = FIRST_CONSTRAINT_ROW + c->p->constraint_count;
         row < c->rows / 2 && count < DC_COP_MAX_MASTER_ROWS; row++)
        if (dc_lp_is_slack(c->lp, row))
            c->slack_rows[count++] = row;
    dc_lp_delete_rows(c->lp, c->slack_rows, count);
    c->rows -= (int)count;
}

static int cut_minors(cutting_planes *c) {
    size_t n = (size_t)c->p->order;
    int added = 0;
    for (size_t pair = 0; pair < n * n && added < (int)n; pair++) {
        size_t i = pair / n;
        size_t j = pair % n;
        double roots[2] = {sqrt(fmax(0, c->matrix[i * n + i])),
                           sqrt(fmax(0, c->matrix[j * n + j]))};
        if (i > j || c->matrix[pair] >= -roots[0] * roots[1] || (i < j && roots[0] * roots[1] == 0))
            continue;
        memset(c->x, 0, n * sizeof(double));
        c->x[i] = i == j ? 1 : roots[1] / (roots[0] + roots[1]);
        c->x[j] += 1 - c->x[i];
        add_cut(c, c->x);
        added++;
    }
    return added;
}

static dc_status cut_locally(cutting_planes *c, int *added) {
    size_t n = (size_t)c->p->order;
    double last = INFINITY;
    for (size_t tried = 0; tried < 2 * n && *added < DC_COP_CUTS_PER_ROUND; tried++) {
        double value = 0;
        for (size_t i = 0; i < n; i++)
            c->x[i] = c->p->known && tried % 2 ? c->p->known[i] / 2 : 0;
        c->x[c->start++ / 2 % n] += 1;
        dc_arena_reset(&c->scratch);
        DC_TRY(dc_minimise_locally(c->p->order, c->matrix, &c->scratch, c->x, &value));
        if (value > c->depth * DC_COP_LOCAL_DEPTH_SHARE ||
            fabs(value - last) <= DC_COP_SAME_MINIMUM * fabs(value))
            continue;
        last = value;
        add_cut(c, c->x);
        ++*added;
    }
    return DAYCLEAR_OK;
}

static dc_status solve_master(cutting_planes *c, bool *feasible) {
    const dc_copositive_programme *p = c->p;
    size_t size = (size_t)p->order * (size_t)p->order;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    DC_TRY(dc_sum_status(&c->sum));
    DC_TRY(dc_lp_solve(c->lp, &outcome));
    c->depth = dc_lp_value(c->lp, p->count);
    *feasible = outcome == DC_LP_OPTIMAL && c->depth > DC_COP_SMALLEST_DEPTH;
    memcpy(c->matrix, p->matrices, size * sizeof(double));
    for (int k = 0; k < p->count; k++) {
        c->y[k] = dc_lp_value(c->lp, k);
        for (size_t i = 0; i < size; i++)
            c->matrix[i] += c->y[k] * p->matrices[(size_t)(k + 1) * size + i];
    }
    return DAYCLEAR_OK;
}

static bool is_box_binding(const cutting_planes *c) {
    bool binds = false;
    for (int k = 0; k < c->p->count; k++)
        binds = binds || fabs(dc_lp_reduced_profit(c->lp, k)) * c->p->box > DC_COP_SMALLEST_DEPTH;
    return binds;
}

static dc_status take_round(cutting_planes *c, round_result *result) {
    dc_copositivity verdict = DC_UNDECIDED;
    bool feasible = false;
    DC_TRY(solve_master(c, &feasible));
    c->p->box_binds = is_box_binding(c);
    *result = feasible ? CUT : TARGET_INFEASIBLE;
    if (!feasible)
        return DAYCLEAR_OK;
    drop_slack_cuts(c);
    int added = cut_minors(c);
    DC_TRY(cut_locally(c, &added));
    if (added)
        return DAYCLEAR_OK;
    c->p->exact_tests++;
    DC_TRY(dc_test_copositivity(c->p->order, c->matrix, c->depth * DC_COP_EXACT_DEPTH_SHARE,
                                c->p->limits, &c->scratch, c->x, &verdict));
    *result = verdict == DC_COPOSITIVE ? CERTIFIED : verdict == DC_UNDECIDED ? UNDECIDED : CUT;
    if (*result == CUT)
        add_cut(c, c->x);
    return DAYCLEAR_OK;
}

static void build_master(cutting_planes *c) {
    const dc_copositive_programme *p = c->p;
    double sum = 0;
    for (int k = 0; k < p->count; k++)
        dc_sum_add(&c->sum, dc_lp_add_column(c->lp, -p->box, p->box, 0), p->objective[k]);
    dc_lp_add_column(c->lp, -INFINITY, 1, 1);
    dc_lp_want_precise_duals(c->lp);
    dc_sum_add_row(&c->sum, c->lp, -INFINITY, INFINITY);
    for (int i = 0; i < p->constraint_count; i++) {
        const double *constraint = &p->constraints[(size_t)i * (size_t)(p->count + 1)];
        for (int k = 0; k < p->count; k++)
            dc_sum_add(&c->sum, k, constraint[k + 1]);
        dc_sum_add_row(&c->sum, c->lp, -constraint[0], INFINITY);
    }
    for (int i = 0; p->known && i < p->order; i++)
        sum += p->known[i];
    for (int i = 0; p->known && i < p->order; i++)
        c->x[i] = p->known[i] / sum;
    if (p->known)
        add_cut(c, c->x);
}

/* Each target lies halfway between the certified value and the bound. */
static dc_status bisect_value(cutting_planes *c) {
    dc_copositive_programme *p = c->p;
    build_master(c);
    for (int round = 0; round < DC_COP_MAX_ROUNDS && p->bound - p->value > p->tolerance; round++) {
        double target = (p->value + p->bound) / 2;
        round_result result = UNDECIDED;
        if (p->limits.stop && *p->limits.stop)
            return DC_INTERRUPTED(c->arena->error);
        if (p->limits.deadline_s > 0 && dc_seconds() > p->limits.deadline_s)
            break;
        dc_lp_set_row_bounds(c->lp, TARGET_ROW, target, INFINITY);
        DC_TRY(take_round(c, &result));
        if (result == UNDECIDED)
            break;
        p->bound = result == TARGET_INFEASIBLE ? target : p->bound;
        if (result == CERTIFIED) {
            p->value = target;
            memcpy(p->y, c->y, (size_t)p->count * sizeof(double));
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_solve_by_cutting_planes(dc_copositive_programme *programme, dc_arena *arena) {
    cutting_planes c = {programme, arena, {.error = arena->error}, .sum.arena = arena};
    DC_TRY(DC_ALLOC(arena, c.y, programme->count));
    DC_TRY(DC_ALLOC(arena, c.x, programme->order));
    DC_TRY(DC_ALLOC(arena, c.matrix, programme->order * programme->order));
    DC_TRY(DC_ALLOC(arena, c.slack_rows, DC_COP_MAX_MASTER_ROWS));
    dc_status status = dc_lp_new(arena->error, &c.lp);
    status = status == DAYCLEAR_OK ? bisect_value(&c) : status;
    dc_lp_free(c.lp);
    dc_arena_free(&c.scratch);
    return status;
}
