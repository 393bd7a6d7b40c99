/* Clears trial days until each zone's blocks and its mean price agree. */
#include "clearing/responding_blocks.h"

#include "clearing/clear_day.h"

#include <string.h>

/* A change is consistent within this share of the change without any response. */
static const double CHANGE_TOLERANCE = 1e-3;

enum {
    MOST_TRIALS = 30, /* for one zone; steps in the curves can rule an exact agreement out */
    MOST_ROUNDS = 8   /* over zones that move each other's prices */
};

typedef struct {
    double assumed;
    double excess; /* of the resulting change over it */
} trial;

/* Regula falsi, with the Illinois rule. Blocks damp a change, so the answer lies between 0 and the
 * change without them. */
dc_status dc_find_consistent_change(dc_price_change_function function, void *context,
                                    double *change) {
    trial inner = {0};
    *change = 0;
    DC_TRY(function(context, 0, &inner.excess));
    trial outer = {inner.excess, NAN};
    double least = fabs(inner.excess);
    double tolerance = CHANGE_TOLERANCE * least;
    const trial *moved = NULL;
    for (int count = 0; count < MOST_TRIALS && least > tolerance &&
                        fabs(outer.assumed - inner.assumed) > tolerance;
         count++) {
        double share = count == 0            ? 1
                       : isnan(outer.excess) ? 1.0 / 2
                                             : inner.excess / (inner.excess - outer.excess);
        trial next = {inner.assumed + share * (outer.assumed - inner.assumed)};
        DC_TRY(function(context, next.assumed, &next.excess));
        next.excess -= next.assumed;
        if (fabs(next.excess) < least) {
            least = fabs(next.excess);
            *change = next.assumed;
        }
        trial *end = next.excess * inner.excess > 0 ? &inner : &outer;
        if (end == moved)
            (end == &inner ? &outer : &inner)->excess /= 2;
        *end = next;
        moved = end;
    }
    return DAYCLEAR_OK;
}

typedef struct {
    const dc_block_response *response;
    const dc_day *base;
    dc_day *day;
    const dc_clearing *clearing;
    dc_outcome base_outcome;
    const double *export_mw;      /* [period][zone] without any response */
    double *supply_mw;            /* [period] */
    const dc_zone_blocks *blocks; /* of the zone in hand */
    dc_arena scratch;
} search;

static void set_response(const search *s, double change) {
    int zone = dc_day_zone(s->day, s->blocks->zone);
    dc_block_supply(s->response, s->blocks, change, s->supply_mw);
    for (int period = 0; period < s->blocks->period_count; period++) {
        size_t slot = dc_zone_slot(s->day, period, zone);
        s->day->border_export_mw[slot] = s->export_mw[slot] - s->supply_mw[period];
    }
}

/* Over the periods in which the zone has a price on both days. */
static double mean_change(const search *s, const dc_outcome *outcome) {
    int zone = dc_day_zone(s->day, s->blocks->zone);
    int base_zone = dc_day_zone(s->base, s->blocks->zone);
    double sum = 0;
    int count = 0;
    for (int period = 0;
         base_zone != DC_NONE && period < s->day->period_count && period < s->base->period_count;
         period++) {
        const dc_zone_result *now = &outcome->zones[dc_zone_slot(s->day, period, zone)];
        const dc_zone_result *was =
            &s->base_outcome.zones[dc_zone_slot(s->base, period, base_zone)];
        sum += now->priced && was->priced ? now->price - was->price : 0;
        count += now->priced && was->priced;
    }
    return count ? sum / count : 0;
}

static dc_status try_change(void *context, double assumed, double *resulting) {
    search *s = context;
    dc_outcome outcome;
    set_response(s, assumed);
    dc_arena_reset(&s->scratch);
    dc_status status =
        dc_clear_day(dc_default_engine(false), s->day, s->clearing, NULL, &s->scratch, &outcome);
    *resulting = status == DAYCLEAR_OK ? mean_change(s, &outcome) : NAN;
    return status == DAYCLEAR_FAILED ? DAYCLEAR_OK : status;
}

/* Each zone answers in turn, with the others as they stand. */
static dc_status settle_zones(search *s, const dc_day_blocks *blocks, dc_zone_response *zones) {
    bool again = true;
    for (int round = 0; again && round < (blocks->count > 1 ? MOST_ROUNDS : 1); round++) {
        again = false;
        for (size_t i = 0; i < blocks->count; i++) {
            double change = 0;
            s->blocks = &blocks->at[i];
            DC_TRY(dc_find_consistent_change(try_change, s, &change));
            set_response(s, change);
            again = again ||
                    fabs(change - zones[i].mean_price_change) > CHANGE_TOLERANCE * fabs(change);
            zones[i] = (dc_zone_response){s->blocks->zone, change};
            for (int period = 0; period < s->blocks->period_count; period++)
                zones[i].supply_mwh += s->supply_mw[period] * s->day->period_h;
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_let_blocks_respond(const dc_block_response *response, const dc_day *base, dc_day *day,
                                const dc_clearing *clearing, dc_arena *arena,
                                dc_zone_responses *zones) {
    search s = {response, base, day, clearing, .scratch.error = arena->error};
    dc_day_blocks blocks;
    DC_TRY(dc_list_block_totals(day->inputs, arena, &blocks));
    *zones = (dc_zone_responses){.count = blocks.count};
    if (blocks.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, zones->at, blocks.count));
    DC_TRY(DC_ALLOC(arena, s.supply_mw, day->period_count));
    s.export_mw = dc_arena_copy(arena, day->border_export_mw,
                                dc_zone_slot(day, day->period_count, 0), sizeof *s.export_mw);
    DC_TRY(DC_CHECK(s.export_mw));
    DC_TRY(dc_clear_day(dc_default_engine(false), base, clearing, NULL, arena, &s.base_outcome));
    dc_status status = settle_zones(&s, &blocks, zones->at);
    dc_arena_free(&s.scratch);
    return status;
}

dc_status dc_note_block_response(const dc_day *day, const char *fit, const dc_zone_responses *zones,
                                 dc_arena *arena, dc_outcome *outcome) {
    char names[DC_MESSAGE_SIZE / 4] = "";
    for (size_t i = 0; i < zones->count; i++) {
        const dc_zone_response *own = &zones->at[i];
        dc_append(names, sizeof names, ", ", "%s", own->zone);
        DC_TRY(dc_note_measure(arena, outcome, own->zone, DC_MEAN_PRICE_CHANGE,
                               own->mean_price_change));
        DC_TRY(dc_note_measure(arena, outcome, own->zone, "block_supply_mwh", own->supply_mwh));
    }
    if (zones->count == 0)
        DC_REMARK(outcome, "the day has no block totals, so the fit %s is not applied", fit);
    else
        DC_REMARK(outcome, "rests on the fit %s for how blocks answer in %s%s", fit, names,
                  zones->count < (size_t)day->zone_count ? "; other zones have no block totals"
                                                         : "");
    return DAYCLEAR_OK;
}
