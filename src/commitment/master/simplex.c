#include "commitment/master/simplex.h"

#include <math.h>

enum { PIVOTS_TO_REBUILD = 1000 };

static const double least_rate = 1e-7, weight_tolerance = 1e-10;

static double cost_of(const dc_simplex *s, const dc_entry *entry) {
    return entry->course.cost + (entry->barred ? s->bar_cost : 0);
}

static double slack_cost(const dc_simplex *s, int row, int side) {
    return side > 0 ? s->high[row] : s->low[row];
}

static void find_duals(dc_simplex *s) {
    dc_basis_matrix *b = &s->basis;
    for (int at = 0; at < b->size; at++) {
        const dc_seat *seat = &b->seats[at];
        b->sums[at] = seat->entry
                          ? cost_of(s, seat->entry) - cost_of(s, b->blends[seat->entry->agent].key)
                          : slack_cost(s, seat->row, seat->side);
    }
    for (int row = 0; row < b->size; row++) {
        const double *line = dc_basis_line(b, row);
        double dual = b->seat_of[row] < 0 ? 0 : b->sums[b->seat_of[row]];
        for (int at = 0; b->seat_of[row] < 0 && at < b->size; at++)
            dual += line[at] * b->sums[at];
        s->duals[row] = dual;
    }
    dc_rows_price(b->rows, s->duals, s->prices);
}

static int compare_candidates(const void *a, const void *b) {
    const dc_candidate *left = a;
    const dc_candidate *right = b;
    return left->score != right->score ? DC_COMPARE(left->score, right->score)
                                       : DC_COMPARE(left->row, right->row);
}

/* The agents with most to gain, each with its best course. */
static dc_status shortlist(dc_simplex *s, double tolerance) {
    size_t seen = 0;
    s->candidates.count = 0;
    for (int agent = 0; agent < s->basis.agent_count; agent++) {
        const dc_blend *blend = &s->basis.blends[agent];
        if (blend->entries.count < 2)
            continue;
        double key_loss = dc_entry_loss(s, blend->key);
        dc_candidate best = {NULL, agent, -tolerance};
        for (size_t i = 0; i < blend->entries.count; i++) {
            dc_entry *entry = blend->entries.at[i];
            double score = entry->basic || entry->barred ? 0 : dc_entry_loss(s, entry) - key_loss;
            best = score < best.score ? (dc_candidate){entry, agent, score} : best;
        }
        seen += blend->entries.count;
        if (best.entry)
            DC_TRY(DC_PUSH(s->arena, &s->candidates, best));
    }
    dc_sort(s->candidates.at, s->candidates.count, sizeof(dc_candidate), compare_candidates);
    size_t most = 4 + (size_t)sqrt((double)seen);
    s->candidates.count = s->candidates.count < most ? s->candidates.count : most;
    return DAYCLEAR_OK;
}

/* Rescores the shortlist, drops what no longer gains, and returns the best of it and the slacks. */
static dc_candidate pick(dc_simplex *s, double tolerance, bool rescore) {
    dc_candidate best = {NULL, -1, -tolerance};
    size_t kept = 0;
    for (size_t i = 0; i < s->candidates.count; i++) {
        dc_candidate c = s->candidates.at[i];
        if (rescore && !c.entry->basic)
            c.score = dc_entry_loss(s, c.entry) - dc_entry_loss(s, s->basis.blends[c.row].key);
        if (c.entry->basic || c.score >= -tolerance)
            continue;
        s->candidates.at[kept++] = c;
        best = c.score < best.score ? c : best;
    }
    s->candidates.count = kept;
    for (int row = 0; row < s->basis.size; row++) {
        double over = s->high[row] - s->duals[row];
        double under = s->duals[row] - s->low[row];
        double score = s->slack_mw * (over < under ? over : under);
        if (score < best.score && s->basis.seat_of[row] < 0)
            best = (dc_candidate){NULL, row, score};
    }
    return best;
}

/* A step: its entering variable rises by `way` times `length`. */
typedef struct {
    dc_entry *entry;
    int row, way;
    double reduced; /* the entering variable's cost for a rise of 1 */
    double length;
    int seat, agent; /* what leaves: a seat, or else this agent's key */
} move;

static void consider(move *m, double weight, double rate, double *limit, double *steepest, int seat,
                     int agent) {
    weight = weight > 0 ? weight : 0;
    if (!steepest) {
        *limit = fmin(*limit, (weight + weight_tolerance) / rate);
    } else if (weight / rate <= *limit && rate > *steepest) {
        *steepest = rate;
        m->length = weight / rate;
        m->seat = seat;
        m->agent = agent;
    }
}

/* One pass of Harris's test over the weights: for the limit, or with `steepest`, within it. */
static void test_weights(const dc_basis_matrix *b, move *m, double *limit, double *steepest) {
    for (int at = -1; at < b->size; at++) {
        const dc_entry *entry = at < 0 ? m->entry : b->seats[at].entry;
        if (!entry)
            continue;
        const dc_blend *blend = &b->blends[entry->agent];
        if (at >= 0 && m->way * b->rates[at] > least_rate)
            consider(m, entry->weight, m->way * b->rates[at], limit, steepest, at, -1);
        if (blend->fall > least_rate)
            consider(m, blend->key->weight, blend->fall, limit, steepest, -1, entry->agent);
    }
}

