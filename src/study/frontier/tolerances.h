/* The tolerances and tuning constants of the frontier and the compromise rule. The rounding in a
 * loss or a missed surplus is the auction's, and comes with each search as its `noise`. */
#ifndef DC_STUDY_FRONTIER_TOLERANCES_H
#define DC_STUDY_FRONTIER_TOLERANCES_H

#include <math.h>

/* As for a plain auction, so that the first piece is the outcome that a replay would give. */
#define DC_FRONTIER_DEFAULT_GAP 1e-6
#define DC_FRONTIER_DEFAULT_TIME_LIMIT_S 600
/* The largest --epsilon. Far smaller values already leave only the ends of the frontier. */
#define DC_FRONTIER_MOST_EPSILON 1e6

/* The resolution is at least this many times the noise. Otherwise a known outcome, moved by
 * rounding, could pass for a better one. */
#define DC_FRONTIER_NOISES_IN_RESOLUTION 4
/* One region lies within another if it passes the other's edge by at most this much money. */
#define DC_FRONTIER_REGION_ROUNDING 1e-9

/* A search's floor on welfare lies at least this share of the welfare, plus this many resolutions,
 * below the region's bound. Both affect only the time taken. */
#define DC_FRONTIER_FIRST_DEPTH 2e-6
#define DC_FRONTIER_FIRST_DEPTH_RESOLUTIONS 4

/* The least gain in loss or missed surplus that is worth a search: equation (F5). */
static inline double dc_frontier_resolution(double noise, double gap, double welfare) {
    return fmax(DC_FRONTIER_NOISES_IN_RESOLUTION * noise, gap * fabs(welfare));
}

#endif
