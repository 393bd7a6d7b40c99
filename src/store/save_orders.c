/* What became of an outcome's orders and of an auction's lines: the day's own, or a frontier's. */
#include "store/saving.h"

enum { MOST_COLUMNS = 20 };

static dc_status open_batch(const dc_saving *s, const char *table, const char *columns,
                            dc_batch *batch) {
    *batch = (dc_batch){s->store, s->arena,
                        dc_arena_format(s->arena, "dc_%s%s (run_id, day_id, %s%s)",
                                        s->point ? "point_" : "", table, s->point ? "point, " : "",
                                        columns)};
    return DC_CHECK(batch->target);
}

static dc_status add_row(const dc_saving *s, dc_batch *batch, dc_values values) {
    dc_value row[MOST_COLUMNS] = {s->run_id, s->day_id, dc_int(s->point)};
    size_t count = s->point ? 3 : 2;
    for (size_t i = 0; i < values.count && count < MOST_COLUMNS; i++)
        row[count++] = values.at[i];
    return dc_batch_add(batch, (dc_values){row, count});
}

static dc_status add_zone(const dc_saving *s, dc_batch *batch, int period, const char *zone,
                          const dc_zone_result *r) {
    return add_row(s, batch,
                   DC_VALUES(dc_int(period + 1), dc_text(zone), dc_real(r->price),
                             dc_real(r->margin.price), dc_real(r->margin.sell_ratio),
                             dc_real(r->margin.buy_ratio), dc_real(r->sold_mw),
                             dc_real(r->bought_mw), dc_real(r->curtailed_mw), dc_real(r->sale_cost),
                             dc_real(r->purchase_value), dc_int(r->repeated)));
}

static dc_status save_zones(const dc_saving *s) {
    const dc_pool_outcome *pooled = s->outcome->pooled;
    dc_batch batch;
    DC_TRY(
        open_batch(s, "zone_results",
                   "period, zone, price, margin_price, sell_ratio, buy_ratio, sold_mw, bought_mw, "
                   "curtailed_mw, sale_cost, purchase_value, repeated",
                   &batch));
    for (int period = 0; s->outcome->zones && period < s->day->period_count; period++) {
        for (int zone = 0; zone < s->day->zone_count; zone++) {
            const dc_zone_result *r = &s->outcome->zones[dc_zone_slot(s->day, period, zone)];
            if (r->priced)
                DC_TRY(add_zone(s, &batch, period, s->day->zones[zone], r));
        }
    }
    for (size_t i = 0; pooled && i < pooled->orders.count; i++) {
        const dc_bus_result *r = &pooled->orders.at[i];
        DC_TRY(add_zone(s, &batch, r->period, pooled->pool.buses[r->bus], &r->result));
    }
    return dc_batch_flush(&batch);
}

static dc_status save_flows(const dc_saving *s) {
    dc_batch batch;
    DC_TRY(open_batch(s, "flows", DC_FLOW_COLUMNS, &batch));
    for (int period = 0; s->outcome->flows && period < s->day->period_count; period++) {
        for (size_t i = 0; i < s->day->lines.count; i++) {
            const dc_line *line = &s->day->lines.at[i];
            const dc_flow_result *r = &s->outcome->flows[dc_line_slot(s->day, period, i)];
            if (r->cleared)
                DC_TRY(add_row(s, &batch,
                               DC_VALUES(dc_int(period + 1), dc_text(line->name),
                                         dc_text(s->day->zones[line->from]),
                                         dc_text(s->day->zones[line->to]), dc_amount(r->flow_mw),
                                         dc_real(r->shadow_price))));
        }
    }
    for (size_t i = 0; s->outcome->limit_flows && i < s->day->limits.count; i++) {
        const dc_flow_limit *limit = &s->day->limits.at[i];
        const dc_flow_result *r = &s->outcome->limit_flows[i];
        if (r->cleared)
            DC_TRY(
                add_row(s, &batch,
                        DC_VALUES(dc_int(limit->period + 1), dc_text(limit->name), dc_text(NULL),
                                  dc_text(NULL), dc_amount(r->flow_mw), dc_real(r->shadow_price))));
    }
    return dc_batch_flush(&batch);
}

static dc_status save_verdicts(const dc_saving *s) {
    dc_batch verdicts;
    dc_batch steps;
    DC_TRY(open_batch(s, "order_verdicts",
                      "verdict, type, order_id, zone, side, participant, accepted, accepted_ratio, "
                      "first_period, surplus, loss, missed, reason, published_status",
                      &verdicts));
    DC_TRY(open_batch(s, "step_results", "verdict, step, period, price, offered_mw, accepted_mw",
                      &steps));
    for (size_t i = 0; i < s->outcome->verdicts.count; i++) {
        const dc_verdict *v = &s->outcome->verdicts.at[i];
        const dc_order *order = v->order;
        bool placed = v->accepted || !dc_order_type_has(order->type, DC_WITH_START_WINDOW);
        DC_TRY(add_row(s, &verdicts,
                       DC_VALUES(dc_int((int64_t)i), dc_text(dc_order_type_names[order->type]),
                                 dc_text(order->id), dc_text(s->day->zones[order->zone]),
                                 dc_text(dc_side_names[order->side]), dc_text(order->participant),
                                 dc_int(v->accepted), dc_real(v->ratio),
                                 placed ? dc_int(order->steps.at[0].period + 1) : dc_text(NULL),
                                 dc_real(v->surplus), dc_real(v->loss), dc_real(v->missed),
                                 dc_text(v->reason), dc_text(order->published_status))));
        bool stepped = s->point ? dc_order_type_has(order->type, DC_WITH_PRICED_STEPS) : placed;
        for (size_t at = 0; stepped && at < order->steps.count; at++) {
            const dc_step *step = &order->steps.at[at];
            DC_TRY(add_row(s, &steps,
                           DC_VALUES(dc_int((int64_t)i), dc_int((int64_t)at),
                                     dc_int(step->period + 1), dc_real(step->price),
                                     dc_real(step->quantity_mw), dc_real(v->step_mw[at]))));
        }
    }
    DC_TRY(dc_batch_flush(&verdicts));
    return dc_batch_flush(&steps);
}

dc_status dc_save_orders(const dc_saving *s) {
    DC_TRY(save_zones(s));
    DC_TRY(save_verdicts(s));
    return save_flows(s);
}
