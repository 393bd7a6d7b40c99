#include "tests/support.h"

#include "solver/lp.h"

TEST(ON_SQLITE, the_solver_gives_values_duals_and_integers) {
    dc_lp *lp = NULL;
    dc_lp_outcome outcome = DC_LP_UNBOUNDED;
    assert_ok(dc_lp_new(&t.error, &lp));
    int x = dc_lp_add_column(lp, 0, INFINITY, 3);
    int row = dc_lp_add_row(lp, -INFINITY, 5, &(dc_term){x, 2}, 1);
    assert_ok(dc_lp_solve(lp, &outcome));
    assert_true(outcome == DC_LP_OPTIMAL && dc_lp_value(lp, x) == 2.5 &&
                dc_lp_dual(lp, row) == 1.5);
    dc_lp_set_integer(lp, x);
    assert_ok(dc_lp_solve(lp, &outcome));
    assert_true(dc_lp_objective(lp) == 6);
    dc_lp_set_column_bounds(lp, x, 3, 4);
    assert_ok(dc_lp_solve(lp, &outcome));
    assert_int_equal(outcome, DC_LP_INFEASIBLE);
    dc_lp_free(lp);
}
