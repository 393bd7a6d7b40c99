/* A look at a table of no known format: where its header is, what its columns hold, and which of
 * them give the time. */
#ifndef DC_IMPORT_CORE_SURVEY_H
#define DC_IMPORT_CORE_SURVEY_H

#include "import/core/mapping.h"

/* What a column holds in the file's first rows. */
typedef enum {
    DC_HOLDS_NOTHING,
    DC_HOLDS_NUMBERS,
    DC_HOLDS_DATES,
    DC_HOLDS_STAMPS, /* a date with a time, or a range of them */
    DC_HOLDS_TIMES,  /* times of day, ranges of them, or labels such as 3B */
    DC_HOLDS_TEXT
} dc_content;

typedef struct {
    char delimiter;
    dc_sample sample;
    size_t header_index;
    const dc_sample_row *header; /* NULL if the file is no table */
    dc_content *content;         /* [column] */
    bool *is_time;               /* [column]: it says when, whether or not it is the one to read */
    /* For the mapping's columns from the day to the minute, the file's; DC_NONE if absent. */
    int time[DC_MINUTE_COLUMN + 1];
    bool in_utc;      /* the heading says so */
    bool has_range;   /* the time has an end */
    int heading_time; /* if periods head its columns, what they give; else DC_NONE */
} dc_survey;

dc_status dc_survey_take(dc_source source, dc_arena *arena, dc_survey *survey);

/* Finds the columns of time by their headings or, with `guess`, also by what they hold. */
void dc_survey_find_time(dc_survey *survey, bool guess);

/* Whether a column gives the period. */
bool dc_survey_has_period(const dc_survey *survey);

/* The place among the kind's fields of its only required number; DC_NONE unless there is just one.
 */
int dc_only_value_field(dc_kind kind);

#endif
