/* The auction's tolerances and tuning constants. A tolerance says what counts as equal, so a wrong
 * one can give a wrong result. A tuning constant changes only the time that a day takes. */
#ifndef DC_AUCTION_TOLERANCES_H
#define DC_AUCTION_TOLERANCES_H

/* ---- Volumes ---- */

/* Exchanges round volumes, so a price counts as clearing if each zone balances this closely. */
#define DC_VOLUME_TOLERANCE_MW 0.01
/* Rounding in a sum of volumes: this much, plus this share of the sum. */
#define DC_ROUNDING_MW 1e-9
#define DC_RELATIVE_ROUNDING 1e-13
/* Market coupling adds rounding with each step, so its later tests allow multiples of it: for a
 * range of prices, for a full line, and for an imbalance. */
#define DC_RANGE_ROUNDINGS 10
#define DC_LINE_ROUNDINGS 20
#define DC_IMBALANCE_ROUNDINGS 100
/* Volumes from an LP agree this closely. */
#define DC_LP_NOISE_MW 1e-6
/* A variable of the welfare LP this near to a bound is at it, so its price is not unique. */
#define DC_DEGENERACY_TOLERANCE_MW 1e-8
/* The least-squares prices are refined until they are this accurate. */
#define DC_LINEARISATION_MW 1e-7
#define DC_LINEARISATION_PRICE 2e-7
/* An LP's ratio or volume this near to a bound is put on it. */
#define DC_RATIO_SNAP 1e-12
#define DC_VOLUME_SNAP_MW 1e-10
/* Acceptance ratios this close are equal. */
#define DC_RATIO_TOLERANCE 1e-9
/* A smaller matrix entry is rounding, and would only harm the LP's conditioning. */
#define DC_SMALLEST_COEFFICIENT 1e-9

/* ---- Prices and money ---- */

/* Prices that differ by rounding alone, and prices from different LPs that are the same. */
#define DC_PRICE_ROUNDING 1e-9
#define DC_PRICE_TOLERANCE 1e-6
/* A node's box of prices is empty only if its ends cross by more than this. */
#define DC_BOX_TOLERANCE 1e-5
/* The slack that a price LP gains with each further attempt, and the number of attempts. */
#define DC_RETRY_PRICE_SLACK 5e-7
#define DC_PRICING_ATTEMPTS 3
/* A price may be off by its slack at both ends of its range and in a row: three times in all. */
#define DC_SLACKS_IN_A_PRICE 3
/* A range of at most this many slacks is one price. */
#define DC_SLACKS_IN_A_POINT 10
/* A price within its slack of a multiple of 1 / this is published as that multiple. */
#define DC_PRICE_GRID 1e3
/* A loss or missed surplus below this much for each MW of the order is rounding. */
#define DC_MONEY_NOISE_PER_MW 1e-7
/* Multiples of that: before a verdict calls an order in or out of the money, and before the search
 * decides an order by its surplus. */
#define DC_VERDICT_NOISES 10
#define DC_PROPAGATION_NOISES 20
/* A total may exceed its cap by this share, and a total taken as a cap is raised by the second. */
#define DC_CAP_TOLERANCE 1e-9
#define DC_CAP_ROUNDING 1e-12
/* A corner of a trade-off must lie off its neighbours' line by this share of the money noise. */
#define DC_CORNER_SHARE 0.01
/* How far beyond the floor and the cap prices may go, in widths of the range between them. */
#define DC_PRICE_EXTENSION 100

/* A cell holds its period's highest ratio of curtailment up if its row's dual exceeds this. */
#define DC_LEAST_SHARING_DUAL 1e-3

/* A price moves with a parameter by less than this only through rounding. */
#define DC_SMALLEST_PRICE_TERM 1e-10

/* ---- Linear orders in the welfare LP ---- */

/* The finest step of a staircase, in price. It must be well above the simplex's dual tolerance. */
#define DC_FINEST_STEP 2e-8
/* A solution lies on its curve if its price or else its volume is this near. */
#define DC_CURVE_PRICE_TOLERANCE 5e-8
#define DC_CURVE_TOLERANCE_MW 2e-9
/* How exactly a Newton step is computed. */
#define DC_NEWTON_PRICE_TOLERANCE 1e-10

