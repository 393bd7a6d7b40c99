/* The commitment's tolerances and tuning constants. A tolerance says what counts as equal. In the
 * subproblems and the dispatch a wrong one can give a wrong result; elsewhere, like a tuning
 * constant, it changes only the time and which schedule within the gap is found. */
#ifndef DC_COMMITMENT_TOLERANCES_H
#define DC_COMMITMENT_TOLERANCES_H

/* ---- Subproblems ---- */

/* Rounding in an output or a stored energy, and in a storage unit's share of a mode. */
#define DC_DP_ROUNDING_MW 1e-9
#define DC_DP_ROUNDING_SHARE 1e-9
/* A shorter piece of a function comes from rounding, and joins the piece before it. */
#define DC_SHORTEST_PIECE_MW (1e-3 * DC_DP_ROUNDING_MW)
/* Two functions have the same shape if their breakpoints and slopes agree this closely. */
#define DC_SAME_BREAKPOINT_MW (1e-2 * DC_DP_ROUNDING_MW)
#define DC_SAME_SLOPE 1e-11
/* A known column's net cost is raised by this share before it prunes, so that it survives itself.
 */
#define DC_PRUNING_MARGIN 1e-9
/* Room for pieces at first. It doubles when it runs out. */
#define DC_FIRST_PIECE_CAPACITY 1024

/* ---- Rows and the dispatch ---- */

/* A smaller shortage or overload is the LP's rounding: it gets no row, and is not reported. */
#define DC_LEAST_VIOLATION_MW 1e-6
/* A smaller dual is not worth a pass over its row's coefficients. */
#define DC_LEAST_ROW_DUAL 1e-13
/* A post-outage limit with a smaller dual does not bind. */
#define DC_LEAST_SHADOW_PRICE 1e-9
/* GLPK's feasibility tolerance: a ramp or storage mode is violated only beyond it. */
#define DC_DISPATCH_FEASIBILITY_MW 1e-7
/* Tangents may miss a square by this much, plus this share. GLPK would ignore a nearer one. */
#define DC_TANGENT_ERROR 2e-7
#define DC_RELATIVE_TANGENT_ERROR 2e-10
/* A smaller matrix entry is what is left where a link's two ends cancel. */
#define DC_LEAST_DISPATCH_COEFFICIENT 1e-12
/* A smaller value of an LP column is read as 0. */
#define DC_LEAST_DISPATCH_MW 1e-9
/* Rounds of adding violated rows, after which the dispatch is given up. */
#define DC_MOST_DISPATCH_ROUNDS 500

/* From this many units times periods on, our own simplex solves the dispatch. */
#define DC_LEAST_PIECEWISE_DISPATCH 1000
/* That simplex needs finite bounds. This stands for none. */
#define DC_FARTHEST_BOUND 1e9
/* In angles, this stands for no bound on a flow. */
#define DC_FARTHEST_FLOW_MW 1e7
/* A period is written in angles if its limits would have more than so many terms in PTDFs, for each
 * bus and branch. A dispatch is built anew for that once they have this many times more. */
#define DC_LEAST_ANGLE_DENSITY 12
#define DC_REBUILD_FACTOR 2
/* A round adds at most one line's limit in a period, plus one for so many buses, plus one for so
 * many rows that the period has. Relieving the worst overloads often relieves the others. */
#define DC_BUSES_PER_NEW_LIMIT 300
#define DC_ROWS_PER_NEW_LIMIT 5
/* But never more than this. */
#define DC_MOST_NEW_LIMITS 100
/* Screening lists a line's LODFs down to this. The rest count by a safe margin. */
#define DC_LEAST_LISTED_LODF 1e-3
/* A grid with more buses than this has their shortage and surplus in so many subproblems a period.
 */
#define DC_MOST_SINGLE_BUSES 32
#define DC_BUS_GROUPS 8

/* ---- The time limit ---- */

/* From this many buses and units times periods on, a dispatch takes time. Such a search that has
 * used this part of its limit without a schedule makes one, and so learns how long that takes. */
