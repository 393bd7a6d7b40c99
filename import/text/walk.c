/* Visits every file in the given paths, folders, archives and workbooks, unpacking as it goes. */
#include "import/text/walk.h"

#include "base/c_locale.h"
#include "base/text.h"
#include "import/text/bounds.h"
#include "import/text/scratch.h"
#include "import/text/unpack.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The folders above this one, to notice a link that leads back up. */
typedef struct ancestor {
    const struct ancestor *parent;
    dev_t device;
    ino_t inode;
} ancestor;

static bool ends_with_any(const char *name, const char *const *endings) {
    for (; *endings; endings++)
        if (dc_ends_with(name, *endings))
            return true;
    return false;
}

const char *const dc_table_endings[] = {".csv", ".xlsx", ".xlsm", ".xls", NULL};

static bool is_workbook(const char *path) {
    return ends_with_any(path, dc_table_endings + 1);
}

/* False if the name has no ending of a table. */
static bool stem_of(const char *path, char stem[DC_NAME_SIZE]) {
    const char *name = dc_base_name(path);
    dc_format(stem, DC_NAME_SIZE, "%.*s", (int)dc_uncompressed_length(name), name);
    char *ending = ends_with_any(stem, dc_table_endings) ? strrchr(stem, '.') : NULL;
    if (ending)
        *ending = '\0';
    return ending != NULL;
}

char *dc_file_stem(const dc_file *file, char stem[DC_NAME_SIZE]) {
    (void)stem_of(file->path, stem);
    return stem;
}

static bool is_mapping_sheet(const char *stem) {
    return dc_ends_with(stem, ".mapping") || dc_equal_any_case(stem, "mapping");
}

bool dc_file_is_mapping(const dc_file *file) {
    char stem[DC_NAME_SIZE];
    bool table = stem_of(file->path, stem);
    return file->within_workbook ? is_mapping_sheet(stem) : table && dc_ends_with(stem, ".mapping");
}

static bool comes_first(const char *path) {
    char stem[DC_NAME_SIZE];
    return stem_of(path, stem) &&
           (dc_equal_any_case(stem, "market") || dc_ends_with(stem, ".mapping"));
}

/* Hidden files, documents and scripts, which a folder's import skips. */
static bool is_clutter(const char *path) {
    static const char *const endings[] = {
        ".md",  ".pdf", ".html",   ".png",    ".jpg",    ".docx", ".py",  ".sh", ".sql", ".ipynb",
        ".log", ".db",  ".db-wal", ".db-shm", ".sqlite", ".ini",  ".bak", "~",   NULL};
    const char *name = dc_base_name(path);
    static const char *const names[] = {"readme",  "readme.txt",  "license", "license.txt",
                                        "licence", "licence.txt", NULL};
    /* Excel marks a workbook that is open with a file whose name starts with ~$. */
    return name[0] == '.' || dc_starts_with(name, "~$") || strstr(path, "__MACOSX") ||
           dc_choice(names, name) >= 0 || ends_with_any(name, endings);
}

static const char other_spreadsheet[] = "a spreadsheet in a format that is not read (.ods, .xlsb, "
                                        "or older than Excel 95); save it as .xlsx or CSV";

static bool passes_over(const dc_walk *walk, const char *path) {
    bool unread = ends_with_any(path, (const char *[]){".ods", ".xlsb", NULL});
    if (unread && !is_clutter(path))
        walk->on_skipped(walk->context, path, other_spreadsheet);
    return unread || is_clutter(path);
}

/* A workbook beside a CSV file of its name is most likely what that file was saved from. */
static bool passes_over_original(const dc_walk *walk, const char *path) {
    char twin[PATH_MAX];
    if (!is_workbook(path))
        return false;
    dc_format(twin, sizeof twin, "%.*s.csv", (int)(strrchr(path, '.') - path), path);
    if (access(twin, F_OK) != 0)
        return false;
    walk->on_skipped(walk->context, path,
                     "a spreadsheet beside a CSV file of its name; name it to import it");
    return true;
}

/* Reports a failure to read this path, and lets the walk continue. */
static dc_status go_on(const dc_walk *walk, const char *path, dc_status status) {
    if (status == DAYCLEAR_FAILED)
        walk->on_unreadable(walk->context, path);
    return status == DAYCLEAR_FAILED ? DAYCLEAR_OK : status;
}

