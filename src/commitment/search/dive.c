/* Finding schedules: a dive rounds the relaxation a little at a time and solves it again. */
#include "commitment/search/search.h"

#include <math.h>
#include <string.h>

/* A unit that is partly on, and the largest share in which it is. */
typedef struct {
    int unit;
    double share;
    double urgency;
} doubt;

enum { MOST_AT_ONCE = 16 };

static const double sure_share = 0.7;       /* units above it are committed several at a time */
static const double first_allowance = 0.03; /* of the gap */

static double largest_part(dc_quest *q, int unit) {
    double largest = 0;
    dc_relaxation_shares(&q->relaxation, unit, DC_ON, q->shares);
    for (int period = 0; period < q->relaxation.pool->period_count; period++)
        if (q->shares[period] > fmax(largest, DC_TRACE_WEIGHT) &&
            q->shares[period] < 1 - DC_TRACE_WEIGHT && !dc_bars_of(&q->relaxation, unit)[period])
            largest = q->shares[period];
    return largest;
}

/* Lists the most urgent: those nearly on, and the large, which the small can still make up for.
 * Returns how many are in doubt. */
static int list_doubts(dc_quest *q, doubt doubts[MOST_AT_ONCE]) {
    int count = 0;
    for (int unit = 0; unit < q->relaxation.agents.unit_count; unit++) {
        doubt d = {unit, largest_part(q, unit)};
        if (d.share == 0)
            continue;
        /* Later dives are shaken, so as not to repeat the first. */
        double shake = isinf(q->cost) ? 1 : dc_random_between(&q->random, 0.3, 1);
        d.urgency = shake * d.share * dc_quest_stake(q, unit, q->relaxation.pool->period_count - 1);
        int at = count < MOST_AT_ONCE ? count : MOST_AT_ONCE;
        for (; at > 0 && doubts[at - 1].urgency < d.urgency; at--)
            if (at < MOST_AT_ONCE)
                doubts[at] = doubts[at - 1];
        if (at < MOST_AT_ONCE)
            doubts[at] = d;
        count++;
    }
    return count;
}

/* Commits the unit wherever it is on in that share; in one period if it cannot be in all. */
static dc_status commit(dc_quest *q, doubt d) {
    dc_relaxation *r = &q->relaxation;
    uint8_t *bars = dc_bars_of(r, d.unit);
    const uint8_t *before = &q->saved[bars - r->barred];
    bool possible = false;
    dc_relaxation_shares(r, d.unit, DC_ON, q->shares);
    for (int period = 0; period < r->pool->period_count; period++)
        if (!bars[period] && fabs(q->shares[period] - d.share) < DC_TRACE_WEIGHT / 2)
            bars[period] = DC_OFF;
    DC_TRY(dc_relaxation_has_course(r, d.unit, &possible));
    for (int period = 0, kept = 0; !possible && period < r->pool->period_count; period++)
        if (bars[period] != before[period] && kept++)
            bars[period] = 0;
    return DAYCLEAR_OK;
}

/* Turns the bars that were set since they were saved the other way. */
static void reverse(dc_quest *q) {
    for (size_t i = 0; i < q->bar_count; i++)
        if (q->relaxation.barred[i] != q->saved[i])
            q->relaxation.barred[i] ^= DC_ON | DC_OFF;
}

static double value_within(const dc_relaxation *r, double cutoff) {
    return r->bound >= cutoff ? INFINITY : r->value;
}

/* Solves with the new bars and with their reverse in turn, each up to a rising allowance, and stays
 * with the first that comes in under it. The dearer way is thus seldom solved to its end.
 * To do without a unit often just moves its share to the next, so each such dodge makes the
 * following commitment more welcome. */
static dc_status race(dc_quest *q, double cutoff, int *dodges) {
    dc_relaxation *r = &q->relaxation;
    double before = r->value;
    double allowance = first_allowance * fmax(q->gap, 1e-4) * fmax(1, fabs(before));
    int lost = 0;
    int turn = 0;
    DC_TRY(dc_relaxation_save(r, &q->centres[1]));
    for (; !dc_relaxation_is_late(r); turn++) {
        double limit = fmin(cutoff, before + allowance * (turn % 2 ? 1 : pow(1.5, *dodges)));
        DC_TRY(dc_relaxation_solve(r, q->tolerance, limit));
        lost = r->bound >= cutoff || (r->bound < limit && isinf(r->value)) ? lost + 1 : 0;
        if (!isinf(value_within(r, limit)) || lost == 2)
            break;
        DC_TRY(dc_relaxation_save(r, &q->centres[turn % 2]));
        DC_TRY(dc_relaxation_set_centre(r, &q->centres[1 - turn % 2]));
        reverse(q);
        allowance *= 2;
    }
    *dodges = turn % 2 ? *dodges + 1 : *dodges / 2;
    return DAYCLEAR_OK;
}

static dc_status round_once(dc_quest *q, const doubt *doubts, int count, double cutoff,
                            int *dodges) {
    dc_relaxation *r = &q->relaxation;
    int taken = 0;
    memcpy(q->saved, r->barred, q->bar_count);
    do
        DC_TRY(commit(q, doubts[taken++]));
    while (taken < MOST_AT_ONCE && taken < count / 4 && doubts[taken].share > sure_share &&
           doubts->share > sure_share);

    DC_TRY(taken > 1 ? dc_relaxation_solve(r, q->tolerance, cutoff) : race(q, cutoff, dodges));
    return DAYCLEAR_OK;
}

dc_status dc_quest_dive(dc_quest *quest) {
    dc_relaxation *r = &quest->relaxation;
    double cutoff =
        isinf(quest->cost) ? INFINITY : quest->cost - quest->tolerance * fabs(quest->cost);
    int dodges = 0;
    while (!isinf(value_within(r, cutoff)) && !dc_relaxation_is_late(r)) {
        doubt doubts[MOST_AT_ONCE];
        int count = list_doubts(quest, doubts);
        if (count == 0)
            return dc_quest_offer(quest, r->value);
        DC_TRY(round_once(quest, doubts, count, cutoff, &dodges));
    }
    return DAYCLEAR_OK;
}

dc_status dc_quest_dive_afresh(dc_quest *quest) {
    DC_TRY(dc_relaxation_set_centre(&quest->relaxation, &quest->root_duals));
    DC_TRY(dc_relaxation_solve(&quest->relaxation, quest->tolerance, quest->cost));
    return dc_quest_dive(quest);
}

dc_status dc_quest_round_up(dc_quest *quest) {
    dc_relaxation *r = &quest->relaxation;
    for (int unit = 0; unit < r->agents.unit_count; unit++) {
        uint8_t *bars = dc_bars_of(r, unit);
        dc_master_column course;
        dc_relaxation_shares(r, unit, DC_ON, quest->shares);
        for (int period = 0; period < r->pool->period_count; period++)
            bars[period] = quest->shares[period] > DC_TRACE_WEIGHT ? DC_OFF : 0;
        DC_TRY(dc_subproblem_solve(&r->agents, unit, r->prices, bars, &course));
        for (int period = 0; period < r->pool->period_count; period++)
            bars[period] = isinf(course.cost) ? 0 : course.modes[period] ^ (DC_ON | DC_OFF);
    }
    return dc_quest_offer(quest, NAN);
}
