/* Dominance tests in the plane of loss and missed surplus. The set that a piece dominates is
 * convex, and so is an allowance: each is the intersection of three half-planes, equations (F3) and
 * (F4). Either therefore meets an edge in one interval. This one test covers the four cases of
 * Ceyhan, section 4.2. */
#include "study/frontier/dominance.h"

#include "study/frontier/tolerances.h"

/* A part of an edge, which runs from 0 at its first end to 1 at its second. Empty if from > to. */
typedef struct {
    double from, to;
} interval;

/* Keeps the part on which a linear function, with these values at the ends, is not negative. */
static void keep(interval *part, double first, double second) {
    if (first < 0 && second < 0)
        part->from = INFINITY;
    else if (first < 0)
        part->from = fmax(part->from, first / (first - second));
    else if (second < 0)
        part->to = fmin(part->to, first / (first - second));
}

static dc_paradox_sums along(const dc_paradox_sums ends[2], double share) {
    return share >= 1
               ? ends[1]
               : (dc_paradox_sums){ends[0].loss + share * (ends[1].loss - ends[0].loss),
                                   ends[0].missed + share * (ends[1].missed - ends[0].missed)};
}

static double length_of(const dc_paradox_sums ends[2]) {
    return (ends[1].loss - ends[0].loss) + (ends[0].missed - ends[1].missed);
}

/* The extra loss along an edge for each unit less of missed surplus; 0 for a point. */
static double rate_of(const dc_paradox_sums ends[2]) {
    return ends[0].missed > ends[1].missed
               ? (ends[1].loss - ends[0].loss) / (ends[0].missed - ends[1].missed)
               : 0;
}

static interval dominated_part(const dc_edge *piece, const dc_edge *by, double noise) {
    const dc_paradox_sums *e = piece->ends;
    double rate = rate_of(by->ends);
    double line = by->ends[0].loss + rate * by->ends[0].missed - noise * (1 + rate);
    interval part = {0, 1};
    keep(&part, e[0].loss - by->ends[0].loss + noise, e[1].loss - by->ends[0].loss + noise);
    keep(&part, e[0].missed - by->ends[1].missed + noise, e[1].missed - by->ends[1].missed + noise);
    keep(&part, e[0].loss + rate * e[0].missed - line, e[1].loss + rate * e[1].missed - line);
    return part;
}

/* Adds to `left` the parts of the piece that `by` does not dominate. Whether anything is removed is
 * decided with the noise, but the cut is placed without it, so that neighbouring ends meet exactly.
 */
static dc_status add_remains(const dc_nondominated *set, dc_edge piece, const dc_edge *by,
                             dc_edges *left) {
    interval gone = dominated_part(&piece, by, set->noise);
    interval exact = dominated_part(&piece, by, 0);
    double length = length_of(piece.ends);
    if (gone.from <= 0 && gone.to >= 1)
        return DAYCLEAR_OK;
    if (!((gone.to - gone.from) * length > 0) || !(exact.from < exact.to))
        return DC_PUSH(set->arena, left, piece);
    const interval remains[] = {{0, gone.from > 0 ? exact.from : 0},
                                {gone.to < 1 ? exact.to : 1, 1}};
    for (size_t i = 0; i < DC_COUNT(remains); i++)
        if ((remains[i].to - remains[i].from) * length > set->noise)
            DC_TRY(DC_PUSH(
                set->arena, left,
                (dc_edge){piece.slice,
                          {along(piece.ends, remains[i].from), along(piece.ends, remains[i].to)}}));
    return DAYCLEAR_OK;
}

/* Removes from the pieces all that `by` dominates. `spare` is scratch space. */
static dc_status clip(const dc_nondominated *set, dc_edges *pieces, const dc_edges *by,
                      dc_edges *spare) {
    for (size_t k = 0; k < by->count; k++) {
        spare->count = 0;
        for (size_t i = 0; i < pieces->count; i++)
            DC_TRY(by->at[k].slice->welfare >= pieces->at[i].slice->welfare - set->welfare_noise
                       ? add_remains(set, pieces->at[i], &by->at[k], spare)
                       : (dc_status)DC_PUSH(set->arena, spare, pieces->at[i]));
        dc_edges before = *pieces;
        *pieces = *spare;
        *spare = before;
    }
    return DAYCLEAR_OK;
}

static int compare_losses(const void *a, const void *b) {
    const dc_paradox_sums *left = ((const dc_edge *)a)->ends;
    const dc_paradox_sums *right = ((const dc_edge *)b)->ends;
    return left->loss != right->loss ? DC_COMPARE(left->loss, right->loss)
                                     : DC_COMPARE(right->missed, left->missed);
}

