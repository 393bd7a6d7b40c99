/* Pricing and settlement; docs/models/pricing.md states the model.
 *
 * A rule (rules/) takes a cleared day and sets prices for energy, reserve and binding limits. The
 * settlement (settle_pool.c, settle_auction.c) is the same for every rule: from the schedule and
 * those prices it finds each participant's revenue, make-whole payment and lost opportunity cost.
 *
 * What must hold: a rule never changes the outcome; the marginal settlement exists before any other
 * rule runs; and the payments balance (P7), which `verify` checks. */
#ifndef DC_PRICING_PRICING_H
#define DC_PRICING_PRICING_H

#include "market/pool_outcome.h"

/* Bit i stands for rule i of the list in rules/rule.h. */
typedef unsigned dc_rule_set;

/* [rule], ended by NULL. Marginal comes first, and is in every set. */
extern const char *const dc_pricing_names[];
enum { DC_MARGINAL_ONLY = 1 };

/* Reads names with commas between them. The list may be NULL. */
dc_status dc_pricing_read(const char *list, dc_rule_set *set, dc_error *error);
/* Fails for a rule that is not for this kind of market. */
dc_status dc_pricing_check(dc_rule_set set, const dc_market *market, bool pool, dc_error *error);

/* Fails for a rule that cannot price a day like this. */
dc_status dc_pricing_check_day(dc_rule_set set, const dc_pool *pool, dc_arena *arena);

/* Sets outcome->marginal, which the other rules start from. */
dc_status dc_settle_marginal(const dc_day *day, dc_arena *arena, dc_outcome *outcome);

/* Uses the clearing's time limit and stop flag. The settlement lives in the arena. */
dc_status dc_settle(int rule, const dc_day *day, const dc_outcome *outcome,
                    const dc_clearing *clearing, dc_arena *arena, dc_settlement *settlement);

#endif
