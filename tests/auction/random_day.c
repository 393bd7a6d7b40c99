#include "tests/auction/random_day.h"

#include "tests/sizes.h"

const char *date_of(int index) {
    return text("%d-%02d-%02d", 2000 + index / 336, 1 + index / 28 % 12, 1 + index % 28);
}

int day_count(int usual) {
    return case_count(usual);
}

/* Few prices and round volumes, so that ties and ranges of prices are common. */
static step random_step(dc_random *random, const random_day *day) {
    step s = {dc_random_int(random, 0, day->periods - 1), dc_random_int(random, 0, day->zones - 1),
              one_in(random, 2) ? 1 : -1, 10.0 * dc_random_int(random, 0, 10),
              .mw = 5.0 * dc_random_int(random, 1, 4)};
    s.price_end = s.price;
    return s;
}

static void add_block(dc_random *random, random_day *day, choice c, step s) {
    c.min_ratio = one_in(random, 5) ? 0.25 * dc_random_int(random, 1, 3) : 1;
    c.group = one_in(random, 4) ? CHOICES : -1;
    int parent = dc_random_int(random, 0, day->choices);
    c.parent = parent < day->choices && day->choice[parent].type == DC_BLOCK && one_in(random, 2)
                   ? parent
                   : -1;
    for (int period = s.period; period < day->periods && (c.steps == 0 || !one_in(random, 3));
         period++) {
        s.period = period;
        s.min_mw = s.mw = 5.0 * dc_random_int(random, 1, 7);
        c.step[c.steps++] = s;
    }
    day->choice[day->choices++] = c;
}

static void add_flexible(random_day *day, choice c, step s) {
    c.group = c.number;
    c.steps = 1;
    s.min_mw = s.mw;
    for (s.period = 0; s.period < day->periods && day->choices < CHOICES; s.period++) {
        c.step[0] = s;
        day->choice[day->choices++] = c;
    }
}

/* An income depends on how ties are broken, so those orders' steps have prices of their own. */
static void add_complex(dc_random *random, random_day *day, choice c, step s) {
    bool income = c.type == DC_MINIMUM_INCOME;
    c.fixed = c.type == DC_GRADIENT ? 0 : 50.0 * dc_random_int(random, 0, 6);
    c.variable = income ? 10.0 * dc_random_int(random, 0, 5) : 0;
    c.ramp =
        c.type == DC_GRADIENT || one_in(random, 5) ? 2.5 * dc_random_int(random, 1, 3) : INFINITY;
    for (s.period = 0; s.period < day->periods; s.period++) {
        for (int i = dc_random_int(random, 1, 2); i > 0; i--) {
            s.price = 10.0 * dc_random_int(random, 0, 9) +
                      (income ? dc_random_int(random, 1, 9999) / 1024.0 : 0);
            s.mw = 5.0 * dc_random_int(random, 1, 3);
            s.min_mw = c.type == DC_SCALABLE && one_in(random, 3) ? 5 : 0;
            s.stop = income && s.period == 0 && one_in(random, 3);
            c.step[c.steps++] = s;
        }
    }
    day->choice[day->choices++] = c;
}

static void add_network(dc_random *random, random_day *day) {
    day->flow_based = day->zones > 1 && one_in(random, 2);
    bool lines = !day->flow_based || one_in(random, 4);
    for (int from = 0; from < day->zones; from++) {
        for (int to = 0; lines && to < day->zones; to++)
            day->capacity_mw[from][to] = from == to ? 0 : 5.0 * dc_random_int(random, 0, 3);
        for (int limit = 0; limit < LIMITS; limit++)
            day->shift_factor[limit][from] = 0.25 * dc_random_int(random, -2, 2);
    }
    for (int limit = 0; limit < LIMITS; limit++)
        day->margin_mw[limit] = 2.5 * dc_random_int(random, 0, 3);
    for (int period = 0; period < day->periods; period++)
        day->export_mw[period] = one_in(random, 12) ? 5.0 * dc_random_int(random, -2, 2) : 0;
}

