/* timeseries_pointers.csv, which says what each series is and which file holds it. It leaves a note
 * for each series. It also takes from the files beside it what only the pointers give a meaning:
 * the length of the periods, and the requirements of the products that have no series. */
#include "import/core/folder.h"
#include "import/formats/rts/rts.h"

#include <string.h>

enum { SIMULATION, CATEGORY, OBJECT, PARAMETER, DATA_FILE, FACTOR };
enum { SETTING, FOR_FORECASTS, FOR_ACTUALS };

static const char *const simulations[] = {"DAY_AHEAD", "REAL_TIME", NULL};

static const struct {
    const char *categories, *names;
} parameters[] = {[DC_RTS_MAXIMUM] = {"Generator", "PMax MW|max_active_power"},
                  [DC_RTS_MINIMUM] = {"Generator", "PMin MW|min_active_power"},
                  [DC_RTS_INFLOW] = {"Generator", "Natural_Inflow"},
                  [DC_RTS_AREA_LOAD] = {"Area|Region", "MW Load|max_active_power"},
                  [DC_RTS_BUS_LOAD] = {"Bus|Load", "MW Load|max_active_power"},
                  [DC_RTS_REQUIREMENT] = {"Reserve|Reserves", "Requirement|Requirement (MW)"}};

typedef struct {
    double minutes[2];          /* by simulation */
    const char *scheduled;      /* the products of the day ahead; NULL: all */
    DC_VECTOR(dc_record) fixed; /* a note for each row of reserves.csv */
    dc_names pointed_products;
    bool has_load;
} reading;

bool dc_rts_points_to_actuals(const dc_record *pointer) {
    return strstr(pointer->note.subject, simulations[1]) != NULL;
}

const dc_record *dc_rts_find_pointer(const dc_part *pointers, const char *object,
                                     dc_rts_parameter parameter, bool actual) {
    const dc_record *end = pointers->records + pointers->count;
    for (const dc_record *p = dc_rts_find(pointers, object);
         p && p < end && strcmp(p->place, object) == 0; p++)
        if (p->number[DC_RTS_PARAMETER] == parameter && dc_rts_points_to_actuals(p) == actual)
            return p;
    return NULL;
}

/* ---- The files beside it ---- */

static dc_status read_resolution(dc_table *table, int column, double *minutes) {
    double seconds = 0;
    DC_TRY(dc_rts_number(table, column, NAN, &seconds));
    *minutes = seconds / 60;
    if (!isnan(seconds) && (*minutes < 1 || *minutes != floor(*minutes) || fmod(60, *minutes) != 0))
        return DC_BAD_CELL(table, column, "%g seconds are not whole minutes that divide an hour",
                           seconds);
    return DAYCLEAR_OK;
}

static dc_status read_setting(dc_table *table) {
    reading *r = table->state;
    char key[DC_NAME_SIZE];
    dc_key_of(dc_cell(table, SETTING), key);
    if (dc_key_among(key, "Reserve_Products")) {
        r->scheduled = dc_arena_text(table->arena, dc_cell(table, FOR_FORECASTS));
        return DC_CHECK(r->scheduled);
    }
    if (!dc_key_among(key, "Period_Resolution"))
        return DAYCLEAR_OK;
    DC_TRY(read_resolution(table, FOR_FORECASTS, &r->minutes[0]));
    return read_resolution(table, FOR_ACTUALS, &r->minutes[1]);
}

static dc_status read_settings(dc_table *table) {
    return dc_table_each(table, read_setting);
}

const dc_format_spec dc_rts_simulation = {
    "rts-simulation", DC_RTS,
    .columns = {DC_WORDS("Simulation_Parameters"),
                DC_WORDS("DAY_AHEAD"),
                {"REAL_TIME", DC_TEXT_COLUMN, true},
                {"Description", DC_TEXT_COLUMN, true}},
    .passed_over = "the length of its periods is read with timeseries_pointers.csv; the days and "
                   "the look-ahead are options of replay"};

static dc_status read_requirement(dc_table *table) {
    reading *r = table->state;
    dc_record note = dc_rts_note(table, DC_RTS_FIXED_REQUIREMENT, NULL);
    DC_TRY(dc_rts_name(table, DC_RTS_PRODUCT_COLUMN, &note.place));
    DC_TRY(dc_rts_number(table, DC_RTS_REQUIREMENT_COLUMN, 0, &note.value));
    return DC_PUSH(table->arena, &r->fixed, note);
}

static dc_status read_requirements(dc_table *table) {
    return dc_table_each(table, read_requirement);
}

/* ---- Products ---- */

static bool is_pointed(const reading *r, const char *product) {
    for (size_t i = 0; i < r->pointed_products.count; i++)
        if (strcmp(r->pointed_products.at[i], product) == 0)
            return true;
    return false;
}

/* Prescient needs no row in reserves.csv for a product that has a series and a standard name. */
static dc_status add_pointed_product(dc_table *table, const char *name, bool *known) {
    reading *r = table->state;
    dc_record product = dc_source_record(table, name, 0);
    *known = false;
    for (size_t i = 0; i < r->fixed.count; i++)
        *known = *known || strcmp(r->fixed.at[i].place, name) == 0;
    if (!*known && dc_rts_standard_product(name, &product.product)) {
        DC_TRY(dc_rts_stage_product(table, &product));
        *known = true;
    }
    return DC_PUSH(table->arena, &r->pointed_products, name);
}

