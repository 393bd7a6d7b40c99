/* Where to build (Gourtani, "Stochastic and Robust Models for Optimal Decision Making in Energy",
 * chapter 4). Every method has a set of distributions of demand, and seeks the sites whose fixed
 * cost and worst expected cost of delivery are least. Any one of its distributions gives Benders
 * cuts. */
#ifndef DC_STUDY_SITING_SITING_H
#define DC_STUDY_SITING_SITING_H

#include "solver/benders.h"
#include "study/siting/transport.h"

typedef struct {
    const dc_candidates *candidates;
    const dc_demand *demand;
    const dc_clearing *clearing;
    dc_arena *arena;
    dc_transport transport;
    dc_benders benders; /* its variables are the sites, and then the cost of delivery */

    /* A method sets the first of these, and may set the others. */
    dc_samples against;
    dc_same_mean reweighing; /* if it is open, the samples' probabilities are its worst */
    dc_lp *rules;            /* if not NULL, deliveries follow linear rules */
    bool whole_only;         /* cuts are made only where each site is built or not */

    DC_VECTOR(double) cuts, costs; /* scratch: [sample][site and 1], and [sample] */

    double *built; /* [site]: 0 or 1 */
    double cost;   /* of those, under the worst distribution that was found */
    double bound,
        limit; /* no sites cost less than the one, and these cost no more than the other */
} dc_siting;

/* The first four fields must be set. Close it even if this fails. */
dc_status dc_siting_open(dc_siting *siting, dc_lp_limits limits);
void dc_siting_close(dc_siting *siting);

double dc_fixed_cost_of(const dc_candidates *candidates, const double *built);

/* Sets *cost to the expected cost of delivery, and adds its cut. */
dc_status dc_siting_cut(dc_siting *siting, const double *built, double *cost);

/* Adds the row that the cost of delivery is at least cut[site_count], less cut[site] if it is
 * built. */
dc_status dc_siting_add_cut(dc_siting *siting, const double *cut);

/* Sets the last four fields, from scratch but for the cuts. */
dc_status dc_siting_search(dc_siting *siting);

/* Each poses its model and searches. */
dc_status dc_site_for_mean(dc_siting *siting);
dc_status dc_site_for_samples(dc_siting *siting);
dc_status dc_site_for_first_moment(dc_siting *siting);
dc_status dc_site_for_second_moment(dc_siting *siting);

extern const char *const dc_approximations[], *const dc_supports[];

/* Linear decision rules, for demand between two corners. The mean lies `shares` of the way up. */
dc_status dc_rules_open(dc_siting *siting, const double *low_mw, const double *high_mw,
                        const double *shares);
dc_status dc_rules_cut(dc_siting *siting, const double *built, double *cost);

#endif
