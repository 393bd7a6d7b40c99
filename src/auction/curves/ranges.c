/* Prices fall as exports do. So the lowest prices are those of the period cleared again with every
 * zone exporting one tolerance less, and the highest with one more. A cheap walk along the curves
 * says first whether that could change anything. */
#include "auction/curves/ranges.h"

#include <math.h>
#include <string.h>

dc_status dc_widen_ranges(dc_coupling *coupling, const double *export_mw, dc_arena *arena,
                          double *low, double *high) {
    int zones = coupling->day->zone_count;
    size_t size = (size_t)zones * sizeof(double);
    double *walked[2];
    double *shifted[2];
    double *shifted_mw = NULL;
    for (int end = 0; end < 2; end++) {
        DC_TRY(DC_ALLOC(arena, walked[end], zones));
        DC_TRY(DC_ALLOC(arena, shifted[end], zones));
    }
    DC_TRY(DC_ALLOC(arena, shifted_mw, zones));
    dc_coupling_ranges(coupling, zones * DC_VOLUME_TOLERANCE_MW, walked[0], walked[1]);
    if (memcmp(walked[0], low, size) == 0 && memcmp(walked[1], high, size) == 0)
        return DAYCLEAR_OK;
    for (int end = 0; end < 2; end++) {
        for (int zone = 0; zone < zones; zone++)
            shifted_mw[zone] = export_mw[zone] + (end ? 1 : -1) * DC_VOLUME_TOLERANCE_MW;
        (void)dc_coupling_solve(coupling, shifted_mw);
        dc_coupling_ranges(coupling, 0, shifted[0], shifted[1]);
        for (int zone = 0; zone < zones; zone++) {
            if (end)
                high[zone] = fmax(high[zone], fmin(walked[1][zone], shifted[1][zone]));
            else
                low[zone] = fmin(low[zone], fmax(walked[0][zone], shifted[0][zone]));
        }
    }
    (void)dc_coupling_solve(coupling, export_mw);
    return DAYCLEAR_OK;
}
