/* The second-moment method: siting against the worst distribution with the given mean and at most
 * the given covariance, by constraint generation (Gourtani, section 4.4.1).
 *
 * Each round works on the set of sites with the lowest bound, so a poor set gets only the few
 * rounds that rule it out. A local ascent finds most of the violated planes. Enumerating all planes
 * proves the upper bound. */
#include "study/siting/envelope.h"
#include "study/siting/siting.h"

#include <string.h>

/* One set of sites, with what is known of its worst case. */
typedef struct {
    const double *built;
    dc_envelope envelope;
    dc_planes planes;
    double top;         /* the envelope's height, which covers those planes */
    double cost;        /* under the worst distribution so far, with the fixed costs */
    double upper_bound; /* on the cost under any distribution */
    double least_gap;   /* the smallest gap so far between the envelope's expectation and `cost` */
    int stalls;         /* rounds since that gap last shrank */
} site_set;

typedef struct {
    dc_siting *s;
    dc_lp_limits limits;
    DC_VECTOR(site_set) site_sets;
    site_set *now;
    dc_arena scratch;
    dc_random random;
    dc_plane trial;
    dc_planes found; /* in this round */
    size_t wanted;   /* planes to keep: enough to determine a quadratic */
} generation;

static double tolerance(const generation *g) {
    return g->limits.gap * fmax(1, g->now->cost);
}

static bool is_late(const generation *g) {
    return dc_seconds() > g->limits.deadline_s;
}

static int compare_scores(const void *a, const void *b) {
    return DC_COMPARE(((const dc_plane *)b)->score, ((const dc_plane *)a)->score);
}

static void keep_best(dc_planes *planes, size_t most) {
    dc_sort(planes->at, planes->count, sizeof(dc_plane), compare_scores);
    planes->count = planes->count < most ? planes->count : most;
}

/* The copy has no tilt: a tilt that was chosen for too flat an envelope would restrict the next
 * fit. */
