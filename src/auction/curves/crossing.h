/* Where the summed curves of zones that share a price meet a fixed volume. */
#ifndef DC_AUCTION_CURVES_CROSSING_H
#define DC_AUCTION_CURVES_CROSSING_H

#include "auction/curves/curve.h"

/* Finds the margin at which the member zones together supply `need_mw`, with ties pro rata.
 * Returns what is left of the need: positive if supply falls short even at the cap, negative if
 * there is too much even at the floor, else 0. */
double dc_cross(const dc_net_curve *curves, const int *members, int member_count, double need_mw,
                double noise_mw, dc_margin *margin);

#endif
