/* The master's steps: Harris's ratio test on the weights, and long steps through the slacks. */
#include "commitment/master/simplex.h"

#include "base/calendar.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

static double slack_cost(const dc_simplex *s, int row, int side) {
    return side > 0 ? s->high[row] : s->low[row];
}

static void update_prices(dc_simplex *s) {
    if (!s->basis.by_row)
        dc_rows_price_resources(s->basis.rows, s->duals, s->all_buses, s->prices);
}

/* Two partial sums let the processor overlap the additions. */
static double dot_product(const double *left, const double *right, int count) {
    double even = count % 2 ? left[count - 1] * right[count - 1] : 0;
    double odd = 0;
    for (int i = 0; i + 1 < count; i += 2) {
        even += left[i] * right[i];
        odd += left[i + 1] * right[i + 1];
    }
    return even + odd;
}

static void find_duals(dc_simplex *s) {
    dc_basis_matrix *b = &s->basis;
    for (int at = 0; at < b->size; at++) {
        const dc_basic_variable *position = &b->basics[at];
        const dc_entry *entry = position->entry;
        b->sums[at] =
            entry ? entry->difference.cost - b->combinations[entry->subproblem].key->difference.cost
                  : slack_cost(s, position->row, position->side);
    }
    for (int row = 0; row < b->size; row++)
        s->duals[row] = b->position_of[row] < 0
                            ? dot_product(dc_basis_inverse_column(b, row), b->sums, b->size)
                            : b->sums[b->position_of[row]];
    update_prices(s);
}

/* The entering variable changes by `direction` times `length`. */
typedef struct {
    dc_entry *entry;
    int row, direction;
    double reduced; /* the entering variable's cost for a rise of 1 */
    double length;
    int position, subproblem;      /* what leaves: a position, or else this subproblem's key */
    int column_count, slack_count; /* of the positions that move */
} simplex_step;

/* Lists the positions that move, and sets each key's rate. */
static void list_moving(dc_simplex *s, simplex_step *m) {
    dc_basis_matrix *b = &s->basis;
    int columns = 0;
    int slacks = 0;
    for (int at = 0; at < b->size; at++) {
        bool moves = b->pivot_column[at] != 0;
        bool is_column = b->basics[at].entry != NULL;
        s->moving_columns[columns] = s->moving_slacks[slacks] = at;
        columns += moves & is_column;
        slacks += moves & !is_column;
    }
    m->column_count = columns;
    m->slack_count = slacks;
    if (m->entry)
        b->combinations[m->entry->subproblem].key_rate = 1;
    for (const int *at = s->moving_columns; at < s->moving_columns + columns; at++)
        b->combinations[b->basics[*at].entry->subproblem].key_rate -=
            m->direction * b->pivot_column[*at];
}

static dc_blocker key_blocker(const dc_basis_matrix *b, int subproblem) {
    const dc_combination *combination = &b->combinations[subproblem];
    return (dc_blocker){combination->key->weight, combination->key_rate, DC_NONE, subproblem};
}

static int list_blockers(dc_simplex *s, const simplex_step *m) {
    const dc_basis_matrix *b = &s->basis;
    int count = 0;
    if (m->entry) {
        s->blockers[count] = key_blocker(b, m->entry->subproblem);
        count += s->blockers[count].rate > DC_LEAST_PIVOT;
    }
    for (const int *at = s->moving_columns; at < s->moving_columns + m->column_count; at++) {
        const dc_entry *entry = b->basics[*at].entry;
        s->blockers[count] =
            (dc_blocker){entry->weight, m->direction * b->pivot_column[*at], *at, DC_NONE};
        count += s->blockers[count].rate > DC_LEAST_PIVOT;
        s->blockers[count] = key_blocker(b, entry->subproblem);
        count += s->blockers[count].rate > DC_LEAST_PIVOT;
    }
    return count;
}

