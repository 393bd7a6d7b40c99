/* Reads Egret's thermal, renewable and virtual generators. */
#include "base/rounding.h"
#include "import/formats/egret/model.h"

#include <string.h>

typedef struct {
    const char *bus, *fuel;
    dc_source_limits limits[DC_MAX_PERIODS];
    double max_mw; /* a renewable's highest */
} generator;

static void describe(const generator *g, dc_record *row) {
    row->resource.bus = g->bus;
    row->resource.fuel = g->fuel;
    row->unit->marginal_cost = 0;
}

static dc_status read_range(dc_egret_model *in, int period, dc_source_limits *limits) {
    DC_TRY(dc_egret_number(in, "p_min", period, 0, &limits->min_mw));
    DC_TRY(dc_egret_number(in, "p_max", period, DC_EGRET_REQUIRED, &limits->max_mw));
    return dc_exceeds(limits->min_mw, limits->max_mw)
               ? DC_BAD_JSON(in->json, "p_min is above p_max in period %d", period + 1)
               : DAYCLEAR_OK;
}

static dc_status stage_availability(dc_egret_model *in, int period, double min_mw, double max_mw) {
    dc_record row = dc_source_record(in->table, in->json->owner, period + 1);
    row.availability.min_mw = min_mw;
    row.availability.max_mw = max_mw;
    return dc_source_stage(in->table, DC_AVAILABILITY, in->day, &row);
}

/* ---- Renewables ---- */

static dc_status fill_renewable(dc_egret_model *in, int period, const void *context,
                                dc_record *row) {
    const generator *g = context;
    describe(g, row);
    row->unit->renewable = 1;
    row->unit->min_mw = 0;
    row->unit->max_mw = g->max_mw;
    return dc_egret_number(in, "p_cost", period, 0, &row->unit->marginal_cost);
}

static dc_status read_renewable(dc_egret_model *in, generator *g) {
    for (int t = 0; t < in->day.period_count; t++) {
        DC_TRY(read_range(in, t, &g->limits[t]));
        DC_TRY(stage_availability(in, t, g->limits[t].min_mw, g->limits[t].max_mw));
        g->max_mw = fmax(g->max_mw, g->limits[t].max_mw);
    }
    return dc_egret_stage(in, DC_UNITS, fill_renewable, g);
}

/* ---- Thermal units ---- */

static double absent_if_infinite(double value) {
    return isinf(value) ? NAN : value;
}

/* The capacity is for an hour, and by default half the ramp above the minimum. */
static dc_status read_capacity(dc_egret_model *in, const char *key, int period,
                               double ramp_mw_per_h, double *mw) {
    double min_mw = 0;
    DC_TRY(dc_egret_number(in, "p_min", period, 0, &min_mw));
    DC_TRY(dc_egret_limit(in, key, period, min_mw + ramp_mw_per_h / 2, mw));
    if (dc_exceeds(min_mw, *mw))
        return DC_BAD_JSON(in->json, "%s is below p_min in period %d", key, period + 1);
    *mw = absent_if_infinite(dc_tidy(min_mw + (*mw - min_mw) * in->period_h));
    return DAYCLEAR_OK;
}

static dc_status read_initial_state(dc_egret_model *in, dc_unit_numbers *n) {
    DC_TRY(dc_egret_number(in, "initial_status", 0, DC_EGRET_REQUIRED, &n->initial_on_h));
    if (n->initial_on_h == 0)
        return DC_BAD_JSON(in->json, "%s is 0, which is neither on nor off", "initial_status");
    return n->initial_on_h > 0
               ? dc_egret_number(in, "initial_p_output", 0, DC_EGRET_REQUIRED, &n->initial_mw)
               : DAYCLEAR_OK;
}

static dc_status fill_thermal(dc_egret_model *in, int period, const void *context, dc_record *row) {
    const generator *g = context;
    const dc_source_limits *limits = &g->limits[period];
    dc_unit_numbers *n = row->unit;
    describe(g, row);
    n->min_mw = limits->min_mw;
    n->max_mw = limits->max_mw;
    n->must_run = limits->must_run;
    DC_TRY(dc_egret_number(in, "non_fuel_no_load_cost", period, 0, &n->no_load_cost));
    if (dc_egret_is_set(in->item, "p_fuel"))
        DC_TRY(dc_egret_number(in, "fuel_cost", period, DC_EGRET_REQUIRED, &n->fuel_price));
    if (in->is_power_flow)
        return dc_egret_read_square(in, &n->quadratic_cost);
    double up = limits->ramp_up_mw / in->period_h;
    double down = limits->ramp_down_mw / in->period_h;
    n->ramp_up_mw_per_h = absent_if_infinite(dc_tidy(up));
    n->ramp_down_mw_per_h = absent_if_infinite(dc_tidy(down));
    n->ramp_limits_start = 0;
    DC_TRY(read_capacity(in, "startup_capacity", period, up, &n->startup_mw));
    DC_TRY(read_capacity(in, "shutdown_capacity", period, down, &n->shutdown_mw));
    DC_TRY(dc_egret_number(in, "shutdown_cost", period, 0, &n->shutdown_cost));
    DC_TRY(dc_egret_number(in, "min_up_time", 0, 0, &n->min_up_h));
    DC_TRY(dc_egret_number(in, "min_down_time", 0, 0, &n->min_down_h));
    return read_initial_state(in, n);
}

