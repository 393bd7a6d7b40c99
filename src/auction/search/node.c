#include "auction/search/node.h"

#include "auction/orders/relations.h"
#include "auction/relaxation/complementarity.h"

#include <math.h>
#include <string.h>

typedef struct {
    dc_state *state;
    bool changed, contradicted;
} inference;

static void infer(inference *in, int bid, dc_state state) {
    in->contradicted |= in->state[bid] != DC_OPEN && in->state[bid] != state;
    in->changed |= in->state[bid] == DC_OPEN;
    in->state[bid] = in->state[bid] == DC_OPEN ? state : in->state[bid];
}

static void follow_relations(const dc_book *book, inference *in) {
    for (int next = 0; next < book->bid_count; next++) {
        int i = book->children_first[next];
        const dc_book_order *bid = &book->bids[i];
        if (in->state[i] != DC_ACCEPTED)
            continue;
        for (size_t at = 0; at < bid->parent_count; at++)
            infer(in, dc_parent_of(book, i, at), DC_ACCEPTED);
        for (int member = bid->first_in_group; member >= 0 && !bid->shares_group;
             member = book->bids[member].next_in_group)
            if (member != i)
                infer(in, member, DC_REJECTED);
    }
    for (int next = book->bid_count - 1; next >= 0; next--) {
        int i = book->children_first[next];
        for (size_t at = 0; at < book->bids[i].parent_count; at++)
            if (in->state[dc_parent_of(book, i, at)] == DC_REJECTED)
                infer(in, i, DC_REJECTED);
    }
}

static void follow_dominance(const dc_book *book, inference *in) {
    const int *dominated = book->dominated.at;
    for (size_t next = book->dominated.count; next-- > 0;)
        if (in->state[dominated[next]] == DC_ACCEPTED)
            infer(in, book->bids[dominated[next]].dominant, DC_ACCEPTED);
    for (size_t next = 0; next < book->dominated.count; next++)
        if (in->state[book->bids[dominated[next]].dominant] == DC_REJECTED)
            infer(in, dominated[next], DC_REJECTED);
}

bool dc_follow_relations(const dc_book *book, dc_state *state) {
    inference in = {.changed = true};
    in.state = state;
    while (in.changed && !in.contradicted) {
        in.changed = false;
        follow_relations(book, &in);
        follow_dominance(book, &in);
    }
    return !in.contradicted;
}

static bool narrow_box(const dc_book *book, const dc_hull *hulls, dc_price_bounds *bounds,
                       dc_span *spans) {
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        const dc_vertex *vertices = hulls[cell].vertices.at;
        spans[cell] =
            dc_hull_narrow(&hulls[cell], spans[cell], bounds->low[cell], bounds->high[cell]);
        if (spans[cell].first > spans[cell].last)
            return false;
        bounds->low[cell] = dc_most(bounds->low[cell], vertices[spans[cell].first].price);
        bounds->high[cell] = dc_least(bounds->high[cell], vertices[spans[cell].last].price);
        if (bounds->low[cell] > bounds->high[cell] + DC_BOX_TOLERANCE)
            return false;
        bounds->high[cell] = dc_most(bounds->high[cell], bounds->low[cell]);
    }
    return true;
}

/* Rejects what would lose too much at any price in the box, and accepts what would miss too much.
 */
static void follow_rule(const dc_book *book, const dc_price_bounds *bounds,
                        const dc_surpluses *surpluses, inference *in) {
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        double noise = DC_PROPAGATION_NOISES * dc_money_noise(bid);
        if (in->state[i] != DC_OPEN || bid->meshed)
            continue;
        double room = bid->income_condition ? 0 : book->max_loss - surpluses->total_loss;
        if (surpluses->surplus[i] + surpluses->carried[i] < -dc_most(0, room) - noise)
            infer(in, i, DC_REJECTED);
        else if (isfinite(book->max_missed) && bid->may_miss && bid->order->group < 0 &&
                 dc_least_potential(bid, bounds->low, bounds->high) >
                     dc_most(0, book->max_missed - surpluses->total_missed) + noise)
            infer(in, i, DC_ACCEPTED);
    }
}

static bool find_box(dc_book *book, const dc_hull *hulls, dc_price_bounds *bounds, dc_node *node) {
    dc_span *spans = dc_node_spans(book, node);
    dc_price_bounds_find(book, node->states, bounds);
    if (!narrow_box(book, hulls, bounds, spans))
        return false;
    dc_complementarity_narrow(book, node->states + book->bid_count, bounds->low, bounds->high);
    return !book->pair_count || narrow_box(book, hulls, bounds, spans);
}

bool dc_node_propagate(dc_book *book, const dc_hull *hulls, dc_price_bounds *bounds,
                       dc_surpluses *surpluses, dc_node *node) {
    inference in = {node->states, .changed = true};
    while (in.changed) {
        in.changed = false;
        if (!dc_follow_relations(book, in.state) || !find_box(book, hulls, bounds, node))
            return false;
        if (!book->has_rule)
            break;
        dc_surpluses_in_box(book, in.state, bounds->low, bounds->high, surpluses);
        if (!surpluses->valid)
            return false;
        follow_rule(book, bounds, surpluses, &in);
    }
    return true;
}

dc_status dc_open_nodes_copy(dc_open_nodes *open, const dc_node *node, dc_node **copy) {
    /* Counted in doubles, for their alignment. */
    *copy = open->spare.count
                ? open->spare.at[--open->spare.count]
                : dc_arena_alloc(open->arena, open->node_size / sizeof(double) + 1, sizeof(double));
    DC_TRY(DC_CHECK(*copy));
    if (node)
        memcpy(*copy, node, open->node_size);
    (*copy)->serial = open->serial++;
    return DAYCLEAR_OK;
}

dc_status dc_open_nodes_release(dc_open_nodes *open, dc_node *node) {
    return DC_PUSH(open->arena, &open->spare, node);
}

static double top_of_stack(const dc_open_nodes *open) {
    return open->stack.count ? open->stack.at[open->stack.count - 1].rank : -INFINITY;
}

dc_status dc_open_nodes_push(dc_open_nodes *open, dc_node *node) {
    if (open->stack.count == 0 && open->heap.count * open->node_size < DC_MOST_OPEN_NODE_BYTES)
        return dc_heap_push(open->arena, &open->heap, (dc_ranked){node->bound, node->serial, node});
    dc_ranked stacked = {fmax(node->bound, top_of_stack(open)), node->serial, node};
    return DC_PUSH(open->arena, &open->stack, stacked);
}

dc_node *dc_open_nodes_pop(dc_open_nodes *open) {
    return open->stack.count ? open->stack.at[--open->stack.count].item : dc_heap_pop(&open->heap);
}

double dc_open_nodes_bound(const dc_open_nodes *open) {
    return fmax(top_of_stack(open), open->heap.count ? open->heap.at[0].rank : -INFINITY);
}
