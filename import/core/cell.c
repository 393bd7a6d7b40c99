/* Reads cells as numbers, dates, periods and names. For an ambiguous cell, such as 1.500 or
 * 03/04/2024, the whole file is searched for a cell that proves its convention. With no proof and
 * no default, the cell is refused. */
#include "base/missing.h"
#include "base/rounding.h"
#include "import/core/table.h"
#include "import/text/bounds.h"

#include <stdlib.h>
#include <string.h>

const char *const dc_decimal_names[] = {"point", "comma", NULL};
const char *const dc_date_order_names[] = {"dmy", "mdy", "ymd", NULL};

/* A search of the whole file for a cell that proves a convention. */
typedef struct {
    dc_column_type type;
    dc_convention proven;
    bool year_is_last;
    dc_spelled_date previous; /* the last date met whose year may stand first */
} search;

/* 15/01/24 and then 16/01/24 are successive days, not the same day of successive years. */
static bool are_successive(const dc_spelled_date *a, const dc_spelled_date *b) {
    return a->year_may_lead && (abs(a->date[DC_DAY_FIRST] - b->date[DC_DAY_FIRST]) == 1 ||
                                abs(a->date[DC_MONTH_FIRST] - b->date[DC_MONTH_FIRST]) == 1);
}

static void examine_text(search *s, const char *text) {
    dc_spelled_number number;
    dc_spelled_time time;
    const dc_spelled_date *date = &time.start;
    if (s->type == DC_NUMBER_COLUMN) {
        const dc_number_sign *sign = NULL;
        if (!s->proven && dc_spell_amount(text, 0, &number, &sign))
            s->proven = number.proves;
        return;
    }
    if (!dc_spell_time(text, &time))
        return;
    if (date->year_may_lead) {
        s->year_is_last |= are_successive(&s->previous, date);
        s->previous = *date;
    } else {
        s->year_is_last |= date->depends;
    }
    if (date->proves && (!date->year_may_lead || s->year_is_last))
        s->proven = s->proven ? s->proven : date->proves;
}

static void examine(search *s, const dc_reader *row, size_t at) {
    if (dc_reader_kind(row, at) == DC_CELL_TEXT)
        examine_text(s, row->cell[at]);
}

static void examine_row(search *s, const dc_layout *layout, const dc_reader *row) {
    for (size_t i = 0; !layout->header.count && i < row->count; i++)
        examine(s, row, i);
    for (int i = 0; layout->header.count && i < DC_MAX_COLUMNS; i++)
        if (layout->format->columns[i].type == s->type && layout->column[i] >= 0 &&
            (size_t)layout->column[i] < row->count)
            examine(s, row, (size_t)layout->column[i]);
    for (size_t i = 0; i < layout->wide.count; i++) {
        const dc_wide_column *column = &layout->wide.at[i];
        if (s->type == DC_DATE_COLUMN)
            examine_text(s, column->heading);
        else if ((size_t)column->position < row->count)
            examine(s, row, (size_t)column->position);
    }
}

static dc_status search_for_proof(dc_table *table, dc_column_type type, dc_evidence *evidence) {
    dc_reader ahead;
    search s = {type};
    dc_status status =
        dc_reader_open(&ahead, table->reader.source, table->layout.delimiter, table->error);
    while (status == DAYCLEAR_OK && !s.proven) {
        status = dc_reader_next(&ahead);
        if (status != DAYCLEAR_OK || ahead.count == 0)
            break;
        if (ahead.line > table->layout.header.line)
            examine_row(&s, &table->layout, &ahead);
    }
    if (s.proven)
        *evidence = (dc_evidence){s.proven, ahead.line};
    table->year_is_last |= s.year_is_last;
    dc_reader_close(&ahead);
    return status;
}

static dc_status accept_proof(dc_table *table, int column, dc_evidence *evidence,
                              dc_convention proven) {
    if (!proven || evidence->convention == proven)
        return DAYCLEAR_OK;
    if (!evidence->convention) {
        *evidence = (dc_evidence){proven, table->reader.line};
        return DAYCLEAR_OK;
    }
    char witness[32] = "the stated setting";
    if (evidence->proof_line)
        dc_format(witness, sizeof witness, "line %d", evidence->proof_line);
    const char *convention = evidence == &table->decimal
                                 ? proven == DC_POINT ? "a decimal point" : "a decimal comma"
                             : proven == DC_DAY_FIRST  ? "the day first"
                             : proven == DC_YEAR_FIRST ? "the year first"
                                                       : "the month first";
    return DC_BAD_CELL(table, column, "\"%.40s\" is written with %s, unlike %s",
                       dc_cell(table, column), convention, witness);
}

