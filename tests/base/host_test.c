/* The library neither changes the state of its host's process, nor depends on its locale. */
#include "tests/support.h"

#include <locale.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

TEST(ON_SQLITE, the_library_calls_nothing_that_shares_state_with_its_host) {
    const char *changes_the_process =
        "setenv|unsetenv|putenv|clearenv|tzset|setlocale|signal|sysv_signal|sigaction|f?chdir|"
        "umask|setrlimit(64)?|atexit|exit|s?rand(om)?|strtok|sqlite3_config|sqlite3_shutdown";
    /* base/c_locale.h, base/civil.h and base/timezone.h have what takes their place. */
    const char *follows_the_host = "strn?casecmp|strcasestr|strcoll|ctype_.*|to(low|upp)er|atof|"
                                   "localtime(_r)?|gmtime(_r)?|mktime|timegm|str[fp]time";
    shell("nm -uA \"$DAYCLEAR_BUILD/libdayclear.a\" > used; grep -q ' U sqlite3_step$' used;"
          "grep -E ' U (__)?(%s|%s)$' used > found || [ $? = 1 ]",
          changes_the_process, follows_the_host);
    assert_string_equal(file_text("found"), "");
}

TEST(ON_BOTH, an_import_does_not_write_to_the_environment) {
    /* A write to this environment would be a segmentation fault. */
    size_t size = (size_t)sysconf(_SC_PAGESIZE);
    static char zone[] = "TZ=right/Asia/Tokyo";
    char **frozen = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(frozen != MAP_FAILED);
    frozen[0] = zone;
    assert_int_equal(mprotect(frozen, size, PROT_READ), 0);
    assert_non_null(db());
    char **own = environ;
    environ = frozen;
    tzset();
    dc_status status = try_import(sample("omie"));
    environ = own;
    tzset();
    assert_int_equal(munmap(frozen, size), 0);
    assert_ok(status);
    assert_rows("SELECT min(day), min(start_utc) FROM periods", "2009-04-03 2009-04-02T22:00:00Z");
}

/* Imports, replays and refusals, as one text. */
static char *session(void) {
    put_file("m/MARKET.CSV", "KEY,VALUE\nTIMEZONE,Europe/Istanbul\nPRICE_CAP,99.5\n");
    put_file("m/orders.csv", ORDERS "2024-01-15,1,IZMIR,sell,10.25,7.5\n"
                                    "2024-01-15,1,IZMIR,buy,50.5,2.5\n");
    put_file("bad.csv", ORDERS "2024-01-15,1,A,sell,1e12,1\n");
    put_file("bad/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\nu,A,2.5,1.5,1\n");
    import("m", .format = "NATIVE");
    store_scenario("dear", "action,target,zone,field,value\nSHIFT,ORDERS,izm?r,PRICE,0.5\n");
    dayclear_replay_options options = run_named("dear");
    options.scenario = "dear";
    replay_with(options);
    assert_true(number("SELECT price FROM prices WHERE period = 1") == 10.75);
    import(sample("pglib-uc"));
    assert_int_equal(try_import("bad", .market = "bad"), DAYCLEAR_FAILED);
    return text("%s", dayclear_message(db()));
}

TEST(ON_BOTH, results_and_messages_do_not_follow_the_hosts_locale) {
    const char *expected = session();
    const char *stored = inputs();
    assert_contains(expected, "2.5");
    /* Turkish has a decimal comma and another small I. */
    shell("mkdir locales && localedef -i tr_TR -f ISO-8859-9 locales/tr_TR");
    assert_int_equal(setenv("LOCPATH", text("%s/locales", t.folder), 1), 0);
    assert_non_null(setlocale(LC_ALL, "tr_TR"));
    assert_int_equal(unsetenv("LOCPATH"), 0);
    fresh_database();
    const char *message = session();
    bool kept = uselocale((locale_t)0) == LC_GLOBAL_LOCALE && *localeconv()->decimal_point == ',';
    assert_non_null(setlocale(LC_ALL, "C"));
    assert_true(kept);
    assert_string_equal(message, expected);
    assert_string_equal(inputs(), stored);
}
