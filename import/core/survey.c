/* Surveys a table of no known format from its first rows. */
#include "import/core/survey.h"

#include "base/missing.h"
#include "import/core/wide.h"
#include "import/text/scratch.h"

#include <string.h>

enum { OPENING_BYTES = 1024, FEWEST_DAY_HOURS = 23, MOST_DAY_HOURS = 25 };

/* For the mapping's columns from the day to the minute. */
static const char *const time_names[] = {
    [DC_DAY_COLUMN] = "day|date|delivery day|delivery date|trading day|trading date|trade date|"
                      "operating day|operating date|market day|settlement date",
    [DC_PERIOD_COLUMN] = "period|first period|settlement period|trading period",
    [DC_START_COLUMN] = "start|start time|time start|period start|interval start|delivery start|"
                        "hour beginning|hour start|hour starting|interval beginning|"
                        "datetime beginning|begin|valid from",
    [DC_END_COLUMN] = "end|end time|time end|period end|period ending|interval end|interval ending|"
                      "delivery end|hour ending|hour end|datetime ending|valid to",
    [DC_HOUR_COLUMN] =
        "timestamp|datetime|time|hour|hours|hour of day|delivery hour|delivery period",
    [DC_MINUTE_COLUMN] = "minute"};

/* These may as well name a zone or a number, so they count only over times. */
static const char *const unsure_time_names[DC_COUNT(time_names)] = {
    [DC_START_COLUMN] = "from|von",
    [DC_END_COLUMN] = "to|bis",
    [DC_HOUR_COLUMN] = "mtu|interval|snapshot|index|unnamed 0|ds|t"};

static size_t width_of(const dc_sample_row *row) {
    size_t width = row->count;
    while (width > 0 && !*row->cell[width - 1])
        width--;
    return width;
}

/* How many rows would belong to the table if this were its header; 0 if it cannot be one. Only a
 * data frame's index lacks a heading. */
static size_t rows_under(const dc_sample *sample, size_t header) {
    const dc_sample_row *row = &sample->at[header];
    size_t width = width_of(row);
    size_t fitting = 0;
    size_t wider = 0;
    for (size_t i = 1; i < width; i++)
        if (!*row->cell[i])
            return 0;
    for (size_t i = header + 1; i < sample->count; i++) {
        size_t own = width_of(&sample->at[i]);
        fitting += own >= 2 && own <= width;
        wider += own > width;
    }
    /* A table without rows. */
    fitting += sample->count == 1;
    return width >= 2 && fitting > wider ? fitting : 0;
}

static dc_status find_header(dc_source source, dc_arena *arena, dc_survey *survey) {
    size_t most = 0;
    dc_error flaw;
    /* The comma comes last, as it also stands within numbers. */
    for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
        dc_sample sample = {0};
        DC_TRY(dc_sample_take(source, *delimiter, arena, &sample, &flaw));
        for (size_t i = 0; i < sample.count; i++) {
            size_t rows = rows_under(&sample, i);
            if (rows > most)
                *survey = (dc_survey){*delimiter, sample, i, &sample.at[i]};
            most = rows > most ? rows : most;
        }
    }
    return DAYCLEAR_OK;
}

static dc_content content_of_cell(const char *text) {
    dc_spelled_number number;
    const dc_number_sign *sign = NULL;
    dc_spelled_time time;
    if (!*text || dc_spells_missing(text) || strcmp(text, "-") == 0)
        return DC_HOLDS_NOTHING;
    if (dc_spell_amount(text, 0, &number, &sign))
        return DC_HOLDS_NUMBERS;
    if (!dc_spell_time(text, &time))
        return DC_HOLDS_TEXT;
    /* H1 or 3A alone may be the name of a unit or a bus. */
    if (time.form == DC_HOUR_NUMBER)
        return DC_HOLDS_TEXT;
    if (!time.start.has_date)
        return DC_HOLDS_TIMES;
    return time.start.has_time ? DC_HOLDS_STAMPS : DC_HOLDS_DATES;
}

/* What most cells hold: a last row may be a total. Bare dates among stamps are midnights. */
static dc_content content_of_column(const dc_survey *survey, size_t at) {
    size_t counts[DC_HOLDS_TEXT + 1] = {0};
    dc_content most = DC_HOLDS_NOTHING;
    for (size_t i = survey->header_index + 1; i < survey->sample.count; i++)
        if (at < survey->sample.at[i].count)
            counts[content_of_cell(survey->sample.at[i].cell[at])]++;
    counts[DC_HOLDS_NOTHING] = 0;
    for (dc_content content = DC_HOLDS_NUMBERS; content <= DC_HOLDS_TEXT; content++)
        most = counts[content] > counts[most] ? content : most;
    return most == DC_HOLDS_DATES && counts[DC_HOLDS_STAMPS] ? DC_HOLDS_STAMPS : most;
}

