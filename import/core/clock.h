/* Turns a row's time stamp, range or hour into a market day and period. Any format whose rows have
 * times on a clock, rather than periods counted from 1, reads them through dc_row_when. */
#ifndef DC_IMPORT_CORE_CLOCK_H
#define DC_IMPORT_CORE_CLOCK_H

#include "import/core/format.h"
#include "import/core/repeated_hour.h"

/* Where a row has its time. Start from DC_NO_TIME_COLUMNS, and give `start`, `end`, both, or
 * `hour`. Each of these may hold a stamp, a time of day, a range, or the number of an hour. */
typedef struct {
    int day; /* for times without a date; if there is no such column, --date */
    int start, end;
    int hour;   /* a label of the period's start or end: the file's labels show which */
    int minute; /* added to the start of an hour */
    /* Bit c: column c, such as a zone, tells apart the series that share the file. In each series,
     * the order of the rows tells the two occurrences of a repeated hour apart. */
    uint64_t series;
    const char *timezone; /* of times without an offset; NULL: the market's */
    /* The length of a period, unless a range or an hour's number says otherwise; 0: the table's. */
    int period_minutes;
    const dc_date *quarter_hours_from; /* overrides the table's length; may be NULL */
    bool hours_from_1;                 /* is stated, for numbers in `hour` */
    bool long_ranges;                  /* a range may cover several periods of a day */
    const char *advice;                /* for 24:00 as a start; may be NULL */
} dc_time_columns;

#define DC_NO_TIME_COLUMNS                                                                         \
    ((dc_time_columns){                                                                            \
        .day = DC_NONE, .start = DC_NONE, .end = DC_NONE, .hour = DC_NONE, .minute = DC_NONE})

typedef struct {
    dc_date date;
    int period, period_minutes;
    int period_count; /* 1, or more for a long range; 0: pass over the row */
    bool is_range;
} dc_when;

/* Call it once for each row, in the file's order, from within dc_table_each. A row that is `empty`
 * has no values, and may stand for the hour that the clocks skip. */
dc_status dc_row_when(dc_table *table, const dc_time_columns *columns, bool empty, dc_when *when);

/* A day on the market's clock. */
dc_status dc_market_day(dc_table *table, dc_date date, dc_local_day *day);

/* ---- For the table itself ---- */

/* A fact about a file's labels. Its first row may come late, so finding one starts the file again.
 */
typedef enum {
    DC_HAS_HOUR_0,     /* hours are labelled by their start */
    DC_HAS_HOUR_24,    /* by their end */
    DC_HAS_MARKS,      /* such as 3B, so an unmarked hour is the first of the two */
    DC_SKIPS_HOUR,     /* a short day runs to the last hour of an ordinary one */
    DC_COUNTS_HOURS,   /* numbers run on through a clock change, to 23 or 25 */
    DC_HAS_LABELS,     /* a column of periods holds labels of hours, not counts */
    DC_RUNS_BACKWARDS, /* the latest row comes first */
    DC_LABEL_FACTS
} dc_label_fact;

typedef struct {
    bool known;
    dc_date date;
    dc_local_day day;
} dc_calendar_entry;

/* The last label read from a column: most rows repeat it. */
typedef struct {
    char text[96];
    dc_spelled_time time;
    dc_date start_date, end_date;
} dc_recent_label;

typedef struct {
    dc_calendar_entry *market_calendar, *file_calendar;
    dc_recent_label first, second;
    int proof_line[DC_LABEL_FACTS]; /* 0: not shown */
    bool start_again;
    dc_repeated_hours repeated;
    /* For the checks at the file's end. */
    struct {
        int column;
        int bare_date_line, hour_number_line;
        bool has_time;
        bool counts_from_1; /* an hour 1 or 24 shows it, or the number of the repeated hour */
        /* Of stamps that were read as periods shorter than an hour. */
        int short_minutes, last_hour_s;
        bool is_within_hour, has_other_hour;
        dc_instant last_end; /* of the last row that was labelled by its end, on the file's clock */
    } seen;
} dc_clock;

/* Records the fact, and has the file read again if it is new. */
void dc_clock_learn(dc_table *table, dc_label_fact fact);

/* Forgets the rows, but not what they proved. */
void dc_clock_rewind(dc_clock *clock);

/* Refuses what is still ambiguous after the last row. */
dc_status dc_clock_finish(dc_table *table);

#endif
