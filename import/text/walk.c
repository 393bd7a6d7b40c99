/* Visits every file in the given paths, folders, archives and workbooks, unpacking as it goes. */
#include "import/text/walk.h"

#include "base/text.h"
#include "import/text/bounds.h"
#include "import/text/file_name.h"
#include "import/text/scratch.h"
#include "import/text/unpack.h"
#include "import/text/walk_sheets.h"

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

static const char other_spreadsheet[] = "a spreadsheet in a format that is not read (.ods, .xlsb, "
                                        "or older than Excel 95); save it as .xlsx or CSV";

static bool passes_over(const dc_walk *walk, const char *path) {
    bool unread = dc_ends_with(path, ".ods") || dc_ends_with(path, ".xlsb");
    if (unread && !dc_name_is_clutter(path))
        walk->on_skipped(walk->context, path, other_spreadsheet);
    return unread || dc_name_is_clutter(path);
}

/* A workbook beside a CSV file of its name is most likely what that file was saved from. */
static bool passes_over_original(const dc_walk *walk, const char *path) {
    char twin[PATH_MAX];
    if (!dc_name_is_workbook(path))
        return false;
    dc_format(twin, sizeof twin, "%.*s.csv", (int)(strrchr(path, '.') - path), path);
    if (access(twin, F_OK) != 0)
        return false;
    walk->on_skipped(walk->context, path,
                     "a spreadsheet beside a CSV file of its name; name it to import it");
    return true;
}

static bool is_wanted(const dc_walk *walk, const char *path) {
    return !walk->wants || walk->wants(walk->context, path);
}

/* Reports a failure to read this path, and lets the walk continue. */
static dc_status go_on(const dc_walk *walk, const char *path, dc_status status) {
    if (status == DAYCLEAR_FAILED)
        walk->on_unreadable(walk->context, path);
    return status == DAYCLEAR_FAILED ? DAYCLEAR_OK : status;
}

/* ---- Archives ---- */

/* Until its workbook is open, a file's `sheet` holds only the name that the user chose, if any. */
static dc_status visit(const dc_walk *walk, dc_unpacking *unpacking, dc_file file, int depth);

static dc_status visit_member(const dc_walk *walk, dc_unpacking *unpacking, dc_archive *archive,
                              const char *path, bool piped, int depth) {
    int fd = -1;
    if (!is_wanted(walk, path))
        return DAYCLEAR_OK;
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
        if (dc_name_comes_first(path) == first && !passes_over(walk, path))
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
    unpacking->in_workbook = dc_name_is_workbook(file.path);
    dc_status status = dc_packing_of(unpacking, file.fd, &packing);
    unpacking->in_workbook = false;
    DC_TRY(status);
    if (packing == DC_XLSX || packing == DC_XLS)
        return dc_walk_sheets(walk, unpacking, file, packing);
    if (packing == DC_OTHER_SPREADSHEET)
        return DC_FAIL(walk->error, "%s", other_spreadsheet);
    if (packing == DC_ARCHIVE && dc_name_is_workbook(file.path))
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
    int first = dc_name_comes_first((*b)->d_name) - dc_name_comes_first((*a)->d_name);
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
    if (!is_wanted(walk, path))
        return DAYCLEAR_OK;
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
            if (dc_name_comes_first(paths[i]) == (pass == 0))
                DC_TRY(go_on(walk, paths[i], visit_path(walk, paths[i], NULL)));
    return DAYCLEAR_OK;
}
