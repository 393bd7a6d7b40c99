/* Follows each series through a day on which the clocks go back. A time in the repeated hour is the
 * second occurrence if the series had it before or, where a series has several rows a period, once
 * its times have gone back. The guess stands only if the series runs one way through the day and
 * has each of these times in both occurrences. */
#include "import/core/repeated_hour.h"

#include "import/core/table.h"

#include <string.h>

enum { BUCKETS = 1 << 16, SLOT_S = 300, SLOTS = 32 };

struct dc_series_day {
    dc_series_day *next;
    const char *key;
    int last_s; /* of the previous row, as since_s */
    bool started, rises, falls, went_back;
    bool several; /* rows for one time */
    /* A bit for each five minutes of the repeated hour. */
    uint32_t seen[2], marked_first, guessed;
    bool has_third;
    /* Of the first row with values that needed a guess; line 0 if none did. */
    int line, column;
    const char *label;
};

static uint32_t hash_of(const char *key) {
    const uint32_t fnv_basis = 2166136261U;
    const uint32_t fnv_prime = 16777619U;
    uint32_t hash = fnv_basis;
    for (; *key; key++)
        hash = (hash ^ (unsigned char)*key) * fnv_prime;
    return hash;
}

static dc_status find_series(dc_table *table, const dc_repeat_query *query, dc_series_day **found) {
    dc_repeated_hours *hours = &table->clock.repeated;
    char key[DC_MESSAGE_SIZE];
    dc_format(key, sizeof key, "%d", query->date);
    for (int column = 0; column < DC_MAX_COLUMNS; column++)
        if (query->series >> column & 1)
            dc_append(key, sizeof key, DC_SEPARATOR, "%s", dc_cell(table, column));
    if (!hours->buckets)
        DC_TRY(DC_ALLOC(table->arena, hours->buckets, BUCKETS));
    dc_series_day **bucket = &hours->buckets[hash_of(key) % BUCKETS];
    for (*found = *bucket; *found; *found = (*found)->next)
        if (strcmp((*found)->key, key) == 0)
            return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(table->arena, *found, 1));
    **found = (dc_series_day){*bucket, dc_arena_text(table->arena, key),
                              .falls = table->clock.proof_line[DC_RUNS_BACKWARDS] != 0};
    DC_TRY(DC_CHECK((*found)->key));
    *bucket = *found;
    return DAYCLEAR_OK;
}

static bool is_repeated(int since_s, const dc_repeat_query *query) {
    return since_s >= 0 && since_s < query->repeat_s;
}

static void follow(dc_series_day *s, const dc_repeat_query *query) {
    int step_s = s->started ? query->since_s - s->last_s : 0;
    if (s->started && is_repeated(s->last_s, query) && is_repeated(query->since_s, query)) {
        s->went_back |= s->falls ? step_s > 0 : step_s < 0;
    } else if (s->started) {
        s->rises |= step_s > 0;
        s->falls |= step_s < 0;
        s->several |= step_s == 0;
    }
    s->started = true;
    s->last_s = query->since_s;
}

static bool is_second(dc_table *table, dc_series_day *s, uint32_t slot) {
    if (s->marked_first & slot)
        return true;
    if (table->clock.proof_line[DC_HAS_MARKS])
        return false;
    /* A file that starts with its latest row has the second occurrence first. */
    bool again = s->several ? s->went_back : (s->seen[s->falls] & slot) != 0;
    s->has_third |= !s->several && (s->seen[0] & s->seen[1] & slot) != 0;
    return again != s->falls;
}

dc_status dc_repeated_hour_place(dc_table *table, const dc_repeat_query *query,
                                 dc_occurrence *occurrence) {
    dc_series_day *s = NULL;
    DC_TRY(find_series(table, query, &s));
    bool had_direction = s->rises || s->falls;
    follow(s, query);
    if (s->line && s->falls && !had_direction)
        dc_clock_learn(table, DC_RUNS_BACKWARDS);
    if (!is_repeated(query->since_s, query))
        return DAYCLEAR_OK;
    uint32_t slot = 1U << (query->since_s / SLOT_S % SLOTS);
    bool guessed = *occurrence == DC_UNMARKED;
    s->marked_first |= *occurrence == DC_FIRST_OCCURRENCE ? slot : 0;
    if (guessed)
        *occurrence = is_second(table, s, slot) ? DC_SECOND_OCCURRENCE : DC_FIRST_OCCURRENCE;
    s->seen[*occurrence == DC_SECOND_OCCURRENCE] |= slot;
    if (!guessed || query->empty || table->clock.proof_line[DC_HAS_MARKS])
        return DAYCLEAR_OK;
    s->guessed |= slot;
    if (s->line)
        return DAYCLEAR_OK;
    s->line = table->reader.line;
    s->column = query->column;
    s->label = dc_arena_text(table->arena, dc_cell(table, query->column));
    DC_TRY(DC_CHECK(s->label));
    return DC_PUSH(table->arena, &table->clock.repeated.with_repeats, s);
}

static const char *why_unclear(const dc_series_day *s) {
    bool unpaired = ((s->seen[0] ^ s->seen[1]) & s->guessed) != 0;
    if (s->rises && s->falls)
        return "the rows are not in the order of time";
    if (s->has_third || (s->several && unpaired))
        return "the rows do not show where the second begins";
    return unpaired ? "the file has it only once" : NULL;
}

dc_status dc_repeated_hours_check(dc_table *table) {
    const dc_repeated_hours *hours = &table->clock.repeated;
    for (size_t i = 0; i < hours->with_repeats.count; i++) {
        const dc_series_day *s = hours->with_repeats.at[i];
        const char *why = why_unclear(s);
        if (why) {
            table->reader.line = s->line;
            return DC_BAD_CELL(table, s->column,
                               "%.60s comes twice as the clocks go back, and %s; add its offset, "
                               "such as +01:00, or mark the hours A and B, as in 3B",
                               s->label, why);
        }
    }
    return DAYCLEAR_OK;
}
