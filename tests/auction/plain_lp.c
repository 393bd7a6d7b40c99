#include "tests/auction/plain_lp.h"

static int add_column(programme *p, double low, double high, double profit) {
    assert_true(p->columns < COLUMNS);
    p->low[p->columns] = low;
    p->high[p->columns] = high;
    p->profit[p->columns] = profit;
    return p->columns++;
}

int add_row(programme *p, double low, double high) {
    assert_true(p->rows < ROWS);
    memset(p->matrix[p->rows], 0, sizeof p->matrix[p->rows]);
    p->row_low[p->rows] = low;
    p->row_high[p->rows] = high;
    return p->rows++;
}

step limited(const random_day *day, step s) {
    double floor = FLOOR + day->floor_rise[s.zone];
    double cap = CAP - day->cap_fall[s.zone];
    bool out_of_reach = s.sign > 0 ? s.price > cap : s.price < floor;
    s.price = s.sign > 0 ? fmax(s.price, floor) : fmin(s.price, cap);
    s.mw = out_of_reach ? s.min_mw : s.mw;
    s.stop = s.stop && !out_of_reach;
    return s;
}

static int add_step(programme *p, const step *offered, bool on) {
    step s = limited(p->day, *offered);
    int column = add_column(p, on ? s.min_mw : 0, on || s.stop ? s.mw : 0,
                            -s.sign * s.price * (s.extra_periods + 1));
    for (int extra = 0; extra <= s.extra_periods; extra++)
        p->matrix[cell_of(p->day, &s) + extra * p->day->zones][column] = s.sign;
    return column;
}

static void add_block(programme *p, int index) {
    const choice *c = &p->day->choice[index];
    int column = add_column(p, c->min_ratio, 1, 0);
    for (int i = 0; i < c->steps; i++) {
        p->column_of[index][i] = column;
        p->matrix[cell_of(p->day, &c->step[i])][column] = c->step[i].sign * c->step[i].mw;
        p->profit[column] -= c->step[i].sign * c->step[i].mw * c->step[i].price;
    }
}

static void add_relations(programme *p) {
    int group = p->day->ratio_sum ? add_row(p, -INFINITY, 1) : -1;
    for (int i = 0; i < p->day->choices; i++) {
        if (!(p->accepted >> i & 1))
            continue;
        if (group >= 0 && p->day->choice[i].group == CHOICES)
            p->matrix[group][p->column_of[i][0]] = 1;
        for (int parent = 0; parent < p->day->choices; parent++) {
            if (!(parents_of(&p->day->choice[i]) >> parent & 1))
                continue;
            int row = add_row(p, -INFINITY, 0);
            p->matrix[row][p->column_of[i][0]] = 1;
            p->matrix[row][p->column_of[parent][0]] = -1;
        }
    }
}

static void add_complex(programme *p, int index) {
    const choice *c = &p->day->choice[index];
    bool on = p->accepted >> index & 1;
    int length = c->step->extra_periods + 1;
    p->fixed_costs += on && c->type == DC_SCALABLE ? c->fixed / hours_of(p->day) : 0;
    for (int i = 0; i < c->steps; i++)
        p->column_of[index][i] = add_step(p, &c->step[i], on);
    for (int period = length; on && isfinite(c->ramp) && period < p->day->periods;
         period += length) {
        int row = add_row(p, -c->ramp, c->ramp);
        for (int i = 0; i < c->steps; i++)
            p->matrix[row][p->column_of[index][i]] =
                (c->step[i].period == period) - (c->step[i].period == period - length);
    }
}

static int add_arc(programme *p, int period, int from, int to, const double range_mw[2],
                   line_terms terms) {
    int arc = add_column(p, range_mw[0], range_mw[1], -terms.tariff);
    p->matrix[period * p->day->zones + from][arc] = -1;
    p->matrix[period * p->day->zones + to][arc] = 1 - terms.loss;
    return arc;
}

static void add_line(programme *p, int period, int a, int b) {
    const random_day *day = p->day;
    for (int way = 0; way < 2; way++) {
        int from = way ? b : a;
        int to = way ? a : b;
        double range_mw[] = {fmax(0, -day->capacity_mw[to][from]),
                             fmax(0, day->capacity_mw[from][to])};
        p->arc[period][from][to] = add_arc(p, period, from, to, range_mw, day->terms[from][to]);
        if (day->terms[from][to].parallel_mw > 0)
            add_arc(p, period, from, to, (double[]){0, day->terms[from][to].parallel_mw},
                    (line_terms){0});
    }
    int there = p->arc[period][a][b];
    int back = p->arc[period][b][a];
    if (day->terms[a][b].loss + day->terms[b][a].loss > 0 && p->high[there] * p->high[back] > 0) {
        int row = add_row(p, -INFINITY, 1);
        p->matrix[row][there] = 1 / p->high[there];
        p->matrix[row][back] = 1 / p->high[back];
    }
    if (period > 0 && day->terms[a][b].ramp_mw > 0) {
        int row = add_row(p, -day->terms[b][a].ramp_mw, day->terms[a][b].ramp_mw);
        p->matrix[row][there] = p->matrix[row][p->arc[period - 1][b][a]] = 1;
        p->matrix[row][back] = p->matrix[row][p->arc[period - 1][a][b]] = -1;
    }
}