/* The list names a product without its area. */
static bool is_scheduled(const reading *r, const char *product) {
    char kind[DC_NAME_SIZE];
    dc_format(kind, sizeof kind, "%s", product);
    char *area = strstr(kind, "_R");
    if (area)
        *area = '\0';
    return !r->scheduled || strstr(r->scheduled, kind);
}

/* The load's series says which days there are, so it is the one to stage these. */
static dc_status note_fixed_requirements(dc_table *table, const reading *r) {
    for (size_t i = 0; r->has_load && i < r->fixed.count; i++) {
        dc_record *note = &r->fixed.at[i];
        if (note->value != 0 && !is_pointed(r, note->place) && is_scheduled(r, note->place))
            DC_TRY(dc_source_stage(table, DC_SOURCE_NOTES, DC_STANDING, note));
    }
    return DAYCLEAR_OK;
}

/* ---- The pointers ---- */

/* DC_NONE for a series that the model has no use for. */
static int parameter_of(const dc_table *table) {
    char category[DC_NAME_SIZE];
    char name[DC_NAME_SIZE];
    dc_key_of(dc_cell(table, CATEGORY), category);
    dc_key_of(dc_cell(table, PARAMETER), name);
    for (size_t i = 0; i < DC_COUNT(parameters); i++)
        if (dc_key_among(category, parameters[i].categories) &&
            dc_key_among(name, parameters[i].names))
            return (int)i;
    return DC_NONE;
}

static dc_status read_data_file(dc_table *table, const char **path) {
    char spare[DC_NAME_SIZE];
    DC_TRY(dc_cell_key(table, DATA_FILE, spare, path));
    for (char *at = strchr(spare, '\\'); at; at = strchr(at, '\\'))
        *at = '/';
    *path = dc_arena_text(table->arena, spare);
    return DC_CHECK(*path);
}

static dc_status stage_pointer(dc_table *table, dc_record *note, int simulation, int parameter) {
    const reading *r = table->state;
    char subject[DC_NAME_SIZE];
    dc_format(subject, sizeof subject, "%s to %s %s %s", note->note.subject,
              simulations[simulation], parameters[parameter].categories,
              parameters[parameter].names);
    note->note.subject = dc_arena_text(table->arena, subject);
    DC_TRY(DC_CHECK(note->note.subject));
    DC_TRY(read_data_file(table, &note->note.label));
    DC_TRY(dc_rts_number(table, FACTOR, 1, &note->number[DC_RTS_FACTOR]));
    if (note->number[DC_RTS_FACTOR] < 0)
        return DC_BAD_CELL(table, FACTOR, "the factor is negative");
    note->number[DC_RTS_PARAMETER] = parameter;
    note->number[DC_RTS_FORECAST_MINUTES] = r->minutes[0];
    note->number[DC_RTS_ACTUAL_MINUTES] = r->minutes[1];
    return dc_source_stage(table, DC_SOURCE_NOTES, DC_STANDING, note);
}

static dc_status read_pointer(dc_table *table) {
    reading *r = table->state;
    dc_record note = dc_rts_note(table, DC_RTS_POINTER, NULL);
    int simulation = 0;
    int parameter = parameter_of(table);
    bool known = true;
    DC_TRY(dc_cell_choice(table, SIMULATION, simulations, &simulation));
    DC_TRY(dc_rts_name(table, OBJECT, &note.place));
    if (parameter == DC_NONE)
        return dc_depart(table, dc_cell(table, PARAMETER), note.place, DC_LEFT_OUT);
    if (simulation == 0 && parameter == DC_RTS_REQUIREMENT)
        DC_TRY(add_pointed_product(table, note.place, &known));
    if (!known)
        DC_TRY(dc_depart(table, "Requirement", note.place,
                         "is for a product that the reserves.csv beside it lacks"));
    r->has_load = r->has_load || (simulation == 0 &&
                                  (parameter == DC_RTS_AREA_LOAD || parameter == DC_RTS_BUS_LOAD));
    return stage_pointer(table, &note, simulation, parameter);
}

static dc_status read_pointers(dc_table *table) {
    reading *r = NULL;
    DC_TRY(DC_ALLOC(table->arena, r, 1));
    r->minutes[0] = r->minutes[1] = NAN;
    table->state = r;
    DC_TRY(dc_table_read_beside(table, "simulation_objects", &dc_rts_simulation, read_settings));
    DC_TRY(dc_table_read_beside(table, "reserves", &dc_rts_reserves, read_requirements));
    DC_TRY(dc_table_each(table, read_pointer));
    return note_fixed_requirements(table, r);
}

const dc_format_spec dc_rts_pointers = {
    "rts-pointers", DC_RTS, dc_rts_settings,
    .columns = {DC_WORDS("Simulation"), DC_WORDS("Category"), DC_WORDS("Object"),
                DC_WORDS("Parameter"), DC_WORDS("Data File"), DC_RTS_OPTIONAL("Scaling Factor")},
    .read = read_pointers};
