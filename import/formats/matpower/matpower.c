/* A MATPOWER case as one hour of a pool market: its DC optimal power flow. Every row is dated, so
 * that a market can hold many cases. Units, lines and links are named by their rows' numbers. */
#include "base/rounding.h"
#include "import/core/pool_source.h"
#include "import/formats/matpower/case_file.h"
#include "import/text/bounds.h"

#include <string.h>

/* Columns, as in the appendix of MATPOWER's manual but from 0. */
enum { BUS_I, BUS_TYPE, PD, GS = 4, BUS_AREA = 6 };
enum { GEN_BUS, GEN_STATUS = 7, PMAX, PMIN };
enum { F_BUS, T_BUS, BR_X = 3, RATE_A = 5, RATE_C = 7, TAP, SHIFT, BR_STATUS, ANGMIN, ANGMAX };
enum { MODEL, NCOST = 3, COST };
enum { LINK_STATUS = 2, LINK_PMIN = 9, LINK_PMAX, LOSS0 = 15, LOSS1 };
enum { ISOLATED = 4, PIECEWISE = 1, POLYNOMIAL = 2 };

/* Reactances are stored per unit on this base. */
static const double BASE_MVA = 100;

/* An angle limit of this size, or beyond, is none. */
static const double FULL_TURN_DEG = 360;

typedef struct {
    double number;
    const dc_matrix_row *row;
    const char *name; /* NULL: isolated */
    double demand_mw;
} bus;

typedef struct {
    dc_table *table;
    dc_source_day day;
    dc_matrix matrix[DC_CASE_MATRICES];
    double base_mva;
    DC_VECTOR(bus) buses; /* by number */
    const dc_matrix *reading;
    const dc_matrix_row *row;
    long units, branches, shifted_units, shifted_links, lossy_links, angle_limited, uneven_angles;
} study;

static void turn_to(study *s, dc_case_matrix matrix, size_t row) {
    s->reading = &s->matrix[matrix];
    s->row = &s->reading->rows.at[row];
    s->table->reader.line = s->row->line;
}

static dc_status get(study *s, int column, double *value) {
    if ((size_t)column >= s->row->cell.count)
        return DC_BAD_CELL(s->table, DC_NO_COLUMN, "the row of mpc.%s ends before column %d",
                           s->reading->name, column + 1);
    *value = s->row->cell.at[column];
    if (!(fabs(*value) <= DC_MAX_MAGNITUDE))
        return DC_BAD_CELL(s->table, column, "%g in mpc.%s is not a number within the limit of %g",
                           *value, s->reading->name, DC_MAX_MAGNITUDE);
    *value = fabs(*value) < DC_MIN_MAGNITUDE ? 0 : *value;
    return DAYCLEAR_OK;
}

/* NAN for no limit. */
static dc_status get_rating(study *s, int column, double *mw) {
    *mw = 0;
    if ((size_t)column >= s->row->cell.count || !(s->row->cell.at[column] > DC_MAX_MAGNITUDE))
        DC_TRY(get(s, column, mw));
    *mw = *mw == 0 ? NAN : *mw;
    return DAYCLEAR_OK;
}

static int compare_buses(const void *a, const void *b) {
    return DC_COMPARE(((const bus *)a)->number, ((const bus *)b)->number);
}

static dc_status get_bus(study *s, int column, bus **found) {
    bus key = {0};
    DC_TRY(get(s, column, &key.number));
    size_t at = dc_lower_bound(&key, s->buses.at, s->buses.count, sizeof key, compare_buses);
    if (at == s->buses.count || s->buses.at[at].number != key.number)
        return DC_BAD_CELL(s->table, column, "mpc.bus has no bus %.10g", key.number);
    *found = &s->buses.at[at];
    return DAYCLEAR_OK;
}

