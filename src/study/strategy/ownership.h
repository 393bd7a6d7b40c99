/* Who owns an order. Its bidder is its participant, or its own id if it has none. */
#ifndef DC_STUDY_STRATEGY_OWNERSHIP_H
#define DC_STUDY_STRATEGY_OWNERSHIP_H

#include "study/strategy/bidding_game.h"

typedef struct {
    const char *bidder;
    dc_producer *producer; /* NULL in the fringe */
    double cost;           /* from bidder_costs; NAN if that has none */
} dc_seller;

/* Either name may be NULL or empty. */
dc_seller dc_seller_of(const dc_bidding_game *game, const char *id, const char *participant);

/* Fails with a message that explains why the producer has no sales. */
dc_status dc_refuse_producer(const dc_bidding_game *game, const dc_producer *producer);

#endif
