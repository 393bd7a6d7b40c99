/* Recognises a folder of PyPSA's, and stages its buses, loads and global constraints, and the rest.
 */
#include "import/formats/pypsa/network.h"

#include "import/text/bounds.h"

#include <string.h>

/* ---- Buses and loads ---- */

static dc_status stage_bus(dc_pypsa_network *n, dc_pypsa_item *item) {
    DC_TRY(dc_locations_add(&n->table->locations, item->name, false, &item->market_name));
    if (strcmp(item->market_name, item->name) != 0 &&
        dc_pypsa_find(n, DC_PYPSA_BUSES, item->market_name))
        return DC_PYPSA_FAIL(n, item, "its name and that of bus %s count as one",
                             item->market_name);
    dc_record record = dc_source_record(n->table, item->market_name, 0);
    return dc_source_stage(n->table, DC_BUSES, DC_STANDING, &record);
}

/* A bus gathers its loads as its own series of p_set. */
static dc_status add_load(dc_pypsa_network *n, dc_pypsa_item *item) {
    const dc_pypsa_item *found = NULL;
    DC_TRY(dc_pypsa_bus_of(n, item, PYPSA_BUS, &found));
    double **sum_mw = &dc_pypsa_find(n, DC_PYPSA_BUSES, found->name)->series[PYPSA_P_SET];
    if (!*sum_mw)
        DC_TRY(DC_ALLOC(n->table->arena, *sum_mw, n->snapshots.count));
    for (dc_pypsa_step step = {0}; step.snapshot < n->snapshots.count; step.snapshot++) {
        double mw = -item->number[PYPSA_SIGN] * dc_pypsa_at(item, PYPSA_P_SET, &step);
        if (!isfinite(mw))
            return DC_PYPSA_FAIL(n, item, "p_set is beyond the limit of %g", DC_MAX_MAGNITUDE);
        (*sum_mw)[step.snapshot] += mw;
    }
    n->has_load = true;
    return DAYCLEAR_OK;
}

/* The demand gives each day its length, so if no bus has any, the first gets its zeros. */
static dc_status stage_demand(dc_pypsa_network *n, dc_pypsa_item *bus) {
    const double *mw = bus->series[PYPSA_P_SET];
    if (!mw && n->has_load)
        return DAYCLEAR_OK;
    n->has_load = true;
    for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++)
        DC_TRY(dc_source_demand(n->table, step->day, step->period, bus->market_name,
                                mw ? mw[step->snapshot] : 0));
    return DAYCLEAR_OK;
}

/* ---- Global constraints ---- */

static bool is(const char *text, const char *otherwise, const char *wanted) {
    return strcmp(text ? text : otherwise, wanted) == 0;
}

static dc_status take_constraint(dc_pypsa_network *n, dc_pypsa_item *item) {
    static const char primary[] = "primary_energy";
    static const char co2[] = "co2_emissions";
    if (!is(item->text[PYPSA_TYPE], primary, primary))
        return dc_pypsa_depart(n, item, item->text[PYPSA_TYPE], DC_LEFT_OUT);
    if (!is(item->text[PYPSA_CARRIER], co2, co2))
        return dc_pypsa_depart(n, item, "carrier_attribute",
                               "is not co2_emissions, so it is left out");
    if (is(item->text[PYPSA_SENSE], "==", ">="))
        return dc_pypsa_depart(n, item, "sense", "is >=, so it is left out");
    n->cap_t = fmin(n->cap_t, item->number[PYPSA_CONSTANT] / n->energy_weight);
    return is(item->text[PYPSA_SENSE], "==", "<=")
               ? DAYCLEAR_OK
               : dc_pypsa_depart(n, item, "sense", "is read as <=");
}

