/* From a day's input rows, which name their zones, to the indexed day that engines clear. */
#ifndef DC_MARKET_ASSEMBLE_H
#define DC_MARKET_ASSEMBLE_H

#include "market/day.h"
#include "market/input.h"

/* A scenario's change to a simple order. Its prices are multiplied first, and then shifted. */
typedef struct {
    double volume_factor, price_factor, price_shift;
} dc_edit;

typedef struct {
    int64_t part_id, curve;
    int64_t step; /* from 1; 0 for the whole curve */
    dc_edit edit;
} dc_order_edit;

typedef DC_VECTOR(dc_order_edit) dc_order_edits;

typedef struct {
    const char *zone;
    dc_curve curve;
    /* The rest is for scenarios. */
    int64_t part_id, number;              /* where it is stored; 0 if a scenario added it */
    const char *order_ids, *participants; /* joined by DC_SEPARATOR; NULL unless asked for */
    dc_edit *edits;                       /* [order]; NULL while there are none */
} dc_named_curve;

/* Copies the next of a curve's packed names, and moves past it. */
void dc_unpack_name(const char **packed, char name[DC_NAME_SIZE]);

typedef DC_VECTOR(dc_record) dc_records;

/* Every row counts in the day's periods; see lengths.h. */
typedef struct dc_day_inputs {
    const dc_settings *settings;
    const char *date;
    int period_minutes;
    int calendar_periods;
    bool overlong; /* it has rows past the calendar's last period */
    dc_basis basis;
    DC_VECTOR(dc_named_curve) curves;
    dc_records records[DC_KIND_COUNT]; /* of every kind but simple orders */
    dc_order_edits edits;
    /* Of the standing kinds that have rows for single periods; read it through standing.h. */
    struct dc_rows_by_period *by_period[DC_KIND_COUNT];
    const char *standing_fault; /* why those rows do not fit together; NULL if they do */
} dc_day_inputs;

/* The day borrows from the inputs. It does not depend on the order of their rows or parts. */
dc_status dc_day_assemble(dc_day_inputs *inputs, dc_arena *arena, dc_day *day);

/* The steps of assembly, once the zones are known. The first adds blocks, flexible and complex
 * orders, and the others need all orders. */
dc_status dc_day_add_orders(dc_day_inputs *inputs, dc_arena *arena, dc_day *day);
dc_status dc_day_set_price_limits(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day);
dc_status dc_day_add_position_limits(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day);
dc_status dc_day_add_lines(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day);

/* "A-B", with names that hold a hyphen bracketed so that no two pairs read the same. NULL if memory
 * runs out. */
const char *dc_name_of_ends(const dc_day *day, const dc_line *line, dc_arena *arena);

/* DC_NONE if the day has no such zone. */
int dc_day_zone(const dc_day *day, const char *name);

#endif
