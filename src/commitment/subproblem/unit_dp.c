/* A shortest path over the spells in which the unit is on, after Frangioni and Gentile, "Solving
 * nonlinear single-unit commitment problems with ramping constraints". Within a spell the least
 * loss so far is a convex function of the last output. A unit soon forgets when it started: once a
 * spell's function is an earlier spell's plus a constant, the rest of it is copied. */
#include "commitment/subproblem/unit_dp.h"

#include "commitment/subproblem/period_cost.h"

#include <math.h>

/* A spell is known by its first period, or as the one that runs on from before the horizon. */
enum { RUNNING = -1, NO_SPELL = -1 };

typedef struct {
    dc_convex loss;
    double least, best_mw;
} standing;

typedef struct {
    bool may_run, may_rest;
    dc_unit_stage stage;
    standing loose[2]; /* where no ramp binds: going on, and stopping after it */
    standing latest;   /* of the last spell that was worked out as far as here */
    int latest_spell;
    double ended; /* the least loss up to a spell that ends here */
    int ended_spell;
    int end_before;    /* for a spell that starts here: the end of the one before */
    double start_cost; /* likewise */
    double
        least_on; /* the least loss from here on if it runs here, ramps and minimum times aside */
} slot;

struct dc_programme {
    const dc_pool *pool;
    dc_arena *arena;
    dc_piece_buffer shop;
    slot *slots;
    double *spell_loss; /* [spell + 1][last period] */
    standing *trail;    /* [period] */
    dc_term *goods;
    uint8_t *modes;
    const dc_unit *unit;
    bool itemised;
    double ceiling; /* the loss of some course */
    double span_mw; /* more than any change of output, to stand in for no ramp */
};

dc_status dc_programme_new(const dc_pool *pool, dc_arena *arena, dc_programme **programme) {
    size_t periods = (size_t)pool->period_count;
    DC_TRY(DC_ALLOC(arena, *programme, 1));
    dc_programme *p = *programme;
    *p = (dc_programme){.pool = pool, .arena = arena, .ceiling = INFINITY};
    DC_TRY(DC_ALLOC(arena, p->slots, periods));
    for (size_t period = 0; period < periods; period++)
        DC_TRY(DC_ALLOC(arena, p->slots[period].stage.sales, pool->products.count));
    DC_TRY(DC_ALLOC(arena, p->spell_loss, (periods + 1) * periods));
    DC_TRY(DC_ALLOC(arena, p->trail, periods));
    DC_TRY(DC_ALLOC(arena, p->goods, periods * (1 + pool->products.count + DC_OWN_KINDS)));
    return DC_ALLOC(arena, p->modes, periods);
}

static standing stand(dc_convex loss) {
    standing s = {.loss = loss};
    s.least = dc_convex_minimum(&s.loss, &s.best_mw);
    return s;
}

static standing start(dc_programme *p, int period, bool starts, bool stops) {
    const dc_unit_stage *stage = &p->slots[period].stage;
    return stand(dc_stage_net_cost(&p->shop, stage, dc_top_mw(stage->limits, starts, stops),
                                   stops ? stage->limits->stop_mw : INFINITY));
}

static void prepare(dc_programme *p, const double *prices, const uint8_t *barred) {
    const dc_unit *unit = p->unit;
    double lowest = dc_lesser(0, unit->initial.output_mw);
    double highest = fabs(unit->initial.output_mw);
    for (int period = 0; period < p->pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        slot *s = &p->slots[period];
        int out = barred ? barred[period] : 0;
        if (period < unit->initial.held_periods)
            out |= unit->initial.on ? DC_OFF : DC_ON;
        s->may_run = limits->available && !(out & DC_ON);
        s->may_rest = !limits->must_run && !(out & DC_OFF);
        s->ended = s->latest.least = INFINITY;
        if (!s->may_run)
            continue;
        int own = dc_own_variable(p->pool, period, (int)(unit - p->pool->units.at), 0);
        dc_stage_prepare(&p->shop, p->pool, unit, period, prices, p->itemised ? &prices[own] : NULL,
                         &s->stage);
        s->loose[0] = start(p, period, false, false);
        s->loose[1].least = NAN;
        lowest = dc_lesser(lowest, limits->min_mw);
        highest = limits->max_mw > highest ? limits->max_mw : highest;
    }
    p->span_mw = highest - lowest + 1;
}

static double cheapest_start(const dc_programme *p, int period) {
    return dc_offer_start_cost(p->unit->periods[period].offer, 0) / p->pool->period_h;
}

static void look_ahead(dc_programme *p) {
    double on = 0;
    double off = 0;
    double start_next = 0;
    for (int period = p->pool->period_count - 1; period >= 0; period--) {
        slot *s = &p->slots[period];
        double after_off = dc_lesser(off, start_next + on);
        on = s->least_on = s->may_run ? s->loose[0].least + dc_lesser(on, off) : INFINITY;
        off = s->may_rest ? after_off : INFINITY;
        start_next = cheapest_start(p, period);
    }
}

