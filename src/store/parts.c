/* Stores a file's parts. A part is known by the digest of its sorted rows, so the same data is
 * stored once. Two current parts of one day and kind never cover the same period and place: a new
 * part that overlaps a stored one (its rival) replaces it, or is refused. */
#include "store/parts.h"

#include "statements.h"
#include "store/markets.h"
#include "store/records.h"
#include "store/warnings.h"

#include <limits.h>
#include <string.h>
#include <time.h>

/* A place's periods are a bit mask, written as text with four bits to a character. All masks of
 * a part have one length: the short one, which earlier releases wrote, unless it has no room for
 * the part's last period. */
enum { SHORT_MASK_LETTERS = 27, LONG_MASK_LETTERS = DC_MAX_PERIODS / 4 + 1 };

static size_t mask_letters(int64_t last_period) {
    return last_period / 4 < SHORT_MASK_LETTERS ? SHORT_MASK_LETTERS : LONG_MASK_LETTERS;
}

enum { MOST_WARNINGS = 10 };

/* The columns of rival_parts. */
enum { PART_ID, DIGEST, FIRST_PERIOD, LAST_PERIOD, PLACES, FILE_PATH, FORMAT, MINUTES };

/* A part of one length, with what tells it from the others of its day and kind. */
typedef struct {
    dc_part part;
    int minutes;     /* 0 if its rows have no periods */
    int64_t held_id; /* the stored part that has the same rows; 0 if there is none */
    char digest[DC_DIGEST_SIZE];
    int first_period, last_period;
    const char *places; /* each after a separator, and followed by its periods; empty: all */
} footprint;

typedef DC_VECTOR(footprint) footprints;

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
        /* The side needs one bit, which leaves room for the rest of the period. */
        *at++ = (char)(record->side | record->period >> CHAR_BIT << 1);
        for (const dc_field *field = dc_kinds[part->kind].fields; field->name; field++) {
            dc_value value = dc_record_value(record, field);
            if (dc_field_has(field, DC_ADDED_LATER)) {
                if (value.type == DC_NULL)
                    continue;
                /* Identifies the column, by a byte that is no dc_type. */
                *at++ = (char)(CHAR_MAX - (field - dc_kinds[part->kind].fields));
            }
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
    return dc_record_compare_place(a, b, 3);
}

static dc_status list_places(dc_arena *arena, const dc_part *part, size_t letters,
                             dc_buffer *list) {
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
            const char *third = place->text[2];
            DC_TRY(dc_buffer_format(list, arena->error, DC_SEPARATOR "%s>%s%s%s>%d>%0*d",
                                    place->text[0], place->text[1], third ? ">" : "",
                                    third ? third : "", place->side, (int)letters, 0));
        }
        char *letter = &list->bytes[list->size - letters + (size_t)place->line / 4];
        *letter = (char)(*letter | 1 << place->line % 4);
    }
    return DAYCLEAR_OK;
}

static dc_status measure(dc_arena *arena, const dc_delivery *delivery, footprint *print) {
    const dc_part *part = &print->part;
    digest_part(part, print->digest);
    print->first_period = part->records[0].period;
    print->last_period = dc_part_last_period(part);
    print->minutes = print->last_period > 0 ? part->period_minutes : 0;
    print->places = "";
    if (delivery->all_places || dc_kinds[part->kind].whole)
        return DAYCLEAR_OK;
    dc_buffer list = {0};
    dc_status status = list_places(arena, part, mask_letters(print->last_period), &list);
    if (status == DAYCLEAR_OK) {
        print->places = dc_arena_text(arena, list.bytes);
        status = DC_CHECK(print->places);
    }
    dc_buffer_free(&list);
    return status;
}

