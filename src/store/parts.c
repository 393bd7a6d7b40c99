#include "store/parts.h"

#include "statements.h"
#include "store/markets.h"
#include "store/records.h"

#include <string.h>
#include <time.h>

/* A place's periods are written as letters, four periods to each. */
enum { MASK_LETTERS = DC_MAX_PERIODS / 4 + 1 };

/* What tells a part from the others of its day and kind. */
typedef struct {
    char digest[DC_DIGEST_SIZE];
    int first_period, last_period;
    const char *places; /* each after a separator, and followed by its periods; empty: all */
} footprint;

static void digest_part(const dc_part *part, char out[DC_DIGEST_SIZE]) {
    enum { ROW_SIZE = DC_MAX_FIELDS * DC_NAME_SIZE };
    char bytes[4 * ROW_SIZE];
    char *at = bytes;
    dc_digest digest;
    dc_digest_start(&digest);
    dc_digest_add_text(&digest, dc_kinds[part->kind].name);
    dc_digest_add_text(&digest, dc_basis_names[part->basis]);
    for (const dc_record *record = part->records; record < part->records + part->count; record++) {
        *at++ = (char)record->period;
        *at++ = record->side;
        for (const dc_field *field = dc_kinds[part->kind].fields; field->name; field++) {
            dc_value value = dc_record_value(record, field);
            *at++ = (char)value.type;
            if (value.type == DC_REAL || value.type == DC_INTEGER)
                at = mempcpy(at, &value.real, sizeof value.real);
            else if (value.type == DC_TEXT && field->type != DC_FIELD_SIDE)
                at = mempcpy(at, value.text, strnlen(value.text, DC_NAME_SIZE - 1) + 1);
        }
        if (at > bytes + sizeof bytes - ROW_SIZE - ROW_SIZE) {
            dc_digest_add(&digest, bytes, (size_t)(at - bytes));
            at = bytes;
        }
    }
    dc_digest_add(&digest, bytes, (size_t)(at - bytes));
    dc_digest_finish(&digest, out);
}

static int compare_places(const void *a, const void *b) {
    return dc_record_compare_place(a, b, 2);
}

static dc_status list_places(dc_arena *arena, const dc_part *part, dc_buffer *list) {
    DC_VECTOR(dc_record) places = {0};
    for (size_t i = 0; i < part->count; i = dc_part_group_end(part, i)) {
        const dc_record *first = &part->records[i];
        dc_record place = {.line = first->period, .side = first->side, .text = {"", ""}};
        memcpy(place.text, first->text, (size_t)dc_kinds[part->kind].places * sizeof(char *));
        DC_TRY(DC_PUSH(arena, &places, place));
    }
    dc_sort(places.at, places.count, sizeof *places.at, compare_places);
    for (size_t i = 0; i < places.count; i++) {
        const dc_record *place = &places.at[i];
        if (i == 0 || compare_places(place - 1, place) != 0) {
            DC_TRY(dc_buffer_format(list, arena->error, DC_SEPARATOR "%s>%s>%d>%0*d",
                                    place->text[0], place->text[1], place->side, MASK_LETTERS, 0));
        }
        char *letter = &list->bytes[list->size - MASK_LETTERS + (size_t)place->line / 4];
        *letter = (char)(*letter | 1 << place->line % 4);
    }
    return DAYCLEAR_OK;
}

static dc_status measure(dc_arena *arena, const dc_delivery *delivery, const dc_part *part,
                         footprint *print) {
    digest_part(part, print->digest);
    print->first_period = part->records[0].period;
    print->last_period = dc_part_last_period(part);
    print->places = "";
    if (delivery->all_places || dc_kinds[part->kind].whole)
        return DAYCLEAR_OK;
    dc_buffer list = {0};
    dc_status status = list_places(arena, part, &list);
    if (status == DAYCLEAR_OK)
        status = DC_CHECK(print->places = dc_arena_text(arena, list.bytes));
    dc_buffer_free(&list);
    return status;
}

static bool share_a_place(const char *ours, const char *theirs) {
    size_t length = strlen(theirs);
    if (!*ours || !*theirs)
        return true;
    for (size_t size = 0; *ours; ours += size + MASK_LETTERS) {
        size = 1 + strcspn(ours + 1, DC_SEPARATOR) - MASK_LETTERS;
        const char *same = memmem(theirs, length, ours, size);
        for (size_t i = size; same && i < size + MASK_LETTERS && same[i]; i++)
            if (ours[i] & same[i] & 0xF)
                return true;
    }
    return false;
}

