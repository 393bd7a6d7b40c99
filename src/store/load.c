#include "store/load.h"

#include "market/assemble.h"
#include "statements.h"
#include "store/records.h"

#include <string.h>

static dc_status curve_of(dc_arena *arena, const dc_value *row, bool offered,
                          dc_named_curve *named) {
    size_t count = row[3].count;
    for (int i = 3; i <= 6; i++)
        if (row[i].type == DC_NULL ? i == 3 || i == 5
                                   : row[i].type != DC_REALS || row[i].count != count)
            return DC_FAIL(arena->error, "the database is damaged: a curve's columns do not match");
    named->zone = dc_as_text(row[1]);
    named->curve = (dc_curve){.period = (int)dc_as_int(row[0]) - 1,
                              .side = strcmp(dc_as_text(row[2]), "sell") == 0 ? DC_SELL : DC_BUY,
                              .count = count,
                              .price = row[3].reals,
                              .price_end = row[4].type == DC_REALS ? row[4].reals : row[3].reals,
                              .quantity_mw = row[5].reals};
    if (offered || row[6].type == DC_NULL)
        return DAYCLEAR_OK;
    const double *withdrawn_mw = row[6].reals;
    double *left_mw = NULL;
    DC_TRY(DC_ALLOC(arena, left_mw, count));
    for (size_t i = 0; i < count; i++)
        left_mw[i] = named->curve.quantity_mw[i] - withdrawn_mw[i];
    named->curve.quantity_mw = left_mw;
    return DAYCLEAR_OK;
}

static dc_status load_curves(dc_store *store, dc_arena *arena, int64_t part_id, bool offered,
                             dc_day_inputs *inputs) {
    dc_result rows;
    DC_TRY(dc_store_select(store, arena, dc_sql_part_curves, DC_VALUES(dc_int(part_id)), &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        dc_named_curve curve;
        DC_TRY(curve_of(arena, dc_row(&rows, i), offered, &curve));
        DC_TRY(DC_PUSH(arena, &inputs->curves, curve));
    }
    return DAYCLEAR_OK;
}

static dc_status load_part(dc_store *store, dc_arena *arena, const dc_value *row, bool offered,
                           dc_day_inputs *inputs) {
    dc_basis basis = (dc_basis)dc_choice(dc_basis_names, dc_as_text(row[2]));
    if (basis > inputs->basis && !(offered && basis == DC_BASIS_MATCHED))
        inputs->basis = basis;
    dc_part part = {.kind = dc_kind_named(dc_as_text(row[1]))};
    if (part.kind == DC_KIND_COUNT)
        return DC_FAIL(store->error, "the database holds an unknown kind of input, %s",
                       dc_as_text(row[1]));
    if (part.kind == DC_ORDERS)
        return load_curves(store, arena, dc_as_int(row[0]), offered, inputs);
    DC_TRY(dc_records_select(store, arena, dc_as_int(row[0]), &part));
    for (size_t i = 0; i < part.count; i++)
        DC_TRY(DC_PUSH(arena, &inputs->records[part.kind], part.records[i]));
    return DAYCLEAR_OK;
}

static dc_status load_inputs(dc_store *store, dc_arena *arena, bool offered, dc_stored_day *stored,
                             dc_day_inputs *inputs) {
    dc_result head;
    dc_result parts;
    DC_TRY(dc_store_select(store, arena, dc_sql_day_head, DC_VALUES(dc_int(stored->id)), &head));
    if (head.rows == 0)
        return DC_FAIL(store->error, "the market was deleted during the replay");
    inputs->date = dc_as_text(dc_row(&head, 0)[0]);
    inputs->period_minutes = (int)dc_as_int(dc_row(&head, 0)[1]);
    stored->input_digest = dc_as_text(dc_row(&head, 0)[2]);
    DC_TRY(dc_store_select(store, arena, dc_sql_day_parts,
                           DC_VALUES(dc_int(stored->id), dc_int(offered)), &parts));
    for (size_t i = 0; i < parts.rows; i++)
        DC_TRY(load_part(store, arena, dc_row(&parts, i), offered, inputs));
    return DAYCLEAR_OK;
}

dc_status dc_day_load(dc_store *store, dc_arena *arena, const dc_settings *settings, int64_t day_id,
                      bool offered, dc_stored_day *stored) {
    dc_day_inputs inputs = {.settings = settings};
    *stored = (dc_stored_day){.id = day_id};
    DC_TRY(DC_TRANSACT(store, DC_READ, load_inputs(store, arena, offered, stored, &inputs)));
    return dc_day_assemble(&inputs, arena, &stored->day);
}
