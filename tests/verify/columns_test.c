/* Spoils each column of each table of results in turn, and deletes rows. Either verify notices, or
 * docs/verify.md says why it cannot. Tables and columns come from the database's own catalogue, so
 * a new one needs a check, or a line in the manual, and a run here that fills it. */
#include "tests/support.h"

#include "base/random.h"

enum { MOST_NAMES = 64, ROWS_TRIED = 2, ROWS_TRIED_IF_EXCUSED = 40 };

static const char lost_row[] = "a lost row";

typedef struct {
    const char *at[MOST_NAMES];
    size_t count;
} names;

static names names_from(const char *sql) {
    names list = {0};
    for (char *rest = rows(sql); rest && *rest;) {
        assert_true(list.count < MOST_NAMES);
        list.at[list.count++] = strsep(&rest, ";");
        if (rest)
            rest++;
    }
    return list;
}

/* ---- The runs ---- */

static dayclear_replay_options run_of(const char *market, const char *run) {
    dayclear_replay_options options = run_named(run);
    options.market = market;
    return options;
}

static void replay_priced(const char *market, const char *rules) {
    dayclear_replay_options options = run_of(market, market);
    options.pricing = rules;
    options.gap = 0;
    replay_with(options);
}

static void study(const char *name, const char *market, const dayclear_option *own, size_t count) {
    dayclear_replay_options options = run_of(market, text("%s of %s", name, market));
    options.study = name;
    options.options = own;
    options.option_count = count;
    replay_with(options);
}

static void import_example(const char *name) {
    import(text("%s/import/examples/%s", t.root, name), .market = name);
}

/* Two participants, with enough orders for their totals to be stored. */
static void import_named_orders(void) {
    const char *orders = "day,period,zone,side,price,quantity_mw,participant\n";
    for (int period = 1; period <= 4; period++)
        orders = text("%s2024-01-01,%d,A,buy,50,10,Retail\n2024-01-01,%d,A,sell,20,30,Hydro\n",
                      orders, period, period);
    put_file("named/orders.csv", orders);
    import("named", .market = "named");
}

static void run_auctions(void) {
    import_named_orders();
    replay_priced("named", "convex-hull");
    import(sample("blocks"), .market = "blocks");
    replay_priced("blocks", "convex-hull");
    study("frontier", "blocks", NULL, 0);
    import(sample("coupled"), .market = "coupled");
    replay_priced("coupled", "convex-hull");
    study("frontier", "coupled", NULL, 0);
    import(sample("jepx"), .market = "areas");
    replay_priced("areas", "convex-hull");
    import_example("one-block-too-big");
    replay_priced("one-block-too-big", "convex-hull");
    study("frontier", "one-block-too-big", NULL, 0);
    import(sample("native"), .market = "zones");
    study("frontier", "zones", NULL, 0);
    study("strategy", "zones",
          (dayclear_option[]){{"--participant", "Gas"}, {"--model", "cournot"}}, 2);
    store_scenario("short", "action,target,zone,name,side,participant,value,price\n"
                            "shift,orders,South,,buy,,1000,\nscale,demand,South,,,,3,\n"
                            "shift,orders,,n1,,,2,\nadd,order,North,extra,sell,Solar,50,1\n");
    dayclear_replay_options options = run_of("zones", "short");
    options.scenario = "short";
    replay_with(options);
    assert_true(number("SELECT sum(curtailed_mw) FROM zone_results WHERE run = 'short'") > 0);
    import_example("three-sites");
    study("siting", "three-sites",
          (dayclear_option[]){{"--method", "deterministic"}, {"--trials", "5"}}, 2);
}

/* AC fills, with and without the loss of another line; coal's ramp binds, and D is short once. */
static void import_grid(void) {
    put_file("grid/demand.csv",
             "day,period,bus,demand_mw\n2024-01-01,1,C,120\n2024-01-01,2,C,330\n"
             "2024-01-01,1,D,10\n2024-01-01,2,D,100\n2024-01-02,1,C,300\n2024-01-02,2,C,100\n");
    put_file("grid/market.csv", "key,value\nshortage_penalty,300\n");
    put_file("grid/units.csv",
             "unit,bus,participant,fuel,min_mw,max_mw,marginal_cost,no_load_cost,startup_cost,"
             "ramp_mw_per_h,initial_on_h,initial_mw,renewable\n"
             "coal,A,Big,coal,50,300,20,1,,100,10,150,\ngas,C,Big,gas,20,200,50,300,100,,-8,,\n"
             "oil,D,,,5,20,90,50,,,,,\nwind,B,Green,wind,0,40,0,,,,,,1\n");
    put_file(
        "grid/storage.csv",
        "unit,bus,participant,charge_mw,discharge_mw,capacity_mwh\nbattery,C,Green,10,10,20\n");
    put_file("grid/lines.csv", "line,from_bus,to_bus,reactance,limit_mw,emergency_limit_mw\n"
                               "AB,A,B,0.1,,\nAC,A,C,0.1,120,200\nBC,B,C,0.1,400,\n");
    put_file("grid/links.csv", "link,from_bus,to_bus,limit_mw\nAD,A,D,30\n");
    put_file("grid/reserve_products.csv", "product,direction\nspin,up\n");
    put_file("grid/reserve_offers.csv", "unit,product,max_mw,price\ncoal,spin,20,2\n");
    put_file("grid/reserve_requirements.csv",
             "day,period,product,requirement_mw\n2024-01-01,1,spin,10\n2024-01-01,2,spin,10\n");
    put_file("grid/orders.csv", ORDERS "2024-01-01,1,B,buy,45,10\n2024-01-01,1,B,sell,5,4\n");
    import("grid", .market = "grid");
}

