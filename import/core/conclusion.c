/* The last step of an import, once every file has been tried: undoes late refusals, prunes, checks
 * each market as a whole, and stores the warnings. */
#include "import/core/conclusion.h"

#include "import/core/destination.h"
#include "import/core/file.h"
#include "import/core/market_checks.h"
#include "import/core/removal.h"
#include "statements.h"

#include <string.h>
#include <unistd.h>

/* A market that one of the call's files went to. */
typedef struct {
    const dc_market *market;
    bool changed;
    dc_warnings warnings;
    dc_ids pruned;
    dc_names notes; /* of what was pruned */
} target;

typedef struct {
    dc_ledger *ledger;
    dc_store *store;
    dc_arena *arena;
    dc_names tops;    /* the call's paths, in full */
    dc_names missing; /* those of them that do not exist */
    dc_markets markets;
    DC_VECTOR(target) targets;
} conclusion;

static bool is_within_any(const dc_names *tops, const char *path) {
    for (size_t i = 0; i < tops->count; i++)
        if (dc_path_is_within(path, tops->at[i]))
            return true;
    return false;
}

static target *find_target(const conclusion *c, const char *market) {
    for (size_t i = 0; market && i < c->targets.count; i++)
        if (strcmp(c->targets.at[i].market->name, market) == 0)
            return &c->targets.at[i];
    return NULL;
}

static dc_status list_targets(conclusion *c) {
    DC_TRY(dc_markets_list(c->store, c->arena, &c->markets));
    for (size_t i = 0; i < c->ledger->entries.count; i++) {
        const dc_entry *entry = &c->ledger->entries.at[i];
        const dc_market *market =
            entry->market ? dc_markets_find(&c->markets, entry->market) : NULL;
        if (market && !find_target(c, entry->market))
            DC_TRY(DC_PUSH(c->arena, &c->targets, (target){market}));
        target *to = find_target(c, entry->market);
        if (to && entry->outcome == DAYCLEAR_FILE_IMPORTED)
            to->changed = true;
    }
    return DAYCLEAR_OK;
}

/* ---- Pruning ---- */

/* A file that was passed over unread may still have its rows. */
static bool is_still_given(const conclusion *c, const dc_value *part) {
    const char *file = dc_as_text(part[DC_HELD_FILE]);
    if (!is_within_any(&c->tops, file) || dc_path_is_pipe(file))
        return true;
    for (size_t i = 0; i < c->ledger->entries.count; i++) {
        const dc_entry *entry = &c->ledger->entries.at[i];
        if (dc_ids_have(&entry->parts, dc_as_int(part[DC_HELD_ID])) ||
            (!entry->market && strcmp(entry->full_path, file) == 0))
            return true;
    }
    return false;
}

static dc_status prune_market(conclusion *c, target *to) {
    dc_result held;
    long rows = 0;
    DC_TRY(dc_store_select(c->store, c->arena, dc_sql_held_parts, DC_VALUES(dc_int(to->market->id)),
                           &held));
    for (size_t i = 0; i < held.rows; i++) {
        const dc_value *part = dc_row(&held, i);
        const char *file = dc_as_text(part[DC_HELD_FILE]);
        if (!is_still_given(c, part)) {
            DC_TRY(DC_PUSH(c->arena, &to->pruned, dc_as_int(part[DC_HELD_ID])));
            rows += (long)dc_as_int(part[DC_HELD_ROWS]);
        }
        if (rows == 0 || (i + 1 < held.rows &&
                          strcmp(file, dc_as_text(dc_row(&held, i + 1)[DC_HELD_FILE])) == 0))
            continue;
        const char *note =
            dc_arena_format(c->arena, "removed %ld row%s that %s once gave to market %s", rows,
                            dc_plural(rows), file, to->market->name);
        DC_TRY(DC_CHECK(note));
        DC_TRY(DC_PUSH(c->arena, &to->notes, note));
        rows = 0;
    }
    return dc_parts_mark(c->store, c->arena, to->market, &to->pruned, true);
}

/* ---- Checks of whole markets ---- */

static bool is_among_rows(const dc_result *rows, const char *text) {
    for (size_t i = 0; i < rows->rows; i++)
        if (strcmp(dc_as_text(dc_row(rows, i)[0]), text) == 0)
            return true;
    return false;
}

