#include "commitment/commitment.h"

#include "commitment/master/cuts.h"
#include "commitment/search/independent_periods.h"
#include "commitment/search/search.h"

#include <math.h>
#include <string.h>

/* After about this many tries in a row at a better schedule have failed, the tree gets as much
 * work as they. */
enum { PATIENCE = 20 };
enum { SLOW_ROOT_ROUNDS = 100 };
/* In a larger fleet no unit is a lump, and own goods would cost more than cuts gain. */
enum { MOST_UNITS_TO_CUT = 250 };

static const double usual_gap = 0.003;     /* after a first dive */
static const double idle_cut_share = 0.02; /* of the gap: a round of cuts that gains less is idle */

static double scale_of(const dc_quest *q, double cost) {
    return fmax(fabs(cost), 1 / q->relaxation.pool->period_h);
}

double dc_quest_cutoff(const dc_quest *quest) {
    return isinf(quest->cost) ? INFINITY : quest->cost - quest->gap * scale_of(quest, quest->cost);
}

static const dc_entry *heaviest(const dc_blend *blend) {
    const dc_entry *best = blend->key;
    for (size_t i = 0; i < blend->entries.count; i++)
        best = blend->entries.at[i]->weight > best->weight ? blend->entries.at[i] : best;
    return best;
}

dc_status dc_quest_offer(dc_quest *quest, double cost) {
    const dc_relaxation *r = &quest->relaxation;
    size_t periods = (size_t)r->pool->period_count;
    if (cost >= quest->cost)
        return DAYCLEAR_OK;
    bool at_once = isnan(cost) || quest->wary;
    if (at_once)
        DC_TRY(dc_quest_settle(quest));
    memcpy(quest->best, r->barred, quest->bar_count);
    for (int unit = 0; unit < r->agents.unit_count; unit++) {
        const uint8_t *modes = heaviest(&r->simplex.basis.blends[unit])->course.modes;
        uint8_t *bars = &quest->best[(size_t)unit * periods];
        bool open = memchr(bars, 0, periods) != NULL;
        for (size_t period = 0; open && period < periods; period++)
            bars[period] = modes[period] ^ (DC_ON | DC_OFF);
    }
    quest->cost = cost;
    quest->pending = true;
    return at_once ? dc_quest_settle(quest) : DAYCLEAR_OK;
}

/* Where commitment hardly matters, the dispatch's own prices prove more than the relaxation has. */
static dc_status try_dispatch_prices(dc_quest *q) {
    double bound = 0;
    DC_TRY(dc_relaxation_prove(&q->relaxation, &q->dispatch.duals, &bound));
    q->bound = fmax(q->bound, bound);
    return DAYCLEAR_OK;
}

dc_status dc_quest_settle(dc_quest *quest) {
    dc_quest *q = quest;
    dc_relaxation *r = &q->relaxation;
    dc_dispatch dispatch;
    if (!q->pending)
        return DAYCLEAR_OK;
    dc_arena_reset(&q->arenas[1]);
    DC_TRY(dc_dispatch_solve(&r->agents, &r->rows, q->best, r->stop, &q->arenas[1], &dispatch));
    if (dispatch.schedule.objective / r->pool->period_h < q->dispatch_cost) {
        dc_arena spare = q->arenas[0];
        q->arenas[0] = q->arenas[1];
        q->arenas[1] = spare;
        q->dispatch = dispatch;
        q->dispatch_cost = dispatch.schedule.objective / r->pool->period_h;
        memcpy(q->dispatched, q->best, q->bar_count);
        DC_TRY(try_dispatch_prices(q));
    }
    memcpy(q->best, q->dispatched, q->bar_count);
    q->wary = q->wary || q->dispatch_cost > q->cost + q->tolerance * scale_of(q, q->cost);
    q->cost = q->dispatch_cost;
    q->pending = false;
    return DAYCLEAR_OK;
}

