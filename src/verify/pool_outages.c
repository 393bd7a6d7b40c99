/* The N-1 check: every line keeps its emergency limit after the loss of any line that is listed as
 * a contingency, unless that loss would split the grid. */
#include "verify/pool.h"

#include <string.h>
#include <suitesparse/cs.h>
#include <suitesparse/klu.h>

/* The susceptance matrix, with each island's first bus grounded so that it is not singular. That
 * does not affect a transfer within the island. */
static cs_di *susceptances(const dc_audit_pool *pool, const dc_audit_grid *network) {
    int buses = (int)pool->bus_names.count;
    cs_di *entries = cs_di_spalloc(buses, buses, buses + 4 * (int)pool->lines.rows, 1, 1);
    bool entered = entries != NULL;
    for (int bus = 0; entered && bus < buses; bus++)
        entered = cs_di_entry(entries, bus, bus, network->island[bus] == bus);
    for (size_t i = 0; entered && i < pool->lines.rows; i++) {
        const dc_audit_branch *line = &network->branches[i];
        if (!line->conducts)
            continue;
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

/* The loss of one line. */
typedef struct {
    const dc_audit_grid *network;
    const dc_audit_branch *lost;
    double *angle;    /* [bus]: of 1 MW sent between its ends, before its loss */
    double bypass_mw; /* what the other lines carry of that */
    double *room_mw;  /* [line]: the least that a period leaves below its emergency limit */
} outage;

/* The line outage distribution factor (LODF): the share of the lost flow that the line takes on. */
static double lodf(const outage *o, const dc_audit_branch *line) {
    if (!line->conducts)
        return 0;
    return line == o->lost
               ? -1
               : (o->angle[line->from] - o->angle[line->to]) / (line->reactance * o->bypass_mw);
}

static double flow_after(const outage *o, const dc_audit_branch *line, int period) {
    return line->flow_mw[period] + lodf(o, line) * o->lost->flow_mw[period];
}

static double largest_flow_mw(const outage *o, const dc_audit_branch *line) {
    double mw = 0;
    for (int period = o->network->first; period <= o->network->last; period++)
        mw = fmax(mw, fabs(line->flow_mw[period]));
    return mw;
}

static double least_room_mw(const outage *o, const dc_audit_branch *line) {
    double mw = INFINITY;
    for (int period = o->network->first; line->conducts && period <= o->network->last; period++)
        mw = fmin(mw, -dc_audit_excess_mw(line->emergency, line->flow_mw[period]));
    return mw;
}

/* The rows, by lost line and period, of this outage in the network's periods. The day's first and
 * last networks also take those that lie outside the day. */
static dc_result rows_after(const dc_audit_pool *pool, const outage *o, const dc_result *table) {
    dc_result rows = dc_audit_rows_of(table, o->lost->name);
    while (rows.rows > 0 && o->network->first > 1 &&
           dc_as_int(dc_row(&rows, 0)[DC_ROW_PERIOD]) < o->network->first) {
        rows.values.at += rows.columns;
        rows.rows--;
    }
    while (rows.rows > 0 && o->network->last < pool->periods &&
           dc_as_int(dc_row(&rows, rows.rows - 1)[DC_ROW_PERIOD]) > o->network->last)
        rows.rows--;
    return rows;
}

/* The line and period of a stored row; NULL if the day lacks either. */
static const dc_audit_branch *line_of(const dc_audit_pool *pool, const dc_value *row, int *period) {
    const dc_value *input = dc_audit_row_of(&pool->lines, dc_as_text(row[DC_OUTAGE_LINE]));
    int64_t stored = dc_as_int(row[DC_ROW_PERIOD]);
    if (!input || stored < 1 || stored > pool->periods)
        return NULL;
    *period = (int)stored;
    return dc_audit_branch_in(pool, *period, dc_audit_index(&pool->lines, input));
}

static void check_stored_flows(dc_audit_pool *pool, const outage *o) {
    const dc_audit_branch *lost = o->lost;
    dc_result rows = rows_after(pool, o, &pool->outage_flows);
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        int period = 0;
        const dc_audit_branch *line = line_of(pool, row, &period);
        double mw = line ? flow_after(o, line, period) : NAN;
        double price = dc_as_real(row[DC_OUTAGE_SHADOW_PRICE]);
        if (!line || dc_audit_differs(mw, dc_as_real(row[DC_OUTAGE_MW])) ||
            price < -DC_AUDIT_PRICE ||
            (price > DC_AUDIT_PRICE &&
             dc_audit_excess_mw(line->emergency, mw) < -DC_AUDIT_BINDING_MW))
            dc_audit_report(pool->audit,
                            "period %ld: after the loss of %s, %s is stored with %g MW at the "
                            "shadow price %g, and carries %g",
                            (long)dc_as_int(row[DC_ROW_PERIOD]), lost->name,
                            dc_as_text(row[DC_OUTAGE_LINE]), dc_as_real(row[DC_OUTAGE_MW]), price,
                            mw);
    }
}

static void check_overload(dc_audit_pool *pool, const outage *o, const dc_audit_branch *line,
                           int period) {
    double mw = flow_after(o, line, period);
    double overload_mw = dc_audit_violation_mw(pool, period, "overload", line->name, o->lost->name);
    if (dc_audit_differs(overload_mw, fmax(0, dc_audit_excess_mw(line->emergency, mw))))
        dc_audit_report(pool->audit,
                        "period %d: after the loss of %s, %s carries %g MW at a limit of %g, but "
                        "is reported %g over it",
                        period, o->lost->name, line->name, mw,
                        mw < line->emergency.low_mw ? -line->emergency.low_mw
                                                    : line->emergency.high_mw,
                        overload_mw);
}

static bool is_overloaded(const outage *o, const dc_audit_branch *line, int period) {
    return !(dc_audit_excess_mw(line->emergency, flow_after(o, line, period)) <= 0);
}

/* Most lines have more room than the outage could take in any period, and need no closer look. */
static void check_overloads(dc_audit_pool *pool, const outage *o) {
    double lost_mw = largest_flow_mw(o, o->lost);
    for (size_t i = 0; i < pool->lines.rows; i++) {
        const dc_audit_branch *line = &o->network->branches[i];
        if (line == o->lost || isinf(o->room_mw[i]) ||
            fabs(lodf(o, line)) * lost_mw < o->room_mw[i])
            continue;
        for (int period = o->network->first; period <= o->network->last; period++)
            if (is_overloaded(o, line, period))
                check_overload(pool, o, line, period);
    }
}

/* Those that are reported where check_overloads finds none. */
static void check_other_reports(dc_audit_pool *pool, const outage *o) {
    _Static_assert((int)DC_VIOLATION_ROW_PLACE == (int)DC_OUTAGE_LINE, "line_of reads both");
    dc_result rows = rows_after(pool, o, &pool->violations);
    for (size_t i = 0; i < rows.rows; i++) {
        int period = 0;
        const dc_audit_branch *line = line_of(pool, dc_row(&rows, i), &period);
        if (line == o->lost)
            dc_audit_report(pool->audit, "period %d: %s is overloaded after its own loss", period,
                            line->name);
        else if (line && !is_overloaded(o, line, period))
            check_overload(pool, o, line, period);
    }
}

/* Summed over the other lines at one end: 1 less the lost line's own flow would lose the digits
 * where its reactance is tiny. */
static double bypass_mw(const dc_audit_pool *pool, const outage *o) {
    int bus = o->lost->from;
    double mw = 0;
    for (size_t i = 0; i < pool->lines.rows; i++) {
        const dc_audit_branch *line = &o->network->branches[i];
        if (line->conducts && line != o->lost && (line->from == bus || line->to == bus))
            mw += (o->angle[bus] - o->angle[line->from == bus ? line->to : line->from]) /
                  line->reactance;
    }
    return mw;
}

static void check_not_secured(dc_audit_pool *pool, const outage *o) {
    if (rows_after(pool, o, &pool->violations).rows +
            rows_after(pool, o, &pool->outage_flows).rows >
        0)
        dc_audit_report(pool->audit, "the loss of %s %s, yet has results", o->lost->name,
                        o->lost->listed ? "splits the grid" : "is no contingency");
}

static void check_each(dc_audit_pool *pool, klu_symbolic *symbolic, klu_numeric *numeric,
                       klu_common *common, outage *o) {
    for (size_t i = 0; i < pool->lines.rows; i++)
        o->room_mw[i] = least_room_mw(o, &o->network->branches[i]);
    for (size_t i = 0; i < pool->lines.rows; i++) {
        o->lost = &o->network->branches[i];
        if (o->lost->bridge || !o->lost->listed) {
            check_not_secured(pool, o);
            continue;
        }
        memset(o->angle, 0, pool->bus_names.count * sizeof *o->angle);
        o->angle[o->lost->from] = 1;
        o->angle[o->lost->to] = -1;
        if (!klu_solve(symbolic, numeric, (int)pool->bus_names.count, 1, o->angle, common)) {
            dc_audit_report(pool->audit, "the flows after the loss of %s cannot be found",
                            o->lost->name);
            continue;
        }
        o->bypass_mw = bypass_mw(pool, o);
        check_overloads(pool, o);
        check_other_reports(pool, o);
        check_stored_flows(pool, o);
    }
}

static dc_status check_network(dc_audit_pool *pool, outage *o) {
    klu_common common = {0};
    cs_di *matrix = klu_defaults(&common) ? susceptances(pool, o->network) : NULL;
    klu_symbolic *symbolic = matrix ? klu_analyze(matrix->n, matrix->p, matrix->i, &common) : NULL;
    klu_numeric *numeric =
        symbolic ? klu_factor(matrix->p, matrix->i, matrix->x, symbolic, &common) : NULL;
    dc_status status = DAYCLEAR_OK;
    if (numeric)
        check_each(pool, symbolic, numeric, &common, o);
    else if (common.status == KLU_SINGULAR)
        dc_audit_report(pool->audit, "the lines' reactances cancel, so no flows follow from them");
    else
        status = DC_NO_MEMORY(pool->audit->arena->error);
    (void)klu_free_numeric(&numeric, &common);
    (void)klu_free_symbolic(&symbolic, &common);
    cs_di_spfree(matrix);
    return status;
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
    outage o = {0};
    DC_TRY(DC_ALLOC(pool->audit->arena, o.angle, pool->bus_names.count));
    DC_TRY(DC_ALLOC(pool->audit->arena, o.room_mw, pool->lines.rows));
    for (int period = 1; period <= pool->periods; period = o.network->last + 1) {
        o.network = pool->networks[period];
        DC_TRY(check_network(pool, &o));
    }
    return DAYCLEAR_OK;
}
