/* Linear decision rules (Gourtani, section 4.3.1): each delivery is an affine function of all
 * demands.
 *
 * Write each demand as a share t of its range. The affine functions that are never negative in the
 * box are then the nonnegative combinations of each t and each 1 - t, equation (S8). A balance must
 * hold for every t, so it has one row for each t and one for the constant. The locations' balances
 * come first, and then the sites'. */
#include "study/siting/siting.h"

static int row_of(const dc_candidates *c, int balance, int term) {
    return balance * (c->location_count + 1) + term;
}

/* Adds the columns of one such function, which appears in one or two balances. `shares` is t at the
 * mean. */
static void add_function(const dc_siting *s, const double *shares, double cost,
                         const dc_term *balances, size_t count) {
    const dc_candidates *c = s->candidates;
    for (int i = 0; i < 2 * c->location_count; i++) {
        bool falls = i % 2;
        dc_term terms[4];
        size_t used = 0;
        for (const dc_term *balance = balances; balance < balances + count; balance++) {
            terms[used++] = (dc_term){row_of(c, balance->index, i / 2),
                                      falls ? -balance->value : balance->value};
            if (falls)
                terms[used++] =
                    (dc_term){row_of(c, balance->index, c->location_count), balance->value};
        }
        dc_lp_set_column(s->rules,
                         dc_lp_add_column(s->rules, 0, INFINITY,
                                          -cost * (falls ? 1 - shares[i / 2] : shares[i / 2])),
                         terms, used);
    }
}

dc_status dc_rules_open(dc_siting *siting, const double *low_mw, const double *high_mw,
                        const double *shares) {
    dc_siting *s = siting;
    const dc_candidates *c = s->candidates;
    int locations = c->location_count;
    DC_TRY(dc_lp_new(s->arena->error, &s->rules));
    dc_lp_limit(s->rules, (dc_lp_limits){.stop = s->clearing->stop});
    for (int i = 0; i < row_of(c, locations + c->site_count, 0); i++)
        (void)dc_lp_add_row(s->rules, 0, 0, NULL, 0);
    for (int at = 0; at < locations; at++) {
        double range_mw = high_mw[at] - low_mw[at];
        dc_lp_set_row_bounds(s->rules, row_of(c, at, at), range_mw, range_mw);
        dc_lp_set_row_bounds(s->rules, row_of(c, at, locations), low_mw[at], low_mw[at]);
    }
    for (int at = 0; at < locations; at++) {
        add_function(s, shares, c->locations[at].unmet_cost, &(dc_term){at, 1}, 1);
        add_function(s, shares, 0, &(dc_term){at, -1}, 1);
    }
    for (int site = 0; site < c->site_count; site++) {
        add_function(s, shares, 0, &(dc_term){locations + site, 1}, 1);
        for (int at = 0; at < locations; at++)
            add_function(s, shares, c->sites[site].delivery_cost[at],
                         (dc_term[]){{at, 1}, {locations + site, 1}}, 2);
    }
    return DAYCLEAR_OK;
}

dc_status dc_rules_cut(dc_siting *siting, const double *built, double *cost) {
    dc_siting *s = siting;
    const dc_candidates *c = s->candidates;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    double *cut = s->cuts.at;
    for (int site = 0; site < c->site_count; site++) {
        double mw = nearbyint(built[site]) * c->sites[site].capacity_mw;
        dc_lp_set_row_bounds(s->rules, row_of(c, c->location_count + site, c->location_count), mw,
                             mw);
    }
    DC_TRY(dc_lp_solve(s->rules, &outcome));
    if (outcome != DC_LP_OPTIMAL)
        return DC_FAIL(s->arena->error, "the decision rules are lost to rounding");
    cut[c->site_count] = *cost = -dc_lp_objective(s->rules);
    for (int site = 0; site < c->site_count; site++) {
        cut[site] =
            c->sites[site].capacity_mw *
            fmax(0, dc_lp_dual(s->rules, row_of(c, c->location_count + site, c->location_count)));
        cut[c->site_count] += nearbyint(built[site]) * cut[site];
    }
    return dc_siting_add_cut(s, cut);
}