static dc_edge edge_of(const dc_tradeoff *slice, size_t index) {
    const dc_paradox_sums *corner = &slice->corners.at[index];
    return (dc_edge){slice, {corner[0], corner[slice->corners.count > 1]}};
}

static size_t edge_count(const dc_tradeoff *slice) {
    return slice->corners.count - (slice->corners.count > 1);
}

dc_status dc_nondominated_add(dc_nondominated *set, const dc_tradeoff *slice) {
    dc_edges added = {0};
    dc_edges spare = {0};
    for (size_t i = 0; i < edge_count(slice); i++)
        DC_TRY(DC_PUSH(set->arena, &added, edge_of(slice, i)));
    DC_TRY(clip(set, &added, &set->pieces, &spare));
    DC_TRY(clip(set, &set->pieces, &added, &spare));
    for (size_t i = 0; i < added.count; i++)
        DC_TRY(DC_PUSH(set->arena, &set->pieces, added.at[i]));
    dc_sort(set->pieces.at, set->pieces.count, sizeof(dc_edge), compare_losses);
    return DAYCLEAR_OK;
}

/* The most loss that the allowance permits at this missed surplus. */
static double loss_left(dc_allowance a, double missed) {
    return a.miss_rate > 0 ? fmin(a.max_loss, a.max_weighted_sum - a.miss_rate * missed)
                           : a.max_loss;
}

bool dc_allowance_contains(dc_allowance outer, dc_allowance inner) {
    double knee = inner.miss_rate > 0 ? (inner.max_weighted_sum - inner.max_loss) / inner.miss_rate
                                      : inner.max_missed;
    const double corners[] = {fmax(0, fmin(knee, inner.max_missed)), inner.max_missed};
    bool holds = inner.max_missed <= outer.max_missed;
    for (size_t i = 0; i < DC_COUNT(corners); i++)
        holds = holds && loss_left(inner, corners[i]) <=
                             loss_left(outer, corners[i]) + DC_FRONTIER_REGION_ROUNDING;
    return holds;
}

/* Appends the region, merged with its neighbour if either contains the other. This is a simple case
 * of region coupling (Ceyhan, section 4.4.2). */
static dc_status add_region(dc_arena *arena, dc_allowance region, dc_regions *regions) {
    if (region.miss_rate > 0) {
        region.max_loss = fmin(region.max_loss, region.max_weighted_sum);
        region.max_missed = fmin(region.max_missed, region.max_weighted_sum / region.miss_rate);
    }
    if (region.max_loss < 0 || region.max_missed < 0 ||
        (regions->count && dc_allowance_contains(regions->at[regions->count - 1], region)))
        return DAYCLEAR_OK;
    while (regions->count && dc_allowance_contains(region, regions->at[regions->count - 1]))
        regions->count--;
    return DC_PUSH(arena, regions, region);
}

dc_status dc_open_regions(const dc_nondominated *set, double shrink, double resolution,
                          dc_regions *regions) {
    double missed_before = INFINITY;
    regions->count = 0;
    for (size_t i = 0; i < set->pieces.count; i++) {
        dc_paradox_sums e[2];
        for (int end = 0; end < 2; end++)
            e[end] = (dc_paradox_sums){set->pieces.at[i].ends[end].loss / shrink - resolution,
                                       set->pieces.at[i].ends[end].missed / shrink - resolution};
        double rate = rate_of(e);
        DC_TRY(
            add_region(set->arena, (dc_allowance){e[0].loss, missed_before, 0, INFINITY}, regions));
        if (rate > 0)
            DC_TRY(add_region(
                set->arena,
                (dc_allowance){e[1].loss, e[0].missed, rate, e[0].loss + rate * e[0].missed},
                regions));
        missed_before = e[1].missed;
    }
    return add_region(set->arena, (dc_allowance){INFINITY, missed_before, 0, INFINITY}, regions);
}

bool dc_tradeoff_reaches(const dc_tradeoff *slice, dc_allowance allowance, double slack,
                         dc_paradox_sums *at) {
    for (size_t i = 0; i < edge_count(slice); i++) {
        dc_edge edge = edge_of(slice, i);
        const dc_paradox_sums *e = edge.ends;
        double rate = allowance.miss_rate;
        double line = allowance.max_weighted_sum + slack * (1 + rate);
        interval part = {0, 1};
        keep(&part, allowance.max_loss + slack - e[0].loss, allowance.max_loss + slack - e[1].loss);
        keep(&part, allowance.max_missed + slack - e[0].missed,
             allowance.max_missed + slack - e[1].missed);
        keep(&part, line - e[0].loss - rate * e[0].missed, line - e[1].loss - rate * e[1].missed);
        if (part.from <= part.to) {
            *at = along(e, part.from);
            return true;
        }
    }
    return false;
}
