#include "auction/prices/transfers.h"

#include <string.h>

dc_status dc_transfers_new(const dc_book *book, dc_transfers *transfers) {
    DC_TRY(DC_ALLOC(book->arena, transfers->passed, book->links.count));
    DC_TRY(DC_ALLOC(book->arena, transfers->balance, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, transfers->via, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, transfers->reached, book->bid_count));
    return DC_ALLOC(book->arena, transfers->queue, book->bid_count);
}

static void reach(const dc_transfers *t, int bid, size_t link, int *count) {
    if (t->reached[bid])
        return;
    t->reached[bid] = true;
    t->via[bid] = link;
    t->queue[(*count)++] = bid;
}

/* The nearest order with money left that can get to this one: up from a child, or back from a
 * parent that can be paid by another. DC_NONE if there is none. */
static int find_giver(const dc_book *book, const dc_state *state, const dc_transfers *t,
                      int needy) {
    int giver = DC_NONE;
    int count = 0;
    reach(t, needy, 0, &count);
    for (int next = 0; next < count && giver == DC_NONE; next++) {
        const dc_book_order *bid = &book->bids[t->queue[next]];
        giver = t->balance[t->queue[next]] > 0 ? t->queue[next] : DC_NONE;
        for (size_t i = 0; i < bid->child_links.count; i++) {
            int child = book->links.at[bid->child_links.at[i]].child;
            if (state[child] != DC_REJECTED)
                reach(t, child, bid->child_links.at[i], &count);
        }
        for (size_t link = bid->first_link; link < bid->first_link + bid->parent_count; link++)
            if (t->passed[link] > 0)
                reach(t, book->links.at[link].parent, link, &count);
    }
    for (int i = 0; i < count; i++)
        t->reached[t->queue[i]] = false;
    return giver;
}

static int other_end(dc_link link, int bid) {
    return link.child == bid ? link.parent : link.child;
}

static void transfer(const dc_book *book, const dc_transfers *t, int giver, int needy) {
    const dc_link *links = book->links.at;
    double amount = dc_least(t->balance[giver], -t->balance[needy]);
    for (int i = giver; i != needy; i = other_end(links[t->via[i]], i))
        if (links[t->via[i]].parent == i)
            amount = dc_least(amount, t->passed[t->via[i]]);
    for (int i = giver; i != needy; i = other_end(links[t->via[i]], i))
        t->passed[t->via[i]] += links[t->via[i]].child == i ? amount : -amount;
    t->balance[giver] -= amount;
    t->balance[needy] += amount;
}

void dc_cover_losses(const dc_book *book, const dc_state *state, const double *surplus,
                     const dc_transfers *transfers) {
    const dc_transfers *t = transfers;
    memset(t->passed, 0, book->links.count * sizeof *t->passed);
    for (int i = 0; i < book->bid_count; i++)
        t->balance[i] = state[i] == DC_ACCEPTED ? surplus[i]
                        : state[i] == DC_OPEN   ? dc_most(0, surplus[i])
                                                : 0;
    for (int next = 0; next < book->bid_count; next++) {
        int needy = book->children_first[next];
        while (book->bids[needy].meshed && t->balance[needy] < 0) {
            int giver = find_giver(book, state, t, needy);
            if (giver == DC_NONE)
                break;
            transfer(book, t, giver, needy);
        }
    }
}
