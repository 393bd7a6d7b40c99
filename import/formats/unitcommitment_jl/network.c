/* Reads an instance's lines, and the contingencies that say which of them are secured. */
#include "import/formats/unitcommitment_jl/instance.h"

#define LINES "Transmission lines"

static const double DEFAULT_FLOW_PENALTY = 5000;

/* What UnitCommitment.jl puts for a limit that is not given. */
static const double NO_LIMIT_MW = 1e8;

static dc_status read_contingency(dc_ucjl *in) {
    static const char key[] = "Affected lines";
    json_t *names = NULL;
    DC_TRY(dc_ucjl_get(in, key, &names));
    if (names && !json_is_array(names))
        return DC_BAD_JSON(in->json, "%s is not a list", key);
    for (size_t i = 0; i < json_array_size(names); i++) {
        json_t *line = NULL;
        DC_TRY(dc_ucjl_find(in, json_array_get(names, i), key, LINES, &line));
        DC_TRY(
            dc_ucjl_add_name(in, in->secured_lines, json_string_value(json_array_get(names, i))));
    }
    return json_array_size(names) > 1
               ? dc_ucjl_depart(in, key, "has several lines, which are secured one at a time")
               : DAYCLEAR_OK;
}

static dc_status read_limits(dc_ucjl *in, dc_branch_row *line) {
    static const char emergency_key[] = "Emergency flow limit (MW)";
    static const char penalty_key[] = "Flow limit penalty ($/MW)";
    double normal_mw = 0;
    double emergency_mw = 0;
    double penalty = 0;
    DC_TRY(dc_ucjl_constant(in, "Normal flow limit (MW)", NO_LIMIT_MW, DC_UCJL_LEAST, &normal_mw));
    DC_TRY(dc_ucjl_constant(in, emergency_key, NO_LIMIT_MW, DC_UCJL_LEAST, &emergency_mw));
    DC_TRY(dc_ucjl_constant(in, penalty_key, DEFAULT_FLOW_PENALTY, DC_UCJL_MOST, &penalty));
    if (normal_mw >= NO_LIMIT_MW && emergency_mw >= NO_LIMIT_MW)
        return DAYCLEAR_OK;
    line->limit_mw = normal_mw < NO_LIMIT_MW ? normal_mw : NAN;
    /* Left empty, it would be the normal limit. */
    line->emergency_limit_mw = emergency_mw;
    return dc_ucjl_add_penalty(in, penalty_key, penalty, &in->flow_penalty);
}

static dc_status read_line(dc_ucjl *in) {
    static const char key[] = "Susceptance (S)";
    /* UnitCommitment.jl's flows follow from the susceptances alone. */
    static const char *const others[] = {"Reactance (ohms)", "Max number of parallel circuits",
                                         NULL};
    dc_record line = dc_source_record(in->table, in->json->owner, 0);
    double susceptance = 0;
    DC_TRY(dc_ucjl_pass_over(in, others));
    DC_TRY(dc_ucjl_leave_out_investment(in));
    DC_TRY(dc_ucjl_bus(in, "Source bus", &line.branch.from_bus));
    DC_TRY(dc_ucjl_bus(in, "Target bus", &line.branch.to_bus));
    DC_TRY(dc_ucjl_number(in, key, DC_UCJL_REQUIRED, &susceptance));
    if (susceptance == 0)
        return DC_BAD_JSON(in->json, "%s is 0, so the line carries nothing; remove it", key);
    line.branch.reactance = 1 / susceptance;
    line.branch.contingency = json_object_get(in->secured_lines, in->item_name) != NULL;
    DC_TRY(read_limits(in, &line.branch));
    return dc_source_stage(in->table, DC_LINES, in->day, &line);
}

dc_status dc_ucjl_read_network(dc_ucjl *in) {
    DC_TRY(dc_ucjl_read_section(in, "Contingencies", "a contingency", read_contingency));
    return dc_ucjl_read_section(in, LINES, "a line", read_line);
}
