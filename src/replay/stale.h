/* An import may run beside a replay, and change days that the replay has already stored. */
#ifndef DC_REPLAY_STALE_H
#define DC_REPLAY_STALE_H

#include "store/store.h"

/* Counts such days after a replay that ended in `status`. Returns that status, with its message. */
dc_status dc_replay_count_stale(dc_store *store, const dayclear_replay_options *options,
                                dayclear_replay_summary *summary, dc_status status);

#endif
