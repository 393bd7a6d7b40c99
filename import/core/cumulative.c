/* From cumulative curves to orders. A point gives the volume offered at its price or better. */
#include "import/core/consistency.h"
#include "import/core/table.h"

/* In merit order: sales by rising price, purchases by falling price. */
static int compare_merit(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = dc_record_compare_place(left, right, 1);
    if (order == 0)
        order =
            DC_COMPARE(left->order.price, right->order.price) * (left->side == DC_SELL ? 1 : -1);
    return order ? order : DC_COMPARE(left->order.quantity_mw, right->order.quantity_mw);
}

dc_status dc_decumulate(dc_part *part, bool linear, dc_error *error) {
    dc_sort(part->records, part->count, sizeof *part->records, compare_merit);
    size_t kept = 0;
    dc_record before = {0};
    for (size_t i = 0; i < part->count; i++) {
        dc_record point = part->records[i];
        dc_record order = point;
        if (i > 0 && dc_record_compare_place(&before, &point, 1) == 0) {
            order.order.quantity_mw = dc_tidy(point.order.quantity_mw - before.order.quantity_mw);
            if (linear && before.order.price != point.order.price) {
                order.order.price = before.order.price;
                order.order.price_end = point.order.price;
            }
        }
        if (order.order.quantity_mw < 0)
            return DC_FAIL(
                error,
                "line %d: the cumulative %s volume is below that of line %d, which has a %s price",
                point.line, dc_side_names[point.side], before.line,
                point.side == DC_SELL ? "lower" : "higher");
        /* A slope too narrow to clear on becomes a step. Sorted points can have no other fault. */
        const char *field = NULL;
        if (!isnan(order.order.price_end))
            (void)dc_record_normalise(part->kind, &order, &field);
        if (order.order.quantity_mw > 0)
            part->records[kept++] = order;
        before = point;
    }
    part->count = kept;
    return DAYCLEAR_OK;
}
