/* Arenas, the vectors that live in them, and a growing byte buffer. */
#ifndef DC_BASE_MEMORY_H
#define DC_BASE_MEMORY_H

#include "base/error.h"

/* Owns everything allocated from it. Start one as {.error = ...}: a failed allocation returns NULL
 * and leaves its message there. */
typedef struct {
    dc_error *error;
    struct dc_arena_block *blocks;
    size_t next_block_size;
} dc_arena;

/* Zeroed; never NULL for a count of zero. */
void *dc_arena_alloc(dc_arena *arena, size_t count, size_t size);
void *dc_arena_copy(dc_arena *arena, const void *items, size_t count, size_t size);
char *dc_arena_text(dc_arena *arena, const char *text);
char *dc_arena_format(dc_arena *arena, const char *format, ...) DC_PRINTF(2, 3);

/* Ends every allocation, but keeps room for as much again: for loops over days. */
void dc_arena_reset(dc_arena *arena);
void dc_arena_free(dc_arena *arena);

/* Takes over the other's allocations, and leaves it empty. */
void dc_arena_adopt(dc_arena *arena, dc_arena *other);

#define DC_CHECK(pointer) ((pointer) ? DAYCLEAR_OK : DAYCLEAR_FAILED)
#define DC_ALLOC(arena, pointer, count)                                                            \
    DC_CHECK((pointer) = dc_arena_alloc(arena, (size_t)(count), sizeof(__typeof__(*(pointer)))))

#define DC_VECTOR(type)                                                                            \
    struct {                                                                                       \
        __typeof__(type) *at;                                                                      \
        size_t count, capacity;                                                                    \
    }

/* Returns the items with room for one more. On failure they stay as they were, and full. */
void *dc_vector_grow(dc_arena *arena, void *items, size_t count, size_t *capacity, size_t size);

#define DC_PUSH(arena, vector, ...)                                                                \
    ((vector)->at = dc_vector_grow(arena, (vector)->at, (vector)->count, &(vector)->capacity,      \
                                   sizeof(__typeof__(*(vector)->at))),                             \
     (vector)->at && (vector)->count < (vector)->capacity                                          \
         ? ((vector)->at[(vector)->count++] = (__VA_ARGS__), DAYCLEAR_OK)                          \
         : DAYCLEAR_FAILED)

/* qsort that accepts an empty vector. */
void dc_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/* The place of the first sorted item that is not below the key; `compare` is as for bsearch. */
size_t dc_lower_bound(const void *key, const void *items, size_t count, size_t size,
                      int (*compare)(const void *, const void *));

/* An index that stands for nothing. */
enum { DC_NONE = -1 };

#define DC_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* For dc_sort, on doubles. */
int dc_compare_numbers(const void *a, const void *b);

/* Bytes on the heap, followed by a NUL once anything has been appended. */
typedef struct {
    char *bytes;
    size_t size, capacity;
} dc_buffer;

dc_status dc_buffer_reserve(dc_buffer *buffer, size_t more, dc_error *error);
dc_status dc_buffer_append(dc_buffer *buffer, const void *bytes, size_t size, dc_error *error);
dc_status dc_buffer_format(dc_buffer *buffer, dc_error *error, const char *format, ...)
    DC_PRINTF(3, 4);
void dc_buffer_free(dc_buffer *buffer);

#endif
