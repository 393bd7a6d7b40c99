/* Builds the day's samples of the wind: from a file of scenarios, from a covariance, or from the
 * forecast errors of earlier days. */
#include "study/uncertainty/wind.h"

#include "market/lookup.h"
#include "study/uncertainty/tolerances.h"

#include <string.h>

const char *const dc_wind_sources[] = {"scenarios", "covariance", "history", NULL};

static const dc_records *rows_of(const dc_wind *w, dc_kind kind) {
    return &w->day->inputs->records[kind];
}

/* The row's unit; DC_NONE unless that is uncertain and the period is within the kept day. */
static int unit_of(const dc_wind *w, const dc_record *row) {
    int unit = dc_row_index(rows_of(w, DC_UNITS), row->place);
    return unit >= 0 && w->uncertain[unit] && row->period <= w->pool->kept_count ? unit : DC_NONE;
}

static double forecast_of(const dc_wind *w, int unit, int period) {
    const dc_unit_period *limits = &w->pool->units.at[unit].periods[period];
    return limits->available ? limits->max_mw : 0;
}

static dc_status mark_units(dc_wind *w, const dc_records *rows, dc_kind kind) {
    for (size_t i = 0; i < rows->count; i++) {
        int unit = dc_row_index(rows_of(w, DC_UNITS), rows->at[i].place);
        if (unit >= 0 && !w->pool->units.at[unit].renewable)
            return DC_FAIL(w->arena->error, "%s has unit %s, but only a renewable can be uncertain",
                           dc_kinds[kind].name, rows->at[i].place);
        if (unit >= 0)
            w->uncertain[unit] = true;
    }
    return DAYCLEAR_OK;
}

static dc_status find_forecast(dc_wind *w) {
    const dc_pool *pool = w->pool;
    DC_TRY(DC_ALLOC(w->arena, w->uncertain, pool->units.count));
    DC_TRY(DC_ALLOC(w->arena, w->forecast_mw, pool->period_count));
    DC_TRY(DC_ALLOC(w->arena, w->cost, pool->period_count));
    for (dc_kind kind = DC_ACTUALS; kind <= DC_AVAILABILITY_DISTRIBUTIONS; kind++)
        DC_TRY(mark_units(w, rows_of(w, kind), kind));
    for (size_t i = 0; i < w->day->history_count; i++)
        DC_TRY(mark_units(w, &w->day->history[i].records[DC_ACTUALS], DC_ACTUALS));
    for (int unit = 0; unit < (int)pool->units.count; unit++) {
        w->capacity_mw += w->uncertain[unit] ? rows_of(w, DC_UNITS)->at[unit].unit->max_mw : 0;
        for (int t = 0; w->uncertain[unit] && t < pool->period_count; t++) {
            const dc_offer *offer = pool->units.at[unit].periods[t].offer;
            double mw = forecast_of(w, unit, t);
            w->forecast_mw[t] += mw;
            w->cost[t] += dc_offer_cost_per_h(offer, mw) - dc_offer_cost_per_h(offer, 0);
        }
    }
    for (int t = 0; t < pool->period_count; t++) {
        w->cost[t] /= fmax(w->forecast_mw[t], DC_HEDGE_ROUNDING_MW);
        w->capacity_mw = fmax(w->capacity_mw, w->forecast_mw[t]);
    }
    return DAYCLEAR_OK;
}

static dc_status as_forecast(const dc_wind *w, size_t count, dc_samples *samples) {
    DC_TRY(dc_samples_new(w->arena, w->pool->period_count, count, samples));
    for (size_t i = 0; i < count; i++)
        memcpy(dc_sample(samples, i), w->forecast_mw, (size_t)samples->size * sizeof(double));
    return DAYCLEAR_OK;
}

static void clip(const dc_wind *w, const dc_samples *samples) {
    for (size_t i = 0; i < samples->count * (size_t)samples->size; i++)
        samples->values[i] = fmax(0, fmin(samples->values[i], w->capacity_mw));
}