#define DC_LEAST_SLOW_DISPATCH 20000
#define DC_FIRST_SCHEDULE_PART 0.4
/* The search leaves this many times its longest dispatch for the last one. */
#define DC_DISPATCH_RESERVE 1.5
/* A dispatch that must give a schedule adds no more line limits once less time is left than so many
 * of its last round. */
#define DC_ROUNDS_TO_FINISH 2
/* More overloads take longer to list and store than a first dispatch takes to relieve them. */
#define DC_MOST_LISTED_OVERLOADS 50000
/* Settling and storing a day take up to this many times as long as loading it did. */
#define DC_POOL_FINISH_PER_LOAD 2
/* The part of the allowed overrun that all of that may use. */
#define DC_FINISH_OVERRUN_PART 0.6

/* ---- The master's simplex ---- */

/* Entries of a column, and of the inverse, below which they count as 0. */
#define DC_COLUMN_ZERO 1e-11
#define DC_INVERSE_ZERO 1e-14
/* A smaller pivot would spoil the inverse: in a step, and while the inverse is rebuilt. */
#define DC_LEAST_PIVOT 1e-7
#define DC_LEAST_REBUILD_PIVOT 1e-8
/* Harris's ratio test lets a weight fall this far below 0, to find a larger pivot. */
#define DC_HARRIS_TOLERANCE 1e-10
/* A rebuilt basis with a weight further below 0 has drifted, and is dropped. */
#define DC_WEIGHT_DRIFT 1e-5
/* A smaller slack counts as 0. */
#define DC_SLACK_TOLERANCE 1e-7
/* Added to each slack in the ratio test, so that among those at 0 the largest pivot comes first. */
#define DC_SLACK_TIE_BREAK 1e-12
/* A long step stops where the objective's slope is 0 within this share. */
#define DC_SLOPE_ROUNDING 1e-9
/* A slack's reduced cost is for one MW. Times the first, it compares with the tolerance; times the
 * second, with a whole column's. */
#define DC_TYPICAL_SLACK_MW 20
#define DC_SLACK_PRIORITY_MW 2
/* Columns are priced by row while a period has at most so many line limits and cuts, on average. */
#define DC_MOST_SEGMENTS_BY_ROW 4
/* Columns are priced by their difference from a base, which is kept for so many solves. */
#define DC_SOLVES_PER_LISTING 8
/* Rounding builds up in the inverse, so it is rebuilt after this many pivots. */
#define DC_PIVOTS_TO_REBUILD 1000
/* Against cycling, a solve ends after this many steps plus so many for each row and subproblem. */
#define DC_BASE_SIMPLEX_STEPS 200
#define DC_SIMPLEX_STEPS_PER_ROW 10L
/* Partial pricing keeps this many candidates, plus the square root of the number of columns. It
 * lists them again once the best gain has fallen to this share of what it was. */
#define DC_LEAST_CANDIDATES 4
#define DC_STALE_CANDIDATE_SHARE 0.1
/* A scan for them ends after this many columns, once it has found any. */
#define DC_PRICING_SECTION 1500

/* ---- The pattern master ---- */

/* It serves where more line limits than this bind over the horizon, or there are more rows. */
#define DC_MOST_DENSE_LIMITS 120
#define DC_MOST_DENSE_ROWS 700
/* Of one unit. A pattern that has had no weight for more solves is deleted, and a line limit whose
 * dual has been 0 for more is left out until it is violated again. */
