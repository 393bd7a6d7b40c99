/* Reads and checks the keys of market.csv, and applies them to a market. */
#include "import/core/settings.h"

#include "market/price_limits.h"

#include <string.h>

enum {
    TIMEZONE,
    PERIOD_MINUTES,
    CURRENCY,
    PRICE_FLOOR,
    PRICE_CAP,
    RULE,
    PRICE_PICK,
    SHORTAGE_PENALTY,
    SURPLUS_PENALTY,
    RESERVE_PENALTY,
    OVERLOAD_PENALTY,
    EXCLUSIVE_GROUPS,
    CURTAILMENT,
    CARBON_PRICE,
    NONCONVEX_CURVES,
    NAME
};

static const char *const keys[] = {"timezone",
                                   "period_minutes",
                                   "currency",
                                   "price_floor",
                                   "price_cap",
                                   "rule",
                                   "price_pick",
                                   "shortage_penalty",
                                   "surplus_penalty",
                                   "reserve_penalty",
                                   "overload_penalty",
                                   "exclusive_groups",
                                   "curtailment",
                                   "carbon_price",
                                   "nonconvex_curves",
                                   "name",
                                   NULL};

/* The words among which a key chooses; NULL for the other keys. */
static const char *const *const words_of[NAME + 1] = {[RULE] = dc_rule_names,
                                                      [PRICE_PICK] = dc_pick_names,
                                                      [EXCLUSIVE_GROUPS] = dc_group_rule_names,
                                                      [CURTAILMENT] = dc_curtailment_names,
                                                      [NONCONVEX_CURVES] = dc_nonconvex_rule_names};

const char *dc_pairs_find(const dc_pair *pairs, const char *key) {
    for (; pairs && pairs->key; pairs++)
        if (strcmp(pairs->key, key) == 0)
            return pairs->value;
    return NULL;
}

static void apply(dc_settings *settings, dc_pair pair) {
    double number = NAN;
    (void)dc_read_number(pair.value, &number);
    switch (dc_choice(keys, pair.key)) {
    case TIMEZONE:
        dc_format(settings->timezone, sizeof settings->timezone, "%s", pair.value);
        break;
    case CURRENCY:
        dc_format(settings->currency, sizeof settings->currency, "%s", pair.value);
        break;
    case PERIOD_MINUTES:
        settings->period_minutes = (int)number;
        break;
    case PRICE_FLOOR:
        settings->floor_schedule = dc_limit_schedule_named(pair.value);
        settings->price_floor =
            settings->floor_schedule == DC_LIMIT_FIXED ? number : DC_NOMINAL_FLOOR;
        break;
    case PRICE_CAP:
        settings->cap_schedule = dc_limit_schedule_named(pair.value);
        settings->price_cap = settings->cap_schedule == DC_LIMIT_FIXED ? number : DC_NOMINAL_CAP;
        break;
    case RULE:
        settings->rule = (dc_rule)dc_choice(dc_rule_names, pair.value);
        break;
    case PRICE_PICK:
        settings->price_pick = (dc_pick)dc_choice(dc_pick_names, pair.value);
        break;
    case SHORTAGE_PENALTY:
        settings->shortage_penalty = number;
        break;
    case SURPLUS_PENALTY:
        settings->surplus_penalty = number;
        break;
    case RESERVE_PENALTY:
        settings->reserve_penalty = number;
        break;
    case OVERLOAD_PENALTY:
        settings->overload_penalty = number;
        break;
    case EXCLUSIVE_GROUPS:
        settings->exclusive_groups = (dc_group_rule)dc_choice(dc_group_rule_names, pair.value);
        break;
    case CURTAILMENT:
        settings->curtailment = (dc_curtailment)dc_choice(dc_curtailment_names, pair.value);
        break;
    case CARBON_PRICE:
        settings->carbon_price = number;
        break;
    case NONCONVEX_CURVES:
        settings->nonconvex_curves =
            (dc_nonconvex_rule)dc_choice(dc_nonconvex_rule_names, pair.value);
        break;
    default:
        break;
    }
}

dc_status dc_settings_apply(dc_settings *settings, const dc_pair *pairs, dc_error *error) {
    for (; pairs && pairs->key; pairs++)
        apply(settings, *pairs);
    if (settings->price_floor >= settings->price_cap)
        return DC_FAIL(error, "price_floor %g is not below price_cap %g", settings->price_floor,
                       settings->price_cap);
    return dc_timezone_check(settings->timezone, error);
}

