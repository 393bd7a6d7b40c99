/* The settings with which an engine clears a day: the rule, the gap, the time limit and its own
 * options. */
#ifndef DC_MARKET_CLEARING_H
#define DC_MARKET_CLEARING_H

#include "base/calendar.h"
#include "base/memory.h"
#include "market/market.h"

#include <math.h>
#include <stdatomic.h>

typedef DC_VECTOR(dayclear_option) dc_options;

/* An option of the command, or of one engine. */
typedef struct {
    const char *name;  /* with its dashes */
    const char *value; /* what the help calls its value; NULL for a switch */
    const char *help;
    /* The rest is only for an engine's options. */
    const char *usual;          /* the default, which a run records; NULL: none */
    double least, most;         /* if these differ, it is a number between them */
    const char *const *choices; /* or else one of these, unless NULL */
    bool whole, required;
} dc_option_spec;

/* An engine writes how far its search is, and another thread may read that at any time. */
typedef struct {
    _Atomic double objective, bound; /* not finite while there is none */
} dc_progress;

typedef struct {
    dc_rule rule;
    double max_loss, max_missed; /* for a day, on top of the rule; INFINITY: no cap */
    double gap;
    double time_limit_s;     /* 0: none */
    const atomic_bool *stop; /* once set, return DAYCLEAR_INTERRUPTED soon; may be NULL */
    dc_options options;      /* the engine's own, checked and with their defaults */
    double absolute_gap;     /* in money; a day is proven once it is within either gap */
    int jobs;                /* threads that one day may use; 0 counts as 1 */
    dc_progress *progress;   /* may be NULL */
    double started_s; /* by dc_seconds, when the time limit began to run; 0: when it is asked for */
} dc_clearing;

/* A day may end this long after its time limit, or this share of the limit if that is more. */
#define DC_OVERRUN_S 2.0
#define DC_OVERRUN_SHARE 0.1

static inline double dc_allowed_overrun_s(const dc_clearing *clearing) {
    return fmax(DC_OVERRUN_S, DC_OVERRUN_SHARE * clearing->time_limit_s);
}

static inline double dc_started(const dc_clearing *clearing) {
    return clearing->started_s > 0 ? clearing->started_s : dc_seconds();
}

/* The time, on the clock of dc_seconds, by which the work must end. */
static inline double dc_deadline(const dc_clearing *clearing) {
    return clearing->time_limit_s > 0 ? dc_started(clearing) + clearing->time_limit_s : INFINITY;
}

/* The last value given; NULL if there is none. */
const char *dc_option_in(const dayclear_option *options, size_t count, const char *name);

const char *dc_option_text(const dc_clearing *clearing, const char *name);
double dc_option_number(const dc_clearing *clearing, const char *name, double otherwise);

#endif
