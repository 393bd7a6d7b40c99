/* Seeded random zonal days against a plain LP, with a column an order and a row a zone. */
#include "tests/support.h"

#include "base/random.h"
#include "solver/lp.h"

#include <stdio.h>

enum { MOST_ZONES = 6, MOST_ORDERS = 40, PERIODS = 4, FLOOR = -20, CAP = 100, SLICES = 200 };

typedef struct {
    int zones, orders;
    struct {
        int zone;
        double sign, price, price_end, mw; /* sign: +1 sells */
    } order[MOST_ORDERS];
    double capacity_mw[MOST_ZONES][MOST_ZONES], export_mw[MOST_ZONES];
} book;

/* Few prices and round volumes, so that ties and exact crossings are common. */
static book random_book(dc_random *random, bool slopes) {
    book b = {.zones = dc_random_int(random, 1, MOST_ZONES)};
    b.orders = dc_random_int(random, b.zones, MOST_ORDERS);
    for (int i = 0; i < b.orders; i++) {
        b.order[i].zone = i < b.zones ? i : dc_random_int(random, 0, b.zones - 1);
        b.order[i].sign = dc_random_int(random, 0, 1) ? 1 : -1;
        b.order[i].price = b.order[i].price_end = 10 * dc_random_int(random, -3, 11);
        b.order[i].mw = 5 * dc_random_int(random, 0, 8);
        if (slopes && dc_random_int(random, 0, 1))
            b.order[i].price_end += b.order[i].sign * dc_random_int(random, 1, 60);
    }
    for (int from = 0; from < b.zones; from++) {
        b.export_mw[from] = dc_random_int(random, 0, 11) ? 0 : 5 * dc_random_int(random, -2, 2);
        for (int to = 0; to < b.zones; to++)
            b.capacity_mw[from][to] =
                from == to || dc_random_int(random, 0, 1) ? 0 : 5 * dc_random_int(random, 1, 6);
    }
    return b;
}

static size_t add_orders(dc_lp *lp, const book *b, int zone, dc_term *terms) {
    size_t count = 0;
    for (int i = 0; i < b->orders; i++) {
        double sign = b->order[i].sign;
        int slices = b->order[i].price == b->order[i].price_end ? 1 : SLICES;
        for (int slice = 0; b->order[i].zone == zone && slice < slices; slice++) {
            double price = b->order[i].price +
                           (b->order[i].price_end - b->order[i].price) * (slice + 0.5) / slices;
            if (sign > 0 ? price > CAP : price < FLOOR)
                continue;
            double profit = -sign * fmin(CAP, fmax(FLOOR, price));
            terms[count++] =
                (dc_term){dc_lp_add_column(lp, 0, b->order[i].mw / slices, profit), sign};
        }
    }
    return count;
}

/* NAN if the fixed flows cannot be met. */
static double best_welfare(const book *b) {
    static dc_term terms[MOST_ORDERS * SLICES + 2 * MOST_ZONES];
    dc_lp *lp = NULL;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_new(&t.error, &lp));
    for (int i = 0; i < b->zones * b->zones; i++)
        dc_lp_add_column(lp, 0, b->capacity_mw[i / b->zones][i % b->zones], 0);
    for (int zone = 0; zone < b->zones; zone++) {
        size_t count = add_orders(lp, b, zone, terms);
        for (int other = 0; other < b->zones; other++) {
            if (other != zone) {
                terms[count++] = (dc_term){zone * b->zones + other, -1};
                terms[count++] = (dc_term){other * b->zones + zone, 1};
            }
        }
        dc_lp_add_row(lp, b->export_mw[zone], b->export_mw[zone], terms, count);
    }
    assert_ok(dc_lp_solve(lp, &outcome));
    double welfare = outcome == DC_LP_OPTIMAL ? dc_lp_objective(lp) : NAN;
    dc_lp_free(lp);
    return welfare;
}

