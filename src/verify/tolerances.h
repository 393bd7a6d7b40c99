/* What verify accepts as rounding. Each tolerance is stated here apart from the engines' own, so
 * that loosening an engine cannot loosen its check. Most are somewhat wider than the engine's. */
#ifndef DC_VERIFY_TOLERANCES_H
#define DC_VERIFY_TOLERANCES_H

/* ---- Any market ---- */

/* Two ways to add up the same numbers agree within this, plus this share of their scale. */
#define DC_AUDIT_ROUNDING 1e-6
#define DC_AUDIT_RELATIVE_ROUNDING 1e-9
/* The same for one sum of money, which may come from an LP. */
#define DC_AUDIT_MONEY 1e-3
#define DC_AUDIT_RELATIVE_MONEY 1e-7
/* Penalties can dwarf the turnover. A sum of them is off by up to this share. */
#define DC_AUDIT_SUM_ROUNDING 1e-11

/* ---- Order books ---- */

/* Exchanges round volumes, so each zone may be out of balance by this much. */
#define DC_AUDIT_ZONE_MW 0.01
/* Rounding in one order's volume. */
#define DC_AUDIT_ORDER_MW 1e-9
/* Volumes that come from an LP: ramps and line flows, and then sums over a flow-based region. */
#define DC_AUDIT_LP_MW 1e-5
#define DC_AUDIT_REGION_MW 1e-4
/* Acceptance ratios this close are equal. */
#define DC_AUDIT_RATIO 1e-7
/* The least ratio at which a block of an exclusive group counts as accepted. */
#define DC_AUDIT_LEAST_GROUP_RATIO 1e-3
/* How far rounding may move a price: from market coupling alone, and from the auction's LPs. */
#define DC_AUDIT_COUPLED_PRICE_SLACK 1e-7
#define DC_AUDIT_LP_PRICE_SLACK 2e-5
/* An order is judged with this share of the price on top of that slack. */
#define DC_AUDIT_RELATIVE_PRICE_SLACK 1e-10
/* The prices at a line's ends may differ by this many slacks, as slack adds up along a path. */
#define DC_AUDIT_SLACKS_ACROSS_A_LINE 10
/* A day's loss or missed surplus may pass its cap by this share. */
#define DC_AUDIT_CAP_SHARE 1e-4
/* The stored gap is recomputed within the first, and may pass --gap by the second. */
#define DC_AUDIT_AUCTION_GAP_ROUNDING 1e-12
#define DC_AUDIT_AUCTION_GAP_EXCESS 2e-9
/* A frontier's piece states its welfare from the search, and each end is cleared again, so their
 * agreement is this many times looser. */
#define DC_AUDIT_FRONTIER_ROUNDINGS 100

/* ---- Pools ---- */

/* What an LP solver's rounding may leave in a volume, plus a share of it; and in a price. */
#define DC_AUDIT_MW 1e-4
#define DC_AUDIT_RELATIVE_MW 1e-8
#define DC_AUDIT_PRICE 1e-2
/* The share of a price that is added: between two prices, and between a price and a marginal cost,
 * which is found by finite differences. */
#define DC_AUDIT_RELATIVE_PRICE 1e-6
#define DC_AUDIT_RELATIVE_MARGINAL_COST 1e-4
/* A line this near its limit counts as full, and so may have a shadow price. */
#define DC_AUDIT_BINDING_MW (10 * DC_AUDIT_MW)
/* A unit this far from a limit is free to move. */
#define DC_AUDIT_HEADROOM_MW (100 * DC_AUDIT_MW)
/* The error that each flow adds to the voltage angles along a path. */
#define DC_AUDIT_ANGLE_NOISE_MW (1e-2 * DC_AUDIT_MW)
/* Durations this close are equal. */
#define DC_AUDIT_HOURS 1e-9
/* A day's cost agrees within this, plus DC_AUDIT_RELATIVE_MONEY of it. */
#define DC_AUDIT_POOL_COST 1e-2
/* The stored gap is recomputed within the first, and may pass --gap by the second. */
#define DC_AUDIT_POOL_GAP_ROUNDING 1e-9
#define DC_AUDIT_POOL_GAP_EXCESS 1e-6
/* The bisection for a unit's best output takes slopes over the first, and ends within the second of
 * that output. */
#define DC_AUDIT_BISECTION_STEP_MW 1e-6
#define DC_AUDIT_BISECTION_ERROR_MW 1e-5

enum { DC_AUDIT_MOST_BISECTIONS = 64 };

/* A pool has no price floor or cap. This stands for them: it is finite, so that 0 MW at the limit
 * is worth 0 and not NAN. */
#define DC_AUDIT_NO_PRICE_LIMIT 1e100

/* ---- Settlement ---- */

/* Totals balance to the cent, plus the share of the turnover that adding up can lose. */
#define DC_AUDIT_CENT 0.01
#define DC_AUDIT_TURNOVER_SHARE 1e-11
/* A dual value may pass the primal by this share of the welfare. */
#define DC_AUDIT_DUAL_ROUNDING 1e-7
/* A convex hull's two values must agree within this share, unless a message says why not. */
#define DC_AUDIT_HULL_GAP 2e-6
/* As the manual states, a copositive dual within this share of the cost is tight. The stored gap is
 * recomputed within the second. */
#define DC_AUDIT_TIGHT_GAP 1e-4
#define DC_AUDIT_COPOSITIVE_GAP_ROUNDING 1e-9
/* A unit deviates if it could gain more than half a cent, plus the dual's own precision: the tight
 * gap, or under the separable rule this share. */
#define DC_AUDIT_HALF_CENT 0.005
#define DC_AUDIT_SEPARABLE_PRECISION 1e-6

#endif
