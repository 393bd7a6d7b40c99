/* Encodes and decodes values in PostgreSQL's binary and text formats. */
#include "store/postgres_wire.h"

#include "base/text.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The fixed numbers of the built-in types. */
enum {
    BOOL = 16,
    INT8 = 20,
    INT2 = 21,
    INT4 = 23,
    TEXT = 25,
    FLOAT4 = 700,
    FLOAT8 = 701,
    FLOAT8_ARRAY = 1022,
    NUMERIC = 1700
};

/* An array is five 32-bit words, then a length and eight bytes for each element. */
enum { ARRAY_HEAD = 20, ARRAY_ELEMENT = 12 };

unsigned dc_wire_type(const dc_value *value) {
    return value->type == DC_INTEGER ? INT8 : value->type == DC_REAL ? FLOAT8 : 0;
}

static char *put32(char *at, uint32_t word) {
    word = htobe32(word);
    return mempcpy(at, &word, sizeof word);
}

static char *put_element(char *at, const void *eight_bytes) {
    uint64_t word;
    memcpy(&word, eight_bytes, sizeof word);
    word = htobe64(word);
    return mempcpy(put32(at, sizeof word), &word, sizeof word);
}

static dc_status put_value(dc_buffer *out, const dc_value *value, dc_error *error) {
    size_t size = value->type == DC_TEXT    ? strlen(value->text)
                  : value->type == DC_REALS ? ARRAY_HEAD + ARRAY_ELEMENT * (size_t)value->count
                                            : 8;
    DC_TRY(dc_buffer_reserve(out, 4 + size, error));
    char *at = out->bytes + out->size;
    if (value->type == DC_NULL) {
        at = put32(at, UINT32_MAX);
    } else if (value->type == DC_TEXT) {
        at = mempcpy(put32(at, (uint32_t)size), value->text, size);
    } else if (value->type == DC_REALS) {
        const uint32_t head[] = {(uint32_t)size, 1, 0, FLOAT8, value->count, 1};
        for (size_t i = 0; i < DC_COUNT(head); i++)
            at = put32(at, head[i]);
        for (size_t i = 0; i < value->count; i++)
            at = put_element(at, (const char *)value->reals + i * sizeof(double));
    } else {
        at = put_element(at, &value->integer);
    }
    out->size = (size_t)(at - out->bytes);
    return DAYCLEAR_OK;
}

dc_status dc_wire_copy(dc_buffer *out, size_t columns, dc_values values, dc_error *error) {
    static const char head[19] = "PGCOPY\n\377\r\n";
    uint16_t width = htobe16((uint16_t)columns);
    DC_TRY(dc_buffer_append(out, head, sizeof head, error));
    for (size_t i = 0; i < values.count; i++) {
        if (i % columns == 0)
            DC_TRY(dc_buffer_append(out, &width, sizeof width, error));
        DC_TRY(put_value(out, &values.at[i], error));
    }
    return dc_buffer_append(out, "\377\377", 2, error);
}

static double get_real(const char *bytes) {
    uint64_t word;
    double real;
    memcpy(&word, bytes, sizeof word);
    word = be64toh(word);
    memcpy(&real, &word, sizeof real);
    return real;
}

static int64_t get_integer(const char *bytes, size_t size) {
    uint64_t word = bytes[0] & 0x80 ? UINT64_MAX : 0;
    for (size_t i = 0; i < size; i++)
        word = word << 8 | (unsigned char)bytes[i];
    return (int64_t)word;
}

enum { NUMERIC_BASE = 10000 };

/* A NUMERIC is four 16-bit words of header, and then its digits in that base. */
static double get_numeric(const char *bytes, size_t size) {
    enum { WEIGHT = 2, SIGN = 4, DIGITS = 8, NEGATIVE = 0x4000 };
    double value = 0;
    int64_t weight = get_integer(bytes + WEIGHT, 2);
    int64_t sign = get_integer(bytes + SIGN, 2);
    for (size_t at = DIGITS; at + 2 <= size; at += 2)
        value += (double)get_integer(bytes + at, 2) * pow(NUMERIC_BASE, (double)weight--);
    return sign == 0 ? value : sign == NEGATIVE ? -value : NAN;
}

dc_status dc_wire_read_binary(unsigned type, const char *bytes, size_t size, dc_arena *arena,
                              dc_value *value) {
    if (type == INT2 || type == INT4 || type == INT8) {
        *value = dc_int(get_integer(bytes, size));
    } else if (type == FLOAT8) {
        *value = dc_real(get_real(bytes));
    } else if (type == NUMERIC) {
        *value = dc_real(get_numeric(bytes, size));
    } else if (type == TEXT) {
        *value = dc_text(bytes);
    } else if (type == FLOAT8_ARRAY) {
        size_t count = size < ARRAY_HEAD ? 0 : (size - ARRAY_HEAD) / ARRAY_ELEMENT;
        double *reals = NULL;
        DC_TRY(DC_ALLOC(arena, reals, count));
        for (size_t i = 0; i < count; i++)
            reals[i] = get_real(bytes + ARRAY_HEAD + i * ARRAY_ELEMENT + 4);
        *value = dc_reals(reals, count);
    } else {
        return DC_FAIL(arena->error, "PostgreSQL sent a column of the unexpected type %u", type);
    }
    return DAYCLEAR_OK;
}

dc_value dc_wire_read_text(unsigned type, const char *text) {
    bool whole = type == NUMERIC && strlen(text) < 19 && !text[strspn(text, "-0123456789")];
    double real = 0;
    if (type == BOOL)
        return dc_int(text[0] == 't');
    if (type == INT2 || type == INT4 || type == INT8 || whole)
        return dc_int(strtoll(text, NULL, 10));
    if ((type == FLOAT4 || type == FLOAT8 || type == NUMERIC) && dc_read_number(text, &real))
        return dc_real(real);
    return dc_text(text);
}
