/* What column generation asks of a master. A master combines the columns that it knows so as to
 * meet the linking rows, and may miss a row either way: a unit short costs high[row], and a unit
 * over earns low[row]. So it is always feasible, and its duals stay in that box (C18). */
#ifndef DC_COMMITMENT_MASTER_MASTER_H
#define DC_COMMITMENT_MASTER_MASTER_H

#include "commitment/master/relaxation.h"

typedef struct {
    double value;
    /* By how many MW the solution breaks constraints that the next solve will have. INFINITY if it
     * breaks a fixing. */
    double violation_mw;
} dc_master_result;

typedef struct dc_master {
    /* It is closed even if opening fails, or never comes. */
    dc_status (*open)(dc_relaxation *r);
    void (*close)(dc_relaxation *r);
    void (*prepare_cuts)(dc_relaxation *r);

    /* Excludes the subproblem's columns that conflict with its fixings. */
    void (*apply_fixings)(dc_relaxation *r, int subproblem);
    /* Whether it has no column, or one with weight that is excluded. */
    bool (*needs_column)(const dc_relaxation *r, int subproblem);
    dc_status (*add_column)(dc_relaxation *r, int subproblem, const dc_master_column *column);
    /* An upper bound on the unit's least net cost at r->prices. It may be NULL. */
    double (*known_net_cost)(const dc_relaxation *r, int unit);
    /* Adds the best column at r->prices if it gains enough, and then sets *added. */
    dc_status (*offer_column)(dc_relaxation *r, int subproblem, const dc_master_column *column,
                              double least_gain, bool *added);

    /* Sets the relaxation's duals, master_prices, missed and supplied. `first` is true in the first
     * round under new fixings. */
    dc_status (*solve)(dc_relaxation *r, double least_gain, bool first, dc_master_result *result);
    void (*add_shares)(const dc_relaxation *r, int subproblem, int mode, double *shares);
    const uint8_t *(*heaviest)(const dc_relaxation *r, int unit, double *weight);

    double first_radius, least_radius; /* in typical prices */
    double kept_radii;                 /* so many first radii may carry over into the next solve */
    double smoothing;
    /* Violations are let pass if their MW, at this share of a typical price, are within the
     * tolerance. INFINITY allows none. */
    double violation_price;
    double separation_gap; /* rows are sought once the relative gap is within this */
    /* Its solves cost so much that the subproblems are solved after each, even if it must go on for
     * new rows or a wider box. */
    bool always_prices;
} dc_master;

extern const dc_master dc_dantzig_wolfe_master, dc_pattern_master;

#endif
