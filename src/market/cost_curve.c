/* Checks cost curves for convexity, and takes the lower convex hull of their points. */
#include "market/cost_curve.h"

#include "market/rows.h"

#include <math.h>

/* The share of a written cost that its rounding may account for. */
static const double COST_TOLERANCE = 1e-6;

static double slope(const dc_record *from, const dc_record *to) {
    return (to->cost_point.cost_per_h - from->cost_point.cost_per_h) /
           (to->cost_point.output_mw - from->cost_point.output_mw);
}

static double above_chord(const dc_record *from, const dc_record *point, const dc_record *to) {
    return point->cost_point.cost_per_h - from->cost_point.cost_per_h -
           slope(from, to) * (point->cost_point.output_mw - from->cost_point.output_mw);
}

/* The first point at which the slope falls; NULL if there is none. */
static const dc_record *concave_point(dc_records curve) {
    for (size_t i = 1; i + 1 < curve.count; i++)
        if (above_chord(&curve.at[i - 1], &curve.at[i], &curve.at[i + 1]) >
            COST_TOLERANCE * fmax(1, fabs(curve.at[i].cost_point.cost_per_h)))
            return &curve.at[i];
    return NULL;
}

dc_status dc_cost_curve_check(dc_records curve, dc_error *error) {
    const dc_record *point = concave_point(curve);
    if (!point)
        return DAYCLEAR_OK;
    return dc_pool_row_refuse(
        DC_COST_CURVES, point + 1, "cost_per_h", error,
        "the cost curve is not convex: its slope falls from %.10g to %.10g "
        "at %.10g MW (nonconvex_curves in market.csv can ask for its envelope)",
        slope(point - 1, point), slope(point, point + 1), point->cost_point.output_mw);
}

static void measure(dc_records curve, dc_records hull, dc_envelope_distance *furthest) {
    const dc_record *piece = hull.at;
    for (const dc_record *point = curve.at; point < curve.at + curve.count; point++) {
        if (point->cost_point.output_mw > piece[1].cost_point.output_mw)
            piece++;
        double distance = above_chord(piece, point, piece + 1);
        if (distance > furthest->cost_per_h)
            *furthest = (dc_envelope_distance){point->place, point->cost_point.output_mw, distance};
    }
}

dc_status dc_cost_curve_convexify(dc_records *curve, dc_arena *arena,
                                  dc_envelope_distance *furthest) {
    dc_records hull = {0};
    if (!concave_point(*curve))
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, hull.at, curve->count));
    for (const dc_record *point = curve->at; point < curve->at + curve->count; point++) {
        while (hull.count >= 2 &&
               above_chord(&hull.at[hull.count - 2], &hull.at[hull.count - 1], point) > 0)
            hull.count--;
        hull.at[hull.count++] = *point;
    }
    measure(*curve, hull, furthest);
    *curve = hull;
    return DAYCLEAR_OK;
}

char *dc_envelope_note(const dc_envelope_distance *distance, char out[DC_MESSAGE_SIZE]) {
    dc_format(out, DC_MESSAGE_SIZE,
              "cost curves that are not convex count by their envelopes, which lie at most %.10g "
              "an hour below them (unit %s at %.10g MW)",
              distance->cost_per_h, distance->unit, distance->mw);
    return out;
}
