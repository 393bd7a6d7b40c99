/* Which market a file goes to, and what it does to that market's settings. */
#ifndef DC_IMPORT_CORE_DESTINATION_H
#define DC_IMPORT_CORE_DESTINATION_H

#include "import/core/format.h"
#include "store/markets.h"

/* The default name of a native folder's market. Returns `out`. */
char *dc_folder_name(const char *folder, char out[DC_NAME_SIZE]);

/* For a file whose market is not named: the only market if that is of the same source or
 * `source` is NULL, and otherwise the one of the `usual` name. */
const char *dc_default_market(const dc_markets *markets, const char *source, const char *usual);

typedef struct {
    dc_market market;   /* as it will be */
    dc_settings before; /* as it is, if it exists */
    bool changes;
    bool declares;      /* the file is the first to give the market settings */
    int period_minutes; /* of the file's rows, unless they say otherwise */
} dc_destination;

/* For a table. Its format's settings apply only to a market that has none of its own yet. */
dc_status dc_destination_of_table(const dc_markets *markets, const char *name,
                                  const dc_format_spec *format, dc_destination *destination,
                                  dc_error *error);

/* For settings that a table's own content states. They too apply only to a market that has none
 * yet. Any other keeps its own, and `unmet` then says which differ; else it is empty. */
dc_status dc_destination_take_stated(dc_destination *destination, const dc_pair *pairs,
                                     char unmet[DC_MESSAGE_SIZE], dc_error *error);

/* For market.csv. Changing stated settings needs `replace`. */
dc_status dc_destination_of_settings(const dc_markets *markets, const char *name,
                                     const dc_pair *pairs, bool replace,
                                     dc_destination *destination, dc_error *error);

/* Needs DC_WRITE. */
dc_status dc_destination_save(dc_store *store, dc_arena *arena, dc_destination *destination);

#endif
