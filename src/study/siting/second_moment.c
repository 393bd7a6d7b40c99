/* Against every distribution with the mean and at most the covariance, by constraint generation
 * (section 4.4.1). Each round goes to the sites whose bound is lowest, so poor ones get only the
 * few that rule them out. A local search finds most planes, and a walk over all of them is the
 * proof. */
#include "study/siting/envelope.h"
#include "study/siting/siting.h"

#include <string.h>

enum { CLIMBS_A_LOCATION = 40, MOST_CLIMB_STEPS = 20, MOST_STALLS = 12, MOST_RANK = 60 };

/* About ten minutes' walk. */
static const double most_vertices = 5e8;

/* One choice of sites. */
typedef struct {
    const double *built;
    dc_envelope envelope;
    dc_planes planes;
    double top;        /* the height that they need */
    double cost;       /* under the worst distribution so far, with the fixed costs */
    double limit;      /* under any */
    double least_open; /* the least that the function has expected above that cost */
    int stalls;        /* rounds since then */
} choice;

typedef struct {
    dc_siting *s;
    dc_lp_limits limits;
    DC_VECTOR(choice) choices;
    choice *now;
    dc_arena scratch;
    dc_random random;
    dc_plane trial;
    dc_planes found; /* in this round */
    size_t wanted;   /* as many as pin a function down */
} generation;

static double tolerance(const generation *g) {
    return g->limits.gap * fmax(1, g->now->cost);
}

static bool is_late(const generation *g) {
    return dc_seconds() > g->limits.deadline_s;
}

static int compare_merits(const void *a, const void *b) {
    return DC_COMPARE(((const dc_plane *)b)->merit, ((const dc_plane *)a)->merit);
}

static void keep_best(dc_planes *planes, size_t most) {
    dc_sort(planes->at, planes->count, sizeof(dc_plane), compare_merits);
    planes->count = planes->count < most ? planes->count : most;
}

/* Upright: a tilt that suits too flat a function would hold the next one back. */
static dc_status copy_plane(const generation *g, dc_arena *arena, dc_plane plane,
                            dc_planes *planes) {
    size_t size = (size_t)g->s->candidates->location_count;
    DC_TRY(DC_CHECK(plane.price = dc_arena_copy(arena, plane.price, size, sizeof(double))));
    DC_TRY(DC_ALLOC(arena, plane.tilt, size));
    plane.leant = plane.value;
    return DC_PUSH(arena, planes, plane);
}

static void pose_plane(generation *g, const double *site_price, const double *price) {
    const dc_candidates *c = g->s->candidates;
    dc_plane *plane = &g->trial;
    plane->value = 0;
    for (int at = 0; at < c->location_count; at++) {
        plane->price[at] = price[at];
        plane->tilt[at] = 0;
        plane->value += price[at] * g->s->demand->mean_mw[at];
    }
    for (int site = 0; site < c->site_count; site++)
        plane->value -= site_price[site] * g->now->built[site] * c->sites[site].capacity_mw;
}

/* Each plane that stands out is cleared at once, so that those found differ from each other. */
static dc_status try_plane(void *context, const double *site_price, const double *price) {
    generation *g = context;
    dc_plane *plane = &g->trial;
    pose_plane(g, site_price, price);
    dc_envelope_measure(&g->now->envelope, plane, g->now->top);
    if (!(plane->height > g->now->top))
        return DAYCLEAR_OK;
    plane->merit = dc_envelope_clear(&g->now->envelope, plane, &g->now->top);
    return plane->merit > 1e-5 * tolerance(g) ? copy_plane(g, &g->scratch, *plane, &g->found)
                                              : DAYCLEAR_OK;
}

/* The plane of a demand, then the demand at which that stands out most, and so on. */
static dc_status climb(generation *g, const double *start_mw) {
    dc_transport *t = &g->s->transport;
    double *mw = g->now->envelope.touch_mw;
    double last = -INFINITY;
    double cost = 0;
    memcpy(mw, start_mw, (size_t)t->candidates->location_count * sizeof *mw);
    for (int step = 0; step < MOST_CLIMB_STEPS; step++) {
        for (int at = 0; at < t->candidates->location_count; at++)
            mw[at] = fmax(fmax(1e-4, t->candidates->locations[at].low_mw),
                          fmin(t->candidates->locations[at].high_mw, mw[at]));
        DC_TRY(dc_transport_serve(t, mw, &cost));
        DC_TRY(try_plane(g, t->site_price, t->price));
        if (!(g->trial.height > last + 1e-9 * fabs(g->trial.height)))
            break;
        last = g->trial.height;
    }
    return DAYCLEAR_OK;
}

