/* The command `study commitment`: its options, and the steps of a day. Each day is decided on what
 * was known before it, and then dispatched against the actual wind. */
#include "clearing/pool_engine.h"
#include "market/features.h"
#include "study/studies.h"
#include "study/uncertainty/hedge.h"

#define NAME_OF(name) #name,
#define METHOD_OF(name) &dc_##name,
static const char *const method_names[] = {DC_HEDGE_METHODS(NAME_OF) NULL};
static const dc_method *const methods[] = {DC_HEDGE_METHODS(METHOD_OF)};

static dc_status open_wind(const dc_day *day, const dc_pool *pool, dc_hedge *h,
                           dc_outcome *outcome) {
    const char *source = dc_option_text(h->clearing, "--source");
    h->wind = (dc_wind){pool,
                        day,
                        h->arena,
                        source ? (dc_wind_source)dc_choice(dc_wind_sources, source) : DC_FROM_ANY,
                        (size_t)dc_option_number(h->clearing, "--samples", 1),
                        (uint64_t)dc_option_number(h->clearing, "--seed", 0)};
    DC_TRY(dc_wind_open(&h->wind));
    if (h->wind.source == DC_FROM_ANY)
        DC_REMARK(outcome, "nothing is uncertain: it has no scenarios, covariance or actuals");
    else if (h->wind.source == DC_FROM_HISTORY && day->history_count == 0)
        DC_REMARK(outcome, "no earlier day has actuals, so the forecast is the only scenario");
    return DAYCLEAR_OK;
}

/* The network is left out, with a remark. The reserve requirements become one margin. */
static dc_status check_features(const dc_pool *pool, dc_error *error) {
    const char *feature = dc_pool_unheeded_feature(
        pool, DC_FEATURE_NETWORK | DC_FEATURE_STORAGE | DC_FEATURE_ORDERS | DC_FEATURE_RESERVE);
    return feature ? DC_FAIL(error, "the commitment study does not cover a day with %s", feature)
                   : DAYCLEAR_OK;
}

static dc_status decide(const dc_day *day, dc_pool_outcome *pooled, dc_hedge *h,
                        dc_outcome *outcome) {
    const char *name = dc_option_text(h->clearing, "--method");
    dc_schedule *schedule = &pooled->schedule;
    h->method = methods[dc_choice(method_names, name)];
    DC_TRY(check_features(&pooled->pool, h->arena->error));
    DC_TRY(dc_benders_open(&h->benders));
    DC_TRY(open_wind(day, &pooled->pool, h, outcome));
    if (pooled->pool.branches.count)
        DC_REMARK(outcome, "the network is left out");
    DC_TRY(dc_hedge_take_pool(h, &pooled->pool));
    DC_TRY(dc_hedge_build(h));
    DC_TRY(h->method->formulate(h));
    DC_TRY(dc_hedge_add_margins(h));
    DC_TRY(dc_hedge_search(h));
    DC_TRY(dc_hedge_realise(h, name, pooled, outcome));
    schedule->objective = h->benders.cost;
    schedule->bound = h->bound;
    schedule->gap = (schedule->objective - h->bound) / fmax(1, fabs(schedule->objective));
    schedule->proven = schedule->gap <=
                       fmax(h->clearing->gap * (1 + DC_HEDGE_GAP_ROUNDING), DC_HEDGE_SMALLEST_GAP);
    DC_TRY(dc_note_measure(h->arena, outcome, name, "total_cost", schedule->objective));
    DC_TRY(dc_note_measure(h->arena, outcome, name, "scenarios", (double)h->wind.samples.count));
    return dc_note_measure(h->arena, outcome, name, "gap", schedule->gap);
}

static dc_status commit(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_pool_outcome *pooled, dc_outcome *outcome) {
    dc_hedge h = {.clearing = clearing, .arena = arena};
    h.benders = (dc_benders){
        arena, dc_hedge_assess, &h, {clearing->stop, dc_deadline(clearing), .gap = clearing->gap}};
    dc_status status = decide(day, pooled, &h, outcome);
    dc_lp_free(h.method_lp);
    dc_benders_close(&h.benders);
    return status;
}

static dc_status clear(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome) {
    return dc_clear_pool(day, clearing, commit, arena, outcome);
}

static dc_study_needs needs(const dc_clearing *clearing) {
    const char *source = dc_option_text(clearing, "--source");
    bool past = !source || dc_choice(dc_wind_sources, source) == DC_FROM_HISTORY;
    return (dc_study_needs){DC_ACTUALS, DC_BALANCING_OFFERS,
                            past ? (int)dc_option_number(clearing, "--samples", 0) : 0, "actuals"};
}

static const dc_option_spec options[] = {
    {"--method", "NAME",
     "deterministic, stochastic, mixture, moment, robust, wasserstein or chance",
     .choices = method_names, .required = true},
    {"--source", "NAME", "scenarios, covariance or history (default: the first that the day has)",
     .choices = dc_wind_sources},
    {"--samples", "N", "scenarios to draw, or past days to take errors from", "50", 1, 1e5,
     .whole = true},
    {"--seed", "S", "of all that is drawn", "1", 0, 1e15, .whole = true},
    {"--trials", "N", "fresh samples to dispatch against, on a day without actuals", "1000", 1, 1e5,
     .whole = true},
    {"--spill-cost", "X", "for a MWh of wind that is not used", "0", .most = 1e9},
    {"--cover-unit-loss", NULL, "count as shed what the loss of any one unit would leave unserved"},
    {"--budget", "N", "robust: the periods in which the wind may leave its forecast", "6",
     .most = 1e4, .whole = true},
    {"--radius", "R", "wasserstein: as a share of the scenarios' mean absolute error", "0.02",
     .most = 1e6},
    {"--risk", "P", "chance: of an error beyond the reserve, in each period", "0.05", 1e-6, 1},
    {0}};

const dc_engine dc_commitment_study = {.name = "commitment",
                                       .market = DC_FOR_POOLS,
                                       .options = options,
                                       .needs = needs,
                                       .carries_state = true,
                                       .own_model = true,
                                       .default_gap = 0.001,
                                       .default_time_limit_s = 600,
                                       .clear = clear};
