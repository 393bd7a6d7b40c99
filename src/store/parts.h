/* Storing one file: its parts, and the record of where they came from. Needs DC_WRITE. */
#ifndef DC_STORE_PARTS_H
#define DC_STORE_PARTS_H

#include "base/digest.h"
#include "market/input.h"
#include "store/store.h"

typedef DC_VECTOR(int64_t) dc_ids;

typedef struct {
    const dc_market *market;
    const char *file, *format;
    char sha256[DC_DIGEST_SIZE];
    int64_t bytes;
    bool replace;
    bool all_places;        /* the file speaks for every zone of its periods */
    const dc_ids *siblings; /* the parts of the same call's other files, which never give way */
    char *remarks;          /* DC_MESSAGE_SIZE bytes, to add to */
    dc_arena *arena;        /* lasts as long as the delivery */

    int64_t id; /* 0 until the file is recorded */
    long days_stored, rows_stored;
    dc_ids parts; /* that hold the file's rows, new or not */
    dc_ids replaced;
    dc_date last_stored;
} dc_delivery;

/* Stores the part unless the day holds the same rows already. It clashes with a stored part of its
 * kind that came from the same file or shares periods and places with it; that one gives way only
 * with `replace`. Parts must be sorted, and come in day order. */
dc_status dc_delivery_add(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                          const dc_part *part);

/* Records the file, unless it stored nothing and its hash is known. */
dc_status dc_delivery_finish(dc_store *store, dc_arena *arena, dc_delivery *delivery, bool changed);

#endif
