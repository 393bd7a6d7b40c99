/* Steps through BIFF records. One that is too long goes on in CONTINUE records. */
#include "import/text/workbook/biff.h"

#include "base/text.h"
#include "import/text/workbook/compound.h"

#include <iconv.h>
#include <string.h>
#include <utf8proc.h>

enum { HEAD_SIZE = 4, CONTINUE = 0x003C, MOST_UTF8_BYTES = 4 };

bool dc_biff_seek(dc_biff *biff, size_t start) {
    if (start > biff->size || biff->size - start < HEAD_SIZE)
        return false;
    size_t size = dc_little_endian(biff->bytes + start + 2, 2);
    if (biff->size - start - HEAD_SIZE < size)
        return false;
    biff->type = dc_little_endian(biff->bytes + start, 2);
    biff->start = start;
    biff->at = start + HEAD_SIZE;
    biff->end = biff->at + size;
    return true;
}

bool dc_biff_has_more(dc_biff *biff) {
    while (biff->at == biff->end) {
        if (biff->size - biff->end < HEAD_SIZE ||
            dc_little_endian(biff->bytes + biff->end, 2) != CONTINUE || !dc_biff_next(biff))
            return false;
    }
    return true;
}

uint32_t dc_biff_whole(dc_biff *biff, size_t bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < bytes; i++) {
        if (biff->at < biff->end || dc_biff_has_more(biff))
            value |= (uint32_t)biff->bytes[biff->at++] << 8 * i;
        else
            biff->overrun = true;
    }
    return value;
}

/* ---- Strings ---- */

enum { TWO_BYTE_LETTERS = 0x01, HAS_PHONETIC_GUIDE = 0x04, HAS_RUNS = 0x08, RUN_SIZE = 4 };

/* A NUL, or half of a surrogate pair, becomes the replacement character. */
static void put_letter(dc_buffer *text, uint32_t letter) {
    enum { REPLACEMENT = 0xFFFD };
    bool valid = letter && utf8proc_codepoint_valid((utf8proc_int32_t)letter);
    text->size += (size_t)utf8proc_encode_char(valid ? (utf8proc_int32_t)letter : REPLACEMENT,
                                               (utf8proc_uint8_t *)text->bytes + text->size);
}

/* Each CONTINUE record says anew whether the letters have one byte or two. */
static void read_utf16(dc_biff *biff, size_t length, uint32_t flags) {
    enum { HIGH = 0xD800, LOW = 0xDC00, BITS = 10, FIRST_OF_PAIRS = 0x10000 };
    uint32_t high = 0;
    for (size_t i = 0; i < length && !biff->overrun; i++) {
        if (biff->at == biff->end)
            flags = dc_biff_whole(biff, 1);
        uint32_t unit = dc_biff_whole(biff, flags & TWO_BYTE_LETTERS ? 2 : 1);
        if (high && unit >> BITS == LOW >> BITS)
            unit = FIRST_OF_PAIRS + ((high - HIGH) << BITS) + (unit - LOW);
        else if (high)
            put_letter(&biff->text, high);
        high = unit >> BITS == HIGH >> BITS && i + 1 < length ? unit : 0;
        if (!high)
            put_letter(&biff->text, unit);
    }
}

static void read_unicode(dc_biff *biff, size_t length) {
    /* Some writers leave out the flags of an empty string that ends its record. */
    uint32_t flags = length > 0 || dc_biff_has_more(biff) ? dc_biff_whole(biff, 1) : 0;
    uint64_t extra = flags & HAS_RUNS ? (uint64_t)RUN_SIZE * dc_biff_whole(biff, 2) : 0;
    extra += flags & HAS_PHONETIC_GUIDE ? dc_biff_whole(biff, 4) : 0;
    read_utf16(biff, length, flags);
    for (; extra > 0 && !biff->overrun; extra--)
        (void)dc_biff_whole(biff, 1);
}

static dc_status convert(dc_biff *biff, size_t length) {
    enum {
        MACINTOSH = 10000,
        OLD_MACINTOSH = 32768,
        OLD_WINDOWS = 32769,
        UTF16 = 1200,
        LATIN = 1252
    };
    char name[DC_NUMBER_SIZE] = "MACINTOSH";
    unsigned page = biff->code_page;
    if (page != MACINTOSH && page != OLD_MACINTOSH)
        dc_format(name, sizeof name, "CP%u", page == OLD_WINDOWS || page == UTF16 ? LATIN : page);
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1)
        return DC_FAIL(biff->error, "this system's iconv cannot read %s", name);
    char *from = (char *)biff->bytes + biff->at;
    char *to = biff->text.bytes;
    size_t room = MOST_UTF8_BYTES * length;
    bool converted = iconv(converter, &from, &length, &to, &room) != (size_t)-1 &&
                     iconv(converter, NULL, NULL, &to, &room) != (size_t)-1;
    (void)iconv_close(converter);
    biff->text.size = (size_t)(to - biff->text.bytes);
    return converted ? DAYCLEAR_OK : DC_FAIL(biff->error, "a text is not valid %s", name);
}

static dc_status read_in_code_page(dc_biff *biff, size_t length) {
    enum { FIRST_BEYOND_ASCII = 0x80 };
    const unsigned char *bytes = biff->bytes + biff->at;
    size_t ascii = 0;
    if (length > biff->end - biff->at) {
        biff->overrun = true;
        return DAYCLEAR_OK;
    }
    length = strnlen((const char *)bytes, length);
    while (ascii < length && bytes[ascii] < FIRST_BEYOND_ASCII)
        ascii++;
    return ascii == length ? dc_buffer_append(&biff->text, bytes, length, biff->error)
                           : convert(biff, length);
}

dc_status dc_biff_string(dc_biff *biff, size_t length_bytes) {
    size_t length = dc_biff_whole(biff, length_bytes);
    biff->text.size = 0;
    DC_TRY(dc_buffer_reserve(&biff->text, MOST_UTF8_BYTES * length, biff->error));
    if (biff->code_page)
        DC_TRY(read_in_code_page(biff, length));
    else
        read_unicode(biff, length);
    biff->text.bytes[biff->text.size] = '\0';
    return DAYCLEAR_OK;
}
