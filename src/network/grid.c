/* Solves the DC load flow with one sparse LU factorisation of the susceptance matrix, by KLU. */
#include "network/grid.h"

#include "network/topology.h"

#include <math.h>
#include <string.h>
#include <suitesparse/cs.h>
#include <suitesparse/klu.h>

/* If less of a transfer bypasses a line, the other paths' susceptances cancel. */
static const double LEAST_BYPASS_SHARE = 1e-14;

/* A flow this many times the total injection shows a singular matrix that rounding has hidden. */
static const double MOST_FLOW_RATIO = 1e9;

/* A smaller PTDF is rounding, and would only fill the rows of an LP. */
static const double LEAST_PTDF = 1e-12;

#define NO_FLOWS "the lines' reactances cancel out, and fix no flows"

struct dc_grid_factors {
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
};

static int root_of(int *parent, int bus) {
    while (parent[bus] != bus)
        bus = parent[bus] = parent[parent[bus]];
    return bus;
}

static dc_status find_islands(dc_grid *grid, dc_arena *arena) {
    const dc_pool *pool = grid->pool;
    int *parent = NULL;
    DC_TRY(DC_ALLOC(arena, parent, pool->bus_count));
    DC_TRY(DC_ALLOC(arena, grid->island, pool->bus_count));
    DC_TRY(DC_ALLOC(arena, grid->reference, pool->bus_count));
    for (int bus = 0; pool->branches.count && bus < pool->bus_count; bus++)
        parent[bus] = bus;
    for (size_t i = 0; i < pool->branches.count; i++) {
        int from = root_of(parent, grid->lines[i].from);
        int to = root_of(parent, grid->lines[i].to);
        if (dc_conducts(&grid->lines[i]))
            parent[from > to ? from : to] = from > to ? to : from;
    }
    for (int bus = 0; bus < pool->bus_count; bus++) {
        int root = root_of(parent, bus);
        if (root == bus)
            grid->reference[grid->island_count] = bus;
        grid->island[bus] = root == bus ? grid->island_count++ : grid->island[root];
    }
    return DAYCLEAR_OK;
}

static bool is_reference(const dc_grid *grid, int bus) {
    return grid->reference[grid->island[bus]] == bus;
}

static bool enter(const dc_grid *grid, cs_di *entries, int row, int column, double value) {
    return is_reference(grid, row) || is_reference(grid, column) ||
           cs_di_entry(entries, row, column, value);
}

/* With each reference bus's angle held at 0. NULL if memory runs out. */
static cs_di *susceptances(const dc_grid *grid) {
    const dc_pool *pool = grid->pool;
    cs_di *entries = cs_di_spalloc(pool->bus_count, pool->bus_count, 1, 1, 1);
    bool whole = entries != NULL;
    for (int island = 0; whole && island < grid->island_count; island++)
        whole = cs_di_entry(entries, grid->reference[island], grid->reference[island], 1);
    for (size_t i = 0; whole && i < pool->branches.count; i++) {
        const dc_branch *line = &grid->lines[i];
        whole = !dc_conducts(line) ||
                (enter(grid, entries, line->from, line->from, 1 / line->reactance) &&
                 enter(grid, entries, line->to, line->to, 1 / line->reactance) &&
                 enter(grid, entries, line->from, line->to, -1 / line->reactance) &&
                 enter(grid, entries, line->to, line->from, -1 / line->reactance));
    }
    cs_di *matrix = whole ? cs_di_compress(entries) : NULL;
    cs_di_spfree(entries);
    return matrix && cs_di_dupl(matrix) ? matrix : cs_di_spfree(matrix);
}

static dc_status factorise(dc_grid *grid, dc_arena *arena) {
    DC_TRY(DC_ALLOC(arena, grid->factors, 1));
    struct dc_grid_factors *f = grid->factors;
    cs_di *matrix = klu_defaults(&f->common) ? susceptances(grid) : NULL;
    if (matrix)
        f->symbolic = klu_analyze(matrix->n, matrix->p, matrix->i, &f->common);
    if (matrix && f->symbolic)
        f->numeric = klu_factor(matrix->p, matrix->i, matrix->x, f->symbolic, &f->common);
    cs_di_spfree(matrix);
    if (f->common.status == KLU_SINGULAR)
        return DC_FAIL(arena->error, NO_FLOWS);
    return f->numeric ? DAYCLEAR_OK : DC_NO_MEMORY(arena->error);
}

/* Turns injections into angles. Once there are factors, KLU cannot fail. */
static void solve(const dc_grid *grid, double *values) {
    struct dc_grid_factors *f = grid->factors;
    for (int island = 0; island < grid->island_count; island++)
        values[grid->reference[island]] = 0;
    (void)klu_solve(f->symbolic, f->numeric, grid->pool->bus_count, 1, values, &f->common);
}

static double angle_flow_mw(const dc_grid *grid, const dc_branch *line) {
    return (grid->angles[line->from] - grid->angles[line->to]) / line->reactance;
}

