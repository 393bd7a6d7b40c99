/* A maximum flow of money between linked blocks, by shortest augmenting paths. */
#include "verify/audit.h"

/* Arcs come in pairs: a link, and the way back, which can only undo what the link has passed. */
typedef struct arc {
    size_t from, to;
    double room;
    struct arc *twin, *next; /* the latter into the same order */
} arc;

typedef struct {
    arc *first;    /* into it */
    arc *path;     /* towards the order that is short */
    size_t search; /* the last one to reach it */
} node;

typedef struct {
    node *nodes;
    size_t *queue;
    size_t search;
    double *balance;
} graph;

static void add_arc(const graph *g, arc *own, arc made) {
    *own = made;
    own->next = g->nodes[made.to].first;
    g->nodes[made.to].first = own;
}

/* Finds the nearest order that has money to give, and can get it to this one. */
static bool find_source(graph *g, size_t sink, size_t *source) {
    size_t count = 0;
    g->nodes[sink].search = ++g->search;
    g->queue[count++] = sink;
    for (size_t next = 0; next < count; next++) {
        *source = g->queue[next];
        if (g->balance[*source] > 0)
            return true;
        for (arc *in = g->nodes[*source].first; in; in = in->next) {
            if (in->room <= 0 || g->nodes[in->from].search == g->search)
                continue;
            g->nodes[in->from].search = g->search;
            g->nodes[in->from].path = in;
            g->queue[count++] = in->from;
        }
    }
    return false;
}

static void augment(const graph *g, size_t source, size_t sink) {
    double amount = fmin(g->balance[source], -g->balance[sink]);
    for (size_t at = source; at != sink; at = g->nodes[at].path->to)
        amount = fmin(amount, g->nodes[at].path->room);
    for (size_t at = source; at != sink; at = g->nodes[at].path->to) {
        g->nodes[at].path->room -= amount;
        g->nodes[at].path->twin->room += amount;
    }
    g->balance[source] -= amount;
    g->balance[sink] += amount;
}

dc_status dc_audit_transfer(const dc_audit *audit, const dc_audit_links *links, double *balance) {
    graph g = {0};
    arc *arcs = NULL;
    g.balance = balance;
    DC_TRY(DC_ALLOC(audit->arena, g.nodes, audit->orders.count));
    DC_TRY(DC_ALLOC(audit->arena, g.queue, audit->orders.count));
    DC_TRY(DC_ALLOC(audit->arena, arcs, 2 * links->count));
    for (size_t i = 0; i < links->count; i++) {
        dc_audit_link link = links->at[i];
        arc *pair = &arcs[2 * i];
        add_arc(&g, &pair[0], (arc){link.from, link.to, INFINITY, &pair[1]});
        add_arc(&g, &pair[1], (arc){link.to, link.from, 0, &pair[0]});
    }
    for (size_t sink = 0; sink < audit->orders.count; sink++) {
        size_t source = 0;
        while (balance[sink] < 0 && isfinite(balance[sink]) && find_source(&g, sink, &source))
            augment(&g, source, sink);
    }
    return DAYCLEAR_OK;
}
