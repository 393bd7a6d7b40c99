/* Assembles a pool's lines, links and interfaces, each period's from its own day's rows. */
#include "market/lookup.h"
#include "market/pool_parts.h"
#include "market/standing.h"

#include <string.h>

/* A line with a phase shift states its reactance per unit of this. */
static const double BASE_MVA = 100;

/* A line of zero reactance gets this share of the mean reactance. Flows then differ from those of a
 * vanishing reactance by about that share, and a smaller share would lose more than that to
 * rounding. */
static const double ZERO_REACTANCE_SHARE = 1e-6;

/* The rows that are in force in a period. */
typedef struct {
    const dc_records *lines, *links, *interfaces;
} network_rows;

static int bus_of(const dc_pool *pool, const char *name) {
    return dc_name_index(pool->buses, (size_t)pool->bus_count, name);
}

/* Whether the day has a network, and only between the kept day's buses. */
static bool fits_buses(const dc_pool *pool, const dc_day_inputs *day) {
    for (dc_kind kind = DC_LINES; kind <= DC_LINKS; kind++)
        for (size_t i = 0; i < day->records[kind].count; i++)
            if (bus_of(pool, day->records[kind].at[i].branch.from_bus) == DC_NONE ||
                bus_of(pool, day->records[kind].at[i].branch.to_bus) == DC_NONE)
                return false;
    return dc_has_network(day);
}

/* A later day that does not fit has the kept day's rows for the whole day. */
static void find_rows(const dc_pool *pool, network_rows *rows) {
    for (const dc_day_span *span = pool->days.at; span < pool->days.at + pool->days.count; span++) {
        bool fits = span == pool->days.at || fits_buses(pool, span->day);
        const dc_day_inputs *day = fits ? span->day : pool->days.at->day;
        for (int t = 0; t < span->count; t++) {
            int period = fits ? t + 1 : 0;
            rows[span->first + t] = (network_rows){dc_standing_rows(day, DC_LINES, period),
                                                   dc_standing_rows(day, DC_LINKS, period),
                                                   dc_standing_rows(day, DC_INTERFACES, period)};
        }
    }
}

static bool has_same_branches(const network_rows *a, const network_rows *b) {
    return a->lines == b->lines && a->links == b->links;
}

static int compare_branches(const void *a, const void *b) {
    return strcmp(((const dc_branch *)a)->name, ((const dc_branch *)b)->name);
}

/* Among the first `count` branches; DC_NONE if it is not there. */
static int branch_of(const dc_pool *pool, size_t count, const char *name) {
    dc_branch key = {name};
    size_t at = dc_lower_bound(&key, pool->branches.at, count, sizeof key, compare_branches);
    return at < count && strcmp(pool->branches.at[at].name, name) == 0 ? (int)at : DC_NONE;
}

/* Adds those that are new, as absent. */
static dc_status list_branches(const dc_records *rows, bool link, dc_arena *arena, dc_pool *pool) {
    size_t known = pool->branches.count;
    for (size_t i = 0; i < rows->count; i++) {
        const dc_record *row = &rows->at[i];
        if (branch_of(pool, known, row->place) == DC_NONE)
            DC_TRY(DC_PUSH(arena, &pool->branches,
                           (dc_branch){row->place, bus_of(pool, row->branch.from_bus),
                                       bus_of(pool, row->branch.to_bus), link, .out = true,
                                       .absent = true}));
    }
    if (pool->branches.count > known)
        dc_sort(pool->branches.at, pool->branches.count, sizeof(dc_branch), compare_branches);
    return DAYCLEAR_OK;
}

/* The same for all such lines, so that parallel ones share a flow equally; and never above another
 * line's. */
static double stand_in_for_zero_reactance(const dc_records *lines) {
    double sum = 0;
    double least = INFINITY;
    int count = 0;
    for (size_t i = 0; i < lines->count; i++) {
        double reactance = fabs(lines->at[i].branch.reactance);
        sum += reactance;
        least = reactance > 0 ? fmin(least, reactance) : least;
        count += reactance > 0;
    }
    return count ? fmin(least, ZERO_REACTANCE_SHARE * sum / count) : 1;
}

static dc_branch branch_from(const dc_pool *pool, const dc_record *row, bool link,
                             double tiny_reactance) {
    const dc_branch_row *own = &row->branch;
    dc_branch branch = {row->place,
                        bus_of(pool, own->from_bus),
                        bus_of(pool, own->to_bus),
                        link,
                        .limit_mw = dc_given_or(own->limit_mw, INFINITY),
                        .out = own->in_service == 0,
                        .asymmetric = !isnan(own->reverse_limit_mw),
                        .reverse_limit_mw = dc_given_or(own->reverse_limit_mw, 0)};
    branch.emergency_limit_mw = dc_given_or(own->emergency_limit_mw, branch.limit_mw);
    if (link) {
        branch.loss = 1 - dc_given_or(own->efficiency, 1);
        branch.tariff = dc_given_or(own->tariff, 0);
        return branch;
    }
    double shift_deg = dc_given_or(own->phase_shift_deg, 0);
    branch.exempt = own->contingency == 0;
    branch.zero_reactance = own->reactance == 0;
    branch.reactance = branch.zero_reactance ? tiny_reactance : own->reactance;
    if (shift_deg != 0)
        branch.shift_mw = -shift_deg * M_PI / 180 * BASE_MVA / branch.reactance;
    return branch;
}

