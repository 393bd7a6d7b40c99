/* The network in bus angles. A line limit in PTDFs has a term for each of its period's columns, so
 * a period with many limits gets an angle and a nodal balance for each bus instead, and a limit
 * then has two or four terms. The nodal balances only define the angles. The island's balance is
 * that of its reference bus, so each linking row has the same dual in both forms. */
#include "commitment/dispatch/angles.h"

#include "commitment/tolerances.h"
#include "solver/dense.h"

#include <math.h>

typedef struct {
    int column;   /* DC_NONE at a reference bus */
    double scale; /* the column is the angle times this, so that no entry is above 1 */
    DC_VECTOR(dc_term) balance; /* what its columns supply, less what flows away */
} bus_angle;

typedef struct dc_angles {
    const dc_grid *grid;
    bus_angle *buses;
} dc_angles;

/* ---- The choice of the form ---- */

/* Whether an LP has the row, or one that is built without an earlier LP is likely to. */
static bool has_row(const dc_dispatch_lp *l, size_t index) {
    const dc_dispatch_lp *known = l->earlier ? l->earlier : l;
    if (index < known->linking_rows.count)
        return known->linking_rows.at[index].row != DC_NONE;
    return l->earlier || !l->guess || l->guess[index] != 0;
}

/* The terms of the period's limits in PTDFs, for each bus and branch. */
static double density(const dc_dispatch_lp *l, int period) {
    const dc_rows *rows = l->rows;
    double limits = 0;
    for (size_t i = 0; l->lp->pwl && i < rows->by_period[period].count; i++) {
        size_t index = (size_t)rows->by_period[period].at[i];
        limits += dc_is_line_limit_row(&rows->list.at[index]) && has_row(l, index);
    }
    return limits * (double)l->sources[period].count /
           (l->pool->bus_count + (double)l->pool->branches.count);
}

bool dc_dispatch_needs_angles(const dc_dispatch_lp *l) {
    for (int period = 0; period < l->pool->period_count; period++)
        if (!l->angles[period] && density(l, period) > DC_REBUILD_FACTOR * DC_LEAST_ANGLE_DENSITY)
            return true;
    return false;
}

/* ---- Angles and nodal balances ---- */

static dc_status add_term(dc_arena *arena, bus_angle *bus, dc_term term) {
    for (size_t i = 0; i < bus->balance.count; i++) {
        if (bus->balance.at[i].index == term.index) {
            bus->balance.at[i].value += term.value;
            return DAYCLEAR_OK;
        }
    }
    return term.index == DC_NONE ? DAYCLEAR_OK : DC_PUSH(arena, &bus->balance, term);
}

/* Adds a line's flow, times a factor. */
static dc_status add_flow(dc_arena *arena, const dc_angles *angles, int branch, double factor,
                          bus_angle *to) {
    const dc_branch *line = &angles->grid->lines[branch];
    const bus_angle *ends[] = {&angles->buses[line->from], &angles->buses[line->to]};
    factor /= line->reactance;
    DC_TRY(add_term(arena, to, (dc_term){ends[0]->column, factor / ends[0]->scale}));
    return add_term(arena, to, (dc_term){ends[1]->column, -factor / ends[1]->scale});
}

/* What the bus injects while all columns are 0. */
static double base_injection_mw(const dc_dispatch_lp *l, int period, int bus) {
    return l->base_mw[dc_power_variable(l->pool, period, bus)] -
           l->subproblems->net_load_mw[dc_bus_slot(l->pool, period, bus)];
}

static int bus_of(const dc_dispatch_lp *l, int period, const dc_source_column *source) {
    int bus = source->variable - dc_power_variable(l->pool, period, 0);
    return bus < l->pool->bus_count && source->sign != 0 ? bus : DC_NONE;
}

