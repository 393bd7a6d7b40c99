/* Checks that each storage unit's state of charge follows from its output, inflow and spill, and
 * that those and its reserve keep their limits. */
#include "verify/pool.h"
#include "verify/records.h"

/* The model's rule: reserve must be deliverable for this long. */
static const double reserve_h = 1;

/* A storage unit in one period, as its rows have it and as it is dispatched. */
typedef struct {
    const char *name;
    int period;
    const dc_storage_numbers *input;
    double most_in_mw, most_out_mw, in_share, out_share, retention, inflow_mw;
    const dc_value *row;
    double in_mw, out_mw, spill_mw, stored_mwh;
} stage;

static stage stage_of(const dc_audit_pool *pool, const dc_record *standing, int period) {
    const dc_day_inputs *inputs = &pool->audit->stored.inputs;
    const dc_record *own = dc_audit_in_force(pool->audit, DC_STORAGE, period, standing->place).at;
    const dc_record *given =
        dc_audit_records_of(&inputs->records[DC_AVAILABILITY], period, standing->place).at;
    const dc_record *inflow =
        dc_audit_records_of(&inputs->records[DC_INFLOWS], period, standing->place).at;
    const dc_storage_numbers *input = (own ? own : standing)->storage;
    stage s = {standing->place,
               period,
               input,
               input->charge_mw,
               input->discharge_mw,
               dc_audit_or(input->charge_efficiency, 1),
               dc_audit_or(input->discharge_efficiency, 1),
               pow(1 - dc_audit_or(input->standing_loss, 0), pool->audit->period_h),
               inflow ? inflow->inflow.inflow_mw : 0};
    if (given) {
        s.most_out_mw = given->availability.max_mw;
        s.most_in_mw = given->availability.min_mw < 0 ? -given->availability.min_mw
                       : s.most_out_mw == 0           ? 0
                                                      : s.most_in_mw;
    }
    if (!own || input->in_service == 0)
        s.most_in_mw = s.most_out_mw = 0;
    return s;
}

/* Without `simultaneous`, charging and discharging at once would show as a wrong level. */
static void take_row(const dc_value *row, stage *s) {
    double both_mw = dc_audit_number(row[DC_DISPATCH_SIMULTANEOUS_MW], 0);
    s->row = row;
    s->in_mw = fmax(0, -dc_as_real(row[DC_DISPATCH_MW])) + both_mw;
    s->out_mw = fmax(0, dc_as_real(row[DC_DISPATCH_MW])) + both_mw;
    s->spill_mw = dc_audit_number(row[DC_DISPATCH_SPILL_MW], 0);
    s->stored_mwh = dc_as_real(row[DC_DISPATCH_MWH]);
}

static void check_power(dc_audit *audit, const stage *s) {
    const dc_value *row = s->row;
    double both_mw = dc_audit_number(row[DC_DISPATCH_SIMULTANEOUS_MW], 0);
    bool too_much_out = dc_audit_exceeds(s->out_mw, s->most_out_mw);
    if (too_much_out || dc_audit_exceeds(s->in_mw, s->most_in_mw))
        dc_audit_report(audit, "period %d: %s %s %g MW, beyond its limit", s->period, s->name,
                        too_much_out ? "discharges" : "charges",
                        too_much_out ? s->out_mw : s->in_mw);
    if (both_mw < 0 || (both_mw > 0 && s->input->simultaneous != 1))
        dc_audit_report(audit, "period %d: %s cannot both charge and discharge %g MW", s->period,
                        s->name, both_mw);
    if (!dc_as_int(row[DC_DISPATCH_ON]) && dc_audit_differs(s->in_mw + s->out_mw, 0))
        dc_audit_report(audit, "period %d: %s has %g MW while idle", s->period, s->name,
                        s->out_mw - s->in_mw);
    if (dc_as_int(row[DC_DISPATCH_ON]) && s->in_mw + s->out_mw == 0)
        dc_audit_report(audit, "period %d: %s is idle, but stored as committed", s->period,
                        s->name);
    if (dc_audit_differs(dc_as_real(row[DC_DISPATCH_AVAILABLE_MW]), s->most_out_mw))
        dc_audit_report(audit, "period %d: %s has %g MW available, not %g", s->period, s->name,
                        s->most_out_mw, dc_as_real(row[DC_DISPATCH_AVAILABLE_MW]));
    if (dc_audit_number(row[DC_DISPATCH_CO2_T], 0) != 0)
        dc_audit_report(audit, "period %d: %s is a store, and emits nothing", s->period, s->name);
    if (row[DC_DISPATCH_COMMITMENT_PRICE].type != DC_NULL ||
        row[DC_DISPATCH_RAMP_PRICE].type != DC_NULL)
        dc_audit_report(audit, "period %d: %s is a store, and has no commitment or ramp price",
                        s->period, s->name);
}

