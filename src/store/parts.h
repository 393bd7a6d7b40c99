/* Storing one file: its parts, and the record of where they came from. A dc_delivery is one file on
 * its way into the store. Needs DC_WRITE. */
#ifndef DC_STORE_PARTS_H
#define DC_STORE_PARTS_H

#include "base/digest.h"
#include "market/input.h"
#include "market/lookup.h"
#include "store/store.h"

typedef DC_VECTOR(int64_t) dc_ids;

bool dc_ids_have(const dc_ids *ids, int64_t id);

/* A pipe's name says nothing of what came through it. */
bool dc_path_is_pipe(const char *path);

typedef struct {
    const dc_market *market;
    const char *file, *format;
    char sha256[DC_DIGEST_SIZE];
    int64_t bytes;
    bool replace;
    bool pruning;           /* what the file no longer has is about to be removed */
    bool strict;            /* a warning fails the delivery */
    bool mapped;            /* the format is one of the user's, and the file may have others */
    bool all_places;        /* the file covers every zone of its periods */
    const dc_ids *siblings; /* the parts of the same call's other files; never replaced */
    char *remarks;          /* DC_MESSAGE_SIZE bytes, to add to */
    dc_arena *arena;        /* lasts as long as the delivery */

    int64_t id; /* 0 until the file is recorded */
    long days_stored, rows_stored;
    dc_ids parts; /* that hold the file's rows, new or not */
    dc_ids added, replaced;
    dc_ids rivals;  /* the siblings that it overlaps; any fails the delivery */
    dc_error clash; /* the message for the first of those */
    dc_names warnings;
    dc_date last_stored;
} dc_delivery;

/* Raises a warning about the file's content, at any time during its reading. It is stored with the
 * file's parts. Repeats, and all but the first few, are dropped. */
dc_status dc_delivery_warn(dc_delivery *delivery, const char *format, ...) DC_PRINTF(2, 3);

/* Stores the part unless the day holds the same rows already. It clashes with a stored part of its
 * kind that came from the same file or shares periods and places with it; that one is replaced only
 * with `replace`. Parts must be sorted, and come in day order. Rows of different lengths are stored
 * as a part for each. */
dc_status dc_delivery_add(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                          const dc_part *part);

/* Records the file, unless it stored nothing and its hash is known. The parts that it replaced stay
 * until dc_parts_tidy, so that they can be restored. */
dc_status dc_delivery_finish(dc_store *store, dc_arena *arena, dc_delivery *delivery, bool changed);

/* Takes parts out of the market's current inputs, or with `replaced` false puts them back. Their
 * days' digests follow. */
dc_status dc_parts_mark(dc_store *store, dc_arena *arena, const dc_market *market,
                        const dc_ids *parts, bool replaced);

/* Deletes the replaced parts that no run needs, and the days that are left with nothing. */
dc_status dc_parts_tidy(dc_store *store);

/* The periods for which one part has rows of one name. */
typedef struct {
    const char *name, *file;
    bool has_period[DC_MAX_PERIODS + 1]; /* counted from 1 */
} dc_coverage;

typedef DC_VECTOR(dc_coverage) dc_coverages;

/* Lists those of a day's current parts of a kind that has one place, without reading their rows.
 * Needs only DC_READ. */
dc_status dc_day_coverage(dc_store *store, dc_arena *arena, int64_t day_id, dc_kind kind,
                          dc_coverages *coverages);

#endif
