/* Finds the parts of an .xlsx workbook by its relationships (ECMA-376, part 2), and reads its list
 * of sheets and its number formats. The archive is opened anew for each part that others depend
 * on, as its members may come in any order. */
#include "base/c_locale.h"
#include "import/text/bounds.h"
#include "import/text/workbook/xlsx_cells.h"
#include "import/text/workbook/xml.h"

#include <limits.h>
#include <string.h>

typedef struct {
    const char *id, *type; /* the type is the last word of its URI */
    const char *member;
} relationship;

typedef struct {
    dc_cells *cells;
    dc_arena *arena;
    int fd;
    const char *source; /* the member whose relationships these are */
    DC_VECTOR(relationship) relationships;
    DC_VECTOR(const char *) unread; /* the member of each sheet, or NULL once it has been read */
    bool recomputes_on_load;
    bool in_formats, in_styles;
} package;

typedef dc_status (*start_handler)(dc_xml *xml, const char *name, const char **attributes);
typedef dc_status (*member_reader)(package *p, dc_archive *archive);

static bool is_true(const char *text) {
    return strcmp(text, "1") == 0 || strcmp(text, "true") == 0;
}

static bool is_member(const char *name, const char *wanted) {
    return dc_equal_any_case(name + (*name == '/'), wanted);
}

static dc_status seek_member(package *p, dc_archive *archive, const char *wanted) {
    const char *name = "";
    while (name && !is_member(name, wanted))
        DC_TRY(dc_archive_next(p->cells->unpacking, archive, &name));
    return name ? DAYCLEAR_OK
                : DC_FAIL(p->cells->error, "the workbook is damaged (it lacks %.100s)", wanted);
}

/* With NULL for a member, the reader starts before the first one. */
static dc_status read_member(package *p, const char *member, member_reader read) {
    dc_archive *archive = NULL;
    dc_status status = dc_archive_open(p->cells->unpacking, p->fd, &archive);
    if (status == DAYCLEAR_OK && member)
        status = seek_member(p, archive, member);
    if (status == DAYCLEAR_OK)
        status = read(p, archive);
    dc_archive_close(archive);
    return status;
}

static dc_status parse(package *p, dc_archive *archive, start_handler on_start) {
    return dc_xml_parse(&(dc_xml){on_start, .context = p}, p->cells->unpacking, archive);
}

/* ---- Relationships ---- */

/* A target is named from the root, or from the folder of its source. */
static const char *resolve(package *p, const char *target) {
    size_t folder = *target == '/' ? 0 : (size_t)(dc_base_name(p->source) - p->source);
    target += *target == '/' ? 1 : dc_starts_with(target, "./") ? 2 : 0;
    for (; folder > 0 && dc_starts_with(target, "../"); target += strlen("../"))
        for (folder--; folder > 0 && p->source[folder - 1] != '/';)
            folder--;
    return dc_arena_format(p->arena, "%.*s%.1000s", (int)folder, p->source, target);
}

static dc_status on_relationship(dc_xml *xml, const char *name, const char **attributes) {
    enum { MOST_RELATIONSHIPS = 4 * DC_MAX_SHEETS };
    package *p = xml->context;
    if (strcmp(name, "Relationship") != 0)
        return DAYCLEAR_OK;
    if (p->relationships.count == MOST_RELATIONSHIPS)
        return DC_FAIL(xml->error, "more parts than the limit of %d", MOST_RELATIONSHIPS);
    relationship added = {
        dc_arena_format(p->arena, "%.100s", dc_xml_attribute(attributes, "Id")),
        dc_arena_format(p->arena, "%.100s", dc_base_name(dc_xml_attribute(attributes, "Type"))),
        resolve(p, dc_xml_attribute(attributes, "Target"))};
    DC_TRY(DC_CHECK(added.id && added.type && added.member));
    return DC_PUSH(p->arena, &p->relationships, added);
}

static dc_status parse_relationships(package *p, dc_archive *archive) {
    return parse(p, archive, on_relationship);
}

static dc_status read_relationships(package *p, const char *source) {
    char member[PATH_MAX];
    const char *base = dc_base_name(source);
    dc_format(member, sizeof member, "%.*s_rels/%s.rels", (int)(base - source), source, base);
    p->source = source;
    p->relationships.count = 0;
    return read_member(p, member, parse_relationships);
}

static const char *member_of_type(const package *p, const char *type) {
    for (size_t i = 0; i < p->relationships.count; i++)
        if (strcmp(p->relationships.at[i].type, type) == 0)
            return p->relationships.at[i].member;
    return NULL;
}

/* ---- The workbook's own parts ---- */

