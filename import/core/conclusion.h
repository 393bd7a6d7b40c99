/* The end of an import, when all its files have been met: what follows from them together. */
#ifndef DC_IMPORT_CORE_CONCLUSION_H
#define DC_IMPORT_CORE_CONCLUSION_H

#include "import/core/ledger.h"

/* Undoes the files that were refused after all, prunes, checks each market that was reached, and
 * stores the warnings. `paths` are the call's. */
dc_status dc_import_conclude(dc_ledger *ledger, const char *const *paths, size_t count);

#endif
