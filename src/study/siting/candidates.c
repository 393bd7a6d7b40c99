/* Reads the sites, the locations and the delivery costs, and checks that they agree. */
#include "study/siting/candidates.h"

#include <string.h>

dc_status dc_find_location(const dc_day_inputs *inputs, const char *name, dc_kind named_in,
                           dc_error *error, int *location) {
    *location = dc_row_index(&inputs->records[DC_SITE_DEMAND], name);
    return *location >= 0
               ? DAYCLEAR_OK
               : DC_FAIL(error, "%s has the location %s, which site_demand does not list",
                         dc_kinds[named_in].name, name);
}

/* By default a site offers in the location to which it delivers most cheaply, and at that cost. */
static dc_status read_site(const dc_day_inputs *inputs, const dc_candidates *c,
                           const dc_record *row, dc_arena *arena, dc_site *site) {
    dc_records costs = dc_rows_of(&inputs->records[DC_DELIVERY_COSTS], 0, row->place);
    const dc_record *nearest = costs.at;
    if (!nearest || costs.count == 0)
        return DC_FAIL(arena->error, "site %s has no row in delivery_costs", row->place);
    *site = (dc_site){row->place, row->site.zone, row->site.fixed_cost, row->site.capacity_mw};
    DC_TRY(DC_ALLOC(arena, site->delivery_cost, c->location_count));
    for (int i = 0; i < c->location_count; i++)
        site->delivery_cost[i] = c->locations[i].unmet_cost;
    for (const dc_record *cost = costs.at; cost < costs.at + costs.count; cost++) {
        int at = 0;
        DC_TRY(dc_find_location(inputs, cost->delivery.location, DC_DELIVERY_COSTS, arena->error,
                                &at));
        site->delivery_cost[at] = fmin(site->delivery_cost[at], cost->delivery.delivery_cost);
        nearest = cost->delivery.delivery_cost < nearest->delivery.delivery_cost ? cost : nearest;
    }
    site->zone = site->zone ? site->zone : nearest->delivery.location;
    site->offer_price = dc_given_or(row->site.offer_price, nearest->delivery.delivery_cost);
    return DAYCLEAR_OK;
}

dc_status dc_read_candidates(const dc_day_inputs *inputs, dc_arena *arena,
                             dc_candidates *candidates) {
    const dc_records *sites = &inputs->records[DC_SITES];
    const dc_records *locations = &inputs->records[DC_SITE_DEMAND];
    const dc_records *costs = &inputs->records[DC_DELIVERY_COSTS];
    dc_candidates *c = candidates;
    if (sites->count == 0 || locations->count == 0)
        return DC_FAIL(arena->error, "the market has no %s.csv",
                       sites->count ? "site_demand" : "sites");
    *c = (dc_candidates){(int)sites->count, (int)locations->count};
    DC_TRY(DC_ALLOC(arena, c->sites, sites->count));
    DC_TRY(DC_ALLOC(arena, c->locations, locations->count));
    for (size_t i = 0; i < locations->count; i++) {
        c->locations[i] =
            (dc_location){locations->at[i].place, locations->at[i].site_demand.unmet_cost,
                          dc_given_or(locations->at[i].site_demand.low_mw, 0),
                          dc_given_or(locations->at[i].site_demand.high_mw, INFINITY)};
    }
    for (size_t i = 0; i < costs->count; i++)
        if (dc_row_index(sites, costs->at[i].place) < 0)
            return DC_FAIL(arena->error,
                           "delivery_costs has the site %s, which sites does not list",
                           costs->at[i].place);
    for (size_t i = 0; i < sites->count; i++)
        DC_TRY(read_site(inputs, c, &sites->at[i], arena, &c->sites[i]));
    for (size_t at = 0; at < locations->count; at++) {
        size_t i = 0;
        while (i < costs->count &&
               strcmp(costs->at[i].delivery.location, c->locations[at].name) != 0)
            i++;
        if (i == costs->count)
            return DC_FAIL(arena->error, "location %s has no row in delivery_costs",
                           c->locations[at].name);
    }
    return DAYCLEAR_OK;
}
