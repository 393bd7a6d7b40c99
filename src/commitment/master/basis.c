/* The dense inverse of the master's working basis: solves, pivots and rebuilds. */
#include "commitment/master/basis.h"

#include "commitment/tolerances.h"
#include "solver/lanes.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, LINE_DOUBLES = CACHE_LINE / sizeof(double) };

/* The side of a slack that only holds a position while the basis is rebuilt. */
enum { PLACEHOLDER = 0 };

static void multiply_by_inverse(dc_basis_matrix *basis) {
    memset(basis->pivot_column, 0, (size_t)basis->capacity * sizeof *basis->pivot_column);
    for (int row = 0; row < basis->size; row++) {
        if (fabs(basis->sums[row]) < DC_COLUMN_ZERO)
            continue;
        if (basis->position_of[row] >= 0)
            basis->pivot_column[basis->position_of[row]] += basis->sums[row];
        else
            dc_add_multiple(basis->pivot_column, dc_basis_inverse_column(basis, row),
                            basis->sums[row], basis->size);
    }
}

static void add_difference(dc_basis_matrix *basis, const dc_entry *entry, double weight) {
    const dc_master_column *own = &entry->difference;
    if (!basis->by_row)
        dc_rows_add_up(basis->rows, own, weight, basis->sums);
    for (int i = 0; basis->by_row && i < own->count; i++)
        basis->sums[own->terms[i].index] += weight * own->terms[i].value;
}

void dc_basis_ftran(dc_basis_matrix *basis, const dc_entry *entry, int row) {
    memset(basis->sums, 0, (size_t)basis->size * sizeof *basis->sums);
    if (entry) {
        add_difference(basis, entry, 1);
        add_difference(basis, basis->combinations[entry->subproblem].key, -1);
    } else {
        basis->sums[row] = 1;
    }
    multiply_by_inverse(basis);
}

static void make_slack_basic(dc_basis_matrix *basis, int row, int position) {
    memset(dc_basis_inverse_column(basis, row), 0, (size_t)basis->capacity * sizeof(double));
    dc_basis_inverse_column(basis, row)[position] = 1;
    basis->position_of[row] = position;
}

void dc_basis_pivot(dc_basis_matrix *basis, int position, dc_basic_variable entering,
                    double reduced, double *duals) {
    dc_basic_variable *leaving = &basis->basics[position];
    if (leaving->entry) {
        leaving->entry->basic = false;
        leaving->entry->weight = 0;
    } else {
        basis->position_of[leaving->row] = DC_NONE;
    }
    for (int row = 0; row < basis->size; row++) {
        if (basis->position_of[row] >= 0)
            continue;
        double *inverse_column = dc_basis_inverse_column(basis, row);
        double factor = fabs(inverse_column[position]) < DC_INVERSE_ZERO
                            ? 0
                            : inverse_column[position] / basis->pivot_column[position];
        if (factor != 0)
            dc_add_multiple(inverse_column, basis->pivot_column, -factor, basis->size);
        inverse_column[position] = factor;
        if (duals)
            duals[row] += reduced * factor;
    }
    *leaving = entering;
    if (entering.entry)
        entering.entry->basic = true;
    else
        make_slack_basic(basis, entering.row, position);
    basis->pivots++;
}

int dc_basis_swap_key(dc_basis_matrix *basis, int subproblem, const dc_entry *entering) {
    int chosen = DC_NONE;
    for (int position = 0; position < basis->size; position++) {
        if (!basis->basics[position].entry ||
            basis->basics[position].entry->subproblem != subproblem)
            continue;
        bool first = chosen < 0;
        chosen = first ? position : chosen;
        basis->pivot_column[chosen] =
            (first ? entering && entering->subproblem == subproblem : basis->pivot_column[chosen]) -
            basis->pivot_column[position];
        for (int row = 0; row < basis->size; row++) {
            double *inverse_column = dc_basis_inverse_column(basis, row);
            if (basis->position_of[row] < 0)
                inverse_column[chosen] =
                    (first ? 0 : inverse_column[chosen]) - inverse_column[position];
        }
    }
    if (chosen >= 0) {
        dc_entry *key = basis->combinations[subproblem].key;
        basis->combinations[subproblem].key = basis->basics[chosen].entry;
        basis->basics[chosen].entry = key;
    }
    return chosen;
}

