/* A round of cuts. The inequalities to round are rows of the tableau, and sums of a few rows in
 * which the continuous columns that are far from their bounds cancel. Each row counts as the
 * equation "its terms less its variable are 0". */
#include "solver/mip/state.h"

typedef struct {
    dc_mip_row row;
    double efficacy, norm;
    int serial;
} candidate;

typedef struct {
    dc_mip_search *search;
    dc_arena *arena;
    dc_mir *mir;
    double *distances;               /* [variable]: from its nearest bound */
    DC_VECTOR(dc_term) * tight_rows; /* [continuous column]: its entries in rows at a bound */
    dc_sparse_vector base;           /* [variable] */
    DC_VECTOR(candidate) candidates;
} separation;

static dc_status round_base(separation *p, bool *found) {
    for (int sign = -1; sign <= 1; sign += 2) {
        candidate c = {.serial = (int)p->candidates.count};
        c.efficacy = dc_mir_round(p->mir, &p->base, sign, &c.row);
        if (c.efficacy < DC_MIP_LEAST_EFFICACY || c.row.count > DC_MIP_MOST_CUT_TERMS)
            continue;
        c.row.terms = dc_arena_copy(p->arena, c.row.terms, (size_t)c.row.count, sizeof(dc_term));
        DC_TRY(DC_CHECK(c.row.terms));
        for (int i = 0; i < c.row.count; i++)
            c.norm += c.row.terms[i].value * c.row.terms[i].value;
        c.norm = sqrt(c.norm);
        DC_TRY(DC_PUSH(p->arena, &p->candidates, c));
        *found = true;
    }
    return DAYCLEAR_OK;
}

static int compare_falling(const void *a, const void *b) {
    const dc_term *left = a;
    const dc_term *right = b;
    return left->value != right->value ? DC_COMPARE(right->value, left->value)
                                       : DC_COMPARE(left->index, right->index);
}

static dc_status round_tableau_rows(separation *p) {
    const dc_mip_search *s = p->search;
    DC_VECTOR(dc_term) fractional = {0};
    bool found = false;
    for (size_t i = 0; i < s->integers.count; i++) {
        dc_term column = {s->integers.at[i], dc_mip_fractionality(s->values[s->integers.at[i]])};
        if (column.value > DC_MIP_LEAST_REMAINDER && dc_pwl_is_basic(s->lp, column.index))
            DC_TRY(DC_PUSH(p->arena, &fractional, column));
    }
    dc_sort(fractional.at, fractional.count, sizeof(dc_term), compare_falling);
    for (size_t i = 0; i < fractional.count && i < DC_MIP_MOST_TABLEAU_ROWS; i++) {
        const dc_term *terms = NULL;
        size_t count = dc_pwl_tableau_row(s->lp, fractional.at[i].index, &terms);
        dc_sparse_add(&p->base, fractional.at[i].index, 1);
        for (size_t at = 0; at < count; at++)
            dc_sparse_add(&p->base, terms[at].index, terms[at].value);
        DC_TRY(round_base(p, &found));
        dc_sparse_clear(&p->base);
    }
    return DAYCLEAR_OK;
}

static void add_row(separation *p, int index, double factor) {
    const dc_mip_row *row = dc_mip_row_at(p->search, index);
    for (int i = 0; i < row->count; i++) {
        double change = factor * row->terms[i].value;
        dc_sparse_add(&p->base, row->terms[i].index, change);
        if (fabs(p->base.value[row->terms[i].index]) <= DC_MIP_CANCELLATION * fabs(change))
            dc_sparse_remove(&p->base, row->terms[i].index);
    }
    dc_sparse_add(&p->base, dc_mip_column_count(p->search) + index, -factor);
}

/* A tight row with the column that is not in the sum yet; its index may be DC_NONE. The choice is
 * random, so that each round tries other sums. */
static dc_term cancelling_row(const separation *p, int column) {
    const dc_mip_search *s = p->search;
    dc_term chosen = {DC_NONE, 0};
    int seen = 0;
    for (size_t i = 0; i < p->tight_rows[column].count; i++) {
        dc_term entry = p->tight_rows[column].at[i];
        if (p->base.value[dc_mip_column_count(s) + entry.index] != 0)
            continue;
        if (dc_random_int(&s->shared->random, 0, seen) == 0)
            chosen = entry;
        seen++;
    }
    return chosen;
}

