/* Fits a block response to published what-if prices, for the least mean absolute error (R4). */
#ifndef DC_STUDY_RESPONSE_FIT_H
#define DC_STUDY_RESPONSE_FIT_H

#include "study/response/what_ifs.h"

/* Fits the parameters that are NAN, on the what-ifs that are not held out. If there are none, the
 * sides that are not given do not answer. Clears *finished if the time limit cut it short. */
dc_status dc_fit_block_response(const dc_what_ifs *what_ifs, const dc_clearing *clearing,
                                dc_error *error, dc_block_response *response, bool *finished);

#endif
