/* Changes to orders. A change to a simple order is kept as factors (dc_edit). The views apply them
 * just as dc_finish_curves does, so a run need not store the orders again. */
#include "market/horizon.h"
#include "market/lengths.h"
#include "scenario/editing.h"

#include <string.h>

static const dc_edit unedited = {1, 1, 0};

static bool is_of_price(const dc_change *change) {
    return change->text[DC_CHANGE_FIELD] ? dc_change_is_of(change, "price")
                                         : change->action == DC_SHIFT || change->action == DC_SET;
}

static dc_status check_field(const dc_editing *e) {
    const dc_change *change = e->change;
    return !change->text[DC_CHANGE_FIELD] || is_of_price(change) ||
                   dc_change_is_of(change, "quantity_mw")
               ? DAYCLEAR_OK
               : DC_FAIL(e->arena->error, "the field is price or quantity_mw");
}

static bool selects_owner(const dc_editing *e, const char *id, const char *participant) {
    return dc_selects(e, DC_CHANGE_NAME, id) &&
           dc_selects(e, DC_CHANGE_PARTICIPANT, participant && *participant ? participant : id);
}

/* An order that the change selects. */
typedef struct {
    dc_edit *edit;
    double mw;
    int period, length; /* in the day's periods */
    bool in_system;     /* the SYSTEM book takes a change in MW apart from the zones */
} pick;

typedef DC_VECTOR(pick) picks;

/* As the view dc_order_rows names an order that has no id. */
static void name_order(const dc_day_inputs *day, const dc_named_curve *named, size_t order,
                       char id[DC_NAME_SIZE]) {
    const dc_curve *curve = &named->curve;
    int length = curve->extra_periods + 1;
    dc_format(id, DC_NAME_SIZE, "%s-%s-%d-%zu", named->zone, dc_side_names[curve->side],
              curve->period / length + 1, order + 1);
    if (length > 1)
        dc_append(id, DC_NAME_SIZE, "-", "%dmin", length * day->period_minutes);
}

static dc_status pick_from(dc_editing *e, dc_named_curve *named, picks *picked) {
    const dc_curve *curve = &named->curve;
    const char *ids = named->order_ids;
    const char *participants = named->participants;
    bool by_name = e->change->text[DC_CHANGE_NAME] || e->change->text[DC_CHANGE_PARTICIPANT];
    bool fresh = !named->edits;
    if (fresh)
        DC_TRY(DC_ALLOC(e->arena, named->edits, curve->count));
    for (size_t i = 0; i < curve->count; i++) {
        char id[DC_NAME_SIZE];
        char participant[DC_NAME_SIZE];
        dc_edit *edit = &named->edits[i];
        *edit = fresh ? unedited : *edit;
        if (by_name) {
            dc_unpack_name(&ids, id);
            dc_unpack_name(&participants, participant);
            if (!*id)
                name_order(e->day, named, i, id);
        }
        if (edit->volume_factor > 0 && (!by_name || selects_owner(e, id, participant)))
            DC_TRY(DC_PUSH(e->arena, picked,
                           (pick){edit, curve->quantity_mw[i] * edit->volume_factor, curve->period,
                                  curve->extra_periods + 1, strcmp(named->zone, DC_SYSTEM) == 0}));
    }
    return DAYCLEAR_OK;
}

/* The selected volume in each period of one book. */
typedef struct {
    double total_mw[DC_MAX_PERIODS];
    double done_mw[DC_MAX_PERIODS];  /* of the orders that have taken their share: before it */
    double given_mw[DC_MAX_PERIODS]; /* and after */
} volumes;

static void add_over(double *mw, const pick *order, double more_mw) {
    for (int period = order->period; period < order->period + order->length; period++)
        mw[period] += more_mw;
}

/* What takes the orders that are left to the changed total, on average over the order's periods. */
static double factor_over(const dc_change *change, const volumes *book, const pick *order) {
    double wanted_mw = 0;
    double left_mw = 0;
    if (change->action == DC_SCALE || change->action == DC_REMOVE)
        return dc_changed(change, 1);
    for (int period = order->period; period < order->period + order->length; period++) {
        wanted_mw += dc_changed(change, book->total_mw[period]) - book->given_mw[period];
        left_mw += book->total_mw[period] - book->done_mw[period];
    }
    return left_mw > 0 ? fmax(0, wanted_mw / left_mw) : 1;
}

/* Shares a change in MW pro rata. A long order has one volume for all its periods, so the longest
 * go first, and the shorter ones then bring each period to its total. */
