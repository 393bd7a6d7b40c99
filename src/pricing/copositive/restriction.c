/* Solves the semidefinite restriction (K10). The solver gets its dual, whose variables are moments:
 * the products of two of a period's variables, with the slacks substituted. The solver's
 * multipliers give the prices and the non-negative part of the matrix. The slacks are then put back
 * with a penalty, and one Cholesky factorisation proves the rest positive definite, so the proof
 * does not depend on the solver's precision. */
#include "pricing/copositive/restriction.h"

#include "solver/dense.h"
#include "solver/sdp.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* In place of a block, for terms of the objective. */
enum { OBJECTIVE = -1 };

/* Two variables or slacks, the latter counted after the former, and the SDP's row that keeps their
 * product non-negative. */
typedef struct {
    int left, right, block, row;
} pair;

typedef struct {
    const dc_lift *lift;
    dc_restriction options;
    dc_sdp sdp;
    size_t count;   /* of the variables */
    int *moment_of; /* [variable][variable]: its variable in the SDP, or DC_SDP_CONSTANT */
    dc_form *forms; /* [variable, and then row] */
    int **members;  /* [period]: its variables, then its rows; ended by DC_NONE */
    DC_VECTOR(pair) pairs;
} moments;

static bool is_in(dc_form form, int variable) {
    for (size_t i = 0; i < form.count; i++)
        if (form.at[i].index == variable)
            return true;
    return false;
}

static dc_status list_members(const dc_lift *lift, int period, int **members) {
    DC_VECTOR(int) list = {0};
    for (int i = 0; i < (int)lift->variables.count; i++) {
        bool member = i == 0 || lift->variables.at[i].period == period;
        for (size_t row = 0; !member && row < lift->rows.count; row++)
            member = lift->rows.at[row].period == period && is_in(lift->rows.at[row].form, i);
        if (member)
            DC_TRY(DC_PUSH(lift->arena, &list, i));
    }
    for (size_t row = 0; row < lift->rows.count; row++)
        if (lift->rows.at[row].period == period)
            DC_TRY(DC_PUSH(lift->arena, &list, (int)(lift->variables.count + row)));
    DC_TRY(DC_PUSH(lift->arena, &list, DC_NONE));
    *members = list.at;
    return DAYCLEAR_OK;
}

static int variables_in(const moments *m, int period) {
    int count = 0;
    while ((size_t)m->members[period][count] < m->count)
        count++;
    return count;
}

/* A binary's square is itself. Identical units share their moments, which loses nothing, as by
 * symmetry some optimum treats them alike. */
static int *moment_slot(const moments *m, int left, int right) {
    const dc_lifted_variable *v = m->lift->variables.at;
    const dc_lifted_variable *a =
        &v[v[left].counterparts[0] < v[right].counterparts[0] ? left : right];
    const dc_lifted_variable *b = a == &v[left] ? &v[right] : &v[left];
    int i = a->counterparts[0];
    int j = b->counterparts[a->unit != b->unit && v[i].unit == v[b->counterparts[0]].unit];
    int low = i == j && m->lift->variables.at[i].binary ? 0 : i < j ? i : j;
    return &m->moment_of[(size_t)low * m->count + (size_t)(i < j ? j : i)];
}

static dc_status list_moments(const dc_lift *lift, moments *m) {
    dc_arena *arena = lift->arena;
    size_t order = lift->variables.count + lift->rows.count;
    *m = (moments){lift, .sdp.arena = arena, .count = lift->variables.count};
    if (order <= DC_COP_MAX_ORDER) {
        DC_TRY(DC_ALLOC(arena, m->moment_of, m->count * m->count));
        for (size_t i = 0; i < m->count * m->count; i++)
            m->moment_of[i] = DC_SDP_CONSTANT;
        DC_TRY(DC_ALLOC(arena, m->members, lift->pool->period_count));
    }
    for (int t = 0; order <= DC_COP_MAX_ORDER && t < lift->pool->period_count; t++) {
        DC_TRY(list_members(lift, t, &m->members[t]));
        int count = variables_in(m, t);
        for (int i = 1; i < count * count; i++) {
            int *slot = moment_slot(m, m->members[t][i / count], m->members[t][i % count]);
            if (*slot != DC_SDP_CONSTANT)
                continue;
            *slot = (int)m->sdp.costs.count;
            DC_TRY(DC_PUSH(arena, &m->sdp.costs, 0.0));
        }
    }
    if (order > DC_COP_MAX_ORDER || m->sdp.costs.count > DC_COP_MAX_MOMENTS)
        return DC_FAIL(
            arena->error,
            "%zu units over %d period%s are too many for the full copositive form, whose "
            "matrix would have the order %zu; %s",
            lift->pool->units.count, lift->pool->period_count, dc_plural(lift->pool->period_count),
            order, DC_SEPARABLE_ADVICE);
    return DAYCLEAR_OK;
}

