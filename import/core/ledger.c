/* Records and reports what became of each file of an import, and undoes a stored file when a later
 * one shows it to be wrong. */
#include "import/core/ledger.h"

#include "import/core/file.h"
#include "statements.h"
#include "store/markets.h"
#include "store/warnings.h"

#include <string.h>

static dc_status keep_text(dc_arena *arena, const char *text, const char **kept) {
    *kept = text ? dc_arena_text(arena, text) : NULL;
    return DC_CHECK(*kept || !text);
}

static dc_status append_ids(dc_arena *arena, dc_ids *ids, const dc_ids *more) {
    for (size_t i = 0; i < more->count; i++)
        DC_TRY(DC_PUSH(arena, ids, more->at[i]));
    return DAYCLEAR_OK;
}

static bool share_an_id(const dc_ids *a, const dc_ids *b) {
    for (size_t i = 0; i < a->count; i++)
        if (dc_ids_have(b, a->at[i]))
            return true;
    return false;
}

static void tell(dc_ledger *ledger, dayclear_file_report report, const char *cause) {
    dc_error located;
    if (cause) {
        dc_error_set(&located, "%s: %s", report.path, cause);
        report.message = located.message;
        ledger->first_refusal = ledger->refused++ ? ledger->first_refusal : located;
    }
    if (ledger->options->on_file)
        ledger->options->on_file(ledger->options->context, &report);
}

dc_status dc_ledger_reject(dc_ledger *ledger, dc_entry *entry, const char *format, ...) {
    dc_error cause;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&cause, format, arguments);
    va_end(arguments);
    return entry->cause ? DAYCLEAR_OK : keep_text(ledger->arena, cause.message, &entry->cause);
}

/* Which of two overlapping files is met first is an accident of their names, so both are refused.
 * One that the market already held before the call stays. */
static dc_status reject_rivals(dc_ledger *ledger, const dc_entry *refused, const dc_ids *rivals) {
    for (size_t i = 0; i < ledger->entries.count; i++) {
        dc_entry *entry = &ledger->entries.at[i];
        if (share_an_id(rivals, &entry->added) && strcmp(entry->path, refused->path) != 0)
            DC_TRY(dc_ledger_reject(ledger, entry,
                                    "it overlaps %s, in the same import, so neither is stored",
                                    refused->path));
    }
    return DAYCLEAR_OK;
}

static dc_status keep_delivery(dc_ledger *ledger, const dc_delivery *delivery, dc_entry *entry) {
    memcpy(entry->sha256, delivery->sha256, sizeof entry->sha256);
    if (entry->outcome == DAYCLEAR_FILE_REFUSED)
        return reject_rivals(ledger, entry, &delivery->rivals);
    for (size_t i = 0; i < delivery->warnings.count; i++)
        dc_store_warn(ledger->store, "%s: %s", entry->path, delivery->warnings.at[i]);
    entry->import_id = delivery->id;
    DC_TRY(append_ids(ledger->arena, &entry->parts, &delivery->parts));
    DC_TRY(append_ids(ledger->arena, &entry->added, &delivery->added));
    return append_ids(ledger->arena, &entry->replaced, &delivery->replaced);
}

dc_status dc_ledger_enter(dc_ledger *ledger, const dayclear_file_report *report,
                          const dc_delivery *delivery) {
    dc_arena *arena = ledger->arena;
    dc_entry entry = {.outcome = report->outcome};
    dc_error cause = *ledger->store->error;
    bool refused = report->outcome == DAYCLEAR_FILE_REFUSED;
    ledger->found_work = ledger->found_work || report->outcome != DAYCLEAR_FILE_SKIPPED;
    tell(ledger, *report, refused ? cause.message : NULL);
    DC_TRY(keep_text(arena, refused ? cause.message : NULL, &entry.cause));
    DC_TRY(keep_text(arena, report->path, &entry.path));
    DC_TRY(keep_text(arena, report->format, &entry.format));
    DC_TRY(keep_text(arena, report->market, &entry.market));
    DC_TRY(dc_full_path(report->path, arena, &entry.full_path));
    if (delivery)
        DC_TRY(keep_delivery(ledger, delivery, &entry));
    return DC_PUSH(arena, &ledger->entries, entry);
}

const dc_entry *dc_ledger_find(const dc_ledger *ledger, const char *path, const char *market,
                               const char *format) {
    for (size_t i = 0; i < ledger->entries.count; i++) {
        const dc_entry *entry = &ledger->entries.at[i];
        if (dc_compare_text(entry->format, format) == 0 &&
            (path ? strcmp(entry->path, path) == 0
                  : !entry->cause && dc_compare_text(entry->market, market) == 0))
            return entry;
    }
    return NULL;
}

