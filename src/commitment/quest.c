#include "commitment/commitment.h"

#include "commitment/quest.h"

#include "base/calendar.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define TUNE(name, usual)                                                                          \
    ({                                                                                             \
        static double v_ = NAN;                                                                    \
        if (isnan(v_))                                                                             \
            v_ = getenv(name) ? atof(getenv(name)) : (usual);                                      \
        v_;                                                                                        \
    })
static double t0;
#define SAY(what)                                                                                  \
    if (TUNE("V", 0))                                                                              \
    fprintf(stderr, "%6.2f %-8s cost %.1f bound %.1f gap %.3f%% rounds %ld steps %ld rows %zu\n",  \
            dc_seconds() - t0, what, q->cost, q->bound, 100 * (q->cost - q->bound) / q->cost,      \
            q->relaxation.rounds, q->relaxation.simplex.steps, q->relaxation.row_count)

/* The arithmetic cannot tell a smaller gap from none. */
static const double least_gap = 1e-8;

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
        for (size_t period = 0; period < periods; period++)
            quest->best[(size_t)unit * periods + period] = modes[period] ^ (DC_ON | DC_OFF);
    }
    quest->cost = cost;
    quest->pending = true;
    return at_once ? dc_quest_settle(quest) : DAYCLEAR_OK;
}

dc_status dc_quest_settle(dc_quest *quest) {
    dc_quest *q = quest;
    dc_relaxation *r = &q->relaxation;
    dc_dispatch dispatch;
    if (!q->pending)
        return DAYCLEAR_OK;
    dc_arena_reset(&q->arenas[1]);
    DC_TRY(dc_dispatch_solve(&r->agents, &r->rows, q->best, r->clearing->stop, &q->arenas[1],
                             &dispatch));
    if (dispatch.schedule.objective / r->pool->period_h < q->dispatch_cost) {
        dc_arena spare = q->arenas[0];
        q->arenas[0] = q->arenas[1];
        q->arenas[1] = spare;
        q->dispatch = dispatch;
        q->dispatch_cost = dispatch.schedule.objective / r->pool->period_h;
        memcpy(q->dispatched, q->best, q->bar_count);
    }
    memcpy(q->best, q->dispatched, q->bar_count);
    q->wary = q->wary || q->dispatch_cost > q->cost + q->tolerance * scale_of(q, q->cost);
    q->cost = q->dispatch_cost;
    q->pending = false;
    SAY("dispatch");
    return DAYCLEAR_OK;
}

static dc_status solve_root(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    DC_TRY(dc_relaxation_solve(r, q->tolerance, INFINITY));
    if (isinf(r->bound))
        return DC_FAIL(r->arena->error, "a unit's own limits leave it no schedule");
    q->bound = r->bound;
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

/* Better schedules and a better bound take turns, by rounds and not by the clock, so that a search
 * repeats. The longer no schedule has improved, the more the tree gets. */
static dc_status close_gap(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    long improving = 0;
    long branching = 0;
    long misses = 0;
    bool exhausted = false;
    while (!exhausted && !dc_relaxation_is_late(r)) {
        long rounds = r->rounds;
        double cost = q->cost;
        if (q->bound >= dc_quest_cutoff(q)) {
            exhausted = !q->pending;
            DC_TRY(dc_quest_settle(q));
        } else if (!isinf(cost) && (double)improving * (double)misses <=
                                       TUNE("PATIENCE", 30) * (double)(branching + 1000)) {
            DC_TRY(dc_quest_improve(q));
            improving += r->rounds - rounds;
            misses = q->cost < cost - q->tolerance * fabs(cost) ? 0 : misses + 1;
            SAY("improve");
        } else {
            DC_TRY(dc_quest_branch(q, &exhausted));
            branching += r->rounds - rounds;
            SAY("branch");
        }
    }
    return DAYCLEAR_OK;
}

static dc_status search(dc_quest *q) {
    dc_relaxation *r = &q->relaxation;
    uint8_t **bars[] = {&q->best, &q->dispatched, &q->saved, &q->root_modes};
    q->bar_count = (size_t)r->agents.moded_count * (size_t)r->pool->period_count;
    for (size_t i = 0; i < DC_COUNT(bars); i++)
        DC_TRY(DC_ALLOC(r->arena, *bars[i], q->bar_count));
    DC_TRY(DC_ALLOC(r->arena, q->shares, 2 * r->pool->period_count));
    DC_TRY(solve_root(q));
    SAY("root");
    DC_TRY(dc_quest_dive(q));
    SAY("dive");
    /* Out of time: with its penalties, any commitment is a schedule. */
    if (isinf(q->cost))
        DC_TRY(dc_quest_offer(q, NAN));
    DC_TRY(close_gap(q));
    DC_TRY(dc_quest_settle(q));
    /* Where commitment does not matter, the dispatch's own prices prove it best. */
    memset(r->barred, 0, q->bar_count);
    DC_TRY(dc_relaxation_recentre(r, &q->dispatch.duals));
    DC_TRY(dc_relaxation_evaluate(r));
    q->bound = fmin(fmax(q->bound, r->bound), q->cost);
    return DAYCLEAR_OK;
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
    t0 = dc_seconds();
    dc_arena scratch = {.error = arena->error};
    dc_quest q = {.gap = fmax(clearing->gap, least_gap),
                  .cost = INFINITY,
                  .dispatch_cost = INFINITY,
                  .arenas = {scratch, scratch}};
    q.tolerance = fmin(q.gap / TUNE("TOL", 30), 1e-3);
    dc_status status = dc_relaxation_open(pool, clearing, &scratch, &q.relaxation);
    if (status == DAYCLEAR_OK)
        status = search(&q);
    if (status == DAYCLEAR_OK)
        conclude(&q, arena, schedule);
    dc_relaxation_free(&q.relaxation);
    dc_arena_free(&q.arenas[0]);
    dc_arena_free(&q.arenas[1]);
    dc_arena_free(&scratch);
    return status;
}
