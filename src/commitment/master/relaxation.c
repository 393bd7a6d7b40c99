/* Column generation, held steady in two ways: the master's duals stay in a box around the best ones
 * so far (Marsten, Hogan and Blankenship, "The boxstep method for large-scale optimization"), and
 * the agents answer a point between the two (Wentges, "Weighted Dantzig-Wolfe decomposition for
 * linear mixed-integer programming"). */
#include "commitment/master/relaxation.h"

#include "base/calendar.h"
#include "commitment/master/merit_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 5000, PATIENT_ROUNDS = 80, MOST_IDLE_SOLVES = 20 };

/* The box, in shares of a usual price. */
static const double first_reach = 0.1, least_reach = 0.015;
static const double usual_steadiness = 0.6;
/* Earlier blends break limits that never bind. */
static const double watch_from_gap = 0.003;

/* Gives new rows a dual of 0. */
static dc_status fit_rows(dc_relaxation *r) {
    double **arrays[] = {&r->centre, &r->reach, &r->low, &r->high, &r->duals, &r->trial};
    size_t count = r->rows.list.count;
    for (size_t i = 0; count > r->row_room && i < DC_COUNT(arrays); i++) {
        double *larger = NULL;
        DC_TRY(DC_ALLOC(r->arena, larger, 2 * count));
        if (r->row_count)
            memcpy(larger, *arrays[i], r->row_count * sizeof *larger);
        *arrays[i] = larger;
    }
    r->row_room = count > r->row_room ? 2 * count : r->row_room;
    for (; r->row_count < count; r->row_count++)
        r->reach[r->row_count] = first_reach * r->price_scale;
    r->simplex.low = r->low;
    r->simplex.high = r->high;
    r->simplex.duals = r->duals;
    return DAYCLEAR_OK;
}

static dc_status fit_goods(dc_relaxation *r) {
    DC_TRY(DC_ALLOC(r->arena, r->simplex.prices, r->rows.good_count));
    DC_TRY(DC_ALLOC(r->arena, r->prices, r->rows.good_count));
    return DC_ALLOC(r->arena, r->supply_mw, r->rows.good_count);
}

dc_status dc_relaxation_open(const dc_pool *pool, const atomic_bool *stop, double deadline,
                             dc_arena *arena, dc_relaxation *relaxation) {
    dc_relaxation *r = relaxation;
    double *guesses = NULL;
    *r = (dc_relaxation){pool, arena, stop, deadline};
    DC_TRY(dc_grid_open(pool, arena, &r->grid));
    DC_TRY(dc_subproblems_list(pool, arena, &r->agents));
    DC_TRY(dc_subproblems_group_identical(&r->agents));
    DC_TRY(dc_rows_start(&r->grid, &r->agents, arena, &r->rows));
    r->simplex = (dc_simplex){.basis.rows = &r->rows, .arena = arena, .slack_mw = 20};
    DC_TRY(DC_ALLOC(arena, r->simplex.basis.blends, r->agents.list.count));
    r->simplex.basis.agent_count = (int)r->agents.list.count;
    DC_TRY(fit_goods(r));
    DC_TRY(DC_ALLOC(arena, r->barred, r->agents.moded_count * pool->period_count));
    DC_TRY(DC_ALLOC(arena, guesses, pool->period_count));
    DC_TRY(dc_merit_prices(pool, arena, guesses, &r->price_scale));
    DC_TRY(fit_rows(r));
    for (size_t row = 0; row < r->row_count; row++)
        if (r->rows.list.at[row].kind == DC_ROW_BALANCE)
            r->centre[row] = guesses[r->rows.list.at[row].period];
    return DAYCLEAR_OK;
}

static void forget_courses(dc_basis_matrix *basis) {
    for (int agent = 0; agent < basis->agent_count; agent++) {
        dc_blend *blend = &basis->blends[agent];
        while (blend->entries.count)
            free(blend->entries.at[--blend->entries.count]);
        blend->key = NULL;
    }
    free(basis->inverse);
    basis->inverse = NULL;
    basis->size = 0;
}

void dc_relaxation_free(dc_relaxation *relaxation) {
    forget_courses(&relaxation->simplex.basis);
    dc_grid_free(&relaxation->grid);
}

dc_status dc_relaxation_itemise(dc_relaxation *relaxation) {
    dc_relaxation *r = relaxation;
    forget_courses(&r->simplex.basis);
    r->agents.itemised = true;
    dc_programme_itemise(r->agents.programme);
    r->rows.good_count = dc_own_variable(r->pool, r->pool->period_count, 0, 0);
    return fit_goods(r);
}

