/* Reserve requirements (C10): a row for each product and period that has one, whose place is the
 * product. Without a row, no unit supplies the product. */
#include "commitment/rows/rows.h"

static dc_status add_period_rows(dc_rows *rows, int period) {
    const dc_pool *pool = rows->pool;
    for (int product = 0; product < (int)pool->products.count; product++) {
        double requirement_mw = pool->products.at[product].requirement_mw[period];
        if (requirement_mw > 0) {
            DC_TRY(dc_rows_put(rows, dc_reserve_variable(pool, period, product), 1));
            DC_TRY(dc_rows_add(rows, (dc_linking_row){&dc_reserve_rows, period, requirement_mw,
                                                      pool->penalties.reserve, product}));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status report(const dc_row_result *result) {
    const dc_pool *pool = result->rows->pool;
    const dc_linking_row *row = result->row;
    double held_mw = result->supplied[dc_reserve_variable(pool, row->period, row->place)];
    dc_violation shortage = {DC_RESERVE_SHORTAGE, row->period, row->place, DC_NONE,
                             row->rhs - held_mw,  row->penalty};
    return dc_record_violation(pool, shortage, result->arena, result->schedule);
}

const dc_row_family dc_reserve_rows = {
    .add_period_rows = add_period_rows, .report = report, .is_market = true};