/* ---- Workbooks ---- */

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
    return holds_settings(sheet) || is_mapping_sheet(sheet->name) || comes_first(sheet->name);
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

/* Reading such a table finds any damage before it is stored. Any other workbook is checked first.
 */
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

static dc_status visit_workbook(const dc_walk *walk, dc_unpacking *unpacking, dc_file file,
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

/* ---- Archives ---- */

/* Until its workbook is open, a file's `sheet` holds only the name that the user chose, if any. */
static dc_status visit(const dc_walk *walk, dc_unpacking *unpacking, dc_file file, int depth);

static dc_status visit_member(const dc_walk *walk, dc_unpacking *unpacking, dc_archive *archive,
                              const char *path, bool piped, int depth) {
    int fd = -1;
    dc_status status = dc_scratch_open(&fd, walk->error);
    if (status == DAYCLEAR_OK)
        status = dc_archive_unpack(unpacking, archive, fd);
    if (status == DAYCLEAR_OK)
        status = go_on(walk, path,
                       visit(walk, unpacking, (dc_file){path, fd, fd, false, piped}, depth + 1));
    else if (status == DAYCLEAR_FAILED)
        dc_error_set(walk->error, "%s: %s", dc_base_name(path), walk->error->message);
    if (fd >= 0)
        close(fd);
    return status;
}

static dc_status visit_members(const dc_walk *walk, dc_unpacking *unpacking, const dc_file *file,
                               int depth, bool first) {
    dc_archive *archive = NULL;
    const char *name = NULL;
    dc_status status = dc_archive_open(unpacking, file->fd, &archive);
    while (status == DAYCLEAR_OK) {
        status = dc_archive_next(unpacking, archive, &name);
        if (status != DAYCLEAR_OK || !name)
            break;
        char path[PATH_MAX];
        dc_format(path, sizeof path, "%s/%s", file->path,
                  name + (dc_starts_with(name, "./") ? 2 : 0));
        if (comes_first(path) == first && !passes_over(walk, path))
            status = visit_member(walk, unpacking, archive, path, file->piped, depth);
    }
    dc_archive_close(archive);
    return status;
}

static dc_status visit_unpacked(const dc_walk *walk, dc_unpacking *unpacking, dc_file file,
                                int depth, dc_status (*unpack)(dc_unpacking *, int, int)) {
    int packed = file.fd;
    file.fd = -1;
    dc_status status = dc_scratch_open(&file.fd, walk->error);
    file.packed_fd = unpack == dc_unpack_pipe ? file.fd : file.packed_fd;
    if (status == DAYCLEAR_OK)
        status = unpack(unpacking, packed, file.fd);
    if (status == DAYCLEAR_OK)
        status = visit(walk, unpacking, file, depth + 1);
    if (file.fd >= 0)
        close(file.fd);
    return status;
}

static dc_status visit(const dc_walk *walk, dc_unpacking *unpacking, dc_file file, int depth) {
    dc_packing packing = DC_PLAIN;
    if (walk->wants && !walk->wants(walk->context, file.path))
        return DAYCLEAR_OK;
    unpacking->in_workbook = is_workbook(file.path);
    dc_status status = dc_packing_of(unpacking, file.fd, &packing);
    unpacking->in_workbook = false;
    DC_TRY(status);
    if (packing == DC_XLSX || packing == DC_XLS)
        return visit_workbook(walk, unpacking, file, packing);
    if (packing == DC_OTHER_SPREADSHEET)
        return DC_FAIL(walk->error, "%s", other_spreadsheet);
    if (packing == DC_ARCHIVE && is_workbook(file.path))
        return DC_FAIL(walk->error, "the workbook is damaged (it lacks xl/workbook.xml)");
    if (file.sheet && (packing == DC_PLAIN || packing == DC_ARCHIVE))
        return DC_FAIL(walk->error, "cannot open: %s is not a folder or a workbook", file.path);
    if (packing == DC_PLAIN)
        return walk->on_file(walk->context, &file);
    if (depth > DC_MAX_NESTING)
        return DC_FAIL(walk->error, "archives are nested deeper than the limit of %d",
                       DC_MAX_NESTING);
    if (packing != DC_ARCHIVE)
        return visit_unpacked(walk, unpacking, file, depth,
                              packing == DC_GZIP ? dc_unpack_gzip : dc_unpack_compressed);
    if (walk->one_file)
        return DC_FAIL(walk->error, "an archive; unpack it first");
    DC_TRY(visit_members(walk, unpacking, &file, depth, true));
    return visit_members(walk, unpacking, &file, depth, false);
}

/* ---- Files and folders ---- */

static dc_status visit_file(const dc_walk *walk, const char *path, const struct stat *facts,
                            bool named, const dc_sheet *chosen) {
    if (facts->st_size > DC_MAX_FILE_BYTES)
        return DC_FAIL(walk->error, "larger than the limit of %d GiB",
                       (int)(DC_MAX_FILE_BYTES >> 30));
    if (!S_ISREG(facts->st_mode) && !(named && S_ISFIFO(facts->st_mode)))
        return DC_FAIL(walk->error, "not a regular file");
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return DC_FAIL_SYSTEM(walk->error, "cannot open");
    dc_unpacking unpacking = {facts->st_size, .stop = walk->stop, .error = walk->error};
    dc_file file = {path, fd, fd, named, !S_ISREG(facts->st_mode), chosen};
    dc_status status = S_ISREG(facts->st_mode)
                           ? visit(walk, &unpacking, file, 0)
                           : visit_unpacked(walk, &unpacking, file, 0, dc_unpack_pipe);
    close(fd);
    return status;
}

static dc_status visit_path(const dc_walk *walk, const char *path, const ancestor *above);

static int compare_entries(const struct dirent **a, const struct dirent **b) {
    int first = comes_first((*b)->d_name) - comes_first((*a)->d_name);
    return first ? first : strcmp((*a)->d_name, (*b)->d_name);
}

static dc_status visit_folder(const dc_walk *walk, const char *folder, const ancestor *self) {
    for (const ancestor *up = self->parent; up; up = up->parent)
        if (up->device == self->device && up->inode == self->inode)
            return DAYCLEAR_OK;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, compare_entries);
    if (count < 0)
        return DC_FAIL_SYSTEM(walk->error, "cannot list");
    dc_status status = DAYCLEAR_OK;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        dc_format(path, sizeof path, "%s%s%s", folder, dc_ends_with(folder, "/") ? "" : "/",
                  entries[i]->d_name);
        if (status == DAYCLEAR_OK && !passes_over(walk, path) && !passes_over_original(walk, path))
            status = go_on(walk, path, visit_path(walk, path, self));
        free(entries[i]);
    }
    free(entries);
    return status;
}

