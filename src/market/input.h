/* Rows of input, and the parts in which they are stored. kinds.h describes each kind.
 *
 * A place is what a row is about: a zone, bus, unit, line or product, or a pair of them. A standing
 * kind (units, lines, ...) needs no periods: its records have period 0. A part of it is either
 * dated, and stored under its day like any other, or has the date DC_EVERY_DAY, and is stored with
 * a null day_id. On its day, a dated record takes the place of the undated ones of the same kind
 * and places. Most standing kinds of a pool may also have records for one period; see standing.h.
 * An absent number is stored as absent: defaults are for the loader.
 *
 * An importer stages all of these with dc_table_stage. A loader gets a day's records, with the
 * undated ones merged in, from dc_inputs_load; the view dc_day_parts lists the parts behind
 * them, and the day's input_digest covers them all.
 *
 * An auction's rows may have periods of different lengths, and each counts in its own. A stored
 * part has one length, so such a file's day is stored as several. The day has the shortest length
 * of the parts that it is cleared from; lengths.h brings the others to it.
 *
 * A day is over-long if a part's last_period lies past the day's period_count, which is always the
 * calendar's. dc_periods then runs on as far. */
#ifndef DC_MARKET_INPUT_H
#define DC_MARKET_INPUT_H

#include "base/calendar.h"
#include "base/memory.h"
#include "market/kinds.h"
#include "market/market.h"

#include <stddef.h>

#define DC_EVERY_DAY INT32_MIN

/* What the lists of kinds.h are expanded to. */
#define DC_OMIT(...)
#define DC_TEXT_MEMBER(row, name, type, flags) const char *name;
#define DC_NUMBER_MEMBER(row, name, type, flags) double name;
#define DC_ONE_BYTE(row, name, type, flags) char name;
#define DC_KIND_CONSTANT(constant, ...) constant,
#define DC_KIND_ROW(constant, name, COLUMNS, row, ...)                                             \
    struct {                                                                                       \
        DC_ROW_TEXTS(COLUMNS(DC_TEXT_MEMBER, DC_OMIT));                                            \
        COLUMNS(DC_OMIT, DC_NUMBER_MEMBER)                                                         \
    } row;
#define DC_ROWS                                                                                    \
    dc_order_row order;                                                                            \
    dc_block_total_row block_total;                                                                \
    dc_branch_row branch;                                                                          \
    dc_product_row product;                                                                        \
    dc_covariance_row covariance;                                                                  \
    struct {                                                                                       \
        DC_ROW_TEXTS(DC_UNIT_COLUMNS(DC_TEXT_MEMBER, DC_OMIT));                                    \
    } resource;                                                                                    \
    DC_KINDS(DC_KIND_ROW, DC_OMIT)

typedef enum { DC_KINDS(DC_KIND_CONSTANT, DC_KIND_CONSTANT) DC_KIND_COUNT } dc_kind;

/* The sizes follow from the widest row, and from the kind with the most columns. */
enum {
    DC_RECORD_NUMBERS =
        (sizeof(union {DC_ROWS}) - sizeof(const char *[DC_RECORD_TEXTS])) / sizeof(double),
    DC_UNIT_NUMBERS = sizeof(struct {DC_UNIT_COLUMNS(DC_OMIT, DC_ONE_BYTE)}),
    DC_STORAGE_NUMBERS = sizeof(struct {DC_STORAGE_COLUMNS(DC_OMIT, DC_ONE_BYTE)}),
    DC_MAX_FIELDS = sizeof(struct {DC_UNIT_COLUMNS(DC_ONE_BYTE, DC_ONE_BYTE)}) + 1
};

typedef union {
    struct {
        DC_UNIT_COLUMNS(DC_OMIT, DC_NUMBER_MEMBER)
    };
    double number[DC_UNIT_NUMBERS];
} dc_unit_numbers;

typedef union {
    struct {
        DC_STORAGE_COLUMNS(DC_OMIT, DC_NUMBER_MEMBER)
    };
    double number[DC_STORAGE_NUMBERS];
} dc_storage_numbers;

/* No kind keeps more numbers outside its records. */
enum { DC_MAX_OUTSIDE_NUMBERS = DC_UNIT_NUMBERS };

