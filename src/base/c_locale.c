/* Formats and compares text in the C locale, whatever locale the host program has set. */
#include "base/c_locale.h"

#include "base/utf8.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

locale_t dc_c_locale(void) {
    /* glibc and musl hand out one static object for this name: it cannot fail, and needs no free.
     */
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

/* How many bytes the first `format_length` bytes of the format print; negative on failure. */
static int printed_length(const char *format, size_t format_length, va_list arguments)
    DC_PRINTF(1, 0);

static int printed_length(const char *format, size_t format_length, va_list arguments) {
    char start[DC_MESSAGE_SIZE];
    if (format_length >= sizeof start)
        return -1;
    *(char *)mempcpy(start, format, format_length) = '\0';
    va_list copy;
    va_copy(copy, arguments);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    int length = vsnprintf(NULL, 0, start, copy);
#pragma GCC diagnostic pop
    va_end(copy);
    return length;
}

/* printf's precision counts bytes. Removes what each "%.40s" left of a character at its end. */
static void drop_cut_characters(char *out, const char *format, va_list arguments) DC_PRINTF(2, 0);

static void drop_cut_characters(char *out, const char *format, va_list arguments) {
    size_t dropped = 0;
    for (const char *at = strstr(format, "%."); at; at = strstr(at + 2, "%.")) {
        const char *conversion = at + 2 + strspn(at + 2, "0123456789");
        if (*conversion != 's')
            continue;
        int printed = printed_length(format, (size_t)(conversion + 1 - format), arguments);
        size_t length = strlen(out);
        if (printed < 0 || (size_t)printed - dropped > length)
            return;
        size_t end = (size_t)printed - dropped;
        size_t whole = dc_utf8_whole_length(out, end);
        memmove(out + whole, out + end, length - end + 1);
        dropped += end - whole;
    }
}

int dc_vsnprintf(char *out, size_t size, const char *format, va_list arguments) {
    locale_t host = uselocale(dc_c_locale());
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(out, size, format, copy);
    va_end(copy);
    if (length > 0 && size > 0)
        drop_cut_characters(out, format, arguments);
    uselocale(host);
    return length;
}

bool dc_equal_any_case(const char *a, const char *b) {
    return strcasecmp_l(a, b, dc_c_locale()) == 0;
}

bool dc_equal_any_case_n(const char *a, const char *b, size_t most_bytes) {
    return strncasecmp_l(a, b, most_bytes, dc_c_locale()) == 0;
}

const char *dc_find_any_case(const char *text, const char *part) {
    size_t length = strlen(part);
    while (!dc_equal_any_case_n(text, part, length))
        if (!*text++)
            return NULL;
    return text;
}

bool dc_match_any_case(const char *pattern, const char *text) {
    locale_t host = uselocale(dc_c_locale());
    bool matches = fnmatch(pattern, text, FNM_CASEFOLD) == 0;
    uselocale(host);
    return matches;
}
