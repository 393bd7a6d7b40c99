/* MIR cuts (C19) from the line limits. A line that lets out only half of a plant's output is the
 * plainest case: the relaxation would run half of the plant at full load, and pay half of its fixed
 * costs. A cut's place is the row that it comes from. */
#include "commitment/rows/cover.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* The best cut so far whose largest fractional term is one unit's. */
typedef struct {
    double efficacy;
    int row;
} candidate;

typedef struct {
    dc_cover cover;
    const dc_linking_row *row;
    int balance;        /* the row of the limit's island */
    double shift;       /* its multiple that is taken from the limit */
    double largest;     /* of the weights in the island */
    int chief;          /* the unit with the largest fractional term */
    candidate *best;    /* [unit] */
    double *low, *high; /* [bus]: the range of what all but units and imbalances supply there */
    int sample[DC_SAMPLED_WEIGHTS]; /* of the buses */
} separation;

static int market_row_of(const separation *s, int bus) {
    const dc_rows *rows = s->cover.rows;
    return rows->market_row[dc_power_variable(rows->pool, s->cover.period, bus)];
}

static double weight_at(const separation *s, int bus) {
    const dc_row_segment *segment = s->row->segments.at;
    int variable = dc_power_variable(s->cover.rows->pool, s->cover.period, bus);
    double own =
        dc_segment_covers(segment, variable) ? segment->coefficients[variable - segment->first] : 0;
    return own - (market_row_of(s, bus) == s->balance ? s->shift : 0);
}

/* Spreads the sample evenly over the period's demand. */
static void sample_buses(separation *s) {
    const dc_pool *pool = s->cover.rows->pool;
    const double *demand_mw = &pool->demand_mw[dc_bus_slot(pool, s->cover.period, 0)];
    double total_mw = 0;
    for (int bus = 0; bus < pool->bus_count; bus++)
        total_mw += fabs(demand_mw[bus]);
    double passed_mw = 0;
    for (int i = 0, bus = 0; i < DC_SAMPLED_WEIGHTS; i++) {
        double wanted_mw = total_mw * (i + 1) / (DC_SAMPLED_WEIGHTS + 1);
        for (; bus + 1 < pool->bus_count && passed_mw + fabs(demand_mw[bus]) < wanted_mw; bus++)
            passed_mw += fabs(demand_mw[bus]);
        s->sample[i] = bus;
    }
}

/* A PTDF depends on the reference bus. Taking it from where most of the demand is leaves most units
 * a small weight, and none at all unless they are behind a radial line. */
static void choose_shift(separation *s) {
    double weights[DC_SAMPLED_WEIGHTS];
    size_t count = 0;
    s->balance = market_row_of(s, s->cover.rows->pool->branches.at[s->row->place].from);
    s->shift = 0;
    for (size_t i = 0; i < DC_SAMPLED_WEIGHTS; i++)
        if (market_row_of(s, s->sample[i]) == s->balance)
            weights[count++] = weight_at(s, s->sample[i]);
    dc_sort(weights, count, sizeof *weights, dc_compare_numbers);
    s->shift = count ? weights[count / 2] : 0;
}

static double fractional_mw(const dc_cover_part *part) {
    return dc_cover_part_is_fractional(part) && !part->is_divisor
               ? fabs(part->size_mw) * dc_lesser(part->on, 1 - part->on)
               : 0;
}

/* The sizes of the largest fractional terms are tried. Returns false if there is none. */
static bool choose_divisors(separation *s) {
    dc_cover *c = &s->cover;
    s->chief = DC_NONE;
    for (int chosen = 0; chosen < DC_MOST_LINE_DIVISORS && c->count; chosen++) {
        dc_cover_part *best = c->parts;
        for (dc_cover_part *p = c->parts; p < c->parts + c->count; p++)
            best = fractional_mw(p) > fractional_mw(best) ? p : best;
        if (fractional_mw(best) < DC_LEAST_FRACTIONAL_MW)
            break;
        best->is_divisor = true;
        s->chief = chosen ? s->chief : best->unit;
    }
    return s->chief != DC_NONE;
}

