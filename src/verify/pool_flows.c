/* Checks that flows obey the DC power flow. Each line outside a spanning tree
 * closes one loop with it. If every bus balances, and the angles around each such loop add up to 0,
 * the flows are the only possible ones. */
#include "verify/pool.h"

typedef struct {
    dc_audit_grid *network;
    bool *has;   /* [line] */
    int *order;  /* the buses, each after its parent */
    int *parent; /* [bus]: the line towards its island's root; DC_NONE for the root */
    int *depth;
} forest;

static int other_end(const dc_audit_branch *line, int bus) {
    return line->from == bus ? line->to : line->from;
}

typedef struct {
    double reactance;
    int line;
} ranked_line;

static int compare_ranked(const void *one, const void *other) {
    const ranked_line *a = one;
    const ranked_line *b = other;
    return a->reactance != b->reactance ? DC_COMPARE(a->reactance, b->reactance)
                                        : DC_COMPARE(a->line, b->line);
}

static int group_of(int *group, int bus) {
    while (group[bus] != bus) {
        group[bus] = group[group[bus]];
        bus = group[bus];
    }
    return bus;
}

/* Kruskal's tree of least reactance. A line outside it has the largest reactance of its loop, so
 * the loop's rounding is not magnified in that line's flow. */
static dc_status choose_lines(const dc_audit_pool *pool, forest *f) {
    dc_arena *arena = pool->audit->arena;
    ranked_line *ranked = NULL;
    int *group = NULL;
    DC_TRY(DC_ALLOC(arena, f->has, pool->lines.rows));
    DC_TRY(DC_ALLOC(arena, ranked, pool->lines.rows));
    DC_TRY(DC_ALLOC(arena, group, pool->bus_names.count));
    for (int bus = 0; bus < (int)pool->bus_names.count; bus++)
        group[bus] = bus;
    for (int i = 0; i < (int)pool->lines.rows; i++)
        ranked[i] = (ranked_line){fabs(f->network->branches[i].reactance), i};
    dc_sort(ranked, pool->lines.rows, sizeof *ranked, compare_ranked);
    for (size_t i = 0; i < pool->lines.rows; i++) {
        const dc_audit_branch *line = &f->network->branches[ranked[i].line];
        int from = group_of(group, line->from);
        int to = group_of(group, line->to);
        if (!line->conducts)
            continue;
        f->has[ranked[i].line] = from != to;
        group[from] = to;
    }
    return DAYCLEAR_OK;
}

/* Breadth first. The ends of line i are 2i and 2i + 1, and those at one bus form a list. */
static void grow_tree(forest *f, const int *first_end, const int *next_end, int root,
                      int *reached) {
    f->network->island[root] = root;
    f->parent[root] = DC_NONE;
    f->order[(*reached)++] = root;
    for (int next = *reached - 1; next < *reached; next++) {
        int bus = f->order[next];
        for (int end = first_end[bus]; end != DC_NONE; end = next_end[end]) {
            int child = other_end(&f->network->branches[end / 2], bus);
            if (!f->has[end / 2] || f->network->island[child] != DC_NONE)
                continue;
            f->network->island[child] = root;
            f->parent[child] = end / 2;
            f->depth[child] = f->depth[bus] + 1;
            f->order[(*reached)++] = child;
        }
    }
}

static dc_status grow_forest(dc_audit_pool *pool, forest *f) {
    dc_arena *arena = pool->audit->arena;
    int buses = (int)pool->bus_names.count;
    int *first_end = NULL;
    int *next_end = NULL;
    DC_TRY(DC_ALLOC(arena, f->order, buses));
    DC_TRY(DC_ALLOC(arena, f->parent, buses));
    DC_TRY(DC_ALLOC(arena, f->depth, buses));
    DC_TRY(DC_ALLOC(arena, first_end, buses));
    DC_TRY(DC_ALLOC(arena, next_end, 2 * pool->lines.rows));
    for (int bus = 0; bus < buses; bus++)
        first_end[bus] = f->network->island[bus] = DC_NONE;
    for (int end = 0; end < 2 * (int)pool->lines.rows; end++) {
        const dc_audit_branch *line = &f->network->branches[end / 2];
        int bus = end % 2 ? line->to : line->from;
        next_end[end] = first_end[bus];
        first_end[bus] = end;
    }
    int reached = 0;
    for (int bus = 0; bus < buses; bus++)
        if (f->network->island[bus] == DC_NONE)
            grow_tree(f, first_end, next_end, bus, &reached);
    return DAYCLEAR_OK;
}

/* Follows the tree between the ends of a line outside it. No line on the way is a bridge. `drop` is
 * room for each period's fall of the angle along it. */
static void check_loop(dc_audit_pool *pool, const forest *f, const dc_audit_branch *closing,
                       double *drop) {
    int ends[2] = {closing->from, closing->to};
    double noise = 0; /* how far rounding of the flows may have moved the drop */
    for (int period = f->network->first; period <= f->network->last; period++)
        drop[period] = 0;
    while (ends[0] != ends[1]) {
        bool at_far_end = f->depth[ends[1]] > f->depth[ends[0]];
        int *bus = &ends[at_far_end];
        dc_audit_branch *line = &f->network->branches[f->parent[*bus]];
        double reactance = (*bus == line->from) == at_far_end ? -line->reactance : line->reactance;
        for (int period = f->network->first; period <= f->network->last; period++)
            drop[period] += (line->flow_mw[period] - line->shift_mw) * reactance;
        noise += DC_AUDIT_ANGLE_NOISE_MW * fabs(reactance);
        line->bridge = false;
        *bus = other_end(line, *bus);
    }
    for (int period = f->network->first; period <= f->network->last; period++) {
        double mw = drop[period] / closing->reactance + closing->shift_mw;
        if (dc_audit_exceeds(fabs(mw - closing->flow_mw[period]), noise / fabs(closing->reactance)))
            dc_audit_report(pool->audit,
                            "period %d: %s carries %g MW, but the rest of its loop makes that %g",
                            period, closing->name, closing->flow_mw[period], mw);
    }
}

static dc_status check_network(dc_audit_pool *pool, dc_audit_grid *network, double *drop) {
    forest f = {network};
    DC_TRY(choose_lines(pool, &f));
    DC_TRY(grow_forest(pool, &f));
    for (size_t i = 0; i < pool->lines.rows; i++)
        network->branches[i].bridge = f.has[i];
    for (size_t i = 0; i < pool->lines.rows; i++)
        if (!f.has[i] && network->branches[i].conducts)
            check_loop(pool, &f, &network->branches[i], drop);
    return DAYCLEAR_OK;
}

dc_status dc_audit_flows(dc_audit_pool *pool) {
    double *drop = NULL;
    DC_TRY(DC_ALLOC(pool->audit->arena, drop, pool->periods + 1));
    for (int period = 1; pool->branches.count > 0 && period <= pool->periods;
         period = pool->networks[period]->last + 1)
        DC_TRY(check_network(pool, pool->networks[period], drop));
    return DAYCLEAR_OK;
}
