/* Reads Egret's reserves and ancillary services.
 *
 * The system, each area and each zone may require each service. A unit offers a service once, as
 * the product of the narrowest of those places that it is in, and that product counts toward the
 * wider ones. Regulation up, spinning, non-spinning and supplemental reserve form a cascade: each
 * counts toward the later ones, whose requirements then include its own. */
#include "import/formats/egret/model.h"

#include <string.h>

enum {
    REGULATION_UP,
    SPINNING,
    NON_SPINNING,
    SUPPLEMENTAL,
    REGULATION_DOWN,
    FLEXIBLE_UP,
    FLEXIBLE_DOWN,
    RESERVE,
    SERVICE_COUNT
};

static const struct {
    const char *name, *key;
    bool down;
    double minutes; /* within which it is delivered */
    const char *price_key, *penalty_key;
    double penalty_share; /* of the cost of a mismatch of load, by default */
} services[SERVICE_COUNT] = {
    {"reg_up", "regulation_up_requirement", false, 5, "agc_marginal_cost",
     "regulation_penalty_price", 0.25},
    {"spin", "spinning_reserve_requirement", false, 10, "spinning_cost",
     "spinning_reserve_penalty_price", 0.2},
    {"non_spin", "non_spinning_reserve_requirement", false, NAN, "non_spinning_cost",
     "non_spinning_reserve_penalty_price", 0.15},
    {"supplemental", "supplemental_reserve_requirement", false, 30, "supplemental_cost",
     "supplemental_reserve_penalty_price", 0.125},
    {"reg_down", "regulation_down_requirement", true, 5, "agc_marginal_cost",
     "regulation_penalty_price", 0.25},
    {"flex_up", "flexible_ramp_up_requirement", false, 20, NULL, "flexible_ramp_penalty_price",
     0.11},
    {"flex_down", "flexible_ramp_down_requirement", true, 20, NULL, "flexible_ramp_penalty_price",
     0.11},
    {"reserve", "reserve_requirement", false, NAN, NULL, "reserve_shortfall_cost", 0.1}};

static bool counts_toward(int service, int other) {
    return service == other || (service < other && other <= SUPPLEMENTAL);
}

/* The system, or the area or the zone. NULL for both, or for one that the file lacks. */
static const json_t *place_of(const dc_egret_model *in, const char *area, const char *zone) {
    if (area && zone)
        return NULL;
    return area   ? json_object_get(dc_egret_section(in, "area"), area)
           : zone ? json_object_get(dc_egret_section(in, "zone"), zone)
                  : in->system;
}

static bool is_required(const json_t *place, int service) {
    const json_t *value = json_object_get(place, services[service].key);
    return value && !json_is_null(value);
}

static dc_status find_product(dc_egret_model *in, int service, const char *area, const char *zone,
                              dc_egret_product **product) {
    for (size_t i = 0; i < in->products.count; i++) {
        *product = &in->products.at[i];
        if ((*product)->service == service && dc_compare_text((*product)->area, area) == 0 &&
            dc_compare_text((*product)->zone, zone) == 0)
            return DAYCLEAR_OK;
    }
    const char *name =
        dc_arena_format(in->table->arena, "%s%s%s%s%s", services[service].name, area ? " " : "",
                        area ? area : "", zone ? " zone " : "", zone ? zone : "");
    DC_TRY(DC_CHECK(name));
    if (!dc_is_name(name) || strchr(name, '|'))
        return DC_BAD_JSON(in->json, "\"%.40s\" cannot be the name of a reserve product", name);
    DC_TRY(DC_PUSH(in->table->arena, &in->products, (dc_egret_product){name, service, area, zone}));
    *product = &in->products.at[in->products.count - 1];
    return DAYCLEAR_OK;
}

static bool is_required_anywhere(const dc_egret_model *in, int service) {
    for (size_t i = 0; i < in->products.count; i++)
        if (in->products.at[i].service == service)
            return true;
    return false;
}

/* ---- Requirements ---- */

