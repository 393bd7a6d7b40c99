#include "auction/prices/floor_and_cap.h"

#include <math.h>
#include <string.h>

/* A column for how far a cell's dual lies beyond one limit. */
typedef struct {
    size_t cell;
    double limit;
    int column;
} excess;

typedef struct {
    const dc_book *book;
    dc_fixed_clearing *fixed;
    dc_price_space *space;
    DC_VECTOR(excess) excesses;
} limiting;

/* Takes its rows out again if no prices satisfy them. */
static dc_status try_within_limits(const limiting *l) {
    dc_price_space *space = l->space;
    DC_VECTOR(int) rows = {0};
    for (size_t cell = 0; cell < l->book->zone_cell_count; cell++) {
        dc_price_limits limits = l->book->cells[cell].limits;
        if (l->fixed->low[cell] >= limits.floor - DC_PRICE_ROUNDING &&
            l->fixed->high[cell] <= limits.cap + DC_PRICE_ROUNDING)
            continue;
        dc_price_space_add_price(space, cell, 1);
        int row = dc_price_space_add_row(space, limits.floor, limits.cap);
        if (row != DC_NONE)
            DC_TRY(DC_PUSH(space->arena, &rows, row));
    }
    DC_TRY(dc_price_space_solve(space));
    if (space->feasible || space->stopped)
        return DAYCLEAR_OK;
    space->contradicted = false;
    for (size_t i = 0; i < rows.count; i++)
        dc_lp_set_row_bounds(space->lp, rows.at[i], -INFINITY, INFINITY);
    return DAYCLEAR_OK;
}

/* `way` is +1 for the cap, and -1 for the floor. */
static dc_status allow_beyond(limiting *l, size_t cell, double way) {
    const dc_book *book = l->book;
    dc_price_limits limits = book->cells[cell].limits;
    bool clips =
        dc_day_clips_prices(book->day) && (way > 0 ? limits.cap_stated : limits.floor_stated);
    excess own = {cell, way > 0 ? limits.cap : limits.floor};
    double furthest = clips ? own.limit : way > 0 ? book->highest_price : book->lowest_price;
    double end = way > 0 ? l->fixed->high[cell] : l->fixed->low[cell];
    if (way * (end - furthest) <= (clips ? DC_PRICE_ROUNDING : DC_PRICE_TOLERANCE))
        return DAYCLEAR_OK;
    if (clips) {
        DC_TRY(dc_price_space_add_column(l->space, 0, INFINITY, &own.column));
        DC_TRY(DC_PUSH(l->space->arena, &l->excesses, own));
        dc_sum_add(&l->space->sum, own.column, -1);
        dc_lp_set_profit(l->space->lp, own.column, -1);
    }
    dc_price_space_add_price(l->space, cell, way);
    dc_price_space_require(l->space, -INFINITY, way * furthest);
    return DAYCLEAR_OK;
}

/* With each excess at its least, a dual that has one cannot come back within its limit. */
static void clip(const limiting *l, const excess *own) {
    dc_price_space *space = l->space;
    double amount = fmax(0, dc_lp_value(space->lp, own->column));
    dc_lp_set_profit(space->lp, own->column, 0);
    dc_sum_add(&space->sum, own->column, 1);
    dc_price_space_require(space, -INFINITY, amount * (1 + DC_CAP_ROUNDING));
    if (amount > DC_PRICE_ROUNDING)
        space->prices[own->cell] = (dc_affine){own->limit};
}

/* Orders are judged at the prices that are published. */
static dc_status average_long_prices(const limiting *l) {
    const dc_book *book = l->book;
    dc_price_space *space = l->space;
    for (size_t cell = book->zone_cell_count; cell < book->cell_count; cell++) {
        int length = book->cells[cell].length;
        for (int offset = 0; offset < length; offset++)
            dc_price_space_add_price(space, dc_cell_within(book, cell, offset), 1.0 / length);
        DC_TRY(dc_price_space_take_price(space, &space->prices[cell]));
    }
    return DAYCLEAR_OK;
}

static dc_status go_beyond_limits(limiting *l) {
    for (size_t cell = 0; cell < l->book->zone_cell_count; cell++) {
        DC_TRY(allow_beyond(l, cell, -1));
        DC_TRY(allow_beyond(l, cell, 1));
    }
    DC_TRY(dc_price_space_solve(l->space));
    if (l->excesses.count == 0 || !l->space->feasible)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < l->excesses.count; i++)
        clip(l, &l->excesses.at[i]);
    dc_book_clip_prices(l->book, l->fixed->low);
    dc_book_clip_prices(l->book, l->fixed->high);
    DC_TRY(average_long_prices(l));
    return dc_price_space_solve(l->space);
}

dc_status dc_keep_within_floor_and_cap(const dc_book *book, dc_fixed_clearing *fixed,
                                       dc_price_space *space) {
    limiting l = {book, fixed, space};
    if (dc_day_clips_prices(book->day))
        memcpy(&space->prices[dc_first_unclipped_price(book)], space->prices,
               book->zone_cell_count * sizeof *space->prices);
    DC_TRY(try_within_limits(&l));
    return space->feasible || space->stopped ? DAYCLEAR_OK : go_beyond_limits(&l);
}
