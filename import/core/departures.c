/* Counts a file's departures from our model, and words their warnings. */
#include "import/core/departures.h"

#include "import/core/table.h"

#include <string.h>

/* A file keeps only its first few warnings, so departures share them where there are many. */
enum { MOST_WARNINGS = 8, MOST_DEPARTURES = 4 * MOST_WARNINGS };

dc_status dc_depart(dc_table *table, const char *key, const char *owner, const char *treatment) {
    for (size_t i = 0; i < table->departures.count; i++) {
        dc_departure *known = &table->departures.at[i];
        if (strcmp(known->key, key) == 0 && strcmp(known->treatment, treatment) == 0) {
            known->count++;
            return DAYCLEAR_OK;
        }
    }
    if (table->departures.count == MOST_DEPARTURES)
        return DC_BAD_CELL(table, DC_NO_COLUMN,
                           "%s: \"%.50s\" and %d other keys cannot be read as they stand", owner,
                           key, MOST_DEPARTURES);
    dc_departure added = {dc_arena_text(table->arena, key), treatment,
                          dc_arena_text(table->arena, owner), 1};
    DC_TRY(DC_CHECK(added.key && added.first_owner));
    return DC_PUSH(table->arena, &table->departures, added);
}

dc_status dc_warn_of_departures(dc_table *table) {
    size_t count = table->departures.count;
    size_t in_each = (count + MOST_WARNINGS - 1) / MOST_WARNINGS;
    for (size_t first = 0; first < count; first += in_each) {
        char text[DC_MESSAGE_SIZE] = "";
        for (size_t i = first; i < first + in_each && i < count; i++) {
            const dc_departure *d = &table->departures.at[i];
            dc_append(text, sizeof text, "; ", "\"%.50s\" of %.40s", d->key, d->first_owner);
            if (d->count > 1)
                dc_append(text, sizeof text, " ", "and %ld more", d->count - 1);
            dc_append(text, sizeof text, " ", "%s", d->treatment);
        }
        DC_TRY(dc_delivery_warn(&table->delivery, "%s", text));
    }
    return DAYCLEAR_OK;
}
