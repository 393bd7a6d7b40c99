/* An exchange's own what-if prices, and ours for the same shifts under a block response. */
#ifndef DC_STUDY_RESPONSE_WHAT_IFS_H
#define DC_STUDY_RESPONSE_WHAT_IFS_H

#include "auction/curves/curve.h"
#include "market/block_response.h"

/* One zone and day, with the same shift of demand in every period. */
typedef struct {
    const char *date;
    dc_zone_blocks blocks;
    dc_pick price_pick;
    const dc_net_curve *curves;           /* [period] */
    const double *export_mw, *base_price; /* [period]; the latter is NAN without orders */
    double shift_mw;
    double *published; /* [period]; NAN where there is none */
    bool held_out;
} dc_what_if;

typedef DC_VECTOR(dc_what_if) dc_what_ifs;

/* Adds those of a day, for the zones that have curves and block totals. */
dc_status dc_add_what_ifs(const dc_day_inputs *inputs, dc_arena *arena, dc_what_ifs *all);

typedef struct {
    double sum; /* of absolute errors */
    long count;
} dc_errors;

dc_status dc_add_errors(const dc_what_if *what_if, const dc_block_response *response,
                        dc_errors *errors);

#endif
