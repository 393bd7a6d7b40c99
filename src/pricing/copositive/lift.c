/* Builds the variables, rows and costs of (K1) from a pool, one unit at a time. */
#include "pricing/copositive/lift.h"

#include "commitment/subproblem/period_cost.h"
#include "market/features.h"

const dc_form dc_one = {(const dc_term[]){{0, 1}}, 1};

dc_status dc_form_sum(dc_arena *arena, const dc_addend *addends, size_t count, dc_form *sum) {
    DC_VECTOR(dc_term) terms = {0};
    for (const dc_addend *a = addends; a < addends + count; a++) {
        for (size_t i = 0; i < a->form.count; i++) {
            size_t at = 0;
            while (at < terms.count && terms.at[at].index != a->form.at[i].index)
                at++;
            if (at == terms.count)
                DC_TRY(DC_PUSH(arena, &terms, (dc_term){a->form.at[i].index, 0}));
            terms.at[at].value += a->weight * a->form.at[i].value;
            if (fabs(terms.at[at].value) < DC_COP_SMALLEST_COEFFICIENT)
                terms.at[at] = terms.at[--terms.count];
        }
    }
    *sum = (dc_form){terms.at, terms.count};
    return DAYCLEAR_OK;
}

dc_status dc_form_of(dc_arena *arena, int variable, dc_form *form) {
    return DC_FORM(arena, form, {1, {&(dc_term){variable, 1}, 1}});
}

double dc_form_value(const dc_lift *lift, dc_form form) {
    double value = 0;
    for (size_t i = 0; i < form.count; i++)
        value += form.at[i].value * lift->variables.at[form.at[i].index].value;
    return value;
}

void dc_add_product(dc_product product, size_t order, double *matrix) {
    for (size_t i = 0; i < product.left.count; i++) {
        for (size_t j = 0; j < product.right.count; j++) {
            dc_term a = product.left.at[i];
            dc_term b = product.right.at[j];
            matrix[(size_t)a.index * order + (size_t)b.index] +=
                product.weight * a.value * b.value / 2;
            matrix[(size_t)b.index * order + (size_t)a.index] +=
                product.weight * a.value * b.value / 2;
        }
    }
}

static const char *unsupported_cost(const dc_unit_period *limits) {
    double to_mw = 0;
    double first = dc_offer_piece(limits->offer, limits->min_mw, &to_mw);
    double last = dc_offer_piece(
        limits->offer, fmax(limits->min_mw, limits->max_mw - DC_COP_BELOW_MAX_MW), &to_mw);
    return last - first > DC_COP_SAME_SLOPE * fabs(last) ? "a cost curve"
           : dc_offer_start_cost(limits->offer, 0) != dc_offer_start_cost(limits->offer, INFINITY)
               ? "start-up costs that depend on the time off"
               : NULL;
}

dc_status dc_lift_check(const dc_pool *pool, dc_error *error) {
    const char *feature = dc_pool_unheeded_feature(pool, 0);
    for (int t = 0; t < pool->period_count; t++)
        for (size_t i = 0; !feature && i < pool->units.count; i++)
            feature = unsupported_cost(&pool->units.at[i].periods[t]);
    return feature ? DC_FAIL(error, "the full copositive form does not cover a day with %s; %s",
                             feature, DC_SEPARABLE_ADVICE)
                   : DAYCLEAR_OK;
}

/* The forms of the unit that is being added, by period. Index -1 is the period before the first. */
typedef struct {
    dc_lift *lift;
    int index;
    const dc_unit *unit;
    dc_form *on, *start, *mw;
    const bool *scheduled_on; /* NULL without a schedule */
} unit_forms;

static dc_status add_variable(dc_lift *lift, dc_lifted_variable variable, dc_form *form) {
    DC_TRY(dc_form_of(lift->arena, (int)lift->variables.count, form));
    return DC_PUSH(lift->arena, &lift->variables, variable);
}

