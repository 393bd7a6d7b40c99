/* Checks each change against the columns that its target allows, and applies the changes in order.
 */
#include "scenario/editing.h"

#include "base/c_locale.h"

#include <string.h>

/* A change's numbers are below this, so that their products with the inputs stay finite. */
static const double LARGEST_NUMBER = 1e15;

const char *const dc_change_columns[] = {
    "action",  "target",       "field",       "name",  "zone",
    "to_zone", "participant",  "technology",  "side",  "from_day",
    "to_day",  "first_period", "last_period", "value", "sweep_factor",
    "price",   "capacity_mwh", "reactance",   NULL};

static const char *const action_names[] = {"scale", "shift", "set", "remove", "add", NULL};

enum {
    FIELD = 1 << DC_CHANGE_FIELD,
    NAME = 1 << DC_CHANGE_NAME,
    ZONE = 1 << DC_CHANGE_ZONE,
    ENDS = ZONE | 1 << DC_CHANGE_TO_ZONE,
    OWNER = 1 << DC_CHANGE_PARTICIPANT,
    TECHNOLOGY = 1 << DC_CHANGE_TECHNOLOGY,
    SIDE = 1 << DC_CHANGE_SIDE,
    PERIODS = 1 << DC_CHANGE_FIRST_PERIOD | 1 << DC_CHANGE_LAST_PERIOD,
    PRICE = 1 << DC_CHANGE_PRICE,
    ENERGY = 1 << DC_CHANGE_CAPACITY_MWH,
    REACTANCE = 1 << DC_CHANGE_REACTANCE,
    AMOUNT = 1 << DC_CHANGE_VALUE | 1 << DC_CHANGE_SWEEP_FACTOR,
    DAYS = 1 << DC_CHANGE_FROM_DAY | 1 << DC_CHANGE_TO_DAY,
    ALWAYS = 1 << DC_CHANGE_ACTION | 1 << DC_CHANGE_TARGET | DAYS,
    WHOSE = NAME | ZONE | OWNER
};

static const dc_target targets[] = {
    {"orders|order", dc_alter_orders, dc_add_order, FIELD | WHOSE | SIDE | PERIODS,
     WHOSE | SIDE | PERIODS | PRICE, NAME | ZONE | SIDE | PRICE},
    {"simple_orders", dc_alter_simple_orders, NULL, FIELD | WHOSE | SIDE | PERIODS},
    {"blocks|block", dc_alter_blocks, NULL, FIELD | WHOSE | SIDE | PERIODS},
    {"demand|load", dc_alter_demand, NULL, ZONE | PERIODS},
    {"units|unit", dc_alter_units, dc_add_unit, FIELD | WHOSE | TECHNOLOGY | PERIODS,
     WHOSE | TECHNOLOGY | PRICE, NAME | ZONE},
    {"fuel_price|fuel", dc_alter_fuel, NULL, WHOSE | TECHNOLOGY | PERIODS},
    {"storage|battery", dc_alter_storage, dc_add_storage, FIELD | WHOSE | PERIODS,
     WHOSE | PRICE | ENERGY, NAME | ZONE | ENERGY},
    {"inflows|inflow", dc_alter_inflows, NULL, WHOSE | PERIODS},
    {"energy_budgets|energy_budget", dc_alter_energy_budgets, dc_add_energy_budget,
     FIELD | WHOSE | TECHNOLOGY, NAME, NAME | DAYS},
    {"emission_caps|emission_cap", dc_alter_emission_caps, dc_add_emission_cap, ZONE, ZONE, DAYS},
    {"interfaces|interface", dc_alter_interfaces, NULL, FIELD | NAME | PERIODS},
    {"lines|line", dc_alter_lines, dc_add_line, FIELD | NAME | ENDS | PERIODS,
     NAME | ENDS | PERIODS | REACTANCE, ENDS},
    {"parallel_lines|parallel_line", dc_alter_lines, dc_add_parallel_line,
     FIELD | NAME | ENDS | PERIODS, NAME | ENDS | PERIODS | REACTANCE, NAME | ENDS},
    {"capacities|capacity", dc_alter_capacities, NULL, FIELD | NAME | ENDS | PERIODS},
    {"net_position_limits|net_position_limit", dc_alter_position_limits, NULL,
     FIELD | ZONE | PERIODS},
    {"zones|zone", dc_alter_zones, NULL, FIELD | ZONE},
    {"border_flows|border_flow", dc_alter_border_flows, NULL, ENDS | PERIODS},
    {"reserve|reserves", dc_alter_reserve, NULL, NAME | PERIODS},
    {"market", dc_alter_market, NULL, FIELD}};

