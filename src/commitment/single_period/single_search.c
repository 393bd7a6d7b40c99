/* Depth-first branch and bound on the single period's relaxation. */
#include "base/calendar.h"
#include "commitment/single_period/single.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* A unit that is being tried on, and is still to be tried off. */
typedef struct {
    int unit;
    size_t decided;
} fork_point;

typedef struct {
    dc_single node;
    dc_single *best;
    dc_arena *arena;
    double gap;
    DC_VECTOR(int) decided;
    DC_VECTOR(fork_point) forks;
} search;

static double cutoff_of(const search *s) {
    return s->best->cost - s->gap * s->best->cost;
}

static dc_status decide(search *s, int unit, dc_decision decision) {
    dc_single_decide(&s->node, unit, decision);
    return DC_PUSH(s->arena, &s->decided, unit);
}

static void undo(search *s, size_t decided) {
    while (s->decided.count > decided)
        dc_single_decide(&s->node, s->decided.at[--s->decided.count], DC_UNDECIDED);
}

/* Going against a unit's profit at the price raises the bound by that profit. If that reaches the
 * cutoff, the unit is fixed. */
static dc_status fix_by_reduced_cost(search *s) {
    double room = cutoff_of(s) - s->node.bound;
    for (int unit = 0; unit < s->node.count; unit++) {
        if (s->node.decisions[unit] != DC_UNDECIDED || s->node.units[unit].fixed == 0 ||
            unit == s->node.split)
            continue;
        double profit = dc_simple_profit(&s->node.units[unit], s->node.price);
        if (fabs(profit) >= room)
            DC_TRY(decide(s, unit, profit > 0 ? DC_DECIDED_ON : DC_DECIDED_OFF));
    }
    return DAYCLEAR_OK;
}

/* Orbital branching: if an identical unit were on, this one might as well be, so all are fixed off.
 */
static dc_status turn_off(search *s, int unit) {
    const dc_simple_unit *u = &s->node.units[unit];
    for (int other = 0; other < s->node.count; other++) {
        const dc_simple_unit *o = &s->node.units[other];
        if (s->node.decisions[other] == DC_UNDECIDED && o->fixed == u->fixed &&
            o->linear == u->linear && o->quadratic == u->quadratic && o->max_mw == u->max_mw)
            DC_TRY(decide(s, other, DC_DECIDED_OFF));
    }
    return DAYCLEAR_OK;
}

/* Solves a node and moves to the next; *done if there is none. */
static dc_status step(search *s, bool *done) {
    dc_single_round(&s->node);
    if (s->node.cost < s->best->cost) {
        s->best->cost = s->node.cost;
        memcpy(s->best->mw, s->node.mw, (size_t)s->node.count * sizeof *s->node.mw);
    }
    if (s->node.split != DC_NONE && s->node.bound < cutoff_of(s)) {
        DC_TRY(fix_by_reduced_cost(s));
        DC_TRY(DC_PUSH(s->arena, &s->forks, (fork_point){s->node.split, s->decided.count}));
        return decide(s, s->node.split, DC_DECIDED_ON);
    }
    *done = s->forks.count == 0;
    if (*done)
        return DAYCLEAR_OK;
    fork_point back = s->forks.at[--s->forks.count];
    undo(s, back.decided);
    return turn_off(s, back.unit);
}

dc_status dc_single_search(dc_single *single, const dc_clearing *clearing, double deadline,
                           dc_arena *arena) {
    search s = {*single, single, arena, DC_EXACT_SINGLE_GAP};
    bool done = false;
    s.node.mw = single->other_mw;
    for (long work = 0; !done && single->bound < cutoff_of(&s);
         work += single->count + DC_SINGLE_NODE_OVERHEAD) {
        if (clearing->stop && *clearing->stop)
            return DC_INTERRUPTED(arena->error);
        if (dc_seconds() > deadline)
            break;
        s.gap = work < DC_EXACT_SINGLE_WORK ? DC_EXACT_SINGLE_GAP
                                            : fmax(DC_EXACT_SINGLE_GAP, clearing->gap);
        DC_TRY(step(&s, &done));
    }
    undo(&s, 0);
    single->bound = fmin(single->cost, done ? fmax(single->bound, cutoff_of(&s)) : single->bound);
    return DAYCLEAR_OK;
}