/* Under --strict, a warning refuses its own file if that is in the call. Otherwise a new warning
 * must come from the call's files, and refuses them. */
static dc_status reject_for(conclusion *c, const target *to, const dc_warning *warning,
                            bool is_new) {
    dc_ledger *ledger = c->ledger;
    bool met = false;
    for (size_t i = 0; i < ledger->entries.count; i++)
        met = met || strcmp(ledger->entries.at[i].full_path, warning->file) == 0;
    for (size_t i = 0; i < ledger->entries.count; i++) {
        dc_entry *entry = &ledger->entries.at[i];
        bool at_fault =
            met ? strcmp(entry->full_path, warning->file) == 0 : is_new && entry->added.count > 0;
        if (at_fault && dc_compare_text(entry->market, to->market->name) == 0)
            DC_TRY(dc_ledger_reject(ledger, entry, DC_STRICT_REFUSAL "%s", warning->message));
    }
    return DAYCLEAR_OK;
}

static dc_status reject_for_warnings(conclusion *c, target *to) {
    dc_result earlier;
    DC_TRY(dc_store_select(c->store, c->arena, dc_sql_check_warnings,
                           DC_VALUES(dc_text(to->market->name)), &earlier));
    for (size_t i = 0; i < to->warnings.count; i++) {
        const dc_warning *warning = &to->warnings.at[i];
        DC_TRY(reject_for(c, to, warning, !is_among_rows(&earlier, warning->message)));
    }
    return DAYCLEAR_OK;
}

/* ---- Refusals ---- */

static size_t common_folder_length(const char *a, const char *b) {
    size_t length = 0;
    for (size_t i = 0; a[i] && a[i] == b[i]; i++)
        length = a[i] == '/' ? i : length;
    return length;
}

/* A file of no known format was probably meant for the market of the file nearest to it. */
static const char *market_of(const conclusion *c, const dc_entry *refused,
                             char usual[DC_NAME_SIZE]) {
    const dc_entry *nearest = NULL;
    char folder[DC_MESSAGE_SIZE];
    if (refused->market || c->ledger->options->market)
        return refused->market ? refused->market : c->ledger->options->market;
    for (size_t i = 0; i < c->ledger->entries.count; i++) {
        const dc_entry *entry = &c->ledger->entries.at[i];
        if (entry->market &&
            (!nearest || common_folder_length(entry->full_path, refused->full_path) >
                             common_folder_length(nearest->full_path, refused->full_path)))
            nearest = entry;
    }
    if (nearest)
        return nearest->market;
    dc_format(folder, sizeof folder, "%.*s",
              (int)common_folder_length(refused->full_path, refused->full_path),
              refused->full_path);
    return dc_default_market(&c->markets, NULL, dc_folder_name(folder, usual));
}

/* The warning of a refused file is cleared when the file has been read again for the same market,
 * when it has gone from a folder that was imported again, or when the same bytes have been stored
 * anywhere. A refusal whose market was only guessed has no hash. */
static bool is_settled(const conclusion *c, const char *market, const char *file,
                       const char *sha256) {
    bool same_market = !*sha256 || find_target(c, market);
    for (size_t i = 0; i < c->ledger->entries.count; i++) {
        const dc_entry *entry = &c->ledger->entries.at[i];
        if (*sha256 && !entry->cause && strcmp(entry->sha256, sha256) == 0)
            return true;
        if (strcmp(entry->full_path, file) == 0 &&
            (same_market || dc_compare_text(entry->market, market) == 0))
            return true;
    }
    return same_market && is_within_any(&c->tops, file);
}

static dc_status delete_refusal(const conclusion *c, const char *market, const char *file) {
    return dc_store_run(c->store, dc_sql_delete_refusal, DC_VALUES(dc_text(market), dc_text(file)));
}

static dc_status save_refusal(const conclusion *c, const dc_entry *entry) {
    char usual[DC_NAME_SIZE];
    char message[DC_MESSAGE_SIZE];
    const char *market = market_of(c, entry, usual);
    dc_format(message, sizeof message, "the file was not imported: %s", entry->cause);
    dc_make_valid_text(message);
    DC_TRY(dc_store_run(c->store, dc_sql_drop_empty_import, DC_VALUES(dc_int(entry->import_id))));
    DC_TRY(delete_refusal(c, market, entry->full_path));
    return dc_warning_save(
        c->store, market,
        &(dc_warning){"refusal", entry->full_path, message, .sha256 = entry->sha256});
}

