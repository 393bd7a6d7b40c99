/* A pool market's horizon in free-format MPS, for any solver. */
#ifndef DC_EXPORT_MPS_H
#define DC_EXPORT_MPS_H

#include "store/store.h"

#include <stdio.h>

dc_status dc_export_mps(dc_store *store, const dayclear_mps_options *options, FILE *out);

#endif
