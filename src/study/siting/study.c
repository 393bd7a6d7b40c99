/* The siting study: its options, and its results. It decides once, not daily. The day's own outcome
 * is that of an ordinary replay. */
#include "clearing/clear_day.h"
#include "study/siting/siting.h"
#include "study/studies.h"

enum { DETERMINISTIC, STOCHASTIC, FIRST_MOMENT, SECOND_MOMENT };
static const char *const method_names[] = {"deterministic", "stochastic", "first-moment",
                                           "second-moment", NULL};
static dc_status (*const methods[])(dc_siting *siting) = {
    [DETERMINISTIC] = dc_site_for_mean,
    [STOCHASTIC] = dc_site_for_samples,
    [FIRST_MOMENT] = dc_site_for_first_moment,
    [SECOND_MOMENT] = dc_site_for_second_moment};

static dc_status test_out_of_sample(dc_siting *s, const char *method, dc_outcome *outcome) {
    dc_samples trials;
    double cost = dc_fixed_cost_of(s->candidates, s->built);
    double unmet_mw = 0;
    DC_TRY(dc_demand_samples(s->demand, DC_SAMPLES_FOR_TESTING, &trials));
    if (trials.count == 0)
        return DAYCLEAR_OK;
    dc_transport_set_sites(&s->transport, s->built);
    for (size_t i = 0; i < trials.count; i++) {
        double delivery = 0;
        DC_TRY(dc_transport_solve(&s->transport, dc_sample(&trials, i), &delivery));
        cost += trials.probability[i] * delivery;
        unmet_mw += trials.probability[i] * dc_transport_unmet_mw(&s->transport);
    }
    DC_TRY(dc_note_measure(s->arena, outcome, method, "held_out_cost", cost));
    DC_TRY(dc_note_measure(s->arena, outcome, method, "held_out_unmet_mw", unmet_mw));
    return dc_note_measure(s->arena, outcome, method, "trials", (double)trials.count);
}

static dc_status note_sites(const dc_siting *s, const char *method, dc_outcome *outcome) {
    static const char scenario[] = "sites";
    bool pool = s->demand->day->horizon != NULL;
    char list[DC_MESSAGE_SIZE / 4] = "";
    double capacity_mw = 0;
    DC_TRY(DC_PUSH(s->arena, &outcome->proposals, (dc_proposal){scenario}));
    for (int i = 0; i < s->candidates->site_count; i++) {
        const dc_site *site = &s->candidates->sites[i];
        const char *measure = dc_arena_format(s->arena, "built:%s", site->name);
        DC_TRY(DC_CHECK(measure));
        DC_TRY(dc_note_measure(s->arena, outcome, method, measure, s->built[i]));
        if (s->built[i] == 0)
            continue;
        capacity_mw += site->capacity_mw;
        dc_append(list, sizeof list, ", ", "%s", site->name);
        DC_TRY(DC_PUSH(s->arena, &outcome->proposals,
                       (dc_proposal){scenario, "add", pool ? "unit" : "order", site->name,
                                     site->zone, site->name, pool ? NULL : "sell",
                                     .value = site->capacity_mw, site->offer_price}));
    }
    DC_REMARK(outcome, "builds %s, for a total cost of %.2f", *list ? list : "nothing", s->cost);
    DC_TRY(dc_note_measure(s->arena, outcome, method, "capacity_mw", capacity_mw));
    return dc_note_measure(s->arena, outcome, method, "fixed_cost",
                           dc_fixed_cost_of(s->candidates, s->built));
}

