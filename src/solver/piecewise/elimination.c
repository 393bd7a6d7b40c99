/* Computes a basis's LU factors. Column and row singletons come first, as they cause no fill. What
 * is left, the nucleus, goes to markowitz.c. */
#include "solver/piecewise/factors.h"

#include "solver/piecewise/markowitz.h"
#include "solver/piecewise/tolerances.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* A column is named by its position in the basis as it was before. */
typedef struct dc_elimination {
    dc_matrix columns, rows;
    int *column_count, *row_count; /* of entries in rows and columns that are still to come */
    bool *column_done;
    int *queue;
    int *before, *basic; /* [position] the basic variables before and after */
    int count;           /* of the columns */
    int steps;           /* pivots so far */
    dc_markowitz *nucleus;
} elimination;

dc_status dc_factors_new(dc_arena *arena, int size, int most_columns, dc_factors *factors) {
    *factors = (dc_factors){arena, size};
    DC_TRY(DC_ALLOC(arena, factors->elimination, 1));
    elimination *e = factors->elimination;
    int **by_row[] = {&factors->place_of_row, &factors->row_at, &factors->latest_term,
                      &e->row_count};
    for (size_t i = 0; i < DC_COUNT(by_row); i++)
        DC_TRY(DC_ALLOC(arena, *by_row[i], size));
    int **by_column[] = {&e->column_count, &e->queue, &e->before};
    for (size_t i = 0; i < DC_COUNT(by_column); i++)
        DC_TRY(DC_ALLOC(arena, *by_column[i], most_columns));
    dc_matrix *matrices[] = {&factors->lower.lines, &factors->upper.lines,
                             &factors->lower_rows.lines, &factors->upper_rows.lines, &e->rows};
    for (size_t i = 0; i < DC_COUNT(matrices); i++)
        DC_TRY(dc_matrix_new(arena, size, matrices[i]));
    DC_TRY(dc_matrix_new(arena, most_columns, &e->columns));
    DC_TRY(DC_ALLOC(arena, factors->diagonal, size));
    factors->upper.diagonal = factors->diagonal;
    factors->upper_rows.diagonal = factors->diagonal;
    DC_TRY(DC_ALLOC(arena, e->column_done, most_columns));
    DC_TRY(dc_sparse_new(arena, size, &factors->unwanted));
    return dc_markowitz_new(arena, size, &e->nucleus);
}

static bool is_pivoted(const dc_factors *f, int row) {
    return f->place_of_row[row] != DC_NONE;
}

static dc_status start(dc_factors *f, const dc_matrix *columns, int *basic, int count) {
    elimination *e = f->elimination;
    e->count = count;
    size_t terms = 0;
    for (int i = 0; i < count; i++)
        terms += (size_t)(columns->start[basic[i] + 1] - columns->start[basic[i]]);
    DC_TRY(dc_matrix_reserve(f->arena, &e->columns, terms));
    for (int i = 0; i < count; i++) {
        DC_MATRIX_EACH(term, columns, basic[i])
            e->columns.terms.at[e->columns.terms.count++] = *term;
        e->columns.start[i + 1] = (int)e->columns.terms.count;
        e->column_count[i] = e->columns.start[i + 1] - e->columns.start[i];
        e->column_done[i] = false;
        e->before[i] = basic[i];
    }
    DC_TRY(dc_matrix_transpose(f->arena, &e->columns, count, &e->rows, f->size));
    for (int i = 0; i < f->size; i++) {
        e->row_count[i] = e->rows.start[i + 1] - e->rows.start[i];
        f->place_of_row[i] = DC_NONE;
        f->latest_term[i] = DC_NONE;
    }
    e->basic = basic;
    e->steps = 0;
    dc_sparse_clear(&f->unwanted);
    f->lower.lines.terms.count = 0;
    f->upper.lines.terms.count = 0;
    f->etas.count = 0;
    f->eta_terms.count = 0;
    f->eta_links.count = 0;
    f->eta_words.count = 0;
    f->eta_reads = 0;
    return DAYCLEAR_OK;
}

/* The lower factor's entries keep their rows until all rows have a place. */
static dc_status add_entry(dc_factors *f, int row, double value, int pivot_row, double pivot) {
    if (row == pivot_row || fabs(value) < DC_PWL_ZERO)
        return DAYCLEAR_OK;
    return is_pivoted(f, row)
               ? DC_PUSH(f->arena, &f->upper.lines.terms, (dc_term){f->place_of_row[row], value})
               : DC_PUSH(f->arena, &f->lower.lines.terms, (dc_term){row, value / pivot});
}

static void end_step(dc_factors *f, int variable, int row, double pivot) {
    int step = f->elimination->steps++;
    f->elimination->basic[step] = variable;
    f->place_of_row[row] = step;
    f->row_at[step] = row;
    f->diagonal[step] = pivot;
    f->lower.lines.start[step + 1] = (int)f->lower.lines.terms.count;
    f->upper.lines.start[step + 1] = (int)f->upper.lines.terms.count;
}

