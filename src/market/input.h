/* The kinds of input a day can have, each described once for the reader, the store and export. */
#ifndef DC_MARKET_INPUT_H
#define DC_MARKET_INPUT_H

#include "base/calendar.h"
#include "market/market.h"

enum { DC_RECORD_TEXTS = 5, DC_RECORD_NUMBERS = 6, DC_MAX_FIELDS = 14 };

/* One row of any kind. Its kind's fields say what each slot holds. */
typedef struct {
    int32_t line; /* in the source file */
    int16_t period;
    int8_t side;
    int8_t mark;                       /* the importer's own; never stored */
    const char *text[DC_RECORD_TEXTS]; /* NULL: absent */
    double number[DC_RECORD_NUMBERS];  /* NAN: absent */
} dc_record;

/* Slots. Every kind has its place first, and a pair of places fills the first two. */
enum { DC_PLACE, DC_OTHER_PLACE };
enum { DC_ORDER_ID = 1, DC_PARTICIPANT };
enum { DC_VALUE };
enum { DC_PRICE, DC_PRICE_END, DC_QUANTITY, DC_WITHDRAWN };

typedef enum {
    DC_FIELD_SIDE,
    DC_FIELD_LOCATION, /* one spelling throughout a market, whatever the case in a file */
    DC_FIELD_NAME,
    DC_FIELD_PRICE,
    DC_FIELD_VOLUME, /* MW, never negative */
    DC_FIELD_FLOW    /* MW, of either sign */
} dc_field_type;

typedef struct {
    const char *name; /* the column, in the native file and in the table */
    dc_field_type type;
    int slot;
    bool optional;
} dc_field;

typedef enum {
    DC_ORDERS,
    DC_CAPACITIES,
    DC_BORDER_FLOWS,
    DC_ZONE_AREAS,
    DC_PUBLISHED_PRICES,
    DC_PUBLISHED_FLOWS,
    DC_KIND_COUNT
} dc_kind;

typedef struct {
    const char *name; /* the native file is NAME.csv and the table dc_NAME */
    int places;       /* text slots that say where a row applies */
    bool unique;      /* one row for each period and place */
    bool published;   /* the exchange's result: compared with ours, never an input to clearing */
    dc_field fields[DC_MAX_FIELDS]; /* besides day and period; ended by a NULL name */
} dc_kind_info;

extern const dc_kind_info dc_kinds[DC_KIND_COUNT];

/* DC_KIND_COUNT if there is none of that name. */
dc_kind dc_kind_named(const char *name);

/* One file's rows of one kind for one day: the unit that is stored, compared and replaced. */
typedef struct {
    dc_kind kind;
    dc_date date;
    int period_minutes;
    dc_basis basis;
    dc_record *records;
    size_t count;
} dc_part;

dc_record dc_record_new(int line, int period);

/* By period, places and side. */
int dc_record_compare_place(const dc_record *a, const dc_record *b, int places);

/* By all that is stored of them. */
int dc_record_compare(const dc_record *a, const dc_record *b, int places);

/* Brings a record to its one plain form, and checks its fields against each other. Returns NULL,
 * or what is wrong, with the name of the field at fault in *field. */
const char *dc_record_settle(dc_kind kind, dc_record *record, const char **field);

/* Puts the records in an order that depends on their content alone: by period, places, side, and
 * then every other slot. */
void dc_part_sort(dc_part *part);

/* The end of the run of sorted records that share record `from`'s period, places and side. */
size_t dc_part_group_end(const dc_part *part, size_t from);

static inline bool dc_field_is_text(const dc_field *field) {
    return field->type == DC_FIELD_LOCATION || field->type == DC_FIELD_NAME;
}

#endif
