/* Streams one XML member of an archive through expat. Names come without their prefixes, so that
 * the strict and the usual namespaces of a workbook read alike. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_XML_H
#define DC_IMPORT_TEXT_WORKBOOK_XML_H

#include "base/memory.h"
#include "import/text/unpack.h"

typedef struct dc_xml dc_xml;

struct dc_xml {
    /* `attributes` has names and values in turn, and ends with NULL. */
    dc_status (*on_start)(dc_xml *xml, const char *name, const char **attributes);
    dc_status (*on_end)(dc_xml *xml, const char *name); /* may be NULL */
    void *context;

    /* While a callback leaves `collecting` set, character data is added to `text`. */
    bool collecting;
    dc_buffer text;
    bool enough; /* a callback sets this to leave the rest unread */

    struct XML_ParserStruct *parser;
    dc_error *error;
    dc_status status;
    int depth;
    bool progressed;
};

/* Parses the member that the archive is at. */
dc_status dc_xml_parse(dc_xml *xml, dc_unpacking *unpacking, dc_archive *archive);

/* Empty if absent. */
const char *dc_xml_attribute(const char **attributes, const char *name);

#endif
