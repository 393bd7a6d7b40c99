/* Looks up a pool's input rows, without the code that assembles a pool for the engines. */
#ifndef DC_VERIFY_RECORDS_H
#define DC_VERIFY_RECORDS_H

#include "verify/audit.h"

/* The sorted rows that have that period and first place; period 0 for a standing kind. */
dc_records dc_audit_records_of(const dc_records *rows, int period, const char *name);

/* The rows of a standing kind that have that first place, and are in force in the period. */
static inline dc_records dc_audit_in_force(const dc_audit *audit, dc_kind kind, int period,
                                           const char *name) {
    return dc_audit_records_of(dc_stored_rows_in(&audit->stored, kind, period), 0, name);
}

static inline bool dc_audit_rows_change(const dc_audit *audit, dc_kind kind, int period) {
    return period == 1 || dc_stored_rows_in(&audit->stored, kind, period) !=
                              dc_stored_rows_in(&audit->stored, kind, period - 1);
}

static inline double dc_audit_or(double given, double otherwise) {
    return isnan(given) ? otherwise : given;
}

#endif
