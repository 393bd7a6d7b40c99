/* RTS-GMLC's gen.csv and storage.csv. */
#include "base/rounding.h"
#include "import/formats/rts/rts.h"

#include "statements.h"
#include "store/records.h"

#include <string.h>

enum {
    UID,
    BUS,
    TYPE,
    CATEGORY,
    MAX_MW,
    MIN_MW,
    MIN_DOWN,
    MIN_UP,
    RAMP,
    FUEL_PRICE,
    VOM,
    START_COST,
    PUMP_MW,
    ROUND_TRIP,
    START_HOURS,
    START_HEAT = START_HOURS + 3,
    FIRST_SHARE = START_HEAT + 3,
    FIRST_HEAT_RATE,
    FUEL,
    STOP_COST,
    CO2
};

enum { MOST_POINTS = 50 }; /* of a heat-rate curve, as in Prescient */

static const double TONNES_A_POUND = 0.45359237e-3;

typedef struct {
    dc_part buses;
    bool without_later_columns; /* see has_earlier_units */
    dc_rts_starts starts;
    /* Where each point's columns are in the header. */
    int share_at[MOST_POINTS], heat_rate_at[MOST_POINTS];
} reading;

enum { VOLUME = 1, INITIAL_VOLUME, POSITION };

static dc_rts_role role_of(const char *type) {
    static const char *const types[] = {[DC_RTS_CURTAILABLE] = "WIND|PV|SOLAR",
                                        [DC_RTS_MUST_TAKE] = "HYDRO|ROR|RTPV",
                                        [DC_RTS_SOLAR_THERMAL] = "CSP",
                                        [DC_RTS_STORAGE] = "STORAGE",
                                        [DC_RTS_IDLE] = "SYNC_COND"};
    char key[DC_NAME_SIZE];
    dc_key_of(type, key);
    for (int role = DC_RTS_CURTAILABLE; role <= DC_RTS_IDLE; role++)
        if (dc_key_among(key, types[role]))
            return (dc_rts_role)role;
    return DC_RTS_THERMAL;
}

/* Heat rates are in BTU/kWh: the first is the mean up to its point, the others incremental. */
static dc_status read_cost_curve(dc_table *table, const dc_record *unit, double fuel_price,
                                 double *mmbtu_per_mwh) {
    const reading *r = table->state;
    double last_mw = 0;
    double cost_per_h = 0;
    double mmbtu_per_h = 0;
    for (int i = 0; i < MOST_POINTS; i++) {
        double share = 0;
        double heat_rate = 0;
        DC_TRY(dc_rts_number(table, dc_column_at(table, r->share_at[i]), NAN, &share));
        if (isnan(share))
            return i ? DAYCLEAR_OK : DC_BAD_CELL(table, FIRST_SHARE, "the number is missing");
        if (r->heat_rate_at[i] < 0)
            return DC_BAD_CELL(table, DC_NO_COLUMN, "the column HR_incr_%d is missing", i);
        DC_TRY(dc_cell_number(table, dc_column_at(table, r->heat_rate_at[i]), 0, &heat_rate));
        /* The file's shares are rounded; without rounding again, the first point would just miss
         * the minimum output. */
        const double steps_per_mw = 1e4;
        double mw = nearbyint(share * unit->unit->max_mw * steps_per_mw) / steps_per_mw;
        if (mw < last_mw)
            return DC_BAD_CELL(table, dc_column_at(table, r->share_at[i]), "the output falls");
        cost_per_h += (mw - last_mw) * heat_rate / 1000 * fuel_price;
        mmbtu_per_h += (mw - last_mw) * heat_rate / 1000;
        *mmbtu_per_mwh = mw > 0 ? mmbtu_per_h / mw : 0;
        if (i == 0 || mw > last_mw)
            DC_TRY(dc_source_cost_point(table, DC_STANDING, unit->place, mw, dc_tidy(cost_per_h)));
        last_mw = mw;
    }
    return DAYCLEAR_OK;
}

/* Cold, warm and hot. A category counts only if the unit can start before a colder one begins. */
static dc_status read_start_costs(dc_table *table, const dc_record *unit, double fuel_price) {
    double colder_h = INFINITY;
    double other_cost = 0;
    bool needs_heat = false;
    DC_TRY(dc_rts_number(table, START_COST, 0, &other_cost));
    for (int i = 0; i < 3; i++) {
        double off_h = 0;
        double heat = 0;
        DC_TRY(dc_rts_number(table, START_HOURS + i, NAN, &off_h));
        DC_TRY(dc_rts_number(table, START_HEAT + i, NAN, &heat));
        if (!isnan(off_h) != !isnan(heat))
            return DC_BAD_CELL(table, (isnan(heat) ? START_HEAT : START_HOURS) + i,
                               "a start needs both its time and its heat, or neither");
        needs_heat = needs_heat || heat > 0;
        if (isnan(off_h) || fmax(off_h, unit->unit->min_down_h) >= colder_h)
            continue;
        colder_h = fmax(off_h, unit->unit->min_down_h);
        DC_TRY(dc_source_start_cost(table, DC_STANDING, unit->place, colder_h,
                                    dc_tidy(heat * fuel_price + other_cost)));
    }
    /* A unit that has to be heated up spends its first period at its minimum. */
    unit->unit->startup_mw = needs_heat ? unit->unit->min_mw : NAN;
    unit->unit->startup_cost = isinf(colder_h) ? other_cost : NAN;
    return DAYCLEAR_OK;
}