#define DC_MOST_PATTERNS 16
#define DC_MOST_IDLE_PATTERN_SOLVES 4
#define DC_MOST_IDLE_ROW_SOLVES 4
/* The first guess of the duals spreads a start-up cost over at least this many hours. */
#define DC_TYPICAL_RUN_H 16
/* So many chords stand in for a square. With a smaller gap to prove, their error would matter. */
#define DC_MASTER_CHORDS 12
#define DC_LEAST_CHORD_GAP 5e-4
/* A ramp that is missed by less does not change the master's value. */
#define DC_MASTER_RAMP_MW 1e-5
/* Its trust region and smoothing, as below. Its duals swing less, so they are held less tightly. */
#define DC_FIRST_PATTERN_RADIUS 0.1
#define DC_LEAST_PATTERN_RADIUS 0.03
#define DC_KEPT_PATTERN_RADII 30
#define DC_PATTERN_SMOOTHING_FACTOR 0.45
/* A rough solve moves the weights by this over the round's number plus the offset, but by at least
 * the least step. A weight that falls below the last becomes 0. */
#define DC_AVERAGING_STEP 1.2
#define DC_AVERAGING_OFFSET 4
#define DC_LEAST_AVERAGING_STEP 0.08
#define DC_LEAST_AVERAGED_WEIGHT 0.05
/* Mending a MW of a violated ramp or limit is taken to cost this many typical prices. */
#define DC_VIOLATION_PRICE 3.0
/* The work of a solve for each of its variables, and of a pivot for each linking row that binds. */
#define DC_WORK_PER_LP_VARIABLE 4
#define DC_WORK_PER_BINDING_ROW 4

/* ---- Column generation ---- */

/* The trust region (C18): its first and least radius in typical prices, and a cap on overflow. */
#define DC_FIRST_RADIUS 0.1
#define DC_LEAST_RADIUS 0.015
#define DC_MOST_RADIUS 1e9
/* Its factor after a better bound, after none, and when only the region holds the master back. */
#define DC_RADIUS_GROWTH 2
#define DC_RADIUS_DECAY 0.9
#define DC_RADIUS_JUMP 6
/* The centre's share in the duals at which the subproblems are solved. */
#define DC_SMOOTHING_FACTOR 0.6
/* Rows are separated only within this gap. Earlier solutions violate limits that never bind. */
#define DC_SEPARATION_GAP 0.003
/* A column must gain this much of its subproblem's share of the tolerance. */
#define DC_LEAST_GAIN_SHARE 0.6
/* A column that has been nonbasic for more solves is deleted. */
#define DC_MOST_IDLE_SOLVES 10
#define DC_MOST_GENERATION_ROUNDS 5000
/* After this many rounds the tolerance grows with their cube, at this rate, up to the loosest. */
#define DC_TAILING_OFF_ROUNDS 80
#define DC_TAILING_OFF_RATE 1e-2
#define DC_LOOSEST_TOLERANCE 1e-3
/* The big M that drives excluded columns out of the basis, in typical prices. While they keep more
 * than a trace of weight it grows by a factor, for a limited number of attempts. */
#define DC_FIRST_EXCLUSION_COST 1e3
#define DC_EXCLUDED_WEIGHT_TRACE 1e-8
#define DC_EXCLUSION_GROWTH 20
#define DC_EXCLUSION_ATTEMPTS 8

/* Solving a unit takes about as long for each period as a pivot does for so many rows. */
#define DC_WORK_PER_UNIT_PERIOD 3
/* A thread is worth starting for so many units times periods. */
#define DC_PERIODS_PER_THREAD 800.0

/* ---- Cuts ---- */

/* Above this many units, the per-unit duals that cuts need cost more than the cuts gain. */
#define DC_MOST_UNITS_TO_CUT 250
/* A cut is added if its violation, over its norm, exceeds this. */
#define DC_LEAST_CUT_EFFICACY 0.005
/* Rounding is weak or unstable with a smaller divisor, or a remainder outside these shares of it.
 */
#define DC_LEAST_DIVISOR_MW 1e-3
#define DC_LEAST_REMAINDER 0.01
#define DC_MOST_REMAINDER 0.99
/* Each unit's size is tried as the divisor, and its fractions down to one over this. */
#define DC_MOST_DIVISOR_SPLIT 2
/* An output within this of the middle of its range counts as nearer to the maximum. */
#define DC_MID_RANGE_TIE_MW 1e-6
/* A line limit is rounded by its largest fractional terms, if their fractional parts have at least
 * so many MW. Units of a smaller weight count as constants, and the median is of so many buses.
 */