static dc_status read_bus(study *s) {
    bus read = {.row = s->row};
    double type = 0;
    double shunt_mw = 0;
    double area = 0;
    char name[DC_NUMBER_SIZE];
    DC_TRY(get(s, BUS_I, &read.number));
    DC_TRY(get(s, BUS_TYPE, &type));
    DC_TRY(get(s, PD, &read.demand_mw));
    DC_TRY(get(s, GS, &shunt_mw));
    DC_TRY(get(s, BUS_AREA, &area));
    if (read.number < 0 || read.number != floor(read.number))
        return DC_BAD_CELL(s->table, BUS_I, "%g is not the number of a bus", read.number);
    read.demand_mw += shunt_mw;
    if (type != ISOLATED) {
        dc_format(name, sizeof name, "%ld", (long)read.number);
        DC_TRY(dc_locations_add(&s->table->locations, name, false, &read.name));
        dc_record record = dc_source_record(s->table, read.name, 0);
        record.bus.region = dc_format_number(area, name);
        DC_TRY(dc_source_stage(s->table, DC_BUSES, s->day, &record));
    }
    return DC_PUSH(s->table->arena, &s->buses, read);
}

static dc_status read_buses(study *s) {
    for (size_t i = 0; i < s->matrix[DC_CASE_BUS].rows.count; i++) {
        turn_to(s, DC_CASE_BUS, i);
        DC_TRY(read_bus(s));
    }
    dc_sort(s->buses.at, s->buses.count, sizeof(bus), compare_buses);
    for (const bus *b = s->buses.at + 1; b < s->buses.at + s->buses.count; b++)
        if (b->number == b[-1].number)
            return DC_FAIL(s->table->error, "line %d: bus %.10g stands on line %d too",
                           b->row->line, b->number, b[-1].row->line);
    return DAYCLEAR_OK;
}

/* In these two, the unit's output is the case's plus `shift_mw`. */
static dc_status read_polynomial(study *s, int count, double shift_mw, dc_record *unit) {
    double term[3] = {0};
    for (int power = 0; power < count; power++) {
        int column = COST + count - 1 - power;
        double value = 0;
        DC_TRY(get(s, column, power < 3 ? &term[power] : &value));
        if (value != 0)
            return DC_BAD_CELL(s->table, column, "the cost of %s has degree %d, and 2 is the most",
                               unit->place, power);
    }
    dc_snap_within(&term[2], 0, NAN);
    if (term[2] < 0)
        return DC_BAD_CELL(s->table, COST + count - 3, "the cost of %s is not convex", unit->place);
    unit->unit->quadratic_cost = term[2];
    unit->unit->marginal_cost = term[1] - 2 * term[2] * shift_mw;
    unit->unit->no_load_cost = term[0] - term[1] * shift_mw + term[2] * shift_mw * shift_mw;
    return DAYCLEAR_OK;
}

static dc_status read_points(study *s, int count, double shift_mw, dc_record *unit) {
    for (int i = 0; i < count; i++) {
        double mw = 0;
        double cost = 0;
        DC_TRY(get(s, COST + 2 * i, &mw));
        DC_TRY(get(s, COST + 2 * i + 1, &cost));
        DC_TRY(dc_source_cost_point(s->table, s->day, unit->place, dc_tidy(mw + shift_mw), cost));
    }
    return DAYCLEAR_OK;
}

static dc_status read_cost(study *s, double shift_mw, dc_record *unit) {
    double model = 0;
    double count = 0;
    DC_TRY(get(s, MODEL, &model));
    DC_TRY(get(s, NCOST, &count));
    if (model != PIECEWISE && model != POLYNOMIAL)
        return DC_BAD_CELL(s->table, MODEL, "the cost model is 1 or 2, not %g", model);
    if (count < 0 || count != floor(count) ||
        COST + count * (model == PIECEWISE ? 2 : 1) > (double)s->row->cell.count)
        return DC_BAD_CELL(s->table, NCOST, "the row of mpc.gencost does not hold %g %s", count,
                           model == PIECEWISE ? "points" : "coefficients");
    return (model == PIECEWISE ? read_points : read_polynomial)(s, (int)count, shift_mw, unit);
}

