/* A source format: how to recognise it, and how to turn its rows into records. */
#ifndef DC_IMPORT_CORE_FORMAT_H
#define DC_IMPORT_CORE_FORMAT_H

#include "import/text/reader.h"
#include "import/text/spelling.h"
#include "market/input.h"

enum { DC_MAX_COLUMNS = 56 };

typedef enum { DC_TEXT_COLUMN, DC_NUMBER_COLUMN, DC_DATE_COLUMN } dc_column_type;

typedef struct {
    const char
        *names; /* "Hora|Periodo"; "#1" if it has no heading; NULL: the format has no such column */
    dc_column_type type;
    bool optional;
} dc_column;

#define DC_WORDS(names)                                                                            \
    { names, DC_TEXT_COLUMN, false }
#define DC_FIGURES(names)                                                                          \
    { names, DC_NUMBER_COLUMN, false }

/* One of the first rows of a file, with the key of each cell. */
typedef struct {
    int line;
    size_t count;
    const char **cell, **key;
} dc_sample_row;

/* A market setting, as in market.csv. */
typedef struct {
    const char *key, *value;
} dc_pair;

typedef struct dc_table dc_table;
typedef struct dc_folder dc_folder;

typedef struct {
    const char *name;
    const char *source;      /* the family of formats, and the default name of their market */
    const dc_pair *settings; /* for a new market; ended by a NULL key; may be NULL */

    /* A format has a header row with these columns, or else is recognised by the file's first rows,
     * and then reads all rows as data. */
    dc_column columns[DC_MAX_COLUMNS];
    bool (*recognise)(const dc_sample_row *rows, size_t count);
    /* Or, if it is not made of rows, by the file's first few kilobytes. */
    bool (*opens)(const char *start);
    /* Or by the file's name, without its ending. */
    bool (*has_name)(const char *stem);
    /* Where set, such a file only points to its folder. If this finds that the folder is of the
     * format, the folder is read once, as one file. */
    dc_status (*is_folder)(const dc_folder *folder, bool *is);

    /* The default conventions, for a file that proves no others. */
    dc_convention decimal, date_order;
    bool insists; /* the two above hold whatever the file suggests, as the user stated them */
    bool users;   /* from the user's mapping, so preferred to any built-in format */

    /* Reads the rows and stages their records. Where NULL, the file is known but not read. */
    dc_status (*read)(dc_table *table);
    /* Turns one staged part into those to deliver. Where NULL, it is delivered as it is. */
    dc_status (*finish)(dc_table *table, dc_part *part, dc_arena *arena);

    const char *passed_over; /* why it is not read */
    /* A file whose name starts with the first is passed over in a folder that has one whose name
     * starts with the second. */
    const char *alternative, *alternative_to;
    /* Clears *kept for a row that is not to be read. May be NULL. */
    dc_status (*keeps)(dc_table *table, bool *kept);

    bool wide;            /* it reads further columns, whatever their headings */
    const char *headings; /* "a|b": a wide table has one of these; NULL: any will do */
    bool any_table; /* it is wide, and neither headings nor the names of files narrow it down */
    bool needs_a_number; /* it has one of its optional columns of numbers */
    bool comes_last;     /* it is read after the call's other files have had their first turn */
    bool fixed_width;
    bool short_rows; /* a row may end early, if it has all the columns that are not optional */
    bool all_places; /* a file covers every zone of its periods */
    /* It has only published prices, with times on a clock of its own, and so fits any market. Its
     * settings are for a new market alone, and give way to those of the market's other files. */
    bool any_market;
    int price_shift; /* its prices times ten to this are for a MWh */
} dc_format_spec;

typedef DC_VECTOR(const dc_format_spec *) dc_formats;

/* The format of market.csv. */
extern const dc_format_spec dc_settings_format;

static inline bool dc_is_alternative(const dc_format_spec *format, const char *file_name) {
    return format->alternative && dc_starts_with(file_name, format->alternative);
}

/* Whether --format NAME selects the format. */
bool dc_format_is_named(const dc_format_spec *format, const char *name);

/* In a wide table, a column of the format whose cell is the heading of the value being read. */
enum { DC_IN_HEADING = INT32_MAX };

/* A column of a wide table, such as one for each zone. */
typedef struct {
    int position;
    const char *heading; /* as it is to be read */
} dc_wide_column;

/* Where a file's table starts, and in which format. */
typedef struct {
    const dc_format_spec *format;
    char delimiter;             /* '\n': each line is one cell, for fixed-width files */
    dc_sample_row header;       /* all zero for a format without one */
    int column[DC_MAX_COLUMNS]; /* where each of the format's columns is; DC_NONE if absent */
    const char *title;          /* the keys of the cells above the header, joined */
    const char *first_cell;     /* of the title, if that is a line of words */
    DC_VECTOR(dc_wide_column) wide;
    bool unfit; /* dc_detect failed because no format fits, and not for another cause */
} dc_layout;

typedef DC_VECTOR(dc_sample_row) dc_sample;

/* The file's first rows. A row that cannot be read only ends them, with its cause in `flaw`: the
 * separator may be the wrong one. */
dc_status dc_sample_take(dc_source source, char delimiter, dc_arena *arena, dc_sample *rows,
                         dc_error *flaw);

/* "JSON", "XML" or "HTML" for a text that starts so, and is thus no table; else NULL. */
const char *dc_markup_of(const char *start);

/* Where the header has the column with these names; else DC_NONE. Sets *twice if it has two. */
int dc_column_position(const char *names, const dc_sample_row *header, bool *twice);

/* Whether the row is a header that has all that the format needs. */
bool dc_header_fits(const dc_format_spec *format, const dc_sample_row *header);

/* Fails, saying that the row is the header of no format, or not of the one named. */
dc_status dc_refuse_header(const dc_sample_row *header, char delimiter, const char *name,
                           dc_error *error);

/* `name` may be NULL. Fails, naming what is missing, unless one format fits. */
dc_status dc_detect(dc_source source, const dc_formats *formats, const char *name, dc_arena *arena,
                    dc_layout *layout);

#endif
