/* Checks locational marginal prices (LMPs). They may differ between buses only as the limits'
 * shadow prices explain, and their energy component is the island's demand-weighted mean. */
#include "verify/pool.h"
#include "verify/records.h"

#include "statements.h"

typedef struct {
    double demand_mw, payment; /* of the island that starts at this bus */
    double lowest, highest;    /* of that island's prices */
    double angle_gradient,
        susceptance_sum; /* the gain from moving its angle, which must be 0; its scale */
} bus_sums;

static bool prices_differ(double a, double b) {
    return fabs(a - b) > DC_AUDIT_PRICE + DC_AUDIT_RELATIVE_PRICE * fabs(a);
}

/* An island without demand has the price of one of its buses. */
static void check_energy_prices(const dc_audit_pool *pool, const dc_audit_nodal_prices *prices,
                                int period, bus_sums *sums) {
    size_t first = dc_audit_slot(pool, period, 0);
    const int *island_of = pool->networks[period]->island;
    const double *price = &prices->price[first];
    const double *energy_price = &prices->energy_price[first];
    for (int bus = 0; bus < (int)pool->bus_names.count; bus++) {
        bus_sums *island = &sums[island_of[bus]];
        double mw = fmax(0, pool->buses[first + (size_t)bus].demand_mw);
        island->demand_mw += mw;
        island->payment += mw * price[bus];
        island->lowest = island_of[bus] == bus ? price[bus] : fmin(island->lowest, price[bus]);
        island->highest = island_of[bus] == bus ? price[bus] : fmax(island->highest, price[bus]);
    }
    for (int bus = 0; bus < (int)pool->bus_names.count; bus++) {
        const bus_sums *island = &sums[island_of[bus]];
        double mean =
            island->demand_mw > 0
                ? island->payment / island->demand_mw
                : fmax(island->lowest, fmin(energy_price[island_of[bus]], island->highest));
        if (isnan(energy_price[bus]) || prices_differ(energy_price[bus], mean))
            dc_audit_report(pool->audit,
                            "period %d: the energy price at %s is %g, but its island's is %g",
                            period, pool->bus_names.at[bus], energy_price[bus], mean);
    }
}

/* A bus with a shortage has a price of at least its penalty, and one with a surplus at most minus
 * its penalty. */
static void check_penalties(dc_audit_pool *pool, int period, int bus) {
    const char *name = pool->bus_names.at[bus];
    double price = dc_audit_bus_price(pool, period, bus);
    double shortage = dc_audit_settings(pool)->shortage_penalty;
    double surplus = -dc_audit_settings(pool)->surplus_penalty;
    bool is_short = dc_audit_exceeds(dc_audit_violation_mw(pool, period, "shortage", name, ""), 0);
    bool spills = dc_audit_exceeds(dc_audit_violation_mw(pool, period, "surplus", name, ""), 0);
    if ((is_short && prices_differ(fmin(price, shortage), shortage)) ||
        (spills && prices_differ(fmax(price, surplus), surplus)))
        dc_audit_report(pool->audit, "period %d: the price %g at %s falls short of its %s penalty",
                        period, price, name, is_short ? "shortage" : "surplus");
}

static void check_congestion(const dc_audit_pool *pool, const dc_audit_nodal_prices *prices,
                             int period, bus_sums *sums) {
    for (size_t i = 0; i < pool->lines.rows; i++) {
        const dc_audit_branch *branch = dc_audit_branch_in(pool, period, i);
        if (!branch->conducts)
            continue;
        /* The gain from one more MW on the line, net of its limit's shadow price. */
        double gain = dc_audit_branch_gain(pool, prices, period, i, 1) -
                      prices->limit_price[dc_audit_branch_slot(pool, period, i)];
        sums[branch->from].angle_gradient += gain / branch->reactance;
        sums[branch->to].angle_gradient -= gain / branch->reactance;
        sums[branch->from].susceptance_sum += 1 / fabs(branch->reactance);
        sums[branch->to].susceptance_sum += 1 / fabs(branch->reactance);
    }
    /* An N-1 limit acts through post-outage flows, which are not all stored. */
    if (prices->outage_binds[period])
        return;
    for (size_t bus = 0; bus < pool->bus_names.count; bus++)
        if (fabs(sums[bus].angle_gradient) > DC_AUDIT_PRICE * sums[bus].susceptance_sum)
            dc_audit_report(pool->audit,
                            "period %d: the price at %s is not what its neighbours and the shadow "
                            "prices make it",
                            period, pool->bus_names.at[bus]);
}

dc_status dc_audit_new_nodal_prices(const dc_audit_pool *pool, dc_audit_nodal_prices *prices) {
    dc_arena *arena = pool->audit->arena;
    DC_TRY(DC_ALLOC(arena, prices->price, pool->audit->zone_count));
    DC_TRY(DC_ALLOC(arena, prices->energy_price, pool->audit->zone_count));
    DC_TRY(DC_ALLOC(arena, prices->limit_price, (size_t)pool->periods * pool->branches.count));
    DC_TRY(DC_ALLOC(arena, prices->toll, (size_t)pool->periods * pool->branches.count));
    return DC_ALLOC(arena, prices->outage_binds, pool->periods + 1);
}