static dc_status solve_root(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    DC_TRY(dc_relaxation_solve(r, q->tolerance, INFINITY));
    if (isinf(r->bound))
        return DC_FAIL(r->arena->error, "a unit's own limits leave it no schedule");
    q->bound = fmax(q->bound, r->bound);
    DC_TRY(dc_relaxation_save(r, &q->root_duals));
    for (int unit = 0; unit < r->agents.unit_count; unit++) {
        uint8_t *modes = &q->root_modes[(size_t)unit * (size_t)r->pool->period_count];
        dc_relaxation_shares(r, unit, DC_ON, q->shares);
        for (int period = 0; period < r->pool->period_count; period++)
            modes[period] = (uint8_t)((q->shares[period] > DC_TRACE_WEIGHT ? DC_ON : 0) |
                                      (q->shares[period] < 1 - DC_TRACE_WEIGHT ? DC_OFF : 0));
    }
    return DAYCLEAR_OK;
}

/* A relaxation need only be as exact as the gap that is left is small. */
static void set_tolerance(dc_quest *q) {
    double left = isinf(q->cost) ? INFINITY : (q->cost - q->bound) / scale_of(q, q->cost);
    q->tolerance = fmin(DC_TOLERANCE_SHARE * fmax(q->gap, fmin(left, usual_gap)), 1e-3);
}

/* Rounds of cuts at the root, while they pay. */
static dc_status cut_root(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    memset(r->barred, 0, q->bar_count);
    DC_TRY(dc_relaxation_itemise(r));
    DC_TRY(dc_relaxation_set_centre(r, &q->root_duals));
    DC_TRY(solve_root(q));
    for (int idle = 0; idle < 2 && q->bound < dc_quest_cutoff(q) && !dc_relaxation_is_late(r);) {
        double before = q->bound;
        size_t rows = r->rows.list.count;
        DC_TRY(dc_cuts_add(r));
        if (r->rows.list.count == rows)
            break;
        set_tolerance(q);
        DC_TRY(solve_root(q));
        idle += q->bound - before < idle_cut_share * (q->cost - q->bound);
    }
    return DAYCLEAR_OK;
}

/* Better schedules and a better bound take turns, by rounds and not by the clock, so that a search
 * repeats. The longer no schedule has improved, the more the tree gets. */
static dc_status close_gap(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    long improving = 0;
    long branching = 0;
    long misses = 0;
    bool exhausted = false;
    if (q->bound < dc_quest_cutoff(q) && r->agents.unit_count <= MOST_UNITS_TO_CUT)
        DC_TRY(cut_root(q));
    while (!exhausted && !dc_relaxation_is_late(r)) {
        set_tolerance(q);
        long rounds = r->rounds;
        double cost = q->cost;
        if (q->bound >= dc_quest_cutoff(q)) {
            exhausted = !q->pending;
            DC_TRY(dc_quest_settle(q));
        } else if (!isinf(cost) && improving * (misses + 5) <= PATIENCE * (branching + 200)) {
            DC_TRY(dc_quest_improve(q, misses));
            improving += r->rounds - rounds;
            misses = q->cost < cost - q->tolerance * fabs(cost) ? 0 : misses + 1;
        } else {
            DC_TRY(dc_quest_branch(q, &exhausted));
            branching += r->rounds - rounds;
        }
    }
    return DAYCLEAR_OK;
}