static dc_status stage_cap(dc_pypsa_network *n) {
    n->cap_t = INFINITY;
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_CONSTRAINTS, take_constraint));
    if (n->cap_t > DC_MAX_MAGNITUDE)
        return DAYCLEAR_OK;
    dc_record row = dc_source_record(n->table, NULL, 0);
    row.cap.first_day = n->first_day;
    row.cap.last_day = n->last_day;
    row.cap.cap_t = n->cap_t;
    return dc_source_stage(n->table, DC_EMISSION_CAPS, DC_STANDING, &row);
}

/* ---- The whole ---- */

static dc_status leave_out_process(dc_pypsa_network *n, dc_pypsa_item *item) {
    return dc_depart(n->table, "processes", item->name, DC_LEFT_OUT);
}

static dc_status stage_network(dc_pypsa_network *n) {
    static const dc_pypsa_list needed[] = {DC_PYPSA_BUSES, DC_PYPSA_GENERATORS};
    for (size_t i = 0; i < DC_COUNT(needed); i++)
        if (n->tables[needed[i]].items.count == 0)
            return DC_FAIL(n->table->error, "the network has no %s",
                           dc_pypsa_list_names[needed[i]]);
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_BUSES, stage_bus));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_LOADS, add_load));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_BUSES, stage_demand));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_GENERATORS, dc_pypsa_stage_generator));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_STORAGE_UNITS, dc_pypsa_stage_storage));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_STORES, dc_pypsa_stage_storage));
    DC_TRY(dc_pypsa_stage_branches(n));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_PROCESSES, leave_out_process));
    return stage_cap(n);
}

static dc_status read_folder(dc_table *table) {
    dc_pypsa_network *n = NULL;
    DC_TRY(DC_ALLOC(table->arena, n, 1));
    n->table = table;
    table->pool = true;
    /* The hash is that of the files that are read, and not of the one that led here. */
    *table->delivery.sha256 = '\0';
    table->delivery.bytes = 0;
    DC_TRY(dc_folder_list(table->folder, &n->paths));
    DC_TRY(dc_pypsa_read_tables(n));
    DC_TRY(dc_pypsa_read_snapshots(n));
    DC_TRY(dc_pypsa_read_series(n));
    return stage_network(n);
}

static bool has_name(const char *stem) {
    static const char *const others[] = {"network",
                                         "snapshots",
                                         "investment_periods",
                                         "shapes",
                                         "sub_networks",
                                         "shunt_impedances",
                                         "meta",
                                         "crs",
                                         "meta.json",
                                         "crs.json",
                                         NULL};
    char list[DC_NAME_SIZE];
    dc_format(list, sizeof list, "%.*s", (int)strcspn(stem, "-"), stem);
    return dc_choice(dc_pypsa_list_names, list) >= 0 || dc_choice(others, list) >= 0;
}

/* A native folder may have buses.csv, lines.csv and links.csv too, but its buses are under "bus".
 */
static dc_status is_folder(const dc_folder *folder, bool *is_pypsa) {
    dc_names paths;
    dc_sample_row header = {0};
    bool twice = false;
    dc_status status = dc_folder_list(folder, &paths);
    const char *buses = dc_path_with_stem(&paths, "buses");
    bool exported = dc_path_with_stem(&paths, "network") && dc_path_with_stem(&paths, "snapshots");
    if (status == DAYCLEAR_OK && buses && !exported && dc_path_with_stem(&paths, "generators"))
        status = dc_folder_header(folder, buses, &header);
    *is_pypsa = exported || (header.count > 0 && dc_column_position("bus", &header, &twice) < 0);
    /* What cannot be opened is then reported as any other file is. */
    return status == DAYCLEAR_FAILED ? DAYCLEAR_OK : status;
}

/* PyPSA's constraints are hard, and its money has no name. */
const dc_format_spec dc_pypsa = {"pypsa",
                                 "pypsa",
                                 DC_HARD_SETTINGS,
                                 .has_name = has_name,
                                 .is_folder = is_folder,
                                 .read = read_folder};
