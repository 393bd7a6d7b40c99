/* A pool's settlement, (P1) to (P8). Each participant's best profit comes from the commitment
 * engine's subproblem at the rule's prices, so the lost opportunities add up to the day's cost less
 * the Lagrangian. */
#include "commitment/subproblem/subproblems.h"
#include "market/flows.h"
#include "market/products.h"
#include "pricing/task.h"

typedef struct {
    const dc_pricing_task *task;
    const dc_pool *pool;
    const dc_schedule *schedule;
    dc_settlement *s;
    double *prices;             /* [linking variable] */
    double *requirement_prices; /* [product]: scratch */
    double *lost;               /* [unit, and then storage unit]: lost opportunity */
} pool_accounts;

static double price_at(const pool_accounts *b, int period, int bus) {
    return b->s->price[dc_bus_slot(b->pool, period, bus)];
}

static void add_unit_period(const pool_accounts *b, size_t index, int t, dc_statement *sum) {
    const dc_unit_schedule *own = &b->schedule->units[index];
    double mwh = own->output_mw[t] * b->pool->period_h;
    sum->energy_mwh += mwh;
    sum->energy_revenue += mwh * price_at(b, t, b->pool->units.at[index].bus);
    sum->reserve_revenue +=
        dc_reserve_revenue(b->task, b->s->reserve_price, index, t) * b->pool->period_h;
    sum->cost += own->cost[t] + own->start_cost[t];
}

static dc_statement unit_statement(const pool_accounts *b, size_t index, int first, int end) {
    dc_statement sum = {b->pool->units.at[index].name, b->pool->units.at[index].participant,
                        b->pool->units.at[index].technology};
    for (int t = first; t < end; t++)
        add_unit_period(b, index, t, &sum);
    return sum;
}

/* For an hour. */
static double storage_reserve_revenue(const pool_accounts *b, size_t index, int t) {
    const dc_storage *storage = &b->pool->storages.at[index];
    const double *mw = &b->schedule->storages[index].reserve_mw[(size_t)t * storage->reserve_count];
    double revenue = 0;
    for (size_t i = 0; i < storage->reserve_count; i++)
        revenue +=
            mw[i] *
            b->prices[dc_reserve_variable(b->pool, t, storage->periods[t].reserves[i].product)];
    return revenue;
}

/* The profit by which a unit's schedule is compared with its best (P3): what it uses of a budget
 * counts at the budget's price. */
static double profit_after_budgets(const pool_accounts *b, size_t index, int first, int end) {
    double profit = dc_statement_profit(unit_statement(b, index, first, end));
    for (int t = first; b->pool->budgets.count > 0 && t < end; t++)
        profit += b->prices[dc_own_variable(b->pool, t, (int)index, DC_OWN_POWER)] *
                  b->schedule->units[index].output_mw[t] * b->pool->period_h;
    return profit;
}

static dc_statement storage_statement(const pool_accounts *b, size_t index) {
    const dc_storage *storage = &b->pool->storages.at[index];
    dc_statement sum = {storage->name, storage->participant, "storage"};
    for (int t = 0; t < b->pool->period_count; t++) {
        double mwh = b->schedule->storages[index].output_mw[t] * b->pool->period_h;
        sum.energy_mwh += mwh;
        sum.energy_revenue += mwh * price_at(b, t, storage->bus);
        sum.reserve_revenue += storage_reserve_revenue(b, index, t) * b->pool->period_h;
        sum.cost += b->schedule->storages[index].cost[t];
    }
    return sum;
}

/* Simple orders get no statement: the view `settlements` derives theirs. */
static void settle_bid(const pool_accounts *b, size_t index, double best) {
    const dc_bid *bid = &b->pool->bids.at[index];
    double mw = b->schedule->accepted_mw[index];
    double price = price_at(b, bid->period, bid->bus);
    double mwh = mw * b->pool->period_h;
    double profit =
        dc_supply_sign(bid->side) * (mwh * price - dc_bid_value(bid, mw) * b->pool->period_h);
    *(bid->side == DC_SELL ? &b->s->seller_revenue : &b->s->load_payment) += mwh * price;
    b->s->make_whole += fmax(0, -profit);
    b->s->lost_opportunity += fmax(0, best - profit);
}

/* What a branch delivers less what it takes, at the prices of its ends. */
static double rent_of(const pool_accounts *b, size_t branch, int period) {
    dc_branch own = dc_branches_in(b->pool, period)[branch];
    dc_link_prices prices = {price_at(b, period, own.from), price_at(b, period, own.to)};
    own.tariff = 0;
    return dc_link_gain(&own, prices, dc_scheduled_sent(b->pool, b->schedule, period, branch)) *
           b->pool->period_h;
}

