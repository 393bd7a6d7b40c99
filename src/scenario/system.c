/* Changes to the network, to reserve and to the market's settings. */
#include "market/horizon.h"
#include "market/lookup.h"
#include "market/rows.h"
#include "scenario/editing.h"

#include <string.h>

dc_status dc_alter_lines(dc_editing *e) {
    return e->pool ? dc_alter_pool_lines(e) : dc_alter_auction_lines(e);
}

/* For the kinds with one number for a period and a place, or a pair of places. */
static void alter_series(dc_editing *e, dc_kind kind) {
    const dc_records *rows = &e->day->records[kind];
    for (size_t i = 0; i < rows->count; i++) {
        dc_record *row = &rows->at[i];
        if (!dc_selects_period(e, row->period) ||
            !(dc_kinds[kind].places == 2 ? dc_selects_way(e, row->place, row->other_place)
                                         : dc_selects(e, DC_CHANGE_NAME, row->place)))
            continue;
        double after = dc_changed(e->change, row->value);
        row->value = kind == DC_BORDER_FLOWS ? after : fmax(0, after);
        e->selected = true;
    }
}

dc_status dc_alter_capacities(dc_editing *e) {
    return e->pool ? dc_alter_pool_lines(e) : dc_alter_capacity_rows(e, false);
}

dc_status dc_alter_border_flows(dc_editing *e) {
    alter_series(e, DC_BORDER_FLOWS);
    return dc_need_market(e, false, "change its demand instead");
}

dc_status dc_alter_reserve(dc_editing *e) {
    alter_series(e, DC_RESERVE_REQUIREMENTS);
    return dc_need_market(e, true, "it has no reserve");
}

static dc_status add_between_places(dc_editing *e, bool parallel) {
    const char *from = dc_find_place(e, DC_CHANGE_ZONE);
    const char *to = dc_find_place(e, DC_CHANGE_TO_ZONE);
    if (!from || !to)
        return DAYCLEAR_OK;
    if (strcmp(from, to) == 0)
        return DC_FAIL(e->arena->error, "both ends are at %s", to);
    return e->pool ? dc_add_pool_line(e, from, to) : dc_add_auction_line(e, from, to, parallel);
}

dc_status dc_add_line(dc_editing *e) {
    return add_between_places(e, false);
}

dc_status dc_add_parallel_line(dc_editing *e) {
    return add_between_places(e, true);
}

bool dc_change_sets_word(const dc_change *change) {
    return change->target->alter == dc_alter_market &&
           (dc_change_is_of(change, "exclusive_groups") || dc_change_is_of(change, "curtailment"));
}

static dc_status set_word(dc_editing *e, dc_settings *settings) {
    bool of_groups = dc_change_is_of(e->change, "exclusive_groups");
    const char *const *words = of_groups ? dc_group_rule_names : dc_curtailment_names;
    int word = dc_choice(words, e->change->text[DC_CHANGE_NAME]);
    char list[DC_NAME_SIZE];
    if (word == DC_NONE)
        return DC_FAIL(e->arena->error, "the name is %s", dc_list_choices(words, list));
    if (of_groups)
        settings->exclusive_groups = (dc_group_rule)word;
    else
        settings->curtailment = (dc_curtailment)word;
    e->selected = true;
    return dc_need_market(e, false, "it has no blocks, and a penalty for shortage");
}

static dc_status alter_carbon_price(dc_editing *e, dc_settings *settings) {
    DC_TRY(dc_need_market(e, true, "shift the prices of its orders instead"));
    settings->carbon_price = dc_changed(e->change, settings->carbon_price);
    e->selected = true;
    return settings->carbon_price < 0 ? DC_FAIL(e->arena->error, "carbon_price would be negative")
                                      : DAYCLEAR_OK;
}

dc_status dc_alter_market(dc_editing *e) {
    dc_settings *s = dc_arena_copy(e->arena, e->day->settings, 1, sizeof *s);
    dc_error *error = e->arena->error;
    e->day->settings = s;
    DC_TRY(DC_CHECK(e->day->settings));
    if (dc_change_sets_word(e->change))
        return set_word(e, s);
    if (dc_change_is_of(e->change, "carbon_price"))
        return alter_carbon_price(e, s);
    const char *const names[] = {
        "price_floor",      "price_cap", "shortage_penalty", "surplus_penalty", "reserve_penalty",
        "overload_penalty", NULL};
    double *const numbers[] = {&s->price_floor,     &s->price_cap,       &s->shortage_penalty,
                               &s->surplus_penalty, &s->reserve_penalty, &s->overload_penalty};
    char list[DC_NAME_SIZE];
    int at = dc_choice(names, e->change->text[DC_CHANGE_FIELD]);
    bool penalty = at >= 2;
    if (at < 0)
        return DC_FAIL(error, "the field is exclusive_groups, curtailment, carbon_price, %s",
                       dc_list_choices(names, list));
    DC_TRY(dc_need_market(e, penalty,
                          penalty ? "it has a price_floor and a price_cap"
                                  : "shortage_penalty and surplus_penalty bound its prices"));
    *numbers[at] = dc_changed(e->change, *numbers[at]);
    e->selected = true;
    if (isnan(*numbers[at]))
        return DC_FAIL(error, "the market states no %s, so it can only be set", names[at]);
    if (penalty ? *numbers[at] <= 0 : s->price_cap <= s->price_floor)
        return DC_FAIL(error, "%s",
                       penalty ? "a penalty must be above 0" : "the cap must be above the floor");
    return DAYCLEAR_OK;
}
