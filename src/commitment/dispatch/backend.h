/* The solver behind a dispatch's LP, which maximises. A small LP goes to GLPK. A large one goes to
 * our own dual simplex, for which a unit's whole cost curve is one column, and whose pivots cost
 * about what they would in one period. Private to this folder. */
#ifndef DC_COMMITMENT_DISPATCH_BACKEND_H
#define DC_COMMITMENT_DISPATCH_BACKEND_H

#include "solver/piecewise/piecewise.h"

/* The LP is built in sections, each of a kind and with an index. A section that an earlier LP had
 * too, in the same size, starts from that LP's basis. */
typedef enum {
    DC_SECTION_UNIT_PERIOD,
    DC_SECTION_MIXED_PERIOD,
    DC_SECTION_OFFLINE,
    DC_SECTION_RISE,
    DC_SECTION_FALL,
    DC_SECTION_PATTERN,
    DC_SECTION_CONVEXITY,
    DC_SECTION_STORAGE,
    DC_SECTION_BID,
    DC_SECTION_LINKS,
    DC_SECTION_BUS,
    DC_SECTION_RESERVE_SHORTAGE,
    DC_SECTION_LINKING_ROW,
    DC_SECTION_OTHER, /* always starts afresh */
    DC_SECTION_KINDS
} dc_section_kind;

typedef struct {
    dc_section_kind kind;
    int index;
    int first; /* of its columns and rows, which run up to the next section's first */
} dc_section;

typedef struct dc_backend {
    dc_lp *glpk; /* one of these two is NULL */
    dc_pwl *pwl;
    dc_arena work;
    bool grown; /* since the last solve */
    dc_lp_limits limits;
    dc_arena *arena;
    DC_VECTOR(dc_section) sections;
    const struct dc_backend *earlier; /* until the first solve; may be NULL */
} dc_backend;

/* Close it even if this fails. */
dc_status dc_backend_open(bool piecewise, dc_lp_limits limits, dc_arena *arena,
                          dc_backend *backend);
void dc_backend_close(dc_backend *backend);

dc_status dc_backend_begin_section(dc_backend *backend, dc_section_kind kind, size_t index);

/* Columns that are added one after another get consecutive numbers. */
int dc_backend_add_column(dc_backend *backend, double lower, double upper, double profit);

/* Our simplex leaves a row that seldom binds out of its basis until it is violated. */
int dc_backend_add_row(dc_backend *backend, double lower, double upper, const dc_term *terms,
                       size_t count, bool seldom_binds);

void dc_backend_fix_at_zero(dc_backend *backend, int column);
dc_status dc_backend_solve(dc_backend *backend, dc_lp_outcome *outcome);

double dc_backend_value(const dc_backend *backend, int column);
double dc_backend_reduced_profit(const dc_backend *backend, int column);

/* 0 for the row DC_NONE. */
double dc_backend_dual(const dc_backend *backend, int row);

#endif
