/* The check of includes that make lint runs, on small trees made for it. */
#include "tests/support.h"

/* What the check says of a tree with one file, and its exit status. */
static char *verdict(const char *path, const char *include) {
    shell("rm -rf tree; mkdir -p tree/src tree/import");
    put_file(text("tree/%s", path), text("/* A file. */\n#include %s\n", include));
    shell("if sh '%s/tests/tools/check-layers.sh' tree; then echo allowed; else echo refused; fi "
          ">verdict",
          t.root);
    return file_text("verdict");
}

TEST(ON_SQLITE, an_include_may_stay_in_its_folder_or_run_downward) {
    static const char *const allowed[][2] = {
        {"src/auction/search/a.c", "\"auction/prices/rules.h\""},
        {"src/pricing/a.h", "\"commitment/commitment.h\""},
        {"import/core/a.c", "\"store/store.h\""},
        {"src/base/a.h", "\"dayclear.h\""},
        {"src/verify/a.c", "\"statements.h\""},
        {"src/store/a.c", "<sqlite3.h>"},
        {"src/market/a.c", "<sys/stat.h>"}};
    for (size_t i = 0; i < DC_COUNT(allowed); i++)
        assert_string_equal(verdict(allowed[i][0], allowed[i][1]), "allowed\n");
}

TEST(ON_SQLITE, an_include_that_breaks_the_levels_is_refused_with_its_line) {
    static const char *const refused[][3] = {
        {"src/market/a.c", "\"store/store.h\"", ":2: market may not include store/store.h"},
        {"src/market/a.c", "<store/store.h>", ":2: market may not include"},
        {"src/market/a.c", "\"src/store/store.h\"", ":2: market may not include"},
        {"src/market/a.c", "\"market/../store/store.h\"", ":2: market/../store/store.h must be"},
        {"src/store/a.h", "\"import/import.h\"", ":2: store may not include"},
        {"src/report/a.c", "\"replay/replay.h\"", ":2: report may not include"},
        {"src/study/siting/a.c", "\"statements.h\"", ":2: study may not include"},
        {"src/verify/a.c", "\"auction/auction.h\"", ":2: verify may not include"},
        {"src/verify/a.c", "\"network/grid.h\"", ":2: verify may not include"},
        {"src/replay/a.c", "<libpq-fe.h>", ":2: only store may"},
        {"src/auction/a.c", "<glpk.h>", ":2: only solver may"},
        {"src/auction/a.c", "\"tests/support.h\"", ":2: tests/support.h belongs to no level"},
        {"src/novel/a.c", "<stdio.h>", ":1: novel has no level"}};
    for (size_t i = 0; i < DC_COUNT(refused); i++) {
        const char *said = verdict(refused[i][0], refused[i][1]);
        assert_contains(said, text("%s%s", refused[i][0], refused[i][2]));
        assert_contains(said, "\nrefused\n");
    }
}
