/* Keeping text valid UTF-8 where it is shortened, or comes from outside. */
#ifndef DC_BASE_UTF8_H
#define DC_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>

bool dc_is_utf8(const char *text);

/* The length of the longest start that is UTF-8. */
size_t dc_utf8_valid_length(const char *text);

/* Puts "?" in the place of each byte that is not part of a character. */
void dc_utf8_mend(char *text);

/* The length of the first `size` bytes without the unfinished character at their end, if any. */
size_t dc_utf8_whole_length(const char *text, size_t size);

#endif
