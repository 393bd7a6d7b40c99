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
    return at < pool->bus_names.count && strcmp(names[at], text) == 0 ? (int)at : DC_NONE;
}

double dc_audit_violation_mw(const dc_audit_pool *pool, int period, const char *kind,
                             const char *place, const char *outage) {
    const dc_value *row =
        dc_audit_find(&pool->violations,
                      DC_VALUES(dc_text(outage), dc_int(period), dc_text(place), dc_text(kind)));
    return row ? dc_as_real(row[DC_VIOLATION_ROW_MW]) : 0;
}

static dc_status load_inputs(dc_audit_pool *pool) {
    const struct {
        dc_kind kind;
        dc_result *table;
        const char *const *columns;
    } tables[] = {
        {DC_UNITS, &pool->units, DC_COLUMNS("unit", "bus", "participant", "fuel")},
        {DC_STORAGE, &pool->storage, DC_COLUMNS("unit", "bus", "participant", "fuel")},
        {DC_BUSES, &pool->regions, DC_COLUMNS("bus", "region")},
        {DC_LINES, &pool->lines, DC_COLUMNS("line", "from_bus", "to_bus")},
        {DC_LINKS, &pool->links, DC_COLUMNS("link", "from_bus", "to_bus")},
        {DC_RESERVE_PRODUCTS, &pool->products, DC_COLUMNS("product", "direction", "counts_toward")},
        {DC_RESERVE_OFFERS, &pool->offers, DC_COLUMNS("product", "unit")},
        {DC_DEMAND, &pool->demand, DC_COLUMNS("bus", "period", "demand_mw")},
        {DC_AVAILABILITY, &pool->availability,
         DC_COLUMNS("unit", "period", "max_mw", "min_mw", "must_run")},
        {DC_RESERVE_REQUIREMENTS, &pool->requirements,
         DC_COLUMNS("product", "period", "requirement_mw")}};
    for (size_t i = 0; i < DC_COUNT(tables); i++)
        DC_TRY(dc_audit_table(pool->audit, tables[i].kind, tables[i].columns, tables[i].table));
    return DAYCLEAR_OK;
}

static dc_status load_results(dc_audit_pool *pool) {
    const struct {
        const char *sql;
        dc_result *table;
    } tables[] = {{dc_sql_verify_pool_prices, &pool->prices},
                  {dc_sql_verify_zones, &pool->margins},
                  {dc_sql_verify_pool_dispatch, &pool->dispatch},
                  {dc_sql_verify_pool_reserve_results, &pool->reserves},
                  {dc_sql_verify_pool_reserve_prices, &pool->reserve_prices},
                  {dc_sql_verify_pool_flows, &pool->flows},
                  {dc_sql_verify_pool_outage_flows, &pool->outage_flows},
                  {dc_sql_verify_pool_violations, &pool->violations}};
    for (size_t i = 0; i < DC_COUNT(tables); i++)
        DC_TRY(dc_audit_stored(pool->audit, tables[i].sql, tables[i].table));
    return DAYCLEAR_OK;
}

static dc_status load_states(dc_audit_pool *pool) {
    enum { INHERITED, CARRIED };
    dc_result states;
    DC_TRY(dc_audit_stored(pool->audit, dc_sql_verify_states, &states));
    pool->inherited = dc_as_text(dc_row(&states, 0)[INHERITED]);
    pool->carried = dc_as_text(dc_row(&states, 0)[CARRIED]);
    return DAYCLEAR_OK;
}

static dc_status list_buses(dc_audit_pool *pool) {
    const struct {
        const dc_result *table;
        size_t column;
    } mentions[] = {{&pool->regions, DC_ROW_NAME},     {&pool->demand, DC_ROW_NAME},
                    {&pool->margins, DC_ZONE_NAME},    {&pool->units, DC_RESOURCE_BUS},
                    {&pool->storage, DC_RESOURCE_BUS}, {&pool->lines, DC_BRANCH_FROM},
                    {&pool->lines, DC_BRANCH_TO},      {&pool->links, DC_BRANCH_FROM},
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
    enum { DEMAND_MW = 2 };
    enum { PRICE = 2, ENERGY_PRICE };
    const char *name = pool->bus_names.at[bus];
    const dc_value *demand = dc_audit_row_in(&pool->demand, name, period);
    const dc_value *prices = dc_audit_row_in(&pool->prices, name, period);
    double demand_mw = demand ? dc_as_real(demand[DEMAND_MW]) : 0;
    double price = prices ? dc_as_real(prices[PRICE]) : NAN;
    if (!prices)
        dc_audit_report(pool->audit, "period %d: no price is stored for %s", period, name);
    size_t slot = dc_audit_slot(pool, period, bus);
    pool->buses[slot] = (dc_audit_bus){demand_mw, prices ? dc_as_real(prices[ENERGY_PRICE]) : NAN,
                                       .surplus_mw = -demand_mw};
    pool->audit->zones[slot] =
        (dc_audit_zone){{period, name, NULL},
                        {price, price, price},
                        .tolerance_mw = DC_AUDIT_MW,
                        .limits = {-DC_AUDIT_NO_PRICE_LIMIT, DC_AUDIT_NO_PRICE_LIMIT}};
}

dc_status dc_audit_pool_load(dc_audit_pool *pool) {
    dc_audit *audit = pool->audit;
    DC_TRY(load_inputs(pool));
    DC_TRY(load_results(pool));
    DC_TRY(load_states(pool));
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
