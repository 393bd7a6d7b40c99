/* The second stage: the cheapest way to meet one demand from the sites that are built. */
#ifndef DC_STUDY_SITING_TRANSPORT_H
#define DC_STUDY_SITING_TRANSPORT_H

#include "base/heap.h"
#include "study/siting/candidates.h"

typedef struct {
    const dc_candidates *candidates;
    dc_lp *lp;
    dc_error *error;
    double *built;      /* [site]: from 0 to 1 */
    double *price;      /* [location]: in the last solve */
    double *site_price; /* [site]: the shadow price of its capacity in that solve */
    dc_ranked *margins; /* [location]: scratch */
} dc_transport;

/* Free `lp` even if this fails. */
dc_status dc_transport_open(const dc_candidates *candidates, dc_arena *arena,
                            dc_transport *transport);

void dc_transport_set_sites(dc_transport *transport, const double *built);
dc_status dc_transport_solve(dc_transport *transport, const double *demand_mw, double *cost);

double dc_transport_unmet_mw(const dc_transport *transport);

/* The Benders cut from the last solve, which must have had the same demand. Whatever is built, the
 * cost is at least cut[site_count], less cut[site] for each site that is built. */
void dc_transport_cut(const dc_transport *transport, const double *demand_mw, double *cut);

#endif