/* WORKBOOK/SHEET */
static dc_status visit_sheet_path(const dc_walk *walk, const char *path) {
    char workbook[PATH_MAX];
    struct stat facts;
    const char *sheet = dc_base_name(path);
    dc_format(workbook, sizeof workbook, "%.*s", (int)(sheet - path - 1), path);
    if (stat(workbook, &facts) != 0)
        return DC_FAIL_SYSTEM(walk->error, "cannot open");
    return visit_file(walk, workbook, &facts, true, &(dc_sheet){sheet});
}

static dc_status visit_path(const dc_walk *walk, const char *path, const ancestor *above) {
    struct stat facts;
    if (stat(path, &facts) != 0)
        return errno == ENOTDIR && !above && strchr(path, '/')
                   ? visit_sheet_path(walk, path)
                   : DC_FAIL_SYSTEM(walk->error, "cannot open");
    if (S_ISDIR(facts.st_mode) && !walk->one_file)
        return visit_folder(walk, path, &(ancestor){above, facts.st_dev, facts.st_ino});
    return visit_file(walk, path, &facts, above == NULL, NULL);
}

dc_status dc_walk_paths(const dc_walk *walk, const char *const *paths, size_t count) {
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < count; i++)
            if (comes_first(paths[i]) == (pass == 0))
                DC_TRY(go_on(walk, paths[i], visit_path(walk, paths[i], NULL)));
    return DAYCLEAR_OK;
}
