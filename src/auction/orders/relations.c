#include "auction/orders/relations.h"

static bool has_parent(const dc_book *book, int bid, int parent) {
    for (size_t i = 0; i < book->bids[bid].parent_count; i++)
        if (dc_parent_of(book, bid, i) == parent)
            return true;
    return false;
}

static bool is_in_loop(const dc_book *book, dc_link link) {
    return has_parent(book, link.parent, link.child);
}

static dc_status list_links(dc_book *book) {
    for (int i = 0; i < book->bid_count; i++) {
        dc_book_order *bid = &book->bids[i];
        bid->first_link = book->links.count;
        bid->parent_count = bid->order->parents.count;
        for (size_t at = 0; at < bid->parent_count; at++)
            DC_TRY(DC_PUSH(book->arena, &book->links, (dc_link){i, bid->order->parents.at[at]}));
    }
    for (size_t link = book->links.count; link-- > 0;)
        DC_TRY(DC_PUSH(book->arena, &book->bids[book->links.at[link].parent].child_links, link));
    return DAYCLEAR_OK;
}

/* Spreads the mark from each loop and each block with several parents to its whole family. */
static dc_status mark_meshed(dc_book *book) {
    DC_VECTOR(int) reached = {0};
    for (size_t i = 0; i < book->links.count; i++) {
        dc_link link = book->links.at[i];
        if (book->bids[link.child].parent_count > 1 || is_in_loop(book, link))
            DC_TRY(DC_PUSH(book->arena, &reached, link.child));
    }
    while (reached.count > 0) {
        int i = reached.at[--reached.count];
        dc_book_order *bid = &book->bids[i];
        for (size_t at = 0; !bid->meshed && at < bid->parent_count; at++)
            DC_TRY(DC_PUSH(book->arena, &reached, dc_parent_of(book, i, at)));
        for (size_t at = 0; !bid->meshed && at < bid->child_links.count; at++)
            DC_TRY(DC_PUSH(book->arena, &reached, dc_child_of(book, i, at)));
        bid->meshed = true;
        book->has_meshed_family = true;
    }
    return DAYCLEAR_OK;
}

/* A loop that depends on no other order is judged as one order, through its first block. */
static void set_parent_and_loop(dc_book *book, int index) {
    dc_book_order *bid = &book->bids[index];
    int parent = bid->parent_count == 1 ? dc_parent_of(book, index, 0) : DC_NONE;
    bool loops = parent != DC_NONE && book->bids[parent].parent_count == 1 &&
                 has_parent(book, parent, index) && bid->order->group == DC_NONE &&
                 book->bids[parent].order->group == DC_NONE;
    bid->tree_parent = bid->meshed ? DC_NONE : parent;
    bid->loop = loops ? parent : DC_NONE;
    bid->may_miss = bid->may_miss || (loops && index < parent);
}

/* One link of each loop has to be left out of the order. */
static bool is_ordered(const dc_book *book, dc_link link) {
    return link.child < link.parent || !is_in_loop(book, link);
}

static dc_status order_children_first(dc_book *book) {
    int *children = NULL;
    int listed = 0;
    DC_TRY(DC_ALLOC(book->arena, children, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, book->children_first, book->bid_count));
    for (size_t i = 0; i < book->links.count; i++)
        children[book->links.at[i].parent] += is_ordered(book, book->links.at[i]);
    for (int i = 0; i < book->bid_count; i++)
        if (children[i] == 0)
            book->children_first[listed++] = i;
    for (int next = 0; next < listed; next++) {
        const dc_book_order *bid = &book->bids[book->children_first[next]];
        for (size_t at = 0; at < bid->parent_count; at++) {
            dc_link link = book->links.at[bid->first_link + at];
            if (is_ordered(book, link) && --children[link.parent] == 0)
                book->children_first[listed++] = link.parent;
        }
    }
    return listed == book->bid_count
               ? DAYCLEAR_OK
               : DC_FAIL(book->arena->error, "the blocks' links form a cycle");
}

static dc_status list_groups(dc_book *book) {
    int *last_of_group = NULL; /* 1 more than its index, so that 0 is none */
    DC_TRY(DC_ALLOC(book->arena, last_of_group, book->day->group_count));
    for (int i = 0; i < book->bid_count; i++) {
        int group = book->bids[i].order->group;
        if (group != DC_NONE && last_of_group[group]) {
            dc_book_order *last = &book->bids[last_of_group[group] - 1];
            last->next_in_group = i;
            book->bids[i].first_in_group = last->first_in_group;
        }
        if (group != DC_NONE)
            last_of_group[group] = i + 1;
    }
    return DAYCLEAR_OK;
}

/* If no two minimum ratios fit together, the sum of ratios allows only one block anyway. */
static void mark_shared_group(dc_book *book, int first) {
    double least[] = {INFINITY, INFINITY};
    for (int i = first; i != DC_NONE; i = book->bids[i].next_in_group) {
        double ratio = book->bids[i].order->min_ratio;
        least[1] = fmin(least[1], fmax(least[0], ratio));
        least[0] = fmin(least[0], ratio);
    }
    for (int i = first; i != DC_NONE; i = book->bids[i].next_in_group)
        book->bids[i].shares_group = least[0] + least[1] <= 1 + DC_RATIO_SNAP;
}

dc_status dc_relate_orders(dc_book *book) {
    DC_TRY(list_links(book));
    DC_TRY(list_groups(book));
    DC_TRY(mark_meshed(book));
    for (int i = 0; i < book->bid_count; i++) {
        set_parent_and_loop(book, i);
        if (book->day->groups_by_ratio && book->bids[i].first_in_group == i)
            mark_shared_group(book, i);
    }
    return order_children_first(book);
}

bool dc_may_accept(const dc_book *book, const dc_state *accepted, int bid) {
    const dc_book_order *own = &book->bids[bid];
    double room = own->shares_group ? 1 + DC_RATIO_SNAP - own->order->min_ratio : 0;
    for (int member = own->first_in_group; member != DC_NONE;
         member = book->bids[member].next_in_group)
        room -= member != bid && accepted[member] ? book->bids[member].order->min_ratio : 0;
    for (size_t i = 0; i < own->parent_count; i++)
        if (!accepted[dc_parent_of(book, bid, i)] && own->loop == DC_NONE)
            return false;
    return room >= 0;
}

/* Parents go first, so that a rejection runs down a tree in one pass. A mesh may take more. */
void dc_respect_relations(const dc_book *book, dc_state *accepted) {
    for (bool again = true; again;) {
        again = false;
        for (int next = book->bid_count - 1; next >= 0; next--) {
            int i = book->children_first[next];
            const dc_book_order *bid = &book->bids[i];
            bool stays = bid->always_accepted || (accepted[i] && dc_may_accept(book, accepted, i) &&
                                                  (bid->loop == DC_NONE || accepted[bid->loop]));
            again = again || (bid->meshed && accepted[i] && !stays);
            accepted[i] = stays;
        }
    }
}