static dc_rts_start *start_of(const reading *r, const char *unit) {
    for (size_t i = 0; i < r->starts.count; i++)
        if (strcmp(r->starts.at[i].unit, unit) == 0)
            return &r->starts.at[i];
    return NULL;
}

/* A unit that has none stated is left free to stay on or to stop. */
static dc_status set_initial_state(dc_table *table, const dc_record *unit) {
    dc_unit_numbers *n = unit->unit;
    const dc_rts_start *start = start_of(table->state, unit->place);
    n->initial_on_h = dc_given_or(start ? start->on_h : NAN, n->min_up_h + 1);
    double mw = start ? dc_given_or(start->output_mw, n->min_mw) : n->min_mw;
    n->initial_mw = n->initial_on_h > 0 ? fmax(n->min_mw, fmin(mw, n->max_mw)) : 0;
    if (n->initial_on_h > 0 && (dc_exceeds(mw, n->max_mw) || dc_exceeds(n->min_mw, mw)))
        return dc_depart(table, "initial_status.csv", unit->place,
                         "has an output outside the limits, which is read as the nearer");
    return DAYCLEAR_OK;
}

/* A unit has one rate of emission, which is taken at its full output. */
static dc_status read_later_columns(dc_table *table, dc_unit_numbers *n, double mmbtu_per_mwh) {
    double stop_cost = 0;
    double pounds = 0;
    if (((const reading *)table->state)->without_later_columns)
        return DAYCLEAR_OK;
    DC_TRY(dc_rts_number(table, STOP_COST, 0, &stop_cost));
    DC_TRY(dc_rts_number(table, CO2, 0, &pounds));
    n->shutdown_cost = stop_cost != 0 ? stop_cost : NAN;
    n->co2_t_per_mwh = pounds != 0 ? dc_tidy(pounds * TONNES_A_POUND * mmbtu_per_mwh) : NAN;
    return DAYCLEAR_OK;
}

static dc_status read_thermal(dc_table *table, const dc_record *unit) {
    dc_unit_numbers *n = unit->unit;
    double mw_per_minute = 0;
    double fuel_price = 0;
    double mmbtu_per_mwh = 0;
    DC_TRY(dc_cell_volume(table, MIN_MW, 0, &n->min_mw));
    DC_TRY(dc_cell_number(table, MIN_UP, 0, &n->min_up_h));
    DC_TRY(dc_cell_number(table, MIN_DOWN, 0, &n->min_down_h));
    DC_TRY(dc_rts_number(table, RAMP, NAN, &mw_per_minute));
    DC_TRY(dc_cell_number(table, FUEL_PRICE, 0, &fuel_price));
    n->fuel_price = fuel_price;
    n->ramp_mw_per_h = dc_tidy(60 * mw_per_minute);
    n->shutdown_mw = n->min_mw;
    DC_TRY(set_initial_state(table, unit));
    DC_TRY(read_cost_curve(table, unit, fuel_price, &mmbtu_per_mwh));
    DC_TRY(read_later_columns(table, n, mmbtu_per_mwh));
    return read_start_costs(table, unit, fuel_price);
}

static dc_status read_unit(dc_table *table, const dc_record *note, dc_rts_role role) {
    dc_unit_numbers numbers;
    dc_record unit = dc_source_unit(table, note->place, note->note.place, &numbers);
    unit.resource.fuel = note->note.label;
    if (!unit.resource.fuel)
        DC_TRY(
            dc_rts_name(table, dc_cell_is_empty(table, FUEL) ? TYPE : FUEL, &unit.resource.fuel));
    numbers.max_mw = note->number[DC_RTS_MAX_MW];
    DC_TRY(dc_rts_number(table, VOM, 0, &numbers.marginal_cost));
    if (role == DC_RTS_THERMAL) {
        DC_TRY(read_thermal(table, &unit));
    } else {
        DC_TRY(dc_rts_number(table, MIN_MW, 0, &numbers.min_mw));
        /* A solar-thermal unit's minimum holds only while it runs. */
        numbers.min_mw = role == DC_RTS_SOLAR_THERMAL ? 0 : fmin(numbers.min_mw, numbers.max_mw);
        numbers.renewable = 1;
    }
    return dc_source_stage(table, DC_UNITS, DC_STANDING, &unit);
}

