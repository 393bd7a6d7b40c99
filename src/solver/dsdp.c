/* Implements sdp.h with DSDP. DSDP maximises b'y such that C - sum y_i A_i is positive
 * semidefinite, so its b and A_i are the negatives of ours. Its variables count from 1, and
 * variable 0 is C. All our diagonal blocks go into its one cone of linear inequalities. */
#include "solver/sdp.h"

#include "base/calendar.h"
#include "solver/dsdp_runtime.h"

#include <dsdp/dsdp5.h>
#include <math.h>
#include <string.h>

/* Entries that cancel to less than this are rounding errors. */
static const double least_entry = 1e-14;
/* The relative gap at which the Schur complement becomes too ill-conditioned to go on. */
static const double best_precision = 1e-8;
/* The relative gap that is assumed at a given start. It sets the first barrier parameter. */
static const double first_gap = 10;

/* DSDP keeps pointers into these. */
typedef struct {
    int *indexes;
    double *values;
    int count;
} sparse;

typedef struct {
    dc_sdp *sdp;
    int *place; /* [block]: its first inequality if it is diagonal, or else its number in DSDP */
    int matrix_count, inequality_count;
    sparse matrices, inequalities;
    int *starts; /* [1 + variable]: where its terms begin in `inequalities` */
    double *y, *inequality_duals;
    double **matrix_duals; /* [number in DSDP] */
    DSDP solver;
    SDPCone matrix_cone;
    LPCone inequality_cone;
    dc_sdp_outcome outcome;
} problem;

static int compare_entries(const void *a, const void *b) {
    const dc_sdp_entry *left = a;
    const dc_sdp_entry *right = b;
    return left->variable != right->variable ? DC_COMPARE(left->variable, right->variable)
           : left->block != right->block     ? DC_COMPARE(left->block, right->block)
           : left->row != right->row         ? DC_COMPARE(left->row, right->row)
                                             : DC_COMPARE(left->column, right->column);
}

/* Leaves the entries sorted, in the lower triangle, and none of them 0 or repeated. */
static void normalise_entries(dc_sdp *sdp) {
    dc_sdp_entry *e = sdp->entries.at;
    size_t kept = 0;
    for (size_t i = 0; i < sdp->entries.count; i++)
        if (e[i].row < e[i].column)
            e[i] = (dc_sdp_entry){e[i].variable, e[i].block, e[i].column, e[i].row, e[i].value};
    dc_sort(e, sdp->entries.count, sizeof *e, compare_entries);
    for (size_t i = 0; i < sdp->entries.count;) {
        dc_sdp_entry sum = e[i++];
        while (i < sdp->entries.count && compare_entries(&sum, &e[i]) == 0)
            sum.value += e[i++].value;
        e[kept] = sum;
        kept += !(fabs(sum.value) <= least_entry);
    }
    sdp->entries.count = kept;
}

static bool is_well_formed(const dc_sdp *sdp) {
    int last = DC_SDP_CONSTANT;
    for (size_t i = 0; i < sdp->entries.count; i++) {
        const dc_sdp_entry *e = &sdp->entries.at[i];
        if (!isfinite(e->value) || e->variable > last + 1)
            return false;
        last = e->variable;
    }
    for (size_t i = 0; i < sdp->costs.count; i++)
        if (!isfinite(sdp->costs.at[i]))
            return false;
    return last >= 0 && last + 1 == (int)sdp->costs.count;
}

static dc_status allocate(problem *p, dc_arena *scratch) {
    dc_sdp *sdp = p->sdp;
    DC_TRY(DC_ALLOC(scratch, p->place, sdp->blocks.count));
    DC_TRY(DC_ALLOC(scratch, p->matrix_duals, sdp->blocks.count));
    for (size_t i = 0; i < sdp->blocks.count; i++) {
        const dc_sdp_block *block = &sdp->blocks.at[i];
        p->place[i] = block->diagonal ? p->inequality_count : p->matrix_count;
        if (block->diagonal) {
            p->inequality_count += block->order;
        } else {
            DC_TRY(DC_ALLOC(sdp->arena, p->matrix_duals[p->matrix_count],
                            block->order * block->order));
            p->matrix_count++;
        }
    }
    DC_TRY(DC_ALLOC(scratch, p->matrices.indexes, sdp->entries.count));
    DC_TRY(DC_ALLOC(scratch, p->matrices.values, sdp->entries.count));
    DC_TRY(DC_ALLOC(scratch, p->inequalities.indexes, sdp->entries.count));
    DC_TRY(DC_ALLOC(scratch, p->inequalities.values, sdp->entries.count));
    DC_TRY(DC_ALLOC(scratch, p->starts, sdp->costs.count + 2));
    DC_TRY(DC_ALLOC(sdp->arena, p->inequality_duals, p->inequality_count));
    return DC_ALLOC(sdp->arena, p->y, sdp->costs.count);
}

static void append(sparse *to, int index, const dc_sdp_entry *e) {
    to->indexes[to->count] = index;
    to->values[to->count++] = e->variable == DC_SDP_CONSTANT ? e->value : -e->value;
}

/* In the lower triangle, row by row. */
static int packed_index(int row, int column) {
    return row * (row + 1) / 2 + column;
}

/* From here on, calls of DSDP need no check: one that fails does not return (dsdp_runtime.h). */

