/* Writing CSV cells. The caller checks the stream's error flag once it is done. */
#ifndef DC_EXPORT_CSV_H
#define DC_EXPORT_CSV_H

#include <stdbool.h>
#include <stdio.h>

/* Text that a spreadsheet would run as a formula gets an apostrophe first, which import removes.
 * Each writes a comma before the cell unless it is the `first` of its row. */
void dc_csv_text(FILE *out, bool first, const char *text);

/* NAN gives an empty cell. */
void dc_csv_number(FILE *out, bool first, double value);

void dc_csv_end_row(FILE *out);

#endif
