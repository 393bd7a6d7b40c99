/* Tarjan's depth-first search for bridges, without recursion, as a grid can be deep. */
#include "network/topology.h"

typedef struct {
    int order;   /* in which it was reached, from 1 */
    int lowest;  /* the least order that it and those below it reach by a line off the tree */
    int via;     /* the line from its parent, or DC_NONE */
    int next_at; /* among its lines */
} visit;

static dc_status list_lines(const dc_pool *pool, const dc_branch *lines, dc_arena *arena,
                            dc_topology *t) {
    DC_TRY(DC_ALLOC(arena, t->first_line, pool->bus_count + 1));
    DC_TRY(DC_ALLOC(arena, t->lines, 2 * pool->branches.count));
    for (size_t i = 0; i < pool->branches.count; i++) {
        t->first_line[lines[i].from] += dc_conducts(&lines[i]);
        t->first_line[lines[i].to] += dc_conducts(&lines[i]);
    }
    for (int bus = 0; bus < pool->bus_count; bus++)
        t->first_line[bus + 1] += t->first_line[bus];
    for (int i = (int)pool->branches.count - 1; i >= 0; i--) {
        if (!dc_conducts(&lines[i]))
            continue;
        t->lines[--t->first_line[lines[i].from]] = i;
        t->lines[--t->first_line[lines[i].to]] = i;
    }
    return DAYCLEAR_OK;
}

static int other_end(const dc_branch *lines, int line, int bus) {
    return lines[line].from + lines[line].to - bus;
}

static void lower(int *lowest, int order) {
    *lowest = order < *lowest ? order : *lowest;
}

static void search_island(const dc_branch *lines, int root, visit *visits, const dc_topology *t) {
    int reached = 1;
    visits[root] = (visit){reached, reached, DC_NONE, t->first_line[root]};
    for (int bus = root; bus != root || visits[root].next_at < t->first_line[root + 1];) {
        visit *own = &visits[bus];
        if (own->next_at == t->first_line[bus + 1]) {
            t->is_bridge[own->via] = own->lowest == own->order;
            bus = other_end(lines, own->via, bus);
            lower(&visits[bus].lowest, own->lowest);
            continue;
        }
        int line = t->lines[own->next_at++];
        int next = other_end(lines, line, bus);
        if (visits[next].order == 0) {
            reached++;
            visits[next] = (visit){reached, reached, line, t->first_line[next]};
            bus = next;
        } else if (line != own->via) {
            lower(&own->lowest, visits[next].order);
        }
    }
}

dc_status dc_topology_find(const dc_pool *pool, const dc_branch *lines, dc_arena *arena,
                           dc_topology *topology) {
    visit *visits = NULL;
    DC_TRY(list_lines(pool, lines, arena, topology));
    DC_TRY(DC_ALLOC(arena, topology->is_bridge, pool->branches.count));
    DC_TRY(DC_ALLOC(arena, visits, pool->bus_count));
    for (int bus = 0; bus < pool->bus_count; bus++)
        if (visits[bus].order == 0)
            search_island(lines, bus, visits, topology);
    return DAYCLEAR_OK;
}
