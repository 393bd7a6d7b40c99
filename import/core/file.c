/* Imports one file: stages all of its rows, and then stores its parts in one transaction. */
#include "import/core/file.h"

#include "base/c_locale.h"
#include "import/core/destination.h"
#include "import/core/fingerprint.h"
#include "import/text/scratch.h"
#include "store/price_steps.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

void dc_make_valid_text(char *text) {
    for (utf8proc_ssize_t size = 0; *text; text += size > 0 ? size : 1) {
        utf8proc_int32_t letter = 0;
        size = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &letter);
        *text = (char)(size > 0 ? *text : '?');
    }
}

dc_status dc_full_path(const char *path, dc_arena *arena, const char **out) {
    char whole[PATH_MAX];
    char head[PATH_MAX];
    char real[PATH_MAX];
    dc_format(whole, sizeof whole, "%s%s", *path == '/' ? "" : "./", path);
    memcpy(head, whole, sizeof head);
    bool found = realpath(head, real) != NULL;
    for (char *slash = strrchr(head, '/'); !found && slash; slash = strrchr(head, '/')) {
        *slash = '\0';
        found = realpath(head, real) != NULL;
    }
    char *full =
        dc_arena_format(arena, "%s%s", found ? real : "", found ? whole + strlen(head) : path);
    *out = full;
    DC_TRY(DC_CHECK(full));
    dc_make_valid_text(full);
    return DAYCLEAR_OK;
}

bool dc_path_is_within(const char *path, const char *top) {
    size_t length = strlen(top);
    return dc_starts_with(path, top) &&
           (!path[length] || path[length] == '/' || dc_ends_with(top, "/"));
}

/* A sheet's name ignores case, and is left out if the workbook has no other table. */
bool dc_path_names_sheet(const char *given, const char *path) {
    return dc_equal_any_case(given, path) ||
           (dc_starts_with(given, path) && given + strlen(path) + 1 == dc_base_name(given));
}

dc_status dc_file_hash(const dc_file *file, char sha256[DC_DIGEST_SIZE], int64_t *bytes,
                       dc_error *error) {
    const dc_sheet *sheet = file->sheet;
    dc_digest digest;
    dc_digest_start(&digest);
    if (file->within_workbook) {
        /* These decide what the same cells mean. */
        const bool facts[] = {sheet->from_1904, sheet->zeros_uncomputed};
        dc_digest_add(&digest, facts, sizeof facts);
        DC_TRY(dc_digest_file(&digest, file->fd, sheet->start, sheet->size, bytes, error));
    } else {
        DC_TRY(dc_digest_file(&digest, file->packed_fd, 0, INT64_MAX, bytes, error));
    }
    dc_digest_finish(&digest, sha256);
    return DAYCLEAR_OK;
}

void dc_file_locate_error(const dc_file *file, dc_error *error) {
    const char *cause = error->message;
    if (!file->sheet)
        return;
    const char *rest = dc_starts_with(cause, "line ") ? cause + strlen("line ") : "";
    size_t digits = strspn(rest, "0123456789");
    bool has_row = digits > 0 && (rest[digits] == ':' || rest[digits] == ',');
    if (has_row)
        dc_error_set(error, "row %s", rest);
    if (!file->within_workbook && !dc_starts_with(cause, "sheet "))
        dc_error_set(error, "sheet %s%s %s", file->sheet->name, has_row ? "," : ":", cause);
}

static dc_status describe(dc_file_import *import) {
    dc_table *table = &import->table;
    dc_delivery *delivery = &table->delivery;
    delivery->format = table->layout.format->name;
    delivery->replace = table->options->replace;
    delivery->pruning = table->options->prune;
    delivery->strict = table->options->strict;
    delivery->mapped = import->mapping_sha256 != NULL;
    delivery->all_places = table->layout.format->all_places;
    delivery->siblings = import->siblings;
    delivery->remarks = table->remarks;
    DC_TRY(dc_file_hash(import->file, delivery->sha256, &delivery->bytes, table->error));
    return dc_full_path(import->file->path, table->arena, &delivery->file);
}

