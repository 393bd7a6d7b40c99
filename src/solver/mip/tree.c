/* The tree. It takes the open node with the lowest bound and plunges from there, as a child is
 * quick to solve after its parent. */
#include "solver/mip/state.h"

#include "base/heap.h"

#include <limits.h>
#include <string.h>

typedef struct node {
    const struct node *parent;
    signed char *basis; /* its parent's; may be NULL */
    int column, direction;
    double value; /* the column's, in the parent */
    double bound, parent_bound;
} node;

typedef struct {
    dc_mip_search *search;
    dc_arena scratch;
    dc_heap open;
    long serial;
    signed char *basis; /* of the present node */
    size_t basis_size, basis_bytes;
    DC_VECTOR(signed char *) spare_bases;
} tree;

static double open_bound(const tree *t) {
    return t->open.count ? -t->open.at[0].rank : INFINITY;
}

static dc_status keep_open(tree *t, node *at) {
    dc_arena *arena = &t->search->arena;
    if (t->spare_bases.count) {
        at->basis = t->spare_bases.at[--t->spare_bases.count];
    } else if (t->basis_bytes < DC_MIP_MOST_BASIS_BYTES) {
        DC_TRY(DC_ALLOC(arena, at->basis, t->basis_size));
        t->basis_bytes += t->basis_size;
    }
    if (at->basis)
        memcpy(at->basis, t->basis, t->basis_size);
    return dc_heap_push(arena, &t->open, (dc_ranked){-at->bound, t->serial++, at});
}

/* False if the branching conflicts with bounds that have been narrowed since. */
static bool apply(dc_mip_search *s, const node *at) {
    bool up = at->direction == DC_MIP_UP;
    double lower = fmax(s->lower[at->column], up ? ceil(at->value) : -INFINITY);
    double upper = fmin(s->upper[at->column], up ? INFINITY : floor(at->value));
    if (lower <= upper)
        dc_mip_set_bounds(s, at->column, lower, upper);
    return lower <= upper;
}

static dc_status move_to(tree *t, const node *at, bool *feasible) {
    dc_mip_search *s = t->search;
    *feasible = true;
    for (size_t i = 0; i < s->integers.count; i++) {
        const dc_mip_column *column = &s->mip.columns.at[s->integers.at[i]];
        dc_mip_set_bounds(s, s->integers.at[i], column->lower, column->upper);
    }
    for (const node *above = at; *feasible && above->parent; above = above->parent)
        *feasible = apply(s, above);
    if (!at->basis)
        return DAYCLEAR_OK;
    dc_pwl_restore_basis(s->lp, at->basis);
    return DC_PUSH(&s->arena, &t->spare_bases, at->basis);
}

/* These bounds last for the plunge. */
static void fix_by_reduced_costs(dc_mip_search *s, double bound) {
    for (size_t i = 0; i < s->integers.count; i++) {
        int column = s->integers.at[i];
        double lower = s->lower[column];
        double upper = s->upper[column];
        if (lower == upper)
            continue;
        dc_mip_narrow(s, bound, dc_mip_reduced_cost(s, column), &lower, &upper);
        dc_mip_set_bounds(s, column, lower, upper);
    }
}

static void observe(dc_mip_search *s, const node *at, double bound) {
    double change = fabs(at->value - (at->direction == DC_MIP_UP ? ceil : floor)(at->value));
    dc_mip_observe_gain(s, at->column, at->direction, (bound - at->parent_bound) / change);
}

/* Leaves branching->column at DC_NONE if the node is closed. */
static dc_status solve_node(tree *t, node *at, dc_mip_branching *branching) {
    dc_mip_search *s = t->search;
    *branching = (dc_mip_branching){DC_NONE};
    s->nodes++;
    for (bool first = true; branching->column == DC_NONE; first = false) {
        double bound = at->bound;
        bool solved = false;
        bool integral = false;
        if (at->bound < dc_mip_cutoff(s->shared))
            DC_TRY(dc_mip_solve_lp(s, LONG_MAX, &bound, &solved));
        if (first && at->parent && bound != at->bound)
            observe(s, at, bound);
        at->bound = fmax(at->bound, bound);
        if (solved) {
            dc_mip_read_values(s);
            DC_TRY(dc_mip_submit_if_integral(s, bound, &integral));
        }
        if (!solved || integral || at->bound >= dc_mip_cutoff(s->shared)) {
            s->closed_bound = fmin(s->closed_bound, at->bound);
            break;
        }
        fix_by_reduced_costs(s, bound);
        dc_pwl_save_basis(s->lp, t->basis);
        dc_arena_reset(&t->scratch);
        DC_TRY(dc_mip_choose_branching(s, bound, t->basis, &t->scratch, branching));
    }
    return DAYCLEAR_OK;
}

