/* Reads the cells of an .xls workbook of Excel 95 or later ([MS-XLS], 2.4). FreeXL is not used, as
 * it gives a formula as an empty cell and an error as the number 1, and does not tell which sheets
 * are hidden. */
#include "import/text/scratch.h"
#include "import/text/workbook/biff.h"
#include "import/text/workbook/cells.h"
#include "import/text/workbook/compound.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The types of record, by their names in the specification. */
enum {
    FORMULA = 0x0006,
    END_OF_FILE = 0x000A,
    DATE_1904 = 0x0022,
    FILE_PASS = 0x002F,
    CODE_PAGE = 0x0042,
    BOUND_SHEET = 0x0085,
    MUL_RK = 0x00BD,
    RICH_STRING = 0x00D6,
    XF = 0x00E0,
    SST = 0x00FC,
    LABEL_SST = 0x00FD,
    RECALC_ID = 0x01C1,
    NUMBER = 0x0203,
    LABEL = 0x0204,
    BOOL_ERR = 0x0205,
    STRING = 0x0207,
    ARRAY = 0x0221,
    TABLE = 0x0236,
    RK = 0x027E,
    FORMAT = 0x041E,
    SHARED_FORMULA = 0x04BC,
    BEGINNING_OF_FILE = 0x0809
};

/* Where the record of a cell, or of several from this one on, is in the stream. */
typedef struct {
    uint16_t row, column;
    uint32_t start;
} cell_record;

typedef struct {
    dc_cells *cells;
    dc_biff biff;
    DC_VECTOR(uint32_t) sheet_starts;
    dc_buffer records; /* the cell_records of one sheet */
    bool computed;     /* the workbook's formulas have their values */
} book;

static dc_status check_record(const book *b) {
    return b->biff.overrun ? DC_DAMAGED(b->cells, "a record is cut short") : DAYCLEAR_OK;
}

static dc_status next_record(book *b) {
    return dc_biff_next(&b->biff) ? DAYCLEAR_OK : DC_DAMAGED(b->cells, "its records are cut short");
}

/* ---- Values ---- */

static uint64_t read_eight_bytes(dc_biff *biff) {
    uint64_t low = dc_biff_whole(biff, 4);
    return low | (uint64_t)dc_biff_whole(biff, 4) << 32;
}

