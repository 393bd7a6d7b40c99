/* The elimination is right-looking. Columns hold the values, and rows only list their columns. */
#include "solver/piecewise/markowitz.h"

#include "solver/piecewise/tolerances.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* A row or a column. `count` of its terms are active: their other line has had no pivot yet. In a
 * column those come last. */
typedef struct {
    size_t start;
    int length, capacity, count;
    int previous, next; /* among the lines of the same count */
} line;

typedef struct {
    line line;
    int name; /* the caller's */
    bool done;
} nucleus_column;

typedef struct {
    line line;
    double multiplier; /* in the present step, and else 0 */
    int updated_in;    /* the last column that was seen to have it, in this step */
} nucleus_row;

struct dc_markowitz {
    dc_arena *arena;
    int row_count;
    nucleus_row *rows;
    DC_VECTOR(nucleus_column) columns;
    DC_VECTOR(dc_term) terms;      /* of all lines; one that outgrows its room moves to the end */
    int *first_row, *first_column; /* [count], up to row_count; a longer row is listed there */
    int columns_left;
    int *below; /* the rows that have a multiplier */
    int below_count;
};

/* The best pivot so far. Its cost is the most fill that it can cause. */
typedef struct {
    int row, column;
    long cost;
    double value;
    int lines_tried;
} candidate;

dc_status dc_markowitz_new(dc_arena *arena, int row_count, dc_markowitz **markowitz) {
    DC_TRY(DC_ALLOC(arena, *markowitz, 1));
    dc_markowitz *m = *markowitz;
    *m = (dc_markowitz){arena, row_count};
    DC_TRY(DC_ALLOC(arena, m->rows, row_count));
    DC_TRY(DC_ALLOC(arena, m->below, row_count));
    DC_TRY(DC_ALLOC(arena, m->first_row, row_count + 1));
    return DC_ALLOC(arena, m->first_column, row_count + 1);
}

/* ---- Lines, and their lists by count ---- */

typedef enum { ROW, COLUMN } line_kind;

static inline line *line_of(const dc_markowitz *m, line_kind kind, int index) {
    return kind == ROW ? &m->rows[index].line : &m->columns.at[index].line;
}

static inline int *list_of(const dc_markowitz *m, line_kind kind, int count) {
    return &(kind == ROW ? m->first_row
                         : m->first_column)[count < m->row_count ? count : m->row_count];
}

static inline void list(dc_markowitz *m, line_kind kind, int index) {
    line *own = line_of(m, kind, index);
    int *first = list_of(m, kind, own->count);
    own->previous = DC_NONE;
    own->next = *first;
    if (*first != DC_NONE)
        line_of(m, kind, *first)->previous = index;
    *first = index;
}

static inline void unlist(dc_markowitz *m, line_kind kind, int index) {
    const line *own = line_of(m, kind, index);
    if (own->previous == DC_NONE)
        *list_of(m, kind, own->count) = own->next;
    else
        line_of(m, kind, own->previous)->next = own->next;
    if (own->next != DC_NONE)
        line_of(m, kind, own->next)->previous = own->previous;
}

static inline dc_term *end_of(const dc_markowitz *m, const line *own) {
    return m->terms.at + own->start + own->length;
}

static inline dc_term *active_terms(const dc_markowitz *m, const line *column) {
    return end_of(m, column) - column->count;
}

/* Any pointer to terms is void after this. */
static dc_status make_room(dc_markowitz *m, line *own, int length) {
    own->capacity = 2 * length;
    size_t end = m->terms.count + (size_t)own->capacity;
    while (m->terms.capacity < end) {
        size_t before = m->terms.capacity;
        m->terms.at =
            dc_vector_grow(m->arena, m->terms.at, before, &m->terms.capacity, sizeof(dc_term));
        DC_TRY(DC_CHECK(m->terms.capacity > before));
    }
    if (own->length > 0)
        memcpy(m->terms.at + m->terms.count, m->terms.at + own->start,
               (size_t)own->length * sizeof(dc_term));
    own->start = m->terms.count;
    m->terms.count = end;
    return DAYCLEAR_OK;
}

static inline dc_status append(dc_markowitz *m, line *own, dc_term term) {
    if (own->length == own->capacity)
        DC_TRY(make_room(m, own, own->length + 1));
    *end_of(m, own) = term;
    own->length++;
    own->count++;
    return DAYCLEAR_OK;
}

/* ---- The start ---- */

