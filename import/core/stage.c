/* Packs a file's records into a bucket for each day and kind, and moves the buckets to a temporary
 * file when they grow large. */
#include "import/core/stage.h"

#include "import/text/bounds.h"
#include "import/text/scratch.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* A packed record is the struct's first bytes, a bit for each slot in use, and then those slots.
 * Numbers that lie outside it follow it whole. */
enum {
    HEAD_SIZE = offsetof(dc_record, minutes) + sizeof(int16_t),
    MOST_PACKED = sizeof(dc_record) + sizeof(double[DC_MAX_OUTSIDE_NUMBERS]) +
                  (size_t)DC_RECORD_TEXTS * DC_NAME_SIZE + 8,
    MOST_HELD = 4 << 20
};

_Static_assert(DC_RECORD_NUMBERS + DC_RECORD_TEXTS <= 32, "each slot has a bit in a uint32_t");

static size_t pack(const dc_record *record, char *out) {
    uint32_t used = 0;
    char *at = out + HEAD_SIZE + sizeof used;
    for (int i = 0; i < DC_RECORD_NUMBERS; i++) {
        if (!isnan(record->number[i])) {
            used |= 1U << i;
            at = mempcpy(at, &record->number[i], sizeof(double));
        }
    }
    for (int i = 0; i < DC_RECORD_TEXTS; i++) {
        if (record->text[i]) {
            used |= 1U << (DC_RECORD_NUMBERS + i);
            at = mempcpy(at, record->text[i], strnlen(record->text[i], DC_NAME_SIZE - 1));
            *at++ = '\0';
        }
    }
    memcpy(mempcpy(out, record, HEAD_SIZE), &used, sizeof used);
    return (size_t)(at - out);
}

static const char *unpack(const char *at, dc_record *record) {
    uint32_t used = 0;
    memcpy(record, at, HEAD_SIZE);
    memcpy(&used, at + HEAD_SIZE, sizeof used);
    at += HEAD_SIZE + sizeof used;
    for (int i = 0; i < DC_RECORD_NUMBERS; i++, used >>= 1) {
        record->number[i] = NAN;
        if (used & 1) {
            memcpy(&record->number[i], at, sizeof(double));
            at += sizeof(double);
        }
    }
    for (int i = 0; i < DC_RECORD_TEXTS; i++, used >>= 1) {
        record->text[i] = used & 1 ? at : NULL;
        at += used & 1 ? strlen(at) + 1 : 0;
    }
    return at;
}

static size_t pack_with_outside(const dc_record *record, size_t outside_size, char *out) {
    dc_record names = dc_record_new(record->line, record->period);
    memcpy(names.text, record->text, sizeof names.text);
    size_t size = pack(&names, out);
    memcpy(out + size, record->outside, outside_size);
    return size + outside_size;
}

/* A bucket starts with its part. */
static int compare_parts(const void *one, const void *other) {
    const dc_part *a = one;
    const dc_part *b = other;
    return a->date != b->date ? DC_COMPARE(a->date, b->date) : DC_COMPARE(a->kind, b->kind);
}

/* Points `recent` at the part's bucket. */
static dc_status find_bucket(dc_stage *stage, const dc_part *part) {
    size_t count = stage->buckets.count;
    if (count && compare_parts(&stage->buckets.at[stage->recent].part, part) == 0)
        return DAYCLEAR_OK;
    size_t first = dc_lower_bound(part, stage->buckets.at, count, sizeof(dc_bucket), compare_parts);
    if (first == count || compare_parts(&stage->buckets.at[first].part, part) != 0) {
        dc_bucket bucket = {
            .part = {part->kind, part->date, part->period_minutes, part->basis, NULL, 0}};
        DC_TRY(DC_PUSH(stage->arena, &stage->buckets, bucket));
        memmove(&stage->buckets.at[first + 1], &stage->buckets.at[first],
                (count - first) * sizeof bucket);
        stage->buckets.at[first] = bucket;
    }
    stage->recent = first;
    return DAYCLEAR_OK;
}

static dc_status spill(dc_stage *stage) {
    dc_error *error = stage->arena->error;
    if (stage->spill_fd < 0)
        DC_TRY(dc_scratch_open(&stage->spill_fd, error));
    for (size_t i = 0; i < stage->buckets.count; i++) {
        dc_bucket *bucket = &stage->buckets.at[i];
        if (bucket->held.size == 0)
            continue;
        DC_TRY(dc_scratch_write(stage->spill_fd, bucket->held.bytes, bucket->held.size, error));
        DC_TRY(DC_PUSH(stage->arena, &bucket->spilled,
                       (dc_extent){stage->spilled_bytes, bucket->held.size}));
        stage->spilled_bytes += (int64_t)bucket->held.size;
        dc_buffer_free(&bucket->held);
    }
    stage->held_bytes = 0;
    return DAYCLEAR_OK;
}

