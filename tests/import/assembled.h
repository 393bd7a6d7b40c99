/* An auction's day as the engine would get it, for tests of what leads up to clearing. */
#ifndef DC_TESTS_IMPORT_ASSEMBLED_H
#define DC_TESTS_IMPORT_ASSEMBLED_H

#include "store/load.h"
#include "tests/support.h"

/* Of the only market. `changes` is a scenario's CSV, or NULL. A failure's cause is in t.error. */
dc_status try_assemble(const char *date, const char *changes, dc_day *day);
dc_day assembled(const char *date, const char *changes);

/* These count periods from 1, and join their items by "; ". */

/* "ZONE SIDE FIRST-LAST MW@PRICE ..." for each curve; the long ones come last. */
char *curves_of(dc_day day);

/* "ID PERIOD:MW ... <PARENT ..." for each block, flexible or complex order. */
char *orders_of(dc_day day);

/* "NAME FORWARD/REVERSE", and then the pairs of losses, tariffs and ramps if the day has any. */
char *lines_of(dc_day day, int period);

/* "ZONE MIN MAX RAMP" */
char *positions_of(dc_day day, int period);

/* "ZONE FLOOR CAP" */
char *price_limits_of(dc_day day);

#endif
