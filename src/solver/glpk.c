/* The solver interface on GLPK. GLPK ends the process on an internal error unless its hook jumps
 * out, after which its whole environment, which is per thread, has to go. That harms no GLPK
 * problem of the host, because this code runs on threads of its own (isolate.h). */
#include "solver/lp.h"

#include "base/calendar.h"
#include "base/memory.h"
#include "base/text.h"

#include <glpk.h>
#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

/* A bounding LP counts as infeasible only by more than this. */
static const double CLEAR_VIOLATION = 1e-4;

/* The iteration limit of one call of the simplex is BATCH_WORK / (rows + columns), plus a few. */
enum { BATCH_WORK = 50000000, BATCH_PIVOTS = 200, LEAST_BATCH_PIVOTS = 10 };

struct dc_lp {
    glp_prob *problem;
    dc_error *error;
    dc_lp_limits limits;
    double bound;
    bool solved, stopped;
    unsigned long era;
    int rows, columns;
    bool precise, presolves, bounding, integer, out_of_memory;
    dc_buffer indexes, values; /* a row's terms, as GLPK wants them */
};

static _Thread_local struct {
    jmp_buf way_out;
    unsigned long era; /* ends with each abort */
    int programmes;
    char said[256], cause[256];
} glpk;

static int on_output(void *context, const char *text) {
    (void)context;
    if (!dc_starts_with(text, "Error detected"))
        dc_format(glpk.said, sizeof glpk.said, "%.*s", (int)strcspn(text, "\n"), text);
    return 1;
}

static void on_abort(void *context) {
    (void)context;
    memcpy(glpk.cause, glpk.said, sizeof glpk.cause);
    glp_free_env();
    glpk.era++;
    glpk.programmes = 0;
    longjmp(glpk.way_out, 1);
}

static bool is_alive(const dc_lp *lp) {
    return lp->era == glpk.era && lp->problem && !lp->out_of_memory;
}

/* Runs a statement that calls GLPK, unless the programme is lost. */
#define GUARDED(lp, statement)                                                                     \
    do {                                                                                           \
        if (is_alive(lp)) {                                                                        \
            if (setjmp(glpk.way_out) == 0) {                                                       \
                statement;                                                                         \
            }                                                                                      \
        }                                                                                          \
    } while (0)

static dc_status check_alive(const dc_lp *lp) {
    if (lp->out_of_memory)
        return DC_NO_MEMORY(lp->error);
    return is_alive(lp) ? DAYCLEAR_OK : DC_FAIL(lp->error, "the solver aborted: %s", glpk.cause);
}

static void create(dc_lp *lp) {
    if (setjmp(glpk.way_out) != 0)
        return;
    lp->problem = glp_create_prob();
    glpk.programmes++;
    glp_set_obj_dir(lp->problem, GLP_MAX);
}

dc_status dc_lp_new(dc_error *error, dc_lp **lp) {
    *lp = calloc(1, sizeof **lp);
    if (!*lp || glp_init_env() > 1)
        return DC_NO_MEMORY(error);
    **lp = (dc_lp){.error = error, .era = glpk.era};
    glp_term_hook(on_output, NULL);
    glp_error_hook(on_abort, NULL);
    create(*lp);
    return check_alive(*lp);
}

void dc_lp_free(dc_lp *lp) {
    if (!lp)
        return;
    if (lp->problem && lp->era == glpk.era) {
        glp_delete_prob(lp->problem);
        /* Nothing else would free the environment when the thread ends. */
        if (--glpk.programmes == 0)
            glp_free_env();
    }
    dc_buffer_free(&lp->indexes);
    dc_buffer_free(&lp->values);
    free(lp);
}

static int bound_type(double lower, double upper) {
    if (isinf(lower) || isinf(upper))
        return !isinf(lower) ? GLP_LO : !isinf(upper) ? GLP_UP : GLP_FR;
    return lower == upper ? GLP_FX : GLP_DB;
}

