/* Writes a market's current inputs as a native folder: market.csv, and a file for each kind, with
 * the columns that market/kinds.h lists. */
#include "export/folder.h"

#include "base/missing.h"
#include "export/csv.h"
#include "statements.h"
#include "store/markets.h"
#include "store/records.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { PART_ID, DAY, MINUTES, BASIS, PERIOD_COUNT, LAST_PERIOD };

typedef struct {
    dc_store *store;
    dc_arena arena, part_arena;
    const char *folder;
    dc_market market;
    DC_VECTOR(const char *) written;
} export;

/* One kind's file. The columns around its fields appear only where some day needs them. */
typedef struct {
    dc_kind kind;
    dc_result parts;
    bool with_day, with_period, with_minutes, with_basis, with_count;
} table;

static dc_status claim_folder(const char *folder, dc_error *error) {
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return DC_FAIL_SYSTEM(error, folder);
    DIR *listing = opendir(folder);
    if (!listing)
        return DC_FAIL_SYSTEM(error, folder);
    int entries = 0;
    while (readdir(listing))
        entries++;
    if (closedir(listing) != 0)
        return DC_FAIL_SYSTEM(error, folder);
    return entries > 2 ? DC_FAIL(error, "%s is not empty", folder) : DAYCLEAR_OK;
}

static dc_status write_file(export *e, const char *name,
                            dc_status (*fill)(export *, const table *, FILE *), const table *t) {
    const char *path = dc_arena_format(&e->arena, "%s/%s.csv", e->folder, name);
    DC_TRY(DC_CHECK(path));
    DC_TRY(DC_PUSH(&e->arena, &e->written, path));
    FILE *out = fopen(path, "wxe");
    if (!out)
        return DC_FAIL_SYSTEM(e->store->error, path);
    dc_status status = fill(e, t, out);
    bool failed = ferror(out);
    if ((fclose(out) != 0 || failed) && status == DAYCLEAR_OK)
        return DC_FAIL_SYSTEM(e->store->error, path);
    return status;
}

static dc_status fill_settings(export *e, const table *none, FILE *out) {
    (void)none;
    dc_setting settings[DC_SETTING_COUNT];
    dc_setting usual[DC_SETTING_COUNT];
    dc_settings defaults = dc_default_settings();
    dc_settings_spell(&e->market.settings, settings);
    dc_settings_spell(&defaults, usual);
    (void)fputs("key,value\nname", out);
    dc_csv_text(out, false, e->market.name);
    dc_csv_end_row(out);
    for (int i = 0; i < DC_SETTING_COUNT; i++) {
        double number = 0;
        if (!*settings[i].value || settings[i].implied ||
            (dc_ends_with(settings[i].key, "_penalty") &&
             strcmp(settings[i].value, usual[i].value) == 0))
            continue;
        dc_csv_text(out, true, settings[i].key);
        if (dc_read_number(settings[i].value, &number))
            dc_csv_number(out, false, number);
        else
            dc_csv_text(out, false, settings[i].value);
        dc_csv_end_row(out);
    }
    return DAYCLEAR_OK;
}

/* Import takes a bare NA for an empty cell, unless the field is required. */
static void write_name(FILE *out, bool first, const dc_field *field, const char *name) {
    bool marked = dc_looks_missing(name) && (dc_field_has(field, DC_OPTIONAL) || name[0] == '\'');
    if (marked && !dc_looks_like_formula(name))
        (void)fprintf(out, "%s'%s", first ? "" : ",", name);
    else
        dc_csv_text(out, first, name);
}

