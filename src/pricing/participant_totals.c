/* Adds up an auction's simple orders by participant. */
#include "pricing/participant_totals.h"

#include "pricing/participants.h"
#include "pricing/simple_orders.h"

#include <string.h>

/* With fewer, a run would come near to storing a row for each order. */
enum { LEAST_ORDERS_PER_PARTICIPANT = 4 };

static int compare_participants(const void *a, const void *b) {
    return strcmp(((const dc_statement *)a)->participant, ((const dc_statement *)b)->participant);
}

dc_status dc_total_by_participant(const dc_day_inputs *inputs, const dc_day *day,
                                  const dc_outcome *outcome, const double *price, dc_arena *arena,
                                  dc_participant_totals *totals) {
    dc_participants participants;
    dc_statement *sums = NULL;
    *totals = (dc_participant_totals){0};
    DC_TRY(dc_number_participants(inputs, LEAST_ORDERS_PER_PARTICIPANT, arena, &participants));
    DC_TRY(DC_ALLOC(arena, sums, participants.names.count));
    for (size_t i = 0; participants.names.count > 0 && i < inputs->curves.count; i++) {
        dc_curve curve = inputs->curves.at[i].curve;
        dc_priced_curve priced;
        curve.zone = dc_day_zone(day, inputs->curves.at[i].zone);
        if (!dc_price_curve(day, outcome, &curve, price, &priced))
            continue;
        for (size_t order = 0; order < curve.count; order++) {
            int own = participants.of_order[i][order];
            sums[own].participant = participants.names.at[own];
            dc_add_simple_order(&priced, order, &sums[own]);
        }
    }
    for (size_t i = 0; i < participants.names.count; i++)
        if (sums[i].participant)
            DC_TRY(DC_PUSH(arena, totals, sums[i]));
    dc_sort(totals->at, totals->count, sizeof *totals->at, compare_participants);
    return DAYCLEAR_OK;
}
