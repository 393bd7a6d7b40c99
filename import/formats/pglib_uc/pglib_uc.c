/* The JSON instances of pglib-uc (Knueven, Ostrowski and Watson): one bus, one spinning reserve,
 * and one day that may be longer than the calendar's. Every row is dated, so that a market can hold
 * many instances. */
#include "base/c_locale.h"
#include "import/core/pool_source.h"
#include "import/text/bounds.h"
#include "import/text/scratch.h"

#include <jansson.h>
#include <string.h>

#define BUS "bus"
#define PRODUCT "spinning"

enum { MOST_BYTES = 64 << 20 };

typedef struct {
    dc_table *table;
    dc_source_day day;
    const char *bus;
    const char *owner;       /* of the values being read, for messages */
    const char *text, *seen; /* the file, and the place in it of the table's present line */
} instance;

#define REFUSE(in, format, ...)                                                                    \
    DC_BAD_CELL((in)->table, DC_NO_COLUMN, "%s: " format, (in)->owner, __VA_ARGS__)

/* Jansson keeps no line numbers, so the key is looked up in the text: on from the last one found,
 * which is enough for units, as they come in the file's order. */
static void move_to(instance *in, const char *key, bool from_start) {
    char quoted[DC_NAME_SIZE + 2];
    dc_format(quoted, sizeof quoted, "\"%s\"", key);
    if (from_start) {
        in->seen = in->text;
        in->table->reader.line = 1;
    }
    for (const char *found = strstr(in->seen, quoted); found && in->seen < found; in->seen++)
        in->table->reader.line += *in->seen == '\n' || (*in->seen == '\r' && in->seen[1] != '\n');
}

static dc_status as_number(instance *in, const json_t *json, const char *key, double *value) {
    if (!json_is_number(json) && !json_is_boolean(json))
        return REFUSE(in, "%s is %s", key, json ? "not a number" : "missing");
    *value = json_is_true(json) ? 1 : json_number_value(json);
    if (fabs(*value) > DC_MAX_MAGNITUDE)
        return REFUSE(in, "%s is beyond the limit of %g", key, DC_MAX_MAGNITUDE);
    *value = fabs(*value) < DC_MIN_MAGNITUDE ? 0 : *value;
    return DAYCLEAR_OK;
}

static dc_status get_number(instance *in, const json_t *object, const char *key, double *value) {
    return as_number(in, json_object_get(object, key), key, value);
}

static dc_status get_series(instance *in, const json_t *object, const char *key,
                            double values[DC_MAX_PERIODS]) {
    const json_t *list = json_object_get(object, key);
    if (!json_is_array(list))
        return REFUSE(in, "%s is %s", key, list ? "not a list" : "missing");
    if (json_array_size(list) != (size_t)in->day.period_count)
        return REFUSE(in, "%s has %zu values, but time_periods is %d", key, json_array_size(list),
                      in->day.period_count);
    for (int i = 0; i < in->day.period_count; i++) {
        char place[64];
        dc_format(place, sizeof place, "%s in period %d", key, i + 1);
        DC_TRY(as_number(in, json_array_get(list, (size_t)i), place, &values[i]));
    }
    return DAYCLEAR_OK;
}

typedef dc_status cost_stager(dc_table *, dc_source_day, const char *unit, double at, double cost);

static dc_status read_costs(instance *in, const json_t *unit, const char *key, const char *at_key,
                            cost_stager *stage) {
    const json_t *list = json_object_get(unit, key);
    if (json_array_size(list) == 0)
        return REFUSE(in, "%s needs a list of at least one {%s, cost}", key, at_key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        double at = 0;
        double cost = 0;
        DC_TRY(get_number(in, json_array_get(list, i), at_key, &at));
        DC_TRY(get_number(in, json_array_get(list, i), "cost", &cost));
        DC_TRY(stage(in->table, in->day, in->owner, at, cost));
    }
    return DAYCLEAR_OK;
}

