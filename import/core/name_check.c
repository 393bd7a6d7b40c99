/* Warns of misspelt names, which would otherwise create a new zone, bus or unit unnoticed.
 * Similarity alone proves little, as SUD and CSUD are both zones of Italy. A name is suspect if it
 * is also used less than the similar one: it has no orders, no line reaches it, or it is rare. */
#include "import/core/market_checks.h"

#include "import/core/misspelling.h"
#include "statements.h"

#include <string.h>

enum {
    MOST_WARNINGS = 20,
    RARITY = 4 /* a name is rare beside one that has this many times its rows */
};

/* What some row does with a name. */
enum {
    DEFINED = 1, /* gives the place orders, demand or a unit; or is a thing's undated row */
    LINKED = 2,  /* joins the place to another */
    DECLARED = 4 /* lists it as a bus or an area, which shows that it is meant */
};

typedef struct {
    const char *thing, *name, *key, *file;
    unsigned roles;
    int64_t rows;
    bool numeric, reported;
} usage;

typedef struct {
    dc_arena *arena;
    DC_VECTOR(usage) names; /* by thing */
    bool pool;
    dc_warnings *warnings;
} survey;

static unsigned role_named(const char *name) {
    int index = dc_choice((const char *const[]){"defined", "linked", "declared", NULL}, name);
    return index < 0 ? 0 : 1U << index;
}

static dc_status add_use(survey *s, const dc_value *row) {
    usage use = {dc_as_text(row[0]), dc_as_text(row[1]), .file = dc_as_text(row[4])};
    const usage *last = s->names.count ? &s->names.at[s->names.count - 1] : NULL;
    if (!last || strcmp(last->thing, use.thing) != 0 || strcmp(last->name, use.name) != 0) {
        char key[DC_NAME_SIZE];
        use.key = dc_arena_text(s->arena, dc_key_of(use.name, key));
        DC_TRY(DC_CHECK(use.key));
        use.numeric = !key[strspn(key, "0123456789")];
        DC_TRY(DC_PUSH(s->arena, &s->names, use));
    }
    usage *name = &s->names.at[s->names.count - 1];
    name->roles |= role_named(dc_as_text(row[2]));
    name->rows += dc_as_int(row[3]);
    s->pool = s->pool || strcmp(use.thing, "unit") == 0;
    return DAYCLEAR_OK;
}

static bool is_place(const usage *u) {
    return strcmp(u->thing, "zone") == 0;
}

/* Whether the name ends in a letter that stands for itself, as in "Zone A" or "unitB". */
static bool ends_in_a_label(const char *name) {
    size_t length = strlen(name);
    if (length < 2)
        return false;
    unsigned char before = (unsigned char)name[length - 2];
    unsigned char last = (unsigned char)name[length - 1];
    return strchr(" _-.", before) || (before >= 'a' && before <= 'z' && last >= 'A' && last <= 'Z');
}

static bool are_alike(const usage *a, const usage *b) {
    if (!dc_keys_nearly_match(a->key, b->key))
        return false;
    size_t length = strlen(a->key);
    bool last_differs = strlen(b->key) != length || a->key[length - 1] != b->key[length - 1];
    return !(last_differs && (ends_in_a_label(a->name) || ends_in_a_label(b->name)));
}

/* In what way `odd` is used less than `usual`; NULL if it is not. */
static const char *shortcoming(const survey *s, const usage *odd, const usage *usual) {
    unsigned lacks = usual->roles & ~odd->roles;
    if (odd->roles & DECLARED)
        return NULL;
    if ((lacks & DEFINED) && !is_place(odd))
        return "has only dated rows";
    if (lacks & DEFINED)
        return s->pool ? "has no unit and no demand" : "has no orders";
    if ((lacks & LINKED) && !(odd->roles & ~usual->roles))
        return "is joined to no other";
    if (!odd->roles && usual->roles)
        return "has no orders";
    bool rare =
        odd->roles == DEFINED && usual->roles == DEFINED && odd->rows * RARITY <= usual->rows;
    return rare ? "is rare" : NULL;
}

static const char *plural_of(const survey *s, const usage *u, char out[DC_NAME_SIZE]) {
    dc_format(out, DC_NAME_SIZE, "%ss", is_place(u) && s->pool ? "buse" : u->thing);
    return out;
}

static dc_status warn(survey *s, usage *odd, usage *usual, const char *why) {
    char things[DC_NAME_SIZE];
    odd->reported = usual->reported = true;
    if (s->warnings->count >= MOST_WARNINGS)
        return DAYCLEAR_OK;
    const char *message = dc_arena_format(
        s->arena, "\"%s\" and \"%s\" are read as two %s, and \"%s\" %s; is one of them misspelt?",
        usual->name, odd->name, plural_of(s, odd, things), odd->name, why);
    DC_TRY(DC_CHECK(message));
    return DC_PUSH(s->arena, s->warnings, (dc_warning){"name", odd->file, message});
}

