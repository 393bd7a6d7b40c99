/* Reads Egret's branches, DC branches, interfaces and contingencies. */
#include "import/formats/egret/model.h"

#include <string.h>

static const double OUR_BASE_MVA = 100;

/* For a limit that is not given, where an empty one would mean something else. */
static const double NO_LIMIT_MW = 1e8;

/* By default, an overload after an outage costs this share of a mismatch of load. */
static const double CONTINGENCY_PENALTY_SHARE = 0.5;

static const char *name_at(const json_t *element, const char *key) {
    return json_string_value(json_object_get(element, key));
}

/* ---- Contingencies ---- */

/* Marks its branch, under a key that no file has. */
#define SECURED DC_SEPARATOR "secured"

static dc_status read_contingency(dc_egret_model *in) {
    static const char key[] = "branch_contingency";
    static const char *const unmodelled[] = {"generator_contingency", "violation_penalty", NULL};
    const char *name = name_at(in->item, key);
    json_t *branch = name ? json_object_get(dc_egret_section(in, "branch"), name) : NULL;
    DC_TRY(dc_egret_leave_out(in, unmodelled));
    if (!json_object_get(in->item, key))
        return DAYCLEAR_OK;
    if (!json_is_object(branch))
        return DC_BAD_JSON(in->json, "%s needs the name of one branch", key);
    in->contingencies++;
    return json_object_set_new(branch, SECURED, json_true()) == 0 ? DAYCLEAR_OK
                                                                  : DC_NO_MEMORY(in->table->error);
}

/* ---- Branches ---- */

static dc_status fill_ends(dc_egret_model *in, int period, dc_branch_row *branch) {
    double out = 0;
    DC_TRY(dc_egret_bus_of(in, "from_bus", &branch->from_bus));
    DC_TRY(dc_egret_bus_of(in, "to_bus", &branch->to_bus));
    DC_TRY(dc_egret_number(in, "planned_outage", period, 0, &out));
    branch->in_service = out != 0 ? 0 : NAN;
    return dc_egret_limit(in, "rating_long_term", period, INFINITY, &branch->limit_mw);
}

static dc_status fill_line(dc_egret_model *in, int period, const void *context, dc_record *row) {
    dc_branch_row *line = &row->branch;
    double ratio = 1;
    double emergency_mw = 0;
    (void)context;
    DC_TRY(fill_ends(in, period, line));
    DC_TRY(dc_egret_number(in, "reactance", period, DC_EGRET_REQUIRED, &line->reactance));
    if (dc_compare_text(name_at(in->item, "branch_type"), "transformer") == 0) {
        DC_TRY(dc_egret_number(in, "transformer_tap_ratio", period, 1, &ratio));
        DC_TRY(dc_egret_number(in, "transformer_phase_shift", period, 0, &line->phase_shift_deg));
    }
    line->reactance *= ratio * OUR_BASE_MVA / in->base_mva;
    DC_TRY(dc_egret_limit(in, "rating_emergency", period, INFINITY, &emergency_mw));
    if (isfinite(line->limit_mw) && emergency_mw < line->limit_mw && period == 0 &&
        in->contingencies)
        DC_TRY(dc_egret_depart(in, "rating_emergency",
                               "is below rating_long_term, and is raised to it"));
    line->limit_mw = isinf(line->limit_mw) ? NAN : line->limit_mw;
    /* Left empty, it would be the normal limit. */
    if (in->contingencies || isfinite(emergency_mw))
        line->emergency_limit_mw = fmax(line->limit_mw, fmin(emergency_mw, NO_LIMIT_MW));
    if (in->contingencies)
        line->contingency = dc_egret_is_set(in->item, SECURED);
    return DAYCLEAR_OK;
}

