/* From an outcome to the store: a whole day, or one more pricing rule, in one transaction. */
#include "store/runs.h"

#include "statements.h"
#include "store/saving.h"

#include <string.h>

static dc_status save_edits(const dc_saving *s, const dc_day_inputs *inputs) {
    DC_TRY(dc_write_order_edit(s->results, inputs->edits.at, inputs->edits.count));
    for (size_t i = 0; i < inputs->curves.count; i++) {
        const dc_named_curve *added = &inputs->curves.at[i];
        if (added->part_id)
            continue;
        dc_added_order_row row = {.period = added->curve.period,
                                  .zone = added->zone,
                                  .side = dc_side_names[added->curve.side],
                                  .order_id = added->order_ids,
                                  .participant = added->participants,
                                  .price = *added->curve.price,
                                  .quantity_mw = *added->curve.quantity_mw};
        DC_TRY(dc_write_added_order(s->results, &row, 1));
    }
    return DAYCLEAR_OK;
}

/* Records which parts and later days the day was built on. */
static dc_status save_inputs(const dc_saving *s, const dc_stored_day *stored) {
    dc_store *store = s->results->store;
    dc_value run_id = dc_int(s->results->run_id);
    dc_value day_id = dc_int(s->results->day_id);
    size_t later_days = s->outcome->pooled ? s->outcome->pooled->later_days : 0;
    for (size_t i = 0; i < stored->parts.count; i++)
        DC_TRY(dc_store_run(store, dc_sql_add_run_part,
                            DC_VALUES(run_id, day_id, dc_int(stored->parts.at[i]))));
    for (const dc_later_day *later = stored->later.at; later_days > 0; later_days--, later++)
        DC_TRY(dc_store_run(
            store, dc_sql_add_run_look_ahead,
            DC_VALUES(run_id, day_id, dc_int(later->id), dc_text(later->input_digest))));
    return DAYCLEAR_OK;
}

/* No import or delete can run beside a save, so what holds here holds until the commit. */
static dc_status check_current(const dc_saving *s, const char *input_digest) {
    const dc_results *r = s->results;
    dc_result current;
    DC_TRY(dc_store_select(r->store, r->arena, dc_sql_still_current,
                           DC_VALUES(dc_int(r->run_id), dc_int(r->day_id)), &current));
    if (current.rows == 0)
        return DC_FAIL(r->store->error, "the run was deleted during the replay");
    if (strcmp(dc_as_text(dc_row(&current, 0)[0]), input_digest) != 0)
        return DC_FAIL(r->store->error, "an import changed %s while it was being cleared",
                       s->day->date);
    return DAYCLEAR_OK;
}

static dc_run_day_row run_day_of(const dc_saving *s, const char *input_digest, double seconds) {
    const dc_outcome *o = s->outcome;
    const dc_pool *pool = o->pooled ? &o->pooled->pool : NULL;
    bool failed = o->status == DC_DAY_FAILED;
    return (dc_run_day_row){
        .status = dc_day_status_name(o->status),
        .welfare = failed ? NAN : o->welfare,
        .cost = failed ? NAN : o->cost,
        .bound = failed ? NAN : o->bound,
        .gap = failed ? NAN : o->gap,
        .seconds = seconds,
        .basis = dc_basis_names[s->day->basis],
        .price_floor = s->day->price_floor,
        .price_cap = s->day->price_cap,
        .input_digest = input_digest,
        .message = o->message[0] ? o->message : NULL,
        .carried = o->carried,
        .horizon_cost = pool ? o->pooled->schedule.objective : NAN,
        .look_ahead_h = pool ? (pool->period_count - pool->kept_count) * pool->period_h : NAN,
        .inherited = s->day->carried};
}

static dc_status save_day(const dc_saving *s, const dc_stored_day *stored, double seconds,
                          bool *saved) {
    dc_results *results = s->results;
    dc_run_day_row row = run_day_of(s, stored->input_digest, seconds);
    DC_TRY(check_current(s, stored->input_digest));
    DC_TRY(dc_store_run(results->store, dc_sql_delete_failed_day,
                        DC_VALUES(dc_int(results->run_id), dc_int(results->day_id))));
    DC_TRY(dc_insert_run_day(results, &row, saved));
    if (!*saved || s->outcome->status == DC_DAY_FAILED)
        return DAYCLEAR_OK;
    DC_TRY(save_inputs(s, stored));
    DC_TRY(save_edits(s, &stored->inputs));
    DC_TRY(dc_save_orders(s));
    DC_TRY(dc_save_study(s));
    DC_TRY(dc_save_settlement(s, s->outcome->marginal));
    if (s->outcome->pooled)
        DC_TRY(dc_save_pool(s));
    return dc_results_flush(results);
}

/* Comes before the transaction, which other jobs may be waiting for. */
static dc_status find_totals(dc_saving *s, const dc_stored_day *stored,
                             const dc_settlement *settlement) {
    if (s->outcome->status == DC_DAY_FAILED || s->outcome->pooled)
        return DAYCLEAR_OK;
    return dc_total_by_participant(&stored->inputs, s->day, s->outcome, settlement->price,
                                   s->results->arena, &s->totals);
}

dc_status dc_outcome_save(dc_store *store, dc_arena *arena, const dc_run *run,
                          const dc_stored_day *stored, const dc_outcome *outcome, double seconds,
                          bool *saved) {
    dc_results results = {store, arena, run->id, stored->id};
    dc_saving s = {&results, &stored->day, outcome, run->name};
    DC_TRY(find_totals(&s, stored, outcome->marginal));
    return DC_TRANSACT(store, DC_SAVE, save_day(&s, stored, seconds, saved));
}

static dc_status save_pricing(const dc_saving *s, const dc_stored_day *stored,
                              const dc_settlement *settlement) {
    DC_TRY(check_current(s, stored->input_digest));
    DC_TRY(dc_save_settlement(s, settlement));
    return dc_results_flush(s->results);
}

dc_status dc_settlement_save(dc_store *store, dc_arena *arena, const dc_run *run,
                             const dc_stored_day *stored, const dc_outcome *outcome,
                             const dc_settlement *settlement) {
    dc_results results = {store, arena, run->id, stored->id};
    dc_saving s = {&results, &stored->day, outcome, run->name};
    DC_TRY(find_totals(&s, stored, settlement));
    return DC_TRANSACT(store, DC_SAVE, save_pricing(&s, stored, settlement));
}