/* A pipe's name says nothing of what came through it. */
static bool is_same_file(const char *a, const char *b) {
    return strcmp(a, b) == 0 && !dc_starts_with(a, "/dev/") && !dc_starts_with(a, "/proc/");
}

static bool clashes(const dc_delivery *delivery, const footprint *print, const dc_value *rival) {
    return is_same_file(delivery->file, dc_as_text(rival[5])) ||
           (print->first_period <= dc_as_int(rival[3]) &&
            dc_as_int(rival[2]) <= print->last_period &&
            share_a_place(print->places, dc_as_text(rival[4])));
}

static bool is_among(const dc_ids *ids, int64_t id) {
    for (size_t i = 0; i < ids->count; i++)
        if (ids->at[i] == id)
            return true;
    return false;
}

static dc_status make_room(dc_store *store, dc_delivery *delivery, const dc_part *part,
                           const footprint *print, const dc_result *rivals) {
    for (size_t i = 0; i < rivals->rows; i++) {
        const dc_value *rival = dc_row(rivals, i);
        const char *kind = dc_kinds[part->kind].name;
        char day[DC_DATE_SIZE];
        dc_part_day_text(part, day);
        const char *of = part->date == DC_EVERY_DAY ? "for" : "of";
        if (!dc_kinds[part->kind].whole && !clashes(delivery, print, rival)) {
            /* A second fleet in one market is more often a forgotten --market. */
            if (part->date == DC_EVERY_DAY && i == 0 &&
                !is_among(delivery->siblings, dc_as_int(rival[0])))
                dc_append(delivery->remarks, DC_MESSAGE_SIZE, "; ", "adds to the %s that %s gave",
                          kind, dc_as_text(rival[5]));
            continue;
        }
        if (is_among(delivery->siblings, dc_as_int(rival[0])))
            return DC_FAIL(store->error,
                           "the %s %s %s overlap those of %s, in the same import; join the two "
                           "files, or import this one alone with --replace or --market",
                           kind, of, day, dc_as_text(rival[5]));
        if (!delivery->replace)
            return DC_FAIL(store->error,
                           "the %s %s %s differ from those that market %s holds, from %s; "
                           "--replace overwrites them, and --market NAME keeps both",
                           kind, of, day, delivery->market->name, dc_as_text(rival[5]));
        DC_TRY(dc_store_run(store, dc_sql_replace_part, DC_VALUES(rival[0])));
        if (delivery->replaced.count == 0)
            dc_append(delivery->remarks, DC_MESSAGE_SIZE, "; ",
                      "replaces what %s gave, first for %s", dc_as_text(rival[5]), day);
        DC_TRY(DC_PUSH(delivery->arena, &delivery->replaced, dc_as_int(rival[0])));
    }
    return DAYCLEAR_OK;
}

static dc_status record_file(dc_store *store, dc_delivery *delivery) {
    char now[DC_INSTANT_SIZE];
    if (delivery->id)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_new_id(store, &delivery->id));
    dc_instant_text(time(NULL), now);
    return dc_store_run(store, dc_sql_add_import,
                        DC_VALUES(dc_int(delivery->id), dc_int(delivery->market->id),
                                  dc_text(delivery->file), dc_text(delivery->sha256),
                                  dc_int(delivery->bytes), dc_text(delivery->format),
                                  dc_text(now)));
}

static dc_status insert_part(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                             int64_t day_id, const dc_part *part, const footprint *print) {
    const dc_kind_info *kind = &dc_kinds[part->kind];
    int64_t part_id = 0;
    DC_TRY(record_file(store, delivery));
    DC_TRY(dc_store_new_id(store, &part_id));
    DC_TRY(DC_PUSH(delivery->arena, &delivery->parts, part_id));
    DC_TRY(dc_store_run(store, dc_sql_add_part,
                        DC_VALUES(dc_int(part_id), day_id ? dc_int(day_id) : dc_text(NULL),
                                  dc_int(delivery->id), dc_text(kind->name), dc_int(kind->aside),
                                  dc_text(dc_basis_names[part->basis]), dc_int(print->first_period),
                                  dc_int(print->last_period), dc_int((int64_t)part->count),
                                  dc_text(print->digest), dc_text(print->places),
                                  dc_int(delivery->market->id))));
    DC_TRY(dc_records_insert(store, arena, part_id, part));
    delivery->days_stored +=
        day_id && (delivery->rows_stored == 0 || delivery->last_stored != part->date);
    delivery->last_stored = part->date;
    delivery->rows_stored += (long)part->count;
    return kind->aside ? DAYCLEAR_OK
                       : dc_day_refresh_digest(store, arena, delivery->market, day_id);
}

