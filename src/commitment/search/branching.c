#include "commitment/search/branching.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double dc_uc_branching_weight(const dc_uc_search *search, int subproblem, int period) {
    const dc_relaxation *r = &search->relaxation;
    const dc_subproblem *who = &r->subproblems.list.at[subproblem];
    if (who->kind != DC_SUBPROBLEM_UNIT)
        return 1;
    const dc_unit_period *limits = &r->pool->units.at[who->index].periods[period];
    if (!limits->available)
        return 1;
    return 1 + fabs(dc_offer_cost_per_h(limits->offer, limits->min_mw)) +
           dc_offer_start_cost(limits->offer, INFINITY) / r->pool->period_h;
}

static int block_length(const dc_pool *pool) {
    return (int)fmax(1, DC_PSEUDOCOST_BLOCK_H / pool->period_h);
}

static int block_count(const dc_pool *pool) {
    return (pool->period_count - 1) / block_length(pool) + 1;
}

static dc_pseudocost *pseudocost_of(const dc_uc_search *s, const dc_brancher *b, dc_branching at) {
    const dc_pool *pool = s->relaxation.pool;
    return &b->pseudocosts[at.owner * block_count(pool) + at.period / block_length(pool)];
}

dc_status dc_brancher_open(dc_uc_search *search, dc_brancher *brancher) {
    const dc_relaxation *r = &search->relaxation;
    *brancher = (dc_brancher){0};
    if (r->subproblems.for_cuts)
        DC_TRY(dc_counts_open(&r->subproblems, r->arena, &brancher->counts));
    size_t owners = (size_t)r->subproblems.switched_count + brancher->counts.classes.count;
    DC_TRY(DC_ALLOC(r->arena, brancher->values, r->pool->period_count));
    DC_TRY(DC_ALLOC(r->arena, brancher->fractions, r->pool->period_count));
    return DC_ALLOC(r->arena, brancher->pseudocosts, owners * (size_t)block_count(r->pool));
}

static double distance_to(dc_branching place, dc_branch_side side) {
    double fraction = place.value - floor(place.value);
    return side == DC_UP ? 1 - fraction : fraction;
}

double dc_branching_score(const dc_uc_search *search, const double rises[DC_SIDES]) {
    double least = DC_LEAST_BRANCHING_RISE * search->tolerance * fmax(1, fabs(search->bound));
    return (fmax(0, rises[DC_DOWN]) + least) * (fmax(0, rises[DC_UP]) + least);
}

static double expected_score(const dc_uc_search *s, const dc_brancher *b, dc_branching place) {
    const dc_pseudocost *own = pseudocost_of(s, b, place);
    double rises[DC_SIDES];
    for (dc_branch_side side = 0; side < DC_SIDES; side++) {
        const dc_pseudocost *known = own->count[side] ? own : &b->all;
        double rate = known->count[side] ? known->sum[side] / known->count[side] : 1;
        rises[side] = rate * place.weight * distance_to(place, side);
    }
    return dc_branching_score(s, rises);
}

bool dc_brancher_is_reliable(const dc_uc_search *search, const dc_brancher *brancher,
                             dc_branching place) {
    const dc_pseudocost *own = pseudocost_of(search, brancher, place);
    return own->count[DC_DOWN] >= DC_RELIABLE_BRANCHINGS &&
           own->count[DC_UP] >= DC_RELIABLE_BRANCHINGS;
}

void dc_brancher_learn(const dc_uc_search *search, dc_brancher *brancher, dc_branching place,
                       dc_branch_side side, double rise) {
    double rate =
        fmax(0, rise) / (place.weight * fmax(distance_to(place, side), DC_LEAST_LEARNT_DISTANCE));
    dc_pseudocost *both[] = {pseudocost_of(search, brancher, place), &brancher->all};
    for (size_t i = 0; isfinite(rate) && i < DC_COUNT(both); i++) {
        both[i]->sum[side] += rate;
        both[i]->count[side]++;
    }
}

/* A decision at the edge of a fractional run only shifts the run a little, so its middle is better.
 * The result is at most 1. */
static double fractionality_around(const dc_pool *pool, const double *fractions, int period) {
    int window = (int)(DC_BRANCHING_WINDOW_H / pool->period_h);
    double sum = 0;
    for (int near = period - window; near <= period + window; near++)
        if (near >= 0 && near < pool->period_count)
            sum += 2 * fractions[near] * (1 + window - abs(near - period));
    return sum / ((1 + window) * (1 + window));
}

