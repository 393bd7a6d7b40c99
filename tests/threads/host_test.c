/* A host program that has GLPK problems, hooks and settings of its own. */
#include "tests/support.h"

#include "replay/replay.h"
#include "solver/lp.h"

#include <glpk.h>
#include <pthread.h>

/* GLPK's state is per thread, and so is the host's. */
static _Thread_local struct {
    glp_prob *problem;
    int blocks, lines;
    jmp_buf on_error;
} host;

static int on_host_output(void *context, const char *line) {
    (void)line;
    ++*(int *)context;
    return 1;
}

static void on_host_error(void *context) {
    (void)context;
    longjmp(host.on_error, 1);
}

static glp_prob *new_problem(void) {
    glp_prob *problem = glp_create_prob();
    glp_add_cols(problem, 1);
    glp_set_col_bnds(problem, 1, GLP_DB, 2, 3);
    glp_set_obj_coef(problem, 1, 7);
    return problem;
}

static bool solves(glp_prob *problem) {
    return glp_simplex(problem, NULL) == 0 && glp_get_obj_val(problem) == 14;
}

static void start_host(int terminal) {
    host.lines = 0;
    host.problem = new_problem();
    glp_term_hook(on_host_output, &host.lines);
    glp_error_hook(on_host_error, NULL);
    glp_term_out(terminal);
    glp_mem_usage(&host.blocks, NULL, NULL, NULL);
}

static bool has_its_memory(void) {
    int blocks = 0;
    glp_mem_usage(&blocks, NULL, NULL, NULL);
    return blocks == host.blocks;
}

/* Ends with a misuse of GLPK, which must come to the host's own hooks. */
static void check_and_end_host(int terminal) {
    assert_true(has_its_memory());
    assert_int_equal(host.lines, 0);
    assert_int_equal(glp_term_out(GLP_OFF), terminal);
    assert_true(solves(host.problem));
    if (setjmp(host.on_error) == 0) {
        glp_add_cols(host.problem, -1);
        fail_msg("GLPK has not aborted");
    }
    assert_true(host.lines > 0);
    glp_free_env();
    host.problem = NULL;
}

static dayclear_replay_options pool_run(const char *run, int jobs) {
    dayclear_replay_options options = run_named(run);
    options.pricing = "relaxed,convex-hull,aic,cdp-separable";
    options.jobs = jobs;
    return options;
}

static void import_four_chains(void) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,startup_cost,min_up_h\n"
                            "a,A,20,50,10,100,2\nb,A,20,50,30,100,2\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,70\n2024-01-03,1,A,60\n"
                             "2024-01-05,1,A,40\n2024-01-07,1,A,90\n");
    import("m");
}

TEST(ON_SQLITE, the_hosts_glpk_outlives_replays_and_pricing) {
    import_four_chains();
    for (int jobs = 1; jobs <= 2; jobs++) {
        int terminal = jobs == 1 ? GLP_ON : GLP_OFF;
        dayclear_replay_options options = pool_run(text("jobs-%d", jobs), jobs);
        start_host(terminal);
        replay_with(options);
        options.price_only = true;
        options.pricing = "cdp";
        assert_int_equal(replay_with(options).days_priced, 4);
        check_and_end_host(terminal);
    }
}

static dc_status misuse_glpk(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                             dc_outcome *outcome) {
    dc_lp *lp = NULL;
    dc_lp_outcome solved = DC_LP_OPTIMAL;
    dc_status status = dc_lp_new(arena->error, &lp);
    (void)day, (void)clearing, (void)outcome;
    if (status == DAYCLEAR_OK) {
        int x = dc_lp_add_column(lp, 0, 1, 1);
        dc_lp_add_row(lp, 0, 1, (dc_term[]){{x, 1}, {x, 1}}, 2);
        status = dc_lp_solve(lp, &solved);
    }
    dc_lp_free(lp);
    return status;
}

TEST(ON_SQLITE, the_hosts_glpk_outlives_an_abort_of_ours) {
    dayclear_replay_options options = run_named("r");
    dayclear_replay_summary summary;
    import(sample("native"));
    start_host(GLP_OFF);
    assert_fails(dc_replay(&db()->store, &options, &(dc_engine){.clear = misuse_glpk}, &summary),
                 "the solver aborted: glp_set_mat_row");
    check_and_end_host(GLP_OFF);
}

typedef struct {
    pthread_t caller;
    pthread_key_t at_thread_end;
    int calls, calls_on_caller, calls_intact;
} callbacks;

static void free_glpk(void *unused) {
    (void)unused;
    glp_free_env();
}

/* Keeps a problem from one call to the next, on whichever thread it is called. */
static void use_glpk(void *context, const dayclear_day_report *report) {
    callbacks *seen = context;
    bool on_caller = pthread_equal(pthread_self(), seen->caller);
    (void)report;
    if (!host.problem) {
        start_host(GLP_OFF);
        if (pthread_setspecific(seen->at_thread_end, seen) != 0)
            abort();
    }
    seen->calls++;
    seen->calls_on_caller += on_caller;
    if (!has_its_memory())
        return;
    glp_prob *another = new_problem();
    seen->calls_intact += solves(another) && solves(host.problem);
    glp_delete_prob(another);
}

TEST(ON_SQLITE, the_host_may_use_glpk_in_its_callbacks) {
    import_four_chains();
    for (int jobs = 1; jobs <= 2; jobs++) {
        callbacks seen = {pthread_self()};
        dayclear_replay_options options = pool_run(text("jobs-%d", jobs), jobs);
        options.on_day = use_glpk;
        options.context = &seen;
        assert_int_equal(pthread_key_create(&seen.at_thread_end, free_glpk), 0);
        start_host(GLP_OFF);
        replay_with(options);
        check_and_end_host(GLP_OFF);
        assert_int_equal(pthread_key_delete(seen.at_thread_end), 0);
        assert_true(seen.calls == 4 && seen.calls_intact == 4);
        assert_true(jobs > 1 || seen.calls_on_caller == 4);
    }
}
