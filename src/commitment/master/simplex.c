/* Partial pricing, Harris's ratio test on the weights, and long steps through the slacks. */
#include "commitment/master/simplex.h"

#include "base/calendar.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* In a loop over the basis positions, the entering variable comes first. */
enum { ENTERING = -1 };

static double cost_of(const dc_simplex *s, const dc_entry *entry) {
    return entry->column.cost + (entry->excluded ? s->exclusion_cost : 0);
}

static double slack_cost(const dc_simplex *s, int row, int side) {
    return side > 0 ? s->high[row] : s->low[row];
}

static void find_duals(dc_simplex *s) {
    dc_basis_matrix *b = &s->basis;
    for (int at = 0; at < b->size; at++) {
        const dc_basic_variable *position = &b->basics[at];
        b->sums[at] = position->entry
                          ? cost_of(s, position->entry) -
                                cost_of(s, b->combinations[position->entry->subproblem].key)
                          : slack_cost(s, position->row, position->side);
    }
    for (int row = 0; row < b->size; row++) {
        const double *line = dc_basis_inverse_column(b, row);
        double dual = b->position_of[row] < 0 ? 0 : b->sums[b->position_of[row]];
        for (int at = 0; b->position_of[row] < 0 && at < b->size; at++)
            dual += line[at] * b->sums[at];
        s->duals[row] = dual;
    }
    dc_rows_price_resources(b->rows, s->duals, s->all_buses, s->prices);
}

static int compare_candidates(const void *a, const void *b) {
    const dc_candidate *left = a;
    const dc_candidate *right = b;
    return left->score != right->score ? DC_COMPARE(left->score, right->score)
                                       : DC_COMPARE(left->index, right->index);
}

/* Lists the subproblems with the most negative reduced costs, each with its best column. */
static dc_status shortlist(dc_simplex *s, double tolerance) {
    size_t seen = 0;
    s->candidates.count = 0;
    for (int subproblem = 0; subproblem < s->basis.subproblem_count; subproblem++) {
        const dc_combination *combination = &s->basis.combinations[subproblem];
        if (combination->entries.count < 2)
            continue;
        double key_net_cost = dc_entry_net_cost(s, combination->key);
        dc_candidate best = {NULL, subproblem, -tolerance};
        for (size_t i = 0; i < combination->entries.count; i++) {
            dc_entry *entry = combination->entries.at[i];
            double score =
                entry->basic || entry->excluded ? 0 : dc_entry_net_cost(s, entry) - key_net_cost;
            best = score < best.score ? (dc_candidate){entry, subproblem, score} : best;
        }
        seen += combination->entries.count;
        if (best.entry)
            DC_TRY(DC_PUSH(s->arena, &s->candidates, best));
    }
    dc_sort(s->candidates.at, s->candidates.count, sizeof(dc_candidate), compare_candidates);
    size_t most = DC_LEAST_CANDIDATES + (size_t)sqrt((double)seen);
    s->candidates.count = s->candidates.count < most ? s->candidates.count : most;
    return DAYCLEAR_OK;
}

/* Drops the candidates that no longer gain. Returns the best of the rest and of the slacks; its
 * index is DC_NONE if nothing gains. */
static dc_candidate pick(dc_simplex *s, double tolerance, bool rescore) {
    dc_candidate best = {NULL, DC_NONE, -tolerance};
    size_t kept = 0;
    for (size_t i = 0; i < s->candidates.count; i++) {
        dc_candidate c = s->candidates.at[i];
        if (rescore && !c.entry->basic)
            c.score = dc_entry_net_cost(s, c.entry) -
                      dc_entry_net_cost(s, s->basis.combinations[c.index].key);
        if (c.entry->basic || c.score >= -tolerance)
            continue;
        s->candidates.at[kept++] = c;
        best = c.score < best.score ? c : best;
    }
    s->candidates.count = kept;
    for (int row = 0; row < s->basis.size; row++) {
        double over = s->high[row] - s->duals[row];
        double under = s->duals[row] - s->low[row];
        double score = DC_TYPICAL_SLACK_MW * (over < under ? over : under);
        if (score < best.score && s->basis.position_of[row] < 0)
            best = (dc_candidate){NULL, row, score};
    }
    return best;
}

/* The entering variable changes by `direction` times `length`. */
typedef struct {
    dc_entry *entry;
    int row, direction;
    double reduced; /* the entering variable's cost for a rise of 1 */
    double length;
    int position, subproblem; /* what leaves: a position, or else this subproblem's key */
} simplex_step;

