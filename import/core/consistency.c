/* Checks an auction's rows, one by one and as whole orders, and brings each to one normal form, so
 * that equal data has equal digests. */
#include "import/core/consistency.h"

#include "base/rounding.h"
#include "import/core/links.h"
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
              "scheduled_stop", "a gradient order has no scheduled stop");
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

static const char *normalise_capacity(dc_record *row, const char **field) {
    dc_snap_within(&row->capacity.capacity_mw, 0, NAN);
    dc_snap_within(&row->capacity.loss, 0, NAN);
    dc_snap_within(&row->capacity.tariff, 0, NAN);
    dc_snap_within(&row->capacity.ramp_mw_per_h, 0, NAN);
    drop_default(&row->capacity.loss, 0);
    drop_default(&row->capacity.tariff, 0);
    REFUSE_IF(strcmp(row->capacity.from_zone, row->capacity.to_zone) == 0, "to_zone",
              "both ends are the same zone");
    REFUSE_IF(row->capacity.loss < 0 || row->capacity.loss >= 1, "loss",
              "a loss is a share from 0 to below 1, such as 0.02 for 2%");
    REFUSE_IF(row->capacity.tariff < 0, "tariff", "the tariff is negative");
    REFUSE_IF(row->capacity.ramp_mw_per_h < 0, "ramp_mw_per_h", "the ramp is negative");
    return NULL;
}

static const char *normalise_position_limit(dc_record *row, const char **field) {
    dc_snap_within(&row->position_limit.max_mw, row->position_limit.min_mw, NAN);
    dc_snap_within(&row->position_limit.ramp_mw_per_h, 0, NAN);
    REFUSE_IF(row->position_limit.max_mw < row->position_limit.min_mw, "max_mw",
              "it is below min_mw (a net position is negative for an import)");
    REFUSE_IF(row->position_limit.ramp_mw_per_h < 0, "ramp_mw_per_h", "the ramp is negative");
    return NULL;
}

const char *dc_record_normalise(dc_kind kind, dc_record *record, const char **field) {
    if (kind == DC_ORDERS)
        return normalise_order(record, field);
    if (kind == DC_BLOCKS || kind == DC_FLEXIBLE_ORDERS)
        return normalise_block(kind, record, field);
    if (kind == DC_COMPLEX_ORDERS)
        return normalise_complex(record, field);
    if (kind == DC_CAPACITIES)
        return normalise_capacity(record, field);
    if (kind == DC_POSITION_LIMITS)
        return normalise_position_limit(record, field);
    REFUSE_IF(kind == DC_ZONES && record->zone.price_floor >= record->zone.price_cap, "price_cap",
              "the cap must be above the floor");
    REFUSE_IF(kind == DC_BLOCK_TOTALS &&
                  record->block_total.matched_mw > record->block_total.offered_mw,
              "matched_mw", "more is matched than was offered");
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
    if (a->period == 0)
        dc_format(when, sizeof when, "but has another %s", field->name);
    else
        dc_format(when, sizeof when, "in period %d", a->period);
    return DC_FAIL(error, "line %d: contradicts line %d, which is also for %s %s",
                   a->line > b->line ? a->line : b->line, a->line > b->line ? b->line : a->line,
                   a->place, when);
}

