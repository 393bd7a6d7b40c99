/* Gaussian elimination of free columns, which the simplex cannot take. In a load flow in angles it
 * leaves each island's balance, and line limits in shift factors: the rows that make good cuts. */
#include "solver/mip/state.h"

typedef struct {
    dc_mip *mip;
    dc_arena *arena;
    DC_VECTOR(int) * rows_of; /* [free column]: a superset of its rows */
    dc_sparse_vector sum;
} elimination;

static bool is_free(const dc_mip_column *column) {
    return isinf(column->lower) && isinf(column->upper);
}

static double entry_of(const dc_mip_row *row, int column) {
    for (int i = 0; i < row->count; i++)
        if (row->terms[i].index == column)
            return row->terms[i].value;
    return 0;
}

/* The shortest equality with a large enough entry; DC_NONE if there is none. */
static int choose_equality(const elimination *e, int column) {
    const dc_mip_row *rows = e->mip->rows.at;
    const int *listed = e->rows_of[column].at;
    double largest = 0;
    int best = DC_NONE;
    for (size_t i = 0; i < e->rows_of[column].count; i++)
        if (rows[listed[i]].lower == rows[listed[i]].upper)
            largest = fmax(largest, fabs(entry_of(&rows[listed[i]], column)));
    for (size_t i = 0; largest > 0 && i < e->rows_of[column].count; i++) {
        const dc_mip_row *row = &rows[listed[i]];
        if (row->lower == row->upper &&
            fabs(entry_of(row, column)) >= DC_MIP_ELIMINATION_PIVOT * largest &&
            (best == DC_NONE || row->count < rows[best].count))
            best = listed[i];
    }
    return best;
}

static dc_status add_multiple(elimination *e, int index, const dc_mip_row *equality,
                              double factor) {
    dc_mip_row *row = &e->mip->rows.at[index];
    for (int i = 0; i < row->count; i++)
        dc_sparse_add(&e->sum, row->terms[i].index, row->terms[i].value);
    for (int i = 0; i < equality->count; i++) {
        int column = equality->terms[i].index;
        double change = factor * equality->terms[i].value;
        if (e->sum.value[column] == 0 && is_free(&e->mip->columns.at[column]))
            DC_TRY(DC_PUSH(e->arena, &e->rows_of[column], index));
        dc_sparse_add(&e->sum, column, change);
        if (fabs(e->sum.value[column]) <= DC_MIP_CANCELLATION * fabs(change))
            dc_sparse_remove(&e->sum, column);
    }
    DC_TRY(DC_ALLOC(e->arena, row->terms, row->count + equality->count));
    row->count = 0;
    DC_SPARSE_EACH(column, &e->sum)
        row->terms[row->count++] = (dc_term){column, e->sum.value[column]};
    dc_sparse_clear(&e->sum);
    row->lower += factor * equality->lower;
    row->upper += factor * equality->lower;
    return DAYCLEAR_OK;
}

static dc_status eliminate(elimination *e, int column) {
    int chosen = choose_equality(e, column);
    if (chosen == DC_NONE)
        return DAYCLEAR_OK;
    dc_mip_row equality = e->mip->rows.at[chosen];
    double pivot = entry_of(&equality, column);
    e->mip->rows.at[chosen] = (dc_mip_row){-INFINITY, INFINITY};
    for (size_t i = 0; i < e->rows_of[column].count; i++) {
        int row = e->rows_of[column].at[i];
        double entry = entry_of(&e->mip->rows.at[row], column);
        if (entry != 0)
            DC_TRY(add_multiple(e, row, &equality, -entry / pivot));
    }
    e->mip->columns.at[column].lower = e->mip->columns.at[column].upper = 0;
    return DAYCLEAR_OK;
}

dc_status dc_mip_eliminate_free_columns(dc_mip *mip, dc_arena *arena) {
    elimination e = {mip, arena};
    DC_TRY(DC_ALLOC(arena, e.rows_of, mip->columns.count));
    DC_TRY(dc_sparse_new(arena, (int)mip->columns.count, &e.sum));
    for (size_t row = 0; row < mip->rows.count; row++) {
        for (int i = 0; i < mip->rows.at[row].count; i++) {
            int column = mip->rows.at[row].terms[i].index;
            if (is_free(&mip->columns.at[column]))
                DC_TRY(DC_PUSH(arena, &e.rows_of[column], (int)row));
        }
    }
    for (size_t column = 0; column < mip->columns.count; column++)
        if (is_free(&mip->columns.at[column]) && mip->columns.at[column].cost == 0)
            DC_TRY(eliminate(&e, (int)column));
    return DAYCLEAR_OK;
}
