/* Recognises the spellings of a missing value. */
#include "base/missing.h"

#include <string.h>

bool dc_spells_missing(const char *text) {
    /* Those of R, pandas, Julia, spreadsheets and database dumps. */
    static const char *const spellings[] = {"NA",   "N/A",  "n/a",     "#N/A", "#NA", "<NA>",
                                            "NaN",  "nan",  "NAN",     "-nan", "NaT", "NULL",
                                            "null", "None", "missing", NULL};
    for (const char *const *spelling = spellings; *spelling; spelling++)
        if (**spelling == *text && strcmp(*spelling, text) == 0)
            return true;
    return false;
}

bool dc_looks_missing(const char *text) {
    return dc_spells_missing(text + strspn(text, "'"));
}