dc_status dc_restriction_check(const dc_lift *lift) {
    moments m;
    return list_moments(lift, &m);
}

static dc_status add_entry(moments *m, int variable, int block, int row, double value) {
    return DC_PUSH(m->sdp.arena, &m->sdp.entries, (dc_sdp_entry){variable, block, row, row, value});
}

/* Adds the product, as a sum of moments, to a row of a block or to the OBJECTIVE. */
static dc_status add_moments_of(moments *m, dc_product p, int block, int row) {
    for (size_t i = 0; i < p.left.count * p.right.count; i++) {
        dc_term a = p.left.at[i / p.right.count];
        dc_term b = p.right.at[i % p.right.count];
        int variable = *moment_slot(m, a.index, b.index);
        if (block != OBJECTIVE)
            DC_TRY(add_entry(m, variable, block, row, p.weight * a.value * b.value));
        else if (variable != DC_SDP_CONSTANT && m->sdp.costs.at)
            m->sdp.costs.at[variable] += p.weight * a.value * b.value;
    }
    return DAYCLEAR_OK;
}

enum { PRICE_UP, PRICE_DOWN, QUADRATIC, BALANCE_ROWS };

/* Block 2t is the period's matrix of moments. Block 2t + 1 has linear rows: those of its balance,
 * and then one for each pair. */
static dc_status add_period(moments *m, int t) {
    dc_arena *arena = m->sdp.arena;
    const int *members = m->members[t];
    dc_form balance = m->lift->balances[t];
    int count = variables_in(m, t);
    int block = 2 * t + 1;
    int row = BALANCE_ROWS;
    for (int i = 0; i < count; i++)
        for (int j = i; j < count; j++)
            DC_TRY(
                DC_PUSH(arena, &m->sdp.entries,
                        (dc_sdp_entry){*moment_slot(m, members[i], members[j]), 2 * t, i, j, 1}));
    for (int i = 0; i < BALANCE_ROWS; i++)
        DC_TRY(add_entry(m, DC_SDP_CONSTANT, block, i,
                         i == QUADRATIC && m->options.linear ? 1 : DC_COP_PRICE_PENALTY));
    DC_TRY(add_moments_of(m, (dc_product){dc_one, balance, 1}, block, PRICE_UP));
    DC_TRY(add_moments_of(m, (dc_product){dc_one, balance, -1}, block, PRICE_DOWN));
    DC_TRY(add_moments_of(m, (dc_product){balance, balance, m->options.linear ? 0 : -1}, block,
                          QUADRATIC));
    for (const int *left = members; *left != DC_NONE; left++) {
        for (const int *right = left + 1; *right != DC_NONE; right++, row++) {
            DC_TRY(add_entry(m, DC_SDP_CONSTANT, block, row, DC_COP_PRODUCT_SLACK));
            DC_TRY(
                add_moments_of(m, (dc_product){m->forms[*left], m->forms[*right], 1}, block, row));
            DC_TRY(DC_PUSH(arena, &m->pairs, (pair){*left, *right, block, row}));
        }
    }
    DC_TRY(DC_PUSH(arena, &m->sdp.blocks, (dc_sdp_block){count}));
    return DC_PUSH(arena, &m->sdp.blocks, (dc_sdp_block){row, true});
}

