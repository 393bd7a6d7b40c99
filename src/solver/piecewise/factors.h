/* The LU factors of a simplex basis, with product-form updates.
 *
 * A pivot in a market's LP usually concerns one period, so a solve must take time in proportion to
 * its result's nonzeros and not to the basis. The packaged LU libraries offer no such solves.
 *
 * Factorising puts the rows and the basic variables in pivot order. All vectors here are in that
 * order: a row's place is place_of_row, and a basic variable's is its basis position. */
#ifndef DC_SOLVER_PIECEWISE_FACTORS_H
#define DC_SOLVER_PIECEWISE_FACTORS_H

#include "solver/piecewise/triangle.h"

/* One change of basis: the entering column as solved, less its pivot. */
typedef struct {
    int position;
    double pivot;
    size_t first, end;           /* among the eta terms */
    size_t first_word, end_word; /* among the eta words */
    double product;              /* scratch of dc_factors_solve_transposed */
} dc_eta;

/* The terms of one position form a list too, latest first. */
typedef struct {
    int eta, earlier;
} dc_eta_link;

/* The marks of an eta's positions in one word of a vector. */
typedef struct {
    uint64_t bits;
    int word;
} dc_eta_word;

typedef struct {
    dc_arena *arena;
    int size;
    int *place_of_row, *row_at;
    dc_triangle lower, upper, lower_rows, upper_rows;
    double *diagonal; /* of the upper factor */
    DC_VECTOR(dc_eta) etas;
    DC_VECTOR(dc_term) eta_terms;
    DC_VECTOR(dc_eta_link) eta_links; /* [eta term] */
    DC_VECTOR(dc_eta_word) eta_words;
    size_t eta_reads; /* terms that solves have read since the factorisation */
    int *latest_term; /* [position] */
    /* [position], for the caller to mark: it keeps its column until the next factorisation, and a
     * solve need not give its entry. */
    dc_sparse_vector unwanted;
    bool has_unwanted;
    struct dc_elimination *elimination;
} dc_factors;

dc_status dc_factors_new(dc_arena *arena, int size, int most_columns, dc_factors *factors);

/* Factorises the `count` columns listed in `basic`, and rewrites that list with one for each row.
 * Columns that depend on the others are dropped. A row that is left gets slack_of_row[row], whose
 * only entry must be in that row. */
dc_status dc_factorise(dc_factors *factors, const dc_matrix *columns, const int *slack_of_row,
                       int *basic, int count);

/* From rows to positions (FTRAN), and from positions to rows (BTRAN), in place. */
void dc_factors_solve(dc_factors *factors, dc_sparse_vector *v);
void dc_factors_solve_transposed(dc_factors *factors, dc_sparse_vector *v);

/* Puts another column at the position. `solved` is that column after dc_factors_solve. */
dc_status dc_factors_update(dc_factors *factors, int position, const dc_sparse_vector *solved);

#endif
