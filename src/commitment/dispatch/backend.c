#include "commitment/dispatch/backend.h"

#include "commitment/tolerances.h"

#include <math.h>

dc_status dc_backend_open(bool piecewise, dc_lp_limits limits, dc_arena *arena,
                          dc_backend *backend) {
    *backend = (dc_backend){.work.error = arena->error, .limits = limits, .arena = arena};
    if (piecewise)
        return dc_pwl_new(arena, &backend->pwl);
    DC_TRY(dc_lp_new(arena->error, &backend->glpk));
    dc_lp_limit(backend->glpk, limits);
    return DAYCLEAR_OK;
}

void dc_backend_close(dc_backend *backend) {
    dc_lp_free(backend->glpk);
    dc_arena_free(&backend->work);
}

dc_status dc_backend_begin_section(dc_backend *backend, dc_section_kind kind, size_t index) {
    if (backend->glpk)
        return DAYCLEAR_OK;
    dc_section section = {kind, (int)index, dc_pwl_variable_count(backend->pwl)};
    return DC_PUSH(backend->arena, &backend->sections, section);
}

int dc_backend_add_column(dc_backend *backend, double lower, double upper, double profit) {
    backend->grown = true;
    return backend->glpk ? dc_lp_add_column(backend->glpk, lower, upper, profit)
                         : dc_pwl_add_column(backend->pwl, lower,
                                             isinf(upper) ? DC_FARTHEST_BOUND : upper, -profit);
}

int dc_backend_add_row(dc_backend *backend, double lower, double upper, const dc_term *terms,
                       size_t count, bool seldom_binds) {
    backend->grown = true;
    return backend->glpk ? dc_lp_add_row(backend->glpk, lower, upper, terms, count)
                         : dc_pwl_add_row(backend->pwl, lower, upper, terms, count, seldom_binds);
}

void dc_backend_fix_at_zero(dc_backend *backend, int column) {
    if (backend->glpk)
        dc_lp_set_column_bounds(backend->glpk, column, 0, 0);
    else
        dc_pwl_set_bounds(backend->pwl, column, 0, 0);
}

static int size_of_section(const dc_backend *backend, const dc_section *section) {
    bool is_last = section + 1 == backend->sections.at + backend->sections.count;
    return (is_last ? dc_pwl_variable_count(backend->pwl) : section[1].first) - section->first;
}

/* The earlier LP's sections, by kind and index. */
typedef struct {
    int count[DC_SECTION_KINDS];
    const dc_section **at[DC_SECTION_KINDS];
} section_table;

static dc_status list_sections(const dc_backend *backend, dc_arena *arena, section_table *table) {
    const dc_section *end = backend->sections.at + backend->sections.count;
    for (const dc_section *section = backend->sections.at; section < end; section++)
        if (section->kind != DC_SECTION_OTHER && section->index >= table->count[section->kind])
            table->count[section->kind] = section->index + 1;
    for (int kind = 0; kind < DC_SECTION_KINDS; kind++)
        DC_TRY(DC_ALLOC(arena, table->at[kind], table->count[kind]));
    for (const dc_section *section = backend->sections.at; section < end; section++)
        if (section->kind != DC_SECTION_OTHER)
            table->at[section->kind][section->index] = section;
    return DAYCLEAR_OK;
}

static dc_status start_from_earlier(dc_backend *backend) {
    const dc_backend *earlier = backend->earlier;
    section_table table = {0};
    backend->earlier = NULL;
    DC_TRY(list_sections(earlier, &backend->work, &table));
    for (size_t i = 0; i < backend->sections.count; i++) {
        const dc_section *section = &backend->sections.at[i];
        const dc_section *model = section->index < table.count[section->kind]
                                      ? table.at[section->kind][section->index]
                                      : NULL;
        int size = size_of_section(backend, section);
        for (int at = 0; model && size_of_section(earlier, model) == size && at < size; at++)
            dc_pwl_start_as(backend->pwl, section->first + at, earlier->pwl, model->first + at);
    }
    return DAYCLEAR_OK;
}

dc_status dc_backend_solve(dc_backend *backend, dc_lp_outcome *outcome) {
    if (backend->glpk)
        return dc_lp_solve(backend->glpk, outcome);
    if (backend->grown)
        DC_TRY(dc_pwl_finish_in(backend->pwl, &backend->work));
    if (backend->earlier && backend->earlier->sections.count)
        DC_TRY(start_from_earlier(backend));
    backend->grown = false;
    return dc_pwl_solve(backend->pwl, backend->limits, outcome);
}

double dc_backend_value(const dc_backend *backend, int column) {
    return backend->glpk ? dc_lp_value(backend->glpk, column) : dc_pwl_value(backend->pwl, column);
}

double dc_backend_reduced_profit(const dc_backend *backend, int column) {
    if (backend->glpk)
        return dc_lp_reduced_profit(backend->glpk, column);
    return dc_pwl_is_basic(backend->pwl, column)
               ? 0
               : dc_pwl_price(backend->pwl, column) -
                     dc_pwl_cost_of(backend->pwl, column).slopes[0];
}

double dc_backend_dual(const dc_backend *backend, int row) {
    if (backend->glpk)
        return dc_lp_dual(backend->glpk, row);
    if (row == DC_NONE)
        return 0;
    bool is_slack =
        dc_pwl_is_basic(backend->pwl, row) && dc_pwl_cost_of(backend->pwl, row).count == 1;
    return is_slack ? 0 : dc_pwl_price(backend->pwl, row);
}
