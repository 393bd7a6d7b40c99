/* Importing paths: the work behind dayclear_import. */
#ifndef DC_IMPORT_IMPORT_H
#define DC_IMPORT_IMPORT_H

#include "store/store.h"

dc_status dc_import(dc_store *store, const char *const *paths, size_t count,
                    const dayclear_import_options *options);

#endif
