#include "auction/search/verdicts.h"

#include "auction/orders/relations.h"

#include <math.h>

static const char *reason_for(const dc_book *book, const dc_fixed_clearing *fixed,
                              const dc_surpluses *surpluses, int index) {
    const dc_book_order *bid = &book->bids[index];
    bool income = bid->income_condition;
    bool rejected_loop = bid->loop != DC_NONE && !fixed->accepted[index];
    double surplus =
        surpluses->surplus[index] + (rejected_loop ? surpluses->surplus[bid->loop] : 0);
    bool earns = surplus > DC_VERDICT_NOISES * dc_money_noise(bid);
    bool loses = surplus < -DC_VERDICT_NOISES * dc_money_noise(bid);
    if (fixed->accepted[index] && surpluses->loss[index] > 0)
        return "accepted at a loss, which is made whole";
    if (fixed->accepted[index])
        return income  ? "meets its income condition"
               : loses ? bid->loop != DC_NONE ? "carried by the other block of its loop"
                                              : "carried by its descendants"
               : earns ? "in the money"
                       : "at the money";
    for (size_t i = 0; i < bid->parent_count && !rejected_loop; i++)
        if (!fixed->accepted[dc_parent_of(book, index, i)])
            return "its parent is rejected";
    for (int member = bid->first_in_group; member >= 0; member = book->bids[member].next_in_group)
        if (fixed->accepted[member])
            return "another block of its group is accepted";
    if (rejected_loop && loses)
        return "its loop is out of the money";
    if (!earns)
        return income  ? "would not meet its income condition"
               : loses ? "out of the money"
                       : "at the money";
    return "in the money, but accepting it would lower welfare or break the rule";
}

/* Of a flexible order's possible starts, the accepted one, or else the most profitable. */
static int representative(const dc_book *book, const dc_fixed_clearing *fixed,
                          const dc_surpluses *surpluses, int first) {
    int best = first;
    for (int i = first; i >= 0 && !fixed->accepted[best]; i = book->bids[i].next_in_group)
        best = fixed->accepted[i] || surpluses->surplus[i] > surpluses->surplus[best] ? i : best;
    return best;
}

static dc_status add_verdict(const dc_book *book, const dc_fixed_clearing *fixed,
                             const dc_surpluses *surpluses, int index, dc_outcome *outcome) {
    const dc_book_order *bid = &book->bids[index];
    double hours = book->day->period_h;
    double offered_mw = 0;
    double accepted_mw = 0;
    double *step_mw = NULL;
    DC_TRY(DC_ALLOC(book->arena, step_mw, bid->leg_count));
    for (size_t at = 0; at < bid->leg_count; at++) {
        step_mw[at] = fixed->leg_mw[bid->first_leg + at] / bid->length;
        offered_mw += bid->order->steps.at[at].quantity_mw;
        accepted_mw += step_mw[at];
    }
    double share = offered_mw > 0 ? fmin(1, accepted_mw / offered_mw) : 0;
    return DC_PUSH(
        book->arena, &outcome->verdicts,
        (dc_verdict){
            bid->order, fixed->accepted[index],
            dc_order_type_has(bid->order->type, DC_WITH_PRICED_STEPS) ? share : fixed->ratio[index],
            surpluses->surplus[index] * hours, surpluses->loss[index] * hours,
            surpluses->missed[index] * hours, reason_for(book, fixed, surpluses, index), step_mw});
}

dc_status dc_add_verdicts(const dc_book *book, const dc_fixed_clearing *fixed,
                          const dc_surpluses *surpluses, dc_outcome *outcome) {
    for (int i = 0; i < book->bid_count; i++) {
        bool flexible = dc_order_type_has(book->bids[i].order->type, DC_WITH_START_WINDOW);
        if (!flexible || book->bids[i].first_in_group == i)
            DC_TRY(add_verdict(book, fixed, surpluses,
                               flexible ? representative(book, fixed, surpluses, i) : i, outcome));
    }
    return DAYCLEAR_OK;
}
