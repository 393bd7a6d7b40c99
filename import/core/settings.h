/* Key-value files: market.csv, and the same keys in a format or a mapping. */
#ifndef DC_IMPORT_CORE_SETTINGS_H
#define DC_IMPORT_CORE_SETTINGS_H

#include "import/core/table.h"

enum { DC_KEY_COLUMN, DC_VALUE_COLUMN };

/* Whether the row's key is one of market.csv's; if so, checks its value and adds it to the pairs.
 */
dc_status dc_settings_take_row(dc_table *table, bool *taken);

/* NULL if the list, which may itself be NULL, lacks the key. */
const char *dc_pairs_find(const dc_pair *pairs, const char *key);

/* Lays the pairs over the settings. */
dc_status dc_settings_apply(dc_settings *settings, const dc_pair *pairs, dc_error *error);

/* "price_cap from 3000 to 4000, ...", or empty. Returns `out`. */
char *dc_settings_changes(const dc_settings *from, const dc_settings *to,
                          char out[DC_MESSAGE_SIZE]);

#endif
