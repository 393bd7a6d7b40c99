/* The decomposition algorithm for separable convex costs over a flow polytope. Clear a group of
 * zones at one price, and try to carry the resulting positions over its lines. If they do not fit,
 * the minimum cut is congested in an optimal solution too: fix its lines at their limits, and
 * clear the two sides apart. A margin orders ties as well as prices, so ties end up as near to pro
 * rata as the lines allow. */
#include "auction/curves/coupling.h"

#include "auction/curves/crossing.h"

#include <assert.h>
#include <math.h>

enum { UNREACHED = -2, SOURCE = -1 };

/* An arc is a line in one direction: 2 * line forwards, 2 * line + 1 backwards. */
struct dc_coupling_work {
    int *members;   /* the zones, arranged so that each group is a slice */
    int *group_of;  /* [zone] where its group's slice starts */
    int *group_end; /* [start of a slice] */
    int *first_arc; /* [zone + 1] into `arcs` */
    int *arcs;      /* by the zone they leave */
    int *via;       /* [zone] the arc by which the search reached it */
    int *queue;
    double *need_mw;   /* [zone] fixed exports, and flows on congested lines */
    double *excess_mw; /* [zone] supply that has not been carried away yet */
};

typedef struct dc_coupling_work work;

static int arc_head(const dc_coupling *coupling, int arc) {
    const dc_line *line = &coupling->day->lines.at[arc / 2];
    return arc % 2 ? line->from : line->to;
}

static int arc_tail(const dc_coupling *coupling, int arc) {
    return arc_head(coupling, arc ^ 1);
}

static double arc_room_mw(const dc_coupling *coupling, int arc) {
    const dc_capacity *capacity = &coupling->capacities[arc / 2];
    double flow_mw = coupling->flow_mw[arc / 2];
    return arc % 2 ? capacity->reverse_mw + flow_mw : capacity->forward_mw - flow_mw;
}

static dc_status build_work(dc_coupling *coupling, dc_arena *arena) {
    int zones = coupling->day->zone_count;
    int arcs = 2 * (int)coupling->day->lines.count;
    DC_TRY(DC_ALLOC(arena, coupling->work, 1));
    work *w = coupling->work;
    int **by_zone[] = {&w->members, &w->group_of, &w->group_end, &w->first_arc, &w->via, &w->queue};
    for (size_t i = 0; i < DC_COUNT(by_zone); i++)
        DC_TRY(DC_ALLOC(arena, *by_zone[i], zones + 1));
    DC_TRY(DC_ALLOC(arena, w->arcs, arcs));
    DC_TRY(DC_ALLOC(arena, w->need_mw, zones));
    DC_TRY(DC_ALLOC(arena, w->excess_mw, zones));
    for (int arc = 0; arc < arcs; arc++)
        w->first_arc[arc_tail(coupling, arc)]++;
    for (int zone = 0; zone < zones; zone++)
        w->first_arc[zone + 1] += w->first_arc[zone];
    for (int arc = arcs - 1; arc >= 0; arc--)
        w->arcs[--w->first_arc[arc_tail(coupling, arc)]] = arc;
    return DAYCLEAR_OK;
}

dc_status dc_coupling_build(const dc_day *day, int period, dc_arena *arena, dc_arena *scratch,
                            dc_coupling *coupling) {
    *coupling = (dc_coupling){.period = period,
                              .day = day,
                              .capacities = &day->capacities[dc_line_slot(day, period, 0)],
                              .noise_mw = DC_ROUNDING_MW};
    for (size_t i = 0; i < day->curves.count && day->curves.at[i].period <= period; i++)
        if (day->curves.at[i].period == period && coupling->order_curve_count++ == 0)
            coupling->orders = &day->curves.at[i];
    DC_TRY(DC_ALLOC(arena, coupling->curves, day->zone_count));
    DC_TRY(DC_ALLOC(arena, coupling->margins, day->zone_count));
    DC_TRY(DC_ALLOC(arena, coupling->flow_mw, day->lines.count));
    for (int zone = 0; zone < day->zone_count; zone++) {
        DC_TRY(dc_net_curve_build(day, coupling->orders, coupling->order_curve_count, zone, arena,
                                  scratch, &coupling->curves[zone]));
        coupling->noise_mw += DC_RELATIVE_ROUNDING * coupling->curves[zone].volume_mw;
    }
    return build_work(coupling, arena);
}