/* The distinct texts in a slot, of the rows in one distribution unless that is NULL. */
static dc_status list_names(const dc_wind *w, dc_kind kind, int slot, const char *distribution,
                            dc_names *names) {
    const dc_records *rows = rows_of(w, kind);
    *names = (dc_names){0};
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++)
        if (row->text[slot] &&
            (!distribution ||
             dc_compare_text(distribution, row->availability_scenario.distribution) == 0))
            DC_TRY(DC_PUSH(w->arena, names, row->text[slot]));
    dc_sort_names(names);
    return DAYCLEAR_OK;
}

/* What a scenario leaves out is as forecast. */
static dc_status read_scenarios(const dc_wind *w, const char *distribution, dc_samples *samples) {
    const dc_records *rows = rows_of(w, DC_AVAILABILITY_SCENARIOS);
    dc_names names;
    DC_TRY(list_names(w, DC_AVAILABILITY_SCENARIOS, DC_TEXT_SLOT(availability_scenario.scenario),
                      distribution, &names));
    DC_TRY(as_forecast(w, names.count, samples));
    for (size_t i = 0; i < names.count; i++)
        samples->probability[i] = NAN;
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        int index = dc_name_index(names.at, names.count, row->availability_scenario.scenario);
        int unit = unit_of(w, row);
        if (index < 0)
            continue;
        if (fabs(samples->probability[index] - row->availability_scenario.probability) > 0)
            return DC_FAIL(w->arena->error, "scenario %s has two probabilities", names.at[index]);
        samples->probability[index] =
            fmax(samples->probability[index], row->availability_scenario.probability);
        if (unit >= 0)
            dc_sample(samples, (size_t)index)[row->period - 1] +=
                row->availability_scenario.available_mw - forecast_of(w, unit, row->period - 1);
    }
    return DAYCLEAR_OK;
}

/* Units' errors are independent, so their covariances add up. One of two mirrored entries is
 * enough. */
static dc_status read_covariance(dc_wind *w) {
    const dc_records *rows = rows_of(w, DC_AVAILABILITY_COVARIANCE);
    size_t size = (size_t)w->pool->period_count;
    double *own = NULL;
    DC_TRY(DC_ALLOC(w->arena, w->root, size * size));
    DC_TRY(DC_ALLOC(w->arena, own, size * size));
    for (int unit = 0; unit < (int)w->pool->units.count; unit++) {
        for (size_t i = 0; w->uncertain[unit] && i < size * size; i++)
            own[i] = NAN;
        for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
            size_t other = (size_t)row->covariance.other_period - 1;
            size_t period = (size_t)row->period - 1;
            if (unit_of(w, row) != unit || other >= (size_t)w->pool->kept_count)
                continue;
            double value = row->covariance.covariance;
            if (fabs(own[period * size + other] - value) >
                DC_HEDGE_COVARIANCE_ASYMMETRY * fabs(value))
                return DC_FAIL(w->arena->error,
                               "the covariance of %s has two values for periods %zu and %zu",
                               row->place, other + 1, period + 1);
            own[period * size + other] = own[other * size + period] = value;
        }
        for (size_t i = 0; w->uncertain[unit] && i < size * size; i++)
            w->root[i] += dc_given_or(own[i], 0);
    }
    return dc_covariance_root((int)size, w->root, "the covariance", w->arena);
}

/* Each day and purpose has a stream of random numbers of its own, so that no draw depends on
 * another. */
static dc_random stream(const dc_wind *w, uint64_t purpose) {
    dc_date date = 0;
    (void)dc_date_read(w->day->date, &date);
    dc_random mixer = {w->seed * 0x100000001B3U + ((uint64_t)(uint32_t)date << 8) + purpose};
    return (dc_random){(uint64_t)(dc_random_unit(&mixer) * 0x1p53)};
}

enum { FOR_OUTCOMES, FOR_SAMPLES };

static dc_status draw(const dc_wind *w, const double *mean, bool uniform, uint64_t purpose,
                      size_t count, dc_samples *samples) {
    dc_random random = stream(w, purpose);
    DC_TRY(dc_samples_new(w->arena, w->pool->period_count, count, samples));
    dc_draw(w->root, mean, uniform, &random, samples);
    clip(w, samples);
    return DAYCLEAR_OK;
}

