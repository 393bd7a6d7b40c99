/* RTS-GMLC's gen.csv and storage.csv. */
#include "base/rounding.h"
#include "import/formats/rts/rts.h"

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
    SHARE = START_HEAT + 3,
    HEAT_RATE = SHARE + 6,
    POINTS = 6
};
enum { VOLUME = 1, INITIAL_VOLUME, POSITION };

static dc_rts_role role_of(const char *type) {
    static const char *const types[] = {[DC_RTS_CURTAILABLE] = "WIND|PV",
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
static dc_status read_cost_curve(dc_table *table, const dc_record *unit, double fuel_price) {
    double last_mw = 0;
    double cost_per_h = 0;
    for (int i = 0; i < POINTS; i++) {
        double share = 0;
        double heat_rate = 0;
        DC_TRY(dc_rts_number(table, SHARE + i, NAN, &share));
        if (isnan(share))
            return i ? DAYCLEAR_OK : DC_BAD_CELL(table, SHARE, "the number is missing");
        DC_TRY(dc_cell_number(table, HEAT_RATE + i, 0, &heat_rate));
        /* The file's shares are rounded; without rounding again, the first point would just miss
         * the minimum output. */
        const double steps_per_mw = 1e4;
        double mw = nearbyint(share * unit->unit->max_mw * steps_per_mw) / steps_per_mw;
        if (mw < last_mw)
            return DC_BAD_CELL(table, SHARE + i, "the output falls");
        cost_per_h += (mw - last_mw) * heat_rate / 1000 * fuel_price;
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
    DC_TRY(dc_rts_number(table, START_COST, 0, &other_cost));
    for (int i = 0; i < 3; i++) {
        double off_h = 0;
        double heat = 0;
        DC_TRY(dc_rts_number(table, START_HOURS + i, NAN, &off_h));
        DC_TRY(dc_rts_number(table, START_HEAT + i, NAN, &heat));
        if (!isnan(off_h) != !isnan(heat))
            return DC_BAD_CELL(table, (isnan(heat) ? START_HEAT : START_HOURS) + i,
                               "a start needs both its time and its heat, or neither");
        if (isnan(off_h) || fmax(off_h, unit->unit->min_down_h) >= colder_h)
            continue;
        colder_h = fmax(off_h, unit->unit->min_down_h);
        DC_TRY(dc_source_start_cost(table, DC_STANDING, unit->place, colder_h,
                                    dc_tidy(heat * fuel_price + other_cost)));
    }
    unit->unit->startup_cost = isinf(colder_h) ? other_cost : NAN;
    return DAYCLEAR_OK;
}

static dc_status read_thermal(dc_table *table, const dc_record *unit) {
    dc_unit_numbers *n = unit->unit;
    double mw_per_minute = 0;
    double fuel_price = 0;
    DC_TRY(dc_cell_volume(table, MIN_MW, 0, &n->min_mw));
    DC_TRY(dc_cell_number(table, MIN_UP, 0, &n->min_up_h));
    DC_TRY(dc_cell_number(table, MIN_DOWN, 0, &n->min_down_h));
    DC_TRY(dc_rts_number(table, RAMP, NAN, &mw_per_minute));
    DC_TRY(dc_cell_number(table, FUEL_PRICE, 0, &fuel_price));
    n->fuel_price = fuel_price;
    n->ramp_mw_per_h = dc_tidy(60 * mw_per_minute);
    n->startup_mw = n->shutdown_mw = n->min_mw;
    /* The data has no initial state. This one leaves the first day free to keep or stop any unit.
     */
    n->initial_on_h = n->min_up_h + 1;
    n->initial_mw = n->min_mw;
    DC_TRY(read_cost_curve(table, unit, fuel_price));
    return read_start_costs(table, unit, fuel_price);
}

static dc_status read_unit(dc_table *table, const dc_record *note, dc_rts_role role) {
    dc_unit_numbers numbers;
    dc_record unit = dc_source_unit(table, note->place, note->note.place, &numbers);
    unit.resource.fuel = note->note.label;
    numbers.max_mw = note->number[DC_RTS_MAX_MW];
    DC_TRY(dc_rts_number(table, VOM, 0, &numbers.marginal_cost));
    if (role == DC_RTS_THERMAL) {
        DC_TRY(read_thermal(table, &unit));
    } else {
        numbers.min_mw = 0;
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
    const char *type = NULL;
    dc_record note = dc_rts_note(table, DC_RTS_GENERATOR, NULL);
    DC_TRY(dc_rts_name(table, UID, &note.place));
    DC_TRY(dc_rts_bus(table, BUS, table->state, &note.note.place));
    DC_TRY(dc_rts_name(table, TYPE, &type));
    DC_TRY(dc_rts_name(table, CATEGORY, &note.note.label));
    DC_TRY(dc_cell_volume(table, MAX_MW, 0, &note.number[DC_RTS_MAX_MW]));
    dc_rts_role role = role_of(type);
    note.number[DC_RTS_ROLE] = role;
    if (role == DC_RTS_STORAGE)
        DC_TRY(read_store_terms(table, &note));
    else if (role != DC_RTS_IDLE)
        DC_TRY(read_unit(table, &note, role));
    return dc_source_stage(table, DC_SOURCE_NOTES, DC_STANDING, &note);
}

static dc_status read_generators(dc_table *table) {
    return dc_rts_each(table, DC_RTS_BUS, read_generator);
}

/* The reservoirs of hydro and solar units are left out: their series stand for them. */
static dc_status read_storage(dc_table *table) {
    static const char *const positions[] = {"head", "tail", NULL};
    dc_storage_numbers numbers;
    dc_record record = dc_storage_record_new(table->reader.line, &numbers);
    int tail = 0;
    DC_TRY(dc_rts_name(table, UID, &record.place));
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
                DC_WORDS("Category"),
                DC_FIGURES("PMax MW"),
                DC_FIGURES("PMin MW"),
                DC_FIGURES("Min Down Time Hr"),
                DC_FIGURES("Min Up Time Hr"),
                DC_FIGURES("Ramp Rate MW/Min"),
                DC_FIGURES("Fuel Price $/MMBTU"),
                DC_RTS_OPTIONAL("VOM"),
                DC_FIGURES("Non Fuel Start Cost $"),
                DC_RTS_OPTIONAL("Pump Load MW"),
                DC_RTS_OPTIONAL("Storage Roundtrip Efficiency"),
                DC_FIGURES("Start Time Cold Hr"),
                DC_FIGURES("Start Time Warm Hr"),
                DC_FIGURES("Start Time Hot Hr"),
                DC_FIGURES("Start Heat Cold MBTU|Start Heat Cold MMBTU"),
                DC_FIGURES("Start Heat Warm MBTU|Start Heat Warm MMBTU"),
                DC_FIGURES("Start Heat Hot MBTU|Start Heat Hot MMBTU"),
                DC_FIGURES("Output_pct_0"),
                DC_RTS_OPTIONAL("Output_pct_1"),
                DC_RTS_OPTIONAL("Output_pct_2"),
                DC_RTS_OPTIONAL("Output_pct_3"),
                DC_RTS_OPTIONAL("Output_pct_4"),
                DC_RTS_OPTIONAL("Output_pct_5"),
                DC_FIGURES("HR_avg_0"),
                DC_RTS_OPTIONAL("HR_incr_1"),
                DC_RTS_OPTIONAL("HR_incr_2"),
                DC_RTS_OPTIONAL("HR_incr_3"),
                DC_RTS_OPTIONAL("HR_incr_4"),
                DC_RTS_OPTIONAL("HR_incr_5")},
    .read = read_generators};

const dc_format_spec dc_rts_storage = {
    "rts-storage", DC_RTS, dc_rts_settings,
    .columns = {DC_WORDS("GEN UID"), DC_FIGURES("Max Volume GWh"), DC_FIGURES("Initial Volume GWh"),
                DC_WORDS("position")},
    .read = read_stores};
