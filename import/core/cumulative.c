/* From cumulative curves to orders. A point gives the volume offered at its price or better. */
#include "import/core/table.h"

/* In merit order: sales by rising price, purchases by falling price. */
static int compare_merit(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = dc_record_compare_place(left, right, 1);
    if (order == 0)
        order = DC_COMPARE(left->number[DC_PRICE], right->number[DC_PRICE]) *
                (left->side == DC_SELL ? 1 : -1);
    return order ? order : DC_COMPARE(left->number[DC_QUANTITY], right->number[DC_QUANTITY]);
}

dc_status dc_decumulate(dc_part *part, bool linear, dc_error *error) {
    dc_sort(part->records, part->count, sizeof *part->records, compare_merit);
    size_t kept = 0;
    dc_record before = {0};
    for (size_t i = 0; i < part->count; i++) {
        dc_record point = part->records[i];
        dc_record order = point;
        if (i > 0 && dc_record_compare_place(&before, &point, 1) == 0) {
            order.number[DC_QUANTITY] =
                dc_tidy(point.number[DC_QUANTITY] - before.number[DC_QUANTITY]);
            if (linear && before.number[DC_PRICE] != point.number[DC_PRICE]) {
                order.number[DC_PRICE] = before.number[DC_PRICE];
                order.number[DC_PRICE_END] = point.number[DC_PRICE];
            }
        }
        if (order.number[DC_QUANTITY] < 0)
            return DC_FAIL(
                error,
                "line %d: the cumulative %s volume is below that of line %d, which has a %s price",
                point.line, dc_side_names[point.side], before.line,
                point.side == DC_SELL ? "lower" : "higher");
        if (order.number[DC_QUANTITY] > 0)
            part->records[kept++] = order;
        before = point;
    }
    part->count = kept;
    return DAYCLEAR_OK;
}
