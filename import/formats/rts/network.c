/* RTS-GMLC's bus.csv, branch.csv and dc_branch.csv. */
#include "import/formats/rts/rts.h"

enum { BUS, AREA, LOAD, SHUNT };
enum { UID, FROM, TO, RATING, REACTANCE, EMERGENCY_RATING, RATIO };

static dc_status read_bus(dc_table *table) {
    dc_record bus = dc_source_record(table, NULL, 0);
    char key[DC_NAME_SIZE];
    double shunt_mw = 0;
    /* A spreadsheet's row of sums would double the load. */
    if (dc_key_among(dc_key_of(dc_cell(table, BUS), key), "total|totals|sum|grand total"))
        return DC_BAD_CELL(table, BUS, "\"%.40s\" is not the number of a bus", dc_cell(table, BUS));
    DC_TRY(dc_cell_location(table, BUS, &bus.place));
    DC_TRY(dc_rts_name(table, AREA, &bus.bus.region));
    dc_record note = dc_rts_note(table, DC_RTS_BUS, bus.place);
    note.note.label = bus.bus.region;
    DC_TRY(dc_cell_number(table, LOAD, 0, &note.number[DC_RTS_LOAD_MW]));
    DC_TRY(dc_rts_number(table, SHUNT, 0, &shunt_mw));
    if (shunt_mw != 0)
        DC_TRY(dc_depart(table, "MW Shunt G", bus.place, DC_LEFT_OUT));
    DC_TRY(dc_source_stage(table, DC_BUSES, DC_STANDING, &bus));
    return dc_source_stage(table, DC_SOURCE_NOTES, DC_STANDING, &note);
}

static dc_status read_buses(dc_table *table) {
    return dc_table_each(table, read_bus);
}

static dc_status read_branch(dc_table *table, dc_record *branch) {
    *branch = dc_source_record(table, NULL, 0);
    DC_TRY(dc_rts_name(table, UID, &branch->place));
    DC_TRY(dc_rts_bus(table, FROM, table->state, &branch->branch.from_bus));
    return dc_rts_bus(table, TO, table->state, &branch->branch.to_bus);
}

static dc_status read_line(dc_table *table) {
    dc_record line;
    double ratio = 0;
    double emergency_mw = 0;
    DC_TRY(read_branch(table, &line));
    if (!dc_cell_is_empty(table, RATING))
        DC_TRY(dc_cell_volume(table, RATING, 0, &line.branch.limit_mw));
    DC_TRY(dc_cell_number(table, REACTANCE, 0, &line.branch.reactance));
    DC_TRY(dc_rts_number(table, RATIO, 0, &ratio));
    DC_TRY(dc_rts_number(table, EMERGENCY_RATING, 0, &emergency_mw));
    if (ratio < 0)
        return DC_BAD_CELL(table, RATIO, "the ratio is negative");
    line.branch.reactance = dc_tidy(line.branch.reactance * (ratio > 0 ? ratio : 1));
    line.branch.limit_mw = line.branch.limit_mw > 0 ? line.branch.limit_mw : NAN;
    line.branch.emergency_limit_mw = emergency_mw > line.branch.limit_mw ? emergency_mw : NAN;
    return dc_source_stage(table, DC_LINES, DC_STANDING, &line);
}

static dc_status read_link(dc_table *table) {
    dc_record link;
    DC_TRY(read_branch(table, &link));
    DC_TRY(dc_cell_volume(table, RATING, 0, &link.branch.limit_mw));
    return dc_source_stage(table, DC_LINKS, DC_STANDING, &link);
}

extern const dc_format_spec dc_rts_lines;

static dc_status read_branches(dc_table *table) {
    return dc_rts_each(table, DC_RTS_BUS,
                       table->layout.format == &dc_rts_lines ? read_line : read_link);
}

const dc_format_spec dc_rts_buses = {"rts-buses", DC_RTS, dc_rts_settings,
                                     .columns = {DC_WORDS("Bus ID"), DC_WORDS("Area"),
                                                 DC_FIGURES("MW Load"),
                                                 DC_RTS_OPTIONAL("MW Shunt G")},
                                     .read = read_buses};

const dc_format_spec dc_rts_lines = {"rts-lines", DC_RTS, dc_rts_settings,
                                     .columns = {DC_WORDS("UID"), DC_WORDS("From Bus"),
                                                 DC_WORDS("To Bus"), DC_FIGURES("Cont Rating"),
                                                 DC_FIGURES("X"), DC_RTS_OPTIONAL("STE Rating"),
                                                 DC_RTS_OPTIONAL("Tr Ratio")},
                                     .read = read_branches};

const dc_format_spec dc_rts_links = {
    "rts-links", DC_RTS, dc_rts_settings,
    .columns = {DC_WORDS("UID"), DC_WORDS("From Bus"), DC_WORDS("To Bus"), DC_FIGURES("MW Load")},
    .read = read_branches};