/* The quest must stay where it is, and be freed even if this fails. */
static dc_status start(const dc_pool *pool, const dc_clearing *clearing, double deadline,
                       dc_arena *scratch, dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    *q = (dc_quest){.gap = fmax(clearing->gap, DC_LEAST_POOL_GAP),
                    .bound = -INFINITY,
                    .cost = INFINITY,
                    .dispatch_cost = INFINITY,
                    .arenas = {{.error = scratch->error}, {.error = scratch->error}}};
    DC_TRY(dc_relaxation_open(pool, clearing->stop, deadline, scratch, r));
    set_tolerance(q);
    uint8_t **bars[] = {&q->best, &q->dispatched, &q->saved, &q->root_modes};
    q->bar_count = (size_t)r->agents.moded_count * (size_t)pool->period_count;
    for (size_t i = 0; i < DC_COUNT(bars); i++)
        DC_TRY(DC_ALLOC(scratch, *bars[i], q->bar_count));
    DC_TRY(DC_ALLOC(scratch, q->shares, 2 * pool->period_count));
    DC_TRY(solve_root(q));
    /* A relaxation that was slow to settle makes for a slow dive, which may not be needed. */
    if (r->rounds > SLOW_ROOT_ROUNDS) {
        DC_TRY(dc_quest_round_up(q));
        memset(r->barred, 0, q->bar_count);
    }
    if (q->bound < dc_quest_cutoff(q))
        DC_TRY(dc_quest_dive(q));
    /* Out of time: with its penalties, any commitment is a schedule. */
    return isinf(q->cost) ? dc_quest_round_up(q) : DAYCLEAR_OK;
}

static dc_status finish(dc_quest *q) {
    DC_TRY(close_gap(q));
    DC_TRY(dc_quest_settle(q));
    q->bound = fmin(q->bound, q->cost);
    return DAYCLEAR_OK;
}

static void release(dc_quest *q, dc_arena *scratch) {
    dc_relaxation_free(&q->relaxation);
    dc_arena_free(&q->arenas[0]);
    dc_arena_free(&q->arenas[1]);
    dc_arena_free(scratch);
}

/* Bars the period as a search of it alone commits it, and adds that search's bound. */
static dc_status search_period(dc_quest *whole, const dc_clearing *clearing, int period,
                               double *bound) {
    dc_relaxation *r = &whole->relaxation;
    dc_arena scratch = {.error = r->arena->error};
    dc_quest q = {0};
    dc_pool alone;
    dc_status status = dc_pool_period(r->pool, period, &scratch, &alone);
    status = status == DAYCLEAR_OK ? start(&alone, clearing, r->deadline, &scratch, &q) : status;
    status = status == DAYCLEAR_OK ? finish(&q) : status;
    for (int unit = 0; status == DAYCLEAR_OK && unit < r->agents.unit_count; unit++)
        dc_bars_of(r, unit)[period] = q.best[unit];
    *bound += q.bound;
    release(&q, &scratch);
    return status;
}

static dc_status search_apart(dc_quest *q, const dc_clearing *clearing) {
    const dc_pool *pool = q->relaxation.pool;
    double bound = 0;
    if (q->bound >= dc_quest_cutoff(q) || pool->period_count == 1 ||
        !dc_periods_are_independent(pool))
        return DAYCLEAR_OK;
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(search_period(q, clearing, period, &bound));
    q->bound = fmax(q->bound, bound);
    return dc_quest_offer(q, NAN);
}

/* The best dispatch's memory becomes the caller's. */
static void conclude(dc_quest *q, dc_arena *arena, dc_schedule *schedule) {
    double gap = (q->cost - q->bound) / scale_of(q, q->cost);
    *schedule = q->dispatch.schedule;
    schedule->proven = gap <= q->gap * (1 + 1e-9);
    schedule->bound = fmin(q->bound * q->relaxation.pool->period_h, schedule->objective);
    schedule->gap = gap;
    dc_arena_adopt(arena, &q->arenas[0]);
}

dc_status dc_commit(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                    dc_schedule *schedule) {
    dc_arena scratch = {.error = arena->error};
    dc_quest q;
    dc_status status = start(pool, clearing, dc_deadline(clearing), &scratch, &q);
    status = status == DAYCLEAR_OK ? search_apart(&q, clearing) : status;
    status = status == DAYCLEAR_OK ? finish(&q) : status;
    if (status == DAYCLEAR_OK)
        conclude(&q, arena, schedule);
    release(&q, &scratch);
    return status;
}
