#include "auction/relaxation/staircase.h"

#include <math.h>

/* Both sides of two centres, and the centres themselves. */
enum { MOST_CUTS = 2 * (2 * DC_STAIRCASE_DOUBLINGS + 1) };

static void add_step(dc_staircase *s, double price, double end_mw) {
    s->slopes[s->count] = price;
    s->breaks[s->count + 1] = end_mw > s->breaks[s->count] ? end_mw : s->breaks[s->count];
    s->count++;
}

/* `cuts` are rising prices at which slopes are divided. */
static void build(dc_staircase *s, const double *cuts, int cut_count) {
    const dc_point *points = s->curve->points;
    int cut = 0;
    s->count = 0;
    s->breaks[0] = points->before_mw;
    for (const dc_point *point = points; point < points + s->curve->count; point++) {
        double from_mw = dc_point_after_mw(point);
        if (from_mw > point->before_mw)
            add_step(s, point->price, from_mw);
        if (point + 1 == points + s->curve->count || point[1].before_mw <= from_mw)
            continue;
        double slope = (point[1].before_mw - from_mw) / (point[1].price - point->price);
        double from = point->price;
        for (; cut < cut_count && cuts[cut] < point[1].price; cut++) {
            if (cuts[cut] <= from)
                continue;
            add_step(s, (from + cuts[cut]) / 2, from_mw + slope * (cuts[cut] - point->price));
            from = cuts[cut];
        }
        add_step(s, (from + point[1].price) / 2, point[1].before_mw);
    }
    if (s->count == 0)
        add_step(s, points->price, points->before_mw);
}

dc_status dc_staircase_new(const dc_net_curve *curve, dc_arena *arena, dc_staircase *staircase) {
    size_t jumps = 0;
    size_t slopes = 0;
    for (const dc_point *point = curve->points; point < curve->points + curve->count; point++) {
        jumps += dc_point_after_mw(point) > point->before_mw;
        slopes += point > curve->points && point->before_mw > dc_point_after_mw(point - 1);
    }
    size_t most = 1 + jumps + slopes + (slopes ? MOST_CUTS : 0);
    *staircase = (dc_staircase){curve, .sloped = slopes > 0};
    DC_TRY(DC_ALLOC(arena, staircase->breaks, most + 1));
    DC_TRY(DC_ALLOC(arena, staircase->slopes, most));
    build(staircase, NULL, 0);
    return DAYCLEAR_OK;
}

/* Fills 2 * DC_STAIRCASE_DOUBLINGS + 1 rising prices. */
static void spread_around(double centre, double *cuts) {
    double distance = DC_FINEST_STEP;
    cuts[DC_STAIRCASE_DOUBLINGS] = centre;
    for (int i = 1; i <= DC_STAIRCASE_DOUBLINGS; i++) {
        cuts[DC_STAIRCASE_DOUBLINGS - i] = centre - distance;
        cuts[DC_STAIRCASE_DOUBLINGS + i] = centre + distance;
        distance *= 2;
    }
}

void dc_staircase_refine(dc_staircase *staircase, double centre, bool step_at_centre,
                         double other) {
    enum { HALF = MOST_CUTS / 2 };
    double own[HALF];
    double others[HALF];
    double cuts[MOST_CUTS];
    int count = 0;
    spread_around(centre, own);
    spread_around(other, others);
    for (int i = 0, j = 0; i < HALF || j < HALF;) {
        bool is_own = j == HALF || (i < HALF && own[i] <= others[j]);
        double cut = is_own ? own[i++] : others[j++];
        if (is_own ? cut != centre || !step_at_centre : fabs(cut - centre) > 2 * DC_FINEST_STEP)
            cuts[count++] = cut;
    }
    build(staircase, cuts, count);
}
