/* The parameters of a block response, and the flows that it gave on a stored day. */
#ifndef DC_STORE_BLOCK_RESPONSE_H
#define DC_STORE_BLOCK_RESPONSE_H

#include "market/block_response.h"
#include "store/load.h"

/* Reads the named run of the study. Fails unless it suits the market. */
dc_status dc_fit_load(dc_store *store, dc_arena *arena, const char *name, const dc_market *market,
                      dc_block_response *response);

/* From the options that a run has recorded. */
dc_block_response dc_recorded_response(const dc_run *run);

/* Adds the response of a stored day to its inputs, as border flows. Does nothing for a run without
 * one. Needs a transaction. */
dc_status dc_response_recall(dc_store *store, dc_arena *arena, const dc_run *run,
                             dc_stored_day *stored);

#endif
