/* Assembles a pool's reserve products, and follows their `counts_toward` to its ends. */
#include "market/products.h"

#include "market/lookup.h"

#include <string.h>

/* Marks the products that the row names, with a bar between their names. */
static dc_status mark_named(const dc_records *rows, const dc_record *row, dc_error *error,
                            bool *marks) {
    for (const char *at = row->product.counts_toward; *at; at += *at == '|') {
        char name[DC_NAME_SIZE];
        at += strspn(at, " ");
        size_t length = strcspn(at, "|");
        const char *end = at + length;
        while (length > 0 && at[length - 1] == ' ')
            length--;
        dc_format(name, sizeof name, "%.*s", (int)length, at);
        at = end;
        int other = dc_row_index(rows, name);
        if (other == DC_NONE)
            return DC_FAIL(error, "the product %s counts toward the unknown product \"%s\"",
                           row->place, name);
        if (dc_is_down(&rows->at[other]) != dc_is_down(row))
            return DC_FAIL(error, "the product %s counts toward %s, which has the other direction",
                           row->place, name);
        marks[other] = true;
    }
    return DAYCLEAR_OK;
}

/* Warshall's transitive closure of [product][product]. */
static void follow_chains(size_t count, bool *marks) {
    for (size_t via = 0; via < count; via++)
        for (size_t from = 0; from < count; from++)
            for (size_t to = 0; marks[from * count + via] && to < count; to++)
                marks[from * count + to] = marks[from * count + to] || marks[via * count + to];
}

static dc_status nest_products(const dc_records *rows, dc_arena *arena, dc_pool *pool) {
    bool *marks = NULL;
    DC_TRY(DC_ALLOC(arena, marks, rows->count * rows->count));
    for (size_t i = 0; i < rows->count; i++) {
        if (!rows->at[i].product.counts_toward)
            continue;
        DC_TRY(mark_named(rows, &rows->at[i], arena->error, &marks[i * rows->count]));
        pool->products.at[i].counts_toward = &marks[i * rows->count];
    }
    follow_chains(rows->count, marks);
    for (size_t i = 0; i < rows->count; i++)
        if (marks[i * rows->count + i])
            return DC_FAIL(arena->error, "counts_toward leads from the product %s back to itself",
                           rows->at[i].place);
    return DAYCLEAR_OK;
}

dc_status dc_pool_add_products(dc_arena *arena, dc_pool *pool) {
    const dc_records *rows = &pool->days.at->day->records[DC_RESERVE_PRODUCTS];
    for (size_t i = 0; i < rows->count; i++) {
        dc_reserve_product product = {rows->at[i].product.product, dc_is_down(&rows->at[i])};
        DC_TRY(DC_ALLOC(arena, product.requirement_mw, pool->period_count));
        DC_TRY(DC_PUSH(arena, &pool->products, product));
    }
    return nest_products(rows, arena, pool);
}

static int count_others(const dc_pool *pool, int product) {
    const bool *others = pool->products.at[product].counts_toward;
    int count = 0;
    for (size_t i = 0; others && i < pool->products.count; i++)
        count += others[i];
    return count;
}

/* A product meets more requirements than any that it counts toward, so those are done before it. */
void dc_requirement_prices(const dc_pool *pool, const double *prices, double *shadow_prices) {
    int count = (int)pool->products.count;
    for (int others = 0, done = 0; done < count; others++) {
        for (int product = 0; product < count; product++) {
            if (count_others(pool, product) != others)
                continue;
            shadow_prices[product] = prices[product];
            for (int other = 0; others > 0 && other < count; other++)
                if (pool->products.at[product].counts_toward[other])
                    shadow_prices[product] -= shadow_prices[other];
            done++;
        }
    }
}
