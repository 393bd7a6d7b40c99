/* Seeded fleets on one bus, larger or longer than those of random_pool.h. */
#ifndef DC_TESTS_FLEET_H
#define DC_TESTS_FLEET_H

#include "market/pool.h"

/* Each design of unit comes `copies` times. Demand follows a day's shape up to 70% of the capacity,
 * and a tenth of it must be held in reserve. */
dc_pool random_fleet(uint64_t seed, int designs, int copies, int periods, dc_arena *arena);

/* Spreads a fleet over at least five buses: a ring with the demand, and spurs whose lines let out
 * only a part of a large unit. */
void put_on_grid(dc_pool *pool, uint64_t seed, int buses, dc_arena *arena);

#endif