static double number_of(uint64_t bits) {
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* A number in four bytes: a whole one or the top of a double, and perhaps in hundredths. */
static double read_rk(dc_biff *biff) {
    enum { IN_HUNDREDTHS = 1, IS_WHOLE = 2, FLAGS = 3 };
    uint32_t bits = dc_biff_whole(biff, 4);
    uint32_t rest = bits & ~(uint32_t)FLAGS;
    double value =
        bits & IS_WHOLE ? (int32_t)rest / (FLAGS + 1.0) : number_of((uint64_t)rest << 32);
    return bits & IN_HUNDREDTHS ? value / 100 : value;
}

static dc_status put_error(book *b, dc_cell_place place, uint32_t code) {
    static const struct {
        uint32_t code;
        const char *text;
    } errors[] = {{0x00, "#NULL!"}, {0x07, "#DIV/0!"}, {0x17, "#REF!"},
                  {0x1D, "#NAME?"}, {0x24, "#NUM!"},   {0x2A, "#N/A"}};
    const char *text = "#VALUE!";
    for (size_t i = 0; i < DC_COUNT(errors); i++)
        text = errors[i].code == code ? errors[i].text : text;
    return dc_cells_put(b->cells, place, DC_CELL_ERROR, text, strlen(text));
}

static dc_status put_string(book *b, dc_cell_place place) {
    DC_TRY(dc_biff_string(&b->biff, 2));
    return dc_cells_put(b->cells, place, DC_CELL_TEXT, b->biff.text.bytes, b->biff.text.size);
}

/* ---- Formulas ---- */

typedef enum { GIVES_STRING, GIVES_FLAG, GIVES_ERROR, GIVES_NOTHING, GIVES_NUMBER } result_type;

/* A result that is not a number is written as a NaN, whose lowest byte says what it is. */
static result_type type_of(uint64_t result) {
    return result >> 48 == UINT16_MAX && (uint8_t)result < GIVES_NUMBER
               ? (result_type)(uint8_t)result
               : GIVES_NUMBER;
}

/* Libraries that write formulas without computing them give each a 0 or nothing, and leave out the
 * record in which a spreadsheet program says that it has computed them. */
static bool is_computed(dc_biff biff) {
    for (bool more = dc_biff_seek(&biff, 0); more; more = dc_biff_next(&biff)) {
        if (biff.type == RECALC_ID)
            return true;
        if (biff.type != FORMULA)
            continue;
        (void)dc_biff_whole(&biff, 4); /* the row and the column */
        (void)dc_biff_whole(&biff, 2); /* the style */
        uint64_t result = read_eight_bytes(&biff);
        if (result != 0 && type_of(result) != GIVES_NOTHING)
            return true;
    }
    return false;
}

/* The string follows in a record of its own, after any that hold more of the formula. */
static dc_status put_string_result(book *b, dc_cell_place place) {
    dc_biff *biff = &b->biff;
    do {
        biff->at = biff->end;
        while (dc_biff_has_more(biff))
            biff->at = biff->end;
        DC_TRY(next_record(b));
    } while (biff->type == ARRAY || biff->type == TABLE || biff->type == SHARED_FORMULA);
    return biff->type == STRING ? put_string(b, place) : dc_cells_put_uncomputed(b->cells, place);
}

static dc_status put_formula(book *b, dc_cell_place place, dc_number_style style) {
    uint64_t result = read_eight_bytes(&b->biff);
    uint8_t code = (uint8_t)(result >> 16);
    if (!b->computed)
        return dc_cells_put_uncomputed(b->cells, place);
    switch (type_of(result)) {
    case GIVES_STRING:
        return put_string_result(b, place);
    case GIVES_FLAG:
        return dc_cells_put_flag(b->cells, place, code != 0);
    case GIVES_ERROR:
        return put_error(b, place, code);
    case GIVES_NOTHING:
        return DAYCLEAR_OK;
    default:
        return dc_cells_put_number(b->cells, place, number_of(result), style);
    }
}

/* ---- Sheets ---- */

static dc_number_style read_style(book *b) {
    return dc_cells_style(b->cells, dc_biff_whole(&b->biff, 2));
}

/* The record ends with the number of its last column. */
static dc_status put_run_of_numbers(book *b, dc_cell_place place) {
    enum { STYLE_AND_NUMBER = 6 };
    for (; b->biff.end - b->biff.at >= STYLE_AND_NUMBER; place.column++) {
        dc_number_style style = read_style(b);
        DC_TRY(dc_cells_put_number(b->cells, place, read_rk(&b->biff), style));
    }
    return DAYCLEAR_OK;
}

static dc_status put_cell(book *b, dc_cell_place place) {
    dc_biff *biff = &b->biff;
    if (biff->type == MUL_RK)
        return put_run_of_numbers(b, place);
    dc_number_style style = read_style(b);
    switch (biff->type) {
    case NUMBER:
        return dc_cells_put_number(b->cells, place, number_of(read_eight_bytes(biff)), style);
    case RK:
        return dc_cells_put_number(b->cells, place, read_rk(biff), style);
    case LABEL_SST:
        return dc_cells_put_shared(b->cells, place, dc_biff_whole(biff, 4));
    case FORMULA:
        return put_formula(b, place, style);
    case BOOL_ERR: {
        uint32_t code = dc_biff_whole(biff, 1);
        return dc_biff_whole(biff, 1) ? put_error(b, place, code)
                                      : dc_cells_put_flag(b->cells, place, code != 0);
    }
    default:
        return put_string(b, place);
    }
}

static bool holds_cells(unsigned type) {
    return type == NUMBER || type == RK || type == MUL_RK || type == LABEL_SST || type == LABEL ||
           type == RICH_STRING || type == FORMULA || type == BOOL_ERR;
}

/* A chart on the sheet has its own beginning and end, and cells of its own between them. */
static dc_status list_cell_records(book *b, size_t start) {
    dc_biff *biff = &b->biff;
    b->records.size = 0;
    if (!dc_biff_seek(biff, start) || biff->type != BEGINNING_OF_FILE)
        return DC_DAMAGED(b->cells, "a sheet is missing");
    for (size_t depth = 1; depth > 0;) {
        DC_TRY(next_record(b));
        depth += biff->type == BEGINNING_OF_FILE;
        depth -= biff->type == END_OF_FILE;
        if (depth != 1 || !holds_cells(biff->type))
            continue;
        cell_record record = {.start = (uint32_t)biff->start};
        record.row = (uint16_t)dc_biff_whole(biff, 2);
        record.column = (uint16_t)dc_biff_whole(biff, 2);
        DC_TRY(dc_buffer_append(&b->records, &record, sizeof record, b->cells->error));
    }
    DC_TRY(check_record(b));
    return dc_unpacking_count(b->cells->unpacking, biff->end - start);
}

static int compare_places(const cell_record *a, const cell_record *b) {
    return a->row != b->row ? DC_COMPARE(a->row, b->row) : DC_COMPARE(a->column, b->column);
}

static int compare_records(const void *a, const void *b) {
    int order = compare_places(a, b);
    return order ? order
                 : DC_COMPARE(((const cell_record *)a)->start, ((const cell_record *)b)->start);
}

/* Some writers give the cells in any order, and a cell twice, of which the last counts. */
static dc_status read_sheet(book *b, size_t index) {
    dc_cells_start_sheet(b->cells, index);
    DC_TRY(list_cell_records(b, b->sheet_starts.at[index]));
    cell_record *records = (void *)b->records.bytes;
    size_t count = b->records.size / sizeof *records;
    dc_sort(records, count, sizeof *records, compare_records);
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && compare_places(&records[i], &records[i + 1]) == 0)
            continue;
        (void)dc_biff_seek(&b->biff, records[i].start);
        (void)dc_biff_whole(&b->biff, 4); /* the row and the column */
        DC_TRY(put_cell(b, (dc_cell_place){records[i].row + 1, records[i].column}));
        DC_TRY(check_record(b));
    }
    return dc_cells_end_sheet(b->cells);
}