static void add_columns(dc_dispatch_lp *l, dc_angles *angles) {
    const dc_grid *grid = angles->grid;
    for (size_t i = 0; i < l->pool->branches.count; i++) {
        const dc_branch *line = &grid->lines[i];
        double susceptance = dc_conducts(line) ? 1 / fabs(line->reactance) : 0;
        angles->buses[line->from].scale += susceptance;
        angles->buses[line->to].scale += susceptance;
    }
    for (int bus = 0; bus < l->pool->bus_count; bus++) {
        bus_angle *own = &angles->buses[bus];
        bool is_reference = grid->reference[grid->island[bus]] == bus;
        own->column =
            is_reference ? DC_NONE : dc_pwl_add_auxiliary_column(l->lp->pwl, DC_FARTHEST_FLOW_MW);
    }
}

static dc_status add_balances(dc_dispatch_lp *l, int period, dc_angles *angles) {
    for (int i = 0; i < (int)l->pool->branches.count; i++) {
        const dc_branch *line = &angles->grid->lines[i];
        if (!dc_conducts(line))
            continue;
        DC_TRY(add_flow(l->arena, angles, i, -1, &angles->buses[line->from]));
        DC_TRY(add_flow(l->arena, angles, i, 1, &angles->buses[line->to]));
    }
    for (size_t i = 0; i < l->sources[period].count; i++) {
        const dc_source_column *source = &l->sources[period].at[i];
        int bus = bus_of(l, period, source);
        if (bus != DC_NONE)
            DC_TRY(
                add_term(l->arena, &angles->buses[bus], (dc_term){source->column, source->sign}));
    }
    for (int bus = 0; bus < l->pool->bus_count; bus++) {
        const bus_angle *own = &angles->buses[bus];
        if (own->column != DC_NONE)
            dc_pwl_add_definition(l->lp->pwl, -base_injection_mw(l, period, bus), own->balance.at,
                                  own->balance.count);
    }
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_add_angles(dc_dispatch_lp *l) {
    DC_TRY(DC_ALLOC(l->arena, l->angles, l->pool->period_count));
    for (int period = 0; period < l->pool->period_count; period++) {
        if (density(l, period) <= DC_LEAST_ANGLE_DENSITY)
            continue;
        DC_TRY(DC_ALLOC(l->arena, l->angles[period], 1));
        dc_angles *angles = l->angles[period];
        angles->grid = dc_grid_in(l->rows->grid, period);
        DC_TRY(DC_ALLOC(l->arena, angles->buses, l->pool->bus_count));
        DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_OTHER, 0));
        add_columns(l, angles);
        DC_TRY(add_balances(l, period, angles));
    }
    return DAYCLEAR_OK;
}

/* ---- Linking rows ---- */

bool dc_dispatch_is_in_angles(const dc_dispatch_lp *l, const dc_linking_row *row) {
    return l->angles[row->period] && (dc_is_balance_row(row) || dc_is_line_limit_row(row));
}

dc_status dc_dispatch_add_angle_terms(dc_dispatch_lp *l, const dc_linking_row *row, double *rhs) {
    const dc_angles *angles = l->angles[row->period];
    const dc_row_segment *segment = row->segments.at;
    int first_bus = segment->first - dc_power_variable(l->pool, row->period, 0);
    bus_angle sum = {0};
    /* Angles follow the injections, whereas the row is written in what is supplied. */
    *rhs -= dc_dot(segment->count, segment->coefficients,
                   &l->subproblems->net_load_mw[dc_bus_slot(l->pool, row->period, first_bus)]);
    if (dc_is_balance_row(row)) {
        int reference = angles->grid->reference[row->place];
        sum = angles->buses[reference];
        *rhs -= base_injection_mw(l, row->period, reference);
    } else {
        DC_TRY(add_flow(l->arena, angles, row->place, -row->direction, &sum));
        if (row->outage != DC_NONE)
            DC_TRY(add_flow(l->arena, angles, row->outage, -row->direction * row->lodf, &sum));
    }
    for (size_t i = 0; i < sum.balance.count; i++)
        DC_TRY(DC_PUSH(l->arena, &l->terms, sum.balance.at[i]));
    return DAYCLEAR_OK;
}