static dc_status compare(survey *s, usage *a, usage *b) {
    if (*a->key && strcmp(a->key, b->key) == 0 && is_place(a) && !shortcoming(s, a, b))
        return warn(s, b, a, "differs only in its punctuation or accents");
    if (!are_alike(a, b))
        return DAYCLEAR_OK;
    /* Of a zone without lines and one without orders, the latter is the misspelt one. */
    usage *odd = shortcoming(s, a, b) ? a : b;
    usage *usual = odd == a ? b : a;
    const char *why = shortcoming(s, odd, usual);
    return why ? warn(s, odd, usual, why) : DAYCLEAR_OK;
}

/* A large grid has too many pairs of names to try them all. But two keys that are one edit apart
 * are equal once each has lost at most one byte, so only keys that share such a variant are tried.
 */
typedef struct {
    uint64_t hash;
    size_t name;
} variant;

typedef DC_VECTOR(variant) variants;

typedef struct {
    size_t a, b;
} name_pair;

typedef DC_VECTOR(name_pair) name_pairs;

static int compare_variants(const void *one, const void *other) {
    const variant *a = one;
    const variant *b = other;
    return a->hash != b->hash ? DC_COMPARE(a->hash, b->hash) : DC_COMPARE(a->name, b->name);
}

static int compare_pairs(const void *one, const void *other) {
    const name_pair *p = one;
    const name_pair *q = other;
    return p->a != q->a ? DC_COMPARE(p->a, q->a) : DC_COMPARE(p->b, q->b);
}

/* FNV-1a, of the key without the byte at `lost`. */
static uint64_t hash_without(const char *key, size_t lost) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; key[i]; i++)
        hash = i == lost ? hash : (hash ^ (unsigned char)key[i]) * 0x100000001B3U;
    return hash;
}

static dc_status add_variants(const survey *s, size_t name, variants *all) {
    const char *key = s->names.at[name].key;
    size_t length = strlen(key);
    /* Losing the terminator leaves the key whole. Of a run of equal bytes, one stands for all. */
    for (size_t lost = 0; length > 0 && lost <= length; lost++)
        if (lost == 0 || key[lost] != key[lost - 1])
            DC_TRY(DC_PUSH(s->arena, all, (variant){hash_without(key, lost), name}));
    return DAYCLEAR_OK;
}

static dc_status find_near_pairs(const survey *s, size_t first, size_t end, name_pairs *pairs) {
    variants all = {0};
    for (size_t name = first; name < end; name++)
        DC_TRY(add_variants(s, name, &all));
    dc_sort(all.at, all.count, sizeof(variant), compare_variants);
    for (size_t i = 0; i < all.count; i++)
        for (size_t k = i + 1; k < all.count && all.at[k].hash == all.at[i].hash; k++) {
            const usage *a = &s->names.at[all.at[i].name];
            const usage *b = &s->names.at[all.at[k].name];
            if (a != b && !(a->numeric && b->numeric) && dc_keys_nearly_match(a->key, b->key))
                DC_TRY(DC_PUSH(s->arena, pairs, (name_pair){all.at[i].name, all.at[k].name}));
        }
    dc_sort(pairs->at, pairs->count, sizeof(name_pair), compare_pairs);
    return DAYCLEAR_OK;
}

/* The names from `first` up to `end` are those of one kind of thing. */
static dc_status compare_near_names(survey *s, size_t first, size_t end) {
    name_pairs pairs = {0};
    DC_TRY(find_near_pairs(s, first, end, &pairs));
    for (size_t i = 0; i < pairs.count; i++)
        if (i == 0 || compare_pairs(&pairs.at[i - 1], &pairs.at[i]) != 0)
            DC_TRY(compare(s, &s->names.at[pairs.at[i].a], &s->names.at[pairs.at[i].b]));
    return DAYCLEAR_OK;
}

/* Two names for one zone need not be alike: DE in the orders, and DE-LU in the capacities. */
static dc_status match_leftovers(survey *s) {
    usage *cut_off = NULL;
    usage *empty = NULL;
    for (size_t i = 0; i < s->names.count; i++) {
        usage *u = &s->names.at[i];
        if (u->reported || !is_place(u))
            continue;
        cut_off = !cut_off && u->roles == DEFINED ? u : cut_off;
        empty = !empty && u->roles == LINKED ? u : empty;
    }
    return cut_off && empty && !s->pool
               ? warn(s, empty, cut_off, "has no orders, while the other is joined to no zone")
               : DAYCLEAR_OK;
}

dc_status dc_check_names(dc_store *store, dc_arena *arena, const dc_market *market,
                         dc_warnings *warnings) {
    survey s = {arena, .warnings = warnings};
    dc_result uses;
    DC_TRY(dc_store_select(store, arena, dc_sql_name_uses, DC_VALUES(dc_int(market->id)), &uses));
    for (size_t i = 0; i < uses.rows; i++)
        DC_TRY(add_use(&s, dc_row(&uses, i)));
    for (size_t first = 0, end = 0; first < s.names.count; first = end) {
        while (end < s.names.count && strcmp(s.names.at[end].thing, s.names.at[first].thing) == 0)
            end++;
        DC_TRY(compare_near_names(&s, first, end));
    }
    return match_leftovers(&s);
}
