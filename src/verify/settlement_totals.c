/* Checks the stored totals of each participant's simple orders. A day need not have any, but one
 * that has them has them all, as the views then read nothing else. */
#include "verify/settlement.h"

#include "base/text.h"
#include "statements.h"

enum { PARTICIPANT, MWH, REVENUE, COST, MAKE_WHOLE, LOST };

static void check_total(const dc_audit_ledger *b, const dc_value *row,
                        const dc_audit_account *own) {
    double off = fabs(dc_as_real(row[REVENUE]) - own->revenue) +
                 fabs(dc_as_real(row[COST]) - own->cost) +
                 fabs(dc_as_real(row[MAKE_WHOLE]) - own->uplift.make_whole) +
                 fabs(dc_as_real(row[LOST]) - own->uplift.lost_opportunity);
    if (own->order_count == 0 || dc_audit_differs(dc_as_real(row[MWH]), own->mwh) ||
        !(off <= dc_audit_money_tolerance(b)))
        dc_audit_report(b->audit, "the totals of %s are not what its simple orders come to",
                        dc_as_text(row[PARTICIPANT]));
}

/* Finds each order's row. One without a row gets the place after the last. */
static dc_status find_rows(dc_arena *arena, const dc_named_curve *named, const dc_result *rows,
                           int **numbers) {
    const char *packed =
        named->participants || named->part_id ? named->participants : named->order_ids;
    DC_TRY(DC_ALLOC(arena, *numbers, named->curve.count));
    for (size_t stored = 0, order = 0; order < named->curve.count; stored++) {
        char name[DC_NAME_SIZE];
        dc_unpack_name(&packed, name);
        bool removed = named->edits && named->edits[stored].volume_factor <= 0;
        if (removed)
            continue;
        const dc_value *row = dc_audit_find(rows, DC_VALUES(dc_text(name)));
        (*numbers)[order] = (int)(row ? dc_audit_index(rows, row) : rows->rows);
        order++;
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_participant_totals(const dc_audit_ledger *ledger) {
    dc_audit *audit = ledger->audit;
    const dc_day_inputs *inputs = &audit->stored.inputs;
    dc_result rows;
    int **numbers = NULL;
    dc_audit_account *accounts = NULL;
    DC_TRY(dc_audit_ledger_rows(ledger, dc_sql_verify_participant_totals, &rows));
    if (rows.rows == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(audit->arena, numbers, inputs->curves.count));
    DC_TRY(DC_ALLOC(audit->arena, accounts, rows.rows + 1));
    for (size_t i = 0; i < inputs->curves.count; i++)
        DC_TRY(find_rows(audit->arena, &inputs->curves.at[i], &rows, &numbers[i]));
    dc_audit_simple_accounts(audit, ledger->prices.price, numbers, accounts);
    for (size_t i = 0; i < rows.rows; i++)
        check_total(ledger, dc_row(&rows, i), &accounts[i]);
    if (accounts[rows.rows].order_count > 0)
        dc_audit_report(audit, "%zu simple orders are in no participant's totals",
                        accounts[rows.rows].order_count);
    return DAYCLEAR_OK;
}