static void share_out(const dc_change *change, const picks *picked) {
    volumes books[2] = {0};
    int longest = 1;
    for (size_t i = 0; i < picked->count; i++) {
        const pick *order = &picked->at[i];
        add_over(books[order->in_system].total_mw, order, order->mw);
        longest = order->length > longest ? order->length : longest;
    }
    for (int length = longest; length > 0; length--) {
        const volumes before[] = {books[0], books[1]};
        for (size_t i = 0; i < picked->count; i++) {
            const pick *order = &picked->at[i];
            if (order->length != length)
                continue;
            double factor = factor_over(change, &before[order->in_system], order);
            order->edit->volume_factor *= factor;
            add_over(books[order->in_system].done_mw, order, order->mw);
            add_over(books[order->in_system].given_mw, order, order->mw * factor);
        }
    }
}

static dc_status alter_simple(dc_editing *e, int side, bool of_price) {
    const dc_change *change = e->change;
    picks picked = {0};
    for (size_t i = 0; i < e->day->curves.count; i++) {
        dc_named_curve *named = &e->day->curves.at[i];
        int first = named->curve.period + 1;
        int last = first + named->curve.extra_periods;
        if ((side < 0 || side == (int)named->curve.side) && dc_selects_period(e, first) &&
            dc_selects_period(e, last) && last <= DC_MAX_PERIODS &&
            dc_selects_place(e, DC_CHANGE_ZONE, named->zone))
            DC_TRY(pick_from(e, named, &picked));
    }
    if (!of_price)
        share_out(change, &picked);
    for (size_t i = 0; of_price && i < picked.count; i++) {
        dc_edit *edit = picked.at[i].edit;
        if (change->action != DC_SHIFT)
            edit->price_factor *= change->action == DC_SCALE ? change->value : 0;
        edit->price_shift = dc_changed(change, edit->price_shift);
    }
    e->selected = e->selected || picked.count > 0;
    return DAYCLEAR_OK;
}

static bool selects_row(const dc_editing *e, dc_kind kind, const dc_record *row, int side) {
    int last = dc_order_last_period(e->day, kind, row);
    return (side < 0 || side == row->side) && dc_selects_period(e, row->period) &&
           dc_selects_period(e, last) && dc_selects(e, DC_CHANGE_ZONE, row->order.zone) &&
           selects_owner(e, row->order.order_id, row->order.participant);
}

static bool has_marked_parent(dc_kind kind, const dc_records *rows, const dc_record *row) {
    const char *parent = kind == DC_BLOCKS ? row->order.parent : NULL;
    const dc_record *head = parent ? dc_record_find_order(rows->at, rows->count, parent) : NULL;
    return head && head->mark;
}

/* Removes every order that has a marked row, and the descendants of a removed block. */
static void remove_marked(dc_kind kind, dc_records *rows) {
    dc_records_sort_by_order(rows->at, rows->count);
    for (bool spread = true; spread;) {
        spread = false;
        for (size_t from = 0, end = 0; from < rows->count; from = end) {
            bool goes = false;
            end = dc_records_order_end(rows->at, rows->count, from);
            for (size_t i = from; i < end; i++)
                goes = goes || rows->at[i].mark || has_marked_parent(kind, rows, &rows->at[i]);
            spread = spread || (goes && !rows->at[from].mark);
            for (size_t i = from; i < end; i++)
                rows->at[i].mark = (int8_t)goes;
        }
    }
    dc_drop_marked(rows);
}

static void alter_rows(dc_editing *e, int side, bool of_price) {
    for (dc_kind kind = DC_BLOCKS; kind <= DC_COMPLEX_ORDERS; kind++) {
        dc_records *rows = &e->day->records[kind];
        for (size_t i = 0; i < rows->count; i++) {
            if (!selects_row(e, kind, &rows->at[i], side))
                continue;
            e->selected = true;
            rows->at[i].mark = (int8_t)(e->change->action == DC_REMOVE);
            dc_order_row *order = &rows->at[i].order;
            double *number = of_price ? &order->price : &order->quantity_mw;
            double *condition = of_price ? &order->variable_term : &order->min_mw;
            *number = dc_changed(e->change, *number);
            if (kind == DC_COMPLEX_ORDERS && !isnan(*condition))
                *condition = dc_changed(e->change, *condition);
        }
        remove_marked(kind, rows);
    }
}

/* A change in MW is shared among one period's orders, so it cannot apply to orders that span
 * periods. */
static bool suits_blocks(const dc_change *change, bool of_price) {
    return of_price || change->action == DC_SCALE || change->action == DC_REMOVE;
}

static dc_status alter_all(dc_editing *e, int side, bool of_price) {
    if (suits_blocks(e->change, of_price))
        alter_rows(e, side, of_price);
    return alter_simple(e, side, of_price);
}

dc_status dc_alter_orders(dc_editing *e) {
    DC_TRY(check_field(e));
    return alter_all(e, e->change->side, is_of_price(e->change));
}

dc_status dc_alter_simple_orders(dc_editing *e) {
    DC_TRY(check_field(e));
    return alter_simple(e, e->change->side, is_of_price(e->change));
}