/* Beyond every row if the file lacks the column. */
static size_t position_of(const dc_table *table, int column) {
    int at = dc_cell_position(table, column);
    return at < 0 ? SIZE_MAX : (size_t)at;
}

static dc_status settle_decimal(dc_table *table, int column) {
    const char *text = dc_cell(table, column);
    DC_TRY(search_for_proof(table, DC_NUMBER_COLUMN, &table->decimal));
    /* A comma-separated file is taken to have decimal points. */
    dc_convention usual = table->layout.delimiter != ',' || table->reader.source.sheet
                              ? table->layout.format->decimal
                          : strchr(text, '.') ? DC_POINT
                                              : DC_NO_CONVENTION;
    table->decimal.convention = table->decimal.convention ? table->decimal.convention : usual;
    if (!table->decimal.convention)
        return DC_BAD_CELL(table, column,
                           "\"%.40s\" is ambiguous: its mark may set off decimals or "
                           "thousands; settle it with --decimal point or --decimal comma",
                           text);
    return DAYCLEAR_OK;
}

bool dc_cell_is_empty(const dc_table *table, int column) {
    const char *text = dc_cell(table, column);
    return !*text || dc_spells_missing(text);
}

bool dc_cell_is_unnamed(dc_table *table, int column) {
    const char *text = dc_cell(table, column);
    if (!dc_cell_is_empty(table, column))
        return false;
    if (*text && !table->has_missing_name) {
        table->has_missing_name = true;
        dc_append(table->remarks, sizeof table->remarks, "; ",
                  "%s is read as an empty cell, first on line %d (write '%s for a name)", text,
                  table->reader.line, text);
    }
    return true;
}

static bool names_currency(const dc_number_sign *sign, const char *currency) {
    char key[DC_NAME_SIZE];
    return strcmp(sign->sign, currency) == 0 || dc_key_among(dc_key_of(currency, key), sign->codes);
}

static bool may_be_one_currency(const dc_number_sign *a, const dc_number_sign *b) {
    char code[DC_NAME_SIZE];
    for (const char *codes = a->codes; dc_next_key(&codes, code);)
        if (dc_key_among(code, b->codes))
            return true;
    return false;
}

/* Nothing is converted, so all of a market's money must be in one currency. */
static dc_status check_sign(dc_table *table, int column, const dc_number_sign *sign,
                            dc_amount_kind amount) {
    const char *text = dc_cell(table, column);
    const char *currency = table->settings.currency;
    if (amount != (sign->codes ? DC_MONEY : DC_SHARE))
        return DC_BAD_CELL(table, column, "\"%.40s\" is not a number here: the column takes no %s",
                           text, sign->codes ? "currency sign" : "per cent");
    if (!sign->codes || sign == table->currency_sign)
        return DAYCLEAR_OK;
    if (*currency && !names_currency(sign, currency))
        return DC_BAD_CELL(table, column, "\"%.40s\" is not in the market's currency, %s", text,
                           currency);
    if (table->currency_sign && !may_be_one_currency(sign, table->currency_sign))
        return DC_BAD_CELL(table, column, "\"%.40s\" is not in %s, as earlier rows are", text,
                           table->currency_sign->sign);
    table->currency_sign = sign;
    return DAYCLEAR_OK;
}

dc_status dc_cell_number(dc_table *table, int column, int shift, double *value) {
    return dc_cell_amount(table, column, shift, DC_PLAIN_NUMBER, value);
}

dc_status dc_cell_amount(dc_table *table, int column, int shift, dc_amount_kind amount,
                         double *value) {
    const char *text = dc_cell(table, column);
    const dc_number_sign *sign = NULL;
    dc_spelled_number number;
    if (!dc_spell_amount(text, shift, &number, &sign))
        return *text ? DC_BAD_CELL(table, column, "\"%.40s\" is not a number", text)
                     : DC_BAD_CELL(table, column, "the number is missing");
    if (sign)
        DC_TRY(check_sign(table, column, sign, amount));
    /* A sheet's number is not spelt by anyone, so it neither follows a convention nor proves one.
     */
    bool spelt = dc_reader_kind(&table->reader, position_of(table, column)) != DC_CELL_NUMBER;
    if (spelt)
        DC_TRY(accept_proof(table, column, &table->decimal, number.proves));
    if (spelt && number.depends && !table->decimal.convention)
        DC_TRY(settle_decimal(table, column));
    *value = number.value[spelt ? table->decimal.convention : DC_POINT];
    if (fabs(*value) > DC_MAX_MAGNITUDE)
        return DC_BAD_CELL(table, column, "%.40s is beyond the limit of %g", text,
                           DC_MAX_MAGNITUDE);
    *value = fabs(*value) < DC_MIN_MAGNITUDE ? 0 : *value;
    return DAYCLEAR_OK;
}

