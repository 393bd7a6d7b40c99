/* The Dantzig-Wolfe master (C14), whose columns are whole schedules. It reaches the convex-hull
 * bound exactly, but needs hundreds of rounds, and its basis is dense. */
#include "commitment/master/master.h"

#include "commitment/tolerances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static dc_status open_master(dc_relaxation *r) {
    r->simplex = (dc_simplex){.basis.rows = &r->rows, .arena = r->arena};
    DC_TRY(DC_ALLOC(r->arena, r->simplex.basis.combinations, r->subproblems.list.count));
    r->simplex.basis.subproblem_count = (int)r->subproblems.list.count;
    r->simplex.deadline = &r->deadline;
    return DAYCLEAR_OK;
}

static void forget_columns(dc_relaxation *r) {
    dc_basis_matrix *basis = &r->simplex.basis;
    for (int subproblem = 0; subproblem < basis->subproblem_count; subproblem++) {
        dc_combination *combination = &basis->combinations[subproblem];
        while (combination->entries.count)
            free(combination->entries.at[--combination->entries.count]);
        combination->key = NULL;
    }
    free(basis->inverse);
    basis->inverse = NULL;
    basis->size = 0;
}

static void close_master(dc_relaxation *r) {
    forget_columns(r);
    dc_arena_free(&r->simplex.difference_arena);
}

/* Entries come and go by the hundred thousand, so each is one block on the heap. */
static dc_status add_column(dc_relaxation *r, int subproblem, const dc_master_column *column) {
    dc_combination *combination = &r->simplex.basis.combinations[subproblem];
    size_t terms_size = (size_t)column->count * sizeof *column->terms;
    size_t modes_size =
        subproblem < r->subproblems.switched_count ? (size_t)r->pool->period_count : 0;
    DC_TRY(DC_PUSH(r->arena, &combination->entries, NULL));
    dc_entry *entry = malloc(sizeof *entry + terms_size + modes_size);
    if (!entry)
        return DC_NO_MEMORY(r->arena->error);
    *entry =
        (dc_entry){*column, subproblem, .basic = !combination->key, .weight = !combination->key};
    entry->column.terms = memcpy(entry + 1, column->terms, terms_size);
    entry->column.modes = memcpy((char *)(entry + 1) + terms_size, column->modes, modes_size);
    combination->entries.at[combination->entries.count - 1] = entry;
    combination->key = combination->key ? combination->key : entry;
    return DAYCLEAR_OK;
}

static void apply_fixings(dc_relaxation *r, int subproblem) {
    const dc_combination *combination = &r->simplex.basis.combinations[subproblem];
    for (size_t i = 0; i < combination->entries.count; i++)
        combination->entries.at[i]->excluded =
            dc_relaxation_excludes(r, subproblem, combination->entries.at[i]->column.modes);
}

static bool needs_column(const dc_relaxation *r, int subproblem) {
    const dc_combination *combination = &r->simplex.basis.combinations[subproblem];
    for (size_t i = 0; subproblem < r->subproblems.switched_count && i < combination->entries.count;
         i++)
        if (combination->entries.at[i]->basic && combination->entries.at[i]->excluded)
            return true;
    return !combination->key;
}

static double known_net_cost(const dc_relaxation *r, int unit) {
    const dc_combination *combination = &r->simplex.basis.combinations[unit];
    double known = INFINITY;
    for (size_t i = 0; i < combination->entries.count; i++) {
        const dc_entry *entry = combination->entries.at[i];
        if (!entry->excluded && entry->basic)
            known = fmin(known, dc_column_net_cost(&entry->column, r->prices));
    }
    return known;
}

static dc_status offer_column(dc_relaxation *r, int subproblem, const dc_master_column *column,
                              double least_gain, bool *added) {
    const dc_entry *key = r->simplex.basis.combinations[subproblem].key;
    if (dc_column_net_cost(column, r->simplex.prices) >=
        dc_entry_net_cost(&r->simplex, key) - least_gain)
        return DAYCLEAR_OK;
    *added = true;
    return add_column(r, subproblem, column);
}

/* Deletes columns that have long been nonbasic, and sums the rest into `supplied`. Returns their
 * cost. */
