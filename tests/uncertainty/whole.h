/* A small seeded two-stage day, and its whole MILP with every scenario written out. It shares no
 * code with the study. */
#ifndef DC_TESTS_UNCERTAINTY_WHOLE_H
#define DC_TESTS_UNCERTAINTY_WHOLE_H

#include "tests/support.h"

enum { UNITS = 3, PERIODS = 3, SCENARIOS = 4, WIND_MW = 40, SHED_COST = 300, SPILL_COST = 5 };

typedef struct {
    double min_mw, max_mw, cost, no_load, start, ramp_mw, up_price, down_price, holding, reserve_mw;
    int min_up;
} small_unit;

/* The scenarios are two opposite pairs, of equal probability. Each pair is a distribution. */
typedef struct {
    small_unit units[UNITS];
    double demand_mw[PERIODS], forecast_mw[PERIODS], wind_mw[SCENARIOS][PERIODS];
    bool cover;
} small_day;

/* Writes the folder. The errors are `spread` times as large as usual. */
small_day put_small_day(const char *folder, uint64_t seed, double spread);

/* `setting` is the method's budget, radius or risk. */
double solve_whole(const small_day *day, const char *method, double setting);

#endif