static void pose_matrices(problem *p) {
    const dc_sdp *sdp = p->sdp;
    const dc_sdp_entry *end = sdp->entries.at + sdp->entries.count;
    int first = 0;
    DSDPCreateSDPCone(p->solver, p->matrix_count, &p->matrix_cone);
    for (size_t i = 0; i < sdp->blocks.count; i++)
        if (!sdp->blocks.at[i].diagonal)
            SDPConeSetBlockSize(p->matrix_cone, p->place[i], sdp->blocks.at[i].order);
    for (const dc_sdp_entry *e = sdp->entries.at; e < end; e++) {
        const dc_sdp_block *block = &sdp->blocks.at[e->block];
        if (block->diagonal)
            continue;
        append(&p->matrices, packed_index(e->row, e->column), e);
        if (e + 1 < end && e[1].variable == e->variable && e[1].block == e->block)
            continue;
        SDPConeSetASparseVecMat(p->matrix_cone, p->place[e->block], e->variable + 1, block->order,
                                1, 0, p->matrices.indexes + first, p->matrices.values + first,
                                p->matrices.count - first);
        first = p->matrices.count;
    }
}

static void pose_inequalities(problem *p) {
    const dc_sdp *sdp = p->sdp;
    for (size_t i = 0; i < sdp->entries.count; i++) {
        const dc_sdp_entry *e = &sdp->entries.at[i];
        if (sdp->blocks.at[e->block].diagonal)
            append(&p->inequalities, p->place[e->block] + e->row, e);
        p->starts[e->variable + 2] = p->inequalities.count;
    }
    DSDPCreateLPCone(p->solver, &p->inequality_cone);
    LPConeSetData(p->inequality_cone, p->inequality_count, p->starts, p->inequalities.indexes,
                  p->inequalities.values);
}

static int on_iteration(DSDP solver, void *context) {
    const dc_sdp *sdp = context;
    dc_dsdp_lock_shared();
    if ((sdp->stop && *sdp->stop) || (sdp->deadline_s > 0 && dc_seconds() > sdp->deadline_s))
        DSDPSetConvergenceFlag(solver, DSDP_USER_TERMINATION);
    return 0;
}

/* Saves the iterations that DSDP would spend on finding a feasible point from far away. */
static void pose_start(const problem *p) {
    const dc_sdp *sdp = p->sdp;
    double cost = 0;
    for (size_t i = 0; i < sdp->costs.count; i++) {
        DSDPSetY0(p->solver, (int)i + 1, sdp->start[i]);
        cost += sdp->costs.at[i] * sdp->start[i];
    }
    DSDPSetR0(p->solver, 0);
    DSDPSetZBar(p->solver, -cost + first_gap * (1 + fabs(cost)));
}

static void pose(problem *p) {
    dc_sdp *sdp = p->sdp;
    DSDPCreate((int)sdp->costs.count, &p->solver);
    for (size_t i = 0; i < sdp->costs.count; i++)
        DSDPSetDualObjective(p->solver, (int)i + 1, -sdp->costs.at[i]);
    if (p->matrix_count > 0)
        pose_matrices(p);
    if (p->inequality_count > 0)
        pose_inequalities(p);
    if (sdp->start)
        pose_start(p);
    DSDPSetGapTolerance(p->solver, fmax(best_precision, sdp->precision));
    DSDPSetMonitor(p->solver, on_iteration, sdp);
    DSDPSetup(p->solver);
}

static const double *unpack_dual(const problem *p, int number, int order) {
    double *whole = p->matrix_duals[number];
    double *packed = NULL;
    int size = 0;
    SDPConeGetXArray(p->matrix_cone, number, &packed, &size);
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++)
            whole[i * order + j] = whole[j * order + i] = packed[packed_index(i, j)];
    return whole;
}

static void copy_inequality_duals(const problem *p) {
    double *duals = NULL;
    int count = 0;
    LPConeGetXArray(p->inequality_cone, &duals, &count);
    memcpy(p->inequality_duals, duals, (size_t)count * sizeof *duals);
}

static void take_solution(problem *p) {
    dc_sdp *sdp = p->sdp;
    DSDPTerminationReason reason = CONTINUE_ITERATING;
    DSDPSolutionType type = DSDP_PDUNKNOWN;
    DSDPComputeX(p->solver);
    DSDPGetY(p->solver, p->y, (int)sdp->costs.count);
    sdp->y = p->y;
    if (p->inequality_count > 0)
        copy_inequality_duals(p);
    for (size_t i = 0; i < sdp->blocks.count; i++) {
        dc_sdp_block *block = &sdp->blocks.at[i];
        block->dual = block->diagonal ? p->inequality_duals + p->place[i]
                                      : unpack_dual(p, p->place[i], block->order);
    }
    DSDPStopReason(p->solver, &reason);
    DSDPGetSolutionType(p->solver, &type);
    p->outcome = type == DSDP_UNBOUNDED                                ? DC_SDP_UNBOUNDED
                 : type == DSDP_INFEASIBLE                             ? DC_SDP_INFEASIBLE
                 : type == DSDP_PDFEASIBLE && reason == DSDP_CONVERGED ? DC_SDP_SOLVED
                                                                       : DC_SDP_ROUGH;
}

static void solve(void *context) {
    problem *p = context;
    pose(p);
    dc_dsdp_lock_shared();
    DSDPSolve(p->solver);
    dc_dsdp_lock_exclusive();
    take_solution(p);
}

dc_status dc_sdp_solve(dc_sdp *sdp, dc_sdp_outcome *outcome) {
    dc_arena scratch = {.error = sdp->arena->error};
    problem p = {sdp, .outcome = DC_SDP_ROUGH};
    normalise_entries(sdp);
    if (!is_well_formed(sdp))
        return DC_FAIL(scratch.error, "a semidefinite programme is ill-formed");
    dc_status status = allocate(&p, &scratch);
    if (status == DAYCLEAR_OK)
        status = dc_dsdp_run(solve, &p, &scratch);
    dc_arena_free(&scratch);
    *outcome = p.outcome;
    return sdp->stop && *sdp->stop ? DC_INTERRUPTED(scratch.error) : status;
}