void dc_lp_set_column_bounds(dc_lp *lp, int column, double lower, double upper) {
    GUARDED(lp, glp_set_col_bnds(lp->problem, column + 1, bound_type(lower, upper), lower, upper));
}

void dc_lp_set_row_bounds(dc_lp *lp, int row, double lower, double upper) {
    GUARDED(lp, glp_set_row_bnds(lp->problem, row + 1, bound_type(lower, upper), lower, upper));
}

void dc_lp_set_profit(dc_lp *lp, int column, double profit) {
    GUARDED(lp, glp_set_obj_coef(lp->problem, column + 1, profit));
}

void dc_lp_want_precise_duals(dc_lp *lp) {
    lp->precise = true;
}

void dc_lp_use_as_bound(dc_lp *lp) {
    lp->bounding = true;
}

void dc_lp_scale(dc_lp *lp) {
    GUARDED(lp, glp_scale_prob(lp->problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N));
}

void dc_lp_limit(dc_lp *lp, dc_lp_limits limits) {
    lp->limits = limits;
}

void dc_lp_set_integer(dc_lp *lp, int column) {
    lp->integer = true;
    GUARDED(lp, glp_set_col_kind(lp->problem, column + 1, GLP_IV));
}

int dc_lp_add_column(dc_lp *lp, double lower, double upper, double profit) {
    GUARDED(lp, glp_add_cols(lp->problem, 1));
    dc_lp_set_column_bounds(lp, lp->columns, lower, upper);
    dc_lp_set_profit(lp, lp->columns, profit);
    return lp->columns++;
}

/* GLPK's arrays count from 1. */
static bool make_room(dc_lp *lp, size_t count) {
    if (dc_buffer_reserve(&lp->indexes, (count + 1) * sizeof(int), lp->error) != DAYCLEAR_OK ||
        dc_buffer_reserve(&lp->values, (count + 1) * sizeof(double), lp->error) != DAYCLEAR_OK)
        lp->out_of_memory = true;
    return !lp->out_of_memory;
}

static void set_terms(dc_lp *lp, void (*set)(glp_prob *, int, int, const int *, const double *),
                      int at, const dc_term *terms, size_t count) {
    if (!make_room(lp, count))
        return;
    int *indexes = (int *)lp->indexes.bytes;
    double *values = (double *)lp->values.bytes;
    for (size_t i = 0; i < count; i++) {
        indexes[i + 1] = terms[i].index + 1;
        values[i + 1] = terms[i].value;
    }
    set(lp->problem, at + 1, (int)count, indexes, values);
}

void dc_lp_set_row(dc_lp *lp, int row, const dc_term *terms, size_t count) {
    GUARDED(lp, set_terms(lp, glp_set_mat_row, row, terms, count));
}

void dc_lp_set_column(dc_lp *lp, int column, const dc_term *terms, size_t count) {
    GUARDED(lp, set_terms(lp, glp_set_mat_col, column, terms, count));
}

int dc_lp_add_row(dc_lp *lp, double lower, double upper, const dc_term *terms, size_t count) {
    GUARDED(lp, glp_add_rows(lp->problem, 1));
    dc_lp_set_row(lp, lp->rows, terms, count);
    dc_lp_set_row_bounds(lp, lp->rows, lower, upper);
    return lp->rows++;
}

void dc_lp_delete_rows(dc_lp *lp, const int *rows, size_t count) {
    lp->rows -= (int)count;
    if (count == 0 || !make_room(lp, count))
        return;
    for (size_t i = 0; i < count; i++)
        ((int *)lp->indexes.bytes)[i + 1] = rows[i] + 1;
    GUARDED(lp, glp_del_rows(lp->problem, (int)count, (int *)lp->indexes.bytes));
}

static bool is_interrupted(const dc_lp *lp) {
    return lp->limits.stop && *lp->limits.stop;
}

static bool is_late(const dc_lp *lp) {
    return !lp->integer && lp->limits.deadline_s > 0 && dc_seconds() > lp->limits.deadline_s;
}

