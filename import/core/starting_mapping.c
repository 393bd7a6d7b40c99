/* Tries each native kind on a surveyed table, pairing fields with headings by their usual words,
 * and writes the best fit as a mapping. */
#include "import/core/starting_mapping.h"

#include "base/c_locale.h"
#include "import/core/wide.h"

#include <string.h>

/* What counts for a kind, and against it. */
enum { PER_REQUIRED = 4, PER_OPTIONAL = 1, PER_CONSTANT = -1, PER_GAP = -6, FOR_ITS_WORD = 5 };

/* A heading fits a word that it contains; one of fewer letters than this, only if it is the word.
 */
enum { SHORTEST_PART = 3 };

typedef struct {
    const char *name, *words;
} synonyms;

#define PLACE_WORDS "zone|area|bus|node|location|region|country|point|gebiet|zona|name"
#define VOLUME_WORDS "quantity|volume|qty|menge|energia|quantita|cantidad|amount|mw|mwh"
#define PRICE_WORDS "price|lmp|lbmp|spp|mcp|preis|precio|prezzo|prix|pris"

static const synonyms field_words[] = {
    {"zone", PLACE_WORDS},
    {"bus", "bus|node|zone|area|location|region"},
    {"location", PLACE_WORDS},
    {"side", "side|buysell|sale|purchase|direction|seite|purpose|ordertype|bidtype|tipo"},
    {"price", PRICE_WORDS},
    {"quantity_mw", VOLUME_WORDS},
    {"order_id", "orderid|bidid|blockid|id"},
    {"participant", "participant|trader|owner|company|agent"},
    {"from_zone", "from|source|origin|out"},
    {"to_zone", "to|tozone|toarea|sink|destination|in"},
    {"from_bus", "from|fbus|bus0"},
    {"to_bus", "to|tobus|tonode|tbus|bus1"},
    {"capacity_mw", "capacity|ntc|atc|limit"},
    {"flow_mw", "flow|exchange"},
    {"demand_mw", "demand|load|consumption|last"},
    {"unit", "unit|generator|plant|resource|asset|gen|name"},
    {"line", "line|branch|name|id"},
    {"reactance", "reactance|x"},
    {"limit_mw", "limit|rating|capacity|snom"},
    {"min_mw", "pmin|minimum|minmw|minoutput|mingen|min"},
    {"max_mw", "pmax|maximum|maxmw|capacity|pnom|avail|forecast|max"},
    {"marginal_cost", "marginal|variable|srmc|cost"},
    {"startup_cost", "startupcost|startcost"},
    {"fuel", "fuel|carrier|technology"}};

/* Words in a file's name, title or header that tell its kind. */
static const synonyms kind_words[] = {
    {"orders", "order|bid|offer|curve"},     {"published_prices", PRICE_WORDS "|elspot|eur|€"},
    {"demand", "demand|load|consumption"},   {"availability", "avail|wind|solar|renewable"},
    {"capacities", "capacit|ntc|atc"},       {"published_flows", "flow"},
    {"units", "unit|generator|plant|fleet"}, {"lines", "line|branch"}};

static const char *const side_words[] = {
    [DC_BUY] = "b|bid|buy|purchase|demand|kauf|compra|c|acquisto|achat",
    [DC_SELL] = "s|ask|offer|off|sell|sale|supply|verkauf|venta|v|vendita|vente"};

typedef struct {
    dc_kind kind;
    int score;
    int position[DC_MAX_FIELDS]; /* of each field's column; DC_NONE if it has none */
    int heading_column;          /* as in dc_wide_spec */
} guess;

static const char *words_for(const synonyms *list, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(list[i].name, name) == 0)
            return list[i].words;
    return "";
}

static bool has_word(const char *key, const char *word) {
    return strlen(word) >= SHORTEST_PART
               ? strstr(key, word) != NULL
               : strcmp(key, word) == 0 || (strcmp(word, "mw") == 0 && dc_ends_with(key, word));
}

static bool has_any_word(const char *key, const char *words) {
    for (char word[DC_NAME_SIZE]; dc_next_key(&words, word);)
        if (has_word(key, word))
            return true;
    return false;
}

