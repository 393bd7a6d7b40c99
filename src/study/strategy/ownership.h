/* Whose an order is. Its bidder is its participant, or else its own id. */
#ifndef DC_STUDY_STRATEGY_OWNERSHIP_H
#define DC_STUDY_STRATEGY_OWNERSHIP_H

#include "study/strategy/bidding_game.h"

typedef struct {
    const char *bidder;
    dc_producer *producer; /* NULL in the fringe */
    double cost;           /* from the table; NAN if that has none */
} dc_seller;

/* Either name may be NULL or empty. */
dc_seller dc_seller_of(const dc_contest *contest, const char *id, const char *participant);

/* Fails with why the producer has nothing to bid. */
dc_status dc_refuse_producer(const dc_contest *contest, const dc_producer *producer);

#endif
