/* The tolerances of the pricing rules and the settlement. Copositive pricing has its own, in
 * copositive/tolerances.h. */
#ifndef DC_PRICING_TOLERANCES_H
#define DC_PRICING_TOLERANCES_H

/* ---- The settlement ---- */

/* A smaller sum of money prints as 0.00. */
#define DC_HALF_CENT 0.005
/* Rounding may leave a storage unit's scheduled level above what it can reach, so the level that it
 * must end the day with is lowered by this much. */
#define DC_FINAL_LEVEL_SLACK_MWH 1e-9

/* ---- relaxed ---- */

/* A unit is fast-start if neither of its minimum times is longer. This is part of the rule's
 * definition. */
#define DC_FAST_START_H 1

/* ---- convex-hull ---- */

/* The relative gap at which a pool's column generation stops. */
#define DC_CHP_GAP 1e-9
/* If it stops with a wider relative gap than this, the day gets a remark. */
#define DC_CHP_REMARK_GAP 1e-6
/* Two dual values are equal within this much money, plus this share of the day's value. */
#define DC_CHP_MONEY_NOISE 1e-4
#define DC_CHP_RELATIVE_NOISE 1e-11
/* A limit's smaller dual is rounding, and is not stored as a price. */
#define DC_CHP_SMALLEST_LIMIT_PRICE 1e-13

/* ---- aic ---- */

/* Less output or reserve is an LP's rounding; spreading a cost over it would give a huge price. */
#define DC_AIC_SMALLEST_MW 1e-6
/* A smaller loss is rounding, and raises no price. */
#define DC_AIC_SMALLEST_LOSS 1e-7
/* Added to each bus's weight in (P15), so that a bus without demand also rises as little as it can.
 */
#define DC_AIC_BASE_WEIGHT_MW 1e-3
/* A DC link whose ends differ in price by less is not congested. */
#define DC_AIC_SAME_PRICE 1e-7
/* A smaller PTDF is rounding, and is left out of the LP. */
#define DC_AIC_SMALLEST_PTDF 1e-12

/* ---- The margins of a pool's orders ---- */

/* A bus's price this near to an order's, relative to its size, is that order's price. */
#define DC_MARGIN_SAME_PRICE 1e-7
/* A margin must reproduce the dispatch's volume this closely. */
#define DC_MARGIN_SAME_MW 1e-7
/* Enough to narrow any range of prices to the precision of a double. */
enum { DC_MARGIN_BISECTIONS = 200 };

/* ---- The last check of a cleared day ---- */

/* How far rounding may have moved a price. A pool's prices are less exact, because its dispatch
 * approximates quadratic costs by linear pieces. */
#define DC_CHECK_AUCTION_PRICE 2e-5
#define DC_CHECK_POOL_PRICE 1e-2
/* Rounding in a sum of volumes, as a share of the sum. */
#define DC_CHECK_RELATIVE_VOLUME 1e-9
/* An acceptance ratio this near to a bound is at it. */
#define DC_CHECK_RATIO 1e-7

#endif
