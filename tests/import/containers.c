/* The zip archive around an .xlsx workbook's parts, and the compound file around .xls records. */
#include "tests/import/containers.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static bool write_member(struct archive *archive, const char *member, size_t size) {
    char name[256] = "";
    const char *line_end = memchr(member, '\n', size);
    if (!line_end || line_end - member >= (long)sizeof name)
        return false;
    memcpy(name, member, (size_t)(line_end - member));
    size -= (size_t)(line_end + 1 - member);
    struct archive_entry *entry = archive_entry_new();
    if (!entry)
        return false;
    archive_entry_set_pathname(entry, name);
    archive_entry_set_mode(entry, AE_IFREG | S_IRUSR);
    archive_entry_set_size(entry, (la_int64_t)size);
    bool written = *name && archive_write_header(archive, entry) == ARCHIVE_OK &&
                   archive_write_data(archive, line_end + 1, size) == (la_ssize_t)size;
    archive_entry_free(entry);
    return written;
}

bool write_zip(const char *path, const char *members, size_t size) {
    struct archive *archive = archive_write_new();
    const char *end = members + size;
    bool written = archive && archive_write_set_format_zip(archive) == ARCHIVE_OK &&
                   archive_write_open_filename(archive, path) == ARCHIVE_OK;
    for (const char *at = memchr(members, '\f', size); written && at;) {
        const char *next = memchr(at + 1, '\f', (size_t)(end - at - 1));
        written = write_member(archive, at + 1, (size_t)((next ? next : end) - at - 1));
        at = next;
    }
    return archive_write_free(archive) == ARCHIVE_OK && written;
}

enum { SECTOR = 512, MINI_SECTOR = 64, MINI_STREAM_BELOW = 4096, LINKS = SECTOR / 4 };
enum { TABLE_SECTOR, DIRECTORY_SECTOR, MINI_TABLE_SECTOR, FIRST_DATA_SECTOR };
enum { FREE = -1, END_OF_CHAIN = -2, TABLE_MARK = -3 };

static void put(unsigned char *at, int32_t value, size_t size) {
    for (size_t i = 0; i < size; i++)
        at[i] = (unsigned char)((uint32_t)value >> 8 * i);
}

static void put_chain(unsigned char *table, size_t first, size_t count) {
    for (size_t i = first; i < first + count; i++)
        put(table + 4 * i, i + 1 < first + count ? (int32_t)i + 1 : END_OF_CHAIN, 4);
}

static void put_entry(unsigned char *entry, const char *name, bool root, int start, size_t size) {
    for (size_t i = 0; name[i]; i++)
        entry[2 * i] = (unsigned char)name[i];
    put(entry + 64, 2 * (int32_t)strlen(name) + 2, 2);
    entry[66] = root ? 5 : 2;
    put(entry + 68, FREE, 4);
    put(entry + 72, FREE, 4);
    put(entry + 76, root ? 1 : FREE, 4);
    put(entry + 116, start, 4);
    put(entry + 120, (int32_t)size, 4);
}

static void put_header(unsigned char *header) {
    /* The place and the value of each field that is not 0. */
    static const int32_t fields[][2] = {{24, 0x0003003E},
                                        {28, 0x0009FFFE},
                                        {32, 6},
                                        {44, 1},
                                        {48, DIRECTORY_SECTOR},
                                        {56, MINI_STREAM_BELOW},
                                        {60, MINI_TABLE_SECTOR},
                                        {64, 1},
                                        {68, END_OF_CHAIN},
                                        {76, TABLE_SECTOR}};
    static const unsigned char magic[] = {0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1};
    memcpy(header, magic, sizeof magic);
    memset(header + 76, FREE, SECTOR - 76);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        put(header + fields[i][0], fields[i][1], 4);
}

bool write_compound(const char *path, const char *stream_name, const void *bytes, size_t size) {
    unsigned char file[1 + LINKS][SECTOR] = {0};
    unsigned char(*sector)[SECTOR] = file + 1;
    size_t count = (size + SECTOR - 1) / SECTOR;
    bool mini = size < MINI_STREAM_BELOW;
    if (FIRST_DATA_SECTOR + count > LINKS)
        return false;
    put_header(file[0]);
    memset(sector[TABLE_SECTOR], FREE, SECTOR);
    memset(sector[MINI_TABLE_SECTOR], FREE, SECTOR);
    put(sector[TABLE_SECTOR], TABLE_MARK, 4);
    put_chain(sector[TABLE_SECTOR], DIRECTORY_SECTOR, 1);
    put_chain(sector[TABLE_SECTOR], MINI_TABLE_SECTOR, 1);
    put_chain(sector[TABLE_SECTOR], FIRST_DATA_SECTOR, count);
    put_chain(sector[MINI_TABLE_SECTOR], 0, mini ? (size + MINI_SECTOR - 1) / MINI_SECTOR : 0);
    put_entry(sector[DIRECTORY_SECTOR], "Root Entry", true, mini ? FIRST_DATA_SECTOR : END_OF_CHAIN,
              mini ? count * SECTOR : 0);
    put_entry(sector[DIRECTORY_SECTOR] + 128, stream_name, false, mini ? 0 : FIRST_DATA_SECTOR,
              size);
    memcpy(sector + FIRST_DATA_SECTOR, bytes, size);
    FILE *out = fopen(path, "wbe");
    count += 1 + FIRST_DATA_SECTOR;
    bool written = out && fwrite(file, SECTOR, count, out) == count;
    return out && fclose(out) == 0 && written;
}
