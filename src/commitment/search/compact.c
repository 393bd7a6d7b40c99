/* Branch and cut on the whole MILP, which is "compact" beside the master with its many columns.
 * With few units, column generation needs hundreds of rounds for one node, and its bound is weak.
 * The MILP is then small, and general cuts close most of its gap. */
#include "commitment/search/search.h"
#include "commitment/tolerances.h"
#include "formulation/milp.h"
#include "solver/mip/mip.h"
#include "solver/piecewise/vector.h"

#include <math.h>
#include <string.h>

typedef struct {
    dc_uc_search *search;
    dc_arena *arena;
    dc_mip mip;
    double tangent_error; /* the most by which the tangents understate all the squares */
    int *on;              /* [unit][period]: its column */
    int *charging;        /* [storage][period]: likewise */
    uint8_t *best;        /* the fixings of the best solution */
    double cost;          /* of that solution, for an hour; INFINITY if there is none */
} compact;

bool dc_uc_suits_compact(const dc_uc_search *search) {
    const dc_relaxation *r = &search->relaxation;
    double lines = (double)r->pool->branches.count;
    double network = lines * r->pool->bus_count * (r->pool->outages ? 1 + lines : 1);
    int most =
        search->gap < DC_TYPICAL_DIVE_GAP ? DC_MOST_TIGHT_COMPACT_UNITS : DC_MOST_COMPACT_UNITS;
    return r->subproblems.switched_count <= most && network <= DC_MOST_COMPACT_NETWORK;
}

static int *column_of(const compact *c, int *columns, int owner, int period) {
    return &columns[(size_t)owner * (size_t)c->search->relaxation.pool->period_count +
                    (size_t)period];
}

static int state_column(const compact *c, int subproblem, int period) {
    const dc_subproblem *own = &c->search->relaxation.subproblems.list.at[subproblem];
    return *column_of(c, own->kind == DC_SUBPROBLEM_UNIT ? c->on : c->charging, own->index, period);
}

static dc_status add_columns(compact *c, const dc_milp *milp) {
    for (size_t i = 0; i < milp->columns.count; i++) {
        const dc_milp_column *own = &milp->columns.at[i];
        dc_mip_column column = {own->lower, own->upper, own->cost, own->integer, DC_NONE};
        if (own->kind == DC_VAR_ON || own->kind == DC_VAR_CHARGING)
            *column_of(c, own->kind == DC_VAR_ON ? c->on : c->charging, own->index.owner,
                       own->index.period) = (int)i;
        if (own->kind == DC_VAR_ABOVE_MIN || own->kind == DC_VAR_PIECE ||
            own->kind == DC_VAR_RESERVE)
            column.indicator = *column_of(c, c->on, own->index.owner, own->index.period);
        DC_TRY(DC_PUSH(c->arena, &c->mip.columns, column));
    }
    return DAYCLEAR_OK;
}

static dc_status add_rows(compact *c, const dc_milp *milp) {
    dc_term *terms = NULL;
    DC_TRY(DC_ALLOC(c->arena, terms, milp->entries.count));
    DC_TRY(DC_ALLOC(c->arena, c->mip.rows.at, milp->rows.count));
    c->mip.rows.count = c->mip.rows.capacity = milp->rows.count;
    for (size_t i = 0; i < milp->rows.count; i++)
        c->mip.rows.at[i] = (dc_mip_row){milp->rows.at[i].lower, milp->rows.at[i].upper};
    for (size_t i = 0; i < milp->entries.count; i++)
        c->mip.rows.at[milp->entries.at[i].row].count++;
    for (size_t i = 0; i < milp->rows.count; i++) {
        c->mip.rows.at[i].terms = terms;
        terms += c->mip.rows.at[i].count;
        c->mip.rows.at[i].count = 0;
    }
    for (size_t i = 0; i < milp->entries.count; i++) {
        dc_milp_entry entry = milp->entries.at[i];
        dc_mip_row *row = &c->mip.rows.at[entry.row];
        row->terms[row->count++] = (dc_term){entry.column, entry.value};
    }
    return DAYCLEAR_OK;
}

/* Its factor in the sum that says that the units that are on must cover demand and reserve. */
static double factor_in_cover(const dc_pool *pool, const dc_milp_row *row) {
    if (row->kind == DC_EQ_CAPACITY)
        return row->index.detail == DC_NONE;
    bool is_need = row->kind == DC_EQ_BALANCE ||
                   (row->kind == DC_EQ_REQUIREMENT && !pool->products.at[row->index.owner].down);
    return is_need ? -1 : 0;
}

