/* Our statements stay prepared in a PostgreSQL session, whatever a user's statement does to it. */
#include "tests/support.h"

TEST(ON_POSTGRES, a_second_replay_prepares_no_statement_again) {
    const char *prepared = "SELECT count(*) FROM pg_prepared_statements";
    import(sample("native"));
    replay("first");
    double count = number(prepared);
    replay("second");
    assert_true(count > 0 && number(prepared) == count);
}

TEST(ON_POSTGRES, a_handle_goes_on_after_its_prepared_statements_are_dropped) {
    const dayclear_verify_options options = {.run = "base"};
    import(sample("native"));
    replay("base");
    rows("DEALLOCATE ALL");
    assert_ok(dayclear_verify(db(), &options, NULL));
    execute("DISCARD ALL");
    assert_ok(dayclear_verify(db(), &options, NULL));
    /* The server does not say what a block has done, so the first call after it finds out. */
    execute("DO $$ BEGIN EXECUTE 'DEALLOCATE ALL'; END $$");
    assert_fails(dayclear_verify(db(), &options, NULL), "prepared statement");
    assert_ok(dayclear_verify(db(), &options, NULL));
}