static bool is_of_whole_order(dc_kind kind, const dc_field *field) {
    if (kind == DC_BLOCKS && dc_field_is_text(field) && field->slot == DC_TEXT_SLOT(order.parent))
        return false;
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

/* The first and last of the part's periods that a row covers. */
static int first_covered(const dc_part *part, const dc_record *row) {
    return dc_first_short_period(row->period, dc_record_length(row, part->period_minutes));
}

static int last_covered(const dc_part *part, const dc_record *row) {
    int own = dc_kinds[part->kind].period_name ? (int)row->order.last_period : row->period;
    return own * dc_record_length(row, part->period_minutes);
}

static bool names_another_parent(const dc_record *a, const dc_record *b) {
    double a_mw = a->order.quantity_mw;
    double b_mw = b->order.quantity_mw;
    return a->minutes == b->minutes && a->period == b->period &&
           a->order.last_period == b->order.last_period && a->order.parent && b->order.parent &&
           strcmp(a->order.parent, b->order.parent) != 0 &&
           (a_mw == b_mw || a_mw == 0 || b_mw == 0);
}

/* A block's rows may share their periods only to name several parents. The volume then counts once:
 * it stays on the row whose parent sorts first. */
static dc_status check_profile(const dc_part *part, dc_record *rows, size_t count,
                               dc_error *error) {
    for (dc_record *row = rows + 1; row < rows + count; row++) {
        for (const dc_record *earlier = rows; earlier < row; earlier++)
            if (first_covered(part, row) <= last_covered(part, earlier) &&
                first_covered(part, earlier) <= last_covered(part, row) &&
                !names_another_parent(earlier, row))
                return DC_FAIL(error,
                               "line %d, column order_id: order %s stands on line %d too, for the "
                               "same period",
                               row->line, row->order.order_id, earlier->line);
    }
    for (dc_record *row = rows + 1, *keeper = rows; row < rows + count; row++) {
        if (row->minutes != keeper->minutes || row->period != keeper->period) {
            keeper = row;
            continue;
        }
        double mw = fmax(row->order.quantity_mw, keeper->order.quantity_mw);
        row->order.quantity_mw = keeper->order.quantity_mw = 0;
        keeper = strcmp(row->order.parent, keeper->order.parent) < 0 ? row : keeper;
        keeper->order.quantity_mw = mw;
    }
    return DAYCLEAR_OK;
}

/* A block's only parent stands on all of its rows. */
static void spread_only_parent(dc_record *rows, size_t count) {
    const char *only = NULL;
    for (size_t i = 0; i < count; i++) {
        const char *parent = rows[i].order.parent;
        if (parent && only && strcmp(parent, only) != 0)
            return;
        only = parent ? parent : only;
    }
    for (size_t i = 0; i < count; i++)
        rows[i].order.parent = only;
}

static dc_status normalise_rows(const dc_part *part, dc_record *rows, size_t count,
                                dc_error *error) {
    dc_kind kind = part->kind;
    const char *id = rows->order.order_id;
    if (kind == DC_BLOCKS) {
        DC_TRY(check_profile(part, rows, count, error));
        spread_only_parent(rows, count);
    } else if (kind != DC_COMPLEX_ORDERS && count > 1) {
        return DC_FAIL(error, "line %d, column order_id: order %s stands on line %d too",
                       rows[1].line, id, rows[0].line);
    } else if (rows[0].minutes != rows[count - 1].minutes) {
        return DC_FAIL(error,
                       "line %d, column period_minutes: differs from another row of order %s",
                       rows[count - 1].line, id);
    }
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        if (!is_of_whole_order(kind, field))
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

static dc_status check_margins(dc_part *part, dc_error *error) {
    for (const dc_record *row = part->records + 1; row < part->records + part->count; row++)
        if (dc_record_compare_place(row - 1, row, 1) == 0 &&
            row[-1].flow_limit.margin_mw != row->flow_limit.margin_mw)
            return DC_FAIL(error,
                           "line %d, column margin_mw: differs from line %d, which is also for %s "
                           "in period %d",
                           row->line, row[-1].line, row->place, row->period);
    return DAYCLEAR_OK;
}

static int compare_three_places(const void *key, const void *row) {
    return dc_record_compare_place(key, row, 3);
}

static int compare_first_place(const void *key, const void *row) {
    return dc_record_compare_place(key, row, 1);
}

static int compare_two_places(const void *key, const void *row) {
    return dc_record_compare_place(key, row, 2);
}

/* The row of the sorted part that has the key's places and covers its period, in periods of
 * `minutes`; NULL if there is none. Those are at least as long as the key's. */
static const dc_record *find_covering(const dc_part *part, dc_record key, int minutes) {
    /* All rows of a flow-based limit must have one length, whatever their zones. */
    int places = part->kind == DC_FLOW_LIMITS ? 1 : dc_kinds[part->kind].places;
    int length = minutes / part->period_minutes;
    key.period = (int16_t)((first_covered(part, &key) + length - 1) / length);
    key.minutes = (int16_t)(length > 1 ? minutes : 0);
    size_t at = dc_lower_bound(&key, part->records, part->count, sizeof key,
                               places == 1   ? compare_first_place
                               : places == 2 ? compare_two_places
                                             : compare_three_places);
    return at < part->count && dc_record_compare_place(&key, &part->records[at], places) == 0
               ? &part->records[at]
               : NULL;
}

static int minutes_of(const dc_part *part, const dc_record *row) {
    return row->minutes ? row->minutes : part->period_minutes;
}

/* The lengths are 5, 15, 30 and 60 minutes. */
static int next_length(int minutes) {
    enum { QUARTER_MINUTES = 15 };
    return minutes < QUARTER_MINUTES ? QUARTER_MINUTES : 2 * minutes;
}

static dc_status check_overlaps(const dc_part *part, dc_error *error) {
    int longest = part->records[part->count - 1].minutes;
    for (const dc_record *row = part->records; row < part->records + part->count; row++) {
        for (int minutes = next_length(minutes_of(part, row));
             row->period > 0 && minutes <= longest; minutes = next_length(minutes)) {
            const dc_record *longer = find_covering(part, *row, minutes);
            if (longer)
                return DC_FAIL(error,
                               "line %d: its period of %d minutes lies within that of line %d, "
                               "which is also for %s",
                               row->line, minutes_of(part, row), longer->line, row->place);
        }
    }
    return DAYCLEAR_OK;
}

static dc_status check_forced_flows(const dc_part *part, dc_error *error) {
    for (const dc_record *row = part->records; row < part->records + part->count; row++) {
        dc_record key = *row;
        key.capacity.from_zone = row->capacity.to_zone;
        key.capacity.to_zone = row->capacity.from_zone;
        const dc_record *back =
            row->capacity.capacity_mw < 0 ? find_covering(part, key, minutes_of(part, row)) : NULL;
        if (back && dc_exceeds(-row->capacity.capacity_mw, back->capacity.capacity_mw))
            return DC_FAIL(
                error,
                "line %d, column capacity_mw: %g forces %g MW from %s to %s, but line %d "
                "allows only %g",
                row->line, row->capacity.capacity_mw, -row->capacity.capacity_mw,
                back->capacity.from_zone, back->capacity.to_zone, back->line,
                back->capacity.capacity_mw);
    }
    return DAYCLEAR_OK;
}

/* For the kinds that have one row for each period and place. */
static dc_status check_series(dc_part *part, dc_error *error) {
    dc_part_sort(part);
    DC_TRY(check_overlaps(part, error));
    return part->kind == DC_FLOW_LIMITS  ? check_margins(part, error)
           : part->kind == DC_CAPACITIES ? check_forced_flows(part, error)
                                         : DAYCLEAR_OK;
}

/* A period and place has one price for each shift. Identical rows count once. */
static dc_status check_what_ifs(dc_part *part, dc_error *error) {
    size_t kept = 0;
    dc_part_sort(part);
    for (size_t i = 0; i < part->count; i++) {
        const dc_record *row = &part->records[i];
        const dc_record *last = kept > 0 ? &part->records[kept - 1] : NULL;
        if (last && dc_record_compare_place(last, row, 1) == 0 &&
            last->what_if.shift_mw == row->what_if.shift_mw)
            DC_TRY(dc_repeat_check(part->kind, last, row, error));
        else
            part->records[kept++] = *row;
    }
    part->count = kept;
    return DAYCLEAR_OK;
}

dc_status dc_part_normalise(dc_part *part, int period_count, dc_arena *arena) {
    if (dc_kind_is_pool_or_study(part->kind))
        return dc_pool_part_normalise(part, arena->error);
    if (part->kind == DC_PUBLISHED_WHAT_IFS)
        return check_what_ifs(part, arena->error);
    if (dc_kinds[part->kind].unique && part->count > 0)
        return check_series(part, arena->error);
    if (!dc_kinds[part->kind].whole)
        return DAYCLEAR_OK;
    for (const dc_record *row = part->records; row < part->records + part->count; row++) {
        int own_count = period_count / dc_record_length(row, part->period_minutes);
        if (dc_kinds[part->kind].period_name && row->order.last_period > own_count)
            return DC_FAIL(
                arena->error,
                "line %d, column last_period: order %s runs to period %g, past the day's end at %d",
                row->line, row->order.order_id, row->order.last_period, own_count);
    }
    dc_records_sort_by_order(part->records, part->count);
    if (part->kind == DC_BLOCKS)
        mend_parents(part);
    for (size_t from = 0, end = 0; from < part->count; from = end) {
        end = dc_records_order_end(part->records, part->count, from);
        DC_TRY(normalise_rows(part, &part->records[from], end - from, arena->error));
    }
    return part->kind == DC_BLOCKS ? dc_links_check(part, arena) : DAYCLEAR_OK;
}
