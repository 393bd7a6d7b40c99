/* Recognises a file that was imported before in the same way, so that it need not be parsed. */
#include "import/core/fingerprint.h"

#include "statements.h"

dc_status dc_fingerprint_take(const dc_file_import *import, const char *market,
                              char fingerprint[DC_DIGEST_SIZE]) {
    const dc_table *table = &import->table;
    const dayclear_import_options *options = table->options;
    /* Some formats take a day or a kind of series from the file's name. */
    const char *const facts[] = {DAYCLEAR_VERSION, table->delivery.sha256, table->file_name,
                                 market,           table->delivery.format, import->mapping_sha256,
                                 options->date,    options->decimal,       options->date_order,
                                 options->encoding};
    dc_setting settings[DC_SETTING_COUNT];
    dc_result context;
    dc_digest digest;
    DC_TRY(dc_store_select(table->store, table->arena, dc_sql_reading_context,
                           DC_VALUES(dc_int(table->market_id)), &context));
    dc_settings_spell(&table->settings, settings);
    dc_digest_start(&digest);
    for (size_t i = 0; i < DC_COUNT(facts); i++)
        dc_digest_add_text(&digest, facts[i]);
    if (options->angle_limits)
        dc_digest_add_text(&digest, "angle limits");
    for (size_t i = 0; i < DC_SETTING_COUNT; i++)
        dc_digest_add_text(&digest, settings[i].value);
    for (size_t i = 0; i < context.rows; i++)
        dc_digest_add_text(&digest, dc_as_text(dc_row(&context, i)[0]));
    dc_digest_finish(&digest, fingerprint);
    return DAYCLEAR_OK;
}

dc_status dc_fingerprint_find(dc_table *table, const char *fingerprint) {
    dc_result parts;
    DC_TRY(dc_store_select(table->store, table->arena, dc_sql_reading_parts,
                           DC_VALUES(dc_text(fingerprint)), &parts));
    for (size_t i = 0; i < parts.rows; i++)
        DC_TRY(DC_PUSH(table->arena, &table->delivery.parts, dc_as_int(dc_row(&parts, i)[0])));
    return DAYCLEAR_OK;
}

dc_status dc_fingerprint_save(dc_table *table, const char *fingerprint) {
    const dc_delivery *delivery = &table->delivery;
    if (delivery->warnings.count > 0 || table->reads_other_files)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < delivery->parts.count; i++)
        DC_TRY(dc_store_run(table->store, dc_sql_add_reading_part,
                            DC_VALUES(dc_text(fingerprint), dc_int(delivery->parts.at[i]))));
    return dc_store_run(table->store, dc_sql_add_reading_terms, DC_VALUES(dc_text(fingerprint)));
}
