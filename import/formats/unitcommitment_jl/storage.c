/* Reads an instance's storage units. */
#include "base/rounding.h"
#include "import/formats/unitcommitment_jl/instance.h"

/* Ours can run empty, so its levels count from the file's minimum level. */
static dc_status read_levels(dc_ucjl *in, dc_record *row) {
    static const char initial_key[] = "Initial level (MWh)";
    static const char last_most_key[] = "Last period maximum level (MWh)";
    double least = 0;
    double most = 0;
    double initial = 0;
    double last_least = 0;
    double last_most = 0;
    DC_TRY(dc_ucjl_constant(in, "Minimum level (MWh)", 0, DC_UCJL_MOST, &least));
    DC_TRY(dc_ucjl_constant(in, "Maximum level (MWh)", DC_UCJL_REQUIRED, DC_UCJL_LEAST, &most));
    DC_TRY(dc_ucjl_number(in, initial_key, 0, &initial));
    DC_TRY(dc_ucjl_number(in, "Last period minimum level (MWh)", least, &last_least));
    DC_TRY(dc_ucjl_number(in, last_most_key, most, &last_most));
    if (most < least)
        return DC_BAD_JSON(in->json, "its minimum level of %g MWh is above its maximum of %g",
                           least, most);
    if (dc_exceeds(least, initial) || dc_exceeds(initial, most))
        DC_TRY(dc_ucjl_depart(in, initial_key, "is outside the limits, and is read as the nearer"));
    if (dc_exceeds(most, last_most))
        DC_TRY(dc_ucjl_depart(in, last_most_key, "is left out"));
    in->storage_with_a_floor += least != 0;
    row->storage->capacity_mwh = most - least;
    row->storage->initial_mwh = fmax(0, fmin(initial, most) - least);
    row->storage->final_mwh = fmax(0, last_least - least);
    return DAYCLEAR_OK;
}

/* Charging is paid for with the discharge that it allows, which is exact if the unit ends at its
 * initial level. */
static dc_status read_costs(dc_ucjl *in, dc_record *row) {
    static const char charge_key[] = "Charge cost ($/MW)";
    double charge = 0;
    double discharge = 0;
    DC_TRY(dc_ucjl_constant(in, charge_key, 0, DC_UCJL_MEAN, &charge));
    DC_TRY(dc_ucjl_constant(in, "Discharge cost ($/MW)", 0, DC_UCJL_MEAN, &discharge));
    double round_trip = row->storage->charge_efficiency * row->storage->discharge_efficiency;
    row->storage->discharge_cost =
        (discharge + (round_trip > 0 ? charge / round_trip : 0)) * in->steps_per_hour;
    return charge != 0 ? dc_ucjl_depart(in, charge_key, "is paid when the energy is discharged")
                       : DAYCLEAR_OK;
}

dc_status dc_ucjl_read_storage(dc_ucjl *in) {
    static const char both_key[] = "Allow simultaneous charging and discharging";
    dc_storage_numbers numbers;
    dc_record row = dc_storage_record_new(in->table->reader.line, &numbers);
    dc_ucjl_series both;
    row.place = in->json->owner;
    DC_TRY(dc_ucjl_bus(in, "Bus", &row.resource.bus));
    DC_TRY(dc_ucjl_constant(in, "Maximum charge rate (MW)", DC_UCJL_REQUIRED, DC_UCJL_LEAST,
                            &row.storage->charge_mw));
    DC_TRY(dc_ucjl_constant(in, "Maximum discharge rate (MW)", DC_UCJL_REQUIRED, DC_UCJL_LEAST,
                            &row.storage->discharge_mw));
    DC_TRY(dc_ucjl_constant(in, "Charge efficiency", 1, DC_UCJL_MEAN,
                            &row.storage->charge_efficiency));
    DC_TRY(dc_ucjl_constant(in, "Discharge efficiency", 1, DC_UCJL_MEAN,
                            &row.storage->discharge_efficiency));
    DC_TRY(read_levels(in, &row));
    DC_TRY(read_costs(in, &row));
    DC_TRY(dc_ucjl_leave_out(in, "Loss factor"));
    DC_TRY(dc_ucjl_leave_out(in, "Minimum charge rate (MW)"));
    DC_TRY(dc_ucjl_leave_out(in, "Minimum discharge rate (MW)"));
    DC_TRY(dc_ucjl_leave_out_investment(in));
    /* Doing both at once is of use only to a unit that loses energy by it. */
    DC_TRY(dc_ucjl_get_series(in, both_key, 1, &both));
    if (both.most != 0 && row.storage->charge_efficiency * row.storage->discharge_efficiency < 1)
        DC_TRY(dc_ucjl_depart(in, both_key, "is read as false"));
    return dc_source_stage(in->table, DC_STORAGE, in->day, &row);
}
