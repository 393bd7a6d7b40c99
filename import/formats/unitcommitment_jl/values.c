/* Reads an instance's objects and their values, and keeps account of what is not read as it stands.
 */
#include "base/rounding.h"
#include "import/formats/unitcommitment_jl/instance.h"

#include <string.h>

dc_status dc_ucjl_depart(dc_ucjl *in, const char *key, const char *treatment) {
    return dc_depart(in->table, key, in->json->owner, treatment);
}

static bool was_asked(const dc_ucjl *in, const char *key) {
    for (size_t i = 0; i < in->asked.count; i++)
        if (strcmp(in->asked.at[i], key) == 0)
            return true;
    return false;
}

static bool is_empty(const json_t *json) {
    return json_is_null(json) || (json_is_array(json) && json_array_size(json) == 0) ||
           (json_is_object(json) && json_object_size(json) == 0);
}

dc_status dc_ucjl_read_item(dc_ucjl *in, json_t *item, dc_status (*read)(dc_ucjl *)) {
    if (!json_is_object(item))
        return DC_BAD_JSON(in->json, "it is %s", item ? "not an object" : "missing");
    in->item = item;
    in->asked.count = 0;
    DC_TRY(read(in));
    for (void *at = json_object_iter(item); at; at = json_object_iter_next(item, at))
        if (!was_asked(in, json_object_iter_key(at)) && !is_empty(json_object_iter_value(at)))
            DC_TRY(dc_ucjl_depart(in, json_object_iter_key(at), DC_LEFT_OUT));
    return DAYCLEAR_OK;
}

dc_status dc_ucjl_read_section(dc_ucjl *in, const char *section, const char *noun,
                               dc_status (*read)(dc_ucjl *)) {
    json_t *items = json_object_get(in->root, section);
    if (!items || is_empty(items))
        return DAYCLEAR_OK;
    dc_json_turn_to(in->json, section);
    if (!json_is_object(items))
        return DC_BAD_CELL(in->table, DC_NO_COLUMN, "%s is not an object", section);
    for (void *at = json_object_iter(items); at; at = json_object_iter_next(items, at)) {
        in->item_name = json_object_iter_key(at);
        DC_TRY(dc_json_enter(in->json, in->item_name, noun));
        DC_TRY(dc_ucjl_read_item(in, json_object_iter_value(at), read));
    }
    return DAYCLEAR_OK;
}

dc_status dc_ucjl_get(dc_ucjl *in, const char *key, json_t **value) {
    *value = json_object_get(in->item, key);
    *value = json_is_null(*value) ? NULL : *value;
    return DC_PUSH(in->table->arena, &in->asked, key);
}

dc_status dc_ucjl_pass_over(dc_ucjl *in, const char *const *keys) {
    for (; *keys; keys++)
        DC_TRY(DC_PUSH(in->table->arena, &in->asked, *keys));
    return DAYCLEAR_OK;
}

static dc_status as_number(dc_ucjl *in, const json_t *json, const char *key, double otherwise,
                           double *value) {
    *value = otherwise;
    return json || isnan(otherwise) ? dc_json_number(in->json, json, key, value) : DAYCLEAR_OK;
}

dc_status dc_ucjl_number(dc_ucjl *in, const char *key, double otherwise, double *value) {
    json_t *json = NULL;
    DC_TRY(dc_ucjl_get(in, key, &json));
    return as_number(in, json, key, otherwise, value);
}

dc_status dc_ucjl_as_series(dc_ucjl *in, const json_t *json, const char *key, double otherwise,
                            dc_ucjl_series *series) {
    int count = in->day.period_count;
    bool listed = json_is_array(json);
    DC_TRY(listed
               ? dc_json_series(in->json, json, key, count, "the number of time steps", series->at)
               : as_number(in, json, key, otherwise, series->at));
    double sum = 0;
    series->least = series->most = series->at[0];
    for (int t = 0; t < count; t++) {
        series->at[t] = series->at[listed ? t : 0];
        series->least = fmin(series->least, series->at[t]);
        series->most = fmax(series->most, series->at[t]);
        sum += series->at[t];
    }
    series->mean = series->least == series->most ? series->least : sum / count;
    return DAYCLEAR_OK;
}

