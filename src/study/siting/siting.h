/* Two-stage facility location under uncertain demand (Gourtani, "Stochastic and Robust Models for
 * Optimal Decision Making in Energy", chapter 4); docs/models/siting.md states the model.
 *
 * Each method has an ambiguity set: the distributions of demand that it considers. It seeks the
 * sites that minimise the fixed cost plus the worst expected delivery cost over that set (S1). A
 * Benders master problem chooses the sites, and each distribution in the set gives it a cut (S4).
 *
 * What must hold: every cut comes from a distribution in the set, so `bound` is valid whenever the
 * search stops; and `upper_bound` is lowered only by a proof. */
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

    /* A method sets `distribution`, and may set the other three. */
    dc_samples distribution;
    dc_same_mean ambiguity_set; /* if open, its worst case replaces those probabilities */
    dc_lp *rules;               /* if not NULL, deliveries follow linear rules */
    bool integer_cuts_only;     /* no cuts are made for fractional sites */

    DC_VECTOR(double) cuts, costs; /* scratch: [sample][site and 1], and [sample] */

    double *built;      /* [site]: 0 or 1 */
    double cost;        /* of those sites, under the worst distribution that was found */
    double bound;       /* no sites cost less */
    double upper_bound; /* these sites cost no more */
} dc_siting;

/* The first four fields must be set. Close it even if this fails. */
dc_status dc_siting_open(dc_siting *siting, dc_lp_limits limits);
void dc_siting_close(dc_siting *siting);

double dc_fixed_cost_of(const dc_candidates *candidates, const double *built);

/* Sets *cost to the expected delivery cost of these sites, and adds the cut (S4). */
dc_status dc_siting_cut(dc_siting *siting, const double *built, double *cost);

/* Adds the cut: the delivery cost is at least cut[site_count], less cut[site] for each site that is
 * built. */
dc_status dc_siting_add_cut(dc_siting *siting, const double *cut);

/* Solves the master problem anew, keeping its cuts. Sets `built`, `cost` and the two bounds. */
dc_status dc_siting_search(dc_siting *siting);

/* The four methods. Each sets up its ambiguity set and searches. */
dc_status dc_site_for_mean(dc_siting *siting);
dc_status dc_site_for_samples(dc_siting *siting);
dc_status dc_site_for_first_moment(dc_siting *siting);
dc_status dc_site_for_second_moment(dc_siting *siting);

extern const char *const dc_approximations[], *const dc_supports[];

/* Linear decision rules, for demand in a box. `shares` says how far up its range each mean lies. */
dc_status dc_rules_open(dc_siting *siting, const double *low_mw, const double *high_mw,
                        const double *shares);
dc_status dc_rules_cut(dc_siting *siting, const double *built, double *cost);

#endif
