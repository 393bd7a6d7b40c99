/* The rules on paradoxes (A12 to A15) as cuts on acceptances and prices, valid within a box of
 * prices. An order's surplus counts only if it is accepted. That is a product of two variables, and
 * each cut bounds it by one of its two McCormick inequalities. A narrower box gives tighter cuts,
 * so their coefficients are set again at every node. */
#ifndef DC_AUCTION_RELAXATION_PARADOX_CUTS_H
#define DC_AUCTION_RELAXATION_PARADOX_CUTS_H

#include "auction/relaxation/hull.h"
#include "auction/relaxation/model.h"
#include "auction/relaxation/surplus_bounds.h"

typedef struct {
    int bid;
    bool priced; /* which inequality: the one with prices in it, or the one without */
    bool missed; /* of its missed surplus, and not of its loss */
} dc_mccormick;

/* What a cut's terms add up to, and so which of the book's caps it has. The terms of a
 * strong-duality cut are explained in duality.c. */
typedef enum {
    DC_CUT_LOSS,
    DC_CUT_MISSED,
    DC_CUT_WEIGHTED,
    DC_CUT_INCOME,
    DC_CUT_DUAL
} dc_cut_kind;

typedef struct {
    dc_cut_kind kind;
    const dc_mccormick *terms;
    size_t count;
    int head; /* the order at the head of the one family that the cut is about; else DC_NONE */
} dc_paradox_cut;

typedef struct {
    const dc_book *book;
    dc_model *model;
    const dc_hull *hulls;
    const dc_state *state; /* [bid] the node's */
    const double *accept;  /* [bid] in the LP's solution */
    dc_surplus_bounds surplus_bounds;
    double *origin_surplus; /* [bid] at the hulls' origins; for duality rows */
    double *slopes;         /* [cell] of the row being built */
    int elastic;            /* a slack column that all cuts share, at a penalty */
    int impact; /* a column with the sum of the vertices' impacts; DC_NONE without duality rows */
    /* Of the last search for cuts. */
    DC_VECTOR(dc_paradox_cut) found;
    dc_mccormick *terms;
    dc_paradox_cut totals[2]; /* of losses and of misses */
    double sums[2];
    double *price, *ratio, *net;
    int *root;
    bool *priced;
} dc_paradox_cuts;

dc_status dc_paradox_cuts_new(const dc_book *book, dc_model *model, const dc_hull *hulls,
                              int impact_row, dc_paradox_cuts *p);

/* Fills `found` with cuts that the LP's solution violates. They last until the next call. */
dc_status dc_paradox_cuts_separate(dc_paradox_cuts *p);

void dc_paradox_cut_set_row(dc_paradox_cuts *p, const dc_paradox_cut *cut, int row);

/* Adds the order's ratio or acceptance, times `factor`, to the model's sum. If the node has settled
 * that, returns the product instead. */
double dc_paradox_cut_add_share(dc_paradox_cuts *p, int bid, bool of_ratio, double factor);

#endif