/* Sends what it can to a zone in deficit, along the path that the search found. */
static void augment(dc_coupling *coupling, int sink) {
    work *w = coupling->work;
    double mw = -w->excess_mw[sink];
    int zone = sink;
    for (; w->via[zone] != SOURCE; zone = arc_tail(coupling, w->via[zone]))
        mw = fmin(mw, arc_room_mw(coupling, w->via[zone]));
    mw = fmin(mw, w->excess_mw[zone]);
    w->excess_mw[zone] -= mw;
    w->excess_mw[sink] += mw;
    for (zone = sink; w->via[zone] != SOURCE; zone = arc_tail(coupling, w->via[zone]))
        coupling->flow_mw[w->via[zone] / 2] += w->via[zone] % 2 ? -mw : mw;
}

/* Marks in `via` the zones of a group that any excess can still reach; returns their number. */
static int search(dc_coupling *coupling, int group) {
    work *w = coupling->work;
    int reached = 0;
    for (int i = group; i < w->group_end[group]; i++) {
        int zone = w->members[i];
        w->via[zone] = w->excess_mw[zone] > coupling->noise_mw ? SOURCE : UNREACHED;
        if (w->via[zone] == SOURCE)
            w->queue[reached++] = zone;
    }
    for (int next = 0; next < reached; next++) {
        int zone = w->queue[next];
        for (int i = w->first_arc[zone]; i < w->first_arc[zone + 1]; i++) {
            int head = arc_head(coupling, w->arcs[i]);
            if (w->group_of[head] == group && w->via[head] == UNREACHED &&
                arc_room_mw(coupling, w->arcs[i]) > coupling->noise_mw) {
                w->via[head] = w->arcs[i];
                w->queue[reached++] = head;
            }
        }
    }
    return reached;
}

/* A maximum flow from excess to deficit. Returns the number of zones on the exporting side of the
 * cut that stops it, or 0 if everything was carried. */
static int carry(dc_coupling *coupling, int group) {
    work *w = coupling->work;
    for (;;) {
        int reached = search(coupling, group);
        bool moved = false;
        for (int i = 0; i < reached; i++) {
            if (w->excess_mw[w->queue[i]] < -coupling->noise_mw) {
                augment(coupling, w->queue[i]);
                moved = true;
            }
        }
        if (!moved)
            return reached < w->group_end[group] - group ? reached : 0;
    }
}

/* The reached zones keep the group's place, and the rest become a group after them. */
static void split(dc_coupling *coupling, int group, int reached) {
    work *w = coupling->work;
    int end = w->group_end[group];
    int next = end;
    assert(reached > 0 && reached < end - group && "a cut leaves zones on both sides");
    for (int i = end - 1; i >= group; i--)
        if (w->via[w->members[i]] == UNREACHED)
            w->members[--next] = w->members[i];
    for (int i = group; i < end; i++) {
        w->members[i] = i < next ? w->queue[i - group] : w->members[i];
        w->group_of[w->members[i]] = i < next ? group : next;
    }
    w->group_end[group] = next;
    w->group_end[next] = end;
    for (int member = 0; member < reached; member++) {
        int zone = w->queue[member];
        for (int i = w->first_arc[zone]; i < w->first_arc[zone + 1]; i++) {
            int arc = w->arcs[i];
            if (w->group_of[arc_head(coupling, arc)] != next)
                continue;
            const dc_capacity *capacity = &coupling->capacities[arc / 2];
            double mw = arc % 2 ? capacity->reverse_mw : capacity->forward_mw;
            coupling->flow_mw[arc / 2] = arc % 2 ? -mw : mw;
            w->need_mw[zone] += mw;
            w->need_mw[arc_head(coupling, arc)] -= mw;
        }
    }
}

