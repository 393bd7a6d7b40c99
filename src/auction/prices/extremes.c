/* Two LPs for each price would take too long on a large day. But prices that move together share
 * one objective, and objectives in separate components of the space share one solve. */
#include "auction/prices/extremes.h"

typedef struct {
    dc_affine price; /* without its constant */
    int round;       /* its place among its component's */
    double ends[2];
} objective;

/* A cell's price is its constant plus this factor times an objective. */
typedef struct {
    int objective;
    double factor;
} multiple;

typedef struct {
    dc_price_space *space;
    DC_VECTOR(objective) objectives;
    multiple *multiples; /* [cell] */
    int *of_column;      /* [column] the objective that is just that column, or DC_NONE */
} search;

static bool have_same_terms(const dc_affine *a, const dc_affine *b) {
    bool same = a->terms.count == b->terms.count;
    for (size_t i = 0; same && i < a->terms.count; i++)
        same = a->terms.at[i].index == b->terms.at[i].index &&
               a->terms.at[i].value == b->terms.at[i].value;
    return same;
}

static dc_status add_objective(search *s, size_t cell, size_t first_of_period) {
    const dc_affine *price = &s->space->prices[cell];
    multiple *own = &s->multiples[cell];
    objective made = {.price.terms = price->terms};
    *own = (multiple){(int)s->objectives.count, 1};
    if (price->terms.count == 1) {
        dc_term term = price->terms.at[0];
        bool known = s->of_column[term.index] != DC_NONE;
        s->of_column[term.index] = known ? s->of_column[term.index] : own->objective;
        *own = (multiple){s->of_column[term.index], term.value};
        if (known)
            return DAYCLEAR_OK;
        made = (objective){0};
        DC_TRY(DC_PUSH(s->space->arena, &made.price.terms, (dc_term){term.index, 1}));
    }
    for (size_t other = first_of_period; price->terms.count > 1 && other < cell; other++) {
        if (have_same_terms(price, &s->space->prices[other])) {
            *own = s->multiples[other];
            return DAYCLEAR_OK;
        }
    }
    dc_price_space_join(s->space, made.price.terms.at, made.price.terms.count);
    return DC_PUSH(s->space->arena, &s->objectives, made);
}

static void set_profits(const search *s, int round, double sign) {
    for (size_t i = 0; i < s->objectives.count; i++) {
        const dc_affine *price = &s->objectives.at[i].price;
        for (size_t at = 0; s->objectives.at[i].round == round && at < price->terms.count; at++)
            dc_lp_set_profit(s->space->lp, price->terms.at[at].index,
                             sign * price->terms.at[at].value);
    }
}

static dc_status solve_round(search *s, int round) {
    for (int end = 0; end < 2 && !s->space->stopped; end++) {
        set_profits(s, round, end ? 1 : -1);
        DC_TRY(dc_price_space_solve(s->space));
        if (!s->space->feasible && !s->space->stopped)
            return DC_PRICES_LOST(s->space->arena->error);
        for (size_t i = 0; i < s->objectives.count; i++)
            if (s->objectives.at[i].round == round)
                s->objectives.at[i].ends[end] =
                    dc_affine_value(&s->objectives.at[i].price, s->space->lp);
    }
    set_profits(s, round, 0);
    return DAYCLEAR_OK;
}

static dc_status solve_rounds(search *s) {
    int *in_component = NULL;
    int rounds = 0;
    DC_TRY(DC_ALLOC(s->space->arena, in_component, s->space->columns.count));
    for (size_t i = 0; i < s->objectives.count; i++) {
        objective *own = &s->objectives.at[i];
        own->round = in_component[dc_price_space_component(s->space, own->price.terms.at->index)]++;
        rounds = own->round < rounds ? rounds : own->round + 1;
    }
    for (int round = 0; round < rounds && !s->space->stopped; round++)
        DC_TRY(solve_round(s, round));
    return DAYCLEAR_OK;
}

dc_status dc_find_price_extremes(const dc_day *day, dc_price_space *space, double *low,
                                 double *high) {
    search s = {space};
    size_t cells = dc_zone_slot(day, day->period_count, 0);
    DC_TRY(DC_ALLOC(space->arena, s.multiples, cells));
    DC_TRY(DC_ALLOC(space->arena, s.of_column, space->columns.count));
    for (size_t column = 0; column < space->columns.count; column++)
        s.of_column[column] = DC_NONE;
    for (size_t cell = 0; cell < cells; cell++)
        if (space->prices[cell].terms.count > 0)
            DC_TRY(add_objective(&s, cell, cell - cell % (size_t)day->zone_count));
    DC_TRY(solve_rounds(&s));
    for (size_t cell = 0; cell < cells && !space->stopped; cell++) {
        if (space->prices[cell].terms.count == 0)
            continue;
        multiple own = s.multiples[cell];
        const double *ends = s.objectives.at[own.objective].ends;
        low[cell] = space->prices[cell].constant + own.factor * ends[own.factor < 0];
        high[cell] = space->prices[cell].constant + own.factor * ends[own.factor > 0];
    }
    return DAYCLEAR_OK;
}
