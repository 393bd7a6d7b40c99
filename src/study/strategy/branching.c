/* Where the LP's solution is no outcome of the market, and how to rule it out. The worst fault, in
 * money, is split on. */
#include "study/strategy/bilevel.h"

typedef struct {
    const dc_bilevel *b;
    const double *x;
    double worst;
    dc_branches *branches;
} finding;

static bool is_worse(finding *f, double fault) {
    bool worse = fault > f->worst;
    f->worst = worse ? fault : f->worst;
    return worse;
}

static dc_fixing zero(int first, int end) {
    return (dc_fixing){first, end, 0};
}

/* Into the segments before one, and those from it on. */
static void split_path(const finding *f, const dc_path *path, size_t at) {
    const dc_segment *s = path->segments.at;
    bool all = at == path->segments.count;
    int column = all ? path->price : s[at].column;
    dc_branch_of_tree below = {
        {zero(column, path->price),
         zero(path->accepted + (at ? s[at - 1].allowed : 0), path->rejected)}};
    dc_branch_of_tree above = {
        {zero(s->column, column), zero(path->rejected, path->rejected + (all ? 0 : s[at].forced))}};
    double weight = 0;
    for (size_t i = 0; i < at; i++)
        weight += dc_weight_of(f->x, &s[i]);
    *f->branches = (dc_branches){2, {weight > 0.5 ? below : above, weight > 0.5 ? above : below}};
}

/* A mix lies on a rising path only if its prices and volumes do not vary together. */
static void check_path(finding *f, const dc_path *path) {
    const dc_segment *s = path->segments.at;
    double price = f->x[path->price];
    double supply_mw = 0;
    double covariance = 0;
    size_t first = path->segments.count;
    size_t last = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        if (dc_weight_of(f->x, &s[i]) < 1e-10)
            continue;
        first = i < first ? i : first;
        last = i;
        covariance -= dc_bulge_of(&s[i]) * dc_true_bulge(f->x, &s[i]);
        for (int side = 0; side < s[i].ends; side++) {
            supply_mw += f->x[s[i].column + side] * s[i].supply_mw[side];
            covariance +=
                f->x[s[i].column + side] * (s[i].price[side] - price) * s[i].supply_mw[side];
        }
    }
    if (first >= last || !is_worse(f, covariance * path->hours))
        return;
    size_t by_price = first + 1;
    size_t by_volume = first + 1;
    while (by_price < last && s[by_price].price[1] < price)
        by_price++;
    while (by_volume < last && s[by_volume].supply_mw[1] < supply_mw)
        by_volume++;
    split_path(f, path, (by_price + by_volume + 1) / 2);
}

static void check_sales(finding *f, const dc_path *path) {
    const dc_day *day = f->b->contest->day;
    const dc_segment *s = path->segments.at;
    double price = f->x[path->price];
    for (int i = 0; i < path->sale_count; i++) {
        const dc_sale *sale = &f->b->producer->sales[f->b->period].at[path->first_sale + i];
        double below = f->x[path->accepted + i] * (dc_lowest_bid(day, sale) - price);
        double above =
            f->x[path->rejected + i] * (price - dc_highest_bid(day, f->b->conduct, sale));
        size_t at = 0;
        if (!is_worse(f, fmax(below, above) * path->hours))
            continue;
        while (at < path->segments.count && (below > above ? s[at].allowed : s[at].forced) <= i)
            at++;
        split_path(f, path, at);
    }
}

static void check_cases(finding *f, int zone, size_t one, size_t other) {
    const dc_path *low = dc_path_of(f->b, one, zone);
    const dc_path *high = dc_path_of(f->b, other, zone);
    double rise = f->x[high->price] - f->x[low->price];
    for (int i = 0; rise > 0 && i < low->sale_count; i++) {
        int excess = *dc_excess_of(f->b, zone, one, other);
        if (is_worse(f, rise * fmin(f->x[low->accepted + i], f->x[high->rejected + i]) *
                            fmin(low->hours, high->hours)))
            *f->branches = (dc_branches){3,
                                         {{{zero(low->accepted + i, low->accepted + i + 1)}},
                                          {{zero(high->rejected + i, high->rejected + i + 1)}},
                                          {{zero(excess, excess + 1)}}}};
    }
}

void dc_bilevel_split(void *bilevel, const dc_benders *benders, dc_branches *branches) {
    const dc_bilevel *b = bilevel;
    finding f = {b, benders->x.at, b->money_noise, branches};
    size_t cases = b->contest->cases.count;
    branches->count = 0;
    for (const dc_pair_of_columns *p = b->pairs.at; p < b->pairs.at + b->pairs.count; p++)
        if (is_worse(&f, f.x[p->slack] * f.x[p->shadow_price] * p->hours))
            *branches = (dc_branches){
                2,
                {{{zero(p->shadow_price, p->shadow_price + 1)}}, {{zero(p->slack, p->slack + 1)}}}};
    for (int zone = 0; zone < b->contest->day->zone_count; zone++) {
        for (size_t i = 0; i < cases; i++) {
            check_path(&f, dc_path_of(b, i, zone));
            check_sales(&f, dc_path_of(b, i, zone));
        }
        for (size_t i = 0; b->conduct.markup > 0 && i < cases * cases; i++)
            check_cases(&f, zone, i / cases, i % cases);
    }
}