dc_status dc_ucjl_get_series(dc_ucjl *in, const char *key, double otherwise,
                             dc_ucjl_series *series) {
    json_t *json = NULL;
    DC_TRY(dc_ucjl_get(in, key, &json));
    return dc_ucjl_as_series(in, json, key, otherwise, series);
}

dc_status dc_ucjl_constant(dc_ucjl *in, const char *key, double otherwise, dc_ucjl_pick pick,
                           double *value) {
    static const char *const treatments[] = {
        [DC_UCJL_LEAST] = "varies in time, and is read as its lowest value",
        [DC_UCJL_MOST] = "varies in time, and is read as its highest value",
        [DC_UCJL_MEAN] = "varies in time, and is read as its mean"};
    dc_ucjl_series series;
    DC_TRY(dc_ucjl_get_series(in, key, otherwise, &series));
    *value = pick == DC_UCJL_LEAST  ? series.least
             : pick == DC_UCJL_MOST ? series.most
                                    : series.mean;
    return dc_exceeds(series.most, series.least) ? dc_ucjl_depart(in, key, treatments[pick])
                                                 : DAYCLEAR_OK;
}

static dc_status depart_unless_zero(dc_ucjl *in, const char *key, const char *treatment) {
    dc_ucjl_series series;
    DC_TRY(dc_ucjl_get_series(in, key, 0, &series));
    return series.least == 0 && series.most == 0 ? DAYCLEAR_OK : dc_ucjl_depart(in, key, treatment);
}

dc_status dc_ucjl_leave_out(dc_ucjl *in, const char *key) {
    return depart_unless_zero(in, key, DC_LEFT_OUT);
}

dc_status dc_ucjl_leave_out_investment(dc_ucjl *in) {
    return depart_unless_zero(in, "Investment cost ($)",
                              "is left out, and the candidate counts as built");
}

dc_status dc_ucjl_find(dc_ucjl *in, const json_t *name, const char *key, const char *section,
                       json_t **member) {
    if (!json_is_string(name))
        return DC_BAD_JSON(in->json, "%s %s", key, name ? "needs a name in quotes" : "is missing");
    *member = json_object_get(json_object_get(in->root, section), json_string_value(name));
    if (!*member)
        return DC_BAD_JSON(in->json, "%s names \"%.40s\", which is not among the %s", key,
                           json_string_value(name), section);
    return DAYCLEAR_OK;
}

dc_status dc_ucjl_bus(dc_ucjl *in, const char *key, const char **bus) {
    json_t *name = NULL;
    json_t *member = NULL;
    DC_TRY(dc_ucjl_get(in, key, &name));
    DC_TRY(dc_ucjl_find(in, name, key, "Buses", &member));
    /* The buses were read first, so this only looks the name up. */
    return dc_locations_add(&in->table->locations, json_string_value(name), false, bus);
}

dc_status dc_ucjl_add_name(dc_ucjl *in, json_t *set, const char *name) {
    return json_object_set_new_nocheck(set, name, json_true()) == 0
               ? DAYCLEAR_OK
               : DC_NO_MEMORY(in->table->error);
}

dc_status dc_ucjl_add_penalty(dc_ucjl *in, const char *key, double value,
                              dc_ucjl_penalty *penalty) {
    if (value <= 0)
        return DC_BAD_JSON(in->json, "%s must be above 0", key);
    bool differs = penalty->stated && value != penalty->highest;
    *penalty = (dc_ucjl_penalty){true, fmax(penalty->highest, value)};
    return differs ? dc_ucjl_depart(in, key, "differs from others, and the highest holds for all")
                   : DAYCLEAR_OK;
}