/* Revenue adequacy (K7). Each unit's multiplier is a variable here, as in the paper's (16). */
static dc_status add_adequacy(moments *m) {
    const dc_lift *lift = m->lift;
    int block = (int)m->sdp.blocks.count;
    for (size_t unit = 0; unit < lift->pool->units.count; unit++) {
        int variable = (int)m->sdp.costs.count;
        double cost = lift->unit_cost[unit] / lift->scale;
        DC_TRY(
            DC_PUSH(lift->arena, &m->sdp.costs,
                    cost == 0 ? DC_COP_ZERO_COST_SLACK : -cost - DC_COP_COST_MARGIN * fabs(cost)));
        DC_TRY(add_entry(m, variable, block, (int)unit, 1));
        for (int t = 0; t < lift->pool->period_count; t++) {
            double rates[2];
            dc_lift_payment(lift, unit, t, rates);
            DC_TRY(add_entry(m, variable, 2 * t + 1, PRICE_UP, -rates[0]));
            DC_TRY(add_entry(m, variable, 2 * t + 1, PRICE_DOWN, rates[0]));
            DC_TRY(add_entry(m, variable, 2 * t + 1, QUADRATIC, m->options.linear ? 0 : -rates[1]));
        }
    }
    return DC_PUSH(lift->arena, &m->sdp.blocks, (dc_sdp_block){(int)lift->pool->units.count, true});
}

static dc_status build(moments *m) {
    const dc_lift *lift = m->lift;
    DC_TRY(DC_ALLOC(lift->arena, m->forms, m->count + lift->rows.count));
    for (size_t i = 0; i < lift->rows.count; i++)
        m->forms[m->count + i] = lift->rows.at[i].form;
    for (size_t i = 0; i < m->count; i++) {
        DC_TRY(dc_form_of(lift->arena, (int)i, &m->forms[i]));
        DC_TRY(add_moments_of(m, (dc_product){m->forms[i], m->forms[i], -m->options.margin},
                              OBJECTIVE, 0));
    }
    for (size_t i = 0; i < lift->costs.count; i++)
        DC_TRY(add_moments_of(m, lift->costs.at[i], OBJECTIVE, 0));
    for (int t = 0; t < lift->pool->period_count; t++)
        DC_TRY(add_period(m, t));
    return m->options.revenue_adequate ? add_adequacy(m) : DAYCLEAR_OK;
}

/* Subtracts the non-negative part N of (K10), and finds the rows' multipliers. Each slack is
 * replaced by the e of (K1), so that a large penalty adds only to the diagonal and causes no
 * cancellation. */
static dc_status subtract_pairs(moments *m, size_t order, dc_multipliers *y, double *matrix) {
    const dc_lift *lift = m->lift;
    dc_form *whole = NULL;
    whole = dc_arena_copy(lift->arena, m->forms, order, sizeof *whole);
    DC_TRY(DC_CHECK(whole));
    for (size_t i = m->count; i < order; i++)
        DC_TRY(DC_FORM(lift->arena, &whole[i], {1, m->forms[i]}, {1, {&(dc_term){(int)i, 1}, 1}}));
    for (size_t i = 0; i < m->pairs.count; i++) {
        const int ends[] = {m->pairs.at[i].left, m->pairs.at[i].right};
        double weight = fmax(0, m->sdp.blocks.at[m->pairs.at[i].block].dual[m->pairs.at[i].row]);
        dc_add_product((dc_product){whole[ends[0]], whole[ends[1]], -weight}, order, matrix);
        for (int end = 0; end < 2; end++)
            if ((size_t)ends[end] >= m->count)
                y->shadow[(size_t)ends[end] - m->count] +=
                    weight * dc_form_value(lift, m->forms[ends[!end]]);
    }
    for (size_t i = m->count; i < order; i++)
        dc_add_product((dc_product){dc_one, {&(dc_term){(int)i, 1}, 1}, y->shadow[i - m->count]},
                       order, matrix);
    return DAYCLEAR_OK;
}

