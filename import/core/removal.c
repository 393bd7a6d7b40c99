/* Removes imported rows by kind, day or file. */
#include "import/core/removal.h"

#include "import/core/file.h"
#include "import/core/market_checks.h"
#include "statements.h"
#include "store/markets.h"

#include <string.h>

typedef struct {
    dc_store *store;
    dc_arena arena;
    dayclear_delete_inputs_options choice; /* with the file's full path */
    dc_market market;
    dc_warnings warnings;
    long rows;
} removal;

static dc_status check_day(const char *option, const char *day, dc_error *error) {
    dc_date date = 0;
    return !day || dc_date_read(day, &date)
               ? DAYCLEAR_OK
               : DC_MISUSE(error, "%s: \"%s\" is not a day in the form YYYY-MM-DD", option, day);
}

static dc_status check_choice(const dayclear_delete_inputs_options *choice, dc_error *error) {
    char kinds[DC_MESSAGE_SIZE] = "";
    if (!choice->kind && !choice->file && !choice->from && !choice->to)
        return DC_MISUSE(error, "choose the rows with --kind, --file, --from or --to");
    if (choice->file && !*choice->file)
        return DC_MISUSE(error, "--file needs a path");
    DC_TRY(check_day("--from", choice->from, error));
    DC_TRY(check_day("--to", choice->to, error));
    if (!choice->kind || (int)dc_kind_named(choice->kind) < DC_NATIVE_KINDS)
        return DAYCLEAR_OK;
    for (int kind = 0; kind < DC_NATIVE_KINDS; kind++)
        dc_append(kinds, sizeof kinds, ", ", "%s", dc_kinds[kind].name);
    return DC_MISUSE(error, "--kind: \"%s\" is not one of: %s", choice->kind, kinds);
}

static bool is_chosen(const dayclear_delete_inputs_options *choice, const dc_value *part) {
    const char *day = dc_as_text(part[DC_HELD_DAY]);
    return (!choice->kind ||
            dc_kind_named(choice->kind) == dc_kind_named(dc_as_text(part[DC_HELD_KIND]))) &&
           (!choice->file || dc_path_is_within(dc_as_text(part[DC_HELD_FILE]), choice->file)) &&
           (!choice->from || (*day && strcmp(day, choice->from) >= 0)) &&
           (!choice->to || (*day && strcmp(day, choice->to) <= 0));
}

static dc_status remove_chosen(removal *r) {
    dc_result held;
    dc_ids chosen = {0};
    DC_TRY(dc_market_choose(r->store, &r->arena, r->choice.market, &r->market));
    DC_TRY(dc_store_select(r->store, &r->arena, dc_sql_held_parts, DC_VALUES(dc_int(r->market.id)),
                           &held));
    for (size_t i = 0; i < held.rows; i++) {
        const dc_value *part = dc_row(&held, i);
        if (!is_chosen(&r->choice, part))
            continue;
        DC_TRY(DC_PUSH(&r->arena, &chosen, dc_as_int(part[DC_HELD_ID])));
        r->rows += (long)dc_as_int(part[DC_HELD_ROWS]);
    }
    if (chosen.count == 0)
        return DC_FAIL(r->store->error,
                       "market %s holds no such rows; the view market_inputs shows what it holds",
                       r->market.name);
    DC_TRY(dc_parts_mark(r->store, &r->arena, &r->market, &chosen, true));
    DC_TRY(dc_parts_tidy(r->store));
    DC_TRY(dc_market_check(r->store, &r->arena, &r->market, &r->warnings));
    return dc_market_check_save(r->store, &r->market, &r->warnings);
}

static dc_status delete_inputs(removal *r, long *rows) {
    DC_TRY(check_choice(&r->choice, r->store->error));
    if (r->choice.file)
        DC_TRY(dc_full_path(r->choice.file, &r->arena, &r->choice.file));
    DC_TRY(DC_TRANSACT(r->store, DC_WRITE, remove_chosen(r)));
    if (rows)
        *rows = r->rows;
    return dc_market_check_tell(r->store, &r->arena, &r->market, &r->warnings, true);
}

dc_status dc_delete_inputs(dc_store *store, const dayclear_delete_inputs_options *options,
                           long *rows) {
    removal r = {store, {.error = store->error}, *options};
    if (rows)
        *rows = 0;
    dc_status status = delete_inputs(&r, rows);
    dc_arena_free(&r.arena);
    return status;
}
