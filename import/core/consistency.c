/* Checks an auction's rows, one by one and as whole orders, and brings each to one normal form, so
 * that equal data has equal digests. */
#include "import/core/consistency.h"

#include "base/rounding.h"
#include "import/core/pool_rules.h"

#include <math.h>
#include <string.h>

/* A linear order whose prices differ by less than this share becomes a step: on so narrow a slope,
 * no price could be written exactly enough to fix the volume. */
static const double NARROWEST_SLOPE = 1e-6;

/* An absent number is NAN, so comparisons with it are false and it breaks no rule. */
#define REFUSE_IF(condition, name, fault)                                                          \
    do {                                                                                           \
        if (condition) {                                                                           \
            *field = name;                                                                         \
            return fault;                                                                          \
        }                                                                                          \
    } while (0)

static void drop_default(double *number, double usual) {
    *number = *number == usual ? NAN : *number;
}

static const char *normalise_order(dc_record *order, const char **field) {
    if (fabs(order->order.price_end - order->order.price) <
        NARROWEST_SLOPE * fmax(1, fabs(order->order.price)))
        order->order.price_end = NAN;
    dc_snap_within(&order->order.withdrawn_mw, NAN, order->order.quantity_mw);
    drop_default(&order->order.withdrawn_mw, 0);
    REFUSE_IF(order->side == DC_SELL && order->order.price_end < order->order.price, "price_end",
              "a sale's price_end cannot be below its price");
    REFUSE_IF(order->side == DC_BUY && order->order.price_end > order->order.price, "price_end",
              "a purchase's price_end cannot be above its price");
    REFUSE_IF(order->order.withdrawn_mw > order->order.quantity_mw, "withdrawn_mw",
              "more is withdrawn than is offered");
    return NULL;
}

static const char *normalise_block(dc_kind kind, dc_record *block, const char **field) {
    if (kind == DC_BLOCKS)
        dc_snap_within(&block->order.min_ratio, 0, 1);
    double length = block->order.last_period - block->period + 1;
    REFUSE_IF(length < 1, "last_period", "the last period comes before the first");
    REFUSE_IF(kind == DC_BLOCKS && (block->order.min_ratio < 0 || block->order.min_ratio > 1),
              "min_ratio", "a ratio is from 0 to 1");
    REFUSE_IF(kind == DC_FLEXIBLE_ORDERS &&
                  (block->order.duration < 1 || block->order.duration > length),
              "duration", "the duration does not fit between the first and the last period");
    return NULL;
}

static const char *normalise_complex(dc_record *step, const char **field) {
    dc_order_type type = (dc_order_type)dc_choice(dc_order_type_names, step->order.type);
    dc_snap_within(&step->order.min_mw, NAN, step->order.quantity_mw);
    dc_snap_within(&step->order.fixed_term, 0, NAN);
    dc_snap_within(&step->order.ramp_up_mw_per_h, 0, NAN);
    dc_snap_within(&step->order.ramp_down_mw_per_h, 0, NAN);
    drop_default(&step->order.min_mw, 0);
    drop_default(&step->order.scheduled_stop, 0);
    REFUSE_IF(step->order.min_mw > step->order.quantity_mw, "min_mw",
              "the minimum is more than is offered");
    REFUSE_IF(step->order.min_mw > 0 && !dc_order_type_has(type, DC_WITH_MINIMUM_VOLUMES), "min_mw",
              "only a scalable order has minimum volumes");
    REFUSE_IF(!isnan(step->order.scheduled_stop) && step->order.scheduled_stop != 1,
              "scheduled_stop", "write 1 for a step of a scheduled stop");
    REFUSE_IF(step->order.scheduled_stop == 1 && !dc_order_type_has(type, DC_WITH_SCHEDULED_STOP),
              "scheduled_stop", "only a minimum-income order has a scheduled stop");
    REFUSE_IF(step->order.fixed_term < 0, "fixed_term", "the fixed term is negative");
    REFUSE_IF(step->order.fixed_term > 0 && !dc_order_type_has(type, DC_WITH_FIXED_TERM),
              "fixed_term", "a gradient order has no fixed term");
    REFUSE_IF(fabs(step->order.variable_term) > 0 &&
                  !dc_order_type_has(type, DC_WITH_VARIABLE_TERM),
              "variable_term", "only a minimum-income order has a variable term");
    REFUSE_IF(step->order.ramp_up_mw_per_h < 0, "ramp_up_mw_per_h", "the ramp is negative");
    REFUSE_IF(step->order.ramp_down_mw_per_h < 0, "ramp_down_mw_per_h", "the ramp is negative");
    return NULL;
}

const char *dc_record_normalise(dc_kind kind, dc_record *record, const char **field) {
    if (kind == DC_ORDERS)
        return normalise_order(record, field);
    if (kind == DC_BLOCKS || kind == DC_FLEXIBLE_ORDERS)
        return normalise_block(kind, record, field);
    if (kind == DC_COMPLEX_ORDERS)
        return normalise_complex(record, field);
    if (kind == DC_FLOW_LIMITS)
        dc_snap_within(&record->flow_limit.shift_factor, -1, 1);
    REFUSE_IF(kind == DC_FLOW_LIMITS && fabs(record->flow_limit.shift_factor) > 1, "shift_factor",
              "a shift factor is from -1 to 1");
    REFUSE_IF(kind != DC_FLOW_LIMITS && !dc_kind_is_pool_or_study(kind) &&
                  dc_kinds[kind].places == 2 && strcmp(record->place, record->other_place) == 0,
              dc_kinds[kind].fields[1].name, "both ends are the same zone");
    return NULL;
}

