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
    {"bus", PYPSA_BUS, LOAD | GENERATOR | STORAGE},
    {"bus0", PYPSA_BUS, PASSIVE | LINK},
    {"bus1", PYPSA_OTHER_BUS, PASSIVE | LINK},
    {"carrier", PYPSA_CARRIER, BUS | GENERATOR | STORAGE},
    {"carrier_attribute", PYPSA_CARRIER, CONSTRAINT},
    {"type", PYPSA_TYPE, PASSIVE | CONSTRAINT},
    {"sense", PYPSA_SENSE, CONSTRAINT},
    {"constant", PYPSA_CONSTANT, CONSTRAINT, 0},
    {"active", PYPSA_ACTIVE, ALL & ~(BUS | CARRIER | LINE_TYPE | TRANSFORMER_TYPE | CONSTRAINT), 1},
    {"co2_emissions", PYPSA_CO2, CARRIER, 0},
    {"v_nom", PYPSA_V_NOM, BUS, 1},

    {"p_nom", PYPSA_SIZE, POWERED, 0},
    {"e_nom", PYPSA_SIZE, STORE, 0},
    {"s_nom", PYPSA_SIZE, PASSIVE | TRANSFORMER_TYPE, 0},
    {"p_nom_extendable", PYPSA_EXTENDABLE, POWERED, 0},
    {"e_nom_extendable", PYPSA_EXTENDABLE, STORE, 0},
    {"s_nom_extendable", PYPSA_EXTENDABLE, PASSIVE, 0},
    {"p_nom_opt", PYPSA_OPTIMAL_SIZE, POWERED, NAN},
    {"e_nom_opt", PYPSA_OPTIMAL_SIZE, STORE, NAN},
    {"s_nom_opt", PYPSA_OPTIMAL_SIZE, PASSIVE, NAN},
    {"p_min_pu", PYPSA_MIN_PU, GENERATOR | LINK, 0},
    {"p_min_pu", PYPSA_MIN_PU, STORAGE_UNIT, -1},
    {"e_min_pu", PYPSA_MIN_PU, STORE, 0},
    {"p_max_pu", PYPSA_MAX_PU, POWERED, 1},
    {"e_max_pu", PYPSA_MAX_PU, STORE, 1},
    {"s_max_pu", PYPSA_MAX_PU, PASSIVE, 1},
    {"p_set", PYPSA_P_SET, LOAD, 0},
    {"p_set", PYPSA_P_SET, GENERATOR | LINK | STORAGE, NAN},
    {"sign", PYPSA_SIGN, LOAD, -1},
    {"sign", PYPSA_SIGN, GENERATOR, 1},
    {"marginal_cost", PYPSA_MARGINAL_COST, POWERED | STORE, 0},
    {"marginal_cost_quadratic", PYPSA_QUADRATIC_COST, GENERATOR, 0},
    {"efficiency", PYPSA_EFFICIENCY, GENERATOR | LINK, 1},

    {"committable", PYPSA_COMMITTABLE, GENERATOR, 0},
    {"stand_by_cost", PYPSA_STAND_BY_COST, GENERATOR, 0},
    {"start_up_cost", PYPSA_START_UP_COST, GENERATOR, 0},
    {"shut_down_cost", PYPSA_SHUT_DOWN_COST, GENERATOR, 0},
    {"min_up_time", PYPSA_MIN_UP_TIME, GENERATOR, 0},
    {"min_down_time", PYPSA_MIN_DOWN_TIME, GENERATOR, 0},
    {"up_time_before", PYPSA_UP_TIME_BEFORE, GENERATOR, 1},
    {"down_time_before", PYPSA_DOWN_TIME_BEFORE, GENERATOR, 0},
    {"p_init", PYPSA_P_INIT, GENERATOR, NAN},
    {"ramp_limit_up", PYPSA_RAMP_UP, GENERATOR, NAN},
    {"ramp_limit_down", PYPSA_RAMP_DOWN, GENERATOR, NAN},
    {"ramp_limit_start_up", PYPSA_RAMP_START_UP, GENERATOR, NAN},
    {"ramp_limit_shut_down", PYPSA_RAMP_SHUT_DOWN, GENERATOR, NAN},
    {"e_sum_min", PYPSA_ENERGY_MIN, GENERATOR, -INFINITY},
    {"e_sum_max", PYPSA_ENERGY_MAX, GENERATOR, INFINITY},

    {"max_hours", PYPSA_MAX_HOURS, STORAGE_UNIT, 1},
    {"efficiency_store", PYPSA_STORE_EFFICIENCY, STORAGE_UNIT, 1},
    {"efficiency_dispatch|eff_dispatch", PYPSA_EFFICIENCY, STORAGE_UNIT, 1},
    {"standing_loss", PYPSA_STANDING_LOSS, STORAGE, 0},
    {"inflow", PYPSA_INFLOW, STORAGE_UNIT, 0},
    {"state_of_charge_initial", PYPSA_INITIAL_LEVEL, STORAGE_UNIT, 0},
    {"e_initial", PYPSA_INITIAL_LEVEL, STORE, 0},
    {"state_of_charge_set|soc_set", PYPSA_SET_LEVEL, STORAGE_UNIT, NAN},
    {"e_set", PYPSA_SET_LEVEL, STORE, NAN},
    {"cyclic_state_of_charge", PYPSA_CYCLIC, STORAGE_UNIT, 0},
    {"e_cyclic", PYPSA_CYCLIC, STORE, 0},

    {"x", PYPSA_X, PASSIVE, 0},
    {"x_per_length", PYPSA_X, LINE_TYPE, 0},
    {"vsc", PYPSA_X, TRANSFORMER_TYPE, 0},
    {"r", PYPSA_R, PASSIVE, 0},
    {"r_per_length", PYPSA_R, LINE_TYPE, 0},
    {"vscr", PYPSA_R, TRANSFORMER_TYPE, 0},
    {"length", PYPSA_LENGTH, LINE, 0},
    {"num_parallel", PYPSA_PARALLEL, PASSIVE, 1},
    {"v_ang_max", PYPSA_MAX_ANGLE, PASSIVE, INFINITY},
    {"phase_shift", PYPSA_PHASE_SHIFT, TRANSFORMER | TRANSFORMER_TYPE, 0},
    {"tap_ratio", PYPSA_TAP_RATIO, TRANSFORMER, 1},
    {"tap_position", PYPSA_TAP_POSITION, TRANSFORMER, 0},
    {"tap_neutral", PYPSA_TAP_POSITION, TRANSFORMER_TYPE, 0},
    {"tap_step", PYPSA_TAP_STEP, TRANSFORMER_TYPE, 0},

    {"maintainable", PYPSA_UNMODELLED, GENERATOR | LINK, 0},
    {"committable|delay", PYPSA_UNMODELLED, LINK, 0},
    {"ramp_limit_up|ramp_limit_down", PYPSA_UNMODELLED, LINK, NAN},
    {"marginal_cost_quadratic", PYPSA_UNMODELLED, STORAGE | LINK, 0},
    {"marginal_cost_storage|spill_cost", PYPSA_UNMODELLED, STORAGE, 0},
    {"p_dispatch_set|p_store_set", PYPSA_UNMODELLED, STORAGE_UNIT, NAN},
    {"sign", PYPSA_UNMODELLED, STORAGE, 1},
    {"phase_shift_min|phase_shift_max", PYPSA_UNMODELLED, TRANSFORMER, 0},
    {0}};

const dc_pypsa_column *dc_pypsa_column_named(dc_pypsa_list list, const char *heading) {
    char key[DC_NAME_SIZE];
    dc_key_of(heading, key);
    for (const dc_pypsa_column *column = dc_pypsa_columns; column->name; column++)
        if ((column->lists & 1U << list) && dc_key_among(key, column->name))
            return column;
    return NULL;
}