/* The shortest length comes first. */
static dc_status split_by_length(dc_arena *arena, const dc_delivery *delivery, const dc_part *part,
                                 footprints *prints) {
    for (size_t from = 0, end = 0; from < part->count; from = end) {
        footprint print = {.part = *part};
        int minutes = part->records[from].minutes;
        while (end < part->count && part->records[end].minutes == minutes)
            end++;
        print.part.records += from;
        print.part.count = end - from;
        print.part.period_minutes = minutes ? minutes : part->period_minutes;
        DC_TRY(measure(arena, delivery, &print));
        DC_TRY(DC_PUSH(arena, prints, print));
    }
    return DAYCLEAR_OK;
}

typedef struct {
    const char *text;
    size_t letters;
    int minutes;
} period_mask;

static bool mask_has(period_mask mask, int period) {
    return (size_t)period / 4 < mask.letters && mask.text[period / 4] >> period % 4 & 1;
}

/* Period 0, which stands for rows without one, meets only itself. */
static bool masks_meet(period_mask ours, period_mask theirs) {
    period_mask shorter = ours.minutes < theirs.minutes ? ours : theirs;
    period_mask longer = ours.minutes < theirs.minutes ? theirs : ours;
    int ratio = shorter.minutes ? longer.minutes / shorter.minutes : 1;
    int length = ratio > 1 ? ratio : 1;
    for (int period = 0; (size_t)period / 4 < shorter.letters; period++)
        if (mask_has(shorter, period) && mask_has(longer, (period + length - 1) / length))
            return true;
    return false;
}

static bool share_a_place(const footprint *print, const dc_value *rival) {
    const char *ours = print->places;
    const char *theirs = dc_as_text(rival[PLACES]);
    size_t length = strlen(theirs);
    size_t our_letters = mask_letters(print->last_period);
    size_t their_letters = mask_letters(dc_as_int(rival[LAST_PERIOD]));
    if (!*ours || !*theirs)
        return true;
    for (size_t size = 0; *ours; ours += size + our_letters) {
        size = 1 + strcspn(ours + 1, DC_SEPARATOR) - our_letters;
        const char *same = memmem(theirs, length, ours, size);
        if (same && strnlen(same + size, their_letters) == their_letters &&
            masks_meet((period_mask){ours + size, our_letters, print->minutes},
                       (period_mask){same + size, their_letters, (int)dc_as_int(rival[MINUTES])}))
            return true;
    }
    return false;
}

/* Simple orders of different lengths are different orders. Any other rows overlap in time. */
static bool overlaps(const footprint *print, const dc_value *rival) {
    int64_t minutes = dc_as_int(rival[MINUTES]);
    int64_t first = dc_as_int(rival[FIRST_PERIOD]);
    if (print->part.kind == DC_ORDERS && minutes != print->minutes)
        return false;
    return ((print->first_period == 0 && first == 0) ||
            ((int64_t)(print->first_period - 1) * print->minutes <
                 dc_as_int(rival[LAST_PERIOD]) * minutes &&
             (first - 1) * minutes < (int64_t)print->last_period * print->minutes)) &&
           share_a_place(print, rival);
}

/* The text is that of list_places, for a kind with one place: NAME>>SIDE>PERIODS. */
static dc_status read_coverage(const char *text, size_t size, size_t letters, dc_arena *arena,
                               dc_coverage *coverage) {
    period_mask mask = {text + size - letters, letters};
    for (int period = 1; period <= DC_MAX_PERIODS; period++)
        coverage->has_period[period] = mask_has(mask, period);
    int length = (int)(size - letters - strlen(">>0>"));
    coverage->name = dc_arena_format(arena, "%.*s", length, text);
    return DC_CHECK(coverage->name);
}

