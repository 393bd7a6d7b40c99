/* The records of .xls workbooks that the samples lack, written byte by byte. */
#include "tests/import/containers.h"
#include "tests/support.h"

enum { MOST_BYTES = 4096, MOST_RECORD_BYTES = 256 };

/* A record is its type in hexadecimal, and then bytes in hexadecimal and texts in quotes. */
static size_t assemble(const char *record, unsigned char *to) {
    char *at = NULL;
    unsigned long type = strtoul(record, &at, 16);
    size_t size = 4;
    for (at += strspn(at, " "); *at; at += strspn(at, " ")) {
        if (*at == '\'') {
            for (at++; *at != '\''; at++)
                to[size++] = (unsigned char)*at;
            at++;
        } else {
            to[size++] = (unsigned char)strtoul((char[]){at[0], at[1], '\0'}, NULL, 16);
            at += 2;
        }
    }
    memcpy(to, (unsigned char[]){type & 0xFF, (type >> 8) & 0xFF, (size - 4) & 0xFF, 0}, 4);
    return size;
}

/* One record a line. The workbook has one sheet, which starts at the second BOF. */
static const char *put_records(const char *records) {
    unsigned char stream[MOST_BYTES];
    size_t size = 0;
    size_t sheet_entry = 0;
    for (char *lines = text("%s", records); lines && *lines;) {
        const char *record = strsep(&lines, "\n");
        assert_true(size + MOST_RECORD_BYTES < sizeof stream);
        if (dc_starts_with(record, "0809") && sheet_entry) {
            memcpy(stream + sheet_entry, (unsigned char[]){size & 0xFF, (size >> 8) & 0xFF}, 2);
            sheet_entry = 0;
        }
        sheet_entry = dc_starts_with(record, "0085") ? size + 4 : sheet_entry;
        size += assemble(record, stream + size);
    }
    assert_true(write_compound("o.xls", "Workbook", stream, size));
    return "o.xls";
}

/* The cells of the second row come first, and the last shared string changes from one byte a letter
 * to two where it is continued. A chart with a cell of its own ends the sheet. */
#define PRICE "027E 0100 0400 0000 6B100000\n"
static const char records[] =
    "0809 0006 0500\n"
    "00E0 0000 0000\n"
    "00E0 0000 0E00\n"
    "0085 00000000 00 00 04 00 'Bids'\n"
    "00FC 09000000 09000000 0300 00 'day' 0600 0C 0100 02000000 'period' 00000000 FFFF\n"
    "003C 0400 00 'zone' 0400 00 'side' 0400 00 'Z'\n"
    "003C 01 A903 3DD8 00DE\n"
    "000A\n"
    "0809 0006 1000\n"
    "00BD 0100 0000 0100 2AC40200 0000 0000F03F 0100\n"
    "00FD 0100 0200 0000 04000000\n"
    "0006 0100 0300 0000 000000000000FFFF\n"
    "04BC 0000\n"
    "0207 0400 00 'sell'\n" PRICE "0203 0100 0500 0000 000000000000F03F\n"
    "0006 0100 0500 0000 0000000000005940\n"
    "00FD 0000 0000 0000 00000000\n"
    "00FD 0000 0100 0000 01000000\n"
    "00FD 0000 0200 0000 02000000\n"
    "00FD 0000 0300 0000 03000000\n"
    "0204 0000 0400 0000 0500 00 'price'\n"
    "00D6 0000 0500 0000 0B00 00 'quantity_mw' 0000\n"
    "0809 0006 2000\n"
    "0203 0100 0400 0000 0000000000005940\n"
    "000A\n"
    "000A\n";

TEST(ON_SQLITE, each_kind_of_record_is_read) {
    import(put_records(records));
    assert_rows("SELECT day, period, zone, side, price, quantity_mw FROM orders",
                "2024-01-31 1 ZΩ😀 sell 10.5 100");
}

TEST(ON_SQLITE, bad_records_give_their_cause) {
    static const char *const cases[][3] = {
        {PRICE, "0205 0100 0400 0000 07 01\n",
         "sheet Bids, row 2, column price: the cell E2 holds the error #DIV/0!"},
        {PRICE, "0006 0100 0400 0000 020017000000FFFF\n", "the cell E2 holds the error #REF!"},
        {PRICE, "0205 0100 0400 0000 01 00\n", "\"TRUE\" is not a number"},
        {PRICE, "027E 0100 0400 0000 6B\n", "the workbook is damaged (a record is cut short)"},
        {PRICE, "00FD 0100 0400 0000 05000000\n", "a cell's text is missing"},
        {"0207 0400 00 'sell'\n", "", "the cell D2 holds a formula without its value"},
        {"000A\n000A\n", "000A\n", "its records are cut short"},
        {"0500\n00E0", "0500\n002F 0100\n00E0", "the workbook is protected by a password"},
        {"00 00 04 00 'Bids'", "01 00 04 00 'Bids'", "no visible sheet with a table"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++)
        assert_fails(try_import(put_records(replaced(records, cases[i][0], cases[i][1]))),
                     cases[i][2]);
    shell("head -c 2100 %s > cut.xls", put_records(records));
    assert_fails(try_import("cut.xls"), "the workbook is cut short or damaged");
    assert_true(write_compound("letter.xls", "WordDocument", "text", strlen("text")));
    assert_fails(try_import("letter.xls"), "not a workbook");
    assert_rows("SELECT count(*) FROM orders", "0");
}

TEST(ON_SQLITE, formulas_that_all_give_nothing_were_not_computed) {
    const char *zero = replaced(replaced(records, "0006 0100 0300 0000 000000000000FFFF",
                                         "0204 0100 0300 0000 0300 00 'buy'"),
                                "0500 0000 0000000000005940", "0500 0000 0000000000000000");
    assert_fails(try_import(put_records(zero)), "the cell F2 holds a formula without its value");
    import(put_records(replaced(zero, "0500\n00E0", "0500\n01C1 0000\n00E0")));
    assert_rows("SELECT side, quantity_mw FROM orders", "buy 0");
}
