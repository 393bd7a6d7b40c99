/* From the rows of blocks, flexible and complex orders to a day's orders. */
#include "market/assemble.h"

#include <math.h>
#include <string.h>

/* The least acceptance ratio of a block in an exclusive group. At 0 it could count as the group's
 * accepted block without any volume. */
static const double LEAST_RATIO_IN_GROUP = 1e-3;

static double or_else(double number, double otherwise) {
    return isnan(number) ? otherwise : number;
}

static dc_order order_of(const dc_day *day, const dc_record *row, dc_order_type type) {
    return (dc_order){.id = row->order.order_id,
                      .participant = row->order.participant,
                      .type = type,
                      .zone = dc_day_zone(day, row->order.zone),
                      .side = (dc_side)row->side,
                      .group = DC_NONE,
                      .min_ratio = 1,
                      .ramp_up_mw = INFINITY,
                      .ramp_down_mw = INFINITY};
}

static dc_status add_span(dc_arena *arena, dc_order *order, const dc_record *row, int first,
                          int last) {
    double mw = row->order.quantity_mw;
    for (int period = first - 1; period < last; period++)
        DC_TRY(DC_PUSH(arena, &order->steps, (dc_step){period, row->order.price, mw, mw, false}));
    return DAYCLEAR_OK;
}

static int compare_id(const void *id, const void *order) {
    return strcmp(id, ((const dc_order *)order)->id);
}

static dc_status add_parent(dc_arena *arena, dc_order *block, int parent) {
    size_t at = 0;
    while (at < block->parents.count && block->parents.at[at] < parent)
        at++;
    if (at < block->parents.count && block->parents.at[at] == parent)
        return DAYCLEAR_OK;
    DC_TRY(DC_PUSH(arena, &block->parents, parent));
    int *parents = block->parents.at;
    memmove(&parents[at + 1], &parents[at], (block->parents.count - 1 - at) * sizeof parent);
    parents[at] = parent;
    return DAYCLEAR_OK;
}

/* The day's orders are so far only its blocks. */
static dc_status link_blocks(const dc_records *rows, dc_arena *arena, dc_day *day) {
    dc_order *blocks = day->orders.at;
    size_t count = day->orders.count;
    for (size_t i = 0, block = 0; i < rows->count; i++) {
        const dc_order_row *row = &rows->at[i].order;
        block += compare_id(row->order_id, &blocks[block]) != 0;
        if (!row->parent)
            continue;
        size_t at = dc_lower_bound(row->parent, blocks, count, sizeof *blocks, compare_id);
        if (at == count || compare_id(row->parent, &blocks[at]) != 0)
            return DC_FAIL(arena->error, "the database is damaged: %s has no block %s", day->date,
                           row->parent);
        DC_TRY(add_parent(arena, &blocks[block], (int)at));
    }
    return DAYCLEAR_OK;
}

/* Blocks are the day's first orders, in the order of their ids. Of a block's rows for the same
 * periods only one has a volume, and that sorts last; the others name further parents. */
static dc_status add_blocks(dc_records *rows, dc_arena *arena, dc_day *day) {
    DC_VECTOR(const dc_record *) heads = {0};
    dc_records_sort_by_order(rows->at, rows->count);
    for (size_t from = 0, end = 0; from < rows->count; from = end) {
        end = dc_records_order_end(rows->at, rows->count, from);
        dc_order block = order_of(day, &rows->at[from], DC_BLOCK);
        block.min_ratio = or_else(rows->at[from].order.min_ratio, 1);
        block.published_status = rows->at[from].order.published_status;
        for (const dc_record *row = &rows->at[from]; row < rows->at + end; row++)
            if (row + 1 == rows->at + end || row[1].period != row->period)
                DC_TRY(add_span(arena, &block, row, row->period, (int)row->order.last_period));
        DC_TRY(DC_PUSH(arena, &day->orders, block));
        DC_TRY(DC_PUSH(arena, &heads, &rows->at[from]));
    }
    for (size_t i = 0; i < heads.count; i++) {
        dc_order *block = &day->orders.at[i];
        const char *group = heads.at[i]->order.exclusive_group;
        for (size_t earlier = 0; group && block->group == DC_NONE && earlier < i; earlier++)
            if (dc_compare_text(group, heads.at[earlier]->order.exclusive_group) == 0)
                block->group = day->orders.at[earlier].group;
        block->group = group && block->group == DC_NONE ? day->group_count++ : block->group;
        block->min_ratio = group ? fmax(block->min_ratio, LEAST_RATIO_IN_GROUP) : block->min_ratio;
    }
    return link_blocks(rows, arena, day);
}

static dc_status add_flexible(dc_records *rows, int minutes, dc_arena *arena, dc_day *day) {
    dc_records_sort_by_order(rows->at, rows->count);
    for (size_t i = 0; i < rows->count; i++, day->group_count++) {
        const dc_record *row = &rows->at[i];
        int duration = (int)row->order.duration;
        for (int first = row->period; first + duration - 1 <= (int)row->order.last_period;
             first += dc_record_length(row, minutes)) {
            dc_order copy = order_of(day, row, DC_FLEXIBLE);
            copy.group = day->group_count;
            DC_TRY(add_span(arena, &copy, row, first, first + duration - 1));
            DC_TRY(DC_PUSH(arena, &day->orders, copy));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status add_complex(dc_records *rows, int minutes, dc_arena *arena, dc_day *day) {
    dc_records_sort_by_order(rows->at, rows->count);
    for (size_t from = 0, end = 0; from < rows->count; from = end) {
        end = dc_records_order_end(rows->at, rows->count, from);
        const dc_record *head = &rows->at[from];
        dc_order order =
            order_of(day, head, (dc_order_type)dc_choice(dc_order_type_names, head->order.type));
        int length = dc_record_length(head, minutes);
        double own_period_h = length * day->period_h;
        order.extra_periods = length - 1;
        order.fixed_term = or_else(head->order.fixed_term, 0);
        order.variable_term = or_else(head->order.variable_term, 0);
        order.ramp_up_mw = or_else(head->order.ramp_up_mw_per_h, INFINITY) * own_period_h;
        order.ramp_down_mw = or_else(head->order.ramp_down_mw_per_h, INFINITY) * own_period_h;
        for (const dc_record *row = head; row < rows->at + end; row++)
            DC_TRY(
                DC_PUSH(arena, &order.steps,
                        (dc_step){row->period - 1, row->order.price, row->order.quantity_mw,
                                  or_else(row->order.min_mw, 0), row->order.scheduled_stop == 1}));
        DC_TRY(DC_PUSH(arena, &day->orders, order));
    }
    return DAYCLEAR_OK;
}

dc_status dc_day_add_orders(dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    DC_TRY(add_blocks(&inputs->records[DC_BLOCKS], arena, day));
    DC_TRY(add_flexible(&inputs->records[DC_FLEXIBLE_ORDERS], inputs->period_minutes, arena, day));
    return add_complex(&inputs->records[DC_COMPLEX_ORDERS], inputs->period_minutes, arena, day);
}
