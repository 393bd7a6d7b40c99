/* Reserve requirements (C10): a row for each product and period that has one, whose place is the
 * product. It has a term for each product that meets the requirement. */
#include "commitment/rows/rows.h"
#include "market/products.h"

static dc_status add_requirement(dc_rows *rows, int period, int product) {
    const dc_pool *pool = rows->pool;
    const dc_row_family *family = &dc_reserve_rows;
    for (int held = 0; held < (int)pool->products.count; held++) {
        if (!dc_product_meets(pool, held, product))
            continue;
        DC_TRY(dc_rows_put(rows, dc_reserve_variable(pool, period, held), 1));
        family = held == product ? family : &dc_nested_reserve_rows;
    }
    return dc_rows_add(rows, (dc_linking_row){family, period,
                                              pool->products.at[product].requirement_mw[period],
                                              pool->penalties.reserve, product});
}

static dc_status add_period_rows(dc_rows *rows, int period) {
    for (int product = 0; product < (int)rows->pool->products.count; product++)
        if (rows->pool->products.at[product].requirement_mw[period] > 0)
            DC_TRY(add_requirement(rows, period, product));
    return DAYCLEAR_OK;
}

static dc_status report(const dc_row_result *result) {
    const dc_pool *pool = result->rows->pool;
    const dc_linking_row *row = result->row;
    double held_mw = 0;
    for (int held = 0; held < (int)pool->products.count; held++)
        if (dc_product_meets(pool, held, row->place))
            held_mw += result->supplied[dc_reserve_variable(pool, row->period, held)];
    dc_violation shortage = {DC_RESERVE_SHORTAGE, row->period, row->place, DC_NONE,
                             row->rhs - held_mw,  row->penalty};
    return dc_record_violation(pool, shortage, result->arena, result->schedule);
}

const dc_row_family dc_reserve_rows = {
    .add_period_rows = add_period_rows, .report = report, .is_market = true};

/* The requirements that other products count toward. They share variables, so they are no markets.
 */
const dc_row_family dc_nested_reserve_rows = {.report = report};
