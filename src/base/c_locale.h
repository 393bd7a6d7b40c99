/* The C library's text functions, made independent of the locale that the host program has set.
 * In another locale printf may write a decimal comma, and in a Turkish one "I" is not a capital
 * "i". */
#ifndef DC_BASE_C_LOCALE_H
#define DC_BASE_C_LOCALE_H

#include "base/error.h"

#include <locale.h>

/* For the functions that end in _l, and for uselocale around a call that has no such form. */
locale_t dc_c_locale(void);

/* vsnprintf, but a precision in digits, as in "%.40s", cuts between characters. The result may then
 * exceed the length of the text. */
int dc_vsnprintf(char *out, size_t size, const char *format, va_list arguments) DC_PRINTF(3, 0);

/* These ignore the case of ASCII letters. */
bool dc_equal_any_case(const char *a, const char *b);
bool dc_equal_any_case_n(const char *a, const char *b, size_t most_bytes);
const char *dc_find_any_case(const char *text, const char *part);

/* A pattern as in a shell, with * and ?. */
bool dc_match_any_case(const char *pattern, const char *text);

#endif