/* A sheet that is a chart, a dialogue or a macro is left out. */
static dc_status add_sheet(package *p, const char **attributes) {
    const char *id = dc_xml_attribute(attributes, "id");
    const char *state = dc_xml_attribute(attributes, "state");
    for (size_t i = 0; i < p->relationships.count; i++) {
        const relationship *r = &p->relationships.at[i];
        if (strcmp(r->id, id) != 0)
            continue;
        if (strcmp(r->type, "worksheet") != 0)
            return DAYCLEAR_OK;
        DC_TRY(dc_cells_add_sheet(p->cells, dc_xml_attribute(attributes, "name"),
                                  dc_ends_with(state, "hidden")));
        return DC_PUSH(p->arena, &p->unread, r->member);
    }
    /* Excel leaves such entries behind for the macro modules of an old workbook. */
    return !*id && dc_ends_with(state, "hidden") ? DAYCLEAR_OK
                                                 : DC_DAMAGED(p->cells, "a sheet has no part");
}

static dc_status on_workbook(dc_xml *xml, const char *name, const char **attributes) {
    package *p = xml->context;
    if (strcmp(name, "workbookPr") == 0 && is_true(dc_xml_attribute(attributes, "date1904")))
        p->cells->from_1904 = true;
    if (strcmp(name, "calcPr") == 0)
        p->recomputes_on_load = is_true(dc_xml_attribute(attributes, "fullCalcOnLoad"));
    return strcmp(name, "sheet") == 0 ? add_sheet(p, attributes) : DAYCLEAR_OK;
}

static dc_status parse_workbook(package *p, dc_archive *archive) {
    return parse(p, archive, on_workbook);
}

/* Named styles and conditional formats have the same elements, under other parents. */
static dc_status on_style(dc_xml *xml, const char *name, const char **attributes) {
    enum { SECTION_DEPTH = 2 };
    package *p = xml->context;
    size_t id = 0;
    if (xml->depth == SECTION_DEPTH) {
        p->in_formats = strcmp(name, "numFmts") == 0;
        p->in_styles = strcmp(name, "cellXfs") == 0;
    }
    if (!dc_xlsx_index(dc_xml_attribute(attributes, "numFmtId"), &id))
        id = 0;
    if (p->in_formats && strcmp(name, "numFmt") == 0)
        return dc_cells_add_format(p->cells, (unsigned)id,
                                   dc_xml_attribute(attributes, "formatCode"));
    return p->in_styles && strcmp(name, "xf") == 0 ? dc_cells_add_style(p->cells, (unsigned)id)
                                                   : DAYCLEAR_OK;
}

static dc_status parse_styles(package *p, dc_archive *archive) {
    return parse(p, archive, on_style);
}

static dc_status parse_strings(package *p, dc_archive *archive) {
    return dc_xlsx_read_strings(p->cells, archive);
}

/* ---- Sheets ---- */

static dc_status read_if_sheet(package *p, dc_archive *archive, const char *name) {
    for (size_t i = 0; i < p->unread.count; i++) {
        if (!p->unread.at[i] || !is_member(name, p->unread.at[i]))
            continue;
        p->unread.at[i] = NULL;
        dc_cells_start_sheet(p->cells, i);
        DC_TRY(dc_xlsx_read_sheet(p->cells, archive));
        return dc_cells_end_sheet(p->cells);
    }
    return DAYCLEAR_OK;
}

static dc_status read_sheets(package *p, dc_archive *archive) {
    const char *name = NULL;
    DC_TRY(dc_archive_next(p->cells->unpacking, archive, &name));
    while (name) {
        DC_TRY(read_if_sheet(p, archive, name));
        DC_TRY(dc_archive_next(p->cells->unpacking, archive, &name));
    }
    for (size_t i = 0; i < p->unread.count; i++) {
        dc_sheet *sheet = &p->cells->workbook->sheets.at[i];
        if (p->unread.at[i])
            return DC_FAIL(p->cells->error, "the workbook is damaged (it lacks the sheet %s)",
                           sheet->name);
        sheet->zeros_uncomputed = p->recomputes_on_load && !p->cells->has_computed_formula;
    }
    return DAYCLEAR_OK;
}

dc_status dc_xlsx_read(dc_cells *cells, int fd) {
    package p = {cells, &cells->workbook->arena, fd};
    DC_TRY(read_relationships(&p, ""));
    const char *workbook = member_of_type(&p, "officeDocument");
    if (!workbook)
        return DC_DAMAGED(cells, "it does not name its main part");
    DC_TRY(read_relationships(&p, workbook));
    DC_TRY(read_member(&p, workbook, parse_workbook));
    const char *styles = member_of_type(&p, "styles");
    const char *strings = member_of_type(&p, "sharedStrings");
    if (styles)
        DC_TRY(read_member(&p, styles, parse_styles));
    if (strings)
        DC_TRY(read_member(&p, strings, parse_strings));
    return read_member(&p, NULL, read_sheets);
}
