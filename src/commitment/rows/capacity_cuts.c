/* MIR cuts (C19) on each period's need for capacity. */
#include "commitment/rows/cover.h"
#include "commitment/tolerances.h"
#include "market/features.h"
#include "market/products.h"

#include <assert.h>

/* Whether only units that are on, or its own shortage, can meet the requirement, and with reserve
 * that meets no earlier requirement of that sort. */
static bool needs_own_capacity(const dc_pool *pool, int product, int period) {
    bool needs = dc_has_shortage_column(pool, product, period);
    for (int held = 0; needs && held < (int)pool->products.count; held++) {
        if (!dc_product_meets(pool, held, product))
            continue;
        needs = !dc_is_held_offline(pool, held, period);
        for (int earlier = 0; needs && earlier < product; earlier++)
            needs = !(dc_has_shortage_column(pool, earlier, period) &&
                      dc_product_meets(pool, held, earlier));
    }
    return needs;
}

static double reserve_up_mw(const dc_pool *pool, int period) {
    double mw = 0;
    for (int i = 0; i < (int)pool->products.count; i++)
        if (needs_own_capacity(pool, i, period))
            mw += pool->products.at[i].requirement_mw[period];
    return mw;
}

/* The units, and any shortage, must cover what the others cannot. */
static void build_cover(dc_cover *c) {
    const dc_pool *pool = c->rows->pool;
    const dc_subproblems *all = c->rows->subproblems;
    int shortage = dc_shortage_owner(pool);
    c->need_mw =
        (c->with_reserve ? reserve_up_mw(pool, c->period) : 0) - dc_other_supply_mw(all, c->period);
    for (int bus = 0; bus < pool->bus_count; bus++)
        c->need_mw += all->net_load_mw[dc_bus_slot(pool, c->period, bus)];
    c->other_mw = dc_cover_supplied(c, shortage, DC_OWN_POWER) +
                  (c->with_reserve ? dc_cover_supplied(c, shortage, DC_OWN_RESERVE_UP) : 0);
    c->count = 0;
    for (const dc_subproblem *own = all->list.at; own < all->list.at + all->unit_count; own++)
        if (pool->units.at[own->index].periods[c->period].available)
            dc_cover_add_unit(c, own->index, 1);
    for (dc_cover_part *p = c->parts; p < c->parts + c->count; p++)
        p->is_divisor = p->on > DC_LEAST_WEIGHT;
}

static dc_status add_cut(const dc_cover *c, dc_rounding rounding) {
    int shortage = dc_shortage_owner(c->rows->pool);
    DC_TRY(dc_cover_put_units(c, rounding));
    DC_TRY(dc_cover_put(c, shortage, DC_OWN_POWER, 1));
    DC_TRY(dc_cover_put(c, shortage, DC_OWN_RESERVE_UP, c->with_reserve));
    return dc_rows_add(c->rows,
                       (dc_linking_row){&dc_capacity_cuts, c->period, rounding.need_mw, INFINITY});
}

/* Adds each period's most violated cut, with and without its reserve. */
static dc_status separate(dc_rows *rows, const double *supplied) {
    dc_cover c = {rows, supplied};
    assert(rows->subproblems->for_cuts);
    if (rows->subproblems->unit_count > DC_MOST_UNITS_TO_CUT)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(rows->arena, c.parts, rows->subproblems->unit_count));
    for (c.period = 0; c.period < rows->pool->period_count; c.period++) {
        for (int reserve = reserve_up_mw(rows->pool, c.period) > 0; reserve >= 0; reserve--) {
            dc_rounding rounding = {0};
            c.with_reserve = reserve;
            build_cover(&c);
            if (dc_cover_round(&c, &rounding) > DC_LEAST_CUT_EFFICACY)
                DC_TRY(add_cut(&c, rounding));
        }
    }
    return DAYCLEAR_OK;
}

const dc_row_family dc_capacity_cuts = {.separate = separate, .is_cut = true};
