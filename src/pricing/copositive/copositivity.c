/* A local search for a negative x'Mx, and the exact test of Anstreicher, "Testing copositivity via
 * mixed-integer linear programming" (K12): a matrix is not copositive if it has a principal
 * submatrix that takes some z >= 0 to negative numbers only.
 *
 * Two things tighten his MILP. z sums to 1. And two indexes may be chosen together only if the form
 * is strictly convex along the edge between them, which holds for a minimum with the fewest
 * indexes. */
#include "pricing/copositive/copositivity.h"

#include "pricing/copositive/tolerances.h"
#include "solver/dense.h"
#include "solver/sum.h"

#include <math.h>
#include <string.h>

/* The matrix scaled to a diagonal of ones, which does not change its copositivity, and room to work
 * in. */
typedef struct {
    size_t order;
    double *m, *scale;
    double *x, *slope, *face, *step;
    int *support, *pivots;
} scaled;

double dc_quadratic_form(int order, const double *matrix, const double *x) {
    double sum = 0;
    for (int i = 0; i < order; i++)
        for (int j = 0; x[i] != 0 && j < order; j++)
            sum += x[i] * matrix[i * order + j] * x[j];
    return sum;
}

static dc_status scale(int order, const double *matrix, double least, dc_arena *arena, scaled *s) {
    size_t n = (size_t)order;
    s->order = n;
    double **vectors[] = {&s->scale, &s->x, &s->slope, &s->step};
    for (size_t i = 0; i < DC_COUNT(vectors); i++)
        DC_TRY(DC_ALLOC(arena, *vectors[i], n));
    DC_TRY(DC_ALLOC(arena, s->m, n * n));
    DC_TRY(DC_ALLOC(arena, s->face, n * n));
    DC_TRY(DC_ALLOC(arena, s->support, n));
    DC_TRY(DC_ALLOC(arena, s->pivots, n));
    for (size_t i = 0; i < n; i++)
        s->scale[i] = 1 / sqrt(fmax(DC_COP_SMALLEST_DIAGONAL, fabs(matrix[i * n + i] - least)));
    for (size_t i = 0; i < n * n; i++)
        s->m[i] = (matrix[i] - least) * s->scale[i / n] * s->scale[i % n];
    return DAYCLEAR_OK;
}

/* Multiplies by the scale to that power, and brings the result onto the simplex. */
static void rescale(const scaled *s, const double *from, int power, double *to) {
    double sum = 0;
    for (size_t i = 0; i < s->order; i++) {
        to[i] = fmax(0, from[i]) * pow(s->scale[i], power);
        sum += to[i];
    }
    for (size_t i = 0; i < s->order; i++)
        to[i] /= sum;
}

/* Moves weight from the index in use with the largest slope to the index with the smallest. False
 * at a stationary point. */
static bool exchange(scaled *s) {
    size_t n = s->order;
    size_t to = 0;
    size_t from = n;
    for (size_t i = 0; i < n; i++) {
        to = s->slope[i] < s->slope[to] ? i : to;
        from = s->x[i] > 0 && (from == n || s->slope[i] > s->slope[from]) ? i : from;
    }
    if (from == n || s->slope[from] - s->slope[to] < DC_COP_SAME_GRADIENT)
        return false;
    double curvature = s->m[to * n + to] + s->m[from * n + from] - 2 * s->m[to * n + from];
    double moved =
        curvature > 0 ? fmin(s->x[from], (s->slope[from] - s->slope[to]) / curvature) : s->x[from];
    s->x[from] -= moved;
    s->x[to] += moved;
    for (size_t i = 0; i < n; i++)
        s->slope[i] += moved * (s->m[to * n + i] - s->m[from * n + i]);
    return true;
}

/* Steps towards the stationary point of the present face, if that lowers the form. Exchanges alone
 * converge slowly where the matrix is ill-conditioned. */
static void minimise_on_face(scaled *s) {
    size_t n = s->order;
    size_t count = 0;
    double sum = 0;
    double share = 1;
    for (size_t i = 0; i < n; i++)
        if (s->x[i] > 0)
            s->support[count++] = (int)i;
    for (size_t i = 0; i < count * count; i++)
        s->face[i] = s->m[(size_t)s->support[i / count] * n + (size_t)s->support[i % count]] + 1;
    for (size_t i = 0; i < count; i++)
        s->step[i] = 1;
    bool regular = dc_solve_dense((int)count, s->face, s->pivots, s->step);
    for (size_t i = 0; i < count; i++)
        sum += s->step[i];
    if (!regular || !(fabs(sum) > DC_COP_SMALLEST_SUM))
        return;
    for (size_t i = 0; i < count; i++) {
        s->step[i] = s->step[i] / sum - s->x[s->support[i]];
        share = s->step[i] < 0 ? fmin(share, -s->x[s->support[i]] / s->step[i]) : share;
    }
    memset(s->face, 0, n * sizeof(double));
    for (size_t i = 0; i < count; i++) {
        double moved = s->x[s->support[i]] + share * s->step[i];
        s->face[s->support[i]] = moved > DC_COP_SMALLEST_WEIGHT ? moved : 0;
    }
    if (dc_quadratic_form((int)n, s->m, s->face) < dc_quadratic_form((int)n, s->m, s->x))
        memcpy(s->x, s->face, n * sizeof(double));
}

static void descend(scaled *s) {
    size_t n = s->order;
    for (int face = 0; face < DC_COP_MAX_FACES; face++) {
        size_t steps = 0;
        memset(s->slope, 0, n * sizeof(double));
        for (size_t i = 0; i < n * n; i++)
            s->slope[i / n] += s->m[i] * s->x[i % n];
        while (steps < DC_COP_EXCHANGES_PER_ROW * n && exchange(s))
            steps++;
        if (steps < DC_COP_EXCHANGES_PER_ROW * n)
            return;
        minimise_on_face(s);
    }
}

