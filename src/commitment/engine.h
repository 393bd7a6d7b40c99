/* The engine of pool markets: a day's rows and carried state in, its kept periods out. */
#ifndef DC_COMMITMENT_ENGINE_H
#define DC_COMMITMENT_ENGINE_H

#include "market/outcome.h"

extern const dc_engine dc_pool_engine;

#endif