/* The flow nearest to 0. That is 0 unless a capacity is negative. */
static double forced_mw(const dc_capacity *capacity) {
    return capacity->forward_mw < 0   ? capacity->forward_mw
           : capacity->reverse_mw < 0 ? -capacity->reverse_mw
                                      : 0;
}

/* Gives the group one margin, and only the flows that are forced. Returns what it cannot balance,
 * as dc_cross does. */
static double clear_as_one(dc_coupling *coupling, int group) {
    work *w = coupling->work;
    const int *members = &w->members[group];
    int count = w->group_end[group] - group;
    double need_mw = 0;
    for (int i = 0; i < count; i++)
        need_mw += w->need_mw[members[i]];
    dc_margin margin;
    double left_mw =
        dc_cross(coupling->curves, members, count, need_mw, coupling->noise_mw, &margin);
    for (int member = 0; member < count; member++) {
        int zone = members[member];
        coupling->margins[zone] = margin;
        w->excess_mw[zone] =
            dc_net_curve_supply_mw(&coupling->curves[zone], margin) - w->need_mw[zone];
        for (int i = w->first_arc[zone]; i < w->first_arc[zone + 1]; i++) {
            int arc = w->arcs[i];
            if (w->group_of[arc_head(coupling, arc)] != group)
                continue;
            double mw = forced_mw(&coupling->capacities[arc / 2]);
            coupling->flow_mw[arc / 2] = mw;
            w->excess_mw[zone] -= arc % 2 ? -mw : mw;
        }
    }
    return left_mw;
}

bool dc_coupling_solve(dc_coupling *coupling, const double *export_mw) {
    work *w = coupling->work;
    int zones = coupling->day->zone_count;
    for (int zone = 0; zone < zones; zone++) {
        w->members[zone] = zone;
        w->group_of[zone] = 0;
        w->need_mw[zone] = export_mw[zone];
    }
    w->group_end[0] = zones;
    coupling->unbalanced_count = 0;
    for (int group = 0; group < zones;) {
        double left_mw = clear_as_one(coupling, group);
        int reached = carry(coupling, group);
        if (reached) {
            split(coupling, group, reached);
            continue;
        }
        /* Each split may pass on a little noise. */
        if (fabs(left_mw) > DC_IMBALANCE_ROUNDINGS * coupling->noise_mw &&
            coupling->unbalanced_count == 0) {
            coupling->unbalanced_zones = &w->members[group];
            coupling->unbalanced_count = w->group_end[group] - group;
            coupling->imbalance_mw = left_mw;
        }
        group = w->group_end[group];
    }
    return coupling->unbalanced_count == 0;
}

void dc_coupling_ranges(const dc_coupling *coupling, double tolerance_mw, double *low,
                        double *high) {
    double noise_mw = DC_RANGE_ROUNDINGS * coupling->noise_mw;
    tolerance_mw += noise_mw;
    for (int zone = 0; zone < coupling->day->zone_count; zone++)
        dc_net_curve_range(&coupling->curves[zone], coupling->margins[zone], tolerance_mw, noise_mw,
                           &low[zone], &high[zone]);
    /* Where a line could carry more, the far end cannot be the dearer one. */
    for (bool narrowed = true; narrowed;) {
        narrowed = false;
        for (int arc = 0; arc < 2 * (int)coupling->day->lines.count; arc++) {
            int tail = arc_tail(coupling, arc);
            int head = arc_head(coupling, arc);
            if (arc_room_mw(coupling, arc) <= tolerance_mw ||
                (low[head] <= low[tail] && high[head] <= high[tail]))
                continue;
            low[tail] = fmax(low[tail], low[head]);
            high[head] = fmin(high[head], high[tail]);
            narrowed = true;
        }
    }
    /* On a slope, rounding can leave the low end just above the high one. */
    for (int zone = 0; zone < coupling->day->zone_count; zone++)
        high[zone] = fmax(high[zone], low[zone]);
}