static dc_status read_unit(study *s, size_t row) {
    char name[DC_NUMBER_SIZE];
    bus *at = NULL;
    double status = 0;
    double min_mw = 0;
    double max_mw = 0;
    turn_to(s, DC_CASE_GEN, row);
    DC_TRY(get_bus(s, GEN_BUS, &at));
    DC_TRY(get(s, GEN_STATUS, &status));
    if (status <= 0 || !at->name)
        return DAYCLEAR_OK;
    DC_TRY(get(s, PMIN, &min_mw));
    DC_TRY(get(s, PMAX, &max_mw));
    dc_format(name, sizeof name, "G%zu", row + 1);
    dc_snap_within(&min_mw, NAN, max_mw);
    if (min_mw > max_mw)
        return DC_BAD_CELL(s->table, PMIN, "the Pmin of %s is above its Pmax", name);
    /* A unit's output cannot be negative. One with a negative Pmin becomes a fixed demand of -Pmin
     * and a unit that starts from 0. */
    double shift_mw = min_mw < 0 ? -min_mw : 0;
    at->demand_mw += shift_mw;
    s->shifted_units += shift_mw > 0;
    s->units++;
    dc_unit_numbers numbers;
    dc_record unit = dc_source_unit(s->table, name, at->name, &numbers);
    numbers.min_mw = dc_tidy(min_mw + shift_mw);
    numbers.max_mw = dc_tidy(max_mw + shift_mw);
    numbers.must_run = 1;
    turn_to(s, DC_CASE_GENCOST, row);
    DC_TRY(read_cost(s, shift_mw, &unit));
    return dc_source_stage(s->table, DC_UNITS, s->day, &unit);
}

/* Leaves ends[0] NULL for a branch that is out of service. */
static dc_status read_ends(study *s, int status_column, bus *ends[2], dc_record *branch) {
    double status = 0;
    DC_TRY(get_bus(s, F_BUS, &ends[0]));
    DC_TRY(get_bus(s, T_BUS, &ends[1]));
    DC_TRY(get(s, status_column, &status));
    branch->branch.from_bus = ends[0]->name;
    branch->branch.to_bus = ends[1]->name;
    ends[0] = status > 0 && ends[0]->name && ends[1]->name ? ends[0] : NULL;
    return DAYCLEAR_OK;
}

/* The least and the most angle difference. A row may end before them, and two zeros mean no limit.
 */
static dc_status read_angles(study *s, double deg[2]) {
    for (int side = 0; side < 2; side++) {
        size_t column = (size_t)(side ? ANGMAX : ANGMIN);
        deg[side] = side ? INFINITY : -INFINITY;
        if (column < s->row->cell.count && !(fabs(s->row->cell.at[column]) >= FULL_TURN_DEG))
            DC_TRY(get(s, (int)column, &deg[side]));
    }
    if (deg[0] == 0 && deg[1] == 0) {
        deg[0] = -INFINITY;
        deg[1] = INFINITY;
    }
    return DAYCLEAR_OK;
}

/* A line carries (angle difference - shift) / reactance, so a limit on the angle is one on the
 * flow. A line has one limit for both ways, and gets the tighter. */
static dc_status apply_angle_limits(study *s, dc_branch_row *line) {
    double deg[2];
    DC_TRY(read_angles(s, deg));
    double below_deg = line->phase_shift_deg - deg[0];
    double above_deg = deg[1] - line->phase_shift_deg;
    if (below_deg <= 0 || above_deg <= 0)
        return DC_BAD_CELL(s->table, below_deg <= 0 ? ANGMIN : ANGMAX,
                           "the angle limits of %s let it carry power one way at most, but a line "
                           "has one limit for both ways",
                           line->line);
    double mw_per_deg = M_PI / 180 * BASE_MVA / fabs(line->reactance);
    double tighter_mw = fmin(below_deg, above_deg) * mw_per_deg;
    if (tighter_mw > DC_MAX_MAGNITUDE)
        return DAYCLEAR_OK;
    double looser_mw = fmin(fmax(below_deg, above_deg) * mw_per_deg, line->limit_mw);
    s->angle_limited += !(tighter_mw >= line->limit_mw);
    s->uneven_angles += dc_exceeds(looser_mw, tighter_mw);
    line->limit_mw = fmin(line->limit_mw, tighter_mw);
    if (line->emergency_limit_mw > tighter_mw)
        line->emergency_limit_mw = tighter_mw;
    return DAYCLEAR_OK;
}

