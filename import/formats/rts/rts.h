/* RTS-GMLC's CSV files refer to each other. Each leaves the others what they need as notes, which
 * are stored, so the files may come in any order or call. */
#ifndef DC_IMPORT_FORMATS_RTS_RTS_H
#define DC_IMPORT_FORMATS_RTS_RTS_H

#include "import/core/pool_source.h"

#define DC_RTS "rts-gmlc"

extern const dc_pair dc_rts_settings[];

/* A note's subject. Its name is that of the bus, generator or product. */
typedef enum {
    DC_RTS_BUS,       /* label: its area */
    DC_RTS_GENERATOR, /* label: its category; place: its bus */
    DC_RTS_PRODUCT
} dc_rts_subject;

enum { DC_RTS_LOAD_MW };                                                /* numbers of a bus */
enum { DC_RTS_ROLE, DC_RTS_MAX_MW, DC_RTS_PUMP_MW, DC_RTS_ROUND_TRIP }; /* of a generator */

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
dc_status dc_rts_notes(dc_table *table, dc_rts_subject subject, dc_part *notes);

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

#define DC_RTS_OPTIONAL(names)                                                                     \
    { names, DC_NUMBER_COLUMN, true }

#endif
