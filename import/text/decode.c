/* Detects a file's character encoding, and converts it to UTF-8 with iconv. */
#include "import/text/decode.h"

#include "base/c_locale.h"
#include "import/text/scratch.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <utf8proc.h>

typedef unsigned char byte;

static bool is_open(iconv_t converter) {
    return (intptr_t)converter != -1;
}

dc_status dc_encoding_check(const char *encoding, dc_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (!is_open(converter))
        return DC_MISUSE(error, "--encoding: unknown encoding \"%s\"; iconv -l lists them",
                         encoding);
    (void)iconv_close(converter);
    return DAYCLEAR_OK;
}

/* By its byte-order mark, or for UTF-16 by the zero half of each ASCII character. */
static const char *marked_encoding(const byte *head, size_t size) {
    if (size >= 4 && (memcmp(head, "\xFF\xFE\0\0", 4) == 0 || memcmp(head, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32";
    if (size >= 2 && (memcmp(head, "\xFF\xFE", 2) == 0 || memcmp(head, "\xFE\xFF", 2) == 0))
        return "UTF-16";
    if (size >= 3 && memcmp(head, "\xEF\xBB\xBF", 3) == 0)
        return "UTF-8";
    size_t zeros[2] = {0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += head[i] == 0;
    for (int half = 0; half < 2; half++)
        if (zeros[half] > size / 8 && zeros[!half] <= zeros[half] / 16)
            return half ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

/* The length of the longest start that is UTF-8; notes whether it is more than ASCII. */
static size_t utf8_prefix(const byte *text, size_t size, bool *beyond_ascii) {
    size_t at = 0;
    while (at < size) {
        uint64_t eight = UINT64_MAX;
        if (size - at >= 8)
            memcpy(&eight, text + at, 8);
        utf8proc_int32_t letter = 0;
        utf8proc_ssize_t length =
            eight & 0x8080808080808080U
                ? utf8proc_iterate(text + at, (utf8proc_ssize_t)(size - at), &letter)
                : 8;
        if (length < 1)
            break;
        *beyond_ascii = *beyond_ascii || letter >= 0x80;
        at += (size_t)length;
    }
    return at;
}

/* *flaw is the offset of the first byte that is not UTF-8, or -1. */
static dc_status find_flaw(int fd, int64_t *flaw, bool *beyond_ascii, dc_error *error) {
    byte block[DC_BLOCK_SIZE];
    size_t got = sizeof block;
    for (*flaw = 0; got == sizeof block;) {
        DC_TRY(dc_read_at(fd, *flaw, block, sizeof block, &got, error));
        size_t valid = utf8_prefix(block, got, beyond_ascii);
        *flaw += (int64_t)valid;
        if (valid < got && (got < sizeof block || got - valid > 3))
            return DAYCLEAR_OK;
    }
    *flaw = -1;
    return DAYCLEAR_OK;
}

/* Kana and common kanji open with bytes that Western text has only as rare punctuation. */
static bool looks_like_shift_jis(const byte *text, size_t size) {
    size_t common = 0;
    size_t other = 0;
    bool adjacent = false;
    for (size_t i = 0, last_end = SIZE_MAX; i + 1 < size; i++) {
        if (text[i] < 0x80 || (text[i] >= 0xA1 && text[i] <= 0xDF)) {
            other += text[i] >= 0x80;
            continue;
        }
        if (text[i] == 0x80 || text[i] == 0xA0 || text[i] > 0xFC || text[i + 1] < 0x40 ||
            text[i + 1] == 0x7F || text[i + 1] > 0xFC)
            return false;
        *(text[i] <= 0x9F ? &common : &other) += 1;
        adjacent = adjacent || last_end == i;
        last_end = ++i + 1;
    }
    return adjacent && common > other;
}

/* Western accents stand alone or in pairs among ASCII letters; other scripts fill whole words. */
static bool looks_like_latin(const byte *text, size_t size) {
    for (size_t i = 0, run = 0; i < size; i++) {
        run = text[i] >= 0x80 ? run + 1 : 0;
        if (run > 2)
            return false;
    }
    return true;
}

static bool holds_utf8(const byte *text, size_t size) {
    bool beyond_ascii = false;
    for (size_t at = 0; at < size && !beyond_ascii; at++)
        at += utf8_prefix(text + at, size - at, &beyond_ascii);
    return beyond_ascii;
}

static dc_status line_at(int fd, int64_t offset, long *line, dc_error *error) {
    char block[DC_BLOCK_SIZE];
    size_t got = 1;
    *line = 1;
    for (int64_t at = 0; at < offset && got > 0; at += (int64_t)got) {
        DC_TRY(dc_read_at(fd, at, block, sizeof block, &got, error));
        for (size_t i = 0; i < got && at + (int64_t)i < offset; i++)
            *line += block[i] == '\n';
    }
    return DAYCLEAR_OK;
}

/* Leaves *encoding NULL for UTF-8. */
static dc_status guess_encoding(int fd, bool must_be_utf8, const char **encoding, dc_error *error) {
    int64_t flaw = 0;
    bool utf8_before = false;
    *encoding = NULL;
    DC_TRY(find_flaw(fd, &flaw, &utf8_before, error));
    if (flaw < 0)
        return DAYCLEAR_OK;
    byte sample[DC_BLOCK_SIZE];
    size_t size = 0;
    long line = 0;
    DC_TRY(dc_read_at(fd, flaw < 4096 ? 0 : flaw, sample, sizeof sample, &size, error));
    bool mixed = must_be_utf8 || utf8_before || holds_utf8(sample, size);
    *encoding = !must_be_utf8 && looks_like_shift_jis(sample, size) ? "CP932"
                : !mixed && looks_like_latin(sample, size)          ? "CP1252"
                                                                    : NULL;
    if (*encoding)
        return DAYCLEAR_OK;
    DC_TRY(line_at(fd, flaw, &line, error));
    return DC_FAIL(error, "line %ld: the text is not %s; name its encoding with --encoding", line,
                   must_be_utf8 ? "UTF-8" : "wholly UTF-8, Latin-1 or Shift-JIS");
}

static dc_status convert(int from, iconv_t converter, const char *encoding, int to,
                         dc_error *error) {
    char in[DC_BLOCK_SIZE];
    char out[DC_BLOCK_SIZE];
    long line = 1;
    for (int64_t offset = 0;;) {
        size_t got = 0;
        DC_TRY(dc_read_at(from, offset, in, sizeof in / 4, &got, error));
        if (got == 0)
            return DAYCLEAR_OK;
        char *next_in = in;
        char *next_out = out;
        size_t room = sizeof out;
        bool invalid =
            iconv(converter, &next_in, &got, &next_out, &room) == (size_t)-1 && errno == EILSEQ;
        for (const char *at = memchr(out, '\n', (size_t)(next_out - out)); at;
             at = memchr(at + 1, '\n', (size_t)(next_out - at - 1)))
            line++;
        if (invalid || next_in == in)
            return DC_FAIL(error, "line %ld: the text is %s %s; name its encoding with --encoding",
                           line, invalid ? "not valid" : "cut short within a character of",
                           encoding);
        DC_TRY(dc_scratch_write(to, out, sizeof out - room, error));
        offset += next_in - in;
    }
}

dc_status dc_decode(int fd, const char *encoding, int *converted, dc_error *error) {
    byte head[4096];
    size_t size = 0;
    *converted = -1;
    DC_TRY(dc_read_at(fd, 0, head, sizeof head, &size, error));
    const char *marked = marked_encoding(head, size);
    encoding = marked ? marked : encoding;
    if (!encoding && memmem(head, size, "\0\0", 2))
        return DC_FAIL(error, "not a text file");
    if (!encoding || dc_equal_any_case(encoding, "UTF-8"))
        DC_TRY(guess_encoding(fd, encoding != NULL, &encoding, error));
    if (!encoding)
        return DAYCLEAR_OK;
    DC_TRY(dc_scratch_open(converted, error));
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (!is_open(converter))
        return DC_FAIL(error, "this system's iconv cannot read %s", encoding);
    dc_status status = convert(fd, converter, encoding, *converted, error);
    (void)iconv_close(converter);
    return status;
}
