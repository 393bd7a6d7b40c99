/* The engine of pool markets: a day's rows and carried state in, its kept periods out. */
#ifndef DC_CLEARING_POOL_ENGINE_H
#define DC_CLEARING_POOL_ENGINE_H

#include "market/pool_outcome.h"

/* Gives the assembled pool its schedule. */
typedef dc_status (*dc_committer)(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                                  dc_pool_outcome *pooled, dc_outcome *outcome);

dc_status dc_clear_pool(const dc_day *day, const dc_clearing *clearing, dc_committer commit,
                        dc_arena *arena, dc_outcome *outcome);

extern const dc_engine dc_pool_engine;

#endif
