/* Holds a file's records by day and kind until all of it has been read. They spill to a temporary
 * file, so rows may come in any order and memory is bounded by the largest day. */
#ifndef DC_IMPORT_CORE_STAGE_H
#define DC_IMPORT_CORE_STAGE_H

#include "base/memory.h"
#include "market/input.h"

typedef struct {
    int64_t offset;
    size_t size;
} dc_extent;

typedef struct {
    dc_part part; /* without its records; with the shortest of their lengths */
    dc_buffer held;
    DC_VECTOR(dc_extent) spilled;
    bool timed; /* a row has stated the length of its periods */
} dc_bucket;

/* Initialise it as {.arena = ..., .spill_fd = -1}. */
typedef struct {
    dc_arena *arena;
    int spill_fd;
    DC_VECTOR(dc_bucket) buckets; /* by day, then kind */
    size_t recent, held_bytes;
    int64_t spilled_bytes;
} dc_stage;

/* `part` says where the record belongs, and how long its periods are. Only an auction's rows may
 * differ in that. The record's texts are copied. */
dc_status dc_stage_add(dc_stage *stage, const dc_part *part, const dc_record *record);

/* One bucket's records, in the order they came. */
dc_status dc_stage_load(dc_stage *stage, size_t bucket, dc_arena *arena, dc_part *part);

void dc_stage_free(dc_stage *stage);

#endif
