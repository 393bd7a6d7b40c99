/* A seeded day with its orders decided, as a dense LP that shares nothing with the engine. Money is
 * for an hour. Row c is the balance of cell c, which is a period and a zone. */
#ifndef DC_TESTS_AUCTION_PLAIN_LP_H
#define DC_TESTS_AUCTION_PLAIN_LP_H

#include "tests/auction/random_day.h"

#include "solver/lp.h"

enum { COLUMNS = 224, ROWS = 128 };

typedef struct {
    const random_day *day;
    unsigned accepted; /* a bit for each choice */
    int columns, rows;
    double matrix[ROWS][COLUMNS], row_low[ROWS], row_high[ROWS];
    double low[COLUMNS], high[COLUMNS], profit[COLUMNS], value[COLUMNS];
    int column_of[CHOICES][STEPS]; /* simple order i is column i */
    int order_columns;
    int arc[MOST_PERIODS][ZONES][ZONES];
    double fixed_costs;
} programme;

static inline int cell_of(const random_day *day, const step *s) {
    return s->period * day->zones + s->zone;
}

/* A step that is no block's, with its price held to its zone's limits. */
step limited(const random_day *day, step s);

void build_programme(const random_day *day, unsigned accepted, programme *p);

/* Starts with all its entries 0. */
int add_row(programme *p, double low, double high);

/* The most profit, or NAN if there is no solution. Sets `value`. */
double solve_programme(programme *p);

void add_dense_row(dc_lp *lp, const double *dense, int count, double low, double high);
bool is_feasible(dc_lp *lp);

#endif
