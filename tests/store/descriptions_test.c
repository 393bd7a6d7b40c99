/* The descriptions of inputs and of results, against the tables that the migrations make. */
#include "tests/support.h"

#include "store/results.h"

static long column_count(const char *table) {
    return (long)number(t.postgres
                            ? text("SELECT count(*) FROM information_schema.columns "
                                   "WHERE table_schema = current_schema() AND table_name = 'dc_%s'",
                                   table)
                            : text("SELECT count(*) FROM pragma_table_info('dc_%s')", table));
}

/* The query fails if the column is missing. */
static void assert_has_column(const char *table, const char *column) {
    assert_rows(text("SELECT count(t.%s) FROM dc_%s t", column, table), "0");
}

TEST(ON_BOTH, each_kind_of_input_describes_its_whole_table) {
    /* Simple orders are packed into curves instead. */
    for (dc_kind kind = DC_ORDERS + 1; kind < DC_KIND_COUNT; kind++) {
        const dc_kind_info *info = &dc_kinds[kind];
        long count = dc_kind_has_periods(kind) ? 2 : 1; /* the part, and the period */
        for (const dc_field *field = info->fields; field->name; field++, count++)
            assert_has_column(info->name, field->name);
        assert_that(column_count(info->name) == count, "dc_%s has other columns", info->name);
    }
}

TEST(ON_SQLITE, no_two_columns_of_a_kind_share_a_slot) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++)
        for (const dc_field *a = dc_kinds[kind].fields; a->name; a++)
            for (const dc_field *b = dc_kinds[kind].fields; b < a; b++)
                assert_that(a->type == DC_FIELD_SIDE || b->type == DC_FIELD_SIDE ||
                                dc_field_is_text(a) != dc_field_is_text(b) || a->slot != b->slot,
                            "%s and %s of %s", a->name, b->name, dc_kinds[kind].name);
}

static void assert_describes(const dc_result_table *table, const char *name, long other_keys) {
    long keys = 2 + other_keys + table->per_rule + (table->numbered_by != NULL);
    for (size_t i = 0; i < table->column_count; i++)
        assert_has_column(name, table->columns[i].name);
    assert_that(column_count(name) == keys + (long)table->column_count, "dc_%s has other columns",
                name);
}

TEST(ON_BOTH, each_table_of_results_is_described_whole) {
#define TABLE(id, ...) dc_##id##_table(),
    const dc_result_table *tables[] = {DC_RESULT_TABLES(TABLE, TABLE)};
    for (size_t i = 0; i < DC_COUNT(tables); i++) {
        assert_describes(tables[i], tables[i]->name, 0);
        if (tables[i]->per_point)
            assert_describes(tables[i], text("point_%s", tables[i]->name), 1);
    }
}
