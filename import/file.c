#include "import/file.h"

#include "import/destination.h"
#include "import/scratch.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

dc_status dc_full_path(const char *path, dc_arena *arena, const char **out) {
    char head[PATH_MAX];
    char real[PATH_MAX];
    dc_format(head, sizeof head, "%s", path);
    bool found = false;
    for (char *slash;
         !(found = realpath(head, real) != NULL) && (slash = strrchr(head, '/')) != NULL;)
        *slash = '\0';
    char *full =
        dc_arena_format(arena, "%s%s", found ? real : "", path + (found ? strlen(head) : 0));
    DC_TRY(DC_CHECK(*out = full));
    for (utf8proc_ssize_t size = 0; *full; full += size > 0 ? size : 1) {
        utf8proc_int32_t letter = 0;
        size = utf8proc_iterate((const utf8proc_uint8_t *)full, -1, &letter);
        *full = (char)(size > 0 ? *full : '?');
    }
    return DAYCLEAR_OK;
}

static dc_status describe(dc_file_import *import) {
    dc_table *table = &import->table;
    dc_delivery *delivery = &table->delivery;
    *delivery = (dc_delivery){.format = table->layout.format->name,
                              .replace = table->options->replace,
                              .all_places = table->layout.format->all_places,
                              .siblings = import->siblings,
                              .remarks = table->remarks,
                              .arena = table->arena};
    char block[DC_BLOCK_SIZE];
    dc_digest digest;
    dc_digest_start(&digest);
    for (size_t got = 1; got > 0; delivery->bytes += (int64_t)got) {
        DC_TRY(dc_read_at(import->file->packed_fd, delivery->bytes, block, sizeof block, &got,
                          table->error));
        dc_digest_add(&digest, block, got);
    }
    dc_digest_finish(&digest, delivery->sha256);
    return dc_full_path(import->file->path, table->arena, &delivery->file);
}

static dc_status store_settings(dc_file_import *import, const char *market,
                                dc_destination *destination) {
    dc_table *table = &import->table;
    dc_markets markets;
    DC_TRY(dc_markets_list(table->store, table->arena, &markets));
    DC_TRY(dc_destination_of_settings(&markets, market, table->pairs.at, table->options->replace,
                                      destination, table->error));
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

static dc_status store_table(dc_file_import *import, const char *market,
                             dc_destination *destination) {
    dc_table *table = &import->table;
    DC_TRY(find_destination(table, market, destination));
    if (strcmp(destination->market.settings.timezone, table->settings.timezone) != 0 ||
        destination->period_minutes != table->settings.period_minutes)
        return DC_FAIL(table->error,
                       "another program changed market %s meanwhile; import the file again",
                       market);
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
    return dc_delivery_finish(table->store, table->arena, &table->delivery, import->changed);
}

dc_status dc_file_import_table(dc_file_import *import, const char *market) {
    dc_table *table = &import->table;
    dc_destination *destination = NULL;
    DC_TRY(DC_ALLOC(table->arena, destination, 1));
    DC_TRY(find_destination(table, market, destination));
    table->settings = destination->market.settings;
    table->settings.period_minutes = destination->period_minutes;
    table->market_id = destination->market.id;
    table->locations.arena = table->arena;
    DC_TRY(dc_locations_load(&table->locations, table->store, destination->market.id));
    DC_TRY(table->layout.format->read(table));
    if (table->stage.buckets.count == 0)
        return DAYCLEAR_OK;
    dc_locations_remark(&table->locations, table->remarks);
    DC_TRY(describe(import));
    return DC_TRANSACT(table->store, DC_WRITE, store_table(import, market, destination));
}