static dc_status stage_requirement(dc_egret_model *in, const dc_egret_product *product) {
    for (int t = 0; t < in->day.period_count; t++) {
        dc_record row = dc_source_record(in->table, product->name, t + 1);
        double sum_mw = 0;
        for (int service = 0; service <= product->service; service++) {
            double mw = 0;
            if (counts_toward(service, product->service))
                DC_TRY(dc_egret_number(in, services[service].key, t, 0, &mw));
            sum_mw += mw;
        }
        row.requirement.requirement_mw = dc_tidy(sum_mw);
        DC_TRY(dc_source_stage(in->table, DC_RESERVE_REQUIREMENTS, in->day, &row));
    }
    return DAYCLEAR_OK;
}

static dc_status read_place(dc_egret_model *in, const char *area, const char *zone) {
    /* Only the system has the plain reserve. */
    for (int service = 0; service < (area || zone ? RESERVE : SERVICE_COUNT); service++) {
        dc_egret_product *product = NULL;
        if (!is_required(in->item, service))
            continue;
        DC_TRY(find_product(in, service, area, zone, &product));
        DC_TRY(stage_requirement(in, product));
    }
    return DAYCLEAR_OK;
}

static dc_status read_area(dc_egret_model *in) {
    return read_place(in, in->item_name, NULL);
}

static dc_status read_zone(dc_egret_model *in) {
    return read_place(in, NULL, in->item_name);
}

/* A market has one penalty for all of its products. */
static dc_status state_penalty(dc_egret_model *in) {
    double highest = 0;
    bool differ = false;
    for (int service = 0; service < SERVICE_COUNT; service++) {
        double penalty = 0;
        if (!is_required_anywhere(in, service) && (service != RESERVE || highest != 0))
            continue;
        DC_TRY(dc_egret_number(in, services[service].penalty_key, 0,
                               services[service].penalty_share * in->mismatch_penalty, &penalty));
        differ = differ || (highest != 0 && penalty != highest);
        highest = fmax(highest, penalty);
    }
    if (differ)
        DC_TRY(dc_egret_depart(in, "the penalty on a shortfall of reserve",
                               "differs between services, and the highest holds for all"));
    return dc_source_setting(in->table, "reserve_penalty", dc_tidy(highest));
}

dc_status dc_egret_read_requirements(dc_egret_model *in) {
    static const char ramping_key[] = "reserve_ramping_constraints";
    DC_TRY(dc_egret_read_section(in, "area", "an area", read_area));
    DC_TRY(dc_egret_read_section(in, "zone", "a zone", read_zone));
    dc_json_turn_to(in->json, "system");
    in->json->owner = "system";
    in->item = in->system;
    DC_TRY(read_place(in, NULL, NULL));
    if (in->products.count > (size_t)is_required(in->system, RESERVE))
        DC_TRY(dc_egret_depart(in, ramping_key,
                               "is read as ours: each MW of upward reserve takes one of the ramp"));
    return state_penalty(in);
}

/* ---- Offers ---- */

/* What a unit can hold of each service in a period, while it is on and while it is off. */
typedef struct {
    bool open[SERVICE_COUNT];
    double on_mw[SERVICE_COUNT], off_mw[SERVICE_COUNT], price[SERVICE_COUNT];
    bool has_band, has_joint_limit; /* that are not modelled */
} capability;

static dc_status read_regulation(dc_egret_model *in, int period, capability *c) {
    double min_mw = 0;
    double max_mw = 0;
    double low_mw = 0;
    double high_mw = 0;
    double mw_per_minute = 0;
    DC_TRY(dc_egret_number(in, "p_min", period, 0, &min_mw));
    DC_TRY(dc_egret_number(in, "p_max", period, DC_EGRET_REQUIRED, &max_mw));
    DC_TRY(dc_egret_number(in, "p_min_agc", period, min_mw, &low_mw));
    DC_TRY(dc_egret_number(in, "p_max_agc", period, max_mw, &high_mw));
    DC_TRY(dc_egret_limit(in, "ramp_agc", period, INFINITY, &mw_per_minute));
    double mw =
        fmax(0, fmin(mw_per_minute * services[REGULATION_UP].minutes, (high_mw - low_mw) / 2));
    c->on_mw[REGULATION_UP] = fmin(c->on_mw[REGULATION_UP], mw);
    c->on_mw[REGULATION_DOWN] = fmin(c->on_mw[REGULATION_DOWN], mw);
    c->has_band = low_mw > min_mw || high_mw < max_mw;
    return DAYCLEAR_OK;
}

