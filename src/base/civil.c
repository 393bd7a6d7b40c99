/* Converts between Gregorian dates and counts of days. */
#include "base/civil.h"

enum { DAYS_IN_400_YEARS = 146097 };

/* From year 1 up to and including this one. */
static int64_t leap_years(int year) {
    return dc_floor_divide(year, 4) - dc_floor_divide(year, 100) + dc_floor_divide(year, 400);
}

int64_t dc_days_of_civil(int year, int month, int day) {
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int64_t leap_days = leap_years(month > 2 ? year : year - 1) - leap_years(1969);
    return 365 * (int64_t)(year - 1970) + leap_days + days_before[month - 1] + day - 1;
}

dc_civil dc_civil_of_days(int64_t days) {
    /* By the mean length of a year, the guess is at most one off. */
    dc_civil date = {1970 + (int)dc_floor_divide(days * 400, DAYS_IN_400_YEARS) + 1, 12, 1};
    while (dc_days_of_civil(date.year, 1, 1) > days)
        date.year--;
    while (dc_days_of_civil(date.year, date.month, 1) > days)
        date.month--;
    date.day += (int)(days - dc_days_of_civil(date.year, date.month, 1));
    return date;
}