/* The same for a link, after its tariff and the prices of its interfaces. */
static double link_profit(const pool_accounts *b, size_t branch, int period) {
    const dc_branch *link = &dc_branches_in(b->pool, period)[branch];
    dc_link_prices prices = {price_at(b, period, link->from), price_at(b, period, link->to),
                             dc_link_toll(b->pool, b->s->interface_price, period, (int)branch)};
    return dc_link_gain(link, prices, dc_scheduled_sent(b->pool, b->schedule, period, branch)) *
           b->pool->period_h;
}

/* Records the best profit less the scheduled one (P3). For a bus, settle_violation subtracts the
 * latter. */
static void add_lost_opportunity(const pool_accounts *b, const dc_subproblem *subproblem,
                                 double best) {
    size_t index = (size_t)subproblem->index;
    if (subproblem->kind == DC_SUBPROBLEM_UNIT)
        b->lost[index] = best - profit_after_budgets(b, index, 0, b->pool->period_count);
    else if (subproblem->kind == DC_SUBPROBLEM_RENEWABLE)
        b->lost[index] +=
            best - profit_after_budgets(b, index, subproblem->period, subproblem->period + 1);
    else if (subproblem->kind == DC_SUBPROBLEM_STORAGE)
        b->lost[b->pool->units.count + index] =
            best - dc_statement_profit(storage_statement(b, index));
    else if (subproblem->kind == DC_SUBPROBLEM_BID)
        settle_bid(b, index, best);
    else if (subproblem->kind == DC_SUBPROBLEM_LINK)
        b->s->network_lost_opportunity += best - link_profit(b, index, subproblem->period);
    else if (subproblem->kind == DC_SUBPROBLEM_BUS)
        b->s->lost_opportunity += best;
}

/* Under a quadratic price, a unit's own output lowers the price that it gets. In its best response
 * that acts as a quadratic cost. */
static dc_status add_quadratic_price_to_costs(const pool_accounts *b, const double *quadratic_price,
                                              dc_pool *pool) {
    dc_arena *arena = b->task->arena;
    size_t periods = (size_t)pool->period_count;
    pool->units.at = dc_arena_copy(arena, pool->units.at, pool->units.count, sizeof(dc_unit));
    DC_TRY(DC_CHECK(pool->units.at));
    for (dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++) {
        dc_offer *offers = NULL;
        DC_TRY(DC_ALLOC(arena, offers, periods));
        unit->periods = dc_arena_copy(arena, unit->periods, periods, sizeof *unit->periods);
        DC_TRY(DC_CHECK(unit->periods));
        for (size_t t = 0; t < periods; t++) {
            offers[t] = *unit->periods[t].offer;
            offers[t].quadratic_cost += fmax(0, -quadratic_price[t]);
            unit->periods[t].offer = &offers[t];
        }
    }
    return DAYCLEAR_OK;
}

/* The linear price that goes with those costs. */
static void set_price_at_zero_output(const pool_accounts *b, const double *quadratic_price,
                                     int unit) {
    int bus = b->pool->units.at[unit].bus;
    for (int t = 0; t < b->pool->period_count; t++)
        b->prices[dc_power_variable(b->pool, t, bus)] =
            price_at(b, t, bus) +
            fmax(0, -quadratic_price[t]) * b->schedule->units[unit].output_mw[t];
}

/* Lets the subproblems see the prices of budgets and interfaces. */
static void name_owners(const dc_pool *pool, bool *named) {
    for (size_t i = 0; i < pool->budgets.count; i++)
        for (size_t at = 0; at < pool->budgets.at[i].terms.count; at++)
            named[pool->budgets.at[i].terms.at[at].unit] = true;
    for (int i = 0; i < (int)pool->interfaces.count; i++)
        named[dc_interface_owner(pool, i)] = true;
}

static dc_status find_lost_opportunities(const pool_accounts *b) {
    const double *quadratic_price = b->s->copositive ? b->s->copositive->quadratic_price : NULL;
    dc_pool pool = *b->pool;
    dc_subproblems subproblems;
    if (quadratic_price)
        DC_TRY(add_quadratic_price_to_costs(b, quadratic_price, &pool));
    DC_TRY(dc_subproblems_list(&pool, b->task->arena, &subproblems));
    name_owners(&pool, subproblems.named_in_rows);
    for (size_t i = 0; i < subproblems.list.count; i++) {
        dc_master_column best;
        /* The full copositive form has nothing but units, and sheds no load. */
        if (quadratic_price && subproblems.list.at[i].kind == DC_SUBPROBLEM_BUS)
            continue;
        if (quadratic_price)
            set_price_at_zero_output(b, quadratic_price, subproblems.list.at[i].index);
        DC_TRY(dc_subproblem_solve(&subproblems, (int)i, b->prices, NULL, &best));
        if (isinf(best.cost))
            return DC_FAIL(b->task->arena->error,
                           "a unit's or store's own limits leave it no schedule");
        add_lost_opportunity(b, &subproblems.list.at[i],
                             -dc_column_net_cost(&best, b->prices) * b->pool->period_h);
    }
    return DAYCLEAR_OK;
}