dc_status dc_day_coverage(dc_store *store, dc_arena *arena, int64_t day_id, dc_kind kind,
                          dc_coverages *coverages) {
    dc_result parts;
    *coverages = (dc_coverages){0};
    DC_TRY(dc_store_select(store, arena, dc_sql_rival_parts,
                           DC_VALUES(dc_int(day_id), dc_text(dc_kinds[kind].name)), &parts));
    for (size_t i = 0; i < parts.rows; i++) {
        const dc_value *part = dc_row(&parts, i);
        size_t letters = mask_letters(dc_as_int(part[LAST_PERIOD]));
        for (const char *at = dc_as_text(part[PLACES]); *at;) {
            dc_coverage coverage = {.file = dc_as_text(part[FILE_PATH])};
            size_t size = strcspn(at + 1, DC_SEPARATOR);
            if (size <= letters + strlen(">>0>"))
                return DC_FAIL(store->error, "the database is damaged: a part lists no place");
            DC_TRY(read_coverage(at + 1, size, letters, arena, &coverage));
            DC_TRY(DC_PUSH(arena, coverages, coverage));
            at += 1 + size;
        }
    }
    return DAYCLEAR_OK;
}

bool dc_path_is_pipe(const char *path) {
    return dc_starts_with(path, "/dev/") || dc_starts_with(path, "/proc/");
}

/* Whether the delivery is a new version of what a stored file gave. Each of a file's mappings gives
 * rows of its own. */
static bool is_same_source(const dc_delivery *delivery, const char *file, const char *format) {
    return strcmp(delivery->file, file) == 0 && !dc_path_is_pipe(file) &&
           (!delivery->mapped || strcmp(delivery->format, format) == 0);
}

static bool is_held_as(const footprint *print, const dc_value *rival) {
    return strcmp(dc_as_text(rival[DIGEST]), print->digest) == 0 &&
           dc_as_int(rival[MINUTES]) == print->minutes;
}

/* Rows that are stored already overlap nothing. They still replace the rows of another length that
 * their file no longer has. */
static bool clashes(const dc_delivery *delivery, const footprints *prints, const dc_value *rival) {
    bool has_news = false;
    bool has_length = false;
    bool overlap = false;
    for (const footprint *print = prints->at; print < prints->at + prints->count; print++) {
        if (print->held_id == dc_as_int(rival[PART_ID]))
            return false;
        has_news = has_news || !print->held_id;
        has_length = has_length || print->minutes == dc_as_int(rival[MINUTES]);
        overlap = overlap || (!print->held_id && overlaps(print, rival));
    }
    return overlap ||
           ((has_news || !has_length) &&
            (dc_kinds[prints->at->part.kind].whole ||
             is_same_source(delivery, dc_as_text(rival[FILE_PATH]), dc_as_text(rival[FORMAT]))));
}

/* Returns whether every length is held. Rows that refer to each other must stay together, so those
 * count as held only if they are all that the day has. */
static bool find_held(footprints *prints, const dc_result *rivals) {
    size_t held = 0;
    for (footprint *print = prints->at; print < prints->at + prints->count; print++) {
        for (size_t i = 0; i < rivals->rows && !print->held_id; i++)
            if (is_held_as(print, dc_row(rivals, i)))
                print->held_id = dc_as_int(dc_row(rivals, i)[PART_ID]);
        held += print->held_id != 0;
    }
    if (!dc_kinds[prints->at->part.kind].whole || (held == prints->count && held == rivals->rows))
        return held == prints->count;
    for (size_t i = 0; i < prints->count; i++)
        prints->at[i].held_id = 0;
    return false;
}

bool dc_ids_have(const dc_ids *ids, int64_t id) {
    for (size_t i = 0; i < ids->count; i++)
        if (ids->at[i] == id)
            return true;
    return false;
}

dc_status dc_delivery_warn(dc_delivery *delivery, const char *format, ...) {
    dc_error warning;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&warning, format, arguments);
    va_end(arguments);
    bool dropped = delivery->warnings.count == MOST_WARNINGS;
    for (size_t i = 0; i < delivery->warnings.count; i++)
        dropped = dropped || strcmp(delivery->warnings.at[i], warning.message) == 0;
    if (dropped)
        return DAYCLEAR_OK;
    const char *kept = dc_arena_text(delivery->arena, warning.message);
    return kept ? DC_PUSH(delivery->arena, &delivery->warnings, kept) : DAYCLEAR_FAILED;
}