enum {
    DC_STAIRCASE_DOUBLINGS = 40, /* from the finest step, these reach across any market's prices */
    DC_MOST_NEWTON_STEPS = 100,  /* even without Newton's help, each halves the error */
    DC_MOST_GRADIENT_STEPS = 1000,
};

/* ---- Time ---- */

/* Parts of the overrun that a time limit allows. Without a valid selection the search goes on into
 * the first, and prices are refined until the second. */
#define DC_SEARCH_OVERRUN_PART 0.5
#define DC_PRICING_OVERRUN_PART 0.5
/* The part of the time limit that finding fair shares of curtailment may take. */
#define DC_SHARING_TIME_PART 0.5
/* Pricing, settling and storing a day take up to this many times as long as loading it did. The
 * search stops early by what of that would not fit into the overrun. */
#define DC_FINISH_PER_LOAD 3
/* Likewise for each selection that a frontier may publish, against the longest publication so far:
 * it has two ends, and each is stored too. */
#define DC_FINISH_PER_PUBLICATION 8

/* An end of a price's range is at its known limit if it is this near. */
#define DC_AT_LIMIT 1e-11
/* Ranges are sought all at once while a solve settles this share of the open ones. */
#define DC_JOINT_RANGE_YIELD 0.05

/* ---- Gaps ---- */

#define DC_AUCTION_DEFAULT_GAP 1e-6
#define DC_AUCTION_DEFAULT_TIME_LIMIT_S 600
/* A relative gap below this is rounding. */
#define DC_GAP_NOISE 1e-9
/* A welfare further than this share above its bound shows that the arithmetic has failed. */
#define DC_BOUND_TOLERANCE 1e-6
/* The search aims just inside the gap, so that rounding in the day's sums cannot take it outside.
 */
#define DC_GAP_SHARE 0.999
#define DC_LEAST_SEARCH_GAP 1e-10
/* The relaxation may overstate the bound by this share of the gap, or of the least gap below. */
#define DC_PRECISION_SHARE 0.02
#define DC_LEAST_PRECISION_GAP 1e-8

/* ---- The relaxation ---- */

/* What the LP pays for each unit of price by which it breaks a row about prices, in volumes of the
 * largest order. Any penalty leaves the bound valid. */
#define DC_ELASTIC_PENALTY 100
/* The elastic slack may be this many times the range of prices, plus the second, so that its bound
 * never makes a node infeasible. */
#define DC_ELASTIC_RANGES 4
#define DC_ELASTIC_MARGIN 4e9
/* Brings the strong-duality row near the size of the others. */
#define DC_IMPACT_SCALE 0.01
/* A vertex with less weight than this is not part of the LP's solution. */
#define DC_LEAST_VERTEX_WEIGHT 1e-7
/* A paradox cut is worth adding if it is violated by this much for each MW of its orders. */
#define DC_LEAST_CUT_VIOLATION 1e-4
/* A Benders cut is worth adding if it is violated by this share of its cell's precision. */
#define DC_STEP_CUT_SHARE 0.1
/* A stored no-good cut returns to the LP once its left side, which must reach 1, is below this. */
#define DC_NO_GOOD_VIOLATED 0.9
/* A complementarity pair is worth branching on if both its dual and its slack exceed this. */
#define DC_PAIR_TOLERANCE 1e-3
/* A node's LP is solved to this share of its distance from the cutoff: it will be split anyway. */
#define DC_NODE_PRECISION_SHARE 0.02

enum {
    DC_LEAST_WARM_START_CELLS = 400, /* a smaller welfare LP is solved sooner without one */
    DC_WARM_START_STEPS = 6,
    DC_MOST_CHORDS = 400,         /* on one slope of a curve */
    DC_MOST_VERTEX_AGE = 8,       /* nodes for which an unused vertex stays in the LP */
    DC_MOST_CUT_AGE = 1,          /* and a slack cut; the LP's size decides a node's time */
    DC_MOST_CUT_ROUNDS = 400,     /* at one node */
    DC_NO_GOODS_A_ROUND = 10,     /* that return to the LP */
    DC_MOST_LINEARISATIONS = 200, /* rounds of refinement */
};

/* ---- The search ---- */

