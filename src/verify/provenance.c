/* What a run records of itself: the days that it saved, the inputs that each was built on, and its
 * scenario's changes to simple orders, which the views apply. */
#include "verify/audit.h"

#include "statements.h"

dc_status dc_audit_saved_days(dc_audit *audit) {
    enum { DAY, RULE, RECORDED };
    dc_result rows;
    DC_TRY(dc_store_select(audit->store, audit->arena, dc_sql_verify_saved_days,
                           DC_VALUES(audit->run_id), &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        audit->day = dc_as_text(row[DAY]);
        dc_audit_report(audit, "the day's results under %s pricing %s", dc_as_text(row[RULE]),
                        dc_as_real(row[RECORDED]) > 0 ? "were saved, but are gone"
                                                      : "were not saved by a replay");
    }
    return DAYCLEAR_OK;
}

static dc_status expect_rows(dc_audit *audit, const char *sql, dc_result *expected,
                             const char *what) {
    dc_result stored;
    DC_TRY(dc_audit_stored(audit, sql, &stored));
    dc_audit_sort(&stored);
    dc_audit_sort(expected);
    bool same = stored.rows == expected->rows;
    for (size_t i = 0; same && i < expected->values.count; i++)
        same = dc_audit_same(stored.values.at[i], expected->values.at[i]);
    if (!same)
        dc_audit_report(audit, "the %s are not those of the run's scenario", what);
    return DAYCLEAR_OK;
}

static dc_status check_edits(dc_audit *audit) {
    const dc_order_edits *edits = &audit->stored.inputs.edits;
    dc_result rows = {0};
    for (size_t i = 0; i < edits->count; i++) {
        const dc_order_edit *own = &edits->at[i];
        DC_TRY(dc_audit_add_row(audit->arena, &rows,
                                DC_VALUES(dc_int(own->part_id), dc_int(own->curve),
                                          dc_int(own->step), dc_real(own->edit.volume_factor),
                                          dc_real(own->edit.price_factor),
                                          dc_real(own->edit.price_shift))));
    }
    return expect_rows(audit, dc_sql_verify_order_edits, &rows, "changes stored for simple orders");
}

static dc_status check_added_orders(dc_audit *audit) {
    dc_result rows = {0};
    for (size_t i = 0; i < audit->stored.inputs.curves.count; i++) {
        const dc_named_curve *own = &audit->stored.inputs.curves.at[i];
        if (!own->part_id)
            DC_TRY(dc_audit_add_row(audit->arena, &rows,
                                    DC_VALUES(dc_int(own->curve.period + 1), dc_text(own->zone),
                                              dc_text(dc_side_names[own->curve.side]),
                                              dc_text(own->order_ids), dc_text(own->participants),
                                              dc_real(own->curve.price[0]),
                                              dc_real(own->curve.quantity_mw[0]))));
    }
    return expect_rows(audit, dc_sql_verify_added_orders, &rows, "added orders");
}

static dc_status check_parts(dc_audit *audit) {
    dc_result unused;
    DC_TRY(dc_store_select(audit->store, audit->arena, dc_sql_verify_unused_parts,
                           DC_VALUES(audit->run_id, audit->day_id, dc_int(audit->run.offered)),
                           &unused));
    for (size_t i = 0; i < unused.rows; i++)
        dc_audit_report(audit, "the day is not stale, yet its recorded inputs lack imported %s",
                        dc_as_text(dc_row(&unused, i)[0]));
    return DAYCLEAR_OK;
}

dc_status dc_audit_provenance(dc_audit *audit, bool stale) {
    if (!stale)
        DC_TRY(check_parts(audit));
    DC_TRY(check_edits(audit));
    return check_added_orders(audit);
}