char *dc_settings_changes(const dc_settings *from, const dc_settings *to,
                          char out[DC_MESSAGE_SIZE]) {
    dc_setting before[DC_SETTING_COUNT];
    dc_setting after[DC_SETTING_COUNT];
    dc_settings_spell(from, before);
    dc_settings_spell(to, after);
    out[0] = '\0';
    for (int i = 0; i < DC_SETTING_COUNT; i++)
        if (strcmp(before[i].value, after[i].value) != 0)
            dc_append(out, DC_MESSAGE_SIZE, ", ", "%s from %s to %s", before[i].key,
                      *before[i].value ? before[i].value : "none",
                      *after[i].value ? after[i].value : "none");
    return out;
}

/* The cell's value in its plain spelling. */
static dc_status read_value(dc_table *table, int key, char spare[DC_NAME_SIZE],
                            const char **value) {
    const char *const *names = words_of[key];
    if (names) {
        int choice = 0;
        DC_TRY(dc_cell_choice(table, DC_VALUE_COLUMN, names, &choice));
        *value = names[choice];
        return DAYCLEAR_OK;
    }
    dc_limit_schedule schedule = dc_limit_schedule_named(dc_cell(table, DC_VALUE_COLUMN));
    if ((key == PRICE_FLOOR || key == PRICE_CAP) && schedule != DC_LIMIT_FIXED) {
        *value = dc_limit_schedule_names[schedule];
        return DAYCLEAR_OK;
    }
    bool penalty = key >= SHORTAGE_PENALTY && key <= OVERLOAD_PENALTY;
    if (key == PERIOD_MINUTES || key == PRICE_FLOOR || key == PRICE_CAP || key == CARBON_PRICE ||
        penalty) {
        double number = 0;
        int minutes = 0;
        DC_TRY(key == PERIOD_MINUTES ? dc_cell_minutes(table, DC_VALUE_COLUMN, &minutes)
                                     : dc_cell_number(table, DC_VALUE_COLUMN, 0, &number));
        if (penalty && number <= 0)
            return DC_BAD_CELL(table, DC_VALUE_COLUMN, "%s must be above 0", keys[key]);
        if (key == CARBON_PRICE && number < 0)
            return DC_BAD_CELL(table, DC_VALUE_COLUMN, "carbon_price is negative");
        *value = dc_format_number(minutes ? minutes : number, spare);
        return DAYCLEAR_OK;
    }
    DC_TRY(dc_cell_name(table, DC_VALUE_COLUMN, spare, value));
    if (!dc_is_name(spare) || (key != NAME && strlen(spare) >= (key == CURRENCY ? 32 : 64)))
        return DC_BAD_CELL(table, DC_VALUE_COLUMN, "\"%.40s\" cannot be a %s", spare, keys[key]);
    if (key == TIMEZONE && dc_timezone_check(spare, table->error) != DAYCLEAR_OK)
        return DC_BAD_CELL(table, DC_VALUE_COLUMN, "%s", table->error->message);
    return DAYCLEAR_OK;
}

dc_status dc_settings_take_row(dc_table *table, bool *taken) {
    char spare[DC_NAME_SIZE];
    int key = 0;
    dc_key_of(dc_cell(table, DC_KEY_COLUMN), spare);
    while (keys[key] && !dc_key_among(spare, keys[key]))
        key++;
    *taken = keys[key] != NULL;
    if (!*taken || (key == NAME ? !*dc_cell(table, DC_VALUE_COLUMN)
                                : dc_cell_is_empty(table, DC_VALUE_COLUMN)))
        return DAYCLEAR_OK;
    for (size_t i = 0; i < table->pairs.count; i++)
        if (table->pairs.at[i].key == keys[key])
            return DC_BAD_CELL(table, DC_KEY_COLUMN, "%s stands twice", keys[key]);
    const char *value = NULL;
    DC_TRY(read_value(table, key, spare, &value));
    value = dc_arena_text(table->arena, value);
    DC_TRY(DC_CHECK(value));
    return DC_PUSH(table->arena, &table->pairs, (dc_pair){keys[key], value});
}

static dc_status read_row(dc_table *table) {
    bool taken = false;
    char list[DC_NAME_SIZE];
    DC_TRY(dc_settings_take_row(table, &taken));
    if (!taken)
        return DC_BAD_CELL(table, DC_KEY_COLUMN,
                           "\"%.40s\" is not %s (a mapping file goes after --mapping)",
                           dc_cell(table, DC_KEY_COLUMN), dc_list_choices(keys, list));
    return DAYCLEAR_OK;
}

static dc_status read_settings(dc_table *table) {
    DC_TRY(dc_table_each(table, read_row));
    return DC_PUSH(table->arena, &table->pairs, (dc_pair){0});
}

const dc_format_spec dc_settings_format = {
    .name = "native-market",
    .source = DC_NATIVE,
    .columns = {{"key", DC_TEXT_COLUMN, false}, {"value", DC_NUMBER_COLUMN, false}},
    .read = read_settings,
};
