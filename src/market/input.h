/* The kinds of input a day can have, each described once for the reader, the store and export. */
#ifndef DC_MARKET_INPUT_H
#define DC_MARKET_INPUT_H

#include "base/calendar.h"
#include "market/market.h"

enum { DC_RECORD_TEXTS = 6, DC_RECORD_NUMBERS = 8, DC_MAX_FIELDS = 14 };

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
enum { DC_PARENT = 3, DC_GROUP, DC_VERDICT }; /* texts of a block */
enum {
    DC_LAST_PERIOD = 1,
    DC_MIN_RATIO = 3,
    DC_DURATION = 3
};                    /* numbers of a block or flexible order */
enum { DC_TYPE = 3 }; /* text of a complex order */
enum { DC_MIN_MW = 1, DC_STOP = 3, DC_FIXED_TERM, DC_VARIABLE_TERM, DC_RAMP_UP, DC_RAMP_DOWN };
enum { DC_SHIFT_FACTOR, DC_MARGIN };

typedef enum {
    DC_FIELD_SIDE,
    DC_FIELD_LOCATION, /* one spelling throughout a market, whatever the case in a file */
    DC_FIELD_NAME,
    DC_FIELD_TYPE,   /* of a complex order */
    DC_FIELD_PERIOD, /* a period's number, or a count of periods */
    DC_FIELD_NUMBER, /* in no unit that a mapping converts */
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
    DC_BLOCKS,
    DC_FLEXIBLE_ORDERS,
    DC_COMPLEX_ORDERS,
    DC_CAPACITIES,
    DC_FLOW_LIMITS,
    DC_BORDER_FLOWS,
    DC_ZONE_AREAS,
    DC_PUBLISHED_PRICES,
    DC_PUBLISHED_FLOWS,
    DC_ORDER_TERMS,
    DC_KIND_COUNT
} dc_kind;

/* Order terms only wait for the file with their orders' steps, and have no native file. */
enum { DC_NATIVE_KINDS = DC_ORDER_TERMS };

typedef struct {
    const char *name; /* the native file is NAME.csv and the table dc_NAME */
    int places;       /* text slots that say where a row applies */
    bool unique;      /* one row for each period and place */
    bool aside;       /* never an input to clearing: the exchange's result, or a note for import */
    bool whole;       /* its rows refer to each other, so a day's come from one file */
    const char *period_name;        /* NULL: "period" */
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

/* Puts the records in an order that depends on their content alone: by period, places, side, and
 * then every other slot. */
void dc_part_sort(dc_part *part);

/* The end of the run of sorted records that share record `from`'s period, places and side. */
size_t dc_part_group_end(const dc_part *part, size_t from);

static inline bool dc_field_is_text(const dc_field *field) {
    return field->type == DC_FIELD_LOCATION || field->type == DC_FIELD_NAME ||
           field->type == DC_FIELD_TYPE;
}

static inline const char *dc_period_name(dc_kind kind) {
    return dc_kinds[kind].period_name ? dc_kinds[kind].period_name : "period";
}

static inline bool dc_kind_is_orders(dc_kind kind) {
    return kind <= DC_COMPLEX_ORDERS;
}

/* By order id, and then as in a part. The next two need that order. */
void dc_records_sort_by_order(dc_record *records, size_t count);

/* The end of the run of records that share record `from`'s id. */
size_t dc_records_order_end(const dc_record *records, size_t count, size_t from);

/* The first record with the id, or NULL. */
const dc_record *dc_record_find_order(const dc_record *records, size_t count, const char *id);

/* The last period that any of the sorted part's records covers. */
int dc_part_last_period(const dc_part *part);

#endif
