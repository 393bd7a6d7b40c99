/* Writes a week of invented demand, wind and reserve requirements for the pool market in pool/.
 *
 *     make-pool-series FOLDER */
#include "base/random.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>

enum { DEMAND, AVAILABILITY, REQUIREMENTS, FILES, FIRST_DAY = 13, DAYS = 7 };

static const struct {
    const char *name, *header;
} files[FILES] = {{"demand.csv", "bus,demand_mw"},
                  {"availability.csv", "unit,max_mw"},
                  {"reserve_requirements.csv", "product,requirement_mw"}};

static const struct {
    const char *name;
    double mw;
} peaks[] = {{"Coast", 110},
             {"Estuary", 260},
             {"Midland", 280},
             {"Capital", 1020},
             {"Harbour", 330}},
  farms[] = {{"wind-coast", 950}, {"wind-midland", 350}};

static double bell(double hour, double centre, double width) {
    return exp(-pow((hour - centre) / width, 2));
}

static void write_row(FILE *file, int day, int period, const char *name, double mw) {
    (void)fprintf(file, "2025-01-%02d,%d,%s,%.1f\n", FIRST_DAY + day, period, name, mw);
}

/* The week starts on a Monday. Tuesday is calm, and a storm passes on Thursday night. */
static void write_period(FILE *out[FILES], dc_random *random, int day, int period) {
    double hour = period - 0.5;
    double load =
        (0.55 + 0.3 * bell(hour, 11, 4.2) + 0.42 * bell(hour, 18.3, 2.8)) * (day >= 5 ? 0.87 : 1);
    double week_h = 24 * day + hour;
    double wind = 0.3 - 0.25 * bell(week_h, 40, 14) + 0.62 * bell(week_h, 96, 18) +
                  0.2 * bell(week_h, 150, 9);
    for (size_t i = 0; i < DC_COUNT(peaks); i++)
        write_row(out[DEMAND], day, period, peaks[i].name,
                  peaks[i].mw * load * dc_random_between(random, 0.985, 1.015));
    for (size_t i = 0; i < DC_COUNT(farms); i++)
        write_row(out[AVAILABILITY], day, period, farms[i].name,
                  farms[i].mw * fmin(1, wind * dc_random_between(random, 0.9, 1.1)));
    write_row(out[REQUIREMENTS], day, period, "spinning", 40 + 60 * load + 30 * wind);
}

int main(int argc, char **argv) {
    FILE *out[FILES] = {0};
    dc_random random = {0};
    bool done = true;
    if (argc != 2) {
        (void)fputs("usage: make-pool-series FOLDER\n", stderr);
        return 2;
    }
    for (int i = 0; i < FILES && done; i++) {
        char path[4096];
        dc_format(path, sizeof path, "%s/%s", argv[1], files[i].name);
        out[i] = fopen(path, "we");
        done = out[i] && fprintf(out[i], "day,period,%s\n", files[i].header) > 0;
    }
    for (int hour = 0; done && hour < 24 * DAYS; hour++)
        write_period(out, &random, hour / 24, hour % 24 + 1);
    for (int i = 0; i < FILES && out[i]; i++) {
        done = !ferror(out[i]) && done;
        done = fclose(out[i]) == 0 && done;
    }
    if (!done)
        perror(argv[1]);
    return !done;
}
