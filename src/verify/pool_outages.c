/* The N-1 check: every line keeps its emergency limit after the loss of any other line, unless that
 * loss would split the grid. */
#include "verify/pool.h"

#include <string.h>
#include <suitesparse/cs.h>
#include <suitesparse/klu.h>

/* The susceptance matrix, with each island's first bus grounded so that it is not singular. That
 * does not affect a transfer within the island. */
static cs_di *susceptances(const dc_audit_pool *pool) {
    int buses = (int)pool->bus_names.count;
    cs_di *entries = cs_di_spalloc(buses, buses, buses + 4 * (int)pool->lines.rows, 1, 1);
    bool entered = entries != NULL;
    for (int bus = 0; entered && bus < buses; bus++)
        entered = cs_di_entry(entries, bus, bus, pool->island[bus] == bus);
    for (size_t i = 0; entered && i < pool->lines.rows; i++) {
        const dc_audit_branch *line = &pool->branches.at[i];
        double susceptance = 1 / line->reactance;
        entered = cs_di_entry(entries, line->from, line->from, susceptance) &&
                  cs_di_entry(entries, line->to, line->to, susceptance) &&
                  cs_di_entry(entries, line->from, line->to, -susceptance) &&
                  cs_di_entry(entries, line->to, line->from, -susceptance);
    }
    cs_di *matrix = entered ? cs_di_compress(entries) : NULL;
    cs_di_spfree(entries);
    return matrix && cs_di_dupl(matrix) ? matrix : cs_di_spfree(matrix);
}

/* The flow after the outage, by the line outage distribution factor (LODF). `angle` has the angles
 * of 1 MW sent between the ends of the lost line, before its loss. */
static double flow_after(const dc_audit_branch *line, const dc_audit_branch *lost,
                         const double *angle, int period) {
    double own_share = (angle[lost->from] - angle[lost->to]) / lost->reactance;
    double share = (angle[line->from] - angle[line->to]) / line->reactance;
    return line == lost ? 0
                        : line->flow_mw[period] + share / (1 - own_share) * lost->flow_mw[period];
}

/* The line and period of a stored row; NULL if the day lacks either. */
static const dc_audit_branch *line_of(const dc_audit_pool *pool, const dc_value *row, int *period) {
    const dc_value *input = dc_audit_row_of(&pool->lines, dc_as_text(row[DC_OUTAGE_LINE]));
    int64_t stored = dc_as_int(row[DC_ROW_PERIOD]);
    if (!input || stored < 1 || stored > pool->periods)
        return NULL;
    *period = (int)stored;
    return &pool->branches.at[dc_audit_index(&pool->lines, input)];
}

static void check_stored_flows(dc_audit_pool *pool, const dc_audit_branch *lost,
                               const double *angle) {
    dc_result rows = dc_audit_rows_of(&pool->outage_flows, lost->name);
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        int period = 0;
        const dc_audit_branch *line = line_of(pool, row, &period);
        double mw = line ? flow_after(line, lost, angle, period) : NAN;
        double price = dc_as_real(row[DC_OUTAGE_SHADOW_PRICE]);
        if (!line || dc_audit_differs(mw, dc_as_real(row[DC_OUTAGE_MW])) ||
            price < -DC_AUDIT_PRICE ||
            (price > DC_AUDIT_PRICE && fabs(mw) < line->emergency_limit_mw - DC_AUDIT_BINDING_MW))
            dc_audit_report(pool->audit,
                            "period %ld: after the loss of %s, %s is stored with %g MW at the "
                            "shadow price %g, and carries %g",
                            (long)dc_as_int(row[DC_ROW_PERIOD]), lost->name,
                            dc_as_text(row[DC_OUTAGE_LINE]), dc_as_real(row[DC_OUTAGE_MW]), price,
                            mw);
    }
}

static void check_outage(dc_audit_pool *pool, const dc_audit_branch *lost, const double *angle) {
    for (int period = 1; period <= pool->periods; period++) {
        bool any_reported = dc_audit_row_in(&pool->violations, lost->name, period);
        for (size_t i = 0; i < pool->lines.rows; i++) {
            const dc_audit_branch *line = &pool->branches.at[i];
            double mw = flow_after(line, lost, angle, period);
            if (!any_reported && fabs(mw) <= line->emergency_limit_mw)
                continue;
            double overload_mw =
                dc_audit_violation_mw(pool, period, "overload", line->name, lost->name);
            if (dc_audit_differs(overload_mw, fmax(0, fabs(mw) - line->emergency_limit_mw)))
                dc_audit_report(pool->audit,
                                "period %d: after the loss of %s, %s carries %g MW at a limit of "
                                "%g, but is reported %g over it",
                                period, lost->name, line->name, mw, line->emergency_limit_mw,
                                overload_mw);
        }
    }
    check_stored_flows(pool, lost, angle);
}

static void check_each(dc_audit_pool *pool, klu_symbolic *symbolic, klu_numeric *numeric,
                       klu_common *common, double *angle) {
    for (size_t i = 0; i < pool->lines.rows; i++) {
        const dc_audit_branch *lost = &pool->branches.at[i];
        if (lost->bridge) {
            if (dc_audit_row_of(&pool->violations, lost->name) ||
                dc_audit_row_of(&pool->outage_flows, lost->name))
                dc_audit_report(pool->audit, "the loss of %s splits the grid, yet has results",
                                lost->name);
            continue;
        }
        memset(angle, 0, pool->bus_names.count * sizeof *angle);
        angle[lost->from] = 1;
        angle[lost->to] = -1;
        if (klu_solve(symbolic, numeric, (int)pool->bus_names.count, 1, angle, common))
            check_outage(pool, lost, angle);
        else
            dc_audit_report(pool->audit, "the flows after the loss of %s cannot be found",
                            lost->name);
    }
}

dc_status dc_audit_outages(dc_audit_pool *pool) {
    bool wanted = dc_run_option_of(&pool->audit->run, "--outages");
    for (size_t i = 0; i < pool->outage_flows.rows; i++) {
        const char *lost = dc_as_text(dc_row(&pool->outage_flows, i)[DC_ROW_NAME]);
        if (!wanted || !dc_audit_row_of(&pool->lines, lost))
            dc_audit_report(pool->audit, "the run has no outage of %s, yet a flow after it", lost);
    }
    if (!wanted || pool->lines.rows == 0)
        return DAYCLEAR_OK;
    double *angle = NULL;
    DC_TRY(DC_ALLOC(pool->audit->arena, angle, pool->bus_names.count));
    klu_common common = {0};
    cs_di *matrix = klu_defaults(&common) ? susceptances(pool) : NULL;
    klu_symbolic *symbolic = matrix ? klu_analyze(matrix->n, matrix->p, matrix->i, &common) : NULL;
    klu_numeric *numeric =
        symbolic ? klu_factor(matrix->p, matrix->i, matrix->x, symbolic, &common) : NULL;
    dc_status status = DAYCLEAR_OK;
    if (numeric)
        check_each(pool, symbolic, numeric, &common, angle);
    else if (common.status == KLU_SINGULAR)
        dc_audit_report(pool->audit, "the lines' reactances cancel, so no flows follow from them");
    else
        status = DC_NO_MEMORY(pool->audit->arena->error);
    (void)klu_free_numeric(&numeric, &common);
    (void)klu_free_symbolic(&symbolic, &common);
    cs_di_spfree(matrix);
    return status;
}
