/* Checks that each storage unit's state of charge follows from its output, and that both keep their
 * limits. */
#include "verify/pool.h"

enum {
    CHARGE_MW = DC_RESOURCE_OWN,
    DISCHARGE_MW,
    CAPACITY_MWH,
    CHARGE_EFFICIENCY,
    DISCHARGE_EFFICIENCY,
    DISCHARGE_COST,
    INITIAL_MWH,
    FINAL_MWH
};

/* Only the net output is stored, so charging and discharging at once would show as a wrong level.
 */
static void check_period(dc_audit *audit, const dc_value *input, const dc_value *row,
                         double before_mwh) {
    const char *name = dc_as_text(input[DC_ROW_NAME]);
    long period = (long)dc_as_int(row[DC_ROW_PERIOD]);
    double mw = dc_as_real(row[DC_DISPATCH_MW]);
    double stored_mwh = dc_as_real(row[DC_DISPATCH_MWH]);
    double drawn_mw = mw > 0 ? mw / dc_audit_number(input[DISCHARGE_EFFICIENCY], 1)
                             : mw * dc_audit_number(input[CHARGE_EFFICIENCY], 1);
    double level_mwh = before_mwh - drawn_mw * audit->period_h;
    double cost = fmax(0, mw) * dc_audit_number(input[DISCHARGE_COST], 0) * audit->period_h;
    if (dc_audit_exceeds(fabs(mw), dc_as_real(input[mw > 0 ? DISCHARGE_MW : CHARGE_MW])))
        dc_audit_report(audit, "period %ld: %s %s %g MW, beyond its limit", period, name,
                        mw > 0 ? "discharges" : "charges", fabs(mw));
    if (!dc_as_int(row[DC_DISPATCH_ON]) && dc_audit_differs(mw, 0))
        dc_audit_report(audit, "period %ld: %s has %g MW while idle", period, name, mw);
    if (dc_as_int(row[DC_DISPATCH_ON]) && mw == 0)
        dc_audit_report(audit, "period %ld: %s is idle, but stored as committed", period, name);
    if (dc_audit_differs(dc_as_real(row[DC_DISPATCH_AVAILABLE_MW]),
                         dc_as_real(input[DISCHARGE_MW])))
        dc_audit_report(audit, "period %ld: %s has %g MW available, not %g", period, name,
                        dc_as_real(input[DISCHARGE_MW]), dc_as_real(row[DC_DISPATCH_AVAILABLE_MW]));
    if (row[DC_DISPATCH_COMMITMENT_PRICE].type != DC_NULL ||
        row[DC_DISPATCH_RAMP_PRICE].type != DC_NULL)
        dc_audit_report(audit, "period %ld: %s is a store, and has no commitment or ramp price",
                        period, name);
    if (!isnan(before_mwh) && dc_audit_differs(stored_mwh, level_mwh))
        dc_audit_report(audit, "period %ld: %s holds %g MWh, but its output leaves %g", period,
                        name, stored_mwh, level_mwh);
    if (dc_audit_exceeds(0, stored_mwh) ||
        dc_audit_exceeds(stored_mwh, dc_as_real(input[CAPACITY_MWH])))
        dc_audit_report(audit, "period %ld: %s holds %g MWh, outside its capacity", period, name,
                        stored_mwh);
    if (!dc_audit_same_money(cost, dc_as_real(row[DC_DISPATCH_COST])) ||
        dc_as_real(row[DC_DISPATCH_START_COST]) != 0)
        dc_audit_report(audit, "period %ld: the cost of %s is not stored as %.10g", period, name,
                        cost);
}

static dc_status check_storage_unit(dc_audit_pool *pool, const dc_value *input) {
    dc_audit *audit = pool->audit;
    const char *name = dc_as_text(input[DC_ROW_NAME]);
    const dc_audit_state *carried = dc_audit_state_before(pool, name, true);
    double initial_mwh = dc_audit_number(input[INITIAL_MWH], 0);
    double level_mwh = carried ? fmin(carried->stored_mwh, dc_as_real(input[CAPACITY_MWH]))
                       : pool->warmed_up ? NAN
                                         : initial_mwh;
    double reach_mwh = fmax(0, level_mwh) + dc_as_real(input[CHARGE_MW]) *
                                                dc_audit_number(input[CHARGE_EFFICIENCY], 1) *
                                                audit->period_h * pool->periods;
    double final_mwh = fmin(reach_mwh, dc_audit_number(input[FINAL_MWH], initial_mwh));
    for (int period = 1; period <= pool->periods; period++) {
        const dc_value *row = dc_audit_take_dispatch(pool, input, period);
        if (!row)
            return DAYCLEAR_OK;
        int bus = dc_audit_bus_of(pool, input[DC_RESOURCE_BUS]);
        pool->buses[dc_audit_slot(pool, period, bus)].charge_mw += dc_as_real(input[CHARGE_MW]);
        check_period(audit, input, row, level_mwh);
        level_mwh = dc_as_real(row[DC_DISPATCH_MWH]);
    }
    if (pool->totals->look_ahead_h == 0 && dc_audit_exceeds(final_mwh, level_mwh))
        dc_audit_report(audit, "%s ends with %g MWh, short of its final %g", name, level_mwh,
                        final_mwh);
    return DC_PUSH(audit->arena, &pool->states,
                   (dc_audit_state){name, true, true, .stored_mwh = level_mwh});
}

dc_status dc_audit_storage(dc_audit_pool *pool) {
    for (size_t i = 0; i < pool->storage.rows; i++)
        DC_TRY(check_storage_unit(pool, dc_row(&pool->storage, i)));
    return DAYCLEAR_OK;
}
