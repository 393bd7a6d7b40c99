/* Stands in until dc_commit is published; delete it then. */
#include "commitment/commitment.h"

dc_status dc_commit(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                    dc_schedule *schedule) {
    (void)pool;
    (void)clearing;
    (void)schedule;
    return DC_FAIL(arena->error, "no engine yet");
}
