/* What a day leaves to the next. It is kept as text, which reads back exactly, so that a
 * resumed replay is the same as an unbroken one. */
#ifndef DC_MARKET_CARRIED_H
#define DC_MARKET_CARRIED_H

#include "market/outcome.h"
#include "market/pool.h"

/* The state of a unit, a storage unit or a budget. */
typedef struct {
    const char *name;
    bool storage;
    bool on;
    double hours;      /* for which it has been on, or off; may be INFINITY */
    double output_mw;  /* NAN: not known */
    double reserve_mw; /* upward */
    double stored_mwh;
    bool budget;
    double days, used; /* of its span, in this chain */
} dc_carried_state;

typedef DC_VECTOR(dc_carried_state) dc_carried_states;

/* The state at the end of the kept periods. */
dc_status dc_carried_write(const dc_pool *pool, const dc_schedule *schedule, dc_arena *arena,
                           const char **text);

/* `text` may be NULL, for no state. */
dc_status dc_carried_read(const char *text, dc_arena *arena, dc_carried_states *states);

/* NULL if nothing was carried for it. */
const dc_carried_state *dc_carried_find(const dc_carried_states *states, const char *name,
                                        bool storage);

const dc_carried_state *dc_carried_find_budget(const dc_carried_states *states, const char *label);

/* An auction's flows and net positions at midnight, for the next day's ramps. Sets
 * outcome->carried, unless the day's orders end at another time. */
dc_status dc_carried_write_flows(const dc_day *day, dc_arena *arena, dc_outcome *outcome);

/* Gives the day the earlier flows and net positions of its own lines and zones. `text` may be NULL.
 */
dc_status dc_carried_read_flows(const char *text, dc_arena *arena, dc_day *day);

#endif
