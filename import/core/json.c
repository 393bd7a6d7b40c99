/* Parses a JSON input with Jansson, and finds the lines of its keys. */
#include "import/core/json.h"

#include "base/c_locale.h"
#include "import/text/bounds.h"
#include "import/text/scratch.h"

#include <string.h>

#define SPACES " \t\r\n"

enum { MOST_BYTES = 64 << 20 };
enum { IN_ROOT = 1, IN_SECTION = 2 };

static dc_status load_text(dc_table *table, dc_buffer *text) {
    char block[DC_BLOCK_SIZE];
    for (size_t got = sizeof block; got == sizeof block;) {
        DC_TRY(dc_read_at(table->reader.source.fd, (int64_t)text->size, block, sizeof block, &got,
                          table->error));
        DC_TRY(dc_buffer_append(text, block, got, table->error));
        if (text->size > MOST_BYTES)
            return DC_FAIL(table->error, "larger than the limit of %d MiB for JSON",
                           MOST_BYTES >> 20);
    }
    return DAYCLEAR_OK;
}

/* Python writes Infinity and NaN, which are not JSON. They become a huge number and null. */
static dc_status respell_for_json(const dc_buffer *text, dc_buffer *plain, dc_error *error) {
    static const char *const words[][2] = {{"Infinity", "1.00e308"}, {"NaN", "null"}};
    size_t copied = 0;
    bool quoted = false;
    for (size_t at = 0; at < text->size; at++) {
        char letter = text->bytes[at];
        at += quoted && letter == '\\';
        quoted = quoted != (letter == '"');
        for (size_t i = 0; !quoted && i < DC_COUNT(words); i++) {
            if (letter != *words[i][0] || !dc_starts_with(text->bytes + at, words[i][0]))
                continue;
            DC_TRY(dc_buffer_append(plain, text->bytes + copied, at - copied, error));
            DC_TRY(dc_buffer_append(plain, words[i][1], strlen(words[i][1]), error));
            copied = at + strlen(words[i][0]);
            at = copied - 1;
        }
    }
    return dc_buffer_append(plain, text->bytes + copied, text->size - copied, error);
}

static void rewind_cursor(dc_json *in) {
    in->cursor = in->text;
    in->depth = 0;
    in->member_depth = IN_SECTION;
    in->table->reader.line = 1;
}

static dc_status read_text(dc_table *table, const dc_buffer *text,
                           dc_status (*read)(dc_json *, json_t *)) {
    size_t mark = dc_starts_with(text->bytes, "\xEF\xBB\xBF") ? 3 : 0;
    dc_json in = {table, .owner = "the instance", .text = text->bytes + mark};
    json_error_t flaw;
    rewind_cursor(&in);
    /* Jansson reads numbers by the thread's locale, and fails on a decimal mark of two bytes. */
    locale_t host = uselocale(dc_c_locale());
    json_t *root = json_loadb(in.text, text->size - mark,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &flaw);
    uselocale(host);
    if (!root)
        return DC_FAIL(table->error, "line %d, column %d: not valid JSON: %s", flaw.line,
                       flaw.column, flaw.text);
    dc_status status = read(&in, root);
    json_decref(root);
    return status;
}

dc_status dc_json_read(dc_table *table, dc_status (*read)(dc_json *, json_t *)) {
    dc_buffer text = {0};
    dc_buffer plain = {0};
    dc_status status = load_text(table, &text);
    if (status == DAYCLEAR_OK)
        status = respell_for_json(&text, &plain, table->error);
    dc_buffer_free(&text);
    if (status == DAYCLEAR_OK)
        status = read_text(table, &plain, read);
    dc_buffer_free(&plain);
    return status;
}

static bool is_before_colon(const char *text) {
    return text[strspn(text, SPACES)] == ':';
}

/* Whether the key stands at `text`, followed by its closing quote and a colon. */
static bool is_key_at(const char *text, const char *key) {
    size_t length = strlen(key);
    return dc_starts_with(text, key) && text[length] == '"' && is_before_colon(text + length + 1);
}

