#include "import/core/pool_rules.h"

#include "base/rounding.h"
#include "import/core/consistency.h"

#include <math.h>

/* What the rounding of a written cost may account for. */
#define COST_TOLERANCE 1e-6

/* `earlier` points of the same unit stand before the row, in rising order. */
static dc_status check_point(dc_row_check s, size_t earlier) {
    if (earlier == 0)
        return DAYCLEAR_OK;
    const double *point = s.row->number;
    const double *before = s.row[-1].number;
    if (s.kind == DC_STARTUP_COSTS) {
        DC_REFUSE_IF(point[DC_STARTUP_COST] < before[DC_STARTUP_COST], "cost",
                     "the start-up cost falls from %.10g after %.10g h off to %.10g after %.10g h",
                     before[DC_STARTUP_COST], before[DC_OFF_H], point[DC_STARTUP_COST],
                     point[DC_OFF_H]);
        return DAYCLEAR_OK;
    }
    double rise = point[DC_COST_PER_H] - before[DC_COST_PER_H];
    double width_mw = point[DC_OUTPUT_MW] - before[DC_OUTPUT_MW];
    DC_REFUSE_IF(
        rise < 0, "cost_per_h", "the cost curve falls from %.10g at %.10g MW to %.10g at %.10g MW",
        before[DC_COST_PER_H], before[DC_OUTPUT_MW], point[DC_COST_PER_H], point[DC_OUTPUT_MW]);
    if (earlier == 1)
        return DAYCLEAR_OK;
    const double *first = s.row[-2].number;
    double first_rise = before[DC_COST_PER_H] - first[DC_COST_PER_H];
    double first_width_mw = before[DC_OUTPUT_MW] - first[DC_OUTPUT_MW];
    double above_chord =
        first_rise - (first_rise + rise) * first_width_mw / (first_width_mw + width_mw);
    DC_REFUSE_IF(above_chord > COST_TOLERANCE * fmax(1, fabs(before[DC_COST_PER_H])), "cost_per_h",
                 "the cost curve is not convex: its slope falls from %.10g to %.10g at %.10g MW",
                 first_rise / first_width_mw, rise / width_mw, before[DC_OUTPUT_MW]);
    return DAYCLEAR_OK;
}

static dc_status settle_points(dc_part *part, dc_error *error) {
    _Static_assert((int)DC_OFF_H == (int)DC_OUTPUT_MW, "both kinds sort by their first number");
    size_t kept = 0;
    size_t earlier = 0;
    dc_part_sort(part);
    for (size_t i = 0; i < part->count; i++) {
        const dc_record *row = &part->records[i];
        const dc_record *before = &part->records[kept ? kept - 1 : 0];
        if (dc_record_compare_place(before, row, 1) != 0)
            earlier = 0;
        if (earlier && before->number[DC_OUTPUT_MW] == row->number[DC_OUTPUT_MW]) {
            DC_TRY(dc_repeat_check(part->kind, before, row, error));
            continue;
        }
        part->records[kept] = *row;
        int cost = part->kind == DC_STARTUP_COSTS ? (int)DC_STARTUP_COST : (int)DC_COST_PER_H;
        if (earlier)
            dc_snap_within(&part->records[kept].number[cost], before->number[cost], NAN);
        DC_TRY(check_point((dc_row_check){part->kind, &part->records[kept++], error}, earlier++));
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
                 : DC_COMPARE(left->number[DC_OTHER_PERIOD], right->number[DC_OTHER_PERIOD]);
}

static dc_status settle_covariance(dc_part *part, dc_error *error) {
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

dc_status dc_pool_part_settle(dc_part *part, dc_error *error) {
    for (size_t i = 0; i < part->count; i++)
        DC_TRY(dc_pool_row_check(part->kind, &part->records[i], error));
    if (part->kind == DC_AVAILABILITY_COVARIANCE)
        return settle_covariance(part, error);
    bool points = part->kind == DC_COST_CURVES || part->kind == DC_STARTUP_COSTS;
    return points ? settle_points(part, error) : DAYCLEAR_OK;
}
