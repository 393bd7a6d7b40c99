/* A pool day's rows, and ways to look them up. */
#include "verify/pool.h"

#include "base/text.h"
#include "statements.h"

#include <string.h>

static int compare_names(const void *name, const void *row) {
    return strcmp(name, dc_as_text(*(const dc_value *)row));
}

static int compare_past(const void *name, const void *row) {
    return compare_names(name, row) >= 0 ? 1 : -1;
}

static int compare_periods(const void *period, const void *row) {
    return DC_COMPARE(*(const int *)period, dc_as_int(((const dc_value *)row)[DC_ROW_PERIOD]));
}

dc_result dc_audit_rows_of(const dc_result *table, const char *name) {
    dc_result rows = {.columns = table->columns};
    if (table->rows == 0)
        return rows;
    size_t size = table->columns * sizeof(dc_value);
    size_t first = dc_lower_bound(name, table->values.at, table->rows, size, compare_names);
    rows.rows = dc_lower_bound(name, table->values.at, table->rows, size, compare_past) - first;
    rows.values.at = table->values.at + first * table->columns;
    return rows;
}

const dc_value *dc_audit_row_of(const dc_result *table, const char *name) {
    dc_result rows = dc_audit_rows_of(table, name);
    return rows.rows ? rows.values.at : NULL;
}

const dc_value *dc_audit_row_in(const dc_result *table, const char *name, int period) {
    dc_result rows = dc_audit_rows_of(table, name);
    size_t at = rows.rows ? dc_lower_bound(&period, rows.values.at, rows.rows,
                                           rows.columns * sizeof(dc_value), compare_periods)
                          : 0;
    return at < rows.rows && compare_periods(&period, dc_row(&rows, at)) == 0 ? dc_row(&rows, at)
                                                                              : NULL;
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

int dc_audit_bus_of(const dc_audit_pool *pool, dc_value name) {
    const char *text = dc_as_text(name);
    const char *const *names = pool->bus_names.at;
    size_t at = dc_lower_bound(&text, names, pool->bus_names.count, sizeof *names, compare_texts);
    return at < pool->bus_names.count && strcmp(names[at], text) == 0 ? (int)at : -1;
}

double dc_audit_option(const dc_audit_pool *pool, const char *name) {
    const dc_value *row = dc_audit_row_of(&pool->options, name);
    double number = NAN;
    return row && dc_read_number(dc_as_text(row[1]), &number) ? number : NAN;
}

double dc_audit_violation_mw(const dc_audit_pool *pool, int period, const char *kind,
                             const char *place, const char *outage) {
    const dc_result *table = &pool->violations;
    for (const dc_value *row = dc_audit_row_in(table, outage, period);
         row && row < dc_row(table, table->rows) && compare_names(outage, row) == 0 &&
         compare_periods(&period, row) == 0;
         row += table->columns)
        if (strcmp(dc_as_text(row[DC_BREACH_PLACE]), place) == 0 &&
            strcmp(dc_as_text(row[DC_BREACH_KIND]), kind) == 0)
            return dc_as_real(row[DC_BREACH_MW]);
    return 0;
}

static void drop_displaced_rows(dc_result *table, size_t key_columns) {
    size_t kept = 0;
    for (size_t i = 0; i < table->rows; i++) {
        const dc_value *row = dc_row(table, i);
        const dc_value *before = kept ? dc_row(table, kept - 1) : row;
        bool displaced = dc_as_int(before[table->columns - 1]) > dc_as_int(row[table->columns - 1]);
        for (size_t column = 0; column < key_columns; column++)
            displaced = displaced && compare_names(dc_as_text(before[column]), &row[column]) == 0;
        if (!displaced)
            memmove(&table->values.at[kept++ * table->columns], row, table->columns * sizeof *row);
    }
    table->rows = kept;
}

static dc_status load_tables(dc_audit_pool *pool) {
    const struct {
        const char *sql;
        dc_result *table;
        size_t standing_key; /* its number of columns */
    } tables[] = {{dc_sql_verify_pool_units, &pool->units, 1},
                  {dc_sql_verify_pool_cost_curves, &pool->cost_curves, 1},
                  {dc_sql_verify_pool_startup_costs, &pool->startup_costs, 1},
                  {dc_sql_verify_pool_storage, &pool->storage, 1},
                  {dc_sql_verify_pool_buses, &pool->regions, 1},
                  {dc_sql_verify_pool_lines, &pool->lines, 1},
                  {dc_sql_verify_pool_links, &pool->links, 1},
                  {dc_sql_verify_pool_reserve_products, &pool->products, 1},
                  {dc_sql_verify_pool_reserve_offers, &pool->offers, 2},
                  {dc_sql_verify_pool_demand, &pool->demand},
                  {dc_sql_verify_pool_availability, &pool->availability},
                  {dc_sql_verify_pool_reserve_requirements, &pool->requirements},
                  {dc_sql_verify_pool_prices, &pool->prices},
                  {dc_sql_verify_pool_zone_results, &pool->margins},
                  {dc_sql_verify_pool_dispatch, &pool->dispatch},
                  {dc_sql_verify_pool_reserve_results, &pool->reserves},
                  {dc_sql_verify_pool_reserve_prices, &pool->reserve_prices},
                  {dc_sql_verify_pool_flows, &pool->flows},
                  {dc_sql_verify_pool_outage_flows, &pool->outage_flows},
                  {dc_sql_verify_pool_violations, &pool->violations}};
    for (size_t i = 0; i < DC_COUNT(tables); i++) {
        DC_TRY(dc_audit_inputs(pool->audit, tables[i].sql, tables[i].table));
        if (tables[i].standing_key)
            drop_displaced_rows(tables[i].table, tables[i].standing_key);
    }
    return DAYCLEAR_OK;
}

static dc_status list_buses(dc_audit_pool *pool) {
    const struct {
        const dc_result *table;
        size_t column;
    } mentions[] = {{&pool->regions, 0},          {&pool->demand, 0},
                    {&pool->margins, 0},          {&pool->units, 1},
                    {&pool->storage, 1},          {&pool->lines, DC_BRANCH_FROM},
                    {&pool->lines, DC_BRANCH_TO}, {&pool->links, DC_BRANCH_FROM},
                    {&pool->links, DC_BRANCH_TO}};
    for (size_t i = 0; i < DC_COUNT(mentions); i++)
        for (size_t row = 0; row < mentions[i].table->rows; row++)
            DC_TRY(DC_PUSH(pool->audit->arena, &pool->bus_names,
                           dc_as_text(dc_row(mentions[i].table, row)[mentions[i].column])));
    const char **names = pool->bus_names.at;
    size_t count = pool->bus_names.count;
    dc_sort(names, count, sizeof *names, compare_texts);
    pool->bus_names.count = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || strcmp(names[i], names[pool->bus_names.count - 1]) != 0)
            names[pool->bus_names.count++] = names[i];
    return DAYCLEAR_OK;
}

