/* Egret's model data as JSON: one day of a pool, which may be longer than the calendar's. Every row
 * is dated, so that a market can hold many.
 *
 * Any value may be a time series, so each is asked for in a period. An element's row for the whole
 * day is that of its first period, and each period that differs gets a row of its own. A key that
 * Egret's model heeds and ours does not is a departure, and becomes a warning. */
#ifndef DC_IMPORT_FORMATS_EGRET_MODEL_H
#define DC_IMPORT_FORMATS_EGRET_MODEL_H

#include "import/core/json.h"
#include "import/core/pool_source.h"

typedef struct {
    const char *key;   /* as the file spells it */
    const char *name;  /* as the market does */
    double *demand_mw; /* [period]; NULL if it has no load */
} dc_egret_bus;

/* A reserve product, or a part of one that is held in both an area and a zone. */
typedef struct {
    const char *name;
    int service;
    const char *area, *zone; /* may be NULL */
    bool offered;
} dc_egret_product;

typedef struct {
    dc_json *json;
    dc_table *table;
    json_t *system, *elements;
    dc_source_day day;
    double period_h;
    bool is_power_flow; /* it has no time keys, so it is one hour with every unit on */

    json_t *item;          /* the element being read */
    const char *item_name; /* as the file spells it */

    DC_VECTOR(dc_egret_bus) buses; /* by key */
    DC_VECTOR(dc_egret_product) products;
    const char *first_unit;
    long contingencies;
    double base_mva;
    double mismatch_penalty, flow_penalty;
} dc_egret_model;

/* ---- Elements ---- */

json_t *dc_egret_section(const dc_egret_model *in, const char *section);

/* Calls `read` with each element of the section that is in service as the present item. */
dc_status dc_egret_read_section(dc_egret_model *in, const char *section, const char *noun,
                                dc_status (*read)(dc_egret_model *));

bool dc_egret_is_in_service(const json_t *element);

dc_status dc_egret_depart(dc_egret_model *in, const char *key, const char *treatment);

/* ---- The present item's values ---- */

/* In place of a default: the key must be given. */
#define DC_EGRET_REQUIRED NAN

/* Whether the key is there, and is neither null, false, 0 nor empty. */
bool dc_egret_is_set(const json_t *element, const char *key);

/* Periods count from 0. *value is NULL if the key is absent or null. */
dc_status dc_egret_get(dc_egret_model *in, const char *key, int period, json_t **value);
dc_status dc_egret_number(dc_egret_model *in, const char *key, int period, double otherwise,
                          double *value);

/* The same, but a number beyond any that we store is infinite. */
dc_status dc_egret_limit(dc_egret_model *in, const char *key, int period, double otherwise,
                         double *value);

/* For the NULL-ended keys that our model lacks; each is a departure if it is set. */
dc_status dc_egret_leave_out(dc_egret_model *in, const char *const *keys);

/* `key` is for messages. */
dc_status dc_egret_find_bus(dc_egret_model *in, const char *key, const char *name,
                            dc_egret_bus **bus);

/* The market's spelling of the bus that the key names. */
dc_status dc_egret_bus_of(dc_egret_model *in, const char *key, const char **bus);

/* Stages the item's rows of a standing kind. `fill` completes the row of a period. */
typedef dc_status dc_egret_fill(dc_egret_model *in, int period, const void *context,
                                dc_record *row);
dc_status dc_egret_stage(dc_egret_model *in, dc_kind kind, dc_egret_fill *fill,
                         const void *context);

/* ---- Sections ---- */

dc_status dc_egret_read_generator(dc_egret_model *in);
dc_status dc_egret_read_storage(dc_egret_model *in);
dc_status dc_egret_read_network(dc_egret_model *in);

/* Stages a thermal unit's cost curves, between its limits in each period. */
dc_status dc_egret_read_curves(dc_egret_model *in, const dc_source_limits *limits);
/* In a power flow, a polynomial's square is not part of the curve. */
dc_status dc_egret_read_square(dc_egret_model *in, double *quadratic_cost);

dc_status dc_egret_read_starts(dc_egret_model *in, double min_down_h);

/* The requirements come before the generators' offers, and the products after them. */
dc_status dc_egret_read_requirements(dc_egret_model *in);
dc_status dc_egret_read_offers(dc_egret_model *in);
dc_status dc_egret_stage_products(dc_egret_model *in);

#endif
