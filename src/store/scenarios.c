/* Saves and loads scenarios, and the copy of its scenario that each run keeps. */
#include "store/scenarios.h"

#include "statements.h"

#include <string.h>

static void digest_of(dc_values cells, char out[DC_DIGEST_SIZE]) {
    dc_digest digest;
    dc_digest_start(&digest);
    for (size_t i = 0; i < cells.count; i++) {
        char number[DC_NUMBER_SIZE];
        dc_value cell = cells.at[i];
        dc_digest_add_text(&digest, cell.type == DC_TEXT || cell.type == DC_NULL
                                        ? dc_as_text(cell)
                                        : dc_format_number(dc_as_real(cell), number));
    }
    dc_digest_finish(&digest, out);
}

static dc_status read_changes(dc_store *store, dc_arena *arena, const char *sql, dc_value key,
                              dc_scenario *scenario, char digest[DC_DIGEST_SIZE]) {
    dc_result rows;
    DC_TRY(dc_store_select(store, arena, sql, DC_VALUES(key), &rows));
    digest_of((dc_values){rows.values.at, rows.values.count}, digest);
    for (size_t i = 0; i < rows.rows; i++) {
        DC_TRY(DC_PUSH(arena, &scenario->changes, (dc_change){0}));
        if (dc_change_read(dc_row(&rows, i), &scenario->changes.at[i], store->error) != DAYCLEAR_OK)
            return dc_change_refuse(scenario, i, store->error);
    }
    return DAYCLEAR_OK;
}

static dc_status is_stored(dc_store *store, dc_arena *arena, const char *name, bool *stored) {
    dc_result found;
    DC_TRY(dc_store_select(store, arena, dc_sql_find_scenario, DC_VALUES(dc_text(name)), &found));
    *stored = found.rows > 0;
    return DAYCLEAR_OK;
}

static dc_status need_stored(dc_store *store, dc_arena *arena, const char *name) {
    bool stored = false;
    DC_TRY(is_stored(store, arena, name, &stored));
    return stored ? DAYCLEAR_OK
                  : DC_FAIL(store->error, "no scenario \"%s\"; dayclear scenario lists them", name);
}

dc_status dc_scenario_load(dc_store *store, dc_arena *arena, const char *name,
                           dc_scenario *scenario, char digest[DC_DIGEST_SIZE]) {
    *scenario = (dc_scenario){name};
    DC_TRY(need_stored(store, arena, name));
    return read_changes(store, arena, dc_sql_scenario_changes, dc_text(name), scenario, digest);
}

dc_status dc_scenario_recall(dc_store *store, dc_arena *arena, int64_t run_id,
                             dc_scenario *scenario, char digest[DC_DIGEST_SIZE]) {
    return read_changes(store, arena, dc_sql_run_changes, dc_int(run_id), scenario, digest);
}

dc_status dc_scenario_freeze(dc_store *store, const char *name, int64_t run_id) {
    return dc_store_run(store, dc_sql_freeze_scenario, DC_VALUES(dc_int(run_id), dc_text(name)));
}

static dc_status drop(dc_store *store, const char *name) {
    DC_TRY(dc_store_run(store, dc_sql_delete_scenario_changes, DC_VALUES(dc_text(name))));
    return dc_store_run(store, dc_sql_delete_scenario, DC_VALUES(dc_text(name)));
}

dc_status dc_scenario_delete(dc_store *store, dc_arena *arena, const char *name) {
    DC_TRY(need_stored(store, arena, name));
    return drop(store, name);
}

dc_status dc_scenario_save(dc_store *store, dc_arena *arena, const char *name, dc_values cells,
                           bool replace) {
    char digests[2][DC_DIGEST_SIZE];
    dc_result rows;
    bool stored = false;
    DC_TRY(is_stored(store, arena, name, &stored));
    DC_TRY(dc_store_select(store, arena, dc_sql_scenario_changes, DC_VALUES(dc_text(name)), &rows));
    digest_of((dc_values){rows.values.at, rows.values.count}, digests[0]);
    digest_of(cells, digests[1]);
    if (stored && strcmp(digests[0], digests[1]) == 0)
        return DAYCLEAR_OK;
    if (stored && !replace)
        return DC_FAIL(store->error,
                       "scenario %s is stored with other changes; give it another name, "
                       "or replace it with dayclear scenario FILE --replace",
                       name);
    DC_TRY(drop(store, name));
    DC_TRY(dc_store_run(store, dc_sql_add_scenario, DC_VALUES(dc_text(name))));
    for (size_t first = 0; first < cells.count; first += DC_CHANGE_COLUMNS) {
        dc_value row[1 + DC_CHANGE_COLUMNS] = {dc_text(name)};
        memcpy(row + 1, cells.at + first, DC_CHANGE_COLUMNS * sizeof *row);
        DC_TRY(dc_store_run(store, dc_sql_add_scenario_change, (dc_values){row, DC_COUNT(row)}));
    }
    return DAYCLEAR_OK;
}