static dc_status pivot_on_singleton(dc_factors *f, int column, int row, double pivot) {
    elimination *e = f->elimination;
    DC_MATRIX_EACH(term, &e->columns, column)
        DC_TRY(add_entry(f, term->index, term->value, row, pivot));
    e->column_done[column] = true;
    end_step(f, e->before[column], row, pivot);
    return DAYCLEAR_OK;
}

static dc_status take_column_singletons(dc_factors *f) {
    elimination *e = f->elimination;
    int queued = 0;
    for (int column = 0; column < e->count; column++)
        if (e->column_count[column] == 1)
            e->queue[queued++] = column;
    for (int next = 0; next < queued; next++) {
        dc_term pivot = {DC_NONE, 0};
        DC_MATRIX_EACH(term, &e->columns, e->queue[next])
            pivot = is_pivoted(f, term->index) ? pivot : *term;
        if (fabs(pivot.value) < DC_PWL_SINGULAR)
            continue;
        DC_TRY(pivot_on_singleton(f, e->queue[next], pivot.index, pivot.value));
        DC_MATRIX_EACH(term, &e->rows, pivot.index) {
            e->column_count[term->index]--;
            if (e->column_count[term->index] == 1 && !e->column_done[term->index])
                e->queue[queued++] = term->index;
        }
    }
    return DAYCLEAR_OK;
}

static dc_status take_row_singletons(dc_factors *f) {
    elimination *e = f->elimination;
    int queued = 0;
    for (int row = 0; row < f->size; row++)
        if (e->row_count[row] == 1 && !is_pivoted(f, row))
            e->queue[queued++] = row;
    for (int next = 0; next < queued; next++) {
        dc_term pivot = {DC_NONE, 0};
        DC_MATRIX_EACH(term, &e->rows, e->queue[next])
            pivot = e->column_done[term->index] ? pivot : *term;
        if (fabs(pivot.value) < DC_PWL_SINGULAR)
            continue;
        DC_TRY(pivot_on_singleton(f, pivot.index, e->queue[next], pivot.value));
        DC_MATRIX_EACH(term, &e->columns, pivot.index) {
            e->row_count[term->index]--;
            if (e->row_count[term->index] == 1 && !is_pivoted(f, term->index))
                e->queue[queued++] = term->index;
        }
    }
    return DAYCLEAR_OK;
}

static dc_status eliminate_nucleus(dc_factors *f) {
    elimination *e = f->elimination;
    dc_markowitz_pivot pivot;
    if (e->steps == f->size)
        return DAYCLEAR_OK;
    DC_TRY(dc_markowitz_start(e->nucleus, &e->columns, e->count, e->column_done, f->place_of_row));
    DC_TRY(dc_markowitz_next(e->nucleus, &pivot));
    while (pivot.column != DC_NONE) {
        for (const dc_term *term = pivot.terms; term < pivot.terms + pivot.count; term++)
            DC_TRY(add_entry(f, term->index, term->value, pivot.row, pivot.value));
        end_step(f, e->before[pivot.column], pivot.row, pivot.value);
        DC_TRY(dc_markowitz_next(e->nucleus, &pivot));
    }
    return DAYCLEAR_OK;
}

dc_status dc_factorise(dc_factors *factors, const dc_matrix *columns, const int *slack_of_row,
                       int *basic, int count) {
    dc_factors *f = factors;
    DC_TRY(start(f, columns, basic, count));
    DC_TRY(take_column_singletons(f));
    DC_TRY(take_row_singletons(f));
    DC_TRY(eliminate_nucleus(f));
    for (int row = 0; row < f->size; row++)
        if (!is_pivoted(f, row))
            end_step(f, slack_of_row[row], row,
                     columns->terms.at[columns->start[slack_of_row[row]]].value);
    assert(f->elimination->steps == f->size && "every row has one pivot");
    for (size_t i = 0; i < f->lower.lines.terms.count; i++)
        f->lower.lines.terms.at[i].index = f->place_of_row[f->lower.lines.terms.at[i].index];
    DC_TRY(dc_matrix_transpose(f->arena, &f->lower.lines, f->size, &f->lower_rows.lines, f->size));
    DC_TRY(dc_matrix_transpose(f->arena, &f->upper.lines, f->size, &f->upper_rows.lines, f->size));
    dc_triangle *triangles[] = {&f->lower, &f->upper, &f->lower_rows, &f->upper_rows};
    for (size_t i = 0; i < DC_COUNT(triangles); i++)
        DC_TRY(dc_triangle_finish(f->arena, triangles[i], f->size));
    return DAYCLEAR_OK;
}
