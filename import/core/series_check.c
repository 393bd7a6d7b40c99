/* Warns of a pool's time series that end before its demand does. The result would not show it: a
 * renewable would run at its rating, and a bus or a reserve product would need nothing. */
#include "import/core/market_checks.h"

#include "statements.h"
#include "store/parts.h"

#include <string.h>

enum { MOST_SPANS = 20 };

typedef struct {
    dc_kind kind;
    const char *thing, *lacks, *effect;
} series_kind;

/* A bus or product may need nothing in some periods, and a thermal unit's rows are its outages. So
 * only renewables need a row for each period. */
static const series_kind kinds[] = {
    {DC_AVAILABILITY, "renewable unit", "availability", "its max_mw holds then"},
    {DC_DEMAND, "bus", "demand", "it counts as 0"},
    {DC_RESERVE_REQUIREMENTS, "reserve product", "requirement", "it counts as 0"}};

typedef struct {
    const char *name, *file;
} series;

/* What one day lacks: the first such series, from which period, and the number of all. */
typedef struct {
    const series *first;
    int period;
    long count;
} gap;

typedef struct {
    dc_store *store;
    dc_arena *arena, day_arena;
    const dc_market *market;
    const series_kind *kind;
    DC_VECTOR(series) known; /* on any day, by name */
    gap open;                /* on each day of the span in hand */
    const char *first_day, *last_day;
    long spans;
    dc_warnings *warnings;
} survey;

enum { DAY_ID, DAY, DEMAND_PERIODS };

static int compare_series(const void *a, const void *b) {
    return strcmp(((const series *)a)->name, ((const series *)b)->name);
}

/* The count of the known series if there is none of that name among the first `count`. */
static size_t find_series(const survey *s, size_t count, const char *name) {
    size_t at = dc_lower_bound(&(series){name}, s->known.at, count, sizeof(series), compare_series);
    return at < count && strcmp(s->known.at[at].name, name) == 0 ? at : s->known.count;
}

static dc_status load_day(survey *s, const dc_value *day, dc_coverages *coverages) {
    dc_arena_reset(&s->day_arena);
    return dc_day_coverage(s->store, &s->day_arena, dc_as_int(day[DAY_ID]), s->kind->kind,
                           coverages);
}

static dc_status learn_series(survey *s, const dc_value *day) {
    dc_coverages held;
    size_t sorted = s->known.count;
    DC_TRY(load_day(s, day, &held));
    for (size_t i = 0; i < held.count; i++) {
        if (find_series(s, sorted, held.at[i].name) < sorted)
            continue;
        series added = {dc_arena_text(s->arena, held.at[i].name),
                        dc_arena_text(s->arena, held.at[i].file)};
        DC_TRY(DC_CHECK(added.name && added.file));
        DC_TRY(DC_PUSH(s->arena, &s->known, added));
    }
    if (s->known.count == sorted)
        return DAYCLEAR_OK;
    /* Two of the day's files may have brought one name. */
    size_t kept = 0;
    dc_sort(s->known.at, s->known.count, sizeof(series), compare_series);
    for (size_t i = 0; i < s->known.count; i++)
        if (kept == 0 || compare_series(&s->known.at[kept - 1], &s->known.at[i]) != 0)
            s->known.at[kept++] = s->known.at[i];
    s->known.count = kept;
    return DAYCLEAR_OK;
}

/* (*joined)[series] has the periods of all the day's parts, and a name if there are any. */
static dc_status join_coverage(survey *s, const dc_value *day, dc_coverage **joined) {
    dc_coverages held;
    DC_TRY(load_day(s, day, &held));
    DC_TRY(DC_ALLOC(&s->day_arena, *joined, s->known.count + 1));
    for (size_t i = 0; i < held.count; i++) {
        dc_coverage *sum = &(*joined)[find_series(s, s->known.count, held.at[i].name)];
        sum->name = held.at[i].name;
        for (int period = 1; period <= DC_MAX_PERIODS; period++)
            sum->has_period[period] |= held.at[i].has_period[period];
    }
    return DAYCLEAR_OK;
}

