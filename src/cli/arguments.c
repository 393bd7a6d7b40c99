/* Parses the command line. Options are matched in full, not by prefix as getopt would, so that a
 * new option cannot break a script. */
#include "cli/cli.h"

#include <math.h>
#include <string.h>

enum { LARGEST_COUNT = 1000000000 }; /* fits an int */

const cli_option cli_common_options[] = {
    {"--db", "DB", "a file or a postgresql:// URL (default: $DAYCLEAR_DB, else dayclear.db)"},
    {"--schema", "NAME",
     "the PostgreSQL schema (default: $DAYCLEAR_SCHEMA, else the search path's)"},
    {"--help", NULL, "show this help"},
    {0}};

static const cli_option *find_among(const cli_option *options, const char *word, size_t length) {
    for (const cli_option *option = options; option && option->name; option++)
        if (strlen(option->name) == length && strncmp(option->name, word, length) == 0)
            return option;
    return NULL;
}

static const cli_option *find_option(const cli *c, const char *word, size_t length, bool *passed) {
    const cli_option *option = find_among(c->command->options, word, length);
    option = option ? option : find_among(cli_common_options, word, length);
    *passed = !option;
    for (const dc_engine *const *engine = c->command->engines; !option && engine && *engine;
         engine++)
        option = find_among((*engine)->options, word, length);
    return option;
}

/* An SQL statement may open with a "--" comment. It has a space before any "=", and an option has
 * none. */
static bool is_option(const char *word) {
    return word[0] == '-' && word[1] && strcspn(word, " \n") >= strcspn(word, "=");
}

dc_status cli_parse(cli *c, char **arguments, int count) {
    bool options_ended = false;
    for (int i = 0; i < count; i++) {
        const char *word = arguments[i];
        if (options_ended || !is_option(word)) {
            DC_TRY(DC_PUSH(&c->arena, &c->words, word));
            continue;
        }
        options_ended = strcmp(word, "--") == 0;
        if (options_ended)
            continue;
        word = strcmp(word, "-h") == 0 ? "--help" : strcmp(word, "-o") == 0 ? "--output" : word;
        size_t length = strcspn(word, "=");
        bool passed = false;
        const cli_option *option = find_option(c, word, length, &passed);
        if (!option)
            return DC_MISUSE(&c->error, "%s has no option %.*s", c->command->name, (int)length,
                             word);
        if (option->value ? !word[length] && i + 1 == count : word[length])
            return DC_MISUSE(&c->error, "%s %s", option->name,
                             option->value ? "needs a value" : "takes no value");
        const char *value = word[length] ? word + length + 1 : option->value ? arguments[++i] : "";
        DC_TRY(DC_PUSH(&c->arena, &c->given, (dayclear_option){option->name, value}));
        if (passed)
            DC_TRY(DC_PUSH(&c->arena, &c->passed, (dayclear_option){option->name, value}));
    }
    return DAYCLEAR_OK;
}

const char *cli_text(const cli *c, const char *name) {
    return dc_option_in(c->given.at, c->given.count, name);
}

dc_status cli_number(cli *c, const char *name, double least, double *value) {
    const char *text = cli_text(c, name);
    if (text && !(dc_read_number(text, value) && isfinite(*value) && *value >= least))
        return DC_MISUSE(&c->error, "%s: \"%s\" is not a number of at least %g", name, text, least);
    return DAYCLEAR_OK;
}

dc_status cli_count(cli *c, const char *name, int least, int *value) {
    double number = *value;
    DC_TRY(cli_number(c, name, least, &number));
    if (number > LARGEST_COUNT || number != floor(number))
        return DC_MISUSE(&c->error, "%s needs a whole number", name);
    *value = (int)number;
    return DAYCLEAR_OK;
}
