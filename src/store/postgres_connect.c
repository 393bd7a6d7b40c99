/* Connects to PostgreSQL, and works out the settings that each transaction makes for itself. */
#include "store/postgres.h"

#include "base/text.h"
#include "statements.h"

#include <stdlib.h>

/* libpq quotes a URL that it cannot parse, and takes part of a password with a bare @ or / for the
 * host or port, which it quotes as well. Neither may reach it. */
static bool is_safe_url(const char *url) {
    const char *authority = strstr(url, "://") + 3;
    const char *first = authority + strcspn(authority, "@/");
    const char *stray = strchr(*first == '@' ? first + 1 : first, '@');
    const char *query = strchr(first, '?');
    bool in_parameter =
        stray && query && query < stray && memchr(query, '=', (size_t)(stray - query));
    char *complaint = NULL;
    PQconninfoOption *options = PQconninfoParse(url, &complaint);
    bool parsed = options != NULL;
    PQconninfoFree(options);
    PQfreemem(complaint);
    return parsed && (!stray || in_parameter);
}

static void ignore_notice(void *context, const char *notice) {
    (void)context;
    (void)notice;
}

static dc_status connect_to(dc_store *store, const char *url) {
    dc_postgres_connection *c = dc_postgres_of(store);
    const char *keys[] = {"fallback_application_name", "dbname", "client_encoding", NULL};
    const char *values[] = {"dayclear", url, "UTF8", NULL};
    PQfinish(c->link);
    c->link = PQconnectdbParams(keys, values, 1);
    if (!c->link)
        return DC_NO_MEMORY(store->error);
    PQsetNoticeProcessor(c->link, ignore_notice, NULL);
    return DAYCLEAR_OK;
}

/* An empty parameter at the URL's end overrides the URL's own, a service's and $PGOPTIONS. */
static dc_status connect_without_options(dc_store *store, dc_arena *arena) {
    const char *url = store->address.database;
    const char *host = strstr(url, "://") + strlen("://");
    size_t user_length = strcspn(host, "@/");
    const char *query = strchr(host[user_length] == '@' ? host + user_length : host, '?');
    const char *joint = query ? "&" : "?";
    if (query && (!query[1] || dc_ends_with(query, "&")))
        joint = "";
    const char *plain = dc_arena_format(arena, "%s%soptions=", url, joint);
    return plain ? connect_to(store, plain) : DAYCLEAR_FAILED;
}

static dc_status add_setting(dc_store *store, const char *name, const char *value) {
    dc_postgres_connection *c = dc_postgres_of(store);
    char *quoted_name = PQescapeLiteral(c->link, name, strlen(name));
    char *quoted_value = quoted_name ? PQescapeLiteral(c->link, value, strlen(value)) : NULL;
    dc_status status = quoted_value
                           ? dc_buffer_format(&c->settings, store->error,
                                              "SELECT pg_catalog.set_config(%s, %s, true);\n",
                                              quoted_name, quoted_value)
                           : dc_postgres_fail(store, NULL);
    PQfreemem(quoted_name);
    PQfreemem(quoted_value);
    return status;
}

/* Splits the text in place, as the server does: at white space, unless a backslash comes first.
 * Gives "" at the end. */
static char *next_word(char **rest) {
    static const char spaces[] = " \t\n\r\f\v";
    char *from = *rest + strspn(*rest, spaces);
    char *word = from;
    char *to = from;
    for (; *from && !strchr(spaces, *from); from++) {
        if (*from == '\\' && from[1])
            from++;
        *to++ = *from;
    }
    *rest = *from ? from + 1 : from;
    *to = '\0';
    return word;
}

static dc_status add_startup_options(dc_store *store, char *options) {
    for (char *word = next_word(&options); *word; word = next_word(&options)) {
        bool is_setting = dc_starts_with(word, "-c") || dc_starts_with(word, "--");
        char *name = NULL;
        if (is_setting)
            name = word[2] ? word + 2 : next_word(&options);
        char *equals = name ? strchr(name, '=') : NULL;
        if (!equals)
            return DC_MISUSE(store->error, "behind a connection pooler, PostgreSQL's startup "
                                           "options must each be -c NAME=VALUE");
        *equals = '\0';
        for (char *dash = strchr(name, '-'); dash; dash = strchr(dash, '-'))
            *dash = '_';
        /* A default would come too late for the transaction that sets it. */
        bool is_default = strcmp(name, "default_transaction_read_only") == 0;
        DC_TRY(add_setting(store, is_default ? "transaction_read_only" : name, equals + 1));
        dc_postgres_of(store)->has_own_settings = true;
    }
    return DAYCLEAR_OK;
}

static dc_status add_schema(dc_store *store) {
    dc_postgres_connection *c = dc_postgres_of(store);
    const char *schema = store->address.schema;
    char *quoted = PQescapeIdentifier(c->link, schema, strlen(schema));
    dc_status status =
        quoted ? add_setting(store, "search_path", quoted) : dc_postgres_fail(store, NULL);
    PQfreemem(quoted);
    c->has_own_settings = true;
    return status;
}

/* A pooler makes up the process id that it gives at login. The search path is fixed here, so that
 * nothing which happens to a session later can move our tables. */
static dc_status take_session(void *context, dc_values row) {
    dc_store *store = context;
    dc_postgres_connection *c = dc_postgres_of(store);
    c->pooled = dc_as_int(row.at[0]) != PQbackendPID(c->link);
    return store->address.schema ? DAYCLEAR_OK
                                 : add_setting(store, "search_path", dc_as_text(row.at[1]));
}

static dc_status connect_and_prepare(dc_store *store, dc_arena *arena) {
    dc_postgres_connection *c = dc_postgres_of(store);
    DC_TRY(connect_to(store, store->address.database));
    char *options = dc_arena_text(arena, PQoptions(c->link) ? PQoptions(c->link) : "");
    DC_TRY(DC_CHECK(options));
    /* PgBouncer refuses startup options, or drops them if it is told to ignore them. */
    if (PQstatus(c->link) != CONNECTION_OK && *options &&
        strstr(PQerrorMessage(c->link), "unsupported startup parameter"))
        DC_TRY(connect_without_options(store, arena));
    if (PQstatus(c->link) != CONNECTION_OK)
        return dc_postgres_fail(store, NULL);
    DC_TRY(dc_postgres_run(store, dc_sql_postgres_session, DC_NO_VALUES, DC_OWN_STATEMENT,
                           &(dc_receiver){.on_row = take_session, .context = store}));
    if (c->pooled)
        DC_TRY(add_startup_options(store, options));
    if (store->address.schema)
        DC_TRY(add_schema(store));
    return dc_buffer_format(&c->settings, store->error, "%s", dc_sql_postgres_setup);
}

dc_status dc_postgres_connect(dc_store *store) {
    if (!is_safe_url(store->address.database))
        return DC_MISUSE(
            store->error,
            "the PostgreSQL URL is malformed: check its parameters, and percent-encode "
            "any @, / or %% in the password (or keep it in ~/.pgpass)");
    store->connection = calloc(1, sizeof(dc_postgres_connection));
    if (!store->connection)
        return DC_NO_MEMORY(store->error);
    dc_arena arena = {.error = store->error};
    dc_status status = connect_and_prepare(store, &arena);
    dc_arena_free(&arena);
    return status;
}

void dc_postgres_disconnect(dc_store *store) {
    dc_postgres_connection *c = dc_postgres_of(store);
    PQfinish(c->link);
    dc_postgres_forget_prepared(store);
    dc_buffer_free(&c->settings);
    free(c);
}
