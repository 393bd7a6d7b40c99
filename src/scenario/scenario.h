/* Scenarios: changes to a day's inputs, made in memory as it is loaded. docs/scenarios.md says what
 * each does. */
#ifndef DC_SCENARIO_SCENARIO_H
#define DC_SCENARIO_SCENARIO_H

#include "base/value.h"
#include "market/assemble.h"

/* Of a change, as in the file and the table. Texts come first. */
typedef enum {
    DC_CHANGE_ACTION,
    DC_CHANGE_TARGET,
    DC_CHANGE_FIELD,
    DC_CHANGE_NAME,
    DC_CHANGE_ZONE,
    DC_CHANGE_TO_ZONE,
    DC_CHANGE_PARTICIPANT,
    DC_CHANGE_TECHNOLOGY,
    DC_CHANGE_SIDE,
    DC_CHANGE_FROM_DAY,
    DC_CHANGE_TO_DAY,
    DC_CHANGE_FIRST_PERIOD,
    DC_CHANGE_LAST_PERIOD,
    DC_CHANGE_VALUE,
    DC_CHANGE_SWEEP_FACTOR,
    DC_CHANGE_PRICE,
    DC_CHANGE_CAPACITY_MWH,
    DC_CHANGE_REACTANCE,
    DC_CHANGE_COLUMNS
} dc_change_column;

enum { DC_CHANGE_TEXTS = DC_CHANGE_FIRST_PERIOD };

extern const char *const dc_change_columns[];

typedef enum { DC_SCALE, DC_SHIFT, DC_SET, DC_REMOVE, DC_ADD } dc_action;

typedef struct {
    dc_action action;
    const struct dc_target *target;
    const char *text[DC_CHANGE_TEXTS];                   /* NULL: not given */
    int side;                                            /* DC_NONE: either */
    int first_period, last_period;                       /* from 1 */
    double value;                                        /* NAN until a sweep gives it one */
    double sweep_factor, price, capacity_mwh, reactance; /* NAN: not given */
} dc_change;

typedef struct {
    const char *name; /* NULL: there is none */
    DC_VECTOR(dc_change) changes;
} dc_scenario;

/* Checks a row of DC_CHANGE_COLUMNS cells, from which the change borrows. */
dc_status dc_change_read(const dc_value *cells, dc_change *change, dc_error *error);

/* Gives each change without a value the sweep's, which is NAN if there is no sweep. */
dc_status dc_scenario_sweep(dc_scenario *scenario, double value, dc_error *error);

/* Makes the changes in their order. `selected` may be NULL; else it is set for each change that
 * finds something to act on. */
dc_status dc_scenario_apply(const dc_scenario *scenario, bool pool, dc_arena *arena,
                            dc_day_inputs *day, bool *selected);

bool dc_change_covers_day(const dc_change *change, const char *day);

/* Whether simple orders must be loaded with their names. */
bool dc_scenario_names_orders(const dc_scenario *scenario);

/* Fails with "scenario S, change N (scale units): " and the error's present message. */
dc_status dc_change_refuse(const dc_scenario *scenario, size_t index, dc_error *error);

#endif