static void consider(simplex_step *m, double weight, double rate, double *limit,
                     double *largest_pivot, int position, int subproblem) {
    weight = weight > 0 ? weight : 0;
    if (!largest_pivot) {
        *limit = fmin(*limit, (weight + DC_HARRIS_TOLERANCE) / rate);
    } else if (weight / rate <= *limit && rate > *largest_pivot) {
        *largest_pivot = rate;
        m->length = weight / rate;
        m->position = position;
        m->subproblem = subproblem;
    }
}

/* One pass of Harris's ratio test. Without `largest_pivot` it finds the limit on the step; with it,
 * the largest pivot within that limit. */
static void ratio_test(const dc_basis_matrix *b, simplex_step *m, double *limit,
                       double *largest_pivot) {
    for (int at = ENTERING; at < b->size; at++) {
        const dc_entry *entry = at == ENTERING ? m->entry : b->basics[at].entry;
        if (!entry)
            continue;
        const dc_combination *combination = &b->combinations[entry->subproblem];
        if (at != ENTERING && m->direction * b->pivot_column[at] > DC_LEAST_PIVOT)
            consider(m, entry->weight, m->direction * b->pivot_column[at], limit, largest_pivot, at,
                     DC_NONE);
        if (combination->key_rate > DC_LEAST_PIVOT)
            consider(m, combination->key->weight, combination->key_rate, limit, largest_pivot,
                     DC_NONE, entry->subproblem);
    }
}

/* Moves a basic slack to its other sign, which changes its cost and so the duals. */
static void flip_slack(dc_simplex *s, simplex_step *m, int at) {
    dc_basis_matrix *b = &s->basis;
    dc_basic_variable *position = &b->basics[at];
    double change = position->side * (s->low[position->row] - s->high[position->row]);
    position->side = -position->side;
    m->reduced -= change * b->pivot_column[at];
    for (int row = 0; row < b->size; row++)
        if (b->position_of[row] < 0 || row == position->row)
            s->duals[row] += change * dc_basis_inverse_column(b, row)[at];
}

/* A slack that reaches 0 changes its sign and stays basic, for as long as the objective still
 * falls. */
static dc_status long_step(dc_simplex *s, simplex_step *m) {
    dc_basis_matrix *b = &s->basis;
    s->breakpoints.count = 0;
    for (int at = 0; at < b->size; at++) {
        const dc_basic_variable *position = &b->basics[at];
        double rate = position->entry ? 0 : position->side * m->direction * b->pivot_column[at];
        double left = position->side * position->slack > 0 ? position->side * position->slack : 0;
        if (rate > DC_LEAST_PIVOT && left < m->length * rate)
            DC_TRY(DC_PUSH(s->arena, &s->breakpoints,
                           (dc_candidate){NULL, at, (left + DC_SLACK_TIE_BREAK) / rate}));
    }
    dc_sort(s->breakpoints.at, s->breakpoints.count, sizeof(dc_candidate), compare_candidates);
    for (size_t i = 0; i < s->breakpoints.count; i++) {
        int at = s->breakpoints.at[i].index;
        int row = b->basics[at].row;
        double slope_change = (s->high[row] - s->low[row]) * fabs(b->pivot_column[at]);
        if (m->direction * m->reduced + slope_change >= -DC_SLOPE_ROUNDING * slope_change) {
            m->length = fmax(0, m->direction * b->basics[at].slack / b->pivot_column[at]);
            m->position = at;
            break;
        }
        flip_slack(s, m, at);
    }
    return DAYCLEAR_OK;
}

static void update_values(dc_basis_matrix *b, const simplex_step *m) {
    double rise = isinf(m->length) ? 0 : m->direction * m->length;
    for (int at = ENTERING; at < b->size; at++) {
        dc_entry *entry = at == ENTERING ? m->entry : b->basics[at].entry;
        double gain = at == ENTERING ? rise : -rise * b->pivot_column[at];
        if (entry) {
            entry->weight += gain;
            b->combinations[entry->subproblem].key->weight -= gain;
            b->combinations[entry->subproblem].key_rate = 0;
        } else if (at != ENTERING) {
            b->basics[at].slack += gain;
        }
    }
}