static void add_to_gap(gap *g, const series *lacking, int period) {
    if (g->count++ == 0)
        *g = (gap){lacking, period, 1};
}

static dc_status find_renewables_gap(survey *s, const dc_value *day, const dc_coverage *joined,
                                     gap *g) {
    dc_result units;
    int last = (int)dc_as_int(day[DEMAND_PERIODS]);
    DC_TRY(dc_store_select(s->store, &s->day_arena, dc_sql_day_renewables,
                           DC_VALUES(dc_int(s->market->id), day[DAY_ID]), &units));
    for (size_t i = 0; i < units.rows; i++) {
        size_t at = find_series(s, s->known.count, dc_as_text(dc_row(&units, i)[0]));
        int period = 1;
        while (period <= last && period <= DC_MAX_PERIODS && joined[at].has_period[period])
            period++;
        if (at < s->known.count && period <= last)
            add_to_gap(g, &s->known.at[at], period);
    }
    return DAYCLEAR_OK;
}

static dc_status find_gap(survey *s, const dc_value *day, gap *g) {
    dc_coverage *joined = NULL;
    DC_TRY(join_coverage(s, day, &joined));
    if (s->kind->kind == DC_AVAILABILITY)
        return find_renewables_gap(s, day, joined, g);
    for (size_t i = 0; i < s->known.count; i++)
        if (!joined[i].name)
            add_to_gap(g, &s->known.at[i], 1);
    return DAYCLEAR_OK;
}

static dc_status close_span(survey *s) {
    char others[DC_NAME_SIZE] = "";
    char when[DC_NAME_SIZE];
    if (!s->open.first)
        return DAYCLEAR_OK;
    /* The last warning takes in all later spans, so that a replay of those days still gives it. */
    if (++s->spans > MOST_SPANS) {
        s->warnings->at[s->warnings->count - 1].last_day = s->last_day;
        return DAYCLEAR_OK;
    }
    if (s->open.count > 1)
        dc_format(others, sizeof others, " (and %ld more)", s->open.count - 1);
    dc_format(when, sizeof when, "%s", s->first_day);
    if (s->last_day != s->first_day)
        dc_append(when, sizeof when, " to ", "%s", s->last_day);
    if (s->open.period > 1)
        dc_append(when, sizeof when, ", ", "first in period %d", s->open.period);
    const char *message =
        dc_arena_format(s->arena, "%s \"%s\"%s lacks its %s on %s, so %s", s->kind->thing,
                        s->open.first->name, others, s->kind->lacks, when, s->kind->effect);
    DC_TRY(DC_CHECK(message));
    return DC_PUSH(s->arena, s->warnings,
                   (dc_warning){"series", s->open.first->file, message, s->first_day, s->last_day});
}

static dc_status check_kind(survey *s, const dc_result *days) {
    for (size_t i = 0; i < days->rows; i++)
        DC_TRY(learn_series(s, dc_row(days, i)));
    for (size_t i = 0; i < days->rows && s->known.count > 0; i++) {
        const dc_value *day = dc_row(days, i);
        gap today = {0};
        if (dc_as_int(day[DEMAND_PERIODS]) == 0)
            continue;
        DC_TRY(find_gap(s, day, &today));
        if (today.first != s->open.first || today.count != s->open.count) {
            DC_TRY(close_span(s));
            s->open = today;
            s->first_day = dc_as_text(day[DAY]);
        }
        s->last_day = dc_as_text(day[DAY]);
    }
    return close_span(s);
}

dc_status dc_check_series(dc_store *store, dc_arena *arena, const dc_market *market,
                          dc_warnings *warnings) {
    dc_result days;
    DC_TRY(dc_store_select(store, arena, dc_sql_series_days, DC_VALUES(dc_int(market->id)), &days));
    for (size_t i = 0; i < DC_COUNT(kinds); i++) {
        survey s = {store, arena, {.error = store->error}, market, &kinds[i], .warnings = warnings};
        dc_status status = check_kind(&s, &days);
        dc_arena_free(&s.day_arena);
        DC_TRY(status);
    }
    return DAYCLEAR_OK;
}
