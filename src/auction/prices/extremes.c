/* Two LPs for each price would take too long on a large day. But prices that move together share
 * one objective, and objectives in separate components of the space share one solve. Most ends lie
 * at a limit that is known beforehand, and a solve for the sum of all objectives shows which. */
#include "auction/prices/extremes.h"

#include "auction/tolerances.h"

#include <assert.h>
#include <math.h>
#include <string.h>

typedef struct {
    dc_affine price;  /* without its constant */
    double ends[2];   /* its least and most */
    double limits[2]; /* which the ends cannot pass */
    bool found[2];
    bool chosen; /* for the next solve */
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
    double *profits;     /* [column] */
    bool *is_taken;      /* [column] its component has a chosen objective */
} search;

static bool have_same_terms(const dc_affine *a, const dc_affine *b) {
    bool same = a->terms.count == b->terms.count;
    for (size_t i = 0; same && i < a->terms.count; i++)
        same = a->terms.at[i].index == b->terms.at[i].index &&
               a->terms.at[i].value == b->terms.at[i].value;
    return same;
}

/* No solution goes beyond what the columns' own bounds allow. */
static void limit_by_columns(const dc_price_space *space, objective *own) {
    for (size_t at = 0; at < own->price.terms.count; at++) {
        dc_term term = own->price.terms.at[at];
        const dc_parameter *column = &space->columns.at[term.index];
        own->limits[0] += term.value * (term.value > 0 ? column->lower : column->upper);
        own->limits[1] += term.value * (term.value > 0 ? column->upper : column->lower);
    }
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
    limit_by_columns(s->space, &made);
    return DC_PUSH(s->space->arena, &s->objectives, made);
}

/* No solution leaves a cell's known range, unless that was cut off at the floor or the cap. */
static void limit_by_cell(search *s, const dc_day *day, size_t cell, const double range[2]) {
    multiple own = s->multiples[cell];
    assert(s->objectives.at && "the cell has its objective");
    double *limits = s->objectives.at[own.objective].limits;
    dc_price_limits stated = dc_zone_limits(day, (int)(cell % (size_t)day->zone_count));
    for (int side = 0; side < 2; side++) {
        int end = side != (own.factor < 0);
        double limit = (range[side] - s->space->prices[cell].constant) / own.factor;
        if (range[side] > stated.floor && range[side] < stated.cap)
            limits[end] = end ? fmin(limits[end], limit) : fmax(limits[end], limit);
    }
}

/* Adds the chosen objectives to the LP's, or with a factor of 0 takes them out again. */
static void set_profits(const search *s, double factor) {
    for (size_t i = 0; i < s->objectives.count; i++) {
        const dc_affine *price = &s->objectives.at[i].price;
        for (size_t at = 0; s->objectives.at[i].chosen && at < price->terms.count; at++) {
            dc_term term = price->terms.at[at];
            s->profits[term.index] = factor == 0 ? 0 : s->profits[term.index] + factor * term.value;
            dc_lp_set_profit(s->space->lp, term.index, s->profits[term.index]);
        }
    }
}

/* Chooses all objectives whose end is not found yet, or one in each component. */
static size_t choose_objectives(search *s, int end, bool all) {
    size_t open = 0;
    memset(s->is_taken, 0, s->space->columns.count * sizeof *s->is_taken);
    for (size_t i = 0; i < s->objectives.count; i++) {
        objective *own = &s->objectives.at[i];
        int component = dc_price_space_component(s->space, own->price.terms.at->index);
        own->chosen = !own->found[end] && (all || !s->is_taken[component]);
        s->is_taken[component] = s->is_taken[component] || own->chosen;
        open += !own->found[end];
    }
    return open;
}

/* An end is found if the solution is at its limit, or if it was its component's only objective. */
static size_t read_ends(search *s, int end, bool all) {
    size_t found = 0;
    for (size_t i = 0; i < s->objectives.count; i++) {
        objective *own = &s->objectives.at[i];
        if (own->found[end])
            continue;
        own->ends[end] = dc_affine_value(&own->price, s->space->lp);
        own->found[end] = (own->chosen && !all) ||
                          (own->limits[end] - own->ends[end]) * (end ? 1 : -1) <= DC_AT_LIMIT;
        found += own->found[end];
    }
    return found;
}

static dc_status find_ends(search *s, int end) {
    bool all = true;
    for (size_t open = 0; (open = choose_objectives(s, end, all)) > 0;) {
        set_profits(s, end ? 1 : -1);
        DC_TRY(dc_price_space_solve(s->space));
        set_profits(s, 0);
        if (s->space->stopped)
            return DAYCLEAR_OK;
        if (!s->space->feasible)
            return DC_PRICES_LOST(s->space->arena->error);
        all = (double)read_ends(s, end, all) > DC_JOINT_RANGE_YIELD * (double)open && all;
    }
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
    DC_TRY(DC_ALLOC(space->arena, s.profits, space->columns.count));
    DC_TRY(DC_ALLOC(space->arena, s.is_taken, space->columns.count));
    for (size_t cell = 0; cell < cells; cell++) {
        if (space->prices[cell].terms.count == 0)
            continue;
        DC_TRY(add_objective(&s, cell, cell - cell % (size_t)day->zone_count));
        limit_by_cell(&s, day, cell, (double[]){low[cell], high[cell]});
    }
    for (int end = 0; end < 2 && !space->stopped; end++)
        DC_TRY(find_ends(&s, end));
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