static dc_status read_store_terms(dc_table *table, dc_record *note) {
    double *number = note->number;
    DC_TRY(dc_rts_number(table, PUMP_MW, number[DC_RTS_MAX_MW], &number[DC_RTS_PUMP_MW]));
    DC_TRY(dc_rts_number(table, ROUND_TRIP, 100, &number[DC_RTS_ROUND_TRIP]));
    dc_snap_within(&number[DC_RTS_PUMP_MW], 0, NAN);
    dc_snap_within(&number[DC_RTS_ROUND_TRIP], NAN, 100);
    if (number[DC_RTS_PUMP_MW] < 0)
        return DC_BAD_CELL(table, PUMP_MW, "the volume is negative");
    if (number[DC_RTS_ROUND_TRIP] <= 1 || number[DC_RTS_ROUND_TRIP] > 100)
        return DC_BAD_CELL(table, ROUND_TRIP,
                           "the efficiency is a percentage, above 1 and at most 100");
    return DAYCLEAR_OK;
}

static dc_status read_generator(dc_table *table) {
    const reading *r = table->state;
    const char *type = NULL;
    dc_record note = dc_rts_note(table, DC_RTS_GENERATOR, NULL);
    DC_TRY(dc_rts_name(table, UID, &note.place));
    DC_TRY(dc_rts_bus(table, BUS, &r->buses, &note.note.place));
    DC_TRY(dc_rts_name(table, TYPE, &type));
    if (*dc_cell(table, CATEGORY))
        DC_TRY(dc_rts_name(table, CATEGORY, &note.note.label));
    dc_rts_role role = role_of(type);
    dc_rts_start *start = start_of(r, note.place);
    if (start)
        start->used = true;
    /* A renewable may leave its size to its series. */
    note.number[DC_RTS_MAX_MW] = 0;
    if (!dc_cell_is_empty(table, MAX_MW) ||
        (role != DC_RTS_CURTAILABLE && role != DC_RTS_MUST_TAKE))
        DC_TRY(dc_cell_volume(table, MAX_MW, 0, &note.number[DC_RTS_MAX_MW]));
    note.number[DC_RTS_ROLE] = role;
    if (role == DC_RTS_STORAGE)
        DC_TRY(read_store_terms(table, &note));
    else if (role != DC_RTS_IDLE)
        DC_TRY(read_unit(table, &note, role));
    return dc_source_stage(table, DC_SOURCE_NOTES, DC_STANDING, &note);
}

static dc_status find_point_columns(dc_table *table, reading *r) {
    for (int i = 0; i < MOST_POINTS; i++) {
        char name[DC_NUMBER_SIZE];
        bool twice = false;
        dc_format(name, sizeof name, "Output_pct_%d", i);
        r->share_at[i] = dc_column_position(name, &table->layout.header, &twice);
        dc_format(name, sizeof name, i ? "HR_incr_%d" : "HR_avg_%d", i);
        r->heat_rate_at[i] = dc_column_position(name, &table->layout.header, &twice);
        if (twice)
            return DC_FAIL(table->error, "line %d: the column Output_pct_%d or %s stands twice",
                           table->layout.header.line, i, name);
        /* Any of them may hold the number that proves the decimal mark. */
        if (r->share_at[i] >= 0)
            DC_TRY(
                DC_PUSH(table->arena, &table->layout.wide, (dc_wide_column){r->share_at[i], ""}));
    }
    return DAYCLEAR_OK;
}

/* Whether the market has units, and none with emissions or a shut-down cost, as earlier releases
 * stored them. The same file must then still be found unchanged, until --replace is given. */
static dc_status has_earlier_units(dc_table *table, bool *has) {
    enum { FORMAT = 6 }; /* the column of undated_rival_parts */
    dc_result parts;
    DC_TRY(dc_store_select(table->store, table->arena, dc_sql_undated_rival_parts,
                           DC_VALUES(dc_int(table->market_id), dc_text(dc_kinds[DC_UNITS].name)),
                           &parts));
    *has = false;
    for (size_t i = 0; i < parts.rows; i++) {
        dc_part part = {.kind = DC_UNITS};
        if (strcmp(dc_as_text(dc_row(&parts, i)[FORMAT]), table->layout.format->name) != 0)
            continue;
        *has = true;
        DC_TRY(
            dc_records_select(table->store, table->arena, dc_as_int(dc_row(&parts, i)[0]), &part));
        for (const dc_record *row = part.records; row < part.records + part.count; row++)
            *has = *has && isnan(row->unit->co2_t_per_mwh) && isnan(row->unit->shutdown_cost);
    }
    return DAYCLEAR_OK;
}

