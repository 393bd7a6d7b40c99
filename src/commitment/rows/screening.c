#include "commitment/rows/screening.h"

#include "commitment/tolerances.h"
#include "solver/lp.h"

#include <math.h>

typedef struct dc_line_factors {
    const dc_term *larger; /* by the lost line; NULL until it is needed */
    size_t count;
    const double *all; /* [place in the grid's outages]; NULL until it is needed */
} line_factors;

static int compare_factors(const void *a, const void *b) {
    const dc_term *left = a;
    const dc_term *right = b;
    return fabs(left->value) != fabs(right->value)
               ? DC_COMPARE(fabs(right->value), fabs(left->value))
               : DC_COMPARE(left->index, right->index);
}

/* The least and the most that a flow may be. */
typedef struct {
    double lowest_mw, highest_mw;
} flow_range;

static flow_range range_of(const dc_branch *line, bool after_outage) {
    return (flow_range){-dc_flow_limit_mw(line, -1, after_outage),
                        dc_flow_limit_mw(line, 1, after_outage)};
}

/* Negative within the range. */
static double excess_mw(flow_range range, double mw) {
    return mw - range.highest_mw > range.lowest_mw - mw ? mw - range.highest_mw
                                                        : range.lowest_mw - mw;
}

static dc_status list_factors(dc_screening *s, int line) {
    dc_term *terms = s->terms;
    const dc_grid *grid = s->grid;
    line_factors *own = &s->factors[line];
    dc_grid_lodfs(grid, line, s->lodf);
    for (size_t i = 0; i < grid->outages.count; i++)
        if (fabs(s->lodf[i]) >= DC_LEAST_LISTED_LODF && grid->outages.at[i] != line)
            terms[own->count++] = (dc_term){grid->outages.at[i], s->lodf[i]};
    dc_sort(terms, own->count, sizeof *terms, compare_factors);
    own->larger = dc_arena_copy(s->arena, terms, own->count, sizeof *terms);
    return DC_CHECK(own->larger);
}

dc_status dc_screening_new(const dc_grid *grid, dc_arena *arena, dc_screening **screening) {
    const dc_pool *pool = grid->pool;

    DC_TRY(DC_ALLOC(arena, *screening, 1));
    dc_screening *s = *screening;
    *s = (dc_screening){grid, arena};
    DC_TRY(DC_ALLOC(arena, s->factors, pool->branches.count));
    DC_TRY(DC_ALLOC(arena, s->lodf, grid->outages.count));
    return DC_ALLOC(arena, s->terms, grid->outages.count);
}

static void consider(double mw, flow_range range, int outage, dc_known_limits known,
                     dc_overload *worst) {
    if (excess_mw(range, mw) <= worst->overload_mw)
        return;
    dc_overload own = {worst->line, outage, mw > range.highest_mw ? 1 : -1, excess_mw(range, mw)};
    if (!known.is_known(known.context, &own))
        *worst = own;
}

static dc_status screen_outages(dc_screening *s, flow_range range, const double *flow_mw,
                                double largest_mw, dc_known_limits known, dc_overload *worst) {
    const dc_grid *grid = s->grid;
    line_factors *own = &s->factors[worst->line];

    double mw = flow_mw[worst->line];
    double room_mw = -excess_mw(range, mw);
    if (isinf(room_mw))
        return DAYCLEAR_OK;
    if (!own->larger)
        DC_TRY(list_factors(s, worst->line));
    for (const dc_term *term = own->larger; term < own->larger + own->count; term++) {
        if (fabs(term->value) * largest_mw - room_mw <= worst->overload_mw)
            return DAYCLEAR_OK;
        consider(mw + term->value * flow_mw[term->index], range, term->index, known, worst);
    }
    if (DC_LEAST_LISTED_LODF * largest_mw - room_mw <= worst->overload_mw)
        return DAYCLEAR_OK;
    if (!own->all) {
        dc_grid_lodfs(grid, worst->line, s->lodf);
        own->all = dc_arena_copy(s->arena, s->lodf, grid->outages.count, sizeof *s->lodf);
        DC_TRY(DC_CHECK(own->all));
    }
    for (size_t i = 0; i < grid->outages.count; i++) {
        int outage = grid->outages.at[i];
        if (outage != worst->line && fabs(own->all[i]) < DC_LEAST_LISTED_LODF)
            consider(mw + own->all[i] * flow_mw[outage], range, outage, known, worst);
    }
    return DAYCLEAR_OK;
}

static int compare_overloads(const void *a, const void *b) {
    const dc_overload *left = a;
    const dc_overload *right = b;
    return left->overload_mw != right->overload_mw
               ? DC_COMPARE(right->overload_mw, left->overload_mw)
               : DC_COMPARE(left->line, right->line);
}

dc_status dc_screen(dc_screening *screening, const dc_branch *lines, const double *flow_mw,
                    dc_known_limits known) {
    dc_screening *s = screening;
    const dc_grid *grid = s->grid;
    double largest_mw = 0;
    for (size_t i = 0; i < grid->outages.count; i++)
        largest_mw = fmax(largest_mw, fabs(flow_mw[grid->outages.at[i]]));
    s->found.count = 0;
    for (int i = 0; i < (int)grid->pool->branches.count; i++) {

        dc_overload worst = {i, .overload_mw = DC_LEAST_VIOLATION_MW};
        if (!dc_conducts(&lines[i]))
            continue;
        consider(flow_mw[i], range_of(&lines[i], false), DC_NONE, known, &worst);
        if (grid->outages.count > 0)
            DC_TRY(
                screen_outages(s, range_of(&lines[i], true), flow_mw, largest_mw, known, &worst));
        if (worst.overload_mw > DC_LEAST_VIOLATION_MW)
            DC_TRY(DC_PUSH(s->arena, &s->found, worst));
    }
    dc_sort(s->found.at, s->found.count, sizeof *s->found.at, compare_overloads);
    return DAYCLEAR_OK;
}
