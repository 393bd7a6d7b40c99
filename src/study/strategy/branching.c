/* Branching for the bilevel LP. It finds where the LP's solution is not an outcome of the market,
 * and branches on the violation that is worth the most money. */
#include "study/strategy/bilevel.h"

typedef struct {
    const dc_bilevel *b;
    const double *x;
    double worst;
    dc_branches *branches;
} branch_choice;

static bool is_worse(branch_choice *f, double violation) {
    bool worse = violation > f->worst;
    f->worst = worse ? violation : f->worst;
    return worse;
}

static dc_fixing fix_at_zero(int first, int end) {
    return (dc_fixing){first, end, 0};
}

/* Branches into the segments before `at`, and those from `at` on. The side with more weight goes
 * first. */
static void split_curve(const branch_choice *f, const dc_fringe_curve *fringe, size_t at) {
    const dc_segment *s = fringe->segments.at;
    bool all = at == fringe->segments.count;
    int column = all ? fringe->price : s[at].column;
    dc_tree_branch below = {
        {fix_at_zero(column, fringe->price),
         fix_at_zero(fringe->accepted + (at ? s[at - 1].allowed : 0), fringe->rejected)}};
    dc_tree_branch above = {
        {fix_at_zero(s->column, column),
         fix_at_zero(fringe->rejected, fringe->rejected + (all ? 0 : s[at].forced))}};
    double weight = 0;
    for (size_t i = 0; i < at; i++)
        weight += dc_weight_of(f->x, &s[i]);
    *f->branches = (dc_branches){2, {weight > 0.5 ? below : above, weight > 0.5 ? above : below}};
}

/* A convex combination of points on a rising curve lies on the curve only if their prices and
 * volumes have no covariance. */
static void check_curve(branch_choice *f, const dc_fringe_curve *fringe) {
    const dc_segment *s = fringe->segments.at;
    double price = f->x[fringe->price];
    double supply_mw = 0;
    double covariance = 0;
    size_t first = fringe->segments.count;
    size_t last = 0;
    for (size_t i = 0; i < fringe->segments.count; i++) {
        if (dc_weight_of(f->x, &s[i]) < DC_BILEVEL_BRANCH_WEIGHT_NOISE)
            continue;
        first = i < first ? i : first;
        last = i;
        covariance -= dc_curvature_of(&s[i]) * dc_exact_curvature_weight(f->x, &s[i]);
        for (int side = 0; side < s[i].ends; side++) {
            supply_mw += f->x[s[i].column + side] * s[i].supply_mw[side];
            covariance +=
                f->x[s[i].column + side] * (s[i].price[side] - price) * s[i].supply_mw[side];
        }
    }
    if (first >= last || !is_worse(f, covariance * fringe->hours))
        return;
    size_t by_price = first + 1;
    size_t by_volume = first + 1;
    while (by_price < last && s[by_price].price[1] < price)
        by_price++;
    while (by_volume < last && s[by_volume].supply_mw[1] < supply_mw)
        by_volume++;
    split_curve(f, fringe, (by_price + by_volume + 1) / 2);
}

/* A sale must not be accepted below its lowest bid, nor rejected above its highest (B7). */
static void check_sales(branch_choice *f, const dc_fringe_curve *fringe) {
    const dc_day *day = f->b->game->day;
    const dc_segment *s = fringe->segments.at;
    double price = f->x[fringe->price];
    for (int i = 0; i < fringe->sale_count; i++) {
        const dc_sale *sale = &f->b->producer->sales[f->b->period].at[fringe->first_sale + i];
        double below = f->x[fringe->accepted + i] * (dc_lowest_bid(day, sale) - price);
        double above =
            f->x[fringe->rejected + i] * (price - dc_highest_bid(day, f->b->conduct, sale));
        size_t at = 0;
        if (!is_worse(f, fmax(below, above) * fringe->hours))
            continue;
        while (at < fringe->segments.count && (below > above ? s[at].allowed : s[at].forced) <= i)
            at++;
        split_curve(f, fringe, at);
    }
}

/* A sale must not be accepted at one price and rejected at a higher one (B8). */
static void check_cases(branch_choice *f, int zone, size_t one, size_t other) {
    const dc_fringe_curve *low = dc_fringe_of(f->b, one, zone);
    const dc_fringe_curve *high = dc_fringe_of(f->b, other, zone);
    double rise = f->x[high->price] - f->x[low->price];
    for (int i = 0; rise > 0 && i < low->sale_count; i++) {
        int excess = *dc_excess_of(f->b, zone, one, other);
        if (is_worse(f, rise * fmin(f->x[low->accepted + i], f->x[high->rejected + i]) *
                            fmin(low->hours, high->hours)))
            *f->branches =
                (dc_branches){3,
                              {{{fix_at_zero(low->accepted + i, low->accepted + i + 1)}},
                               {{fix_at_zero(high->rejected + i, high->rejected + i + 1)}},
                               {{fix_at_zero(excess, excess + 1)}}}};
    }
}

void dc_bilevel_split(void *bilevel, const dc_benders *benders, dc_branches *branches) {
    const dc_bilevel *b = bilevel;
    branch_choice f = {b, benders->x.at, b->money_noise, branches};
    size_t cases = b->game->cases.count;
    branches->count = 0;
    for (const dc_limit_pair *p = b->pairs.at; p < b->pairs.at + b->pairs.count; p++)
        if (is_worse(&f, f.x[p->slack] * f.x[p->shadow_price] * p->hours))
            *branches = (dc_branches){2,
                                      {{{fix_at_zero(p->shadow_price, p->shadow_price + 1)}},
                                       {{fix_at_zero(p->slack, p->slack + 1)}}}};
    for (int zone = 0; zone < b->game->day->zone_count; zone++) {
        for (size_t i = 0; i < cases; i++) {
            check_curve(&f, dc_fringe_of(b, i, zone));
            check_sales(&f, dc_fringe_of(b, i, zone));
        }
        for (size_t i = 0; b->conduct.markup > 0 && i < cases * cases; i++)
            check_cases(&f, zone, i / cases, i % cases);
    }
}