/* The semidefinite part P of (K10), still without the value and the penalties. */
static dc_status make_matrix(moments *m, size_t order, dc_multipliers *y, double *matrix) {
    const dc_lift *lift = m->lift;
    for (size_t i = 0; i < lift->costs.count; i++)
        dc_add_product(lift->costs.at[i], order, matrix);
    for (int t = 0; t < lift->pool->period_count; t++) {
        const dc_sdp_block *own = &m->sdp.blocks.at[2 * (size_t)t];
        y->linear[t] = own[1].dual[PRICE_UP] - own[1].dual[PRICE_DOWN];
        y->quadratic[t] = m->options.linear ? 0 : own[1].dual[QUADRATIC];
        dc_add_product((dc_product){dc_one, lift->balances[t], -y->linear[t]}, order, matrix);
        dc_add_product((dc_product){lift->balances[t], lift->balances[t], y->quadratic[t]}, order,
                       matrix);
        for (int i = 0; i < own->order; i++)
            y->delta[m->members[t][i]] += own->dual[i * own->order + i];
    }
    DC_TRY(subtract_pairs(m, order, y, matrix));
    for (size_t i = 0; i < m->count; i++) {
        y->delta[i] = lift->variables.at[i].binary
                          ? y->delta[i] + m->options.margin - matrix[i * order + i]
                          : 0;
        dc_add_product((dc_product){m->forms[i], m->forms[i], y->delta[i]}, order, matrix);
        dc_add_product((dc_product){dc_one, m->forms[i], -y->delta[i]}, order, matrix);
    }
    return DAYCLEAR_OK;
}

/* The most that can be taken from the corner while the matrix stays positive definite, allowing for
 * the factorisation's rounding; -INFINITY if it is not definite. The order is reversed, so that the
 * corner is the last pivot, whose square is that amount. */
static double largest_value(const double *matrix, size_t order, size_t first_slack, double penalty,
                            double *work) {
    double shift = 1 + fabs(matrix[0]);
    for (size_t i = 0; i < order * order; i++)
        work[order * order - 1 - i] = matrix[i];
    for (size_t i = 0; i < order; i++) {
        double *diagonal = &work[(order - 1 - i) * (order + 1)];
        *diagonal += i >= first_slack ? penalty : i == 0 ? shift : 0;
        *diagonal -= DC_COP_CHOLESKY_EPSILONS * (double)order * DBL_EPSILON * (1 + fabs(*diagonal));
    }
    return dc_cholesky((int)order, work) ? pow(work[order * order - 1], 2) - shift : -INFINITY;
}

/* Sets the value, with the least penalty that gives nearly as much as the largest would. */
static dc_status certify(moments *m, dc_multipliers *y, bool *bound_binding) {
    size_t order = m->count + m->lift->rows.count;
    double *matrix = NULL;
    DC_TRY(DC_ALLOC(m->lift->arena, matrix, 2 * order * order));
    double *work = matrix + order * order;
    DC_TRY(make_matrix(m, order, y, matrix));
    double best = largest_value(matrix, order, m->count, DC_COP_MAX_PENALTY, work);
    double penalty = DC_COP_START_PENALTY;
    while (penalty < DC_COP_MAX_PENALTY && !(y->value > best - DC_COP_PENALTY_LOSS) &&
           isfinite(best)) {
        penalty *= DC_COP_PENALTY_FACTOR;
        y->value = largest_value(matrix, order, m->count, penalty, work);
    }
    *bound_binding = penalty >= DC_COP_MAX_PENALTY;
    for (size_t row = 0; row < m->lift->rows.count; row++)
        y->penalty[row] = penalty;
    return DAYCLEAR_OK;
}

dc_status dc_restriction_solve(const dc_lift *lift, dc_restriction restriction,
                               dc_multipliers *multipliers, bool *bound_binding) {
    moments m;
    dc_sdp_outcome outcome = DC_SDP_ROUGH;
    DC_TRY(list_moments(lift, &m));
    DC_TRY(dc_multipliers_new(lift, multipliers));
    m.options = restriction;
    m.sdp.stop = restriction.limits.stop;
    m.sdp.deadline_s = restriction.limits.deadline_s;
    DC_TRY(build(&m));
    if (m.sdp.costs.count == 0) {
        multipliers->value = lift->cost / lift->scale;
        return DAYCLEAR_OK;
    }
    DC_TRY(dc_sdp_solve(&m.sdp, &outcome));
    return outcome <= DC_SDP_ROUGH ? certify(&m, multipliers, bound_binding) : DAYCLEAR_OK;
}
