/* From a settlement to the store: the prices and payments of a day under one pricing rule. */
#include "auction/curves/record.h"
#include "statements.h"
#include "store/saving.h"

static dc_status save_reserve_prices(const dc_saving *s, const dc_settlement *settlement) {
    const dc_pool *pool = &s->outcome->pooled->pool;
    for (int t = 0; t < pool->kept_count; t++) {
        for (size_t i = 0; i < pool->products.count; i++) {
            const dc_reserve_product *product = &pool->products.at[i];
            dc_reserve_price_row row = {
                .period = t,
                .product = product->name,
                .price = settlement->reserve_price[(size_t)t * pool->products.count + i],
                .requirement_mw = product->requirement_mw[t]};
            DC_TRY(dc_write_reserve_price(s->results, &row, 1));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status save_budgets(const dc_saving *s, const dc_settlement *settlement) {
    const dc_pool *pool = &s->outcome->pooled->pool;
    for (size_t i = 0; i < pool->budgets.count; i++) {
        const dc_budget *budget = &pool->budgets.at[i];
        const dc_budget_result *result = &s->outcome->pooled->schedule.budgets[i];
        dc_budget_row row = {.budget = budget->label,
                             .kind = budget->kind == DC_ENERGY_BUDGET ? "energy" : "emission",
                             .name = budget->name,
                             .first_day = budget->first_day,
                             .last_day = budget->last_day,
                             .used = result->used,
                             .day_min = isinf(result->min) ? NAN : result->min,
                             .day_max = result->max,
                             .remaining = budget->left - result->used,
                             .shadow_price = settlement->budget_price[i]};
        if (budget->first_period < pool->kept_count)
            DC_TRY(dc_write_budget(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_long_prices(const dc_saving *s, const dc_settlement *settlement) {
    const dc_day *day = s->day;
    for (size_t i = 0; i < day->long_periods.count; i++) {
        const dc_long_period *own = &day->long_periods.at[i];
        dc_long_price_row row = {
            .period = own->period,
            .zone = day->zones[own->zone],
            .extra_periods = own->length - 1,
            .price = dc_mean_price(day, settlement->price, own->period, own->zone, own->length)};
        DC_TRY(dc_write_long_price(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_copositive(const dc_saving *s, const dc_copositive *c) {
    for (int t = 0; c->linear_price && t < s->outcome->pooled->pool.kept_count; t++) {
        dc_balance_price_row row = {.period = t,
                                    .linear_price = c->linear_price[t],
                                    .quadratic_price = c->quadratic_price[t]};
        DC_TRY(dc_write_balance_price(s->results, &row, 1));
    }
    DC_TRY(dc_write_availability_price(s->results, c->availability.at, c->availability.count));
    return dc_write_copositive(s->results, c, 1);
}

dc_status dc_save_settlement(const dc_saving *s, const dc_settlement *settlement) {
    dc_results *results = s->results;
    bool added = false;
    results->rule = settlement->rule;
    DC_TRY(dc_insert_pricing(results, settlement, &added));
    /* Another worker may have come first. */
    if (!added)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_run(
        results->store, dc_sql_add_saved_day,
        DC_VALUES(dc_int(results->run_id), dc_int(results->day_id), dc_text(results->rule))));
    DC_TRY(dc_write_price(results, settlement->published.at, settlement->published.count));
    DC_TRY(dc_write_limit_price(results, settlement->limits.at, settlement->limits.count));
    DC_TRY(dc_write_statement(results, settlement->statements.at, settlement->statements.count));
    DC_TRY(dc_write_participant_total(results, s->totals.at, s->totals.count));
    if (settlement != s->outcome->marginal)
        DC_TRY(save_long_prices(s, settlement));
    if (settlement->copositive)
        DC_TRY(save_copositive(s, settlement->copositive));
    if (!s->outcome->pooled)
        return DAYCLEAR_OK;
    DC_TRY(save_budgets(s, settlement));
    return save_reserve_prices(s, settlement);
}
