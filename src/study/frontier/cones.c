/* The main loop of the cone-based search. A search can only cap the two sums from above, so it
 * covers its cone's region and everything better, which is not dominated either. Every search's
 * result is kept, because it bounds the welfare of each later region within its own. */
#include "study/frontier/cones.h"

#include "study/frontier/tolerances.h"

#include <assert.h>

typedef struct dc_search_result {
    dc_allowance allowance;
    double level;             /* a bound on the welfare within the allowance */
    const dc_tradeoff *slice; /* NULL if the search found nothing new */
    bool taken;               /* its slice has been added to the frontier */
    bool requested;           /* its slice is the best of a region that the caller named */
} search_result;

/* A region, with the bound on its welfare and the best known slice in it that is not yet taken. */
typedef struct {
    dc_allowance allowance;
    double level;
    search_result *candidate;
} region;

static bool is_candidate(const dc_cones *c, const search_result *a, dc_allowance allowance) {
    dc_paradox_sums at;
    return a->slice && !a->taken && dc_tradeoff_reaches(a->slice, allowance, c->noise, &at);
}

static region bound_region(const dc_cones *c, dc_allowance allowance, double level) {
    region r = {allowance, level};
    for (size_t i = 0; i < c->results.count; i++) {
        search_result *a = &c->results.at[i];
        if (dc_allowance_contains(a->allowance, allowance))
            r.level = fmin(r.level, a->level);
        if (is_candidate(c, a, allowance) &&
            (!r.candidate || a->slice->welfare > r.candidate->slice->welfare))
            r.candidate = a;
    }
    return r;
}

/* NAN before the first search. */
static double most_welfare(const dc_cones *c) {
    return c->results.count && c->results.at[0].slice ? c->results.at[0].slice->welfare : NAN;
}

/* Solves problem (F4) for the region. Every known slice but the starting one is excluded (tabu), so
 * each search either finds a new slice or lowers the region's level. */
static dc_status search(dc_cones *c, region r, double least_welfare, dc_finding *finding) {
    double limit = fmax(-INFINITY, most_welfare(c) - c->give_up - c->noise);
    dc_request request = {r.allowance, fmax(limit, least_welfare)};
    if (r.candidate && r.candidate->slice->welfare >= request.least_welfare)
        request.start = r.candidate->slice;
    for (size_t i = 0; i < c->results.count; i++)
        if (c->results.at[i].slice && c->results.at[i].slice != request.start)
            DC_TRY(DC_PUSH(c->arena, &request.tabu, c->results.at[i].slice->choice));
    DC_TRY(c->search(c->context, &request, finding));
    double level = finding->timed_out ? finding->bound
                   : finding->slice   ? finding->slice->welfare
                                      : fmin(finding->bound, request.least_welfare);
    level = r.candidate ? fmax(level, r.candidate->slice->welfare) : level;
    return DC_PUSH(c->arena, &c->results,
                   (search_result){r.allowance, level <= limit ? -INFINITY : level,
                                   finding->slice == request.start ? NULL : finding->slice});
}

/* A floor on welfare makes a search much faster, so the floor is lowered in stages: each lies twice
 * as far below the best welfare as the region's level does. */
static dc_status deepen(dc_cones *c, region r, dc_finding *finding) {
    double depth =
        fmax(most_welfare(c) - r.level, DC_FRONTIER_FIRST_DEPTH * fabs(r.level) +
                                            DC_FRONTIER_FIRST_DEPTH_RESOLUTIONS * c->resolution);
    return search(c, r, isinf(r.level) ? -INFINITY : r.level - depth, finding);
}

dc_status dc_cones_search_region(dc_cones *cones, dc_allowance allowance, dc_finding *finding) {
    region r = bound_region(cones, allowance, INFINITY);
    DC_TRY(search(cones, r, -INFINITY, finding));
    for (size_t i = 0; !finding->timed_out && i < cones->results.count; i++)
        cones->results.at[i].requested |= cones->results.at[i].slice == finding->slice;
    return DAYCLEAR_OK;
}

/* Whether the region's candidate is proven to be its best slice. */
static bool is_settled(const dc_cones *c, region r) {
    return r.candidate && r.candidate->slice->welfare >= r.level - c->noise;
}

/* The region with the highest level. Ties go to a region that needs no further search. */
static region most_promising(const dc_cones *c, const dc_regions *regions, double level) {
    region best = {.level = -INFINITY};
    for (size_t i = 0; i < regions->count; i++) {
        region r = bound_region(c, regions->at[i], level);
        if (r.level > best.level || (r.level == best.level && is_settled(c, r)))
            best = r;
    }
    return best;
}

static dc_status list_unsearched(dc_cones *c, const dc_regions *regions, double level) {
    for (size_t i = 0; i < regions->count; i++) {
        region r = bound_region(c, regions->at[i], level);
        if (r.level > -INFINITY)
            DC_TRY(DC_PUSH(c->arena, &c->unsearched, (dc_unsearched){r.allowance, r.level}));
    }
    return DAYCLEAR_OK;
}

dc_status dc_cones_run(dc_cones *cones) {
    dc_cones *c = cones;
    dc_nondominated plane = {c->arena, c->noise, INFINITY};
    dc_regions regions = {0};
    dc_finding finding = {0};
    c->found = (dc_nondominated){c->arena, c->noise, c->noise};
    for (double level = INFINITY;;) {
        DC_TRY(dc_open_regions(&plane, 1 + c->epsilon, c->resolution, &regions));
        region r = most_promising(c, &regions, level);
        assert(r.level <= level);
        level = r.level;
        if (level == -INFINITY)
            break;
        if (is_settled(c, r)) {
            r.candidate->taken = true;
            DC_TRY(dc_nondominated_add(&plane, r.candidate->slice));
            DC_TRY(dc_nondominated_add(&c->found, r.candidate->slice));
        } else if (finding.timed_out) {
            return list_unsearched(c, &regions, level);
        } else {
            DC_TRY(deepen(c, r, &finding));
        }
    }
    for (size_t i = 0; i < c->results.count; i++)
        if (c->results.at[i].requested && c->results.at[i].slice && !c->results.at[i].taken)
            DC_TRY(dc_nondominated_add(&c->found, c->results.at[i].slice));
    return DAYCLEAR_OK;
}
