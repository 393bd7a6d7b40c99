/* Floors and caps that have dates. */
#include "base/embedded.h"
#include "tests/support.h"

#define PRICES(run) "SELECT DISTINCT day, price FROM prices WHERE run = '" run "' ORDER BY 1"
#define LIMITS "SELECT price_floor, price_cap FROM run_days ORDER BY day"

/* On each day, a sale at -550 is marginal. */
static void import_omie(const char *const *days) {
    char *lines = "Periodo;Fecha;Pais;Unidad;Tipo Oferta;Potencia Compra/Venta;Precio Compra/Venta;"
                  "Ofertada (O)/Casada (C)\n";
    for (; *days; days++)
        lines = text("%s1;%s;MI;;C;100;150;O\n1;%s;MI;;V;50;-600;O\n1;%s;MI;;V;100;-550;O\n", lines,
                     *days, *days, *days);
    put_file("curves.1", lines);
    import("curves.1");
}

static const char *const around_the_change[] = {"2026-05-28", "2026-05-29", NULL};

static void amend(const char *settings) {
    put_file("amended/market.csv", text("key,value\n%s", settings));
    import("amended/market.csv", .market = "omie", .replace = true);
}

TEST(ON_BOTH, the_european_floor_falls_on_its_date) {
    import_omie(around_the_change);
    replay("base");
    assert_rows(PRICES("base"), "2026-05-28 -500; 2026-05-29 -550");
    assert_rows("SELECT message FROM run_days ORDER BY day",
                "orders are priced below the floor of -500, down to -600; null");
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    fresh_database();
    import("out");
    replay("base");
    assert_rows(PRICES("base"), "2026-05-28 -500; 2026-05-29 -550");
}

TEST(ON_SQLITE, omie_had_limits_of_its_own) {
    import_omie(
        (const char *const[]){"2021-07-06", "2021-07-07", "2022-05-10", "2022-05-11", NULL});
    replay("base");
    assert_rows(LIMITS, "0 180.3; -500 3000; -500 3000; -500 4000");
}

TEST(ON_SQLITE, gme_follows_the_european_limits) {
    put_file("c.csv", "delivery_day,period,zone,side,price_eur_per_mwh,quantity_mwh\n"
                      "2022-05-10,1,NORD,demand,3500,20\n2022-05-10,1,NORD,supply,5,10\n"
                      "2026-06-01,1,NORD,demand,50,5\n2026-06-01,1,NORD,supply,-580,10\n");
    import("c.csv");
    replay("base");
    assert_rows(PRICES("base"), "2022-05-10 3000; 2026-06-01 -580");
    assert_contains(rows("SELECT message FROM run_days"), "above the cap of 3000, up to 3500");
}

TEST(ON_BOTH, a_stated_floor_holds_on_every_day) {
    import_omie(around_the_change);
    replay("dated");
    amend("price_floor,-500\n");
    assert_rows("SELECT floor_schedule, cap_schedule FROM markets", "null mibel");
    assert_rows("SELECT stale FROM run_days ORDER BY day", "0; 1");
    assert_int_equal(command("verify", "--run", "dated").status, 0);
    replay("fixed");
    assert_rows(PRICES("fixed"), "2026-05-28 -500; 2026-05-29 -500");
}

TEST(ON_SQLITE, a_scenario_changes_the_floor_of_the_day) {
    import_omie(around_the_change);
    store_scenario("half", "action,target,field,value\nscale,market,price_floor,0.5\n");
    dayclear_replay_options options = run_named("half");
    options.scenario = "half";
    replay_with(options);
    assert_rows(PRICES("half"), "2026-05-28 -250; 2026-05-29 -300");
}

TEST(ON_SQLITE, a_stated_floor_above_the_cap_of_a_day_is_named) {
    import_omie((const char *const[]){"2020-01-15", NULL});
    amend("price_floor,200\n");
    dayclear_replay_options options = run_named("base");
    assert_fails(dayclear_replay(db(), &options, NULL),
                 "on 2020-01-15, price_floor 200 is not below price_cap 180.3");
}

/* Repeats the step of the migration that gives schedules to the markets of the first release. */
static void migrate_schedules(void) {
    const dc_embedded *migration = dc_migrations;
    while (!strstr(migration->name, "limit_schedules"))
        migration++;
    execute(strstr(migration->text, "UPDATE dc_markets"));
}

TEST(ON_BOTH, a_run_from_before_the_schedules_verifies_and_resumes) {
    import_omie((const char *const[]){"2026-06-01", "2026-06-02", NULL});
    execute("UPDATE dc_markets SET floor_schedule = NULL, cap_schedule = NULL");
    dayclear_replay_options first_day = run_named("old");
    first_day.to = "2026-06-01";
    replay_with(first_day);
    migrate_schedules();
    replay("old");
    assert_contains(t.notes, "run old keeps the floor of -500");
    assert_rows(PRICES("old"), "2026-06-01 -500; 2026-06-02 -500");
    replay("new");
    assert_rows(PRICES("new"), "2026-06-01 -550; 2026-06-02 -550");
}

TEST(ON_BOTH, the_migration_leaves_stated_limits) {
    import_omie(around_the_change);
    amend("price_floor,-500\nprice_cap,4000\n");
    migrate_schedules();
    assert_rows("SELECT price_floor, floor_schedule FROM markets", "-500 null");
}
