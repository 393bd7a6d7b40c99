/* Reliability branching, after Achterberg, Koch and Martin, "Branching rules revisited". A column
 * is scored by the product of its two children's gains. Those are estimated by pseudocosts, or
 * measured by strong branching until there are enough observations. */
#include "solver/mip/state.h"

typedef struct {
    int column;
    double score;
} candidate;

static dc_pseudocost *pseudocost_of(const dc_mip_search *s, int column) {
    return &s->shared->pseudocosts[s->mip.columns.at[column].origin];
}

void dc_mip_observe_gain(dc_mip_search *s, int column, int direction, double gain) {
    dc_pseudocost *observed[] = {pseudocost_of(s, column), &s->shared->all_pseudocosts};
    for (size_t i = 0; isfinite(gain) && i < DC_COUNT(observed); i++) {
        observed[i]->sum[direction] += fmax(0, gain);
        observed[i]->count[direction]++;
    }
}

static double change_to(double value, int direction) {
    return direction == DC_MIP_UP ? ceil(value) - value : value - floor(value);
}

static double estimated_gain(const dc_mip_search *s, int column, int direction) {
    const dc_pseudocost *own = pseudocost_of(s, column);
    const dc_pseudocost *known = own->count[direction] ? own : &s->shared->all_pseudocosts;
    double rate = known->count[direction] ? known->sum[direction] / known->count[direction] : 1;
    return rate * change_to(s->values[column], direction);
}

static double score_of(double bound, double down_gain, double up_gain) {
    double least = DC_MIP_LEAST_GAIN * fmax(1, fabs(bound));
    return fmax(down_gain, least) * fmax(up_gain, least);
}

static int compare_candidates(const void *a, const void *b) {
    const candidate *left = a;
    const candidate *right = b;
    return left->score != right->score ? DC_COMPARE(right->score, left->score)
                                       : DC_COMPARE(left->column, right->column);
}

static bool is_reliable(const dc_mip_search *s, int column) {
    const int *count = pseudocost_of(s, column)->count;
    int needed = !s->is_sub ? DC_MIP_RELIABLE_COUNT : isinf(s->shared->cost) ? 0 : 1;
    return count[DC_MIP_DOWN] >= needed && count[DC_MIP_UP] >= needed;
}

static void restrict_to(dc_mip_search *s, const dc_mip_branching *b, int direction) {
    dc_mip_set_bounds(s, b->column, direction == DC_MIP_UP ? ceil(b->value) : s->lower[b->column],
                      direction == DC_MIP_UP ? s->upper[b->column] : floor(b->value));
}

/* Measures the children's bounds. If one is pruned, the node becomes the other. */
static dc_status try_children(dc_mip_search *s, double bound, const signed char *basis,
                              dc_mip_branching *b) {
    double lower = s->lower[b->column];
    double upper = s->upper[b->column];
    for (int direction = 0; direction < DC_MIP_DIRECTIONS; direction++) {
        bool solved = false;
        double child = 0;
        restrict_to(s, b, direction);
        DC_TRY(dc_mip_solve_lp(s, DC_MIP_STRONG_PIVOTS, &child, &solved));
        dc_mip_set_bounds(s, b->column, lower, upper);
        dc_pwl_restore_basis(s->lp, basis);
        dc_mip_observe_gain(s, b->column, direction,
                            (child - bound) / change_to(b->value, direction));
        b->bounds[direction] = fmax(bound, child);
        if (child >= dc_mip_cutoff(s->shared)) {
            s->closed_bound = fmin(s->closed_bound, child);
            restrict_to(s, b, DC_MIP_UP - direction);
            b->column = DC_NONE;
            break;
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_mip_choose_branching(dc_mip_search *s, double bound, const signed char *basis,
                                  dc_arena *scratch, dc_mip_branching *branching) {
    DC_VECTOR(candidate) candidates = {0};
    for (size_t i = 0; i < s->integers.count; i++) {
        int column = s->integers.at[i];
        if (dc_mip_fractionality(s->values[column]) > DC_MIP_INTEGRALITY)
            DC_TRY(
                DC_PUSH(scratch, &candidates,
                        (candidate){column, score_of(bound, estimated_gain(s, column, DC_MIP_DOWN),
                                                     estimated_gain(s, column, DC_MIP_UP))}));
    }
    dc_sort(candidates.at, candidates.count, sizeof(candidate), compare_candidates);
    double best = 0;
    int misses = 0;
    for (size_t i = 0; i < candidates.count && misses < DC_MIP_STRONG_LOOKAHEAD; i++) {
        candidate c = candidates.at[i];
        dc_mip_branching b = {c.column, s->values[c.column], {bound, bound}};
        if (!is_reliable(s, c.column)) {
            DC_TRY(try_children(s, bound, basis, &b));
            c.score = score_of(bound, b.bounds[DC_MIP_DOWN] - bound, b.bounds[DC_MIP_UP] - bound);
        }
        misses = c.score > best ? 0 : misses + 1;
        if (c.score > best || b.column == DC_NONE)
            *branching = b;
        if (b.column == DC_NONE)
            break;
        best = fmax(best, c.score);
    }
    return DAYCLEAR_OK;
}
