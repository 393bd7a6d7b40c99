/* The approximation algorithm: replaces each cost by its convex envelope, finds the price that
 * meets the demand, and rounds the one fractional unit. */
#include "commitment/single_period/single.h"

#include "commitment/subproblem/convex_function.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void dc_single_decide(dc_single *single, int unit, dc_decision decision) {
    const dc_simple_unit *u = &single->units[unit];
    double fixed = decision == DC_UNDECIDED ? u->fixed : 0;
    double most_price = u->linear + 2 * u->quadratic * u->max_mw;
    dc_envelope *e = &single->envelopes[unit];
    single->decisions[unit] = (uint8_t)decision;
    if (decision == DC_DECIDED_OFF || u->max_mw <= 0) {
        *e = (dc_envelope){INFINITY, INFINITY, 0};
    } else if (fixed < u->quadratic * u->max_mw * u->max_mw) {
        double knee_mw = sqrt(fixed / u->quadratic);
        *e = (dc_envelope){u->linear + 2 * u->quadratic * knee_mw, most_price, knee_mw};
    } else {
        double mean = u->linear + u->quadratic * u->max_mw + fixed / u->max_mw;
        *e = (dc_envelope){mean, mean, u->max_mw};
    }
    e->knee_mw = e->from_price == e->to_price && isfinite(e->to_price) ? u->max_mw : e->knee_mw;
}

dc_status dc_single_open(const dc_simple_unit *units, int count, double demand_mw, dc_arena *arena,
                         dc_single *single) {
    *single = (dc_single){units, count, demand_mw};
    DC_TRY(DC_ALLOC(arena, single->decisions, count));
    DC_TRY(DC_ALLOC(arena, single->envelopes, count));
    DC_TRY(DC_ALLOC(arena, single->list, count));
    DC_TRY(DC_ALLOC(arena, single->keys, count));
    DC_TRY(DC_ALLOC(arena, single->other_mw, count));
    DC_TRY(DC_ALLOC(arena, single->mw, count));
    for (int unit = 0; unit < count; unit++)
        dc_single_decide(single, unit, DC_UNDECIDED);
    return DAYCLEAR_OK;
}

double dc_simple_profit(const dc_simple_unit *unit, double price) {
    double margin = price - unit->linear;
    double mw = margin <= 0 ? 0 : dc_lesser(unit->max_mw, margin / (2 * unit->quadratic));
    return (margin - unit->quadratic * mw) * mw - unit->fixed;
}

/* The unit's least optimal output at the price. At exactly from_price, any output up to its knee is
 * optimal. */
static double least_mw(const dc_single *s, int unit, double price) {
    const dc_envelope *e = &s->envelopes[unit];
    const dc_simple_unit *u = &s->units[unit];
    return price <= e->from_price ? 0
           : price >= e->to_price ? u->max_mw
                                  : dc_lesser((price - u->linear) / (2 * u->quadratic), u->max_mw);
}

/* The price lies between low and high. The units with a kink there are listed; all the others
 * together give base_mw + slope * price. */
typedef struct {
    double low, high, base_mw, slope;
    int listed;
} bracket;

static void narrow(dc_single *s, bracket *b) {
    int kept = 0;
    for (int i = 0; i < b->listed; i++) {
        int unit = s->list[i];
        const dc_envelope *e = &s->envelopes[unit];
        if (e->to_price <= b->low) {
            b->base_mw += s->units[unit].max_mw;
        } else if (e->from_price <= b->low && e->to_price >= b->high) {
            b->slope += 0.5 / s->units[unit].quadratic;
            b->base_mw -= 0.5 * s->units[unit].linear / s->units[unit].quadratic;
        } else if (e->from_price < b->high) {
            s->list[kept++] = unit;
        }
    }
    b->listed = kept;
}

static double kink_of(const dc_single *s, const bracket *b, int place) {
    const dc_envelope *e = &s->envelopes[s->list[place]];
    return e->from_price > b->low ? e->from_price : e->to_price;
}

static double pivot_of(dc_single *s, const bracket *b, bool median) {
    int count = median || b->listed < 3 ? b->listed : 3;
    for (int i = 0; i < count; i++)
        s->keys[i] = kink_of(s, b, (int)((2L * i + 1) * b->listed / (2L * count)));
    dc_sort(s->keys, (size_t)count, sizeof *s->keys, dc_compare_numbers);
    return s->keys[count / 2];
}

/* Step 2, by selection where the paper sorts. Of several such prices, the lowest. */
static double find_price(dc_single *s) {
    bracket b = {-INFINITY, INFINITY, .listed = s->count};
    double demand_mw = s->demand_mw * (1 - DC_DEMAND_ROUNDING);
    for (int unit = 0; unit < s->count; unit++)
        s->list[unit] = unit;
    narrow(s, &b);
    for (int round = 0; b.listed > 0; round++) {
        double price = pivot_of(s, &b, round >= DC_CHEAP_PIVOT_ROUNDS);
        double sure_mw = b.base_mw + b.slope * price;
        double tied_mw = 0;
        for (const int *unit = s->list; unit < s->list + b.listed; unit++) {
            sure_mw += least_mw(s, *unit, price);
            tied_mw += s->envelopes[*unit].from_price == price ? s->envelopes[*unit].knee_mw : 0;
        }
        if (sure_mw < demand_mw && sure_mw + tied_mw >= demand_mw)
            return price;
        *(sure_mw < demand_mw ? &b.low : &b.high) = price;
        narrow(s, &b);
    }
    return b.slope > 0 ? fmax(b.low, fmin(b.high, (s->demand_mw - b.base_mw) / b.slope))
           : demand_mw > 0 || isfinite(b.high) ? b.high
                                               : 0;
}

