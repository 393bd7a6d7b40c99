/* Samples of demand from past days. In a pool it is the demand at a bus or in a region. In an
 * auction it is what a zone's buyers bought, plus what was curtailed. */
#include "auction/auction.h"
#include "market/horizon.h"
#include "study/siting/candidates.h"

typedef struct {
    const dc_demand *demand;
    DC_VECTOR(double) mw; /* [period][location] */
    size_t first;         /* where the current day starts in `mw` */
    bool *met;            /* [location]: whether any period had it */
} history_reader;

static dc_status add_periods(history_reader *g, int count) {
    g->first = g->mw.count;
    for (int i = 0; i < count * g->demand->candidates->location_count; i++)
        DC_TRY(DC_PUSH(g->demand->arena, &g->mw, 0.0));
    return DAYCLEAR_OK;
}

static void note(const history_reader *g, int period, const char *place, double mw) {
    int at =
        place ? dc_row_index(&g->demand->day->inputs->records[DC_SITE_DEMAND], place) : DC_NONE;
    size_t slot = g->first + (size_t)(period * g->demand->candidates->location_count + at);
    if (at < 0 || !g->mw.at || slot >= g->mw.count)
        return;
    g->mw.at[slot] += mw;
    g->met[at] = true;
}

static dc_status add_pool_day(history_reader *g, const dc_day_inputs *inputs) {
    const dc_records *rows = &inputs->records[DC_DEMAND];
    int count = dc_pool_day_periods(inputs);
    DC_TRY(add_periods(g, count));
    for (const dc_record *row = rows->at; row < rows->at + rows->count && row->period <= count;
         row++) {
        const dc_record *bus = dc_rows_of(&inputs->records[DC_BUSES], 0, row->demand.bus).at;
        note(g, row->period - 1, row->demand.bus, row->demand.demand_mw);
        if (bus && dc_compare_text(bus->bus.region, row->demand.bus) != 0)
            note(g, row->period - 1, bus->bus.region, row->demand.demand_mw);
    }
    return DAYCLEAR_OK;
}

/* Cleared for welfare alone, which is quick; a rule would move the volumes very little. */
static dc_status add_auction_day(history_reader *g, dc_day_inputs inputs, dc_arena *scratch) {
    dc_clearing clearing = {DC_RULE_WELFARE, INFINITY, INFINITY, DC_SITING_HISTORY_GAP,
                            .stop = g->demand->clearing->stop};
    dc_day day;
    dc_outcome outcome = {0};
    DC_TRY(dc_day_assemble(&inputs, scratch, &day));
    DC_TRY(dc_auction.clear(&day, &clearing, scratch, &outcome));
    DC_TRY(add_periods(g, day.period_count));
    for (int i = 0; i < day.period_count * day.zone_count; i++)
        note(g, i / day.zone_count, day.zones[i % day.zone_count],
             outcome.zones[i].bought_mw + outcome.zones[i].curtailed_mw);
    return DAYCLEAR_OK;
}

static dc_status gather(history_reader *g, dc_arena *scratch) {
    const dc_day *day = g->demand->day;
    for (size_t back = day->history_count + 1; back-- > 0;) {
        const dc_day_inputs *inputs = back ? &day->history[back - 1] : day->inputs;
        dc_arena_reset(scratch);
        dc_status status =
            day->horizon ? add_pool_day(g, inputs) : add_auction_day(g, *inputs, scratch);
        if (status == DAYCLEAR_FAILED)
            return DC_FAIL(scratch->error, "the demand of %s: %s", inputs->date,
                           scratch->error->message);
        DC_TRY(status);
    }
    return DAYCLEAR_OK;
}

dc_status dc_demand_history(const dc_demand *demand, dc_samples *samples) {
    const dc_candidates *c = demand->candidates;
    dc_arena scratch = {.error = demand->arena->error};
    history_reader g = {demand};
    DC_TRY(DC_ALLOC(demand->arena, g.met, c->location_count));
    dc_status status = gather(&g, &scratch);
    dc_arena_free(&scratch);
    DC_TRY(status);
    for (int i = 0; i < c->location_count; i++)
        if (!g.met[i])
            return DC_FAIL(
                demand->arena->error,
                "the location %s is no zone, bus or region with demand in the market's history",
                c->locations[i].name);
    DC_TRY(dc_samples_new(demand->arena, c->location_count, g.mw.count / (size_t)c->location_count,
                          samples));
    for (size_t i = 0; i < g.mw.count; i++)
        samples->values[i] = fmax(0, g.mw.at[i]);
    return DAYCLEAR_OK;
}