/* Before the period: its energy, the most that it could have had, and its capacity. NAN for what is
 * not known. */
typedef struct {
    double level_mwh, reach_mwh, capacity_mwh;
} before;

static void check_level(dc_audit *audit, const stage *s, before *b) {
    double hours = audit->period_h;
    double capacity_mwh = s->input->capacity_mwh;
    double level_mwh =
        s->retention * b->level_mwh +
        hours * (s->inflow_mw - s->spill_mw + s->in_mw * s->in_share - s->out_mw / s->out_share);
    double most_spill_mw =
        s->inflow_mw + fmax(0, s->retention * b->capacity_mwh - capacity_mwh) / hours;
    b->reach_mwh = fmin(capacity_mwh, s->retention * b->reach_mwh +
                                          hours * (s->inflow_mw + s->most_in_mw * s->in_share));
    if (!isnan(b->level_mwh) && dc_audit_differs(s->stored_mwh, level_mwh))
        dc_audit_report(audit, "period %d: %s holds %g MWh, but its output leaves %g", s->period,
                        s->name, s->stored_mwh, level_mwh);
    if (dc_audit_exceeds(fmin(b->reach_mwh, dc_audit_or(s->input->min_mwh, 0)), s->stored_mwh) ||
        dc_audit_exceeds(s->stored_mwh, capacity_mwh))
        dc_audit_report(audit, "period %d: %s holds %g MWh, outside its capacity", s->period,
                        s->name, s->stored_mwh);
    if (s->spill_mw < 0 ||
        (!isnan(b->capacity_mwh) && dc_audit_exceeds(s->spill_mw, most_spill_mw)))
        dc_audit_report(audit, "period %d: %s spills %g MW, but can spill 0 to %g", s->period,
                        s->name, s->spill_mw, most_spill_mw);
    b->level_mwh = s->stored_mwh;
    b->capacity_mwh = capacity_mwh;
}

static void check_reserve_and_cost(dc_audit_pool *pool, const dc_value *input, const stage *s) {
    dc_audit_reserve held = dc_audit_take_storage_reserve(pool, input, s->period);
    double mw = s->out_mw - s->in_mw;
    double cost = pool->audit->period_h *
                  (held.cost_per_h + s->out_mw * dc_audit_or(s->input->discharge_cost, 0) +
                   s->in_mw * dc_audit_or(s->input->charge_cost, 0));
    if ((held.up_mw > 0 &&
         (dc_audit_exceeds(mw + held.up_mw, s->most_out_mw) ||
          dc_audit_exceeds(held.up_mw * reserve_h / s->out_share, s->stored_mwh))) ||
        (held.down_mw > 0 &&
         (dc_audit_exceeds(held.down_mw - mw, s->most_in_mw) ||
          dc_audit_exceeds(s->stored_mwh + held.down_mw * reserve_h * s->in_share,
                           s->input->capacity_mwh))))
        dc_audit_report(pool->audit, "period %d: %s lacks the power or the energy for its reserve",
                        s->period, s->name);
    if (!dc_audit_same_money(cost, dc_as_real(s->row[DC_DISPATCH_COST])) ||
        dc_as_real(s->row[DC_DISPATCH_START_COST]) != 0)
        dc_audit_report(pool->audit, "period %d: the cost of %s is not stored as %.10g", s->period,
                        s->name, cost);
}