/* Opens one child, and leaves the likelier in *next. */
static dc_status split(tree *t, const node *at, const dc_mip_branching *b, node **next) {
    node *children = NULL;
    DC_TRY(DC_ALLOC(&t->search->arena, children, DC_MIP_DIRECTIONS));
    for (int direction = 0; direction < DC_MIP_DIRECTIONS; direction++)
        children[direction] = (node){at,        NULL,     b->column,
                                     direction, b->value, fmax(at->bound, b->bounds[direction]),
                                     at->bound};
    bool up = b->bounds[DC_MIP_UP] != b->bounds[DC_MIP_DOWN]
                  ? b->bounds[DC_MIP_UP] < b->bounds[DC_MIP_DOWN]
                  : b->value - floor(b->value) > DC_MIP_UP_SHARE;
    *next = &children[up ? DC_MIP_UP : DC_MIP_DOWN];
    return keep_open(t, &children[up ? DC_MIP_DOWN : DC_MIP_UP]);
}

static bool is_at_limit(const dc_mip_search *s) {
    return (s->is_sub &&
            s->nodes >= (isinf(s->shared->cost) ? DC_MIP_FIRST_SUB_NODES : DC_MIP_SUB_NODES)) ||
           dc_mip_is_at_limit(s->shared);
}

static dc_status plunge(tree *t, node *at) {
    dc_mip_search *s = t->search;
    bool feasible = false;
    DC_TRY(move_to(t, at, &feasible));
    for (bool first = true; feasible; first = false) {
        dc_mip_branching branching;
        DC_TRY(solve_node(t, at, &branching));
        if (branching.column == DC_NONE)
            break;
        if (first && at->parent)
            DC_TRY(dc_mip_search_neighbourhood(s));
        DC_TRY(split(t, at, &branching, &at));
        double least = fmin(at->bound, open_bound(t));
        if (at->bound - least > DC_MIP_PLUNGE_SHARE * (dc_mip_cutoff(s->shared) - least) ||
            is_at_limit(s))
            return keep_open(t, at);
        feasible = apply(s, at);
    }
    return DAYCLEAR_OK;
}

static dc_status search(tree *t, bool *restart) {
    dc_mip_search *s = t->search;
    node *root = NULL;
    double fixed_at_cost = INFINITY;
    DC_TRY(DC_ALLOC(&s->arena, root, 1));
    DC_TRY(DC_ALLOC(&s->arena, t->basis, t->basis_size));
    dc_pwl_save_basis(s->lp, t->basis);
    root->bound = s->root_bound;
    DC_TRY(keep_open(t, root));
    /* Any first solution will do until the root has its cuts. */
    bool wants_first = s->is_sub && isinf(s->shared->cost);
    while (open_bound(t) < dc_mip_cutoff(s->shared) && !is_at_limit(s) &&
           !(wants_first && s->shared->found)) {
        if (s->shared->cost < fixed_at_cost) {
            fixed_at_cost = s->shared->cost;
            *restart = dc_mip_fix_by_root_costs(s) >= DC_MIP_RESTART_SHARE && !s->is_sub &&
                       s->nodes < DC_MIP_MOST_RESTART_NODES;
        }
        if (*restart)
            break;
        DC_TRY(plunge(t, dc_heap_pop(&t->open)));
        dc_mip_report_bound(s, open_bound(t));
    }
    return DAYCLEAR_OK;
}

dc_status dc_mip_search_tree(dc_mip_search *s, bool *restart) {
    tree t = {s, .scratch.error = s->arena.error,
              .basis_size = (size_t)dc_pwl_variable_count(s->lp)};
    dc_status status = search(&t, restart);
    dc_arena_free(&t.scratch);
    return status;
}
