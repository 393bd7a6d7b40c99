/* Gives a seeded day some of the further terms of European orders and networks. */
#include "tests/auction/random_day.h"

/* Makes the step last the whole hour that it is in, if the day has all of that. */
static bool lengthen(const random_day *day, step *s) {
    if ((s->period | 1) >= day->periods)
        return false;
    s->period &= ~1;
    s->extra_periods = 1;
    return true;
}

/* The first orders keep the day in half-hours, and give each period one. */
static void add_long_orders(dc_random *random, random_day *day) {
    for (int i = day->periods; i < day->simple; i++)
        if (one_in(random, 3))
            (void)lengthen(day, &day->order[i]);
    for (choice *c = day->choice; c < day->choice + day->choices; c++)
        if (c->type > DC_FLEXIBLE && day->periods % 2 == 0 && one_in(random, 2))
            for (int at = 0; at < c->steps; at++)
                assert_true(lengthen(day, &c->step[at]));
}

static bool has_links(const random_day *day, int index) {
    for (int i = 0; i < day->choices; i++)
        if (parents_of(&day->choice[i]) >> index & 1)
            return true;
    return parents_of(&day->choice[index]) != 0;
}

/* A row names one parent, so a second needs a second period. Parents come earlier but in a loop,
 * whose blocks have no links yet: so no longer cycle can arise. */
static void add_links(dc_random *random, random_day *day) {
    for (int i = 1; i < day->choices; i++) {
        choice *c = &day->choice[i];
        int other = dc_random_int(random, 0, i - 1);
        if (c->type != DC_BLOCK || day->choice[other].type != DC_BLOCK)
            continue;
        if (c->parent >= 0 && c->steps > 1 && other != c->parent) {
            c->other_parents = 1U << other;
        } else if (!has_links(day, i) && !has_links(day, other) && one_in(random, 2)) {
            c->parent = other;
            day->choice[other].parent = i;
        }
    }
}

static void add_order_terms(dc_random *random, random_day *day) {
    for (choice *c = day->choice; c < day->choice + day->choices; c++) {
        if (c->type == DC_SCALABLE)
            c->step->stop = one_in(random, 2);
        if (c->type == DC_BLOCK && day->ratio_sum && one_in(random, 2)) {
            c->group = CHOICES;
            c->min_ratio = 0.25 * dc_random_int(random, 1, 3);
        }
    }
    add_links(random, day);
}

/* One line may be lossy, since enumeration tries both of its directions in each period. */
static void add_line_terms(dc_random *random, random_day *day, int from, int to) {
    line_terms *both[] = {&day->terms[from][to], &day->terms[to][from]};
    bool lossy = to == 1 && one_in(random, 2);
    bool ramped = one_in(random, 3);
    for (int way = 0; way < 2; way++) {
        both[way]->loss = lossy ? 0.125 * dc_random_int(random, way, 2) : 0;
        both[way]->tariff = one_in(random, 6) ? 5 : 0;
        both[way]->ramp_mw = ramped ? 2.5 * dc_random_int(random, 1, 2) : 0;
        both[way]->parallel_mw = one_in(random, 8) ? 5 : 0;
    }
    if (day->capacity_mw[from][to] > 0 && one_in(random, 6))
        day->capacity_mw[to][from] = -2.5;
}

static void add_zone_terms(dc_random *random, random_day *day, int zone) {
    if (day->zones > 1 && one_in(random, 5))
        day->position[zone] = (position_limit){
            true, one_in(random, 2) ? -INFINITY : -2.5 * dc_random_int(random, 0, 3),
            one_in(random, 2) ? INFINITY : 2.5 * dc_random_int(random, 0, 3),
            one_in(random, 2) ? 2.5 : 0};
    if (!day->shared && one_in(random, 10)) {
        day->floor_rise[zone] = 10 * dc_random_int(random, 0, 2);
        day->cap_fall[zone] = 10 * dc_random_int(random, 1, 5);
    }
}

void add_random_terms(dc_random *random, day_shape shape, random_day *day) {
    bool plain = shape == SHORT_WITH_SIMPLE_ORDERS;
    day->half_hours = true;
    day->ratio_sum = shape == WITH_TERMS_AND_RATIO_SUMS;
    day->shared = shape >= SHORT_OF_POWER;
    for (step *s = day->order; day->shared && s < day->order + day->simple; s++) {
        bool takes = s->sign < 0 ? !one_in(random, 3) : !plain && one_in(random, 4);
        s->price = !takes ? 5 + 0.9 * s->price : s->sign < 0 ? CAP : FLOOR;
        s->price_end = s->price;
    }
    if (plain) {
        day->choices = 0;
        memset(day->export_mw, 0, sizeof day->export_mw);
        return;
    }
    if (one_in(random, 2))
        add_long_orders(random, day);
    add_order_terms(random, day);
    bool network_terms = !one_in(random, 3);
    for (int from = 0; network_terms && from < day->zones; from++) {
        for (int to = from + 1; to < day->zones; to++)
            add_line_terms(random, day, from, to);
        add_zone_terms(random, day, from);
    }
}
