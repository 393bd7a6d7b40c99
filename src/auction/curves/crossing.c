#include "auction/curves/crossing.h"

#include <math.h>

static dc_point total_at(const dc_net_curve *curves, const int *members, int count, double price) {
    dc_point total = {.price = price};
    for (int i = 0; i < count; i++) {
        dc_point point = dc_net_curve_at(&curves[members[i]], price);
        total.before_mw += point.before_mw;
        total.sell_mw += point.sell_mw;
        total.buy_mw += point.buy_mw;
    }
    return total;
}

/* The accepted share of a tie. One that is within rounding of 0 or 1 is made exactly that. */
static double ratio_of(double part_mw, double whole_mw, double noise_mw) {
    return part_mw >= whole_mw - noise_mw ? 1 : part_mw <= noise_mw ? 0 : part_mw / whole_mw;
}

static dc_margin within_jump(dc_point point, double need_mw, double noise_mw) {
    double rise_mw = need_mw - point.before_mw;
    double bought_mw = point.sell_mw + point.buy_mw - rise_mw;
    return (dc_margin){point.price, ratio_of(rise_mw, point.sell_mw, noise_mw),
                       ratio_of(bought_mw, point.buy_mw, noise_mw)};
}

static dc_margin on_slope(dc_point below, dc_point above, double need_mw) {
    double from_mw = dc_point_after_mw(&below);
    double share = (need_mw - from_mw) / (above.before_mw - from_mw);
    double price = below.price + share * (above.price - below.price);
    if (price <= below.price)
        return (dc_margin){below.price, .sell_ratio = 1, .buy_ratio = 0};
    return (dc_margin){fmin(price, above.price), .sell_ratio = 0, .buy_ratio = 1};
}

double dc_cross(const dc_net_curve *curves, const int *members, int member_count, double need_mw,
                double noise_mw, dc_margin *margin) {
    const dc_net_curve *any = &curves[members[0]];
    dc_point below = total_at(curves, members, member_count, any->points[0].price);
    if (dc_point_after_mw(&below) >= need_mw - noise_mw) {
        *margin = within_jump(below, need_mw, noise_mw);
        return below.before_mw > need_mw + noise_mw ? need_mw - below.before_mw : 0;
    }
    dc_point above = total_at(curves, members, member_count, any->points[any->count - 1].price);
    if (dc_point_after_mw(&above) < need_mw - noise_mw) {
        *margin = within_jump(above, need_mw, noise_mw);
        return need_mw - dc_point_after_mw(&above);
    }
    /* Bisect each zone's points in turn, until none lies between `below` and `above`. */
    for (int i = 0; i < member_count; i++) {
        const dc_net_curve *curve = &curves[members[i]];
        size_t first = dc_net_curve_find(curve, below.price) + 1;
        size_t end = dc_net_curve_find(curve, above.price);
        end += curve->points[end].price < above.price;
        while (first < end) {
            size_t middle = (first + end) / 2;
            dc_point total = member_count == 1 ? curve->points[middle]
                                               : total_at(curves, members, member_count,
                                                          curve->points[middle].price);
            if (dc_point_after_mw(&total) >= need_mw - noise_mw) {
                above = total;
                end = middle;
            } else {
                below = total;
                first = middle + 1;
            }
        }
    }
    *margin = above.before_mw > need_mw + noise_mw ? on_slope(below, above, need_mw)
                                                   : within_jump(above, need_mw, noise_mw);
    return 0;
}