static dc_status read_initial_state(instance *in, const json_t *json, dc_unit_numbers *unit) {
    double on = 0;
    double hours = 0;
    DC_TRY(get_number(in, json, "unit_on_t0", &on));
    if (on != 0 && on != 1)
        return REFUSE(in, "unit_on_t0 is 0 or 1, not %g", on);
    const char *key = on == 1 ? "time_up_t0" : "time_down_t0";
    DC_TRY(get_number(in, json, key, &hours));
    if (hours < 0)
        return REFUSE(in, "%s is negative", key);
    /* Zero hours would lose the sign that tells on from off. */
    const double least_h = 1e-3;
    unit->initial_on_h = (on == 1 ? 1 : -1) * fmax(hours, least_h);
    return on == 1 ? get_number(in, json, "power_output_t0", &unit->initial_mw) : DAYCLEAR_OK;
}

static dc_status read_thermal(instance *in, const json_t *json, dc_unit_numbers *unit) {
    DC_TRY(get_number(in, json, "power_output_minimum", &unit->min_mw));
    DC_TRY(get_number(in, json, "power_output_maximum", &unit->max_mw));
    DC_TRY(get_number(in, json, "ramp_up_limit", &unit->ramp_up_mw_per_h));
    DC_TRY(get_number(in, json, "ramp_down_limit", &unit->ramp_down_mw_per_h));
    DC_TRY(get_number(in, json, "ramp_startup_limit", &unit->startup_mw));
    DC_TRY(get_number(in, json, "ramp_shutdown_limit", &unit->shutdown_mw));
    DC_TRY(get_number(in, json, "time_up_minimum", &unit->min_up_h));
    DC_TRY(get_number(in, json, "time_down_minimum", &unit->min_down_h));
    DC_TRY(get_number(in, json, "must_run", &unit->must_run));
    DC_TRY(read_initial_state(in, json, unit));
    DC_TRY(read_costs(in, json, "piecewise_production", "mw", dc_source_cost_point));
    return read_costs(in, json, "startup", "lag", dc_source_start_cost);
}

static dc_status read_renewable(instance *in, const json_t *json, dc_unit_numbers *unit) {
    double low[DC_MAX_PERIODS] = {0};
    double high[DC_MAX_PERIODS] = {0};
    DC_TRY(get_series(in, json, "power_output_minimum", low));
    DC_TRY(get_series(in, json, "power_output_maximum", high));
    unit->renewable = 1;
    unit->min_mw = unit->max_mw = 0;
    for (int i = 0; i < in->day.period_count; i++) {
        dc_record limits = dc_source_record(in->table, in->owner, i + 1);
        limits.availability.min_mw = low[i];
        limits.availability.max_mw = high[i];
        DC_TRY(dc_source_stage(in->table, DC_AVAILABILITY, in->day, &limits));
        unit->max_mw = fmax(unit->max_mw, high[i]);
    }
    return DAYCLEAR_OK;
}

static dc_status read_units(instance *in, json_t *units,
                            dc_status (*read)(instance *, const json_t *, dc_unit_numbers *)) {
    for (void *at = json_object_iter(units); at; at = json_object_iter_next(units, at)) {
        char name[DC_NAME_SIZE];
        const char *key = json_object_iter_key(at);
        move_to(in, key, false);
        if (!dc_normal_name(key, false, name) || !dc_is_name(name))
            return DC_BAD_CELL(in->table, DC_NO_COLUMN,
                               "a unit needs a name of 1 to %d bytes, without control characters",
                               DC_NAME_SIZE - 1);
        in->owner = dc_arena_text(in->table->arena, name);
        DC_TRY(DC_CHECK(in->owner));
        dc_unit_numbers numbers;
        dc_record unit = dc_source_unit(in->table, in->owner, in->bus, &numbers);
        DC_TRY(read(in, json_object_iter_value(at), &numbers));
        DC_TRY(dc_source_stage(in->table, DC_UNITS, in->day, &unit));
    }
    return DAYCLEAR_OK;
}

static dc_status read_system(instance *in, const json_t *root) {
    double mw[DC_MAX_PERIODS] = {0};
    move_to(in, "demand", true);
    DC_TRY(get_series(in, root, "demand", mw));
    for (int i = 0; i < in->day.period_count; i++)
        DC_TRY(dc_source_demand(in->table, in->day, i + 1, in->bus, mw[i]));
    move_to(in, "reserves", true);
    DC_TRY(get_series(in, root, "reserves", mw));
    for (int i = 0; i < in->day.period_count; i++) {
        dc_record requirement = dc_source_record(in->table, PRODUCT, i + 1);
        requirement.requirement.requirement_mw = mw[i];
        DC_TRY(dc_source_stage(in->table, DC_RESERVE_REQUIREMENTS, in->day, &requirement));
    }
    dc_record product = dc_source_record(in->table, PRODUCT, 0);
    product.product.direction = "up";
    return dc_source_stage(in->table, DC_RESERVE_PRODUCTS, in->day, &product);
}

