/* The transport problem (S2) as an LP. Its rows are the locations and then the sites. Its columns
 * are the deliveries, site by site, and then the unmet demands. */
#include "study/siting/transport.h"

dc_status dc_transport_open(const dc_candidates *candidates, dc_arena *arena,
                            dc_transport *transport) {
    const dc_candidates *c = candidates;
    dc_transport *t = transport;
    *t = (dc_transport){c, .error = arena->error};
    DC_TRY(DC_ALLOC(arena, t->built, c->site_count));
    DC_TRY(DC_ALLOC(arena, t->price, c->location_count));
    DC_TRY(DC_ALLOC(arena, t->site_price, c->site_count));
    DC_TRY(DC_ALLOC(arena, t->margins, c->location_count));
    DC_TRY(dc_lp_new(arena->error, &t->lp));
    for (int i = 0; i < c->location_count + c->site_count; i++)
        (void)dc_lp_add_row(t->lp, -INFINITY, 0, NULL, 0);
    for (int site = 0; site <= c->site_count; site++) {
        for (int at = 0; at < c->location_count; at++) {
            bool unmet = site == c->site_count;
            int column = dc_lp_add_column(t->lp, 0, INFINITY,
                                          unmet ? -c->locations[at].unmet_cost
                                                : -c->sites[site].delivery_cost[at]);
            dc_lp_set_column(t->lp, column, (dc_term[]){{at, 1}, {c->location_count + site, 1}},
                             unmet ? 1 : 2);
        }
    }
    return DAYCLEAR_OK;
}

void dc_transport_set_sites(dc_transport *transport, const double *built) {
    dc_transport *t = transport;
    int locations = t->candidates->location_count;
    for (int site = 0; site < t->candidates->site_count; site++) {
        t->built[site] = built[site] < DC_SITING_INTEGRALITY_TOLERANCE       ? 0
                         : built[site] > 1 - DC_SITING_INTEGRALITY_TOLERANCE ? 1
                                                                             : built[site];
        dc_lp_set_row_bounds(t->lp, locations + site, -INFINITY,
                             t->built[site] * t->candidates->sites[site].capacity_mw);
        for (int at = 0; at < locations; at++)
            dc_lp_set_column_bounds(t->lp, site * locations + at, 0,
                                    t->built[site] > 0 ? INFINITY : 0);
    }
}

/* A site that is built in part serves no more than that part of any location. */
dc_status dc_transport_solve(dc_transport *transport, const double *demand_mw, double *cost) {
    dc_transport *t = transport;
    const dc_candidates *c = t->candidates;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    for (int at = 0; at < c->location_count; at++)
        dc_lp_set_row_bounds(t->lp, at, demand_mw[at], INFINITY);
    for (int site = 0; site < c->site_count; site++)
        for (int at = 0; t->built[site] > 0 && t->built[site] < 1 && at < c->location_count; at++)
            dc_lp_set_column_bounds(t->lp, site * c->location_count + at, 0,
                                    t->built[site] * fmax(0, demand_mw[at]));
    DC_TRY(dc_lp_solve(t->lp, &outcome));
    for (int at = 0; at < c->location_count; at++)
        t->price[at] = fmax(0, fmin(c->locations[at].unmet_cost, -dc_lp_dual(t->lp, at)));
    for (int site = 0; site < c->site_count; site++)
        t->site_price[site] = fmax(0, dc_lp_dual(t->lp, c->location_count + site));
    *cost = -dc_lp_objective(t->lp);
    return outcome == DC_LP_OPTIMAL ? DAYCLEAR_OK
                                    : DC_FAIL(t->error, "a delivery plan is lost to rounding");
}

/* A delivery that costs as much as unmet demand counts as unmet: it stands for a pair with no
 * connection. */
double dc_transport_unmet_mw(const dc_transport *transport) {
    const dc_candidates *c = transport->candidates;
    double mw = 0;
    for (int site = 0; site <= c->site_count; site++)
        for (int at = 0; at < c->location_count; at++)
            if (site == c->site_count ||
                c->sites[site].delivery_cost[at] == c->locations[at].unmet_cost)
                mw += dc_lp_value(transport->lp, site * c->location_count + at);
    return mw;
}

static int compare_margins(const void *a, const void *b) {
    return DC_COMPARE(((const dc_ranked *)b)->rank, ((const dc_ranked *)a)->rank);
}

/* A site saves at most what it would earn at these prices, serving the locations with the best
 * margins first (S4). */
void dc_transport_cut(const dc_transport *transport, const double *demand_mw, double *cut) {
    const dc_transport *t = transport;
    const dc_candidates *c = t->candidates;
    cut[c->site_count] = 0;
    for (int at = 0; at < c->location_count; at++)
        cut[c->site_count] += t->price[at] * demand_mw[at];
    for (int site = 0; site < c->site_count; site++) {
        double left_mw = c->sites[site].capacity_mw;
        size_t count = 0;
        for (int at = 0; at < c->location_count; at++)
            if (t->price[at] > c->sites[site].delivery_cost[at])
                t->margins[count++] =
                    (dc_ranked){t->price[at] - c->sites[site].delivery_cost[at], at};
        dc_sort(t->margins, count, sizeof *t->margins, compare_margins);
        cut[site] = 0;
        for (size_t i = 0; i < count; i++) {
            double mw = fmin(left_mw, fmax(0, demand_mw[t->margins[i].serial]));
            cut[site] += mw * t->margins[i].rank;
            left_mw -= mw;
        }
    }
}
