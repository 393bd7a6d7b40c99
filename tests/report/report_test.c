/* The report, as headless Chromium shows it. */
#include "tests/support.h"

#define MARKUP "<img src=x onerror=alert(1)></title></svg>"
#define MARKUP_AS_TEXT "&lt;img src=x onerror=alert(1)&gt;&lt;/title&gt;&lt;/svg&gt;"

static void browse(const char *options) {
    shell("env -u LD_PRELOAD HOME=$PWD chromium --headless --no-sandbox --disable-gpu "
          "--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "
          "--allow-file-access-from-files %s >seen",
          options);
}

/* What inspect.html makes of the page, which must have no fault. */
static const char *seen(ending reported) {
    assert_that(reported.status == 0, "%s", reported.err);
    put_file("report.html", reported.out);
    put_file("inspect.html", file_text(text("%s/tests/report/inspect.html", t.root)));
    browse("--dump-dom inspect.html");
    const char *found = strstr(file_text("seen"), "faults=");
    assert_that(found && dc_starts_with(found, "faults=\n"), "%.400s", found ? found : "no page");
    return found;
}

TEST(ON_BOTH | IN_BROWSER, an_auctions_report_has_what_applies_and_names_stay_text) {
    shell("\"$DAYCLEAR_BUILD/make-example\" m 3 && sed -i 's|Island|" MARKUP "|g' m/*.csv");
    put_file("m/published.csv", "day,period,location,price\n2025-03-01,1,North,80\n"
                                "2025-03-01,2,North,90\n");
    import("m");
    const char *base = "base" MARKUP;
    replay(base);
    const char *page = seen(command("report", "--run", base));
    assert_contains(page,
                    "sections=Against published prices; Prices; Supply and demand; "
                    "Congestion; Settlement; Gaps and failed days\ncharts=7\nbase" MARKUP_AS_TEXT);
    assert_contains(page, "Of 2 published prices");
    assert_contains(page, "\n" MARKUP_AS_TEXT "\t");
    store_scenario("cold", "action,target,value\nscale,demand,1.1\n");
    assert_int_equal(command("replay", "--scenario", "cold").status, 0);
    page = seen(command("report", "--run", "cold", "--against", base, "--period", "2025-03-02:5",
                        "--location", "North"));
    assert_contains(page, "sections=Against base" MARKUP_AS_TEXT "; Prices;");
    assert_contains(page, "scale demand, value 1.1");
    assert_contains(page, "\nbuyers\tNorth\t");
    assert_contains(page, "2025-03-02, period 5, North");
}

TEST(ON_BOTH | IN_BROWSER, a_pools_report_has_generation_and_the_rules_and_prints) {
    import(sample("pool"));
    assert_int_equal(command("replay", "--pricing", "convex-hull,aic").status, 0);
    const char *page = seen(command("report", "--run", "pool"));
    assert_contains(page, "Generation; Pricing rules; Gaps and failed days");
    assert_contains(page, "convex-hull\t2");
    browse("--print-to-pdf=report.pdf report.html");
    assert_true(dc_starts_with(file_text("report.pdf"), "%PDF"));
}

TEST(ON_SQLITE | IN_BROWSER, a_report_shows_paradoxes_and_failed_days) {
    import(sample("blocks"));
    assert_int_equal(command("replay", "--rule", "no-prb").status, 0);
    assert_contains(seen(command("report", "--run", "blocks")), "Paradoxical blocks");
    put_file("lost/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\ng,A,0,1,1\n");
    put_file("lost/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,1\n");
    put_file("lost/capacities.csv", CAPACITIES "2024-01-01,1,A,B,1\n");
    import("lost", .market = "lost");
    assert_int_equal(command("replay", "--market", "lost").status, 1);
    assert_contains(seen(command("report", "--run", "lost")), "2024-01-01\tfailed");
}

TEST(ON_BOTH | IN_BROWSER, a_frontiers_report_marks_both_rules) {
    import(text("%s/import/examples/one-block-too-big", t.root));
    assert_int_equal(command("study", "frontier").status, 0);
    assert_contains(seen(command("report", "--run", "frontier")), "sections=Frontier; Prices");
    assert_contains(file_text("report.html"), "<title>no-prb\nloss, currency: 950\n");
}

TEST(ON_SQLITE, a_report_that_fails_leaves_the_earlier_file) {
    import(sample("native"));
    replay("base");
    put_file("out.html", "earlier");
    const char *const faults[][2] = {
        {"--against", "absent"}, {"--location", "absent"}, {"--period", "2024-01-15:9"}};
    for (size_t i = 0; i < DC_COUNT(faults); i++) {
        ending ended =
            command("report", "--run", "base", "-o", "out.html", faults[i][0], faults[i][1]);
        assert_int_equal(ended.status, 1);
        assert_contains(ended.err, faults[i][1]);
    }
    assert_string_equal(file_text("out.html"), "earlier");
    assert_contains(command("report", "--run", "base", "-o", t.database).err, "not overwritten");
    assert_rows("SELECT count(*) FROM runs", "1");
}
