/* Stores a market's warnings, copies them to runs, and shows them to the user. */
#include "store/warnings.h"

#include "statements.h"
#include "store/markets.h"

/* More would push the replay's own output off the screen. */
enum { MOST_GIVEN = 10 };

void dc_store_warn(const dc_store *store, const char *format, ...) {
    dc_error warning;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&warning, format, arguments);
    va_end(arguments);
    if (store->address.on_warning)
        store->address.on_warning(store->address.context, warning.message);
    else
        dc_store_note(store, "warning: %s", warning.message);
}

dc_status dc_warning_save(dc_store *store, const char *market, const dc_warning *warning) {
    return dc_store_run(store, dc_sql_add_warning,
                        DC_VALUES(dc_text(market), dc_text(warning->cause), dc_text(warning->file),
                                  dc_text(warning->first_day), dc_text(warning->last_day),
                                  dc_text(warning->message),
                                  dc_text_unless_empty(warning->sha256)));
}

dc_status dc_warnings_delete(dc_store *store, dc_arena *arena, const char *market) {
    dc_market chosen;
    DC_TRY(dc_market_choose(store, arena, market, &chosen));
    return dc_store_run(store, dc_sql_delete_market_warnings, DC_VALUES(dc_text(chosen.name)));
}

dc_status dc_run_record_warnings(dc_store *store, const dc_run *run, dc_date first, dc_date last) {
    char first_day[DC_DATE_SIZE];
    char last_day[DC_DATE_SIZE];
    DC_TRY(dc_store_run(store, dc_sql_delete_run_warnings, DC_VALUES(dc_int(run->id))));
    return dc_store_run(store, dc_sql_add_run_warnings,
                        DC_VALUES(dc_int(run->id), dc_text(run->market.name),
                                  dc_text(dc_date_text(first, first_day)),
                                  dc_text(dc_date_text(last, last_day))));
}

dc_status dc_run_give_warnings(dc_store *store, dc_arena *arena, const dc_run *run) {
    dc_result warnings;
    DC_TRY(dc_store_select(store, arena, dc_sql_recorded_run_warnings, DC_VALUES(dc_int(run->id)),
                           &warnings));
    for (size_t i = 0; i < warnings.rows && i < MOST_GIVEN; i++)
        dc_store_warn(store, "%s", dc_as_text(dc_row(&warnings, i)[0]));
    if (warnings.rows > MOST_GIVEN)
        dc_store_warn(store, "and %zu more, which dayclear status shows",
                      warnings.rows - MOST_GIVEN);
    return DAYCLEAR_OK;
}