bool dc_json_has_key(const char *start, const char *const *keys) {
    const char *object = strchr(start, '{');
    for (const char *at = object ? object : ""; *at; at++)
        for (const char *const *key = keys; *at == '"' && *key; key++)
            if (is_key_at(at + 1, *key))
                return true;
    return false;
}

/* Moves past the next key at that depth, and returns its first letter; NULL if there is none. The
 * text is valid JSON, so every string ends. */
static const char *next_key(dc_json *in, int depth) {
    while (*in->cursor) {
        char letter = *in->cursor++;
        in->table->reader.line += letter == '\n' || (letter == '\r' && *in->cursor != '\n');
        in->depth += (letter == '{' || letter == '[') - (letter == '}' || letter == ']');
        if (letter != '"')
            continue;
        const char *string = in->cursor;
        while (*in->cursor != '"')
            in->cursor += *in->cursor == '\\' ? 2 : 1;
        in->cursor++;
        if (in->depth == depth && is_before_colon(in->cursor))
            return string;
    }
    return NULL;
}

void dc_json_turn_to(dc_json *in, const char *key) {
    rewind_cursor(in);
    for (const char *found = next_key(in, IN_ROOT); found; found = next_key(in, IN_ROOT))
        if (is_key_at(found, key))
            return;
    rewind_cursor(in);
}

void dc_json_turn_to_inner(dc_json *in, const char *outer_key, const char *key) {
    dc_json_turn_to(in, outer_key);
    const char *found = next_key(in, IN_SECTION);
    while (found && !is_key_at(found, key))
        found = next_key(in, IN_SECTION);
    in->member_depth = IN_SECTION + 1;
}

dc_status dc_json_enter(dc_json *in, const char *name, const char *noun) {
    char normal[DC_NAME_SIZE];
    (void)next_key(in, in->member_depth);
    if (!dc_normal_name(name, false, normal) || !dc_is_name(normal))
        return DC_BAD_CELL(in->table, DC_NO_COLUMN,
                           "%s needs a name of 1 to %d bytes, without control characters", noun,
                           DC_NAME_SIZE - 1);
    in->owner = dc_arena_text(in->table->arena, normal);
    return DC_CHECK(in->owner);
}

/* What is wrong with the number, or NULL. */
static const char *take_number(const json_t *json, double *value) {
    if (!json_is_number(json) && !json_is_boolean(json))
        return json ? "not a number" : "missing";
    *value = json_is_true(json) ? 1 : json_number_value(json);
    *value = fabs(*value) < DC_MIN_MAGNITUDE ? 0 : *value;
    return NULL;
}

dc_status dc_json_number(dc_json *in, const json_t *json, const char *key, double *value) {
    const char *fault = take_number(json, value);
    if (fault)
        return DC_BAD_JSON(in, "%s is %s", key, fault);
    if (fabs(*value) > DC_MAX_MAGNITUDE)
        return DC_BAD_JSON(in, "%s is beyond the limit of %g", key, DC_MAX_MAGNITUDE);
    return DAYCLEAR_OK;
}

dc_status dc_json_series(dc_json *in, const json_t *list, const char *key, int count,
                         const char *count_name, double *values) {
    if (!json_is_array(list))
        return DC_BAD_JSON(in, "%s is %s", key, list ? "not a list" : "missing");
    if (json_array_size(list) != (size_t)count)
        return DC_BAD_JSON(in, "%s has %zu values, but %s is %d", key, json_array_size(list),
                           count_name, count);
    for (int i = 0; i < count; i++) {
        const json_t *item = json_array_get(list, (size_t)i);
        if (!take_number(item, &values[i]) && fabs(values[i]) <= DC_MAX_MAGNITUDE)
            continue;
        char place[DC_NAME_SIZE];
        dc_format(place, sizeof place, "%s in period %d", key, i + 1);
        return dc_json_number(in, item, place, &values[i]);
    }
    return DAYCLEAR_OK;
}
