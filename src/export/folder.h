/* A market as a native folder, which imports to the same results. */
#ifndef DC_EXPORT_FOLDER_H
#define DC_EXPORT_FOLDER_H

#include "store/store.h"

/* On failure, the files written so far are removed. */
dc_status dc_export_folder(dc_store *store, const char *market, const char *folder);

#endif
