/* Keeps our own statements prepared in the server's session. Most are run for every day or file,
 * and take longer to parse and plan than to execute. */
#include "store/postgres.h"

#include "base/text.h"

#include <stdlib.h>

/* A plan that suits a small table is slow once a long import has filled it, so all plans are made
 * again after this many statements. */
enum { STATEMENTS_BETWEEN_PLANS = 1000 };

static bool is_same(const dc_prepared *known, const char *sql, const Oid *types, size_t count) {
    return known->type_count == count && strcmp(known->sql, sql) == 0 &&
           (count == 0 || memcmp(known->types, types, count * sizeof *types) == 0);
}

static dc_status prepare(dc_store *store, const char *sql, const Oid *types, size_t count) {
    dc_prepared_statements *all = &dc_postgres_of(store)->prepared;
    dc_prepared *added = &all->at[all->count];
    all->arena.error = store->error;
    *added = (dc_prepared){.sql = dc_arena_text(&all->arena, sql), .type_count = count};
    DC_TRY(DC_CHECK(added->sql));
    DC_TRY(DC_ALLOC(&all->arena, added->types, count));
    for (size_t i = 0; i < count; i++)
        added->types[i] = types[i];
    all->names_given++;
    dc_format(added->name, sizeof added->name, "dayclear_%ld", all->names_given);
    if (!PQsendPrepare(dc_postgres_of(store)->link, added->name, sql, (int)count, types))
        return dc_postgres_fail(store, NULL);
    DC_TRY(dc_postgres_await(store));
    all->count++;
    return DAYCLEAR_OK;
}

dc_status dc_postgres_prepare(dc_store *store, const char *sql, const Oid *types, size_t count,
                              const char **name) {
    dc_postgres_connection *c = dc_postgres_of(store);
    dc_prepared_statements *all = &c->prepared;
    *name = NULL;
    /* A pooler's sessions are not ours to keep, and a private upgrade's tables last for one read.
     */
    if (c->pooled || c->shadowed || !store->in_transaction)
        return DAYCLEAR_OK;
    all->uses++;
    if (all->uses % STATEMENTS_BETWEEN_PLANS == 0)
        DC_TRY(dc_postgres_script(store, "DISCARD PLANS"));
    size_t at = 0;
    while (at < all->count && !is_same(&all->at[at], sql, types, count))
        at++;
    if (at == DC_MOST_PREPARED)
        return DAYCLEAR_OK;
    if (at == all->count)
        DC_TRY(prepare(store, sql, types, count));
    *name = all->at[at].name;
    return DAYCLEAR_OK;
}

void dc_postgres_forget_prepared(dc_store *store) {
    dc_prepared_statements *all = &dc_postgres_of(store)->prepared;
    all->count = 0;
    dc_arena_free(&all->arena);
}
