/* The strategy study: what producers could have gained by bidding strategically. The day's own
 * outcome is that of the bids in the input. */
#include "auction/auction.h"
#include "study/strategy/equilibrium.h"
#include "study/studies.h"

#include <string.h>

enum { COURNOT, BERTRAND };
static const char *const models[] = {"cournot", "bertrand", "supply-function", NULL};

typedef struct {
    dc_bidding_game game;
    const dc_clearing *clearing;
    dc_outcome *outcome;
    const char *case_name;
} strategy_study;

static dc_status note(const strategy_study *s, const dc_producer *p, const char *name,
                      double value) {
    const char *case_name = p && s->game.producers.count > 1
                                ? dc_arena_format(s->game.arena, "%s/%s", s->case_name, p->name)
                                : s->case_name;
    DC_TRY(DC_CHECK(case_name));
    return dc_note_measure(s->game.arena, s->outcome, case_name, name, value);
}

static dc_status note_payoff(const strategy_study *s, const dc_producer *p, dc_payoff payoff,
                             double sold_mwh) {
    DC_TRY(note(s, p, "profit", payoff.profit));
    DC_TRY(note(s, p, "volume_mwh", payoff.volume_mwh));
    return note(s, p, "market_share", payoff.volume_mwh / sold_mwh);
}

static dc_status note_result(const strategy_study *s, const dc_game_result *result) {
    const dc_bidding_game *game = &s->game;
    dc_payoff all = {0};
    for (size_t i = 0; i < game->producers.count; i++) {
        all.profit += result->payoffs[i].profit;
        all.volume_mwh += result->payoffs[i].volume_mwh;
        if (game->producers.count > 1)
            DC_TRY(note_payoff(s, &game->producers.at[i], result->payoffs[i], result->sold_mwh));
    }
    for (int slot = 0; slot < game->day->period_count * game->day->zone_count; slot++)
        if (!isnan(result->price[slot]))
            DC_TRY(DC_PUSH(game->arena, &s->outcome->case_prices,
                           (dc_case_price){s->case_name, slot / game->day->zone_count,
                                           game->day->zones[slot % game->day->zone_count],
                                           result->price[slot]}));
    s->outcome->status = result->proven ? s->outcome->status : DC_DAY_FEASIBLE;
    DC_TRY(note_payoff(s, NULL, all, result->sold_mwh));
    return note(s, NULL, "consumer_cost", result->consumer_cost);
}

static dc_status replay_bids(const strategy_study *s) {
    dc_arena scratch = {.error = s->game.arena->error};
    dc_game_result result;
    dc_status status = dc_game_clear(&s->game, DC_WHOLE_DAY, &scratch, &result);
    status = status == DAYCLEAR_OK ? note_result(s, &result) : status;
    dc_arena_free(&scratch);
    return status;
}

/* Escapes a name, so that as a scenario's selector it matches only itself. */
static char *as_selector(dc_arena *arena, const char *name) {
    char *selector = dc_arena_alloc(arena, 2 * strlen(name) + 1, 1);
    for (char *at = selector; at && *name; name++) {
        if (strchr("*?|[\\", *name))
            *at++ = '\\';
        *at++ = *name;
    }
    return selector;
}

