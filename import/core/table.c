/* Iterates over a table's rows, stages their records, and checks and stores the finished parts. */
#include "import/core/table.h"

#include "import/core/consistency.h"
#include "import/core/mapping.h"
#include "import/text/decode.h"
#include "market/cost_curve.h"
#include "market/standing.h"

#include <string.h>

dc_status dc_spelling_check(const dayclear_import_options *options, dc_error *error) {
    if (options->decimal && !dc_convention_named(dc_decimal_names, options->decimal))
        return DC_MISUSE(error, "--decimal is point or comma");
    if (options->date_order && !dc_convention_named(dc_date_order_names, options->date_order))
        return DC_MISUSE(error, "--date-order is dmy, mdy or ymd");
    return options->encoding ? dc_encoding_check(options->encoding, error) : DAYCLEAR_OK;
}

dc_status dc_table_open(dc_table *table, dc_source source) {
    const dayclear_import_options *options = table->options;
    const dc_format_spec *format = table->layout.format;
    if (format->insists) {
        table->decimal.convention = format->decimal;
        table->date_order.convention = format->date_order;
    }
    if (options->decimal)
        table->decimal.convention = dc_convention_named(dc_decimal_names, options->decimal);
    if (options->date_order)
        table->date_order.convention =
            dc_convention_named(dc_date_order_names, options->date_order);
    table->stage = (dc_stage){.arena = table->arena, .spill_fd = -1};
    return dc_reader_open(&table->reader, source, table->layout.delimiter, table->error);
}

void dc_table_close(dc_table *table) {
    dc_reader_close(&table->reader);
    if (table->stage.arena)
        dc_stage_free(&table->stage);
}

void dc_table_error(dc_table *table, int column, const char *format, ...) {
    dc_error cause;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&cause, format, arguments);
    va_end(arguments);
    int at = column < 0 ? DC_NONE : dc_cell_position(table, column);
    int line = table->reader.line;
    at = at == DC_IN_HEADING ? table->wide_column->position : at;
    if (at >= 0)
        (void)dc_reader_fault(&table->reader, (size_t)at, &cause);
    if (at < 0)
        dc_error_set(table->error, "line %d: %s", line, cause.message);
    else if (table->layout.header.count && *table->layout.header.cell[at])
        dc_error_set(table->error, "line %d, column %s: %s", line, table->layout.header.cell[at],
                     cause.message);
    else
        dc_error_set(table->error, "line %d, column %d: %s", line, at + 1, cause.message);
}

/* Files joined end to end repeat their header, and perhaps their title. */
static bool repeats_heading(const dc_table *table) {
    const dc_sample_row *header = &table->layout.header;
    const dc_reader *reader = &table->reader;
    if (table->layout.first_cell && strcmp(reader->cell[0], table->layout.first_cell) == 0)
        return true;
    for (size_t i = 0; i < header->count; i++)
        if (strcmp(i < reader->count ? reader->cell[i] : "", header->cell[i]) != 0)
            return false;
    return true;
}

static bool is_required(const dc_layout *layout, size_t position) {
    for (int i = 0; i < DC_MAX_COLUMNS; i++) {
        const dc_column *column = &layout->format->columns[i];
        bool filters =
            layout->format->keeps && i >= DC_FIRST_FILTER_COLUMN && i < DC_FIRST_FIELD_COLUMN;
        if (layout->column[i] == (int)position && column->names && !column->optional && !filters)
            return true;
    }
    return false;
}

/* Some programs leave out the empty cells at a row's end. A last row without a line end is more
 * likely cut short, unless other rows were short too. */
static dc_status fill_short_row(dc_table *table, size_t named) {
    dc_reader *reader = &table->reader;
    bool allowed =
        table->layout.format->short_rows && (!reader->unterminated || table->has_short_row);
    for (size_t at = reader->count; at < named; at++)
        if (!allowed || is_required(&table->layout, at))
            return DC_BAD_CELL(table, DC_NO_COLUMN, "the row ends before the column %s%s",
                               table->layout.header.cell[at],
                               reader->unterminated ? ": the file is cut short" : "");
    if (!table->has_short_row && dc_mapping_of(table->layout.format))
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "rows that end early are filled with empty cells, first on line %d",
                  reader->line);
    table->has_short_row = true;
    while (reader->count < named)
        reader->cell[reader->count++] = "";
    return DAYCLEAR_OK;
}

static dc_status check_width(dc_table *table, size_t named) {
    const dc_reader *reader = &table->reader;
    if (reader->count < named)
        return fill_short_row(table, named);
    /* In a sheet no cell can have slipped sideways, so what stands beside the table is a remark. */
    for (size_t i = named; !reader->source.sheet && i < reader->count; i++)
        if (*reader->cell[i])
            return DC_BAD_CELL(
                table, DC_NO_COLUMN,
                "\"%.40s\" stands in column %zu, but the header has only %zu%s", reader->cell[i],
                i + 1, named,
                table->layout.delimiter == ',' ? " (a comma within a value needs quotes)" : "");
    return DAYCLEAR_OK;
}

/* Drops what was staged, as a row has shown that earlier ones were misread. */
static dc_status start_again(dc_table *table) {
    dc_source source = table->reader.source;
    dc_table_close(table);
    dc_clock_rewind(&table->clock);
    table->filtered_rows = 0;
    table->stage = (dc_stage){.arena = table->arena, .spill_fd = -1};
    return dc_reader_open(&table->reader, source, table->layout.delimiter, table->error);
}