/* The row behind the cuts (C19). It is implied, but by more rows than the solver would add up.
 * What the buses inject into the AC lines sums to 0. */
static dc_status add_cover(compact *c, const dc_milp *milp, int period, dc_sparse_vector *sum) {
    dc_mip_row cover = {-INFINITY, 0, .lazy = true, .rounds = true};
    DC_VECTOR(dc_term) terms = {0};
    for (size_t index = 0; index < milp->rows.count; index++) {
        const dc_mip_row *row = &c->mip.rows.at[index];
        double factor = factor_in_cover(c->search->relaxation.pool, &milp->rows.at[index]);
        if (factor == 0 || milp->rows.at[index].index.period != period)
            continue;
        cover.upper += factor * (factor > 0 ? row->upper : row->lower);
        for (int i = 0; i < row->count; i++)
            dc_sparse_add(sum, row->terms[i].index, factor * row->terms[i].value);
    }
    DC_SPARSE_EACH(column, sum)
        if (fabs(sum->value[column]) > DC_COLUMN_ZERO &&
            milp->columns.at[column].kind != DC_VAR_INJECTION)
            DC_TRY(DC_PUSH(c->arena, &terms, (dc_term){column, sum->value[column]}));
    dc_sparse_clear(sum);
    cover.terms = terms.at;
    cover.count = (int)terms.count;
    return terms.count ? DC_PUSH(c->arena, &c->mip.rows, cover) : DAYCLEAR_OK;
}

/* A new column pays the square, and lies above its tangents. Those of a unit are perspective cuts:
 * they scale with its state. */
static dc_status add_square(compact *c, int column, double factor) {
    dc_mip_column own = c->mip.columns.at[column];
    int square = (int)c->mip.columns.count;
    double step = own.upper / DC_COMPACT_TANGENTS;
    double size = factor * own.upper; /* the column counts the cost over this, and so is in MW */
    DC_TRY(DC_PUSH(c->arena, &c->mip.columns, (dc_mip_column){0, own.upper, size, false, DC_NONE}));
    c->tangent_error += factor * step * step / 4;
    for (int i = 1; i <= DC_COMPACT_TANGENTS; i++) {
        double share = (double)i / DC_COMPACT_TANGENTS;
        double height = share * share * own.upper;
        bool scales = own.indicator != DC_NONE;
        dc_term terms[] = {{column, 2 * share}, {square, -1}, {own.indicator, -height}};
        dc_mip_row row = {-INFINITY, scales ? 0 : height, .count = scales ? 3 : 2, .lazy = true};
        row.terms = dc_arena_copy(c->arena, terms, DC_COUNT(terms), sizeof *terms);
        DC_TRY(DC_CHECK(row.terms));
        DC_TRY(DC_PUSH(c->arena, &c->mip.rows, row));
    }
    return DAYCLEAR_OK;
}

/* Fixing one of several identical units only moves its share to the next. So the number of them
 * that are on is a column too, to cut and to branch on. */
static dc_status add_count(compact *c, const int *subproblems, int count, int period) {
    dc_mip_row row = {.count = count + 1};
    DC_TRY(DC_ALLOC(c->arena, row.terms, row.count));
    for (int i = 0; i < count; i++)
        row.terms[i] = (dc_term){state_column(c, subproblems[i], period), 1};
    row.terms[count] = (dc_term){(int)c->mip.columns.count, -1};
    DC_TRY(DC_PUSH(c->arena, &c->mip.columns, (dc_mip_column){0, count, 0, true, DC_NONE}));
    return DC_PUSH(c->arena, &c->mip.rows, row);
}

static dc_status add_counts(compact *c) {
    const dc_subproblems *all = &c->search->relaxation.subproblems;
    for (int first = 0, end = 0; first < all->unit_count; first = end) {
        while (end < all->unit_count &&
               all->list.at[all->order[end]].first_identical == all->order[first])
            end++;
        for (int period = 0; end - first > 1 && period < all->pool->period_count; period++)
            DC_TRY(add_count(c, &all->order[first], end - first, period));
    }
    return DAYCLEAR_OK;
}

