/* Inserts and selects a part's rows, with SQL made from the kind's description. Simple orders are
 * the exception: they are packed into one row for each curve. */
#include "store/records.h"

#include "statements.h"
#include "store/backend.h"

#include <string.h>

dc_value dc_record_value(const dc_record *record, const dc_field *field) {
    if (field->type == DC_FIELD_SIDE)
        return dc_text(dc_side_names[record->side]);
    if (dc_field_is_text(field))
        return dc_text(record->text[field->slot]);
    double number = dc_record_number(record, field->slot);
    bool whole = field->type == DC_FIELD_PERIOD || field->type == DC_FIELD_FLAG;
    return whole && !isnan(number) ? dc_int((int64_t)number) : dc_real(number);
}

/* One number of each order; NULL if no order has it. An order without it gets its number in slot
 * `fallback`, or 0 if that is DC_NONE. */
static dc_status pack_numbers(dc_arena *arena, const dc_record *orders, size_t count, int slot,
                              int fallback, dc_value *packed) {
    size_t first = 0;
    while (first < count && isnan(orders[first].number[slot]))
        first++;
    double *numbers = NULL;
    if (first < count)
        DC_TRY(DC_ALLOC(arena, numbers, count));
    for (size_t i = 0; numbers && i < count; i++) {
        const double *own = orders[i].number;
        numbers[i] = !isnan(own[slot]) ? own[slot] : fallback == DC_NONE ? 0 : own[fallback];
    }
    *packed = dc_reals(numbers, count);
    return DAYCLEAR_OK;
}

static dc_status pack_names(dc_arena *arena, const dc_record *orders, size_t count, int slot,
                            dc_value *packed) {
    size_t letters = 0;
    for (size_t i = 0; i < count; i++)
        letters += orders[i].text[slot] ? strlen(orders[i].text[slot]) : 0;
    char *names = NULL;
    if (letters)
        DC_TRY(DC_ALLOC(arena, names, letters + count));
    *packed = dc_text(names);
    for (size_t i = 0; names && i < count; i++) {
        names = orders[i].text[slot] ? stpcpy(names, orders[i].text[slot]) : names;
        *names++ = (char)(i + 1 < count ? DC_SEPARATOR[0] : '\0');
    }
    return DAYCLEAR_OK;
}

static dc_status add_curve(dc_batch *batch, int64_t part_id, int64_t curve, const dc_record *orders,
                           size_t count) {
    dc_value row[11] = {dc_int(part_id), dc_int(curve), dc_int(orders->period),
                        dc_text(orders->order.zone), dc_text(dc_side_names[orders->side])};
    DC_TRY(
        pack_numbers(batch->arena, orders, count, DC_NUMBER_SLOT(order.price), DC_NONE, &row[5]));
    DC_TRY(pack_numbers(batch->arena, orders, count, DC_NUMBER_SLOT(order.price_end),
                        DC_NUMBER_SLOT(order.price), &row[6]));
    DC_TRY(pack_numbers(batch->arena, orders, count, DC_NUMBER_SLOT(order.quantity_mw), DC_NONE,
                        &row[7]));
    DC_TRY(pack_numbers(batch->arena, orders, count, DC_NUMBER_SLOT(order.withdrawn_mw), DC_NONE,
                        &row[8]));
    DC_TRY(pack_names(batch->arena, orders, count, DC_TEXT_SLOT(order.order_id), &row[9]));
    DC_TRY(pack_names(batch->arena, orders, count, DC_TEXT_SLOT(order.participant), &row[10]));
    return dc_batch_add(batch, (dc_values){row, DC_COUNT(row)});
}

static dc_status insert_curves(dc_store *store, dc_arena *arena, int64_t part_id,
                               const dc_part *part) {
    dc_batch batch = {store, arena,
                      .target =
                          "dc_curves (part_id, curve, period, zone, side, prices, price_ends, "
                          "quantities_mw, withdrawals_mw, order_ids, participants)"};
    for (size_t from = 0, end = 0, curve = 1; from < part->count; from = end, curve++) {
        end = dc_part_group_end(part, from);
        DC_TRY(add_curve(&batch, part_id, (int64_t)curve, &part->records[from], end - from));
    }
    return dc_batch_flush(&batch);
}

