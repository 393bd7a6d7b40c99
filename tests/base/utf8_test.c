/* No message or name is cut within a character, or holds bytes that are not UTF-8. */
#include "tests/support.h"

#include "base/utf8.h"

#define TOKYO "東京電力管内東京電力管内東京電力管内"

TEST(ON_SQLITE, a_precision_cuts_between_characters) {
    char out[DC_NAME_SIZE];
    dc_format(out, sizeof out, "%.4s|%.1f|%.5s|%.2s|%.2s|%d", "東京", 1.5, "a😀😀", "aé", "東", 7);
    assert_string_equal(out, "東|1.5|a😀|a||7");
    assert_string_equal(dc_arena_format(&t.arena, "%.4s-%.6s", "東京", "東京都"), "東-東京");
    for (size_t size = 1; size < 20; size++) {
        dc_format(out, size, "%.4s%.8s é", "東京", TOKYO);
        assert_true(dc_is_utf8(out) && dc_starts_with("東東京 é", out));
    }
}

TEST(ON_SQLITE, a_path_keeps_its_bytes_and_a_message_does_not) {
    char path[DC_NAME_SIZE];
    dc_format(path, sizeof path, "%.*s", 4, "caf\xe9/orders.csv");
    assert_string_equal(path, "caf\xe9");
    dc_error_set(&t.error, "%s é \xed\xa0\x80 \xe6\x9d", path);
    assert_string_equal(t.error.message, "caf? é ??? ??");
}

TEST(ON_BOTH, a_refusal_quotes_whole_characters) {
    const char *shifts[] = {"", "a", "ab"};
    for (size_t i = 0; i < DC_COUNT(shifts); i++) {
        const char *word = text("%s" TOKYO TOKYO TOKYO, shifts[i]);
        const char *files[] = {text(ORDERS "2024-01-15,1,A,sell,%s,1\n", word),
                               text(ORDERS "2024-01-15,1,A,%s,1,1\n", word),
                               text(ORDERS "%s,1,A,sell,1,1\n", word), text("%s\n1\n", word)};
        for (size_t file = 0; file < DC_COUNT(files); file++) {
            put_file("orders.csv", files[file]);
            assert_fails(try_import("orders.csv"), "東京電力管内");
            assert_true(dc_is_utf8(dayclear_message(db())));
            assert_null(strchr(dayclear_message(db()), '?'));
        }
    }
}

TEST(ON_BOTH, a_file_name_in_another_encoding_is_shown_as_utf8) {
    put_file("m/caf\xe9.csv", ORDERS "2024-01-15,1,A,sell,1,1\n");
    put_file("m/th\xe9.csv", ORDERS "2024-01-16,1,A,sell,x,1\n");
    ending end = command("import", "m");
    assert_contains(end.out, "m/caf?.csv: 1 row");
    assert_contains(end.err, "m/th?.csv: line 2");
    assert_true(dc_is_utf8(end.out) && dc_is_utf8(end.err));
}
