#include "tests/support.h"

static void on_violation(void *context, const char *day, const char *what) {
    (void)context;
    dc_append(t.notes, sizeof t.notes, "\n", "%s: %s", day, what);
}

TEST(ON_BOTH, verify_finds_each_kind_of_tampering) {
    const char *const cases[][2] = {
        {"UPDATE dc_zone_results SET sell_ratio = 0.9 WHERE zone = 'North'",
         "period 1: North does not balance"},
        {"UPDATE dc_zone_results SET margin_price = 75 WHERE zone = 'South' AND period = 1",
         "such as order s1"},
        {"UPDATE dc_zone_results SET sold_mw = 1", "not the sum of its orders"},
        {"DELETE FROM dc_zone_results WHERE period = 2",
         "4 orders have a result, but 8 were imported"},
        {"UPDATE dc_prices SET price = price + 1", "not the one its zone cleared at"},
        {"UPDATE dc_prices SET price_high = price_high + 2", "is not the mid one"},
        {"UPDATE dc_prices SET price_low = price_low - 2, price_high = price_high + 2",
         "wrongly accepted or rejected"},
        {"UPDATE dc_prices SET price_low = -600", "not within the floor and the cap"},
        {"DELETE FROM dc_prices WHERE location = 'South'", "no price is stored for South"},
        {"UPDATE dc_flows SET flow_mw = 301", "over the limit of 300"},
        {"UPDATE dc_flows SET flow_mw = 200", "yet the line could carry more"},
        {"UPDATE dc_flows SET shadow_price = 3", "has the shadow price 3"},
        {"DELETE FROM dc_flows", "no flow is stored"},
        {"UPDATE dc_run_days SET welfare = welfare + 1", "welfare and cost are stored as"},
        {"UPDATE dc_run_days SET bound = welfare - 1", "the gap"},
        {"UPDATE dc_run_days SET bound = 2 * welfare, gap = 1", "called optimal at a gap of 1"}};
    import(sample("native"));
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        replay("base");
        execute(cases[i][0]);
        t.notes[0] = '\0';
        assert_fails(
            dayclear_verify(db(), &(dayclear_verify_options){"base", on_violation, NULL}, NULL),
            "violation");
        assert_contains(t.notes, cases[i][1]);
        assert_ok(dayclear_delete_run(db(), "base"));
    }
}

TEST(ON_SQLITE, verify_shares_no_code_with_the_engines) {
    shell("! grep -rE '#include \"(auction|commitment|market|network|pricing|replay|solver)/' "
          "'%s/src/verify'",
          t.root);
}