dc_status dc_minimise_locally(int order, const double *matrix, dc_arena *arena, double *x,
                              double *value) {
    scaled s;
    DC_TRY(scale(order, matrix, 0, arena, &s));
    rescale(&s, x, -1, s.x);
    descend(&s);
    rescale(&s, s.x, 1, x);
    *value = dc_quadratic_form(order, matrix, x);
    return DAYCLEAR_OK;
}

static bool exclude_each_other(const scaled *s, size_t i, size_t j) {
    size_t n = s->order;
    return s->m[i * n + i] + s->m[j * n + j] - 2 * s->m[i * n + j] <= 0;
}

/* Adds clique rows, found greedily: of indexes that all exclude each other, at most one is
 * chosen. */
static void add_exclusions(scaled *s, dc_sum *sum, dc_lp *lp) {
    size_t n = s->order;
    memset(s->face, 0, n * n * sizeof(double));
    for (size_t pair = 0; pair < n * n; pair++) {
        size_t count = 2;
        if (pair / n >= pair % n || s->face[pair] != 0 ||
            !exclude_each_other(s, pair / n, pair % n))
            continue;
        s->support[0] = (int)(pair / n);
        s->support[1] = (int)(pair % n);
        for (size_t k = 0; k < n; k++) {
            size_t other = (pair % n + 1 + k) % n;
            bool joins = true;
            for (size_t i = 0; joins && i < count; i++)
                joins = other != (size_t)s->support[i] &&
                        exclude_each_other(s, other, (size_t)s->support[i]);
            if (joins)
                s->support[count++] = (int)other;
        }
        for (size_t i = 0; i < count * count; i++)
            s->face[(size_t)s->support[i / count] * n + (size_t)s->support[i % count]] = 1;
        for (size_t i = 0; i < count; i++)
            dc_sum_add(sum, (int)n + s->support[i], 1);
        dc_sum_add_row(sum, lp, -INFINITY, 1);
    }
}

/* The MILP (K12). Its columns are z, u and then the objective w. */
static void build_milp(scaled *s, dc_sum *sum, dc_lp *lp) {
    int n = (int)s->order;
    double most_negative = 0;
    for (int i = 0; i < n * n; i++)
        most_negative = fmax(most_negative, -s->m[i]);
    for (int i = 0; i < 2 * n; i++)
        dc_lp_add_column(lp, 0, 1, 0);
    int w = dc_lp_add_column(lp, 0, most_negative + 1, 1);
    for (int i = 0; i < n; i++) {
        double big_m = 0;
        for (int j = 0; j < n; j++) {
            dc_sum_add(sum, j, s->m[i * n + j]);
            big_m = j == i ? big_m : fmax(big_m, s->m[i * n + j]);
        }
        big_m += most_negative;
        dc_sum_add(sum, w, 1);
        dc_sum_add(sum, n + i, big_m);
        dc_sum_add_row(sum, lp, -INFINITY, big_m);
        dc_lp_add_row(lp, -INFINITY, 0, (dc_term[]){{i, 1}, {n + i, -1}}, 2);
        dc_lp_set_integer(lp, n + i);
    }
    for (int i = 0; i < n; i++)
        dc_sum_add(sum, i, 1);
    dc_sum_add_row(sum, lp, 1, 1);
    add_exclusions(s, sum, lp);
}

/* Checks each solution. If it holds only within the solver's tolerance, its set of indexes is cut
 * off and the MILP is solved again. */
static dc_status solve_milp(scaled *s, dc_sum *sum, dc_lp *lp, dc_copositivity *verdict) {
    int n = (int)s->order;
    for (int attempt = 0; attempt < DC_COP_MAX_SPURIOUS_SOLUTIONS; attempt++) {
        dc_lp_outcome outcome = DC_LP_STOPPED;
        double chosen = 0;
        DC_TRY(dc_sum_status(sum));
        DC_TRY(dc_lp_solve(lp, &outcome));
        *verdict = outcome == DC_LP_INFEASIBLE ? DC_COPOSITIVE : DC_UNDECIDED;
        if (!dc_lp_has_solution(lp))
            return DAYCLEAR_OK;
        for (int i = 0; i < n; i++) {
            bool in = dc_lp_value(lp, n + i) > 0.5;
            s->x[i] = in * fmax(DC_COP_CHOSEN_WEIGHT, dc_lp_value(lp, i));
            dc_sum_add(sum, n + i, in ? 1 : -1);
            chosen += in;
        }
        minimise_on_face(s);
        descend(s);
        if (dc_quadratic_form(n, s->m, s->x) <= 0) {
            *verdict = DC_NOT_COPOSITIVE;
            break;
        }
        dc_sum_add_row(sum, lp, -INFINITY, chosen - 1);
    }
    return DAYCLEAR_OK;
}

dc_status dc_test_copositivity(int order, const double *matrix, double least, dc_lp_limits limits,
                               dc_arena *arena, double *x, dc_copositivity *verdict) {
    scaled s;
    dc_sum sum = {arena};
    dc_lp *lp = NULL;
    DC_TRY(scale(order, matrix, least, arena, &s));
    dc_status status = dc_lp_new(arena->error, &lp);
    limits.first_solution = true;
    if (status == DAYCLEAR_OK) {
        dc_lp_limit(lp, limits);
        build_milp(&s, &sum, lp);
        status = solve_milp(&s, &sum, lp, verdict);
    }
    if (status == DAYCLEAR_OK && *verdict == DC_NOT_COPOSITIVE)
        rescale(&s, s.x, 1, x);
    dc_lp_free(lp);
    return status;
}