static void add_past_errors(const dc_wind *w, const dc_day_inputs *day, double *mw) {
    const dc_records *rows = &day->records[DC_ACTUALS];
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        const char *name = row->place;
        const dc_record *given = dc_rows_of(&day->records[DC_AVAILABILITY], row->period, name).at;
        const dc_record *unit = dc_rows_of(&day->records[DC_UNITS], 0, name).at;
        if (unit && unit_of(w, row) >= 0)
            mw[row->period - 1] +=
                row->actual.actual_mw - (given ? given->availability.max_mw : unit->unit->max_mw);
    }
}

static dc_status read_samples(dc_wind *w) {
    dc_names distributions;
    if (w->source == DC_FROM_COVARIANCE) {
        DC_TRY(read_covariance(w));
        return draw(w, w->forecast_mw, false, FOR_SAMPLES, w->sample_count, &w->samples);
    }
    if (w->source != DC_FROM_SCENARIOS) {
        size_t days = w->source == DC_FROM_HISTORY ? w->day->history_count : 0;
        DC_TRY(as_forecast(w, days ? days : 1, &w->samples));
        for (size_t i = 0; i < days; i++)
            add_past_errors(w, &w->day->history[i], dc_sample(&w->samples, i));
        clip(w, &w->samples);
        return DAYCLEAR_OK;
    }
    DC_TRY(read_scenarios(w, NULL, &w->samples));
    DC_TRY(list_names(w, DC_AVAILABILITY_SCENARIOS,
                      DC_TEXT_SLOT(availability_scenario.distribution), NULL, &distributions));
    for (size_t i = 0; distributions.count > 1 && i < w->samples.count; i++)
        w->samples.probability[i] /= (double)distributions.count;
    return dc_check_probabilities(w->samples.probability, w->samples.count, "the scenarios",
                                  w->arena->error);
}

dc_status dc_wind_open(dc_wind *wind) {
    dc_wind *w = wind;
    const bool has[] = {rows_of(w, DC_AVAILABILITY_SCENARIOS)->count > 0,
                        rows_of(w, DC_AVAILABILITY_COVARIANCE)->count > 0,
                        w->day->history_count > 0 || rows_of(w, DC_ACTUALS)->count > 0};
    const dc_kind files[] = {DC_AVAILABILITY_SCENARIOS, DC_AVAILABILITY_COVARIANCE, DC_ACTUALS};
    if (w->source != DC_FROM_ANY && !has[w->source])
        return DC_FAIL(w->arena->error, "--source %s needs %s.csv for the day",
                       dc_wind_sources[w->source], dc_kinds[files[w->source]].name);
    for (dc_wind_source source = 0; w->source == DC_FROM_ANY && source < DC_FROM_ANY; source++)
        w->source = has[source] ? source : DC_FROM_ANY;
    DC_TRY(find_forecast(w));
    return read_samples(w);
}

dc_status dc_wind_support(const dc_wind *wind, dc_samples *support) {
    *support = wind->samples;
    return wind->root
               ? draw(wind, wind->forecast_mw, true, FOR_SAMPLES, wind->sample_count, support)
               : DAYCLEAR_OK;
}

static dc_status draw_named(const dc_wind *w, const dc_names *names, size_t index,
                            dc_samples *samples) {
    const dc_records *rows = rows_of(w, DC_AVAILABILITY_DISTRIBUTIONS);
    dc_samples mean;
    bool uniform = false;
    DC_TRY(as_forecast(w, 1, &mean));
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        int unit = unit_of(w, row);
        if (unit < 0 || strcmp(row->distribution.distribution, names->at[index]) != 0)
            continue;
        mean.values[row->period - 1] +=
            row->distribution.mean_mw - forecast_of(w, unit, row->period - 1);
        uniform = uniform || row->distribution.uniform == 1;
    }
    return draw(w, mean.values, uniform, FOR_SAMPLES + 1 + index,
                (w->sample_count + names->count - 1) / names->count, samples);
}

