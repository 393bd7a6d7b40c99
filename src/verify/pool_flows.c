/* Checks that flows keep their limits and obey the DC power flow. Each line outside a spanning tree
 * closes one loop with it. If every bus balances, and the angles around each such loop add up to 0,
 * the flows are the only possible ones. */
#include "verify/pool.h"

enum { FLOW_MW = 2, FLOW_SHADOW_PRICE, FLOW_FROM, FLOW_TO, FLOW_OF_AUCTION };

/* A phase shift goes with a reactance that is per unit on this base. */
static const double base_mva = 100;

/* The model's rule: a reactance of 0 counts as this share of the others' mean, or as the least of
 * them if that is smaller. */
static const double zero_reactance_share = 1e-6;

typedef struct {
    bool *has;   /* [line] */
    int *order;  /* the buses, each after its parent */
    int *parent; /* [bus]: the line towards its island's root; DC_NONE for the root */
    int *depth;
} forest;

static void take_flow(dc_audit_pool *pool, dc_audit_branch *branch, int period) {
    const dc_value *row = dc_audit_row_in(&pool->flows, branch->name, period);
    if (!row || dc_audit_bus_of(pool, row[FLOW_FROM]) != branch->from ||
        dc_audit_bus_of(pool, row[FLOW_TO]) != branch->to) {
        dc_audit_report(pool->audit, "period %d: no flow is stored between the ends of %s", period,
                        branch->name);
        return;
    }
    if (row[FLOW_OF_AUCTION].type != DC_NULL)
        dc_audit_report(pool->audit,
                        "period %d: %s has a loss, a tariff or a rent of its own, as only an "
                        "auction's lines do",
                        period, branch->name);
    double mw = dc_as_real(row[FLOW_MW]);
    double price = dc_audit_number(row[FLOW_SHADOW_PRICE], 0);
    branch->flow_mw[period] = mw;
    branch->shadow_price[period] = price;
    double overload_mw = dc_audit_violation_mw(pool, period, "overload", branch->name, "");
    pool->buses[dc_audit_slot(pool, period, branch->from)].surplus_mw -= mw;
    pool->buses[dc_audit_slot(pool, period, branch->to)].surplus_mw += mw;
    if (dc_audit_differs(overload_mw, fmax(0, fabs(mw) - branch->limit_mw)))
        dc_audit_report(pool->audit,
                        "period %d: %s carries %g MW at a limit of %g, but is reported %g over it",
                        period, branch->name, mw, branch->limit_mw, overload_mw);
    if (price < -DC_AUDIT_PRICE ||
        (price > DC_AUDIT_PRICE && fabs(mw) < branch->limit_mw - DC_AUDIT_BINDING_MW))
        dc_audit_report(pool->audit, "period %d: %s has the shadow price %g, at %g MW of %g",
                        period, branch->name, price, mw, branch->limit_mw);
}

static double reactance_for_zero(const dc_audit_pool *pool) {
    double total = 0;
    double least = INFINITY;
    double others = 0;
    for (size_t i = 0; i < pool->lines.rows; i++) {
        double size = fabs(dc_as_real(dc_row(&pool->lines, i)[DC_BRANCH_REACTANCE]));
        if (size == 0)
            continue;
        total += size;
        least = fmin(least, size);
        others++;
    }
    return others > 0 ? fmin(least, zero_reactance_share * total / others) : 1;
}

static dc_status add_branch(dc_audit_pool *pool, const dc_value *input, bool link,
                            double for_zero) {
    dc_arena *arena = pool->audit->arena;
    dc_audit_branch branch = {dc_as_text(input[DC_ROW_NAME]),
                              dc_audit_bus_of(pool, input[DC_BRANCH_FROM]),
                              dc_audit_bus_of(pool, input[DC_BRANCH_TO]), NAN,
                              .limit_mw = dc_audit_number(input[DC_BRANCH_LIMIT], INFINITY)};
    if (!link) {
        double shift = dc_audit_number(input[DC_BRANCH_SHIFT], 0) * M_PI / 180;
        branch.reactance = dc_as_real(input[DC_BRANCH_REACTANCE]);
        branch.reactance = branch.reactance == 0 ? for_zero : branch.reactance;
        branch.listed = dc_audit_number(input[DC_BRANCH_CONTINGENCY], 1) != 0;
        branch.shift_mw = -shift * base_mva / branch.reactance;
        branch.emergency_limit_mw =
            dc_audit_number(input[DC_BRANCH_EMERGENCY_LIMIT], branch.limit_mw);
    }
    DC_TRY(DC_ALLOC(arena, branch.flow_mw, pool->periods + 1));
    DC_TRY(DC_ALLOC(arena, branch.shadow_price, pool->periods + 1));
    for (int period = 1; period <= pool->periods; period++)
        take_flow(pool, &branch, period);
    return DC_PUSH(arena, &pool->branches, branch);
}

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
        ranked[i] = (ranked_line){fabs(pool->branches.at[i].reactance), i};
    dc_sort(ranked, pool->lines.rows, sizeof *ranked, compare_ranked);
    for (size_t i = 0; i < pool->lines.rows; i++) {
        const dc_audit_branch *line = &pool->branches.at[ranked[i].line];
        int from = group_of(group, line->from);
        int to = group_of(group, line->to);
        f->has[ranked[i].line] = from != to;
        group[from] = to;
    }
    return DAYCLEAR_OK;
}

