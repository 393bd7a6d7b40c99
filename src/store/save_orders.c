/* Saves what became of an outcome's orders and of an auction's lines, for the day itself or for a
 * point of its frontier. */
#include "store/saving.h"

/* `own` is NULL where the day's floor and cap hold. */
static dc_status save_zone(const dc_saving *s, int period, const char *zone,
                           const dc_price_limits *own, const dc_zone_result *r) {
    dc_zone_row row = {.period = period,
                       .zone = zone,
                       .price = r->price,
                       .margin_price = r->margin.price,
                       .sell_ratio = r->margin.sell_ratio,
                       .buy_ratio = r->margin.buy_ratio,
                       .sold_mw = r->sold_mw,
                       .bought_mw = r->bought_mw,
                       .curtailed_mw = r->curtailed_mw,
                       .sale_cost = r->sale_cost,
                       .purchase_value = r->purchase_value,
                       .repeated = r->repeated,
                       .shadow_price = r->clipped ? r->shadow_price : NAN,
                       .price_floor = own ? own->floor : NAN,
                       .price_cap = own ? own->cap : NAN};
    return dc_write_zone(s->results, &row, 1);
}

static dc_status save_zones(const dc_saving *s) {
    const dc_pool_outcome *pooled = s->outcome->pooled;
    for (int period = 0; s->outcome->zones && period < s->day->period_count; period++) {
        for (int zone = 0; zone < s->day->zone_count; zone++) {
            const dc_zone_result *r = &s->outcome->zones[dc_zone_slot(s->day, period, zone)];
            const dc_price_limits *own = s->day->zone_limits ? &s->day->zone_limits[zone] : NULL;
            if (r->priced)
                DC_TRY(save_zone(s, period, s->day->zones[zone], own, r));
        }
    }
    for (size_t i = 0; pooled && i < pooled->orders.count; i++) {
        const dc_bus_result *r = &pooled->orders.at[i];
        DC_TRY(save_zone(s, r->period, pooled->pool.buses[r->bus], NULL, &r->result));
    }
    return DAYCLEAR_OK;
}

static dc_status save_long_zones(const dc_saving *s) {
    for (size_t i = 0; i < s->day->long_periods.count; i++) {
        const dc_long_period *own = &s->day->long_periods.at[i];
        const dc_zone_result *r = &s->outcome->long_zones[i];
        dc_long_zone_row row = {.period = own->period,
                                .zone = s->day->zones[own->zone],
                                .extra_periods = own->length - 1,
                                .price = r->price,
                                .margin_price = r->margin.price,
                                .sell_ratio = r->margin.sell_ratio,
                                .buy_ratio = r->margin.buy_ratio};
        DC_TRY(dc_write_long_zone(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

/* `row` says which line or flow-based limit it is, and when. */
static dc_status save_flow(const dc_saving *s, dc_flow_row row, const dc_flow_result *r) {
    row.flow_mw = r->flow_mw;
    row.shadow_price = r->shadow_price;
    row.loss_mw = row.from_location ? r->loss_mw : NAN;
    row.tariff_paid = row.from_location ? r->tariff_paid : NAN;
    row.congestion_rent = row.from_location ? r->congestion_rent : NAN;
    return r->cleared ? dc_write_flow(s->results, &row, 1) : DAYCLEAR_OK;
}

static dc_status save_flows(const dc_saving *s) {
    for (int period = 0; s->outcome->flows && period < s->day->period_count; period++) {
        for (size_t i = 0; i < s->day->lines.count; i++) {
            const dc_line *line = &s->day->lines.at[i];
            dc_flow_row row = {.period = period,
                               .line = line->name,
                               .from_location = s->day->zones[line->from],
                               .to_location = s->day->zones[line->to]};
            DC_TRY(save_flow(s, row, &s->outcome->flows[dc_line_slot(s->day, period, i)]));
        }
    }
    for (size_t i = 0; s->outcome->limit_flows && i < s->day->limits.count; i++) {
        const dc_flow_limit *limit = &s->day->limits.at[i];
        dc_flow_row row = {.period = limit->period, .line = limit->name};
        DC_TRY(save_flow(s, row, &s->outcome->limit_flows[i]));
    }
    return DAYCLEAR_OK;
}

static dc_status save_steps(const dc_saving *s, int64_t number, const dc_verdict *v) {
    for (size_t i = 0; i < v->order->steps.count; i++) {
        const dc_step *step = &v->order->steps.at[i];
        dc_step_row row = {.verdict = number,
                           .step = (int64_t)i,
                           .period = step->period,
                           .price = step->price,
                           .offered_mw = step->quantity_mw,
                           .accepted_mw = v->step_mw[i]};
        DC_TRY(dc_write_step(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

static dc_status save_verdict(const dc_saving *s, int64_t number, const dc_verdict *v) {
    const dc_order *order = v->order;
    /* A rejected flexible order has no periods. */
    bool placed = v->accepted || !dc_order_type_has(order->type, DC_WITH_START_WINDOW);
    dc_verdict_row row = {.verdict = number,
                          .type = dc_order_type_names[order->type],
                          .order_id = order->id,
                          .zone = s->day->zones[order->zone],
                          .side = dc_side_names[order->side],
                          .participant = order->participant,
                          .accepted = v->accepted,
                          .accepted_ratio = v->ratio,
                          .first_period = placed ? order->steps.at[0].period : DC_NONE,
                          .surplus = v->surplus,
                          .loss = v->loss,
                          .missed = v->missed,
                          .reason = v->reason,
                          .published_status = order->published_status,
                          .extra_periods = order->extra_periods};
    DC_TRY(dc_write_verdict(s->results, &row, 1));
    /* A frontier has many points, so it keeps only the steps that do not follow from the ratio. */
    bool with_steps =
        s->results->point ? dc_order_type_has(order->type, DC_WITH_PRICED_STEPS) : placed;
    return with_steps ? save_steps(s, number, v) : DAYCLEAR_OK;
}

dc_status dc_save_orders(const dc_saving *s) {
    DC_TRY(save_zones(s));
    DC_TRY(save_long_zones(s));
    DC_TRY(
        dc_write_side_limit(s->results, s->outcome->side_limits.at, s->outcome->side_limits.count));
    for (size_t i = 0; i < s->outcome->verdicts.count; i++)
        DC_TRY(save_verdict(s, (int64_t)i, &s->outcome->verdicts.at[i]));
    return save_flows(s);
}
