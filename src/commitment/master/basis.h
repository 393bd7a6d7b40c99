/* The master's basis, by generalised upper bounding (GUB). The weights of a subproblem's columns
 * sum to 1, so one basic column, its key, is left out of the matrix, and the others enter as
 * differences from it. The working basis then has one position for each linking row, however many
 * subproblems there are, and its inverse is kept dense. */
#ifndef DC_COMMITMENT_MASTER_BASIS_H
#define DC_COMMITMENT_MASTER_BASIS_H

#include "commitment/rows/rows.h"

typedef struct {
    dc_master_column column;
    int subproblem;
    bool basic;    /* true of a key too */
    bool excluded; /* it conflicts with the fixings */
    int idle;      /* solves since it was last basic */
    double weight; /* 0 unless basic */
    /* This column less its subproblem's base, with any exclusion cost. Two schedules of a unit
     * mostly agree, so it has far fewer terms. It is set in a solve, if there is a choice. */
    dc_master_column difference;
    int listing; /* the simplex's, when those terms were set */
} dc_entry;

/* A subproblem's known columns, whose weights make a convex combination. */
typedef struct {
    DC_VECTOR(dc_entry *) entries;
    dc_entry *key;
    const dc_entry *base; /* a recent key */
    double key_rate;      /* scratch, left at 0: how fast the key's weight falls in a step */
} dc_combination;

/* A column, or if `entry` is NULL a row's slack: its rhs less its activity, of either sign. */
typedef struct {
    dc_entry *entry;
    int row;
    int side; /* the slack's sign, which sets its cost */
    double slack;
} dc_basic_variable;

typedef struct {
    dc_rows *rows;
    int subproblem_count;
    dc_combination *combinations;
    int size, capacity;
    dc_basic_variable *basics;
    int *position_of;     /* [row]: its slack's; DC_NONE if that is not basic */
    double *inverse;      /* [row][position] */
    double *pivot_column; /* [position]: the inverse times the entering column */
    double *sums;         /* [row]: scratch */
    bool by_row;          /* the terms of the entries' differences are in rows, not in variables */
    int pivots;           /* since the inverse was built */
} dc_basis_matrix;

/* Takes in any new rows, and computes the inverse and the weights afresh. Each subproblem needs a
 * key. */
dc_status dc_basis_rebuild(dc_basis_matrix *basis, dc_arena *arena);

/* Sets pivot_column for the entry, or if that is NULL for the row's slack. */
void dc_basis_ftran(dc_basis_matrix *basis, const dc_entry *entry, int row);

/* Brings the variable of the last dc_basis_ftran in at the position, and updates the duals, which
 * may be NULL, by its reduced cost. */
void dc_basis_pivot(dc_basis_matrix *basis, int position, dc_basic_variable entering,
                    double reduced, double *duals);

/* Swaps a subproblem's key with another of its basic columns. Returns the old key's new position,
 * or DC_NONE if there is no other. */
int dc_basis_swap_key(dc_basis_matrix *basis, int subproblem, const dc_entry *entering);

static inline double *dc_basis_inverse_column(const dc_basis_matrix *basis, int row) {
    return &basis->inverse[(size_t)row * (size_t)basis->capacity];
}

#endif
