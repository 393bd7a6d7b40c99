/* What a pool's day leaves to the next. It is kept as text, which reads back exactly, so that a
 * resumed replay is the same as an unbroken one. */
#ifndef DC_MARKET_CARRIED_H
#define DC_MARKET_CARRIED_H

#include "market/pool.h"

/* The state of a unit or a storage unit. */
typedef struct {
    const char *name;
    bool storage;
    bool on;
    double hours;      /* for which it has been on, or off; may be INFINITY */
    double output_mw;  /* NAN: not known */
    double reserve_mw; /* upward */
    double stored_mwh;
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

#endif