static dc_status add_column(dc_markowitz *m, const dc_matrix *columns, int name,
                            const int *place_of_row) {
    DC_TRY(DC_PUSH(m->arena, &m->columns, (nucleus_column){.name = name}));
    line *own = &m->columns.at[m->columns.count - 1].line;
    DC_TRY(make_room(m, own, columns->start[name + 1] - columns->start[name] + 1));
    DC_MATRIX_EACH(term, columns, name)
        if (place_of_row[term->index] != DC_NONE)
            m->terms.at[own->start + (size_t)own->length++] = *term;
    DC_MATRIX_EACH(term, columns, name) {
        if (place_of_row[term->index] != DC_NONE)
            continue;
        DC_TRY(append(m, own, *term));
        m->rows[term->index].line.count++;
    }
    return DAYCLEAR_OK;
}

static dc_status fill_rows(dc_markowitz *m, const int *place_of_row) {
    for (int row = 0; row < m->row_count; row++) {
        line *own = &m->rows[row].line;
        if (place_of_row[row] == DC_NONE && own->count > 0) {
            DC_TRY(make_room(m, own, own->count));
            list(m, ROW, row);
        }
    }
    for (int column = 0; column < (int)m->columns.count; column++) {
        const line *own = line_of(m, COLUMN, column);
        for (const dc_term *term = active_terms(m, own); term < end_of(m, own); term++) {
            line *row = line_of(m, ROW, term->index);
            *end_of(m, row) = (dc_term){column};
            row->length++;
        }
        list(m, COLUMN, column);
    }
    return DAYCLEAR_OK;
}

dc_status dc_markowitz_start(dc_markowitz *m, const dc_matrix *columns, int count, const bool *done,
                             const int *place_of_row) {
    m->columns.count = 0;
    m->terms.count = 0;
    for (int i = 0; i <= m->row_count; i++) {
        m->first_row[i] = DC_NONE;
        m->first_column[i] = DC_NONE;
    }
    for (int row = 0; row < m->row_count; row++)
        if (place_of_row[row] == DC_NONE)
            m->rows[row] = (nucleus_row){0};
    for (int name = 0; name < count; name++)
        if (!done[name])
            DC_TRY(add_column(m, columns, name, place_of_row));
    m->columns_left = (int)m->columns.count;
    return fill_rows(m, place_of_row);
}

/* ---- Choosing a pivot ---- */

/* Weighs the column's entry in one row, or in all if that is DC_NONE. False if all are rounding. */
static bool try_column(const dc_markowitz *m, int column, int row, candidate *best) {
    const line *own = line_of(m, COLUMN, column);
    const dc_term *end = end_of(m, own);
    double largest = 0;
    for (const dc_term *term = end - own->count; term < end; term++)
        largest = fabs(term->value) > largest ? fabs(term->value) : largest;
    if (largest < DC_PWL_SINGULAR)
        return false;
    for (const dc_term *term = end - own->count; term < end; term++) {
        if ((row != DC_NONE && term->index != row) ||
            fabs(term->value) < DC_PWL_PIVOT_THRESHOLD * largest)
            continue;
        long cost = (long)(own->count - 1) * (m->rows[term->index].line.count - 1);
        if (cost < best->cost || (cost == best->cost && fabs(term->value) > fabs(best->value)))
            *best = (candidate){term->index, column, cost, term->value, best->lines_tried};
    }
    return true;
}

static void try_row(const dc_markowitz *m, int row, candidate *best) {
    const line *own = line_of(m, ROW, row);
    for (const dc_term *term = m->terms.at + own->start; term < end_of(m, own); term++) {
        const nucleus_column *column = &m->columns.at[term->index];
        if (!column->done && (long)(column->line.count - 1) * (own->count - 1) < best->cost)
            (void)try_column(m, term->index, row, best);
    }
}

/* Its rows are left out of their lists. */
static void take_out(dc_markowitz *m, int column) {
    const line *own = line_of(m, COLUMN, column);
    unlist(m, COLUMN, column);
    m->columns.at[column].done = true;
    m->columns_left--;
    for (const dc_term *term = active_terms(m, own); term < end_of(m, own); term++) {
        unlist(m, ROW, term->index);
        m->rows[term->index].line.count--;
    }
}

static void list_rows_of(dc_markowitz *m, int column, int except) {
    const line *own = line_of(m, COLUMN, column);
    for (const dc_term *term = active_terms(m, own); term < end_of(m, own); term++)
        if (term->index != except)
            list(m, ROW, term->index);
}

