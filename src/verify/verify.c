/* Goes through a run's days in order, and checks each day's own row and totals. */
#include "verify/verify.h"

#include "base/text.h"
#include "statements.h"
#include "store/block_response.h"
#include "verify/settlement.h"

#include <string.h>

/* The columns of a day's row. */
enum {
    DAY_ID,
    DAY,
    STATUS,
    STALE,
    PERIOD_H,
    FLOOR,
    CAP,
    WELFARE,
    COST,
    BOUND,
    GAP,
    HORIZON_COST,
    LOOK_AHEAD_H,
    BASIS,
    ORDER_COUNT
};

/* Planning a view's query takes longer than reading a small day, so days are read together up to
 * this many orders. */
enum { MOST_ORDERS_IN_BATCH = 20000 };

static void check_totals(dc_audit *audit, const dc_value *day) {
    double given = 0;
    double cost = 0;
    double scale = dc_audit_welfare(audit, &given, &cost);
    double welfare = dc_as_real(day[WELFARE]);
    double gap = (dc_as_real(day[BOUND]) - welfare) / fmax(1, fabs(welfare));
    if (!dc_audit_close(given, welfare, scale) ||
        !dc_audit_close(cost, dc_as_real(day[COST]), scale))
        dc_audit_report(
            audit,
            "welfare and cost are stored as %.12g and %.12g, but the orders give %.12g and %.12g",
            welfare, dc_as_real(day[COST]), given, cost);
    else if (!(gap >= 0 && fabs(gap - dc_as_real(day[GAP])) <= DC_AUDIT_AUCTION_GAP_ROUNDING))
        dc_audit_report(audit, "the gap %g is not that between the bound and the welfare",
                        dc_as_real(day[GAP]));
    else if (strcmp(dc_as_text(day[STATUS]), "optimal") == 0 &&
             !(gap <= dc_audit_allowed_gap(audit, welfare) + DC_AUDIT_AUCTION_GAP_EXCESS))
        dc_audit_report(audit, "the day is called optimal at a gap of %g", gap);
}

static void check_day_row(dc_audit *audit, const dc_value *day) {
    const char *basis = dc_basis_names[audit->stored.inputs.basis];
    if (strcmp(dc_as_text(day[BASIS]), basis) != 0)
        dc_audit_report(audit, "the day's basis is stored as %s, not %s", dc_as_text(day[BASIS]),
                        basis);
    if (!dc_audit_same(day[FLOOR], dc_real(audit->pool ? NAN : audit->price_floor)) ||
        !dc_audit_same(day[CAP], dc_real(audit->pool ? NAN : audit->price_cap)))
        dc_audit_report(audit, "the day's price floor and cap, %g and %g, are not its inputs'",
                        dc_as_real(day[FLOOR]), dc_as_real(day[CAP]));
    if ((day[HORIZON_COST].type != DC_NULL) != audit->pool ||
        (day[LOOK_AHEAD_H].type != DC_NULL) != audit->pool)
        dc_audit_report(audit, "a pool's day, and no other, has a horizon's cost and a look-ahead");
}

static dc_status audit_auction(dc_audit *audit, const dc_value *day) {
    DC_TRY(dc_audit_survey(audit));
    DC_TRY(dc_audit_inherited(audit));
    DC_TRY(dc_audit_auction(audit));
    dc_audit_carried(audit);
    check_totals(audit, day);
    DC_TRY(dc_audit_settlement(audit, NULL, dc_as_real(day[WELFARE])));
    return dc_compare_text(dc_run_option_of(&audit->run, "--study"), "frontier") == 0
               ? dc_audit_frontier(audit)
               : DAYCLEAR_OK;
}

