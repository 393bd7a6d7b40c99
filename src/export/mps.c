/* Writes the MILP of formulation/milp.h as free-format MPS, one function a section. */
#include "export/mps.h"

#include "base/text.h"
#include "formulation/milp.h"
#include "store/load_pool.h"
#include "store/markets.h"

#include <math.h>

#define NAME_OF(constant, name) [constant] = (name),
static const char *const column_names[] = {DC_MILP_COLUMN_KINDS(NAME_OF)};
static const char *const row_names[] = {DC_MILP_ROW_KINDS(NAME_OF)};

/* The kind's name and then the index, counted from 1, as in ramp_up_3_12. */
static const char *spell(const char *kind, dc_milp_index index, char out[DC_NAME_SIZE]) {
    const int numbers[] = {index.owner, index.period, index.detail};
    dc_format(out, DC_NAME_SIZE, "%s", kind);
    for (size_t i = 0; i < DC_COUNT(numbers) && numbers[i] != DC_NONE; i++)
        dc_append(out, DC_NAME_SIZE, "_", "%d", numbers[i] + 1);
    return out;
}

static const char *row_name(const dc_milp_row *row, char out[DC_NAME_SIZE]) {
    return spell(row_names[row->kind], row->index, out);
}

/* An order has only one period, so its name leaves that out. */
static const char *column_name(const dc_milp_column *column, char out[DC_NAME_SIZE]) {
    dc_milp_index index = column->index;
    if (column->kind == DC_VAR_ORDER)
        index.period = DC_NONE;
    return spell(column_names[column->kind], index, out);
}

static void put_value(FILE *out, const char *first, const char *second, double value) {
    char number[DC_NUMBER_SIZE];
    (void)fprintf(out, " %s %s %s\n", first, second, dc_format_number(value, number));
}

/* Users' names may hold spaces and be long, so they appear only in comments. */
static void put_legend(const dc_pool *pool, FILE *out) {
    (void)fprintf(out, "* Unit commitment over %d periods, of which the first %d are the day's.\n",
                  pool->period_count, pool->kept_count);
    (void)fputs("* A name ends in a number from the lists below, and then the period.\n", out);
    for (int i = 0; i < pool->bus_count; i++)
        (void)fprintf(out, "* bus %d: %s\n", i + 1, pool->buses[i]);
    for (size_t i = 0; i < pool->branches.count; i++)
        (void)fprintf(out, "* branch %zu: %s\n", i + 1, pool->branches.at[i].name);
    for (size_t i = 0; i < pool->units.count; i++)
        (void)fprintf(out, "* unit %zu: %s\n", i + 1, pool->units.at[i].name);
    for (size_t i = 0; i < pool->storages.count; i++)
        (void)fprintf(out, "* storage %zu: %s\n", i + 1, pool->storages.at[i].name);
    for (size_t i = 0; i < pool->products.count; i++)
        (void)fprintf(out, "* product %zu: %s\n", i + 1, pool->products.at[i].name);
    for (size_t i = 0; i < pool->interfaces.count; i++)
        (void)fprintf(out, "* interface %zu: %s\n", i + 1, pool->interfaces.at[i].name);
    for (size_t i = 0; i < pool->budgets.count; i++)
        (void)fprintf(out, "* budget %zu: %s\n", i + 1, pool->budgets.at[i].label);
}

static void put_rows(const dc_milp *milp, FILE *out) {
    char name[DC_NAME_SIZE];
    (void)fputs("ROWS\n N cost\n", out);
    for (size_t i = 0; i < milp->rows.count; i++) {
        const dc_milp_row *row = &milp->rows.at[i];
        const char *type = row->lower == row->upper ? "E" : isinf(row->lower) ? "L" : "G";
        (void)fprintf(out, " %s %s\n", type, row_name(row, name));
    }
}

static void put_columns(const dc_milp *milp, FILE *out) {
    char name[DC_NAME_SIZE];
    char row[DC_NAME_SIZE];
    size_t next = 0;
    (void)fputs("COLUMNS\n", out);
    for (size_t i = 0; i < milp->columns.count; i++) {
        const dc_milp_column *column = &milp->columns.at[i];
        if (column->integer && (i == 0 || !column[-1].integer))
            (void)fputs(" marker 'MARKER' 'INTORG'\n", out);
        put_value(out, column_name(column, name), "cost", column->cost);
        for (; next < milp->entries.count && milp->entries.at[next].column == (int)i; next++) {
            const dc_milp_entry *entry = &milp->entries.at[next];
            put_value(out, name, row_name(&milp->rows.at[entry->row], row), entry->value);
        }
        if (column->integer && (i + 1 == milp->columns.count || !column[1].integer))
            (void)fputs(" marker 'MARKER' 'INTEND'\n", out);
    }
}

