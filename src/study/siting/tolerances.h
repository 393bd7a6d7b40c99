/* The tolerances and tuning constants of the siting study. A tolerance says what counts as equal,
 * so a wrong one can give a wrong result. A tuning constant changes only the time taken, or the gap
 * that is reached. */
#ifndef DC_STUDY_SITING_TOLERANCES_H
#define DC_STUDY_SITING_TOLERANCES_H

/* ---- Options and gaps ---- */

#define DC_SITING_DEFAULT_GAP 1e-4
#define DC_SITING_DEFAULT_TIME_LIMIT_S 600
/* The share of a history that is held out by default, and the most that may be. */
#define DC_SITING_DEFAULT_HOLD_OUT 0.2
#define DC_SITING_MOST_HOLD_OUT 0.9
/* Upper limits of options. Every seed up to the last is exact in a double. */
#define DC_SITING_MOST_DAYS 1e4
#define DC_SITING_MOST_SAMPLES 1e6
#define DC_SITING_MOST_SEED 1e15
/* A smaller gap counts as closed, as the semidefinite programme is no more precise. */
#define DC_SITING_LEAST_GAP 1e-6
/* The gap may pass its target by this share, through rounding. */
#define DC_SITING_GAP_ROUNDING 1e-9
/* Past days of an auction are cleared only for their volumes, so a loose gap is enough. */
#define DC_SITING_HISTORY_GAP 1e-4

/* ---- Inputs ---- */

/* A mean may lie this far outside its limits. */
#define DC_SITING_MEAN_TOLERANCE_MW 1e-6
/* Two mirrored second moments must agree within this share. */
#define DC_SITING_SYMMETRY_TOLERANCE 1e-6
/* A variance may be this factor, plus this much, above the most that its limits allow. That covers
 * inputs written to three or four digits. */
#define DC_SITING_VARIANCE_FACTOR 1.001
#define DC_SITING_VARIANCE_TOLERANCE 1e-6
/* A direction with less than this share of the largest variance has none. */
#define DC_SITING_RANK_TOLERANCE 1e-12

/* ---- The transport problem ---- */

/* A site's variable this near to 0 or 1 is put on it. */
#define DC_SITING_INTEGRALITY_TOLERANCE 1e-9
/* A path is shorter only if it saves this share of the largest cost. */
#define DC_SITING_PATH_TOLERANCE 1e-12

/* ---- Second moment: finding planes ---- */

/* The master problem's gap is the study's over this, so that it takes up little of the whole. */
#define DC_SITING_MASTER_GAP_DIVISOR 100
/* The first envelope lies above the cost at the mean by the first bound's margin over this, and by
 * at least the second. A small start is safe, as it only rises. */
#define DC_ENVELOPE_FIRST_SPREAD_DIVISOR 1000
#define DC_ENVELOPE_LEAST_SPREAD 1e-9
/* A plane is kept if covering it costs more than this share of the gap. */
#define DC_PLANE_LEAST_SCORE 1e-5
/* A smaller tilt is zero, and so is a smaller probability. */
#define DC_PLANE_LEAST_TILT 1e-12
#define DC_PLANE_LEAST_WEIGHT 1e-9
/* Coordinate descent on a tilt ends when a sweep moves the point of contact less than this. */
#define DC_PLANE_SWEEP_TOLERANCE_MW 1e-6
/* An ascent keeps each demand above zero, where the location's price would be arbitrary. */
#define DC_ASCENT_LEAST_DEMAND_MW 1e-4
/* It ends when the height rises by less than this share. */
#define DC_ASCENT_LEAST_GAIN 1e-9
/* It starts a random number of standard deviations away: at least the first, and at most the second
 * from a point of the worst distribution, or the third from the mean. */
#define DC_ASCENT_LEAST_RADIUS 0.3
#define DC_ASCENT_RADIUS_NEAR_POINT 1
#define DC_ASCENT_RADIUS_NEAR_MEAN 4
/* Enumerating more vertices than this would take over ten minutes. */
#define DC_SITING_MOST_VERTICES 5e8
/* A round has stalled unless it shrinks the open gap to this share. */
#define DC_SITING_PROGRESS_SHARE 0.99

enum {
    DC_ASCENTS_A_LOCATION = 40, /* in each round */
    DC_ASCENT_MOST_STEPS = 20,
    DC_PLANE_MOST_SWEEPS = 60,
    DC_SITING_MOST_STALLS = 12,  /* in a row */
    DC_SITING_SPARE_PLANES = 20, /* kept beyond the number that determines a quadratic */
    /* An SDP costs about as much as this many vertices, times the square of its planes. */
    DC_SITING_VERTICES_A_FIT = 40,
    DC_SITING_MOST_RANK = 60, /* of the covariance; the SDP has about rank^2 / 2 variables */
    DC_SITING_VERTICES_BETWEEN_CLOCKS = 1 << 14,
};

/* ---- Second moment: the semidefinite programme ---- */

/* A fit may be off by this share of the open gap; early rounds need no more precision. */
#define DC_FIT_SLACK_SHARE 0.01
/* The SDP is solved to this share of that slack, and at least to the second. */
#define DC_FIT_PRECISION_SHARE 0.02
#define DC_FIT_LEAST_PRECISION 1e-5
/* Keeps W invertible. */
#define DC_FIT_LEAST_EIGENVALUE 1e-9
/* The worst distribution is refined until clipping it to demand's limits loses at most this share
 * of the slack. A round changes a probability by at most the second share. */
#define DC_WORST_CASE_LOSS_SHARE 0.1
#define DC_WORST_CASE_STEP 0.5
/* A smaller deviation from the mean cannot pass a limit. */
#define DC_WORST_CASE_NOISE_MW 1e-9

enum { DC_WORST_CASE_MOST_ROUNDS = 300 };

#endif
