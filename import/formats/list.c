/* The list of built-in formats. */
#include "import/formats/list.h"

#include "base/embedded.h"
#include "import/core/mapping.h"

#include <string.h>

extern const dc_format_spec dc_jepx_curves, dc_jepx_areas, dc_jepx_summary, dc_jepx_virtual_prices,
    dc_omie_curves, dc_omie_prices, dc_omie_report, dc_omie_heads, dc_omie_steps,
    dc_omie_capacities, dc_turkish, dc_turkish_bare, dc_madani_heads, dc_madani_steps, dc_pglib_uc,
    dc_matpower, dc_rts_buses, dc_rts_lines, dc_rts_links, dc_rts_generators, dc_rts_storage,
    dc_rts_reserves, dc_rts_series, dc_rts_actuals, dc_rts_real_time, dc_rts_pointers,
    dc_rts_simulation, dc_rts_solution, dc_rts_initial_status, dc_henex_curves, dc_henex_blocks,
    dc_henex_results, dc_henex_nominations, dc_henex_summary, dc_henex_forward_totals,
    dc_nordpool_report, dc_nordpool_prices, dc_entsoe_prices, dc_unitcommitment_jl, dc_egret,
    dc_pypsa;

static const dc_format_spec gme_all_capacities = {
    "gme-all-capacities", "gme",
    .columns = {DC_WORDS("timestamp"), DC_WORDS("delivery_day"), DC_WORDS("period"),
                DC_WORDS("from_zone"), DC_WORDS("to_zone"), DC_WORDS("min_flow_mwh"),
                DC_WORDS("max_flow_mwh")},
    .passed_over = "border flows are fixed as published, so only the internal capacities are read"};

static bool is_index_list(const dc_sample_row *rows, size_t count) {
    return count > 1 && rows->count == 1 && strcmp(rows->cell[0], "V1") == 0;
}

static const dc_format_spec madani_lists = {"madani-lists", "madani", .recognise = is_index_list,
                                            .passed_over =
                                                "the zones and periods follow from the orders"};

dc_status dc_formats_builtin(dc_arena *arena, dc_formats *formats) {
    static const dc_format_spec *const coded[] = {&dc_settings_format,
                                                  &dc_jepx_curves,
                                                  &dc_jepx_areas,
                                                  &dc_jepx_summary,
                                                  &dc_jepx_virtual_prices,
                                                  &dc_omie_curves,
                                                  &dc_omie_prices,
                                                  &dc_omie_report,
                                                  &gme_all_capacities,
                                                  &madani_lists,
                                                  &dc_omie_heads,
                                                  &dc_omie_steps,
                                                  &dc_omie_capacities,
                                                  &dc_turkish,
                                                  &dc_turkish_bare,
                                                  &dc_madani_heads,
                                                  &dc_madani_steps,
                                                  &dc_pglib_uc,
                                                  &dc_matpower,
                                                  &dc_rts_buses,
                                                  &dc_rts_lines,
                                                  &dc_rts_links,
                                                  &dc_rts_generators,
                                                  &dc_rts_storage,
                                                  &dc_rts_reserves,
                                                  &dc_rts_series,
                                                  &dc_rts_actuals,
                                                  &dc_rts_real_time,
                                                  &dc_rts_pointers,
                                                  &dc_rts_simulation,
                                                  &dc_rts_solution,
                                                  &dc_rts_initial_status,
                                                  &dc_henex_curves,
                                                  &dc_henex_blocks,
                                                  &dc_henex_results,
                                                  &dc_henex_nominations,
                                                  &dc_henex_summary,
                                                  &dc_henex_forward_totals,
                                                  &dc_nordpool_report,
                                                  &dc_nordpool_prices,
                                                  &dc_entsoe_prices,
                                                  &dc_unitcommitment_jl,
                                                  &dc_egret,
                                                  &dc_pypsa};
    const dc_format_spec *format = NULL;
    for (int kind = 0; kind < DC_NATIVE_KINDS; kind++) {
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
