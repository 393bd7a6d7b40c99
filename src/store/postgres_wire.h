/* Values in PostgreSQL's wire formats. */
#ifndef DC_STORE_POSTGRES_WIRE_H
#define DC_STORE_POSTGRES_WIRE_H

#include "base/memory.h"
#include "base/value.h"

/* The type to declare for a parameter; 0 leaves it to the server. */
unsigned dc_wire_type(const dc_value *value);

/* The data of a binary COPY. */
dc_status dc_wire_copy(dc_buffer *out, size_t columns, dc_values values, dc_error *error);

/* A cell of a binary result, NUL-ended as libpq gives it. An array is unpacked into the arena. */
dc_status dc_wire_read_binary(unsigned type, const char *bytes, size_t size, dc_arena *arena,
                              dc_value *value);

/* A cell of a text result: numbers and booleans become what SQLite would give. */
dc_value dc_wire_read_text(unsigned type, const char *text);

#endif
