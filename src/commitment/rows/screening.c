#include "commitment/rows/screening.h"

#include "commitment/tolerances.h"
#include "solver/lp.h"

#include <math.h>

typedef struct dc_line_factors {
    const dc_term *larger; /* by the lost line */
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

static bool is_watched_after_outages(const dc_grid *grid, const dc_branch *line) {
    return grid->outages.count > 0 && !line->link && isfinite(line->emergency_limit_mw);
}

static dc_status list_factors(dc_screening *s, int line, dc_term *terms) {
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
    dc_term *terms = NULL;
    DC_TRY(DC_ALLOC(arena, *screening, 1));
    dc_screening *s = *screening;
    *s = (dc_screening){grid, arena};
    DC_TRY(DC_ALLOC(arena, s->factors, pool->branches.count));
    DC_TRY(DC_ALLOC(arena, s->lodf, grid->outages.count));
    DC_TRY(DC_ALLOC(arena, terms, grid->outages.count));
    for (size_t line = 0; line < pool->branches.count; line++)
        if (is_watched_after_outages(grid, &pool->branches.at[line]))
            DC_TRY(list_factors(s, (int)line, terms));
    return DAYCLEAR_OK;
}

static void consider(double mw, double limit_mw, int outage, dc_known_limits known,
                     dc_overload *worst) {
    if (fabs(mw) - limit_mw <= worst->overload_mw)
        return;
    dc_overload own = {worst->line, outage, mw > 0 ? 1 : -1, fabs(mw) - limit_mw};
    if (!known.is_known(known.context, &own))
        *worst = own;
}

static dc_status screen_outages(dc_screening *s, const double *flow_mw, double largest_mw,
                                dc_known_limits known, dc_overload *worst) {
    const dc_grid *grid = s->grid;
    line_factors *own = &s->factors[worst->line];
    double limit_mw = grid->pool->branches.at[worst->line].emergency_limit_mw;
    double mw = flow_mw[worst->line];
    double room_mw = limit_mw - fabs(mw);
    for (const dc_term *term = own->larger; term < own->larger + own->count; term++) {
        if (fabs(term->value) * largest_mw - room_mw <= worst->overload_mw)
            return DAYCLEAR_OK;
        consider(mw + term->value * flow_mw[term->index], limit_mw, term->index, known, worst);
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
        consider(mw + own->all[i] * flow_mw[outage], limit_mw, outage, known, worst);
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

dc_status dc_screen(dc_screening *screening, const double *flow_mw, dc_known_limits known) {
    dc_screening *s = screening;
    const dc_grid *grid = s->grid;
    double largest_mw = 0;
    for (size_t i = 0; i < grid->outages.count; i++)
        largest_mw = fmax(largest_mw, fabs(flow_mw[grid->outages.at[i]]));
    s->found.count = 0;
    for (int i = 0; i < (int)grid->pool->branches.count; i++) {
        const dc_branch *line = &grid->pool->branches.at[i];
        dc_overload worst = {i, .overload_mw = DC_LEAST_VIOLATION_MW};
        if (!line->link)
            consider(flow_mw[i], line->limit_mw, DC_NONE, known, &worst);
        if (is_watched_after_outages(grid, line))
            DC_TRY(screen_outages(s, flow_mw, largest_mw, known, &worst));
        if (worst.overload_mw > DC_LEAST_VIOLATION_MW)
            DC_TRY(DC_PUSH(s->arena, &s->found, worst));
    }
    dc_sort(s->found.at, s->found.count, sizeof *s->found.at, compare_overloads);
    return DAYCLEAR_OK;
}
