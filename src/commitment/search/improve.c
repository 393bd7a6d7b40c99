/* Better schedules from the best so far: part of it is freed, and a dive fills that in again. */
#include "commitment/search/search.h"

#include <math.h>
#include <string.h>

/* A window of periods, drawn around one in which the best commitment parts from the root's. */
static void draw_window(dc_quest *q, long misses, int *first, int *last) {
    const dc_relaxation *r = &q->relaxation;
    int periods = r->pool->period_count;
    int centre = dc_random_int(&q->random, 0, periods - 1);
    int seen = 0;
    for (int i = 0; i < r->agents.unit_count * periods; i++)
        if (q->root_modes[i] & q->best[i] && dc_random_int(&q->random, 0, seen++) == 0)
            centre = i % periods;
    int half = (int)(dc_random_between(&q->random, 4, fmin(24, 10 + 2 * (double)misses)) /
                     r->pool->period_h);
    *first = centre - half;
    *last = centre + half;
}

/* A dive tends to find its way back. So a unit is made to differ from the best commitment, at a
 * place in the window that is drawn by its stake from those where the root differs too. */
static dc_status kick(dc_quest *q, int first, int last) {
    dc_relaxation *r = &q->relaxation;
    int periods = r->pool->period_count;
    int chosen = -1;
    double total = 0;
    bool possible = false;
    for (int i = 0; i < r->agents.unit_count * periods; i++) {
        if (!(q->root_modes[i] & q->best[i]) || i % periods < first || i % periods > last)
            continue;
        double stake = dc_quest_stake(q, i / periods, i % periods);
        total += stake;
        chosen = dc_random_unit(&q->random) * total < stake ? i : chosen;
    }
    if (chosen < 0)
        return DAYCLEAR_OK;
    uint8_t *bars = dc_bars_of(r, chosen / periods);
    memset(bars, 0, (size_t)periods);
    r->barred[chosen] = q->best[chosen] ^ (DC_ON | DC_OFF);
    DC_TRY(dc_relaxation_has_course(r, chosen / periods, &possible));
    r->barred[chosen] = possible ? r->barred[chosen] : 0;
    return DAYCLEAR_OK;
}

dc_status dc_quest_improve(dc_quest *quest, long misses) {
    dc_quest *q = quest;
    dc_relaxation *r = &q->relaxation;
    int first = 0;
    int last = 0;
    bool dived = false;
    if (dc_random_unit(&q->random) < 0.5)
        DC_TRY(dc_quest_dive_from_tree(q, &dived));
    if (dived)
        return DAYCLEAR_OK;
    draw_window(q, misses, &first, &last);
    memset(r->barred, 0, q->bar_count);
    double held = dc_random_between(&q->random, 0, 0.3);
    for (int unit = 0; unit < r->agents.unit_count; unit++) {
        uint8_t *bars = dc_bars_of(r, unit);
        bool freed = dc_random_unit(&q->random) >= held;
        for (int period = 0; period < r->pool->period_count; period++)
            if (!freed || period < first || period > last)
                bars[period] = q->best[bars - r->barred + period];
    }
    if (dc_random_unit(&q->random) < 0.3)
        DC_TRY(kick(q, first, last));
    return dc_quest_dive_afresh(q);
}