static void write_record(const table *t, const dc_value *part, const dc_record *record, FILE *out) {
    if (t->with_day)
        dc_csv_text(out, true, dc_as_text(part[DAY]));
    if (t->with_period)
        dc_csv_number(out, false, record->period > 0 ? (double)record->period : NAN);
    for (const dc_field *field = dc_kinds[t->kind].fields; field->name; field++) {
        dc_value value = dc_record_value(record, field);
        if (value.type == DC_TEXT)
            write_name(out, !t->with_day && field == dc_kinds[t->kind].fields, field, value.text);
        else
            dc_csv_number(out, false, dc_as_real(value));
    }
    if (t->with_minutes)
        dc_csv_number(out, false, dc_as_real(part[MINUTES]));
    if (t->with_basis)
        dc_csv_text(out, false, dc_as_text(part[BASIS]));
    if (t->with_count)
        dc_csv_number(out, false, dc_as_real(part[PERIOD_COUNT]));
    dc_csv_end_row(out);
}

static dc_status fill_table(export *e, const table *t, FILE *out) {
    if (t->with_day)
        dc_csv_text(out, true, "day");
    if (t->with_period)
        dc_csv_text(out, false, dc_period_name(t->kind));
    for (const dc_field *field = dc_kinds[t->kind].fields; field->name; field++)
        dc_csv_text(out, !t->with_day && field == dc_kinds[t->kind].fields, field->name);
    (void)fprintf(out, "%s%s%s\n", t->with_minutes ? ",period_minutes" : "",
                  t->with_basis ? ",basis" : "", t->with_count ? ",period_count" : "");
    for (size_t i = 0; i < t->parts.rows && !ferror(out); i++) {
        const dc_value *row = dc_row(&t->parts, i);
        dc_part part = {.kind = t->kind};
        dc_arena_reset(&e->part_arena);
        DC_TRY(dc_records_select(e->store, &e->part_arena, dc_as_int(row[PART_ID]), &part));
        for (size_t record = 0; record < part.count; record++)
            write_record(t, row, &part.records[record], out);
    }
    return DAYCLEAR_OK;
}

static dc_status write_kind(export *e, dc_kind kind) {
    table t = {.kind = kind};
    DC_TRY(dc_store_select(e->store, &e->arena, dc_sql_exported_parts,
                           DC_VALUES(dc_int(e->market.id), dc_text(dc_kinds[kind].name)),
                           &t.parts));
    for (size_t i = 0; i < t.parts.rows; i++) {
        const dc_value *row = dc_row(&t.parts, i);
        t.with_day = t.with_day || row[DAY].type != DC_NULL;
        if (dc_kinds[kind].standing && dc_as_int(row[LAST_PERIOD]) == 0)
            continue;
        t.with_day = t.with_period = true;
        if (row[MINUTES].type == DC_NULL)
            continue;
        t.with_count = t.with_count || row[PERIOD_COUNT].type != DC_NULL;
        t.with_minutes =
            t.with_minutes || dc_as_int(row[MINUTES]) != e->market.settings.period_minutes;
        t.with_basis =
            t.with_basis || strcmp(dc_as_text(row[BASIS]), dc_basis_names[DC_BASIS_BOOK]) != 0;
    }
    return t.parts.rows ? write_file(e, dc_kinds[kind].name, fill_table, &t) : DAYCLEAR_OK;
}

static dc_status write_folder(export *e, const char *market) {
    DC_TRY(dc_market_choose(e->store, &e->arena, market, &e->market));
    DC_TRY(claim_folder(e->folder, e->store->error));
    DC_TRY(write_file(e, "market", fill_settings, NULL));
    for (int kind = 0; kind < DC_NATIVE_KINDS; kind++)
        DC_TRY(write_kind(e, (dc_kind)kind));
    return DAYCLEAR_OK;
}

dc_status dc_export_folder(dc_store *store, const char *market, const char *folder) {
    export e = {store, {.error = store->error}, {.error = store->error}, .folder = folder};
    dc_status status = DC_TRANSACT(store, DC_READ, write_folder(&e, market));
    for (size_t i = 0; status != DAYCLEAR_OK && i < e.written.count; i++)
        (void)remove(e.written.at[i]);
    dc_arena_free(&e.part_arena);
    dc_arena_free(&e.arena);
    return status;
}
