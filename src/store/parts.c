#include "store/parts.h"

#include "statements.h"
#include "store/markets.h"
#include "store/records.h"

#include <string.h>
#include <time.h>

/* What tells a part from the others of its day and kind. */
typedef struct {
    char digest[DC_DIGEST_SIZE];
    int first_period, last_period;
    const char *places; /* each between separators */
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
            if (value.type == DC_REAL)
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
    const dc_record *left = a;
    const dc_record *right = b;
    return dc_record_compare_place(left, right, 2);
}

static dc_status list_places(dc_arena *arena, const dc_part *part, dc_buffer *list) {
    DC_VECTOR(dc_record) places = {0};
    for (size_t i = 0; i < part->count; i = dc_part_group_end(part, i)) {
        dc_record place = {.side = part->records[i].side, .text = {"", ""}};
        memcpy(place.text, part->records[i].text,
               (size_t)dc_kinds[part->kind].places * sizeof(char *));
        DC_TRY(DC_PUSH(arena, &places, place));
    }
    dc_sort(places.at, places.count, sizeof *places.at, compare_places);
    DC_TRY(dc_buffer_append(list, DC_SEPARATOR, 1, arena->error));
    for (size_t i = 0; i < places.count; i++)
        if (i == 0 || compare_places(&places.at[i - 1], &places.at[i]) != 0)
            DC_TRY(dc_buffer_format(list, arena->error, "%s>%s>%d" DC_SEPARATOR,
                                    places.at[i].text[0], places.at[i].text[1], places.at[i].side));
    return DAYCLEAR_OK;
}

static dc_status measure(dc_arena *arena, const dc_part *part, footprint *print) {
    digest_part(part, print->digest);
    print->first_period = part->records[0].period;
    print->last_period = part->records[part->count - 1].period;
    dc_buffer list = {0};
    dc_status status = list_places(arena, part, &list);
    if (status == DAYCLEAR_OK)
        status = DC_CHECK(print->places = dc_arena_text(arena, list.bytes));
    dc_buffer_free(&list);
    return status;
}

static bool share_a_place(const char *ours, const char *theirs) {
    size_t length = strlen(theirs);
    for (const char *end; (end = strchr(ours + 1, DC_SEPARATOR[0])) != NULL; ours = end)
        if (memmem(theirs, length, ours, (size_t)(end - ours) + 1))
            return true;
    return false;
}

static bool clashes(const dc_delivery *delivery, const footprint *print, const dc_value *rival) {
    return strcmp(delivery->file, dc_as_text(rival[5])) == 0 ||
           (print->first_period <= dc_as_int(rival[3]) &&
            dc_as_int(rival[2]) <= print->last_period &&
            share_a_place(print->places, dc_as_text(rival[4])));
}

static dc_status make_room(dc_store *store, dc_delivery *delivery, const dc_part *part,
                           const footprint *print, const dc_result *rivals) {
    for (size_t i = 0; i < rivals->rows; i++) {
        const dc_value *rival = dc_row(rivals, i);
        char day[DC_DATE_SIZE];
        if (!clashes(delivery, print, rival))
            continue;
        if (!delivery->replace)
            return DC_FAIL(store->error,
                           "the %s of %s differ from those that market %s holds, from %s; "
                           "--replace overwrites them, and --market NAME keeps both",
                           dc_kinds[part->kind].name, dc_date_text(part->date, day),
                           delivery->market->name, dc_as_text(rival[5]));
        DC_TRY(dc_store_run(store, dc_sql_replace_part, DC_VALUES(rival[0])));
        delivery->parts_replaced++;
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
    DC_TRY(dc_store_run(store, dc_sql_add_part,
                        DC_VALUES(dc_int(part_id), dc_int(day_id), dc_int(delivery->id),
                                  dc_text(kind->name), dc_int(kind->published),
                                  dc_text(dc_basis_names[part->basis]), dc_int(print->first_period),
                                  dc_int(print->last_period), dc_int((int64_t)part->count),
                                  dc_text(print->digest), dc_text(print->places))));
    DC_TRY(dc_records_insert(store, arena, part_id, part));
    delivery->days_stored += delivery->rows_stored == 0 || delivery->last_stored != part->date;
    delivery->last_stored = part->date;
    delivery->rows_stored += (long)part->count;
    return kind->published ? DAYCLEAR_OK
                           : dc_day_refresh_digest(store, arena, delivery->market, day_id);
}

dc_status dc_delivery_add(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                          const dc_part *part) {
    if (part->count == 0)
        return DAYCLEAR_OK;
    footprint print;
    int64_t day_id = 0;
    dc_result rivals;
    DC_TRY(measure(arena, part, &print));
    DC_TRY(
        dc_day_ensure(store, arena, delivery->market, part->date, part->period_minutes, &day_id));
    DC_TRY(dc_store_select(store, arena, dc_sql_rival_parts,
                           DC_VALUES(dc_int(day_id), dc_text(dc_kinds[part->kind].name)), &rivals));
    for (size_t i = 0; i < rivals.rows; i++)
        if (strcmp(dc_as_text(dc_row(&rivals, i)[1]), print.digest) == 0)
            return DAYCLEAR_OK;
    DC_TRY(make_room(store, delivery, part, &print, &rivals));
    return insert_part(store, arena, delivery, day_id, part, &print);
}

dc_status dc_delivery_finish(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                             bool changed) {
    dc_result known;
    DC_TRY(dc_store_select(store, arena, dc_sql_find_import,
                           DC_VALUES(dc_int(delivery->market->id), dc_text(delivery->sha256)),
                           &known));
    if (changed || known.rows == 0)
        DC_TRY(record_file(store, delivery));
    return delivery->parts_replaced ? dc_store_run(store, dc_sql_drop_unused_parts, DC_NO_VALUES)
                                    : DAYCLEAR_OK;
}
