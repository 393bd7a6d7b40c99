/* What RTS-GMLC's readers share, and the files of it that are passed over. */
#include "import/formats/rts/rts.h"

#include "statements.h"
#include "store/records.h"

#include <string.h>

const dc_pair dc_rts_settings[] = {{"currency", "USD"}, {"period_minutes", "60"}, {0}};

static const struct {
    const char *word, *file;
} subjects[] = {{"bus", "bus.csv"},
                {"generator", "gen.csv"},
                {"product", "reserves.csv"},
                {"pointer", "timeseries_pointers.csv"},
                {"requirement", "reserves.csv"}};

dc_record dc_rts_note(const dc_table *table, dc_rts_subject subject, const char *name) {
    dc_record note = dc_source_record(table, name, 0);
    note.note.subject = subjects[subject].word;
    return note;
}

dc_status dc_rts_notes(dc_store *store, dc_arena *arena, int64_t market_id, dc_rts_subject subject,
                       dc_part *notes) {
    DC_VECTOR(dc_record) kept = {0};
    dc_result parts;
    DC_TRY(dc_store_select(store, arena, dc_sql_source_note_parts, DC_VALUES(dc_int(market_id)),
                           &parts));
    for (size_t i = 0; i < parts.rows; i++) {
        dc_part part = {.kind = DC_SOURCE_NOTES};
        DC_TRY(dc_records_select(store, arena, dc_as_int(dc_row(&parts, i)[0]), &part));
        for (const dc_record *note = part.records; note < part.records + part.count; note++)
            if (dc_starts_with(note->note.subject, subjects[subject].word))
                DC_TRY(DC_PUSH(arena, &kept, *note));
    }
    *notes = (dc_part){DC_SOURCE_NOTES, .records = kept.at, .count = kept.count};
    dc_part_sort(notes);
    return DAYCLEAR_OK;
}

dc_status dc_rts_needed_notes(dc_table *table, dc_rts_subject subject, dc_part *notes) {
    DC_TRY(dc_rts_notes(table->store, table->arena, table->market_id, subject, notes));
    table->premature = notes->count == 0;
    return table->premature ? DC_FAIL(table->error,
                                      "the file needs RTS-GMLC's %s; import that with this one, "
                                      "or before it",
                                      subjects[subject].file)
                            : DAYCLEAR_OK;
}

dc_status dc_rts_each(dc_table *table, dc_rts_subject subject, dc_status (*on_row)(dc_table *)) {
    dc_part *notes = NULL;
    DC_TRY(DC_ALLOC(table->arena, notes, 1));
    DC_TRY(dc_rts_needed_notes(table, subject, notes));
    table->state = notes;
    return dc_table_each(table, on_row);
}

static int compare_name(const void *name, const void *note) {
    return strcmp(name, ((const dc_record *)note)->place);
}

const dc_record *dc_rts_find(const dc_part *notes, const char *name) {
    size_t at = dc_lower_bound(name, notes->records, notes->count, sizeof(dc_record), compare_name);
    return at < notes->count && compare_name(name, &notes->records[at]) == 0 ? &notes->records[at]
                                                                             : NULL;
}

dc_status dc_rts_name(dc_table *table, int column, const char **name) {
    char spare[DC_NAME_SIZE];
    DC_TRY(dc_cell_key(table, column, spare, name));
    *name = dc_arena_text(table->arena, spare);
    return DC_CHECK(*name);
}

dc_status dc_rts_bus(dc_table *table, int column, const dc_part *buses, const char **bus) {
    DC_TRY(dc_cell_location(table, column, bus));
    table->premature = !dc_rts_find(buses, *bus);
    return table->premature ? DC_BAD_CELL(table, column, "bus.csv has no bus %s", *bus)
                            : DAYCLEAR_OK;
}

dc_status dc_rts_number(dc_table *table, int column, double otherwise, double *value) {
    *value = otherwise;
    return dc_cell_is_empty(table, column) ? DAYCLEAR_OK : dc_cell_number(table, column, 0, value);
}

/* A column for each bus or generator, whose names all start with a bus's number. */
static bool is_solution(const dc_sample_row *rows, size_t count) {
    bool named = count > 1 && rows->count > 24 && strcmp(rows->key[0], "time") == 0;
    for (size_t i = 1; named && i < rows->count; i++)
        named = strspn(rows->key[i], "0123456789") == 3;
    return named;
}

const dc_format_spec dc_rts_solution = {"rts-solution", DC_RTS, .recognise = is_solution,
                                        .passed_over = "another simulator's results"};
