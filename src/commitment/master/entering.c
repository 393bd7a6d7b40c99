/* The master's choice of the entering variable, by partial pricing. */
#include "commitment/master/simplex.h"

#include "commitment/tolerances.h"

#include <math.h>

static dc_status make_room(dc_simplex *s) {
    int count = s->basis.rows->variable_count + (int)s->basis.rows->list.count;
    if (s->scratch_count >= count)
        return DAYCLEAR_OK;
    s->scratch_count = 2 * count;
    DC_TRY(DC_ALLOC(s->arena, s->amounts, s->scratch_count));
    return DC_ALLOC(s->arena, s->terms, s->scratch_count + 1);
}

/* Moves the amounts at the column's variables into the difference. */
static void gather(double *amounts, const dc_master_column *column, dc_master_column *difference) {
    int count = difference->count;
    for (const dc_term *term = column->terms; term < column->terms + column->count; term++) {
        difference->terms[count] = (dc_term){term->index, amounts[term->index]};
        count += fabs(amounts[term->index]) > DC_COLUMN_ZERO;
        amounts[term->index] = 0;
    }
    difference->count = count;
}

static void subtract_by_variable(dc_simplex *s, dc_entry *entry, const dc_entry *base) {
    for (int i = 0; i < entry->column.count; i++)
        s->amounts[entry->column.terms[i].index] += entry->column.terms[i].value;
    for (int i = 0; i < base->column.count; i++)
        s->amounts[base->column.terms[i].index] -= base->column.terms[i].value;
    gather(s->amounts, &entry->column, &entry->difference);
    gather(s->amounts, &base->column, &entry->difference);
}

static void restate_by_row(dc_simplex *s, dc_master_column *difference) {
    int count = 0;
    dc_rows_add_up(s->basis.rows, difference, 1, s->amounts);
    for (int row = 0; row < (int)s->basis.rows->list.count; row++) {
        difference->terms[count] = (dc_term){row, s->amounts[row]};
        count += fabs(s->amounts[row]) > DC_COLUMN_ZERO;
        s->amounts[row] = 0;
    }
    difference->count = count;
}

static dc_status subtract_base(dc_simplex *s, dc_entry *entry, const dc_entry *base) {
    dc_master_column *difference = &entry->difference;
    if (entry->listing != s->listing) {
        *difference = (dc_master_column){.terms = s->terms};
        if (entry != base)
            subtract_by_variable(s, entry, base);
        if (difference->count && s->basis.by_row)
            restate_by_row(s, difference);
        difference->terms = dc_arena_copy(&s->difference_arena, difference->terms,
                                          (size_t)difference->count, sizeof(dc_term));
        entry->listing = s->listing;
    }
    difference->cost =
        entry->column.cost - base->column.cost + (entry->excluded ? s->exclusion_cost : 0);
    return DC_CHECK(difference->terms);
}

/* By row, a pivot need not price the variables, but a term counts once for each row that it is in.
 */
static bool has_few_rows_per_variable(const dc_rows *rows) {
    size_t segments = 0;
    for (int period = 0; period < rows->pool->period_count; period++)
        segments += rows->system_segments[period].count + rows->own_segments[period].count;
    return segments <= DC_MOST_SEGMENTS_BY_ROW * (size_t)rows->pool->period_count;
}

/* The keys become the bases again after a few solves, and whenever there are new rows. */
static void renew_listing(dc_simplex *s) {
    if (s->basis.inverse && (size_t)s->basis.size == s->basis.rows->list.count &&
        ++s->listing_solves < DC_SOLVES_PER_LISTING)
        return;
    s->listing++;
    s->listing_solves = 0;
    s->basis.by_row = has_few_rows_per_variable(s->basis.rows);
    s->difference_arena.error = s->arena->error;
    dc_arena_reset(&s->difference_arena);
    for (int subproblem = 0; subproblem < s->basis.subproblem_count; subproblem++)
        s->basis.combinations[subproblem].base = s->basis.combinations[subproblem].key;
}

