/* Checks that blocks, flexible and complex orders get volumes that their terms allow, and that are
 * their best at the prices. */
#include "verify/audit.h"

#include <string.h>

static void add_firm(dc_audit_zone *zone, double sign, double price, double mw) {
    *(sign > 0 ? &zone->sold_mw : &zone->bought_mw) += mw;
    *(sign > 0 ? &zone->cost : &zone->value) += price * mw;
    zone->offered_mw += mw;
}

static void check_group(dc_audit *audit, const dc_audit_order *first) {
    bool by_ratio = audit->stored.inputs.settings->exclusive_groups == DC_GROUPS_RATIO_SUM;
    const dc_audit_order *accepted = NULL;
    double sum = 0;
    for (const dc_audit_order *block = first; block; block = block->next_in_group) {
        if (accepted && block->accepted && !by_ratio)
            dc_audit_report(audit, "blocks %s and %s exclude each other, yet both are accepted",
                            accepted->id, block->id);
        accepted = block->accepted ? block : accepted;
        sum += block->ratio;
    }
    if (by_ratio && sum > 1 + DC_AUDIT_RATIO)
        dc_audit_report(audit, "the ratios of group %s add up to %g", first->group, sum);
}

static void check_block(dc_audit *audit, const dc_audit_order *block) {
    if (block->accepted ? block->ratio < block->min_ratio || block->ratio > 1 : block->ratio != 0)
        dc_audit_report(audit, "block %s is accepted in the ratio %g, which its terms do not allow",
                        block->id, block->ratio);
    for (size_t i = 0; i < block->parents.count; i++) {
        const dc_audit_order *parent = block->parents.at[i];
        if (block->accepted > parent->accepted || block->ratio > parent->ratio + DC_AUDIT_RATIO)
            dc_audit_report(audit, "block %s is accepted further than its parent %s", block->id,
                            parent->id);
    }
    if (block->group && !block->follows_in_group)
        check_group(audit, block);
    for (const dc_audit_step *step = block->steps.at; step < block->steps.at + block->steps.count;
         step++) {
        if (!dc_audit_close(step->accepted_mw, block->ratio * step->mw, step->mw))
            dc_audit_report(audit, "period %ld: block %s is not accepted in its one ratio",
                            (long)step->period, block->id);
        add_firm(step->zone, block->sign, step->price, step->accepted_mw);
    }
}

/* A ramped order in one of its own periods: its volume, and what one MW more or less would gain it.
 */
typedef struct {
    double mw, more, less;
} period_margin;

/* Checks the load gradient, and that no run of consecutive periods could gain by moving up or down
 * together. With only ramps between neighbours, that proves the volumes optimal. */
static void check_ramps(dc_audit *audit, const dc_audit_order *order, const period_margin *at,
                        int64_t periods) {
    double hours = dc_audit_step_hours(audit, order);
    double up_mw = dc_audit_number(order->input[DC_IN_RAMP_UP], INFINITY) * hours;
    double down_mw = dc_audit_number(order->input[DC_IN_RAMP_DOWN], INFINITY) * hours;
    for (int64_t first = 1; first <= periods; first++) {
        double rise_in = first > 1 ? at[first].mw - at[first - 1].mw : NAN;
        double more = rise_in >= up_mw - DC_AUDIT_LP_MW ? -INFINITY : 0;
        double less = -rise_in >= down_mw - DC_AUDIT_LP_MW ? -INFINITY : 0;
        if (rise_in > up_mw + DC_AUDIT_LP_MW || -rise_in > down_mw + DC_AUDIT_LP_MW)
            dc_audit_report(audit, "period %ld: order %s changes by %g MW, beyond its ramp",
                            (long)first, order->id, rise_in);
        for (int64_t last = first; last <= periods; last++) {
            double rise_out = last < periods ? at[last + 1].mw - at[last].mw : NAN;
            more += at[last].more - audit->price_slack;
            less += at[last].less - audit->price_slack;
            if ((more > 0 && !(-rise_out >= down_mw - DC_AUDIT_LP_MW)) ||
                (less > 0 && !(rise_out >= up_mw - DC_AUDIT_LP_MW))) {
                dc_audit_report(audit, "order %s would gain by other volumes in periods %ld to %ld",
                                order->id, (long)first, (long)last);
                return;
            }
        }
    }
}

