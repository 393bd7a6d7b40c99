/* Presolve and scaling. Only the integer columns of a solution are wanted, and those are only ever
 * fixed, so nothing needs to be undone afterwards. */
#include "solver/mip/state.h"

typedef struct {
    dc_mip *mip;
    /* [column]: how many rows could be violated by moving it down, and up */
    int (*locks)[DC_MIP_DIRECTIONS];
    bool changed, feasible;
} presolve;

/* The least and the most that some terms can add up to. */
typedef struct {
    double least, most;
} range;

dc_status dc_mip_copy_row(dc_arena *arena, dc_mip_row row, dc_mip *mip) {
    row.terms = dc_arena_copy(arena, row.terms, (size_t)row.count, sizeof *row.terms);
    DC_TRY(DC_CHECK(row.terms));
    return DC_PUSH(arena, &mip->rows, row);
}

static range range_of_term(const dc_mip *mip, dc_term term) {
    const dc_mip_column *column = &mip->columns.at[term.index];
    return term.value > 0 ? (range){term.value * column->lower, term.value * column->upper}
                          : (range){term.value * column->upper, term.value * column->lower};
}

static range range_without(const dc_mip *mip, const dc_mip_row *row, int left_out) {
    range sum = {0, 0};
    for (int i = 0; i < row->count; i++) {
        range term = i == left_out ? (range){0, 0} : range_of_term(mip, row->terms[i]);
        sum.least += term.least;
        sum.most += term.most;
    }
    return sum;
}

static void drop_fixed_terms(const dc_mip *mip, dc_mip_row *row) {
    int kept = 0;
    for (int i = 0; i < row->count; i++) {
        const dc_mip_column *column = &mip->columns.at[row->terms[i].index];
        if (column->lower < column->upper) {
            row->terms[kept++] = row->terms[i];
        } else {
            row->lower -= row->terms[i].value * column->lower;
            row->upper -= row->terms[i].value * column->lower;
        }
    }
    row->count = kept;
}

/* A bound that a row implies only makes the LP degenerate. So a continuous column takes it only if
 * that fixes the column, or if the row is then dropped. */
static void tighten(presolve *p, dc_mip_column *column, range implied, bool replaces_row) {
    if (column->integer)
        implied = (range){ceil(implied.least - DC_MIP_INFEASIBILITY),
                          floor(implied.most + DC_MIP_INFEASIBILITY)};
    double lower = fmax(column->lower, implied.least);
    double upper = fmin(column->upper, implied.most);
    bool fixes = upper - lower <= DC_MIP_ROUNDING;
    if (column->integer && lower > upper)
        p->feasible = false;
    if (!(fixes || column->integer || replaces_row))
        return;
    if (fixes)
        lower = upper = fmax(column->lower, upper);
    p->changed = p->changed || lower > column->lower || upper < column->upper;
    column->lower = lower;
    column->upper = upper;
}

/* A row that cannot be violated is left without terms or bounds. */
static void reduce_row(presolve *p, dc_mip_row *row) {
    drop_fixed_terms(p->mip, row);
    range sum = range_without(p->mip, row, DC_NONE);
    if (sum.least > row->upper + DC_MIP_INFEASIBILITY ||
        sum.most < row->lower - DC_MIP_INFEASIBILITY)
        p->feasible = false;
    for (int i = 0; i < row->count && isfinite(sum.most - sum.least); i++) {
        double entry = row->terms[i].value;
        range own = range_of_term(p->mip, row->terms[i]);
        double least = (row->lower - (sum.most - own.most)) / entry;
        double most = (row->upper - (sum.least - own.least)) / entry;
        tighten(p, &p->mip->columns.at[row->terms[i].index],
                entry > 0 ? (range){least, most} : (range){most, least}, row->count == 1);
    }
    bool is_bound = row->count <= 1 && isfinite(sum.most - sum.least);
    if (is_bound ||
        (sum.least >= row->lower - DC_MIP_ROUNDING && sum.most <= row->upper + DC_MIP_ROUNDING))
        *row = (dc_mip_row){-INFINITY, INFINITY};
}

static void count_locks(presolve *p) {
    for (size_t column = 0; column < p->mip->columns.count; column++)
        p->locks[column][DC_MIP_DOWN] = p->locks[column][DC_MIP_UP] = 0;
    for (size_t index = 0; index < p->mip->rows.count; index++) {
        const dc_mip_row *row = &p->mip->rows.at[index];
        for (int i = 0; i < row->count; i++) {
            bool rises = row->terms[i].value > 0;
            p->locks[row->terms[i].index][rises ? DC_MIP_DOWN : DC_MIP_UP] += !isinf(row->lower);
            p->locks[row->terms[i].index][rises ? DC_MIP_UP : DC_MIP_DOWN] += !isinf(row->upper);
        }
    }
}

/* A column that no row keeps from its cheaper bound goes there. */
static void fix_dominated_columns(presolve *p) {
    count_locks(p);
    for (size_t i = 0; i < p->mip->columns.count; i++) {
        dc_mip_column *column = &p->mip->columns.at[i];
        if (column->cost >= 0 && !p->locks[i][DC_MIP_DOWN] && !isinf(column->lower))
            tighten(p, column, (range){column->lower, column->lower}, false);
        else if (column->cost <= 0 && !p->locks[i][DC_MIP_UP] && !isinf(column->upper))
            tighten(p, column, (range){column->upper, column->upper}, false);
    }
}