dc_status dc_repeat_check(dc_kind kind, const dc_record *a, const dc_record *b, dc_error *error) {
    const dc_field *field = dc_record_difference(kind, a, b);
    if (!field)
        return DAYCLEAR_OK;
    char when[DC_NAME_SIZE];
    if (dc_kinds[kind].standing)
        dc_format(when, sizeof when, "but has another %s", field->name);
    else
        dc_format(when, sizeof when, "in period %d", a->period);
    return DC_FAIL(error, "line %d: contradicts line %d, which is also for %s %s",
                   a->line > b->line ? a->line : b->line, a->line > b->line ? b->line : a->line,
                   a->place, when);
}

static bool is_of_whole_order(const dc_field *field) {
    return dc_field_is_text(field) || field->type == DC_FIELD_SIDE ||
           dc_field_has(field, DC_SAME_IN_ORDER);
}

/* Gives `to` the field of `from`, unless it has another value for it. */
static bool agree(dc_record *to, const dc_record *from, const dc_field *field) {
    if (field->type == DC_FIELD_SIDE)
        return to->side == from->side;
    if (dc_field_is_text(field)) {
        const char **text = &to->text[field->slot];
        *text = *text ? *text : from->text[field->slot];
        return !from->text[field->slot] || strcmp(*text, from->text[field->slot]) == 0;
    }
    double *number = &to->number[field->slot];
    *number = isnan(*number) ? from->number[field->slot] : *number;
    return isnan(from->number[field->slot]) || *number == from->number[field->slot];
}

static dc_status normalise_rows(dc_kind kind, dc_record *rows, size_t count, dc_error *error) {
    const char *id = rows->order.order_id;
    for (size_t i = 1; i < count && kind != DC_COMPLEX_ORDERS; i++)
        if (kind != DC_BLOCKS || rows[i].period <= rows[i - 1].order.last_period)
            return DC_FAIL(error, "line %d, column order_id: order %s stands on line %d too%s",
                           rows[i].line, id, rows[i - 1].line,
                           kind == DC_BLOCKS ? ", for the same period" : "");
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        if (!is_of_whole_order(field))
            continue;
        for (size_t i = 1; i < count; i++)
            if (!agree(rows, &rows[i], field))
                return DC_FAIL(error, "line %d, column %s: differs from another row of order %s",
                               rows[i].line, field->name, id);
        for (size_t i = 1; i < count; i++)
            (void)agree(&rows[i], rows, field);
    }
    return DAYCLEAR_OK;
}

/* A data frame writes a column of numbers that has gaps, as that of parents does, as "12.0". */
static void mend_parents(dc_part *part) {
    for (dc_record *row = part->records; row < part->records + part->count; row++) {
        const char *parent = row->order.parent;
        char whole[DC_NAME_SIZE];
        if (!parent || !dc_ends_with(parent, ".0") ||
            dc_record_find_order(part->records, part->count, parent))
            continue;
        dc_format(whole, sizeof whole, "%.*s", (int)(strlen(parent) - strlen(".0")), parent);
        const dc_record *found = dc_record_find_order(part->records, part->count, whole);
        row->order.parent = found ? found->order.order_id : parent;
    }
}

/* Each row's walk up its parents ends at the first row that an earlier walk has cleared. */
static dc_status check_links(const dc_part *part, dc_arena *arena) {
    size_t *walk = NULL;
    DC_TRY(DC_ALLOC(arena, walk, part->count));
    for (size_t start = 0; start < part->count; start++) {
        for (const dc_record *row = &part->records[start];
             row->order.parent && !walk[row - part->records];) {
            const dc_record *parent =
                dc_record_find_order(part->records, part->count, row->order.parent);
            walk[row - part->records] = start + 1;
            if (!parent)
                return DC_FAIL(arena->error, "line %d, column parent: the day has no block %s",
                               row->line, row->order.parent);
            if (walk[parent - part->records] == start + 1)
                return DC_FAIL(arena->error,
                               "line %d, column parent: the links of block %s form a cycle",
                               row->line, row->order.order_id);
            row = parent;
        }
    }
    return DAYCLEAR_OK;
}

static dc_status check_margins(dc_part *part, dc_error *error) {
    dc_part_sort(part);
    for (const dc_record *row = part->records + 1; row < part->records + part->count; row++)
        if (dc_record_compare_place(row - 1, row, 1) == 0 &&
            row[-1].flow_limit.margin_mw != row->flow_limit.margin_mw)
            return DC_FAIL(error,
                           "line %d, column margin_mw: differs from line %d, which is also for %s "
                           "in period %d",
                           row->line, row[-1].line, row->place, row->period);
    return DAYCLEAR_OK;
}

dc_status dc_part_normalise(dc_part *part, int period_count, dc_arena *arena) {
    if (dc_kind_is_pool_or_study(part->kind))
        return dc_pool_part_normalise(part, arena->error);
    if (!dc_kinds[part->kind].whole)
        return DAYCLEAR_OK;
    if (part->kind == DC_FLOW_LIMITS)
        return check_margins(part, arena->error);
    for (const dc_record *row = part->records; row < part->records + part->count; row++)
        if (dc_kinds[part->kind].period_name && row->order.last_period > period_count)
            return DC_FAIL(
                arena->error,
                "line %d, column last_period: order %s runs to period %g, past the day's end at %d",
                row->line, row->order.order_id, row->order.last_period, period_count);
    dc_records_sort_by_order(part->records, part->count);
    if (part->kind == DC_BLOCKS)
        mend_parents(part);
    for (size_t from = 0, end = 0; from < part->count; from = end) {
        end = dc_records_order_end(part->records, part->count, from);
        DC_TRY(normalise_rows(part->kind, &part->records[from], end - from, arena->error));
    }
    return part->kind == DC_BLOCKS ? check_links(part, arena) : DAYCLEAR_OK;
}
