/* Numbers: "1234.5", "1.234,5", "1 234,5", "1'234.5", "1.2e3", "$12", "90%". */
#include "import/text/spelling.h"

#include "import/text/bounds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 64, MAX_MARKS = 8 };

typedef struct {
    bool negative, has_exponent;
    char digits[MAX_DIGITS + 16];
    int digit_count, exponent;
    uint64_t mantissa;    /* valid up to 19 digits */
    char mark[MAX_MARKS]; /* '.', ',' or ' ' for any other */
    int digits_before[MAX_MARKS];
    int mark_count;
} pieces;

static size_t group_mark_length(const char *text) {
    static const char *const marks[] = {
        " ", "'", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99"};
    for (size_t i = 0; i < DC_COUNT(marks); i++)
        if (dc_starts_with(text, marks[i]))
            return strlen(marks[i]);
    return 0;
}

static bool read_exponent(const char *text, pieces *p) {
    bool negative = *text == '-';
    text += *text == '-' || *text == '+';
    size_t length = strspn(text, "0123456789");
    if (length == 0 || length > 3 || text[length])
        return false;
    p->has_exponent = true;
    p->exponent = (int)strtol(text, NULL, 10) * (negative ? -1 : 1);
    return true;
}

static bool split(const char *text, pieces *p) {
    bool minus_sign = text[0] == '\xE2' && dc_starts_with(text, "\xE2\x88\x92");
    p->negative = minus_sign || *text == '-';
    p->has_exponent = false;
    p->digit_count = p->exponent = p->mark_count = 0;
    p->mantissa = 0;
    text += minus_sign ? 3 : *text == '-' || *text == '+';
    while (*text && *text != 'e' && *text != 'E') {
        if (dc_is_digit(*text) && p->digit_count < MAX_DIGITS) {
            p->mantissa = 10 * p->mantissa + (uint64_t)(*text - '0');
            p->digits[p->digit_count++] = *text++;
            continue;
        }
        bool decimal = *text == '.' || *text == ',';
        size_t length = decimal ? 1 : group_mark_length(text);
        if (length == 0 || p->mark_count == MAX_MARKS)
            return false;
        p->digits_before[p->mark_count] = p->digit_count;
        p->mark[p->mark_count++] = (char)(decimal ? *text : ' ');
        text += length;
    }
    return p->digit_count > 0 && (!*text || read_exponent(text + 1, p));
}

/* Correctly rounded: a quotient of two exact doubles, or else strtod, which without a decimal mark
 * does not depend on the locale. */
static double value_of(pieces *p, int decimals, int shift) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    int exponent = p->exponent + shift - decimals;
    double value = (double)p->mantissa;
    if (p->digit_count <= 15 && abs(exponent) < (int)DC_COUNT(powers)) {
        value = exponent < 0 ? value / powers[-exponent] : value * powers[exponent];
    } else {
        dc_format(p->digits + p->digit_count, 16, "e%d", exponent);
        value = strtod(p->digits, NULL);
    }
    return p->negative && value != 0 ? -value : value;
}

/* Whether the first `marks` marks cut the first `digits` digits into thousands. */
static bool is_grouped(const pieces *p, int marks, int digits) {
    for (int i = 0; i < marks; i++)
        if (p->mark[i] != p->mark[0] || p->digits_before[i] != digits - 3 * (marks - i))
            return false;
    return marks == 0 ||
           (p->digits_before[0] >= 1 && p->digits_before[0] <= 3 && p->digits[0] != '0');
}

/* An accountant's negative: "(12.5)" or "12.5-". */
static bool split_negative(const char *text, pieces *p) {
    char plain[2 * MAX_DIGITS];
    size_t length = strlen(text);
    bool bracket = text[0] == '(';
    if (length < 2 || length >= sizeof plain || !dc_is_digit(text[bracket]) ||
        text[length - 1] != (bracket ? ')' : '-'))
        return false;
    dc_format(plain, sizeof plain, "-%.*s", (int)length - 1 - bracket, text + bracket);
    return split(plain, p);
}

/* Digits and marks typed in a Japanese input mode: U+FF01 to U+FF3F stand for "!" to "_". */
static bool split_full_width(const char *text, pieces *p) {
    enum { FIRST_TRAIL_BYTE = 0x80 };
    static const char lead[] = "\xEF\xBC";
    char plain[2 * MAX_DIGITS];
    size_t length = 0;
    for (; *text && length + 1 < sizeof plain; text++) {
        bool wide =
            dc_starts_with(text, lead) && (unsigned char)text[strlen(lead)] >= FIRST_TRAIL_BYTE;
        text += wide ? strlen(lead) : 0;
        plain[length++] = (char)(wide ? (unsigned char)*text - FIRST_TRAIL_BYTE + ' ' : *text);
    }
    plain[length] = '\0';
    return !*text && split(plain, p);
}