/* A bus is also a zone, so that its orders are checked as an auction's are. */
static void open_bus(dc_audit_pool *pool, int period, int bus) {
    const char *name = pool->bus_names.at[bus];
    const dc_value *demand = dc_audit_row_in(&pool->demand, name, period);
    const dc_value *prices = dc_audit_row_in(&pool->prices, name, period);
    double demand_mw = demand ? dc_as_real(demand[2]) : 0;
    double price = prices ? dc_as_real(prices[2]) : NAN;
    if (!prices)
        dc_audit_report(pool->audit, "period %d: no price is stored for %s", period, name);
    size_t slot = dc_audit_slot(pool, period, bus);
    pool->buses[slot] = (dc_audit_bus){demand_mw, prices ? dc_as_real(prices[3]) : NAN, -demand_mw};
    pool->audit->zones[slot] =
        (dc_audit_zone){{period, name, NULL}, {price, price, price}, .tolerance_mw = DC_AUDIT_MW};
}

dc_status dc_audit_pool_load(dc_audit_pool *pool) {
    dc_audit *audit = pool->audit;
    DC_TRY(load_tables(pool));
    DC_TRY(list_buses(pool));
    audit->zone_count = dc_audit_slot(pool, pool->periods + 1, 0);
    DC_TRY(DC_ALLOC(audit->arena, audit->zones, audit->zone_count));
    DC_TRY(DC_ALLOC(audit->arena, pool->buses, audit->zone_count));
    DC_TRY(DC_ALLOC(audit->arena, pool->held_mw, (size_t)pool->periods * pool->products.rows));
    for (int period = 1; period <= pool->periods; period++)
        for (int bus = 0; bus < (int)pool->bus_names.count; bus++)
            open_bus(pool, period, bus);
    return DAYCLEAR_OK;
}
