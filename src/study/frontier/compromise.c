/* The compromise rule: the selection procedure of Ceyhan, section 5.6. It starts from the outcome
 * of most welfare, and moves on while another has much less loss and missed surplus for little less
 * welfare: equation (F7) of docs/models/frontier.md. */
#include "auction/auction.h"
#include "auction/search/capped_search.h"
#include "study/frontier/dominance.h"
#include "study/frontier/tolerances.h"
#include "study/studies.h"

typedef struct {
    dc_capped_search searcher;
    dc_request request;
    const dc_tradeoff *slice;
    dc_paradox_sums sums;
    double bound;
    bool timed_out;
} compromise;

/* Moves to the outcome of most welfare within the allowance, if there is one. A negative cap admits
 * nothing, so it needs no search. */
static dc_status move(compromise *s, dc_allowance allowance, double least_welfare, bool *moved) {
    double noise = s->searcher.noise;
    dc_finding found;
    *moved = false;
    if (allowance.max_loss < 0 || allowance.max_missed < 0 || allowance.max_weighted_sum < 0 ||
        s->timed_out)
        return DAYCLEAR_OK;
    s->request.allowance = allowance;
    s->request.least_welfare = least_welfare - noise;
    DC_TRY(dc_capped_search_run(&s->searcher, &s->request, &found));
    s->timed_out = found.timed_out;
    *moved = found.slice && (dc_tradeoff_reaches(found.slice, allowance, 0, &s->sums) ||
                             dc_tradeoff_reaches(found.slice, allowance, noise, &s->sums));
    s->slice = *moved ? found.slice : s->slice;
    s->bound = *moved ? found.bound : s->bound;
    return DAYCLEAR_OK;
}

/* Among equals in welfare, the least loss and then the least missed surplus. */
static dc_status break_ties(compromise *s, dc_allowance allowance, double resolution) {
    double bound = s->bound;
    for (int of_loss = 1; of_loss >= 0; of_loss--) {
        for (bool moved = true; moved;) {
            dc_allowance better = allowance;
            better.max_loss = s->sums.loss - of_loss * resolution;
            better.max_missed = of_loss ? better.max_missed : s->sums.missed - resolution;
            DC_TRY(move(s, better, s->slice->welfare, &moved));
        }
    }
    s->bound = bound;
    return DAYCLEAR_OK;
}

/* The next cap on a sum, by equation (F7). If no cut is asked for, it leaves room for rounding. */
static double lowered_cap(const compromise *s, double sum, const char *amount, const char *share) {
    const dc_clearing *clearing = s->searcher.clearing;
    double cut =
        fmax(dc_option_number(clearing, amount, 0), sum * dc_option_number(clearing, share, 0));
    return cut > 0 || sum == 0 ? sum - cut : sum + s->searcher.noise;
}

static dc_status select_outcome(compromise *s, const dc_clearing *clearing, dc_outcome *outcome) {
    dc_allowance allowance = {clearing->max_loss, clearing->max_missed, 0, INFINITY};
    dc_arena *arena = s->searcher.book.arena;
    bool moved = false;
    int visited = 0;
    DC_TRY(move(s, allowance, -INFINITY, &moved));
    if (!moved)
        return dc_capped_search_explain(&s->searcher, s->timed_out);
    double most = s->slice->welfare;
    double resolution = dc_frontier_resolution(s->searcher.noise, clearing->gap, most);
    for (; moved; visited++) {
        DC_TRY(break_ties(s, allowance, resolution));
        double welfare = s->slice->welfare;
        allowance =
            (dc_allowance){lowered_cap(s, s->sums.loss, "--less-loss", "--less-loss-share"),
                           lowered_cap(s, s->sums.missed, "--less-missed", "--less-missed-share"),
                           1, s->sums.loss + s->sums.missed - resolution};
        DC_TRY(
            move(s, allowance,
                 welfare - fmin(dc_option_number(clearing, "--give-up", INFINITY),
                                fabs(welfare) * dc_option_number(clearing, "--give-up-share", 0)),
                 &moved));
    }
    DC_TRY(dc_capped_search_publish(&s->searcher, s->slice, s->sums, s->bound, outcome));
    if (s->timed_out) {
        outcome->status = DC_DAY_FEASIBLE;
        DC_REMARK(outcome, "stopped at the time limit, so a better compromise may exist");
    }
    DC_TRY(dc_note_measure(arena, outcome, "compromise", "welfare_given_up",
                           fmax(0, most - s->slice->welfare)));
    return dc_note_measure(arena, outcome, "compromise", "moves", visited - 1);
}

static dc_status clear(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome) {
    compromise s = {0};
    if (day->orders.count == 0)
        return dc_auction.clear(day, clearing, arena, outcome);
    dc_status status = dc_capped_search_open(day, clearing, arena, &s.searcher);
    if (status == DAYCLEAR_OK)
        status = select_outcome(&s, clearing, outcome);
    dc_capped_search_close(&s.searcher);
    return status;
}

static const dc_option_spec options[] = {
    {"--less-loss", "X", "a move must cut the loss by this much", "0", .most = INFINITY},
    {"--less-loss-share", "S", "and by this share", "0.1", .most = 1},
    {"--less-missed", "X", "and the missed surplus by this much", "0", .most = INFINITY},
    {"--less-missed-share", "S", "and by this share", "0.1", .most = 1},
    {"--give-up", "X", "it may give up this much welfare at most", .most = INFINITY},
    {"--give-up-share", "S", "and at most this share", "1e-05", .most = 1},
    {0}};

const dc_engine dc_compromise = {.name = "compromise",
                                 .market = DC_FOR_AUCTIONS,
                                 .options = options,
                                 .unruled = true,
                                 .default_gap = DC_FRONTIER_DEFAULT_GAP,
                                 .default_time_limit_s = DC_FRONTIER_DEFAULT_TIME_LIMIT_S,
                                 .clear = clear};