#define DC_MOST_LINE_DIVISORS 3
#define DC_LEAST_FRACTIONAL_MW 1.0
#define DC_LEAST_CUT_WEIGHT 1e-4
#define DC_SAMPLED_WEIGHTS 31
/* Cutting ends after so many rounds that each closed less than this share of the gap. */
#define DC_MOST_IDLE_CUT_ROUNDS 3
#define DC_IDLE_CUT_SHARE 0.02

/* ---- The search ---- */

/* A weight this near to 0 or 1 is integral. Branching, which must prove the bound, is stricter. */
#define DC_LEAST_WEIGHT 1e-6
#define DC_LEAST_FRACTIONALITY 1e-10
/* A gap may exceed the one asked for by this share, as rounding. */
#define DC_GAP_ROUNDING 1e-9
/* A relaxation is solved to this share of the gap that is left. A round of the pattern master costs
 * more, and its value is near the end sooner. */
#define DC_TOLERANCE_SHARE 0.05
#define DC_PATTERN_TOLERANCE_SHARE 0.1
/* The gap that a first dive tends to leave, which stands in until there is an incumbent. */
#define DC_TYPICAL_DIVE_GAP 0.003
/* Until the first dive ends, the relaxation is rounded up after this much work, about two seconds',
 * and again each time the work has grown by the factor. */
#define DC_FIRST_ROUNDING_WORK 1.6e7
#define DC_ROUNDING_INTERVAL_GROWTH 2
/* It is also rounded up where that promises to be within the gap. At first that is taken to add
 * this share of the most that it could, and after each miss at least so many times more. */
#define DC_FIRST_ROUNDING_SHARE 0.5
#define DC_ROUNDING_SHARE_GROWTH 1.5
/* A root that took more rounds makes for a slow dive, so it is rounded up too. */
#define DC_SLOW_ROOT_ROUNDS 100
/* The whole MILP is searched if there are at most so many units, or so many for a gap that a dive
 * would miss, and its network has at most so many lines times buses, summed over the outages. */
#define DC_MOST_COMPACT_UNITS 16
#define DC_MOST_TIGHT_COMPACT_UNITS 30
#define DC_MOST_COMPACT_NETWORK 1000
/* There, so many tangents stand in for each square. They cannot prove a smaller gap than this. */
#define DC_COMPACT_TANGENTS 12
#define DC_LEAST_TANGENT_GAP 5e-5
/* Its first turn has so many pivots, about two seconds', and each later one so many times more.
 * Each pivot buys branch and price this much work. */
#define DC_FIRST_COMPACT_PIVOTS 20000
#define DC_COMPACT_GROWTH 3
#define DC_WORK_PER_COMPACT_PIVOT 800
/* The heuristics may use DC_HEURISTIC_EFFORT / (misses in a row + DC_MISS_OFFSET) times the rounds
 * of the tree. The tree is credited with some from the start, so that they go first. */
#define DC_HEURISTIC_EFFORT 8
#define DC_MISS_OFFSET 5
#define DC_TREE_CREDIT_ROUNDS 100
/* A unit that is on in more than this share is first branched on. */
#define DC_UP_BRANCH_SHARE 0.3
/* A plunge goes on while its bound is within this share of the way from the lowest to the cutoff.
 */
#define DC_PLUNGE_SHARE 0.5
/* Units are of one size class down to this share of the largest. Branching on their count is so
 * many times as promising as on one of them, if its fraction is at least this. */