dc_status dc_stage_add(dc_stage *stage, const dc_part *part, const dc_record *record) {
    dc_error *error = stage->arena->error;
    char day[DC_DATE_SIZE];
    DC_TRY(find_bucket(stage, part));
    dc_bucket *bucket = &stage->buckets.at[stage->recent];
    if (part->period_count > bucket->part.period_count)
        bucket->part.period_count = part->period_count;
    /* A standing row for a whole day says nothing of the length of its periods. */
    bool timed = record->period > 0 || !dc_kinds[part->kind].standing;
    if (timed && !bucket->timed)
        bucket->part.period_minutes = part->period_minutes;
    bucket->timed = bucket->timed || timed;
    if (bucket->part.basis != part->basis ||
        (timed && bucket->part.period_minutes != part->period_minutes &&
         dc_kind_is_pool_or_study(part->kind)))
        return DC_FAIL(error, "line %d: the %s differs from that of earlier rows for %s",
                       record->line,
                       bucket->part.basis != part->basis ? "basis" : "length of the period",
                       dc_part_day_text(part, day));
    if (timed && part->period_minutes < bucket->part.period_minutes)
        bucket->part.period_minutes = part->period_minutes;
    if (++bucket->part.count > DC_MAX_DAY_ROWS)
        return DC_FAIL(error, "line %d: more rows for %s than the limit of %d a day", record->line,
                       dc_part_day_text(part, day), DC_MAX_DAY_ROWS);
    char packed[MOST_PACKED];
    size_t outside_size = (size_t)dc_kinds[part->kind].outside_numbers * sizeof(double);
    size_t size =
        outside_size ? pack_with_outside(record, outside_size, packed) : pack(record, packed);
    int16_t minutes = (int16_t)(record->period > 0 ? part->period_minutes : 0);
    memcpy(packed + offsetof(dc_record, minutes), &minutes, sizeof minutes);
    DC_TRY(dc_buffer_append(&bucket->held, packed, size, error));
    stage->held_bytes += size;
    return stage->held_bytes > MOST_HELD ? spill(stage) : DAYCLEAR_OK;
}

static void unpack_all(const char *bytes, size_t size, dc_part *part, double *outside) {
    size_t width = (size_t)dc_kinds[part->kind].outside_numbers;
    for (size_t at = 0; at < size; part->count++) {
        dc_record *record = &part->records[part->count];
        at = (size_t)(unpack(bytes + at, record) - bytes);
        if (record->minutes == part->period_minutes)
            record->minutes = 0;
        if (width) {
            record->outside =
                memcpy(&outside[part->count * width], bytes + at, width * sizeof *outside);
            at += width * sizeof *outside;
        }
    }
}

dc_status dc_stage_load(dc_stage *stage, size_t bucket, dc_arena *arena, dc_part *part) {
    const dc_bucket *from = &stage->buckets.at[bucket];
    *part = from->part;
    DC_TRY(DC_ALLOC(arena, part->records, part->count));
    double *outside = NULL;
    DC_TRY(DC_ALLOC(arena, outside, part->count * (size_t)dc_kinds[part->kind].outside_numbers));
    part->count = 0;
    for (size_t i = 0; i < from->spilled.count; i++) {
        dc_extent extent = from->spilled.at[i];
        char *bytes = NULL;
        size_t got = 0;
        DC_TRY(DC_ALLOC(arena, bytes, extent.size));
        DC_TRY(dc_read_at(stage->spill_fd, extent.offset, bytes, extent.size, &got, arena->error));
        if (got != extent.size)
            return DC_FAIL(arena->error, "a temporary file was cut short");
        unpack_all(bytes, got, part, outside);
    }
    unpack_all(from->held.bytes, from->held.size, part, outside);
    return DAYCLEAR_OK;
}

void dc_stage_free(dc_stage *stage) {
    for (size_t i = 0; i < stage->buckets.count; i++)
        dc_buffer_free(&stage->buckets.at[i].held);
    if (stage->spill_fd >= 0)
        close(stage->spill_fd);
}
