/* The long-step ratio test. Along the step, the dual objective rises at the rate of the leaving
 * variable's violation. Each piece that a variable passes takes some of that violation away, and
 * the piece that uses it up enters the basis. It may be a later piece of the leaving variable
 * itself. */
#include "solver/piecewise/state.h"

/* Of equal steps, the larger pivot comes first. */
static bool comes_before(dc_pwl_crossing a, dc_pwl_crossing b) {
    return a.step < b.step || (a.step == b.step && fabs(a.rate) > fabs(b.rate));
}

static void sift_down(dc_pwl *lp, size_t at) {
    dc_pwl_crossing *heap = lp->heap;
    dc_pwl_crossing moved = heap[at];
    for (size_t child = 2 * at + 1; child < lp->heap_count; child = 2 * at + 1) {
        child += child + 1 < lp->heap_count && comes_before(heap[child + 1], heap[child]);
        if (!comes_before(heap[child], moved))
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = moved;
}

/* False if the variable has no such piece. */
static bool find_crossing(const dc_pwl *lp, int variable, int piece, double rate,
                          dc_pwl_crossing *crossing) {
    const dc_pwl_variable *v = &lp->variables.at[variable];
    if (piece < 0 || piece >= v->cost.count)
        return false;
    double step = (v->cost.slopes[piece] + v->shift - lp->pricing[variable].price) / rate;
    *crossing = (dc_pwl_crossing){step > 0 ? step : 0, rate, variable, piece};
    return true;
}

/* Fills the heap with each variable's first crossing. Finding its piece is left to `pop`. */
static void list_crossings(dc_pwl *lp, int leaving, double direction) {
    const dc_sparse_vector *row = &lp->prices_step;
    const dc_pwl_variable *out = &lp->variables.at[leaving];
    dc_pwl_crossing *end = lp->heap;
    DC_SPARSE_EACH(i, row) {
        double rate = direction * row->value[i];
        const dc_pwl_pricing *own = &lp->pricing[i];
        double gap = own->next_slope[rate > 0] - own->price;
        /* Written in any case and kept or not, as a branch here would be hard to predict. */
        *end = (dc_pwl_crossing){gap, rate, i, DC_NONE};
        end += (fabs(gap) < INFINITY) & (fabs(rate) >= DC_PWL_SMALLEST_PIVOT);
    }
    for (dc_pwl_crossing *own = lp->heap; own < end; own++) {
        double step = own->step / own->rate;
        own->step = step > 0 ? step : 0;
    }
    double rate = direction * row->value[leaving];
    if (!dc_pwl_is_fixed(out))
        end += find_crossing(lp, leaving, out->at + (rate < 0 ? -1 : 1), rate, end);
    lp->heap_count = (size_t)(end - lp->heap);
    for (size_t at = lp->heap_count / 2; at-- > 0;)
        sift_down(lp, at);
}

/* What the variables with a rate too small for a pivot could take from the violation. */
static double ignored_range(const dc_pwl *lp, double direction) {
    double range = 0;
    DC_SPARSE_EACH(i, &lp->prices_step) {
        const dc_pwl_variable *v = &lp->variables.at[i];
        double rate = direction * lp->prices_step.value[i];
        if (v->position == DC_NONE && fabs(rate) < DC_PWL_SMALLEST_PIVOT)
            range += rate * (v->cost.breaks[rate > 0 ? v->cost.count : 0] - v->value);
    }
    return range;
}

/* Takes the first crossing from the heap, and puts its variable's next one there. */
static dc_pwl_crossing pop(dc_pwl *lp) {
    dc_pwl_crossing first = lp->heap[0];
    if (first.piece == DC_NONE)
        first.piece = lp->variables.at[first.variable].at - (first.rate < 0);
    int next = first.piece + (first.rate > 0 ? 1 : -1);
    if (!find_crossing(lp, first.variable, next, first.rate, &lp->heap[0]))
        lp->heap[0] = lp->heap[--lp->heap_count];
    sift_down(lp, 0);
    return first;
}

/* Harris's rule: a slightly longer step may have a larger pivot, if it leaves no price further than
 * the tolerance beyond its slope. */
static void look_ahead(dc_pwl *lp, dc_pwl_crossing *entering) {
    double longest = entering->step + DC_PWL_DUAL_TOLERANCE / fabs(entering->rate);
    while (lp->heap_count > 0 && lp->heap[0].step <= longest) {
        dc_pwl_crossing next = pop(lp);
        longest = fmin(longest, next.step + DC_PWL_DUAL_TOLERANCE / fabs(next.rate));
        if (fabs(next.rate) > fabs(entering->rate))
            *entering = next;
    }
}

/* A shorter step is always dual feasible. */
static void look_back(dc_pwl *lp, dc_pwl_crossing *entering) {
    for (size_t at = lp->passed.count; at-- > 0;) {
        if (fabs(lp->passed.at[at].rate) > DC_PWL_BETTER_PIVOT_FACTOR * fabs(entering->rate)) {
            *entering = lp->passed.at[at];
            lp->passed.count = at;
            return;
        }
    }
}

dc_status dc_pwl_ratio_test(dc_pwl *lp, int leaving, dc_pwl_ratio *ratio) {
    double violation = dc_pwl_violation(&lp->variables.at[leaving]);
    double left = fabs(violation);
    double direction = copysign(1, violation);
    list_crossings(lp, leaving, direction);
    lp->passed.count = 0;
    while (lp->heap_count > 0 && (left > DC_PWL_PRIMAL_TOLERANCE || lp->passed.count == 0)) {
        dc_pwl_crossing next = pop(lp);
        const double *piece = &lp->variables.at[next.variable].cost.breaks[next.piece];
        left -= fabs(next.rate) * (piece[1] - piece[0]);
        DC_TRY(DC_PUSH(lp->arena, &lp->passed, next));
    }
    *ratio = (dc_pwl_ratio){.entering.variable = DC_NONE};
    if (lp->passed.count == 0 || left > DC_PWL_INFEASIBILITY) {
        ratio->violation_left = left - ignored_range(lp, direction);
        return DAYCLEAR_OK;
    }
    ratio->entering = lp->passed.at[--lp->passed.count];
    if (ratio->entering.variable != leaving)
        look_ahead(lp, &ratio->entering);
    if (fabs(ratio->entering.rate) < DC_PWL_SAFE_PIVOT)
        look_back(lp, &ratio->entering);
    return DAYCLEAR_OK;
}
