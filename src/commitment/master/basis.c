#include "commitment/master/basis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 4 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* Most of the engine's time goes here. Both arrays are padded with zeros to whole lanes. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(DC_SANITIZE)
__attribute__((target_clones("avx2", "default")))
#endif
static void
add_multiple(double *to, const double *from, double factor, int count) {
    for (int i = 0; i < count; i += LANES)
        *(lanes *)&to[i] += factor * *(const lanes *)&from[i];
}

static void solve_for_sums(dc_basis_matrix *basis) {
    memset(basis->rates, 0, (size_t)basis->capacity * sizeof *basis->rates);
    for (int row = 0; row < basis->size; row++) {
        if (fabs(basis->sums[row]) < 1e-11)
            continue;
        if (basis->seat_of[row] >= 0)
            basis->rates[basis->seat_of[row]] += basis->sums[row];
        else
            add_multiple(basis->rates, dc_basis_line(basis, row), basis->sums[row], basis->size);
    }
}

void dc_basis_express(dc_basis_matrix *basis, const dc_entry *entry, int row) {
    memset(basis->sums, 0, (size_t)basis->size * sizeof *basis->sums);
    if (entry) {
        dc_rows_add_up(basis->rows, &entry->course, 1, basis->sums);
        dc_rows_add_up(basis->rows, &basis->blends[entry->agent].key->course, -1, basis->sums);
    } else {
        basis->sums[row] = 1;
    }
    solve_for_sums(basis);
}

static void seat_slack(dc_basis_matrix *basis, int row, int seat) {
    memset(dc_basis_line(basis, row), 0, (size_t)basis->capacity * sizeof(double));
    dc_basis_line(basis, row)[seat] = 1;
    basis->seat_of[row] = seat;
}

void dc_basis_pivot(dc_basis_matrix *basis, int seat, dc_seat newcomer, double reduced,
                    double *duals) {
    dc_seat *leaving = &basis->seats[seat];
    if (leaving->entry) {
        leaving->entry->basic = false;
        leaving->entry->weight = 0;
    } else {
        basis->seat_of[leaving->row] = -1;
    }
    for (int row = 0; row < basis->size; row++) {
        if (basis->seat_of[row] >= 0)
            continue;
        double *line = dc_basis_line(basis, row);
        double factor = fabs(line[seat]) < 1e-14 ? 0 : line[seat] / basis->rates[seat];
        if (factor != 0)
            add_multiple(line, basis->rates, -factor, basis->size);
        line[seat] = factor;
        if (duals)
            duals[row] += reduced * factor;
    }
    *leaving = newcomer;
    if (newcomer.entry)
        newcomer.entry->basic = true;
    else
        seat_slack(basis, newcomer.row, seat);
    basis->pivots++;
}

int dc_basis_seat_key(dc_basis_matrix *basis, int agent, const dc_entry *entering) {
    int chosen = -1;
    for (int seat = 0; seat < basis->size; seat++) {
        if (!basis->seats[seat].entry || basis->seats[seat].entry->agent != agent)
            continue;
        bool first = chosen < 0;
        chosen = first ? seat : chosen;
        basis->rates[chosen] =
            (first ? entering && entering->agent == agent : basis->rates[chosen]) -
            basis->rates[seat];
        for (int row = 0; row < basis->size; row++) {
            double *line = dc_basis_line(basis, row);
            if (basis->seat_of[row] < 0)
                line[chosen] = (first ? 0 : line[chosen]) - line[seat];
        }
    }
    if (chosen >= 0) {
        dc_entry *key = basis->blends[agent].key;
        basis->blends[agent].key = basis->seats[chosen].entry;
        basis->seats[chosen].entry = key;
    }
    return chosen;
}

