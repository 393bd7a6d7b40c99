/* The mappings that the user gave to one import, and which of them read a file. */
#ifndef DC_IMPORT_CORE_USER_MAPPINGS_H
#define DC_IMPORT_CORE_USER_MAPPINGS_H

#include "base/digest.h"
#include "import/core/format.h"
#include "import/text/walk.h"

typedef struct {
    const dc_format_spec *format;
    const char *folder; /* where it was found, with its last slash; NULL: given with --mapping */
    char sha256[DC_DIGEST_SIZE];
} dc_user_mapping;

typedef struct {
    dc_arena *arena;
    DC_VECTOR(dc_user_mapping) all;
} dc_user_mappings;

typedef struct {
    dc_layout *at;
    size_t count, capacity;
    bool recognised;              /* some format nearly fits, if none does wholly */
    const char *starting_mapping; /* for a table that has none; may be NULL */
} dc_layouts;

/* Reads a mapping file, which was `found` among the data or else named, and adds its format. */
dc_status dc_user_mapping_add(dc_user_mappings *mappings, const dc_file *file, dc_source text,
                              bool found, dc_formats *formats);

/* NULL for a built-in format. */
const char *dc_user_mapping_sha256(const dc_user_mappings *mappings, const dc_format_spec *format);

/* False if the format is a mapping that is for files or sheets of other names. */
bool dc_format_reads_file(const dc_format_spec *format, const char *path, dc_source source);

/* The layouts in which to read a file whose best is known. If that is a user's mapping, they are
 * those of all mappings that fit its header and give something of their own. `name` is --format. */
dc_status dc_user_mappings_fit(const dc_user_mappings *mappings, const char *path, dc_source text,
                               const char *name, const dc_layout *best, dc_arena *arena,
                               dc_layouts *layouts);

#endif
