/* The rows of a standing kind that hold in one period alone.
 *
 * In its period such a row takes the place of the whole day's rows with the same places. A day goes
 * through two stages:
 *
 * 1. While it is loaded and a scenario changes it, day->records[kind] has both sorts of row, those
 *    of period 0 first.
 * 2. After dc_standing_close it has only those of period 0, and dc_standing_rows gives the rows in
 *    force in each period.
 *
 * A unit, line or the like that has rows for single periods only is absent in the others. So that
 * day->records[kind] still lists it, its first row is copied to period 0 as a `stand_in`. */
#ifndef DC_MARKET_STANDING_H
#define DC_MARKET_STANDING_H

#include "market/assemble.h"

/* Refuses a row of the sorted part that contradicts the whole day's in a DC_SAME_ALL_DAY column. */
dc_status dc_standing_check(const dc_part *part, dc_error *error);

/* Drops the rows for single periods of an undated part whose places have a row for all of the day
 * among the day's `dated` rows. */
void dc_standing_yield(dc_part *undated, const dc_records *dated);

/* Begins the first stage, once all parts are loaded. */
dc_status dc_standing_open(dc_day_inputs *day, dc_arena *arena);

/* In the first stage: gives the first place `name` rows of its own in those periods, as copies of
 * the rows in force. Periods past the day's end are left out. The kind's rows move. */
dc_status dc_standing_split(dc_day_inputs *day, dc_kind kind, const char *name, int first_period,
                            int last_period, dc_arena *arena);

dc_status dc_standing_close(dc_day_inputs *day, dc_arena *arena);

/* The rows in force in a period, from 1. They are sorted, and all have period 0. The pointer is the
 * same for all periods that have no rows of their own. */
const dc_records *dc_standing_rows(const dc_day_inputs *day, dc_kind kind, int period);

/* Those of them that have `name` as their first place. */
dc_records dc_standing_named(const dc_day_inputs *day, dc_kind kind, int period, const char *name);

/* Whether the rows in force may differ from those of the period before. */
static inline bool dc_standing_changes(const dc_day_inputs *day, dc_kind kind, int period) {
    return day->by_period[kind] &&
           dc_standing_rows(day, kind, period) != dc_standing_rows(day, kind, period - 1);
}

#endif
