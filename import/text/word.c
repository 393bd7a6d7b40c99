/* Words and names, in the forms under which they are compared and stored. */
#include "import/text/spelling.h"

#include "base/utf8.h"

#include <string.h>
#include <utf8proc.h>

static bool is_ascii(const char *text) {
    while (*text && !(*text & 0x80))
        text++;
    return !*text;
}

static bool normalise(const char *text, utf8proc_option_t options, char out[DC_NAME_SIZE]) {
    if (is_ascii(text)) {
        size_t length = 0;
        for (; text[length] && length + 1 < DC_NAME_SIZE; length++) {
            bool upper =
                (options & UTF8PROC_CASEFOLD) && text[length] >= 'A' && text[length] <= 'Z';
            out[length] = (char)(text[length] + (upper ? 'a' - 'A' : 0));
        }
        out[length] = '\0';
        return !text[length];
    }
    utf8proc_int32_t letters[DC_NAME_SIZE + 1];
    options |= UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    utf8proc_ssize_t size =
        utf8proc_decompose((const utf8proc_uint8_t *)text, 0, letters, DC_NAME_SIZE, options);
    size = size >= 0 && size <= DC_NAME_SIZE ? utf8proc_reencode(letters, size, options) : -1;
    bool fits = size >= 0 && size < DC_NAME_SIZE;
    dc_format(out, DC_NAME_SIZE, "%s", fits ? (const char *)letters : text);
    return fits;
}

bool dc_normal_name(const char *text, bool fold, char out[DC_NAME_SIZE]) {
    return normalise(text, fold ? UTF8PROC_CASEFOLD | UTF8PROC_COMPAT : 0, out);
}

char *dc_key_of(const char *text, char key[DC_NAME_SIZE]) {
    /* An overlong word is cut short, which is harmless: it matches nothing either way. */
    (void)normalise(text, UTF8PROC_CASEFOLD | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK, key);
    char *to = key;
    for (const char *from = key; *from; from++)
        if ((*from & 0x80) || dc_is_digit(*from) || (*from >= 'a' && *from <= 'z'))
            *to++ = *from;
    *to = '\0';
    return key;
}

bool dc_next_key(const char **words, char key[DC_NAME_SIZE]) {
    char word[DC_NAME_SIZE];
    size_t length = strcspn(*words, "|");
    if (!**words)
        return false;
    size_t kept = length < sizeof word ? length : dc_utf8_whole_length(*words, sizeof word - 1);
    *(char *)mempcpy(word, *words, kept) = '\0';
    dc_key_of(word, key);
    *words += length + ((*words)[length] == '|');
    return true;
}

bool dc_key_among(const char *key, const char *words) {
    for (char next[DC_NAME_SIZE]; *key && dc_next_key(&words, next);)
        if (strcmp(key, next) == 0)
            return true;
    return false;
}
