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

/* The day of --date, or else the first YYYY-MM-DD in the file's name. */
dc_status dc_source_date(dc_table *table, dc_date *date);

/* Adds "what: count" to the file's remarks, unless the count is 0. */
void dc_source_remark(dc_table *table, long count, const char *what);

/* A record named `name`, from the table's present line. */
dc_record dc_source_record(const dc_table *table, const char *name, int period);

/* The same for a unit, whose `numbers` start absent but for a marginal cost of 0. */
dc_record dc_source_unit(const dc_table *table, const char *name, const char *bus,
                         dc_unit_numbers *numbers);

/* Checks the record as a native row is checked, and stages it. */
dc_status dc_source_stage(dc_table *table, dc_kind kind, dc_source_day day, dc_record *record);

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
