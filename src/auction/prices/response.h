/* The best response of a book's blocks, flexible and complex orders to given prices. Links and
 * groups hold. An income condition does not, as it is no physical limit. */
#ifndef DC_AUCTION_PRICES_RESPONSE_H
#define DC_AUCTION_PRICES_RESPONSE_H

#include "auction/relaxation/model.h"

typedef struct {
    dc_state *accepted; /* [bid] */
    double *leg_mw;     /* [leg] */
} dc_choices;

typedef struct {
    const dc_book *book;
    dc_model model;
    dc_choices best;
} dc_responses;

/* The book needs only its orders. Free the model's LP even if this fails. */
dc_status dc_responses_open(const dc_book *book, dc_responses *responses);

/* Sets `best`, from price[cell]. */
dc_status dc_respond(dc_responses *responses, const double *price);

/* What the outcome has them do. */
dc_status dc_choices_of(const dc_book *book, const dc_outcome *outcome, dc_choices *choices);

/* For an hour; a purchase's cost and revenue are negative. */
double dc_choice_cost(const dc_book *book, dc_choices choices, int bid);
double dc_choice_revenue(const dc_book *book, dc_choices choices, int bid, const double *price);

#endif
