/* The tolerances and tuning constants of the commitment under uncertainty. A tolerance says what
 * counts as equal. A tuning constant changes the time that a day takes, and which of the schedules
 * within the gap is found. */
#ifndef DC_STUDY_UNCERTAINTY_TOLERANCES_H
#define DC_STUDY_UNCERTAINTY_TOLERANCES_H

/* ---- Tolerances ---- */

/* A smaller volume is rounding, and counts as none. */
#define DC_HEDGE_ROUNDING_MW 1e-9
/* A smaller shortage or surplus is an LP's noise, and is not stored as a violation. */
#define DC_HEDGE_SMALLEST_VIOLATION_MW 1e-6
/* A unit's highest marginal cost is read this far below its maximum, to be inside the last piece.
 */
#define DC_HEDGE_BELOW_MAX_MW 1e-6
/* Two solutions agree on a binary if they differ by less. */
#define DC_HEDGE_SAME_BINARY 1e-6
/* A day is proven if its gap passes the requested one by at most this share, which is rounding, or
 * is below the smallest gap that the LPs can resolve. */
#define DC_HEDGE_GAP_ROUNDING 1e-9
#define DC_HEDGE_SMALLEST_GAP 1e-6
/* Mirrored entries of a covariance may differ by this share, as printed tables round them. */
#define DC_HEDGE_COVARIANCE_ASYMMETRY 1e-3

/* ---- The first schedule ---- */

/* It only has to be fair, so it gets a wide gap and this share of the time limit. */
#define DC_HEDGE_FIRST_GAP 0.03
#define DC_HEDGE_FIRST_TIME_SHARE 0.25

/* ---- The Lagrangian bound (U16) ---- */

/* It stops after so many rounds, or so many in a row that each leave more than this share of the
 * gap. */
enum { DC_HEDGE_MAX_LAGRANGIAN_ROUNDS = 40, DC_HEDGE_MAX_STALLED_ROUNDS = 4 };
#define DC_HEDGE_STALLED_GAP_SHARE 0.98
/* The multipliers move this share of the way to new duals. The share grows after a round that
 * raised the bound, and shrinks after any other. */
#define DC_HEDGE_FIRST_STEP 0.1
#define DC_HEDGE_STEP_GROWTH 1.1
#define DC_HEDGE_STEP_SHRINKAGE 0.6
/* The periods' gaps add up, so each is searched to the day's gap divided by this. */
#define DC_HEDGE_PERIOD_GAP_DIVISOR 20
/* A period's search that stops at this limit still gives a valid bound. */
enum { DC_HEDGE_MAX_PERIOD_NODES = 150 };

/* ---- Neighbourhood searches ---- */

/* Each has so many nodes. A window frees so many periods, and overlaps the last by half. */
enum { DC_HEDGE_NEIGHBOURHOOD_NODES = 40, DC_HEDGE_WINDOW_PERIODS = 4 };
/* Small gains add up, so each is searched to the day's gap divided by this. */
#define DC_HEDGE_NEIGHBOURHOOD_GAP_DIVISOR 10
/* With more units, searching one period is no quicker than searching a neighbourhood, so one of
 * those comes before the Lagrangian bound. */
enum { DC_HEDGE_LARGE_FLEET = 30 };

/* ---- moment (U12) ---- */

/* Errors are counted in this unit, to bring the slopes' coefficients near the others in size. */
#define DC_MOMENT_UNIT_MW 100
/* A smaller error is rounding, and is left out of the row. */
#define DC_MOMENT_SMALLEST_ERROR_MW 1e-7
/* Each scenario that is added brings a column for each period, so few are added at a time. */
enum { DC_MOMENT_SCENARIOS_PER_ROUND = 2 };
/* Violated scenarios are ranked by violation times probability in the worst distribution. This is
 * added to the latter, so that those without any are ranked too. */
#define DC_MOMENT_BASE_WEIGHT 1e-6

/* ---- wasserstein (U14) ---- */

/* The multiplier is bisected from 0 to this many times the sum of the penalties, at which no move
 * pays. So many halvings nearly exhaust a double's precision. */
#define DC_WASSERSTEIN_PENALTY_MULTIPLE 4
enum { DC_WASSERSTEIN_BISECTIONS = 50 };

#endif
