/* A JSON file being read as an input, with errors that name the line and what the value belongs to.
 */
#ifndef DC_IMPORT_CORE_JSON_H
#define DC_IMPORT_CORE_JSON_H

#include "import/core/table.h"

#include <jansson.h>

typedef struct {
    dc_table *table;
    const char *owner; /* of the values being read, for messages */
    /* Jansson keeps no line numbers, so a cursor follows the reader through the text. */
    const char *text, *cursor;
    int depth;        /* of the objects and lists that are open at the cursor */
    int member_depth; /* of the keys that dc_json_enter moves to */
} dc_json;

#define DC_BAD_JSON(in, format, ...)                                                               \
    DC_BAD_CELL((in)->table, DC_NO_COLUMN, "%s: " format, (in)->owner, __VA_ARGS__)

/* Parses the table's whole file, and hands its root to `read`. */
dc_status dc_json_read(dc_table *table, dc_status (*read)(dc_json *in, json_t *root));

/* Whether the start of a file has one of the NULL-ended keys. */
bool dc_json_has_key(const char *start, const char *const *keys);

/* Moves the table's line to a key of the root, or to line 1 if there is none such. */
void dc_json_turn_to(dc_json *in, const char *key);

/* The same for a key of the object that the root has under `outer_key`. */
void dc_json_turn_to_inner(dc_json *in, const char *outer_key, const char *key);

/* Moves the line on to the next member of that key's object, and makes it the owner. Call it for
 * each member in turn. `noun` says what the member is, as in "a unit". */
dc_status dc_json_enter(dc_json *in, const char *name, const char *noun);

/* `json` may be NULL, and is then missing. true and false are 1 and 0. `key` is for messages. */
dc_status dc_json_number(dc_json *in, const json_t *json, const char *key, double *value);

/* A list of `count` numbers, one for each period. `count_name` says where the count comes from. */
dc_status dc_json_series(dc_json *in, const json_t *list, const char *key, int count,
                         const char *count_name, double *values);

#endif
