/* Compressed files and archives, and the causes given for files that cannot be read. */
#include "tests/support.h"

#include <archive.h>
#include <archive_entry.h>
#include <sys/stat.h>
#include <unistd.h>

#define BOOK ORDERS "2024-01-15,1,A,sell,10,100\n2024-01-15,1,A,buy,50,60\n"

static const struct {
    const char *ending;
    int filter;
} compressions[] = {{"xz", ARCHIVE_FILTER_XZ},
                    {"bz2", ARCHIVE_FILTER_BZIP2},
                    {"zst", ARCHIVE_FILTER_ZSTD},
                    {"lz4", ARCHIVE_FILTER_LZ4}};

/* An archive holds the content as orders.csv. With `options`, it gets a password. */
static void pack(const char *path, int format, int filter, const char *options,
                 const char *content) {
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    assert_true(archive && entry);
    archive_entry_set_pathname(entry, "orders.csv");
    archive_entry_set_mode(entry, AE_IFREG | S_IRUSR);
    archive_entry_set_size(entry, (la_int64_t)strlen(content));
    assert_int_equal(archive_write_set_format(archive, format), ARCHIVE_OK);
    assert_int_equal(archive_write_add_filter(archive, filter), ARCHIVE_OK);
    if (options) {
        assert_int_equal(archive_write_set_options(archive, options), ARCHIVE_OK);
        assert_int_equal(archive_write_set_passphrase(archive, "word"), ARCHIVE_OK);
    }
    assert_int_equal(archive_write_open_filename(archive, path), ARCHIVE_OK);
    assert_int_equal(archive_write_header(archive, entry), ARCHIVE_OK);
    assert_int_equal(archive_write_data(archive, content, strlen(content)), strlen(content));
    archive_entry_free(entry);
    assert_int_equal(archive_write_free(archive), ARCHIVE_OK);
}

static void compress(const char *path, int filter, const char *content) {
    pack(path, ARCHIVE_FORMAT_RAW, filter, NULL, content);
}

TEST(ON_BOTH, the_usual_compressions_are_read) {
    for (size_t i = 0; i < DC_COUNT(compressions); i++) {
        const char *folder = compressions[i].ending;
        shell("mkdir %s", folder);
        compress(text("%s/a.csv.%s", folder, folder), compressions[i].filter, BOOK);
        compress(text("%s/market.csv.%s", folder, folder), compressions[i].filter,
                 "key,value\ncurrency,CHF\n");
        import(folder);
    }
    assert_rows("SELECT market, currency FROM markets ORDER BY 1",
                "bz2 CHF; lz4 CHF; xz CHF; zst CHF");
    assert_rows("SELECT count(*), sum(quantity_mw) FROM orders", "8 640");
}

TEST(ON_SQLITE, an_archive_names_its_market_without_its_endings) {
    const char *paths[] = {"north.tar.xz", "north.7z"};
    pack(paths[0], ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_XZ, NULL, BOOK);
    pack(paths[1], ARCHIVE_FORMAT_7ZIP, ARCHIVE_FILTER_NONE, NULL, BOOK);
    for (size_t i = 0; i < DC_COUNT(paths); i++) {
        fresh_database();
        import(paths[i]);
        assert_rows("SELECT market, count(*) FROM orders GROUP BY 1", "north 2");
    }
}

TEST(ON_SQLITE, compressed_files_that_were_joined_are_read_to_the_end) {
    for (size_t i = 0; i < DC_COUNT(compressions); i++) {
        compress("first", compressions[i].filter, BOOK);
        compress("second", compressions[i].filter, "2024-01-15,2,A,sell,10,100\n");
        shell("cat first second > both");
        import("both", .market = compressions[i].ending);
    }
    assert_rows("SELECT count(*) FROM orders", "12");
}

TEST(ON_SQLITE, a_compressed_file_that_is_cut_anywhere_is_refused) {
    enum { LONGEST_MAGIC = 10 };
    for (size_t i = 0; i < DC_COUNT(compressions); i++) {
        struct stat facts;
        compress("cut", compressions[i].filter, BOOK);
        assert_int_equal(stat("cut", &facts), 0);
        for (off_t size = facts.st_size - 1; size >= LONGEST_MAGIC; size--) {
            assert_int_equal(truncate("cut", size), 0);
            assert_fails(try_import("cut"), "cut short or damaged");
        }
    }
    shell("xz < /dev/null > empty");
    assert_fails(try_import("empty"), "the file is empty");
}

TEST(ON_SQLITE, an_archive_that_does_not_open_is_refused) {
    const int formats[] = {ARCHIVE_FORMAT_ZIP, ARCHIVE_FORMAT_7ZIP, ARCHIVE_FORMAT_TAR_USTAR};
    const off_t kept_bytes[] = {60, 60, 300};
    for (size_t i = 0; i < DC_COUNT(formats); i++) {
        pack("cut", formats[i], ARCHIVE_FILTER_NONE, NULL, BOOK);
        assert_int_equal(truncate("cut", kept_bytes[i]), 0);
        assert_fails(try_import("cut"), "cut short or damaged");
    }
}

TEST(ON_SQLITE, an_archive_that_cannot_be_read_is_not_called_damaged) {
    const char *methods[] = {"zip:encryption=zipcrypt", "zip:encryption=aes256"};
    for (size_t i = 0; i < DC_COUNT(methods); i++) {
        pack("a.zip", ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, methods[i], BOOK);
        assert_fails(try_import("a.zip"), "a.zip: orders.csv: the archive is encrypted");
    }
    /* Method 9 is Deflate64, which Windows uses for large files. */
    pack("a.zip", ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, NULL, BOOK);
    shell("printf '\\11' | dd of=a.zip bs=1 seek=8 conv=notrunc status=none");
    assert_fails(try_import("a.zip"), "compressed in a way that cannot be read");
    put_file("a.rar", "Rar!\x1a\x07\x01");
    assert_fails(try_import("a.rar"), "a RAR archive; unpack it first");
}

TEST(ON_SQLITE, text_that_is_no_table_is_called_by_its_language) {
    const char *cases[][2] = {
        {"{\n  \"a\": \"b\",\n  \"c\": [\"d\", \"e\"]\n}\n", "JSON"},
        {"\xEF\xBB\xBF [{\"day\":\"2024-01-15\",\"zone\":\"A\",\"price\":1}]", "JSON"},
        {"[\"day\",\"period\",\"zone\",\"side\",\"quantity_mw\"]", "JSON"},
        {"<?xml version=\"1.0\"?>\n<a b=\"c,\"\n d=\"e\"/>\n", "XML"},
        {"<!DOCTYPE html>\n<html><body>Not found</body></html>\n", "HTML"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("data", cases[i][0]);
        assert_fails(try_import("data"),
                     text("data: the file is %s, and not of any known format", cases[i][1]));
    }
    put_file("data",
             "[day],[period],[zone],[side],[price],[quantity_mw]\n2024-01-15,1,A,buy,1,1\n");
    import("data");
}
