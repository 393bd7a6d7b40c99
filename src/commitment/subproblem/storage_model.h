/* A storage unit's own constraints (C7), (C23) and (C24), with the bounds of (C8), as an LP in
 * plain data. The dispatch embeds it, and the subproblem solves it where its recursion does not
 * apply. */
#ifndef DC_COMMITMENT_SUBPROBLEM_STORAGE_MODEL_H
#define DC_COMMITMENT_SUBPROBLEM_STORAGE_MODEL_H

#include "commitment/subproblem/column.h"

/* A period's columns. The first three are numbered as the unit's own variables are. The spill
 * follows the reserves, if the unit can ever spill. */
enum {
    DC_CHARGE = DC_OWN_CHARGE,
    DC_DISCHARGE = DC_OWN_DISCHARGE,
    DC_LEVEL = DC_OWN_ENERGY,
    DC_FIRST_RESERVE
};

typedef struct {
    double lower, upper, cost;
    int variable; /* to which it adds `sign` times its value */
    double sign;
} dc_storage_column;

typedef struct {
    double lower, upper;
    DC_VECTOR(dc_term) terms;
} dc_storage_row;

typedef struct {
    int width; /* columns in a period */
    int spill; /* its place among those, or DC_NONE */
    DC_VECTOR(dc_storage_column) columns;
    DC_VECTOR(dc_storage_row) rows;
} dc_storage_model;

dc_status dc_storage_model_of(const dc_pool *pool, const dc_storage *storage, dc_arena *arena,
                              dc_storage_model *model);

/* A column's upper bound under fixed[period], which may be NULL. */
static inline double dc_storage_upper(const dc_storage *storage, const dc_storage_model *model,
                                      const uint8_t *fixed, int column) {
    int place = column % model->width;
    int mode = place == DC_CHARGE ? DC_OFF : place == DC_DISCHARGE ? DC_ON : 0;
    return fixed && !storage->simultaneous && fixed[column / model->width] & mode
               ? 0
               : model->columns.at[column].upper;
}

#endif