/* GLPK's simplex has no callback, so it is called for one batch of pivots at a time. A batch is
 * counted and not timed, so that results repeat. */
static int run_simplex(dc_lp *lp, glp_smcp simplex) {
    int left = simplex.it_lim;
    int code = GLP_EITLIM;
    int by_size = BATCH_WORK / (1 + lp->rows + lp->columns);
    if (lp->limits.stop || lp->limits.deadline_s > 0)
        simplex.it_lim = by_size + (by_size > BATCH_PIVOTS ? BATCH_PIVOTS : LEAST_BATCH_PIVOTS);
    for (; code == GLP_EITLIM && left > 0 && !lp->stopped && !is_interrupted(lp);
         left -= simplex.it_lim) {
        code = glp_simplex(lp->problem, &simplex);
        lp->stopped = code == GLP_EITLIM && is_late(lp);
    }
    return code;
}

static void watch_search(glp_tree *tree, void *context) {
    dc_lp *lp = context;
    const dc_lp_limits *limits = &lp->limits;
    int nodes = 0;
    if (glp_ios_reason(tree) != GLP_ISELECT)
        return;
    glp_ios_tree_size(tree, NULL, NULL, &nodes);
    lp->bound = glp_ios_node_bound(tree, glp_ios_best_node(tree));
    bool solved = glp_mip_status(lp->problem) == GLP_FEAS;
    lp->stopped = is_interrupted(lp) || (limits->first_solution && solved) ||
                  (limits->most_nodes && nodes > limits->most_nodes) ||
                  (limits->deadline_s > 0 && dc_seconds() > limits->deadline_s);
    if (lp->stopped || (solved && limits->gap > 0 && glp_ios_mip_gap(tree) <= limits->gap))
        glp_ios_terminate(tree);
}

static int search_integers(dc_lp *lp) {
    glp_iocp search;
    glp_init_iocp(&search);
    search.msg_lev = GLP_MSG_OFF;
    search.tol_int = 1e-9;
    search.cb_func = watch_search;
    search.cb_info = lp;
    int code = glp_intopt(lp->problem, &search);
    int state = glp_mip_status(lp->problem);
    lp->solved = state == GLP_OPT || state == GLP_FEAS;
    if (lp->solved)
        lp->bound = fmax(code == 0 ? -INFINITY : lp->bound, glp_mip_obj_val(lp->problem));
    return code == 0 ? state : code == GLP_ESTOP && !is_interrupted(lp) ? GLP_OPT : GLP_UNDEF;
}

/* Of any bound, by the present basis. */
static double largest_violation(const dc_lp *lp) {
    double absolute = 0;
    double relative = 0;
    int at = 0;
    glp_check_kkt(lp->problem, GLP_SOL, GLP_KKT_PB, &absolute, &at, &relative, &at);
    return absolute;
}

/* If this fails, the basis stays as it was, and the simplex goes on from there. */
static void find_basis_by_presolver(dc_lp *lp, glp_smcp simplex) {
    simplex.presolve = GLP_ON;
    (void)glp_simplex(lp->problem, &simplex);
}

void dc_lp_use_presolver(dc_lp *lp, bool used) {
    lp->presolves = used;
}