static bool matches(const char *patterns, const char *text) {
    if (dc_equal_any_case(patterns, text))
        return true;
    for (const char *at = patterns;; at++) {
        char pattern[2 * DC_NAME_SIZE];
        int length = 0;
        while (at[length] && at[length] != '|')
            length += at[length] == '\\' && at[length + 1] ? 2 : 1;
        dc_format(pattern, sizeof pattern, "%.*s", length, at);
        if (dc_match_any_case(pattern, text))
            return true;
        at += length;
        if (!*at)
            return false;
    }
}

bool dc_selects(const dc_editing *e, dc_change_column column, const char *text) {
    return !e->change->text[column] || (text && matches(e->change->text[column], text));
}

static int word_length(const dc_target *target) {
    return (int)strcspn(target->names, "|");
}

static dc_status read_words(dc_change *change, dc_error *error) {
    const char *const *text = change->text;
    char list[DC_MESSAGE_SIZE] = "";
    int action = text[DC_CHANGE_ACTION] ? dc_choice(action_names, text[DC_CHANGE_ACTION]) : DC_NONE;
    if (action < 0)
        return DC_FAIL(error, "the action is %s", dc_list_choices(action_names, list));
    change->action = (dc_action)action;
    for (const dc_target *target = targets; target < targets + DC_COUNT(targets); target++) {
        dc_append(list, sizeof list, ", ", "%.*s", word_length(target), target->names);
        if (text[DC_CHANGE_TARGET] && matches(target->names, text[DC_CHANGE_TARGET]))
            change->target = target;
    }
    if (!change->target)
        return DC_FAIL(error, "the target is one of %s", list);
    change->side = text[DC_CHANGE_SIDE] ? dc_choice(dc_side_names, text[DC_CHANGE_SIDE]) : DC_NONE;
    return text[DC_CHANGE_SIDE] && change->side < 0 ? DC_FAIL(error, "the side is buy or sell")
                                                    : DAYCLEAR_OK;
}

/* Refuses a column that the target does not use: ignoring a selector would change more than the
 * user meant. */
static dc_status check_columns(const dc_change *change, unsigned given, dc_error *error) {
    const dc_target *target = change->target;
    bool adds = change->action == DC_ADD;
    unsigned allowed = ALWAYS | (adds ? target->attributes : target->selectors) | AMOUNT;
    unsigned needed = adds ? target->needed : target->selectors == FIELD ? FIELD : 0;
    allowed &= change->action == DC_REMOVE ? ~(unsigned)(AMOUNT | FIELD) : ~0U;
    if (dc_change_sets_word(change)) {
        if (change->action != DC_SET)
            return DC_FAIL(error, "%s can only be set", change->text[DC_CHANGE_FIELD]);
        if (!(given & NAME))
            return DC_FAIL(error, "set market needs a name: the setting's new word");
        allowed = ALWAYS | FIELD | NAME;
    }
    if (adds ? !target->add
             : change->action == DC_REMOVE && (needed || target->alter == dc_alter_fuel))
        return DC_FAIL(error, "there is no way to %s %.*s", action_names[change->action],
                       word_length(target), target->names);
    for (int column = 0; column < DC_CHANGE_COLUMNS; column++)
        if (((given & ~allowed) | (needed & ~given)) >> column & 1)
            return DC_FAIL(error, "%s %.*s %s %s", action_names[change->action],
                           word_length(target), target->names,
                           given >> column & 1 ? "takes no" : "needs a", dc_change_columns[column]);
    return DAYCLEAR_OK;
}

static dc_status check_amount(const dc_change *change, dc_error *error) {
    if (change->value < 0 && (change->action == DC_SCALE || change->action == DC_ADD))
        return DC_FAIL(error, "the value %g is negative", change->value);
    return DAYCLEAR_OK;
}

static dc_status read_when(const dc_value *cells, dc_change *change, dc_error *error) {
    double first = cells[DC_CHANGE_FIRST_PERIOD].type == DC_NULL
                       ? 1
                       : dc_as_real(cells[DC_CHANGE_FIRST_PERIOD]);
    double last = cells[DC_CHANGE_LAST_PERIOD].type == DC_NULL
                      ? INT16_MAX
                      : dc_as_real(cells[DC_CHANGE_LAST_PERIOD]);
    const char *const *day = &change->text[DC_CHANGE_FROM_DAY];
    dc_date date = 0;
    if (first < 1 || last < first || last > INT16_MAX || first != floor(first) ||
        last != floor(last))
        return DC_FAIL(error,
                       "the periods are whole numbers from 1, the first no later than the last");
    change->first_period = (int)first;
    change->last_period = (int)last;
    for (int i = 0; i < 2; i++)
        if (day[i] && !dc_date_read(day[i], &date))
            return DC_FAIL(error, "\"%s\" is not a day in the form YYYY-MM-DD", day[i]);
    return day[0] && day[1] && strcmp(day[0], day[1]) > 0
               ? DC_FAIL(error, "from_day is after to_day")
               : DAYCLEAR_OK;
}