/* Adds form >= 0, scaled, unless it has no negative coefficient and so always holds. */
static dc_status add_row(const unit_forms *l, int t, dc_form form, bool availability) {
    double largest = 0;
    bool binds = false;
    for (size_t i = 0; i < form.count; i++) {
        largest = fmax(largest, fabs(form.at[i].value));
        binds = binds || form.at[i].value < 0;
    }
    if (!binds)
        return DAYCLEAR_OK;
    DC_TRY(DC_FORM(l->lift->arena, &form, {1 / largest, form}));
    return DC_PUSH(l->lift->arena, &l->lift->rows,
                   (dc_lifted_row){form, l->index, t, availability});
}

#define ADD_ROW(l, t, ...)                                                                         \
    do {                                                                                           \
        dc_form row_;                                                                              \
        DC_TRY(DC_FORM((l)->lift->arena, &row_, __VA_ARGS__));                                     \
        DC_TRY(add_row(l, t, row_, false));                                                        \
    } while (0)

static bool is_fixed(dc_form form) {
    return form.count == 0 || (form.count == 1 && form.at[0].index == 0);
}

static dc_status add_commitment(unit_forms *l, int t) {
    const dc_unit *unit = l->unit;
    bool held = !unit->renewable && t < unit->initial.held_periods;
    dc_form off;
    if (!unit->periods[t].available || (held && !unit->initial.on))
        return DAYCLEAR_OK;
    l->on[t] = dc_one;
    if (held || unit->renewable || unit->periods[t].must_run)
        return DAYCLEAR_OK;
    DC_TRY(add_variable(
        l->lift, (dc_lifted_variable){true, t, l->scheduled_on && l->scheduled_on[t]}, &l->on[t]));
    DC_TRY(DC_FORM(l->lift->arena, &off, {1, dc_one}, {-1, l->on[t]}));
    return add_row(l, t, off, true);
}

static dc_status add_output(unit_forms *l, int t) {
    dc_lift *lift = l->lift;
    const dc_unit_period *limits = &l->unit->periods[t];
    const dc_offer *offer = limits->offer;
    double hours = lift->pool->period_h / lift->scale;
    double to_mw = 0;
    dc_form share = l->on[t];
    if (l->on[t].count && limits->max_mw > limits->min_mw) {
        double mw = lift->output_mw[l->index * lift->pool->period_count + t];
        DC_TRY(add_variable(lift, (dc_lifted_variable){false, t, mw / limits->max_mw}, &share));
        ADD_ROW(l, t, {limits->max_mw, share}, {-limits->min_mw, l->on[t]});
        ADD_ROW(l, t, {1, l->on[t]}, {-1, share});
    }
    DC_TRY(DC_FORM(lift->arena, &l->mw[t], {limits->max_mw, share}));
    double slope = dc_offer_piece(offer, limits->min_mw, &to_mw);
    double no_load = dc_offer_cost_per_h(offer, limits->min_mw) -
                     limits->min_mw * (slope + offer->quadratic_cost * limits->min_mw);
    const dc_product costs[] = {{dc_one, l->on[t], no_load * hours},
                                {dc_one, l->mw[t], slope * hours},
                                {l->mw[t], l->mw[t], offer->quadratic_cost * hours}};
    for (size_t i = 0; i < DC_COUNT(costs); i++)
        DC_TRY(DC_PUSH(lift->arena, &lift->costs, costs[i]));
    return DC_FORM(lift->arena, &lift->balances[t], {1, lift->balances[t]},
                   {1 / lift->size_mw[t], l->mw[t]});
}

/* The starts of the last `periods` periods must fit into `room`. An outage ends a minimum up
 * time. */
static dc_status add_minimum_time(const unit_forms *l, int t, int periods, bool up, dc_form room) {
    for (int i = t; i > t - periods && i >= 0 && (!up || l->unit->periods[i].available); i--)
        DC_TRY(DC_FORM(l->lift->arena, &room, {1, room}, {-1, l->start[i]}));
    return add_row(l, t, room, false);
}

