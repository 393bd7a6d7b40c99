/* A day's lines and net positions as the variables and rows of an LP (A8, A17 to A20). Every LP of
 * the auction takes its network from here, and so does settlement.
 *
 * A variable is an arc of a line in one period, or a zone's net position in the flow-based region.
 * A side limit is a row on those variables: a ramp, or a limit on a zone's whole net position. */
#ifndef DC_AUCTION_NETWORK_NETWORK_H
#define DC_AUCTION_NETWORK_NETWORK_H

#include "market/day.h"
#include "solver/lp.h"

/* A line is one arc, whose flow has either sign. With a loss or a tariff it is two, one each way.
 */
typedef struct {
    double lower, upper, tariff;
    double at_from, at_to; /* what each MW adds to the balance of the line's two zones */
    double direction;      /* and to its flow */
} dc_arc;

/* Returns how many it has set. */
int dc_line_arcs(const dc_day *day, size_t slot, dc_arc arcs[2]);

typedef enum {
    DC_LINE_RAMP,
    DC_POSITION_RAMP,
    DC_POSITION_LIMIT,
    DC_ONE_WAY /* the convex hull of sending one way or the other; it is not published */
} dc_side_limit_kind;

typedef struct {
    dc_side_limit_kind kind;
    int period, place; /* the latter is a line or a zone */
    double lower, upper;
    const dc_term *terms;
    size_t term_count;
} dc_side_limit;

typedef struct {
    const dc_day *day;
    DC_VECTOR(dc_side_limit) limits;  /* in period order */
    DC_VECTOR(size_t) two_way_losses; /* the slots of lossy lines that are open both ways */
    /* [period][line]. Market coupling knows only capacities, so an LP decides the flow of a line
     * with any other term, and the coupling sees that line as closed. */
    bool *decided_by_lp;
    dc_capacity *coupled;
} dc_network;

/* Fails if a line or a zone cannot keep to both its ramps and its limits. */
dc_status dc_network_build(const dc_day *day, dc_arena *arena, dc_network *network);

static inline int dc_arc_variable(size_t slot, int arc) {
    return 2 * (int)slot + arc;
}

static inline int dc_position_variable(const dc_day *day, size_t cell) {
    return dc_arc_variable(dc_line_slot(day, day->period_count, 0), 0) + (int)cell;
}

static inline int dc_network_variable_count(const dc_day *day) {
    return dc_position_variable(day, dc_zone_slot(day, day->period_count, 0));
}

/* The cells at a line's ends. */
static inline size_t dc_line_end(const dc_day *day, size_t slot, bool to) {
    const dc_line *line = &day->lines.at[slot % day->lines.count];
    return dc_zone_slot(day, (int)(slot / day->lines.count), to ? line->to : line->from);
}

/* Whether prices are held to the stated floors and caps, even where no clearing prices are. */
static inline bool dc_day_clips_prices(const dc_day *day) {
    return day->zone_limits || day->shares_curtailment;
}

/* Whether more than capacities and flow-based limits tie its prices together. */
static inline bool dc_day_has_network_terms(const dc_day *day) {
    return day->line_terms || day->position_limits || dc_day_clips_prices(day);
}

#endif