bool dc_spell_number(const char *text, int shift, dc_spelled_number *number) {
    pieces p;
    if (!split(text, &p) && !split_negative(text, &p) && !split_full_width(text, &p))
        return false;
    int last = p.mark_count - 1;
    char mark = (char)(last >= 0 ? p.mark[last] : ' ');
    dc_convention own = mark == '.' ? DC_POINT : DC_COMMA;
    dc_convention other = mark == '.' ? DC_COMMA : DC_POINT;
    bool decimal = mark != ' ' && (last == 0 || p.mark[0] != mark) &&
                   is_grouped(&p, last, p.digits_before[last]);
    bool whole = is_grouped(&p, p.mark_count, p.digit_count) && !(decimal && p.has_exponent);
    if (!decimal && !whole)
        return false;
    double value = value_of(&p, decimal ? p.digit_count - p.digits_before[last] : 0, shift);
    *number = (dc_spelled_number){.depends = decimal && whole, .value = {value, value, value}};
    if (number->depends)
        number->value[other] = value_of(&p, 0, shift);
    else if (mark != ' ')
        number->proves = decimal ? own : other;
    return isfinite(value);
}

/* A longer sign stands before any that it contains. */
static const dc_number_sign signs[] = {{"%"},
                                       {"\xEF\xBC\x85"},
                                       {"US$", "USD"},
                                       {"R$", "BRL"},
                                       {"$", "USD|CAD|AUD|NZD|SGD|MXN|CLP|COP|ARS"},
                                       {"€", "EUR|euro|euros"},
                                       {"£", "GBP"},
                                       {"¥", "JPY|CNY|yen"},
                                       {"￥", "JPY|CNY|yen"},
                                       {"円", "JPY|yen"},
                                       {"₺", "TRY|TL"},
                                       {"₹", "INR"},
                                       {"₩", "KRW"},
                                       {"zł", "PLN"},
                                       {"kr", "NOK|SEK|DKK|ISK"},
                                       {"EUR", "EUR|euro|euros"},
                                       {"USD", "USD"},
                                       {"GBP", "GBP"},
                                       {"CHF", "CHF"}};

static const char *past_spaces(const char *text) {
    while (*text != '\'' && group_mark_length(text) > 0)
        text += group_mark_length(text);
    return text;
}

/* Copies the text without its sign, which must stand before or after all digits, and without the
 * spaces between the two. */
static bool remove_sign(const char *text, const char *at, size_t length, char *out, size_t size) {
    static const char digits[] = "0123456789";
    const char *rest = past_spaces(at + length);
    const char *end = at;
    for (const char *gap = at; gap > text; gap--)
        end = past_spaces(gap - 1) == at ? gap - 1 : end;
    bool digits_before = strcspn(text, digits) < (size_t)(at - text);
    if (strlen(text) >= size || (digits_before && strpbrk(rest, digits)))
        return false;
    dc_format(out, size, "%.*s%s", (int)(end - text), text, rest);
    return true;
}

bool dc_spell_amount(const char *text, int shift, dc_spelled_number *number,
                     const dc_number_sign **sign) {
    char bare[2 * MAX_DIGITS];
    *sign = NULL;
    if (dc_spell_number(text, shift, number))
        return true;
    for (size_t i = 0; i < DC_COUNT(signs); i++) {
        const char *at = strstr(text, signs[i].sign);
        if (!at)
            continue;
        *sign = &signs[i];
        if (!remove_sign(text, at, strlen(signs[i].sign), bare, sizeof bare))
            return false;
        /* A spreadsheet's accounting format shows zero as a dash. */
        bool zero = signs[i].codes && strcmp(bare, "-") == 0;
        return dc_spell_number(zero ? "0" : bare, signs[i].codes ? shift : shift - 2, number);
    }
    return false;
}

bool dc_spell_period(const char *text, long *period, bool *quarter) {
    *quarter = (text[0] == 'H' || text[0] == 'h') && dc_is_digit(text[1]);
    if (*quarter) {
        char *end = NULL;
        long hour = strtol(text + 1, &end, 10);
        if (hour < 1 || hour > 99 || (*end != 'Q' && *end != 'q') || end[1] < '1' || end[1] > '4' ||
            end[2])
            return false;
        *period = 4 * (hour - 1) + (end[1] - '0');
        return true;
    }
    dc_spelled_number number;
    if (!dc_spell_number(text, 0, &number))
        return false;
    double value = number.value[strchr(text, ',') ? DC_COMMA : DC_POINT];
    *period = fabs(value) < DC_MAX_MAGNITUDE ? (long)value : 0;
    return (double)*period == value;
}