static bool is_spare(const dc_survey *survey, const guess *g, size_t at) {
    for (int i = 0; i < DC_MAX_FIELDS; i++)
        if (g->position[i] == (int)at)
            return false;
    return *survey->header->cell[at] && !survey->is_time[at] &&
           !dc_heading_is_auxiliary(survey->header->key[at]);
}

static bool is_textual(const dc_field *field) {
    return dc_field_is_text(field) || field->type == DC_FIELD_SIDE;
}

/* The first spare column whose heading has the earliest of the words. Text is preferred for names,
 * as an ISO's file has both a node's number and its name. */
static int find_by_words(const dc_survey *survey, const guess *g, const dc_field *field,
                         const char *words, bool any_content) {
    dc_content wanted = is_textual(field) ? DC_HOLDS_TEXT : DC_HOLDS_NUMBERS;
    for (char word[DC_NAME_SIZE]; dc_next_key(&words, word);)
        for (size_t at = 0; at < survey->header->count; at++)
            if ((any_content
                     ? strcmp(survey->header->key[at], word) == 0
                     : survey->content[at] == wanted && has_word(survey->header->key[at], word)) &&
                is_spare(survey, g, at))
                return (int)at;
    return DC_NONE;
}

/* How many spare columns hold such content, and where the first is. */
static int count_spare(const dc_survey *survey, const guess *g, dc_content content, int *first) {
    int count = 0;
    for (size_t at = survey->header->count; at-- > 0;) {
        if (survey->content[at] == content && is_spare(survey, g, at)) {
            *first = (int)at;
            count++;
        }
    }
    return count;
}

static void pair_fields(const dc_survey *survey, guess *g) {
    const dc_field *fields = dc_kinds[g->kind].fields;
    for (int i = 0; i < DC_MAX_FIELDS; i++)
        g->position[i] = DC_NONE;
    for (int i = 0; fields[i].name; i++)
        g->position[i] = find_by_words(survey, g, &fields[i], fields[i].name, true);
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; fields[i].name; i++) {
            const char *words = words_for(field_words, DC_COUNT(field_words), fields[i].name);
            bool skip = dc_field_has(&fields[i], DC_OPTIONAL) && !is_textual(&fields[i]) &&
                        !dc_kinds[g->kind].standing;
            if (g->position[i] < 0 && !skip)
                g->position[i] = find_by_words(survey, g, &fields[i], words, pass == 1);
        }
    }
}

/* A kind with one value may have it in every further column, or in the only one. */
static void place_value(const dc_survey *survey, guess *g) {
    int value = dc_only_value_field(g->kind);
    int first = DC_NONE;
    if (value < 0)
        return;
    int *at = &g->position[value];
    if (survey->heading_time >= 0 && !dc_kinds[g->kind].standing) {
        *at = DC_NONE;
        g->heading_column = survey->heading_time;
    } else if (*at < 0) {
        int numbers = count_spare(survey, g, DC_HOLDS_NUMBERS, &first);
        if (numbers > 1 && g->position[0] < 0 && value > 0)
            g->heading_column = DC_FIRST_FIELD_COLUMN;
        else
            *at = numbers == 1 ? first
                               : find_by_words(survey, g, &dc_kinds[g->kind].fields[value],
                                               "value|mw", false);
    }
    if (g->position[0] < 0 && g->heading_column != DC_FIRST_FIELD_COLUMN &&
        count_spare(survey, g, DC_HOLDS_TEXT, &first) == 1)
        g->position[0] = first;
}

static bool is_from_wide(const guess *g, int index) {
    return g->heading_column >= 0 && (index == dc_only_value_field(g->kind) ||
                                      DC_FIRST_FIELD_COLUMN + index == g->heading_column);
}

static bool is_gap(const dc_survey *survey, const guess *g, int index) {
    const dc_field *field = &dc_kinds[g->kind].fields[index];
    return g->position[index] < 0 && !dc_field_has(field, DC_OPTIONAL) && !is_from_wide(g, index) &&
           !(survey->has_range && dc_is_last_period(g->kind, field));
}