/* Cancels the continuous column that weakens the cut most. False if none can be. */
static bool aggregate(separation *p) {
    dc_term chosen = {DC_NONE, 0};
    double most = DC_MIP_AT_BOUND;
    DC_SPARSE_EACH(column, &p->base) {
        if (column >= dc_mip_column_count(p->search))
            break;
        double weakening = fabs(p->base.value[column]) * p->distances[column];
        dc_term row = weakening > most ? cancelling_row(p, column) : (dc_term){DC_NONE, 0};
        if (row.index != DC_NONE) {
            most = weakening;
            chosen = (dc_term){row.index, -p->base.value[column] / row.value};
        }
    }
    if (chosen.index != DC_NONE)
        add_row(p, chosen.index, chosen.value);
    return chosen.index != DC_NONE;
}

static bool is_tight(const separation *p, int row) {
    return p->distances[dc_mip_column_count(p->search) + row] < DC_MIP_AT_BOUND;
}

static dc_status list_tight_rows(separation *p) {
    const dc_mip_search *s = p->search;
    int count = dc_mip_column_count(s) + dc_mip_row_count(s);
    DC_TRY(DC_ALLOC(p->arena, p->distances, count));
    DC_TRY(DC_ALLOC(p->arena, p->tight_rows, dc_mip_column_count(s)));
    for (int i = 0; i < count; i++)
        p->distances[i] = dc_mir_bound_distance(p->mir, i);
    for (int index = 0; index < (int)s->mip.rows.count; index++) {
        const dc_mip_row *row = dc_mip_row_at(s, index);
        for (int i = 0; is_tight(p, index) && i < row->count; i++) {
            dc_term term = row->terms[i];
            if (!s->mip.columns.at[term.index].integer && fabs(term.value) > DC_MIP_LEAST_DIVISOR &&
                p->distances[term.index] > DC_MIP_AT_BOUND)
                DC_TRY(DC_PUSH(p->arena, &p->tight_rows[term.index], (dc_term){index, term.value}));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status round_aggregated_rows(separation *p) {
    for (int row = 0; row < dc_mip_row_count(p->search); row++) {
        bool found = false;
        if (!is_tight(p, row) && !dc_mip_row_at(p->search, row)->rounds)
            continue;
        add_row(p, row, 1);
        DC_TRY(round_base(p, &found));
        for (int added = 0; added < DC_MIP_MOST_AGGREGATIONS && aggregate(p); added++)
            DC_TRY(round_base(p, &found));
        dc_sparse_clear(&p->base);
    }
    return DAYCLEAR_OK;
}

static int compare_candidates(const void *a, const void *b) {
    const candidate *left = a;
    const candidate *right = b;
    return compare_falling(&(dc_term){left->serial, left->efficacy},
                           &(dc_term){right->serial, right->efficacy});
}

/* Whether the candidate is nearly parallel to one of the first `count`. */
static bool is_parallel(separation *p, const candidate *c, size_t count) {
    bool parallel = false;
    for (int i = 0; i < c->row.count; i++)
        dc_sparse_add(&p->base, c->row.terms[i].index, c->row.terms[i].value);
    for (size_t at = 0; !parallel && at < count; at++) {
        const candidate *other = &p->candidates.at[at];
        double product = 0;
        for (int i = 0; i < other->row.count; i++)
            product += other->row.terms[i].value * p->base.value[other->row.terms[i].index];
        parallel = product > DC_MIP_MOST_PARALLELISM * c->norm * other->norm;
    }
    dc_sparse_clear(&p->base);
    return parallel;
}

static dc_status keep_best(separation *p) {
    dc_mip_search *s = p->search;
    size_t kept = 0;
    dc_sort(p->candidates.at, p->candidates.count, sizeof(candidate), compare_candidates);
    for (size_t i = 0; i < p->candidates.count && kept < DC_MIP_MOST_CUTS_PER_ROUND; i++) {
        candidate c = p->candidates.at[i];
        if (is_parallel(p, &c, kept))
            continue;
        p->candidates.at[kept++] = c;
        c.row.terms = dc_arena_copy(&s->arena, c.row.terms, (size_t)c.row.count, sizeof(dc_term));
        DC_TRY(DC_CHECK(c.row.terms));
        DC_TRY(DC_PUSH(&s->arena, &s->cuts, (dc_mip_cut){c.row}));
    }
    return DAYCLEAR_OK;
}

static dc_status separate(separation *p) {
    DC_TRY(dc_mir_new(p->search, p->arena, &p->mir));
    DC_TRY(dc_sparse_new(p->arena, dc_pwl_variable_count(p->search->lp), &p->base));
    DC_TRY(list_tight_rows(p));
    DC_TRY(round_aggregated_rows(p));
    DC_TRY(round_tableau_rows(p));
    return keep_best(p);
}

dc_status dc_mip_separate(dc_mip_search *s) {
    dc_arena scratch = {.error = s->arena.error};
    dc_status status = separate(&(separation){s, &scratch});
    dc_arena_free(&scratch);
    return status;
}