static dc_status read_generators(dc_table *table) {
    reading *r = NULL;
    DC_TRY(DC_ALLOC(table->arena, r, 1));
    DC_TRY(dc_rts_needed_notes(table, DC_RTS_BUS, &r->buses));
    DC_TRY(dc_rts_read_starts(table, &r->starts));
    DC_TRY(find_point_columns(table, r));
    if (!table->options->replace)
        DC_TRY(has_earlier_units(table, &r->without_later_columns));
    table->state = r;
    DC_TRY(dc_table_each(table, read_generator));
    for (size_t i = 0; i < r->starts.count; i++)
        if (!r->starts.at[i].used)
            DC_TRY(dc_depart(table, "initial_status.csv", r->starts.at[i].unit,
                             "is left out, as there is no such generator"));
    return DAYCLEAR_OK;
}

/* The reservoirs of hydro and solar units are left out: their series stand for them. */
static dc_status read_storage(dc_table *table) {
    static const char *const positions[] = {"head", "tail", NULL};
    dc_storage_numbers numbers;
    dc_record record = dc_storage_record_new(table->reader.line, &numbers);
    int tail = 0;
    DC_TRY(dc_rts_name(table, UID, &record.place));
    if (dc_cell_position(table, POSITION) >= 0)
        DC_TRY(dc_cell_choice(table, POSITION, positions, &tail));
    const dc_record *note = dc_rts_find(table->state, record.place);
    if (!note)
        return DC_BAD_CELL(table, UID, "gen.csv has no generator %s", record.place);
    if (tail || note->number[DC_RTS_ROLE] != DC_RTS_STORAGE)
        return DAYCLEAR_OK;
    record.resource.bus = note->note.place;
    record.storage->charge_mw = note->number[DC_RTS_PUMP_MW];
    record.storage->discharge_mw = note->number[DC_RTS_MAX_MW];
    record.storage->charge_efficiency = dc_tidy(sqrt(note->number[DC_RTS_ROUND_TRIP] / 100));
    record.storage->discharge_efficiency = record.storage->charge_efficiency;
    DC_TRY(dc_cell_volume(table, VOLUME, 3, &record.storage->capacity_mwh));
    DC_TRY(dc_cell_volume(table, INITIAL_VOLUME, 3, &record.storage->initial_mwh));
    return dc_source_stage(table, DC_STORAGE, DC_STANDING, &record);
}

static dc_status read_stores(dc_table *table) {
    return dc_rts_each(table, DC_RTS_GENERATOR, read_storage);
}

const dc_format_spec dc_rts_generators = {
    "rts-generators", DC_RTS, dc_rts_settings,
    .columns = {DC_WORDS("GEN UID"),
                DC_WORDS("Bus ID"),
                DC_WORDS("Unit Type"),
                {"Category", DC_TEXT_COLUMN, true},
                DC_FIGURES("PMax MW"),
                DC_FIGURES("PMin MW"),
                DC_FIGURES("Min Down Time Hr"),
                DC_FIGURES("Min Up Time Hr"),
                DC_FIGURES("Ramp Rate MW/Min"),
                DC_FIGURES("Fuel Price $/MMBTU"),
                DC_RTS_OPTIONAL("VOM"),
                DC_RTS_OPTIONAL("Non Fuel Start Cost $"),
                DC_RTS_OPTIONAL("Pump Load MW"),
                DC_RTS_OPTIONAL("Storage Roundtrip Efficiency"),
                DC_RTS_OPTIONAL("Start Time Cold Hr"),
                DC_RTS_OPTIONAL("Start Time Warm Hr"),
                DC_RTS_OPTIONAL("Start Time Hot Hr"),
                DC_RTS_OPTIONAL("Start Heat Cold MBTU|Start Heat Cold MMBTU"),
                DC_RTS_OPTIONAL("Start Heat Warm MBTU|Start Heat Warm MMBTU"),
                DC_RTS_OPTIONAL("Start Heat Hot MBTU|Start Heat Hot MMBTU"),
                DC_FIGURES("Output_pct_0"),
                DC_FIGURES("HR_avg_0"),
                {"Fuel", DC_TEXT_COLUMN, true},
                DC_RTS_OPTIONAL("Non Fuel Shutdown Cost $"),
                DC_RTS_OPTIONAL("Emissions CO2 Lbs/MMBTU")},
    .read = read_generators};

const dc_format_spec dc_rts_storage = {"rts-storage", DC_RTS, dc_rts_settings,
                                       .columns = {DC_WORDS("GEN UID"),
                                                   DC_FIGURES("Max Volume GWh"),
                                                   DC_FIGURES("Initial Volume GWh"),
                                                   {"position", DC_TEXT_COLUMN, true}},
                                       .read = read_stores};
