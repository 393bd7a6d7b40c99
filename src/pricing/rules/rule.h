/* The interface behind which each pricing rule has its file, and the list of the rules.
 * docs/recipes/pricing-rule.md shows how to add one. */
#ifndef DC_PRICING_RULES_RULE_H
#define DC_PRICING_RULES_RULE_H

#include "pricing/task.h"

/* X(file, name): the file defines dc_FILE_pricing, and users ask for it by the name. Rules run in
 * this order. Marginal must stay first, as the others start from its settlement. */
#define DC_PRICING_RULES(X)                                                                        \
    X(marginal, DC_MARGINAL)                                                                       \
    X(relaxed, "relaxed")                                                                          \
    X(convex_hull, "convex-hull")                                                                  \
    X(aic, "aic")                                                                                  \
    X(cdp, "cdp")                                                                                  \
    X(rcdp, "rcdp")                                                                                \
    X(rcdp_availability, "rcdp-availability")                                                      \
    X(cdp_separable, "cdp-separable")

typedef struct {
    bool pools_only;
    /* Optional. Before any day is cleared, fails if the rule cannot price a pool like this. */
    dc_status (*check)(const dc_pool *pool, dc_arena *arena);
    /* Sets the settlement's prices, which start as zeros, and lists the limits that have a price.
     */
    dc_status (*set_prices)(const dc_pricing_task *task, dc_settlement *settlement);
    /* Optional. Once everyone is settled at those prices, adds side payments or a message. */
    void (*finish)(const dc_pricing_task *task, dc_settlement *settlement);
} dc_pricing_rule;

#define DC_DECLARE_PRICING_RULE(file, name) extern const dc_pricing_rule dc_##file##_pricing;
DC_PRICING_RULES(DC_DECLARE_PRICING_RULE)

#endif
