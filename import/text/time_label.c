/* Labels of periods: a moment, a range of two, or the number of an hour. */
#include "import/text/spelling.h"

#include "base/c_locale.h"

#include <string.h>

enum { LABEL_SIZE = 128, LAST_HOUR = 25 };

/* Puts ASCII for typographic spaces and dashes. False if the label is too long. */
static bool copy_plain(const char *text, char plain[LABEL_SIZE]) {
    static const struct {
        const char *from;
        char to;
    } marks[] = {{"\xC2\xA0", ' '},     {"\xE2\x80\xAF", ' '}, {"\xE2\x80\x89", ' '},
                 {"\xE2\x80\x93", '-'}, {"\xE2\x80\x94", '-'}, {"\xE2\x88\x92", '-'},
                 {"\xEF\xBD\x9E", '~'}, {"\xE3\x80\x9C", '~'}};
    size_t length = 0;
    for (; *text && length + 1 < LABEL_SIZE; length++) {
        size_t size = 1;
        plain[length] = *text;
        for (size_t i = 0; (*text & 0x80) && i < DC_COUNT(marks); i++) {
            if (dc_starts_with(text, marks[i].from)) {
                plain[length] = marks[i].to;
                size = strlen(marks[i].from);
            }
        }
        text += size;
    }
    plain[length] = '\0';
    return !*text;
}

/* "3", "03", "3B", or "3.0" from a data frame. */
static bool spell_hour(const char *text, dc_spelled_date *hour) {
    size_t digits = strspn(text, "0123456789");
    *hour = (dc_spelled_date){.has_time = true};
    if (digits < 1 || digits > 2)
        return false;
    int number = digits == 1 ? text[0] - '0' : 10 * (text[0] - '0') + (text[1] - '0');
    text += digits;
    text += *text == '.' || *text == ',' ? 1 + strspn(text + 1, "0") : 0;
    dc_spell_occurrence(&text, &hour->occurrence);
    hour->time_s = 3600 * number;
    return !*text && number <= LAST_HOUR;
}

static bool spell_numbered(const char *text, dc_spelled_time *time) {
    static const struct {
        const char *word;
        dc_time_form form;
    } prefixes[] = {{"", DC_HOUR_NUMBER},   {"hour ending", DC_HOUR_ENDING},
                    {"HE", DC_HOUR_ENDING}, {"hour", DC_HOUR_NUMBER},
                    {"hr", DC_HOUR_NUMBER}, {"H", DC_HOUR_NUMBER},
                    {"X", DC_HOUR_NUMBER}}; /* R puts an X before a heading that is a number */
    for (size_t i = 0; i < DC_COUNT(prefixes); i++) {
        size_t length = strlen(prefixes[i].word);
        time->form = prefixes[i].form;
        if (dc_equal_any_case_n(text, prefixes[i].word, length) &&
            spell_hour(text + length + (length ? strspn(text + length, " _.") : 0), &time->start))
            return true;
    }
    return false;
}

static bool spell_bound(const char *text, dc_spelled_date *bound) {
    return dc_spell_clock(text, bound) || (spell_hour(text, bound) && bound->time_s <= DC_DAY_S) ||
           (dc_spell_date(text, bound) && bound->has_time);
}

/* Tries the separator at `at`, of `length` bytes, as the middle of a range. */
static bool split_at(const char *text, size_t at, size_t length, dc_spelled_time *time) {
    char first[LABEL_SIZE] = "";
    const char *second = text + at + length;
    size_t kept = at;
    while (kept > 0 && text[kept - 1] == ' ')
        kept--;
    *(char *)mempcpy(first, text, kept) = '\0';
    if (!spell_bound(first, &time->start) || !spell_bound(second + strspn(second, " "), &time->end))
        return false;
    /* A slash joins whole stamps only. In "2024-01-31 05:00-06:00" the dash starts an offset. */
    if (time->end.has_date || text[at] == '/')
        return time->start.has_date && time->end.has_date;
    return !time->start.has_date || text[at] != '-' || *second == ' ';
}

static bool spell_range(const char *text, dc_spelled_time *time) {
    time->form = DC_RANGE;
    for (size_t at = 0; text[at]; at++) {
        size_t length = dc_starts_with(text + at, " to ")
                            ? strlen(" to ")
                            : (size_t)(strchr("-/~", text[at]) != NULL);
        if (length > 0 && split_at(text, at, length, time))
            return true;
    }
    return false;
}

bool dc_spell_time(const char *text, dc_spelled_time *time) {
    char plain[LABEL_SIZE] = "";
    *time = (dc_spelled_time){DC_MOMENT};
    if (!copy_plain(text, plain))
        return false;
    if (dc_spell_date(plain, &time->start) || spell_numbered(plain, time) ||
        spell_range(plain, time))
        return true;
    time->form = DC_MOMENT;
    return dc_spell_clock(plain, &time->start);
}