#define DC_SIZE_CLASS_RATIO 0.8
#define DC_COUNT_PREFERENCE 2
#define DC_LEAST_COUNT_FRACTION 0.02
/* Pseudocosts are kept for blocks of so many hours, and count after so many branchings. */
#define DC_PSEUDOCOST_BLOCK_H 8
#define DC_RELIABLE_BRANCHINGS 1
#define DC_LEAST_LEARNT_DISTANCE 0.05
/* A side's rise counts for at least so many tolerances, so that the other side's still matters. */
#define DC_LEAST_BRANCHING_RISE 0.3
/* So many places may be tried in a node. That may take some rounds, and a share of the search's. */
#define DC_MOST_BRANCHING_CANDIDATES 5
#define DC_FIRST_TRIAL_ROUNDS 40
#define DC_TRIAL_SHARE 0.15
/* Fractionality within this many hours of a period adds to its score for branching. */
#define DC_BRANCHING_WINDOW_H 4

/* A dive fixes several units at once if each is on in more than this share: at most so many, and at
 * most one in so many of the fractional units. */
#define DC_NEARLY_ON_SHARE 0.7
#define DC_MOST_FIXED_AT_ONCE 16
#define DC_FRACTIONAL_PER_FIXED 4
/* A unit is fixed on in each period in which its share is above this part of its largest. */
#define DC_FIXED_ALONG_SHARE 0.6
/* Later dives scale each unit's priority by a random factor from this to 1, to take a new path. */
#define DC_LEAST_PERTURBATION 0.3
/* A probe may at first raise the cost by this share of the gap, or of the least gap below. */
#define DC_FIRST_ALLOWANCE 0.1
#define DC_LEAST_PROBE_GAP 1e-4
/* Each recent unit that was fixed off raises the allowance for fixing on by this factor. */
#define DC_REVERSAL_FACTOR 1.5

/* The first root is solved to this share of the gap, and may violate rows by MW that are worth this
 * share of its cost. */
#define DC_ROUGH_ROOT_SHARE 0.65
#define DC_ROUGH_VIOLATION_SHARE 0.01
/* It is averaged for at most so many rounds. */
#define DC_ROOT_AVERAGING_ROUNDS 20
/* From so many fractional units on, it is rounded in stages, until no more than so many are left.
 */
#define DC_LEAST_FRACTIONAL_FOR_STAGES 24
#define DC_FRACTIONAL_TO_DIVE 12
/* The stages fix at most this share of the units. The smallest stay free to mend their errors. */
#define DC_MOST_STAGED_SHARE 0.6
/* A stage fixes this share of them, and is solved to this share of the gap. */
#define DC_STAGE_SHARE 0.7
#define DC_STAGE_TOLERANCE_SHARE 1.0
/* It rounds each unit at the multiples of one over this. It keeps the error in the stage's total
 * capacity small. A lack counts so many times as much as an excess, and the unit's own change so
 * many times as much as the total. */
#define DC_ROUNDING_THRESHOLDS 8
#define DC_LACK_ERROR_WEIGHT 2
#define DC_OWN_ERROR_WEIGHT 2

/* Half the window that a neighbourhood search frees: a random length from the least up to a limit,
 * which grows with each miss from its first value to the most. */
#define DC_LEAST_HALF_WINDOW_H 4
#define DC_FIRST_HALF_WINDOW_H 10
#define DC_HALF_WINDOW_GROWTH_H 2
#define DC_MOST_HALF_WINDOW_H 24
/* Up to this share of the units stays fixed inside the window too. */
#define DC_MOST_HELD_SHARE 0.3
/* How often it dives from the tree instead, and how often it forces a unit to change. */
#define DC_TREE_DIVE_CHANCE 0.5
#define DC_PERTURB_CHANCE 0.3

/* ---- A single period ---- */

/* Sums of MW may be off by this share of the demand, and what is left of one by a few times that.
 */
#define DC_DEMAND_ROUNDING 1e-13
#define DC_REMAINDER_ROUNDINGS 4
/* Selection pivots on a median of three. After this many rounds it takes true medians. */
#define DC_CHEAP_PIVOT_ROUNDS 100
/* The search insists on the optimum, to this gap, for about a second's work. A node counts for its
 * units plus an overhead. */
#define DC_EXACT_SINGLE_GAP 1e-11
#define DC_EXACT_SINGLE_WORK 20000000
#define DC_SINGLE_NODE_OVERHEAD 20

#endif