static void insert(dc_brancher *b, dc_branching place) {
    int at = b->candidate_count;
    b->candidate_count += at < DC_MOST_BRANCHING_CANDIDATES;
    for (; at > 0 && b->candidates[at - 1].score < place.score; at--)
        if (at < DC_MOST_BRANCHING_CANDIDATES)
            b->candidates[at] = b->candidates[at - 1];
    if (at < DC_MOST_BRANCHING_CANDIDATES)
        b->candidates[at] = place;
}

/* Lists the owner's best period in each block, from `values` and `fractions`. */
static void list_owner(const dc_uc_search *s, dc_brancher *b, int owner, int model, double factor) {
    const dc_pool *pool = s->relaxation.pool;
    int length = block_length(pool);
    dc_branching best = {0};
    for (int period = 0; period < pool->period_count; period++) {
        if (b->fractions[period] >= DC_LEAST_FRACTIONALITY) {
            double around = fractionality_around(pool, b->fractions, period);
            dc_branching place = {owner, period, b->values[period],
                                  factor * dc_uc_branching_weight(s, model, period) *
                                      sqrt(sqrt(around))};
            place.score = expected_score(s, b, place);
            best = place.score > best.score ? place : best;
        }
        if (best.score > 0 && ((period + 1) % length == 0 || period + 1 == pool->period_count)) {
            insert(b, best);
            best.score = 0;
        }
    }
}

static void list_subproblem(const dc_uc_search *s, dc_brancher *b, int subproblem) {
    const dc_relaxation *r = &s->relaxation;
    dc_relaxation_shares(r, subproblem, DC_ON, b->values);
    dc_relaxation_shares(r, subproblem, DC_OFF, b->fractions);
    for (int period = 0; period < r->pool->period_count; period++) {
        b->fractions[period] = dc_fixings_of(r, subproblem)[period]
                                   ? 0
                                   : fmin(b->values[period], b->fractions[period]);
        b->values[period] = fmin(b->values[period], 1 - DC_LEAST_FRACTIONALITY);
    }
    list_owner(s, b, subproblem, subproblem, 1);
}

static void list_class(const dc_uc_search *s, dc_brancher *b, size_t index) {
    const dc_relaxation *r = &s->relaxation;
    const dc_size_class *own = &b->counts.classes.at[index];
    memset(b->values, 0, (size_t)r->pool->period_count * sizeof *b->values);
    for (size_t i = 0; i < own->units.count; i++) {
        dc_relaxation_shares(r, own->units.at[i], DC_ON, s->shares);
        for (int period = 0; period < r->pool->period_count; period++)
            b->values[period] += s->shares[period];
    }
    for (int period = 0; period < r->pool->period_count; period++) {
        double fraction = fabs(b->values[period] - round(b->values[period]));
        b->fractions[period] = fraction < DC_LEAST_COUNT_FRACTION ? 0 : fraction;
    }
    list_owner(s, b, r->subproblems.switched_count + (int)index, own->units.at[0],
               DC_COUNT_PREFERENCE);
}

void dc_brancher_list(dc_uc_search *search, dc_brancher *brancher, bool storage) {
    const dc_subproblems *all = &search->relaxation.subproblems;
    brancher->candidate_count = 0;
    for (int subproblem = storage ? all->unit_count : 0;
         subproblem < (storage ? all->switched_count : all->unit_count); subproblem++)
        list_subproblem(search, brancher, subproblem);
    for (size_t i = 0; !storage && i < brancher->counts.classes.count; i++)
        list_class(search, brancher, i);
}

/* Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio). If any of a set of symmetric units
 * is on, it may as well be the one that is branched on. So the other branch fixes them all off. */
static void fix(dc_relaxation *r, int subproblem, int period, uint8_t fixing) {
    for (int other = 0; fixing == DC_FIX_OFF && other < r->subproblems.unit_count; other++)
        if (other != subproblem && dc_relaxation_are_symmetric(r, subproblem, other))
            dc_fixings_of(r, other)[period] = DC_FIX_OFF;
    dc_fixings_of(r, subproblem)[period] = fixing;
}

dc_status dc_brancher_apply(dc_uc_search *search, dc_brancher *brancher, dc_branching place,
                            dc_branch_side side) {
    dc_relaxation *r = &search->relaxation;
    bool up = side == DC_UP;
    if (place.owner < r->subproblems.switched_count) {
        fix(r, place.owner, place.period, up ? DC_FIX_ON : DC_FIX_OFF);
        return DAYCLEAR_OK;
    }
    dc_count_limit limit = {place.owner - r->subproblems.switched_count, place.period,
                            (int)floor(place.value) + up, up ? 1 : -1};
    return dc_counts_impose(&brancher->counts, &r->rows, limit);
}
