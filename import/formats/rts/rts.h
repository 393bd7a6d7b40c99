/* The CSV files of RTS-GMLC, and of other systems in its layout as Prescient reads it. They refer
 * to each other. Each leaves the others what they need as notes, which are stored, so the files may
 * come in any order or call. */
#ifndef DC_IMPORT_FORMATS_RTS_RTS_H
#define DC_IMPORT_FORMATS_RTS_RTS_H

#include "import/core/pool_source.h"
#include "market/lookup.h"

#define DC_RTS "rts-gmlc"

extern const dc_pair dc_rts_settings[];
extern const dc_format_spec dc_rts_reserves, dc_rts_series, dc_rts_actuals, dc_rts_real_time;

/* A note's subject. Its name is that of the bus, generator or product. */
typedef enum {
    DC_RTS_BUS,       /* label: its area */
    DC_RTS_GENERATOR, /* label: its category, if any; place: its bus */
    DC_RTS_PRODUCT,
    DC_RTS_POINTER,          /* named after its object; label: the file of its series */
    DC_RTS_FIXED_REQUIREMENT /* of a product without a series */
} dc_rts_subject;

enum { DC_RTS_LOAD_MW };                                                /* numbers of a bus */
enum { DC_RTS_ROLE, DC_RTS_MAX_MW, DC_RTS_PUMP_MW, DC_RTS_ROUND_TRIP }; /* of a generator */

/* Of a pointer. The minutes of the forecast's and of the actuals' periods may be absent. */
enum { DC_RTS_PARAMETER, DC_RTS_FACTOR, DC_RTS_FORECAST_MINUTES, DC_RTS_ACTUAL_MINUTES };

/* What a series gives. */
typedef enum {
    DC_RTS_MAXIMUM,
    DC_RTS_MINIMUM,
    DC_RTS_INFLOW,
    DC_RTS_AREA_LOAD,
    DC_RTS_BUS_LOAD,
    DC_RTS_REQUIREMENT
} dc_rts_parameter;

typedef enum {
    DC_RTS_THERMAL,
    DC_RTS_CURTAILABLE,
    DC_RTS_MUST_TAKE,
    DC_RTS_SOLAR_THERMAL,
    DC_RTS_STORAGE,
    DC_RTS_IDLE
} dc_rts_role;

dc_record dc_rts_note(const dc_table *table, dc_rts_subject subject, const char *name);

/* The market's notes on one subject, by name. */
dc_status dc_rts_notes(dc_store *store, dc_arena *arena, int64_t market_id, dc_rts_subject subject,
                       dc_part *notes);

/* The same, but without any the table fails as premature. */
dc_status dc_rts_needed_notes(dc_table *table, dc_rts_subject subject, dc_part *notes);

/* dc_table_each, with the needed notes on one subject as the table's state. */
dc_status dc_rts_each(dc_table *table, dc_rts_subject subject, dc_status (*on_row)(dc_table *));

/* NULL if there is none. */
const dc_record *dc_rts_find(const dc_part *notes, const char *name);

/* Fails for an empty cell. *name lasts as long as the table. */
dc_status dc_rts_name(dc_table *table, int column, const char **name);

/* Fails unless the bus is among `buses`. */
dc_status dc_rts_bus(dc_table *table, int column, const dc_part *buses, const char **bus);

/* Gives `otherwise` for an empty cell, "NA", or a column that the file lacks. */
dc_status dc_rts_number(dc_table *table, int column, double otherwise, double *value);

static inline bool dc_rts_is_in_area(const dc_record *bus, const char *area) {
    return dc_compare_text(bus->note.label, area) == 0;
}

/* A solar-thermal series is the heat collected, which may be more than the turbine can use. */
static inline double dc_rts_usable_mw(const dc_record *generator, double mw) {
    return generator->number[DC_RTS_ROLE] == DC_RTS_SOLAR_THERMAL
               ? fmin(mw, generator->number[DC_RTS_MAX_MW])
               : mw;
}

/* Whether the pointer is to a series of actuals, and not to a forecast. */
bool dc_rts_points_to_actuals(const dc_record *pointer);

/* NULL if there is none. */
const dc_record *dc_rts_find_pointer(const dc_part *pointers, const char *object,
                                     dc_rts_parameter parameter, bool actual);

/* Fills in the product that one of Prescient's names stands for, such as Spin_Up or Reg_Down_R2.
 * False for any other name. */
bool dc_rts_standard_product(const char *name, dc_product_row *product);

/* Stages the product, and its note. */
dc_status dc_rts_stage_product(dc_table *table, dc_record *product);

/* The columns of reserves.csv that its pointers need too. */
enum { DC_RTS_PRODUCT_COLUMN, DC_RTS_REQUIREMENT_COLUMN };

/* A unit's row of initial_status.csv. */
typedef struct {
    const char *unit;
    double on_h, output_mw; /* may be absent */
    bool used;
} dc_rts_start;

typedef DC_VECTOR(dc_rts_start) dc_rts_starts;

/* Those of the initial_status.csv beside the table's file, if there is one. */
dc_status dc_rts_read_starts(dc_table *table, dc_rts_starts *starts);

#define DC_RTS_OPTIONAL(names)                                                                     \
    { names, DC_NUMBER_COLUMN, true }

#endif