static dc_status shift(const dc_wind *w, double direction, dc_samples *shifted) {
    const dc_samples *from = &w->samples;
    DC_TRY(dc_samples_new(w->arena, from->size, from->count, shifted));
    shifted->probability = from->probability;
    for (int t = 0; t < from->size; t++) {
        double mean = 0;
        double variance = 0;
        for (size_t i = 0; i < from->count; i++)
            mean += from->probability[i] * dc_sample(from, i)[t];
        for (size_t i = 0; i < from->count; i++)
            variance += from->probability[i] * pow(dc_sample(from, i)[t] - mean, 2);
        for (size_t i = 0; i < from->count; i++)
            dc_sample(shifted, i)[t] = dc_sample(from, i)[t] + direction * sqrt(variance);
    }
    clip(w, shifted);
    return DAYCLEAR_OK;
}

dc_status dc_wind_distributions(const dc_wind *wind, dc_distributions *distributions) {
    const dc_wind *w = wind;
    dc_names names = {0};
    dc_samples samples;
    if (w->source == DC_FROM_SCENARIOS)
        DC_TRY(list_names(w, DC_AVAILABILITY_SCENARIOS,
                          DC_TEXT_SLOT(availability_scenario.distribution), NULL, &names));
    else if (w->root)
        DC_TRY(list_names(w, DC_AVAILABILITY_DISTRIBUTIONS, DC_TEXT_SLOT(distribution.distribution),
                          NULL, &names));
    for (size_t i = 0; i < names.count; i++) {
        DC_TRY(w->root ? draw_named(w, &names, i, &samples)
                       : read_scenarios(w, names.at[i], &samples));
        DC_TRY(dc_check_probabilities(samples.probability, samples.count, names.at[i],
                                      w->arena->error));
        DC_TRY(DC_PUSH(w->arena, distributions, samples));
    }
    for (int direction = -1; names.count == 0 && direction <= 1; direction++) {
        DC_TRY(shift(w, direction, &samples));
        DC_TRY(DC_PUSH(w->arena, distributions, samples));
    }
    return DAYCLEAR_OK;
}

/* Splits the total among the uncertain units in proportion to their forecasts, or else evenly. */
static void share_out(const dc_wind *w, const double *total_mw, double *available_mw) {
    int units = (int)w->pool->units.count;
    int count = 0;
    for (int unit = 0; unit < units; unit++)
        count += w->uncertain[unit];
    for (int slot = 0; slot < w->pool->period_count * units; slot++) {
        int t = slot / units;
        if (w->uncertain[slot % units])
            available_mw[slot] =
                w->forecast_mw[t] > 0
                    ? total_mw[t] * forecast_of(w, slot % units, t) / w->forecast_mw[t]
                    : total_mw[t] / count;
    }
}

dc_status dc_wind_outcomes(const dc_wind *wind, size_t count, dc_samples *outcomes,
                           double *available_mw, bool *actual) {
    const dc_wind *w = wind;
    const dc_records *rows = rows_of(w, DC_ACTUALS);
    dc_random random = stream(w, FOR_OUTCOMES);
    *actual = rows->count > 0;
    DC_TRY(w->root && !*actual ? draw(w, w->forecast_mw, false, FOR_OUTCOMES, count, outcomes)
                               : as_forecast(w, *actual ? 1 : count, outcomes));
    for (size_t i = 0; !w->root && !*actual && i < count; i++)
        memcpy(dc_sample(outcomes, i), dc_sample(&w->samples, dc_pick_sample(&w->samples, &random)),
               (size_t)outcomes->size * sizeof(double));
    share_out(w, outcomes->values, available_mw);
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        int unit = unit_of(w, row);
        if (unit < 0)
            continue;
        double *own =
            &available_mw[(size_t)(row->period - 1) * w->pool->units.count + (size_t)unit];
        outcomes->values[row->period - 1] += row->actual.actual_mw - *own;
        *own = row->actual.actual_mw;
    }
    return DAYCLEAR_OK;
}
