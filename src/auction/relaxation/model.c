#include "auction/relaxation/model.h"

#include "auction/orders/relations.h"

#include <math.h>

static void add_order_columns(const dc_book *book, int index, dc_model *m) {
    const dc_book_order *bid = &book->bids[index];
    for (size_t i = 0; m->has_network && i < bid->leg_count; i++)
        dc_sum_add(&m->sum, (int)bid->legs[i].cell, bid->sign * bid->legs[i].firm_mw);
    m->ratio[index] = dc_sum_add_column(&m->sum, m->lp, 0, 1, bid->firm_value);
    m->accept[index] = m->ratio[index];
    if (bid->curtailable) {
        m->accept[index] = dc_lp_add_column(m->lp, 0, 1, 0);
        m->ratio_row[index] = dc_lp_add_row(
            m->lp, -INFINITY, 0, (dc_term[]){{m->ratio[index], 1}, {m->accept[index], -1}}, 2);
        dc_lp_add_row(m->lp, 0, INFINITY,
                      (dc_term[]){{m->ratio[index], 1}, {m->accept[index], -bid->order->min_ratio}},
                      2);
    }
    for (size_t i = 0; i < bid->leg_count; i++) {
        const dc_leg *leg = &bid->legs[i];
        m->leg[bid->first_leg + i] = DC_NONE;
        if (!bid->ramped || leg->free_mw == 0)
            continue;
        if (m->has_network)
            dc_sum_add(&m->sum, (int)leg->cell, bid->sign);
        m->leg[bid->first_leg + i] =
            dc_sum_add_column(&m->sum, m->lp, 0, leg->free_mw, -bid->sign * leg->price);
    }
}

/* Adds the order's volume in a period, times `factor`, and returns the most that it could be. */
static double add_volume(const dc_book *book, int index, int period, double factor, dc_model *m) {
    const dc_book_order *bid = &book->bids[index];
    double free_mw = 0;
    for (size_t i = 0; i < bid->leg_count; i++) {
        if (bid->order->steps.at[i].period != period)
            continue;
        dc_sum_add(&m->sum, m->accept[index], factor * bid->legs[i].firm_mw);
        if (m->leg[bid->first_leg + i] >= 0)
            dc_sum_add(&m->sum, m->leg[bid->first_leg + i], factor);
        free_mw += bid->legs[i].firm_mw + bid->legs[i].free_mw;
    }
    return free_mw;
}

static void add_ramps(const dc_book *book, int index, dc_model *m) {
    const dc_book_order *bid = &book->bids[index];
    for (int period = 0; period < book->day->period_count; period += bid->length) {
        dc_sum_add(&m->sum, m->accept[index], -add_volume(book, index, period, 1, m));
        dc_sum_add_row(&m->sum, m->lp, -INFINITY, 0);
        for (int way = -1; period > 0 && way <= 1; way += 2) {
            double ramp_mw = dc_order_ramp_mw(bid, way > 0);
            if (isinf(ramp_mw))
                continue;
            add_volume(book, index, period, way, m);
            add_volume(book, index, period - bid->length, -way, m);
            dc_sum_add(&m->sum, m->accept[index], -ramp_mw);
            dc_sum_add_row(&m->sum, m->lp, -INFINITY, 0);
        }
    }
}

static void add_relations(const dc_book *book, int index, dc_model *m) {
    const dc_book_order *bid = &book->bids[index];
    for (size_t at = 0; at < bid->parent_count; at++) {
        int parent = dc_parent_of(book, index, at);
        dc_lp_add_row(m->lp, -INFINITY, 0,
                      (dc_term[]){{m->accept[index], 1}, {m->accept[parent], -1}}, 2);
        if (book->bids[parent].curtailable)
            dc_lp_add_row(m->lp, -INFINITY, 0,
                          (dc_term[]){{m->ratio[index], 1}, {m->ratio[parent], -1}}, 2);
    }
    if (bid->first_in_group != index || bid->next_in_group < 0)
        return;
    for (int member = index; member >= 0; member = book->bids[member].next_in_group)
        dc_sum_add(&m->sum, (bid->shares_group ? m->ratio : m->accept)[member], 1);
    dc_sum_add_row(&m->sum, m->lp, -INFINITY, 1);
}

