/* Looking up a pool's rows by name, and checking that a day's rows refer only to what it has. */
#ifndef DC_MARKET_LOOKUP_H
#define DC_MARKET_LOOKUP_H

#include "market/assemble.h"

#include <math.h>

typedef DC_VECTOR(const char *) dc_names;

/* Also drops repeats. */
void dc_sort_names(dc_names *names);

/* The index among sorted names; DC_NONE if absent. */
int dc_name_index(const char *const *names, size_t count, const char *name);

/* The sorted rows of one period and first place; period 0 for a standing kind. Borrowed. */
dc_records dc_rows_of(const dc_records *rows, int period, const char *name);

/* The index of a name among a standing kind's rows; DC_NONE if absent. */
int dc_row_index(const dc_records *rows, const char *name);

static inline bool dc_has_network(const dc_day_inputs *day) {
    return day->records[DC_LINES].count + day->records[DC_LINKS].count > 0;
}

static inline bool dc_is_down(const dc_record *product) {
    return dc_compare_text(product->product.direction, "down") == 0;
}

static inline double dc_given_or(double given, double otherwise) {
    return isnan(given) ? otherwise : given;
}

/* INFINITY if the unit has no ramp in that direction. */
static inline double dc_ramp_mw_per_h(const dc_unit_numbers *row, bool down) {
    return dc_given_or(down ? row->ramp_down_mw_per_h : row->ramp_up_mw_per_h,
                       dc_given_or(row->ramp_mw_per_h, INFINITY));
}

/* Lists the buses, sorted. With a network, those that buses.csv declares or a branch reaches;
 * without one, every bus that a row names.
 */
dc_status dc_list_buses(const dc_day_inputs *day, dc_arena *arena, dc_names *buses);

/* An auction's zones, in name order: those with orders, lines, flow-based limits or border flows.
 */
dc_status dc_list_zones(const dc_day_inputs *inputs, dc_arena *arena, dc_names *zones);

/* These two leave what is wrong in `fault`, and fail for no other reason. */

/* Whether the day holds only what a pool can clear, and every name in it is known. */
dc_status dc_check_pool_day(const dc_day_inputs *day, const dc_names *buses, dc_error *fault);

/* Whether all of the day's demand and orders are at these buses. */
dc_status dc_check_load_buses(const dc_day_inputs *day, const dc_names *buses, dc_error *fault);

#endif
