/* Small seeded days with every type of order and both kinds of network. */
#ifndef DC_TESTS_AUCTION_RANDOM_DAY_H
#define DC_TESTS_AUCTION_RANDOM_DAY_H

#include "tests/support.h"

#include "base/random.h"
#include "market/market.h"

enum {
    ZONES = 3,
    PERIODS = 3,
    MOST_PERIODS = 4, /* of a day with long orders */
    SIMPLE = 36,
    CHOICES = 7,
    STEPS = 2 * MOST_PERIODS,
    LIMITS = 2,
    FLOOR = 0,
    CAP = 100
};

typedef struct {
    int period, zone;
    double sign, price, price_end, mw, min_mw; /* sign: +1 sells */
    bool stop;
    int extra_periods;
} step;

/* A flexible order stands once for each start, as a group whose members share its number. */
typedef struct {
    dc_order_type type;
    int number, parent, group;
    double min_ratio, fixed, variable, ramp;
    int steps;
    step step[STEPS];
    unsigned other_parents; /* a bit for each */
} choice;

/* Of one direction; a ramp of 0 stands for none. Ramps are for one period, here and in a choice. */
typedef struct {
    double loss, tariff, ramp_mw, parallel_mw;
} line_terms;

typedef struct {
    bool stated;
    double min_mw, max_mw, ramp_mw;
} position_limit;

typedef struct {
    int zones, periods, simple, choices;
    bool flow_based;
    step order[SIMPLE];
    choice choice[CHOICES];
    double capacity_mw[ZONES][ZONES], export_mw[MOST_PERIODS];
    double shift_factor[LIMITS][ZONES], margin_mw[LIMITS];
    bool half_hours, ratio_sum, shared;
    line_terms terms[ZONES][ZONES];
    position_limit position[ZONES];
    double floor_rise[ZONES], cap_fall[ZONES]; /* a zone's own limits, from the market's */
} random_day;

typedef enum {
    WITH_STEPS,
    WITH_SLOPES,
    BLOCKS_ALONE,
    BLOCKS_IN_ONE_ZONE,
    /* Half-hours, with long orders and the network's and the orders' further terms. */
    WITH_TERMS,
    WITH_TERMS_AND_RATIO_SUMS,
    WITH_TERMS_AND_SLOPES,
    SHORT_OF_POWER, /* the same with many price takers, and shared curtailment */
    SHORT_WITH_SIMPLE_ORDERS
} day_shape;

static inline bool one_in(dc_random *random, int n) {
    return dc_random_int(random, 1, n) == 1;
}

static inline unsigned parents_of(const choice *c) {
    return c->other_parents | (c->parent < 0 ? 0 : 1U << c->parent);
}

static inline double hours_of(const random_day *day) {
    return day->half_hours ? 0.5 : 1;
}

/* In random_terms.c. */
void add_random_terms(dc_random *random, day_shape shape, random_day *day);

/* In write_days.c: writes the days as the folder m. */
void write_random_days(const random_day *days, int count);

/* Makes the days and imports them as a market. */
random_day *import_random_days(uint64_t seed, int count, day_shape shape);

/* The usual count, times $DAYCLEAR_DAYS_TIMES. */
int day_count(int usual);

const char *date_of(int index);

/* The most welfare of any choice of orders with prices that keep within the caps; NAN if there is
 * none. By LPs that share nothing with the engine, and so for days without slopes. */
double enumerate(const random_day *day, double max_loss, double max_missed,
                 bool *prices_not_unique);

#endif