static dc_status check_ramped(dc_audit *audit, const dc_audit_order *order) {
    int64_t periods = (audit->periods + order->length - 1) / order->length;
    period_margin *at = NULL;
    DC_TRY(DC_ALLOC(audit->arena, at, periods + 1));
    for (int64_t period = 1; period <= periods; period++)
        at[period] = (period_margin){0, -INFINITY, -INFINITY};
    for (const dc_audit_step *step = order->steps.at; step < order->steps.at + order->steps.count;
         step++) {
        period_margin *s = &at[(step->period - 1) / order->length + 1];
        double price = dc_audit_step_price(order, step);
        double gain = order->sign * (step->zone->dual - price);
        bool reachable = price >= step->zone->limits.floor && price <= step->zone->limits.cap;
        /* A ramp that cannot bind leaves the step to the zone's tolerance, as a simple one. */
        s->mw += step->accepted_mw;
        s->more = reachable && step->accepted_mw < step->mw - step->zone->tolerance_mw
                      ? fmax(s->more, gain)
                      : s->more;
        s->less = step->accepted_mw > step->min_mw + step->zone->tolerance_mw ? fmax(s->less, -gain)
                                                                              : s->less;
        add_firm(step->zone, order->sign, price, step->accepted_mw);
    }
    check_ramps(audit, order, at, periods);
    return DAYCLEAR_OK;
}

static dc_status check_complex(dc_audit *audit, const dc_audit_order *order) {
    const char *type = dc_as_text(order->input[DC_IN_TYPE]);
    if (!order->accepted && strcmp(type, "gradient") == 0)
        dc_audit_report(audit, "order %s has no condition on which it could be rejected",
                        order->id);
    if (order->accepted && strcmp(type, "scalable") == 0) {
        dc_audit_zone *zone = order->steps.at[0].zone;
        double fixed =
            dc_audit_number(order->input[DC_IN_FIXED], 0) / dc_audit_step_hours(audit, order);
        *(order->sign > 0 ? &zone->cost : &zone->value) += order->sign * fixed;
    }
    for (const dc_audit_step *step = order->steps.at; step < order->steps.at + order->steps.count;
         step++) {
        double min_mw = order->accepted ? step->min_mw : 0;
        double max_mw = order->accepted || step->stop ? step->mw : 0;
        if (order->sign < 0 && step->price >= step->zone->limits.cap)
            step->zone->complex_at_cap_mw += max_mw;
        if (step->accepted_mw < min_mw - DC_AUDIT_ORDER_MW ||
            step->accepted_mw > max_mw + DC_AUDIT_ORDER_MW) {
            dc_audit_report(audit, "period %ld: order %s has %g MW accepted, not %g to %g",
                            (long)step->period, order->id, step->accepted_mw, min_mw, max_mw);
        } else if (!(order->accepted && order->ramped)) {
            add_firm(step->zone, order->sign, dc_audit_step_price(order, step), min_mw);
            dc_audit_offer(audit, step->zone, order->id, order->sign > 0,
                           (const double[]){step->price, step->price}, max_mw - min_mw,
                           step->accepted_mw - min_mw);
        }
    }
    return order->accepted && order->ramped ? check_ramped(audit, order) : DAYCLEAR_OK;
}

dc_status dc_audit_volumes(dc_audit *audit) {
    for (dc_audit_order *order = audit->orders.at; order < audit->orders.at + audit->orders.count;
         order++) {
        for (dc_audit_step *step = order->steps.at; step < order->steps.at + order->steps.count;
             step++) {
            step->zone = dc_audit_find_long_zone(audit, step->period, order->input[DC_IN_ZONE],
                                                 order->block ? 0 : order->length - 1);
            if (!step->zone) {
                dc_audit_report(audit, "period %ld: the zone of order %s has no result",
                                (long)step->period, order->id);
                audit->orders.count = 0;
                return DAYCLEAR_OK;
            }
            step->zone->has_orders = true;
        }
        if (order->block)
            check_block(audit, order);
        else
            DC_TRY(check_complex(audit, order));
    }
    return DAYCLEAR_OK;
}
