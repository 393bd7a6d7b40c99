/* Gregorian dates and days since 1970-01-01. The C library's timegm and gmtime depend on TZ: in a
 * zone such as right/UTC they count leap seconds. */
#ifndef DC_BASE_CIVIL_H
#define DC_BASE_CIVIL_H

#include <stdint.h>

typedef struct {
    int year, month, day;
} dc_civil;

/* A day past the month's end runs on into the next months. */
int64_t dc_days_of_civil(int year, int month, int day);
dc_civil dc_civil_of_days(int64_t days);

/* Rounds down, also below zero. The divisor is positive. */
static inline int64_t dc_floor_divide(int64_t dividend, int64_t divisor) {
    return dividend / divisor - (dividend % divisor < 0);
}

#endif
