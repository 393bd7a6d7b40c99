/* Keeps one spelling for each zone and bus of a market. */
#include "import/core/locations.h"

#include "import/text/bounds.h"
#include "import/text/spelling.h"
#include "market/market.h"
#include "statements.h"

#include <string.h>

dc_status dc_locations_load(dc_locations *locations, dc_store *store, int64_t market_id) {
    dc_result rows;
    const char *spelled = NULL;
    DC_TRY(dc_locations_add(locations, DC_SYSTEM, true, &spelled));
    DC_TRY(dc_store_select(store, locations->arena, dc_sql_locations, DC_VALUES(dc_int(market_id)),
                           &rows));
    for (size_t i = 0; i < rows.rows; i++)
        DC_TRY(dc_locations_add(locations, dc_as_text(dc_row(&rows, i)[0]), true, &spelled));
    return DAYCLEAR_OK;
}

dc_status dc_locations_save(const dc_locations *locations, dc_store *store, int64_t market_id) {
    for (size_t i = 0; i < locations->known.count; i++)
        if (!locations->known.at[i].stored)
            DC_TRY(
                dc_store_run(store, dc_sql_add_location,
                             DC_VALUES(dc_int(market_id), dc_text(locations->known.at[i].name))));
    return DAYCLEAR_OK;
}

static int compare_key(const void *key, const void *location) {
    return strcmp(key, ((const dc_location *)location)->key);
}

dc_status dc_locations_add(dc_locations *locations, const char *name, bool stored,
                           const char **spelled) {
    char key[DC_NAME_SIZE];
    (void)dc_normal_name(name, true, key);
    size_t count = locations->known.count;
    size_t first =
        dc_lower_bound(key, locations->known.at, count, sizeof(dc_location), compare_key);
    if (first == count || strcmp(locations->known.at[first].key, key) != 0) {
        if (count > DC_MAX_LOCATIONS)
            return DC_FAIL(locations->arena->error, "more zones than the limit of %d",
                           DC_MAX_LOCATIONS);
        dc_location added = {dc_arena_text(locations->arena, key),
                             dc_arena_text(locations->arena, name), stored};
        DC_TRY(DC_CHECK(added.key && added.name));
        DC_TRY(DC_PUSH(locations->arena, &locations->known, added));
        memmove(&locations->known.at[first + 1], &locations->known.at[first],
                (count - first) * sizeof added);
        locations->known.at[first] = added;
    }
    *spelled = locations->recent = locations->known.at[first].name;
    return DAYCLEAR_OK;
}

const char *dc_locations_recent(const dc_locations *locations, const char *text) {
    return locations->recent && text[0] != '\'' && strcmp(locations->recent, text) == 0
               ? locations->recent
               : NULL;
}
