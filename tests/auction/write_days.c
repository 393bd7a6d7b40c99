/* Seeded days as a native folder. */
#include "tests/auction/random_day.h"

#include <stdio.h>

enum {
    SIMPLE_FILE,
    BLOCK_FILE,
    FLEXIBLE_FILE,
    COMPLEX_FILE,
    LINE_FILE,
    LIMIT_FILE,
    BORDER_FILE,
    POSITION_FILE,
    ZONE_FILE,
    FILES
};

typedef struct {
    FILE *files[FILES];
    const random_day *day;
    const char *date;
} writer;

/* Empty for a number that stands for no limit. */
static const char *limit_text(double value) {
    return isinf(value) ? "" : text("%g", value);
}

static const char *ramp_text(const writer *w, double ramp_mw, int length) {
    return ramp_mw == 0 ? "" : limit_text(ramp_mw / (hours_of(w->day) * length));
}

/* The period in its own length, and that length. */
static const char *period_text(const writer *w, const step *s) {
    int length = s->extra_periods + 1;
    return text("%d,%g", s->period / length + 1, 60 * hours_of(w->day) * length);
}

static const char *parent_text(const choice *c, const step *s) {
    int parent = s > c->step && c->other_parents ? __builtin_ctz(c->other_parents) : c->parent;
    return parent < 0 ? "" : text("o%d", parent);
}

static void write_choice(const writer *w, const choice *c) {
    int last = 0;
    for (const choice *other = w->day->choice; other < w->day->choice + w->day->choices; other++)
        last += other->number == c->number;
    for (const step *s = c->step; s < c->step + c->steps; s++) {
        const char *order = text("%s,o%d,Z%d,%s,%.17g,%g", w->date, c->number, s->zone,
                                 s->sign > 0 ? "sell" : "buy", s->price, s->mw);
        const char *ramp = ramp_text(w, c->ramp, s->extra_periods + 1);
        if (c->type == DC_BLOCK)
            (void)fprintf(w->files[BLOCK_FILE], "%s,%d,%d,%g,%s,%s\n", order, s->period + 1,
                          s->period + 1, c->min_ratio, parent_text(c, s), c->group < 0 ? "" : "g");
        else if (c->type != DC_FLEXIBLE)
            (void)fprintf(w->files[COMPLEX_FILE], "%s,%s,%s,%g,%d,%g,%g,%s,%s\n", order,
                          period_text(w, s), dc_order_type_names[c->type], s->min_mw, s->stop,
                          c->fixed, c->variable, ramp, ramp);
        else if (s->period == 0)
            (void)fprintf(w->files[FLEXIBLE_FILE], "%s,1,%d,1\n", order, last);
    }
}

static void write_line(const writer *w, int period, int from, int to) {
    const line_terms *terms = &w->day->terms[from][to];
    double capacity_mw = w->day->capacity_mw[from][to];
    if (capacity_mw != 0 || terms->ramp_mw > 0)
        (void)fprintf(w->files[LINE_FILE], "%s,%d,Z%d,Z%d,%g,,%g,%g,%s\n", w->date, period, from,
                      to, capacity_mw, terms->loss, terms->tariff, ramp_text(w, terms->ramp_mw, 1));
    if (terms->parallel_mw > 0)
        (void)fprintf(w->files[LINE_FILE], "%s,%d,Z%d,Z%d,%g,cable%d,,,\n", w->date, period, from,
                      to, terms->parallel_mw, from + to);
}

static void write_zone(const writer *w, int period, int zone) {
    const random_day *day = w->day;
    const position_limit *own = &day->position[zone];
    for (int to = 0; to < day->zones; to++)
        write_line(w, period, zone, to);
    for (int limit = 0; day->flow_based && limit < LIMITS; limit++)
        (void)fprintf(w->files[LIMIT_FILE], "%s,%d,L%d,Z%d,%g,%g\n", w->date, period, limit, zone,
                      day->shift_factor[limit][zone], day->margin_mw[limit]);
    if (own->stated)
        (void)fprintf(w->files[POSITION_FILE], "%s,%d,Z%d,%s,%s,%s\n", w->date, period, zone,
                      limit_text(own->min_mw), limit_text(own->max_mw),
                      ramp_text(w, own->ramp_mw, 1));
    if (period == 1 && day->cap_fall[zone] > 0)
        (void)fprintf(w->files[ZONE_FILE], "%s,Z%d,%g,%g\n", w->date, zone,
                      FLOOR + day->floor_rise[zone], CAP - day->cap_fall[zone]);
}

static void write_day(const writer *w) {
    const random_day *day = w->day;
    for (const step *s = day->order; s < day->order + day->simple; s++)
        (void)fprintf(w->files[SIMPLE_FILE], "%s,%s,Z%d,%s,%g,%g,%g\n", w->date, period_text(w, s),
                      s->zone, s->sign > 0 ? "sell" : "buy", s->price, s->mw, s->price_end);
    for (int i = 0; i < day->choices; i++)
        write_choice(w, &day->choice[i]);
    for (int period = 1; period <= day->periods; period++) {
        (void)fprintf(w->files[BORDER_FILE], "%s,%d,Z0,X,%g\n", w->date, period,
                      day->export_mw[period - 1]);
        for (int zone = 0; zone < day->zones; zone++)
            write_zone(w, period, zone);
    }
}

#define CHOICE_COLUMNS "day,order_id,zone,side,price,quantity_mw,"

void write_random_days(const random_day *days, int count) {
    static const char *const headers[FILES] = {
        "day,period,period_minutes,zone,side,price,quantity_mw,price_end\n",
        CHOICE_COLUMNS "first_period,last_period,min_ratio,parent,exclusive_group\n",
        CHOICE_COLUMNS "first_period,last_period,duration\n",
        CHOICE_COLUMNS "period,period_minutes,type,min_mw,scheduled_stop,fixed_term,variable_term,"
                       "ramp_up_mw_per_h,ramp_down_mw_per_h\n",
        "day,period,from_zone,to_zone,capacity_mw,line,loss,tariff,ramp_mw_per_h\n",
        "day,period,line,zone,shift_factor,margin_mw\n",
        BORDER_FLOWS,
        "day,period,zone,min_mw,max_mw,ramp_mw_per_h\n",
        "day,zone,price_floor,price_cap\n"};
    writer w = {0};
    put_file(
        "m/market.csv",
        text("key,value\nprice_floor,%d\nprice_cap,%d\nperiod_minutes,%g\nexclusive_groups,%s\n"
             "curtailment,%s\n",
             FLOOR, CAP, 60 * hours_of(days), days->ratio_sum ? "ratio-sum" : "one",
             days->shared ? "shared" : "welfare"));
    for (int i = 0; i < FILES; i++) {
        w.files[i] = fopen(text("m/%d.csv", i), "we");
        assert_that(w.files[i] && fputs(headers[i], w.files[i]) >= 0, "cannot write");
    }
    for (int i = 0; i < count; i++) {
        w.day = &days[i];
        w.date = date_of(i);
        write_day(&w);
    }
    for (int i = 0; i < FILES; i++) {
        bool empty = ftell(w.files[i]) == (long)strlen(headers[i]);
        assert_int_equal(fclose(w.files[i]), 0);
        assert_true(!empty || remove(text("m/%d.csv", i)) == 0);
    }
}
