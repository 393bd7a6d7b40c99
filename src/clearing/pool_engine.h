/* The engine for pools. It assembles the horizon from the day's inputs and the state carried from
 * the day before, solves the unit commitment, and keeps the periods of the day itself. */
#ifndef DC_CLEARING_POOL_ENGINE_H
#define DC_CLEARING_POOL_ENGINE_H

#include "market/pool_outcome.h"

/* Finds the schedule of the assembled pool. A study may supply its own. */
typedef dc_status (*dc_committer)(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                                  dc_pool_outcome *pooled, dc_outcome *outcome);

dc_status dc_clear_pool(const dc_day *day, const dc_clearing *clearing, dc_committer commit,
                        dc_arena *arena, dc_outcome *outcome);

extern const dc_engine dc_pool_engine;

#endif