static void add_region(programme *p, int period) {
    const random_day *day = p->day;
    int region = add_row(p, 0, 0);
    for (int limit = 0; limit < LIMITS; limit++)
        add_row(p, -INFINITY, day->margin_mw[limit]);
    for (int zone = 0; zone < day->zones; zone++) {
        int position = add_column(p, -INFINITY, INFINITY, 0);
        p->matrix[period * day->zones + zone][position] = -1;
        p->matrix[region][position] = 1;
        for (int limit = 0; limit < LIMITS; limit++)
            p->matrix[region + 1 + limit][position] = day->shift_factor[limit][zone];
    }
}

/* A zone's net position is its fixed export, less the network's part of its balance. Returns the
 * former, times the factor. */
static double add_position(programme *p, int row, int cell, double factor) {
    for (int column = p->order_columns; column < p->columns; column++)
        p->matrix[row][column] -= factor * p->matrix[cell][column];
    return factor * p->row_low[cell];
}

static void add_position_limits(programme *p, int period, int zone) {
    const position_limit *own = &p->day->position[zone];
    int cell = period * p->day->zones + zone;
    int row = add_row(p, own->min_mw, own->max_mw);
    double fixed_mw = add_position(p, row, cell, 1);
    p->row_low[row] -= fixed_mw;
    p->row_high[row] -= fixed_mw;
    if (period == 0 || own->ramp_mw == 0)
        return;
    row = add_row(p, 0, 0);
    fixed_mw = add_position(p, row, cell, 1) + add_position(p, row, cell - p->day->zones, -1);
    p->row_low[row] = -own->ramp_mw - fixed_mw;
    p->row_high[row] = own->ramp_mw - fixed_mw;
}

static void add_network(programme *p, int period) {
    for (int from = 0; from < p->day->zones; from++)
        for (int to = from + 1; to < p->day->zones; to++)
            add_line(p, period, from, to);
    if (p->day->flow_based)
        add_region(p, period);
    for (int zone = 0; zone < p->day->zones; zone++)
        if (p->day->position[zone].stated)
            add_position_limits(p, period, zone);
}

void build_programme(const random_day *day, unsigned accepted, programme *p) {
    p->day = day;
    p->accepted = accepted;
    p->columns = p->rows = 0;
    p->fixed_costs = 0;
    for (int cell = 0; cell < day->periods * day->zones; cell++) {
        double export_mw = cell % day->zones ? 0 : day->export_mw[cell / day->zones];
        add_row(p, export_mw, export_mw);
    }
    for (int i = 0; i < day->simple; i++)
        add_step(p, &day->order[i], true);
    for (int i = 0; i < day->choices; i++) {
        if (day->choice[i].type > DC_FLEXIBLE)
            add_complex(p, i);
        else if (accepted >> i & 1)
            add_block(p, i);
    }
    add_relations(p);
    p->order_columns = p->columns;
    for (int period = 0; period < day->periods; period++)
        add_network(p, period);
}

void add_dense_row(dc_lp *lp, const double *dense, int count, double low, double high) {
    dc_term terms[COLUMNS];
    size_t used = 0;
    for (int i = 0; i < count; i++)
        if (dense[i] != 0)
            terms[used++] = (dc_term){i, dense[i]};
    dc_lp_add_row(lp, low, high, terms, used);
}

bool is_feasible(dc_lp *lp) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_solve(lp, &outcome));
    return outcome == DC_LP_OPTIMAL;
}

double solve_programme(programme *p) {
    dc_lp *lp = NULL;
    assert_ok(dc_lp_new(&t.error, &lp));
    for (int i = 0; i < p->columns; i++)
        dc_lp_add_column(lp, p->low[i], p->high[i], p->profit[i]);
    for (int row = 0; row < p->rows; row++)
        add_dense_row(lp, p->matrix[row], p->columns, p->row_low[row], p->row_high[row]);
    double profit = is_feasible(lp) ? dc_lp_objective(lp) - p->fixed_costs : NAN;
    for (int i = 0; i < p->columns; i++)
        p->value[i] = dc_lp_value(lp, i);
    dc_lp_free(lp);
    return profit;
}