static bool is_unbounded_slack(const dc_mip_column *column) {
    return column->lower == 0 && isinf(column->upper) && column->cost > 0;
}

/* A slack is never more than the most by which the rest of its one row can be violated. */
static void bound_slacks(dc_mip *mip, const dc_mip_row *row) {
    range rest = {0, 0};
    for (int i = 0; i < row->count; i++) {
        if (is_unbounded_slack(&mip->columns.at[row->terms[i].index]))
            continue;
        rest.least += range_of_term(mip, row->terms[i]).least;
        rest.most += range_of_term(mip, row->terms[i]).most;
    }
    for (int i = 0; i < row->count; i++) {
        dc_mip_column *column = &mip->columns.at[row->terms[i].index];
        double entry = row->terms[i].value;
        if (is_unbounded_slack(column))
            column->upper =
                fmax(0, (entry > 0 ? row->lower - rest.least : row->upper - rest.most) / entry);
    }
}

static dc_status compact(dc_mip *mip, dc_arena *arena, double *solution) {
    int *moved_to = NULL;
    size_t kept = 0;
    DC_TRY(DC_ALLOC(arena, moved_to, mip->columns.count));
    for (size_t i = 0; i < mip->rows.count; i++) {
        drop_fixed_terms(mip, &mip->rows.at[i]);
        if (!isinf(mip->rows.at[i].lower) || !isinf(mip->rows.at[i].upper))
            mip->rows.at[kept++] = mip->rows.at[i];
    }
    mip->rows.count = kept;
    kept = 0;
    for (size_t i = 0; i < mip->columns.count; i++) {
        dc_mip_column column = mip->columns.at[i];
        moved_to[i] = column.lower < column.upper ? (int)kept : DC_NONE;
        if (column.lower < column.upper) {
            mip->columns.at[kept++] = column;
        } else {
            solution[column.origin] = column.lower;
            mip->constant += column.cost * column.lower;
        }
    }
    mip->columns.count = kept;
    for (dc_mip_column *column = mip->columns.at; column < mip->columns.at + kept; column++)
        column->indicator = column->indicator == DC_NONE ? DC_NONE : moved_to[column->indicator];
    for (size_t row = 0; row < mip->rows.count; row++)
        for (int i = 0; i < mip->rows.at[row].count; i++)
            mip->rows.at[row].terms[i].index = moved_to[mip->rows.at[row].terms[i].index];
    return DAYCLEAR_OK;
}

dc_status dc_mip_presolve(dc_mip *mip, dc_arena *arena, double *solution, bool *feasible) {
    presolve p = {mip, .changed = true, .feasible = true};
    DC_TRY(DC_ALLOC(arena, p.locks, mip->columns.count));
    for (size_t row = 0; row < mip->rows.count; row++)
        bound_slacks(mip, &mip->rows.at[row]);
    for (int pass = 0; p.changed && p.feasible && pass < DC_MIP_MOST_PRESOLVE_PASSES; pass++) {
        p.changed = false;
        for (size_t row = 0; row < mip->rows.count; row++)
            reduce_row(&p, &mip->rows.at[row]);
        fix_dominated_columns(&p);
    }
    *feasible = p.feasible;
    return compact(mip, arena, solution);
}

static double power_of_two_near(double size) {
    return size > 0 ? ldexp(1, ilogb(size)) : 1;
}

/* A slack's range says little of its values, so no column's scale exceeds this. */
static double largest_integer_entry(const dc_mip *mip) {
    double largest = 1;
    for (const dc_mip_row *row = mip->rows.at; row < mip->rows.at + mip->rows.count; row++)
        for (int i = 0; i < row->count; i++)
            if (mip->columns.at[row->terms[i].index].integer)
                largest = fmax(largest, fabs(row->terms[i].value));
    return largest;
}

dc_status dc_mip_scale(dc_mip *mip, dc_arena *arena) {
    double *scales = NULL;
    double most = largest_integer_entry(mip);
    DC_TRY(DC_ALLOC(arena, scales, mip->columns.count));
    for (size_t i = 0; i < mip->columns.count; i++) {
        dc_mip_column *column = &mip->columns.at[i];
        if (isinf(column->lower) || isinf(column->upper))
            return DC_FAIL_NUMERICALLY(arena->error, "a column of the MIP has no bound");
        scales[i] = column->integer
                        ? 1
                        : power_of_two_near(fmax(1, fmin(most, column->upper - column->lower)));
        column->lower /= scales[i];
        column->upper /= scales[i];
        column->cost *= scales[i];
    }
    for (dc_mip_row *row = mip->rows.at; row < mip->rows.at + mip->rows.count; row++) {
        double largest = 0;
        for (int i = 0; i < row->count; i++) {
            row->terms[i].value *= scales[row->terms[i].index];
            largest = fmax(largest, fabs(row->terms[i].value));
        }
        double scale = power_of_two_near(largest);
        for (int i = 0; i < row->count; i++)
            row->terms[i].value /= scale;
        row->lower /= scale;
        row->upper /= scale;
    }
    return DAYCLEAR_OK;
}