/* *day_id is 0 for an undated part. */
static dc_status mark_part(dc_store *store, dc_arena *arena, int64_t part_id, bool replaced,
                           int64_t *day_id) {
    dc_result marked;
    DC_TRY(dc_store_select(store, arena, dc_sql_set_part_replaced,
                           DC_VALUES(dc_int(part_id), dc_int(replaced)), &marked));
    if (marked.rows == 0)
        return DC_FAIL(store->error, "another program changed the market meanwhile");
    *day_id = dc_as_int(dc_row(&marked, 0)[0]);
    return dc_store_run(store, dc_sql_forget_readings, DC_VALUES(dc_int(part_id)));
}

dc_status dc_parts_mark(dc_store *store, dc_arena *arena, const dc_market *market,
                        const dc_ids *parts, bool replaced) {
    dc_ids days = {0};
    for (size_t i = 0; i < parts->count; i++) {
        int64_t day_id = 0;
        DC_TRY(mark_part(store, arena, parts->at[i], replaced, &day_id));
        if (!dc_ids_have(&days, day_id))
            DC_TRY(DC_PUSH(arena, &days, day_id));
    }
    for (size_t i = 0; i < days.count; i++)
        DC_TRY(dc_day_refresh_digest(store, arena, market, days.at[i]));
    return DAYCLEAR_OK;
}

dc_status dc_parts_tidy(dc_store *store) {
    DC_TRY(dc_store_run(store, dc_sql_drop_unused_parts, DC_NO_VALUES));
    DC_TRY(dc_store_run(store, dc_sql_drop_empty_days, DC_NO_VALUES));
    dc_arena arena = {.error = store->error};
    dc_status status = dc_days_lengthen(store, &arena);
    dc_arena_free(&arena);
    return status;
}

/* "the orders of 2024-01-02". Returns `out`. */
static char *name_rows(const dc_part *part, char out[DC_NAME_SIZE]) {
    char day[DC_DATE_SIZE];
    dc_format(out, DC_NAME_SIZE, "the %s %s %s", dc_kinds[part->kind].name,
              part->date == DC_EVERY_DAY ? "for" : "of", dc_part_day_text(part, day));
    return out;
}

/* Records an overlap with another file of the same call. It does not fail yet, so that all
 * overlapping files are found. */
static dc_status add_rival(dc_delivery *delivery, const dc_part *part, const dc_value *rival) {
    char rows[DC_NAME_SIZE];
    name_rows(part, rows);
    if (delivery->rivals.count == 0 && strcmp(delivery->file, dc_as_text(rival[FILE_PATH])) == 0)
        dc_error_set(&delivery->clash, "the mappings %s and %s both give %s",
                     dc_as_text(rival[FORMAT]), delivery->format, rows);
    else if (delivery->rivals.count == 0)
        dc_error_set(&delivery->clash,
                     "%s overlap those of %s, in the same import; remove one of the two files, "
                     "join them, or import this one alone with --replace or --market",
                     rows, dc_as_text(rival[FILE_PATH]));
    return DC_PUSH(delivery->arena, &delivery->rivals, dc_as_int(rival[PART_ID]));
}

static dc_status replace_rival(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                               const dc_part *part, const dc_value *rival) {
    char text[DC_NAME_SIZE];
    int64_t day_id = 0;
    if (!delivery->replace)
        return DC_FAIL(store->error,
                       "%s differ from those that market %s holds, from %s; --replace overwrites "
                       "them, and --market NAME keeps both",
                       name_rows(part, text), delivery->market->name, dc_as_text(rival[FILE_PATH]));
    DC_TRY(mark_part(store, arena, dc_as_int(rival[PART_ID]), true, &day_id));
    if (delivery->replaced.count == 0)
        dc_append(delivery->remarks, DC_MESSAGE_SIZE, "; ", "replaces what %s gave, first for %s",
                  dc_as_text(rival[FILE_PATH]), dc_part_day_text(part, text));
    return DC_PUSH(delivery->arena, &delivery->replaced, dc_as_int(rival[PART_ID]));
}

