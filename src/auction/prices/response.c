#include "auction/prices/response.h"

static dc_status new_choices(const dc_book *book, dc_choices *choices) {
    DC_TRY(DC_ALLOC(book->arena, choices->accepted, book->bid_count));
    return DC_ALLOC(book->arena, choices->leg_mw, book->leg_count);
}

dc_status dc_responses_open(const dc_book *book, dc_responses *responses) {
    *responses = (dc_responses){book};
    DC_TRY(new_choices(book, &responses->best));
    DC_TRY(dc_model_build(book, false, book->arena, &responses->model));
    dc_lp *lp = responses->model.lp;
    /* The solver needs a row. */
    dc_lp_add_row(lp, -INFINITY, INFINITY, NULL, 0);
    for (int i = 0; i < book->bid_count; i++) {
        dc_lp_set_integer(lp, responses->model.accept[i]);
        if (book->bids[i].always_accepted)
            dc_lp_set_column_bounds(lp, responses->model.accept[i], 1, 1);
    }
    dc_lp_want_precise_duals(lp);
    return DAYCLEAR_OK;
}

static double gain_of(const dc_book_order *bid, const dc_leg *leg, const double *price) {
    return bid->sign * (price[leg->cell] - leg->price);
}

/* What stays in the book if the order is rejected. */
static double stop_mw(const dc_book *book, const dc_book_order *bid, const dc_leg *leg) {
    bool stays = leg->stop && dc_is_within_reach(bid, leg, book->cells[leg->cell].limits);
    return stays ? leg->firm_mw + leg->free_mw : 0;
}

/* A step that is no column of its own just follows the price while it is in the book. */
static void set_profits(const dc_responses *r, int index, const double *price) {
    const dc_book_order *bid = &r->book->bids[index];
    double profit = bid->firm_value;
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        int column = r->model.leg[bid->first_leg + at];
        double gain = gain_of(bid, leg, price);
        profit += bid->sign * price[leg->cell] * leg->firm_mw +
                  ((column < 0) * leg->free_mw - stop_mw(r->book, bid, leg)) * dc_most(0, gain);
        if (column >= 0)
            dc_lp_set_profit(r->model.lp, column, gain);
    }
    dc_lp_set_profit(r->model.lp, r->model.ratio[index], profit);
}

static void read_choice(dc_responses *r, int index, const double *price) {
    const dc_book_order *bid = &r->book->bids[index];
    r->best.accepted[index] = dc_lp_value(r->model.lp, r->model.accept[index]) > DC_ROUND_UP;
    bool accepted = r->best.accepted[index];
    double ratio = dc_lp_value(r->model.lp, r->model.ratio[index]);
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        int column = r->model.leg[bid->first_leg + at];
        double offered_mw = accepted ? leg->free_mw : stop_mw(r->book, bid, leg);
        r->best.leg_mw[bid->first_leg + at] =
            ratio * leg->firm_mw + (accepted && column >= 0
                                        ? dc_lp_value(r->model.lp, column)
                                        : (gain_of(bid, leg, price) > 0) * offered_mw);
    }
}

dc_status dc_respond(dc_responses *responses, const double *price) {
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    for (int i = 0; i < responses->book->bid_count; i++)
        set_profits(responses, i, price);
    DC_TRY(dc_lp_solve(responses->model.lp, &outcome));
    if (outcome != DC_LP_OPTIMAL)
        return DC_FAIL(responses->book->arena->error,
                       "the orders' own limits leave them no choice");
    for (int i = 0; i < responses->book->bid_count; i++)
        read_choice(responses, i, price);
    return DAYCLEAR_OK;
}

dc_status dc_choices_of(const dc_book *book, const dc_outcome *outcome, dc_choices *choices) {
    DC_TRY(new_choices(book, choices));
    for (size_t i = 0; i < outcome->verdicts.count; i++) {
        const dc_verdict *verdict = &outcome->verdicts.at[i];
        size_t index = (size_t)(verdict->order - book->day->orders.at);
        const dc_book_order *bid = &book->bids[index];
        choices->accepted[index] = verdict->accepted;
        for (size_t at = 0; at < bid->leg_count; at++)
            choices->leg_mw[bid->first_leg + at] = bid->length * verdict->step_mw[at];
    }
    return DAYCLEAR_OK;
}

double dc_choice_cost(const dc_book *book, dc_choices choices, int bid) {
    const dc_book_order *own = &book->bids[bid];
    double cost = choices.accepted[bid] && own->pays_fixed_cost ? own->fixed_cost : 0;
    for (size_t at = 0; at < own->leg_count; at++)
        cost += own->sign * own->legs[at].price * choices.leg_mw[own->first_leg + at];
    return cost;
}

double dc_choice_revenue(const dc_book *book, dc_choices choices, int bid, const double *price) {
    const dc_book_order *own = &book->bids[bid];
    double revenue = 0;
    for (size_t at = 0; at < own->leg_count; at++)
        revenue += own->sign * price[own->legs[at].cell] * choices.leg_mw[own->first_leg + at];
    return revenue;
}