static void import_wind(void) {
    put_file("wind/demand.csv",
             "day,period,bus,demand_mw\n2024-01-01,1,A,100\n2024-01-01,2,A,150\n");
    put_file(
        "wind/units.csv",
        "unit,bus,min_mw,max_mw,marginal_cost,renewable\ncoal,A,20,300,20,\nwind,A,0,60,0,1\n");
    put_file("wind/availability_scenarios.csv",
             "day,period,unit,scenario,available_mw\n"
             "2024-01-01,1,wind,calm,10\n2024-01-01,2,wind,calm,20\n"
             "2024-01-01,1,wind,gale,60\n2024-01-01,2,wind,gale,50\n");
    import("wind", .market = "wind");
}

/* An interface, a lossy link, a budget and a cap all bind, and the lake spills. */
static void import_hydro(void) {
    put_file("hydro/demand.csv",
             "day,period,bus,demand_mw\n2024-01-01,1,B,200\n2024-01-01,2,B,260\n");
    put_file("hydro/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost,co2_t_per_mwh,max_energy_mwh\n"
             "coal,A,0,300,10,0.1,\ngas,B,0,300,50,0.5,\noil,B,0,300,90,,\nriver,B,0,50,1,,40\n");
    put_file("hydro/storage.csv", "unit,bus,charge_mw,discharge_mw,capacity_mwh\nlake,B,0,10,20\n");
    put_file("hydro/inflows.csv", "day,period,unit,inflow_mw\n2024-01-01,1,lake,50\n");
    put_file("hydro/lines.csv", "line,from_bus,to_bus,reactance,limit_mw\nL,A,B,0.1,\n");
    put_file("hydro/links.csv",
             "link,from_bus,to_bus,limit_mw,efficiency,tariff\nK,A,B,30,0.9,1\n");
    put_file("hydro/interfaces.csv", "interface,line,limit_mw\ncut,L,80\n");
    put_file("hydro/emission_caps.csv", "first_day,last_day,cap_t\n2024-01-01,2024-01-02,150\n");
    import("hydro", .market = "hydro");
}

static void run_pools(void) {
    import_hydro();
    replay_priced("hydro", NULL);
    import_grid();
    replay_priced("grid", "relaxed,convex-hull,aic,cdp-separable");
    dayclear_replay_options options = run_of("grid", "secure");
    options.scenario = "tight";
    options.outages = true;
    options.chain_days = options.warm_up_days = 1;
    store_scenario("tight",
                   "action,target,name,field,value\nset,lines,AC,emergency_limit_mw,150\n");
    replay_with(options);
    put_file("two/demand.csv",
             "day,period,bus,demand_mw\n2024-01-01,1,A,508\n2024-01-01,2,A,644\n");
    put_file("two/units.csv",
             file_text(text("%s/import/examples/two-coal-units/units.csv", t.root)));
    import("two", .market = "two");
    replay_priced("two", "cdp,rcdp");
    put_file("long/demand.csv",
             "day,period,bus,demand_mw\n2024-01-01,24,A,50\n2024-01-02,2,A,60\n");
    put_file("long/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost\ncoal,A,10,90,20,5\n");
    import("long", .market = "long");
    replay_priced("long", NULL);
    import_wind();
    study("commitment", "wind", (dayclear_option[]){{"--method", "stochastic"}, {"--trials", "5"}},
          2);
}

/* ---- The manual ---- */

