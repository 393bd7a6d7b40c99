/* The response study: its options, the days that it holds out, and its results. It fits once, not
 * daily. The day's own outcome is that of an ordinary replay. */
#include "auction/auction.h"
#include "study/response/fit.h"
#include "study/studies.h"

#include <string.h>

#define MOST_HOLD_OUT 0.9
#define LEAST_SCALE 1e-6

enum { MOST_DAYS = 10000 };

/* The first are in the order of dc_response_parameter. */
static const dc_option_spec options[] = {
    {"--sell-rise", "X", "the rise of the mean price that brings in half of the rejected sales",
     .least = LEAST_SCALE, INFINITY},
    {"--sell-fall", "X", "the fall that drives out half of the matched sales", .least = LEAST_SCALE,
     INFINITY},
    {"--buy-rise", "X", "the rise that drives out half of the matched purchases",
     .least = LEAST_SCALE, INFINITY},
    {"--buy-fall", "X", "the fall that brings in half of the rejected purchases",
     .least = LEAST_SCALE, INFINITY},
    {"--day-weight", "S", "of the day's mean totals, against a period's own", .most = 1},
    {"--hold-out", "S", "the share of the days to measure the error on, and not to fit on", "0.25",
     .most = MOST_HOLD_OUT},
    {"--days", "N", "the most days to take, up to the last or --to", "366", 1, MOST_DAYS,
     .whole = true},
    {0}};

/* Earliest first. The days that are held out are spread evenly, so that both sets have every
 * season. The first day is always fitted on. */
static dc_status gather(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_what_ifs *all) {
    const char *from = dc_option_text(clearing, "--from");
    double share = dc_option_number(clearing, "--hold-out", 0);
    int days = 0;
    for (size_t back = day->history_count + 1; back-- > 0;) {
        const dc_day_inputs *inputs = back > 0 ? &day->history[back - 1] : day->inputs;
        size_t first = all->count;
        if (!from || strcmp(inputs->date, from) >= 0)
            DC_TRY(dc_add_what_ifs(inputs, arena, all));
        for (size_t i = first; i < all->count; i++)
            all->at[i].held_out = floor((days + 1) * share) > floor(days * share);
        days += all->count > first;
    }
    return DAYCLEAR_OK;
}

typedef struct {
    long days;
    dc_errors with, without;
} score;

static dc_status note_score(const score *own, const char *case_name, dc_arena *arena,
                            dc_outcome *outcome) {
    double prices = (double)own->with.count;
    const dc_measure measures[] = {{case_name, "days", (double)own->days},
                                   {case_name, "prices", prices},
                                   {case_name, "mean_error", own->with.sum / prices},
                                   {case_name, "mean_error_without", own->without.sum / prices}};
    for (size_t i = 0; own->days > 0 && i < DC_COUNT(measures); i++)
        DC_TRY(dc_note_measure(arena, outcome, case_name, measures[i].name, measures[i].value));
    return DAYCLEAR_OK;
}

static void remark_on_score(const score *own, const char *which, dc_outcome *outcome) {
    if (own->days > 0)
        DC_REMARK(outcome, "on %ld %s day%s the mean error is %.4g, against %.4g without the fit",
                  own->days, which, dc_plural(own->days), own->with.sum / (double)own->with.count,
                  own->without.sum / (double)own->without.count);
}

static dc_status note_errors(const dc_what_ifs *all, const dc_block_response *response,
                             dc_arena *arena, dc_outcome *outcome) {
    dc_block_response none = dc_no_block_response();
    score fitted = {0};
    score held_out = {0};
    for (size_t i = 0; i < all->count; i++) {
        const dc_what_if *own = &all->at[i];
        score *sum = own->held_out ? &held_out : &fitted;
        DC_TRY(dc_add_errors(own, response, &sum->with));
        DC_TRY(dc_add_errors(own, &none, &sum->without));
        if (i > 0 && own->date == own[-1].date)
            continue;
        sum->days++;
        DC_TRY(dc_note_measure(arena, outcome, own->date, "held_out", own->held_out));
    }
    remark_on_score(&held_out, "held-out", outcome);
    remark_on_score(&fitted, "fitted", outcome);
    DC_TRY(note_score(&held_out, "held_out", arena, outcome));
    return note_score(&fitted, "fitted", arena, outcome);
}

static dc_status clear(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome) {
    dc_what_ifs all = {0};
    dc_block_response response;
    bool has_scale = false;
    bool finished = true;
    for (int i = 0; i < DC_RESPONSE_PARAMETERS; i++) {
        response.value[i] = dc_option_number(clearing, options[i].name, NAN);
        has_scale = has_scale || (i < DC_RESPONSE_SCALES && !isnan(response.value[i]));
    }
    DC_TRY(gather(day, clearing, arena, &all));
    if (all.count == 0 && !has_scale)
        return DC_FAIL(arena->error,
                       "no day has curves, block totals and published what-ifs to fit on; import "
                       "them, or give --sell-rise, --sell-fall, --buy-rise or --buy-fall");
    DC_TRY(dc_auction.clear(day, clearing, arena, outcome));
    DC_TRY(dc_fit_block_response(&all, clearing, arena->error, &response, &finished));
    if (all.count == 0)
        DC_REMARK(outcome, "the parameters are as given, and no published what-ifs test them");
    if (!finished) {
        DC_REMARK(outcome, "the fit stopped at the time limit");
        outcome->status = DC_DAY_FEASIBLE;
    }
    for (int i = 0; i < DC_RESPONSE_PARAMETERS; i++)
        DC_TRY(dc_note_measure(arena, outcome, DC_RESPONSE_CASE, dc_response_parameter_names[i],
                               response.value[i]));
    return note_errors(&all, &response, arena, outcome);
}

static dc_study_needs needs(const dc_clearing *clearing) {
    return (dc_study_needs){DC_PUBLISHED_WHAT_IFS, DC_BLOCK_TOTALS,
                            (int)dc_option_number(clearing, "--days", 1) - 1,
                            dc_kinds[DC_PUBLISHED_WHAT_IFS].name};
}

const dc_engine dc_response_study = {.name = "response",
                                     .market = DC_FOR_AUCTIONS,
                                     .options = options,
                                     .needs = needs,
                                     .own_model = true,
                                     .one_day = true,
                                     .fits_range = true,
                                     .default_gap = DC_AUCTION_DEFAULT_GAP,
                                     .default_time_limit_s = DC_AUCTION_DEFAULT_TIME_LIMIT_S,
                                     .clear = clear};
