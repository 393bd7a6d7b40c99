/* The frontier study: the Pareto frontier of welfare, loss and missed surplus for an order book
 * (docs/models/frontier.md). The day's own outcome is the one of most welfare. */
#include "auction/auction.h"
#include "auction/search/capped_search.h"
#include "study/frontier/cones.h"
#include "study/frontier/tolerances.h"
#include "study/studies.h"

typedef struct {
    dc_capped_search searcher;
    dc_cones cones;
    dc_outcome *outcome;
} frontier_study;

static dc_status note_case(dc_arena *arena, const char *name, double welfare, dc_paradox_sums sums,
                           dc_outcome *outcome) {
    DC_TRY(dc_note_measure(arena, outcome, name, "welfare", welfare));
    DC_TRY(dc_note_measure(arena, outcome, name, "loss", sums.loss));
    return dc_note_measure(arena, outcome, name, "missed", sums.missed);
}

/* Finds the outcomes of the no-PAB and no-PRB rules. They also give later searches a start. */
static dc_status find_rule_outcomes(frontier_study *s) {
    const dc_allowance rules[] = {[DC_RULE_NO_PAB] = {0, INFINITY, 0, INFINITY},
                                  [DC_RULE_NO_PRB] = {INFINITY, 0, 0, INFINITY}};
    for (dc_rule rule = DC_RULE_NO_PAB; rule <= DC_RULE_NO_PRB; rule++) {
        dc_finding found;
        DC_TRY(dc_cones_search_region(&s->cones, rules[rule], &found));
        if (!found.slice || found.timed_out)
            continue;
        size_t end = rule == DC_RULE_NO_PAB ? 0 : found.slice->corners.count - 1;
        DC_TRY(note_case(s->cones.arena, dc_rule_names[rule], found.slice->welfare,
                         found.slice->corners.at[end], s->outcome));
    }
    return DAYCLEAR_OK;
}

static dc_status note_unsearched(frontier_study *s, double best_welfare) {
    dc_arena *arena = s->cones.arena;
    double bound = -INFINITY;
    for (size_t i = 0; i < s->cones.unsearched.count; i++) {
        const dc_unsearched *left = &s->cones.unsearched.at[i];
        const char *name = dc_arena_format(arena, "unsearched %zu", i + 1);
        DC_TRY(DC_CHECK(name));
        DC_TRY(note_case(arena, name, left->bound,
                         (dc_paradox_sums){left->allowance.max_loss, left->allowance.max_missed},
                         s->outcome));
        bound = fmax(bound, left->bound);
    }
    double complete_to = fmax(bound, best_welfare - s->cones.give_up);
    DC_TRY(dc_note_measure(arena, s->outcome, "frontier", "complete_down_to", complete_to));
    if (s->cones.unsearched.count == 0)
        return DAYCLEAR_OK;
    s->outcome->status = DC_DAY_FEASIBLE;
    DC_REMARK(s->outcome,
              "stopped at the time limit: complete down to a welfare of %.12g, %.6g below the "
              "best; %zu region%s unsearched, which study_results lists",
              complete_to, fmax(0, best_welfare - complete_to), s->cones.unsearched.count,
              dc_plural((long)s->cones.unsearched.count));
    return DAYCLEAR_OK;
}

static int compare_pieces(const void *a, const void *b) {
    const dc_edge *left = a;
    const dc_edge *right = b;
    return left->slice->welfare != right->slice->welfare
               ? DC_COMPARE(right->slice->welfare, left->slice->welfare)
               : DC_COMPARE(right->ends->loss, left->ends->loss);
}

