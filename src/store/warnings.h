/* Warnings: doubts about a market's inputs that may make a result wrong. Unlike a note, a warning
 * is stored until its cause is mended. Each is about a file, and has one of four causes:
 *
 *   content   something in the file; it is stored with the file's parts (store/parts.h)
 *   refusal   the file was refused, so the market lacks it
 *   name      a name in it looks misspelt, beside the rest of the market
 *   series    a series in it does not cover the days of the market's demand */
#ifndef DC_STORE_WARNINGS_H
#define DC_STORE_WARNINGS_H

#include "store/runs.h"

/* Comes before a warning that has refused its file. */
#define DC_STRICT_REFUSAL "refused under --strict: "

typedef struct {
    const char *cause, *file, *message;
    const char *first_day, *last_day; /* NULL: every day */
    const char *sha256;               /* of a refused file, if it was read so far */
} dc_warning;

typedef DC_VECTOR(dc_warning) dc_warnings;

/* Tells the user, and stores nothing. */
void dc_store_warn(const dc_store *store, const char *format, ...) DC_PRINTF(2, 3);

/* Shows the user the warnings that dc_run_record_warnings copied to the run. */
dc_status dc_run_give_warnings(dc_store *store, dc_arena *arena, const dc_run *run);

/* The rest need DC_WRITE. */

/* For any cause but a file's content. */
dc_status dc_warning_save(dc_store *store, const char *market, const dc_warning *warning);

/* Those of the named market, or of the only one if `market` is NULL. */
dc_status dc_warnings_delete(dc_store *store, dc_arena *arena, const char *market);

/* Gives the run a copy of its market's warnings for these days, in place of any earlier one. */
dc_status dc_run_record_warnings(dc_store *store, const dc_run *run, dc_date first, dc_date last);

#endif