dc_status dc_change_read(const dc_value *cells, dc_change *change, dc_error *error) {
    unsigned given = 0;
    *change = (dc_change){.value = dc_as_real(cells[DC_CHANGE_VALUE]),
                          .sweep_factor = dc_as_real(cells[DC_CHANGE_SWEEP_FACTOR]),
                          .price = dc_as_real(cells[DC_CHANGE_PRICE]),
                          .capacity_mwh = dc_as_real(cells[DC_CHANGE_CAPACITY_MWH]),
                          .reactance = dc_as_real(cells[DC_CHANGE_REACTANCE])};
    for (int column = 0; column < DC_CHANGE_COLUMNS; column++) {
        bool text = column < DC_CHANGE_TEXTS;
        if (cells[column].type == DC_NULL ||
            (text && cells[column].type == DC_TEXT && !*cells[column].text))
            continue;
        if (text ? !dc_is_name(dc_as_text(cells[column]))
                 : !(fabs(dc_as_real(cells[column])) < LARGEST_NUMBER))
            return DC_FAIL(error, "its %s is not a %s", dc_change_columns[column],
                           text ? "name" : "usable number");
        if (text)
            change->text[column] = cells[column].text;
        given |= 1U << column;
    }
    DC_TRY(read_words(change, error));
    DC_TRY(check_columns(change, given, error));
    if ((given & AMOUNT) == AMOUNT)
        return DC_FAIL(error, "a change with a sweep_factor takes its value from the sweep");
    DC_TRY(check_amount(change, error));
    return read_when(cells, change, error);
}

dc_status dc_change_refuse(const dc_scenario *scenario, size_t index, dc_error *error) {
    const char *const *text = scenario->changes.at[index].text;
    return DC_FAIL(error, "scenario %s, change %zu (%s %s): %s", scenario->name, index + 1,
                   text[DC_CHANGE_ACTION] ? text[DC_CHANGE_ACTION] : "",
                   text[DC_CHANGE_TARGET] ? text[DC_CHANGE_TARGET] : "", error->message);
}

dc_status dc_scenario_sweep(dc_scenario *scenario, double value, dc_error *error) {
    bool swept = false;
    for (size_t i = 0; i < scenario->changes.count; i++) {
        dc_change *change = &scenario->changes.at[i];
        if (change->action == DC_REMOVE || dc_change_sets_word(change) || !isnan(change->value))
            continue;
        swept = true;
        change->value = isnan(change->sweep_factor) ? value : value * change->sweep_factor;
        if (isnan(value))
            dc_error_set(error, "it has no value; give it one, or give --sweep");
        if (isnan(value) || check_amount(change, error) != DAYCLEAR_OK)
            return dc_change_refuse(scenario, i, error);
    }
    return swept || isnan(value)
               ? DAYCLEAR_OK
               : DC_FAIL(error,
                         "--sweep needs a change whose value is empty, and scenario %s has none",
                         scenario->name);
}

bool dc_change_covers_day(const dc_change *change, const char *day) {
    const char *from = change->text[DC_CHANGE_FROM_DAY];
    const char *to = change->text[DC_CHANGE_TO_DAY];
    return (!from || strcmp(from, day) <= 0) && (!to || strcmp(day, to) <= 0);
}

bool dc_scenario_names_orders(const dc_scenario *scenario) {
    for (size_t i = 0; i < scenario->changes.count; i++) {
        const dc_change *change = &scenario->changes.at[i];
        if ((change->target->alter == dc_alter_orders ||
             change->target->alter == dc_alter_simple_orders) &&
            change->action != DC_ADD &&
            (change->text[DC_CHANGE_NAME] || change->text[DC_CHANGE_PARTICIPANT]))
            return true;
    }
    return false;
}

dc_status dc_scenario_apply(const dc_scenario *scenario, bool pool, dc_arena *arena,
                            dc_day_inputs *day, bool *selected) {
    for (size_t i = 0; i < scenario->changes.count; i++) {
        const dc_change *change = &scenario->changes.at[i];
        dc_editing e = {change, day, arena, pool};
        if (!dc_change_covers_day(change, day->date))
            continue;
        if ((change->action == DC_ADD ? change->target->add : change->target->alter)(&e) !=
            DAYCLEAR_OK) {
            dc_error_set(arena->error, "on %s, %s", day->date, arena->error->message);
            return dc_change_refuse(scenario, i, arena->error);
        }
        if (selected)
            selected[i] = selected[i] || e.selected;
    }
    return dc_finish_curves(day, arena);
}
