/* Copies one stream out of a compound file. The file is a small file system: a stream is a chain of
 * sectors, and an allocation table gives the sector that follows each. Short streams are chains of
 * mini sectors, within the stream of the root entry. No chain may be longer than its table, so a
 * damaged one cannot loop. */
#include "import/text/workbook/compound.h"

#include "base/c_locale.h"
#include "base/memory.h"
#include "import/text/scratch.h"

#include <string.h>
#include <sys/stat.h>

/* Places in the header and in a directory entry. */
enum {
    SECTOR_SHIFT_AT = 30,
    TABLE_SECTORS_AT = 44,
    DIRECTORY_AT = 48,
    MINI_TABLE_AT = 60,
    MASTER_TABLE_AT = 68,
    FIRST_TABLE_SECTORS_AT = 76,
    HEADER_SIZE = 512,

    NAME_SIZE = 64,
    LEFT_AT = 68,
    RIGHT_AT = 72,
    CHILD_AT = 76,
    START_AT = 116,
    SIZE_AT = 120,
    ENTRY_SIZE = 128
};

enum {
    LINK_SIZE = 4,
    SMALL_SHIFT = 9,
    LARGE_SHIFT = 12,
    MINI_SECTOR = 64,
    MINI_STREAM_BELOW = 4096
};

typedef unsigned char byte;
typedef DC_VECTOR(uint32_t) chain;

typedef struct {
    dc_unpacking *unpacking;
    dc_arena arena;
    int fd;
    size_t sector_size, sector_count;
    byte header[HEADER_SIZE];
    dc_buffer table, mini_table, directory;
} compound;

static dc_status damaged(const compound *c) {
    return DC_FAIL(c->arena.error, "the workbook is cut short or damaged (a sector is missing)");
}

static uint32_t link_at(const void *bytes, size_t at) {
    return dc_little_endian((const byte *)bytes + at, LINK_SIZE);
}

/* The header takes the place of one sector. */
static dc_status read_sector(const compound *c, uint32_t sector, size_t at, void *to, size_t size) {
    size_t got = 0;
    DC_TRY(dc_read_at(c->fd, ((int64_t)sector + 1) * (int64_t)c->sector_size + (int64_t)at, to,
                      size, &got, c->arena.error));
    return got == size ? DAYCLEAR_OK : damaged(c);
}

static dc_status append_sector(const compound *c, uint32_t sector, dc_buffer *to) {
    byte bytes[1 << LARGE_SHIFT];
    DC_TRY(read_sector(c, sector, 0, bytes, c->sector_size));
    return dc_buffer_append(to, bytes, c->sector_size, c->arena.error);
}

/* The header lists the table's first sectors. Further lists each end with the place of the next. */
static dc_status read_table(compound *c) {
    byte list[1 << LARGE_SHIFT];
    size_t at = FIRST_TABLE_SECTORS_AT;
    size_t end = HEADER_SIZE;
    uint32_t next_list = link_at(c->header, MASTER_TABLE_AT);
    memcpy(list, c->header, HEADER_SIZE);
    for (size_t left = link_at(c->header, TABLE_SECTORS_AT);
         left > 0 && c->table.size / LINK_SIZE < c->sector_count; left--, at += LINK_SIZE) {
        if (at == end) {
            DC_TRY(read_sector(c, next_list, 0, list, c->sector_size));
            at = 0;
            end = c->sector_size - LINK_SIZE;
            next_list = link_at(list, end);
        }
        DC_TRY(append_sector(c, link_at(list, at), &c->table));
    }
    return DAYCLEAR_OK;
}

/* Every mark for the end of a chain lies beyond the table. */
static dc_status follow(compound *c, const dc_buffer *table, uint32_t sector, chain *sectors) {
    size_t count = table->size / LINK_SIZE;
    for (; sector < count; sector = link_at(table->bytes, (size_t)sector * LINK_SIZE)) {
        if (sectors->count == count)
            return damaged(c);
        DC_TRY(DC_PUSH(&c->arena, sectors, sector));
    }
    return DAYCLEAR_OK;
}

static dc_status read_chain(compound *c, uint32_t start, dc_buffer *to) {
    chain sectors = {0};
    DC_TRY(follow(c, &c->table, start, &sectors));
    for (size_t i = 0; i < sectors.count; i++)
        DC_TRY(append_sector(c, sectors.at[i], to));
    return DAYCLEAR_OK;
}

static bool is_called(const byte *entry, const char *wanted) {
    char name[NAME_SIZE / 2 + 1] = "";
    for (size_t i = 0; i < NAME_SIZE / 2; i++)
        name[i] = (char)(entry[2 * i + 1] ? '?' : entry[2 * i]);
    return dc_equal_any_case(name, wanted);
}

/* Among the root's own entries: an embedded workbook has the same name, further down. Writers
 * differ on the order of the tree, so all of it is searched. *found is NULL if there is none. */