static double sum_up_columns(dc_relaxation *r, double *excluded_weight) {
    double cost = r->subproblems.fixed_cost;
    memset(r->supplied, 0, (size_t)r->rows.variable_count * sizeof *r->supplied);
    for (int subproblem = 0; subproblem < r->simplex.basis.subproblem_count; subproblem++) {
        dc_combination *combination = &r->simplex.basis.combinations[subproblem];
        size_t kept = 0;
        for (size_t i = 0; i < combination->entries.count; i++) {
            dc_entry *entry = combination->entries.at[i];
            entry->idle = entry->basic ? 0 : entry->idle + 1;
            if (entry->idle > DC_MOST_IDLE_SOLVES && entry != combination->base) {
                free(entry);
                continue;
            }
            combination->entries.at[kept++] = entry;
            *excluded_weight += entry->excluded ? entry->weight : 0;
            cost += entry->weight * entry->column.cost;
            for (int at = 0; entry->basic && at < entry->column.count; at++)
                r->supplied[entry->column.terms[at].index] +=
                    entry->weight * entry->column.terms[at].value;
        }
        combination->entries.count = kept;
    }
    return cost;
}

static dc_status solve(dc_relaxation *r, double least_gain, bool first, dc_master_result *result) {
    dc_simplex *s = &r->simplex;
    s->low = r->low;
    s->high = r->high;
    s->duals = r->duals;
    s->prices = r->master_prices;
    s->exclusion_cost = first ? DC_FIRST_EXCLUSION_COST * r->price_scale : s->exclusion_cost;
    double excluded_weight = 1;
    for (int attempt = 0;
         excluded_weight > DC_EXCLUDED_WEIGHT_TRACE && attempt < DC_EXCLUSION_ATTEMPTS; attempt++) {
        s->exclusion_cost *= attempt ? DC_EXCLUSION_GROWTH : 1;
        long steps = s->steps;
        DC_TRY(dc_simplex_solve(s, least_gain));
        r->work += (double)(s->steps - steps) * (double)r->row_count;
        excluded_weight = 0;
        result->value = sum_up_columns(r, &excluded_weight);
    }
    result->violation_mw = excluded_weight > DC_EXCLUDED_WEIGHT_TRACE ? INFINITY : 0;
    memset(r->missed, 0, r->row_count * sizeof *r->missed);
    for (const dc_basic_variable *own = s->basis.basics; own < s->basis.basics + s->basis.size;
         own++) {
        if (own->entry)
            continue;
        r->missed[own->row] = own->slack;
        result->value += own->slack * (own->slack > 0 ? r->high : r->low)[own->row];
    }
    return DAYCLEAR_OK;
}

static void add_shares(const dc_relaxation *r, int subproblem, int mode, double *shares) {
    const dc_combination *combination = &r->simplex.basis.combinations[subproblem];
    for (size_t i = 0; i < combination->entries.count; i++) {
        const dc_entry *entry = combination->entries.at[i];
        for (int period = 0; entry->basic && period < r->pool->period_count; period++)
            shares[period] += entry->column.modes[period] & mode ? entry->weight : 0;
    }
}

static const uint8_t *heaviest(const dc_relaxation *r, int unit, double *weight) {
    const dc_combination *combination = &r->simplex.basis.combinations[unit];
    const dc_entry *best = combination->key;
    for (size_t i = 0; i < combination->entries.count; i++)
        best =
            combination->entries.at[i]->weight > best->weight ? combination->entries.at[i] : best;
    *weight = best->weight;
    return best->column.modes;
}

const dc_master dc_dantzig_wolfe_master = {
    .open = open_master,
    .close = close_master,
    .prepare_cuts = forget_columns,
    .apply_fixings = apply_fixings,
    .needs_column = needs_column,
    .add_column = add_column,
    .known_net_cost = known_net_cost,
    .offer_column = offer_column,
    .solve = solve,
    .add_shares = add_shares,
    .heaviest = heaviest,
    .first_radius = DC_FIRST_RADIUS,
    .least_radius = DC_LEAST_RADIUS,
    .smoothing = DC_SMOOTHING_FACTOR,
    .violation_price = INFINITY,
    .separation_gap = DC_SEPARATION_GAP,
};