/* Whether a line of its table has the table in its first cell, and the column in its second. */
static bool is_excused(const char *manual, const char *table, const char *column) {
    const char *quoted_table = text("`%s`", table);
    const char *quoted_column = column == lost_row ? column : text("`%s`", column);
    for (char *rest = text("%s", manual); rest;) {
        char *line = strsep(&rest, "\n");
        const char *cells[3];
        for (size_t i = 0; i < DC_COUNT(cells); i++)
            cells[i] = strsep(&line, "|");
        if (line && strstr(cells[1], quoted_table) && strstr(cells[2], quoted_column))
            return true;
    }
    return false;
}

static long count_in(const char *cell, const char *part) {
    long count = 0;
    for (const char *at = strstr(cell, part); at; at = strstr(at + 1, part))
        count++;
    return count;
}

/* So that a name in the manual which the database lacks does not go unseen. */
static long count_excuses(const char *manual) {
    long count = 0;
    for (char *rest = text("%s", manual); rest;) {
        char *line = strsep(&rest, "\n");
        if (!dc_starts_with(line, "| `dc_"))
            continue;
        line++;
        long tables = count_in(strsep(&line, "|"), "`") / 2;
        const char *columns = strsep(&line, "|");
        count += tables * (count_in(columns, "`") / 2 + count_in(columns, lost_row));
    }
    return count;
}

/* ---- Spoiling ---- */

/* One table. Its rows are also in the table `saved`, numbered from 1 as `place`. */
typedef struct {
    const char *name;
    names columns;
    const char *same_row; /* the condition that one of its rows is the row s of `saved` */
    dc_random *random;
    /* A second handle, without foreign keys. To switch them off on the first would make SQLite
     * prepare all of verify's statements again. */
    dayclear *unchecked;
} table;

static void execute_unchecked(dayclear *handle, const char *sql) {
    assert_that(dayclear_query(handle, sql, &(dayclear_query_options){.write = true}) ==
                    DAYCLEAR_OK,
                "%s", dayclear_message(handle));
}

static bool try_to_execute(const char *sql) {
    return dayclear_query(db(), sql, &(dayclear_query_options){.write = true}) == DAYCLEAR_OK;
}

static const char *row_at(const table *own, long place) {
    return text("EXISTS (SELECT 1 FROM saved s WHERE s.place = %ld AND %s)", place, own->same_row);
}

/* Takes the first new value that the table's constraints allow; false if they allow none. */
static bool change(const table *own, const char *column, long place) {
    static const char *const for_texts[] = {"COALESCE(#, '') || 'x'",
                                            "'buy'",
                                            "'sell'",
                                            "'feasible'",
                                            "'optimal'",
                                            "'curves'",
                                            "'book'",
                                            "'surplus'",
                                            "'shortage'",
                                            NULL};
    static const char *const for_ids[] = {"# + 1000000", NULL};
    static const char *const for_integers[] = {"COALESCE(#, 0) + 1", "1 - #", "# + 1000", NULL};
    static const char *const for_reals[] = {"COALESCE(# + abs(#) / 100, 0) + 3", "# / 2 + 0.25",
                                            "0.9", "# - 3", NULL};
    const char *type = rows(text(
        "SELECT lower(type) FROM pragma_table_info('%s') WHERE name = '%s'", own->name, column));
    const char *const *value = strstr(type, "text")          ? for_texts
                               : !strstr(type, "int")        ? for_reals
                               : dc_ends_with(column, "_id") ? for_ids
                                                             : for_integers;
    for (; *value; value++) {
        const char *expression = *value;
        while (strchr(expression, '#'))
            expression = replaced(expression, "#", column);
        if (try_to_execute(text("UPDATE %s SET %s = %s WHERE %s AND %s IS NOT %s", own->name,
                                column, expression, row_at(own, place), column, expression)) &&
            number("SELECT changes()") > 0)
            return true;
    }
    return false;
}

static void restore(const table *own, const char *run_id) {
    const char *columns = own->columns.at[0];
    for (size_t i = 1; i < own->columns.count; i++)
        columns = text("%s, %s", columns, own->columns.at[i]);
    execute_unchecked(own->unchecked, text("DELETE FROM %s WHERE run_id = %s", own->name, run_id));
    execute_unchecked(own->unchecked, text("INSERT INTO %s SELECT %s FROM saved WHERE run_id = %s",
                                           own->name, columns, run_id));
}

/* A day's other rows stay, so that they need not be put back. */
static void delete_row(const table *own, long place) {
    execute_unchecked(own->unchecked,
                      text("DELETE FROM %s WHERE %s", own->name, row_at(own, place)));
}

