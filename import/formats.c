/* The list of built-in formats. */
#include "base/embedded.h"
#include "import/mapping.h"

#define COLUMN(name)                                                                               \
    { name, DC_TEXT_COLUMN, false }

static const dc_format_spec gme_all_capacities = {
    "gme-all-capacities", "gme",
    .columns = {COLUMN("timestamp"), COLUMN("delivery_day"), COLUMN("period"), COLUMN("from_zone"),
                COLUMN("to_zone"), COLUMN("min_flow_mwh"), COLUMN("max_flow_mwh")},
    .passed_over = "border flows are fixed as published, so only the internal capacities are read"};

static const dc_format_spec gme_blocks = {
    "gme-blocks", "gme",
    .columns = {COLUMN("timestamp"), COLUMN("delivery_day"), COLUMN("block_id"), COLUMN("period"),
                COLUMN("zone"), COLUMN("side"), COLUMN("quantity_mwh"),
                COLUMN("price_eur_per_mwh")},
    .passed_over = "the accepted blocks are part of the bid curves already"};

static dc_status refuse_blocks(dc_table *table) {
    return DC_FAIL(table->error, "this release does not clear block orders");
}

static const dc_format_spec native_blocks = {
    "native-blocks", DC_NATIVE,
    .columns = {COLUMN("day"), COLUMN("order_id"), COLUMN("zone"), COLUMN("side"), COLUMN("price"),
                COLUMN("first_period"), COLUMN("last_period"), COLUMN("quantity_mw")},
    .read = refuse_blocks};

dc_status dc_formats_builtin(dc_arena *arena, dc_formats *formats) {
    static const dc_format_spec *const coded[] = {
        &dc_settings_format, &dc_jepx_curves, &dc_jepx_areas,  &dc_jepx_summary,
        &dc_omie_curves,     &dc_omie_prices, &dc_omie_report, &gme_all_capacities,
        &gme_blocks,         &native_blocks};
    const dc_format_spec *format = NULL;
    for (int kind = 0; kind < DC_KIND_COUNT; kind++) {
        DC_TRY(dc_mapping_native((dc_kind)kind, arena, &format));
        DC_TRY(DC_PUSH(arena, formats, format));
    }
    for (const dc_embedded *file = dc_mappings; file->name; file++) {
        DC_TRY(dc_mapping_read((dc_source){.text = file->text}, file->name, false, arena, &format));
        DC_TRY(DC_PUSH(arena, formats, format));
    }
    for (size_t i = 0; i < DC_COUNT(coded); i++)
        DC_TRY(DC_PUSH(arena, formats, coded[i]));
    return DAYCLEAR_OK;
}
