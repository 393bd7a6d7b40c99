/* docs/views.md, and the list of columns that it is made from, against the databases. */
#include "tests/support.h"

/* Fails with the lines that differ. A view's columns must be in the same order on both sides. */
static void assert_same_columns(const char *fields) {
    shell("awk -v list=1 -f '%s/tests/tools/views-page.awk' '%s/sql/views/columns.txt' >listed;"
          "for side in listed actual; do cut -d' ' -f%s $side | sort -s -k1,1 >$side.txt; done;"
          "diff listed.txt actual.txt || { echo 'Mend sql/views/columns.txt (<).'; false; }",
          t.root, t.root, fields);
}

/* SQLite knows no type for a computed column, so only names are compared. */
TEST(ON_SQLITE, every_column_of_a_public_view_is_described) {
    (void)db();
    shell("sqlite3 -separator ' ' '%s' \"SELECT v.name, c.name FROM sqlite_master v,"
          " pragma_table_info(v.name) c WHERE v.type = 'view' AND v.name NOT GLOB 'dc_*'"
          " ORDER BY v.name, c.cid\" >actual",
          t.database);
    assert_same_columns("1,2");
}

TEST(ON_POSTGRES, every_column_of_a_public_view_has_its_described_type) {
    (void)db();
    shell("psql -XAt -F ' ' '%s' -c \"SELECT table_name, column_name, CASE data_type"
          " WHEN 'bigint' THEN 'integer' WHEN 'double precision' THEN 'real' ELSE data_type END"
          " FROM information_schema.columns WHERE table_schema = '%s' AND table_name !~ '^dc_'"
          " AND table_name IN (SELECT viewname FROM pg_views WHERE schemaname = '%s')"
          " ORDER BY table_name, ordinal_position\" >actual",
          t.database, t.schema, t.schema);
    assert_same_columns("1-");
}

TEST(ON_SQLITE, the_page_of_views_is_up_to_date) {
    shell("cd '%s'; awk -f tests/tools/views-page.awk sql/views/columns.txt | diff docs/views.md -"
          " || { echo 'Run make docs.'; false; }",
          t.root);
}
