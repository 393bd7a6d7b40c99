/* The ways people and programs spell numbers, dates and words. Pure functions of one cell. */
#ifndef DC_IMPORT_TEXT_SPELLING_H
#define DC_IMPORT_TEXT_SPELLING_H

#include "base/calendar.h"
#include "base/text.h"

/* A file has one convention for decimal marks and one for the order of day and month. A cell may
 * prove the convention (1.234,5), depend on it (1.500), or neither (12). */
typedef enum {
    DC_NO_CONVENTION,
    DC_POINT = 1,
    DC_COMMA = 2,
    DC_DAY_FIRST = 1,
    DC_MONTH_FIRST = 2,
    DC_YEAR_FIRST = 3
} dc_convention;

/* In the order of the conventions, ended by NULL. */
extern const char *const dc_decimal_names[];
extern const char *const dc_date_order_names[];

static inline dc_convention dc_convention_named(const char *const *names, const char *name) {
    return (dc_convention)(dc_choice(names, name) + 1);
}

typedef struct {
    dc_convention proves;
    bool depends;
    double value[3]; /* by convention; all the same unless it depends */
} dc_spelled_number;

/* The value is scaled by ten to the `shift`, before rounding. False unless a finite number. */
bool dc_spell_number(const char *text, int shift, dc_spelled_number *number);

typedef struct {
    const char *sign;
    const char *codes; /* "a|b": the currencies that it stands for; NULL for per cent */
} dc_number_sign;

/* A number that may have a per cent or currency sign: "90%", "-$1,200.50", "12,5 €". *sign is NULL
 * if it has none. Per cent is divided by 100. */
bool dc_spell_amount(const char *text, int shift, dc_spelled_number *number,
                     const dc_number_sign **sign);

/* When the clocks go back, an hour comes twice. A label such as 3A or 3B says which is meant. */
typedef enum { DC_UNMARKED, DC_FIRST_OCCURRENCE, DC_SECOND_OCCURRENCE } dc_occurrence;

typedef struct {
    dc_convention proves;
    bool depends;
    bool year_may_lead; /* as in 24/01/31; `proves` and `depends` suppose that it does not */
    dc_date date[DC_YEAR_FIRST + 1]; /* by convention */
    bool has_date, has_time, has_offset;
    bool abbreviated; /* the offset is that of a name such as CET, which several zones may share */
    int time_s, offset_s; /* 24:00 is DC_DAY_S */
    dc_occurrence occurrence;
} dc_spelled_date;

/* A date, perhaps with a time of day. */
bool dc_spell_date(const char *text, dc_spelled_date *date);

/* A time of day alone: "13:15", "1:15 PM", "2B:00", "24:00". */
bool dc_spell_clock(const char *text, dc_spelled_date *clock);

/* Reads the mark, if any, that tells the two occurrences of an hour apart, and moves past it. */
void dc_spell_occurrence(const char **text, dc_occurrence *occurrence);

typedef enum {
    DC_MOMENT,      /* a date, a time of day, or both */
    DC_RANGE,       /* "00 - 01", "2024-01-31 00:00 - 2024-01-31 00:15" */
    DC_HOUR_NUMBER, /* "3", "3B", "02X", "H3" */
    DC_HOUR_ENDING  /* "HE03" */
} dc_time_form;

typedef struct {
    dc_time_form form;
    dc_spelled_date start, end; /* only a range has an end; an hour's number is a time in `start` */
} dc_spelled_time;

/* Any label of a period but its plain count from 1. */
bool dc_spell_time(const char *text, dc_spelled_time *time);

/* "7", "7.0" or "H2Q3". *quarter tells the last from the others. */
bool dc_spell_period(const char *text, long *period, bool *quarter);

/* A word with its case, accents, width, spaces and punctuation removed. Returns `key`. */
char *dc_key_of(const char *text, char key[DC_NAME_SIZE]);

/* Takes the key of the first word in "a|b|c", and moves past it. False at the end. */
bool dc_next_key(const char **words, char key[DC_NAME_SIZE]);

/* Whether one of the words in "a|b|c" has this key. */
bool dc_key_among(const char *key, const char *words);

/* A name in Unicode's composed form, and with `fold`, without case. False if too long. */
bool dc_normal_name(const char *text, bool fold, char out[DC_NAME_SIZE]);

#endif