/* Gives each end of each piece its whole outcome, with prices. */
static dc_status publish_pieces(frontier_study *s) {
    dc_edges pieces = s->outcome->pieces = s->cones.found.pieces;
    dc_sort(pieces.at, pieces.count, sizeof(dc_edge), compare_pieces);
    for (size_t i = 0; i < pieces.count; i++) {
        dc_edge *piece = &pieces.at[i];
        bool point = piece->ends[0].loss == piece->ends[1].loss &&
                     piece->ends[0].missed == piece->ends[1].missed;
        dc_outcome *ends = NULL;
        DC_TRY(DC_ALLOC(s->cones.arena, ends, 2));
        for (int end = 0; end < 2 - point; end++)
            DC_TRY(dc_capped_search_publish(&s->searcher, piece->slice, piece->ends[end],
                                            piece->slice->welfare, &ends[end]));
        piece->outcomes[0] = &ends[0];
        piece->outcomes[1] = &ends[!point];
    }
    return DAYCLEAR_OK;
}

static dc_status explore(frontier_study *s, const dc_clearing *clearing, dc_arena *arena) {
    dc_capped_search *x = &s->searcher;
    dc_finding best;
    s->cones = (dc_cones){arena,
                          dc_capped_search_run,
                          x,
                          x->noise,
                          .epsilon = dc_option_number(clearing, "--epsilon", 0),
                          .give_up = dc_option_number(clearing, "--give-up", INFINITY)};
    DC_TRY(dc_cones_search_region(&s->cones, DC_ANY_PARADOX, &best));
    if (!best.slice)
        return dc_capped_search_explain(x, best.timed_out);
    DC_TRY(dc_capped_search_publish(x, best.slice, (dc_paradox_sums){INFINITY, INFINITY},
                                    best.bound, s->outcome));
    s->cones.give_up =
        fmin(s->cones.give_up, fmax(1, fabs(best.slice->welfare)) *
                                   dc_option_number(clearing, "--give-up-share", INFINITY));
    s->cones.resolution = dc_frontier_resolution(x->noise, clearing->gap, best.slice->welfare);
    DC_TRY(find_rule_outcomes(s));
    DC_TRY(dc_cones_run(&s->cones));
    DC_TRY(publish_pieces(s));
    DC_TRY(note_unsearched(s, best.slice->welfare));
    DC_TRY(dc_note_measure(arena, s->outcome, "frontier", "resolution", s->cones.resolution));
    return dc_note_measure(arena, s->outcome, "frontier", "searches", (double)x->searches);
}

/* A day of simple orders has no paradoxes, so its frontier is one point. */
static dc_status add_only_point(dc_arena *arena, dc_outcome *outcome) {
    dc_tradeoff *slice = NULL;
    DC_TRY(DC_ALLOC(arena, slice, 1));
    slice->welfare = outcome->welfare;
    for (dc_rule rule = DC_RULE_NO_PAB; rule <= DC_RULE_NO_PRB; rule++)
        DC_TRY(
            note_case(arena, dc_rule_names[rule], slice->welfare, (dc_paradox_sums){0}, outcome));
    return DC_PUSH(arena, &outcome->pieces, (dc_edge){slice, .outcomes = {outcome, outcome}});
}

static dc_status clear(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                       dc_outcome *outcome) {
    frontier_study s = {.outcome = outcome};
    if (day->orders.count == 0) {
        DC_TRY(dc_auction.clear(day, clearing, arena, outcome));
        return add_only_point(arena, outcome);
    }
    dc_status status = dc_capped_search_open(day, clearing, arena, &s.searcher);
    if (status == DAYCLEAR_OK)
        status = explore(&s, clearing, arena);
    dc_capped_search_close(&s.searcher);
    return status;
}

static const dc_option_spec options[] = {
    {"--epsilon", "E", "leave out what improves loss and missed surplus by less than this share",
     .most = DC_FRONTIER_MOST_EPSILON},
    {"--give-up", "X", "leave out what has over X less welfare than the best", .most = INFINITY},
    {"--give-up-share", "S", "or over this share less", .most = 1},
    {0}};

const dc_engine dc_frontier = {.name = "frontier",
                               .market = DC_FOR_AUCTIONS,
                               .options = options,
                               .unruled = true,
                               .default_gap = DC_FRONTIER_DEFAULT_GAP,
                               .default_time_limit_s = DC_FRONTIER_DEFAULT_TIME_LIMIT_S,
                               .clear = clear};
