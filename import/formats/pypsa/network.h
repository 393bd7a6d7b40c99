/* A network as PyPSA exports it: a folder with a table for each sort of component, and a wide one
 * for each attribute that varies over the snapshots. The folder is read into memory, and then
 * staged as one file.
 *
 * A component has one row for all days, and each period that differs from it gets a
 * row of its own. An attribute that PyPSA's optimisation heeds and ours does not is a departure,
 * and becomes a warning. */
#ifndef DC_IMPORT_FORMATS_PYPSA_NETWORK_H
#define DC_IMPORT_FORMATS_PYPSA_NETWORK_H

#include "import/core/folder.h"
#include "import/core/pool_source.h"

/* In place of a size that is infinite, or so large as to mean that. */
#define DC_PYPSA_UNLIMITED_MW 1e7

typedef enum {
    DC_PYPSA_BUSES,
    DC_PYPSA_CARRIERS,
    DC_PYPSA_LINE_TYPES,
    DC_PYPSA_TRANSFORMER_TYPES,
    DC_PYPSA_LOADS,
    DC_PYPSA_GENERATORS,
    DC_PYPSA_STORAGE_UNITS,
    DC_PYPSA_STORES,
    DC_PYPSA_LINES,
    DC_PYPSA_TRANSFORMERS,
    DC_PYPSA_LINKS,
    DC_PYPSA_PROCESSES,
    DC_PYPSA_CONSTRAINTS,
    DC_PYPSA_LIST_COUNT
} dc_pypsa_list;

/* The names of their files. */
extern const char *const dc_pypsa_list_names[DC_PYPSA_LIST_COUNT + 1];

/* Attributes of different components that mean the same, such as p_nom and s_nom, are one here. */
typedef enum {
    PYPSA_BUS, /* or bus0 */
    PYPSA_OTHER_BUS,
    PYPSA_CARRIER,
    PYPSA_TYPE,
    PYPSA_SENSE,
    PYPSA_TEXT_COUNT,

    PYPSA_ACTIVE = PYPSA_TEXT_COUNT,
    PYPSA_SIZE,
    PYPSA_EXTENDABLE,
    PYPSA_OPTIMAL_SIZE,
    PYPSA_MIN_PU,
    PYPSA_MAX_PU,
    PYPSA_P_SET,
    PYPSA_SIGN,
    PYPSA_MARGINAL_COST,
    PYPSA_QUADRATIC_COST,
    PYPSA_EFFICIENCY,
    PYPSA_CO2,
    PYPSA_COMMITTABLE,
    PYPSA_STAND_BY_COST,
    PYPSA_START_UP_COST,
    PYPSA_SHUT_DOWN_COST,
    PYPSA_MIN_UP_TIME,
    PYPSA_MIN_DOWN_TIME,
    PYPSA_UP_TIME_BEFORE,
    PYPSA_DOWN_TIME_BEFORE,
    PYPSA_P_INIT,
    PYPSA_RAMP_UP,
    PYPSA_RAMP_DOWN,
    PYPSA_RAMP_START_UP,
    PYPSA_RAMP_SHUT_DOWN,
    PYPSA_ENERGY_MIN,
    PYPSA_ENERGY_MAX,
    PYPSA_MAX_HOURS,
    PYPSA_STORE_EFFICIENCY,
    PYPSA_STANDING_LOSS,
    PYPSA_INFLOW,
    PYPSA_INITIAL_LEVEL,
    PYPSA_SET_LEVEL,
    PYPSA_CYCLIC,
    PYPSA_V_NOM,
    PYPSA_X, /* a line type's is for a km, and a transformer type's is vsc */
    PYPSA_R,
    PYPSA_LENGTH,
    PYPSA_PARALLEL,
    PYPSA_MAX_ANGLE,
    PYPSA_PHASE_SHIFT,
    PYPSA_TAP_RATIO,
    PYPSA_TAP_POSITION, /* a type's is its neutral one */
    PYPSA_TAP_STEP,
    PYPSA_CONSTANT,
    PYPSA_ATTRIBUTE_COUNT,
    PYPSA_UNMODELLED = PYPSA_ATTRIBUTE_COUNT
} dc_pypsa_attribute;

/* A column of some components' tables. */
typedef struct {
    const char *name; /* "a|b" */
    dc_pypsa_attribute attribute;
    unsigned lists; /* a bit for each */
    double otherwise;
} dc_pypsa_column;

/* Ended by a NULL name. */
extern const dc_pypsa_column dc_pypsa_columns[];

/* NULL for a heading that has no bearing on the dispatch. */
const dc_pypsa_column *dc_pypsa_column_named(dc_pypsa_list list, const char *heading);

typedef struct {
    const char *name;
    int line;
    const char *text[PYPSA_TEXT_COUNT]; /* NULL if empty */
    double number[PYPSA_ATTRIBUTE_COUNT];
    double *series[PYPSA_ATTRIBUTE_COUNT]; /* [snapshot]; NULL if it does not vary */
    bool varies;
    const char *market_name; /* NULL until it has been staged */
} dc_pypsa_item;

