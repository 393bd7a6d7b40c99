/* Rechecks a stored run from its stored inputs. It uses no engine's code: the market's rules are
 * written out a second time, as conditions to test and not as an algorithm. A fault in an engine is
 * therefore unlikely to be repeated here.
 *
 * A failed check is reported as a violation, and the other checks go on. A status other than
 * DAYCLEAR_OK from a check means that it could not be made, as when the database fails. */
#ifndef DC_VERIFY_VERIFY_H
#define DC_VERIFY_VERIFY_H

#include "store/store.h"

dc_status dc_verify(dc_store *store, const dayclear_verify_options *options,
                    dayclear_verify_summary *summary);

#endif