/* One row of any kind. An absent text is NULL, an absent number is NAN, and a flag is 0 or 1. */
typedef struct {
    int32_t line; /* in the source file */
    int16_t period;
    int8_t side;
    int8_t mark;     /* scratch for whoever is editing the rows; never stored */
    int16_t minutes; /* of its periods; 0 if that is the length of its part's or day's */
    bool stand_in;   /* in force in no period; see standing.h. Never stored */
    union {
        /* By name: record->order.price, record->demand.demand_mw, and so on. */
        DC_ROWS
        /* For code that serves several kinds: the first two texts, which say where a row applies
         * (its zone, bus, unit, line or product), and the first number. */
        struct {
            DC_ROW_TEXTS(const char *place, *other_place;);
            union {
                double value;
                /* Instead of any number, in DC_UNITS and in DC_STORAGE; and by slot in both. */
                dc_unit_numbers *unit;
                dc_storage_numbers *storage;
                double *outside;
            };
        };
        /* By dc_field.slot, for code that follows a kind's description. */
        struct {
            const char *text[DC_RECORD_TEXTS];
            double number[DC_RECORD_NUMBERS];
        };
    };
} dc_record;

/* The slot of a named member, as in DC_TEXT_SLOT(branch.from_bus). */
#define DC_TEXT_SLOT(member)                                                                       \
    ((int)((offsetof(dc_record, member) - offsetof(dc_record, text)) / sizeof(const char *)))
#define DC_NUMBER_SLOT(member)                                                                     \
    ((int)((offsetof(dc_record, member) - offsetof(dc_record, number)) / sizeof(double)))

/* A column of a kind. */
typedef struct {
    const char *name; /* in the native file and in the table */
    dc_field_type type;
    int slot;       /* numbers outside the record count on from DC_RECORD_NUMBERS */
    unsigned flags; /* of dc_field_flag */
} dc_field;

/* Order terms and source notes only wait for a source's other files, and have no native file. */
enum { DC_NATIVE_KINDS = DC_ORDER_TERMS };

typedef struct {
    const char *name; /* the native file is NAME.csv and the table dc_NAME */
    int places;       /* how many of its first texts are places: 1 to 3 */
    bool unique;      /* one row for each period and place */
    bool aside;     /* a plain replay ignores it: a published result, a study's input, or a note */
    bool whole;     /* its rows refer to each other, so a day's come from one file */
    bool standing;  /* it needs no day and no periods */
    bool by_period; /* it is standing, but a row may be for one period */
    bool period_optional;    /* a row without a period has period 0, and is a standing one */
    bool needs_a_number;     /* its numbers are all optional, but a file must have one's column */
    int outside_numbers;     /* how many numbers it keeps outside its records; most keep none */
    const char *period_name; /* NULL: "period" */
    dc_field fields[DC_MAX_FIELDS]; /* besides day and period; ended by a NULL name */
} dc_kind_info;

extern const dc_kind_info dc_kinds[DC_KIND_COUNT];

/* DC_KIND_COUNT if there is none of that name. */
dc_kind dc_kind_named(const char *name);

/* The kind's first column that has the flag; NULL if none has. */
const dc_field *dc_kind_field(dc_kind kind, dc_field_flag flag);

/* One file's rows of one kind for one day: the unit that is stored, compared and replaced. */
typedef struct {
    dc_kind kind;
    dc_date date;       /* may be DC_EVERY_DAY for a standing kind */
    int period_minutes; /* the shortest of its rows' */
    dc_basis basis;
    dc_record *records;
    size_t count;
    int period_count; /* of an over-long day, at most DC_MAX_PERIODS; 0: the calendar's */
} dc_part;

dc_record dc_record_new(int line, int period);

/* A record of any kind. If the kind keeps its numbers outside, they are in `outside`, and become
 * absent. Staging copies them. */
dc_record dc_kind_record_new(dc_kind kind, int line, int period, double *outside);

/* The same for all of a day, in DC_UNITS and in DC_STORAGE. */
dc_record dc_unit_record_new(int line, dc_unit_numbers *numbers);
dc_record dc_storage_record_new(int line, dc_storage_numbers *numbers);

static inline double dc_record_number(const dc_record *record, int slot) {
    return slot < DC_RECORD_NUMBERS ? record->number[slot]
                                    : record->outside[slot - DC_RECORD_NUMBERS];
}

