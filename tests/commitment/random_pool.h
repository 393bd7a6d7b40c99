/* Seeded small pool markets, and their whole MILP solved by GLPK. */
#ifndef DC_TESTS_RANDOM_POOL_H
#define DC_TESTS_RANDOM_POOL_H

#include "base/random.h"
#include "formulation/milp.h"
#include "tests/support.h"

#include <math.h>

/* One bus, some reserve products and one unit, for the unit to face prices alone. */
dc_pool random_lone_unit(uint64_t seed, int most_periods, dc_arena *arena);

typedef struct {
    double *energy;  /* [period] */
    double *reserve; /* [period][product] */
} lone_prices;

lone_prices random_prices(uint64_t seed, const dc_pool *pool, dc_arena *arena);

/* The least that the lone unit's costs can exceed its revenue by. forced[period] is 1 for on, -1
 * for off and 0 for either; `forced` may be NULL. */
double solve_lone_unit(const dc_pool *pool, const lone_prices *prices, const int *forced,
                       dc_arena *arena);

/* Any feature may turn up. */
dc_pool random_pool(uint64_t seed, dc_arena *arena);

/* Gives a random pool changing lines, lossy links, interfaces, hydro, storage reserve and budgets.
 */
void add_system_features(uint64_t seed, dc_pool *pool, dc_arena *arena);

/* Gives it shut-down costs, pumps, offers that change by period, and offline and nested reserve.
 * Call this before add_system_features. */
void add_unit_features(uint64_t seed, dc_pool *pool, dc_arena *arena);

/* The least cost, or NAN if there is no solution. */
double solve_milp(const dc_milp *milp);

/* The seeds to try: 1 to `usual` times DAYCLEAR_DAYS_TIMES, or DAYCLEAR_SEED alone. Under a
 * sanitizer, a third as many. */
typedef struct {
    int first, last;
} seeds;

seeds seeds_to_try(int usual);

#endif