static random_day make_day(dc_random *random, day_shape shape) {
    bool slopes = shape == WITH_SLOPES || shape == WITH_TERMS_AND_SLOPES;
    random_day day = {.zones = one_in(random, 3) ? 1 : dc_random_int(random, 1, ZONES)};
    day.periods = dc_random_int(random, 1, shape >= WITH_TERMS ? MOST_PERIODS : PERIODS);
    day.simple = one_in(random, 4) ? dc_random_int(random, day.periods, SIMPLE / 3)
                                   : dc_random_int(random, SIMPLE / 3, SIMPLE);
    for (int i = 0; i < day.simple; i++) {
        step *s = &day.order[i];
        *s = random_step(random, &day);
        s->period = i < day.periods ? i : s->period;
        s->price_end += slopes && one_in(random, 2) ? s->sign * dc_random_int(random, 1, 40) : 0;
    }
    bool only_blocks = one_in(random, 3);
    for (int wanted = dc_random_int(random, 2, CHOICES); day.choices < wanted;) {
        int type = only_blocks ? 0 : dc_random_int(random, -3, DC_GRADIENT);
        choice c = {(dc_order_type)(type < 0 ? 0 : type), day.choices, -1, -1, 1, .ramp = INFINITY};
        step s = random_step(random, &day);
        s.price =
            one_in(random, 4) ? 5.0 * dc_random_int(random, 1, 19) : dc_random_int(random, 25, 55);
        s.sign = one_in(random, 4) ? -1 : 1;
        if (c.type == DC_BLOCK)
            add_block(random, &day, c, s);
        else if (c.type == DC_FLEXIBLE)
            add_flexible(&day, c, s);
        else
            add_complex(random, &day, c, s);
    }
    add_network(random, &day);
    if (shape >= WITH_TERMS)
        add_random_terms(random, shape, &day);
    return day;
}

/* Blocks near the money on a curve of many small steps, so that most choices have paradoxes. */
static random_day make_one_zone(dc_random *random) {
    random_day day = {.zones = 1, .periods = dc_random_int(random, 1, 2), .simple = SIMPLE};
    for (int i = 0; i < SIMPLE; i++) {
        double price = dc_random_int(random, 1, 99);
        day.order[i] = (step){i / 2 % day.periods,
                              0,
                              i % 2 ? 1 : -1,
                              price,
                              price,
                              .mw = dc_random_int(random, 2, 9)};
    }
    while (day.choices < CHOICES) {
        step s = random_step(random, &day);
        s.price = dc_random_int(random, 35, 65);
        add_block(random, &day, (choice){DC_BLOCK, day.choices, .ramp = INFINITY}, s);
    }
    return day;
}

/* Few volumes, so that many choices balance. */
static random_day make_blocks(dc_random *random) {
    random_day day = {.zones = 1, .periods = dc_random_int(random, 1, 2), .choices = CHOICES};
    for (int i = 0; i < CHOICES; i++) {
        choice *c = &day.choice[i];
        *c = (choice){DC_BLOCK, i, -1, -1, 1, .ramp = INFINITY};
        step s = {.sign = i % 2 ? 1 : -1, .price = dc_random_int(random, 10, 90)};
        s.mw = s.min_mw = 10.0 * dc_random_int(random, 1, 3);
        for (s.period = i > 0 && one_in(random, 4) ? day.periods - 1 : 0; s.period < day.periods;
             s.period++)
            c->step[c->steps++] = s;
    }
    return day;
}

random_day *import_random_days(uint64_t seed, int count, day_shape shape) {
    dc_random random = {seed};
    random_day *days = NULL;
    assert_ok(DC_ALLOC(&t.arena, days, count));
    for (int i = 0; i < count; i++)
        days[i] = shape == BLOCKS_ALONE         ? make_blocks(&random)
                  : shape == BLOCKS_IN_ONE_ZONE ? make_one_zone(&random)
                                                : make_day(&random, shape);
    write_random_days(days, count);
    import("m");
    return days;
}
