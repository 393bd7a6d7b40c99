/* Checks each order's surplus, loss (PAB) and missed surplus (PRB), and that their totals keep to
 * the run's rule. */
#include "verify/audit.h"

#include <string.h>

/* The surplus at the accepted volumes. For a rejected order, it is that of every step that is in
 * the money. */
static double surplus_of(const dc_audit *audit, const dc_audit_order *order) {
    double hourly = 0;
    for (const dc_audit_step *step = order->steps.at; step < order->steps.at + order->steps.count;
         step++) {
        double own = dc_audit_step_price(audit, order, step);
        double price = step->zone->price[DC_AT_PRICE];
        bool wanted =
            order->sign * (price - own) > 0 && own >= audit->price_floor && own <= audit->price_cap;
        double mw = order->accepted ? step->accepted_mw : wanted ? step->mw : step->min_mw;
        hourly +=
            order->sign * mw *
            (price - (order->income ? dc_audit_number(order->input[DC_IN_VARIABLE], 0) : own));
    }
    return hourly * audit->period_h - dc_audit_number(order->input[DC_IN_FIXED], 0);
}

/* The surplus of a rejected flexible order at its best start. */
static double best_start(const dc_audit *audit, const dc_audit_order *order) {
    const dc_value *in = order->input;
    int64_t duration = dc_as_int(in[DC_IN_DURATION]);
    double best = -INFINITY;
    for (int64_t first = dc_as_int(in[DC_IN_FIRST]);
         first + duration - 1 <= dc_as_int(in[DC_IN_LAST]); first++) {
        double sum = 0;
        for (int64_t period = first; period < first + duration; period++) {
            const dc_audit_zone *zone = dc_audit_find_zone(audit, dc_int(period), in[DC_IN_ZONE]);
            sum +=
                zone ? order->sign * (zone->price[DC_AT_PRICE] - dc_as_real(in[DC_IN_PRICE])) : NAN;
        }
        best = fmax(best, sum * dc_as_real(in[DC_IN_MW]) * audit->period_h);
    }
    return best;
}

static void measure(dc_audit *audit, dc_audit_order *order) {
    double mwh = order->flexible
                     ? dc_as_real(order->input[DC_IN_MW]) * dc_as_real(order->input[DC_IN_DURATION])
                     : 0;
    for (size_t i = 0; !order->flexible && i < order->steps.count; i++)
        mwh += order->steps.at[i].mw;
    order->surplus =
        order->flexible && !order->accepted ? best_start(audit, order) : surplus_of(audit, order);
    order->noise =
        audit->price_slack * (1 + mwh) + DC_AUDIT_RELATIVE_ROUNDING * fabs(order->surplus);
    if (!(fabs(order->surplus - dc_as_real(order->verdict[DC_OUT_SURPLUS])) <= order->noise))
        dc_audit_report(audit, "order %s has the surplus %.10g, not %.10g", order->id,
                        order->surplus, dc_as_real(order->verdict[DC_OUT_SURPLUS]));
}

/* A block must not gain by a higher ratio, alone or with children that it holds back, nor by a
 * lower one, with the children that would have to follow. */
static void check_ratio(dc_audit *audit, dc_audit_order *block) {
    double whole = 0;
    for (const dc_audit_step *step = block->steps.at; step < block->steps.at + block->steps.count;
         step++)
        whole += block->sign * step->mw * (step->zone->price[DC_AT_PRICE] - step->price) *
                 audit->period_h;
    double more = block->ratio < 1 - DC_AUDIT_RATIO ? block->gain_from_more + whole - block->noise
                                                    : -INFINITY;
    double less = block->ratio > block->min_ratio + DC_AUDIT_RATIO
                      ? block->gain_from_less - whole - block->noise
                      : -INFINITY;
    bool held = block->parent && block->parent->ratio - block->ratio < DC_AUDIT_RATIO;
    if ((more > 0 && !held) || less > 0)
        dc_audit_report(audit, "block %s would gain by another ratio than %g", block->id,
                        block->ratio);
    if (held) {
        block->parent->gain_from_more += fmax(0, more);
        block->parent->gain_from_less += less;
    }
}

static double check_loss(dc_audit *audit, dc_audit_order *order) {
    double net = order->surplus + order->carried;
    double loss = order->accepted ? fmax(0, -net) : 0;
    if (order->accepted && order->block)
        check_ratio(audit, order);
    if (order->accepted && order->parent) {
        order->parent->carried += fmax(0, net);
        order->parent->noise += order->noise;
    }
    if (order->income && loss > order->noise)
        dc_audit_report(audit, "order %s is accepted, but %.10g short of its minimum income",
                        order->id, loss);
    else if (fabs(loss - dc_as_real(order->verdict[DC_OUT_LOSS])) > order->noise)
        dc_audit_report(audit, "order %s has a loss of %.10g, not %.10g", order->id, loss,
                        dc_as_real(order->verdict[DC_OUT_LOSS]));
    return fmax(0, loss - order->noise);
}

static bool may_miss(const dc_audit_order *order) {
    return !order->accepted && !order->parent && !order->income && !order->ramped &&
           strcmp(dc_as_text(order->input[DC_IN_TYPE]), "gradient") != 0;
}

/* Counts a whole exclusive group at its first block. */
static double check_missed(dc_audit *audit, const dc_audit_order *order) {
    double missed = 0;
    double stored = 0;
    double noise = 0;
    bool taken = false;
    if (order->follows_in_group)
        return 0;
    for (const dc_audit_order *other = order; other; other = other->next_in_group) {
        missed = may_miss(other) ? fmax(missed, other->surplus) : missed;
        stored += dc_as_real(other->verdict[DC_OUT_MISSED]);
        noise = fmax(noise, other->noise);
        taken = taken || other->accepted;
    }
    missed = taken ? 0 : missed;
    if (fabs(missed - stored) > noise)
        dc_audit_report(audit, "order %s misses a surplus of %.10g, not %.10g", order->id, missed,
                        stored);
    return fmax(0, missed - noise);
}

void dc_audit_rule(dc_audit *audit) {
    dc_audit_order *end = audit->orders.at + audit->orders.count;
    int deepest = 0;
    double loss = 0;
    double missed = 0;
    audit->loss = audit->missed = 0;
    audit->money_noise = DC_AUDIT_ROUNDING;
    for (dc_audit_order *order = audit->orders.at; order < end; order++) {
        measure(audit, order);
        audit->loss += dc_as_real(order->verdict[DC_OUT_LOSS]);
        audit->missed += dc_as_real(order->verdict[DC_OUT_MISSED]);
        audit->money_noise += order->noise;
        deepest = order->depth > deepest ? order->depth : deepest;
    }
    for (int depth = deepest; depth >= 0; depth--)
        for (dc_audit_order *order = audit->orders.at; order < end; order++)
            loss += order->depth == depth ? check_loss(audit, order) : 0;
    for (const dc_audit_order *order = audit->orders.at; order < end; order++)
        missed += check_missed(audit, order);
    if (loss > audit->max_loss * (1 + DC_AUDIT_CAP_SHARE))
        dc_audit_report(audit, "accepted orders lose %.10g, and the rule allows %.10g", loss,
                        audit->max_loss);
    if (missed > audit->max_missed * (1 + DC_AUDIT_CAP_SHARE))
        dc_audit_report(audit, "rejected orders miss %.10g, and the rule allows %.10g", missed,
                        audit->max_missed);
}
