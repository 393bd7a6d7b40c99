/* A what-if on published curves, in which blocks answer the change of price. Their volume depends
 * on the day's mean price, and that on their volume, so the two are brought to agree (R3). The
 * volume then enters the day as a fixed flow. */
#ifndef DC_CLEARING_RESPONDING_BLOCKS_H
#define DC_CLEARING_RESPONDING_BLOCKS_H

#include "market/block_response.h"
#include "market/outcome.h"

/* Sets *resulting to the change of the mean price once blocks have answered the assumed one, or to
 * NAN if the day cannot then be cleared. */
typedef dc_status (*dc_price_change_function)(void *context, double assumed, double *resulting);

/* Finds the change that results in itself. */
dc_status dc_find_consistent_change(dc_price_change_function function, void *context,
                                    double *change);

typedef struct {
    const char *zone;
    double mean_price_change;
    double supply_mwh;
} dc_zone_response;

typedef DC_VECTOR(dc_zone_response) dc_zone_responses;

/* Adds the blocks' answer to the day's fixed flows. `base` is the same day without the scenario. */
dc_status dc_let_blocks_respond(const dc_block_response *response, const dc_day *base, dc_day *day,
                                const dc_clearing *clearing, dc_arena *arena,
                                dc_zone_responses *zones);

/* Adds it to the measures and the message of the day's outcome. */
dc_status dc_note_block_response(const dc_day *day, const char *fit, const dc_zone_responses *zones,
                                 dc_arena *arena, dc_outcome *outcome);

#endif