dc_status dc_cell_volume(dc_table *table, int column, int shift, double *value) {
    DC_TRY(dc_cell_number(table, column, shift, value));
    dc_snap_within(value, 0, NAN);
    return *value < 0
               ? DC_BAD_CELL(table, column, "the volume %.40s is negative", dc_cell(table, column))
               : DAYCLEAR_OK;
}

dc_status dc_cell_flag(dc_table *table, int column, double *flag) {
    const char *text = dc_cell(table, column);
    int word = dc_choice((const char *const[]){"no", "yes", "false", "true", NULL}, text);
    dc_spelled_number number;
    *flag = word >= 0 ? (double)(word % 2) : NAN;
    if (word < 0 && dc_spell_number(text, 0, &number))
        DC_TRY(dc_cell_number(table, column, 0, flag));
    return *flag == 0 || *flag == 1
               ? DAYCLEAR_OK
               : DC_BAD_CELL(table, column, "\"%.40s\" is not 1, 0, yes, no, true or false", text);
}

dc_status dc_cell_minutes(dc_table *table, int column, int *minutes) {
    long number = 0;
    bool quarter = false;
    if (!dc_spell_period(dc_cell(table, column), &number, &quarter) || quarter ||
        (number != 5 && number != 15 && number != 30 && number != 60))
        return DC_BAD_CELL(table, column, "a period has 5, 15, 30 or 60 minutes, not \"%.40s\"",
                           dc_cell(table, column));
    *minutes = (int)number;
    return DAYCLEAR_OK;
}

dc_status dc_cell_period(dc_table *table, int column, int *period, bool *quarter) {
    long number = 0;
    if (!dc_spell_period(dc_cell(table, column), &number, quarter) || number < 0 || number > 9999)
        return DC_BAD_CELL(table, column, "\"%.40s\" is not the number of a period",
                           dc_cell(table, column));
    *period = (int)number;
    return DAYCLEAR_OK;
}

dc_status dc_cell_choice(dc_table *table, int column, const char *const *choices, int *choice) {
    const char *text = dc_cell(table, column);
    char key[DC_NAME_SIZE];
    *choice = dc_choice(choices, text);
    if (*choice >= 0)
        return DAYCLEAR_OK;
    dc_key_of(text, key);
    for (*choice = 0; choices[*choice]; ++*choice)
        if (dc_key_among(key, choices[*choice]))
            return DAYCLEAR_OK;
    return DC_BAD_CELL(table, column, "\"%.40s\" is not %s", text, dc_list_choices(choices, key));
}

dc_status dc_cell_name(dc_table *table, int column, char spare[DC_NAME_SIZE], const char **name) {
    const char *text = dc_cell(table, column);
    dc_error fault;
    if (dc_reader_fault(&table->reader, position_of(table, column), &fault))
        return DC_BAD_CELL(table, column, "%s", fault.message);
    /* The apostrophe that export puts before what looks like a formula or a missing value. */
    text += text[0] == '\'' && (dc_looks_like_formula(text) || dc_looks_missing(text));
    *name = *text ? spare : NULL;
    if (!dc_normal_name(text, false, spare))
        return DC_BAD_CELL(table, column, "the name is longer than the limit of %d bytes",
                           DC_NAME_SIZE - 1);
    for (const char *at = spare; *at; at++)
        if ((unsigned char)*at < ' ' && !strchr("\t\r\n", *at))
            return DC_BAD_CELL(table, column, "the name holds the control character %d", *at);
    return DAYCLEAR_OK;
}

dc_status dc_cell_key(dc_table *table, int column, char spare[DC_NAME_SIZE], const char **name) {
    DC_TRY(dc_cell_name(table, column, spare, name));
    if (!*name || !dc_is_name(*name))
        return DC_BAD_CELL(table, column,
                           *name ? "the name holds a tab or a line break" : "the name is missing");
    /* A data frame may write zone 12 as "12.0". */
    size_t digits = strspn(spare, "0123456789");
    if (digits && strcmp(spare + digits, ".0") == 0)
        spare[digits] = '\0';
    return DAYCLEAR_OK;
}

dc_status dc_cell_location(dc_table *table, int column, const char **name) {
    char spare[DC_NAME_SIZE];
    *name = dc_locations_recent(&table->locations, dc_cell(table, column));
    if (*name)
        return DAYCLEAR_OK;
    DC_TRY(dc_cell_key(table, column, spare, name));
    if (dc_locations_add(&table->locations, spare, false, name) != DAYCLEAR_OK)
        return DC_BAD_CELL(table, column, "%s", table->error->message);
    return DAYCLEAR_OK;
}

