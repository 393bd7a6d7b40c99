/* A unit's cost of output and of a start, with the envelope of a curve that is not convex. */
#include "verify/pool_costs.h"

#include "verify/records.h"

static double slope_between(const dc_record *left, const dc_record *right) {
    return (right->cost_point.cost_per_h - left->cost_point.cost_per_h) /
           (right->cost_point.output_mw - left->cost_point.output_mw);
}

/* From each of its points, the envelope takes the least slope to any later one. */
static dc_status take_envelope(dc_arena *arena, dc_records *curve) {
    dc_records envelope = {0};
    for (size_t from = 0; from < curve->count;) {
        size_t next = from + 1;
        DC_TRY(DC_PUSH(arena, &envelope, curve->at[from]));
        for (size_t other = next + 1; other < curve->count; other++)
            if (slope_between(&curve->at[from], &curve->at[other]) <
                slope_between(&curve->at[from], &curve->at[next]))
                next = other;
        from = next;
    }
    *curve = envelope;
    return DAYCLEAR_OK;
}

dc_status dc_audit_costs_in(const dc_audit_pool *pool, const char *unit, int period,
                            dc_audit_costs *costs) {
    const dc_audit *audit = pool->audit;
    if (!dc_audit_rows_change(audit, DC_UNITS, period) &&
        !dc_audit_rows_change(audit, DC_COST_CURVES, period) &&
        !dc_audit_rows_change(audit, DC_STARTUP_COSTS, period))
        return DAYCLEAR_OK;
    const dc_record *row = dc_audit_in_force(audit, DC_UNITS, period, unit).at;
    *costs = (dc_audit_costs){row ? row->unit : NULL,
                              dc_audit_in_force(audit, DC_COST_CURVES, period, unit),
                              dc_audit_in_force(audit, DC_STARTUP_COSTS, period, unit),
                              dc_audit_settings(pool)->carbon_price};
    return dc_audit_settings(pool)->nonconvex_curves == DC_CURVES_ENVELOPE
               ? take_envelope(pool->audit->arena, &costs->curve)
               : DAYCLEAR_OK;
}

double dc_audit_cost_per_h(const dc_audit_costs *costs, double mw) {
    const dc_unit_numbers *row = costs->row;
    const dc_record *points = costs->curve.at;
    double curve = costs->curve.count == 1 ? points->cost_point.cost_per_h : 0;
    /* A convex curve is the highest of its pieces. */
    for (size_t i = 1; i < costs->curve.count; i++) {
        const dc_record *left = &points[i - 1];
        double piece = left->cost_point.cost_per_h +
                       slope_between(left, &points[i]) * (mw - left->cost_point.output_mw);
        curve = i == 1 ? piece : fmax(curve, piece);
    }
    double carbon = costs->carbon_price * dc_audit_or(row->co2_t_per_mwh, 0);
    return curve + dc_audit_or(row->no_load_cost, 0) +
           mw * (row->marginal_cost + carbon + mw * dc_audit_or(row->quadratic_cost, 0));
}

double dc_audit_start_cost(const dc_audit_costs *costs, double off_h) {
    double cost = dc_audit_or(costs->row->startup_cost, 0);
    for (size_t i = 0; i < costs->starts.count; i++)
        if (i == 0 || costs->starts.at[i].startup.off_h <= off_h + DC_AUDIT_HOURS)
            cost = costs->starts.at[i].startup.cost;
    return cost;
}
