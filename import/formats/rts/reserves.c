/* RTS-GMLC's reserves.csv: each product, and an offer from every unit that is eligible for it. */
#include "import/formats/rts/rts.h"

#include <string.h>

enum {
    PRODUCT = DC_RTS_PRODUCT_COLUMN,
    SECONDS = DC_RTS_REQUIREMENT_COLUMN + 1,
    REGIONS,
    CATEGORIES,
    DIRECTION
};

typedef struct {
    dc_part buses, generators;
} fleet;

/* Turns "(a,b)" into "a|b". */
static dc_status read_list(dc_table *table, int column, char **list) {
    *list = dc_arena_text(table->arena, dc_cell(table, column));
    DC_TRY(DC_CHECK(*list));
    for (char *at = strpbrk(*list, ",;"); at; at = strpbrk(at, ",;"))
        *at = '|';
    return DAYCLEAR_OK;
}

static bool is_listed(const char *list, const char *name) {
    char key[DC_NAME_SIZE];
    return name && dc_key_among(dc_key_of(name, key), list);
}

/* The area of the listed buses, if it is only one. */
static const char *only_region(const dc_part *buses, const char *regions) {
    const char *only = NULL;
    for (const dc_record *bus = buses->records; bus < buses->records + buses->count; bus++) {
        const char *area = bus->note.label;
        if (!is_listed(regions, area))
            continue;
        if (only && strcmp(only, area) != 0)
            return NULL;
        only = area;
    }
    return only;
}

/* A misspelt word would quietly shut its units out. */
static dc_status warn_of_unknown(dc_table *table, const char *list, const dc_part *notes,
                                 const char *what) {
    char key[DC_NAME_SIZE];
    char label[DC_NAME_SIZE];
    while (dc_next_key(&list, key)) {
        bool known = !*key;
        for (size_t i = 0; i < notes->count && !known; i++)
            known = notes->records[i].note.label &&
                    strcmp(dc_key_of(notes->records[i].note.label, label), key) == 0;
        if (!known)
            DC_TRY(dc_delivery_warn(&table->delivery, "line %d: there is no %s \"%.40s\"",
                                    table->reader.line, what, key));
    }
    return DAYCLEAR_OK;
}

/* Where gen.csv has no Category to go by, the thermal units are eligible, as in Prescient. */
static bool is_eligible(const dc_record *unit, const char *categories) {
    return unit->note.label && *categories ? unit->number[DC_RTS_ROLE] < DC_RTS_STORAGE &&
                                                 is_listed(categories, unit->note.label)
                                           : unit->number[DC_RTS_ROLE] == DC_RTS_THERMAL;
}

static dc_status stage_offers(dc_table *table, const char *product, const char *regions) {
    const fleet *f = table->state;
    char *categories = NULL;
    size_t offers = 0;
    DC_TRY(read_list(table, CATEGORIES, &categories));
    DC_TRY(warn_of_unknown(table, regions, &f->buses, "area"));
    if (f->generators.records->note.label)
        DC_TRY(warn_of_unknown(table, categories, &f->generators, "category"));
    for (size_t i = 0; i < f->generators.count; i++) {
        const dc_record *unit = &f->generators.records[i];
        const dc_record *bus = dc_rts_find(&f->buses, unit->note.place);
        if (!bus || (*regions && !is_listed(regions, bus->note.label)) ||
            !is_eligible(unit, categories))
            continue;
        dc_record offer = dc_source_record(table, unit->note.name, 0);
        offer.reserve_offer.product = product;
        DC_TRY(dc_source_stage(table, DC_RESERVE_OFFERS, DC_STANDING, &offer));
        offers++;
    }
    /* A product without offers would be open to every unit. */
    return offers ? DAYCLEAR_OK
                  : DC_BAD_CELL(table, DC_NO_COLUMN,
                                "no generator is in the regions and categories of %s", product);
}

bool dc_rts_standard_product(const char *name, dc_product_row *product) {
    static const struct {
        const char *name, *direction;
        double minutes;
    } standards[] = {{"Spin_Up", "up", 10},
                     {"Reg_Up", "up", 5},
                     {"Reg_Down", "down", 5},
                     {"Flex_Up", "up", 20},
                     {"Flex_Down", "down", 20}};
    for (size_t i = 0; i < DC_COUNT(standards); i++) {
        if (!dc_starts_with(name, standards[i].name))
            continue;
        const char *rest = name + strlen(standards[i].name);
        if (*rest && !(dc_starts_with(rest, "_R") && rest[2]))
            return false;
        product->direction = standards[i].direction;
        product->response_minutes = standards[i].minutes;
        product->region = *rest ? rest + strlen("_R") : NULL;
        return true;
    }
    return false;
}

dc_status dc_rts_stage_product(dc_table *table, dc_record *product) {
    dc_record note = dc_rts_note(table, DC_RTS_PRODUCT, product->product.product);
    DC_TRY(dc_source_stage(table, DC_RESERVE_PRODUCTS, DC_STANDING, product));
    return dc_source_stage(table, DC_SOURCE_NOTES, DC_STANDING, &note);
}

/* What the row leaves out follows from the product's name. */
static dc_status read_product(dc_table *table) {
    const fleet *f = table->state;
    dc_record record = dc_source_record(table, NULL, 0);
    dc_product_row *product = &record.product;
    char *regions = NULL;
    double seconds = 0;
    int direction = 0;
    DC_TRY(dc_rts_name(table, PRODUCT, &product->product));
    bool standard = dc_rts_standard_product(product->product, product);
    DC_TRY(dc_rts_number(table, SECONDS, 60 * product->response_minutes, &seconds));
    product->response_minutes = seconds / 60;
    if (!standard && dc_cell_position(table, DIRECTION) < 0)
        return DC_BAD_CELL(table, PRODUCT,
                           "without the column Direction, a product is called Spin_Up, Reg_Up, "
                           "Reg_Down, Flex_Up or Flex_Down, perhaps followed by _R and an area");
    if (!standard || *dc_cell(table, DIRECTION)) {
        DC_TRY(dc_cell_choice(table, DIRECTION, dc_direction_names, &direction));
        product->direction = dc_direction_names[direction];
    }
    DC_TRY(read_list(table, REGIONS, &regions));
    if (*regions)
        product->region = only_region(&f->buses, regions);
    DC_TRY(dc_rts_stage_product(table, &record));
    return stage_offers(table, product->product,
                        *regions || !product->region ? regions : product->region);
}

static dc_status read_products(dc_table *table) {
    fleet *f = NULL;
    DC_TRY(DC_ALLOC(table->arena, f, 1));
    DC_TRY(dc_rts_needed_notes(table, DC_RTS_BUS, &f->buses));
    DC_TRY(dc_rts_needed_notes(table, DC_RTS_GENERATOR, &f->generators));
    table->state = f;
    return dc_table_each(table, read_product);
}

const dc_format_spec dc_rts_reserves = {
    "rts-reserves", DC_RTS, dc_rts_settings,
    .columns = {DC_WORDS("Reserve Product"),
                DC_RTS_OPTIONAL("Requirement (MW)"),
                DC_RTS_OPTIONAL("Timeframe (sec)"),
                {"Eligible Regions", DC_TEXT_COLUMN, true},
                {"Eligible Device SubCategories|Eligible Gen Categories", DC_TEXT_COLUMN, true},
                {"Direction", DC_TEXT_COLUMN, true}},
    .read = read_products};
