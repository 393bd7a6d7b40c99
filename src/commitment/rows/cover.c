#include "commitment/rows/cover.h"

#include "commitment/tolerances.h"

#include <math.h>

double dc_cover_supplied(const dc_cover *cover, int owner, int quantity) {
    return cover->supplied[dc_own_variable(cover->rows->pool, cover->period, owner, quantity)];
}

void dc_cover_add_unit(dc_cover *cover, int unit, double weight) {
    dc_cover *c = cover;
    const dc_unit_period *limits = &c->rows->pool->units.at[unit].periods[c->period];
    double on = dc_cover_supplied(c, unit, DC_OWN_ON);
    double mw = dc_cover_supplied(c, unit, DC_OWN_POWER) +
                (c->with_reserve ? dc_cover_supplied(c, unit, DC_OWN_RESERVE_UP) : 0);
    double above_middle_mw = mw - on * (limits->min_mw + limits->max_mw) / 2;
    /* A unit that is off is at both limits, and takes the one that leaves no deviation. */
    bool at_minimum =
        fabs(above_middle_mw) <= DC_MID_RANGE_TIE_MW ? weight < 0 : above_middle_mw < 0;
    double limit_mw = at_minimum ? limits->min_mw : limits->max_mw;
    bool keeps = at_minimum == (weight > 0);
    c->parts[c->count++] = (dc_cover_part){
        unit,       weight, weight * limit_mw, on, keeps, keeps ? weight * (mw - on * limit_mw) : 0,
        on > 1 - on};
}

bool dc_cover_part_is_fractional(const dc_cover_part *part) {
    return part->on > DC_LEAST_WEIGHT && part->on < 1 - DC_LEAST_WEIGHT;
}

/* The function G of (C19). */
static double rounded_mw(dc_rounding r, double mw) {
    double steps = floor(mw / r.divisor_mw);
    return steps * r.remainder_mw + dc_lesser(r.remainder_mw, mw - steps * r.divisor_mw);
}

static double coefficient_of(dc_rounding r, const dc_cover_part *p) {
    return p->complemented ? -rounded_mw(r, -p->size_mw) : rounded_mw(r, p->size_mw);
}

/* Rounds by the divisor. Returns the cut's violation over its norm. */
static double mir_efficacy(const dc_cover *c, double divisor_mw, dc_rounding *r) {
    double left_mw = c->need_mw;
    for (const dc_cover_part *p = c->parts; p < c->parts + c->count; p++)
        left_mw -= p->complemented ? p->size_mw : 0;
    *r = (dc_rounding){divisor_mw, left_mw - floor(left_mw / divisor_mw) * divisor_mw};
    if (r->remainder_mw < DC_LEAST_REMAINDER * divisor_mw ||
        r->remainder_mw > DC_MOST_REMAINDER * divisor_mw)
        return 0;
    double met_mw = c->other_mw;
    double squares = 0;
    double largest_mw = 0;
    r->need_mw = rounded_mw(*r, left_mw);
    for (const dc_cover_part *p = c->parts; p < c->parts + c->count; p++) {
        double weight = p->on > 0 ? coefficient_of(*r, p) : 0;
        r->need_mw += p->complemented ? weight : 0;
        met_mw += weight * p->on + p->deviation_mw;
        squares += dc_cover_part_is_fractional(p) ? weight * weight : 0;
        largest_mw = p->is_divisor && fabs(p->size_mw) > largest_mw ? fabs(p->size_mw) : largest_mw;
    }
    /* The largest divisor stands for the continuous terms. With less, a shallow cut would win. */
    return (r->need_mw - met_mw) / sqrt(squares + largest_mw * largest_mw);
}

static double best_divisor(const dc_cover *c, dc_rounding *best) {
    double most = 0;
    for (const dc_cover_part *p = c->parts; p < c->parts + c->count; p++) {
        for (int split = 1; p->is_divisor && fabs(p->size_mw) > DC_LEAST_DIVISOR_MW &&
                            split <= DC_MOST_DIVISOR_SPLIT;
             split++) {
            dc_rounding r;
            double efficacy = mir_efficacy(c, fabs(p->size_mw) / split, &r);
            *best = efficacy > most ? r : *best;
            most = fmax(most, efficacy);
        }
    }
    return most;
}

/* Also tries each fractional divisor with its complementing reversed. */
double dc_cover_round(dc_cover *cover, dc_rounding *best) {
    double most = best_divisor(cover, best);
    for (dc_cover_part *p = cover->parts; p < cover->parts + cover->count; p++) {
        if (!p->is_divisor || !dc_cover_part_is_fractional(p))
            continue;
        dc_rounding r = {0};
        p->complemented = !p->complemented;
        double efficacy = best_divisor(cover, &r);
        p->complemented = efficacy > most ? p->complemented : !p->complemented;
        *best = efficacy > most ? r : *best;
        most = fmax(most, efficacy);
    }
    return most;
}

dc_status dc_cover_put(const dc_cover *cover, int owner, int quantity, double coefficient) {
    return coefficient == 0
               ? DAYCLEAR_OK
               : dc_rows_put(cover->rows,
                             dc_own_variable(cover->rows->pool, cover->period, owner, quantity),
                             coefficient);
}

dc_status dc_cover_put_units(const dc_cover *cover, dc_rounding rounding) {
    for (const dc_cover_part *p = cover->parts; p < cover->parts + cover->count; p++) {
        double kept = p->keeps_deviation;
        DC_TRY(dc_cover_put(cover, p->unit, DC_OWN_ON,
                            coefficient_of(rounding, p) - kept * p->size_mw));
        DC_TRY(dc_cover_put(cover, p->unit, DC_OWN_POWER, kept * p->weight));
        DC_TRY(dc_cover_put(cover, p->unit, DC_OWN_RESERVE_UP,
                            cover->with_reserve ? kept * p->weight : 0));
    }
    return DAYCLEAR_OK;
}
