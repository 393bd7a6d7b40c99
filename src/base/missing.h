/* How other programs write a missing value in a table. */
#ifndef DC_BASE_MISSING_H
#define DC_BASE_MISSING_H

#include <stdbool.h>

/* NA, NaN, NULL and the like, to the letter: "Nan" may be a name. */
bool dc_spells_missing(const char *text);

/* Whether the text is such a spelling behind any number of apostrophes. One more apostrophe in
 * front makes it a name: 'NA is read as the name NA, and ''NA as 'NA. */
bool dc_looks_missing(const char *text);

#endif