bool dc_relaxation_is_late(const dc_relaxation *relaxation) {
    return dc_seconds() > relaxation->deadline;
}

/* Entries come and go by the hundred thousand, so each is one block on the heap. */
static dc_status admit(dc_relaxation *r, int agent, const dc_master_column *course) {
    dc_blend *blend = &r->simplex.basis.blends[agent];
    size_t goods_size = (size_t)course->count * sizeof *course->goods;
    size_t modes_size = agent < r->agents.moded_count ? (size_t)r->pool->period_count : 0;
    DC_TRY(DC_PUSH(r->arena, &blend->entries, NULL));
    dc_entry *entry = malloc(sizeof *entry + goods_size + modes_size);
    if (!entry)
        return DC_NO_MEMORY(r->arena->error);
    *entry = (dc_entry){*course, agent, .basic = !blend->key, .weight = !blend->key};
    entry->course.goods = memcpy(entry + 1, course->goods, goods_size);
    entry->course.modes = memcpy((char *)(entry + 1) + goods_size, course->modes, modes_size);
    blend->entries.at[blend->entries.count - 1] = entry;
    blend->key = blend->key ? blend->key : entry;
    return DAYCLEAR_OK;
}

/* Marks the courses that the bars rule out. Returns whether any basic one is. */
static bool apply_bars(dc_relaxation *r, int agent) {
    const dc_blend *blend = &r->simplex.basis.blends[agent];
    const uint8_t *barred = dc_bars_of(r, agent);
    bool hit = false;
    for (size_t i = 0; i < blend->entries.count; i++) {
        dc_entry *entry = blend->entries.at[i];
        int clash = 0;
        for (int period = 0; period < r->pool->period_count; period++)
            clash |= entry->course.modes[period] & barred[period];
        entry->barred = clash != 0;
        hit = hit || (entry->barred && entry->basic);
    }
    return hit;
}

bool dc_relaxation_are_alike(const dc_relaxation *r, int one, int other) {
    return r->agents.list.at[one].twin == r->agents.list.at[other].twin &&
           memcmp(dc_bars_of(r, one), dc_bars_of(r, other), (size_t)r->pool->period_count) == 0;
}

static dc_status ask(dc_relaxation *r, int agent, dc_master_column *course) {
    const dc_blend *blend = &r->simplex.basis.blends[agent];
    double known = INFINITY;
    for (size_t i = 0; agent < r->agents.unit_count && i < blend->entries.count; i++) {
        const dc_entry *entry = blend->entries.at[i];
        if (!entry->barred && (entry->basic || i + 1 == blend->entries.count))
            known = fmin(known, dc_column_net_cost(&entry->course, r->prices));
    }
    dc_programme_expect(r->agents.programme, known);
    return dc_subproblem_solve(&r->agents, agent, r->prices,
                               agent < r->agents.moded_count ? dc_bars_of(r, agent) : NULL, course);
}

/* Sets the prices. Returns the part of the Lagrangian that is no agent's. */
static double announce(dc_relaxation *r, const double *duals) {
    double sum = r->agents.fixed_cost;
    dc_rows_price(&r->rows, duals, r->prices);
    for (size_t row = 0; row < r->row_count; row++)
        sum += duals[row] * r->rows.list.at[row].need;
    return sum;
}

/* The Lagrangian at the duals. Admits the answers that would gain the master more than `least`; if
 * that is INFINITY, those of the agents whose blend has become void. */
static dc_status poll(dc_relaxation *r, const double *duals, double least, double *bound,
                      int *admitted) {
    if (r->stop && *r->stop)
        return DC_INTERRUPTED(r->arena->error);
    *bound = announce(r, duals);
    dc_master_column course;
    for (int at = 0; at < r->simplex.basis.agent_count; at++) {
        int agent = r->agents.order[at];
        const dc_entry *key = r->simplex.basis.blends[agent].key;
        bool void_blend =
            isinf(least) && (!key || (agent < r->agents.moded_count && apply_bars(r, agent)));
        /* Cuts can give twins different prices. */
        if (at == 0 || r->agents.itemised ||
            !dc_relaxation_are_alike(r, r->agents.order[at - 1], agent))
            DC_TRY(ask(r, agent, &course));
        *bound += dc_column_net_cost(&course, r->prices);
        if (isinf(course.cost))
            break;
        if (isinf(least) || !key ? void_blend
                                 : dc_column_net_cost(&course, r->simplex.prices) <
                                       dc_entry_loss(&r->simplex, key) - least) {
            DC_TRY(admit(r, agent, &course));
            ++*admitted;
        }
    }
    r->rounds++;
    return DAYCLEAR_OK;
}

