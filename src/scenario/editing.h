/* One change being made to one day. */
#ifndef DC_SCENARIO_EDITING_H
#define DC_SCENARIO_EDITING_H

#include "market/lookup.h"
#include "scenario/scenario.h"

typedef struct {
    const dc_change *change;
    dc_day_inputs *day;
    dc_arena *arena;
    bool pool;
    bool selected;
} dc_editing;

/* What a change's `target` names, with the functions that alter such things or add one. `add` may
 * be NULL. */
typedef struct dc_target {
    const char *names; /* "orders|order" */
    dc_status (*alter)(dc_editing *editing), (*add)(dc_editing *editing);
    unsigned selectors, attributes; /* a bit for each column allowed: to alter, and to add */
    unsigned needed;                /* the columns that `add` requires */
} dc_target;

dc_status dc_alter_orders(dc_editing *e);
dc_status dc_alter_simple_orders(dc_editing *e);
dc_status dc_alter_blocks(dc_editing *e);
dc_status dc_alter_demand(dc_editing *e);
dc_status dc_alter_units(dc_editing *e);
dc_status dc_alter_fuel(dc_editing *e);
dc_status dc_alter_storage(dc_editing *e);
dc_status dc_alter_lines(dc_editing *e);
dc_status dc_alter_capacities(dc_editing *e);
dc_status dc_alter_border_flows(dc_editing *e);
dc_status dc_alter_reserve(dc_editing *e);
dc_status dc_alter_market(dc_editing *e);
dc_status dc_alter_zones(dc_editing *e);
dc_status dc_alter_position_limits(dc_editing *e);
dc_status dc_alter_interfaces(dc_editing *e);
dc_status dc_alter_inflows(dc_editing *e);
dc_status dc_alter_energy_budgets(dc_editing *e);
dc_status dc_alter_emission_caps(dc_editing *e);
dc_status dc_add_energy_budget(dc_editing *e);
dc_status dc_add_emission_cap(dc_editing *e);
dc_status dc_add_order(dc_editing *e);
dc_status dc_add_unit(dc_editing *e);
dc_status dc_add_storage(dc_editing *e);
dc_status dc_add_line(dc_editing *e);
dc_status dc_add_parallel_line(dc_editing *e);

/* The parts of the above that are for auctions. An added line widens the line of its name between
 * those zones, or else the one without a name; a `parallel` one is a line of its own. */
dc_status dc_alter_auction_lines(dc_editing *e);
dc_status dc_alter_capacity_rows(dc_editing *e, bool both_ways);
dc_status dc_add_auction_line(dc_editing *e, const char *from, const char *to, bool parallel);

/* And those that are for pools. */
dc_status dc_alter_pool_lines(dc_editing *e);
dc_status dc_add_pool_line(dc_editing *e, const char *from, const char *to);

/* Whether the change selects the row of a unit or a storage unit. */
bool dc_selects_unit(const dc_editing *e, const dc_record *row);

/* Whether the change sets a market's setting to a word, which its `name` gives. */
bool dc_change_sets_word(const dc_change *change);

/* Once all changes are made: applies the edits to the curves' prices and volumes, and lists them in
 * the day for saving. */
dc_status dc_finish_curves(dc_day_inputs *day, dc_arena *arena);

/* Whether the change's column is empty or matches: in any case, with * and ? and a|b. */
bool dc_selects(const dc_editing *e, dc_change_column column, const char *text);

/* The same for a zone or bus, which may also be selected by its region. */
bool dc_selects_place(const dc_editing *e, dc_change_column column, const char *place);

static inline bool dc_selects_way(const dc_editing *e, const char *from, const char *to) {
    return dc_selects_place(e, DC_CHANGE_ZONE, from) && dc_selects_place(e, DC_CHANGE_TO_ZONE, to);
}

static inline bool dc_selects_period(const dc_editing *e, int period) {
    return period >= e->change->first_period && period <= e->change->last_period;
}

bool dc_change_has_periods(const dc_change *change);
bool dc_change_is_of(const dc_change *change, const char *field);

/* The number after the change; 0 for `remove`. */
double dc_changed(const dc_change *change, double number);

/* The factor that takes a total to its changed size, for scaling its parts pro rata. */
double dc_factor_for(const dc_change *change, double total);

/* The day's spelling of the zone or bus in the change's column; NULL if the day has none such. */
const char *dc_find_place(const dc_editing *e, dc_change_column column);

/* The change's field, if it names a number of the kind. */
dc_status dc_find_field(const dc_editing *e, dc_kind kind, const dc_field **field);

/* Fails unless the market is of that kind. */
dc_status dc_need_market(const dc_editing *e, bool pool, const char *advice);

/* Checks a standing row and adds it, unless its name is taken. */
dc_status dc_add_row(dc_editing *e, dc_kind kind, dc_record row);

void dc_sort_rows(dc_day_inputs *day, dc_kind kind);

/* Drops the rows that are marked. */
void dc_drop_marked(dc_records *rows);

#endif