static dc_status copy_plane(const generation *g, dc_arena *arena, dc_plane plane,
                            dc_planes *planes) {
    size_t size = (size_t)g->s->candidates->location_count;
    plane.price = dc_arena_copy(arena, plane.price, size, sizeof(double));
    DC_TRY(DC_CHECK(plane.price));
    DC_TRY(DC_ALLOC(arena, plane.tilt, size));
    plane.tilted_value = plane.value;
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

/* The envelope is raised over each violated plane at once, so that the planes found differ from
 * each other. */
static dc_status try_plane(void *context, const double *site_price, const double *price) {
    generation *g = context;
    dc_plane *plane = &g->trial;
    pose_plane(g, site_price, price);
    dc_envelope_measure(&g->now->envelope, plane, g->now->top);
    if (!(plane->height > g->now->top))
        return DAYCLEAR_OK;
    plane->score = dc_envelope_raise(&g->now->envelope, plane, &g->now->top);
    return plane->score > DC_PLANE_LEAST_SCORE * tolerance(g)
               ? copy_plane(g, &g->scratch, *plane, &g->found)
               : DAYCLEAR_OK;
}

/* Alternates between the plane that is active at a demand, and the demand at which that plane is
 * most violated. */
static dc_status ascend(generation *g, const double *start_mw) {
    dc_transport *t = &g->s->transport;
    double *mw = g->now->envelope.contact_mw;
    double last = -INFINITY;
    double cost = 0;
    memcpy(mw, start_mw, (size_t)t->candidates->location_count * sizeof *mw);
    for (int step = 0; step < DC_ASCENT_MOST_STEPS; step++) {
        for (int at = 0; at < t->candidates->location_count; at++)
            mw[at] = fmax(fmax(DC_ASCENT_LEAST_DEMAND_MW, t->candidates->locations[at].low_mw),
                          fmin(t->candidates->locations[at].high_mw, mw[at]));
        DC_TRY(dc_transport_solve(t, mw, &cost));
        DC_TRY(try_plane(g, t->site_price, t->price));
        if (!(g->trial.height > last + DC_ASCENT_LEAST_GAIN * fabs(g->trial.height)))
            break;
        last = g->trial.height;
    }
    return DAYCLEAR_OK;
}

/* Starts ascents from the points of the last worst distribution, from near them, and from random
 * points around the mean. */
static dc_status search_planes(generation *g) {
    const dc_demand *d = g->s->demand;
    const dc_samples *worst = &g->s->distribution;
    dc_samples starts;
    DC_TRY(dc_samples_new(&g->scratch, worst->size, DC_ASCENTS_A_LOCATION * (size_t)worst->size,
                          &starts));
    dc_draw(d->root, d->mean_mw, false, &g->random, &starts);
    dc_transport_set_sites(&g->s->transport, g->now->built);
    for (size_t i = 0; i < worst->count; i++)
        DC_TRY(ascend(g, dc_sample(worst, i)));
    for (size_t i = 0; i < starts.count; i++) {
        const double *from_mw =
            i % 2 ? d->mean_mw
                  : dc_sample(worst, (size_t)(dc_random_unit(&g->random) * (double)worst->count));
        double radius =
            dc_random_between(&g->random, DC_ASCENT_LEAST_RADIUS,
                              i % 2 ? DC_ASCENT_RADIUS_NEAR_MEAN : DC_ASCENT_RADIUS_NEAR_POINT);
        for (int at = 0; at < starts.size; at++)
            dc_sample(&starts, i)[at] =
                from_mw[at] + radius * (dc_sample(&starts, i)[at] - d->mean_mw[at]);
        DC_TRY(ascend(g, dc_sample(&starts, i)));
    }
    return DAYCLEAR_OK;
}

/* The total cost if the envelope covers every plane. */
static double estimate(const generation *g) {
    return dc_fixed_cost_of(g->s->candidates, g->now->built) + g->now->envelope.spread +
           g->now->top;
}

static dc_status prove(generation *g) {
    bool all = false;
    DC_TRY(dc_enumerate_vertices(g->s->candidates, g->now->built, g->limits, &g->scratch, try_plane,
                                 g, &all));
    g->now->upper_bound = all ? fmin(g->now->upper_bound, estimate(g)) : g->now->upper_bound;
    return DAYCLEAR_OK;
}

/* Fits the envelope to the known planes, and adds the Benders cut of the resulting worst
 * distribution. Planes of little weight are dropped, and found again if they are needed. */
static dc_status fit(generation *g, double slack) {
    site_set *now = g->now;
    dc_siting *s = g->s;
    double delivery = 0;
    keep_best(&g->found, g->wanted);
    for (size_t i = 0; i < g->found.count; i++)
        DC_TRY(copy_plane(g, s->arena, g->found.at[i], &now->planes));
    DC_TRY(dc_envelope_fit(&now->envelope, &now->planes, slack, g->limits, &g->scratch));
    if (is_late(g))
        return DAYCLEAR_OK;
    DC_TRY(dc_envelope_worst(&now->envelope, &now->planes, slack, &g->scratch, s->arena,
                             &s->distribution));
    now->top = -INFINITY;
    for (dc_plane *plane = now->planes.at; plane < now->planes.at + now->planes.count; plane++) {
        dc_envelope_measure(&now->envelope, plane, -INFINITY);
        now->top = fmax(now->top, plane->height);
    }
    for (dc_plane *plane = now->planes.at; plane < now->planes.at + now->planes.count; plane++)
        plane->score = plane->weight * (now->top - plane->tilted_value + now->envelope.spread);
    keep_best(&now->planes, g->wanted);
    DC_TRY(dc_siting_cut(s, now->built, &delivery));
    now->cost = fmax(now->cost, dc_fixed_cost_of(s->candidates, now->built) + delivery);
    return DAYCLEAR_OK;
}

static dc_status run_round(generation *g) {
    site_set *now = g->now;
    double vertices = dc_count_vertices(g->s->candidates, now->built);
    dc_arena_reset(&g->scratch);
    g->found = (dc_planes){0};
    DC_TRY(search_planes(g));
    bool last = estimate(g) - now->cost < tolerance(g) || now->stalls + 1 == DC_SITING_MOST_STALLS;
    /* A short enumeration costs less than a fit. */
    bool cheap =
        now->planes.count > 1 && vertices < DC_SITING_VERTICES_A_FIT * pow((double)g->wanted, 2);
    if ((cheap || last) && vertices <= DC_SITING_MOST_VERTICES)
        DC_TRY(prove(g));
    double open = estimate(g) - now->cost;
    now->stalls = last && vertices > DC_SITING_MOST_VERTICES         ? DC_SITING_MOST_STALLS
                  : open < DC_SITING_PROGRESS_SHARE * now->least_gap ? 0
                                                                     : now->stalls + 1;
    now->least_gap = now->stalls ? now->least_gap : open;
    return now->upper_bound - g->s->bound > tolerance(g) && !is_late(g)
               ? fit(g,
                     fmax(tolerance(g), DC_FIT_SLACK_SHARE * fmin(open, 2 * now->envelope.spread)))
               : DAYCLEAR_OK;
}

/* The first upper bound lets all demand above the mean go unmet. Its expectation is at most half a
 * standard deviation. */
static dc_status add_site_set(generation *g) {
    dc_siting *s = g->s;
    const dc_candidates *c = s->candidates;
    size_t size = (size_t)c->location_count;
    site_set fresh = {dc_arena_copy(s->arena, s->built, (size_t)c->site_count, sizeof(double)),
                      .cost = s->cost, .least_gap = INFINITY};
    double premium = 0;
    DC_TRY(DC_CHECK(fresh.built));
    dc_transport_set_sites(&s->transport, fresh.built);
    DC_TRY(dc_transport_solve(&s->transport, s->demand->mean_mw, &fresh.upper_bound));
    for (size_t at = 0; at < size; at++) {
        double variance = 0;
        for (size_t k = 0; k < size; k++)
            variance += pow(s->demand->root[k * size + at], 2);
        premium += c->locations[at].unmet_cost * sqrt(variance) / 2;
    }
    fresh.top = fresh.upper_bound;
    fresh.upper_bound += dc_fixed_cost_of(c, fresh.built) + premium;
    DC_TRY(
        dc_envelope_open(s->demand, s->transport.price,
                         fmax(DC_ENVELOPE_LEAST_SPREAD, premium / DC_ENVELOPE_FIRST_SPREAD_DIVISOR),
                         s->arena, &fresh.envelope));
    if (fresh.envelope.rank > DC_SITING_MOST_RANK)
        return DC_FAIL(s->arena->error,
                       "demand varies in %d directions, and this method takes %d at most; merge "
                       "locations, or use first-moment",
                       fresh.envelope.rank, DC_SITING_MOST_RANK);
    DC_TRY(DC_PUSH(s->arena, &g->site_sets, fresh));
    g->now = &g->site_sets.at[g->site_sets.count - 1];
    pose_plane(g, s->transport.site_price, s->transport.price);
    return copy_plane(g, s->arena, g->trial, &g->now->planes);
}

static dc_status select_best_sites(generation *g) {
    size_t at = 0;
    DC_TRY(dc_siting_search(g->s));
    while (at < g->site_sets.count &&
           memcmp(g->site_sets.at[at].built, g->s->built,
                  (size_t)g->s->candidates->site_count * sizeof(double)) != 0)
        at++;
    if (at == g->site_sets.count)
        DC_TRY(add_site_set(g));
    g->now = &g->site_sets.at[at];
    g->now->cost = fmax(g->now->cost, g->s->cost);
    return DAYCLEAR_OK;
}

static dc_status generate(generation *g) {
    dc_siting *s = g->s;
    const site_set *best = NULL;
    for (;;) {
        DC_TRY(select_best_sites(g));
        best = g->now;
        for (size_t i = 0; i < g->site_sets.count; i++)
            if (g->site_sets.at[i].upper_bound - s->bound <= tolerance(g) &&
                g->site_sets.at[i].upper_bound < best->upper_bound)
                best = &g->site_sets.at[i];
        if (best->upper_bound - s->bound <= tolerance(g) || best->envelope.rank == 0 ||
            best->stalls >= DC_SITING_MOST_STALLS || is_late(g))
            break;
        DC_TRY(run_round(g));
    }
    memcpy(s->built, best->built, (size_t)s->candidates->site_count * sizeof *s->built);
    s->cost = best->cost;
    s->upper_bound = fmax(best->upper_bound, best->cost);
    return DAYCLEAR_OK;
}

dc_status dc_site_for_second_moment(dc_siting *siting) {
    dc_siting *s = siting;
    size_t size = (size_t)s->candidates->location_count;
    generation g = {s,
                    s->benders.limits,
                    .scratch = {.error = s->arena->error},
                    {(uint64_t)dc_option_number(s->clearing, "--seed", 0)},
                    .wanted = DC_SITING_SPARE_PLANES + (size + 1) * (size + 2) / 2};
    if (!s->demand->root)
        return DC_FAIL(s->arena->error,
                       "this method needs demand_moments or demand_samples, or --source history");
    DC_TRY(DC_ALLOC(s->arena, g.trial.price, size));
    DC_TRY(DC_ALLOC(s->arena, g.trial.tilt, size));
    DC_TRY(dc_site_for_mean(s));
    /* The master problem is quick, so it gets no deadline: one that was cut short would pick poor
     * sites. */
    s->integer_cuts_only = true;
    s->benders.limits =
        (dc_lp_limits){g.limits.stop, .gap = fmax(DC_LEAST_BENDERS_GAP,
                                                  g.limits.gap / DC_SITING_MASTER_GAP_DIVISOR)};
    g.limits.gap = fmax(g.limits.gap, DC_SITING_LEAST_GAP);
    dc_status status = generate(&g);
    dc_arena_free(&g.scratch);
    return status;
}
