/* What OMIE's readers share, such as the refusal of intraday files. */
#include "import/formats/omie/omie.h"

#include <string.h>

const dc_pair dc_omie_settings[] = {{"timezone", "Europe/Madrid"}, {"currency", "EUR"},
                                    {"price_floor", "mibel"},      {"price_cap", "mibel"},
                                    {"price_pick", "low"},         {0}};

/* The intraday auctions have been called IDA 1 to 3 since June 2024. */
static bool is_intraday_title(const char *title) {
    static const char *const words[] = {"intradiario", "mercadoida", "subastaida", "sesionida",
                                        "marginalpibc"};
    for (size_t i = 0; i < DC_COUNT(words); i++)
        if (strstr(title, words[i]))
            return true;
    return false;
}

static bool is_intraday_name(const char *file_name) {
    char key[DC_NAME_SIZE];
    dc_key_of(file_name, key);
    return strstr(key, "pibc") || dc_starts_with(key, "intpib") || dc_starts_with(key, "icab") ||
           dc_starts_with(key, "idet");
}

dc_status dc_omie_check_day_ahead(dc_table *table, const char *title, int line) {
    if (is_intraday_title(title))
        return DC_FAIL(table->error,
                       "line %d: the file is of an intraday market, not of the day-ahead market",
                       line);
    if (is_intraday_name(table->file_name))
        return DC_FAIL(table->error, "by its name, the file is of an intraday market, not of the "
                                     "day-ahead market");
    return DAYCLEAR_OK;
}

bool dc_omie_is_closing_row(const dc_table *table) {
    for (int column = 0; column < DC_MAX_COLUMNS; column++)
        if (*dc_cell(table, column))
            return false;
    return true;
}
