/* Warns of a forecast that timeseries_pointers.csv names and that was never imported. The result
 * would not show it: a renewable would run at its rating, and an area would need nothing. */
#include "import/core/market_checks.h"
#include "import/formats/rts/rts.h"

#include "statements.h"

#include <string.h>

enum { DAY_ID, DAY, DEMAND_PERIODS }; /* the columns of series_days */

typedef struct {
    dc_part notes[DC_RTS_POINTER + 1];
    dc_coverages demand, availability, requirements;
} survey;

static bool covers(const dc_coverages *coverages, const char *name) {
    for (size_t i = 0; i < coverages->count; i++)
        if (strcmp(coverages->at[i].name, name) == 0)
            return true;
    return false;
}

static bool lacks_load(const survey *s, const char *area) {
    const dc_part *buses = &s->notes[DC_RTS_BUS];
    for (const dc_record *bus = buses->records; bus < buses->records + buses->count; bus++)
        if (dc_rts_is_in_area(bus, area) && bus->number[DC_RTS_LOAD_MW] != 0)
            return !covers(&s->demand, bus->place);
    return false;
}

static bool lacks_series(const survey *s, const dc_record *pointer) {
    const char *object = pointer->place;
    const dc_record *unit = dc_rts_find(&s->notes[DC_RTS_GENERATOR], object);
    switch ((dc_rts_parameter)pointer->number[DC_RTS_PARAMETER]) {
    case DC_RTS_MAXIMUM:
        return unit && unit->number[DC_RTS_ROLE] < DC_RTS_STORAGE &&
               !covers(&s->availability, object);
    case DC_RTS_AREA_LOAD:
        return lacks_load(s, object);
    case DC_RTS_BUS_LOAD:
        return dc_rts_find(&s->notes[DC_RTS_BUS], object) && !covers(&s->demand, object);
    case DC_RTS_REQUIREMENT:
        return dc_rts_find(&s->notes[DC_RTS_PRODUCT], object) && !covers(&s->requirements, object);
    default:
        return false;
    }
}

/* Of the first day that has demand. A series that ends early is another check's matter. */
static dc_status load_coverage(dc_store *store, dc_arena *arena, const dc_market *market,
                               survey *s) {
    dc_result days;
    DC_TRY(dc_store_select(store, arena, dc_sql_series_days, DC_VALUES(dc_int(market->id)), &days));
    for (size_t i = 0; i < days.rows; i++) {
        int64_t day_id = dc_as_int(dc_row(&days, i)[DAY_ID]);
        if (dc_as_int(dc_row(&days, i)[DEMAND_PERIODS]) == 0)
            continue;
        DC_TRY(dc_day_coverage(store, arena, day_id, DC_DEMAND, &s->demand));
        DC_TRY(dc_day_coverage(store, arena, day_id, DC_AVAILABILITY, &s->availability));
        return dc_day_coverage(store, arena, day_id, DC_RESERVE_REQUIREMENTS, &s->requirements);
    }
    return DAYCLEAR_OK;
}

dc_status dc_rts_check_pointers(dc_store *store, dc_arena *arena, const dc_market *market,
                                dc_warnings *warnings) {
    survey s = {0};
    const dc_part *pointers = &s.notes[DC_RTS_POINTER];
    DC_TRY(dc_rts_notes(store, arena, market->id, DC_RTS_POINTER, &s.notes[DC_RTS_POINTER]));
    if (pointers->count == 0)
        return DAYCLEAR_OK;
    for (dc_rts_subject subject = DC_RTS_BUS; subject < DC_RTS_POINTER; subject++)
        DC_TRY(dc_rts_notes(store, arena, market->id, subject, &s.notes[subject]));
    DC_TRY(load_coverage(store, arena, market, &s));
    const dc_record *first = NULL;
    long count = 0;
    for (size_t i = 0; s.demand.count > 0 && i < pointers->count; i++) {
        const dc_record *pointer = &pointers->records[i];
        if (!dc_rts_points_to_actuals(pointer) && lacks_series(&s, pointer) && count++ == 0)
            first = pointer;
    }
    if (!first)
        return DAYCLEAR_OK;
    const char *message = dc_arena_format(arena,
                                          "the market lacks %ld of the forecasts in "
                                          "timeseries_pointers.csv, such as that of \"%s\" in %s",
                                          count, first->place, first->note.label);
    DC_TRY(DC_CHECK(message));
    return DC_PUSH(arena, warnings, (dc_warning){"series", s.demand.at->file, message});
}
