/* Validates and repairs UTF-8, with utf8proc. */
#include "base/utf8.h"

#include <utf8proc.h>

size_t dc_utf8_valid_length(const char *text) {
    size_t length = 0;
    while (text[length]) {
        utf8proc_int32_t letter = 0;
        utf8proc_ssize_t size =
            utf8proc_iterate((const utf8proc_uint8_t *)text + length, -1, &letter);
        if (size < 1)
            break;
        length += (size_t)size;
    }
    return length;
}

bool dc_is_utf8(const char *text) {
    return !text[dc_utf8_valid_length(text)];
}

void dc_utf8_mend(char *text) {
    for (text += dc_utf8_valid_length(text); *text; text += dc_utf8_valid_length(text))
        *text = '?';
}

size_t dc_utf8_whole_length(const char *text, size_t size) {
    size_t start = size;
    while (start > 0 && (text[start - 1] & 0xC0) == 0x80)
        start--;
    if (start == 0)
        return size;
    start--;
    size_t announced = (size_t)utf8proc_utf8class[(unsigned char)text[start]];
    return size - start < announced ? start : size;
}