/* A limit without a penalty is hard. A market has one penalty for all of its lines. */
static dc_status read_line(dc_egret_model *in) {
    static const char key[] = "violation_penalty";
    double penalty = 0;
    DC_TRY(dc_egret_number(in, key, 0, DC_HARD_PENALTY, &penalty));
    if (penalty <= 0)
        return DC_BAD_JSON(in->json, "%s must be above 0", key);
    if (dc_egret_is_set(in->item, "rating_long_term")) {
        if (in->flow_penalty != 0 && penalty != in->flow_penalty)
            DC_TRY(dc_egret_depart(in, key, "differs from others, and the highest holds for all"));
        in->flow_penalty = fmax(in->flow_penalty, penalty);
    }
    return dc_egret_stage(in, DC_LINES, fill_line, NULL);
}

static dc_status fill_link(dc_egret_model *in, int period, const void *context, dc_record *row) {
    (void)context;
    DC_TRY(fill_ends(in, period, &row->branch));
    row->branch.limit_mw = fmin(row->branch.limit_mw, NO_LIMIT_MW);
    return DAYCLEAR_OK;
}

static dc_status read_link(dc_egret_model *in) {
    return dc_egret_stage(in, DC_LINKS, fill_link, NULL);
}

/* ---- Interfaces ---- */

typedef struct {
    const char *line;
    double factor;
} term;

static dc_status fill_interface(dc_egret_model *in, int period, const void *context,
                                dc_record *row) {
    const term *t = context;
    double least_mw = 0;
    double most_mw = 0;
    DC_TRY(dc_egret_limit(in, "minimum_limit", period, -INFINITY, &least_mw));
    DC_TRY(dc_egret_limit(in, "maximum_limit", period, INFINITY, &most_mw));
    row->interface.line = t->line;
    row->interface.factor = t->factor;
    row->interface.limit_mw = fmin(most_mw, NO_LIMIT_MW);
    row->interface.reverse_limit_mw = fmin(0 - least_mw, NO_LIMIT_MW);
    return dc_egret_number(in, "violation_penalty", 0, DC_HARD_PENALTY, &row->interface.penalty);
}

static dc_status read_interface(dc_egret_model *in) {
    const json_t *lines = json_object_get(in->item, "lines");
    const json_t *orientations = json_object_get(in->item, "line_orientation");
    if (!json_is_array(lines) || json_array_size(lines) != json_array_size(orientations))
        return DC_BAD_JSON(in->json, "%s need lists of one length", "lines and line_orientation");
    for (size_t i = 0; i < json_array_size(lines); i++) {
        char line[DC_NAME_SIZE];
        const char *name = json_string_value(json_array_get(lines, i));
        const json_t *branch = name ? json_object_get(dc_egret_section(in, "branch"), name) : NULL;
        term t = {line};
        if (!branch || !dc_normal_name(name, false, line))
            return DC_BAD_JSON(in->json, "item %zu of its lines is no branch", i + 1);
        DC_TRY(dc_json_number(in->json, json_array_get(orientations, i), "line_orientation",
                              &t.factor));
        if (dc_egret_is_in_service(branch))
            DC_TRY(dc_egret_stage(in, DC_INTERFACES, fill_interface, &t));
    }
    return DAYCLEAR_OK;
}

/* With contingencies, their penalty is the one that is likely to be paid. */
static dc_status state_penalty(dc_egret_model *in) {
    double penalty = in->flow_penalty != 0 ? in->flow_penalty : DC_HARD_PENALTY;
    in->item = in->system;
    in->json->owner = "system";
    dc_json_turn_to(in->json, "system");
    if (in->contingencies)
        DC_TRY(dc_egret_number(in, "contingency_flow_violation_cost", 0,
                               CONTINGENCY_PENALTY_SHARE * in->mismatch_penalty, &penalty));
    dc_source_remark(in->table, in->contingencies, "contingencies, which replay --outages secures");
    return dc_source_setting(in->table, "overload_penalty", penalty);
}

dc_status dc_egret_read_network(dc_egret_model *in) {
    DC_TRY(dc_egret_read_section(in, "contingency", "a contingency", read_contingency));
    DC_TRY(dc_egret_read_section(in, "branch", "a branch", read_line));
    DC_TRY(dc_egret_read_section(in, "dc_branch", "a branch", read_link));
    DC_TRY(dc_egret_read_section(in, "interface", "an interface", read_interface));
    return state_penalty(in);
}