/* The inverse is on the heap, as it would leave its smaller forms behind in an arena. */
static dc_status make_room(dc_basis_matrix *basis, dc_arena *arena) {
    int size = (int)basis->rows->list.count;
    if (size > basis->capacity || !basis->inverse) {
        /* An odd number of cache lines, so that a column does not crowd one set of the cache. */
        basis->capacity = (size + size / 4) / 16 * 16 + 24;
        free(basis->inverse);
        basis->inverse =
            aligned_alloc(64, (size_t)basis->capacity * (size_t)basis->capacity * sizeof(double));
        if (!basis->inverse)
            return DC_NO_MEMORY(arena->error);
        DC_TRY(DC_ALLOC(arena, basis->seats, basis->capacity));
        DC_TRY(DC_ALLOC(arena, basis->seat_of, basis->capacity));
        DC_TRY(DC_ALLOC(arena, basis->rates, basis->capacity));
        DC_TRY(DC_ALLOC(arena, basis->sums, basis->capacity));
    }
    basis->size = size;
    return DAYCLEAR_OK;
}

/* In place of the slack that gives the largest pivot, of those that were not basic. */
static void reseat(dc_basis_matrix *basis, dc_entry *entry) {
    int best = -1;
    dc_basis_express(basis, entry, -1);
    for (int seat = 0; seat < basis->size; seat++)
        if (!basis->seats[seat].entry && basis->seats[seat].side == 0 &&
            fabs(basis->rates[seat]) > (best < 0 ? 1e-8 : fabs(basis->rates[best])))
            best = seat;
    entry->basic = false;
    entry->weight = 0;
    if (best >= 0)
        dc_basis_pivot(basis, best, (dc_seat){.entry = entry}, 0, NULL);
}

/* False if a weight comes out negative. */
static bool weigh(dc_basis_matrix *basis) {
    bool sound = true;
    for (int row = 0; row < basis->size; row++)
        basis->sums[row] = basis->rows->list.at[row].need;
    for (int agent = 0; agent < basis->agent_count; agent++) {
        dc_rows_add_up(basis->rows, &basis->blends[agent].key->course, -1, basis->sums);
        basis->blends[agent].key->weight = 1;
    }
    solve_for_sums(basis);
    for (int at = 0; at < basis->size; at++) {
        dc_seat *seat = &basis->seats[at];
        if (seat->entry) {
            dc_entry *key = basis->blends[seat->entry->agent].key;
            seat->entry->weight = basis->rates[at];
            key->weight -= basis->rates[at];
            sound = sound && seat->entry->weight > -1e-5 && key->weight > -1e-5;
        } else {
            seat->slack = basis->rates[at];
            if (seat->side == 0 || fabs(seat->slack) > 1e-7)
                seat->side = seat->slack > 0 ? 1 : -1;
        }
    }
    return sound;
}

/* Falls back on each agent's heaviest course, which the slacks always make feasible. */
static void start_over(dc_basis_matrix *basis) {
    for (int seat = 0; seat < basis->size; seat++) {
        dc_entry *entry = basis->seats[seat].entry;
        dc_entry **key = entry ? &basis->blends[entry->agent].key : NULL;
        if (entry && entry->weight > (*key)->weight) {
            dc_entry *heavier = entry;
            entry = *key;
            *key = heavier;
        }
        if (entry) {
            entry->basic = false;
            entry->weight = 0;
        }
        basis->seats[seat] = (dc_seat){.row = seat};
        seat_slack(basis, seat, seat);
    }
    weigh(basis);
}

dc_status dc_basis_rebuild(dc_basis_matrix *basis, dc_arena *arena) {
    int known = basis->size;
    const dc_seat *seats = basis->seats;
    const int *seat_of = basis->seat_of;
    DC_TRY(make_room(basis, arena));
    for (int row = 0; row < basis->size; row++)
        basis->sums[row] = row >= known ? 1 : seat_of[row] < 0 ? 0 : seats[seat_of[row]].side;
    for (int row = 0; row < basis->size; row++) {
        basis->seats[row] = (dc_seat){.row = row, .side = (int)basis->sums[row]};
        seat_slack(basis, row, row);
    }
    /* Last the units, whose courses span all periods and fill the inverse. */
    for (int agent = basis->agent_count - 1; agent >= 0; agent--) {
        const dc_blend *blend = &basis->blends[agent];
        for (size_t i = 0; i < blend->entries.count; i++)
            if (blend->entries.at[i]->basic && blend->entries.at[i] != blend->key)
                reseat(basis, blend->entries.at[i]);
    }
    if (!weigh(basis))
        start_over(basis);
    basis->pivots = 0;
    return DAYCLEAR_OK;
}
