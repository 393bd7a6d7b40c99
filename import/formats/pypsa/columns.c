/* The attributes that bear on PyPSA's dispatch and commitment, with their defaults. Those of
 * investment, of reactive power and of results are not listed, and are passed over. */
#include "import/formats/pypsa/network.h"

const char *const dc_pypsa_list_names[DC_PYPSA_LIST_COUNT + 1] = {"buses",
                                                                  "carriers",
                                                                  "line_types",
                                                                  "transformer_types",
                                                                  "loads",
                                                                  "generators",
                                                                  "storage_units",
                                                                  "stores",
                                                                  "lines",
                                                                  "transformers",
                                                                  "links",
                                                                  "processes",
                                                                  "global_constraints"};

enum {
    BUS = 1 << DC_PYPSA_BUSES,
    CARRIER = 1 << DC_PYPSA_CARRIERS,
    LINE_TYPE = 1 << DC_PYPSA_LINE_TYPES,
    TRANSFORMER_TYPE = 1 << DC_PYPSA_TRANSFORMER_TYPES,
    LOAD = 1 << DC_PYPSA_LOADS,
    GENERATOR = 1 << DC_PYPSA_GENERATORS,
    STORAGE_UNIT = 1 << DC_PYPSA_STORAGE_UNITS,
    STORE = 1 << DC_PYPSA_STORES,
    LINE = 1 << DC_PYPSA_LINES,
    TRANSFORMER = 1 << DC_PYPSA_TRANSFORMERS,
    LINK = 1 << DC_PYPSA_LINKS,
    CONSTRAINT = 1 << DC_PYPSA_CONSTRAINTS,
    STORAGE = STORAGE_UNIT | STORE,
    PASSIVE = LINE | TRANSFORMER,
    POWERED = GENERATOR | STORAGE_UNIT | LINK,
    ALL = (1 << DC_PYPSA_LIST_COUNT) - 1
};