/* From the last worst distribution's points, from near them, and from all around the mean. */
static dc_status search_planes(generation *g) {
    const dc_demand *d = g->s->demand;
    const dc_samples *worst = &g->s->against;
    dc_samples starts;
    DC_TRY(
        dc_samples_new(&g->scratch, worst->size, CLIMBS_A_LOCATION * (size_t)worst->size, &starts));
    dc_draw(d->root, d->mean_mw, false, &g->random, &starts);
    dc_transport_build(&g->s->transport, g->now->built);
    for (size_t i = 0; i < worst->count; i++)
        DC_TRY(climb(g, dc_sample(worst, i)));
    for (size_t i = 0; i < starts.count; i++) {
        const double *from_mw =
            i % 2 ? d->mean_mw
                  : dc_sample(worst, (size_t)(dc_random_unit(&g->random) * (double)worst->count));
        double reach = dc_random_between(&g->random, 0.3, i % 2 ? 4 : 1);
        for (int at = 0; at < starts.size; at++)
            dc_sample(&starts, i)[at] =
                from_mw[at] + reach * (dc_sample(&starts, i)[at] - d->mean_mw[at]);
        DC_TRY(climb(g, dc_sample(&starts, i)));
    }
    return DAYCLEAR_OK;
}

static double estimate(const generation *g) {
    return dc_fixed_cost_of(g->s->candidates, g->now->built) + g->now->envelope.spread +
           g->now->top;
}

static dc_status prove(generation *g) {
    bool all = false;
    DC_TRY(dc_walk_vertices(g->s->candidates, g->now->built, g->limits, &g->scratch, try_plane, g,
                            &all));
    g->now->limit = all ? fmin(g->now->limit, estimate(g)) : g->now->limit;
    return DAYCLEAR_OK;
}

/* Planes that lie well below are dropped, to be found again if need be. */
static dc_status fit(generation *g, double slack) {
    choice *now = g->now;
    dc_siting *s = g->s;
    double delivery = 0;
    keep_best(&g->found, g->wanted);
    for (size_t i = 0; i < g->found.count; i++)
        DC_TRY(copy_plane(g, s->arena, g->found.at[i], &now->planes));
    DC_TRY(dc_envelope_fit(&now->envelope, &now->planes, slack, g->limits, &g->scratch));
    if (is_late(g))
        return DAYCLEAR_OK;
    DC_TRY(
        dc_envelope_worst(&now->envelope, &now->planes, slack, &g->scratch, s->arena, &s->against));
    now->top = -INFINITY;
    for (dc_plane *plane = now->planes.at; plane < now->planes.at + now->planes.count; plane++) {
        dc_envelope_measure(&now->envelope, plane, -INFINITY);
        now->top = fmax(now->top, plane->height);
    }
    for (dc_plane *plane = now->planes.at; plane < now->planes.at + now->planes.count; plane++)
        plane->merit = plane->weight * (now->top - plane->leant + now->envelope.spread);
    keep_best(&now->planes, g->wanted);
    DC_TRY(dc_siting_cut(s, now->built, &delivery));
    now->cost = fmax(now->cost, dc_fixed_cost_of(s->candidates, now->built) + delivery);
    return DAYCLEAR_OK;
}

static dc_status take_turn(generation *g) {
    choice *now = g->now;
    double vertices = dc_count_vertices(g->s->candidates, now->built);
    dc_arena_reset(&g->scratch);
    g->found = (dc_planes){0};
    DC_TRY(search_planes(g));
    bool last = estimate(g) - now->cost < tolerance(g) || now->stalls + 1 == MOST_STALLS;
    /* A short walk costs less than a fit. */
    bool cheap = now->planes.count > 1 && vertices < 40 * pow((double)g->wanted, 2);
    if ((cheap || last) && vertices <= most_vertices)
        DC_TRY(prove(g));
    double open = estimate(g) - now->cost;
    now->stalls = last && vertices > most_vertices ? MOST_STALLS
                  : open < 0.99 * now->least_open  ? 0
                                                   : now->stalls + 1;
    now->least_open = now->stalls ? now->least_open : open;
    return now->limit - g->s->bound > tolerance(g) && !is_late(g)
               ? fit(g, fmax(tolerance(g), 0.01 * fmin(open, 2 * now->envelope.spread)))
               : DAYCLEAR_OK;
}