static dc_status add_start(unit_forms *l, int t) {
    const dc_unit *unit = l->unit;
    dc_lift *lift = l->lift;
    double cost = dc_offer_start_cost(unit->periods[t].offer, 0);
    double stop_cost = unit->periods[t].offer->stop_cost;
    dc_form now = l->on[t];
    dc_form before = l->on[t - 1];
    dc_form room;
    dc_form stop;
    if (cost == 0 && stop_cost == 0 && unit->min_up_periods == 1 && unit->min_down_periods == 1)
        return DAYCLEAR_OK;
    if (!is_fixed(now) && !is_fixed(before)) {
        double starts = fmax(0, dc_form_value(lift, now) - dc_form_value(lift, before));
        DC_TRY(add_variable(lift, (dc_lifted_variable){false, t, starts}, &l->start[t]));
        ADD_ROW(l, t, {1, l->start[t]}, {1, before}, {-1, now});
    } else if (now.count && (!before.count || is_fixed(now))) {
        DC_TRY(DC_FORM(lift->arena, &l->start[t], {1, now}, {-1, before}));
    }
    DC_TRY(
        DC_PUSH(lift->arena, &lift->costs, (dc_product){dc_one, l->start[t], cost / lift->scale}));
    DC_TRY(DC_FORM(lift->arena, &stop, {1, l->start[t]}, {1, before}, {-1, now}));
    if (stop_cost > 0)
        DC_TRY(DC_PUSH(lift->arena, &lift->costs,
                       (dc_product){dc_one, stop, stop_cost / lift->scale}));
    DC_TRY(add_minimum_time(l, t, unit->min_up_periods, true, now));
    int last_on = t - unit->min_down_periods;
    DC_TRY(DC_FORM(lift->arena, &room, {1, dc_one}, {-1, l->on[last_on < 0 ? -1 : last_on]}));
    return unit->min_down_periods > 1 ? add_minimum_time(l, t, unit->min_down_periods, false, room)
                                      : DAYCLEAR_OK;
}

static dc_status add_ramps(const unit_forms *l, int t) {
    const dc_unit_period *now = &l->unit->periods[t];
    double initial_mw = l->unit->initial.on ? l->unit->initial.output_mw : 0;
    dc_unit_period before =
        t ? now[-1] : (dc_unit_period){initial_mw, initial_mw, .stop_mw = INFINITY, INFINITY};
    double up = fmin(now->ramp_up_mw, now->max_mw);
    double first = fmin(now->start_mw, now->max_mw);
    double down = fmin(now->ramp_down_mw, before.max_mw);
    double last = fmin(fmin(before.stop_mw, before.stop_with_reserve_mw), before.max_mw);
    if (l->on[t].count && (first < now->max_mw || up < now->max_mw - before.min_mw))
        ADD_ROW(l, t, {first, dc_one}, {up - first, l->on[t - 1]}, {1, l->mw[t - 1]},
                {-1, l->mw[t]});
    if (l->on[t - 1].count && (last < before.max_mw || down < before.max_mw - now->min_mw))
        ADD_ROW(l, t, {last, dc_one}, {down - last, l->on[t]}, {1, l->mw[t]}, {-1, l->mw[t - 1]});
    return DAYCLEAR_OK;
}

static dc_status add_unit(dc_lift *lift, int index, const bool *scheduled_on) {
    size_t periods = (size_t)lift->pool->period_count;
    unit_forms l = {lift, index, &lift->pool->units.at[index], .scheduled_on = scheduled_on};
    dc_form *forms = NULL;
    DC_TRY(DC_ALLOC(lift->arena, forms, 3 * (periods + 1)));
    l.on = forms + 1;
    l.start = l.on + periods + 1;
    l.mw = l.start + periods + 1;
    if (l.unit->initial.on) {
        l.on[-1] = dc_one;
        DC_TRY(DC_FORM(lift->arena, &l.mw[-1], {l.unit->initial.output_mw, dc_one}));
    }
    for (int t = 0; t < (int)periods; t++) {
        DC_TRY(add_commitment(&l, t));
        DC_TRY(add_output(&l, t));
        if (l.unit->renewable)
            continue;
        DC_TRY(add_start(&l, t));
        DC_TRY(add_ramps(&l, t));
    }
    return DAYCLEAR_OK;
}

/* Identical units have the same variables in the same order. `firsts` [unit] is where each unit's
 * begin. */
