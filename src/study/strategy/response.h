/* A producer's best response in one period, as bids that the ordinary engine has cleared. */
#ifndef DC_STUDY_STRATEGY_RESPONSE_H
#define DC_STUDY_STRATEGY_RESPONSE_H

#include "study/strategy/bilevel.h"

typedef struct {
    double value; /* of its objective, under the bids */
    double bound; /* on that of any bids */
    bool proven;  /* no bids do better, within the gap, even if ties go their way */
} dc_response;

static inline double dc_objective_of(dc_conduct conduct, dc_payoff payoff) {
    return conduct.weight * payoff.volume_mwh + (1 - conduct.weight) * payoff.profit;
}

/* Of the standing bids; -INFINITY if the market cannot clear them. */
dc_status dc_value_bids(const dc_contest *contest, const dc_producer *producer, int period,
                        dc_conduct conduct, double *value);

/* Replaces the producer's standing bids. */
dc_status dc_best_response(const dc_contest *contest, const dc_producer *producer, int period,
                           dc_conduct conduct, dc_lp_limits limits, dc_response *response);

#endif