/* From the least loss up to the period before, as a function of the output then, to that up to this
 * period. Reserve up ties the two outputs together unless the best earlier one leaves all the
 * headroom within a ramp. */
static standing advance(dc_programme *p, const standing *before, int period, bool stops) {
    slot *s = &p->slots[period];
    const dc_unit_period *limits = s->stage.limits;
    double top = dc_top_mw(limits, false, stops);
    double up = dc_lesser(limits->ramp_up_mw, p->span_mw);
    double down = dc_lesser(limits->ramp_down_mw, p->span_mw);
    bool within_ramp = before->best_mw + up >= top;
    if (within_ramp && before->best_mw - down <= limits->min_mw) {
        if (isnan(s->loose[stops].least))
            s->loose[stops] = start(p, period, false, stops);
        standing next = s->loose[stops];
        next.loss.value += before->least;
        next.least += before->least;
        return next;
    }
    double to = dc_lesser(top, stops ? limits->stop_mw : INFINITY);
    dc_convex reach;
    if (within_ramp) {
        dc_convex window = {-down, up, 0, 1, &(dc_piece){down + up, 0, 0}};
        dc_convex headroom = dc_stage_headroom(&p->shop, &s->stage, limits->min_mw, top, up + down);
        reach = dc_convex_convolve(&p->shop, &before->loss, before->best_mw, &window);
        reach = dc_convex_add(&p->shop, &reach, &headroom, to);
    } else {
        dc_convex change = dc_stage_headroom(&p->shop, &s->stage, -down, up, INFINITY);
        reach = dc_convex_convolve(&p->shop, &before->loss, top - up, &change);
    }
    return stand(dc_convex_add(&p->shop, &reach, &s->stage.loss, to));
}

static standing initial_standing(const dc_programme *p) {
    return stand(dc_convex_point(p->unit->initial.output_mw, 0));
}

static standing step(dc_programme *p, int spell, const standing *before, int period, bool stops) {
    return period == spell ? start(p, period, true, stops) : advance(p, before, period, stops);
}

static double *losses_of(const dc_programme *p, int spell) {
    return &p->spell_loss[(size_t)(spell + 1) * (size_t)p->pool->period_count];
}

/* Fills in the spell's loss for each period in which it could end. Returns the period after. */
static int work_out(dc_programme *p, int spell) {
    int last = p->pool->period_count - 1;
    double *loss = losses_of(p, spell);
    standing now = initial_standing(p);
    int period = spell == RUNNING ? 0 : spell;
    for (; period <= last && p->slots[period].may_run; period++) {
        slot *s = &p->slots[period];
        bool may_stop = period < last && s[1].may_rest && !isinf(now.least);
        loss[period] = may_stop ? step(p, spell, &now, period, true).least : INFINITY;
        now = isinf(now.least) ? now : step(p, spell, &now, period, false);
        loss[period] = period == last ? now.least : loss[period];
        if (!isinf(s->latest.least) && dc_convex_alike(&now.loss, &s->latest.loss)) {
            const double *earlier = losses_of(p, s->latest_spell);
            double more = now.least - s->latest.least;
            while (++period <= last && p->slots[period].may_run)
                loss[period] = earlier[period] + more;
            break;
        }
        s->latest = now;
        s->latest_spell = spell;
    }
    return period;
}

static void try_spell(dc_programme *p, int spell, double loss_before) {
    const double *loss = losses_of(p, spell);
    int periods = p->pool->period_count;
    int end = work_out(p, spell);
    int first = spell == RUNNING ? 0 : spell + p->unit->min_up_periods - 1;
    if (first >= end && (end == periods || !p->unit->periods[end].available))
        first = end - 1;
    for (int last = first < 0 ? 0 : first; last < end; last++) {
        if (loss_before + loss[last] < p->slots[last].ended) {
            p->slots[last].ended = loss_before + loss[last];
            p->slots[last].ended_spell = spell;
        }
    }
}

/* The least loss up to a start in the period, with its cost. */
static double enter(dc_programme *p, int period) {
    const dc_unit *unit = p->unit;
    const dc_offer *offer = unit->periods[period].offer;
    slot *s = &p->slots[period];
    double hours = p->pool->period_h;
    double best = INFINITY;
    double cost = 0;
    double dearer_h = 0;
    size_t reached = 0;
    for (int end = period - 1; end >= NO_SPELL; end--) {
        int rest = period - 1 - end;
        bool never_on = end == NO_SPELL && !unit->initial.on;
        double off_h = rest * hours + (never_on ? unit->initial.hours : 0);
        while (reached < offer->starts.count && dearer_h <= off_h + 1e-9) {
            cost = offer->starts.at[reached++].cost / hours;
            dearer_h = reached < offer->starts.count ? offer->starts.at[reached].off_h : INFINITY;
        }
        double loss = cost + (end == NO_SPELL ? 0 : p->slots[end].ended);
        if (loss < best && (never_on || rest >= unit->min_down_periods)) {
            best = loss;
            s->end_before = end;
            s->start_cost = cost;
        }
        if (end == NO_SPELL || !p->slots[end].may_rest)
            break;
    }
    return best;
}

