/* Numbers the participants of a day's simple orders, so that sums can be kept for each. */
#ifndef DC_PRICING_PARTICIPANTS_H
#define DC_PRICING_PARTICIPANTS_H

#include "market/assemble.h"

typedef struct {
    DC_VECTOR(const char *) names;
    int **of_order; /* [curve of the inputs][order]: an index among the names */
} dc_participants;

/* Leaves no names if some order has no participant, or if the participants have fewer than
 * `least_orders` orders each, on average. */
dc_status dc_number_participants(const dc_day_inputs *inputs, size_t least_orders, dc_arena *arena,
                                 dc_participants *participants);

#endif