static void exchange(dc_simplex *s, simplex_step *m) {
    dc_basis_matrix *b = &s->basis;
    if (m->position < 0)
        m->position = dc_basis_swap_key(b, m->subproblem, m->entry);
    if (m->position >= 0) {
        dc_basis_pivot(
            b, m->position,
            (dc_basic_variable){m->entry, m->row, m->direction, m->direction * m->length},
            m->reduced, s->duals);
    } else if (m->entry) {
        dc_entry **key = &b->combinations[m->subproblem].key;
        (*key)->basic = false;
        (*key)->weight = 0;
        *key = m->entry;
        m->entry->basic = true;
    }
}

/* *repriced is false if only a key changed, which leaves the duals as they were. */
static dc_status take_step(dc_simplex *s, dc_candidate c, bool *repriced, bool *unbounded) {
    dc_basis_matrix *b = &s->basis;
    simplex_step m = {c.entry, c.index, 1, c.score, INFINITY, DC_NONE, DC_NONE};
    if (!c.entry) {
        m.direction = s->duals[c.index] > s->high[c.index] ? 1 : -1;
        m.reduced = slack_cost(s, c.index, m.direction) - s->duals[c.index];
    } else {
        b->combinations[c.entry->subproblem].key_rate = 1;
    }
    dc_basis_ftran(b, c.entry, c.index);
    for (int at = 0; at < b->size; at++)
        if (b->basics[at].entry)
            b->combinations[b->basics[at].entry->subproblem].key_rate -=
                m.direction * b->pivot_column[at];
    double limit = INFINITY;
    double largest_pivot = 0;
    ratio_test(b, &m, &limit, NULL);
    ratio_test(b, &m, &limit, &largest_pivot);
    DC_TRY(long_step(s, &m));
    update_values(b, &m);
    *unbounded = isinf(m.length);
    if (!*unbounded)
        exchange(s, &m);
    *repriced = m.position >= 0 || s->breakpoints.count > 0;
    if (*repriced)
        dc_rows_price_resources(b->rows, s->duals, s->all_buses, s->prices);
    s->steps++;
    return DAYCLEAR_OK;
}

/* A period needs the prices of all buses once it has a column with a shortage or a surplus. */
static dc_status choose_priced_buses(dc_simplex *s) {
    const dc_rows *rows = s->basis.rows;
    if (rows->resources.count == 0)
        return DAYCLEAR_OK;
    if (!s->all_buses)
        DC_TRY(DC_ALLOC(s->arena, s->all_buses, rows->pool->period_count));
    memset(s->all_buses, false, (size_t)rows->pool->period_count);
    for (int i = rows->subproblems->switched_count; i < s->basis.subproblem_count; i++) {
        const dc_subproblem *own = &rows->subproblems->list.at[i];
        const dc_combination *combination = &s->basis.combinations[i];
        for (size_t at = 0; own->kind == DC_SUBPROBLEM_BUS && at < combination->entries.count; at++)
            s->all_buses[own->period] |= combination->entries.at[at]->column.count > 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_simplex_solve(dc_simplex *simplex, double tolerance) {
    dc_simplex *s = simplex;
    long last_step =
        s->steps + DC_BASE_SIMPLEX_STEPS +
        DC_SIMPLEX_STEPS_PER_ROW * ((long)s->basis.rows->list.count + s->basis.subproblem_count);
    bool unbounded = false;
    if (!s->basis.inverse || (size_t)s->basis.size < s->basis.rows->list.count)
        DC_TRY(dc_basis_rebuild(&s->basis, s->arena));
    DC_TRY(choose_priced_buses(s));
    find_duals(s);
    while (s->steps < last_step && !unbounded && !(s->deadline && dc_seconds() > *s->deadline)) {
        DC_TRY(shortlist(s, tolerance));
        dc_candidate c = pick(s, tolerance, false);
        if (c.index == DC_NONE)
            break;
        /* The candidates serve until their best gain is far less than it was. */
        double least = fmax(tolerance, -DC_STALE_CANDIDATE_SHARE * c.score);
        while (c.index != DC_NONE && s->steps < last_step && !unbounded) {
            bool repriced = false;
            DC_TRY(take_step(s, c, &repriced, &unbounded));
            c = pick(s, least, repriced);
        }
        if (s->basis.pivots > DC_PIVOTS_TO_REBUILD || unbounded) {
            DC_TRY(dc_basis_rebuild(&s->basis, s->arena));
            find_duals(s);
        }
    }
    if (s->all_buses)
        dc_rows_price(s->basis.rows, s->duals, s->prices);
    return DAYCLEAR_OK;
}