static dc_status find_entry(compound *c, const char *name, const byte **found) {
    size_t count = c->directory.size / ENTRY_SIZE;
    chain queue = {0};
    *found = NULL;
    DC_TRY(DC_PUSH(&c->arena, &queue, link_at(c->directory.bytes, CHILD_AT)));
    for (size_t i = 0; !*found && i < queue.count && i <= 2 * count; i++) {
        if (queue.at[i] >= count)
            continue;
        const byte *entry = (const byte *)c->directory.bytes + (size_t)queue.at[i] * ENTRY_SIZE;
        *found = is_called(entry, name) ? entry : NULL;
        DC_TRY(DC_PUSH(&c->arena, &queue, link_at(entry, LEFT_AT)));
        DC_TRY(DC_PUSH(&c->arena, &queue, link_at(entry, RIGHT_AT)));
    }
    return DAYCLEAR_OK;
}

static dc_status copy_mini_stream(compound *c, uint32_t start, size_t size, int to) {
    byte bytes[MINI_STREAM_BELOW];
    chain root = {0};
    chain minis = {0};
    DC_TRY(read_chain(c, link_at(c->header, MINI_TABLE_AT), &c->mini_table));
    DC_TRY(follow(c, &c->table, link_at(c->directory.bytes, START_AT), &root));
    DC_TRY(follow(c, &c->mini_table, start, &minis));
    for (size_t i = 0, done = 0; done < size; i++, done += MINI_SECTOR) {
        size_t at = i < minis.count ? (size_t)minis.at[i] * MINI_SECTOR : SIZE_MAX;
        if (at / c->sector_size >= root.count)
            return damaged(c);
        DC_TRY(read_sector(c, root.at[at / c->sector_size], at % c->sector_size, bytes + done,
                           size - done < MINI_SECTOR ? size - done : MINI_SECTOR));
    }
    return dc_scratch_write(to, bytes, size, c->arena.error);
}

/* Sectors that follow each other in the file are copied together. */
static dc_status copy_stream(compound *c, uint32_t start, size_t size, int to) {
    byte block[DC_BLOCK_SIZE];
    chain sectors = {0};
    DC_TRY(follow(c, &c->table, start, &sectors));
    for (size_t i = 0, run = 0; size > 0; i += run) {
        if (i == sectors.count)
            return damaged(c);
        for (run = 1; i + run < sectors.count && run * c->sector_size < sizeof block &&
                      sectors.at[i + run] == sectors.at[i] + run;)
            run++;
        size_t part = size < run * c->sector_size ? size : run * c->sector_size;
        DC_TRY(read_sector(c, sectors.at[i], 0, block, part));
        DC_TRY(dc_unpacking_count(c->unpacking, part));
        DC_TRY(dc_scratch_write(to, block, part, c->arena.error));
        size -= part;
    }
    return DAYCLEAR_OK;
}

static dc_status read_directory(compound *c) {
    struct stat facts;
    size_t got = 0;
    if (fstat(c->fd, &facts) != 0)
        return DC_FAIL_SYSTEM(c->arena.error, "cannot read");
    DC_TRY(dc_read_at(c->fd, 0, c->header, HEADER_SIZE, &got, c->arena.error));
    uint32_t shift = dc_little_endian(c->header + SECTOR_SHIFT_AT, 2);
    if (got < HEADER_SIZE || (shift != SMALL_SHIFT && shift != LARGE_SHIFT))
        return damaged(c);
    c->sector_size = (size_t)1 << shift;
    c->sector_count = (size_t)facts.st_size >> shift;
    DC_TRY(read_table(c));
    DC_TRY(read_chain(c, link_at(c->header, DIRECTORY_AT), &c->directory));
    return c->directory.size > 0 ? DAYCLEAR_OK : damaged(c);
}

static dc_status unpack(compound *c, int to, size_t *size) {
    const byte *entry = NULL;
    DC_TRY(read_directory(c));
    DC_TRY(find_entry(c, "EncryptedPackage", &entry));
    if (entry)
        return DC_FAIL(c->arena.error, DC_PROTECTED_WORKBOOK);
    DC_TRY(find_entry(c, "Workbook", &entry));
    /* Excel 95's name for it. */
    if (!entry)
        DC_TRY(find_entry(c, "Book", &entry));
    if (!entry)
        return DC_FAIL(c->arena.error, "an Office document that is not a workbook, or is damaged");
    *size = link_at(entry, SIZE_AT);
    if (*size == 0)
        return damaged(c);
    return *size < MINI_STREAM_BELOW ? copy_mini_stream(c, link_at(entry, START_AT), *size, to)
                                     : copy_stream(c, link_at(entry, START_AT), *size, to);
}

dc_status dc_compound_unpack_workbook(dc_unpacking *unpacking, int from, int to, size_t *size) {
    compound c = {unpacking, {.error = unpacking->error}, from};
    dc_status status = unpack(&c, to, size);
    dc_buffer_free(&c.table);
    dc_buffer_free(&c.mini_table);
    dc_buffer_free(&c.directory);
    dc_arena_free(&c.arena);
    return status;
}