static bool may_be_one_name(dc_kind kind, const dc_field *field) {
    return field->type == DC_FIELD_LOCATION ||
           (field->type == DC_FIELD_NAME && dc_kind_is_pool(kind) && !dc_kinds[kind].standing);
}

static guess try_kind(const dc_survey *survey, dc_kind kind, const char *name_key,
                      const char *title_key) {
    guess g = {kind, .heading_column = DC_NONE};
    const char *words = words_for(kind_words, DC_COUNT(kind_words), dc_kinds[kind].name);
    pair_fields(survey, &g);
    for (int i = 0; dc_kinds[kind].fields[i].name; i++)
        if (g.position[i] >= 0)
            g.score +=
                dc_field_has(&dc_kinds[kind].fields[i], DC_OPTIONAL) ? PER_OPTIONAL : PER_REQUIRED;
    place_value(survey, &g);
    for (int i = 0; dc_kinds[kind].fields[i].name; i++)
        if (is_gap(survey, &g, i))
            g.score += may_be_one_name(kind, &dc_kinds[kind].fields[i]) ? PER_CONSTANT : PER_GAP;
    bool named = has_any_word(name_key, words) || has_any_word(name_key, dc_kinds[kind].name);
    g.score += named ? FOR_ITS_WORD : has_any_word(title_key, words) ? FOR_ITS_WORD / 2 : 0;
    /* The common kinds come before the rest. */
    g.score += *words ? PER_OPTIONAL : 0;
    return g;
}

static guess best_guess(const dc_survey *survey, const char *file_name) {
    char name_key[DC_NAME_SIZE];
    char title_key[DC_MESSAGE_SIZE] = "";
    guess best = {DC_KIND_COUNT};
    bool timed = dc_survey_has_period(survey) || survey->heading_time >= 0;
    dc_key_of(file_name, name_key);
    for (const dc_sample_row *row = survey->sample.at; row <= survey->header; row++)
        for (size_t at = 0; at < row->count; at++)
            dc_append(title_key, sizeof title_key, " ", "%s", row->key[at]);
    for (int kind = 0; kind < DC_NATIVE_KINDS; kind++) {
        guess g = try_kind(survey, (dc_kind)kind, name_key, title_key);
        g.score += dc_kinds[kind].standing == timed ? PER_GAP : 0;
        if (best.kind == DC_KIND_COUNT || g.score > best.score)
            best = g;
    }
    return best;
}

/* ---- Writing it ---- */

typedef struct {
    const dc_survey *survey;
    const guess *guess;
    dc_buffer text;
    dc_error *error;
} writer;

static dc_status put_row(writer *w, const char *prefix, const char *key, const char *value) {
    const char *quote = strpbrk(value, ",\"") ? "\"" : "";
    DC_TRY(dc_buffer_format(&w->text, w->error, "%s%s,%s", prefix, key, quote));
    for (; *value; value++) {
        const char *letter = (unsigned char)*value < ' ' ? " " : value;
        DC_TRY(dc_buffer_append(&w->text, letter, 1, w->error));
        if (*letter == '"')
            DC_TRY(dc_buffer_append(&w->text, letter, 1, w->error));
    }
    return dc_buffer_format(&w->text, w->error, "%s\n", quote);
}

/* A bar would set off alternatives. A heading matches whatever its punctuation. */
static dc_status put_column(writer *w, const char *field, int position) {
    char heading[DC_NAME_SIZE];
    dc_format(heading, sizeof heading, "%s", w->survey->header->cell[position]);
    for (char *mark = strpbrk(heading, "|#"); mark; mark = strpbrk(mark, "|#"))
        *mark = ' ';
    if (!*heading)
        dc_format(heading, sizeof heading, "#%d", position + 1);
    return put_row(w, "column.", field, heading);
}

