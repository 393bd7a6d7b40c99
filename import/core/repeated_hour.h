/* Tells the two occurrences of the hour that the clocks repeat apart, by the order of the rows. */
#ifndef DC_IMPORT_CORE_REPEATED_HOUR_H
#define DC_IMPORT_CORE_REPEATED_HOUR_H

#include "import/core/format.h"

typedef struct dc_series_day dc_series_day;

typedef struct {
    dc_series_day **buckets; /* a hash table, made for the first day with a repeated hour */
    DC_VECTOR(dc_series_day *) with_repeats;
} dc_repeated_hours;

/* A row's time on a day on which the clocks go back. */
typedef struct {
    int column;
    uint64_t series; /* as in dc_time_columns */
    dc_date date;
    int since_s, repeat_s; /* from the start of the repeated hour; the length of that hour */
    bool empty;
} dc_repeat_query;

/* Takes every row of such a day. For a time in the repeated hour, it settles an unmarked
 * *occurrence. */
dc_status dc_repeated_hour_place(dc_table *table, const dc_repeat_query *query,
                                 dc_occurrence *occurrence);

/* Refuses the file unless the order of its rows was clear. */
dc_status dc_repeated_hours_check(dc_table *table);

#endif