/* Its first limit: demand above the mean goes unmet, and there is at most half a deviation of it.
 */
static dc_status add_choice(generation *g) {
    dc_siting *s = g->s;
    const dc_candidates *c = s->candidates;
    size_t size = (size_t)c->location_count;
    choice fresh = {dc_arena_copy(s->arena, s->built, (size_t)c->site_count, sizeof(double)),
                    .cost = s->cost, .least_open = INFINITY};
    double premium = 0;
    DC_TRY(DC_CHECK(fresh.built));
    dc_transport_build(&s->transport, fresh.built);
    DC_TRY(dc_transport_serve(&s->transport, s->demand->mean_mw, &fresh.limit));
    for (size_t at = 0; at < size; at++) {
        double variance = 0;
        for (size_t k = 0; k < size; k++)
            variance += pow(s->demand->root[k * size + at], 2);
        premium += c->locations[at].unmet_cost * sqrt(variance) / 2;
    }
    fresh.top = fresh.limit;
    fresh.limit += dc_fixed_cost_of(c, fresh.built) + premium;
    DC_TRY(dc_envelope_open(s->demand, s->transport.price, fmax(1e-9, premium / 1000), s->arena,
                            &fresh.envelope));
    if (fresh.envelope.rank > MOST_RANK)
        return DC_FAIL(s->arena->error,
                       "demand varies in %d directions, and this method takes %d at most; merge "
                       "locations, or use first-moment",
                       fresh.envelope.rank, MOST_RANK);
    DC_TRY(DC_PUSH(s->arena, &g->choices, fresh));
    g->now = &g->choices.at[g->choices.count - 1];
    pose_plane(g, s->transport.site_price, s->transport.price);
    return copy_plane(g, s->arena, g->trial, &g->now->planes);
}

static dc_status turn_to_best(generation *g) {
    size_t at = 0;
    DC_TRY(dc_siting_search(g->s));
    while (at < g->choices.count &&
           memcmp(g->choices.at[at].built, g->s->built,
                  (size_t)g->s->candidates->site_count * sizeof(double)) != 0)
        at++;
    if (at == g->choices.count)
        DC_TRY(add_choice(g));
    g->now = &g->choices.at[at];
    g->now->cost = fmax(g->now->cost, g->s->cost);
    return DAYCLEAR_OK;
}

static dc_status generate(generation *g) {
    dc_siting *s = g->s;
    const choice *best = NULL;
    for (;;) {
        DC_TRY(turn_to_best(g));
        best = g->now;
        for (size_t i = 0; i < g->choices.count; i++)
            if (g->choices.at[i].limit - s->bound <= tolerance(g) &&
                g->choices.at[i].limit < best->limit)
                best = &g->choices.at[i];
        if (best->limit - s->bound <= tolerance(g) || best->envelope.rank == 0 ||
            best->stalls >= MOST_STALLS || is_late(g))
            break;
        DC_TRY(take_turn(g));
    }
    memcpy(s->built, best->built, (size_t)s->candidates->site_count * sizeof *s->built);
    s->cost = best->cost;
    s->limit = fmax(best->limit, best->cost);
    return DAYCLEAR_OK;
}

dc_status dc_site_for_second_moment(dc_siting *siting) {
    dc_siting *s = siting;
    size_t size = (size_t)s->candidates->location_count;
    generation g = {s,
                    s->benders.limits,
                    .scratch = {.error = s->arena->error},
                    {(uint64_t)dc_option_number(s->clearing, "--seed", 0)},
                    .wanted = 20 + (size + 1) * (size + 2) / 2};
    if (!s->demand->root)
        return DC_FAIL(s->arena->error,
                       "this method needs demand_moments or demand_samples, or --source history");
    DC_TRY(DC_ALLOC(s->arena, g.trial.price, size));
    DC_TRY(DC_ALLOC(s->arena, g.trial.tilt, size));
    DC_TRY(dc_site_for_mean(s));
    /* These searches are quick, and one that was cut short would name poor sites. */
    s->whole_only = true;
    s->benders.limits =
        (dc_lp_limits){g.limits.stop, .gap = fmax(DC_LEAST_BENDERS_GAP, g.limits.gap / 100)};
    g.limits.gap = fmax(g.limits.gap, 1e-6);
    dc_status status = generate(&g);
    dc_arena_free(&g.scratch);
    return status;
}