static bool is_rejected(const dc_entry *entry) {
    return entry->cause && entry->outcome != DAYCLEAR_FILE_REFUSED;
}

/* The parts that were stored where those that the entry replaced had been. */
static dc_status list_successors(dc_ledger *ledger, const dc_entry *entry, dc_ids *successors) {
    for (size_t i = 0; i < entry->replaced.count; i++) {
        dc_result parts;
        DC_TRY(dc_store_select(ledger->store, ledger->arena, dc_sql_successor_parts,
                               DC_VALUES(dc_int(entry->replaced.at[i])), &parts));
        for (size_t row = 0; row < parts.rows; row++)
            DC_TRY(DC_PUSH(ledger->arena, successors, dc_as_int(dc_row(&parts, row)[0])));
    }
    return DAYCLEAR_OK;
}

/* A file is stored whole or not at all, however many mappings read it. */
static dc_status reject_other_mappings(dc_ledger *ledger, const dc_entry *refused) {
    for (size_t i = 0; i < ledger->entries.count; i++) {
        dc_entry *entry = &ledger->entries.at[i];
        if (entry->added.count > 0 && strcmp(entry->path, refused->path) == 0)
            DC_TRY(dc_ledger_reject(ledger, entry, "what mapping %s gave is refused with the rest",
                                    entry->format));
    }
    return DAYCLEAR_OK;
}

/* Also rejects the later files that depend on an undone one: those with the same rows, and those
 * that overlap the rows now restored. */
static dc_status reject_dependants(dc_ledger *ledger, size_t index) {
    const dc_entry *rejected = &ledger->entries.at[index];
    dc_ids successors = {0};
    DC_TRY(list_successors(ledger, rejected, &successors));
    for (size_t i = index + 1; i < ledger->entries.count; i++) {
        dc_entry *entry = &ledger->entries.at[i];
        if (share_an_id(&entry->parts, &rejected->added) || share_an_id(&entry->added, &successors))
            DC_TRY(dc_ledger_reject(ledger, entry, "it shares its days with %s, which is refused",
                                    rejected->path));
    }
    return DAYCLEAR_OK;
}

static size_t count_causes(const dc_ledger *ledger) {
    size_t count = 0;
    for (size_t i = 0; i < ledger->entries.count; i++)
        count += ledger->entries.at[i].cause != NULL;
    return count;
}

static dc_status spread_rejections(dc_ledger *ledger) {
    for (size_t known = 0; known < count_causes(ledger);) {
        known = count_causes(ledger);
        for (size_t i = 0; i < ledger->entries.count; i++) {
            if (ledger->entries.at[i].cause)
                DC_TRY(reject_other_mappings(ledger, &ledger->entries.at[i]));
            if (is_rejected(&ledger->entries.at[i]))
                DC_TRY(reject_dependants(ledger, i));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status undo_rejected(dc_ledger *ledger) {
    dc_store *store = ledger->store;
    for (size_t i = 0; i < ledger->entries.count; i++) {
        const dc_entry *entry = &ledger->entries.at[i];
        dc_market market;
        if (!is_rejected(entry))
            continue;
        DC_TRY(dc_market_choose(store, ledger->arena, entry->market, &market));
        DC_TRY(dc_parts_mark(store, ledger->arena, &market, &entry->added, true));
        DC_TRY(dc_parts_mark(store, ledger->arena, &market, &entry->replaced, false));
    }
    return DAYCLEAR_OK;
}

bool dc_ledger_has_rejections(const dc_ledger *ledger) {
    for (size_t i = 0; i < ledger->entries.count; i++)
        if (is_rejected(&ledger->entries.at[i]))
            return true;
    return false;
}

dc_status dc_ledger_undo(dc_ledger *ledger) {
    DC_TRY(spread_rejections(ledger));
    if (dc_ledger_has_rejections(ledger))
        DC_TRY(DC_TRANSACT(ledger->store, DC_WRITE, undo_rejected(ledger)));
    for (size_t i = 0; i < ledger->entries.count; i++) {
        dc_entry *entry = &ledger->entries.at[i];
        if (!is_rejected(entry))
            continue;
        entry->outcome = DAYCLEAR_FILE_REFUSED;
        tell(ledger,
             (dayclear_file_report){entry->path, entry->outcome, entry->format, entry->market,
                                    .revised = true},
             entry->cause);
    }
    return DAYCLEAR_OK;
}
