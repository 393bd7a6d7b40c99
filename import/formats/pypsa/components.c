/* What the staging of all sorts of component shares. */
#include "import/formats/pypsa/network.h"

#include "market/rows.h"

dc_status dc_pypsa_each(dc_pypsa_network *n, dc_pypsa_list list,
                        dc_status (*stage)(dc_pypsa_network *, dc_pypsa_item *)) {
    const dc_pypsa_table *own = &n->tables[list];
    dc_error *error = n->table->error;
    n->list = list;
    for (size_t i = 0; i < own->items.count; i++) {
        dc_pypsa_item *item = &own->items.at[i];
        n->table->reader.line = item->line;
        dc_status status = item->number[PYPSA_ACTIVE] != 0 ? stage(n, item) : DAYCLEAR_OK;
        if (status == DAYCLEAR_FAILED)
            dc_error_set(error, "%s: %s", dc_base_name(own->path), error->message);
        DC_TRY(status);
    }
    return DAYCLEAR_OK;
}

dc_status dc_pypsa_depart(dc_pypsa_network *n, const dc_pypsa_item *item, const char *attribute,
                          const char *treatment) {
    char key[DC_NAME_SIZE];
    dc_format(key, sizeof key, "%s.%s", dc_pypsa_list_names[n->list], attribute);
    return dc_depart(n->table, key, item->name, treatment);
}

dc_status dc_pypsa_fix_size(dc_pypsa_network *n, dc_pypsa_item *item) {
    double *size = &item->number[PYPSA_SIZE];
    const char *key = n->list == DC_PYPSA_STORES ? "e_nom_extendable"
                      : n->list == DC_PYPSA_LINES || n->list == DC_PYPSA_TRANSFORMERS
                          ? "s_nom_extendable"
                          : "p_nom_extendable";
    bool solved = !isnan(item->number[PYPSA_OPTIMAL_SIZE]);
    if (item->number[PYPSA_EXTENDABLE] != 0) {
        *size = solved ? fmax(0, item->number[PYPSA_OPTIMAL_SIZE]) : *size;
        DC_TRY(dc_pypsa_depart(n, item, key,
                               solved
                                   ? "is left out, and the size is the optimum that the file holds"
                                   : "is left out, so nothing is built"));
    }
    return *size < 0 ? DC_PYPSA_FAIL(n, item, "its size of %g is negative", *size) : DAYCLEAR_OK;
}

dc_status dc_pypsa_bus_of(dc_pypsa_network *n, const dc_pypsa_item *item,
                          dc_pypsa_attribute attribute, const dc_pypsa_item **bus) {
    const char *name = item->text[attribute];
    *bus = dc_pypsa_find(n, DC_PYPSA_BUSES, name);
    if (!name)
        return DC_PYPSA_FAIL(n, item, "%s is missing", attribute == PYPSA_BUS ? "its bus" : "bus1");
    return *bus ? DAYCLEAR_OK : DC_PYPSA_FAIL(n, item, "buses.csv has no bus %s", name);
}

dc_status dc_pypsa_name(dc_pypsa_network *n, dc_pypsa_item *item, dc_pypsa_list first,
                        const char *sort) {
    item->market_name = item->name;
    for (dc_pypsa_list list = first; list < n->list; list++)
        if (dc_pypsa_find(n, list, item->name))
            item->market_name = dc_arena_format(n->table->arena, "%s %s", sort, item->name);
    return DC_CHECK(item->market_name);
}

static dc_record fill_row(const dc_pypsa_network *n, dc_pypsa_rows rows, const dc_pypsa_step *step,
                          double *outside) {
    dc_record row = dc_kind_record_new(rows.kind, n->table->reader.line, 0, outside);
    row.place = rows.name;
    rows.fill(n, rows.context, step, &row);
    return row;
}

/* Rows are checked here, and not only when they are stored, so that an error can name their file.
 */
dc_status dc_pypsa_stage_rows(dc_pypsa_network *n, dc_pypsa_rows rows) {
    dc_table *table = n->table;
    double usual_numbers[DC_MAX_OUTSIDE_NUMBERS];
    double numbers[DC_MAX_OUTSIDE_NUMBERS];
    if (!dc_is_name(rows.name))
        return DC_BAD_CELL(table, DC_NO_COLUMN, "the name %.40s... is too long", rows.name);
    /* The first period may differ from all others, so the second stands for them. */
    dc_record usual = fill_row(n, rows, &n->steps.at[n->steps.count > 1], usual_numbers);
    dc_source_fit_whole_day(rows.kind, &usual);
    DC_TRY(dc_pool_row_check(rows.kind, &usual, table->error));
    DC_TRY(dc_source_stage(table, rows.kind, DC_STANDING, &usual));
    for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++) {
        dc_record row = fill_row(n, rows, step, numbers);
        row.period = (int16_t)step->period;
        DC_TRY(dc_pool_row_check(rows.kind, &row, table->error));
        if (!rows.varies && step > n->steps.at && !dc_record_difference(rows.kind, &row, &usual))
            break;
        DC_TRY(dc_source_stage_change(table, rows.kind, step->day, step->period, &row, &usual));
    }
    return DAYCLEAR_OK;
}