static dc_status save_refusals(const conclusion *c) {
    dc_result earlier;
    DC_TRY(dc_store_select(c->store, c->arena, dc_sql_refusals, DC_NO_VALUES, &earlier));
    for (size_t i = 0; i < earlier.rows; i++) {
        const dc_value *row = dc_row(&earlier, i);
        if (is_settled(c, dc_as_text(row[0]), dc_as_text(row[1]), dc_as_text(row[2])))
            DC_TRY(delete_refusal(c, dc_as_text(row[0]), dc_as_text(row[1])));
    }
    /* Backwards, so that a file with several mappings is left with its first cause. */
    for (size_t i = c->ledger->entries.count; i-- > 0;) {
        const dc_entry *entry = &c->ledger->entries.at[i];
        if (entry->cause && !is_within_any(&c->missing, entry->full_path))
            DC_TRY(save_refusal(c, entry));
    }
    return DAYCLEAR_OK;
}

/* ---- The whole ---- */

/* With `strict`, a warning rejects files and fails the transaction, so that nothing is pruned. */
static dc_status settle_markets(conclusion *c, bool strict, bool *rejected) {
    bool prune = c->ledger->options->prune && c->ledger->refused == 0;
    for (size_t i = 0; i < c->targets.count; i++) {
        target *to = &c->targets.at[i];
        to->pruned.count = to->notes.count = 0;
        if (prune)
            DC_TRY(prune_market(c, to));
        DC_TRY(dc_market_check(c->store, c->arena, to->market, &to->warnings));
        if (strict)
            DC_TRY(reject_for_warnings(c, to));
        DC_TRY(dc_market_check_save(c->store, to->market, &to->warnings));
    }
    *rejected = dc_ledger_has_rejections(c->ledger);
    if (*rejected)
        return DC_FAIL(c->store->error, "a warning refuses a file");
    DC_TRY(dc_parts_tidy(c->store));
    return save_refusals(c);
}

/* NULL unless the path led to a workbook's sheet. */
static const char *sheet_named(const conclusion *c, const char *path) {
    for (size_t i = 0; i < c->ledger->entries.count; i++) {
        const dc_entry *entry = &c->ledger->entries.at[i];
        if (entry->format && dc_path_names_sheet(path, entry->full_path))
            return entry->full_path;
    }
    return NULL;
}

static dc_status list_paths(conclusion *c, const char *const *paths, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *full = NULL;
        DC_TRY(dc_full_path(paths[i], c->arena, &full));
        const char *top = *paths[i] && access(paths[i], F_OK) == 0 ? full : sheet_named(c, full);
        DC_TRY(top ? DC_PUSH(c->arena, &c->tops, top) : DC_PUSH(c->arena, &c->missing, full));
    }
    return DAYCLEAR_OK;
}

static dc_status tell(conclusion *c) {
    if (c->ledger->options->prune && c->ledger->refused > 0)
        dc_store_note(c->store, "nothing is pruned, as a file was refused");
    for (size_t i = 0; i < c->targets.count; i++) {
        const target *to = &c->targets.at[i];
        for (size_t note = 0; note < to->notes.count; note++)
            dc_store_note(c->store, "%s", to->notes.at[note]);
        c->ledger->found_work = c->ledger->found_work || to->pruned.count > 0;
        DC_TRY(dc_market_check_tell(c->store, c->arena, to->market, &to->warnings,
                                    to->changed || to->pruned.count > 0));
    }
    return DAYCLEAR_OK;
}

dc_status dc_import_conclude(dc_ledger *ledger, const char *const *paths, size_t count) {
    conclusion c = {ledger, ledger->store, ledger->arena};
    bool rejected = false;
    DC_TRY(dc_ledger_undo(ledger));
    DC_TRY(list_paths(&c, paths, count));
    DC_TRY(list_targets(&c));
    dc_status status =
        DC_TRANSACT(c.store, DC_WRITE, settle_markets(&c, ledger->options->strict, &rejected));
    if (rejected) {
        DC_TRY(dc_ledger_undo(ledger));
        status = DC_TRANSACT(c.store, DC_WRITE, settle_markets(&c, false, &rejected));
    }
    DC_TRY(status);
    return tell(&c);
}