static dc_status read_line(study *s, size_t row) {
    char name[DC_NUMBER_SIZE];
    bus *ends[2];
    double x = 0;
    double tap = 0;
    double emergency_mw = 0;
    turn_to(s, DC_CASE_BRANCH, row);
    dc_format(name, sizeof name, "L%zu", row + 1);
    dc_record line = dc_source_record(s->table, name, 0);
    DC_TRY(read_ends(s, BR_STATUS, ends, &line));
    if (!ends[0])
        return DAYCLEAR_OK;
    DC_TRY(get(s, BR_X, &x));
    DC_TRY(get(s, TAP, &tap));
    DC_TRY(get(s, SHIFT, &line.branch.phase_shift_deg));
    DC_TRY(get_rating(s, RATE_A, &line.branch.limit_mw));
    DC_TRY(get_rating(s, RATE_C, &emergency_mw));
    line.branch.reactance = x * (tap == 0 ? 1 : tap) * (BASE_MVA / s->base_mva);
    line.branch.emergency_limit_mw = emergency_mw > line.branch.limit_mw ? emergency_mw : NAN;
    if (s->table->options->angle_limits)
        DC_TRY(apply_angle_limits(s, &line.branch));
    s->branches++;
    return dc_source_stage(s->table, DC_LINES, s->day, &line);
}

static dc_status read_link(study *s, size_t row) {
    char name[DC_NUMBER_SIZE];
    bus *ends[2];
    double low = 0;
    double high = 0;
    double loss_mw = 0;
    double loss_share = 0;
    turn_to(s, DC_CASE_DCLINE, row);
    dc_format(name, sizeof name, "DC%zu", row + 1);
    dc_record link = dc_source_record(s->table, name, 0);
    DC_TRY(read_ends(s, LINK_STATUS, ends, &link));
    if (!ends[0])
        return DAYCLEAR_OK;
    DC_TRY(get(s, LINK_PMIN, &low));
    DC_TRY(get(s, LINK_PMAX, &high));
    DC_TRY(get(s, LOSS0, &loss_mw));
    DC_TRY(get(s, LOSS1, &loss_share));
    dc_snap_within(&low, NAN, high);
    if (low > high)
        return DC_BAD_CELL(s->table, LINK_PMIN, "the Pmin of %s is above its Pmax", name);
    /* A link has one limit for both ways, so the middle of the range becomes a fixed transfer. */
    double fixed_mw = (low + high) / 2;
    ends[0]->demand_mw += fixed_mw;
    ends[1]->demand_mw += loss_mw - fixed_mw;
    s->shifted_links += fixed_mw != 0;
    s->lossy_links += loss_share != 0;
    link.branch.limit_mw = dc_tidy(high - fixed_mw);
    s->branches++;
    return dc_source_stage(s->table, DC_LINKS, s->day, &link);
}

