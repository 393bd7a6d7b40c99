/* Saves what a study adds to a day's outcome. */
#include "store/saving.h"

#include "statements.h"

/* Sums are rounded to a millionth, which removes an LP's noise. From LARGEST_ROUNDED on, a double
 * has hardly more digits than that. */
static const double MILLIONTHS = 1e6;
static const double LARGEST_ROUNDED = 1e9;

static double rounded(double sum) {
    return fabs(sum) < LARGEST_ROUNDED ? nearbyint(sum * MILLIONTHS) / MILLIONTHS : sum;
}

/* Each distinct end of a piece is a point, with results of its own. */
static dc_status save_frontier(const dc_saving *s) {
    dc_results *results = s->results;
    dc_saving end = *s;
    for (size_t i = 0; i < s->outcome->pieces.count; i++) {
        const dc_edge *piece = &s->outcome->pieces.at[i];
        int64_t first = results->point + 1;
        for (int side = 0; side <= (piece->outcomes[1] != piece->outcomes[0]); side++) {
            results->point++;
            end.outcome = piece->outcomes[side];
            DC_TRY(dc_save_orders(&end));
        }
        dc_frontier_row row = {.piece = (int64_t)i + 1,
                               .welfare = rounded(piece->slice->welfare),
                               .point_from = results->point,
                               .loss_from = rounded(piece->ends[1].loss),
                               .missed_from = rounded(piece->ends[1].missed),
                               .point_to = first,
                               .loss_to = rounded(piece->ends[0].loss),
                               .missed_to = rounded(piece->ends[0].missed)};
        DC_TRY(dc_write_frontier(results, &row, 1));
    }
    results->point = 0;
    return DAYCLEAR_OK;
}

/* The study's scenario changes replace those that an earlier run of the same name proposed for the
 * day. A proposal without an action only creates its scenario. */
static dc_status save_proposals(const dc_saving *s) {
    dc_store *store = s->results->store;
    dc_arena *arena = s->results->arena;
    dc_batch batch = {store, arena,
                      .target =
                          "scenario_changes (scenario, action, target, name, zone, participant, "
                          "side, from_day, to_day, first_period, last_period, value, price)"};
    const char *name = NULL;
    for (size_t i = 0; i < s->outcome->proposals.count; i++) {
        const dc_proposal *p = &s->outcome->proposals.at[i];
        dc_value day = dc_text(p->dated ? s->day->date : NULL);
        dc_value period = p->period ? dc_int(p->period) : dc_text(NULL);
        if (i == 0 || p->scenario != p[-1].scenario) {
            DC_TRY(dc_batch_flush(&batch));
            name = dc_arena_format(arena, "%s:%s", s->run_name, p->scenario);
            DC_TRY(DC_CHECK(name));
            DC_TRY(dc_store_run(store, dc_sql_withdraw_proposals,
                                DC_VALUES(dc_text(name), dc_text(p->dated ? s->day->date : ""))));
            DC_TRY(dc_store_run(store, dc_sql_add_scenario, DC_VALUES(dc_text(name))));
        }
        if (p->action)
            DC_TRY(dc_batch_add(&batch, DC_VALUES(dc_text(name), dc_text(p->action),
                                                  dc_text(p->target), dc_text(p->name),
                                                  dc_text(p->zone), dc_text(p->participant),
                                                  dc_text(p->side), day, day, period, period,
                                                  dc_amount(p->value), dc_amount(p->price))));
    }
    return dc_batch_flush(&batch);
}

dc_status dc_save_study(const dc_saving *s) {
    const dc_outcome *o = s->outcome;
    DC_TRY(dc_write_measure(s->results, o->measures.at, o->measures.count));
    DC_TRY(dc_write_hedge(s->results, o->hedged.at, o->hedged.count));
    DC_TRY(dc_write_case_price(s->results, o->case_prices.at, o->case_prices.count));
    DC_TRY(save_proposals(s));
    return save_frontier(s);
}