static void turn_slack(dc_simplex *s, move *m, int at) {
    dc_basis_matrix *b = &s->basis;
    dc_seat *seat = &b->seats[at];
    double change = seat->side * (s->low[seat->row] - s->high[seat->row]);
    seat->side = -seat->side;
    m->reduced -= change * b->rates[at];
    for (int row = 0; row < b->size; row++)
        if (b->seat_of[row] < 0 || row == seat->row)
            s->duals[row] += change * dc_basis_line(b, row)[at];
}

/* A slack that reaches 0 goes on to its other side for as long as the step still gains. */
static dc_status pass_slacks(dc_simplex *s, move *m) {
    dc_basis_matrix *b = &s->basis;
    s->corners.count = 0;
    for (int at = 0; at < b->size; at++) {
        const dc_seat *seat = &b->seats[at];
        double rate = seat->entry ? 0 : seat->side * m->way * b->rates[at];
        double left = seat->side * seat->slack > 0 ? seat->side * seat->slack : 0;
        if (rate > least_rate && left < m->length * rate)
            DC_TRY(DC_PUSH(s->arena, &s->corners, (dc_candidate){NULL, at, (left + 1e-12) / rate}));
    }
    dc_sort(s->corners.at, s->corners.count, sizeof(dc_candidate), compare_candidates);
    for (size_t i = 0; i < s->corners.count; i++) {
        int at = s->corners.at[i].row;
        int row = b->seats[at].row;
        double dearer = (s->high[row] - s->low[row]) * fabs(b->rates[at]);
        if (m->way * m->reduced + dearer >= -1e-9 * dearer) {
            m->length = fmax(0, m->way * b->seats[at].slack / b->rates[at]);
            m->seat = at;
            break;
        }
        turn_slack(s, m, at);
    }
    return DAYCLEAR_OK;
}

static void shift(dc_basis_matrix *b, const move *m) {
    double rise = isinf(m->length) ? 0 : m->way * m->length;
    for (int at = -1; at < b->size; at++) {
        dc_entry *entry = at < 0 ? m->entry : b->seats[at].entry;
        double gain = at < 0 ? rise : -rise * b->rates[at];
        if (entry) {
            entry->weight += gain;
            b->blends[entry->agent].key->weight -= gain;
            b->blends[entry->agent].fall = 0;
        } else if (at >= 0) {
            b->seats[at].slack += gain;
        }
    }
}

static void exchange(dc_simplex *s, move *m) {
    dc_basis_matrix *b = &s->basis;
    if (m->seat < 0)
        m->seat = dc_basis_seat_key(b, m->agent, m->entry);
    if (m->seat >= 0) {
        dc_basis_pivot(b, m->seat, (dc_seat){m->entry, m->row, m->way, m->way * m->length},
                       m->reduced, s->duals);
    } else if (m->entry) {
        dc_entry **key = &b->blends[m->agent].key;
        (*key)->basic = false;
        (*key)->weight = 0;
        *key = m->entry;
        m->entry->basic = true;
    }
}

/* *repriced is false if only a key changed, which leaves the duals as they were. */
static dc_status take_step(dc_simplex *s, dc_candidate c, bool *repriced, bool *stuck) {
    dc_basis_matrix *b = &s->basis;
    move m = {c.entry, c.row, 1, c.score, INFINITY, -1, -1};
    if (!c.entry) {
        m.way = s->duals[c.row] > s->high[c.row] ? 1 : -1;
        m.reduced = slack_cost(s, c.row, m.way) - s->duals[c.row];
    } else {
        b->blends[c.entry->agent].fall = 1;
    }
    dc_basis_express(b, c.entry, c.row);
    for (int at = 0; at < b->size; at++)
        if (b->seats[at].entry)
            b->blends[b->seats[at].entry->agent].fall -= m.way * b->rates[at];
    double limit = INFINITY;
    double steepest = 0;
    test_weights(b, &m, &limit, NULL);
    test_weights(b, &m, &limit, &steepest);
    DC_TRY(pass_slacks(s, &m));
    shift(b, &m);
    *stuck = isinf(m.length);
    if (!*stuck)
        exchange(s, &m);
    *repriced = m.seat >= 0 || s->corners.count > 0;
    if (*repriced)
        dc_rows_price(b->rows, s->duals, s->prices);
    s->steps++;
    return DAYCLEAR_OK;
}

dc_status dc_simplex_solve(dc_simplex *simplex, double tolerance) {
    dc_simplex *s = simplex;
    long last_step =
        s->steps + 200 + 10L * ((long)s->basis.rows->list.count + s->basis.agent_count);
    bool stuck = false;
    if (!s->basis.inverse || (size_t)s->basis.size < s->basis.rows->list.count)
        DC_TRY(dc_basis_rebuild(&s->basis, s->arena));
    find_duals(s);
    while (s->steps < last_step && !stuck) {
        DC_TRY(shortlist(s, tolerance));
        dc_candidate c = pick(s, tolerance, false);
        if (c.row < 0)
            break;
        /* The shortlist serves until it offers far less than it did. */
        double least = fmax(tolerance, -0.1 * c.score);
        while (c.row >= 0 && s->steps < last_step && !stuck) {
            bool repriced = false;
            DC_TRY(take_step(s, c, &repriced, &stuck));
            c = pick(s, least, repriced);
        }
        if (s->basis.pivots > PIVOTS_TO_REBUILD || stuck) {
            DC_TRY(dc_basis_rebuild(&s->basis, s->arena));
            find_duals(s);
        }
    }
    return DAYCLEAR_OK;
}