/* An acceptance this near to 0 or 1 is whole, and one above the second is rounded up. */
#define DC_INTEGRALITY_TOLERANCE 1e-6
#define DC_ROUND_UP 0.5
/* A node is solved again while reduced-cost fixing removes this share of its box of prices. */
#define DC_RESOLVE_SHARE 0.3
/* A dive ends once it is this share of the open gap below the best bound. */
#define DC_DIVE_SHARE 0.2
/* A cell's price is branched on if its violation is worth this share of the node's open gap. */
#define DC_PRICE_BRANCH_SHARE 0.02
/* Added to both factors of the product score, as a share of the open gap, so that neither is 0. */
#define DC_SCORE_FLOOR 0.01
/* The first artificial cutoff lies this share of the welfare below the bound. */
#define DC_FIRST_CUTOFF_DEPTH 4e-5
/* The repair heuristic undoes one of its own flips only as a last resort. */
#define DC_SECOND_FLIP_WEIGHT 1e-9

enum {
    /* The welfare LP gets this many nodes before the relaxation with prices takes over. That one is
     * tried only up to this many cells and complementarity pairs: beyond, its root takes too long.
     */
    DC_FIRST_STAGE_SOLVES = 200,
    DC_FLOW_BASED_FIRST_STAGE_SOLVES = 20000,
    DC_UNBOUNDED_FIRST_STAGE_SOLVES = 2000, /* where other terms leave prices without bounds */
    DC_MOST_PRICE_SEARCH_SIZE = 4000,
    /* LP solves times cells that are spent on finding the selection that best serves the shares of
     * curtailment. */
    DC_BRIEF_SEARCH_EFFORT = 200000,
    /* Such a book's first nodes ignore the gap. Most real days are then solved exactly, so their
     * verdicts on blocks do not depend on which selection within the gap came first. */
    DC_GAPLESS_SOLVES = 50,
    DC_SOLVES_PER_DIVE_SOLVE = 5, /* the dives' share of the tree's effort */
    DC_PARADOXES_PER_FLIP = 4,    /* a dive reverses this part of its paradoxes at a time */
    DC_MOST_FAILED_NODES = 20,    /* before a tree is given up */
    /* Beyond this, open nodes are searched depth first, which needs no more memory. */
    DC_MOST_OPEN_NODE_BYTES = 128 << 20,
    DC_LEAST_PARALLEL_ORDERS = 50000, /* in a smaller book, threads cost more than they gain */
    DC_MOST_NODE_PASSES = 6,
    DC_MOST_ARTIFICIAL_CUTOFFS = 3, /* each four times as deep as the last */
    DC_MOST_STRONG_BRANCHINGS = 8,  /* at one node */
    DC_RELIABLE_PSEUDOCOST = 2,     /* observations on each side */
    DC_MOST_FLIPS = 2,              /* of one order in one repair */
    /* Effort is counted, not timed, so that a search repeats exactly. A clearing by market coupling
     * costs 1 and one that needs an LP costs more, above all if that starts afresh. The heuristic
     * may spend a first allowance, and then some for each LP of the search; a tenth of that under a
     * floor on welfare. */
    DC_LP_EFFORT = 10,
    DC_FRESH_LP_EFFORT = 200,
    DC_FIRST_REPAIR_EFFORT = 200,
    DC_REPAIR_EFFORT_PER_LP = 2,
    DC_FLOORED_REPAIR_DIVISOR = 10,
};

/* ---- Lossy lines at negative prices ---- */

/* A line carries power both ways if each arc has more than this. */
#define DC_TWO_WAY_MW 1e-7
/* Choices of directions are equally good within this much money, plus this share of the welfare. */
#define DC_DIRECTION_NOISE 1e-7
#define DC_RELATIVE_DIRECTION_NOISE 1e-12

enum {
    /* One clearing may spend this many LP solves times cells on finding the best directions. */
    DC_DIRECTION_EFFORT = 400000,
};

/* ---- Convex-hull prices ---- */

/* Points of a curve that are nearer than this are one. */
#define DC_LEAST_CHORD_MW 1e-7
/* A point is added if it gains this much, plus this share of the welfare. */
#define DC_LEAST_POINT_GAIN 1e-10
#define DC_RELATIVE_POINT_GAIN 1e-15
/* A family's column is added if it gains this share of its orders' money noise. */
#define DC_FAMILY_GAIN_SHARE 0.1

enum { DC_MOST_HULL_PRICE_ROUNDS = 500 };

#endif
