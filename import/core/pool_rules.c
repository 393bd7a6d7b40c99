/* Checks that need several of a pool's rows: rising start-up costs, and repeated rows. */
#include "import/core/pool_rules.h"

#include "base/rounding.h"
#include "import/core/consistency.h"

#include <math.h>

/* The unit's step for a shorter time off stands before the row. */
static dc_status check_start_step(dc_row_check s) {
    const dc_record *step = s.row;
    const dc_record *before = s.row - 1;
    DC_REFUSE_IF(step->startup.cost < before->startup.cost, "cost",
                 "the start-up cost falls from %.10g after %.10g h off to %.10g after %.10g h",
                 before->startup.cost, before->startup.off_h, step->startup.cost,
                 step->startup.off_h);
    return DAYCLEAR_OK;
}

static dc_status normalise_points(dc_part *part, dc_error *error) {
    _Static_assert(DC_NUMBER_SLOT(startup.off_h) == DC_NUMBER_SLOT(cost_point.output_mw),
                   "both kinds sort by their first number");
    size_t kept = 0;
    size_t earlier = 0;
    dc_part_sort(part);
    for (size_t i = 0; i < part->count; i++) {
        const dc_record *row = &part->records[i];
        const dc_record *before = &part->records[kept ? kept - 1 : 0];
        if (dc_record_compare_place(before, row, 1) != 0)
            earlier = 0;
        if (earlier && before->cost_point.output_mw == row->cost_point.output_mw) {
            DC_TRY(dc_repeat_check(part->kind, before, row, error));
            continue;
        }
        part->records[kept] = *row;
        int cost = part->kind == DC_STARTUP_COSTS ? DC_NUMBER_SLOT(startup.cost)
                                                  : DC_NUMBER_SLOT(cost_point.cost_per_h);
        if (earlier)
            dc_snap_within(&part->records[kept].number[cost], before->number[cost], NAN);
        if (earlier && part->kind == DC_STARTUP_COSTS)
            DC_TRY(check_start_step((dc_row_check){part->kind, &part->records[kept], error}));
        kept++;
        earlier++;
    }
    part->count = kept;
    return DAYCLEAR_OK;
}

/* A unit has many rows in a period, but one for each other period. */
static int compare_entries(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = dc_record_compare_place(left, right, 1);
    return order ? order
                 : DC_COMPARE(left->covariance.other_period, right->covariance.other_period);
}

static dc_status normalise_covariance(dc_part *part, dc_error *error) {
    size_t kept = 0;
    dc_sort(part->records, part->count, sizeof(dc_record), compare_entries);
    for (size_t i = 0; i < part->count; i++) {
        if (kept > 0 && compare_entries(&part->records[kept - 1], &part->records[i]) == 0)
            DC_TRY(dc_repeat_check(part->kind, &part->records[kept - 1], &part->records[i], error));
        else
            part->records[kept++] = part->records[i];
    }
    part->count = kept;
    return DAYCLEAR_OK;
}

dc_status dc_pool_part_normalise(dc_part *part, dc_error *error) {
    for (size_t i = 0; i < part->count; i++)
        DC_TRY(dc_pool_row_check(part->kind, &part->records[i], error));
    if (part->kind == DC_AVAILABILITY_COVARIANCE)
        return normalise_covariance(part, error);
    bool points = part->kind == DC_COST_CURVES || part->kind == DC_STARTUP_COSTS;
    return points ? normalise_points(part, error) : DAYCLEAR_OK;
}