/* A name that is a line's on one day and a link's on another counts only as what it was first. */
static void set_branches(const dc_pool *pool, const dc_records *rows, bool link,
                         dc_branch *branches) {
    double tiny_reactance = link ? 0 : stand_in_for_zero_reactance(rows);
    for (size_t i = 0; i < rows->count; i++) {
        dc_branch *own = &branches[branch_of(pool, pool->branches.count, rows->at[i].place)];
        if (own->link == link)
            *own = branch_from(pool, &rows->at[i], link, tiny_reactance);
    }
}

static dc_status add_branches(const network_rows *rows, dc_arena *arena, dc_pool *pool) {
    for (int t = 0; t < pool->period_count; t++) {
        if (t > 0 && has_same_branches(&rows[t], &rows[t - 1]))
            continue;
        DC_TRY(list_branches(rows[t].lines, false, arena, pool));
        DC_TRY(list_branches(rows[t].links, true, arena, pool));
    }
    dc_branch *first = NULL;
    dc_branch *branches = NULL;
    DC_TRY(DC_ALLOC(arena, pool->branches_by_period, pool->period_count));
    for (int t = 0; t < pool->period_count; t++) {
        if (t == 0 || !has_same_branches(&rows[t], &rows[t - 1])) {
            branches =
                dc_arena_copy(arena, pool->branches.at, pool->branches.count, sizeof *branches);
            DC_TRY(DC_CHECK(branches));
            set_branches(pool, rows[t].lines, false, branches);
            set_branches(pool, rows[t].links, true, branches);
        }
        first = first ? first : branches;
        pool->branches_by_period[t] = branches;
    }
    pool->branches.at = first;
    pool->branches.capacity = pool->branches.count;
    return DAYCLEAR_OK;
}

static dc_status list_forced_links(dc_arena *arena, dc_pool *pool) {
    for (int i = 0; i < (int)pool->branches.count; i++) {
        bool forced = false;
        for (int t = 0; t < pool->period_count && dc_branches_in(pool, t)[i].link; t++)
            forced = forced || dc_flow_limit_mw(&dc_branches_in(pool, t)[i], -1, false) < 0;
        if (forced)
            DC_TRY(DC_PUSH(arena, &pool->forced_links, i));
    }
    return DAYCLEAR_OK;
}

/* Where its rows differ, the tightest limits and the highest penalty hold. fmin and fmax pass over
 * what is not given. */
static dc_status read_interface(const dc_pool *pool, dc_records rows, dc_arena *arena,
                                dc_interface_period *own) {
    *own = (dc_interface_period){.limit_mw = INFINITY, .reverse_limit_mw = NAN, .penalty = NAN};
    for (size_t i = 0; i < rows.count; i++) {
        const dc_record *row = &rows.at[i];
        dc_interface_member member = {branch_of(pool, pool->branches.count, row->interface.line),
                                      dc_given_or(row->interface.factor, 1)};
        own->limit_mw = fmin(own->limit_mw, row->interface.limit_mw);
        own->reverse_limit_mw = fmin(own->reverse_limit_mw, row->interface.reverse_limit_mw);
        own->penalty = fmax(own->penalty, row->interface.penalty);
        if (member.branch != DC_NONE)
            DC_TRY(DC_PUSH(arena, &own->members, member));
    }
    own->reverse_limit_mw = fmax(-own->limit_mw, dc_given_or(own->reverse_limit_mw, own->limit_mw));
    own->penalty = dc_given_or(own->penalty, pool->penalties.overload);
    return DAYCLEAR_OK;
}

static dc_status add_interfaces(const network_rows *rows, dc_arena *arena, dc_pool *pool) {
    dc_names names = {0};
    for (int t = 0; t < pool->period_count; t++)
        for (size_t i = 0; (t == 0 || rows[t].interfaces != rows[t - 1].interfaces) &&
                           i < rows[t].interfaces->count;
             i++)
            DC_TRY(DC_PUSH(arena, &names, rows[t].interfaces->at[i].place));
    dc_sort_names(&names);
    for (size_t i = 0; i < names.count; i++) {
        dc_interface own = {names.at[i]};
        DC_TRY(DC_ALLOC(arena, own.periods, pool->period_count));
        for (int t = 0; t < pool->period_count; t++) {
            if (t > 0 && rows[t].interfaces == rows[t - 1].interfaces)
                own.periods[t] = own.periods[t - 1];
            else
                DC_TRY(read_interface(pool, dc_rows_of(rows[t].interfaces, 0, own.name), arena,
                                      &own.periods[t]));
        }
        DC_TRY(DC_PUSH(arena, &pool->interfaces, own));
    }
    return DAYCLEAR_OK;
}

dc_status dc_pool_add_network(dc_arena *arena, dc_pool *pool) {
    network_rows *rows = NULL;
    if (!dc_has_network(pool->days.at->day))
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, rows, pool->period_count));
    find_rows(pool, rows);
    DC_TRY(add_branches(rows, arena, pool));
    DC_TRY(list_forced_links(arena, pool));
    return add_interfaces(rows, arena, pool);
}