static dc_status put_time(writer *w) {
    const dc_survey *survey = w->survey;
    dc_kind kind = w->guess->kind;
    for (int role = 0; role <= DC_MINUTE_COLUMN; role++)
        if (survey->time[role] >= 0 && dc_native_column(kind, role).names)
            DC_TRY(put_column(w, dc_native_column(kind, role).names, survey->time[role]));
    if (dc_kinds[kind].standing)
        return DAYCLEAR_OK;
    if (!dc_survey_has_period(survey) && !dc_is_time_column(w->guess->heading_column))
        DC_TRY(put_row(w, "column.", dc_period_name(kind), ""));
    if (survey->in_utc)
        DC_TRY(put_row(w, "", "file_timezone", "UTC"));
    return put_row(w, "", "timezone", "");
}

/* Minutes between the first two different times of day, if a period may be that long; else 0. */
static int minutes_between_rows(const dc_survey *survey) {
    int first_s = DC_NONE;
    int at = DC_NONE;
    for (int role = DC_HOUR_COLUMN; role >= DC_START_COLUMN; role--)
        at = survey->time[role] >= 0 ? survey->time[role] : at;
    for (size_t i = survey->header_index + 1; at >= 0 && i < survey->sample.count; i++) {
        const dc_sample_row *row = &survey->sample.at[i];
        dc_spelled_time time;
        if ((size_t)at >= row->count || !dc_spell_time(row->cell[at], &time))
            continue;
        first_s = first_s < 0 ? time.start.time_s : first_s;
        int minutes = (time.start.time_s - first_s) / 60;
        if (minutes != 0)
            return minutes == 5 || minutes == 15 || minutes == 30 ? minutes : 0;
    }
    return 0;
}

static dc_status put_minutes(writer *w) {
    enum { HALF_HOURS = 46, QUARTER_HOURS = 92 }; /* the fewest in a day */
    char text[DC_NUMBER_SIZE];
    size_t columns = dc_is_time_column(w->guess->heading_column) ? w->survey->header->count : 0;
    int minutes = columns > QUARTER_HOURS ? 15
                  : columns > HALF_HOURS  ? 30
                                          : minutes_between_rows(w->survey);
    return minutes ? put_row(w, "", "period_minutes", dc_format_number(minutes, text))
                   : DAYCLEAR_OK;
}

static dc_status put_sides(writer *w, int at) {
    const dc_sample *sample = &w->survey->sample;
    for (int side = DC_BUY; side <= DC_SELL; side++) {
        const char *word = "";
        for (size_t i = w->survey->header_index + 1; i < sample->count; i++)
            if ((size_t)at < sample->at[i].count &&
                dc_key_among(sample->at[i].key[at], side_words[side]))
                word = sample->at[i].cell[at];
        if (!dc_equal_any_case(word, dc_side_names[side]))
            DC_TRY(put_row(w, "", dc_side_names[side], word));
    }
    return DAYCLEAR_OK;
}

/* A heading such as "Volume (kWh)" or "Price [ct/kWh]" says what unit its column is in. */
static dc_status put_unit(writer *w, const dc_field *field, const char *heading) {
    static const char *const volume_units[] = {"kWh", "MWh", "GWh", "kW", "GW"};
    char key[DC_NAME_SIZE];
    dc_key_of(heading, key);
    if (field->type == DC_FIELD_PRICE && dc_ends_with(key, "kwh"))
        return put_row(w, "", "price_unit",
                       has_any_word(key, "ctkwh|cent") ? "cent-per-kWh" : "per-kWh");
    bool volume = field->type == DC_FIELD_VOLUME || field->type == DC_FIELD_FLOW;
    for (size_t i = 0; volume && i < DC_COUNT(volume_units); i++)
        if (dc_ends_with(key, volume_units[i]) && !dc_ends_with(field->name, "mwh"))
            return put_row(w, "", "volume_unit", volume_units[i]);
    return DAYCLEAR_OK;
}

static dc_status put_field(writer *w, int index) {
    const guess *g = w->guess;
    const dc_field *field = &dc_kinds[g->kind].fields[index];
    int at = g->position[index];
    if (is_gap(w->survey, g, index))
        return may_be_one_name(g->kind, field) ? put_row(w, "value.", field->name, "A")
                                               : put_row(w, "column.", field->name, "");
    if (at < 0)
        return DAYCLEAR_OK;
    DC_TRY(put_column(w, field->name, at));
    if (field->type == DC_FIELD_SIDE)
        return put_sides(w, at);
    return dc_field_has(field, DC_OPTIONAL) ? DAYCLEAR_OK
                                            : put_unit(w, field, w->survey->header->cell[at]);
}