static dc_status add_statements(const pool_accounts *b) {
    const dc_pool *pool = b->pool;
    for (size_t i = 0; i < pool->units.count + pool->storages.count; i++) {
        dc_statement own = i < pool->units.count ? unit_statement(b, i, 0, pool->period_count)
                                                 : storage_statement(b, i - pool->units.count);
        own.make_whole = fmax(0, -dc_statement_profit(own));
        own.lost_opportunity = fmax(0, b->lost[i]);
        b->s->seller_revenue += own.energy_revenue + own.reserve_revenue;
        b->s->reserve_payment += own.reserve_revenue;
        DC_TRY(dc_add_statement(b->task, own, b->s));
    }
    return DAYCLEAR_OK;
}

/* Load pays for what it is served, and takes any surplus. */
static void settle_violation(const pool_accounts *b, const dc_violation *v) {
    dc_settlement *s = b->s;
    double mwh = v->mw * b->pool->period_h;
    if (v->kind == DC_OVERLOAD) {
        s->network_lost_opportunity += mwh * v->penalty;
    } else if (v->kind == DC_BUDGET_MISSED) {
        s->lost_opportunity += mwh * v->penalty;
    } else if (v->kind == DC_RESERVE_SHORTAGE) {
        s->reserve_lost_opportunity += mwh * v->penalty;
    } else {
        double revenue = (v->kind == DC_SHORTAGE ? mwh : -mwh) * price_at(b, v->period, v->place);
        s->load_payment -= revenue;
        s->lost_opportunity += mwh * v->penalty - revenue;
    }
}

static dc_status settle_period(const pool_accounts *b, int t) {
    const dc_pool *pool = b->pool;
    dc_settlement *s = b->s;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, t, bus);
        s->load_payment += pool->demand_mw[slot] * pool->period_h * s->price[slot];
        DC_TRY(DC_PUSH(b->task->arena, &s->published,
                       (dc_price){pool->buses[bus], t, s->price[slot] + 0.0, NAN, NAN,
                                  s->energy_price[slot] + 0.0}));
    }
    for (size_t i = 0; i < pool->branches.count; i++)
        s->congestion_rent += rent_of(b, i, t);
    /* (P6): the operator would rather pay the penalty than a price above it. */
    dc_requirement_prices(pool, &b->prices[dc_reserve_variable(pool, t, 0)], b->requirement_prices);
    for (int i = 0; i < (int)pool->products.count; i++)
        s->reserve_lost_opportunity -= pool->products.at[i].requirement_mw[t] * pool->period_h *
                                       fmin(pool->penalties.reserve, b->requirement_prices[i]);
    return DAYCLEAR_OK;
}

/* (P16): a budget that has a price should be used up. */
static void settle_budgets(const pool_accounts *b) {
    for (size_t i = 0; i < b->pool->budgets.count; i++) {
        const dc_budget *budget = &b->pool->budgets.at[i];
        double price = b->s->budget_price[i];
        if (price != 0)
            b->s->lost_opportunity +=
                price * ((price > 0 ? budget->max : budget->min) - b->schedule->budgets[i].used);
    }
}

dc_status dc_settle_pool(const dc_pricing_task *task, dc_settlement *settlement) {
    const dc_pool *pool = task->pool;
    dc_settlement *s = settlement;
    pool_accounts b = {task, pool, task->schedule, s};
    DC_TRY(dc_linking_prices(task, s, &b.prices));
    DC_TRY(DC_ALLOC(task->arena, b.lost, pool->units.count + pool->storages.count));
    DC_TRY(DC_ALLOC(task->arena, b.requirement_prices, pool->products.count));
    DC_TRY(find_lost_opportunities(&b));
    DC_TRY(add_statements(&b));
    for (int t = 0; t < pool->period_count; t++)
        DC_TRY(settle_period(&b, t));
    for (size_t i = 0; i < b.schedule->violations.count; i++)
        if (b.schedule->violations.at[i].period < pool->period_count)
            settle_violation(&b, &b.schedule->violations.at[i]);
    for (size_t i = 0; i < s->limits.count; i++)
        s->network_lost_opportunity +=
            s->limits.at[i].price * s->limits.at[i].room_mw * pool->period_h;
    settle_budgets(&b);
    s->load_payment += s->reserve_payment;
    s->reserve_lost_opportunity += s->reserve_payment;
    dc_total_lost_opportunity(s);
    s->dual_value = -task->outcome->welfare - s->lost_opportunity;
    return DAYCLEAR_OK;
}
