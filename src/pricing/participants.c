/* Looks up each order's packed name in a hash table with linear probing. */
#include "pricing/participants.h"

#include "base/text.h"

#include <string.h>

static const uint32_t FNV_OFFSET = 2166136261U;
static const uint32_t FNV_PRIME = 16777619U;

typedef struct {
    const char *name; /* NULL while the slot is free */
    size_t length;
    int number;
} slot;

typedef struct {
    dc_arena *arena;
    dc_participants *participants;
    slot *slots;
    size_t slot_count; /* a power of two, and more than twice `most` */
    size_t most;
    bool given_up;
} numbering;

static slot *slot_of(const numbering *n, const char *name, size_t length) {
    uint32_t hash = FNV_OFFSET;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)name[i]) * FNV_PRIME;
    for (size_t at = hash;; at++) {
        slot *found = &n->slots[at & (n->slot_count - 1)];
        if (!found->name || (found->length == length && memcmp(found->name, name, length) == 0))
            return found;
    }
}

static dc_status number_name(numbering *n, const char *name, size_t length, int *number) {
    slot *found = slot_of(n, name, length);
    size_t count = n->participants->names.count;
    n->given_up = length == 0 || (!found->name && count == n->most);
    if (!found->name && !n->given_up) {
        const char *kept = dc_arena_format(n->arena, "%.*s", (int)length, name);
        DC_TRY(DC_CHECK(kept));
        DC_TRY(DC_PUSH(n->arena, &n->participants->names, kept));
        *found = (slot){kept, length, (int)count};
    }
    *number = found->number;
    return DAYCLEAR_OK;
}

/* An order that a scenario adds has its own name for a participant, unless it is given one. */
static const char *packed_names(const dc_named_curve *named) {
    return named->participants || named->part_id ? named->participants : named->order_ids;
}

/* The packed names include those of the orders that a scenario has removed. */
static dc_status number_curve(numbering *n, const dc_named_curve *named, int **numbers) {
    const char *name = packed_names(named);
    DC_TRY(DC_ALLOC(n->arena, *numbers, named->curve.count));
    for (size_t stored = 0, order = 0; order < named->curve.count && !n->given_up; stored++) {
        const char *end = strchrnul(name, DC_SEPARATOR[0]);
        if (!named->edits || named->edits[stored].volume_factor > 0) {
            DC_TRY(number_name(n, name, (size_t)(end - name), &(*numbers)[order]));
            order++;
        }
        name = *end ? end + 1 : end;
    }
    return DAYCLEAR_OK;
}

dc_status dc_number_participants(const dc_day_inputs *inputs, size_t least_orders, dc_arena *arena,
                                 dc_participants *participants) {
    numbering n = {arena, participants, .slot_count = 1};
    size_t order_count = 0;
    *participants = (dc_participants){0};
    for (size_t i = 0; i < inputs->curves.count; i++) {
        if (!packed_names(&inputs->curves.at[i]))
            return DAYCLEAR_OK;
        order_count += inputs->curves.at[i].curve.count;
    }
    n.most = order_count / least_orders;
    while (n.slot_count <= 2 * n.most)
        n.slot_count *= 2;
    DC_TRY(DC_ALLOC(arena, n.slots, n.slot_count));
    DC_TRY(DC_ALLOC(arena, participants->of_order, inputs->curves.count));
    for (size_t i = 0; i < inputs->curves.count && !n.given_up; i++)
        DC_TRY(number_curve(&n, &inputs->curves.at[i], &participants->of_order[i]));
    if (n.given_up)
        *participants = (dc_participants){0};
    return DAYCLEAR_OK;
}