/* Only a reference to another table may be beyond spoiling. */
static bool passes_unnoticed(const table *own, const char *column, const char *run_id, long place) {
    const char *run = rows(text("SELECT name FROM dc_runs WHERE id = %s", run_id));
    dayclear_verify_summary summary;
    if (column == lost_row) {
        delete_row(own, place);
    } else if (!change(own, column, place)) {
        assert_that(dc_ends_with(column, "_id"), "no other value fits %s.%s", own->name, column);
        return false;
    }
    dc_status status = dayclear_verify(db(), &(dayclear_verify_options){.run = run}, &summary);
    assert_that(status == DAYCLEAR_OK || summary.violations > 0, "%s.%s: %s", own->name, column,
                dayclear_message(db()));
    restore(own, run_id);
    return status == DAYCLEAR_OK;
}

/* Tries rows of each run, evenly spread from a random one. Returns the first that passes, or NULL.
 */
static const char *find_unnoticed(const table *own, const char *column, long most_rows) {
    names runs = names_from("SELECT DISTINCT run_id FROM saved ORDER BY 1");
    for (size_t i = 0; i < runs.count; i++) {
        long first =
            (long)number(text("SELECT min(place) FROM saved WHERE run_id = %s", runs.at[i]));
        long count = (long)number(text("SELECT count(*) FROM saved WHERE run_id = %s", runs.at[i]));
        long tries = count < most_rows ? count : most_rows;
        long start = dc_random_int(own->random, 0, (int)count - 1);
        for (long k = 0; k < tries; k++) {
            long place = first + (start + k * count / tries) % count;
            if (passes_unnoticed(own, column, runs.at[i], place))
                return rows(text("SELECT r.name, s.* FROM saved s JOIN dc_runs r ON r.id = "
                                 "s.run_id WHERE place = %ld",
                                 place));
        }
    }
    return NULL;
}

static table open_table(const char *name, dc_random *random, dayclear *unchecked) {
    table own = {name,
                 names_from(text("SELECT name FROM pragma_table_info('%s') ORDER BY cid", name)),
                 "1 = 1", random, unchecked};
    const char *order = "run_id";
    for (size_t i = 0; i < own.columns.count; i++) {
        const char *column = own.columns.at[i];
        own.same_row = text("%s AND s.%s IS %s.%s", own.same_row, column, name, column);
        order = text("%s, %s", order, column);
    }
    execute("DROP TABLE IF EXISTS saved");
    execute(text("CREATE TABLE saved AS SELECT row_number() OVER (ORDER BY %s) AS place, * FROM %s",
                 order, name));
    assert_that(number("SELECT count(*) FROM saved") > 0, "no run of this test fills %s", name);
    return own;
}

/* Prints where verify and the manual disagree on the column, and returns whether they do. */
static bool disagree(const table *own, const char *column, bool excused) {
    const char *times = getenv("DAYCLEAR_DAYS_TIMES");
    long most_rows =
        excused ? ROWS_TRIED_IF_EXCUSED : ROWS_TRIED * (times ? strtol(times, NULL, 10) : 1);
    const char *unnoticed = find_unnoticed(own, column, most_rows);
    if (unnoticed && !excused)
        print_error("%s, %s: not noticed in the row %s\n", own->name, column, unnoticed);
    if (!unnoticed && excused)
        print_error("%s, %s: always noticed, yet listed in the manual\n", own->name, column);
    return (unnoticed != NULL) != excused;
}

TEST(ON_SQLITE, verify_notices_each_spoilt_column_unless_the_manual_says_why_not) {
    const char *manual = file_text(text("%s/docs/verify.md", t.root));
    dc_random random = {1};
    long disagreements = 0;
    long excuses = 0;
    run_auctions();
    run_pools();
    dayclear *unchecked = NULL;
    assert_ok(dayclear_open(&(dayclear_open_options){t.database}, &unchecked));
    execute_unchecked(unchecked, "PRAGMA foreign_keys = OFF");
    names tables = names_from("SELECT m.name FROM sqlite_master m WHERE m.type = 'table' AND "
                              "(SELECT count(*) FROM pragma_table_info(m.name) c WHERE c.name IN "
                              "('run_id', 'day_id')) = 2 ORDER BY 1");
    for (size_t i = 0; i < tables.count; i++) {
        table own = open_table(tables.at[i], &random, unchecked);
        for (size_t at = 0; at <= own.columns.count; at++) {
            const char *column = at < own.columns.count ? own.columns.at[at] : lost_row;
            bool excused = is_excused(manual, own.name, column);
            excuses += excused;
            disagreements += disagree(&own, column, excused);
        }
    }
    dayclear_close(unchecked);
    assert_int_equal(disagreements, 0);
    assert_int_equal(excuses, count_excuses(manual));
    /* Had a row not been put back, every later change would have seemed to be noticed. */
    names runs = names_from("SELECT name FROM dc_runs");
    for (size_t i = 0; i < runs.count; i++)
        assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = runs.at[i]}, NULL));
}
