/* Checks that the buses, regions, units and products which a pool's rows name are in its market. */
#include "import/core/references.h"

#include "import/core/misspelling.h"
#include "import/core/pool_rules.h"
#include "market/lookup.h"
#include "statements.h"
#include "store/records.h"

#include <string.h>

typedef enum { BUS, REGION, LINE, LINK, UNIT, STORAGE, PRODUCT, THING_COUNT } thing;

/* Each list is sorted. */
typedef struct {
    dc_names of[THING_COUNT];
} known;

/* A column of a kind that holds the name of a bus, a unit or the like. */
typedef struct {
    dc_kind kind;
    int slot;
    thing thing;
} mention;

static const mention definitions[] = {{DC_BUSES, DC_TEXT_SLOT(place), BUS},
                                      {DC_BUSES, DC_TEXT_SLOT(bus.region), REGION},
                                      {DC_LINES, DC_TEXT_SLOT(place), LINE},
                                      {DC_LINES, DC_TEXT_SLOT(branch.from_bus), BUS},
                                      {DC_LINES, DC_TEXT_SLOT(branch.to_bus), BUS},
                                      {DC_LINKS, DC_TEXT_SLOT(place), LINK},
                                      {DC_LINKS, DC_TEXT_SLOT(branch.from_bus), BUS},
                                      {DC_LINKS, DC_TEXT_SLOT(branch.to_bus), BUS},
                                      {DC_UNITS, DC_TEXT_SLOT(place), UNIT},
                                      {DC_STORAGE, DC_TEXT_SLOT(place), STORAGE},
                                      {DC_RESERVE_PRODUCTS, DC_TEXT_SLOT(place), PRODUCT}};

/* The flag of the columns that refer to each. */
static const dc_field_flag naming[THING_COUNT] = {
    [BUS] = DC_NAMES_BUS,        [REGION] = DC_NAMES_REGION, [LINE] = DC_NAMES_BRANCH,
    [LINK] = DC_NAMES_BRANCH,    [UNIT] = DC_NAMES_UNIT,     [STORAGE] = DC_NAMES_STORAGE,
    [PRODUCT] = DC_NAMES_PRODUCT};

/* Lines, links and interfaces share a column of the results, as do units and storage units, so
 * their names must differ. */
static const mention clashes[] = {
    {DC_LINES, DC_TEXT_SLOT(place), LINK},      {DC_LINKS, DC_TEXT_SLOT(place), LINE},
    {DC_UNITS, DC_TEXT_SLOT(place), STORAGE},   {DC_STORAGE, DC_TEXT_SLOT(place), UNIT},
    {DC_INTERFACES, DC_TEXT_SLOT(place), LINE}, {DC_INTERFACES, DC_TEXT_SLOT(place), LINK}};

static const struct {
    const char *word, *why_unknown;
} things[THING_COUNT] = {
    [BUS] = {"bus", "no line or link reaches it, and buses.csv does not declare it"},
    [REGION] = {"region", "buses.csv puts no bus in it"},
    [LINE] = {"line", "neither lines.csv nor links.csv has it"},
    [LINK] = {"link"},
    [UNIT] = {"unit", "units.csv does not have it"},
    [STORAGE] = {"storage unit", "storage.csv does not have it"},
    [PRODUCT] = {"product", "reserve_products.csv does not have it"}};

int dc_reference_rank(dc_kind kind) {
    enum { FIRST, AFTER_NETWORK, AFTER_UNITS };
    /* Orders wait for the units too: a pool's orders need not cover the whole day. */
    if (kind == DC_ORDERS)
        return AFTER_UNITS;
    int rank = FIRST;
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        if (dc_field_has(field, DC_NAMES_UNIT | DC_NAMES_STORAGE | DC_NAMES_PRODUCT))
            return AFTER_UNITS;
        if (dc_field_has(field, DC_NAMES_BUS | DC_NAMES_REGION | DC_NAMES_BRANCH))
            rank = AFTER_NETWORK;
    }
    return rank;
}

static bool has(const dc_names *list, const char *name) {
    return dc_name_index(list->at, list->count, name) >= 0;
}

static dc_status learn(const dc_part *part, dc_arena *arena, known *k) {
    for (const mention *m = definitions; m < definitions + DC_COUNT(definitions); m++)
        for (size_t i = 0; m->kind == part->kind && i < part->count; i++)
            if (part->records[i].text[m->slot])
                DC_TRY(DC_PUSH(arena, &k->of[m->thing], part->records[i].text[m->slot]));
    return DAYCLEAR_OK;
}