/* The output before the period that goes best with the one in it. */
static double output_before(dc_programme *p, const standing *before, int period, double top,
                            double mw) {
    const dc_unit_stage *stage = &p->slots[period].stage;
    double up = dc_lesser(stage->limits->ramp_up_mw, p->span_mw);
    double highest = dc_lesser(mw + stage->limits->ramp_down_mw, before->loss.to);
    if (before->best_mw + up >= top || before->best_mw >= highest)
        return dc_lesser(before->best_mw, highest);
    /* Each MW more before is a MW more of reserve now. */
    dc_convex loss = dc_convex_point(mw - up, 0);
    for (int i = 0; i < stage->up_count; i++)
        dc_convex_extend(&p->shop, &loss,
                         (dc_piece){dc_lesser(stage->sales[i].max_mw, 2 * p->span_mw),
                                    -stage->sales[i].gain, 0});
    dc_convex_extend(&p->shop, &loss, (dc_piece){2 * p->span_mw, 0, 0});
    loss = dc_convex_add(&p->shop, &loss, &before->loss, dc_lesser(top - up, highest));
    return stand(loss).best_mw;
}

static void trace(dc_programme *p, int spell, int last, dc_master_column *course) {
    int first = spell == RUNNING ? 0 : spell;
    bool stops = last < p->pool->period_count - 1;
    standing initial = initial_standing(p);
    for (int period = first; period <= last; period++)
        p->trail[period] = step(p, spell, period == first ? &initial : &p->trail[period - 1],
                                period, stops && period == last);
    double mw = p->trail[last].best_mw;
    for (int period = last; period >= first; period--) {
        const dc_unit_stage *stage = &p->slots[period].stage;
        double top = dc_top_mw(stage->limits, period == spell, stops && period == last);
        double before = period > first   ? output_before(p, &p->trail[period - 1], period, top, mw)
                        : period > spell ? initial.best_mw
                                         : INFINITY;
        double up_mw =
            dc_stage_record(stage, mw, dc_lesser(top, before + stage->limits->ramp_up_mw), course);
        const double own[DC_OWN_KINDS] = {1, mw, up_mw};
        for (int kind = 0; p->itemised && kind < DC_OWN_KINDS; kind++)
            dc_column_add(
                course, dc_own_variable(p->pool, period, (int)(p->unit - p->pool->units.at), kind),
                own[kind]);
        course->modes[period] = DC_ON;
        mw = before;
    }
    course->cost += spell == RUNNING ? 0 : p->slots[spell].start_cost;
}

static void choose(dc_programme *p, dc_master_column *course) {
    int periods = p->pool->period_count;
    int last = NO_SPELL;
    double best = INFINITY;
    for (int end = periods - 1; end >= NO_SPELL; end--) {
        double loss = end == NO_SPELL ? 0 : p->slots[end].ended;
        if (loss <= best) {
            best = loss;
            last = end;
        }
        if (end == NO_SPELL || !p->slots[end].may_rest)
            break;
    }
    *course = (dc_master_column){isinf(best) ? INFINITY : 0, 0, p->goods, p->modes};
    for (int period = 0; period < periods; period++)
        p->modes[period] = DC_OFF;
    while (!isinf(best) && last != NO_SPELL && !p->shop.full) {
        int spell = p->slots[last].ended_spell;
        trace(p, spell, last, course);
        last = spell == RUNNING ? NO_SPELL : p->slots[spell].end_before;
    }
}

/* Most starts cannot beat the ceiling even at best, and are passed over. */
static void try_starts(dc_programme *p) {
    double rested = 0; /* the least loss up to a period off */
    double ceiling = p->ceiling + 1e-9 * (1 + fabs(p->ceiling));
    for (int period = 0; period < p->pool->period_count; period++) {
        const slot *s = &p->slots[period];
        if (s->may_run && rested + cheapest_start(p, period) + s->least_on < ceiling) {
            double loss = enter(p, period);
            if (loss + s->least_on < ceiling)
                try_spell(p, period, loss);
        }
        rested = s->may_rest ? dc_lesser(rested, period ? s[-1].ended : INFINITY) : INFINITY;
    }
}

void dc_programme_itemise(dc_programme *programme) {
    programme->itemised = true;
}

void dc_programme_expect(dc_programme *programme, double loss) {
    programme->ceiling = loss;
}

dc_status dc_programme_solve(dc_programme *programme, const dc_unit *unit, const double *prices,
                             const uint8_t *barred, dc_master_column *course) {
    dc_programme *p = programme;
    p->unit = unit;
    do {
        DC_TRY(dc_piece_buffer_clear(&p->shop, p->arena));
        prepare(p, prices, barred);
        look_ahead(p);
        if (unit->initial.on)
            try_spell(p, RUNNING, 0);
        try_starts(p);
        choose(p, course);
    } while (p->shop.full);
    p->ceiling = INFINITY;
    return DAYCLEAR_OK;
}