/* Breadth first. The ends of line i are 2i and 2i + 1, and those at one bus form a list. */
static void grow_tree(dc_audit_pool *pool, forest *f, const int *first_end, const int *next_end,
                      int root, int *reached) {
    pool->island[root] = root;
    f->parent[root] = DC_NONE;
    f->order[(*reached)++] = root;
    for (int next = *reached - 1; next < *reached; next++) {
        int bus = f->order[next];
        for (int end = first_end[bus]; end != DC_NONE; end = next_end[end]) {
            int child = other_end(&pool->branches.at[end / 2], bus);
            if (!f->has[end / 2] || pool->island[child] != DC_NONE)
                continue;
            pool->island[child] = root;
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
        first_end[bus] = pool->island[bus] = DC_NONE;
    for (int end = 0; end < 2 * (int)pool->lines.rows; end++) {
        const dc_audit_branch *line = &pool->branches.at[end / 2];
        int bus = end % 2 ? line->to : line->from;
        next_end[end] = first_end[bus];
        first_end[bus] = end;
    }
    int reached = 0;
    for (int bus = 0; bus < buses; bus++)
        if (pool->island[bus] == DC_NONE)
            grow_tree(pool, f, first_end, next_end, bus, &reached);
    return DAYCLEAR_OK;
}

/* Follows the tree between the ends of a line outside it. No line on the way is a bridge. `drop` is
 * room for each period's fall of the angle along it. */
static void check_loop(dc_audit_pool *pool, const forest *f, const dc_audit_branch *closing,
                       double *drop) {
    int ends[2] = {closing->from, closing->to};
    double noise = 0; /* how far rounding of the flows may have moved the drop */
    for (int period = 1; period <= pool->periods; period++)
        drop[period] = 0;
    while (ends[0] != ends[1]) {
        bool at_far_end = f->depth[ends[1]] > f->depth[ends[0]];
        int *bus = &ends[at_far_end];
        dc_audit_branch *line = &pool->branches.at[f->parent[*bus]];
        double reactance = (*bus == line->from) == at_far_end ? -line->reactance : line->reactance;
        for (int period = 1; period <= pool->periods; period++)
            drop[period] += (line->flow_mw[period] - line->shift_mw) * reactance;
        noise += DC_AUDIT_ANGLE_NOISE_MW * fabs(reactance);
        line->bridge = false;
        *bus = other_end(line, *bus);
    }
    for (int period = 1; period <= pool->periods; period++) {
        double mw = drop[period] / closing->reactance + closing->shift_mw;
        if (dc_audit_exceeds(fabs(mw - closing->flow_mw[period]), noise / fabs(closing->reactance)))
            dc_audit_report(pool->audit,
                            "period %d: %s carries %g MW, but the rest of its loop makes that %g",
                            period, closing->name, closing->flow_mw[period], mw);
    }
}

dc_status dc_audit_flows(dc_audit_pool *pool) {
    dc_arena *arena = pool->audit->arena;
    double for_zero = reactance_for_zero(pool);
    DC_TRY(DC_ALLOC(arena, pool->island, pool->bus_names.count));
    for (size_t i = 0; i < pool->lines.rows; i++)
        DC_TRY(add_branch(pool, dc_row(&pool->lines, i), false, for_zero));
    for (size_t i = 0; i < pool->links.rows; i++)
        DC_TRY(add_branch(pool, dc_row(&pool->links, i), true, for_zero));
    if (pool->flows.rows > (size_t)pool->periods * pool->branches.count)
        dc_audit_report(pool->audit, "a flow is stored for a line or period that the day lacks");
    if (pool->branches.count == 0)
        return DAYCLEAR_OK;
    forest f;
    double *drop = NULL;
    DC_TRY(DC_ALLOC(arena, drop, pool->periods + 1));
    DC_TRY(choose_lines(pool, &f));
    DC_TRY(grow_forest(pool, &f));
    for (size_t i = 0; i < pool->lines.rows; i++)
        pool->branches.at[i].bridge = f.has[i];
    for (size_t i = 0; i < pool->lines.rows; i++)
        if (!f.has[i])
            check_loop(pool, &f, &pool->branches.at[i], drop);
    return DAYCLEAR_OK;
}