dc_status dc_alter_blocks(dc_editing *e) {
    DC_TRY(check_field(e));
    if (!suits_blocks(e->change, is_of_price(e->change)))
        return DC_FAIL(e->arena->error, "a block's quantity can only be scaled");
    alter_rows(e, e->change->side, is_of_price(e->change));
    return DAYCLEAR_OK;
}

dc_status dc_alter_demand(dc_editing *e) {
    dc_records *rows = &e->day->records[DC_DEMAND];
    if (!e->pool)
        return alter_all(e, DC_BUY, false);
    for (size_t from = 0, end = 0; from < rows->count; from = end) {
        double total_mw = 0;
        double size_mw = 0;
        int count = 0;
        for (; end < rows->count && rows->at[end].period == rows->at[from].period; end++) {
            dc_record *row = &rows->at[end];
            row->mark = (int8_t)(dc_selects_period(e, row->period) &&
                                 dc_selects_place(e, DC_CHANGE_ZONE, row->demand.bus));
            total_mw += row->mark * row->demand.demand_mw;
            size_mw += row->mark * fabs(row->demand.demand_mw);
            count += row->mark;
        }
        for (dc_record *row = &rows->at[from]; count && row < rows->at + end; row++) {
            double *mw = &row->demand.demand_mw;
            double share = size_mw > 0 ? fabs(*mw) / size_mw : 1.0 / count;
            if (row->mark)
                *mw = suits_blocks(e->change, false)
                          ? dc_changed(e->change, *mw)
                          : *mw + share * (dc_changed(e->change, total_mw) - total_mw);
            row->mark = 0;
        }
        e->selected = e->selected || count > 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_add_order(dc_editing *e) {
    const dc_change *change = e->change;
    const char *zone = dc_find_place(e, DC_CHANGE_ZONE);
    int periods = dc_pool_day_periods(e->day);
    for (int period = change->first_period;
         zone && period <= periods && period <= change->last_period; period++) {
        dc_curve curve = {
            period - 1,    0, (dc_side)change->side, 1, &change->price, &change->price,
            &change->value};
        dc_edit *edit = dc_arena_copy(e->arena, &unedited, 1, sizeof unedited);
        DC_TRY(DC_CHECK(edit));
        DC_TRY(DC_PUSH(e->arena, &e->day->curves,
                       (dc_named_curve){zone, curve, .order_ids = change->text[DC_CHANGE_NAME],
                                        .participants = change->text[DC_CHANGE_PARTICIPANT],
                                        .edits = edit}));
        e->selected = true;
    }
    return DAYCLEAR_OK;
}

static bool is_same_edit(dc_edit a, dc_edit b) {
    return a.volume_factor == b.volume_factor && a.price_factor == b.price_factor &&
           a.price_shift == b.price_shift;
}

static dc_status note_edits(dc_day_inputs *day, const dc_named_curve *named, dc_arena *arena) {
    size_t count = named->curve.count;
    size_t alike = 0;
    while (alike < count && is_same_edit(named->edits[alike], named->edits[0]))
        alike++;
    for (size_t i = 0; i < (alike == count && count ? 1 : count); i++)
        if (!is_same_edit(named->edits[i], unedited))
            DC_TRY(DC_PUSH(arena, &day->edits,
                           (dc_order_edit){named->part_id, named->number,
                                           alike == count ? 0 : (int64_t)i + 1, named->edits[i]}));
    return DAYCLEAR_OK;
}

static dc_status apply_edits(dc_named_curve *named, dc_arena *arena) {
    dc_curve *curve = &named->curve;
    double *price = NULL;
    size_t room = curve->count;
    size_t kept = 0;
    DC_TRY(DC_ALLOC(arena, price, 3 * room));
    for (size_t i = 0; i < room; i++) {
        dc_edit edit = named->edits[i];
        price[kept] = curve->price[i] * edit.price_factor + edit.price_shift;
        price[room + kept] = curve->price_end[i] * edit.price_factor + edit.price_shift;
        price[2 * room + kept] = curve->quantity_mw[i] * edit.volume_factor;
        kept += edit.volume_factor > 0;
    }
    *curve = (dc_curve){curve->period, curve->zone,  curve->side,      kept,
                        price,         price + room, price + 2 * room, curve->extra_periods};
    return DAYCLEAR_OK;
}

dc_status dc_finish_curves(dc_day_inputs *day, dc_arena *arena) {
    size_t kept = 0;
    for (size_t i = 0; i < day->curves.count; i++) {
        dc_named_curve named = day->curves.at[i];
        if (named.edits && named.part_id)
            DC_TRY(note_edits(day, &named, arena));
        if (named.edits)
            DC_TRY(apply_edits(&named, arena));
        day->curves.at[kept] = named;
        kept += named.curve.count > 0;
    }
    day->curves.count = kept;
    return DAYCLEAR_OK;
}
