/* The frontier and the compromise rule, on a known case and against enumeration. */
#include "tests/auction/random_day.h"

/* Ceyhan's Example 3. */
static void import_one_block_too_big(void) {
    import(text("%s/import/examples/one-block-too-big", t.root));
}

static dayclear_replay_options study(const char *run) {
    dayclear_replay_options options = run_named(run);
    options.study = "frontier";
    return options;
}

#define PIECES "SELECT welfare, loss_from, missed_from, loss_to, missed_to FROM frontier "

TEST(ON_BOTH, one_block_too_big_has_an_edge_and_a_point) {
    import_one_block_too_big();
    replay_with(study("f"));
    assert_rows(PIECES "ORDER BY piece", "1430 70 50 0 400; 1050 950 0 950 0");
    assert_rows("SELECT piece, order_id FROM frontier_blocks ORDER BY 1, 2", "1 b1; 1 b2; 2 b3");
    assert_rows("SELECT piece, price_from, price_to FROM frontier_prices ORDER BY 1",
                "1 30 37; 2 10 10");
    assert_rows("SELECT case_name, value FROM study_results WHERE measure = 'welfare' ORDER BY 1",
                "no-pab 1430; no-prb 1050");
    assert_int_equal(replay_with(study("f")).days_kept, 1);
    assert_contains(command("study", "frontier", "--run", "f", "--give-up", "100").err,
                    "--give-up was not set and is now 100");
    assert_int_equal(command("study", "frontier", "--give-up", "100").status, 0);
    assert_rows(PIECES "WHERE run = 'frontier'", "1430 70 50 0 400");
    assert_int_equal(command("price", "--run", "frontier", "--pricing", "convex-hull").status, 0);
}