dc_status dc_delivery_add(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                          const dc_part *part) {
    if (part->count == 0)
        return DAYCLEAR_OK;
    footprint print;
    int64_t day_id = 0;
    dc_result rivals;
    DC_TRY(measure(arena, delivery, part, &print));
    DC_TRY(dc_day_ensure(store, arena, delivery->market, part, &day_id));
    DC_TRY(dc_store_select(store, arena, day_id ? dc_sql_rival_parts : dc_sql_undated_rival_parts,
                           DC_VALUES(dc_int(day_id ? day_id : delivery->market->id),
                                     dc_text(dc_kinds[part->kind].name)),
                           &rivals));
    for (size_t i = 0; i < rivals.rows; i++)
        if (strcmp(dc_as_text(dc_row(&rivals, i)[1]), print.digest) == 0)
            return DC_PUSH(delivery->arena, &delivery->parts, dc_as_int(dc_row(&rivals, i)[0]));
    DC_TRY(make_room(store, delivery, part, &print, &rivals));
    return insert_part(store, arena, delivery, day_id, part, &print);
}

/* What else a replaced part's file gave for that day goes with it, unless it has come again. */
static dc_status replace_siblings(dc_store *store, dc_arena *arena, const dc_delivery *delivery,
                                  int64_t part_id) {
    dc_result siblings;
    DC_TRY(
        dc_store_select(store, arena, dc_sql_sibling_parts, DC_VALUES(dc_int(part_id)), &siblings));
    for (size_t i = 0; i < siblings.rows; i++) {
        const dc_value *row = dc_row(&siblings, i);
        if (is_among(&delivery->parts, dc_as_int(row[0])) ||
            is_among(delivery->siblings, dc_as_int(row[0])))
            continue;
        DC_TRY(dc_store_run(store, dc_sql_replace_part, DC_VALUES(row[0])));
        DC_TRY(dc_day_refresh_digest(store, arena, delivery->market, dc_as_int(row[1])));
    }
    return DAYCLEAR_OK;
}

/* A path may be reused for each day's download, so days that are gone from it are not deleted. */
static dc_status remark_vanished(dc_store *store, dc_arena *arena, const dc_delivery *delivery) {
    dc_result held;
    DC_TRY(dc_store_select(store, arena, dc_sql_parts_of_file,
                           DC_VALUES(dc_int(delivery->market->id), dc_text(delivery->file)),
                           &held));
    for (size_t i = 0; i < held.rows && is_same_file(delivery->file, delivery->file); i++) {
        const dc_value *row = dc_row(&held, i);
        if (is_among(&delivery->parts, dc_as_int(row[0])))
            continue;
        dc_append(delivery->remarks, DC_MESSAGE_SIZE, "; ",
                  "the %s that this file once gave for %s are kept, though it "
                  "no longer has them",
                  dc_as_text(row[1]), dc_as_text(row[2]));
        break;
    }
    return DAYCLEAR_OK;
}

dc_status dc_delivery_finish(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                             bool changed) {
    dc_result known;
    DC_TRY(dc_store_select(store, arena, dc_sql_find_import,
                           DC_VALUES(dc_int(delivery->market->id), dc_text(delivery->sha256)),
                           &known));
    if (changed || known.rows == 0)
        DC_TRY(record_file(store, delivery));
    for (size_t i = 0; i < delivery->replaced.count; i++)
        DC_TRY(replace_siblings(store, arena, delivery, delivery->replaced.at[i]));
    DC_TRY(remark_vanished(store, arena, delivery));
    return delivery->replaced.count ? dc_store_run(store, dc_sql_drop_unused_parts, DC_NO_VALUES)
                                    : DAYCLEAR_OK;
}
