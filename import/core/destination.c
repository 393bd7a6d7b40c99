/* Chooses a file's market, and works out that market's settings. */
#include "import/core/destination.h"

#include "import/core/settings.h"
#include "import/text/unpack.h"
#include "statements.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

char *dc_folder_name(const char *folder, char out[DC_NAME_SIZE]) {
    static const char *const endings[] = {".zip", ".7z",   ".tgz",  ".txz", ".tbz2",
                                          ".tar", ".xlsx", ".xlsm", ".xls"};
    char real[PATH_MAX];
    dc_format(out, DC_NAME_SIZE, "%s", dc_base_name(realpath(folder, real) ? real : folder));
    out[dc_uncompressed_length(out)] = '\0';
    for (size_t i = 0; i < DC_COUNT(endings); i++)
        if (dc_ends_with(out, endings[i]))
            out[strlen(out) - strlen(endings[i])] = '\0';
    if (!dc_is_name(out))
        dc_format(out, DC_NAME_SIZE, DC_NATIVE);
    return out;
}

const char *dc_default_market(const dc_markets *markets, const char *source, const char *usual) {
    bool only = markets->count == 1 && (!source || strcmp(markets->at[0].source, source) == 0);
    return only ? markets->at[0].name : usual;
}

static dc_destination start(const dc_markets *markets, const char *name, const char *source) {
    const dc_market *found = dc_markets_find(markets, name);
    dc_destination destination = {.market = {.settings = dc_default_settings()}, .changes = !found};
    dc_format(destination.market.name, DC_NAME_SIZE, "%s", name);
    dc_format(destination.market.source, DC_NAME_SIZE, "%s", source);
    destination.market = found ? *found : destination.market;
    destination.before = destination.market.settings;
    return destination;
}

/* The market stays undeclared, so a later file's settings need no --replace. */
static dc_status join_any_market(const dc_format_spec *format, dc_destination *destination,
                                 dc_error *error) {
    dc_market *market = &destination->market;
    bool is_new = destination->changes;
    if (is_new)
        DC_TRY(dc_settings_apply(&market->settings, format->settings, error));
    if (is_new && strcmp(market->name, format->source) != 0)
        dc_format(market->source, DC_NAME_SIZE, DC_NATIVE);
    destination->period_minutes = market->settings.period_minutes;
    return DAYCLEAR_OK;
}

dc_status dc_destination_of_table(const dc_markets *markets, const char *name,
                                  const dc_format_spec *format, dc_destination *destination,
                                  dc_error *error) {
    *destination = start(markets, name, format->source);
    if (format->any_market)
        return join_any_market(format, destination, error);
    dc_market *market = &destination->market;
    dc_settings own = market->settings;
    own.price_floor = market->declared ? NAN : own.price_floor;
    own.price_cap = market->declared ? NAN : own.price_cap;
    DC_TRY(dc_settings_apply(&own, format->settings, error));
    destination->period_minutes = own.period_minutes;
    if (format->settings && !market->declared) {
        market->settings = own;
        market->declared = destination->changes = destination->declares = true;
    }
    const dc_settings *held = &market->settings;
    if (strcmp(own.timezone, held->timezone) != 0 ||
        (*held->currency && strcmp(own.currency, held->currency) != 0))
        return DC_FAIL(
            error,
            "the file is in %s and %s, but market %s in %s and %s; choose another with --market",
            own.timezone, *own.currency ? own.currency : "no currency", name, held->timezone,
            *held->currency ? held->currency : "no currency");
    return DAYCLEAR_OK;
}

dc_status dc_destination_take_stated(dc_destination *destination, const dc_pair *pairs,
                                     char unmet[DC_MESSAGE_SIZE], dc_error *error) {
    dc_settings stated = destination->market.settings;
    DC_TRY(dc_settings_apply(&stated, pairs, error));
    if (destination->declares)
        destination->market.settings = stated;
    dc_settings_changes(&destination->market.settings, &stated, unmet);
    return DAYCLEAR_OK;
}

dc_status dc_destination_of_settings(const dc_markets *markets, const char *name,
                                     const dc_pair *pairs, bool replace,
                                     dc_destination *destination, dc_error *error) {
    *destination = start(markets, name, DC_NATIVE);
    dc_market *market = &destination->market;
    bool native = strcmp(market->source, DC_NATIVE) == 0;
    char changes[DC_MESSAGE_SIZE];
    /* In an exchange's market the file amends the format's settings; in a native one it amends the
     * defaults.
     */
    market->settings = native ? dc_default_settings() : market->settings;
    DC_TRY(dc_settings_apply(&market->settings, pairs, error));
    dc_settings_changes(&destination->before, &market->settings, changes);
    if (!native && (strcmp(market->settings.timezone, destination->before.timezone) != 0 ||
                    market->settings.period_minutes != destination->before.period_minutes))
        return DC_FAIL(
            error, "the time zone and periods of market %s are its exchange's, and cannot change",
            name);
    if (*changes && market->declared && !replace)
        return DC_FAIL(
            error, "this changes market %s (%s); --replace does so, and --market NAME keeps both",
            name, changes);
    destination->changes = destination->changes || *changes || !market->declared;
    market->declared = true;
    return DAYCLEAR_OK;
}

/* Whether new settings give the periods of a stored day other times. */
static dc_status moves_day(const dc_destination *destination, const char *day, int64_t minutes,
                           dc_error *error, bool *moves) {
    const dc_settings *before = &destination->before;
    const dc_settings *after = &destination->market.settings;
    dc_date date = 0;
    dc_local_day was;
    dc_local_day will_be;
    if (!dc_date_read(day, &date))
        return DC_FAIL(error, "the database is damaged: %s is no day", day);
    DC_TRY(dc_local_day_of(before->timezone, date, &was, error));
    DC_TRY(dc_local_day_of(after->timezone, date, &will_be, error));
    *moves = was.start != will_be.start ||
             (minutes == before->period_minutes && minutes != after->period_minutes);
    return DAYCLEAR_OK;
}

/* The prices of a format for any market were given their periods by the market's clock. */
static dc_status check_prices_stay(dc_store *store, dc_arena *arena,
                                   const dc_destination *destination) {
    enum { DAY, FILE_PATH, MINUTES };
    static const char *const formats[] = {"entsoe-prices", "nordpool-prices"};
    for (size_t format = 0; format < DC_COUNT(formats); format++) {
        dc_result days;
        DC_TRY(dc_store_select(store, arena, dc_sql_format_days,
                               DC_VALUES(dc_int(destination->market.id), dc_text(formats[format])),
                               &days));
        for (size_t i = 0; i < days.rows; i++) {
            const dc_value *row = dc_row(&days, i);
            bool moves = false;
            DC_TRY(moves_day(destination, dc_as_text(row[DAY]), dc_as_int(row[MINUTES]),
                             store->error, &moves));
            if (moves)
                return DC_FAIL(store->error,
                               "another time zone or period length would move the prices that %s "
                               "gave market %s; remove them with delete --file, and import them "
                               "again after this file",
                               dc_as_text(row[FILE_PATH]), destination->market.name);
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_destination_save(dc_store *store, dc_arena *arena, dc_destination *destination) {
    if (!destination->changes)
        return DAYCLEAR_OK;
    DC_TRY(check_prices_stay(store, arena, destination));
    DC_TRY(dc_market_save(store, &destination->market));
    return dc_market_resettle(store, arena, &destination->market, &destination->before);
}
