/* Formats error messages, and keeps passwords out of them. */
#include "base/error.h"

#include "base/c_locale.h"
#include "base/text.h"
#include "base/utf8.h"

#include <errno.h>
#include <string.h>

/* Replaces [from, to) by up to three stars, never more than its length. Returns the place after
 * them. */
static char *blank(char *from, const char *to) {
    size_t stars = to - from < 3 ? (size_t)(to - from) : 3;
    memmove(from + stars, to, strlen(to) + 1);
    memset(from, '*', stars);
    return from + stars;
}

static void blank_passwords(char *message) {
    for (char *at = strstr(message, "://"); at; at = strstr(at, "://")) {
        at += 3;
        char *colon = strchr(at, ':');
        char *host = strrchr(at, '@');
        if (colon && host && colon < host)
            at = blank(colon + 1, host);
    }
    for (char *at = strstr(message, "password="); at; at = strstr(at, "password=")) {
        at += strlen("password=");
        at = blank(at, at + strcspn(at, *at == '\'' ? "\n" : "& \n"));
    }
}

void dc_error_vset(dc_error *error, const char *format, va_list arguments) {
    char text[DC_MESSAGE_SIZE];
    dc_vformat(text, sizeof text, format, arguments);
    blank_passwords(text);
    dc_utf8_mend(text);
    memcpy(error->message, text, strlen(text) + 1);
    error->numerical = false;
}

void dc_error_set(dc_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(error, format, arguments);
    va_end(arguments);
}

void dc_error_set_system(dc_error *error, const char *what) {
    int cause = errno;
    dc_error_set(error, "%s: %s", what, strerror_l(cause, dc_c_locale()));
}
