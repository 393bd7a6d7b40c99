/* The check of the manual's links that make lint runs, on a small manual made for it. */
#include "tests/support.h"

/* What the check says of a page with this text, and its exit status. */
static char *verdict(const char *page) {
    put_file("tree/README.md", "# Top\n## A pool's `files`\n```sh\n# comment\n```\n");
    put_file("tree/src/here.c", "");
    put_file("tree/docs/models/page.md", text("# Own\n%s\n", page));
    shell("if sh '%s/tests/tools/check-links.sh' tree; then echo allowed; else echo refused; fi "
          ">verdict",
          t.root);
    return file_text("verdict");
}

TEST(ON_SQLITE, links_and_paths_that_lead_somewhere_pass) {
    assert_string_equal(verdict("[a](../../README.md#a-pools-files), [`b`](#own), [c](page.md),\n"
                                "[d](https://example.org/x) `src/here.c` `src/` `src/NAME.c`\n"
                                "$f[x](y)$\n```\n[e](absent.md)\n```"),
                        "allowed\n");
}

TEST(ON_SQLITE, a_link_or_path_that_leads_nowhere_is_refused_with_its_line) {
    static const char *const broken[] = {"[a](absent.md)", "[a](#top)", "[a](#own) ![b](b.png)",
                                         "[a](../../README.md#comment)", "`src/absent.c`"};
    for (size_t i = 0; i < DC_COUNT(broken); i++) {
        const char *said = verdict(broken[i]);
        assert_contains(said, "docs/models/page.md:2: ");
        assert_contains(said, "leads nowhere\nrefused\n");
    }
}