dc_status dc_table_each(dc_table *table, dc_status (*on_row)(dc_table *table)) {
    const dc_sample_row *header = &table->layout.header;
    size_t named = header->count;
    while (named > 0 && !*header->cell[named - 1])
        named--;
    for (;;) {
        DC_TRY(dc_reader_next(&table->reader));
        if (table->reader.count == 0)
            return dc_clock_finish(table);
        if (table->store && table->store->address.stop && *table->store->address.stop)
            return DC_INTERRUPTED(table->error);
        if (table->reader.line <= header->line || (named && repeats_heading(table)))
            continue;
        bool kept = true;
        if (table->layout.format->keeps)
            DC_TRY(table->layout.format->keeps(table, &kept));
        table->filtered_rows += !kept;
        if (!kept)
            continue;
        if (named)
            DC_TRY(check_width(table, named));
        DC_TRY(on_row(table));
        if (table->clock.start_again)
            DC_TRY(start_again(table));
    }
}

dc_status dc_table_stage(dc_table *table, int period_column, const dc_part *part,
                         const dc_record *record) {
    int count = 0;
    char day[DC_DATE_SIZE];
    DC_TRY(dc_table_period_count(table, part, &count));
    bool needs_period = !dc_kinds[part->kind].standing && !dc_kinds[part->kind].period_optional;
    if ((record->period < 1 && needs_period) || record->period > count)
        return DC_BAD_CELL(table, period_column,
                           "there is no period %d: %s has periods 1 to %d (%d minutes each, in %s)",
                           record->period,
                           part->date == DC_EVERY_DAY ? "the longest day"
                                                      : dc_date_text(part->date, day),
                           count, part->period_minutes, table->settings.timezone);
    return dc_stage_add(&table->stage, part, record);
}

/* Keeps one of several identical rows. */
static dc_status drop_repeats(dc_part *part, dc_error *error) {
    size_t kept = 0;
    for (size_t from = 0, end = 0; from < part->count; from = end) {
        end = dc_part_group_end(part, from);
        const dc_record *first = &part->records[from];
        for (size_t i = from + 1; i < end; i++)
            DC_TRY(dc_repeat_check(part->kind, first, &part->records[i], error));
        part->records[kept++] = *first;
    }
    part->count = kept;
    return DAYCLEAR_OK;
}

static void remark_short_day(dc_table *table, const dc_part *part, int count) {
    int last = dc_part_last_period(part);
    char day[DC_DATE_SIZE];
    if (last < count && table->short_days++ == 0)
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "%s has %s up to period %d of %d, and the later periods are not cleared",
                  dc_date_text(part->date, day), dc_kinds[part->kind].name, last, count);
    else if (last < count && table->short_days == 2)
        dc_append(table->remarks, sizeof table->remarks, " ",
                  "(other days end early too: see dayclear status)");
}

static dc_status warn_of_empty_period(dc_table *table, const dc_part *part) {
    char day[DC_DATE_SIZE];
    for (size_t i = 0; i < part->count && !table->has_empty_period; i++) {
        int next = i ? part->records[i - 1].period + 1 : 1;
        table->has_empty_period = part->records[i].period > next;
        if (table->has_empty_period)
            return dc_delivery_warn(&table->delivery, "the file has no demand in period %d of %s",
                                    next, dc_date_text(part->date, day));
    }
    return DAYCLEAR_OK;
}

/* Other programs write 0 for no limit. */
static dc_status warn_of_closed_line(dc_table *table, const dc_part *part) {
    for (size_t i = 0; i < part->count && !table->has_closed_line; i++) {
        table->has_closed_line = part->records[i].branch.limit_mw == 0 &&
                                 isnan(part->records[i].branch.reverse_limit_mw);
        if (table->has_closed_line)
            return dc_delivery_warn(
                &table->delivery,
                "line %s may carry nothing, as its limit is 0 (an empty cell means no limit)",
                part->records[i].place);
    }
    return DAYCLEAR_OK;
}

static dc_status check_cost_curves(dc_table *table, const dc_part *part, dc_arena *arena) {
    dc_envelope_distance furthest = {0};
    char note[DC_MESSAGE_SIZE];
    for (size_t from = 0, end = 0; from < part->count; from = end) {
        end = dc_part_group_end(part, from);
        dc_records curve = {&part->records[from], end - from};
        DC_TRY(table->settings.nonconvex_curves == DC_CURVES_ENVELOPE
                   ? dc_cost_curve_convexify(&curve, arena, &furthest)
                   : dc_cost_curve_check(curve, table->error));
    }
    if (furthest.unit && !table->has_envelope)
        dc_append(table->remarks, sizeof table->remarks, "; ", "%s",
                  dc_envelope_note(&furthest, note));
    table->has_envelope = table->has_envelope || furthest.unit;
    return DAYCLEAR_OK;
}

dc_status dc_table_deliver(dc_table *table, dc_part *part, dc_arena *arena) {
    int count = 0;
    DC_TRY(dc_table_period_count(table, part, &count));
    DC_TRY(dc_part_normalise(part, count, arena));
    dc_part_sort(part);
    if (dc_kinds[part->kind].unique)
        DC_TRY(drop_repeats(part, table->error));
    if ((part->kind == DC_DEMAND || (part->kind == DC_ORDERS && !table->pool)) && part->count > 0)
        remark_short_day(table, part, count);
    if (part->kind == DC_DEMAND)
        DC_TRY(warn_of_empty_period(table, part));
    DC_TRY(dc_standing_check(part, table->error));
    if (part->kind == DC_COST_CURVES)
        DC_TRY(check_cost_curves(table, part, arena));
    if (part->kind == DC_LINES)
        DC_TRY(warn_of_closed_line(table, part));
    return dc_delivery_add(table->store, arena, &table->delivery, part);
}