dc_status dc_audit_check_nodal_prices(const dc_audit_pool *pool,
                                      const dc_audit_nodal_prices *prices) {
    for (int period = 1; period <= pool->periods; period++) {
        const double *price = &prices->price[dc_audit_slot(pool, period, 0)];
        bus_sums *sums = NULL;
        DC_TRY(DC_ALLOC(pool->audit->arena, sums, pool->bus_names.count));
        check_energy_prices(pool, prices, period, sums);
        check_congestion(pool, prices, period, sums);
        for (size_t bus = 0; pool->branches.count == 0 && bus < pool->bus_names.count; bus++)
            if (prices_differ(price[bus], price[0]))
                dc_audit_report(pool->audit,
                                "period %d: %s has a price of its own on a copper plate", period,
                                pool->bus_names.at[bus]);
    }
    return DAYCLEAR_OK;
}

/* NAN if the limits are equal, as the direction in which they bind is then unknown. */
static double signed_shadow_price(const dc_audit_branch *line, int period) {
    double mw = line->flow_mw[period];
    double price = copysign(line->shadow_price[period],
                            (mw - line->normal.low_mw) - (line->normal.high_mw - mw));
    if (line->shadow_price[period] == 0)
        return 0;
    return dc_audit_exceeds(fabs(mw - line->normal.low_mw) + fabs(line->normal.high_mw - mw), 0)
               ? price
               : NAN;
}

/* A link's shadow price is what a MW gains in the direction of its flow, or in the better one if it
 * has none. Only a forced flow may lose. */
static void check_link(const dc_audit_pool *pool, const dc_audit_nodal_prices *prices, int period,
                       size_t index) {
    const dc_audit_branch *link = dc_audit_branch_in(pool, period, index);
    const dc_record *row = dc_audit_in_force(pool->audit, DC_LINKS, period, link->name).at;
    double mw = link->flow_mw[period];
    double forward = dc_audit_branch_gain(pool, prices, period, index, 1);
    double reverse = dc_audit_branch_gain(pool, prices, period, index, -1);
    double gain = !row || row->branch.in_service == 0 ? 0
                  : dc_audit_exceeds(mw, 0)
                      ? (dc_audit_differs(mw, link->normal.low_mw) ? forward : fabs(forward))
                  : dc_audit_exceeds(0, mw) ? reverse
                                            : fmax(0, fmax(forward, reverse));
    if (fabs(gain - link->shadow_price[period]) > DC_AUDIT_PRICE)
        dc_audit_report(pool->audit,
                        "period %d: the prices at the ends of %s do not differ by its shadow price",
                        period, link->name);
}

static dc_status add_marginal_tolls(dc_audit_pool *pool, dc_audit_nodal_prices *prices) {
    enum { PRICE = 2 };
    dc_result rows = {0};
    if (pool->interface_flows > 0)
        DC_TRY(dc_audit_stored(pool->audit, dc_sql_verify_interface_prices, &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        int64_t period = dc_as_int(row[DC_ROW_PERIOD]);
        if (period < 1 || period > pool->periods)
            continue;
        dc_audit_interface own =
            dc_audit_interface_in(pool, dc_as_text(row[DC_ROW_NAME]), (int)period);
        dc_audit_add_toll(pool, &own, (int)period, dc_as_real(row[PRICE]), prices);
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_bus_prices(dc_audit_pool *pool) {
    dc_audit_nodal_prices prices;
    DC_TRY(dc_audit_new_nodal_prices(pool, &prices));
    DC_TRY(add_marginal_tolls(pool, &prices));
    for (int period = 1; period <= pool->periods; period++) {
        for (int bus = 0; bus < (int)pool->bus_names.count; bus++) {
            size_t slot = dc_audit_slot(pool, period, bus);
            prices.price[slot] = dc_audit_bus_price(pool, period, bus);
            prices.energy_price[slot] = pool->buses[slot].energy_price;
            check_penalties(pool, period, bus);
        }
        for (size_t i = pool->lines.rows; i < pool->branches.count; i++)
            check_link(pool, &prices, period, i);
        for (size_t i = 0; i < pool->lines.rows; i++)
            prices.limit_price[dc_audit_branch_slot(pool, period, i)] =
                signed_shadow_price(dc_audit_branch_in(pool, period, i), period);
    }
    for (size_t i = 0; i < pool->outage_flows.rows; i++) {
        int64_t period = dc_as_int(dc_row(&pool->outage_flows, i)[DC_ROW_PERIOD]);
        if (period >= 1 && period <= pool->periods)
            prices.outage_binds[period] = true;
    }
    return dc_audit_check_nodal_prices(pool, &prices);
}