static dc_status insert_order_rows(dc_store *store, dc_arena *arena, int64_t part_id,
                                   const dc_part *part) {
    dc_batch batch = {store, arena,
                      .target = "dc_orders (part_id, curve, step, price, price_end, quantity_mw, "
                                "withdrawn_mw, order_id, participant)"};
    for (size_t from = 0, end = 0, curve = 1; from < part->count; from = end, curve++) {
        end = dc_part_group_end(part, from);
        for (size_t i = from; i < end; i++) {
            DC_TRY(dc_batch_add(&batch, DC_VALUES(dc_int(part_id), dc_int((int64_t)curve),
                                                  dc_int((int64_t)(i - from + 1)),
                                                  dc_real(part->records[i].order.price),
                                                  dc_real(part->records[i].order.price_end),
                                                  dc_real(part->records[i].order.quantity_mw),
                                                  dc_real(part->records[i].order.withdrawn_mw),
                                                  dc_text(part->records[i].order.order_id),
                                                  dc_text(part->records[i].order.participant))));
        }
    }
    return dc_batch_flush(&batch);
}

static char *column_list(dc_kind kind, char out[DC_MESSAGE_SIZE]) {
    dc_format(out, DC_MESSAGE_SIZE, "%s", dc_kind_has_periods(kind) ? dc_period_name(kind) : "");
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        dc_append(out, DC_MESSAGE_SIZE, ", ", "%s", field->name);
    return out;
}

dc_status dc_records_insert(dc_store *store, dc_arena *arena, int64_t part_id,
                            const dc_part *part) {
    if (part->kind == DC_ORDERS) {
        DC_TRY(insert_curves(store, arena, part_id, part));
        return store->backend->unpacks_arrays ? DAYCLEAR_OK
                                              : insert_order_rows(store, arena, part_id, part);
    }
    const dc_kind_info *kind = &dc_kinds[part->kind];
    char columns[DC_MESSAGE_SIZE];
    dc_batch batch = {store, arena,
                      .target = dc_arena_format(arena, "dc_%s (part_id, %s)", kind->name,
                                                column_list(part->kind, columns))};
    DC_TRY(DC_CHECK(batch.target));
    for (size_t i = 0; i < part->count; i++) {
        dc_value row[DC_MAX_FIELDS + 2] = {dc_int(part_id), dc_int(part->records[i].period)};
        size_t count = dc_kind_has_periods(part->kind) ? 2 : 1;
        for (const dc_field *field = kind->fields; field->name; field++)
            row[count++] = dc_record_value(&part->records[i], field);
        DC_TRY(dc_batch_add(&batch, (dc_values){row, count}));
    }
    return dc_batch_flush(&batch);
}

static dc_record record_of(dc_kind kind, const dc_value *row, double *outside) {
    int period = dc_kind_has_periods(kind) ? (int)dc_as_int(*row++) : 0;
    dc_record record = dc_kind_record_new(kind, 0, period, outside);
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++, row++) {
        if (field->type == DC_FIELD_SIDE)
            record.side = strcmp(dc_as_text(*row), "sell") == 0 ? DC_SELL : DC_BUY;
        else if (dc_field_is_text(field))
            record.text[field->slot] = row->type == DC_TEXT ? row->text : NULL;
        else
            dc_record_set_number(&record, field->slot, dc_as_real(*row));
    }
    return record;
}

dc_status dc_records_select(dc_store *store, dc_arena *arena, int64_t part_id, dc_part *part) {
    const dc_kind_info *kind = &dc_kinds[part->kind];
    char columns[DC_MESSAGE_SIZE];
    const char *sql = part->kind == DC_ORDERS
                          ? dc_sql_part_orders
                          : dc_arena_format(arena, "SELECT %s FROM dc_%s WHERE part_id = $1",
                                            column_list(part->kind, columns), kind->name);
    dc_result rows;
    DC_TRY(DC_CHECK(sql));
    DC_TRY(dc_store_select(store, arena, sql, DC_VALUES(dc_int(part_id)), &rows));
    DC_TRY(DC_ALLOC(arena, part->records, rows.rows));
    size_t width = (size_t)kind->outside_numbers;
    double *outside = NULL;
    DC_TRY(DC_ALLOC(arena, outside, rows.rows * width));
    for (part->count = 0; part->count < rows.rows; part->count++)
        part->records[part->count] =
            record_of(part->kind, dc_row(&rows, part->count), outside + part->count * width);
    dc_part_sort(part);
    return DAYCLEAR_OK;
}
