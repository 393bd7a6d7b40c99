/* Holds the currency that a file names against its market's. */
#ifndef DC_IMPORT_CORE_CURRENCY_H
#define DC_IMPORT_CORE_CURRENCY_H

#include "import/core/table.h"

/* Fails if both are codes of three letters, such as EUR, and differ. Prices are never converted. */
dc_status dc_table_check_currency(dc_table *table, const char *currency);

#endif
