/* How the matched volume of blocks answers a change of price, where an exchange publishes only
 * their totals. docs/block-response.md has the equations.
 *
 * A block is judged at its mean price over many hours. So the volume in each period follows the
 * change of the zone's mean price over the day, and not that period's own. */
#ifndef DC_MARKET_BLOCK_RESPONSE_H
#define DC_MARKET_BLOCK_RESPONSE_H

#include "market/assemble.h"

typedef enum {
    /* The rise or fall of the mean price at which half of the side's volume that can move has
     * moved. INFINITY: it does not move. */
    DC_SELL_RISE,
    DC_SELL_FALL,
    DC_BUY_RISE,
    DC_BUY_FALL,
    /* How far a period's totals are drawn towards the day's means, from 0 to 1. */
    DC_DAY_WEIGHT,
    DC_RESPONSE_PARAMETERS
} dc_response_parameter;

enum { DC_RESPONSE_SCALES = DC_DAY_WEIGHT };

typedef struct {
    double value[DC_RESPONSE_PARAMETERS];
} dc_block_response;

/* As a fit's measures, and as the options that a run records. */
extern const char *const dc_response_parameter_names[DC_RESPONSE_PARAMETERS];

/* The run option that names the fit, and the case under which a fit stores its parameters. */
#define DC_BLOCK_RESPONSE_OPTION "--block-response"
#define DC_RESPONSE_CASE "parameters"
/* The measure, with the zone as its case, from which a stored day's response follows. */
#define DC_MEAN_PRICE_CHANGE "mean_price_change"

typedef struct {
    double offered_mw, matched_mw;
} dc_block_total;

typedef struct {
    const char *zone;
    int period_count;
    dc_block_total *totals[2]; /* [side][period], from 0 */
    dc_block_total mean[2];    /* [side] */
} dc_zone_blocks;

typedef DC_VECTOR(dc_zone_blocks) dc_day_blocks;

/* The zones that have both block totals and simple orders. */
dc_status dc_list_block_totals(const dc_day_inputs *inputs, dc_arena *arena, dc_day_blocks *zones);

/* Sets supply_mw[period] to the further sales less purchases of blocks (R2). */
void dc_block_supply(const dc_block_response *response, const dc_zone_blocks *blocks,
                     double mean_price_change, double *supply_mw);

/* The response that is not given: no side answers. */
dc_block_response dc_no_block_response(void);

#endif