static bool has_same_cell(const dc_sample_row *a, const dc_sample_row *b, int at) {
    return at < 0 || ((size_t)at < a->count && (size_t)at < b->count &&
                      strcmp(a->cell[at], b->cell[at]) == 0);
}

/* An ISO's table may have several rows for one time and place, such as a price and its parts. The
 * first column of text that tells two such rows apart becomes a filter. */
static dc_status put_filter(writer *w) {
    const dc_survey *survey = w->survey;
    const guess *g = w->guess;
    const dc_sample_row *first = survey->header + 1;
    if (!dc_kinds[g->kind].unique || survey->header_index + 1 == survey->sample.count)
        return DAYCLEAR_OK;
    for (const dc_sample_row *row = first + 1; row < survey->sample.at + survey->sample.count;
         row++) {
        bool same = true;
        for (int role = 0; role <= DC_MINUTE_COLUMN; role++)
            same = same && has_same_cell(first, row, survey->time[role]);
        for (int place = 0; place < dc_kinds[g->kind].places; place++)
            same = same && has_same_cell(first, row, g->position[place]);
        for (size_t at = 0; same && at < first->count && at < survey->header->count; at++)
            if (survey->content[at] == DC_HOLDS_TEXT && is_spare(survey, g, at) &&
                !has_same_cell(first, row, (int)at) && dc_is_name(survey->header->cell[at]) &&
                !strpbrk(survey->header->cell[at], ",\""))
                return put_row(w, "keep.", survey->header->cell[at], first->cell[at]);
    }
    return DAYCLEAR_OK;
}

static dc_status put_wide(writer *w, const char *file_name) {
    const dc_survey *survey = w->survey;
    const guess *g = w->guess;
    char skipped[DC_NAME_SIZE] = "";
    for (size_t at = 0; g->heading_column == DC_FIRST_FIELD_COLUMN && at < survey->header->count;
         at++) {
        bool read = false;
        for (int role = 0; role <= DC_MINUTE_COLUMN; role++)
            read = read || survey->time[role] == (int)at;
        if (survey->is_time[at] ? !read
                                : survey->content[at] > DC_HOLDS_NUMBERS && is_spare(survey, g, at))
            dc_append(skipped, sizeof skipped, "|", "%s", survey->header->cell[at]);
    }
    DC_TRY(put_row(w, "", "headings", dc_native_column(g->kind, g->heading_column).names));
    DC_TRY(put_row(w, "", "cells", dc_kinds[g->kind].fields[dc_only_value_field(g->kind)].name));
    if (*skipped)
        DC_TRY(put_row(w, "", "skip", skipped));
    return put_row(w, "", "files", file_name);
}

static dc_status put_mapping(writer *w, const char *file_name) {
    const dc_kind_info *kind = &dc_kinds[w->guess->kind];
    DC_TRY(put_row(w, "", "key", "value"));
    DC_TRY(put_row(w, "", "table", kind->name));
    DC_TRY(put_time(w));
    DC_TRY(put_minutes(w));
    for (int i = 0; kind->fields[i].name; i++)
        DC_TRY(put_field(w, i));
    DC_TRY(put_filter(w));
    return w->guess->heading_column >= 0 ? put_wide(w, file_name) : DAYCLEAR_OK;
}

dc_status dc_starting_mapping(dc_survey *survey, const char *file_name, dc_arena *arena,
                              const char **text) {
    dc_survey_find_time(survey, true);
    guess g = best_guess(survey, file_name);
    writer w = {survey, &g, .error = arena->error};
    dc_status status = put_mapping(&w, file_name);
    *text = status == DAYCLEAR_OK ? dc_arena_text(arena, w.text.bytes) : NULL;
    dc_buffer_free(&w.text);
    return DC_CHECK(*text);
}
