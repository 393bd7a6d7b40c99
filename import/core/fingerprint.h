/* Skipping an unchanged file. Its fingerprint is a hash of its bytes and of all else that
 * decides which rows they make. The store keeps the parts that each fingerprint produced, and
 * forgets them all when one is replaced. */
#ifndef DC_IMPORT_CORE_FINGERPRINT_H
#define DC_IMPORT_CORE_FINGERPRINT_H

#include "import/core/file.h"

/* The table must have its settings, and its delivery the file's hash. */
dc_status dc_fingerprint_take(const dc_file_import *import, const char *market,
                              char fingerprint[DC_DIGEST_SIZE]);

/* Gives the delivery the parts that hold the file's rows, if the fingerprint is known. */
dc_status dc_fingerprint_find(dc_table *table, const char *fingerprint);

/* Needs DC_WRITE. A file with warnings is not recorded, so that each import raises them again. */
dc_status dc_fingerprint_save(dc_table *table, const char *fingerprint);

#endif
