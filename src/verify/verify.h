/* Rechecks a stored run from its stored inputs. Nothing here includes an engine's or the market's
 * code: the rules are written out again, as conditions rather than as an algorithm. */
#ifndef DC_VERIFY_VERIFY_H
#define DC_VERIFY_VERIFY_H

#include "store/store.h"

dc_status dc_verify(dc_store *store, const dayclear_verify_options *options,
                    dayclear_verify_summary *summary);

#endif
