/* The master's basis. Each agent's courses have weights that sum to 1, so one of them, its key, is
 * left out of the matrix and the others enter as differences from it (generalised upper bounding).
 * What is left is as small as the rows that tie the agents together, however many those are, and
 * its inverse is kept whole. */
#ifndef DC_COMMITMENT_MASTER_BASIS_H
#define DC_COMMITMENT_MASTER_BASIS_H

#include "commitment/master/rows.h"

typedef struct {
    dc_master_column course;
    int agent;
    bool basic; /* also as a key */
    bool barred;
    int idle;      /* solves since it was last basic */
    double weight; /* 0 unless basic */
} dc_entry;

typedef struct {
    DC_VECTOR(dc_entry *) entries;
    dc_entry *key;
    double fall; /* scratch, left at 0: how fast the key's weight falls in a step */
} dc_blend;

/* A course, or else a row's slack: what the row is short of its need, which may be negative. */
typedef struct {
    dc_entry *entry;
    int row;
    int side; /* the slack's sign, which sets its cost */
    double slack;
} dc_seat;

typedef struct {
    dc_rows *rows;
    int agent_count;
    dc_blend *blends;
    int size, capacity;
    dc_seat *seats;
    int *seat_of;    /* [row]: its slack's; -1 if that is not basic */
    double *inverse; /* [row][seat] */
    double *rates;   /* [seat]: the entering column in terms of the basis */
    double *sums;    /* [row]: scratch */
    int pivots;      /* since the inverse was built */
} dc_basis_matrix;

/* Takes in any new rows, and builds the inverse and the weights afresh. Each agent needs a key. */
dc_status dc_basis_rebuild(dc_basis_matrix *basis, dc_arena *arena);

/* Sets the rates for a course, or if that is NULL for the row's slack. */
void dc_basis_express(dc_basis_matrix *basis, const dc_entry *entry, int row);

/* Seats what was last expressed. `duals`, which may be NULL, gain `reduced` times the new row of
 * the inverse. */
void dc_basis_pivot(dc_basis_matrix *basis, int seat, dc_seat newcomer, double reduced,
                    double *duals);

/* Swaps an agent's key with one of its seated courses and returns that seat; -1 if it has none. */
int dc_basis_seat_key(dc_basis_matrix *basis, int agent, const dc_entry *entering);

static inline double *dc_basis_line(const dc_basis_matrix *basis, int row) {
    return &basis->inverse[(size_t)row * (size_t)basis->capacity];
}

#endif
