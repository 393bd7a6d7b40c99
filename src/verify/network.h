/* An auction's network under verification: its lines, its limited net positions, and the shadow
 * prices of their ramps and limits, which are called side limits. Periods count from 1. */
#ifndef DC_VERIFY_NETWORK_H
#define DC_VERIFY_NETWORK_H

#include "verify/audit.h"

/* A flow as sent, or a net position, in one period. Pairs are by DC_FORWARD and DC_REVERSE, which
 * for a net position are up and down. */
typedef struct {
    double mw;
    double limit_mw[2]; /* on mw, and on -mw */
    double ramp_mw[2];  /* since the period before */
    double loss[2], tariff[2];
    bool stated; /* a line has a capacity in the period */
} dc_audit_transport;

/* A line, or a zone's net position, through the day. */
typedef struct dc_audit_series {
    const char *name;
    const char *from, *to; /* NULL for a net position */
    /* [period], and one before and one after the day. The first has the value that ramps start
     * from, or NAN. */
    dc_audit_transport *at;
} dc_audit_series;

/* A line in a period in which it has a result. */
typedef struct {
    const dc_audit_series *series;
    dc_audit_zone *from, *to;
    const dc_value *stored;
} dc_audit_line;

/* A price for each zone, and for each side limit one that is negative if it holds a value up. */
typedef struct {
    const double *price;
    double *of_limit, *of_ramp; /* [series][period] */
} dc_audit_duals;

typedef struct dc_audit_network {
    DC_VECTOR(dc_audit_series) series;
    DC_VECTOR(dc_audit_line) lines;
    dc_result side_names;  /* of the side limits that the day has, sorted */
    dc_result side_limits; /* results: period, name, shadow price and room */
    dc_audit_duals duals;  /* the marginal ones */
} dc_audit_network;

enum { DC_SIDE_PERIOD, DC_SIDE_NAME, DC_SIDE_PRICE, DC_SIDE_ROOM_MW };

/* The columns of the audit's position_limits. */
enum { DC_POSITION_ZONE, DC_POSITION_PERIOD, DC_POSITION_MIN, DC_POSITION_MAX, DC_POSITION_RAMP };

static inline const dc_audit_transport *dc_audit_line_now(const dc_audit_line *line) {
    return &line->series->at[line->from->key.period];
}

/* What is sent in one direction, and the least and the most that may be. */
static inline double dc_audit_sent_mw(const dc_audit_transport *now, int way) {
    return fmax(0, way == DC_FORWARD ? now->mw : -now->mw);
}

static inline double dc_audit_least_mw(const dc_audit_transport *now, int way) {
    return fmax(0, -now->limit_mw[!way]);
}

static inline double dc_audit_most_mw(const dc_audit_transport *now, int way) {
    return fmax(0, now->limit_mw[way]);
}

/* Whether no ramp and no limit on a net position ties the line's flow in its period. */
bool dc_audit_is_free(const dc_audit_line *line);

/* Lists the series with their limits, from the inputs. */
dc_status dc_audit_list_series(dc_audit *audit);

/* Its value before midnight; NAN if that is not known. */
double dc_audit_earlier_mw(const dc_audit *audit, const dc_audit_series *series);

/* A line's name if it states none. */
const char *dc_audit_name_of_ends(const char *from, const char *to, char name[3 * DC_NAME_SIZE]);

/* Checks the ramps and net-position limits, and sets the network's duals. */
dc_status dc_audit_side_limits(dc_audit *audit);

/* No side limit has a price yet. */
dc_status dc_audit_new_duals(const dc_audit *audit, const double *price, dc_audit_duals *duals);

/* Adds the price of a side limit to the duals, and returns the room that it has. NAN if the day has
 * no such limit. */
double dc_audit_price_side_limit(const dc_audit *audit, dc_value period, dc_value name,
                                 double price, const dc_audit_duals *duals);

/* What a MWh is worth to the network at a zone: its price, and those of its net position's limits.
 */
double dc_audit_network_price(const dc_audit *audit, const dc_audit_duals *duals,
                              const dc_audit_zone *zone);

/* What sending one more MW would gain in an hour, in each direction. */
void dc_audit_line_gains(const dc_audit *audit, const dc_audit_duals *duals,
                         const dc_audit_line *line, double gain[2]);

/* What arrives at its zone's price, less what is sent at its own, for the period. */
double dc_audit_line_rent(const dc_audit *audit, const dc_audit_line *line, double from_price,
                          double to_price);

/* A zone's net position in the flow-based region is what is left after its lines and borders. */
dc_status dc_audit_region(dc_audit *audit);

#endif
