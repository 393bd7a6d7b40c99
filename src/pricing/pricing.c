/* Chooses pricing rules by name, and runs one: its prices, then the settlement. */
#include "pricing/pricing.h"

#include "pricing/rules/rule.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

#define NAME_OF(file, name) name,
#define RULE_OF(file, name) &dc_##file##_pricing,
const char *const dc_pricing_names[] = {DC_PRICING_RULES(NAME_OF) NULL};
static const dc_pricing_rule *const rules[] = {DC_PRICING_RULES(RULE_OF)};

enum { MARGINAL = 0, RULE_COUNT = DC_COUNT(dc_pricing_names) - 1 };
static_assert(RULE_COUNT <= sizeof(dc_rule_set) * CHAR_BIT, "a set has a bit for each rule");

dc_status dc_pricing_read(const char *list, dc_rule_set *set, dc_error *error) {
    *set = DC_MARGINAL_ONLY;
    for (const char *at = list; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        char name[DC_NAME_SIZE];
        char choices[DC_NAME_SIZE];
        at += strspn(at, " ");
        int length = (int)strcspn(at, ",");
        while (length > 0 && at[length - 1] == ' ')
            length--;
        dc_format(name, sizeof name, "%.*s", length, at);
        int rule = dc_choice(dc_pricing_names, name);
        if (rule < 0)
            return DC_MISUSE(error, "--pricing: there is no rule \"%s\"; list any of %s", name,
                             dc_list_choices(dc_pricing_names, choices));
        *set |= 1U << rule;
    }
    return DAYCLEAR_OK;
}

dc_status dc_pricing_check(dc_rule_set set, const dc_market *market, bool pool, dc_error *error) {
    for (size_t rule = 0; rule < RULE_COUNT; rule++)
        if ((set >> rule & 1) && rules[rule]->pools_only && !pool)
            return DC_MISUSE(error,
                             "--pricing %s is for pools, and market %s has no units; an order book "
                             "takes marginal and convex-hull",
                             dc_pricing_names[rule], market->name);
    return DAYCLEAR_OK;
}

dc_status dc_pricing_check_day(dc_rule_set set, const dc_pool *pool, dc_arena *arena) {
    for (size_t rule = 0; rule < RULE_COUNT; rule++)
        if ((set >> rule & 1) && rules[rule]->check &&
            rules[rule]->check(pool, arena) != DAYCLEAR_OK)
            return DC_FAIL(arena->error, "--pricing %s: %s", dc_pricing_names[rule],
                           arena->error->message);
    return DAYCLEAR_OK;
}

dc_status dc_settle(int rule, const dc_day *day, const dc_outcome *outcome,
                    const dc_clearing *clearing, dc_arena *arena, dc_settlement *settlement) {
    assert(rule >= 0 && rule < RULE_COUNT);
    assert(rule == MARGINAL || outcome->marginal);
    assert(outcome->pooled || !rules[rule]->pools_only);
    double started = dc_seconds();
    dc_pricing_task task = {day, outcome, clearing, arena};
    *settlement = (dc_settlement){dc_pricing_names[rule], .primal_value = NAN};
    DC_TRY(dc_task_start(&task, settlement));
    DC_TRY(rules[rule]->set_prices(&task, settlement));
    DC_TRY((task.pool ? dc_settle_pool : dc_settle_auction)(&task, settlement));
    if (rules[rule]->finish)
        rules[rule]->finish(&task, settlement);
    settlement->seconds = dc_seconds() - started;
    return DAYCLEAR_OK;
}

dc_status dc_settle_marginal(const dc_day *day, dc_arena *arena, dc_outcome *outcome) {
    dc_settlement *marginal = NULL;
    outcome->marginal = NULL;
    DC_TRY(DC_ALLOC(arena, marginal, 1));
    DC_TRY(dc_settle(MARGINAL, day, outcome, &(dc_clearing){0}, arena, marginal));
    outcome->marginal = marginal;
    return DAYCLEAR_OK;
}
