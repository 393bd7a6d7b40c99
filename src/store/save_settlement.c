/* From a settlement to the store. */
#include "statements.h"
#include "store/runs.h"
#include "store/saving.h"

static dc_status save_prices(const dc_saving *s, const dc_settlement *settlement) {
    dc_batch batch = {s->store, s->arena,
                      .target = "dc_prices (run_id, day_id, period, location, pricing, price, "
                                "price_low, price_high, energy_price)"};
    for (size_t i = 0; i < settlement->published.count; i++) {
        const dc_price *p = &settlement->published.at[i];
        DC_TRY(dc_batch_add(&batch, DC_VALUES(s->run_id, s->day_id, dc_int(p->period + 1),
                                              dc_text(p->location), dc_text(settlement->rule),
                                              dc_real(p->price), dc_real(p->price_low),
                                              dc_real(p->price_high), dc_real(p->energy_price))));
    }
    return dc_batch_flush(&batch);
}

static dc_status save_reserve_prices(const dc_saving *s, const dc_settlement *settlement) {
    const dc_pool *pool = &s->outcome->pooled->pool;
    dc_batch batch = {s->store, s->arena,
                      .target =
                          "dc_reserve_prices (run_id, day_id, period, product, pricing, price, "
                          "requirement_mw)"};
    for (int t = 0; t < pool->kept_count; t++) {
        for (size_t i = 0; i < pool->products.count; i++) {
            const dc_reserve_product *product = &pool->products.at[i];
            double price = settlement->reserve_price[(size_t)t * pool->products.count + i];
            DC_TRY(dc_batch_add(&batch,
                                DC_VALUES(s->run_id, s->day_id, dc_int(t + 1),
                                          dc_text(product->name), dc_text(settlement->rule),
                                          dc_amount(price), dc_real(product->requirement_mw[t]))));
        }
    }
    return dc_batch_flush(&batch);
}

static dc_status save_limit_prices(const dc_saving *s, const dc_settlement *settlement) {
    dc_batch batch = {s->store, s->arena,
                      .target = "dc_limit_prices (run_id, day_id, pricing, period, line, outage, "
                                "shadow_price, room_mw)"};
    for (size_t i = 0; i < settlement->limits.count; i++) {
        const dc_limit_price *limit = &settlement->limits.at[i];
        DC_TRY(dc_batch_add(&batch, DC_VALUES(s->run_id, s->day_id, dc_text(settlement->rule),
                                              dc_int(limit->period + 1), dc_text(limit->line),
                                              dc_text(limit->outage), dc_real(limit->price),
                                              dc_amount(limit->room_mw))));
    }
    return dc_batch_flush(&batch);
}

static dc_status save_statements(const dc_saving *s, const dc_settlement *settlement) {
    dc_batch batch = {
        s->store, s->arena,
        .target = "dc_statements (run_id, day_id, pricing, statement, resource, "
                  "participant, technology, energy_mwh, energy_revenue, reserve_revenue, cost, "
                  "make_whole, lost_opportunity, availability_revenue)"};
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        DC_TRY(dc_batch_add(&batch,
                            DC_VALUES(s->run_id, s->day_id, dc_text(settlement->rule),
                                      dc_int((int64_t)i), dc_text(own->resource),
                                      dc_text(own->participant), dc_text(own->technology),
                                      dc_amount(own->energy_mwh), dc_amount(own->energy_revenue),
                                      dc_amount(own->reserve_revenue), dc_amount(own->cost),
                                      dc_amount(own->make_whole), dc_amount(own->lost_opportunity),
                                      dc_amount(own->availability_revenue))));
    }
    return dc_batch_flush(&batch);
}

static dc_status save_copositive(const dc_saving *s, dc_value rule, const dc_copositive *c) {
    dc_batch balances = {
        s->store, s->arena,
        .target =
            "dc_balance_prices (run_id, day_id, pricing, period, linear_price, quadratic_price)"};
    dc_batch units = {s->store, s->arena,
                      .target = "dc_availability_prices (run_id, day_id, pricing, period, unit, "
                                "price, quadratic_price)"};
    for (int t = 0; c->linear_price && t < s->outcome->pooled->pool.kept_count; t++)
        DC_TRY(dc_batch_add(&balances, DC_VALUES(s->run_id, s->day_id, rule, dc_int(t + 1),
                                                 dc_amount(c->linear_price[t]),
                                                 dc_amount(c->quadratic_price[t]))));
    for (size_t i = 0; i < c->availability.count; i++) {
        const dc_availability_price *own = &c->availability.at[i];
        DC_TRY(dc_batch_add(&units, DC_VALUES(s->run_id, s->day_id, rule, dc_int(own->period + 1),
                                              dc_text(own->unit), dc_amount(own->price),
                                              dc_amount(own->quadratic_price))));
    }
    DC_TRY(dc_batch_flush(&balances));
    DC_TRY(dc_batch_flush(&units));
    return dc_store_run(s->store, dc_sql_add_copositive,
                        DC_VALUES(s->run_id, s->day_id, rule, dc_text(c->certificate),
                                  dc_amount(c->gap), dc_int(c->tight), dc_int(c->linear),
                                  dc_int(c->bound_binding), dc_int(c->deviating_units),
                                  dc_amount(c->subsidy), dc_int(c->cuts)));
}

dc_status dc_save_settlement(const dc_saving *s, const dc_settlement *settlement) {
    const dc_settlement *own = settlement;
    dc_result added;
    DC_TRY(dc_store_select(
        s->store, s->arena, dc_sql_add_pricing,
        DC_VALUES(s->run_id, s->day_id, dc_text(own->rule), dc_amount(own->dual_value),
                  dc_amount(own->primal_value), dc_amount(own->make_whole),
                  dc_amount(own->lost_opportunity), dc_amount(own->network_lost_opportunity),
                  dc_amount(own->reserve_lost_opportunity), dc_amount(own->load_payment),
                  dc_amount(own->export_payment), dc_amount(own->seller_revenue),
                  dc_amount(own->congestion_rent), dc_amount(own->reserve_payment),
                  dc_real(own->seconds), dc_text_unless_empty(own->message)),
        &added));
    /* Another worker may have come first. */
    if (added.rows == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_run(s->store, dc_sql_add_saved_day,
                        DC_VALUES(s->run_id, s->day_id, dc_text(own->rule))));
    DC_TRY(save_prices(s, settlement));
    DC_TRY(save_limit_prices(s, settlement));
    DC_TRY(save_statements(s, settlement));
    if (own->copositive)
        DC_TRY(save_copositive(s, dc_text(own->rule), own->copositive));
    return s->outcome->pooled ? save_reserve_prices(s, settlement) : DAYCLEAR_OK;
}