TEST(ON_SQLITE, verify_finds_tampering_with_a_frontier) {
    static const char *const cases[][2] = {
        {"dc_frontier SET loss_from = 60 WHERE piece = 1",
         "piece 1 of the frontier: the orders give"},
        {"dc_frontier SET welfare = 1100 WHERE piece = 2",
         "piece 2 of the frontier: the orders give"},
        {"dc_point_zone_results SET price = 45 WHERE point = 1", "piece 1 of the frontier"},
        {"dc_point_order_verdicts SET accepted = 1, accepted_ratio = 1", "piece 1 of the frontier"},
        {"dc_point_zone_results SET buy_ratio = 0.5, margin_price = 50",
         "piece 1 of the frontier"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        fresh_database();
        import_one_block_too_big();
        replay_with(study("f"));
        execute(text("UPDATE %s", cases[i][0]));
        assert_fails(dayclear_verify(db(), &(dayclear_verify_options){.run = "f"}, NULL),
                     cases[i][1]);
    }
}

TEST(ON_SQLITE, a_market_without_blocks_has_one_point_and_a_pool_is_refused) {
    import(sample("jepx"));
    replay_with(study("f"));
    assert_rows("SELECT count(*), sum(loss_from + missed_to) FROM frontier f JOIN run_days d "
                "USING (day) WHERE abs(f.welfare - d.welfare) < 1e-3",
                "1 0");
    import(sample("pool"), .market = "pool");
    ending ended = command("study", "frontier", "--market", "pool");
    assert_int_equal(ended.status, 2);
    assert_contains(ended.err, "study frontier is for auctions, and market pool is a pool");
    assert_contains(command("study", "frontiers").err, "there is no study");
    assert_contains(command("study", "frontier", "--market", "jepx", "--epsilon", "-1").err,
                    "--epsilon: \"-1\" is not a number from 0");
    assert_contains(command("replay", "--market", "jepx", "--less-loss", "1").err, "not an option");
}

TEST(ON_SQLITE, a_frontier_says_what_its_time_did_not_reach) {
    import_one_block_too_big();
    dayclear_replay_options options = study("f");
    options.time_limit_s = 1e-9;
    replay_with(options);
    assert_contains(rows("SELECT status, message FROM run_days"),
                    "feasible stopped at the time limit");
    assert_true(number("SELECT max(value) FROM study_results WHERE case_name LIKE 'unsearched%' "
                       "AND measure = 'welfare'") >= 1050);
}

/* The most welfare of the day's pieces that reach the caps; NAN if none does. */
static double best_piece(int day, double max_loss, double max_missed) {
    double best = number(text("SELECT coalesce(max(welfare), -1e9) FROM frontier WHERE day = '%s' "
                              "AND loss_to <= %.17g AND "
                              "CASE WHEN loss_from <= %.17g THEN missed_from ELSE missed_to + "
                              "(missed_from - missed_to) * "
                              "(%.17g - loss_to) / (loss_from - loss_to) END <= %.17g",
                              date_of(day), max_loss, max_loss, max_loss, max_missed));
    return best == -1e9 ? NAN : best;
}

static void assert_agreement(const random_day *days, int day, double max_loss, double max_missed) {
    bool range = false;
    if (max_loss < 0 || max_missed < 0)
        return;
    double expected = enumerate(&days[day], max_loss, max_missed, &range);
    double found = best_piece(day, max_loss, max_missed);
    assert_that(isnan(expected) ? isnan(found) : fabs(found - expected) < 1e-3,
                "%s at a loss of %.10g and a miss of %.10g: %.10g, not %.10g", date_of(day),
                max_loss, max_missed, found, expected);
}

/* Each piece is reached and no more, and nothing is missing beside it or anywhere else. */
static void check_day(const random_day *days, int day, dc_random *random) {
    const double hair = 0.0731;
    const char *where = text("FROM frontier WHERE day = '%s'", date_of(day));
    for (int piece = (int)number(text("SELECT count(*) %s", where)); piece > 0; piece--) {
        double share = dc_random_between(random, 0.2, 0.8);
        double sums[2];
        for (int i = 0; i < 2; i++)
            sums[i] =
                number(text("SELECT %g * %s_from + %.17g * %s_to %s AND piece = %d", share,
                            i ? "missed" : "loss", 1 - share, i ? "missed" : "loss", where, piece));
        assert_agreement(days, day, sums[0] + hair, sums[1] + hair);
        assert_agreement(days, day, sums[0] - hair, 1e7);
        assert_agreement(days, day, 1e7, sums[1] - hair);
        assert_agreement(days, day, sums[0] - hair, sums[1] + 1e-3);
        assert_agreement(days, day, sums[0] * dc_random_between(random, 0, 2),
                         sums[1] * dc_random_between(random, 0, 2));
    }
    assert_agreement(days, day, 1e7, 1e7);
}

static void check_days(uint64_t seed, int count, day_shape shape) {
    const random_day *days = import_random_days(seed, count, shape);
    dayclear_replay_options options = study("f");
    dayclear_verify_summary checked;
    dc_random random = {seed};
    options.gap = 1e-8;
    (void)dayclear_replay(db(), &options, NULL);
    (void)dayclear_verify(db(), &(dayclear_verify_options){.run = "f"}, &checked);
    assert_that(checked.violations == 0, "%s", dayclear_message(db()));
    assert_rows("SELECT day, message FROM run_days WHERE status <> 'optimal' AND message NOT LIKE "
                "'%no choice%' AND message NOT LIKE '%no prices%'",
                "");
    for (int day = 0; day < count; day++)
        check_day(days, day, &random);
    print_message(
        "%s pieces and edges\n",
        rows("SELECT count(*), count(CASE WHEN loss_from > loss_to THEN 1 END) FROM frontier"));
}

TEST(ON_SQLITE, frontiers_agree_with_enumeration) {
    check_days(8, day_count(50), WITH_STEPS);
    assert_true(number("SELECT count(*) FROM frontier WHERE piece > 2") > 10);
}

TEST(ON_SQLITE, frontiers_of_blocks_alone_agree_with_enumeration) {
    check_days(9, day_count(40), BLOCKS_ALONE);
    assert_true(number("SELECT count(*) FROM frontier WHERE loss_from > loss_to") > 20);
}

/* Here the search has its row of strong duality. */
TEST(ON_SQLITE, frontiers_of_one_zone_agree_with_enumeration) {
    check_days(11, day_count(25), BLOCKS_IN_ONE_ZONE);
    assert_true(number("SELECT count(*) FROM frontier WHERE piece > 2") > 10);
}

TEST(ON_BOTH, a_compromise_moves_only_as_far_as_its_thresholds_ask) {
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,100\n");
    put_file("m/orders.csv", ORDERS "2024-01-01,1,A,buy,100,20\n2024-01-01,1,A,sell,10,10\n"
                                    "2024-01-01,1,A,sell,80,5\n2024-01-01,1,A,sell,90,30\n");
    put_file("m/blocks.csv", "day,order_id,zone,side,price,first_period,last_period,quantity_mw\n"
                             "2024-01-01,big,A,sell,35,1,1,16\n2024-01-01,small,A,sell,40,1,1,9\n");
    import("m");
    /* Alone, small gives 1460 and leaves big missing 720 at a price of 80. Big gives 1400, and
     * loses 400 at 10. */
    static const char *const cases[][5] = {{"1e-5", "--less-missed", "0", "1460 0 720"},
                                           {"1", "--less-missed", "0", "1460 0 720"},
                                           {"1", "--max-missed", "700", "1400 400 0"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        const char *run = text("r%zu", i);
        assert_int_equal(command("replay", "--run", run, "--rule", "compromise", "--give-up-share",
                                 cases[i][0], cases[i][1], cases[i][2])
                             .status,
                         0);
        assert_int_equal(command("verify", "--run", run).status, 0);
        assert_rows(text("SELECT max(welfare), sum(make_whole), sum(missed_surplus) FROM run_days "
                         "JOIN block_results USING (run) WHERE run = '%s'",
                         run),
                    cases[i][3]);
    }
}

/* The two properties that section 5.6 asks of the selected outcome. */
TEST(ON_SQLITE, compromises_agree_with_enumeration) {
    int count = day_count(60);
    const random_day *days = import_random_days(10, count, BLOCKS_IN_ONE_ZONE);
    (void)command("replay", "--rule", "compromise", "--gap", "1e-8", "--give-up-share", "1",
                  "--give-up", "150", "--less-loss-share", "0", "--less-missed-share", "0.2");
    assert_contains(command("verify", "--run", "m").out, " 0 violations");
    for (int day = 0; day < count; day++) {
        const char *where = text("WHERE day = '%s'", date_of(day));
        bool range = false;
        if (number(text("SELECT count(welfare) FROM run_days %s", where)) == 0) {
            assert_true(isnan(enumerate(&days[day], INFINITY, INFINITY, &range)));
            continue;
        }
        double welfare = number(text("SELECT welfare FROM run_days %s", where));
        double loss = number(text("SELECT sum(make_whole) FROM block_results %s", where));
        double missed = number(text("SELECT sum(missed_surplus) FROM block_results %s", where));
        double at = enumerate(&days[day], loss + 1e-3, missed + 1e-3, &range);
        double less_loss = loss > 0.1 ? enumerate(&days[day], loss - 0.1, missed, &range) : NAN;
        double next = missed > 0.1 ? enumerate(&days[day], loss, 0.8 * missed - 0.01, &range) : NAN;
        assert_that(fabs(at - welfare) < 1e-3 && !(less_loss > welfare - 1e-3) &&
                        !(next > welfare - fmin(150, fabs(welfare)) + 1e-3),
                    "%s: %g, with %g, %g and %g around", date_of(day), welfare, at, less_loss,
                    next);
    }
    assert_true(number("SELECT sum(value) FROM study_results WHERE measure = 'moves'") > 3);
}
