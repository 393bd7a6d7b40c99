/* Prescient's initial_status.csv, which is read with the gen.csv beside it. It has a column for
 * each unit. Its rows are the hours on (or minus the hours off), the output, and the reactive
 * output. */
#include "base/c_locale.h"
#include "import/core/folder.h"
#include "import/formats/rts/rts.h"

#include <string.h>

#define STEM "initial_status"

enum { HOURS_ROW, OUTPUT_ROW, REACTIVE_ROW };

typedef struct {
    dc_rts_starts *starts;
    int row;
} reading;

static dc_status add_start(dc_table *table, dc_rts_starts *starts, int column,
                           const char *heading) {
    char name[DC_NAME_SIZE];
    (void)dc_normal_name(heading, false, name);
    dc_rts_start start = {dc_arena_text(table->arena, name), .output_mw = NAN};
    DC_TRY(DC_CHECK(start.unit));
    for (size_t i = 0; i < starts->count; i++)
        if (strcmp(starts->at[i].unit, name) == 0)
            return DC_BAD_CELL(table, column, "the column stands twice");
    DC_TRY(dc_rts_number(table, column, NAN, &start.on_h));
    if (start.on_h == 0)
        return DC_BAD_CELL(table, column,
                           "0 is neither on nor off; write the hours on, or minus the hours off");
    return DC_PUSH(table->arena, starts, start);
}

static dc_status read_row(dc_table *table) {
    reading *r = table->state;
    const dc_sample_row *header = &table->layout.header;
    if (r->row > REACTIVE_ROW)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "the file has at most three rows below its header");
    for (size_t at = 0, unit = 0; at < header->count; at++) {
        int column = dc_column_at(table, (int)at);
        if (!*header->cell[at])
            continue;
        if (r->row == HOURS_ROW)
            DC_TRY(add_start(table, r->starts, column, header->cell[at]));
        if (r->row == OUTPUT_ROW)
            DC_TRY(dc_rts_number(table, column, NAN, &r->starts->at[unit++].output_mw));
    }
    r->row++;
    return DAYCLEAR_OK;
}

static dc_status read_rows(dc_table *table) {
    return dc_table_each(table, read_row);
}

dc_status dc_rts_read_starts(dc_table *table, dc_rts_starts *starts) {
    reading r = {starts};
    table->state = &r;
    dc_status status = dc_table_read_beside(table, STEM, NULL, read_rows);
    table->state = NULL;
    return status;
}

static bool has_name(const char *stem) {
    return dc_equal_any_case(stem, STEM);
}

const dc_format_spec dc_rts_initial_status = {"rts-initial-status", DC_RTS, .has_name = has_name,
                                              .passed_over =
                                                  "it is read with the gen.csv beside it"};
