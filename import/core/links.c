/* Checks the parents of blocks. A block is known by the index of its first row. The two blocks of
 * a loop count as one family member, and the members must then form no cycle. */
#include "import/core/links.h"

typedef enum { UNSEEN, ON_PATH, CLEARED } visit_state;

typedef struct {
    int block, parent; /* parent: DC_NONE if the row names none */
    /* Of a block's first row: */
    int partner; /* in its loop; DC_NONE if it is in none */
    int next;    /* the row at which the search goes on */
    visit_state state;
} linked_row;

typedef struct {
    const dc_part *part;
    linked_row *rows;
    dc_error *error;
} family;

static bool is_row_of(const family *f, int row, int block) {
    return (size_t)row < f->part->count && f->rows[row].block == block;
}

static const char *id_of(const family *f, int row) {
    return f->part->records[row].order.order_id;
}

static dc_status find_parents(family *f) {
    const dc_record *records = f->part->records;
    for (int at = 0; (size_t)at < f->part->count; at++) {
        const char *name = records[at].order.parent;
        const dc_record *parent = name ? dc_record_find_order(records, f->part->count, name) : NULL;
        if (name && !parent)
            return DC_FAIL(f->error, "line %d, column parent: the day has no block %s",
                           records[at].line, name);
        bool continues = at > 0 && dc_compare_text(id_of(f, at - 1), id_of(f, at)) == 0;
        f->rows[at] = (linked_row){continues ? f->rows[at - 1].block : at,
                                   parent ? (int)(parent - records) : DC_NONE, DC_NONE, at, UNSEEN};
    }
    return DAYCLEAR_OK;
}

static bool names_as_parent(const family *f, int block, int parent) {
    for (int row = block; is_row_of(f, row, block); row++)
        if (f->rows[row].parent == parent)
            return true;
    return false;
}

static dc_status find_loops(family *f) {
    for (int at = 0; (size_t)at < f->part->count; at++) {
        int block = f->rows[at].block;
        int parent = f->rows[at].parent;
        int *partner = &f->rows[block].partner;
        if (parent == DC_NONE || parent == block || !names_as_parent(f, parent, block))
            continue;
        if (*partner != DC_NONE && *partner != parent)
            return DC_FAIL(f->error,
                           "line %d, column parent: block %s forms a loop with both %s and %s, but "
                           "can be in only one",
                           f->part->records[at].line, id_of(f, at), id_of(f, *partner),
                           id_of(f, parent));
        *partner = parent;
    }
    return DAYCLEAR_OK;
}

/* The block that stands for a loop is its first. */
static int member_of(const family *f, int block) {
    int partner = f->rows[block].partner;
    return partner != DC_NONE && partner < block ? partner : block;
}

/* The member's next row that names a parent outside its loop; DC_NONE after the last. */
static int next_link(family *f, int member) {
    const int blocks[] = {member, f->rows[member].partner};
    for (size_t i = 0; i < DC_COUNT(blocks) && blocks[i] != DC_NONE; i++) {
        linked_row *head = &f->rows[blocks[i]];
        while (is_row_of(f, head->next, blocks[i])) {
            int row = head->next++;
            if (f->rows[row].parent != DC_NONE && f->rows[row].parent != head->partner)
                return row;
        }
    }
    return DC_NONE;
}

/* Depth first, with the path in an array, because a chain of blocks may be very long. */
static dc_status search_from(family *f, int member, int *path) {
    int depth = 0;
    path[0] = member;
    while (depth >= 0) {
        int row = next_link(f, path[depth]);
        f->rows[path[depth]].state = row == DC_NONE ? CLEARED : ON_PATH;
        if (row == DC_NONE) {
            depth--;
            continue;
        }
        int parent = member_of(f, f->rows[row].parent);
        if (f->rows[parent].state == ON_PATH)
            return DC_FAIL(f->error,
                           "line %d, column parent: the links of block %s form a cycle (only two "
                           "blocks may name each other)",
                           f->part->records[row].line, id_of(f, row));
        if (f->rows[parent].state == UNSEEN)
            path[++depth] = parent;
    }
    return DAYCLEAR_OK;
}

dc_status dc_links_check(const dc_part *part, dc_arena *arena) {
    family f = {part, .error = arena->error};
    int *path = NULL;
    DC_TRY(DC_ALLOC(arena, f.rows, part->count));
    DC_TRY(DC_ALLOC(arena, path, part->count));
    DC_TRY(find_parents(&f));
    DC_TRY(find_loops(&f));
    for (int at = 0; (size_t)at < part->count; at++)
        if (f.rows[at].block == at)
            DC_TRY(search_from(&f, member_of(&f, at), path));
    return DAYCLEAR_OK;
}
