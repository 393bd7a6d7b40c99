/* What the readers of pool markets' formats share. */
#ifndef DC_IMPORT_CORE_POOL_SOURCE_H
#define DC_IMPORT_CORE_POOL_SOURCE_H

#include "import/core/table.h"

typedef struct {
    dc_date date;
    int period_count;   /* 0: the calendar's */
    int period_minutes; /* 0: an hour */
} dc_source_day;

#define DC_STANDING ((dc_source_day){DC_EVERY_DAY})

/* For benchmarks whose constraints are hard: penalties far above any cost. */
#define DC_HARD_PENALTY 1000000
extern const dc_pair dc_benchmark_settings[];

/* The same without the currency, which comes first. */
#define DC_HARD_SETTINGS (dc_benchmark_settings + 1)

static inline bool dc_is_period_length(double minutes) {
    return minutes == 5 || minutes == 15 || minutes == 30 || minutes == 60;
}

/* The day of --date, or else the first YYYY-MM-DD in the file's name. */
dc_status dc_source_date(dc_table *table, dc_date *date);

/* Adds "what: count" to the file's remarks, unless the count is 0. */
void dc_source_remark(dc_table *table, long count, const char *what);

/* States a setting for the market that the file sets up. */
dc_status dc_source_setting(dc_table *table, const char *key, double value);

/* A record named `name`, from the table's present line. */
dc_record dc_source_record(const dc_table *table, const char *name, int period);

/* The same for a unit, whose `numbers` start absent but for a marginal cost of 0. */
dc_record dc_source_unit(const dc_table *table, const char *name, const char *bus,
                         dc_unit_numbers *numbers);

/* Checks the record as a native row is checked, and stages it. */
dc_status dc_source_stage(dc_table *table, dc_kind kind, dc_source_day day, dc_record *record);

/* Widens a unit's or a storage unit's limits in its record for the whole day, so that they hold the
 * state in which it begins and ends. The periods then need records of their own. */
void dc_source_fit_whole_day(dc_kind kind, dc_record *record);

/* Stages a standing record for one period, unless it equals the record for the whole day. */
dc_status dc_source_stage_change(dc_table *table, dc_kind kind, dc_source_day day, int period,
                                 dc_record *record, const dc_record *whole_day);

/* A unit's limits in one period, as its source states them. The ramps are into that period. */
typedef struct {
    double min_mw, max_mw, ramp_up_mw, ramp_down_mw;
    bool must_run;
} dc_source_limits;

/* Our model widens a ramp that a change of limits would break, where other models make the unit get
 * there in time. Before a period in which it must run, this narrows its limits to the same effect.
 * Returns false if a ramp will be widened all the same. */
bool dc_source_keep_ramps(dc_source_limits *limits, size_t count);

/* How a departure is then worded. */
#define DC_WIDENS_THE_RAMP "changes faster than the ramp allows, and the ramp gives way"

dc_status dc_source_demand(dc_table *table, dc_source_day day, int period, const char *bus,
                           double mw);
dc_status dc_source_cost_point(dc_table *table, dc_source_day day, const char *unit, double mw,
                               double cost_per_h);
dc_status dc_source_start_cost(dc_table *table, dc_source_day day, const char *unit, double off_h,
                               double cost);

/* A product of upward reserve, with its requirement in each of the day's periods. */
dc_status dc_source_up_reserve(dc_table *table, dc_source_day day, const char *product,
                               const double *requirement_mw);

#endif
