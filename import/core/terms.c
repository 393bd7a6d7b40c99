#include "import/core/terms.h"

#include "statements.h"
#include "store/records.h"

dc_status dc_terms_load(dc_table *table, dc_date date, const char *heads_file, dc_part *terms) {
    char day[DC_DATE_SIZE];
    dc_result found;
    dc_date_text(date, day);
    DC_TRY(dc_store_select(table->store, table->arena, dc_sql_order_terms_part,
                           DC_VALUES(dc_int(table->market_id), dc_text(day)), &found));
    table->premature = found.rows == 0;
    if (table->premature)
        return DC_FAIL(
            table->error,
            "the orders of %s need their %s file; import that with this one, or before it", day,
            heads_file);
    *terms = (dc_part){.kind = DC_ORDER_TERMS};
    DC_TRY(dc_records_select(table->store, table->arena, dc_as_int(dc_row(&found, 0)[0]), terms));
    dc_records_sort_by_order(terms->records, terms->count);
    return DAYCLEAR_OK;
}

dc_status dc_terms_step(dc_table *table, const dc_part *terms, int column, const char *id,
                        int period, dc_record *step) {
    const dc_record *head = dc_record_find_order(terms->records, terms->count, id);
    if (!head)
        return DC_BAD_CELL(table, column, "order %.40s has no head in the day's other file", id);
    *step = *head;
    step->line = table->reader.line;
    step->period = (int16_t)period;
    return DAYCLEAR_OK;
}