/* The inverse is on the heap, because an arena would keep each smaller one that it outgrew. */
static dc_status make_room(dc_basis_matrix *basis, dc_arena *arena) {
    int size = (int)basis->rows->list.count;
    if (size > basis->capacity || !basis->inverse) {
        /* A quarter to spare, in an odd number of cache lines, so that a stride does not crowd one
         * set of the cache. */
        basis->capacity = ((size + size / 4) / (2 * LINE_DOUBLES) * 2 + 3) * LINE_DOUBLES;
        free(basis->inverse);
        basis->inverse = aligned_alloc(CACHE_LINE, (size_t)basis->capacity *
                                                       (size_t)basis->capacity * sizeof(double));
        if (!basis->inverse)
            return DC_NO_MEMORY(arena->error);
        DC_TRY(DC_ALLOC(arena, basis->basics, basis->capacity));
        DC_TRY(DC_ALLOC(arena, basis->position_of, basis->capacity));
        DC_TRY(DC_ALLOC(arena, basis->pivot_column, basis->capacity));
        DC_TRY(DC_ALLOC(arena, basis->sums, basis->capacity));
    }
    basis->size = size;
    return DAYCLEAR_OK;
}

/* Pivots the column back in for the placeholder with the largest pivot. If none will do, it stays
 * out. */
static void restore_column(dc_basis_matrix *basis, dc_entry *entry) {
    int best = DC_NONE;
    dc_basis_ftran(basis, entry, DC_NONE);
    for (int position = 0; position < basis->size; position++)
        if (!basis->basics[position].entry && basis->basics[position].side == PLACEHOLDER &&
            fabs(basis->pivot_column[position]) >
                (best < 0 ? DC_LEAST_REBUILD_PIVOT : fabs(basis->pivot_column[best])))
            best = position;
    entry->basic = false;
    entry->weight = 0;
    if (best >= 0)
        dc_basis_pivot(basis, best, (dc_basic_variable){.entry = entry}, 0, NULL);
}

/* False if a weight comes out negative. */
static bool compute_values(dc_basis_matrix *basis) {
    bool feasible = true;
    for (int row = 0; row < basis->size; row++)
        basis->sums[row] = basis->rows->list.at[row].rhs;
    for (int subproblem = 0; subproblem < basis->subproblem_count; subproblem++) {
        dc_rows_add_up(basis->rows, &basis->combinations[subproblem].key->column, -1, basis->sums);
        basis->combinations[subproblem].key->weight = 1;
    }
    multiply_by_inverse(basis);
    for (int at = 0; at < basis->size; at++) {
        dc_basic_variable *position = &basis->basics[at];
        if (position->entry) {
            dc_entry *key = basis->combinations[position->entry->subproblem].key;
            position->entry->weight = basis->pivot_column[at];
            key->weight -= basis->pivot_column[at];
            feasible = feasible && position->entry->weight > -DC_WEIGHT_DRIFT &&
                       key->weight > -DC_WEIGHT_DRIFT;
        } else {
            position->slack = basis->pivot_column[at];
            if (position->side == PLACEHOLDER || fabs(position->slack) > DC_SLACK_TOLERANCE)
                position->side = position->slack > 0 ? 1 : -1;
        }
    }
    return feasible;
}

/* Keeps only each subproblem's column of largest weight. With all slacks basic, that is feasible.
 */
static void reset_to_slacks(dc_basis_matrix *basis) {
    for (int position = 0; position < basis->size; position++) {
        dc_entry *entry = basis->basics[position].entry;
        dc_entry **key = entry ? &basis->combinations[entry->subproblem].key : NULL;
        if (entry && entry->weight > (*key)->weight) {
            dc_entry *heavier = entry;
            entry = *key;
            *key = heavier;
        }
        if (entry) {
            entry->basic = false;
            entry->weight = 0;
        }
        basis->basics[position] = (dc_basic_variable){.row = position};
        make_slack_basic(basis, position, position);
    }
    compute_values(basis);
}

dc_status dc_basis_rebuild(dc_basis_matrix *basis, dc_arena *arena) {
    int known = basis->size;
    const dc_basic_variable *basics = basis->basics;
    const int *position_of = basis->position_of;
    DC_TRY(make_room(basis, arena));
    for (int row = 0; row < basis->size; row++)
        basis->sums[row] = row >= known           ? 1
                           : position_of[row] < 0 ? PLACEHOLDER
                                                  : basics[position_of[row]].side;
    for (int row = 0; row < basis->size; row++) {
        basis->basics[row] = (dc_basic_variable){.row = row, .side = (int)basis->sums[row]};
        make_slack_basic(basis, row, row);
    }
    /* The units go last, because their columns span all periods and fill the inverse. */
    for (int subproblem = basis->subproblem_count - 1; subproblem >= 0; subproblem--) {
        const dc_combination *combination = &basis->combinations[subproblem];
        assert(combination->key && combination->key->basic);
        for (size_t i = 0; i < combination->entries.count; i++)
            if (combination->entries.at[i]->basic && combination->entries.at[i] != combination->key)
                restore_column(basis, combination->entries.at[i]);
    }
    if (!compute_values(basis))
        reset_to_slacks(basis);
    basis->pivots = 0;
    return DAYCLEAR_OK;
}