static void put_right_hand_sides(const dc_milp *milp, FILE *out) {
    char name[DC_NAME_SIZE];
    (void)fputs("RHS\n", out);
    for (size_t i = 0; i < milp->rows.count; i++) {
        const dc_milp_row *row = &milp->rows.at[i];
        double side = isinf(row->lower) ? row->upper : row->lower;
        if (side != 0)
            put_value(out, "side", row_name(row, name), side);
    }
    (void)fputs("RANGES\n", out);
    for (size_t i = 0; i < milp->rows.count; i++) {
        const dc_milp_row *row = &milp->rows.at[i];
        if (row->lower < row->upper && isfinite(row->upper - row->lower))
            put_value(out, "range", row_name(row, name), row->upper - row->lower);
    }
}

static void put_bounds(const dc_milp *milp, FILE *out) {
    char name[DC_NAME_SIZE];
    (void)fputs("BOUNDS\n", out);
    for (size_t i = 0; i < milp->columns.count; i++) {
        const dc_milp_column *column = &milp->columns.at[i];
        column_name(column, name);
        if (column->lower == column->upper) {
            put_value(out, "FX bound", name, column->lower);
            continue;
        }
        if (isinf(column->lower))
            (void)fprintf(out, " %s bound %s\n", isinf(column->upper) ? "FR" : "MI", name);
        else if (column->lower != 0)
            put_value(out, "LO bound", name, column->lower);
        if (isfinite(column->upper))
            put_value(out, "UP bound", name, column->upper);
    }
}

/* The section holds Q of x'Qx / 2. It is left out if empty, as some solvers do not know it. */
static void put_quadratic_objective(const dc_milp *milp, FILE *out) {
    char name[DC_NAME_SIZE];
    const char *heading = "QUADOBJ\n";
    for (size_t i = 0; i < milp->columns.count; i++) {
        const dc_milp_column *column = &milp->columns.at[i];
        if (column->quadratic_cost == 0)
            continue;
        (void)fputs(heading, out);
        heading = "";
        column_name(column, name);
        put_value(out, name, name, 2 * column->quadratic_cost);
    }
}

static dc_status write_pool(const dc_pool *pool, dc_arena *arena, FILE *out) {
    dc_milp milp;
    DC_TRY(dc_milp_of_pool(pool, arena, &milp));
    put_legend(pool, out);
    (void)fputs("NAME dayclear\n", out);
    put_rows(&milp, out);
    put_columns(&milp, out);
    put_right_hand_sides(&milp, out);
    put_bounds(&milp, out);
    put_quadratic_objective(&milp, out);
    (void)fputs("ENDATA\n", out);
    return fflush(out) != 0 || ferror(out) ? DC_FAIL_SYSTEM(arena->error, "writing the MPS file")
                                           : DAYCLEAR_OK;
}

static dc_status choose_pool(dc_store *store, dc_arena *arena, const char *name,
                             dc_market *market) {
    bool is_pool = false;
    DC_TRY(dc_market_choose(store, arena, name, market));
    DC_TRY(dc_market_is_pool(store, arena, market, &is_pool));
    return is_pool ? DAYCLEAR_OK
                   : DC_FAIL(store->error, "--mps is for pools, and market %s has no units",
                             market->name);
}

static dc_status export_day(dc_store *store, dc_arena *arena, const dayclear_mps_options *options,
                            FILE *out) {
    dc_horizon_options horizon = {options->look_ahead_h < 0 ? DC_DEFAULT_LOOK_AHEAD_H
                                                            : options->look_ahead_h,
                                  options->outages};
    dc_market market = {0};
    dc_pool pool;
    DC_TRY(DC_TRANSACT(store, DC_READ, choose_pool(store, arena, options->market, &market)));
    DC_TRY(dc_pool_load(store, arena, &market, options->day, &horizon, NULL, &pool));
    return write_pool(&pool, arena, out);
}

dc_status dc_export_mps(dc_store *store, const dayclear_mps_options *options, FILE *out) {
    dc_date date = 0;
    if (!options->day || !dc_date_read(options->day, &date))
        return DC_MISUSE(store->error, "--mps needs --day, in the form YYYY-MM-DD");
    if (!(options->look_ahead_h <= DC_MOST_LOOK_AHEAD_H))
        return DC_MISUSE(store->error, "--look-ahead is from 0 to %d hours", DC_MOST_LOOK_AHEAD_H);
    dc_arena arena = {.error = store->error};
    dc_status status = export_day(store, &arena, options, out);
    dc_arena_free(&arena);
    return status;
}