static dc_status read_capacities(dc_egret_model *in, int period, capability *c) {
    double spinning_mw = 0;
    double supplemental_mw = 0;
    if (c->open[REGULATION_UP] || c->open[REGULATION_DOWN])
        DC_TRY(read_regulation(in, period, c));
    DC_TRY(dc_egret_limit(in, "spinning_capacity", period, INFINITY, &spinning_mw));
    DC_TRY(
        dc_egret_limit(in, "supplemental_spinning_capacity", period, INFINITY, &supplemental_mw));
    c->on_mw[SPINNING] = fmin(c->on_mw[SPINNING], spinning_mw);
    c->on_mw[SUPPLEMENTAL] = fmin(c->on_mw[SUPPLEMENTAL], supplemental_mw);
    c->on_mw[NON_SPINNING] = 0;
    if (c->open[NON_SPINNING])
        DC_TRY(dc_egret_number(in, "non_spinning_capacity", period, 0, &c->off_mw[NON_SPINNING]));
    if (c->open[SUPPLEMENTAL] && dc_egret_is_set(in->item, "supplemental_start"))
        DC_TRY(dc_egret_number(in, "supplemental_non_spinning_capacity", period, 0,
                               &c->off_mw[SUPPLEMENTAL]));
    return DAYCLEAR_OK;
}

/* A service's limit also covers the earlier ones of the cascade. If those cost no more, they can do
 * all that it can, and it loses nothing by having only the rest of the limit. */
static void share_limits(capability *c, double *mw, int first, int last) {
    for (int service = first + 1; service <= last; service++) {
        double left_mw = mw[service];
        for (int earlier = first; c->open[service] && service != NON_SPINNING && earlier < service;
             earlier++) {
            if (!c->open[earlier] || isinf(left_mw))
                continue;
            mw[earlier] = fmin(mw[earlier], left_mw);
            if (c->price[earlier] <= c->price[service])
                left_mw -= mw[earlier];
            else
                c->has_joint_limit = c->has_joint_limit || mw[earlier] > 0;
        }
        mw[service] = left_mw;
    }
}

static dc_status read_capability(dc_egret_model *in, int period, capability *c) {
    *c = (capability){0};
    for (int service = 0; service < RESERVE; service++) {
        double ramp_mw_per_h = 0;
        bool regulates = service == REGULATION_UP || service == REGULATION_DOWN;
        c->open[service] = is_required_anywhere(in, service) &&
                           (!regulates || dc_egret_is_set(in->item, "agc_capable")) &&
                           (service != NON_SPINNING || dc_egret_is_set(in->item, "fast_start"));
        DC_TRY(dc_egret_limit(in, services[service].down ? "ramp_down_60min" : "ramp_up_60min",
                              period, INFINITY, &ramp_mw_per_h));
        c->on_mw[service] = ramp_mw_per_h * services[service].minutes / 60;
        if (services[service].price_key)
            DC_TRY(dc_egret_number(in, services[service].price_key, period, 0, &c->price[service]));
    }
    DC_TRY(read_capacities(in, period, c));
    share_limits(c, c->on_mw, REGULATION_UP, SUPPLEMENTAL);
    if (dc_egret_is_set(in->item, "supplemental_start"))
        share_limits(c, c->off_mw, NON_SPINNING, SUPPLEMENTAL);
    return DAYCLEAR_OK;
}