/* Tests for a singular matrix with uneven injections, which no symmetry of the grid can cancel. */
static dc_status check_flows_are_fixed(const dc_grid *grid, dc_error *error) {
    const dc_pool *pool = grid->pool;
    double fed_mw = 0;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        grid->angles[bus] = sqrt(bus + 1);
        fed_mw += grid->angles[bus];
    }
    solve(grid, grid->angles);
    for (size_t i = 0; i < pool->branches.count; i++) {
        const dc_branch *line = &grid->lines[i];
        if (dc_conducts(line) && !(fabs(angle_flow_mw(grid, line)) < MOST_FLOW_RATIO * fed_mw))
            return DC_FAIL(error, NO_FLOWS ", as on %s", line->name);
    }
    return DAYCLEAR_OK;
}

/* The flow out of the lost line's first bus over the other lines. Computing it as 1 less the line's
 * own flow would lose every digit if its reactance is tiny. */
static dc_status find_bypass(dc_grid *grid, const dc_topology *topology, int outage,
                             dc_error *error) {
    const dc_branch *lines = grid->lines;
    int from = lines[outage].from;
    memset(grid->angles, 0, (size_t)grid->pool->bus_count * sizeof *grid->angles);
    grid->angles[from] = 1;
    grid->angles[lines[outage].to] = -1;
    solve(grid, grid->angles);
    for (int at = topology->first_line[from]; at < topology->first_line[from + 1]; at++) {
        const dc_branch *line = &lines[topology->lines[at]];
        if (topology->lines[at] != outage)
            grid->bypass[outage] += (line->from == from ? 1 : -1) * angle_flow_mw(grid, line);
    }
    return fabs(grid->bypass[outage]) < LEAST_BYPASS_SHARE
               ? DC_FAIL(error, "after the loss of %s, " NO_FLOWS, lines[outage].name)
               : DAYCLEAR_OK;
}

static dc_status list_outages(dc_grid *grid, dc_arena *arena) {
    const dc_pool *pool = grid->pool;
    dc_topology topology;
    DC_TRY(dc_topology_find(pool, grid->lines, arena, &topology));
    DC_TRY(DC_ALLOC(arena, grid->bypass, pool->branches.count));
    for (int i = 0; i < (int)pool->branches.count; i++) {
        if (!dc_conducts(&grid->lines[i]) || grid->lines[i].exempt)
            continue;
        if (topology.is_bridge[i]) {
            DC_TRY(DC_PUSH(arena, &grid->bridges, i));
            continue;
        }
        DC_TRY(DC_PUSH(arena, &grid->outages, i));
        DC_TRY(find_bypass(grid, &topology, i, arena->error));
    }
    return DAYCLEAR_OK;
}

static dc_status open_period(const dc_pool *pool, int period, dc_arena *arena, dc_grid *grid) {
    *grid = (dc_grid){pool, dc_branches_in(pool, period), period};
    DC_TRY(find_islands(grid, arena));
    DC_TRY(DC_ALLOC(arena, grid->angles, pool->bus_count));
    if (pool->branches.count == 0 || grid->island_count == pool->bus_count)
        return DAYCLEAR_OK;
    DC_TRY(factorise(grid, arena));
    DC_TRY(check_flows_are_fixed(grid, arena->error));
    return pool->outages ? list_outages(grid, arena) : DAYCLEAR_OK;
}

static bool is_same_line(const dc_branch *a, const dc_branch *b) {
    if (!dc_conducts(a) || !dc_conducts(b))
        return dc_conducts(a) == dc_conducts(b);
    return a->from == b->from && a->to == b->to && a->reactance == b->reactance &&
           a->shift_mw == b->shift_mw && a->exempt == b->exempt;
}

static bool holds_in(const dc_grid *grid, int period) {
    const dc_branch *lines = dc_branches_in(grid->pool, period);
    for (size_t i = 0; lines != grid->lines && i < grid->pool->branches.count; i++)
        if (!is_same_line(&lines[i], &grid->lines[i]))
            return false;
    return true;
}

static dc_status find_later_grid(dc_grid *first, int period, dc_arena *arena) {
    for (int earlier = 0; earlier < period; earlier++) {
        const dc_grid *known = dc_grid_in(first, earlier);
        if (known->first_period == earlier && holds_in(known, period)) {
            first->later[period] = first->later[earlier];
            return DAYCLEAR_OK;
        }
    }
    DC_TRY(DC_ALLOC(arena, first->later[period], 1));
    return open_period(first->pool, period, arena, first->later[period]);
}

dc_status dc_grid_open(const dc_pool *pool, dc_arena *arena, dc_grid *grid) {
    DC_TRY(open_period(pool, 0, arena, grid));
    DC_TRY(DC_ALLOC(arena, grid->later, pool->period_count));
    for (int period = 1; period < pool->period_count; period++)
        DC_TRY(find_later_grid(grid, period, arena));
    return DAYCLEAR_OK;
}

static void free_factors(dc_grid *grid) {
    if (!grid->factors)
        return;
    (void)klu_free_numeric(&grid->factors->numeric, &grid->factors->common);
    (void)klu_free_symbolic(&grid->factors->symbolic, &grid->factors->common);
}

