/* Slices are taken in order of falling welfare. The corners of those taken so far cut the plane of
 * loss and missed surplus into cones, each with one region that nothing dominates. A search can
 * only cap the two sums, so it covers its region and all that is better, which is no more
 * dominated. Every answer is kept: it bounds each later region that lies within its own. */
#include "study/frontier/cones.h"

/* As a share of the welfare. */
static const double FIRST_DEPTH = 2e-6;

typedef struct dc_answer {
    dc_allowance allowance;
    double level;             /* the most welfare in it, as far as the search cares */
    const dc_tradeoff *slice; /* NULL: none, or one that an earlier answer has */
    bool taken, asked;
} answer;

/* A region with what the answers say about it. */
typedef struct {
    dc_allowance allowance;
    double level;
    answer *candidate;
} region;

static bool is_candidate(const dc_cones *c, const answer *a, dc_allowance allowance) {
    dc_paradox_sums at;
    return a->slice && !a->taken && dc_tradeoff_reaches(a->slice, allowance, c->noise, &at);
}

static region judge(const dc_cones *c, dc_allowance allowance, double level) {
    region r = {allowance, level};
    for (size_t i = 0; i < c->answers.count; i++) {
        answer *a = &c->answers.at[i];
        if (dc_allowance_holds(a->allowance, allowance))
            r.level = fmin(r.level, a->level);
        if (is_candidate(c, a, allowance) &&
            (!r.candidate || a->slice->welfare > r.candidate->slice->welfare))
            r.candidate = a;
    }
    return r;
}

/* NAN before the first search. */
static double most_welfare(const dc_cones *c) {
    return c->answers.count && c->answers.at[0].slice ? c->answers.at[0].slice->welfare : NAN;
}

/* Every known slice is tabu but the one that it starts from, so each search brings something new
 * or lowers its region's level. */
static dc_status search(dc_cones *c, region r, double least_welfare, dc_finding *finding) {
    double limit = fmax(-INFINITY, most_welfare(c) - c->give_up - c->noise);
    dc_request request = {r.allowance, fmax(limit, least_welfare)};
    if (r.candidate && r.candidate->slice->welfare >= request.least_welfare)
        request.start = r.candidate->slice;
    for (size_t i = 0; i < c->answers.count; i++)
        if (c->answers.at[i].slice && c->answers.at[i].slice != request.start)
            DC_TRY(DC_PUSH(c->arena, &request.tabu, c->answers.at[i].slice->choice));
    DC_TRY(c->search(c->context, &request, finding));
    double level = finding->timed_out ? finding->bound
                   : finding->slice   ? finding->slice->welfare
                                      : fmin(finding->bound, request.least_welfare);
    level = r.candidate ? fmax(level, r.candidate->slice->welfare) : level;
    return DC_PUSH(c->arena, &c->answers,
                   (answer){r.allowance, level <= limit ? -INFINITY : level,
                            finding->slice == request.start ? NULL : finding->slice});
}

/* A search is far quicker for a floor on welfare, so it goes only twice as deep as the last. */
static dc_status deepen(dc_cones *c, region r, dc_finding *finding) {
    double depth = fmax(most_welfare(c) - r.level, FIRST_DEPTH * fabs(r.level) + 4 * c->step);
    return search(c, r, isinf(r.level) ? -INFINITY : r.level - depth, finding);
}

dc_status dc_cones_ask(dc_cones *cones, dc_allowance allowance, dc_finding *finding) {
    region r = judge(cones, allowance, INFINITY);
    DC_TRY(search(cones, r, -INFINITY, finding));
    for (size_t i = 0; !finding->timed_out && i < cones->answers.count; i++)
        cones->answers.at[i].asked |= cones->answers.at[i].slice == finding->slice;
    return DAYCLEAR_OK;
}

static bool is_settled(const dc_cones *c, region r) {
    return r.candidate && r.candidate->slice->welfare >= r.level - c->noise;
}

/* Of equals, one that needs no search. */
static region most_promising(const dc_cones *c, const dc_regions *regions, double level) {
    region best = {.level = -INFINITY};
    for (size_t i = 0; i < regions->count; i++) {
        region r = judge(c, regions->at[i], level);
        if (r.level > best.level || (r.level == best.level && is_settled(c, r)))
            best = r;
    }
    return best;
}

static dc_status list_unsearched(dc_cones *c, const dc_regions *regions, double level) {
    for (size_t i = 0; i < regions->count; i++) {
        region r = judge(c, regions->at[i], level);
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
        DC_TRY(dc_open_regions(&plane, 1 + c->epsilon, c->step, &regions));
        region r = most_promising(c, &regions, level);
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
    for (size_t i = 0; i < c->answers.count; i++)
        if (c->answers.at[i].asked && c->answers.at[i].slice && !c->answers.at[i].taken)
            DC_TRY(dc_nondominated_add(&c->found, c->answers.at[i].slice));
    return DAYCLEAR_OK;
}