static dc_status audit_day(dc_audit *audit, dc_audit_chain *chain, const dc_value *day) {
    if (strcmp(dc_as_text(day[STATUS]), "failed") == 0) {
        audit->summary->days_failed++;
        return DAYCLEAR_OK;
    }
    dc_audit_totals totals = {strcmp(dc_as_text(day[STATUS]), "optimal") == 0,
                              dc_as_real(day[WELFARE]),
                              dc_as_real(day[COST]),
                              dc_as_real(day[HORIZON_COST]),
                              dc_as_real(day[BOUND]),
                              dc_as_real(day[GAP]),
                              dc_audit_number(day[LOOK_AHEAD_H], 0)};
    audit->day_id = day[DAY_ID];
    audit->day = dc_as_text(day[DAY]);
    audit->period_h = dc_as_real(day[PERIOD_H]);
    dc_arena_reset(audit->arena);
    DC_TRY(dc_inputs_recall(audit->store, audit->arena, &audit->run, dc_as_int(audit->day_id),
                            &audit->stored));
    DC_TRY(dc_response_recall(audit->store, audit->arena, &audit->run, &audit->stored));
    DC_TRY(dc_audit_provenance(audit, dc_as_int(day[STALE]) != 0));
    DC_TRY(dc_audit_pool_day(audit, chain, &totals));
    if (!audit->pool)
        DC_TRY(audit_auction(audit, day));
    check_day_row(audit, day);
    DC_TRY(dc_audit_measures(audit, totals.horizon_cost, totals.gap));
    audit->summary->days_checked++;
    audit->summary->days_stale += dc_as_int(day[STALE]) != 0;
    return DAYCLEAR_OK;
}

/* Returns the end of the batch that starts at the day. */
static size_t open_batch(dc_audit *audit, const dc_result *days, size_t first) {
    size_t end = first + 1;
    double orders = dc_as_real(dc_row(days, first)[ORDER_COUNT]);
    for (; end < days->rows; end++) {
        orders += dc_as_real(dc_row(days, end)[ORDER_COUNT]);
        if (orders > MOST_ORDERS_IN_BATCH)
            break;
    }
    dc_arena *arena = audit->batch.arena;
    dc_arena_reset(arena);
    audit->batch = (dc_audit_batch){arena, dc_row(days, first)[DAY], dc_row(days, end - 1)[DAY]};
    return end;
}

static dc_status audit_run(dc_audit *audit, dc_audit_chain *chain, dc_arena *lasting) {
    dc_store *store = audit->store;
    const dayclear_verify_summary *summary = audit->summary;
    const dc_run *run = &audit->run;
    dc_result days;
    DC_TRY(dc_run_restore(store, lasting, audit->options->run, &audit->run));
    const char *rule = dc_run_option_of(run, "--rule");
    audit->run_id = dc_int(run->id);
    audit->max_loss =
        dc_compare_text(rule, "no-pab") == 0 ? 0 : dc_run_number_of(run, "--max-loss", INFINITY);
    audit->max_missed =
        dc_compare_text(rule, "no-prb") == 0 ? 0 : dc_run_number_of(run, "--max-missed", INFINITY);
    audit->price_pick = dc_as_text(dc_text(dc_run_option_of(run, "price_pick")));
    DC_TRY(dc_audit_saved_days(audit));
    DC_TRY(dc_store_select(store, lasting, dc_sql_verify_days, DC_VALUES(audit->run_id), &days));
    for (size_t i = 0, end = 0; i < days.rows; i++) {
        if (i == end)
            end = open_batch(audit, &days, i);
        DC_TRY(audit_day(audit, chain, dc_row(&days, i)));
    }
    if (summary->violations > 0)
        return DC_FAIL(store->error, "%ld violation%s, the first on %s", summary->violations,
                       dc_plural(summary->violations), audit->first_violation.message);
    if (summary->days_failed > 0)
        return DC_FAIL(store->error, "%ld failed day%s could not be checked", summary->days_failed,
                       dc_plural(summary->days_failed));
    return DAYCLEAR_OK;
}

dc_status dc_verify(dc_store *store, const dayclear_verify_options *options,
                    dayclear_verify_summary *summary) {
    dc_arena lasting = {.error = store->error};
    dc_arena daily = {.error = store->error};
    dc_arena batched = {.error = store->error};
    dc_audit_chain chain = {.arena.error = store->error};
    dc_audit audit = {store, &daily, options, .summary = summary, .batch.arena = &batched};
    *summary = (dayclear_verify_summary){0};
    if (!options->run)
        return DC_MISUSE(store->error, "name the run with --run");
    dc_status status = DC_TRANSACT(store, DC_READ, audit_run(&audit, &chain, &lasting));
    dc_arena_free(&chain.arena);
    dc_arena_free(&batched);
    dc_arena_free(&daily);
    dc_arena_free(&lasting);
    return status;
}
