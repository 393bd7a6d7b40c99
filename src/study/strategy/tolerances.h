/* The tolerances and tuning constants of the strategic bidding study. A tolerance says what counts
 * as equal, so a wrong one can give a wrong result. A tuning constant changes only the time taken,
 * or how near real bids come to the bound. */
#ifndef DC_STUDY_STRATEGY_TOLERANCES_H
#define DC_STUDY_STRATEGY_TOLERANCES_H

/* ---- Options ---- */

/* As for a plain auction. */
#define DC_STRATEGY_DEFAULT_GAP 1e-6
#define DC_STRATEGY_DEFAULT_TIME_LIMIT_S 600
/* The upper limit of --max-markup and --rounds, far beyond any use. */
#define DC_STRATEGY_LARGEST_OPTION 1e6

enum {
    DC_STRATEGY_MOST_WEIGHTS = 101, /* enough for 0:1:0.01 */
    DC_STRATEGY_STEPS_A_SLOPE = 10, /* the steps that stand for a producer's linear order */
};

/* ---- The bilevel LP ---- */

/* A smaller matrix entry is rounding, and would only harm the LP's conditioning. */
#define DC_BILEVEL_SMALLEST_COEFFICIENT 1e-9
/* The limit on withholding is at least this share, so that rounding cannot make it infeasible. */
#define DC_BILEVEL_LEAST_WITHHELD 1e-9
/* A segment with less curvature than this, in money for an hour, counts as a step. */
#define DC_BILEVEL_LEAST_CURVATURE 1e-6
/* A violation is branched on if it is worth more than this for each MWh that the producer has. */
#define DC_BILEVEL_MONEY_NOISE_PER_MWH 1e-7
/* A smaller weight is zero: in a cut, and when choosing a branch. */
#define DC_BILEVEL_CUT_WEIGHT_NOISE 1e-9
#define DC_BILEVEL_BRANCH_WEIGHT_NOISE 1e-10
/* The bounds on a price are widened by this much, since the auction rounds too. */
#define DC_BILEVEL_PRICE_MARGIN 1e-6
/* The bound may miss the cutoff by this share, through rounding, and still be a proof. */
#define DC_BILEVEL_PROOF_TOLERANCE 1e-6

/* A tangent cut is added if it is violated by the first in money and the second in weight. It is
 * multiplied by the third, so that the LP solver's own tolerance does not hide that violation. */
#define DC_TANGENT_LEAST_GAIN 1e-7
#define DC_TANGENT_LEAST_VIOLATION 1e-10
#define DC_TANGENT_SCALE 1e6
/* Smaller violations of the other cuts are left to branching. A congestion cut must be violated by
 * this share of the line's range. */
#define DC_CONGESTION_CUT_VIOLATION 0.05
/* A spread cut must be violated by this much, plus this share of the price. */
#define DC_SPREAD_CUT_VIOLATION 1e-6
#define DC_SPREAD_CUT_RELATIVE_VIOLATION 1e-3

/* ---- Real bids ---- */

/* The step by which a bid undercuts another: most exchanges quote prices in cents. */
#define DC_BID_TICK 0.01
/* The step by which a bid withholds more. The auction takes up to half of this for rounding. */
#define DC_BID_STEP_MW 0.02
/* A smaller volume from the LP is zero. */
#define DC_BID_NOISE_MW 1e-6
/* Rounding in the sum of the withheld volumes. */
#define DC_BID_ROUNDING_MW 1e-9
/* Prices from the LP are rounded to multiples of 1 / this, so that equal ones compare equal. */
#define DC_BID_PRICE_GRID 1e6
/* New bids must raise the objective by this share to replace the old ones. */
#define DC_BID_LEAST_IMPROVEMENT 1e-10
/* The local search stops within this share of the LP's value. */
#define DC_BID_TARGET_TOLERANCE 1e-7

enum {
    DC_BID_MOST_PASSES = 4, /* of the local search */
    DC_BID_LARGE_STEPS = 4, /* in its largest change of volume */
};

/* ---- Time ---- */

/* One clearing of the whole day, in all demand scenarios, may take this share of the time limit. */
#define DC_WHOLE_DAY_TIME_SHARE 0.25
/* A limit of 0 would mean none. */
#define DC_LEAST_TIME_LIMIT_S 1e-6
/* Once the search's time is up, each period still gets quick bids, within this part of the overrun.
 */
#define DC_QUICK_BIDS_OVERRUN_PART 0.4

/* ---- Equilibrium ---- */

/* A producer changes its bids only to gain this much, plus this share of its objective. */
#define DC_DEVIATION_LEAST_GAIN 1e-6
#define DC_DEVIATION_LEAST_RELATIVE_GAIN 1e-8
/* In the test for a cycle, bids are the same if price and volume together differ by less. */
#define DC_SAME_BID_TOLERANCE 1e-7

#endif
