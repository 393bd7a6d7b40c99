/* A time zone's offset from UTC, read from the system's time-zone data. The C library can only do
 * that for the zone in TZ, which belongs to the host program. */
#ifndef DC_BASE_TIMEZONE_H
#define DC_BASE_TIMEZONE_H

#include "base/calendar.h"
#include "base/memory.h"

typedef struct dc_timezone dc_timezone;

/* Looks in $TZDIR, or else in /usr/share/zoneinfo. "UTC" needs neither. */
dc_status dc_timezone_load(const char *name, dc_arena *arena, const dc_timezone **zone);

/* Seconds to add to UTC. */
int dc_timezone_offset(const dc_timezone *zone, dc_instant instant);

#endif
