/* Builds, checks and stages the records that the readers of pools' formats produce. */
#include "import/core/pool_source.h"

#include "base/rounding.h"
#include "import/core/consistency.h"
#include "import/text/bounds.h"

#define QUOTED(word) #word
#define SPELT(macro) QUOTED(macro)

const dc_pair dc_benchmark_settings[] = {{"currency", "USD"},
                                         {"period_minutes", "60"},
                                         {"shortage_penalty", SPELT(DC_HARD_PENALTY)},
                                         {"surplus_penalty", SPELT(DC_HARD_PENALTY)},
                                         {"reserve_penalty", SPELT(DC_HARD_PENALTY)},
                                         {"overload_penalty", SPELT(DC_HARD_PENALTY)},
                                         {0}};

dc_status dc_source_date(dc_table *table, dc_date *date) {
    for (const char *at = table->file_name; !table->options->date && *at; at++) {
        char text[sizeof "YYYY-MM-DD"];
        dc_format(text, sizeof text, "%s", at);
        if (dc_date_read(text, date))
            return DAYCLEAR_OK;
    }
    return dc_cell_date(table, DC_NO_COLUMN, date);
}

void dc_source_remark(dc_table *table, long count, const char *what) {
    if (count)
        dc_append(table->remarks, sizeof table->remarks, "; ", "%s: %ld", what, count);
}

dc_status dc_source_setting(dc_table *table, const char *key, double value) {
    char number[DC_NUMBER_SIZE];
    dc_pair pair = {key, dc_arena_text(table->arena, dc_format_number(value, number))};
    DC_TRY(DC_CHECK(pair.value));
    /* The list is ended by an empty pair. */
    table->pairs.count -= table->pairs.count > 0;
    DC_TRY(DC_PUSH(table->arena, &table->pairs, pair));
    return DC_PUSH(table->arena, &table->pairs, (dc_pair){0});
}

dc_record dc_source_record(const dc_table *table, const char *name, int period) {
    dc_record record = dc_record_new(table->reader.line, period);
    record.place = name;
    return record;
}

dc_record dc_source_unit(const dc_table *table, const char *name, const char *bus,
                         dc_unit_numbers *numbers) {
    dc_record unit = dc_unit_record_new(table->reader.line, numbers);
    unit.place = name;
    unit.resource.bus = bus;
    numbers->marginal_cost = 0;
    return unit;
}

/* The format's own cells have been checked, but not what was computed from them. */
static const char *fault_in_numbers(dc_kind kind, const dc_record *record, const char **name) {
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        double value = dc_field_is_text(field) ? NAN : dc_record_number(record, field->slot);
        *name = field->name;
        if (fabs(value) > DC_MAX_MAGNITUDE)
            return "the number is too large";
        if (field->type == DC_FIELD_FLAG && !isnan(value) && value != 0 && value != 1)
            return "a flag is 0 or 1";
        if (dc_field_is_unsigned_volume(field) && value < 0)
            return "the volume is negative";
    }
    return NULL;
}

dc_status dc_source_stage(dc_table *table, dc_kind kind, dc_source_day day, dc_record *record) {
    const char *field = NULL;
    const char *fault = fault_in_numbers(kind, record, &field);
    fault = fault ? fault : dc_record_normalise(kind, record, &field);
    if (fault)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "%s of %s: %s", field, record->place, fault);
    dc_part part = {kind, day.date, day.period_minutes ? day.period_minutes : 60,
                    .period_count = day.period_count};
    return dc_table_stage(table, DC_NO_COLUMN, &part, record);
}

void dc_source_fit_whole_day(dc_kind kind, dc_record *record) {
    if (kind == DC_UNITS && record->unit->initial_on_h > 0) {
        record->unit->min_mw = fmin(record->unit->min_mw, record->unit->initial_mw);
        record->unit->max_mw = fmax(record->unit->max_mw, record->unit->initial_mw);
    }
    if (kind == DC_STORAGE)
        record->storage->capacity_mwh =
            fmax(record->storage->capacity_mwh,
                 fmax(record->storage->initial_mwh, record->storage->final_mwh));
}

dc_status dc_source_stage_change(dc_table *table, dc_kind kind, dc_source_day day, int period,
                                 dc_record *record, const dc_record *whole_day) {
    record->period = (int16_t)period;
    return dc_record_difference(kind, record, whole_day) ? dc_source_stage(table, kind, day, record)
                                                         : DAYCLEAR_OK;
}

bool dc_source_keep_ramps(dc_source_limits *limits, size_t count) {
    bool kept = true;
    for (size_t t = count; t-- > 1;) {
        const dc_source_limits *now = &limits[t];
        dc_source_limits *before = &limits[t - 1];
        double most_mw = now->max_mw + now->ramp_down_mw;
        double least_mw = now->min_mw - now->ramp_up_mw;
        if (now->must_run && most_mw >= before->min_mw && least_mw <= before->max_mw) {
            before->max_mw = fmin(before->max_mw, most_mw);
            before->min_mw = fmax(before->min_mw, least_mw);
        }
        kept =
            kept && !dc_exceeds(before->max_mw, most_mw) && !dc_exceeds(least_mw, before->min_mw);
    }
    return kept;
}

dc_status dc_source_demand(dc_table *table, dc_source_day day, int period, const char *bus,
                           double mw) {
    dc_record demand = dc_source_record(table, bus, period);
    demand.demand.demand_mw = dc_tidy(mw);
    return dc_source_stage(table, DC_DEMAND, day, &demand);
}

dc_status dc_source_cost_point(dc_table *table, dc_source_day day, const char *unit, double mw,
                               double cost_per_h) {
    dc_record point = dc_source_record(table, unit, 0);
    point.cost_point.output_mw = mw;
    point.cost_point.cost_per_h = cost_per_h;
    return dc_source_stage(table, DC_COST_CURVES, day, &point);
}

dc_status dc_source_start_cost(dc_table *table, dc_source_day day, const char *unit, double off_h,
                               double cost) {
    dc_record start = dc_source_record(table, unit, 0);
    start.startup.off_h = off_h;
    start.startup.cost = cost;
    return dc_source_stage(table, DC_STARTUP_COSTS, day, &start);
}

dc_status dc_source_up_reserve(dc_table *table, dc_source_day day, const char *product,
                               const double *requirement_mw) {
    for (int i = 0; i < day.period_count; i++) {
        dc_record requirement = dc_source_record(table, product, i + 1);
        requirement.requirement.requirement_mw = requirement_mw[i];
        DC_TRY(dc_source_stage(table, DC_RESERVE_REQUIREMENTS, day, &requirement));
    }
    dc_record row = dc_source_record(table, product, 0);
    row.product.direction = "up";
    return dc_source_stage(table, DC_RESERVE_PRODUCTS, day, &row);
}