static dc_status check_matrices(study *s) {
    const dc_matrix *matrix = s->matrix;
    for (int i = 0; i < DC_CASE_DCLINE; i++)
        if (matrix[i].rows.count == 0 && (i != DC_CASE_BRANCH || !matrix[i].line))
            return DC_FAIL(s->table->error, "the case has no mpc.%s (in format version 2)",
                           matrix[i].name);
    size_t units = matrix[DC_CASE_GEN].rows.count;
    size_t costs = matrix[DC_CASE_GENCOST].rows.count;
    /* A second set of rows prices reactive power. */
    if (costs != units && costs != 2 * units)
        return DC_FAIL(s->table->error, "line %d: mpc.gencost has %zu rows, but mpc.gen has %zu",
                       matrix[DC_CASE_GENCOST].line, costs, units);
    turn_to(s, DC_CASE_BASE_MVA, 0);
    DC_TRY(get(s, 0, &s->base_mva));
    if (s->base_mva <= 0 || s->row->cell.count > 1)
        return DC_BAD_CELL(s->table, DC_NO_COLUMN, "mpc.baseMVA is not one positive number");
    return DAYCLEAR_OK;
}

/* A pool without lines and links is one copper plate, which would join buses that the case keeps
 * apart.
 */
static dc_status check_network(const study *s) {
    size_t live = 0;
    for (size_t i = 0; i < s->buses.count; i++)
        live += s->buses.at[i].name != NULL;
    if (live > 1 && s->branches == 0 && s->matrix[DC_CASE_BRANCH].rows.count > 0)
        return DC_FAIL(s->table->error,
                       "line %d: no branch is in service between the %zu buses; leave mpc.branch "
                       "empty to clear them as one copper plate",
                       s->matrix[DC_CASE_BRANCH].line, live);
    return DAYCLEAR_OK;
}

static dc_status comment(const study *s) {
    dc_table *table = s->table;
    dc_source_remark(table, s->shifted_units, "units whose output counts from their negative Pmin");
    dc_source_remark(table, s->shifted_links,
                     "DC lines whose flow counts from the middle of their range");
    dc_source_remark(table, s->angle_limited, "lines whose angle limit is below their rating");
    if (s->uneven_angles > 0)
        DC_TRY(dc_delivery_warn(&table->delivery,
                                "lines whose tighter angle limit holds both ways: %ld",
                                s->uneven_angles));
    if (s->lossy_links == 0)
        return DAYCLEAR_OK;
    return dc_delivery_warn(&table->delivery, "DC lines whose loss1 is left out: %ld",
                            s->lossy_links);
}

static dc_status read_case(dc_table *table) {
    study s = {table};
    table->reader.line = 1;
    DC_TRY(dc_cell_date(table, DC_NO_COLUMN, &s.day.date));
    DC_TRY(dc_matpower_parse(&table->reader, table->arena, s.matrix));
    DC_TRY(check_matrices(&s));
    DC_TRY(read_buses(&s));
    for (size_t i = 0; i < s.matrix[DC_CASE_GEN].rows.count; i++)
        DC_TRY(read_unit(&s, i));
    if (s.units == 0)
        return DC_FAIL(table->error, "line %d: no generator is in service",
                       s.matrix[DC_CASE_GEN].line);
    for (size_t i = 0; i < s.matrix[DC_CASE_BRANCH].rows.count; i++)
        DC_TRY(read_line(&s, i));
    for (size_t i = 0; i < s.matrix[DC_CASE_DCLINE].rows.count; i++)
        DC_TRY(read_link(&s, i));
    DC_TRY(check_network(&s));
    for (const bus *b = s.buses.at; b < s.buses.at + s.buses.count; b++) {
        table->reader.line = b->row->line;
        if (b->name)
            DC_TRY(dc_source_demand(table, s.day, 1, b->name, b->demand_mw));
    }
    return comment(&s);
}

/* A long opening comment may fill the sample. */
static bool is_case(const dc_sample_row *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *line = rows[i].cell[0] + strspn(rows[i].cell[0], " \t");
        if (*line != '%')
            return dc_starts_with(line, "mpc.") ||
                   (dc_starts_with(line, "function") && strchr(line, '='));
    }
    return true;
}

const dc_format_spec dc_matpower = {"matpower",           "matpower",        dc_benchmark_settings,
                                    .recognise = is_case, .read = read_case, .fixed_width = true};