/* Leaves GLPK's status of the solution in *state, or GLP_UNDEF. */
static void optimise(dc_lp *lp, int *state) {
    glp_smcp simplex;
    glp_init_smcp(&simplex);
    simplex.msg_lev = GLP_MSG_OFF;
    simplex.meth = GLP_DUAL;
    /* Most columns have two bounds, and the long step passes many of them in one pivot. */
    simplex.r_test = GLP_RT_FLIP;
    /* A stalled simplex must not outlast a time limit. */
    simplex.it_lim = 10000 + 50 * (lp->rows + lp->columns);
    simplex.tol_dj = lp->precise ? 1e-11 : simplex.tol_dj;
    if (lp->presolves && !lp->stopped)
        find_basis_by_presolver(lp, simplex);
    int code = run_simplex(lp, simplex);
    simplex.meth = GLP_PRIMAL;
    simplex.r_test = GLP_RT_HAR;
    simplex.tol_dj = lp->precise ? 1e-9 : simplex.tol_dj;
    /* The dual method can take a rounding error for a contradiction, and a search would then drop a
     * node that holds the optimum. */
    bool refuted = code == 0 && glp_get_status(lp->problem) == GLP_NOFEAS;
    if (refuted)
        code = run_simplex(lp, simplex);
    if (!lp->stopped && (code != 0 || glp_get_status(lp->problem) == GLP_INFEAS)) {
        /* The basis has gone bad, or the dual method has left the question open. */
        glp_std_basis(lp->problem);
        code = run_simplex(lp, simplex);
    }
    if (lp->bounding && code == 0 && glp_get_status(lp->problem) == GLP_NOFEAS &&
        largest_violation(lp) < CLEAR_VIOLATION) {
        simplex.tol_bnd = CLEAR_VIOLATION;
        code = run_simplex(lp, simplex);
    }
    *state = code == GLP_EBOUND ? GLP_NOFEAS : code == 0 ? glp_get_status(lp->problem) : GLP_UNDEF;
    /* Its verdict stands if the primal method, from two starts, never comes to a solution. */
    if (refuted && !lp->bounding && *state == GLP_UNDEF &&
        glp_get_prim_stat(lp->problem) != GLP_FEAS && !is_interrupted(lp))
        *state = GLP_NOFEAS;
    if (*state == GLP_OPT && lp->integer)
        *state = search_integers(lp);
}

static void guarded_optimise(dc_lp *lp, int *state) {
    GUARDED(lp, optimise(lp, state));
}

dc_status dc_lp_solve(dc_lp *lp, dc_lp_outcome *outcome) {
    int state = GLP_UNDEF;
    lp->solved = false;
    lp->stopped = is_late(lp);
    guarded_optimise(lp, &state);
    DC_TRY(check_alive(lp));
    if (state == GLP_UNDEF && is_interrupted(lp))
        return DC_INTERRUPTED(lp->error);
    if (!lp->stopped && state != GLP_OPT && state != GLP_NOFEAS && state != GLP_UNBND)
        return DC_FAIL_NUMERICALLY(
            lp->error, "the solver gave up: the problem is numerically too hard for it");
    *outcome = lp->stopped           ? DC_LP_STOPPED
               : state == GLP_OPT    ? DC_LP_OPTIMAL
               : state == GLP_NOFEAS ? DC_LP_INFEASIBLE
                                     : DC_LP_UNBOUNDED;
    return DAYCLEAR_OK;
}

bool dc_lp_has_solution(const dc_lp *lp) {
    return lp->solved;
}

double dc_lp_bound(const dc_lp *lp) {
    return lp->bound;
}

/* Reading cannot abort GLPK while the index is in range. */

double dc_lp_objective(const dc_lp *lp) {
    return !is_alive(lp) ? 0
           : lp->integer ? glp_mip_obj_val(lp->problem)
                         : glp_get_obj_val(lp->problem);
}

double dc_lp_value(const dc_lp *lp, int column) {
    if (!is_alive(lp) || column < 0 || column >= lp->columns)
        return 0;
    return lp->integer ? glp_mip_col_val(lp->problem, column + 1)
                       : glp_get_col_prim(lp->problem, column + 1);
}

double dc_lp_dual(const dc_lp *lp, int row) {
    return is_alive(lp) && row >= 0 && row < lp->rows ? glp_get_row_dual(lp->problem, row + 1) : 0;
}

double dc_lp_reduced_profit(const dc_lp *lp, int column) {
    return is_alive(lp) && column >= 0 && column < lp->columns
               ? glp_get_col_dual(lp->problem, column + 1)
               : 0;
}

bool dc_lp_is_slack(const dc_lp *lp, int row) {
    return is_alive(lp) && row >= 0 && row < lp->rows &&
           glp_get_row_stat(lp->problem, row + 1) == GLP_BS;
}