static void add_units(separation *s) {
    dc_cover *c = &s->cover;
    const dc_subproblems *all = c->rows->subproblems;
    c->count = 0;
    for (const dc_subproblem *own = all->list.at; own < all->list.at + all->unit_count; own++) {
        const dc_unit *unit = &all->pool->units.at[own->index];
        const dc_unit_period *limits = &unit->periods[c->period];
        double weight = limits->available ? weight_at(s, unit->bus) : 0;
        if (fabs(weight) >= DC_LEAST_CUT_WEIGHT)
            dc_cover_add_unit(c, own->index, weight);
        else if (weight != 0)
            c->need_mw -= fmax(0, fmax(weight * limits->min_mw, weight * limits->max_mw));
    }
}

/* The other participants count with the most that they could give, and an imbalance at any bus with
 * the largest weight. */
static void add_buses(separation *s) {
    dc_cover *c = &s->cover;
    int owner = dc_shortage_owner(c->rows->pool);
    s->largest = 0;
    for (int bus = 0; bus < c->rows->pool->bus_count; bus++) {
        double weight = weight_at(s, bus);
        c->need_mw -= weight * (weight > 0 ? s->high[bus] : s->low[bus]);
        s->largest = fabs(weight) > s->largest ? fabs(weight) : s->largest;
    }
    c->other_mw = s->largest * (dc_cover_supplied(c, owner, DC_OWN_POWER) +
                                dc_cover_supplied(c, owner, DC_OWN_SURPLUS));
}

/* Returns the efficacy of the row's best cut. An overloaded line gives none. */
static double round_row(separation *s, int index, dc_rounding *rounding) {
    dc_cover *c = &s->cover;
    s->row = &c->rows->list.at[index];
    if (!dc_is_line_limit_row(s->row) || s->row->segments.count != 1)
        return 0;
    choose_shift(s);
    c->need_mw = s->row->rhs - s->shift * c->rows->list.at[s->balance].rhs;
    add_units(s);
    if (!choose_divisors(s) || dc_row_shortfall(s->row, c->supplied) > DC_LEAST_FRACTIONAL_MW)
        return 0;
    add_buses(s);
    return dc_cover_round(c, rounding);
}

static dc_status add_cut(separation *s, int index) {
    dc_cover *c = &s->cover;
    int owner = dc_shortage_owner(c->rows->pool);
    dc_rounding rounding = {0};
    (void)round_row(s, index, &rounding);
    DC_TRY(dc_cover_put_units(c, rounding));
    DC_TRY(dc_cover_put(c, owner, DC_OWN_POWER, s->largest));
    DC_TRY(dc_cover_put(c, owner, DC_OWN_SURPLUS, s->largest));
    return dc_rows_add(
        c->rows, (dc_linking_row){&dc_line_cuts, c->period, rounding.need_mw, INFINITY, index});
}

/* A line's limits under different outages are nearly alike, so each unit gets only its best cut. */
static dc_status separate_period(separation *s) {
    dc_rows *rows = s->cover.rows;
    int period = s->cover.period;
    memset(s->best, 0, rows->pool->units.count * sizeof *s->best);
    sample_buses(s);
    dc_other_supply_range(rows->subproblems, period, s->low, s->high);
    for (size_t i = 0; i < rows->by_period[period].count; i++) {
        dc_rounding rounding = {0};
        int index = rows->by_period[period].at[i];
        double efficacy = round_row(s, index, &rounding);
        if (efficacy > DC_LEAST_CUT_EFFICACY && efficacy > s->best[s->chief].efficacy)
            s->best[s->chief] = (candidate){efficacy, index};
    }
    for (size_t unit = 0; unit < rows->pool->units.count; unit++)
        if (s->best[unit].efficacy > 0)
            DC_TRY(add_cut(s, s->best[unit].row));
    return DAYCLEAR_OK;
}

static dc_status separate(dc_rows *rows, const double *supplied) {
    const dc_pool *pool = rows->pool;
    separation s = {{rows, supplied}};
    DC_TRY(DC_ALLOC(rows->arena, s.cover.parts, rows->subproblems->unit_count));
    DC_TRY(DC_ALLOC(rows->arena, s.best, pool->units.count));
    DC_TRY(DC_ALLOC(rows->arena, s.low, pool->bus_count));
    DC_TRY(DC_ALLOC(rows->arena, s.high, pool->bus_count));
    for (int period = 0; rows->subproblems->unit_count && period < pool->period_count; period++) {
        s.cover.period = period;
        DC_TRY(separate_period(&s));
    }
    return DAYCLEAR_OK;
}

const dc_row_family dc_line_cuts = {.separate = separate, .is_cut = true, .shares_penalty = true};
