/* Checks that no accepted blocks would gain by other ratios, at the duals. A block can rise only
 * with the parents that hold it back, and fall only with the children that would have to follow.
 * Some such set of blocks gains exactly if transfers along those links leave a block short. */
#include "verify/audit.h"

enum { FALL = -1, RISE = 1 };

/* What the whole block earns. */
static double gain_of(const dc_audit *audit, const dc_audit_order *block) {
    double hourly = 0;
    for (size_t i = 0; i < block->steps.count; i++) {
        const dc_audit_step *step = &block->steps.at[i];
        hourly += block->sign * step->mw * (step->zone->dual - step->price);
    }
    return hourly * audit->period_h;
}

static bool may_move(const dc_audit_order *block, int way) {
    return block->block && block->accepted &&
           (way == RISE ? block->ratio < 1 - DC_AUDIT_RATIO
                        : block->ratio > block->min_ratio + DC_AUDIT_RATIO);
}

static bool is_held_by(const dc_audit_order *child, const dc_audit_order *parent) {
    return child->accepted && parent->ratio - child->ratio < DC_AUDIT_RATIO;
}

/* Each link runs from the block that would have to move too. */
static dc_status list_links(const dc_audit *audit, int way, dc_audit_links *links) {
    for (size_t child = 0; child < audit->orders.count; child++) {
        const dc_audit_order *own = &audit->orders.at[child];
        for (size_t i = 0; i < own->parents.count; i++) {
            size_t parent = (size_t)(own->parents.at[i] - audit->orders.at);
            dc_audit_link link =
                way == RISE ? (dc_audit_link){parent, child} : (dc_audit_link){child, parent};
            if (is_held_by(own, own->parents.at[i]))
                DC_TRY(DC_PUSH(audit->arena, links, link));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status check_moves(dc_audit *audit, int way, const bool *in_full_group) {
    dc_audit_links links = {0};
    double *loss = NULL;
    DC_TRY(list_links(audit, way, &links));
    DC_TRY(DC_ALLOC(audit->arena, loss, audit->orders.count));
    for (size_t i = 0; i < audit->orders.count; i++) {
        const dc_audit_order *block = &audit->orders.at[i];
        bool moves = may_move(block, way) && !(way == RISE && in_full_group[i]);
        loss[i] = moves ? block->noise - way * gain_of(audit, block) : INFINITY;
    }
    DC_TRY(dc_audit_transfer(audit, &links, loss));
    for (size_t i = 0; i < audit->orders.count; i++)
        if (loss[i] < 0)
            dc_audit_report(audit, "block %s would gain by another ratio than %g",
                            audit->orders.at[i].id, audit->orders.at[i].ratio);
    return DAYCLEAR_OK;
}

/* In a full group, one block can still rise as another falls. Linked blocks are left out. */
static void check_exchange(dc_audit *audit, const dc_audit_order *first) {
    double most = -INFINITY;
    double least = INFINITY;
    for (const dc_audit_order *block = first; block; block = block->next_in_group) {
        if (may_move(block, RISE) && block->parents.count == 0)
            most = fmax(most, gain_of(audit, block) - block->noise);
        if (may_move(block, FALL) && !block->has_children)
            least = fmin(least, gain_of(audit, block) + block->noise);
    }
    if (most > least)
        dc_audit_report(audit, "group %s would gain by sharing its ratios otherwise", first->group);
}

static void mark_if_full(dc_audit *audit, const dc_audit_order *first, bool *in_full_group) {
    double sum = 0;
    for (const dc_audit_order *block = first; block; block = block->next_in_group)
        sum += block->ratio;
    for (const dc_audit_order *block = first; block; block = block->next_in_group)
        in_full_group[block - audit->orders.at] = sum > 1 - DC_AUDIT_RATIO;
}

dc_status dc_audit_ratios(dc_audit *audit) {
    bool *in_full_group = NULL;
    DC_TRY(DC_ALLOC(audit->arena, in_full_group, audit->orders.count));
    for (size_t i = 0; i < audit->orders.count; i++) {
        const dc_audit_order *first = &audit->orders.at[i];
        if (first->group && !first->follows_in_group) {
            mark_if_full(audit, first, in_full_group);
            check_exchange(audit, first);
        }
    }
    DC_TRY(check_moves(audit, RISE, in_full_group));
    return check_moves(audit, FALL, in_full_group);
}
