/* Row families that span periods, which exist only here, against the whole MILP with the same rows.
 */
#include "tests/commitment/random_pool.h"

#include "commitment/commitment.h"
#include "commitment/rows/rows.h"

/* A cap on a weighted sum over the horizon, in MWh. Each weight is for all units or storage units
 * with an even index, so that a unit and its identical copy can differ. */
typedef struct {
    double output, on, reserve_up, charge, discharge, energy;
    double cap_mwh, penalty;
} energy_cap;

static energy_cap cap;

static dc_status put_period(dc_rows *rows, int period) {
    for (int i = 0; i < (int)rows->pool->units.count; i += 2) {
        DC_TRY(dc_rows_put_unit(rows, i, period, DC_OWN_POWER, -cap.output));
        DC_TRY(dc_rows_put_unit(rows, i, period, DC_OWN_ON, -cap.on));
        DC_TRY(dc_rows_put_unit(rows, i, period, DC_OWN_RESERVE_UP, -cap.reserve_up));
    }
    for (int i = 0; i < (int)rows->pool->storages.count; i += 2) {
        DC_TRY(dc_rows_put_storage(rows, i, period, DC_OWN_CHARGE, -cap.charge));
        DC_TRY(dc_rows_put_storage(rows, i, period, DC_OWN_DISCHARGE, -cap.discharge));
        DC_TRY(dc_rows_put_storage(rows, i, period, DC_OWN_ENERGY, -cap.energy));
    }
    return DAYCLEAR_OK;
}

static const dc_row_family energy_cap_rows;

static dc_status add_horizon_rows(dc_rows *rows) {
    for (int period = 0; period < rows->pool->period_count; period++)
        DC_TRY(put_period(rows, period));
    return dc_rows_add(rows, (dc_linking_row){&energy_cap_rows, 0,
                                              -cap.cap_mwh / rows->pool->period_h, cap.penalty});
}

static dc_status report(const dc_row_result *result) {
    double excess_mwh = result->shortfall * result->rows->pool->period_h;
    result->schedule->period_cost[result->row->period] += excess_mwh * result->row->penalty;
    return DAYCLEAR_OK;
}

static const dc_row_family energy_cap_rows = {.add_horizon_rows = add_horizon_rows,
                                              .report = report};

static double weight_in_milp(const dc_pool *pool, const dc_milp_column *column) {
    dc_milp_index at = column->index;
    switch (at.owner % 2 == 0 ? column->kind : DC_VAR_OTHER) {
    case DC_VAR_ON:
        return cap.on + cap.output * pool->units.at[at.owner].periods[at.period].min_mw;
    case DC_VAR_ABOVE_MIN:
        return cap.output;
    case DC_VAR_RESERVE:
        return pool->products.at[at.detail].down ? 0 : cap.reserve_up;
    case DC_VAR_CHARGE:
        return cap.charge;
    case DC_VAR_DISCHARGE:
        return cap.discharge;
    case DC_VAR_STORED:
        return cap.energy;
    default:
        return 0;
    }
}

static double capped_optimum(const dc_pool *pool, dc_arena *arena) {
    dc_milp milp;
    assert_ok(dc_milp_of_pool(pool, arena, &milp));
    int row = dc_milp_add_row(&milp, DC_EQ_OTHER, (dc_milp_index){0}, -INFINITY, cap.cap_mwh);
    for (int i = 0; i < (int)milp.columns.count; i++)
        dc_milp_put(&milp, row, i, pool->period_h * weight_in_milp(pool, &milp.columns.at[i]));
    dc_milp_column excess = {.upper = INFINITY, .cost = cap.penalty};
    dc_milp_put(&milp, row, dc_milp_add_column(&milp, excess), -1);
    assert_ok(dc_milp_finish(&milp));
    return solve_milp(&milp);
}

static double capped_output_mwh(const dc_pool *pool, const dc_schedule *schedule) {
    double mwh = 0;
    for (size_t i = 0; i < pool->units.count; i += 2)
        for (int period = 0; period < pool->period_count; period++)
            mwh += pool->period_h * schedule->units[i].output_mw[period];
    return mwh;
}

static dc_schedule commit(const dc_pool *pool, const dc_row_family *family, double gap,
                          dc_arena *arena) {
    dc_schedule schedule;
    assert_ok(dc_commit_with_rows(pool, family, &(dc_clearing){.gap = gap, .time_limit_s = 60},
                                  arena, &schedule));
    return schedule;
}

/* Caps each pool below what it would use. Returns in how many that raises the optimum. */
static int check_caps(seeds range, energy_cap weights) {
    static const double gaps[] = {0.05, 0};
    dc_arena arena = {.error = &t.error};
    int binding = 0;
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool pool = random_pool((uint64_t)seed, &arena);
        dc_schedule uncapped = commit(&pool, NULL, 0.05, &arena);
        cap = weights;
        cap.cap_mwh = 0.7 * capped_output_mwh(&pool, &uncapped);
        cap.penalty = seed % 2 ? 20000 : 30;
        double optimum = capped_optimum(&pool, &arena);
        double slack = 0.01 + 2e-6 * fabs(optimum);
        for (size_t i = 0; i < DC_COUNT(gaps); i++) {
            dc_schedule s = commit(&pool, &energy_cap_rows, gaps[i], &arena);
            assert_that(s.proven && s.bound <= optimum + slack && s.objective >= optimum - slack,
                        "seed %d: %.10g to %.10g at a gap of %g, but the optimum is %.10g", seed,
                        s.bound, s.objective, gaps[i], optimum);
        }
        binding += optimum > uncapped.objective + slack;
        dc_arena_free(&arena);
    }
    return binding;
}

TEST(ON_SQLITE, an_energy_cap_across_periods_agrees_with_the_whole_milp) {
    seeds range = seeds_to_try(60);
    assert_true(check_caps(range, (energy_cap){.output = 1}) >= (range.last - range.first) / 2);
}

TEST(ON_SQLITE, a_row_on_every_quantity_of_units_and_storage_agrees_with_the_whole_milp) {
    seeds range = seeds_to_try(60);
    energy_cap weights = {
        .output = 1, .on = 4, .reserve_up = 0.5, .charge = -0.3, .discharge = 0.8, .energy = -0.1};
    assert_true(check_caps(range, weights) >= (range.last - range.first) / 2);
}
