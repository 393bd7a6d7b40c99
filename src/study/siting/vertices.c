/* Enumerates every vertex of the transport problem's dual (S3) that is optimal for some demand.
 *
 * In a vertex's basis each location is assigned to one source: a site, or unmet demand, which is
 * source 0. The number of locations on each site identifies the vertex (Balinski's signature). Its
 * prices are the lowest that support the cheapest assignment with those numbers. A depth-first
 * search raises one site's number at a time, each by a shortest augmenting path from source 0. */
#include "study/siting/envelope.h"

#include <string.h>

typedef struct {
    int sources, locations;
    int *site_of;      /* [source] */
    double *cost;      /* [location][source] */
    double *move_cost; /* [from][to]: the least cost of moving a location between sources */
    double *site_price, *price, *least;
    double noise;
    /* One of each of these three for every depth of the search. */
    int *source_of;   /* [location] */
    int *before;      /* [source]: its predecessor on the shortest path */
    double *distance; /* [source] */
    dc_lp_limits limits;
    dc_vertex_visitor visit;
    void *context;
    dc_error *error;
    long steps;
    bool late;
} enumeration;

static void find_move_costs(const enumeration *w, const int *source_of) {
    int sources = w->sources;
    for (int i = 0; i < sources * sources; i++)
        w->move_cost[i] = INFINITY;
    const double *cost = w->cost;
    for (int at = 0; at < w->locations; at++, cost += sources) {
        double *move_cost = &w->move_cost[(size_t)source_of[at] * (size_t)sources];
        double own = cost[source_of[at]];
        for (int to = 1; to < sources; to++)
            move_cost[to] = cost[to] - own < move_cost[to] ? cost[to] - own : move_cost[to];
    }
}

/* Bellman and Ford's method. `before` may be NULL. */
static void shorten(const enumeration *w, double *distance, int *before) {
    bool shorter = true;
    for (int pass = 0; shorter && pass < w->sources; pass++) {
        shorter = false;
        for (int from = 1; from < w->sources; from++) {
            const double *move_cost = &w->move_cost[(size_t)from * (size_t)w->sources];
            double base = distance[from] + w->noise;
            for (int to = 1; to < w->sources; to++) {
                if (base + move_cost[to] < distance[to]) {
                    distance[to] = distance[from] + move_cost[to];
                    shorter = shorter || to < from;
                    if (before)
                        before[to] = from;
                }
            }
        }
    }
}

static dc_status price_vertex(enumeration *w, const int *source_of, double *distance, int *before) {
    bool all_gain = true;
    find_move_costs(w, source_of);
    for (int to = 1; to < w->sources; to++) {
        distance[to] = w->move_cost[to];
        before[to] = 0;
    }
    if (w->sources > 1 && !isinf(distance[1]))
        shorten(w, distance, before);
    for (int to = 1; to < w->sources; to++) {
        all_gain = all_gain && distance[to] < 0;
        w->least[to] = distance[to] < 0 ? distance[to] : 0;
    }
    if (!all_gain)
        shorten(w, w->least, NULL);
    for (int to = 1; to < w->sources; to++)
        w->site_price[w->site_of[to]] = -w->least[to];
    for (int at = 0; at < w->locations; at++)
        w->price[at] = w->cost[at * w->sources + source_of[at]] - w->least[source_of[at]];
    return w->visit(w->context, w->site_price, w->price);
}

/* Moves a location along each step of the path. */
static void add_assignment(const enumeration *w, const int *source_of, const int *before, int to,
                           int *next) {
    memcpy(next, source_of, (size_t)w->locations * sizeof *next);
    for (int steps = 0; to > 0 && steps < w->sources; to = before[to], steps++) {
        const double *cost = w->cost;
        double least = INFINITY;
        int mover = 0;
        for (int at = 0; at < w->locations; at++, cost += w->sources) {
            if (source_of[at] == before[to] && cost[to] - cost[before[to]] < least) {
                least = cost[to] - cost[before[to]];
                mover = at;
            }
        }
        next[mover] = to;
    }
}

/* A site whose extra location would save nothing leads to no new prices, and is skipped. */
static dc_status descend(enumeration *w, size_t depth, int first) {
    int *source_of = &w->source_of[depth * (size_t)w->locations];
    int *before = &w->before[depth * (size_t)w->sources];
    double *distance = &w->distance[depth * (size_t)w->sources];
    w->steps++;
    if (w->steps % DC_SITING_VERTICES_BETWEEN_CLOCKS == 0) {
        if (w->limits.stop && *w->limits.stop)
            return DC_INTERRUPTED(w->error);
        w->late = w->limits.deadline_s > 0 && dc_seconds() > w->limits.deadline_s;
    }
    DC_TRY(price_vertex(w, source_of, distance, before));
    for (int to = first; to < w->sources && !w->late; to++) {
        if (!(distance[to] < -w->noise))
            continue;
        add_assignment(w, source_of, before, to, source_of + w->locations);
        DC_TRY(descend(w, depth + 1, to));
    }
    return DAYCLEAR_OK;
}

dc_status dc_enumerate_vertices(const dc_candidates *candidates, const double *built,
                                dc_lp_limits limits, dc_arena *arena, dc_vertex_visitor visit,
                                void *context, bool *all) {
    const dc_candidates *c = candidates;
    enumeration w = {1, c->location_count, .limits = limits, visit, context, arena->error};
    size_t depths = (size_t)c->location_count + 1;
    DC_TRY(DC_ALLOC(arena, w.site_of, c->site_count + 1));
    for (int site = 0; site < c->site_count; site++)
        if (built[site] > 0)
            w.site_of[w.sources++] = site;
    DC_TRY(DC_ALLOC(arena, w.cost, w.locations * w.sources));
    DC_TRY(DC_ALLOC(arena, w.move_cost, w.sources * w.sources));
    DC_TRY(DC_ALLOC(arena, w.site_price, c->site_count));
    DC_TRY(DC_ALLOC(arena, w.price, w.locations));
    DC_TRY(DC_ALLOC(arena, w.least, w.sources));
    DC_TRY(DC_ALLOC(arena, w.source_of, depths * (size_t)w.locations));
    DC_TRY(DC_ALLOC(arena, w.before, depths * (size_t)w.sources));
    DC_TRY(DC_ALLOC(arena, w.distance, depths * (size_t)w.sources));
    for (int i = 0; i < w.locations * w.sources; i++) {
        int at = i / w.sources;
        w.cost[i] = i % w.sources ? c->sites[w.site_of[i % w.sources]].delivery_cost[at]
                                  : c->locations[at].unmet_cost;
        w.noise = fmax(w.noise, DC_SITING_PATH_TOLERANCE * w.cost[i]);
    }
    DC_TRY(descend(&w, 0, 1));
    *all = !w.late;
    return DAYCLEAR_OK;
}

double dc_count_vertices(const dc_candidates *candidates, const double *built) {
    double count = 1;
    for (int site = 0, sites = 0; site < candidates->site_count; site++) {
        sites += built[site] > 0;
        count *= built[site] > 0 ? (double)(candidates->location_count + sites) / sites : 1;
    }
    return count;
}
