/* Checks that pricing rules which are added to a finished run give what they give at once. */
#ifndef DC_TESTS_PRICED_TWICE_H
#define DC_TESTS_PRICED_TWICE_H

#include "tests/support.h"

/* The options must name the run "once". Each replay is verified too. */
static inline void price_at_once_and_later(int seed, dayclear_replay_options options) {
    options.pricing = "relaxed,convex-hull,aic";
    replay_with(options);
    options.run = "later";
    options.pricing = NULL;
    replay_with(options);
    options.pricing = "relaxed,convex-hull,aic";
    options.price_only = true;
    replay_with(options);
    double apart = number("SELECT max(abs(a.lost_opportunity - b.lost_opportunity) + "
                          "abs(a.load_payment - b.load_payment)) "
                          "FROM pricing_summary a JOIN pricing_summary b USING (day, pricing) "
                          "WHERE a.run = 'once' AND b.run = 'later'");
    assert_that(apart < 0.01, "seed %d: rules added later differ by %g", seed, apart);
}

#endif