static inline void dc_record_set_number(dc_record *record, int slot, double value) {
    *(slot < DC_RECORD_NUMBERS ? &record->number[slot]
                               : &record->outside[slot - DC_RECORD_NUMBERS]) = value;
}

/* How many periods of `minutes`, its part's or its day's, each of the record's own periods lasts.
 */
static inline int dc_record_length(const dc_record *record, int minutes) {
    return record->minutes ? record->minutes / minutes : 1;
}

/* The first short period within a period that is `length` of them long. Both count from 1. */
static inline int dc_first_short_period(int period, int length) {
    return (period - 1) * length + 1;
}

/* By length, period, places and side. */
int dc_record_compare_place(const dc_record *a, const dc_record *b, int places);

/* By place, and then by every number and text. Not for a kind with outside numbers. */
int dc_record_compare(const dc_record *a, const dc_record *b, int places);

/* Whether two records differ in the field. */
bool dc_field_differs(const dc_field *field, const dc_record *a, const dc_record *b);

/* The first field in which two records of the kind differ, or NULL. */
const dc_field *dc_record_difference(dc_kind kind, const dc_record *a, const dc_record *b);

/* Puts the records in an order that depends on their content alone: by length, period, places,
 * side, and then every other slot. */
void dc_part_sort(dc_part *part);

/* The end of the run of sorted records that share record `from`'s period, places and side. */
size_t dc_part_group_end(const dc_part *part, size_t from);

/* Adds the records of `under` for whose period, places and side the part has none. Both must be
 * sorted, and the part stays so. */
dc_status dc_part_underlay(dc_part *part, const dc_part *under, dc_arena *arena);

static inline bool dc_field_is_text(const dc_field *field) {
    return field->type == DC_FIELD_LOCATION || field->type == DC_FIELD_NAME ||
           field->type == DC_FIELD_TYPE || field->type == DC_FIELD_DIRECTION ||
           field->type == DC_FIELD_DAY;
}

static inline bool dc_field_has(const dc_field *field, dc_field_flag flag) {
    return (field->flags & flag) != 0;
}

static inline bool dc_field_is_unsigned_volume(const dc_field *field) {
    return field->type == DC_FIELD_VOLUME && !dc_field_has(field, DC_SIGNED);
}

/* Whether its table has a column for the period. */
static inline bool dc_kind_has_periods(dc_kind kind) {
    return !dc_kinds[kind].standing || dc_kinds[kind].by_period;
}

static inline const char *dc_period_name(dc_kind kind) {
    return dc_kinds[kind].period_name ? dc_kinds[kind].period_name : "period";
}

static inline bool dc_kind_is_orders(dc_kind kind) {
    return kind <= DC_COMPLEX_ORDERS;
}

static inline bool dc_kind_is_pool(dc_kind kind) {
    return kind >= DC_BUSES && kind <= DC_BALANCING_OFFERS;
}

static inline bool dc_kind_is_study(dc_kind kind) {
    return kind >= DC_ACTUALS && kind <= DC_DEMAND_SAMPLES;
}

/* These kinds share their row checks, their rules for names, and dated rows that replace undated
 * ones. */
static inline bool dc_kind_is_pool_or_study(dc_kind kind) {
    return dc_kind_is_pool(kind) || dc_kind_is_study(kind);
}

/* What a study reads besides a day's own inputs. */
typedef struct {
    dc_kind first_kind, last_kind; /* a range; both DC_ORDERS for none */
    int history_days;              /* how many earlier days */
    const char *history_kind;      /* only days with this kind count; NULL: any */
    bool names;                    /* load the ids and participants of simple orders */
} dc_study_needs;

/* By order id, and then as in a part. The next two need that order. */
void dc_records_sort_by_order(dc_record *records, size_t count);

/* The end of the run of records that share record `from`'s id. */
size_t dc_records_order_end(const dc_record *records, size_t count, size_t from);

/* The first record with the id, or NULL. */
const dc_record *dc_record_find_order(const dc_record *records, size_t count, const char *id);

/* The part's day, or "every day". Returns `out`. */
char *dc_part_day_text(const dc_part *part, char out[DC_DATE_SIZE]);

/* The last period that any of the sorted part's records covers, in the part's length. */
int dc_part_last_period(const dc_part *part);

#endif
