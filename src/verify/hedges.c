/* Checks a day of the commitment study. It is checked as a pool without lines or reserve products,
 * at the realised wind. Each unit must also stay within the reserve that it held. */
#include "verify/pool.h"

#include "statements.h"

#include <string.h>

enum { SCHEDULED_MW = 2, UP_MW, DOWN_MW, AVAILABLE_MW };

static dc_status take_availability(dc_audit_pool *pool, const dc_value *row) {
    dc_records *records = pool->audit->stored.inputs.records;
    const char *unit = dc_as_text(row[DC_ROW_NAME]);
    dc_record realised = dc_record_new(0, (int)dc_as_int(row[DC_ROW_PERIOD]));
    realised.availability.unit = unit;
    realised.availability.max_mw = dc_as_real(row[AVAILABLE_MW]);
    realised.availability.min_mw = 0;
    for (size_t i = 0; i < records[DC_ACTUALS].count; i++)
        if (dc_record_compare_place(&records[DC_ACTUALS].at[i], &realised, 1) == 0 &&
            dc_audit_differs(records[DC_ACTUALS].at[i].actual.actual_mw,
                             realised.availability.max_mw))
            dc_audit_report(pool->audit, "period %d: %s was not dispatched against its actual",
                            realised.period, unit);
    for (size_t i = 0; i < records[DC_AVAILABILITY].count; i++) {
        if (dc_record_compare_place(&records[DC_AVAILABILITY].at[i], &realised, 1) == 0) {
            records[DC_AVAILABILITY].at[i] = realised;
            return DAYCLEAR_OK;
        }
    }
    return DC_PUSH(pool->audit->arena, &records[DC_AVAILABILITY], realised);
}

dc_status dc_audit_take_hedges(dc_audit_pool *pool) {
    static const dc_kind left_out[] = {DC_LINES,          DC_LINKS,
                                       DC_INTERFACES,     DC_RESERVE_PRODUCTS,
                                       DC_RESERVE_OFFERS, DC_RESERVE_REQUIREMENTS};
    pool->hedged =
        dc_compare_text(dc_run_option_of(&pool->audit->run, "--study"), "commitment") == 0;
    if (!pool->hedged)
        return DAYCLEAR_OK;
    DC_TRY(dc_audit_stored(pool->audit, dc_sql_verify_hedges, &pool->hedges));
    for (size_t i = 0; i < pool->hedges.rows; i++)
        if (dc_row(&pool->hedges, i)[AVAILABLE_MW].type != DC_NULL)
            DC_TRY(take_availability(pool, dc_row(&pool->hedges, i)));
    for (size_t i = 0; i < DC_COUNT(left_out); i++) {
        pool->audit->stored.inputs.records[left_out[i]].count = 0;
        pool->audit->stored.inputs.by_period[left_out[i]] = NULL;
    }
    return DAYCLEAR_OK;
}

/* Each unit that is on has a first stage, whose reserve lies within what the unit has. */
static void check_first_stages(dc_audit_pool *pool) {
    for (size_t i = 0; i < pool->hedges.rows; i++) {
        const dc_value *held = dc_row(&pool->hedges, i);
        const dc_value *row =
            dc_audit_find(&pool->dispatch, DC_VALUES(held[DC_ROW_NAME], held[DC_ROW_PERIOD]));
        double mw = dc_as_real(held[SCHEDULED_MW]);
        double up_mw = dc_as_real(held[UP_MW]);
        double down_mw = dc_as_real(held[DOWN_MW]);
        bool right = row && dc_as_int(row[DC_DISPATCH_ON]) &&
                     !dc_audit_exceeds(0, fmin(up_mw, down_mw)) && !dc_audit_exceeds(down_mw, mw) &&
                     (held[AVAILABLE_MW].type != DC_NULL ||
                      !dc_audit_exceeds(mw + up_mw, dc_as_real(row[DC_DISPATCH_AVAILABLE_MW])));
        if (!right)
            dc_audit_report(
                pool->audit,
                "period %ld: %s cannot have been scheduled at %g MW, with %g up and %g down",
                (long)dc_as_int(held[DC_ROW_PERIOD]), dc_as_text(held[DC_ROW_NAME]), mw, up_mw,
                down_mw);
    }
}

void dc_audit_hedges(dc_audit_pool *pool) {
    check_first_stages(pool);
    for (size_t i = 0; pool->hedged && i < pool->dispatch.rows; i++) {
        const dc_value *row = dc_row(&pool->dispatch, i);
        const char *unit = dc_as_text(row[DC_ROW_NAME]);
        int period = (int)dc_as_int(row[DC_ROW_PERIOD]);
        const dc_value *held = dc_audit_row_in(&pool->hedges, unit, period);
        if (!dc_audit_row_of(&pool->units, unit) || (held && held[AVAILABLE_MW].type != DC_NULL))
            continue;
        if (!held && dc_as_int(row[DC_DISPATCH_ON]))
            dc_audit_report(pool->audit, "period %d: %s is on without a schedule", period, unit);
        double moved_mw =
            dc_as_real(row[DC_DISPATCH_MW]) - (held ? dc_as_real(held[SCHEDULED_MW]) : 0);
        if (dc_audit_exceeds(fabs(moved_mw),
                             held ? dc_as_real(held[moved_mw > 0 ? UP_MW : DOWN_MW]) : 0))
            dc_audit_report(pool->audit,
                            "period %d: %s moves %g MW from its schedule, beyond its reserve",
                            period, unit, moved_mw);
    }
}