static dc_status load_known(dc_store *store, const dc_result *parts, dc_arena *arena, known **k) {
    DC_TRY(DC_ALLOC(arena, *k, 1));
    for (size_t i = 0; i < parts->rows; i++) {
        dc_part part = {.kind = dc_kind_named(dc_as_text(dc_row(parts, i)[1]))};
        DC_TRY(dc_records_select(store, arena, dc_as_int(dc_row(parts, i)[0]), &part));
        DC_TRY(learn(&part, arena, *k));
    }
    for (dc_names *list = (*k)->of; list < (*k)->of + THING_COUNT; list++)
        dc_sort_names(list);
    return DAYCLEAR_OK;
}

/* Loads the names that the part may refer to: those of its day or, for an undated part, of any day.
 * Most days have only undated names. A file cannot add to the names that it refers to, so those are
 * loaded once and kept in the table's state. */
static dc_status find_known(dc_table *table, const dc_part *part, dc_arena *arena, known **k) {
    char first[DC_DATE_SIZE] = "0000-00-00";
    char last[DC_DATE_SIZE] = "9999-99-99";
    dc_result parts;
    if (part->date != DC_EVERY_DAY)
        memcpy(last, dc_date_text(part->date, first), sizeof last);
    DC_TRY(dc_store_select(
        table->store, arena, dc_sql_defining_parts,
        DC_VALUES(dc_int(table->delivery.market->id), dc_text(first), dc_text(last)), &parts));
    if (parts.rows > 0 && dc_as_int(dc_row(&parts, parts.rows - 1)[2]))
        return load_known(table->store, &parts, arena, k);
    *k = table->state;
    if (!*k)
        DC_TRY(load_known(table->store, &parts, table->arena, k));
    table->state = *k;
    return DAYCLEAR_OK;
}

static const char *field_name(const mention *m) {
    const dc_field *field = dc_kinds[m->kind].fields;
    while (!dc_field_is_text(field) || field->slot != m->slot)
        field++;
    return field->name;
}

static dc_status refuse_unknown(const known *k, const mention *m, const dc_record *row,
                                dc_error *error) {
    const char *name = row->text[m->slot];
    char key[DC_NAME_SIZE];
    char other[DC_NAME_SIZE];
    char hint[DC_MESSAGE_SIZE] = "";
    dc_key_of(name, key);
    for (size_t i = 0; i < k->of[m->thing].count && !*hint; i++)
        if (dc_keys_nearly_match(key, dc_key_of(k->of[m->thing].at[i], other)))
            dc_format(hint, sizeof hint, " (there is \"%s\")", k->of[m->thing].at[i]);
    if (m->thing == UNIT && has(&k->of[STORAGE], name))
        dc_format(hint, sizeof hint, " (a storage unit cannot have %s)", dc_kinds[m->kind].name);
    return dc_pool_row_refuse(m->kind, row, field_name(m), error, "unknown %s \"%s\": %s%s",
                              things[m->thing].word, name, things[m->thing].why_unknown, hint);
}

static bool is_known(const known *k, const dc_field *field, const char *name) {
    for (thing named = 0; named < THING_COUNT; named++)
        if (dc_field_has(field, naming[named]) && has(&k->of[named], name))
            return true;
    return false;
}

/* Names are checked only once the market has some of the first thing that the column may name. */
static dc_status check_reference(const known *k, const dc_field *field, const dc_part *part,
                                 dc_error *error) {
    mention m = {part->kind, field->slot, 0};
    while (m.thing < THING_COUNT && !dc_field_has(field, naming[m.thing]))
        m.thing++;
    if (m.thing == THING_COUNT)
        return DAYCLEAR_OK;
    bool of_network = m.thing == BUS || m.thing == LINE;
    if (of_network ? k->of[LINE].count + k->of[LINK].count == 0 : k->of[m.thing].count == 0)
        return DAYCLEAR_OK;
    for (const dc_record *row = part->records; row < part->records + part->count; row++)
        if (row->text[m.slot] && !is_known(k, field, row->text[m.slot]))
            return refuse_unknown(k, &m, row, error);
    return DAYCLEAR_OK;
}

dc_status dc_references_check(dc_table *table, const dc_part *part, dc_arena *arena) {
    known *k = NULL;
    if (!dc_kind_is_pool(part->kind) && part->kind != DC_ORDERS)
        return DAYCLEAR_OK;
    DC_TRY(find_known(table, part, arena, &k));
    table->pool = k->of[UNIT].count > 0;
    for (const dc_field *field = dc_kinds[part->kind].fields; field->name; field++)
        DC_TRY(check_reference(k, field, part, table->error));
    for (const mention *m = clashes; m < clashes + DC_COUNT(clashes); m++)
        for (size_t i = 0; m->kind == part->kind && i < part->count; i++)
            if (has(&k->of[m->thing], part->records[i].place))
                return dc_pool_row_refuse(m->kind, &part->records[i], field_name(m), table->error,
                                          "\"%s\" is the name of a %s too", part->records[i].place,
                                          things[m->thing].word);
    return DAYCLEAR_OK;
}