dc_status dc_survey_take(dc_source source, dc_arena *arena, dc_survey *survey) {
    char start[OPENING_BYTES] = "";
    size_t got = 0;
    *survey = (dc_survey){0};
    if (!source.text && !source.sheet)
        DC_TRY(dc_read_at(source.fd, 0, start, sizeof start - 1, &got, arena->error));
    if (!dc_markup_of(start))
        DC_TRY(find_header(source, arena, survey));
    if (!survey->header)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, survey->content, survey->header->count));
    DC_TRY(DC_ALLOC(arena, survey->is_time, survey->header->count));
    for (size_t at = 0; at < survey->header->count; at++)
        survey->content[at] = content_of_column(survey, at);
    return DAYCLEAR_OK;
}

static bool holds_time(dc_content content) {
    return content >= DC_HOLDS_DATES && content <= DC_HOLDS_TIMES;
}

/* Takes "utc", "gmt" or "local" off either end of a heading's key. Returns whether it is in UTC. */
static bool strip_clock(const char *key, char bare[DC_NAME_SIZE]) {
    static const char *const clocks[] = {"utc", "gmt", "local"};
    dc_format(bare, DC_NAME_SIZE, "%s", key);
    for (size_t i = 0; i < DC_COUNT(clocks); i++) {
        size_t length = strlen(clocks[i]);
        if (dc_starts_with(key, clocks[i]))
            dc_format(bare, DC_NAME_SIZE, "%s", key + length);
        else if (dc_ends_with(key, clocks[i]))
            bare[strlen(key) - length] = '\0';
        else
            continue;
        return strcmp(clocks[i], "local") != 0;
    }
    return false;
}

static int guess_role(const char *key, dc_content content) {
    if (dc_key_among(key, "datum|fecha|data|tag|dia|opr dt"))
        return DC_DAY_COLUMN;
    if (dc_key_among(key, "stunde|hora|ora|heure|hr|opr hr"))
        return DC_HOUR_COLUMN;
    if (dc_key_among(key, "periodo|periode|interval|slot"))
        return DC_PERIOD_COLUMN;
    if (dc_key_among(key, "he|hr end") ||
        (holds_time(content) && (strstr(key, "end") || dc_ends_with(key, "bis"))))
        return DC_END_COLUMN;
    if (!holds_time(content))
        return DC_NONE;
    if (strstr(key, "start") || strstr(key, "begin") || dc_ends_with(key, "von"))
        return DC_START_COLUMN;
    return content == DC_HOLDS_DATES ? DC_DAY_COLUMN : DC_HOUR_COLUMN;
}

static int role_of(const char *key, dc_content content, bool guess) {
    for (int role = 0; role < (int)DC_COUNT(time_names); role++)
        if (dc_key_among(key, time_names[role]) ||
            (holds_time(content) && unsure_time_names[role] &&
             dc_key_among(key, unsure_time_names[role])))
            return role;
    if (!*key && holds_time(content))
        return DC_HOUR_COLUMN;
    return guess ? guess_role(key, content) : DC_NONE;
}

/* Of two columns for one purpose, one in UTC is read, as it has no repeated hour; else the first.
 */
static void assign_roles(dc_survey *survey, bool guess, bool in_utc[DC_COUNT(time_names)]) {
    for (size_t role = 0; role < DC_COUNT(time_names); role++)
        survey->time[role] = DC_NONE;
    for (size_t at = 0; at < survey->header->count; at++) {
        char key[DC_NAME_SIZE];
        bool utc = strip_clock(survey->header->key[at], key);
        int role = role_of(key, survey->content[at], guess);
        survey->is_time[at] = role >= 0;
        /* A column "datetime" of bare dates beside one of hours. */
        if (role == DC_HOUR_COLUMN && survey->content[at] == DC_HOLDS_DATES)
            role = survey->time[DC_DAY_COLUMN] < 0 ? DC_DAY_COLUMN : DC_NONE;
        if (role >= 0 && (survey->time[role] < 0 || (utc && !in_utc[role]))) {
            survey->time[role] = (int)at;
            in_utc[role] = utc;
        }
    }
}

bool dc_survey_has_period(const dc_survey *survey) {
    for (int role = DC_PERIOD_COLUMN; role <= DC_HOUR_COLUMN; role++)
        if (survey->time[role] >= 0)
            return true;
    return false;
}

