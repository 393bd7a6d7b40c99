/* A producer's best response in one period, as real bids whose value the auction has confirmed. */
#ifndef DC_STUDY_STRATEGY_RESPONSE_H
#define DC_STUDY_STRATEGY_RESPONSE_H

#include "study/strategy/bilevel.h"

typedef struct {
    double value; /* of its objective under those bids */
    double bound; /* on the value of any bids */
    bool proven;  /* no bids do better, within the gap, even if ties go their way */
} dc_response;

static inline double dc_objective_of(dc_conduct conduct, dc_payoff payoff) {
    return conduct.weight * payoff.volume_mwh + (1 - conduct.weight) * payoff.profit;
}

/* The objective (B2) under the current bids; -INFINITY if the market cannot clear them. */
dc_status dc_value_bids(const dc_bidding_game *game, const dc_producer *producer, int period,
                        dc_conduct conduct, double *value);

/* Replaces the producer's current bids. */
dc_status dc_best_response(const dc_bidding_game *game, const dc_producer *producer, int period,
                           dc_conduct conduct, dc_lp_limits limits, dc_response *response);

#endif