static dc_status make_room(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                           footprints *prints, const dc_result *rivals) {
    const dc_part *part = &prints->at->part;
    bool held = find_held(prints, rivals);
    for (size_t i = 0; i < rivals->rows; i++) {
        const dc_value *rival = dc_row(rivals, i);
        /* One file may give two parts of a kind. */
        if (dc_ids_have(&delivery->parts, dc_as_int(rival[PART_ID])))
            continue;
        bool sibling = dc_ids_have(delivery->siblings, dc_as_int(rival[PART_ID]));
        if (clashes(delivery, prints, rival)) {
            DC_TRY(sibling ? add_rival(delivery, part, rival)
                           : replace_rival(store, arena, delivery, part, rival));
        } else if (part->date == DC_EVERY_DAY && i == 0 && !sibling && !held) {
            /* A second set of units in one market usually means that --market was forgotten. */
            dc_append(delivery->remarks, DC_MESSAGE_SIZE, "; ", "adds to the %s that %s gave",
                      dc_kinds[part->kind].name, dc_as_text(rival[FILE_PATH]));
        }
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
                             int64_t day_id, const footprint *print) {
    const dc_part *part = &print->part;
    const dc_kind_info *kind = &dc_kinds[part->kind];
    int64_t part_id = 0;
    DC_TRY(record_file(store, delivery));
    DC_TRY(dc_store_new_id(store, &part_id));
    DC_TRY(DC_PUSH(delivery->arena, &delivery->parts, part_id));
    DC_TRY(DC_PUSH(delivery->arena, &delivery->added, part_id));
    DC_TRY(dc_store_run(store, dc_sql_add_part,
                        DC_VALUES(dc_int(part_id), day_id ? dc_int(day_id) : dc_text(NULL),
                                  dc_int(delivery->id), dc_text(kind->name), dc_int(kind->aside),
                                  dc_text(dc_basis_names[part->basis]), dc_int(print->first_period),
                                  dc_int(print->last_period), dc_int((int64_t)part->count),
                                  dc_text(print->digest), dc_text(print->places),
                                  dc_int(delivery->market->id),
                                  print->minutes ? dc_int(print->minutes) : dc_text(NULL))));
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
    footprints prints = {0};
    int64_t day_id = 0;
    dc_result rivals;
    DC_TRY(split_by_length(arena, delivery, part, &prints));
    DC_TRY(dc_day_ensure(store, arena, delivery->market, part, &day_id));
    DC_TRY(dc_store_select(store, arena, day_id ? dc_sql_rival_parts : dc_sql_undated_rival_parts,
                           DC_VALUES(dc_int(day_id ? day_id : delivery->market->id),
                                     dc_text(dc_kinds[part->kind].name)),
                           &rivals));
    DC_TRY(make_room(store, arena, delivery, &prints, &rivals));
    for (const footprint *print = prints.at; print < prints.at + prints.count; print++) {
        if (print->held_id)
            DC_TRY(DC_PUSH(delivery->arena, &delivery->parts, print->held_id));
        else if (delivery->rivals.count == 0)
            DC_TRY(insert_part(store, arena, delivery, day_id, print));
    }
    return DAYCLEAR_OK;
}

/* Also replaces the other parts that the replaced part's file gave for that day, unless the new
 * file has them too. */
static dc_status replace_siblings(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                                  int64_t part_id) {
    dc_result siblings;
    dc_ids gone = {0};
    DC_TRY(
        dc_store_select(store, arena, dc_sql_sibling_parts, DC_VALUES(dc_int(part_id)), &siblings));
    for (size_t i = 0; i < siblings.rows; i++) {
        int64_t id = dc_as_int(dc_row(&siblings, i)[0]);
        if (dc_ids_have(&delivery->parts, id) || dc_ids_have(delivery->siblings, id))
            continue;
        DC_TRY(DC_PUSH(arena, &gone, id));
        DC_TRY(DC_PUSH(delivery->arena, &delivery->replaced, id));
    }
    return dc_parts_mark(store, arena, delivery->market, &gone, true);
}

/* A path may be reused for each day's download, so days that are gone from it are not deleted. */
static dc_status remark_vanished(dc_store *store, dc_arena *arena, const dc_delivery *delivery) {
    dc_result held;
    DC_TRY(dc_store_select(store, arena, dc_sql_parts_of_file,
                           DC_VALUES(dc_int(delivery->market->id), dc_text(delivery->file)),
                           &held));
    for (size_t i = 0; i < held.rows; i++) {
        const dc_value *row = dc_row(&held, i);
        if (!is_same_source(delivery, delivery->file, dc_as_text(row[3])) ||
            dc_ids_have(&delivery->parts, dc_as_int(row[0])))
            continue;
        dc_append(delivery->remarks, DC_MESSAGE_SIZE, "; ",
                  "the %s that this file once gave for %s are kept, though it no longer has them "
                  "(--prune removes them)",
                  dc_as_text(row[1]), dc_as_text(row[2]));
        break;
    }
    return DAYCLEAR_OK;
}

/* The file's warnings replace those that its parts had before. */
static dc_status save_warnings(dc_store *store, const dc_delivery *delivery) {
    for (size_t i = 0; i < delivery->parts.count; i++) {
        dc_value part = dc_int(delivery->parts.at[i]);
        DC_TRY(dc_store_run(store, dc_sql_delete_part_warnings, DC_VALUES(part)));
        /* The clean version of these rows has to be read again, to clear the warnings. */
        if (delivery->warnings.count > 0)
            DC_TRY(dc_store_run(store, dc_sql_forget_readings, DC_VALUES(part)));
        for (size_t w = 0; w < delivery->warnings.count; w++)
            DC_TRY(dc_store_run(
                store, dc_sql_add_part_warning,
                DC_VALUES(part, dc_text(delivery->file), dc_text(delivery->warnings.at[w]))));
    }
    return DAYCLEAR_OK;
}

static dc_status refuse_for_warnings(const dc_delivery *delivery, dc_error *error) {
    char all[DC_MESSAGE_SIZE] = "";
    for (size_t i = 0; i < delivery->warnings.count; i++)
        dc_append(all, sizeof all, "; ", "%s", delivery->warnings.at[i]);
    return DC_FAIL(error, DC_STRICT_REFUSAL "%s", all);
}

dc_status dc_delivery_finish(dc_store *store, dc_arena *arena, dc_delivery *delivery,
                             bool changed) {
    dc_result known;
    if (delivery->rivals.count > 0)
        return DC_FAIL(store->error, "%s", delivery->clash.message);
    if (delivery->strict && delivery->warnings.count > 0)
        return refuse_for_warnings(delivery, store->error);
    DC_TRY(dc_store_select(store, arena, dc_sql_find_import,
                           DC_VALUES(dc_int(delivery->market->id), dc_text(delivery->sha256)),
                           &known));
    if (changed || known.rows == 0)
        DC_TRY(record_file(store, delivery));
    for (size_t i = 0, overlapped = delivery->replaced.count; i < overlapped; i++)
        DC_TRY(replace_siblings(store, arena, delivery, delivery->replaced.at[i]));
    DC_TRY(save_warnings(store, delivery));
    return delivery->pruning ? DAYCLEAR_OK : remark_vanished(store, arena, delivery);
}
