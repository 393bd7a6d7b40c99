/* The JSON instances of UnitCommitment.jl, from version 0.1 on: one day of a pool with a network,
 * which may be longer than the calendar's. Every row is dated, so that a market can hold many.
 *
 * The file's costs, penalties and ramps are for one time step, and ours for an hour. A key that no
 * reader asks for, and a value that is read as another, is a departure, and becomes a warning. */
#ifndef DC_IMPORT_FORMATS_UNITCOMMITMENT_JL_INSTANCE_H
#define DC_IMPORT_FORMATS_UNITCOMMITMENT_JL_INSTANCE_H

#include "import/core/json.h"
#include "import/core/pool_source.h"

enum { DC_UCJL_MOST_POINTS = 1000 }; /* of a cost curve */

/* The penalties of one kind that the file states. A market has only one of each. */
typedef struct {
    bool stated;
    double highest;
} dc_ucjl_penalty;

typedef struct {
    dc_json *json;
    dc_table *table;
    json_t *root;
    dc_source_day day;
    double steps_per_hour;

    json_t *item;          /* the object being read */
    const char *item_name; /* as the file spells it */
    dc_names asked;        /* the keys that were looked up in it */

    dc_ucjl_penalty balance_penalty, reserve_penalty, flow_penalty;
    json_t *secured_lines, *offered_reserves; /* sets of names, as the keys of objects */
    const char *first_unit;
    bool has_demand;
    long units_that_cannot_stop, storage_with_a_floor;
} dc_ucjl;

typedef struct {
    double at[DC_MAX_PERIODS];
    double least, most, mean;
} dc_ucjl_series;

/* ---- Items ---- */

/* Reads one object, and then notes the keys that `read` did not ask for. */
dc_status dc_ucjl_read_item(dc_ucjl *in, json_t *item, dc_status (*read)(dc_ucjl *));

/* The same for each member of a section, if the file has it. */
dc_status dc_ucjl_read_section(dc_ucjl *in, const char *section, const char *noun,
                               dc_status (*read)(dc_ucjl *));

/* Notes that the present item's key is treated so, as in "is left out". */
dc_status dc_ucjl_depart(dc_ucjl *in, const char *key, const char *treatment);

/* ---- The present item's values ---- */

/* In place of a default: the key must be given. */
#define DC_UCJL_REQUIRED NAN

/* *value is NULL if the key is absent or null. */
dc_status dc_ucjl_get(dc_ucjl *in, const char *key, json_t **value);

/* For keys, ended by NULL, that have no effect on the day. */
dc_status dc_ucjl_pass_over(dc_ucjl *in, const char *const *keys);

dc_status dc_ucjl_number(dc_ucjl *in, const char *key, double otherwise, double *value);

/* A list with a value for each time step, or one value for all. */
dc_status dc_ucjl_as_series(dc_ucjl *in, const json_t *json, const char *key, double otherwise,
                            dc_ucjl_series *series);
dc_status dc_ucjl_get_series(dc_ucjl *in, const char *key, double otherwise,
                             dc_ucjl_series *series);

/* For a series of which the model holds one value; it is a departure if the series varies. */
typedef enum { DC_UCJL_LEAST, DC_UCJL_MOST, DC_UCJL_MEAN } dc_ucjl_pick;
dc_status dc_ucjl_constant(dc_ucjl *in, const char *key, double otherwise, dc_ucjl_pick pick,
                           double *value);

/* For a key that the model lacks; it is a departure unless it is 0. */
dc_status dc_ucjl_leave_out(dc_ucjl *in, const char *key);
dc_status dc_ucjl_leave_out_investment(dc_ucjl *in);

/* The member of the section that a value of `key` names. */
dc_status dc_ucjl_find(dc_ucjl *in, const json_t *name, const char *key, const char *section,
                       json_t **member);

/* The market's spelling of the bus that the key names. */
dc_status dc_ucjl_bus(dc_ucjl *in, const char *key, const char **bus);

dc_status dc_ucjl_add_name(dc_ucjl *in, json_t *set, const char *name);

/* ---- Sections ---- */

dc_status dc_ucjl_read_generator(dc_ucjl *in);
dc_status dc_ucjl_read_storage(dc_ucjl *in);
dc_status dc_ucjl_read_network(dc_ucjl *in);

/* Reserves come after the generators, whose offers they need to know of. */
dc_status dc_ucjl_read_eligibility(dc_ucjl *in);
dc_status dc_ucjl_read_reserves(dc_ucjl *in);

/* Takes in one more penalty for a MW and time step, which must be above 0. */
dc_status dc_ucjl_add_penalty(dc_ucjl *in, const char *key, double value, dc_ucjl_penalty *penalty);

/* A thermal unit's limits in each time step, and its cost curve, which this stages. */
typedef struct {
    dc_ucjl_series min_mw, max_mw;
    double cost_at_zero; /* where the curve's first piece runs on to */
} dc_ucjl_production;

dc_status dc_ucjl_read_production(dc_ucjl *in, dc_unit_numbers *unit,
                                  dc_ucjl_production *production);

#endif
