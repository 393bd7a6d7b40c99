/* What became of each file of one import. A file is stored when it is met, but a later one may show
 * it to be wrong. The ledger keeps what each stored and replaced, so that it can be undone. */
#ifndef DC_IMPORT_CORE_LEDGER_H
#define DC_IMPORT_CORE_LEDGER_H

#include "store/parts.h"

/* One file, as one format read it. */
typedef struct {
    const char *path, *full_path;
    const char *format, *market; /* NULL where not reached */
    char sha256[DC_DIGEST_SIZE]; /* empty where not reached */
    dayclear_file_outcome outcome;
    /* Why it is refused. With another outcome, the refusal waits for dc_ledger_undo. */
    const char *cause;
    int64_t import_id;
    dc_ids parts, added, replaced; /* as in its delivery */
} dc_entry;

typedef struct {
    dc_store *store;
    const dayclear_import_options *options;
    dc_arena *arena;
    DC_VECTOR(dc_entry) entries;
    bool found_work;
    long refused;
    dc_error first_refusal;
} dc_ledger;

/* Reports the file and its warnings to the user. A refusal's cause is in the store's error, and
 * extends to the files that it overlaps. `delivery` may be NULL. */
dc_status dc_ledger_enter(dc_ledger *ledger, const dayclear_file_report *report,
                          const dc_delivery *delivery);

/* The first entry that matches: of that path whatever its outcome, or stored in that market. */
const dc_entry *dc_ledger_find(const dc_ledger *ledger, const char *path, const char *market,
                               const char *format);

/* Marks an entry as refused after all, unless it is already. */
dc_status dc_ledger_reject(dc_ledger *ledger, dc_entry *entry, const char *format, ...)
    DC_PRINTF(3, 4);

bool dc_ledger_has_rejections(const dc_ledger *ledger);

/* Removes what the rejected entries stored, restores what they replaced, and reports them. The same
 * goes for the files that depend on them. */
dc_status dc_ledger_undo(dc_ledger *ledger);

#endif
