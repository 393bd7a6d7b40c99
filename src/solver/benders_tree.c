/* The diving heuristic and the branch and bound over a Benders master problem. The search goes
 * depth first, and continues from the open node of lowest bound when it reaches a leaf. */
#include "solver/benders.h"

#include "base/heap.h"

#include <math.h>

typedef struct node {
    const struct node *parent;
    dc_tree_branch branch;
    double bound;
} node;

typedef struct {
    dc_benders *b;
    dc_arena arena;
    dc_heap open;
    long serial;
    double discarded; /* the lowest bound of any pruned node */
} tree;

typedef struct {
    bool integral; /* no binary was fractional */
    int guess;     /* the binary that was fixed although it was not nearly 1, or DC_NONE */
} rounding;

/* Fixes at 1 the fractional binaries that are nearly 1, or the largest if none is. */
static rounding round_up(dc_benders *b, double nearly) {
    int most = DC_NONE;
    bool fixed = false;
    for (int i = 0; i < (int)b->x.count; i++) {
        if (dc_benders_fraction(b, (size_t)i) == 0)
            continue;
        most = most == DC_NONE || b->x.at[i] > b->x.at[most] ? i : most;
        if (b->x.at[i] >= nearly) {
            dc_benders_fix(b, i, 1);
            fixed = true;
        }
    }
    if (most != DC_NONE)
        dc_benders_fix(b, most, 1);
    return (rounding){.integral = most == DC_NONE, .guess = fixed ? DC_NONE : most};
}

dc_status dc_benders_dive(dc_benders *benders) {
    double bound = 0;
    rounding last = {.guess = DC_NONE};
    for (int round = 0; !last.integral; round++) {
        DC_TRY(dc_benders_relax(benders, benders->cost, &bound));
        if (bound >= benders->cost && last.guess != DC_NONE) {
            dc_benders_fix(benders, last.guess, 0);
            DC_TRY(dc_benders_relax(benders, benders->cost, &bound));
        }
        if (bound >= benders->cost || benders->abandoned)
            break;
        double nearly = DC_BENDERS_DIVE_THRESHOLD - DC_BENDERS_DIVE_THRESHOLD_STEP * round;
        last = round_up(benders, dc_benders_is_late(benders) ? 0 : nearly);
    }
    return DAYCLEAR_OK;
}

static void set_path(dc_benders *b, const node *n, bool on) {
    for (; n; n = n->parent)
        for (const dc_fixing *f = n->branch.fixings;
             f < n->branch.fixings + DC_COUNT(n->branch.fixings); f++)
            for (int i = f->first; i < f->end; i++)
                dc_benders_fix(b, i, on ? f->value : NAN);
}

/* Solves a node. Sets *next to its first child, and queues the others; NULL if it is a leaf. */
static dc_status visit(tree *t, node *n, node **next) {
    dc_benders *b = t->b;
    double bound = n->bound;
    *next = NULL;
    set_path(b, n, true);
    dc_status status = bound < dc_benders_cutoff(b)
                           ? dc_benders_relax(b, dc_benders_cutoff(b), &bound)
                           : DAYCLEAR_OK;
    set_path(b, n, false);
    DC_TRY(status);
    bound = fmax(bound, n->bound);
    dc_branches branches = {0};
    if (bound < dc_benders_cutoff(b) && !b->abandoned)
        dc_benders_split(b, &branches);
    if (branches.count == 0) {
        t->discarded = fmin(t->discarded, bound);
        return DAYCLEAR_OK;
    }
    DC_TRY(DC_ALLOC(&t->arena, *next, branches.count));
    for (int i = 0; i < branches.count; i++) {
        (*next)[i] = (node){n, branches.at[i], bound};
        if (i > 0)
            DC_TRY(
                dc_heap_push(&t->arena, &t->open, (dc_ranked){-bound, t->serial++, &(*next)[i]}));
    }
    return DAYCLEAR_OK;
}

static dc_status explore(tree *t, long most_nodes, double *bound) {
    node root = {.bound = -INFINITY};
    node *n = &root;
    for (long nodes = 1; n; nodes++) {
        DC_TRY(visit(t, n, &n));
        n = n ? n : dc_heap_pop(&t->open);
        if (nodes == most_nodes || t->b->abandoned ||
            (dc_benders_is_late(t->b) && isfinite(t->b->cost)))
            break;
    }
    *bound = fmin(fmin(t->discarded, t->b->cost), n ? n->bound : INFINITY);
    *bound = fmin(*bound, t->open.count ? -t->open.at[0].rank : INFINITY);
    return DAYCLEAR_OK;
}

dc_status dc_benders_branch(dc_benders *benders, long most_nodes, double *bound) {
    tree t = {benders, {.error = benders->arena->error}, .discarded = INFINITY};
    dc_status status = explore(&t, most_nodes, bound);
    dc_arena_free(&t.arena);
    return status;
}