/* A cyclic unit starts with what it has at the horizon's end, which is stored only if that is the
 * day's. */
static before start_of(const dc_audit_pool *pool, const dc_record *standing) {
    const dc_storage_numbers *input = standing->storage;
    const dc_audit_state *carried = dc_audit_state_before(pool, standing->place, true);
    const dc_value *last = dc_audit_row_in(&pool->dispatch, standing->place, pool->periods);
    double mwh = carried              ? fmin(carried->stored_mwh, input->capacity_mwh)
                 : pool->warmed_up    ? NAN
                 : input->cyclic != 1 ? dc_audit_or(input->initial_mwh, 0)
                 : last && pool->totals->look_ahead_h == 0 ? dc_as_real(last[DC_DISPATCH_MWH])
                                                           : NAN;
    return (before){mwh, fmax(0, mwh), pool->warmed_up ? input->capacity_mwh : mwh};
}

static dc_status check_storage_unit(dc_audit_pool *pool, const dc_value *input) {
    dc_audit *audit = pool->audit;
    const char *name = dc_as_text(input[DC_ROW_NAME]);
    const dc_record *standing =
        dc_audit_records_of(&audit->stored.inputs.records[DC_STORAGE], 0, name).at;
    before b = start_of(pool, standing);
    double final_mwh = dc_audit_or(standing->storage->final_mwh,
                                   standing->storage->cyclic == 1
                                       ? b.reach_mwh
                                       : dc_audit_or(standing->storage->initial_mwh, 0));
    for (int period = 1; period <= pool->periods; period++) {
        const dc_value *row = dc_audit_take_dispatch(pool, input, period);
        if (!row)
            return DAYCLEAR_OK;
        stage s = stage_of(pool, standing, period);
        take_row(row, &s);
        pool->buses[dc_audit_slot(pool, period, dc_audit_bus_of(pool, input[DC_RESOURCE_BUS]))]
            .charge_mw += s.most_in_mw;
        check_power(audit, &s);
        check_level(audit, &s, &b);
        check_reserve_and_cost(pool, input, &s);
    }
    final_mwh = fmin(final_mwh, b.reach_mwh);
    if (pool->totals->look_ahead_h == 0 && dc_audit_exceeds(final_mwh, b.level_mwh))
        dc_audit_report(audit, "%s ends with %g MWh, short of its final %g", name, b.level_mwh,
                        final_mwh);
    return DC_PUSH(audit->arena, &pool->states,
                   (dc_audit_state){name, true, true, .stored_mwh = b.level_mwh});
}

dc_status dc_audit_storage(dc_audit_pool *pool) {
    for (size_t i = 0; i < pool->dispatch.rows; i++) {
        const dc_value *row = dc_row(&pool->dispatch, i);
        if (row[DC_DISPATCH_MWH].type == DC_NULL &&
            (row[DC_DISPATCH_SPILL_MW].type != DC_NULL ||
             row[DC_DISPATCH_SIMULTANEOUS_MW].type != DC_NULL))
            dc_audit_report(pool->audit,
                            "period %ld: %s is no storage unit, and can neither spill nor charge",
                            (long)dc_as_int(row[DC_ROW_PERIOD]), dc_as_text(row[DC_ROW_NAME]));
    }
    for (size_t i = 0; i < pool->storage.rows; i++)
        DC_TRY(check_storage_unit(pool, dc_row(&pool->storage, i)));
    return DAYCLEAR_OK;
}