static void write_book(FILE *files[3], const char *when, const book *b) {
    for (int i = 0; i < b->orders; i++)
        (void)fprintf(files[0], "%s,Z%d,%s,%g,%g,%g\n", when, b->order[i].zone,
                      b->order[i].sign > 0 ? "sell" : "buy", b->order[i].price, b->order[i].mw,
                      b->order[i].price_end);
    for (int from = 0; from < b->zones; from++) {
        (void)fprintf(files[2], "%s,Z%d,X,%g\n", when, from, b->export_mw[from]);
        for (int to = 0; to < b->zones; to++)
            if (b->capacity_mw[from][to] > 0)
                (void)fprintf(files[1], "%s,Z%d,Z%d,%g\n", when, from, to,
                              b->capacity_mw[from][to]);
    }
}

static const char *day_of(int index) {
    return text("%d-01-%02d", 2000 + index / 30, 1 + index % 30);
}

static book *replay_random_days(uint64_t seed, int days, bool slopes) {
    dc_random random = {seed};
    book *books = NULL;
    assert_ok(DC_ALLOC(&t.arena, books, days * PERIODS));
    put_file("m/market.csv", text("key,value\nprice_floor,%d\nprice_cap,%d\n", FLOOR, CAP));
    FILE *files[3] = {fopen("m/o.csv", "we"), fopen("m/c.csv", "we"), fopen("m/b.csv", "we")};
    const char *const headers[] = {"day,period,zone,side,price,quantity_mw,price_end\n", CAPACITIES,
                                   BORDER_FLOWS};
    for (int i = 0; i < 3; i++)
        assert_that(files[i] && fputs(headers[i], files[i]) >= 0, "cannot write");
    for (int i = 0; i < days * PERIODS; i++) {
        books[i] = random_book(&random, slopes);
        write_book(files, text("%s,%d", day_of(i / PERIODS), i % PERIODS + 1), &books[i]);
    }
    for (int i = 0; i < 3; i++)
        assert_int_equal(fclose(files[i]), 0);
    import("m");
    dayclear_replay_options options = run_named("base");
    dayclear_replay_summary summary;
    dayclear_verify_summary checked;
    (void)dayclear_replay(db(), &options, &summary);
    (void)dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, &checked);
    assert_that(checked.violations == 0 && checked.days_checked == summary.days_cleared, "%s",
                dayclear_message(db()));
    assert_true(summary.days_cleared + summary.days_failed == days &&
                summary.days_cleared > days / 2);
    return books;
}

/* False for a day that rightly failed. */
static bool check_welfare(const book *books, int day, double tolerance) {
    double welfare = 0;
    for (int period = 0; period < PERIODS; period++)
        welfare += best_welfare(&books[day * PERIODS + period]);
    assert_rows(text("SELECT status FROM run_days WHERE day = '%s'", day_of(day)),
                isnan(welfare) ? "failed" : "optimal");
    if (isnan(welfare))
        return false;
    double stored = number(text("SELECT welfare FROM run_days WHERE day = '%s'", day_of(day)));
    assert_near(stored, welfare, tolerance);
    return true;
}

/* A price range's ends are what a little less, or more, export from the zone is worth. */
static void check_ranges(book b, const char *day) {
    double welfare = best_welfare(&b);
    for (int zone = 0; zone < b.zones; zone++) {
        for (int way = -1; way <= 1; way += 2) {
            b.export_mw[zone] += way;
            double slope = way * (welfare - best_welfare(&b));
            b.export_mw[zone] -= way;
            double stored = number(
                text("SELECT %s FROM prices WHERE day = '%s' AND period = 1 AND location = 'Z%d'",
                     way < 0 ? "price_low" : "price_high", day, zone));
            assert_near(stored, isnan(slope) ? way < 0 ? FLOOR : CAP : slope, 1e-6);
        }
    }
}

TEST(ON_SQLITE, step_orders_agree_with_the_lp_in_welfare_and_price_ranges) {
    enum { DAYS = 300 };
    const book *books = replay_random_days(1, DAYS, false);
    for (int day = 0; day < DAYS; day++)
        if (check_welfare(books, day, 1e-5))
            check_ranges(books[(size_t)day * PERIODS], day_of(day));
}

TEST(ON_BOTH, linear_orders_agree_with_a_finely_stepped_lp) {
    enum { DAYS = 40 };
    const book *books = replay_random_days(2, DAYS, true);
    for (int day = 0; day < DAYS; day++)
        check_welfare(books, day, 0.3);
}
