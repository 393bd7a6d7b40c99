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
    DC_MONTH_FIRST = 2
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
    dc_convention proves;
    bool depends;
    dc_date date[3]; /* by convention */
    bool has_time, has_offset;
    int time_s, offset_s;
} dc_spelled_date;

bool dc_spell_date(const char *text, dc_spelled_date *date);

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