static dc_status fill_offer(dc_egret_model *in, int period, const void *context, dc_record *row) {
    const dc_egret_product *product = context;
    int service = product->service;
    capability c;
    DC_TRY(read_capability(in, period, &c));
    row->reserve_offer.product = product->name;
    row->reserve_offer.max_mw = isinf(c.on_mw[service]) ? NAN : dc_tidy(c.on_mw[service]);
    row->reserve_offer.price = c.price[service];
    if (service == NON_SPINNING || service == SUPPLEMENTAL)
        row->reserve_offer.offline_mw = dc_tidy(c.off_mw[service]);
    return DAYCLEAR_OK;
}

static dc_status stage_offer(dc_egret_model *in, int service) {
    const char *area = json_string_value(json_object_get(in->item, "area"));
    const char *zone = json_string_value(json_object_get(in->item, "zone"));
    dc_egret_product *product = NULL;
    area = area && is_required(place_of(in, area, NULL), service) ? area : NULL;
    zone = zone && is_required(place_of(in, NULL, zone), service) ? zone : NULL;
    DC_TRY(find_product(in, service, area, zone, &product));
    product->offered = true;
    return dc_egret_stage(in, DC_RESERVE_OFFERS, fill_offer, product);
}

dc_status dc_egret_read_offers(dc_egret_model *in) {
    static const char *const of_regulation[] = {"agc_fixed_cost", "fixed_regulation", NULL};
    capability c;
    DC_TRY(read_capability(in, 0, &c));
    for (int service = 0; service < RESERVE; service++)
        if (c.open[service])
            DC_TRY(stage_offer(in, service));
    if (c.has_band)
        DC_TRY(dc_egret_depart(in, "p_min_agc and p_max_agc",
                               "limit the regulation, but not the output while regulating"));
    if (c.has_joint_limit)
        DC_TRY(
            dc_egret_depart(in, "the limit on several services together", "holds for each alone"));
    return c.open[REGULATION_UP] || c.open[REGULATION_DOWN] ? dc_egret_leave_out(in, of_regulation)
                                                            : DAYCLEAR_OK;
}

/* ---- Products ---- */

static bool meets(const dc_egret_model *in, const dc_egret_product *held,
                  const dc_egret_product *other) {
    const json_t *place = place_of(in, other->area, other->zone);
    return held != other && counts_toward(held->service, other->service) &&
           is_required(place, other->service) &&
           (!other->area || dc_compare_text(other->area, held->area) == 0) &&
           (!other->zone || dc_compare_text(other->zone, held->zone) == 0);
}

static dc_status stage_product(dc_egret_model *in, const dc_egret_product *product) {
    char others[DC_MESSAGE_SIZE] = "";
    int service = product->service;
    for (size_t i = 0; i < in->products.count; i++)
        if (meets(in, product, &in->products.at[i]))
            dc_append(others, sizeof others, "|", "%s", in->products.at[i].name);
    if (strlen(others) >= DC_NAME_SIZE)
        return DC_BAD_CELL(in->table, DC_NO_COLUMN,
                           "the areas and zones of the reserve product %s need shorter names",
                           product->name);
    dc_record row = dc_source_record(in->table, product->name, 0);
    row.product.direction = services[service].down ? "down" : "up";
    row.product.offline = service == NON_SPINNING || service == SUPPLEMENTAL ? 1 : NAN;
    row.product.counts_toward = *others ? others : NULL;
    DC_TRY(dc_source_stage(in->table, DC_RESERVE_PRODUCTS, in->day, &row));
    if (product->offered || service == RESERVE)
        return DAYCLEAR_OK;
    /* A product without offers would be open to every unit. */
    dc_record offer = dc_source_record(in->table, in->first_unit, 0);
    offer.reserve_offer.product = product->name;
    offer.reserve_offer.max_mw = 0;
    return dc_source_stage(in->table, DC_RESERVE_OFFERS, in->day, &offer);
}

dc_status dc_egret_stage_products(dc_egret_model *in) {
    for (size_t i = 0; i < in->products.count; i++)
        DC_TRY(stage_product(in, &in->products.at[i]));
    return DAYCLEAR_OK;
}