/* Call after each line. No line that is still to be tried is shorter than `count`. */
static bool is_good_enough(candidate *best, int count) {
    best->lines_tried++;
    return best->column != DC_NONE && (best->lines_tried >= DC_PWL_MARKOWITZ_LINES ||
                                       best->cost <= (long)(count - 1) * (count - 1));
}

static candidate choose_pivot(dc_markowitz *m) {
    candidate best = {DC_NONE, DC_NONE, LONG_MAX};
    int columns_seen = 0;
    for (int count = 0; columns_seen < m->columns_left; count++) {
        for (int at = m->first_column[count]; at != DC_NONE; at = line_of(m, COLUMN, at)->next) {
            if (!try_column(m, at, DC_NONE, &best)) {
                take_out(m, at);
                list_rows_of(m, at, DC_NONE);
                continue;
            }
            columns_seen++;
            if (is_good_enough(&best, count))
                return best;
        }
        for (int at = count ? m->first_row[count] : DC_NONE;
             at != DC_NONE && best.lines_tried < DC_PWL_MARKOWITZ_LINES;
             at = line_of(m, ROW, at)->next) {
            try_row(m, at, &best);
            if (is_good_enough(&best, count))
                return best;
        }
    }
    return best;
}

/* ---- Applying it ---- */

/* Makes the column's entry in the pivot's row inactive, and returns it. */
static double finish_entry(const dc_markowitz *m, line *own, int row) {
    dc_term *first = active_terms(m, own);
    dc_term *term = first;
    while (term->index != row)
        term++;
    dc_term found = *term;
    *term = *first;
    *first = found;
    own->count--;
    return found.value;
}

static dc_status subtract_multiples(dc_markowitz *m, int column, double entry) {
    line *own = line_of(m, COLUMN, column);
    int missing = m->below_count;
    for (dc_term *term = active_terms(m, own), *end = end_of(m, own); term < end; term++) {
        nucleus_row *row = &m->rows[term->index];
        term->value -= entry * row->multiplier;
        row->updated_in = column;
        missing -= row->multiplier != 0;
    }
    for (const int *index = m->below; missing > 0; index++) {
        nucleus_row *row = &m->rows[*index];
        if (row->updated_in == column)
            continue;
        DC_TRY(append(m, own, (dc_term){*index, -entry * row->multiplier}));
        DC_TRY(append(m, &row->line, (dc_term){column}));
        missing--;
    }
    return DAYCLEAR_OK;
}

static void find_multipliers(dc_markowitz *m, candidate pivot) {
    const line *own = line_of(m, COLUMN, pivot.column);
    m->below_count = 0;
    for (const dc_term *term = active_terms(m, own); term < end_of(m, own); term++) {
        if (term->index == pivot.row || fabs(term->value) < DC_PWL_ZERO)
            continue;
        m->rows[term->index].multiplier = term->value / pivot.value;
        m->rows[term->index].updated_in = DC_NONE;
        m->below[m->below_count++] = term->index;
    }
}

static dc_status eliminate(dc_markowitz *m, candidate pivot) {
    const line *row = line_of(m, ROW, pivot.row);
    take_out(m, pivot.column);
    find_multipliers(m, pivot);
    for (size_t at = row->start; at < row->start + (size_t)row->length; at++) {
        int column = m->terms.at[at].index;
        if (m->columns.at[column].done)
            continue;
        unlist(m, COLUMN, column);
        double entry = finish_entry(m, line_of(m, COLUMN, column), pivot.row);
        if (m->below_count > 0 && fabs(entry) >= DC_PWL_ZERO)
            DC_TRY(subtract_multiples(m, column, entry));
        list(m, COLUMN, column);
    }
    for (int i = 0; i < m->below_count; i++)
        m->rows[m->below[i]].multiplier = 0;
    list_rows_of(m, pivot.column, pivot.row);
    return DAYCLEAR_OK;
}

dc_status dc_markowitz_next(dc_markowitz *m, dc_markowitz_pivot *pivot) {
    candidate best = choose_pivot(m);
    pivot->column = DC_NONE;
    if (best.column == DC_NONE)
        return DAYCLEAR_OK;
    DC_TRY(eliminate(m, best));
    const nucleus_column *own = &m->columns.at[best.column];
    *pivot = (dc_markowitz_pivot){own->name, best.row, best.value, m->terms.at + own->line.start,
                                  own->line.length};
    return DAYCLEAR_OK;
}
