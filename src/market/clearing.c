/* Looks up an engine's options by name. */
#include "market/clearing.h"

#include <string.h>

const char *dc_option_in(const dayclear_option *options, size_t count, const char *name) {
    while (count-- > 0)
        if (strcmp(options[count].name, name) == 0)
            return options[count].value;
    return NULL;
}

const char *dc_option_text(const dc_clearing *clearing, const char *name) {
    return dc_option_in(clearing->options.at, clearing->options.count, name);
}

double dc_option_number(const dc_clearing *clearing, const char *name, double otherwise) {
    const char *text = dc_option_text(clearing, name);
    double number = 0;
    return text && dc_read_number(text, &number) ? number : otherwise;
}
