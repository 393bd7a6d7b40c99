/* The list of row families, and the calls that go to each of them. */
#include "commitment/rows/rows.h"

static const dc_row_family *const families[] = {
    &dc_balance_rows, &dc_reserve_rows,  &dc_line_limit_rows, &dc_interface_rows,
    &dc_budget_rows,  &dc_capacity_cuts, &dc_line_cuts};

bool dc_pool_has_side_constraints(const dc_pool *pool) {
    for (size_t i = 0; i < DC_COUNT(families); i++)
        if (families[i]->is_used && families[i]->is_used(pool))
            return true;
    return false;
}

/* Adds the starting rows of the families from `first` on. A period's rows lie side by side. */
static dc_status add_starting_rows(dc_rows *rows, size_t first) {
    const dc_row_family **used = rows->families.at;
    rows->starting = true;
    for (int period = 0; period < rows->pool->period_count; period++)
        for (size_t i = first; i < rows->families.count; i++)
            if (used[i]->add_period_rows)
                DC_TRY(used[i]->add_period_rows(rows, period));
    for (size_t i = first; i < rows->families.count; i++)
        if (used[i]->add_horizon_rows)
            DC_TRY(used[i]->add_horizon_rows(rows));
    rows->starting = false;
    return DAYCLEAR_OK;
}

dc_status dc_rows_start(dc_grid *grid, dc_subproblems *subproblems, dc_arena *arena,
                        dc_rows *rows) {
    const dc_pool *pool = grid->pool;
    *rows =
        (dc_rows){pool, grid, subproblems, arena, .variable_count = dc_system_variable_count(pool)};
    DC_TRY(DC_ALLOC(arena, rows->by_period, pool->period_count));
    DC_TRY(DC_ALLOC(arena, rows->screenings, pool->period_count));
    DC_TRY(DC_ALLOC(arena, rows->market_row, rows->variable_count));
    DC_TRY(DC_ALLOC(arena, rows->system_segments, pool->period_count));
    DC_TRY(DC_ALLOC(arena, rows->own_segments, pool->period_count));
    DC_TRY(DC_ALLOC(arena, rows->injection_mw, pool->bus_count));
    DC_TRY(DC_ALLOC(arena, rows->flow_mw, pool->branches.count));
    for (int variable = 0; variable < rows->variable_count; variable++)
        rows->market_row[variable] = DC_NONE;
    for (size_t i = 0; i < DC_COUNT(families); i++)
        if (!families[i]->is_used || families[i]->is_used(pool))
            DC_TRY(DC_PUSH(arena, &rows->families, families[i]));
    DC_TRY(dc_rows_list_resources(rows));
    return add_starting_rows(rows, 0);
}

dc_status dc_rows_add_family(dc_rows *rows, const dc_row_family *family) {
    DC_TRY(DC_PUSH(rows->arena, &rows->families, family));
    return add_starting_rows(rows, rows->families.count - 1);
}

static dc_status separate(dc_rows *rows, const double *supplied, bool cuts) {
    for (size_t i = 0; i < rows->families.count; i++) {
        const dc_row_family *family = rows->families.at[i];
        if (family->separate && family->is_cut == cuts)
            DC_TRY(family->separate(rows, supplied));
    }
    return DAYCLEAR_OK;
}

dc_status dc_rows_separate(dc_rows *rows, const double *supplied) {
    return separate(rows, supplied, false);
}

dc_status dc_rows_separate_cuts(dc_rows *rows, const double *supplied) {
    return separate(rows, supplied, true);
}