static dc_status settle_date_order(dc_table *table, int column, const dc_spelled_date *spelled) {
    const char *text = dc_cell(table, column);
    DC_TRY(search_for_proof(table, DC_DATE_COLUMN, &table->date_order));
    /* An exchange pads its dates; a spreadsheet that has rewritten them may have swapped them too.
     */
    if (!table->date_order.convention && strcspn(text, " T") == strlen("01/02/2003"))
        table->date_order.convention = table->layout.format->date_order;
    if (table->date_order.convention || (table->year_is_last && !spelled->depends))
        return DAYCLEAR_OK;
    if (spelled->year_may_lead && !table->year_is_last)
        return DC_BAD_CELL(table, column,
                           "\"%.40s\" is ambiguous: the year may come first or last; settle it "
                           "with --date-order dmy, --date-order mdy or --date-order ymd",
                           text);
    return DC_BAD_CELL(table, column,
                       "\"%.40s\" is ambiguous: the day or the month may come first; "
                       "settle it with --date-order dmy or --date-order mdy",
                       text);
}

dc_status dc_cell_settle_date(dc_table *table, int column, const dc_spelled_date *spelled,
                              dc_date *date) {
    dc_evidence *order = &table->date_order;
    bool year_in_doubt = spelled->year_may_lead && !table->year_is_last;
    if (!order->convention && (year_in_doubt || spelled->depends))
        DC_TRY(settle_date_order(table, column, spelled));
    bool has_leading_year =
        spelled->year_may_lead || spelled->date[DC_YEAR_FIRST] != spelled->date[DC_NO_CONVENTION];
    if (order->convention != DC_YEAR_FIRST || !has_leading_year)
        DC_TRY(accept_proof(table, column, order, spelled->proves));
    if (order->convention == DC_YEAR_FIRST && !has_leading_year && spelled->depends)
        return DC_BAD_CELL(table, column, "\"%.40s\" is not written with the year first",
                           dc_cell(table, column));
    *date = spelled->date[order->convention];
    return DAYCLEAR_OK;
}

const char *dc_cell_date_text(const dc_table *table, int column, char spare[DC_NUMBER_SIZE]) {
    size_t at = position_of(table, column);
    return dc_reader_kind(&table->reader, at) == DC_CELL_NUMBER
               ? dc_reader_date_text(&table->reader, at, spare)
               : dc_cell(table, column);
}

static dc_status spell_date(dc_table *table, int column, dc_date *date) {
    char spare[DC_NUMBER_SIZE];
    const char *text = dc_cell_date_text(table, column, spare);
    dc_spelled_date spelled;
    if (!*text || strcmp(text, table->recent_date_text) != 0) {
        if (strlen(text) >= sizeof table->recent_date_text || !dc_spell_date(text, &spelled))
            return DC_BAD_CELL(table, column, "\"%.40s\" is not a date (write YYYY-MM-DD)", text);
        DC_TRY(dc_cell_settle_date(table, column, &spelled, &table->recent_date));
        if (spelled.time_s != 0)
            return DC_BAD_CELL(table, column, "\"%.40s\" is a time, not a day", text);
        memcpy(table->recent_date_text, text, strlen(text) + 1);
    }
    *date = table->recent_date;
    return DAYCLEAR_OK;
}

dc_status dc_cell_date(dc_table *table, int column, dc_date *date) {
    if (column < 0 || dc_cell_position(table, column) < 0) {
        if (table->options->date && dc_date_read(table->options->date, date))
            return DAYCLEAR_OK;
        const char *names = column < 0 ? NULL : table->layout.format->columns[column].names;
        return names
                   ? DC_FAIL(table->error,
                             "line %d: the column %.*s is missing; if the file holds one day, "
                             "give it with --date",
                             table->layout.header.line, (int)strcspn(names, "|"), names)
                   : DC_BAD_CELL(table, DC_NO_COLUMN, "the file names no day; give it with --date");
    }
    return spell_date(table, column, date);
}

/* The day on which the clocks go back. */
enum { LONGEST_DAY_MINUTES = 25 * 60 };

dc_status dc_table_period_count(dc_table *table, const dc_part *part, int *count) {
    dc_local_day day;
    *count = 0;
    if (part->date == DC_EVERY_DAY && dc_kinds[part->kind].by_period)
        *count = LONGEST_DAY_MINUTES / part->period_minutes;
    if (!dc_kind_has_periods(part->kind) || part->date == DC_EVERY_DAY)
        return DAYCLEAR_OK;
    DC_TRY(dc_market_day(table, part->date, &day));
    *count = dc_period_count(&day, part->period_minutes);
    if (part->period_count > DC_MAX_PERIODS)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "a day has at most %d periods, not %d",
                           DC_MAX_PERIODS, part->period_count);
    *count = part->period_count > *count ? part->period_count : *count;
    return DAYCLEAR_OK;
}
