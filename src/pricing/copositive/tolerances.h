/* The tolerances and tuning constants of copositive pricing. Money is scaled so that the schedule
 * costs 1, and every variable is from 0 to 1. Equation numbers are those of
 * docs/models/copositive.md. */
#ifndef DC_PRICING_COPOSITIVE_TOLERANCES_H
#define DC_PRICING_COPOSITIVE_TOLERANCES_H

/* ---- The result ---- */

/* A certified dual within this relative gap of the schedule's cost is optimal. */
#define DC_COPOSITIVE_GAP 1e-4
/* In the separable form, a unit that could gain less than this share of the day's cost does not
 * count as deviating. */
#define DC_COP_SEPARABLE_NOISE 1e-6
/* An interior point method never gives a quadratic multiplier of exactly 0. If all are below the
 * first number, the dual is solved again without them, and kept if it loses less than the second.
 */
#define DC_COP_SMALL_QUADRATIC 0.05
#define DC_COP_LINEAR_DUAL_LOSS (DC_COPOSITIVE_GAP / 10)

/* ---- Revenue adequacy (K7) ---- */

/* A unit whose payment is short of its cost by less is covered. */
#define DC_COP_SHORTFALL_ROUNDING 1e-12
/* A unit whose payment responds less to the quadratic multiplier has no output. */
#define DC_COP_SMALLEST_PAYMENT_RATE 1e-9
/* A shortfall is made up with this share to spare, so that rounding leaves none. */
#define DC_COP_SHORTFALL_MARGIN 1e-6
/* The solver is asked for this share more than each cost, for the same reason. */
#define DC_COP_COST_MARGIN 1e-7
/* A unit without a cost may be paid this much below 0, so that its row has an interior. */
#define DC_COP_ZERO_COST_SLACK 1e-9

/* ---- The lifted model ---- */

/* A smaller coefficient is the rounding left where two terms cancel. */
#define DC_COP_SMALLEST_COEFFICIENT 1e-12
/* A unit's last marginal cost is read this far below its maximum, to be inside the last piece. */
#define DC_COP_BELOW_MAX_MW 1e-6
/* Marginal costs that differ by less than this share are one constant cost. */
#define DC_COP_SAME_SLOPE 1e-9

/* ---- The semidefinite restriction (K10) ---- */

/* Larger days are refused: the solver's time grows with the cube of the number of moments, and the
 * certificate's with the cube of the order. */
enum { DC_COP_MAX_MOMENTS = 1600, DC_COP_MAX_ORDER = 700 };
/* By how much the semidefinite part must be definite. Each is tried until one gives a certificate:
 * a wider margin costs value, but tolerates a less precise solution. */
#define DC_COP_DEFINITE_MARGINS                                                                    \
    { 2e-7, 1e-5, 1e-3 }
/* The objective charges this much for each unit of a price, so that of two duals with the same
 * value it prefers the one that pays less. */
#define DC_COP_PRICE_PENALTY 1e-5
/* A product of two rows may be this far below 0. That gives the moments an interior, and so keeps
 * the multipliers bounded. */
#define DC_COP_PRODUCT_SLACK 2e-8
/* The rows' penalty starts from the first number and grows by the factor, until the value is within
 * the loss of that at the largest penalty. */
#define DC_COP_START_PENALTY 0.1
#define DC_COP_PENALTY_FACTOR 10
#define DC_COP_MAX_PENALTY 1e12
#define DC_COP_PENALTY_LOSS 1e-6
/* A Cholesky factorisation's rounding is allowed for as this many epsilons for each row. */
#define DC_COP_CHOLESKY_EPSILONS 4

/* ---- The cutting planes (K11) ---- */

/* Above this order the exact test takes too long, so no cutting planes are tried. */
enum { DC_COP_MAX_ORDER_TO_TEST = 24 };
/* Limits on the work: rounds, cuts from local searches in a round, and nodes in an exact test. */
enum { DC_COP_MAX_ROUNDS = 600, DC_COP_CUTS_PER_ROUND = 8, DC_COP_MAX_TEST_NODES = 20000 };
/* Once the master has this many rows, its older slack cuts are dropped. */
enum { DC_COP_MAX_MASTER_ROWS = 400 };
/* On the size of each multiplier. It keeps the master bounded. */
#define DC_COP_MULTIPLIER_BOUND 100
/* A matrix that satisfies the cuts by no more than this shows that the target is out of reach. */
#define DC_COP_SMALLEST_DEPTH 1e-8
/* A smaller coefficient of a cut is rounding. */
#define DC_COP_SMALLEST_CUT_TERM 1e-13
/* A local minimum is a cut if it is below the first share of the master's depth. The exact test
 * asks for less, so that a matrix which passes the local searches has room to pass it too. */
#define DC_COP_LOCAL_DEPTH_SHARE 0.25
#define DC_COP_EXACT_DEPTH_SHARE 0.125
/* Two local minima whose values differ by less than this share are taken for the same. */
#define DC_COP_SAME_MINIMUM 1e-6

/* ---- The local search and the exact test (K12) ---- */

/* A local search visits at most so many faces of the simplex, with so many exchanges for each row
 * of the matrix on each. */
enum { DC_COP_MAX_FACES = 12, DC_COP_EXCHANGES_PER_ROW = 3 };
/* The exact test gives up after so many solutions that hold only within the solver's tolerance. */
enum { DC_COP_MAX_SPURIOUS_SOLUTIONS = 20 };
/* A smaller diagonal entry is scaled as if it were this, to keep the scale finite. */
#define DC_COP_SMALLEST_DIAGONAL 1e-6
/* A point whose slopes differ by less is stationary. */
#define DC_COP_SAME_GRADIENT 1e-12
/* A face's stationary point is divided by its sum, which must be larger than this. */
#define DC_COP_SMALLEST_SUM 1e-12
/* A smaller weight is 0, so that its index leaves the face. */
#define DC_COP_SMALLEST_WEIGHT 1e-14
/* An index that the MILP chooses gets at least this weight, so that it is on the face. */
#define DC_COP_CHOSEN_WEIGHT 1e-12

#endif