/* Up to 25 numbered columns are the hours of a day; more, or fewer than a day's, count periods.
 * Where a number is too high for a period, they are names. */
static int role_of_headings(const dc_survey *survey) {
    int count = 0;
    bool labels = false;
    for (size_t at = 0; at < survey->header->count; at++) {
        const char *label = dc_heading_as_time(survey->header->cell[at]);
        dc_spelled_time time;
        long period = 0;
        bool quarter = false;
        if (!label && dc_spell_period(survey->header->cell[at], &period, &quarter))
            return DC_NONE;
        count += label != NULL;
        if (!label || (dc_spell_period(label, &period, &quarter) && period > 0))
            continue;
        if (dc_survey_has_period(survey) && dc_spell_time(label, &time) && !time.start.has_time)
            return DC_DAY_COLUMN;
        labels = true;
    }
    if (count < 2 || dc_survey_has_period(survey))
        return DC_NONE;
    return labels || (count >= FEWEST_DAY_HOURS && count <= MOST_DAY_HOURS) ? DC_HOUR_COLUMN
                                                                            : DC_PERIOD_COLUMN;
}

static bool holds_range(const dc_survey *survey, int at) {
    const dc_sample_row *row = survey->header + 1;
    dc_spelled_time time;
    return at >= 0 && survey->header_index + 1 < survey->sample.count && (size_t)at < row->count &&
           dc_spell_time(row->cell[at], &time) && time.form == DC_RANGE;
}

/* A data frame of numbers alone, whose index counts the hours. */
static bool is_indexed_series(const dc_survey *survey) {
    for (size_t at = 0; at < survey->header->count; at++)
        if (survey->content[at] > DC_HOLDS_NUMBERS)
            return false;
    return !*survey->header->cell[0];
}

/* One way of giving the period is enough: a count, else its bounds, else its hour. */
static void keep_one_period(int *time) {
    bool bounds = time[DC_START_COLUMN] >= 0 || time[DC_END_COLUMN] >= 0;
    bool counted = time[DC_PERIOD_COLUMN] >= 0 &&
                   (time[DC_DAY_COLUMN] >= 0 || (!bounds && time[DC_HOUR_COLUMN] < 0));
    if (counted)
        time[DC_START_COLUMN] = time[DC_END_COLUMN] = time[DC_MINUTE_COLUMN] = DC_NONE;
    else
        time[DC_PERIOD_COLUMN] = DC_NONE;
    if (counted || bounds)
        time[DC_HOUR_COLUMN] = DC_NONE;
}

void dc_survey_find_time(dc_survey *survey, bool guess) {
    int *time = survey->time;
    bool in_utc[DC_COUNT(time_names)] = {0};
    assign_roles(survey, guess, in_utc);
    survey->heading_time = role_of_headings(survey);
    if (guess && !dc_survey_has_period(survey) && survey->heading_time < 0 &&
        is_indexed_series(survey))
        time[DC_HOUR_COLUMN] = 0;
    int day = time[DC_DAY_COLUMN];
    bool named_day = day >= 0 && dc_key_among(survey->header->key[day], time_names[DC_DAY_COLUMN]);
    /* The only column of time may hold stamps, even if the first are all midnights. */
    if (day >= 0 && !dc_survey_has_period(survey) && survey->heading_time < 0 &&
        (survey->content[day] == DC_HOLDS_STAMPS || (!named_day && !guess))) {
        time[DC_HOUR_COLUMN] = day;
        in_utc[DC_HOUR_COLUMN] = in_utc[DC_DAY_COLUMN];
        time[DC_DAY_COLUMN] = DC_NONE;
    }
    keep_one_period(time);
    int first = time[DC_START_COLUMN] >= 0 ? DC_START_COLUMN
                : time[DC_END_COLUMN] >= 0 ? DC_END_COLUMN
                                           : DC_HOUR_COLUMN;
    if (first == DC_START_COLUMN && in_utc[DC_END_COLUMN] != in_utc[first])
        time[DC_END_COLUMN] = DC_NONE;
    survey->in_utc = time[first] >= 0 && in_utc[first];
    survey->has_range = (time[DC_START_COLUMN] >= 0 && time[DC_END_COLUMN] >= 0) ||
                        holds_range(survey, time[first]);
}

int dc_only_value_field(dc_kind kind) {
    int only = DC_NONE;
    for (int i = 0; dc_kinds[kind].fields[i].name; i++) {
        const dc_field *field = &dc_kinds[kind].fields[i];
        if (dc_field_has(field, DC_OPTIONAL) || dc_field_is_text(field))
            continue;
        if (only >= 0)
            return DC_NONE;
        only = i;
    }
    return only;
}
