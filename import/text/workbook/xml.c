/* Feeds expat a block at a time, and bounds what a document can make it hold. */
#include "import/text/workbook/xml.h"

#include "import/text/bounds.h"
#include "import/text/scratch.h"

#include <expat.h>
#include <string.h>

enum { MAX_DEPTH = 64 };

static const char *without_prefix(const char *name) {
    for (const char *at = name; *at; at++)
        if (*at == ':')
            return at + 1;
    return name;
}

const char *dc_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(without_prefix(attributes[0]), name) == 0 &&
            strncmp(*attributes, "xmlns:", strlen("xmlns:")) != 0)
            return attributes[1];
    return "";
}

/* expat may still call back after it has been told to stop, so each callback checks this. */
static bool goes_on(const dc_xml *xml) {
    return xml->status == DAYCLEAR_OK && !xml->enough;
}

static void note(dc_xml *xml, dc_status status) {
    xml->status = status;
    xml->progressed = true;
    if (!goes_on(xml))
        (void)XML_StopParser(xml->parser, XML_FALSE);
}

static dc_status damaged(const dc_xml *xml, const char *cause) {
    return DC_FAIL(xml->error, "the workbook is damaged (XML: %s)", cause);
}

static void on_start(void *context, const char *name, const char **attributes) {
    dc_xml *xml = context;
    if (goes_on(xml))
        note(xml, ++xml->depth > MAX_DEPTH ? damaged(xml, "nested too deeply")
                                           : xml->on_start(xml, without_prefix(name), attributes));
}

static void on_end(void *context, const char *name) {
    dc_xml *xml = context;
    xml->depth--;
    if (goes_on(xml) && xml->on_end)
        note(xml, xml->on_end(xml, without_prefix(name)));
}

static void on_text(void *context, const char *text, int size) {
    dc_xml *xml = context;
    xml->progressed = true;
    if (!goes_on(xml) || !xml->collecting)
        return;
    note(xml, xml->text.size > DC_MAX_ROW_BYTES
                  ? DC_FAIL(xml->error, "a cell is longer than the limit of %d MiB",
                            DC_MAX_ROW_BYTES >> 20)
                  : dc_buffer_append(&xml->text, text, (size_t)size, xml->error));
}

/* A workbook may not have one, and its entities could expand without bound. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    note(context, damaged(context, "it declares a document type"));
}

static dc_status feed(dc_xml *xml, dc_unpacking *unpacking, dc_archive *archive) {
    size_t unparsed = 0;
    for (size_t got = 1; got > 0;) {
        void *block = XML_GetBuffer(xml->parser, DC_BLOCK_SIZE);
        if (!block)
            return DC_NO_MEMORY(xml->error);
        DC_TRY(dc_archive_read(unpacking, archive, block, DC_BLOCK_SIZE, &got));
        xml->progressed = false;
        if (XML_ParseBuffer(xml->parser, (int)got, got == 0) != XML_STATUS_OK)
            return !goes_on(xml) ? xml->status
                                 : damaged(xml, XML_ErrorString(XML_GetErrorCode(xml->parser)));
        unparsed = xml->progressed ? 0 : unparsed + got;
        if (unparsed > DC_MAX_XML_TAG_BYTES)
            return damaged(xml, "a tag has no end");
    }
    return DAYCLEAR_OK;
}

dc_status dc_xml_parse(dc_xml *xml, dc_unpacking *unpacking, dc_archive *archive) {
    xml->error = unpacking->error;
    xml->parser = XML_ParserCreate(NULL);
    if (!xml->parser)
        return DC_NO_MEMORY(xml->error);
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    dc_status status = dc_buffer_append(&xml->text, "", 0, xml->error);
    if (status == DAYCLEAR_OK)
        status = feed(xml, unpacking, archive);
    XML_ParserFree(xml->parser);
    dc_buffer_free(&xml->text);
    return status;
}
