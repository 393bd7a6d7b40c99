/* A file being read in a known format: its rows as typed cells, with errors that say where.
 * A `column` is one of the format's columns; for a format without a header, a cell's position. */
#ifndef DC_IMPORT_CORE_TABLE_H
#define DC_IMPORT_CORE_TABLE_H

#include "import/core/clock.h"
#include "import/core/departures.h"
#include "import/core/format.h"
#include "import/core/locations.h"
#include "import/core/stage.h"
#include "store/parts.h"

/* For an error about a whole row, or a value that the format has no column for. */
enum { DC_NO_COLUMN = -1 };

/* What is known of one of the file's conventions. */
typedef struct {
    dc_convention convention;
    int proof_line; /* 0: stated, or assumed after a search for proof */
} dc_evidence;

struct dc_table {
    dc_error *error;
    dc_arena *arena; /* lasts as long as the file */
    dc_store *store; /* for delivery */
    const dayclear_import_options *options;
    const char *file_name;
    int64_t market_id; /* 0 for a new market */
    bool premature;    /* it failed because it needs a file that may come later */
    dc_layout layout;
    dc_reader reader;
    dc_settings settings; /* the market's, but with the format's period length */
    dc_evidence decimal, date_order;
    dc_locations locations;
    dc_stage stage;
    dc_delivery delivery;
    DC_VECTOR(dc_pair) pairs; /* of a key-value file */
    void *state;              /* the format's own, from reading to finishing */
    char remarks[DC_MESSAGE_SIZE];
    DC_VECTOR(dc_departure) departures;
    const char *passed_over; /* why reading it gave no rows, if it has some */
    const dc_folder *folder; /* that it lies in, or is */
    bool reads_other_files;  /* so its own bytes do not show whether it has changed */

    char recent_date_text[64];
    dc_date recent_date;
    bool year_is_last; /* of two-digit years, once the file has shown it */
    dc_clock clock;
    const dc_wide_column *wide_column;   /* the one being read */
    const dc_number_sign *currency_sign; /* the first met */
    long short_days, filtered_rows;
    bool has_empty_period, has_closed_line, has_envelope, has_missing_name, has_short_row;
    bool pool; /* the market is known to have units, so its orders need not fill a day */
};

/* Checks the options that say how a file is spelt. */
dc_status dc_spelling_check(const dayclear_import_options *options, dc_error *error);

/* Starts on the table that `layout` describes. Close it even if this fails. */
dc_status dc_table_open(dc_table *table, dc_source source);
void dc_table_close(dc_table *table);

/* Calls `on_row` for each row below the header, once it has the right number of cells. A short row,
 * where the format allows one, is filled with empty cells. */
dc_status dc_table_each(dc_table *table, dc_status (*on_row)(dc_table *table));

/* "line L, column NAME: ..."; without the column for DC_NO_COLUMN. */
void dc_table_error(dc_table *table, int column, const char *format, ...) DC_PRINTF(3, 4);
#define DC_BAD_CELL(table, ...) (dc_table_error(table, __VA_ARGS__), (dc_status)DAYCLEAR_FAILED)

/* The position of a column's cell in the row; negative if the file lacks the column. */
static inline int dc_cell_position(const dc_table *table, int column) {
    return table->layout.header.count ? table->layout.column[column] : column;
}

/* A column for the cell at a position in the header that none of the format's columns stands for.
 * It holds until the next call. */
static inline int dc_column_at(dc_table *table, int position) {
    table->layout.column[DC_MAX_COLUMNS - 1] = position;
    return DC_MAX_COLUMNS - 1;
}

/* Empty where the file lacks the column. */
static inline const char *dc_cell(const dc_table *table, int column) {
    int at = dc_cell_position(table, column);
    if (at >= 0 && (size_t)at < table->reader.count)
        return table->reader.cell[at];
    return at == DC_IN_HEADING && table->wide_column ? table->wide_column->heading : "";
}

/* For a cell that may be left empty: whether it is, or holds NA, NULL or the like. */
bool dc_cell_is_empty(const dc_table *table, int column);

/* The same for a name, which could have been meant: the first such cell gets a remark. */
bool dc_cell_is_unnamed(dc_table *table, int column);

/* The sign that a number may carry: none, that of the market's currency, or per cent. */
typedef enum { DC_PLAIN_NUMBER, DC_MONEY, DC_SHARE } dc_amount_kind;

/* Scaled by ten to the `shift`. */
dc_status dc_cell_amount(dc_table *table, int column, int shift, dc_amount_kind amount,
                         double *value);
dc_status dc_cell_number(dc_table *table, int column, int shift, double *value);
dc_status dc_cell_volume(dc_table *table, int column, int shift, double *value);
dc_status dc_cell_flag(dc_table *table, int column, double *flag);
dc_status dc_cell_minutes(dc_table *table, int column, int *minutes);
dc_status dc_cell_period(dc_table *table, int column, int *period, bool *quarter);

/* The index of the cell's word in a NULL-ended list of "a|b" alternatives. */
dc_status dc_cell_choice(dc_table *table, int column, const char *const *choices, int *choice);

/* *name is NULL for an empty cell, and may point into `spare`. */
dc_status dc_cell_name(dc_table *table, int column, char spare[DC_NAME_SIZE], const char **name);

/* A name that other files refer to: never empty, on one line, and "12" for "12.0". */
dc_status dc_cell_key(dc_table *table, int column, char spare[DC_NAME_SIZE], const char **name);

/* *name lasts as long as the table. */
dc_status dc_cell_location(dc_table *table, int column, const char **name);

/* Falls back on --date where the file lacks the column. */
dc_status dc_cell_date(dc_table *table, int column, dc_date *date);

/* The cell's text, but a date for a sheet's serial number. It may point into `spare`. */
const char *dc_cell_date_text(const dc_table *table, int column, char spare[DC_NUMBER_SIZE]);

/* The day that a date in the column's cell means, by the file's order of day, month and year. */
dc_status dc_cell_settle_date(dc_table *table, int column, const dc_spelled_date *spelled,
                              dc_date *date);

dc_status dc_table_period_count(dc_table *table, const dc_part *part, int *count);

/* Checks that the day has the record's period, which came from `period_column`, and stages it.
 * A standing record for a whole day has period 0. */
dc_status dc_table_stage(dc_table *table, int period_column, const dc_part *part,
                         const dc_record *record);

/* Checks a finished part and stores it. */
dc_status dc_table_deliver(dc_table *table, dc_part *part, dc_arena *arena);

/* Turns orders whose quantities are points on cumulative curves into steps or, if `linear`, into
 * the slopes between the points. */
dc_status dc_decumulate(dc_part *part, bool linear, dc_error *error);

/* Rounds to nine decimals, to remove the noise of subtraction and scaling. */
static inline double dc_tidy(double value) {
    const double billionths = 1e9;
    const double largest = 1e6; /* a double has no tenth decimal to spare beyond this */
    return fabs(value) < largest ? nearbyint(value * billionths) / billionths + 0.0 : value;
}

#endif