void dc_grid_free(dc_grid *grid) {
    for (int period = 0; grid->later && period < grid->pool->period_count; period++)
        if (grid->later[period] && grid->later[period]->first_period == period)
            free_factors(grid->later[period]);
    free_factors(grid);
}

void dc_grid_flows(dc_grid *grid, const double *injection_mw, double *flow_mw) {
    const dc_branch *lines = grid->lines;
    size_t count = grid->pool->branches.count;
    memcpy(grid->angles, injection_mw, (size_t)grid->pool->bus_count * sizeof *injection_mw);
    for (size_t i = 0; i < count; i++) {
        grid->angles[lines[i].from] -= dc_conducts(&lines[i]) ? lines[i].shift_mw : 0;
        grid->angles[lines[i].to] += dc_conducts(&lines[i]) ? lines[i].shift_mw : 0;
    }
    if (grid->factors)
        solve(grid, grid->angles);
    for (size_t i = 0; i < count; i++)
        if (!lines[i].link)
            flow_mw[i] = lines[i].out ? 0 : angle_flow_mw(grid, &lines[i]) + lines[i].shift_mw;
}

static void add_ends(const dc_branch *line, double share, double *values) {
    values[line->from] += share / line->reactance;
    values[line->to] -= share / line->reactance;
}

/* Leaves the line's PTDFs in `angles`. The matrix is symmetric, so one solve gives them all. */
static void find_own_ptdf(const dc_grid *grid, int branch) {
    memset(grid->angles, 0, (size_t)grid->pool->bus_count * sizeof *grid->angles);
    add_ends(&grid->lines[branch], 1, grid->angles);
    solve(grid, grid->angles);
}

/* From those PTDFs. */
static double lodf_of(const dc_grid *grid, int branch, int outage) {
    const dc_branch *lost = &grid->lines[outage];
    return branch == outage
               ? -1
               : (grid->angles[lost->from] - grid->angles[lost->to]) / grid->bypass[outage];
}

void dc_grid_lodfs(const dc_grid *grid, int branch, double *lodf) {
    find_own_ptdf(grid, branch);
    for (size_t i = 0; i < grid->outages.count; i++)
        lodf[i] = lodf_of(grid, branch, grid->outages.at[i]);
}

double dc_grid_flow_after(const dc_grid *grid, const double *flow_mw, int branch, int outage) {
    if (outage == DC_NONE)
        return flow_mw[branch];
    find_own_ptdf(grid, branch);
    return flow_mw[branch] + lodf_of(grid, branch, outage) * flow_mw[outage];
}

static void solve_for_ptdf(const dc_grid *grid, double *factors) {
    if (grid->factors)
        solve(grid, factors);
    for (int bus = 0; bus < grid->pool->bus_count; bus++)
        factors[bus] = fabs(factors[bus]) < LEAST_PTDF ? 0 : factors[bus];
}

double dc_grid_ptdf(dc_grid *grid, int branch, int outage, double *factors) {
    const dc_pool *pool = grid->pool;
    memset(factors, 0, (size_t)pool->bus_count * sizeof *factors);
    add_ends(&grid->lines[branch], 1, factors);
    double lodf = 0;
    if (outage != DC_NONE) {
        find_own_ptdf(grid, branch);
        lodf = lodf_of(grid, branch, outage);
        add_ends(&grid->lines[outage], lodf, factors);
    }
    solve_for_ptdf(grid, factors);
    return lodf;
}

void dc_grid_interface_ptdf(const dc_grid *grid, const dc_interface_period *interface,
                            double *factors) {
    memset(factors, 0, (size_t)grid->pool->bus_count * sizeof *factors);
    for (size_t i = 0; i < interface->members.count; i++) {
        const dc_interface_member *member = &interface->members.at[i];
        if (dc_conducts(&grid->lines[member->branch]))
            add_ends(&grid->lines[member->branch], member->factor, factors);
    }
    solve_for_ptdf(grid, factors);
}

static double mean_price(const dc_grid *grid, int island, const double *price,
                         const double *demand_mw) {
    double reference = price[grid->reference[island]];
    double above = 0;
    double total_mw = 0;
    for (int bus = 0; bus < grid->pool->bus_count; bus++) {
        double mw = grid->island[bus] == island ? fmax(0, demand_mw[bus]) : 0;
        above += mw * (price[bus] - reference);
        total_mw += mw;
    }
    return reference + (total_mw > 0 ? above / total_mw : 0);
}

void dc_grid_energy_prices(dc_grid *first, int period, const double *price, double *energy_price) {
    const dc_grid *grid = dc_grid_in(first, period);
    const dc_pool *pool = grid->pool;
    size_t slot = dc_bus_slot(pool, period, 0);
    for (int island = 0; island < grid->island_count; island++) {
        double mean = mean_price(grid, island, &price[slot], &pool->demand_mw[slot]);
        for (int bus = 0; bus < pool->bus_count; bus++)
            if (grid->island[bus] == island)
                energy_price[slot + (size_t)bus] = mean;
    }
}
