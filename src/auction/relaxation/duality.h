/* A cut from strong duality, as Madani and Van Vyve use it ("Revisiting minimum profit conditions
 * in uniform price day-ahead electricity auctions"). What all orders earn together is linear in the
 * hulls' vertices, though no single order's earnings are. A row on that sum stops a partly accepted
 * order from hiding its paradox, which the McCormick inequalities alone allow. It is used for books
 * of blocks in zones that no line joins, and only when both totals are capped: under one cap it
 * costs more than it saves. */
#ifndef DC_AUCTION_RELAXATION_DUALITY_H
#define DC_AUCTION_RELAXATION_DUALITY_H

#include "auction/relaxation/paradox_cuts.h"

bool dc_duality_applies(const dc_book *book);

dc_status dc_duality_prepare(dc_paradox_cuts *p);

/* Finds the most violated cut, and returns the loss plus missed surplus that it proves. `terms` has
 * room for each order. */
double dc_duality_find(dc_paradox_cuts *p, dc_mccormick *terms, dc_paradox_cut *cut);

/* Adds minus the row's sum, times `scale`, to the model's sum and to `slopes`. Returns the constant
 * of that. */
double dc_duality_add_terms(dc_paradox_cuts *p, const dc_paradox_cut *cut, double scale);

#endif