/* Harris's two passes find a limit on the step, and the largest pivot within that limit. */
static void ratio_test(dc_simplex *s, simplex_step *m) {
    dc_blocker *end = s->blockers + list_blockers(s, m);
    double limit = INFINITY;
    double largest_pivot = 0;
    for (dc_blocker *own = s->blockers; own < end; own++) {
        own->weight = own->weight > 0 ? own->weight : 0;
        limit = dc_lesser(limit, (own->weight + DC_HARRIS_TOLERANCE) / own->rate);
    }
    for (const dc_blocker *own = s->blockers; own < end; own++) {
        if (own->weight <= limit * own->rate && own->rate > largest_pivot) {
            largest_pivot = own->rate;
            m->length = own->weight / own->rate;
            m->position = own->position;
            m->subproblem = own->subproblem;
        }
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
    for (int i = 0; i < m->slack_count; i++) {
        int at = s->moving_slacks[i];
        const dc_basic_variable *position = &b->basics[at];
        double rate = position->side * m->direction * b->pivot_column[at];
        double left = position->side * position->slack > 0 ? position->side * position->slack : 0;
        if ((rate > DC_LEAST_PIVOT) & (left < m->length * rate))
            DC_TRY(DC_PUSH(s->arena, &s->breakpoints,
                           (dc_candidate){NULL, at, (left + DC_SLACK_TIE_BREAK) / rate}));
    }
    dc_sort(s->breakpoints.at, s->breakpoints.count, sizeof(dc_candidate), dc_compare_candidates);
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

static void add_weight(dc_basis_matrix *b, dc_entry *entry, double gain) {
    entry->weight += gain;
    b->combinations[entry->subproblem].key->weight -= gain;
    b->combinations[entry->subproblem].key_rate = 0;
}

static void update_values(dc_simplex *s, const simplex_step *m) {
    dc_basis_matrix *b = &s->basis;
    double rise = isinf(m->length) ? 0 : m->direction * m->length;
    if (m->entry)
        add_weight(b, m->entry, rise);
    for (const int *at = s->moving_columns; at < s->moving_columns + m->column_count; at++)
        add_weight(b, b->basics[*at].entry, -rise * b->pivot_column[*at]);
    for (const int *at = s->moving_slacks; at < s->moving_slacks + m->slack_count; at++)
        b->basics[*at].slack -= rise * b->pivot_column[*at];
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
    simplex_step m = {
        c.column ? c.column->entry : NULL, c.index, 1, c.score, INFINITY, DC_NONE, DC_NONE};
    if (!m.entry) {
        m.direction = s->duals[c.index] > s->high[c.index] ? 1 : -1;
        m.reduced = slack_cost(s, c.index, m.direction) - s->duals[c.index];
    }
    dc_basis_ftran(b, m.entry, c.index);
    list_moving(s, &m);
    ratio_test(s, &m);
    DC_TRY(long_step(s, &m));
    update_values(s, &m);
    *unbounded = isinf(m.length);
    if (!*unbounded)
        exchange(s, &m);
    *repriced = m.position >= 0 || s->breakpoints.count > 0;
    if (*repriced)
        update_prices(s);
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

static dc_status prepare(dc_simplex *s) {
    DC_TRY(dc_simplex_list_columns(s));
    if (!s->basis.inverse || (size_t)s->basis.size < s->basis.rows->list.count)
        DC_TRY(dc_basis_rebuild(&s->basis, s->arena));
    if (s->step_capacity <= s->basis.size) {
        s->step_capacity = s->basis.capacity + 1;
        DC_TRY(DC_ALLOC(s->arena, s->moving_columns, s->step_capacity));
        DC_TRY(DC_ALLOC(s->arena, s->moving_slacks, s->step_capacity));
        DC_TRY(DC_ALLOC(s->arena, s->blockers, 2 * s->step_capacity));
    }
    return choose_priced_buses(s);
}

dc_status dc_simplex_solve(dc_simplex *simplex, double tolerance) {
    dc_simplex *s = simplex;
    long last_step =
        s->steps + DC_BASE_SIMPLEX_STEPS +
        DC_SIMPLEX_STEPS_PER_ROW * ((long)s->basis.rows->list.count + s->basis.subproblem_count);
    bool unbounded = false;
    DC_TRY(prepare(s));
    find_duals(s);
    while (s->steps < last_step && !unbounded && !(s->deadline && dc_seconds() > *s->deadline)) {
        DC_TRY(dc_simplex_shortlist(s, tolerance));
        dc_candidate c = dc_simplex_pick(s, tolerance, false);
        if (c.index == DC_NONE)
            break;
        /* The candidates serve until their best gain is far less than it was. */
        double least = fmax(tolerance, -DC_STALE_CANDIDATE_SHARE * c.score);
        while (c.index != DC_NONE && s->steps < last_step && !unbounded) {
            bool repriced = false;
            DC_TRY(take_step(s, c, &repriced, &unbounded));
            c = dc_simplex_pick(s, least, repriced);
        }
        if (s->basis.pivots > DC_PIVOTS_TO_REBUILD || unbounded) {
            DC_TRY(dc_basis_rebuild(&s->basis, s->arena));
            find_duals(s);
        }
    }
    if (s->all_buses || s->basis.by_row)
        dc_rows_price(s->basis.rows, s->duals, s->prices);
    return DAYCLEAR_OK;
}
