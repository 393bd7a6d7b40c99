/* Formats, reads and compares text, independently of the locale. */
#include "base/text.h"

#include "base/c_locale.h"
#include "base/memory.h"
#include "base/utf8.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* A sweep reaches its end even if rounding leaves it this share of a step short. */
static const double SWEEP_ROUNDING = 1e-9;
/* Its values are rounded to multiples of 1 / this. They become names, so 0.1 + 0.2 must be 0.3. */
static const double SWEEP_GRID = 1e9;

void dc_vformat(char *out, size_t size, const char *format, va_list arguments) {
    int length = dc_vsnprintf(out, size, format, arguments);
    if (length < 0)
        out[0] = '\0';
    else if ((size_t)length >= size)
        out[dc_utf8_whole_length(out, strlen(out))] = '\0';
}

void dc_format(char *out, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    dc_vformat(out, size, format, arguments);
    va_end(arguments);
}

void dc_append(char *out, size_t size, const char *separator, const char *format, ...) {
    size_t used = strlen(out);
    if (used > 0) {
        dc_format(out + used, size - used, "%s", separator);
        used += strlen(out + used);
    }
    va_list arguments;
    va_start(arguments, format);
    dc_vformat(out + used, size - used, format, arguments);
    va_end(arguments);
}

char *dc_format_number(double value, char out[DC_NUMBER_SIZE]) {
    for (int digits = 15; digits <= 17; digits++) {
        dc_format(out, DC_NUMBER_SIZE, "%.*g", digits, value == 0 ? 0.0 : value);
        if (strtod_l(out, NULL, dc_c_locale()) == value)
            break;
    }
    return out;
}

bool dc_read_number(const char *text, double *value) {
    char *end = NULL;
    *value = strtod_l(text, &end, dc_c_locale());
    return end != text && *end == '\0';
}

int dc_choice(const char *const *choices, const char *text) {
    for (int i = 0; text && choices[i]; i++)
        if (dc_equal_any_case(choices[i], text))
            return i;
    return DC_NONE;
}

char *dc_list_choices(const char *const *choices, char out[DC_NAME_SIZE]) {
    out[0] = '\0';
    for (int i = 0; choices[i]; i++)
        dc_append(out, DC_NAME_SIZE, choices[i + 1] ? ", " : " or ", "%s", choices[i]);
    return out;
}

int dc_compare_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) : (a != NULL) - (b != NULL);
}

bool dc_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool dc_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && dc_equal_any_case(text + length - suffix_length, suffix);
}

const char *dc_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool dc_looks_like_formula(const char *text) {
    text += strspn(text, "'");
    if (*text == '\t' || *text == '\r')
        return true;
    text += strspn(text, " \t\r\n");
    return *text && strchr("=+-@", *text);
}

bool dc_is_name(const char *text) {
    size_t length = strlen(text);
    for (size_t at = 0; at < length;) {
        utf8proc_int32_t letter = 0;
        utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text + at,
                                                 (utf8proc_ssize_t)(length - at), &letter);
        if (size < 1 || utf8proc_category(letter) == UTF8PROC_CATEGORY_CC)
            return false;
        at += (size_t)size;
    }
    return length > 0 && length < DC_NAME_SIZE;
}

static bool read_numbers(const char *text, char separator, double *numbers, size_t most,
                         size_t *count) {
    for (*count = 0; text; text = strchr(text, separator) ? strchr(text, separator) + 1 : NULL) {
        char word[DC_NAME_SIZE];
        dc_format(word, sizeof word, "%.*s", (int)strcspn(text, (char[]){separator, 0}), text);
        if (*count == most || !dc_read_number(word, &numbers[(*count)++]))
            return false;
    }
    return true;
}

bool dc_read_sweep(const char *text, double *values, size_t most, size_t *count) {
    double range[3];
    if (read_numbers(text, ',', values, most, count))
        return true;
    double steps = read_numbers(text, ':', range, 3, count) && *count == 3
                       ? (range[1] - range[0]) / range[2] + SWEEP_ROUNDING
                       : NAN;
    if (!(steps >= 0 && steps < (double)most))
        return false;
    *count = 1 + (size_t)steps;

    for (size_t i = 0; i < *count; i++)
        values[i] = nearbyint((range[0] + (double)i * range[2]) * SWEEP_GRID) / SWEEP_GRID;
    return true;
}
