/* Reads an instance's spinning reserves, and which units may hold them. Before version 0.3 there is
 * one, open to all units; since then there are named ones, open only to the units that list them.
 */
#include "base/c_locale.h"
#include "import/formats/unitcommitment_jl/instance.h"

#include <string.h>

#define RESERVES "Reserves"
#define OLD_AMOUNT "Spinning (MW)"

/* The name that UnitCommitment.jl itself gives to the old layout's reserve. */
#define OLD_PRODUCT "r1"

/* A negative penalty makes a requirement hard. */
static const double NO_PENALTY = -1;

static bool has_old_reserve(const dc_ucjl *in) {
    const json_t *amount = json_object_get(json_object_get(in->root, RESERVES), OLD_AMOUNT);
    return amount && !json_is_null(amount);
}

static bool is_spinning(const json_t *reserve) {
    const char *type = json_string_value(json_object_get(reserve, "Type"));
    return type && dc_equal_any_case(type, "spinning");
}

static dc_status stage_offer(dc_ucjl *in, const char *unit, const char *product, double max_mw) {
    dc_record offer = dc_source_record(in->table, unit, 0);
    offer.reserve_offer.product = product;
    offer.reserve_offer.max_mw = max_mw;
    return dc_source_stage(in->table, DC_RESERVE_OFFERS, in->day, &offer);
}

static dc_status read_old_eligibility(dc_ucjl *in) {
    static const char *const others[] = {"Provides flexible capacity?", NULL};
    double provides = 0;
    DC_TRY(dc_ucjl_pass_over(in, others));
    DC_TRY(dc_ucjl_constant(in, "Provides spinning reserves?", 1, DC_UCJL_LEAST, &provides));
    if (provides == 0 || !has_old_reserve(in))
        return DAYCLEAR_OK;
    DC_TRY(dc_ucjl_add_name(in, in->offered_reserves, OLD_PRODUCT));
    return stage_offer(in, in->json->owner, OLD_PRODUCT, NAN);
}

dc_status dc_ucjl_read_eligibility(dc_ucjl *in) {
    static const char key[] = "Reserve eligibility";
    json_t *names = NULL;
    if (has_old_reserve(in) || json_object_size(json_object_get(in->root, RESERVES)) == 0)
        DC_TRY(read_old_eligibility(in));
    DC_TRY(dc_ucjl_get(in, key, &names));
    if (names && !json_is_array(names))
        return DC_BAD_JSON(in->json, "%s is not a list", key);
    for (size_t i = 0; i < json_array_size(names); i++) {
        const json_t *name = json_array_get(names, i);
        json_t *reserve = NULL;
        char product[DC_NAME_SIZE];
        DC_TRY(dc_ucjl_find(in, name, key, RESERVES, &reserve));
        /* The reserve's own reader refuses a bad name. */
        if (!is_spinning(reserve) || !dc_normal_name(json_string_value(name), false, product))
            continue;
        DC_TRY(dc_ucjl_add_name(in, in->offered_reserves, product));
        DC_TRY(stage_offer(in, in->json->owner, product, NAN));
    }
    return DAYCLEAR_OK;
}

static dc_status read_penalty(dc_ucjl *in, const char *key) {
    double penalty = 0;
    DC_TRY(dc_ucjl_constant(in, key, NO_PENALTY, DC_UCJL_MOST, &penalty));
    return dc_ucjl_add_penalty(in, key,
                               penalty < 0 ? DC_HARD_PENALTY / in->steps_per_hour : penalty,
                               &in->reserve_penalty);
}

static dc_status read_amount(dc_ucjl *in, const char *key, const char *product) {
    dc_ucjl_series amount;
    DC_TRY(dc_ucjl_get_series(in, key, DC_UCJL_REQUIRED, &amount));
    DC_TRY(dc_source_up_reserve(in->table, in->day, product, amount.at));
    /* A product without any offer would be open to every unit. */
    return json_object_get(in->offered_reserves, product)
               ? DAYCLEAR_OK
               : stage_offer(in, in->first_unit, product, 0);
}

static dc_status read_old_reserves(dc_ucjl *in) {
    DC_TRY(dc_ucjl_leave_out(in, "Up-flexiramp (MW)"));
    DC_TRY(dc_ucjl_leave_out(in, "Down-flexiramp (MW)"));
    return has_old_reserve(in) ? read_amount(in, OLD_AMOUNT, OLD_PRODUCT) : DAYCLEAR_OK;
}

static dc_status read_reserve(dc_ucjl *in) {
    static const char *const keys[] = {"Type", "Amount (MW)", "Shortfall penalty ($/MW)", NULL};
    DC_TRY(dc_ucjl_pass_over(in, keys));
    if (!json_is_string(json_object_get(in->item, "Type")))
        return DC_BAD_JSON(in->json, "Type must be given, as in \"%s\"", "spinning");
    if (!is_spinning(in->item))
        return dc_ucjl_depart(in, "Type", "is not spinning, so the reserve is left out");
    DC_TRY(read_penalty(in, "Shortfall penalty ($/MW)"));
    return read_amount(in, "Amount (MW)", in->json->owner);
}

dc_status dc_ucjl_read_reserves(dc_ucjl *in) {
    json_t *reserves = json_object_get(in->root, RESERVES);
    void *first = json_object_iter(reserves);
    if (!first || json_is_object(json_object_iter_value(first)))
        return dc_ucjl_read_section(in, RESERVES, "a reserve", read_reserve);
    /* The old layout has the penalty among the parameters. */
    dc_json_turn_to(in->json, "Parameters");
    in->json->owner = "Parameters";
    in->item = json_object_get(in->root, "Parameters");
    DC_TRY(read_penalty(in, "Reserve shortfall penalty ($/MW)"));
    dc_json_turn_to(in->json, RESERVES);
    in->json->owner = RESERVES;
    return dc_ucjl_read_item(in, reserves, read_old_reserves);
}
