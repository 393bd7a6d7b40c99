/* A market's currency is any label, so only codes can be compared. */
#include "import/core/currency.h"

#include <string.h>

static bool is_code(const char *text) {
    static const char capitals[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return strlen(text) == strlen("EUR") && strspn(text, capitals) == strlen(text);
}

dc_status dc_table_check_currency(dc_table *table, const char *currency) {
    const char *own = table->settings.currency;
    if (!is_code(currency) || !is_code(own) || strcmp(currency, own) == 0)
        return DAYCLEAR_OK;
    return DC_FAIL(table->error,
                   "the prices are in %s, but the market's are in %s; download them in %s, or "
                   "choose another market with --market",
                   currency, own, own);
}
