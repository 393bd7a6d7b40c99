/* The day loop: load, clear, price and save, on as many threads as asked. */
#ifndef DC_REPLAY_REPLAY_H
#define DC_REPLAY_REPLAY_H

#include "market/outcome.h"
#include "store/store.h"

/* `engine` may be NULL for the one that suits the market. */
dc_status dc_replay(dc_store *store, const dayclear_replay_options *options,
                    const dc_engine *engine, dayclear_replay_summary *summary);

#endif
