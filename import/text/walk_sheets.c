/* Chooses the sheets of a workbook that may hold tables, and visits each as a file. */
#include "import/text/walk_sheets.h"

#include "base/c_locale.h"
#include "import/text/file_name.h"

#include <limits.h>

static bool holds_notes(const dc_sheet *sheet) {
    static const char *const names[] = {"notes", "note",     "readme", "read me", "info",
                                        "about", "comments", "legend", NULL};
    return dc_choice(names, sheet->name) >= 0;
}

/* NULL for a sheet that may hold a table. */
static const char *why_no_table(const dc_sheet *sheet) {
    if (sheet->size == 0)
        return "the sheet is empty";
    if (sheet->hidden)
        return "a hidden sheet; name it to import it";
    return holds_notes(sheet) ? "a sheet of notes; name it to import it" : NULL;
}

static bool holds_settings(const dc_sheet *sheet) {
    return dc_equal_any_case(sheet->name, "market");
}

static bool sheet_comes_first(const dc_sheet *sheet) {
    return holds_settings(sheet) || dc_name_is_mapping_sheet(sheet->name) ||
           dc_name_comes_first(sheet->name);
}

static dc_status visit_sheet(const dc_walk *walk, dc_file file, const dc_sheet *sheet) {
    char path[PATH_MAX];
    dc_format(path, sizeof path, "%s/%s", file.path, sheet->name);
    file.path = file.within_workbook ? path : file.path;
    file.sheet = sheet;
    return walk->on_file(walk->context, &file);
}

static dc_status visit_chosen_sheet(const dc_walk *walk, dc_file file, const dc_workbook *workbook,
                                    const char *name, bool alone) {
    char names[DC_MESSAGE_SIZE] = "";
    for (size_t i = 0; i < workbook->sheets.count; i++) {
        const dc_sheet *sheet = &workbook->sheets.at[i];
        dc_append(names, sizeof names, ", ", "%s", sheet->name);
        if (!dc_equal_any_case(sheet->name, name))
            continue;
        file.within_workbook = !alone || why_no_table(sheet);
        file.last_sheet = true;
        return sheet->size ? visit_sheet(walk, file, sheet)
                           : DC_FAIL(walk->error, "the sheet is empty");
    }
    return DC_FAIL(walk->error, "the workbook has no such sheet, only: %s", names);
}

static void tell_of_other_sheets(const dc_walk *walk, const dc_file *file,
                                 const dc_workbook *workbook) {
    for (size_t i = 0; i < workbook->sheets.count; i++) {
        char path[PATH_MAX];
        const dc_sheet *sheet = &workbook->sheets.at[i];
        dc_format(path, sizeof path, "%s/%s", file->path, sheet->name);
        if (sheet->size > 0 && why_no_table(sheet))
            walk->on_skipped(walk->context, path, why_no_table(sheet));
    }
}

/* `chosen` may be NULL. */
static dc_status visit_sheets(const dc_walk *walk, dc_file file, const dc_workbook *workbook,
                              const char *chosen) {
    static const char no_table[] = "the workbook has no visible sheet with a table";
    size_t left = 0;
    for (size_t i = 0; i < workbook->sheets.count; i++) {
        const dc_sheet *sheet = &workbook->sheets.at[i];
        left += !why_no_table(sheet);
        file.has_market_sheet |= !why_no_table(sheet) && holds_settings(sheet);
    }
    file.fd = workbook->fd;
    if (chosen)
        return visit_chosen_sheet(walk, file, workbook, chosen, left == 1);
    tell_of_other_sheets(walk, &file, workbook);
    if (left == 0 && file.named)
        return DC_FAIL(walk->error, "%s", no_table);
    if (left == 0)
        walk->on_skipped(walk->context, file.path, no_table);
    file.within_workbook = left > 1;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < workbook->sheets.count; i++) {
            const dc_sheet *sheet = &workbook->sheets.at[i];
            if (why_no_table(sheet) || sheet_comes_first(sheet) != (pass == 0))
                continue;
            file.last_sheet = --left == 0;
            DC_TRY(visit_sheet(walk, file, sheet));
        }
    }
    return DAYCLEAR_OK;
}

/* Reading such a table finds any damage before it is stored. Others are checked first. */
static bool has_one_long_table(const dc_workbook *workbook) {
    size_t tables = 0;
    bool is_long = false;
    for (size_t i = 0; i < workbook->sheets.count; i++) {
        const dc_sheet *sheet = &workbook->sheets.at[i];
        tables += !why_no_table(sheet);
        is_long = is_long || (!why_no_table(sheet) && sheet->complete);
    }
    return tables == 1 && is_long;
}

dc_status dc_walk_sheets(const dc_walk *walk, dc_unpacking *unpacking, dc_file file,
                         dc_packing packing) {
    dc_workbook workbook;
    dc_status status = dc_workbook_open(&workbook, unpacking, file.fd, packing, walk->workbooks);
    if (status == DAYCLEAR_OK && (file.sheet || !has_one_long_table(&workbook)))
        status = dc_workbook_complete(&workbook);
    if (status == DAYCLEAR_OK)
        status = visit_sheets(walk, file, &workbook, file.sheet ? file.sheet->name : NULL);
    dc_workbook_close(&workbook, walk->workbooks);
    return status;
}