static dc_status build(compact *c) {
    const dc_pool *pool = c->search->relaxation.pool;
    dc_milp milp;
    dc_sparse_vector sum;
    DC_TRY(dc_milp_of_pool(pool, c->arena, &milp));
    DC_TRY(DC_ALLOC(c->arena, c->on, pool->units.count * (size_t)pool->period_count));
    DC_TRY(DC_ALLOC(c->arena, c->charging, pool->storages.count * (size_t)pool->period_count));
    DC_TRY(DC_ALLOC(c->arena, c->best, c->search->fixing_count));
    DC_TRY(add_columns(c, &milp));
    DC_TRY(add_rows(c, &milp));
    DC_TRY(dc_sparse_new(c->arena, (int)milp.columns.count, &sum));
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(add_cover(c, &milp, period, &sum));
    for (size_t i = 0; i < milp.columns.count; i++)
        if (milp.columns.at[i].quadratic_cost > 0 && milp.columns.at[i].upper > 0)
            DC_TRY(add_square(c, (int)i, milp.columns.at[i].quadratic_cost));
    return add_counts(c);
}

static dc_status take_solution(void *context, const double *values, double cost) {
    compact *c = context;
    const dc_relaxation *r = &c->search->relaxation;
    uint8_t *fixing = c->best;
    for (int subproblem = 0; subproblem < r->subproblems.switched_count; subproblem++) {
        bool is_unit = subproblem < r->subproblems.unit_count;
        for (int period = 0; period < r->pool->period_count; period++)
            *fixing++ = (values[state_column(c, subproblem, period)] != 0) == is_unit ? DC_FIX_ON
                                                                                      : DC_FIX_OFF;
    }
    c->cost = cost / r->pool->period_h;
    return DAYCLEAR_OK;
}

static void take_bound(void *context, double bound) {
    const compact *c = context;
    dc_uc_search *s = c->search;
    s->bound = fmax(s->bound, bound / s->relaxation.pool->period_h);
    dc_uc_show_progress(s, fmin(c->cost, s->cost));
}

/* Storage is left free if that costs no more, since a fixed mode would hide its price. */
static dc_status dispatch_best(compact *c) {
    dc_uc_search *s = c->search;
    dc_relaxation *r = &s->relaxation;
    size_t unit_fixings = (size_t)r->subproblems.unit_count * (size_t)r->pool->period_count;
    memset(r->fixed, DC_FREE, s->fixing_count);
    memcpy(r->fixed, c->best, unit_fixings);
    DC_TRY(dc_uc_submit_and_dispatch(s));
    if (unit_fixings == s->fixing_count || s->cost <= c->cost + DC_GAP_ROUNDING * fabs(c->cost))
        return DAYCLEAR_OK;
    memcpy(r->fixed, c->best, s->fixing_count);
    return dc_uc_submit_and_dispatch(s);
}

static dc_status solve(compact *c) {
    dc_uc_search *s = c->search;
    dc_relaxation *r = &s->relaxation;
    double hours = r->pool->period_h;
    DC_TRY(build(c));
    if (c->tangent_error > 0 && s->gap < DC_LEAST_TANGENT_GAP) {
        s->compact_work = INFINITY;
        return DAYCLEAR_OK;
    }
    s->compact_pivots =
        s->compact_pivots ? DC_COMPACT_GROWTH * s->compact_pivots : DC_FIRST_COMPACT_PIVOTS;
    s->compact_work = r->work + DC_WORK_PER_COMPACT_PIVOT * (double)s->compact_pivots;
    dc_mip_task task = {{r->stop, r->deadline, .gap = s->gap},
                        s->absolute_gap * hours,
                        s->cost * hours,
                        c->tangent_error,
                        s->compact_pivots,
                        c,
                        take_solution,
                        take_bound};
    DC_TRY(dc_mip_solve(&c->mip, &task, c->arena->error));
    if (c->cost < s->cost)
        DC_TRY(dispatch_best(c));
    memset(r->fixed, DC_FREE, s->fixing_count);
    return DAYCLEAR_OK;
}

dc_status dc_uc_search_compact(dc_uc_search *search) {
    DC_TRY(dc_uc_dispatch_incumbent(search));
    dc_arena scratch = {.error = search->relaxation.arena->error};
    dc_status status = solve(&(compact){search, &scratch, .cost = INFINITY});
    dc_arena_free(&scratch);
    return status;
}