static void add_lines(const dc_day *day, int period, dc_model *m) {
    for (size_t slot = dc_line_slot(day, period, 0); slot < dc_line_slot(day, period + 1, 0);
         slot++) {
        dc_arc arcs[2];
        for (int i = 0, count = dc_line_arcs(day, slot, arcs); i < count; i++) {
            dc_sum_add(&m->sum, (int)dc_line_end(day, slot, false), arcs[i].at_from);
            dc_sum_add(&m->sum, (int)dc_line_end(day, slot, true), arcs[i].at_to);
            m->network[dc_arc_variable(slot, i)] =
                dc_sum_add_column(&m->sum, m->lp, arcs[i].lower, arcs[i].upper, -arcs[i].tariff);
        }
    }
}

static void add_region(const dc_day *day, int period, dc_model *m) {
    int region = DC_NONE;
    for (size_t cell = dc_zone_slot(day, period, 0); cell < dc_zone_slot(day, period + 1, 0);
         cell++) {
        m->position[cell] = DC_NONE;
        if (!day->in_region[cell])
            continue;
        region = region < 0 ? dc_lp_add_row(m->lp, 0, 0, NULL, 0) : region;
        dc_sum_add(&m->sum, (int)cell, -1);
        dc_sum_add(&m->sum, region, 1);
        m->position[cell] = dc_sum_add_column(&m->sum, m->lp, -INFINITY, INFINITY, 0);
    }
}

static void add_limits(const dc_book *book, dc_model *m) {
    const dc_day *day = book->day;
    int added = 0;
    for (size_t i = 0; i < day->limits.count; i++) {
        const dc_flow_limit *limit = &day->limits.at[i];
        for (int zone = 0; zone < day->zone_count; zone++)
            if (limit->shift_factors[zone] != 0)
                dc_sum_add(&m->sum, m->position[dc_zone_slot(day, limit->period, zone)],
                           limit->shift_factors[zone]);
        m->first_limit = dc_sum_add_row(&m->sum, m->lp, -INFINITY, limit->margin_mw) - added++;
    }
    for (size_t i = 0; i < book->network.limits.count; i++) {
        const dc_side_limit *limit = &book->network.limits.at[i];
        for (const dc_term *term = limit->terms; term < limit->terms + limit->term_count; term++)
            dc_sum_add(&m->sum, m->network[term->index], term->value);
        m->first_limit = dc_sum_add_row(&m->sum, m->lp, limit->lower, limit->upper) - added++;
    }
}

static void add_network(const dc_book *book, dc_model *m) {
    for (int period = 0; period < book->day->period_count; period++) {
        add_lines(book->day, period, m);
        add_region(book->day, period, m);
    }
    for (size_t cell = book->zone_cell_count; cell < book->cell_count; cell++) {
        int length = book->cells[cell].length;
        for (int offset = 0; offset < length; offset++)
            dc_sum_add(&m->sum, (int)dc_cell_within(book, cell, offset), 1.0 / length);
        dc_sum_add(&m->sum, (int)cell, -1);
        dc_sum_add_column(&m->sum, m->lp, -INFINITY, INFINITY, 0);
    }
    add_limits(book, m);
}

dc_status dc_model_build(const dc_book *book, bool with_network, dc_arena *arena, dc_model *model) {
    const dc_day *day = book->day;
    *model = (dc_model){.sum.arena = arena, .has_network = with_network};
    DC_TRY(dc_lp_new(arena->error, &model->lp));
    DC_TRY(DC_ALLOC(arena, model->accept, book->bid_count));
    DC_TRY(DC_ALLOC(arena, model->ratio, book->bid_count));
    DC_TRY(DC_ALLOC(arena, model->ratio_row, book->bid_count));
    DC_TRY(DC_ALLOC(arena, model->leg, book->leg_count));
    DC_TRY(DC_ALLOC(arena, model->network, dc_network_variable_count(day)));
    model->position = &model->network[dc_position_variable(day, 0)];
    for (size_t cell = 0; with_network && cell < book->cell_count; cell++)
        dc_lp_add_row(model->lp, dc_cell_export_mw(book, cell), dc_cell_export_mw(book, cell), NULL,
                      0);
    for (int i = 0; i < book->bid_count; i++)
        add_order_columns(book, i, model);
    for (int i = 0; i < book->bid_count; i++) {
        add_relations(book, i, model);
        if (book->bids[i].ramped)
            add_ramps(book, i, model);
    }
    if (with_network)
        add_network(book, model);
    return dc_sum_status(&model->sum);
}
