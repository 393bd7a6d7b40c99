/* Stages PyPSA's storage units and stores. A store has no losses on the way in and out, and no
 * limit on its power but that of filling or emptying in one period. */
#include "import/formats/pypsa/network.h"

#include "import/text/bounds.h"

typedef struct {
    const dc_pypsa_item *item;
    const char *bus;
    double size;
    double most_mwh; /* in any period, or at the start */
} storage;

static void fill_power(const storage *s, const dc_pypsa_step *step, dc_storage_numbers *row) {
    double charge_efficiency = dc_pypsa_at(s->item, PYPSA_STORE_EFFICIENCY, step);
    double discharge_efficiency = dc_pypsa_at(s->item, PYPSA_EFFICIENCY, step);
    row->capacity_mwh =
        dc_tidy(s->size * fmin(s->item->number[PYPSA_MAX_HOURS], DC_PYPSA_UNLIMITED_MW));
    row->capacity_mwh = fmin(row->capacity_mwh, DC_MAX_MAGNITUDE);
    row->charge_mw = dc_tidy(fmax(0, -dc_pypsa_at(s->item, PYPSA_MIN_PU, step)) * s->size);
    row->discharge_mw = dc_tidy(fmax(0, dc_pypsa_at(s->item, PYPSA_MAX_PU, step)) * s->size);
    /* An efficiency of 0 is how a reservoir says that it has no pump. */
    row->charge_mw = charge_efficiency == 0 ? 0 : row->charge_mw;
    row->charge_efficiency = charge_efficiency == 0 ? 1 : charge_efficiency;
    row->discharge_efficiency = discharge_efficiency;
    row->simultaneous = 1;
}

static void fill_store(const dc_pypsa_network *n, const storage *s, const dc_pypsa_step *step,
                       dc_storage_numbers *row) {
    double least_mwh = dc_pypsa_at(s->item, PYPSA_MIN_PU, step) * s->size;
    row->capacity_mwh = dc_tidy(dc_pypsa_at(s->item, PYPSA_MAX_PU, step) * s->size);
    row->min_mwh = least_mwh > 0 ? dc_tidy(least_mwh) : NAN;
    row->charge_mw = row->discharge_mw = fmin(s->most_mwh / n->period_h, DC_PYPSA_UNLIMITED_MW);
    /* Its cost is on the net output, so charging earns it back. */
    row->charge_cost = row->discharge_cost != 0 ? -row->discharge_cost : NAN;
}

static void fill_storage(const dc_pypsa_network *n, const void *context, const dc_pypsa_step *step,
                         dc_record *record) {
    const storage *s = context;
    dc_storage_numbers *row = record->storage;
    bool cyclic = s->item->number[PYPSA_CYCLIC] != 0;
    bool ends_snapshot = step + 1 == n->steps.at + n->steps.count || !step[1].continues;
    double set_mwh = dc_pypsa_at(s->item, PYPSA_SET_LEVEL, step);
    double loss = dc_pypsa_at(s->item, PYPSA_STANDING_LOSS, step);
    record->resource.bus = s->bus;
    row->discharge_cost = dc_pypsa_at(s->item, PYPSA_MARGINAL_COST, step);
    if (n->list == DC_PYPSA_STORES)
        fill_store(n, s, step, row);
    else
        fill_power(s, step, row);
    if (!isnan(set_mwh) && ends_snapshot)
        row->min_mwh = row->capacity_mwh = set_mwh;
    /* Nothing of a stated initial level is lost in the first snapshot. */
    row->standing_loss = loss != 0 && (cyclic || step->snapshot > 0) ? loss : NAN;
    row->cyclic = cyclic ? 1 : NAN;
    row->initial_mwh = cyclic ? NAN : s->item->number[PYPSA_INITIAL_LEVEL];
    row->final_mwh = cyclic ? NAN : 0;
}

static dc_status stage_inflows(dc_pypsa_network *n, const dc_pypsa_item *item) {
    bool drains = false;
    for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++) {
        dc_record row = dc_source_record(n->table, item->market_name, step->period);
        row.inflow.inflow_mw = dc_pypsa_at(item, PYPSA_INFLOW, step);
        drains = drains || row.inflow.inflow_mw < 0;
        if (row.inflow.inflow_mw > 0)
            DC_TRY(dc_source_stage(n->table, DC_INFLOWS, step->day, &row));
    }
    return drains ? dc_pypsa_depart(n, item, "inflow", "is left out where it is negative")
                  : DAYCLEAR_OK;
}

static dc_status note_departures(dc_pypsa_network *n, const dc_pypsa_item *item) {
    const dc_pypsa_item *carrier = dc_pypsa_find(n, DC_PYPSA_CARRIERS, item->text[PYPSA_CARRIER]);
    bool is_store = n->list == DC_PYPSA_STORES;
    bool cyclic = item->number[PYPSA_CYCLIC] != 0;
    bool is_set = false;
    bool goes_negative = false;
    bool loses = false;
    for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++) {
        is_set = is_set || !isnan(dc_pypsa_at(item, PYPSA_P_SET, step));
        goes_negative = goes_negative || (is_store && dc_pypsa_at(item, PYPSA_MIN_PU, step) < 0);
        loses = loses || (step->continues && dc_pypsa_at(item, PYPSA_STANDING_LOSS, step) != 0);
    }
    const struct {
        bool holds;
        const char *attribute, *treatment;
    } cases[] = {{is_set, "p_set", DC_LEFT_OUT},
                 {goes_negative, "e_min_pu", "is read as 0 where it is negative"},
                 {loses, "standing_loss", "is taken hour by hour within a longer snapshot"},
                 {cyclic && !n->is_one_day, is_store ? "e_cyclic" : "cyclic_state_of_charge",
                  "holds for each day's horizon, and not for all snapshots together"},
                 {!cyclic && carrier && carrier->number[PYPSA_CO2] != 0, "carrier",
                  "has emissions, which count for generators alone"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++)
        if (cases[i].holds)
            DC_TRY(dc_pypsa_depart(n, item, cases[i].attribute, cases[i].treatment));
    return DAYCLEAR_OK;
}

dc_status dc_pypsa_stage_storage(dc_pypsa_network *n, dc_pypsa_item *item) {
    bool is_store = n->list == DC_PYPSA_STORES;
    const dc_pypsa_item *bus = NULL;
    DC_TRY(dc_pypsa_bus_of(n, item, PYPSA_BUS, &bus));
    DC_TRY(dc_pypsa_fix_size(n, item));
    DC_TRY(dc_pypsa_name(n, item, DC_PYPSA_GENERATORS, is_store ? "store" : "storage unit"));
    storage s = {
        item, bus->market_name,
        fmin(item->number[PYPSA_SIZE], is_store ? DC_MAX_MAGNITUDE : DC_PYPSA_UNLIMITED_MW),
        item->number[PYPSA_INITIAL_LEVEL]};
    for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++)
        s.most_mwh = fmax(s.most_mwh, dc_pypsa_at(item, PYPSA_MAX_PU, step) * s.size);
    DC_TRY(dc_pypsa_stage_rows(
        n, (dc_pypsa_rows){DC_STORAGE, item->market_name, true, fill_storage, &s}));
    DC_TRY(stage_inflows(n, item));
    return note_departures(n, item);
}
