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
        double own = dc_audit_step_price(order, step);
        double price = step->zone->price[DC_AT_PRICE];
        bool wanted = order->sign * (price - own) > 0 && own >= step->zone->limits.floor &&
                      own <= step->zone->limits.cap;
        double mw = order->accepted ? step->accepted_mw : wanted ? step->mw : step->min_mw;
        hourly +=
            order->sign * mw *
            (price - (order->income ? dc_audit_number(order->input[DC_IN_VARIABLE], 0) : own));
    }
    return hourly * dc_audit_step_hours(audit, order) -
           dc_audit_number(order->input[DC_IN_FIXED], 0);
}

/* The surplus of a rejected flexible order at its best start. */
static double best_start(const dc_audit *audit, const dc_audit_order *order) {
    const dc_value *in = order->input;
    int64_t duration = dc_as_int(in[DC_IN_DURATION]);
    double best = -INFINITY;
    for (int64_t first = dc_as_int(in[DC_IN_FIRST]);
         first + duration - 1 <= dc_as_int(in[DC_IN_LAST]); first += order->length) {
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
        mwh += order->steps.at[i].mw * (double)order->length;
    order->surplus =
        order->flexible && !order->accepted ? best_start(audit, order) : surplus_of(audit, order);
    order->noise =
        audit->price_slack * (1 + mwh) + DC_AUDIT_RELATIVE_ROUNDING * fabs(order->surplus);
    if (!(fabs(order->surplus - dc_as_real(order->verdict[DC_OUT_SURPLUS])) <= order->noise))
        dc_audit_report(audit, "order %s has the surplus %.10g, not %.10g", order->id,
                        order->surplus, dc_as_real(order->verdict[DC_OUT_SURPLUS]));
}

/* In a family that is a tree, children pass what they earn to their parent. */
static double check_loss(dc_audit *audit, dc_audit_order *order) {
    double net = order->surplus + order->carried;
    double loss = order->accepted ? fmax(0, -net) : 0;
    if (order->accepted && order->parents.count > 0) {
        order->parents.at[0]->carried += fmax(0, net);
        order->parents.at[0]->noise += order->noise;
    }
    if (order->income && loss > order->noise)
        dc_audit_report(audit, "order %s is accepted, but %.10g short of its minimum income",
                        order->id, loss);
    else if (fabs(loss - dc_as_real(order->verdict[DC_OUT_LOSS])) > order->noise)
        dc_audit_report(audit, "order %s has a loss of %.10g, not %.10g", order->id, loss,
                        dc_as_real(order->verdict[DC_OUT_LOSS]));
    return fmax(0, loss - order->noise);
}

typedef struct {
    double least, stored, noise;
    bool misplaced; /* the stored losses leave a block short, or give one more than it loses */
} family_loss;

static dc_status list_meshed_links(const dc_audit *audit, dc_audit_links *links) {
    for (size_t i = 0; i < audit->orders.count; i++) {
        const dc_audit_order *child = &audit->orders.at[i];
        for (size_t at = 0; child->meshed && child->accepted && at < child->parents.count; at++)
            DC_TRY(DC_PUSH(audit->arena, links,
                           (dc_audit_link){i, (size_t)(child->parents.at[at] - audit->orders.at)}));
    }
    return DAYCLEAR_OK;
}

/* In any other, a child may split its surplus among its parents. The stored losses must make such
 * transfers possible, and add up to the least that does. Which block bears them is left open. */
static dc_status add_up_families(const dc_audit *audit, family_loss *families) {
    dc_audit_links links = {0};
    double *plain = NULL;
    double *made_whole = NULL;
    DC_TRY(list_meshed_links(audit, &links));
    DC_TRY(DC_ALLOC(audit->arena, plain, audit->orders.count));
    DC_TRY(DC_ALLOC(audit->arena, made_whole, audit->orders.count));
    for (size_t i = 0; i < audit->orders.count; i++) {
        const dc_audit_order *order = &audit->orders.at[i];
        plain[i] = order->accepted ? order->surplus : 0;
        made_whole[i] = plain[i] + dc_as_real(order->verdict[DC_OUT_LOSS]) + order->noise;
    }
    DC_TRY(dc_audit_transfer(audit, &links, plain));
    DC_TRY(dc_audit_transfer(audit, &links, made_whole));
    for (size_t i = 0; i < audit->orders.count; i++) {
        const dc_audit_order *order = &audit->orders.at[i];
        family_loss *family = &families[order->family - audit->orders.at];
        double stored = dc_as_real(order->verdict[DC_OUT_LOSS]);
        family->least += fmax(0, -plain[i]);
        family->stored += stored;
        family->noise += order->noise;
        double most = order->accepted ? fmax(0, -order->surplus) + order->noise : 0;
        family->misplaced = family->misplaced || made_whole[i] < 0 || stored < 0 || stored > most;
    }
    return DAYCLEAR_OK;
}

static dc_status check_meshed_losses(dc_audit *audit, double *loss) {
    family_loss *families = NULL;
    DC_TRY(DC_ALLOC(audit->arena, families, audit->orders.count));
    DC_TRY(add_up_families(audit, families));
    for (size_t i = 0; i < audit->orders.count; i++) {
        const family_loss *own = &families[i];
        if (!audit->orders.at[i].meshed)
            continue;
        if (fabs(own->least - own->stored) > own->noise)
            dc_audit_report(audit, "the family of block %s has a loss of %.10g, not %.10g",
                            audit->orders.at[i].id, own->least, own->stored);
        else if (own->misplaced)
            dc_audit_report(
                audit, "the losses stored in the family of block %s are not those of its blocks",
                audit->orders.at[i].id);
        *loss += fmax(0, own->least - own->noise);
    }
    return DAYCLEAR_OK;
}

/* The other block of a loop that depends on no further order; or NULL. */
static const dc_audit_order *loop_partner(const dc_audit_order *order) {
    const dc_audit_order *other = order->parents.count == 1 ? order->parents.at[0] : NULL;
    return other && other->parents.count == 1 && other->parents.at[0] == order && !order->group &&
                   !other->group
               ? other
               : NULL;
}

static bool has_stop(const dc_audit_order *order) {
    for (size_t i = 0; i < order->steps.count; i++)
        if (order->steps.at[i].stop)
            return true;
    return false;
}

/* What a rejected order could count as missed. A loop counts through its first block. */
static double potential_of(const dc_audit_order *order) {
    const dc_audit_order *partner = loop_partner(order);
    if (partner)
        return order < partner ? order->surplus + partner->surplus : 0;
    bool may_miss = order->parents.count == 0 && !order->income && !order->ramped &&
                    !has_stop(order) &&
                    strcmp(dc_as_text(order->input[DC_IN_TYPE]), "gradient") != 0;
    return may_miss ? order->surplus : 0;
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
        missed = fmax(missed, potential_of(other));
        stored += dc_as_real(other->verdict[DC_OUT_MISSED]);
        const dc_audit_order *partner = loop_partner(other);
        noise = fmax(noise, other->noise + (partner ? partner->noise : 0));
        taken = taken || other->accepted;
    }
    missed = taken ? 0 : missed;
    if (fabs(missed - stored) > noise)
        dc_audit_report(audit, "order %s misses a surplus of %.10g, not %.10g", order->id, missed,
                        stored);
    return fmax(0, missed - noise);
}

dc_status dc_audit_rule(dc_audit *audit) {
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
            loss += order->depth == depth && !order->meshed ? check_loss(audit, order) : 0;
    DC_TRY(check_meshed_losses(audit, &loss));
    for (const dc_audit_order *order = audit->orders.at; order < end; order++)
        missed += check_missed(audit, order);
    if (loss > audit->max_loss * (1 + DC_AUDIT_CAP_SHARE))
        dc_audit_report(audit, "accepted orders lose %.10g, and the rule allows %.10g", loss,
                        audit->max_loss);
    if (missed > audit->max_missed * (1 + DC_AUDIT_CAP_SHARE))
        dc_audit_report(audit, "rejected orders miss %.10g, and the rule allows %.10g", missed,
                        audit->max_missed);
    return DAYCLEAR_OK;
}