static dc_status read_instance(instance *in, json_t *root) {
    json_t *thermal = json_object_get(root, "thermal_generators");
    json_t *renewable = json_object_get(root, "renewable_generators");
    double periods = 0;
    move_to(in, "time_periods", true);
    DC_TRY(get_number(in, root, "time_periods", &periods));
    if (periods < 1 || periods > DC_MAX_PERIODS || periods != floor(periods))
        return REFUSE(in, "time_periods is a whole number from 1 to %d, not %g", DC_MAX_PERIODS,
                      periods);
    in->day.period_count = (int)periods;
    DC_TRY(dc_locations_add(&in->table->locations, BUS, false, &in->bus));
    DC_TRY(read_system(in, root));
    move_to(in, "renewable_generators", true);
    if (!json_is_object(renewable))
        return REFUSE(in, "renewable_generators is %s", renewable ? "not an object" : "missing");
    move_to(in, "thermal_generators", true);
    if (json_object_size(thermal) == 0)
        return REFUSE(in, "thermal_generators %s", thermal ? "names no unit" : "is missing");
    DC_TRY(read_units(in, thermal, read_thermal));
    move_to(in, "renewable_generators", true);
    return read_units(in, renewable, read_renewable);
}

static dc_status find_date(dc_table *table, dc_date *date) {
    for (const char *at = table->file_name; !table->options->date && *at; at++) {
        char text[sizeof "YYYY-MM-DD"];
        dc_format(text, sizeof text, "%s", at);
        if (dc_date_read(text, date))
            return DAYCLEAR_OK;
    }
    return dc_cell_date(table, DC_NO_COLUMN, date);
}

static dc_status load_text(dc_table *table, dc_buffer *text) {
    char block[DC_BLOCK_SIZE];
    for (size_t got = sizeof block; got == sizeof block;) {
        DC_TRY(dc_read_at(table->reader.source.fd, (int64_t)text->size, block, sizeof block, &got,
                          table->error));
        DC_TRY(dc_buffer_append(text, block, got, table->error));
        if (text->size > MOST_BYTES)
            return DC_FAIL(table->error, "larger than the limit of %d MiB for JSON",
                           MOST_BYTES >> 20);
    }
    return DAYCLEAR_OK;
}

static dc_status read_text(dc_table *table, const dc_buffer *text) {
    size_t mark = dc_starts_with(text->bytes, "\xEF\xBB\xBF") ? 3 : 0;
    instance in = {table, .owner = "the instance", .text = text->bytes + mark};
    json_error_t flaw;
    table->reader.line = 1;
    DC_TRY(find_date(table, &in.day.date));
    /* Jansson reads numbers by the thread's locale, and fails on a decimal mark of two bytes. */
    locale_t host = uselocale(dc_c_locale());
    json_t *root = json_loadb(in.text, text->size - mark,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &flaw);
    uselocale(host);
    if (!root)
        return DC_FAIL(table->error, "line %d, column %d: not valid JSON: %s", flaw.line,
                       flaw.column, flaw.text);
    dc_status status = read_instance(&in, root);
    json_decref(root);
    return status;
}

static dc_status read_file(dc_table *table) {
    dc_buffer text = {0};
    dc_status status = load_text(table, &text);
    if (status == DAYCLEAR_OK)
        status = read_text(table, &text);
    dc_buffer_free(&text);
    return status;
}

static bool opens(const char *start) {
    static const char *const keys[] = {"\"time_periods\"", "\"demand\"", "\"reserves\"",
                                       "\"thermal_generators\"", "\"renewable_generators\""};
    start = strchr(start, '{');
    for (size_t i = 0; start && i < DC_COUNT(keys); i++) {
        const char *key = strstr(start, keys[i]);
        const char *after = key ? key + strlen(keys[i]) : "";
        if (after[strspn(after, " \t\r\n")] == ':')
            return true;
    }
    return false;
}

const dc_format_spec dc_pglib_uc = {"pglib-uc", "pglib-uc", dc_benchmark_settings, .opens = opens,
                                    .read = read_file};
