/* Reads the snapshots, and lays them on the market's periods. PyPSA takes no notice of a snapshot's
 * time: its weighting is its length. So the snapshots follow one another from the first day's
 * start.
 */
#include "import/formats/pypsa/network.h"

enum { HOUR_S = 3600, MOST_STEPS = 1 << 20 };

/* A weighting such as 0.083333 stands for five minutes. */
static const double WEIGHT_ROUNDING = 1e-4;

static const char OWNER[] = "snapshots.csv";

static const dc_format_spec dated_table = {"table",
                                           .columns[DC_MAX_COLUMNS - 1].type = DC_DATE_COLUMN};

static int position_of(const dc_table *table, const char *names) {
    bool twice = false;
    return dc_column_position(names, &table->layout.header, &twice);
}

static dc_status read_weight(dc_table *table, const char *names, double *weight) {
    int at = position_of(table, names);
    *weight = 1;
    if (at < 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_pypsa_cell(table, (size_t)at, weight));
    return *weight > 0 && isfinite(*weight)
               ? DAYCLEAR_OK
               : DC_BAD_CELL(table, dc_column_at(table, at), "a weighting must be above 0");
}

static dc_status read_time(dc_table *table, dc_pypsa_snapshot *snapshot) {
    dc_pypsa_network *n = table->state;
    int at = position_of(table, "snapshot|timestep");
    int column = dc_column_at(table, at < 0 ? 0 : at);
    char spare[DC_NUMBER_SIZE];
    dc_spelled_date spelled;
    dc_date date = 0;
    snapshot->dated =
        dc_spell_date(dc_cell_date_text(table, column, spare), &spelled) && spelled.has_date;
    if (!snapshot->dated)
        return DAYCLEAR_OK;
    /* So that the other rows' dates may prove the order of day and month. */
    table->layout.format = &dated_table;
    DC_TRY(dc_cell_settle_date(table, column, &spelled, &date));
    snapshot->time = (dc_instant)date * DC_DAY_S + spelled.time_s - spelled.offset_s;
    if (n->snapshots.count == 0) {
        n->first_date = date;
        n->first_time_s = spelled.time_s;
    }
    return DAYCLEAR_OK;
}

static dc_status read_snapshot(dc_table *table) {
    dc_pypsa_network *n = table->state;
    dc_pypsa_snapshot snapshot = {.line = table->reader.line};
    DC_TRY(read_time(table, &snapshot));
    DC_TRY(read_weight(table, "objective|weightings", &snapshot.objective_weight));
    DC_TRY(read_weight(table, "stores|weightings", &snapshot.store_weight));
    DC_TRY(read_weight(table, "generators|weightings", &snapshot.generator_weight));
    return DC_PUSH(table->arena, &n->snapshots, snapshot);
}

static dc_status read_snapshots(dc_table *table) {
    if (position_of(table, "period") >= 0)
        return DC_FAIL(
            table->error,
            "line %d: the network has investment periods, which are not modelled; export "
            "one period as a network of its own",
            table->layout.header.line);
    return dc_table_each(table, read_snapshot);
}

/* ---- Lengths ---- */

static bool differs(double a, double b) {
    return fabs(a - b) > WEIGHT_ROUNDING * b;
}

/* Storage needs the true length. Without any, the objective's weighting keeps the cost the same. */
static dc_status set_lengths(dc_pypsa_network *n) {
    bool has_storage =
        n->tables[DC_PYPSA_STORAGE_UNITS].items.count + n->tables[DC_PYPSA_STORES].items.count > 0;
    bool uneven = false;
    for (size_t i = 0; i < n->snapshots.count; i++) {
        dc_pypsa_snapshot *s = &n->snapshots.at[i];
        s->hours = has_storage ? s->store_weight : s->objective_weight;
        if (i == 0) {
            n->cost_weight = s->objective_weight / s->hours;
            n->energy_weight = s->generator_weight / s->hours;
        }
        uneven = uneven || differs(s->objective_weight / s->hours, n->cost_weight) ||
                 differs(s->generator_weight / s->hours, n->energy_weight);
    }
    if (uneven)
        return dc_depart(n->table, "the weightings", OWNER,
                         "are not in one proportion, and that of the first snapshot holds for all");
    return differs(n->cost_weight, 1) ? dc_depart(n->table, "objective", OWNER,
                                                  "differs from the stores' weighting, so the cost "
                                                  "is PyPSA's divided by their ratio")
                                      : DAYCLEAR_OK;
}

/* The first snapshot that is no whole number of such periods; NULL if all are. */
static const dc_pypsa_snapshot *first_misfit(const dc_pypsa_network *n, int minutes) {
    for (size_t i = 0; i < n->snapshots.count; i++) {
        double periods = n->snapshots.at[i].hours * 60 / minutes;
        if (differs(nearbyint(periods), periods))
            return &n->snapshots.at[i];
    }
    return NULL;
}

