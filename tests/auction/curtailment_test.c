/* Shared curtailment against its definition, by plain LPs. */
#include "tests/auction/plain_lp.h"

enum { CELLS = MOST_PERIODS * ZONES };

typedef struct {
    const random_day *day;
    double demand_mw[CELLS], supply_mw[CELLS], served_mw[CELLS];
} service;

static bool takes_price(const step *s) {
    return s->sign < 0 && s->price == CAP;
}

static service read_service(const random_day *day, const char *date) {
    service own = {day};
    for (const step *s = day->order; s < day->order + day->simple; s++) {
        own.demand_mw[cell_of(day, s)] += takes_price(s) ? s->mw : 0;
        own.supply_mw[cell_of(day, s)] += s->sign > 0 ? s->mw : 0;
    }
    for (int cell = 0; cell < day->periods * day->zones; cell++)
        if (own.demand_mw[cell] > 0)
            own.served_mw[cell] =
                own.demand_mw[cell] -
                number(
                    text("SELECT curtailed_mw FROM zone_results WHERE day = '%s' AND period = %d "
                         "AND zone = 'Z%d'",
                         date, cell / day->zones + 1, cell % day->zones));
    return own;
}

/* Every cell keeps its local matching, and its service up to the ratio. */
static void keep_service(const service *own, double ratio, programme *p) {
    const random_day *day = own->day;
    build_programme(day, 0, p);
    for (int cell = 0; cell < day->periods * day->zones; cell++) {
        double local_mw = fmin(own->demand_mw[cell], own->supply_mw[cell]);
        double kept_mw = fmin(own->served_mw[cell], ratio * own->demand_mw[cell]);
        int row = add_row(p, fmax(local_mw, kept_mw) - 1e-7, INFINITY);
        for (int i = 0; i < day->simple; i++)
            p->matrix[row][i] = takes_price(&day->order[i]) && cell_of(day, &day->order[i]) == cell;
    }
}

/* A cell could get more only by taking another below its own ratio. */
static void assert_fair(const service *own, int cell, programme *p) {
    const random_day *day = own->day;
    assert_true(own->served_mw[cell] >= fmin(own->demand_mw[cell], own->supply_mw[cell]) - 1e-6);
    keep_service(own, own->served_mw[cell] / own->demand_mw[cell] + 1e-3, p);
    for (int i = 0; i < day->simple; i++)
        p->profit[i] = takes_price(&day->order[i]) && cell_of(day, &day->order[i]) == cell;
    double most_mw = solve_programme(p);
    assert_that(most_mw <= own->served_mw[cell] + 1e-4, "cell %d could get %g, not %g", cell,
                most_mw, own->served_mw[cell]);
}

TEST(ON_SQLITE, shared_curtailment_is_as_equal_as_the_network_allows) {
    static programme p;
    int count = day_count(120);
    int shared = 0;
    const random_day *days = import_random_days(13, count, SHORT_WITH_SIMPLE_ORDERS);
    replay("r");
    for (int i = 0; i < count; i++) {
        service own = read_service(&days[i], date_of(i));
        for (int cell = 0; cell < days[i].periods * days[i].zones; cell++) {
            if (own.served_mw[cell] >= own.demand_mw[cell] - 1e-6)
                continue;
            assert_fair(&own, cell, &p);
            shared += own.served_mw[cell] > own.supply_mw[cell] + 1e-6;
        }
        keep_service(&own, 1, &p);
        double welfare = number(text("SELECT welfare FROM run_days WHERE day = '%s'", date_of(i)));
        assert_that(fabs(solve_programme(&p) * hours_of(&days[i]) - welfare) < 1e-2,
                    "%s: welfare %g", date_of(i), welfare);
    }
    assert_true(shared > count / 4);
    assert_rows(text("SELECT count(*) FROM prices WHERE price < %d OR price > %d", FLOOR, CAP),
                "0");
    assert_rows("SELECT DISTINCT status FROM run_days", "optimal");
}
