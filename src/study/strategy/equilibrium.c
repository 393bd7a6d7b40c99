#include "study/strategy/equilibrium.h"

#include <string.h>

typedef struct {
    const dc_contest *contest;
    dc_conduct conduct;
    dc_lp_limits limits;
    int period;
    dc_arena *arena;
    DC_VECTOR(dc_offered) history; /* all bids after each round */
    dc_play *play;
} playing;

/* A producer stays with its bids unless others gain it something, or `move` is false. */
static dc_status answer(const playing *g, size_t index, bool move, bool first, bool *moved) {
    const dc_producer *p = &g->contest->producers.at[index];
    const dc_sales *sales = &p->sales[g->period];
    const dc_sale *before = dc_arena_copy(g->arena, sales->at, sales->count, sizeof *before);
    dc_response response = {0};
    double value = -INFINITY;
    DC_TRY(DC_CHECK(before));
    if (!first)
        DC_TRY(dc_value_bids(g->contest, p, g->period, g->conduct, &value));
    DC_TRY(dc_best_response(g->contest, p, g->period, g->conduct, g->limits, &response));
    double gain = response.value - value;
    bool gains = move && gain > 1e-6 + 1e-8 * fabs(response.value);
    for (size_t i = 0; !gains && i < sales->count; i++)
        sales->at[i] = before[i];
    *moved = *moved || gains;
    if (move && g->contest->producers.count > 1)
        return DAYCLEAR_OK;
    g->play->bound[index] += fmax(response.bound, value);
    g->play->value[index] += gains ? response.value : value;
    g->play->remaining_gain[index] += gains ? 0 : fmax(0, gain);
    g->play->proven = g->play->proven && response.proven;
    return DAYCLEAR_OK;
}

/* Sets *length to the rounds since the bids were last as they are, or 0. */
static dc_status find_cycle(playing *g, int *length) {
    size_t first = g->history.count;
    for (size_t i = 0; i < g->contest->producers.count; i++) {
        const dc_sales *sales = &g->contest->producers.at[i].sales[g->period];
        for (size_t at = 0; at < sales->count; at++)
            DC_TRY(DC_PUSH(g->arena, &g->history, sales->at[at].bid));
    }
    size_t size = g->history.count - first;
    const dc_offered *now = &g->history.at[first];
    for (size_t back = 1; size > 0 && back * size <= first && !*length; back++) {
        bool same = true;
        for (size_t i = 0; same && i < size; i++)
            same = fabs(now[i].price - (now - back * size)[i].price) +
                       fabs(now[i].mw - (now - back * size)[i].mw) <
                   1e-7;
        *length = same ? (int)back : 0;
    }
    return DAYCLEAR_OK;
}

static dc_status play_period(playing *g, int most_rounds) {
    size_t count = g->contest->producers.count;
    bool moved = true;
    int cycle = 0;
    int round = 0;
    if (count == 1)
        return answer(g, 0, true, true, &moved);
    for (; moved && !cycle && round < most_rounds &&
           (round == 0 || dc_seconds() < g->limits.deadline_s);
         round++) {
        moved = false;
        for (size_t i = 0; i < count; i++)
            DC_TRY(answer(g, i, true, round == 0, &moved));
        if (moved)
            DC_TRY(find_cycle(g, &cycle));
    }
    g->play->rounds = round > g->play->rounds ? round : g->play->rounds;
    g->play->cycle_length = cycle > g->play->cycle_length ? cycle : g->play->cycle_length;
    g->play->cycling_periods += cycle > 0;
    g->play->unsettled_periods += moved && !cycle;
    for (size_t i = 0; i < count; i++)
        DC_TRY(answer(g, i, false, false, &moved));
    return DAYCLEAR_OK;
}

static dc_status play_periods(const dc_contest *contest, dc_conduct conduct, dc_lp_limits limits,
                              int most_rounds, dc_play *play) {
    size_t count = contest->producers.count;
    dc_arena arena = {.error = contest->arena->error};
    dc_status status = DAYCLEAR_OK;
    *play = (dc_play){.proven = true};
    DC_TRY(DC_ALLOC(contest->arena, play->bound, 3 * count));
    play->value = play->bound + count;
    play->remaining_gain = play->value + count;
    for (int t = 0; t < contest->day->period_count && status == DAYCLEAR_OK; t++) {
        for (size_t i = 0; i < count; i++) {
            const dc_sales *sales = &contest->producers.at[i].sales[t];
            for (dc_sale *sale = sales->at; sale < sales->at + sales->count; sale++)
                sale->bid = (dc_offered){sale->offer_price, sale->mw};
        }
        dc_arena_reset(&arena);
        status =
            play_period(&(playing){contest, conduct, limits, t, &arena, .play = play}, most_rounds);
    }
    dc_arena_free(&arena);
    return status;
}

/* Blocks that are decided anew can punish bids that the search liked, so one lever may then pay
 * more than both. */
static dc_status try_each_lever(const dc_contest *contest, dc_conduct both, dc_lp_limits limits,
                                dc_play *play) {
    const dc_conduct conducts[] = {
        both, {0, both.withhold, both.weight}, {both.markup, 0, both.weight}};
    double best = -INFINITY;
    size_t chosen = 0;
    dc_play other;
    for (size_t i = 0; i < DC_COUNT(conducts); i++) {
        double value = 0;
        if (i > 0)
            DC_TRY(play_periods(contest, conducts[i], limits, 1, &other));
        DC_TRY(dc_value_bids(contest, contest->producers.at, DC_WHOLE_DAY, both, &value));
        chosen = value > best ? i : chosen;
        best = fmax(best, value);
    }
    if (chosen + 1 < DC_COUNT(conducts))
        DC_TRY(play_periods(contest, conducts[chosen], limits, 1, &other));
    play->value = other.value;
    return DAYCLEAR_OK;
}

dc_status dc_play_day(const dc_contest *contest, dc_conduct conduct, dc_lp_limits limits,
                      int most_rounds, dc_play *play) {
    DC_TRY(play_periods(contest, conduct, limits, most_rounds, play));
    bool both = conduct.markup > 0 && conduct.withhold > 0;
    return both && contest->producers.count == 1 && contest->day->orders.count > 0 &&
                   dc_seconds() < limits.deadline_s
               ? try_each_lever(contest, conduct, limits, play)
               : DAYCLEAR_OK;
}