typedef struct {
    const char *path;               /* NULL if the folder lacks the table */
    DC_VECTOR(dc_pypsa_item) items; /* by name */
} dc_pypsa_table;

typedef struct {
    double objective_weight, store_weight, generator_weight;
    double hours; /* for which it stands in the market */
    int line;
    bool dated;
    dc_instant time; /* on the file's clock, less any offset */
} dc_pypsa_snapshot;

/* A period of the market. A snapshot longer than an hour has several. */
typedef struct {
    dc_source_day day;
    int period;
    size_t snapshot;
    bool continues; /* the period before it has the same snapshot */
} dc_pypsa_step;

typedef struct {
    dc_table *table;
    dc_names paths; /* of the folder's files */
    dc_pypsa_table tables[DC_PYPSA_LIST_COUNT];
    bool static_p_set_binds; /* before version 1 it was for the power flow alone */

    DC_VECTOR(dc_pypsa_snapshot) snapshots;
    dc_date first_date;
    int first_time_s;
    DC_VECTOR(dc_pypsa_step) steps;
    double period_h, mean_snapshot_h;
    /* PyPSA counts a running cost, and a generator's energy, so many times as often as we do. */
    double cost_weight, energy_weight;
    bool is_one_day;
    char first_day[DC_DATE_SIZE], last_day[DC_DATE_SIZE];

    dc_pypsa_list list; /* the one being read or staged */
    size_t branch_count;
    bool has_load;
    double cap_t; /* the lowest on emissions */
} dc_pypsa_network;

/* ---- Reading ---- */

/* The components' own tables come first, as the snapshots' reading depends on them. */
dc_status dc_pypsa_read_tables(dc_pypsa_network *n);
dc_status dc_pypsa_read_snapshots(dc_pypsa_network *n);
dc_status dc_pypsa_read_series(dc_pypsa_network *n);

/* A number, a flag, or infinity. An empty cell leaves *value as it is. */
dc_status dc_pypsa_cell(dc_table *table, size_t position, double *value);

/* ---- Components ---- */

/* NULL if there is none, also for a NULL name. */
dc_pypsa_item *dc_pypsa_find(const dc_pypsa_network *n, dc_pypsa_list list, const char *name);

/* Sets *type to the folder's own type of that name, or else to the standard one. */
bool dc_pypsa_find_type(const dc_pypsa_network *n, dc_pypsa_list types, const char *name,
                        dc_pypsa_item *type);

static inline double dc_pypsa_at(const dc_pypsa_item *item, dc_pypsa_attribute attribute,
                                 const dc_pypsa_step *step) {
    return item->series[attribute] ? item->series[attribute][step->snapshot]
                                   : item->number[attribute];
}

/* Calls `stage` for each active component of the list. An error names the file and the line. */
dc_status dc_pypsa_each(dc_pypsa_network *n, dc_pypsa_list list,
                        dc_status (*stage)(dc_pypsa_network *, dc_pypsa_item *));

#define DC_PYPSA_FAIL(n, item, format, ...)                                                        \
    DC_BAD_CELL((n)->table, DC_NO_COLUMN, "%s: " format, (item)->name, __VA_ARGS__)

dc_status dc_pypsa_depart(dc_pypsa_network *n, const dc_pypsa_item *item, const char *attribute,
                          const char *treatment);

/* Replaces the size of an extendable component by its optimum, if the network was solved. */
dc_status dc_pypsa_fix_size(dc_pypsa_network *n, dc_pypsa_item *item);

dc_status dc_pypsa_bus_of(dc_pypsa_network *n, const dc_pypsa_item *item,
                          dc_pypsa_attribute attribute, const dc_pypsa_item **bus);

/* PyPSA's names are unique only within a list. One that an earlier list from `first` on has too
 * gets its own sort in front, as in "transformer 2". */
dc_status dc_pypsa_name(dc_pypsa_network *n, dc_pypsa_item *item, dc_pypsa_list first,
                        const char *sort);

/* Stages a component's rows of a standing kind. `fill` completes the row of a step. */
typedef struct {
    dc_kind kind;
    const char *name;
    bool varies;
    void (*fill)(const dc_pypsa_network *n, const void *context, const dc_pypsa_step *step,
                 dc_record *row);
    const void *context;
} dc_pypsa_rows;

dc_status dc_pypsa_stage_rows(dc_pypsa_network *n, dc_pypsa_rows rows);

/* ---- Staging ---- */

dc_status dc_pypsa_stage_generator(dc_pypsa_network *n, dc_pypsa_item *item);
dc_status dc_pypsa_stage_storage(dc_pypsa_network *n, dc_pypsa_item *item);
dc_status dc_pypsa_stage_branches(dc_pypsa_network *n);

#endif