/* ---- The workbook's own records ---- */

static dc_status add_sheet(book *b) {
    enum { HIDDEN = 0x03, WORKSHEET = 0 };
    uint32_t start = dc_biff_whole(&b->biff, 4);
    bool hidden = dc_biff_whole(&b->biff, 1) & HIDDEN;
    if (dc_biff_whole(&b->biff, 1) != WORKSHEET)
        return DAYCLEAR_OK;
    DC_TRY(dc_biff_string(&b->biff, 1));
    DC_TRY(dc_cells_add_sheet(b->cells, b->biff.text.bytes, hidden));
    return DC_PUSH(&b->cells->workbook->arena, &b->sheet_starts, start);
}

/* The count of strings is sometimes too high. */
static dc_status add_strings(book *b) {
    (void)dc_biff_whole(&b->biff, 4); /* the count of their uses */
    uint32_t left = b->biff.code_page ? 0 : dc_biff_whole(&b->biff, 4);
    for (; left > 0 && dc_biff_has_more(&b->biff); left--) {
        DC_TRY(dc_biff_string(&b->biff, 2));
        DC_TRY(dc_cells_add_string(b->cells, b->biff.text.bytes, b->biff.text.size));
    }
    return DAYCLEAR_OK;
}

static dc_status read_global(book *b) {
    dc_biff *biff = &b->biff;
    uint32_t number = 0;
    switch (biff->type) {
    case FILE_PASS:
        return DC_FAIL(b->cells->error, DC_PROTECTED_WORKBOOK);
    case DATE_1904:
        b->cells->from_1904 = dc_biff_whole(biff, 2) != 0;
        return DAYCLEAR_OK;
    case CODE_PAGE:
        number = dc_biff_whole(biff, 2);
        biff->code_page = biff->code_page && number ? number : biff->code_page;
        return DAYCLEAR_OK;
    case FORMAT:
        number = dc_biff_whole(biff, 2);
        DC_TRY(dc_biff_string(biff, biff->code_page ? 1 : 2));
        return dc_cells_add_format(b->cells, number, biff->text.bytes);
    case XF:
        (void)dc_biff_whole(biff, 2); /* the font */
        return dc_cells_add_style(b->cells, dc_biff_whole(biff, 2));
    case BOUND_SHEET:
        return add_sheet(b);
    case SST:
        return add_strings(b);
    default:
        return DAYCLEAR_OK;
    }
}

static dc_status read_book(book *b) {
    enum { EXCEL_97 = 0x0600, WINDOWS_LATIN = 1252 };
    dc_biff *biff = &b->biff;
    if (!dc_biff_seek(biff, 0) || biff->type != BEGINNING_OF_FILE)
        return DC_DAMAGED(b->cells, "its records have no beginning");
    biff->code_page = dc_biff_whole(biff, 2) < EXCEL_97 ? WINDOWS_LATIN : 0;
    while (biff->type != END_OF_FILE) {
        DC_TRY(next_record(b));
        DC_TRY(read_global(b));
        DC_TRY(check_record(b));
    }
    b->computed = is_computed(*biff);
    for (size_t i = 0; i < b->sheet_starts.count; i++)
        DC_TRY(read_sheet(b, i));
    return DAYCLEAR_OK;
}

/* The records refer to each other by their places, so the stream is mapped from a scratch file. */
static dc_status read_stream(dc_cells *cells, int fd, size_t size) {
    void *bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0);
    if (bytes == MAP_FAILED)
        return DC_FAIL_SYSTEM(cells->error, "cannot map a temporary file in $TMPDIR");
    book b = {cells, {bytes, size, .error = cells->error}};
    dc_status status = read_book(&b);
    dc_buffer_free(&b.biff.text);
    dc_buffer_free(&b.records);
    (void)munmap(bytes, size);
    return status;
}

dc_status dc_xls_read(dc_cells *cells, int fd) {
    int stream = -1;
    size_t size = 0;
    dc_status status = dc_scratch_open(&stream, cells->error);
    if (status == DAYCLEAR_OK)
        status = dc_compound_unpack_workbook(cells->unpacking, fd, stream, &size);
    if (status == DAYCLEAR_OK)
        status = read_stream(cells, stream, size);
    if (stream >= 0)
        close(stream);
    return status;
}