static dc_status decide(dc_siting *s, dc_outcome *outcome) {
    const char *method = dc_option_text(s->clearing, "--method");
    DC_TRY(dc_siting_open(
        s, (dc_lp_limits){s->clearing->stop, dc_deadline(s->clearing), .gap = s->clearing->gap}));
    DC_TRY(methods[dc_choice(method_names, method)](s));
    double gap = fmax(0, s->upper_bound - s->bound) / fmax(1, s->upper_bound);
    DC_TRY(note_sites(s, method, outcome));
    if (gap > fmax(s->clearing->gap * (1 + DC_SITING_GAP_ROUNDING), DC_SITING_LEAST_GAP)) {
        DC_REMARK(outcome,
                  "that is not proven: no sites cost less than %.2f, and these at most %.2f",
                  s->bound, s->upper_bound);
        outcome->status = DC_DAY_FEASIBLE;
    }
    DC_TRY(dc_note_measure(s->arena, outcome, method, "total_cost", s->cost));
    DC_TRY(dc_note_measure(s->arena, outcome, method, "bound", s->bound));
    DC_TRY(dc_note_measure(s->arena, outcome, method, "gap", gap));
    return test_out_of_sample(s, method, outcome);
}

static dc_status clear(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome) {
    const dc_engine *engine = dc_default_engine(day->horizon != NULL);
    dc_clearing ordinary = *clearing;
    dc_candidates candidates;
    dc_demand demand = {day, clearing, &candidates, arena};
    dc_siting s = {&candidates, &demand, clearing, arena};
    ordinary.gap = engine->default_gap;
    DC_TRY(dc_read_candidates(day->inputs, arena, &candidates));
    DC_TRY(dc_demand_open(&demand));
    DC_TRY(engine->clear(day, &ordinary, arena, outcome));
    dc_status status = decide(&s, outcome);
    dc_siting_close(&s);
    return status;
}

static dc_status check(const dc_clearing *clearing, dc_error *error) {
    bool refined =
        dc_option_text(clearing, "--approximation") || dc_option_text(clearing, "--support");
    return refined && dc_choice(method_names, dc_option_text(clearing, "--method")) != FIRST_MOMENT
               ? DC_MISUSE(error, "--approximation and --support are for --method first-moment")
               : DAYCLEAR_OK;
}

static dc_study_needs needs(const dc_clearing *clearing) {
    const char *source = dc_option_text(clearing, "--source");
    bool past = !source || dc_choice(dc_demand_sources, source) == DC_DEMAND_FROM_HISTORY;
    return (dc_study_needs){DC_SITES, DC_DEMAND_SAMPLES,
                            past ? (int)dc_option_number(clearing, "--days", 1) - 1 : 0};
}

static const dc_option_spec options[] = {
    {"--method", "NAME", "deterministic, stochastic, first-moment or second-moment",
     .choices = method_names, .required = true},
    {"--source", "NAME", "of demand: files or history (default: the files, if they give any)",
     .choices = dc_demand_sources},
    {"--days", "N", "of history, up to the last day or --to", "90", 1, DC_SITING_MOST_DAYS,
     .whole = true},
    {"--hold-out", "S",
     "the share of the samples to try the sites on (default: 0.2 of history, else 0)",
     .most = DC_SITING_MOST_HOLD_OUT},
    {"--samples", "N", "to draw, where there are none", "2000", 1, DC_SITING_MOST_SAMPLES,
     .whole = true},
    {"--trials", "N", "fresh samples to try the sites on, where none are held out", "1000", 1,
     DC_SITING_MOST_SAMPLES, .whole = true},
    {"--seed", "S", "of all that is drawn", "1", 0, DC_SITING_MOST_SEED, .whole = true},
    {"--support", "NAME", "first-moment: box or samples (default: the box, if high_mw gives one)",
     .choices = dc_supports},
    {"--approximation", "NAME", "first-moment: ldr (linear decision rules) or cvar",
     .choices = dc_approximations},
    {"--level", "B", "of the CVaR", "0.99", 0, 1},
    {0}};

const dc_engine dc_siting_study = {.name = "siting",
                                   .options = options,
                                   .needs = needs,
                                   .check = check,
                                   .own_model = true,
                                   .one_day = true,
                                   .default_gap = DC_SITING_DEFAULT_GAP,
                                   .default_time_limit_s = DC_SITING_DEFAULT_TIME_LIMIT_S,
                                   .clear = clear};