/* Adds the scenario's changes that replace the producer's sales with its current bids. */
static dc_status propose_bids(const strategy_study *s, const dc_producer *p, const char *scenario) {
    const dc_bidding_game *game = &s->game;
    for (size_t i = 0; i < p->bidders.count; i++) {
        dc_proposal out = {
            scenario,        "remove",
            "simple_orders", .participant = as_selector(game->arena, p->bidders.at[i]),
            "sell",          true,
            .value = NAN,    NAN};
        DC_TRY(DC_CHECK(out.participant));
        DC_TRY(DC_PUSH(game->arena, &s->outcome->proposals, out));
    }
    for (int t = 0; t < game->day->period_count; t++) {
        for (size_t i = 0; i < p->sales[t].count; i++) {
            const dc_sale *sale = &p->sales[t].at[i];
            dc_proposal in = {
                scenario,
                "add",
                "order",
                dc_arena_format(game->arena, "%.200s-%d-%zu", sale->bidder, t + 1, i + 1),
                game->day->zones[sale->zone],
                sale->bidder,
                "sell",
                true,
                t + 1,
                sale->bid.mw,
                sale->bid.price};
            DC_TRY(DC_CHECK(in.name));
            if (sale->bid.mw > 0)
                DC_TRY(DC_PUSH(game->arena, &s->outcome->proposals, in));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status note_play(const strategy_study *s, const dc_equilibrium *play) {
    const dc_bidding_game *game = &s->game;
    for (size_t i = 0; i < game->producers.count; i++) {
        const dc_producer *p = &game->producers.at[i];
        DC_TRY(note(s, p, "objective", play->value[i]));
        DC_TRY(note(s, p, "bound", play->bound[i]));
        DC_TRY(
            note(s, p, "gap", (play->bound[i] - play->value[i]) / fmax(1, fabs(play->value[i]))));
        if (game->producers.count > 1)
            DC_TRY(note(s, p, "remaining_gain", play->remaining_gain[i]));
    }
    if (!play->proven)
        DC_REMARK(s->outcome, "%s: stopped at the time limit", s->case_name);
    if (play->cycling_periods + play->unsettled_periods > 0)
        DC_REMARK(s->outcome,
                  "%s: no equilibrium, as the bids cycle in %d period%s and still move in %d",
                  s->case_name, play->cycling_periods, dc_plural(play->cycling_periods),
                  play->unsettled_periods);
    if (!play->proven || play->cycling_periods + play->unsettled_periods > 0)
        s->outcome->status = DC_DAY_FEASIBLE;
    if (game->producers.count == 1)
        return DAYCLEAR_OK;
    DC_TRY(note(s, NULL, "converged", play->cycling_periods + play->unsettled_periods == 0));
    DC_TRY(note(s, NULL, "cycle_length", play->cycle_length));
    return note(s, NULL, "rounds", play->rounds);
}

static dc_status play_weight(strategy_study *s, double weight, bool swept, double deadline_s) {
    const dc_clearing *clearing = s->clearing;
    int model = dc_choice(models, dc_option_text(clearing, "--model"));
    dc_conduct conduct = {
        model == COURNOT ? 0 : dc_option_number(clearing, "--max-markup", INFINITY),
        model == BERTRAND ? 0 : dc_option_number(clearing, "--max-withheld", 1), weight};
    char text[DC_NUMBER_SIZE] = "";
    dc_equilibrium play;
    const char *at = swept ? "@" : "";
    const char *scenario =
        dc_arena_format(s->game.arena, "bids%s%s", at, swept ? dc_format_number(weight, text) : "");
    DC_TRY(DC_CHECK(scenario));
    s->case_name = dc_arena_format(s->game.arena, "strategic%s%s", at, text);
    DC_TRY(DC_CHECK(s->case_name));
    DC_TRY(dc_find_equilibrium(&s->game, conduct,
                               (dc_lp_limits){clearing->stop, deadline_s, .gap = clearing->gap},
                               (int)dc_option_number(clearing, "--rounds", 1), &play));
    DC_TRY(note_play(s, &play));
    DC_TRY(note(s, NULL, "weight", weight));
    for (size_t i = 0; i < s->game.producers.count; i++)
        DC_TRY(propose_bids(s, &s->game.producers.at[i], scenario));
    return replay_bids(s);
}

static dc_status read_weights(const dc_clearing *clearing, double *weights, size_t *count,
                              dc_error *error) {
    bool valid = dc_read_sweep(dc_option_text(clearing, "--weight"), weights,
                               DC_STRATEGY_MOST_WEIGHTS, count);
    dc_sort(weights, valid ? *count : 0, sizeof *weights, dc_compare_numbers);
    for (size_t i = 0; valid && i < *count; i++)
        valid = weights[i] >= 0 && weights[i] <= 1 && (i == 0 || weights[i] > weights[i - 1]);
    return valid ? DAYCLEAR_OK
                 : DC_MISUSE(error,
                             "--weight is from 0 to 1, or up to %d such: A,B,C or FROM:TO:STEP",
                             DC_STRATEGY_MOST_WEIGHTS);
}

static dc_status check(const dc_clearing *clearing, dc_error *error) {
    double weights[DC_STRATEGY_MOST_WEIGHTS];
    size_t count = 0;
    return read_weights(clearing, weights, &count, error);
}

/* The search stops early enough to leave time for clearing its bids. */
static dc_status play_weights(strategy_study *s) {
    double weights[DC_STRATEGY_MOST_WEIGHTS];
    size_t count = 0;
    double deadline_s = s->game.deadline_s - s->game.whole_day_s;
    s->game.overdue_s = deadline_s + DC_QUICK_BIDS_OVERRUN_PART * dc_allowed_overrun_s(s->clearing);
    DC_TRY(read_weights(s->clearing, weights, &count, s->game.arena->error));
    for (size_t i = 0; i < count; i++) {
        if (dc_game_is_overdue(&s->game)) {
            s->outcome->status = DC_DAY_FEASIBLE;
            DC_REMARK(s->outcome, "stopped at the time limit, before the weight %g", weights[i]);
            break;
        }
        DC_TRY(play_weight(s, weights[i], count > 1, deadline_s));
    }
    return DAYCLEAR_OK;
}

static bool forces_a_flow(const dc_day *day) {
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++)
        if (day->capacities[slot].forward_mw < 0 || day->capacities[slot].reverse_mw < 0)
            return true;
    return false;
}

/* The bilevel programme takes each period alone, with lossless lines and one floor and cap. */
static dc_status check_rules(const dc_day *day, dc_error *error) {
    const struct {
        bool applies;
        const char *name;
    } rules[] = {{day->long_periods.count > 0, "orders that are longer than its periods"},
                 {day->line_terms != NULL, "lines with a loss, a tariff or a ramp"},
                 {forces_a_flow(day), "negative capacities"},
                 {day->position_limits != NULL, "limits on net positions"},
                 {day->zone_limits != NULL, "zones with their own price floor or cap"},
                 {day->shares_curtailment, "shared curtailment"}};
    char found[DC_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; i < DC_COUNT(rules); i++)
        if (rules[i].applies)
            dc_append(found, sizeof found, "; ", "%s", rules[i].name);
    return *found ? DC_FAIL(error, "the strategy study cannot model what this day has: %s", found)
                  : DAYCLEAR_OK;
}

static dc_status clear(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome) {
    dc_clearing base = *clearing;
    base.gap = fmin(clearing->gap, dc_auction.default_gap);
    base.time_limit_s *= DC_WHOLE_DAY_TIME_SHARE;
    dc_clearing ordinary = {base.rule, base.max_loss,     base.max_missed,
                            base.gap,  .stop = base.stop, .jobs = base.jobs};
    strategy_study s = {{day, &ordinary, arena}, clearing, outcome, "base"};
    s.game.deadline_s = dc_deadline(clearing);
    s.game.whole_day_limit_s = base.time_limit_s;
    DC_TRY(check_rules(day, arena->error));
    DC_TRY(dc_auction.clear(day, &base, arena, outcome));
    DC_TRY(dc_game_open(&s.game, dc_option_text(clearing, "--participant"), outcome));
    double started_s = dc_seconds();
    DC_TRY(replay_bids(&s));
    s.game.whole_day_s = dc_seconds() - started_s;
    if (day->orders.count)
        DC_REMARK(outcome, "blocks and complex orders keep their base-run decisions during the "
                           "search, and are decided anew in the replay of its bids");
    return play_weights(&s);
}

static dc_study_needs needs(const dc_clearing *clearing) {
    (void)clearing;
    return (dc_study_needs){DC_OWNERS, DC_DEMAND_SCENARIOS, .names = true};
}

static const dc_option_spec options[] = {
    {"--participant", "NAME", "the producer: a bidder or an owner; several with commas between",
     .required = true},
    {"--model", "NAME", "cournot (volumes), bertrand (prices) or supply-function (both)",
     .choices = models, .required = true},
    {"--weight", "W", "of volume against profit; A,B,C or FROM:TO:STEP sweeps it", "0"},
    {"--max-markup", "S", "a bid's most above its cost, as a share (default: up to the cap)",
     .most = DC_STRATEGY_LARGEST_OPTION},
    {"--max-withheld", "S", "the most of a period's volume that is not offered, as a share", "1",
     .most = 1},
    {"--rounds", "N", "of best responses among several producers, at most", "30", 1,
     DC_STRATEGY_LARGEST_OPTION, .whole = true},
    {0}};

const dc_engine dc_strategy = {.name = "strategy",
                               .market = DC_FOR_AUCTIONS,
                               .options = options,
                               .needs = needs,
                               .check = check,
                               .default_gap = DC_STRATEGY_DEFAULT_GAP,
                               .default_time_limit_s = DC_STRATEGY_DEFAULT_TIME_LIMIT_S,
                               .clear = clear};
