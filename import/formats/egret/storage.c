/* Reads Egret's storage units, whose levels are shares of their capacity. */
#include "import/formats/egret/model.h"

static const double DEFAULT_LEVEL = 0.5;

static dc_status read_levels(dc_egret_model *in, int period, dc_storage_numbers *n) {
    double capacity_mwh = 0;
    double initial = 0;
    double last = 0;
    double least = 0;
    DC_TRY(dc_egret_number(in, "energy_capacity", 0, DC_EGRET_REQUIRED, &capacity_mwh));
    DC_TRY(dc_egret_number(in, "initial_state_of_charge", 0, DEFAULT_LEVEL, &initial));
    DC_TRY(dc_egret_number(in, "end_state_of_charge", 0, initial, &last));
    DC_TRY(dc_egret_number(in, "minimum_state_of_charge", period, 0, &least));
    n->capacity_mwh = capacity_mwh;
    n->initial_mwh = dc_tidy(initial * capacity_mwh);
    n->final_mwh = dc_tidy(last * capacity_mwh);
    n->min_mwh = least != 0 ? dc_tidy(least * capacity_mwh) : NAN;
    return DAYCLEAR_OK;
}

static dc_status fill_storage(dc_egret_model *in, int period, const void *context, dc_record *row) {
    dc_storage_numbers *n = row->storage;
    double retention = 1;
    double misspelt = 1;
    (void)context;
    DC_TRY(dc_egret_bus_of(in, "bus", &row->resource.bus));
    DC_TRY(dc_egret_number(in, "max_charge_rate", period, 0, &n->charge_mw));
    DC_TRY(dc_egret_number(in, "max_discharge_rate", period, 0, &n->discharge_mw));
    DC_TRY(dc_egret_number(in, "charge_efficiency", period, 1, &n->charge_efficiency));
    /* Egret's code spells it so, and its documents do not. */
    DC_TRY(dc_egret_number(in, "discharge_efficienty", period, 1, &misspelt));
    DC_TRY(dc_egret_number(in, "discharge_efficiency", period, misspelt, &n->discharge_efficiency));
    DC_TRY(dc_egret_number(in, "charge_cost", period, 0, &n->charge_cost));
    DC_TRY(dc_egret_number(in, "discharge_cost", period, 0, &n->discharge_cost));
    /* Nothing of the initial level is lost in the first period. */
    if (period > 0)
        DC_TRY(dc_egret_number(in, "retention_rate_60min", period, 1, &retention));
    n->standing_loss = dc_tidy(1 - retention);
    return read_levels(in, period, n);
}

dc_status dc_egret_read_storage(dc_egret_model *in) {
    static const char *const unmodelled[] = {"min_charge_rate", "min_discharge_rate", NULL};
    static const struct {
        const char *key, *rate_key;
    } ramps[] = {{"ramp_up_input_60min", "max_charge_rate"},
                 {"ramp_down_input_60min", "max_charge_rate"},
                 {"ramp_up_output_60min", "max_discharge_rate"},
                 {"ramp_down_output_60min", "max_discharge_rate"}};
    for (size_t i = 0; i < DC_COUNT(ramps); i++) {
        double ramp_mw_per_h = 0;
        double rate_mw = 0;
        DC_TRY(dc_egret_limit(in, ramps[i].key, 0, INFINITY, &ramp_mw_per_h));
        DC_TRY(dc_egret_number(in, ramps[i].rate_key, 0, 0, &rate_mw));
        if (ramp_mw_per_h * in->period_h < rate_mw)
            DC_TRY(dc_egret_depart(in, ramps[i].key, DC_LEFT_OUT));
    }
    DC_TRY(dc_egret_leave_out(in, unmodelled));
    return dc_egret_stage(in, DC_STORAGE, fill_storage, NULL);
}
