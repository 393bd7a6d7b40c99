/* Most of a study's measures are what its search found. Those that restate the day's own rows, or
 * add up inputs, are checked here. */
#include "verify/audit.h"

#include "base/text.h"
#include "statements.h"
#include "store/runs.h"

enum { MEASURE, VALUE };

/* NAN if it is not stored. */
static double measure_of(const dc_result *measures, const char *name) {
    const dc_value *row = dc_audit_find(measures, DC_VALUES(dc_text(name)));
    return row ? dc_as_real(row[VALUE]) : NAN;
}

static void expect(dc_audit *audit, const dc_result *measures, const char *name, double expected) {
    double stored = measure_of(measures, name);
    if (isfinite(expected) && !dc_audit_close(stored, expected, expected))
        dc_audit_report(audit, "the study's %s is %.12g, but should be %.12g", name, stored,
                        expected);
}

static dc_status check_sites(dc_audit *audit, const dc_result *measures) {
    enum { SITE, CAPACITY_MW, FIXED_COST };
    dc_result sites;
    double capacity_mw = 0;
    double fixed_cost = 0;
    DC_TRY(
        dc_audit_table(audit, DC_SITES, DC_COLUMNS("site", "capacity_mw", "fixed_cost"), &sites));
    for (size_t i = 0; i < sites.rows; i++) {
        const dc_value *site = dc_row(&sites, i);
        const char *name = dc_arena_format(audit->arena, "built:%s", dc_as_text(site[SITE]));
        DC_TRY(DC_CHECK(name));
        double built = measure_of(measures, name) > 0;
        expect(audit, measures, name, built);
        capacity_mw += built * dc_as_real(site[CAPACITY_MW]);
        fixed_cost += built * dc_as_real(site[FIXED_COST]);
    }
    expect(audit, measures, "capacity_mw", capacity_mw);
    expect(audit, measures, "fixed_cost", fixed_cost);
    return DAYCLEAR_OK;
}

dc_status dc_audit_measures(dc_audit *audit, double horizon_cost, double gap) {
    const char *study = dc_run_option_of(&audit->run, "--study");
    bool siting = dc_compare_text(study, "siting") == 0;
    dc_result measures;
    if (!siting && dc_compare_text(study, "commitment") != 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_measures, &measures));
    if (siting)
        return check_sites(audit, &measures);
    expect(audit, &measures, "total_cost", horizon_cost);
    expect(audit, &measures, "gap", gap);
    return DAYCLEAR_OK;
}
