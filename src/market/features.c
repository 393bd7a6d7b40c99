/* Finds the features that a pool uses, and names them. */
#include "market/features.h"

#include "market/products.h"

static const struct {
    dc_pool_feature feature;
    const char *name;
} names[] = {{DC_FEATURE_NETWORK, "a network"},
             {DC_FEATURE_STORAGE, "storage"},
             {DC_FEATURE_ORDERS, "orders"},
             {DC_FEATURE_RESERVE, "reserve"},
             {DC_FEATURE_ENERGY_BUDGETS, "an energy budget"},
             {DC_FEATURE_EMISSION_CAPS, "an emission cap"},
             {DC_FEATURE_PUMPS, "a unit whose min_mw is negative"},
             {DC_FEATURE_OFFLINE_RESERVE, "offline reserve"},
             {DC_FEATURE_NESTED_RESERVE, "a reserve product that counts toward another"},
             {DC_FEATURE_STORAGE_RESERVE, "storage that offers reserve"},
             {DC_FEATURE_SPILL, "storage that has an inflow or may have to spill"},
             {DC_FEATURE_SIMULTANEOUS_STORAGE, "storage that charges and discharges at once"},
             {DC_FEATURE_CYCLIC_STORAGE, "cyclic storage"}};

static unsigned flag_if(bool present, dc_pool_feature feature) {
    return present ? feature : 0;
}

bool dc_is_held_offline(const dc_pool *pool, int product, int period) {
    for (const dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++) {
        for (size_t i = 0; i < unit->reserves.count; i++) {
            const dc_reserve_offer *offer = dc_unit_reserve(unit, period, i);
            if (offer->product == product && offer->offline_mw > 0)
                return true;
        }
    }
    return false;
}

static unsigned reserve_features(const dc_pool *pool) {
    unsigned features = 0;
    for (int product = 0; product < (int)pool->products.count; product++)
        for (int period = 0; period < pool->period_count; period++)
            if (dc_product_is_wanted(pool, product, period))
                features |=
                    DC_FEATURE_RESERVE |
                    flag_if(pool->products.at[product].counts_toward, DC_FEATURE_NESTED_RESERVE) |
                    flag_if(dc_is_held_offline(pool, product, period), DC_FEATURE_OFFLINE_RESERVE);
    return features;
}

static unsigned storage_features(const dc_pool *pool, const dc_storage *storage) {
    unsigned features = DC_FEATURE_STORAGE |
                        flag_if(storage->reserve_count > 0, DC_FEATURE_STORAGE_RESERVE) |
                        flag_if(storage->simultaneous, DC_FEATURE_SIMULTANEOUS_STORAGE) |
                        flag_if(storage->cyclic, DC_FEATURE_CYCLIC_STORAGE);
    for (int period = 0; period < pool->period_count; period++)
        features |= flag_if(storage->periods[period].max_spill_mw > 0, DC_FEATURE_SPILL);
    return features;
}

static unsigned features_of(const dc_pool *pool) {
    unsigned features = reserve_features(pool) |
                        flag_if(pool->branches.count > 0, DC_FEATURE_NETWORK) |
                        flag_if(pool->bids.count > 0, DC_FEATURE_ORDERS) |
                        flag_if(pool->pumps.count > 0, DC_FEATURE_PUMPS);
    for (size_t i = 0; i < pool->storages.count; i++)
        features |= storage_features(pool, &pool->storages.at[i]);
    for (size_t i = 0; i < pool->budgets.count; i++)
        features |= pool->budgets.at[i].kind == DC_ENERGY_BUDGET ? DC_FEATURE_ENERGY_BUDGETS
                                                                 : DC_FEATURE_EMISSION_CAPS;
    return features;
}

const char *dc_pool_unheeded_feature(const dc_pool *pool, unsigned heeded) {
    unsigned unheeded = features_of(pool) & ~heeded;
    for (size_t i = 0; i < DC_COUNT(names); i++)
        if (unheeded & names[i].feature)
            return names[i].name;
    return NULL;
}
