/* A day on its way into the store; private to the files that save. They queue rows in `results`,
 * and save.c flushes them. */
#ifndef DC_STORE_SAVING_H
#define DC_STORE_SAVING_H

#include "market/pool_outcome.h"
#include "pricing/participant_totals.h"
#include "store/results.h"

typedef struct {
    dc_results *results;
    const dc_day *day;
    const dc_outcome *outcome;
    const char *run_name;
    dc_participant_totals totals; /* under the rule that is being saved */
} dc_saving;

/* Zones, verdicts and an auction's flows. */
dc_status dc_save_orders(const dc_saving *s);

dc_status dc_save_study(const dc_saving *s);

/* Does nothing if the day has the rule already. */
dc_status dc_save_settlement(const dc_saving *s, const dc_settlement *settlement);

/* The dispatch, reserves, flows and violations of the day itself, without its look-ahead. */
dc_status dc_save_pool(const dc_saving *s);

#endif