/* A subproblem with one column has no choice, and most of a large pool's are such. */
dc_status dc_simplex_list_columns(dc_simplex *s) {
    DC_TRY(make_room(s));
    renew_listing(s);
    s->priced.count = 0;
    s->cursor = 0;
    for (int subproblem = 0; subproblem < s->basis.subproblem_count; subproblem++) {
        const dc_combination *own = &s->basis.combinations[subproblem];
        for (size_t i = 0; own->entries.count > 1 && i < own->entries.count; i++) {
            dc_entry *entry = own->entries.at[i];
            if (entry->basic || !entry->excluded)
                DC_TRY(subtract_base(s, entry, own->base));
            if (!entry->excluded)
                DC_TRY(DC_PUSH(s->arena, &s->priced, (dc_priced_column){entry, entry->difference}));
        }
    }
    return DAYCLEAR_OK;
}

static double net_cost(const dc_simplex *s, const dc_master_column *difference) {
    return dc_column_net_cost(difference, s->basis.by_row ? s->duals : s->prices);
}

static double key_net_cost(const dc_simplex *s, int subproblem) {
    return net_cost(s, &s->basis.combinations[subproblem].key->difference);
}

/* Keeps the list in order, and no longer than `most`. */
static dc_status insert(dc_simplex *s, dc_candidate candidate, size_t most) {
    if (s->candidates.count < most)
        DC_TRY(DC_PUSH(s->arena, &s->candidates, candidate));
    else if (candidate.score >= s->candidates.at[most - 1].score)
        return DAYCLEAR_OK;
    size_t at = s->candidates.count - 1;
    for (; at > 0 && s->candidates.at[at - 1].score > candidate.score; at--)
        s->candidates.at[at] = s->candidates.at[at - 1];
    s->candidates.at[at] = candidate;
    return DAYCLEAR_OK;
}

/* The best column of the subproblem at the cursor, which moves on to the next. */
static dc_candidate price_next_subproblem(dc_simplex *s, double tolerance) {
    dc_candidate best = {NULL, s->priced.at[s->cursor].entry->subproblem, -tolerance};
    double key = key_net_cost(s, best.index);
    size_t at = s->cursor;
    for (; at < s->priced.count && s->priced.at[at].entry->subproblem == best.index; at++) {
        const dc_priced_column *column = &s->priced.at[at];
        double score = column->entry->basic ? 0 : net_cost(s, &column->difference) - key;
        if (score < best.score)
            best = (dc_candidate){column, best.index, score};
    }
    s->cursor = at;
    return best;
}

dc_status dc_simplex_shortlist(dc_simplex *s, double tolerance) {
    size_t most = DC_LEAST_CANDIDATES + (size_t)sqrt((double)s->priced.count);
    s->candidates.count = 0;
    for (size_t scanned = 0;
         scanned < s->priced.count && (scanned < DC_PRICING_SECTION || !s->candidates.count);) {
        size_t first = s->cursor;
        dc_candidate best = price_next_subproblem(s, tolerance);
        scanned += s->cursor - first;
        s->cursor %= s->priced.count;
        if (best.column)
            DC_TRY(insert(s, best, most));
    }
    return DAYCLEAR_OK;
}

dc_candidate dc_simplex_pick(dc_simplex *s, double tolerance, bool rescore) {
    dc_candidate best = {NULL, DC_NONE, -tolerance};
    size_t kept = 0;
    for (size_t i = 0; i < s->candidates.count; i++) {
        dc_candidate c = s->candidates.at[i];
        if (rescore && !c.column->entry->basic)
            c.score = net_cost(s, &c.column->difference) - key_net_cost(s, c.index);
        if (c.column->entry->basic || c.score >= -tolerance)
            continue;
        s->candidates.at[kept++] = c;
        best = c.score < best.score ? c : best;
    }
    s->candidates.count = kept;
    /* A dual that is outside its box often returns by itself, so the columns go first. */
    double least = tolerance / DC_TYPICAL_SLACK_MW;
    double most = best.index == DC_NONE ? least : fmax(least, -best.score / DC_SLACK_PRIORITY_MW);
    for (int row = 0; row < s->basis.size; row++) {
        double excess = -dc_lesser(s->high[row] - s->duals[row], s->duals[row] - s->low[row]);
        if (excess > most && s->basis.position_of[row] < 0) {
            most = excess;
            best = (dc_candidate){NULL, row, -DC_TYPICAL_SLACK_MW * excess};
        }
    }
    return best;
}