static dc_status choose_period(dc_pypsa_network *n, int *minutes, size_t *count) {
    static const int lengths[] = {60, 30, 15, 5};
    const dc_pypsa_snapshot *misfit = NULL;
    for (size_t i = 0; i < DC_COUNT(lengths) && (i == 0 || misfit); i++) {
        *minutes = lengths[i];
        misfit = first_misfit(n, *minutes);
    }
    if (misfit)
        return DC_FAIL(n->table->error,
                       "%s: line %d: a weighting of %g hours is no multiple of five minutes", OWNER,
                       misfit->line, misfit->hours);
    double periods = 0;
    n->period_h = *minutes / 60.0;
    for (size_t i = 0; i < n->snapshots.count; i++) {
        double own = nearbyint(n->snapshots.at[i].hours / n->period_h);
        n->snapshots.at[i].hours = own * n->period_h;
        periods += own;
    }
    if (periods > MOST_STEPS)
        return DC_FAIL(n->table->error, "%s: the weightings add up to more than %d periods", OWNER,
                       MOST_STEPS);
    n->mean_snapshot_h = periods * n->period_h / (double)n->snapshots.count;
    *count = (size_t)periods;
    return DAYCLEAR_OK;
}

/* ---- Days ---- */

static bool are_on_their_times(const dc_pypsa_network *n) {
    const dc_pypsa_snapshot *s = n->snapshots.at;
    for (size_t i = 1; i < n->snapshots.count; i++)
        if (!s[i].dated || differs((double)(s[i].time - s[i - 1].time) / HOUR_S, s[i - 1].hours))
            return false;
    return n->first_time_s == 0;
}

static bool any_has(const dc_pypsa_network *n, dc_pypsa_list list, dc_pypsa_attribute attribute) {
    for (size_t i = 0; i < n->tables[list].items.count; i++) {
        double value = n->tables[list].items.at[i].number[attribute];
        if (value != 0 && isfinite(value))
            return true;
    }
    return false;
}

/* Whether a constraint spans all snapshots, so that days cleared in turn would cost more. */
static bool is_tied_together(const dc_pypsa_network *n) {
    return any_has(n, DC_PYPSA_STORAGE_UNITS, PYPSA_CYCLIC) ||
           any_has(n, DC_PYPSA_STORES, PYPSA_CYCLIC) ||
           any_has(n, DC_PYPSA_GENERATORS, PYPSA_ENERGY_MAX) ||
           any_has(n, DC_PYPSA_GENERATORS, PYPSA_ENERGY_MIN) ||
           n->tables[DC_PYPSA_CONSTRAINTS].items.count > 0;
}

/* With `long_day`, all periods go to the first day. */
static dc_status lay_steps(dc_pypsa_network *n, int minutes, int long_day) {
    dc_pypsa_step step = {{n->first_date - 1, long_day, minutes}};
    int day_periods = 0;
    for (step.snapshot = 0; step.snapshot < n->snapshots.count; step.snapshot++) {
        long periods = lrint(n->snapshots.at[step.snapshot].hours / n->period_h);
        for (long i = 0; i < periods; i++) {
            if (step.period == day_periods) {
                step.day.date++;
                step.period = 0;
                dc_part part = {DC_DEMAND, step.day.date, minutes, .period_count = long_day};
                DC_TRY(dc_table_period_count(n->table, &part, &day_periods));
            }
            step.period++;
            step.continues = i > 0;
            DC_TRY(DC_PUSH(n->table->arena, &n->steps, step));
        }
    }
    n->is_one_day = step.day.date == n->first_date;
    dc_date_text(n->first_date, n->first_day);
    dc_date last = 0;
    return dc_date_read(dc_date_text(step.day.date, n->last_day), &last)
               ? DAYCLEAR_OK
               : DC_FAIL(n->table->error, "%s: the snapshots run on to %s", OWNER, n->last_day);
}

dc_status dc_pypsa_read_snapshots(dc_pypsa_network *n) {
    dc_table *table = n->table;
    const char *path = dc_path_with_stem(&n->paths, "snapshots");
    int minutes = 0;
    size_t count = 0;
    table->state = n;
    if (path)
        DC_TRY(dc_table_read_other(table, path, NULL, read_snapshots));
    if (n->snapshots.count == 0)
        DC_TRY(DC_PUSH(table->arena, &n->snapshots, (dc_pypsa_snapshot){1, 1, 1}));
    DC_TRY(set_lengths(n));
    DC_TRY(choose_period(n, &minutes, &count));
    bool dated = n->snapshots.at->dated;
    if (!dated && !table->options->date)
        return DC_FAIL(table->error, "the snapshots name no day; give the first with --date");
    if (table->options->date)
        DC_TRY(dc_source_date(table, &n->first_date));
    if (dated && !are_on_their_times(n))
        DC_TRY(dc_depart(table, "the times", OWNER,
                         "are not kept: the snapshots follow one another from midnight, each as "
                         "long as its weighting"));
    bool is_long_day = count <= DC_MAX_PERIODS && (!dated || is_tied_together(n));
    DC_TRY(lay_steps(n, minutes, is_long_day ? (int)count : 0));
    if (is_long_day && (double)count * n->period_h > 24)
        dc_source_remark(table, (long)count, "periods, which are cleared together as one long day");
    return dc_source_setting(table, "period_minutes", minutes);
}
