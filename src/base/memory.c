/* An arena is a list of blocks, each filled from its start. Nothing is freed alone: a vector that
 * grows leaves its old items behind until the arena is reset. */
#include "base/memory.h"

#include "base/c_locale.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A sanitizer sees an overrun only where each allocation is a block of its own. */
#ifdef DC_SANITIZE
enum { SMALLEST_BLOCK = 0, ALIGNMENT = 1 };
#else
enum { SMALLEST_BLOCK = 64 * 1024, ALIGNMENT = _Alignof(max_align_t) };
#endif

struct dc_arena_block {
    struct dc_arena_block *next;
    size_t used, size;
    _Alignas(max_align_t) char bytes[];
};

static void *take(dc_arena *arena, size_t count, size_t size) {
    if (size && count > SIZE_MAX / 4 / size) {
        dc_error_set(arena->error, "out of memory");
        return NULL;
    }
    size_t need = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    struct dc_arena_block *block = arena->blocks;
    if (!block || block->size - block->used < need) {
        size_t room = need > SMALLEST_BLOCK ? need : SMALLEST_BLOCK;
        room = room > arena->next_block_size ? room : arena->next_block_size;
        block = malloc(sizeof *block + room);
        if (!block) {
            dc_error_set(arena->error, "out of memory");
            return NULL;
        }
        *block = (struct dc_arena_block){.next = arena->blocks, .size = room};
        arena->blocks = block;
        arena->next_block_size = 0;
    }
    block->used += need;
    return block->bytes + block->used - need;
}

void *dc_arena_alloc(dc_arena *arena, size_t count, size_t size) {
    void *items = take(arena, count, size);
    return items ? memset(items, 0, count * size) : NULL;
}

void *dc_arena_copy(dc_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = take(arena, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

char *dc_arena_text(dc_arena *arena, const char *text) {
    return dc_arena_copy(arena, text, strlen(text) + 1, 1);
}

static dc_status buffer_vformat(dc_buffer *buffer, dc_error *error, const char *format,
                                va_list arguments) DC_PRINTF(3, 0);

static dc_status buffer_vformat(dc_buffer *buffer, dc_error *error, const char *format,
                                va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = dc_vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return DC_FAIL_SYSTEM(error, "cannot format text");
    DC_TRY(dc_buffer_reserve(buffer, (size_t)length, error));
    if (dc_vsnprintf(buffer->bytes + buffer->size, (size_t)length + 1, format, arguments) != length)
        return DC_FAIL_SYSTEM(error, "cannot format text");
    buffer->size += strlen(buffer->bytes + buffer->size);
    return DAYCLEAR_OK;
}

char *dc_arena_format(dc_arena *arena, const char *format, ...) {
    dc_buffer buffer = {0};
    va_list arguments;
    va_start(arguments, format);
    dc_status status = buffer_vformat(&buffer, arena->error, format, arguments);
    va_end(arguments);
    char *text = status == DAYCLEAR_OK ? dc_arena_text(arena, buffer.bytes) : NULL;
    dc_buffer_free(&buffer);
    return text;
}

void dc_arena_reset(dc_arena *arena) {
    if (SMALLEST_BLOCK > 0 && arena->blocks && !arena->blocks->next) {
        arena->blocks->used = 0;
        return;
    }
    size_t total = 0;
    for (const struct dc_arena_block *block = arena->blocks; block; block = block->next)
        total += block->used;
    dc_arena_free(arena);
    arena->next_block_size = SMALLEST_BLOCK > 0 ? total + total / 4 : 0;
}

void dc_arena_free(dc_arena *arena) {
    while (arena->blocks) {
        struct dc_arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->next_block_size = 0;
}

void dc_arena_adopt(dc_arena *arena, dc_arena *other) {
    struct dc_arena_block **end = &arena->blocks;
    while (*end)
        end = &(*end)->next;
    *end = other->blocks;
    other->blocks = NULL;
}

void *dc_vector_grow(dc_arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    size_t larger = count < 4 ? 8 : 2 * count;
    void *moved = take(arena, larger, size);
    if (!moved)
        return items;
    *capacity = larger;
    return count ? memcpy(moved, items, count * size) : moved;
}

int dc_compare_numbers(const void *a, const void *b) {
    return DC_COMPARE(*(const double *)a, *(const double *)b);
}

void dc_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    /* Exchange files and stored rows mostly come in order already. */
    const char *bytes = items;
    for (size_t i = 1; i < count; i++) {
        if (compare(bytes + (i - 1) * size, bytes + i * size) > 0) {
            qsort(items, count, size, compare);
            return;
        }
    }
}

size_t dc_lower_bound(const void *key, const void *items, size_t count, size_t size,
                      int (*compare)(const void *, const void *)) {
    size_t first = 0;
    for (size_t end = count; first < end;) {
        size_t middle = (first + end) / 2;
        if (compare(key, (const char *)items + middle * size) > 0)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

dc_status dc_buffer_reserve(dc_buffer *buffer, size_t more, dc_error *error) {
    if (buffer->bytes && more < buffer->capacity - buffer->size)
        return DAYCLEAR_OK;
    if (more > SIZE_MAX / 4 - buffer->size)
        return DC_NO_MEMORY(error);
    size_t capacity = buffer->size + buffer->size / 2 + more + 64;
    char *bytes = realloc(buffer->bytes, capacity);
    if (!bytes)
        return DC_NO_MEMORY(error);
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return DAYCLEAR_OK;
}

dc_status dc_buffer_append(dc_buffer *buffer, const void *bytes, size_t size, dc_error *error) {
    DC_TRY(dc_buffer_reserve(buffer, size, error));
    if (size)
        memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
    buffer->bytes[buffer->size] = '\0';
    return DAYCLEAR_OK;
}

dc_status dc_buffer_format(dc_buffer *buffer, dc_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    dc_status status = buffer_vformat(buffer, error, format, arguments);
    va_end(arguments);
    return status;
}

void dc_buffer_free(dc_buffer *buffer) {
    free(buffer->bytes);
    *buffer = (dc_buffer){0};
}
