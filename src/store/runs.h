/* Runs in the store: starting or resuming one, and saving its days. */
#ifndef DC_STORE_RUNS_H
#define DC_STORE_RUNS_H

#include "base/calendar.h"
#include "market/outcome.h"
#include "store/load.h"

/* Creates the run, or finds it and checks that its options and inputs are unchanged. Sets its id.
 * Needs DC_WRITE. */
dc_status dc_run_start(dc_store *store, dc_arena *arena, dc_run *run, bool *created);

/* Sets the run's id, or 0 if there is none of its name, and gives the --from that it recorded, or
 * NULL. */
dc_status dc_run_find_beginning(dc_store *store, dc_arena *arena, dc_run *run, const char **from);

/* The options that the run of that name recorded. */
dc_status dc_run_recall(dc_store *store, dc_arena *arena, dc_run *run);

/* Recalls the options too, and restores from them the run's scenario and its market's name, limits
 * and penalties as they were then.
 */
dc_status dc_run_restore(dc_store *store, dc_arena *arena, const char *name, dc_run *run);

/* NULL if the run does not have it. */
const char *dc_run_option_of(const dc_run *run, const char *name);
double dc_run_number_of(const dc_run *run, const char *name, double otherwise);

/* Needs DC_WRITE. */
dc_status dc_run_delete(dc_store *store, dc_arena *arena, const char *name);

typedef struct {
    int64_t id;
    dc_date date;
    bool finished;
    unsigned priced; /* a bit for each rule that dc_run_mark_priced has found it to have */
    bool overlong;   /* longer than the calendar's day, so it takes and leaves no state */
    bool ramped;     /* an auction's lines or net positions have ramps in it */
} dc_run_day;

typedef DC_VECTOR(dc_run_day) dc_run_days;

/* Every day of the market that can be cleared, in order. */
dc_status dc_run_list_days(dc_store *store, dc_arena *arena, const dc_run *run, dc_run_days *days);

dc_status dc_run_mark_priced(dc_store *store, dc_arena *arena, const dc_run *run, const char *rule,
                             unsigned bit, dc_run_days *days);

/* Whether the day is stored, and not as failed; if so, what it left to the next. */
dc_status dc_run_finished(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                          bool *finished, const char **carried);

/* Fills in the summary's comparison with published prices. */
dc_status dc_run_compare(dc_store *store, dc_arena *arena, const dc_run *run,
                         dayclear_replay_summary *summary);

/* Stores a day whole, in a transaction of its own. *saved is false if another worker came first. */
dc_status dc_outcome_save(dc_store *store, dc_arena *arena, const dc_run *run,
                          const dc_stored_day *stored, const dc_outcome *outcome, double seconds,
                          bool *saved);

/* Adds a rule to a stored day, likewise. */
dc_status dc_settlement_save(dc_store *store, dc_arena *arena, const dc_run *run,
                             const dc_stored_day *stored, const dc_outcome *outcome,
                             const dc_settlement *settlement);

/* A finished day's outcome, as far as pricing needs it. It borrows from the day, and gives an
 * auction's day the flows that it inherited. */
dc_status dc_outcome_load(dc_store *store, dc_arena *arena, const dc_run *run,
                          dc_stored_day *stored, dc_outcome *outcome);

#endif