/* Sets the bound to what the centre proves, and gives each agent a course within its bars. */
static dc_status evaluate(dc_relaxation *relaxation) {
    int admitted = 0;
    DC_TRY(fit_rows(relaxation));
    return poll(relaxation, relaxation->centre, INFINITY, &relaxation->bound, &admitted);
}

/* Outside these a dual proves nothing. */
static double lowest_dual(const dc_linking_row *row) {
    return row->kind == DC_ROW_BALANCE ? -INFINITY : 0;
}

dc_status dc_relaxation_save(const dc_relaxation *relaxation, dc_duals *duals) {
    duals->count = 0;
    for (size_t row = 0; row < relaxation->row_count; row++)
        DC_TRY(DC_PUSH(relaxation->arena, duals, relaxation->centre[row]));
    return DAYCLEAR_OK;
}

static dc_status take_duals(dc_relaxation *r, const dc_duals *duals, double *const *into) {
    DC_TRY(fit_rows(r));
    for (size_t i = 0; i < r->row_count; i++) {
        const dc_linking_row *row = &r->rows.list.at[i];
        (*into)[i] =
            i < duals->count ? fmax(lowest_dual(row), fmin(duals->at[i], row->penalty)) : 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_relaxation_set_centre(dc_relaxation *relaxation, const dc_duals *duals) {
    return take_duals(relaxation, duals, &relaxation->centre);
}

dc_status dc_relaxation_prove(dc_relaxation *relaxation, const dc_duals *duals, double *bound) {
    dc_relaxation *r = relaxation;
    DC_TRY(take_duals(r, duals, &r->trial));
    *bound = announce(r, r->trial);
    for (int agent = 0; agent < r->simplex.basis.agent_count; agent++) {
        dc_master_column course;
        DC_TRY(dc_subproblem_solve(&r->agents, agent, r->prices, NULL, &course));
        *bound += dc_column_net_cost(&course, r->prices);
    }
    return DAYCLEAR_OK;
}

/* Forgets courses that have long been idle, and sums up the rest. Returns their cost. */
static double take_stock(dc_relaxation *r, double *barred_weight) {
    double cost = r->agents.fixed_cost;
    memset(r->supply_mw, 0, (size_t)r->rows.good_count * sizeof *r->supply_mw);
    for (int agent = 0; agent < r->simplex.basis.agent_count; agent++) {
        dc_blend *blend = &r->simplex.basis.blends[agent];
        size_t kept = 0;
        for (size_t i = 0; i < blend->entries.count; i++) {
            dc_entry *entry = blend->entries.at[i];
            entry->idle = entry->basic ? 0 : entry->idle + 1;
            if (entry->idle > MOST_IDLE_SOLVES) {
                free(entry);
                continue;
            }
            blend->entries.at[kept++] = entry;
            *barred_weight += entry->barred ? entry->weight : 0;
            cost += entry->weight * entry->course.cost;
            for (int at = 0; entry->basic && at < entry->course.count; at++)
                r->supply_mw[entry->course.goods[at].index] +=
                    entry->weight * entry->course.goods[at].value;
        }
        blend->entries.count = kept;
    }
    return cost;
}

/* Whether the master misses the row only because the box makes that cheap. */
static bool is_boxed_in(const dc_relaxation *r, const dc_seat *seat) {
    const dc_linking_row *row = &r->rows.list.at[seat->entry ? 0 : seat->row];
    return !seat->entry && (seat->slack > 1e-7    ? r->high[seat->row] < row->penalty
                            : seat->slack < -1e-7 ? r->low[seat->row] > lowest_dual(row)
                                                  : false);
}

static dc_status solve_master(dc_relaxation *r, double least, double *value, bool *boxed_in) {
    dc_simplex *s = &r->simplex;
    for (size_t row = 0; row < r->row_count; row++) {
        r->low[row] = fmax(lowest_dual(&r->rows.list.at[row]), r->centre[row] - r->reach[row]);
        r->high[row] = fmin(r->rows.list.at[row].penalty, r->centre[row] + r->reach[row]);
    }
    double barred_weight = 1;
    for (int attempt = 0; barred_weight > 1e-8 && attempt < 8; attempt++) {
        s->bar_cost *= attempt ? 20 : 1;
        DC_TRY(dc_simplex_solve(s, least));
        barred_weight = 0;
        *value = take_stock(r, &barred_weight);
    }
    *boxed_in = barred_weight > 1e-8;
    for (const dc_seat *seat = s->basis.seats; seat < s->basis.seats + s->basis.size; seat++) {
        *value += seat->entry ? 0 : seat->slack * (seat->slack > 0 ? r->high : r->low)[seat->row];
        *boxed_in = *boxed_in || is_boxed_in(r, seat);
    }
    return DAYCLEAR_OK;
}

static void widen(dc_relaxation *r, double factor) {
    const dc_basis_matrix *basis = &r->simplex.basis;
    for (const dc_seat *seat = basis->seats; seat < basis->seats + basis->size; seat++)
        if (is_boxed_in(r, seat))
            r->reach[seat->row] = fmin(r->reach[seat->row] * factor, 1e9);
}

/* *steadiness is the centre's share in the point that the agents answer. */
static dc_status generate(dc_relaxation *r, double least, double *steadiness) {
    double bound = 0;
    int admitted = 0;
    for (size_t row = 0; row < r->row_count; row++) {
        double dual = fmax(r->low[row], fmin(r->duals[row], r->high[row]));
        r->trial[row] = dual + *steadiness * (r->centre[row] - dual);
    }
    DC_TRY(poll(r, r->trial, least, &bound, &admitted));
    bool better = bound > r->bound;
    if (better) {
        widen(r, 2);
        memcpy(r->centre, r->trial, r->row_count * sizeof *r->centre);
        r->bound = bound;
    } else {
        for (size_t row = 0; row < r->row_count; row++)
            r->reach[row] = fmax(r->reach[row] * 0.9, least_reach * r->price_scale);
    }
    *steadiness = admitted ? usual_steadiness : *steadiness > 0 || better ? 0 : -1;
    return DAYCLEAR_OK;
}

/* With few agents for many rows the master tails off, long after it has shown where to go. */
static double impatience(const dc_relaxation *r, double tolerance, int round) {
    double factor =
        r->thorough || round < PATIENT_ROUNDS ? 1 : 1 + 1e-2 * pow(round - PATIENT_ROUNDS, 3);
    return fmin(factor, fmax(1, 1e-3 / tolerance));
}

dc_status dc_relaxation_solve(dc_relaxation *relaxation, double tolerance, double cutoff) {
    dc_relaxation *r = relaxation;
    double steadiness = usual_steadiness;
    r->value = INFINITY;
    r->simplex.bar_cost = 1e3 * r->price_scale;
    DC_TRY(evaluate(r));
    for (size_t row = 0; row < r->row_count; row++)
        r->reach[row] = first_reach * r->price_scale;
    for (int round = 0; round < MOST_ROUNDS && r->bound < cutoff; round++) {
        double value = 0;
        bool boxed_in = false;
        double close = tolerance * fmax(1, fabs(r->bound)) * impatience(r, tolerance, round);
        double least = 2 * close / (r->agents.moded_count + r->pool->period_count);
        DC_TRY(solve_master(r, least, &value, &boxed_in));
        /* With nothing to admit at its own duals, the master is as good as it can be made. */
        bool settled = value - r->bound <= close || steadiness < 0;
        if (dc_relaxation_is_late(r))
            break;
        if (settled || value - r->bound <= watch_from_gap * fabs(r->bound))
            DC_TRY(dc_rows_watch(&r->rows, r->supply_mw));
        steadiness = steadiness < 0 ? usual_steadiness : steadiness;
        if (r->rows.list.count > r->row_count) {
            DC_TRY(fit_rows(r));
        } else if (settled && boxed_in) {
            widen(r, 4);
        } else if (settled) {
            r->value = value;
            break;
        } else {
            DC_TRY(generate(r, least, &steadiness));
        }
    }
    return DAYCLEAR_OK;
}

void dc_relaxation_shares(const dc_relaxation *relaxation, int agent, int mode, double *shares) {
    const dc_blend *blend = &relaxation->simplex.basis.blends[agent];
    int periods = relaxation->pool->period_count;
    memset(shares, 0, (size_t)periods * sizeof *shares);
    for (size_t i = 0; i < blend->entries.count; i++) {
        const dc_entry *entry = blend->entries.at[i];
        for (int period = 0; entry->basic && period < periods; period++)
            shares[period] += entry->course.modes[period] & mode ? entry->weight : 0;
    }
}

dc_status dc_relaxation_has_course(dc_relaxation *r, int unit, bool *has) {
    dc_master_column course;
    DC_TRY(dc_subproblem_solve(&r->agents, unit, r->prices, dc_bars_of(r, unit), &course));
    *has = !isinf(course.cost);
    return DAYCLEAR_OK;
}