static bool has_open_fixed_cost(const dc_single *s, int unit) {
    return s->units[unit].fixed > 0 && s->decisions[unit] == DC_UNDECIDED;
}

static double cost_at(const dc_simple_unit *unit, double mw) {
    return mw > 0 ? (unit->quadratic * mw + unit->linear) * mw + unit->fixed : 0;
}

static int compare_knees(const void *a, const void *b, void *envelopes) {
    double left = ((const dc_envelope *)envelopes)[*(const int *)a].knee_mw;
    double right = ((const dc_envelope *)envelopes)[*(const int *)b].knee_mw;
    return left != right ? DC_COMPARE(right, left) : DC_COMPARE(*(const int *)a, *(const int *)b);
}

/* The modified step 6: the rest goes to whichever unit has room for it at least cost. */
static int cheapest_for(const dc_single *s, double rest_mw) {
    int best = s->split;
    double least = INFINITY;
    for (int unit = 0; unit < s->count; unit++) {
        const dc_simple_unit *u = &s->units[unit];
        if (s->decisions[unit] == DC_DECIDED_OFF || s->mw[unit] + rest_mw > u->max_mw)
            continue;
        double more = cost_at(u, s->mw[unit] + rest_mw) - cost_at(u, s->mw[unit]);
        best = more < least ? unit : best;
        least = dc_lesser(more, least);
    }
    return best;
}

/* Steps 3 to 6: of the units that the price leaves undecided, those with a fixed cost run at their
 * knees, largest first, and the others share what is left. */
static void share_out(dc_single *s, double rest_mw, int fixed_cost_units, double convex_mw) {
    double noise_mw = DC_REMAINDER_ROUNDINGS * DC_DEMAND_ROUNDING * s->demand_mw;
    int next = 0;
    qsort_r(s->list, (size_t)fixed_cost_units, sizeof *s->list, compare_knees, s->envelopes);
    for (; next < fixed_cost_units && s->envelopes[s->list[next]].knee_mw <= rest_mw + noise_mw;
         next++) {
        s->mw[s->list[next]] = s->envelopes[s->list[next]].knee_mw;
        rest_mw -= s->mw[s->list[next]];
    }
    if (next < fixed_cost_units && rest_mw > convex_mw + noise_mw) {
        s->split = s->list[next];
        s->mw[s->plain_step ? s->split : cheapest_for(s, rest_mw)] += rest_mw;
        return;
    }
    for (int unit = 0; convex_mw > 0 && rest_mw > 0 && unit < s->count; unit++)
        if (s->envelopes[unit].from_price == s->price && !has_open_fixed_cost(s, unit))
            s->mw[unit] = s->envelopes[unit].knee_mw * dc_lesser(1, rest_mw / convex_mw);
}

void dc_single_round(dc_single *single) {
    dc_single *s = single;
    double rest_mw = s->demand_mw;
    double convex_mw = 0;
    int fixed_cost_units = 0;
    s->split = DC_NONE;
    s->cost = s->bound = s->price = find_price(s);
    if (isinf(s->price))
        return;
    s->bound = s->price * s->demand_mw;
    for (int unit = 0; unit < s->count; unit++) {
        double mw = least_mw(s, unit, s->price);
        s->mw[unit] = mw;
        rest_mw -= mw;
        if (mw > 0 || s->decisions[unit] == DC_DECIDED_ON)
            s->bound -= dc_simple_profit(&s->units[unit], s->price);
        if (s->envelopes[unit].from_price == s->price && has_open_fixed_cost(s, unit))
            s->list[fixed_cost_units++] = unit;
        else if (s->envelopes[unit].from_price == s->price)
            convex_mw += s->envelopes[unit].knee_mw;
    }
    share_out(s, rest_mw, fixed_cost_units, convex_mw);
    s->cost = 0;
    for (int unit = 0; unit < s->count; unit++)
        s->cost += cost_at(&s->units[unit], s->mw[unit]);
}

static void swap_outputs(dc_single *s) {
    double *spare = s->mw;
    s->mw = s->other_mw;
    s->other_mw = spare;
}

void dc_single_approximate(dc_single *single) {
    dc_single *s = single;
    double convex_mw = 0;
    dc_single_round(s);
    for (int unit = 0; unit < s->count; unit++)
        convex_mw += has_open_fixed_cost(s, unit) ? 0 : s->units[unit].max_mw;
    if (s->split == DC_NONE || convex_mw < s->demand_mw)
        return;
    /* Step 7: perhaps the units without a fixed cost do better alone. */
    dc_single alone = *s;
    swap_outputs(&alone);
    for (int unit = 0; unit < s->count; unit++)
        if (has_open_fixed_cost(s, unit))
            dc_single_decide(s, unit, DC_DECIDED_OFF);
    dc_single_round(&alone);
    for (int unit = 0; unit < s->count; unit++)
        if (s->decisions[unit] != DC_UNDECIDED)
            dc_single_decide(s, unit, DC_UNDECIDED);
    if (alone.cost < s->cost) {
        s->cost = alone.cost;
        swap_outputs(s);
    }
}
