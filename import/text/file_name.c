/* Tells tables, settings and clutter apart by their names. */
#include "import/text/file_name.h"

#include "base/c_locale.h"

#include <string.h>

static bool ends_with_any(const char *name, const char *const *endings) {
    for (; *endings; endings++)
        if (dc_ends_with(name, *endings))
            return true;
    return false;
}

const char *const dc_table_endings[] = {".csv", ".xlsx", ".xlsm", ".xls", NULL};

bool dc_name_is_workbook(const char *path) {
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

bool dc_name_is_mapping_sheet(const char *stem) {
    return dc_ends_with(stem, ".mapping") || dc_equal_any_case(stem, "mapping");
}

bool dc_file_is_mapping(const dc_file *file) {
    char stem[DC_NAME_SIZE];
    bool table = stem_of(file->path, stem);
    return file->within_workbook ? dc_name_is_mapping_sheet(stem)
                                 : table && dc_ends_with(stem, ".mapping");
}

bool dc_name_comes_first(const char *path) {
    char stem[DC_NAME_SIZE];
    return stem_of(path, stem) &&
           (dc_equal_any_case(stem, "market") || dc_ends_with(stem, ".mapping"));
}

bool dc_name_is_clutter(const char *path) {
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