/* A period that is fixed off becomes an outage, before which a unit may stop from any output. */
static dc_status read_commitment(dc_egret_model *in, generator *g) {
    static const char key[] = "fixed_commitment";
    bool may_run_before = json_number_value(json_object_get(in->item, "initial_status")) > 0;
    bool trips = false;
    for (int t = 0; t < in->day.period_count; t++) {
        json_t *fixed = NULL;
        double on = NAN;
        DC_TRY(dc_egret_get(in, key, t, &fixed));
        if (fixed)
            DC_TRY(dc_json_number(in->json, fixed, key, &on));
        if (fixed && on != 0 && on != 1)
            return DC_BAD_JSON(in->json, "%s in period %d is not 0, 1 or null", key, t + 1);
        g->limits[t].must_run =
            fixed ? on == 1 : in->is_power_flow || dc_egret_is_set(in->item, "must_run");
        if (on == 0)
            DC_TRY(stage_availability(in, t, 0, 0));
        trips = trips || (on == 0 && may_run_before);
        may_run_before = on != 0;
    }
    return trips ? dc_egret_depart(
                       in, key,
                       "overrides the minimum up time and the limits on stopping where it is 0")
                 : DAYCLEAR_OK;
}

static dc_status read_thermal(dc_egret_model *in, generator *g) {
    static const char *const unmodelled[] = {"fuel_supply",
                                             "aux_fuel_capable",
                                             "startup_curve",
                                             "shutdown_curve",
                                             "initial_p_min",
                                             "initial_shutdown_capacity",
                                             NULL};
    double min_down_h = 0;
    for (int t = 0; t < in->day.period_count; t++) {
        dc_source_limits *limits = &g->limits[t];
        DC_TRY(read_range(in, t, limits));
        DC_TRY(dc_egret_limit(in, "ramp_up_60min", t, INFINITY, &limits->ramp_up_mw));
        DC_TRY(dc_egret_limit(in, "ramp_down_60min", t, INFINITY, &limits->ramp_down_mw));
        limits->ramp_up_mw *= in->period_h;
        limits->ramp_down_mw *= in->period_h;
    }
    DC_TRY(read_commitment(in, g));
    DC_TRY(dc_egret_read_curves(in, g->limits));
    if (!dc_source_keep_ramps(g->limits, (size_t)in->day.period_count))
        DC_TRY(dc_egret_depart(in, "p_min or p_max", DC_WIDENS_THE_RAMP));
    DC_TRY(dc_egret_stage(in, DC_UNITS, fill_thermal, g));
    DC_TRY(dc_egret_leave_out(in, unmodelled));
    if (in->is_power_flow)
        return DAYCLEAR_OK;
    DC_TRY(dc_egret_number(in, "min_down_time", 0, 0, &min_down_h));
    DC_TRY(dc_egret_read_starts(in, min_down_h));
    return dc_egret_read_offers(in);
}

dc_status dc_egret_read_generator(dc_egret_model *in) {
    static const char key[] = "generator_type";
    static const char *const types[] = {"thermal", "renewable", "virtual", NULL};
    const json_t *json = json_object_get(in->item, key);
    const char *type = json ? json_string_value(json) : types[0];
    generator g = {.fuel = json_string_value(json_object_get(in->item, "fuel"))};
    if (!type || dc_choice(types, type) < 0)
        return DC_BAD_JSON(in->json, "%s is thermal, renewable or virtual, not \"%.40s\"", key,
                           type ? type : "");
    g.fuel = g.fuel && dc_is_name(g.fuel) ? g.fuel : NULL;
    DC_TRY(dc_egret_bus_of(in, "bus", &g.bus));
    in->first_unit = in->first_unit ? in->first_unit : in->json->owner;
    /* In a power flow every generator has a cost curve, whatever its type. */
    bool has_curve = in->is_power_flow && json_is_object(json_object_get(in->item, "p_cost"));
    return dc_choice(types, type) == 0 || has_curve ? read_thermal(in, &g) : read_renewable(in, &g);
}