static void find_counterparts(dc_lift *lift, const int *firsts, int unit) {
    const dc_unit *units = lift->pool->units.at;
    int counterparts[2] = {unit, unit};
    for (int other = 0, found = 0; other < (int)lift->pool->units.count && found < 2; other++)
        if (other == unit || dc_units_are_identical(lift->pool, &units[other], &units[unit]))
            counterparts[found++] = other;
    for (int i = firsts[unit]; i < firsts[unit + 1]; i++) {
        lift->variables.at[i].unit = unit;
        for (int k = 0; k < 2; k++)
            lift->variables.at[i].counterparts[k] = i - firsts[unit] + firsts[counterparts[k]];
    }
}

static dc_status add_units(dc_lift *lift, const dc_schedule *schedule, int first) {
    int count = (int)lift->pool->units.count;
    int *firsts = NULL;
    DC_TRY(DC_ALLOC(lift->arena, firsts, count + 1));
    firsts[0] = 1;
    for (int i = 0; i < count; i++) {
        DC_TRY(add_unit(lift, i, schedule ? schedule->units[i].on + first : NULL));
        firsts[i + 1] = (int)lift->variables.count;
    }
    for (int i = 0; i < count; i++)
        find_counterparts(lift, firsts, i);
    return DAYCLEAR_OK;
}

static void take_schedule(dc_lift *lift, const dc_schedule *schedule, int first) {
    int periods = lift->pool->period_count;
    for (int slot = 0; slot < (int)lift->pool->units.count * periods; slot++) {
        const dc_unit_schedule *own = &schedule->units[slot / periods];
        int t = first + slot % periods;
        lift->output_mw[slot] = own->output_mw[t];
        lift->unit_cost[slot / periods] += own->cost[t] + own->start_cost[t];
        lift->cost += own->cost[t] + own->start_cost[t];
    }
}

dc_status dc_lift_build(const dc_pool *pool, const dc_schedule *schedule, int first,
                        dc_arena *arena, dc_lift *lift) {
    size_t periods = (size_t)pool->period_count;
    *lift = (dc_lift){pool, arena};
    DC_TRY(DC_PUSH(arena, &lift->variables, (dc_lifted_variable){false, DC_NONE, 1, DC_NONE}));
    DC_TRY(DC_ALLOC(arena, lift->balances, periods));
    DC_TRY(DC_ALLOC(arena, lift->demand_mw, periods));
    DC_TRY(DC_ALLOC(arena, lift->size_mw, periods));
    DC_TRY(DC_ALLOC(arena, lift->output_mw, pool->units.count * periods));
    DC_TRY(DC_ALLOC(arena, lift->unit_cost, pool->units.count));
    if (schedule)
        take_schedule(lift, schedule, first);
    lift->scale = fmax(1, fabs(lift->cost));
    for (int t = 0; t < pool->period_count; t++) {
        for (int bus = 0; bus < pool->bus_count; bus++)
            lift->demand_mw[t] += pool->demand_mw[dc_bus_slot(pool, t, bus)];
        lift->size_mw[t] = fmax(1, fabs(lift->demand_mw[t]));
        DC_TRY(
            DC_FORM(arena, &lift->balances[t], {-lift->demand_mw[t] / lift->size_mw[t], dc_one}));
    }
    return add_units(lift, schedule, first);
}

dc_status dc_multipliers_new(const dc_lift *lift, dc_multipliers *multipliers) {
    *multipliers = (dc_multipliers){-INFINITY};
    DC_TRY(DC_ALLOC(lift->arena, multipliers->linear, lift->pool->period_count));
    DC_TRY(DC_ALLOC(lift->arena, multipliers->quadratic, lift->pool->period_count));
    DC_TRY(DC_ALLOC(lift->arena, multipliers->delta, lift->variables.count));
    DC_TRY(DC_ALLOC(lift->arena, multipliers->shadow, lift->rows.count));
    return DC_ALLOC(lift->arena, multipliers->penalty, lift->rows.count);
}

void dc_lift_payment(const dc_lift *lift, size_t unit, int period, double rates[2]) {
    rates[0] = lift->output_mw[unit * (size_t)lift->pool->period_count + (size_t)period] /
               lift->size_mw[period];
    rates[1] = rates[0] * lift->demand_mw[period] / lift->size_mw[period];
}
