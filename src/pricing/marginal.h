/* Marginal pricing: each location pays the price at which its zone cleared. */
#ifndef DC_PRICING_MARGINAL_H
#define DC_PRICING_MARGINAL_H

#include "market/outcome.h"

#define DC_MARGINAL "marginal"

/* Adds to the outcome's prices. A zone that stands for a group of areas is published under their
 * names, which unlike its own mean the same in every period. */
dc_status dc_price_marginal(const dc_day *day, dc_arena *arena, dc_outcome *outcome);

#endif
