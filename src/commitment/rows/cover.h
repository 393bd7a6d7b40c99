/* Mixed-integer rounding (MIR) of a cover (C19): a weighted sum of the units' supply in one period
 * that must reach a need. The relaxation can commit a third of a unit to give a third of its size.
 * A cut makes it pay for the whole unit, or find the rest elsewhere. */
#ifndef DC_COMMITMENT_ROWS_COVER_H
#define DC_COMMITMENT_ROWS_COVER_H

#include "commitment/rows/rows.h"

/* A unit's supply is measured from the nearer of its limits. While on, it counts for size_mw, which
 * is that limit times its weight. The deviation stays as a continuous term if it adds to the sum.
 */
typedef struct {
    int unit;
    double weight, size_mw, on;
    bool keeps_deviation;
    double deviation_mw;
    bool complemented; /* written as 1 less its state off */
    bool is_divisor;   /* the caller sets this to have the size tried as one */
} dc_cover_part;

typedef struct {
    dc_rows *rows;
    const double *supplied;
    int period;
    bool with_reserve;
    double need_mw;
    double other_mw; /* the present value of the caller's own continuous terms */
    int count;
    dc_cover_part *parts; /* with room for each unit */
} dc_cover;

/* The need less the complemented units, as a multiple of the divisor and a remainder. need_mw is
 * the cut's right-hand side. */
typedef struct {
    double divisor_mw, remainder_mw, need_mw;
} dc_rounding;

/* The unit must be available. */
void dc_cover_add_unit(dc_cover *cover, int unit, double weight);

bool dc_cover_part_is_fractional(const dc_cover_part *part);

/* The present value of an owner's own variable. */
double dc_cover_supplied(const dc_cover *cover, int owner, int quantity);

/* Finds the best rounding. Returns its cut's violation over its norm. */
double dc_cover_round(dc_cover *cover, dc_rounding *best);

/* These put the cut's terms: one in an own variable, and all those of the units. */
dc_status dc_cover_put(const dc_cover *cover, int owner, int quantity, double coefficient);
dc_status dc_cover_put_units(const dc_cover *cover, dc_rounding rounding);

/* ---- other_supply.c ---- */

/* The most power, or power and upward reserve, from all but the committed units. */
double dc_other_supply_mw(const dc_subproblems *subproblems, int period);

/* Fills [bus] with the least and the most power from them, shortage and surplus aside. */
void dc_other_supply_range(const dc_subproblems *subproblems, int period, double *low_mw,
                           double *high_mw);

#endif