/* A workbook's sheets have shorter names for some. */
const dc_pypsa_column dc_pypsa_columns[] = {
    {PYPSA_BUS, "bus", LOAD | GENERATOR | STORAGE},
    {PYPSA_BUS, "bus0", PASSIVE | LINK},
    {PYPSA_OTHER_BUS, "bus1", PASSIVE | LINK},
    {PYPSA_CARRIER, "carrier", BUS | GENERATOR | STORAGE},
    {PYPSA_CARRIER, "carrier_attribute", CONSTRAINT},
    {PYPSA_TYPE, "type", PASSIVE | CONSTRAINT},
    {PYPSA_SENSE, "sense", CONSTRAINT},
    {PYPSA_CONSTANT, "constant", CONSTRAINT, 0},
    {PYPSA_ACTIVE, "active", ALL & ~(BUS | CARRIER | LINE_TYPE | TRANSFORMER_TYPE | CONSTRAINT), 1},
    {PYPSA_CO2, "co2_emissions", CARRIER, 0},
    {PYPSA_V_NOM, "v_nom", BUS, 1},

    {PYPSA_SIZE, "p_nom", POWERED, 0},
    {PYPSA_SIZE, "e_nom", STORE, 0},
    {PYPSA_SIZE, "s_nom", PASSIVE | TRANSFORMER_TYPE, 0},
    {PYPSA_EXTENDABLE, "p_nom_extendable", POWERED, 0},
    {PYPSA_EXTENDABLE, "e_nom_extendable", STORE, 0},
    {PYPSA_EXTENDABLE, "s_nom_extendable", PASSIVE, 0},
    {PYPSA_OPTIMAL_SIZE, "p_nom_opt", POWERED, NAN},
    {PYPSA_OPTIMAL_SIZE, "e_nom_opt", STORE, NAN},
    {PYPSA_OPTIMAL_SIZE, "s_nom_opt", PASSIVE, NAN},
    {PYPSA_MIN_PU, "p_min_pu", GENERATOR | LINK, 0},
    {PYPSA_MIN_PU, "p_min_pu", STORAGE_UNIT, -1},
    {PYPSA_MIN_PU, "e_min_pu", STORE, 0},
    {PYPSA_MAX_PU, "p_max_pu", POWERED, 1},
    {PYPSA_MAX_PU, "e_max_pu", STORE, 1},
    {PYPSA_MAX_PU, "s_max_pu", PASSIVE, 1},
    {PYPSA_P_SET, "p_set", LOAD, 0},
    {PYPSA_P_SET, "p_set", GENERATOR | LINK | STORAGE, NAN},
    {PYPSA_SIGN, "sign", LOAD, -1},
    {PYPSA_SIGN, "sign", GENERATOR, 1},
    {PYPSA_MARGINAL_COST, "marginal_cost", POWERED | STORE, 0},
    {PYPSA_QUADRATIC_COST, "marginal_cost_quadratic", GENERATOR, 0},
    {PYPSA_EFFICIENCY, "efficiency", GENERATOR | LINK, 1},

    {PYPSA_COMMITTABLE, "committable", GENERATOR, 0},
    {PYPSA_STAND_BY_COST, "stand_by_cost", GENERATOR, 0},
    {PYPSA_START_UP_COST, "start_up_cost", GENERATOR, 0},
    {PYPSA_SHUT_DOWN_COST, "shut_down_cost", GENERATOR, 0},
    {PYPSA_MIN_UP_TIME, "min_up_time", GENERATOR, 0},
    {PYPSA_MIN_DOWN_TIME, "min_down_time", GENERATOR, 0},
    {PYPSA_UP_TIME_BEFORE, "up_time_before", GENERATOR, 1},
    {PYPSA_DOWN_TIME_BEFORE, "down_time_before", GENERATOR, 0},
    {PYPSA_P_INIT, "p_init", GENERATOR, NAN},
    {PYPSA_RAMP_UP, "ramp_limit_up", GENERATOR, NAN},
    {PYPSA_RAMP_DOWN, "ramp_limit_down", GENERATOR, NAN},
    {PYPSA_RAMP_START_UP, "ramp_limit_start_up", GENERATOR, NAN},
    {PYPSA_RAMP_SHUT_DOWN, "ramp_limit_shut_down", GENERATOR, NAN},
    {PYPSA_ENERGY_MIN, "e_sum_min", GENERATOR, -INFINITY},
    {PYPSA_ENERGY_MAX, "e_sum_max", GENERATOR, INFINITY},

    {PYPSA_MAX_HOURS, "max_hours", STORAGE_UNIT, 1},
    {PYPSA_STORE_EFFICIENCY, "efficiency_store", STORAGE_UNIT, 1},
    {PYPSA_EFFICIENCY, "efficiency_dispatch|eff_dispatch", STORAGE_UNIT, 1},
    {PYPSA_STANDING_LOSS, "standing_loss", STORAGE, 0},
    {PYPSA_INFLOW, "inflow", STORAGE_UNIT, 0},
    {PYPSA_INITIAL_LEVEL, "state_of_charge_initial", STORAGE_UNIT, 0},
    {PYPSA_INITIAL_LEVEL, "e_initial", STORE, 0},
    {PYPSA_SET_LEVEL, "state_of_charge_set|soc_set", STORAGE_UNIT, NAN},
    {PYPSA_SET_LEVEL, "e_set", STORE, NAN},
    {PYPSA_CYCLIC, "cyclic_state_of_charge", STORAGE_UNIT, 0},
    {PYPSA_CYCLIC, "e_cyclic", STORE, 0},

    {PYPSA_X, "x", PASSIVE, 0},
    {PYPSA_X, "x_per_length", LINE_TYPE, 0},
    {PYPSA_X, "vsc", TRANSFORMER_TYPE, 0},
    {PYPSA_R, "r", PASSIVE, 0},
    {PYPSA_R, "r_per_length", LINE_TYPE, 0},
    {PYPSA_R, "vscr", TRANSFORMER_TYPE, 0},
    {PYPSA_LENGTH, "length", LINE, 0},
    {PYPSA_PARALLEL, "num_parallel", PASSIVE, 1},
    {PYPSA_MAX_ANGLE, "v_ang_max", PASSIVE, INFINITY},
    {PYPSA_PHASE_SHIFT, "phase_shift", TRANSFORMER | TRANSFORMER_TYPE, 0},
    {PYPSA_TAP_RATIO, "tap_ratio", TRANSFORMER, 1},
    {PYPSA_TAP_POSITION, "tap_position", TRANSFORMER, 0},
    {PYPSA_TAP_POSITION, "tap_neutral", TRANSFORMER_TYPE, 0},
    {PYPSA_TAP_STEP, "tap_step", TRANSFORMER_TYPE, 0},

    {PYPSA_UNMODELLED, "maintainable", GENERATOR | LINK, 0},
    {PYPSA_UNMODELLED, "committable|delay", LINK, 0},
    {PYPSA_UNMODELLED, "ramp_limit_up|ramp_limit_down", LINK, NAN},
    {PYPSA_UNMODELLED, "marginal_cost_quadratic", STORAGE | LINK, 0},
    {PYPSA_UNMODELLED, "marginal_cost_storage|spill_cost", STORAGE, 0},
    {PYPSA_UNMODELLED, "p_dispatch_set|p_store_set", STORAGE_UNIT, NAN},
    {PYPSA_UNMODELLED, "sign", STORAGE, 1},
    {PYPSA_UNMODELLED, "phase_shift_min|phase_shift_max", TRANSFORMER, 0},
    {0}};

const dc_pypsa_column *dc_pypsa_column_named(dc_pypsa_list list, const char *heading) {
    char key[DC_NAME_SIZE];
    dc_key_of(heading, key);
    for (const dc_pypsa_column *column = dc_pypsa_columns; column->name; column++)
        if ((column->lists & 1U << list) && dc_key_among(key, column->name))
            return column;
    return NULL;
}
