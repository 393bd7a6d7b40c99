/* Warns of days that have an exchange's curves, but lack a file that belongs with them. */
#include "import/core/market_checks.h"

#include "statements.h"

#include <string.h>

/* The columns of format_days. */
enum { DAY, FILE_PATH };

enum { MOST_SPANS = 3 };

typedef struct {
    const char *format, *needed_format;
    const char *lack; /* for the message */
} companion;

static const companion companions[] = {
    {"henex-curves", "henex-blocks", "the accepted blocks (BLKORDRs)"},
    {"henex-curves", "henex-results", "the coupled flows (Results)"}};

/* Adds a warning, as yet without a message, for each run of days that `needed` lacks. Both lists
 * are in order of days. The last warning takes in all later runs. */
static dc_status find_spans(const dc_result *days, const dc_result *needed, dc_arena *arena,
                            dc_warnings *warnings) {
    size_t first = warnings->count;
    size_t next = 0;
    bool open = false;
    for (size_t i = 0; i < days->rows; i++) {
        const char *day = dc_as_text(dc_row(days, i)[DAY]);
        while (next < needed->rows && strcmp(dc_as_text(dc_row(needed, next)[DAY]), day) < 0)
            next++;
        bool lacks = next == needed->rows || strcmp(dc_as_text(dc_row(needed, next)[DAY]), day) > 0;
        if (lacks && !open && warnings->count < first + MOST_SPANS)
            DC_TRY(DC_PUSH(
                arena, warnings,
                (dc_warning){"series", dc_as_text(dc_row(days, i)[FILE_PATH]), .first_day = day}));
        if (lacks)
            warnings->at[warnings->count - 1].last_day = day;
        open = lacks;
    }
    return DAYCLEAR_OK;
}

static dc_status check_companion(dc_store *store, dc_arena *arena, const dc_market *market,
                                 const companion *pair, dc_warnings *warnings) {
    dc_result days;
    dc_result needed;
    size_t first = warnings->count;
    DC_TRY(dc_store_select(store, arena, dc_sql_format_days,
                           DC_VALUES(dc_int(market->id), dc_text(pair->format)), &days));
    if (days.rows == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_select(store, arena, dc_sql_format_days,
                           DC_VALUES(dc_int(market->id), dc_text(pair->needed_format)), &needed));
    DC_TRY(find_spans(&days, &needed, arena, warnings));
    for (size_t i = first; i < warnings->count; i++) {
        dc_warning *warning = &warnings->at[i];
        bool one_day = strcmp(warning->first_day, warning->last_day) == 0;
        warning->message =
            dc_arena_format(arena, "the curves of %s%s%s lack %s, so their prices will be far off",
                            warning->first_day, one_day ? "" : " to ",
                            one_day ? "" : warning->last_day, pair->lack);
        DC_TRY(DC_CHECK(warning->message));
    }
    return DAYCLEAR_OK;
}

dc_status dc_check_companions(dc_store *store, dc_arena *arena, const dc_market *market,
                              dc_warnings *warnings) {
    for (size_t i = 0; i < DC_COUNT(companions); i++)
        DC_TRY(check_companion(store, arena, market, &companions[i], warnings));
    return DAYCLEAR_OK;
}
