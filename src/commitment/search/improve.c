/* Large neighbourhood search: a part of the incumbent is freed, and a dive fills it in again. */
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* A random window of periods, around one in which the incumbent differs from the root's solution.
 */
static void draw_window(dc_uc_search *s, long misses, int *first, int *last) {
    const dc_relaxation *r = &s->relaxation;
    int periods = r->pool->period_count;
    int centre = dc_random_int(&s->random, 0, periods - 1);
    int seen = 0;
    for (int i = 0; i < r->subproblems.unit_count * periods; i++)
        if (s->root_modes[i] & s->best[i] && dc_random_int(&s->random, 0, seen++) == 0)
            centre = i % periods;
    int half = (int)(dc_random_between(
                         &s->random, DC_LEAST_HALF_WINDOW_H,
                         fmin(DC_MOST_HALF_WINDOW_H,
                              DC_FIRST_HALF_WINDOW_H + DC_HALF_WINDOW_GROWTH_H * (double)misses)) /
                     r->pool->period_h);
    *first = centre - half;
    *last = centre + half;
}

/* A dive tends to return to the incumbent, so one unit is forced to differ from it. The place is
 * drawn, by branching weight, from those in the window where the root differs too. */
static dc_status perturb(dc_uc_search *s, int first, int last) {
    dc_relaxation *r = &s->relaxation;
    int periods = r->pool->period_count;
    int chosen = DC_NONE;
    double total = 0;
    bool possible = false;
    for (int i = 0; i < r->subproblems.unit_count * periods; i++) {
        if (!(s->root_modes[i] & s->best[i]) || i % periods < first || i % periods > last)
            continue;
        double weight = dc_uc_branching_weight(s, i / periods, i % periods);
        total += weight;
        chosen = dc_random_unit(&s->random) * total < weight ? i : chosen;
    }
    if (chosen == DC_NONE)
        return DAYCLEAR_OK;
    uint8_t *fixings = dc_fixings_of(r, chosen / periods);
    memset(fixings, DC_FREE, (size_t)periods);
    r->fixed[chosen] = dc_fixing_to(s->best[chosen]);
    DC_TRY(dc_relaxation_has_column(r, chosen / periods, &possible));
    r->fixed[chosen] = possible ? r->fixed[chosen] : DC_FREE;
    return DAYCLEAR_OK;
}

dc_status dc_uc_improve(dc_uc_search *search, long misses) {
    dc_uc_search *s = search;
    dc_relaxation *r = &s->relaxation;
    int first = 0;
    int last = 0;
    bool dived = false;
    if (dc_random_unit(&s->random) < DC_TREE_DIVE_CHANCE)
        DC_TRY(dc_uc_dive_from_tree(s, &dived));
    if (dived)
        return DAYCLEAR_OK;
    draw_window(s, misses, &first, &last);
    dc_uc_clear_fixings(s);
    double held = dc_random_between(&s->random, 0, DC_MOST_HELD_SHARE);
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        uint8_t *fixings = dc_fixings_of(r, unit);
        bool freed = dc_random_unit(&s->random) >= held;
        for (int period = 0; period < r->pool->period_count; period++)
            if (!freed || period < first || period > last)
                fixings[period] = s->best[fixings - r->fixed + period];
    }
    if (dc_random_unit(&s->random) < DC_PERTURB_CHANCE)
        DC_TRY(perturb(s, first, last));
    return dc_uc_dive_from_root_duals(s);
}