static dc_status store_settings(dc_file_import *import, const char *market,
                                dc_destination *destination) {
    dc_table *table = &import->table;
    dc_markets markets;
    DC_TRY(dc_markets_list(table->store, table->arena, &markets));
    DC_TRY(dc_destination_of_settings(&markets, market, table->pairs.at,
                                      table->options->replace || import->settings_file, destination,
                                      table->error));
    if (destination->changes && import->settings_file)
        return DC_FAIL(table->error,
                       "its settings for market %s differ from those of %s, in the same import",
                       market, import->settings_file);
    DC_TRY(dc_destination_save(table->store, table->arena, destination));
    import->changed = destination->changes;
    table->delivery.market = &destination->market;
    return dc_delivery_finish(table->store, table->arena, &table->delivery, import->changed);
}

dc_status dc_file_import_settings(dc_file_import *import, const char *market) {
    dc_destination *destination = NULL;
    DC_TRY(DC_ALLOC(import->table.arena, destination, 1));
    DC_TRY(describe(import));
    return DC_TRANSACT(import->table.store, DC_WRITE, store_settings(import, market, destination));
}

static dc_status find_destination(dc_table *table, const char *market,
                                  dc_destination *destination) {
    dc_markets markets;
    DC_TRY(dc_markets_list(table->store, table->arena, &markets));
    return dc_destination_of_table(&markets, market, table->layout.format, destination,
                                   table->error);
}

static dc_status deliver_bucket(dc_table *table, size_t bucket, dc_arena *arena) {
    const dc_format_spec *format = table->layout.format;
    dc_part part;
    dc_arena_reset(arena);
    DC_TRY(dc_stage_load(&table->stage, bucket, arena, &part));
    return format->finish ? format->finish(table, &part, arena)
                          : dc_table_deliver(table, &part, arena);
}

static dc_status take_stated_settings(dc_table *table, dc_destination *destination) {
    char unmet[DC_MESSAGE_SIZE];
    if (table->pairs.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_destination_take_stated(destination, table->pairs.at, unmet, table->error));
    if (!*unmet)
        return DAYCLEAR_OK;
    return dc_delivery_warn(&table->delivery,
                            "market %s keeps its settings, though the file would change %s; "
                            "--market NAME gives the file a market of its own",
                            destination->market.name, unmet);
}

static dc_status store_table(dc_file_import *import, const char *market, const char *fingerprint,
                             dc_destination *destination) {
    dc_table *table = &import->table;
    DC_TRY(find_destination(table, market, destination));
    if (strcmp(destination->market.settings.timezone, table->settings.timezone) != 0 ||
        destination->period_minutes != table->settings.period_minutes)
        return DC_FAIL(table->error,
                       "another program changed market %s meanwhile; import the file again",
                       market);
    DC_TRY(take_stated_settings(table, destination));
    DC_TRY(dc_destination_save(table->store, table->arena, destination));
    table->delivery.market = &destination->market;
    dc_arena arena = {.error = table->error};
    dc_status status = DAYCLEAR_OK;
    for (size_t i = 0; i < table->stage.buckets.count && status == DAYCLEAR_OK; i++)
        status = deliver_bucket(table, i, &arena);
    dc_arena_free(&arena);
    DC_TRY(status);
    DC_TRY(dc_locations_save(&table->locations, table->store, destination->market.id));
    import->changed = table->delivery.rows_stored > 0;
    DC_TRY(dc_delivery_finish(table->store, table->arena, &table->delivery, import->changed));
    DC_TRY(dc_price_step_save(table->store, &table->delivery, table->layout.format->price_shift));
    return dc_fingerprint_save(table, fingerprint);
}

dc_status dc_file_import_table(dc_file_import *import, const char *market) {
    dc_table *table = &import->table;
    dc_destination *destination = NULL;
    DC_TRY(DC_ALLOC(table->arena, destination, 1));
    char fingerprint[DC_DIGEST_SIZE];
    DC_TRY(find_destination(table, market, destination));
    DC_TRY(describe(import));
    table->settings = destination->market.settings;
    table->settings.period_minutes = destination->period_minutes;
    table->market_id = destination->market.id;
    DC_TRY(dc_fingerprint_take(import, market, fingerprint));
    if (!destination->changes)
        DC_TRY(dc_fingerprint_find(table, fingerprint));
    if (table->delivery.parts.count > 0)
        return DAYCLEAR_OK;
    table->locations.arena = table->arena;
    DC_TRY(dc_locations_load(&table->locations, table->store, destination->market.id));
    DC_TRY(table->layout.format->read(table));
    DC_TRY(dc_warn_of_departures(table));
    if (table->stage.buckets.count == 0)
        return DAYCLEAR_OK;
    return DC_TRANSACT(table->store, DC_WRITE,
                       store_table(import, market, fingerprint, destination));
}
