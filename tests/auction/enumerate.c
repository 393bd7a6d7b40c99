/* For each choice of orders: a plain LP for the volumes, and then its complementary slackness,
 * derived from the matrix alone, as a second LP for the prices. */
#include "tests/auction/random_day.h"

#include "solver/lp.h"

enum { COLUMNS = 160, ROWS = 64 };

typedef struct {
    const random_day *day;
    bool accepted[CHOICES];
    int columns, rows;
    double matrix[ROWS][COLUMNS], row_low[ROWS], row_high[ROWS];
    double low[COLUMNS], high[COLUMNS], profit[COLUMNS], value[COLUMNS];
    int column_of[CHOICES][STEPS];
    double fixed_costs;
} programme;

static int cell_of(const random_day *day, const step *s) {
    return s->period * day->zones + s->zone;
}

static int add_column(programme *p, double low, double high, double profit) {
    p->low[p->columns] = low;
    p->high[p->columns] = high;
    p->profit[p->columns] = profit;
    return p->columns++;
}

static int add_row(programme *p, double low, double high) {
    p->row_low[p->rows] = low;
    p->row_high[p->rows] = high;
    return p->rows++;
}

static int add_step(programme *p, const step *s, double low, double high) {
    int column = add_column(p, low, high, -s->sign * s->price);
    p->matrix[cell_of(p->day, s)][column] = s->sign;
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
    if (c->parent >= 0) {
        int row = add_row(p, -INFINITY, 0);
        p->matrix[row][column] = 1;
        p->matrix[row][p->column_of[c->parent][0]] = -1;
    }
}

static void add_complex(programme *p, int index) {
    const choice *c = &p->day->choice[index];
    bool on = p->accepted[index];
    p->fixed_costs += on && c->type == DC_SCALABLE ? c->fixed : 0;
    for (int i = 0; i < c->steps; i++)
        p->column_of[index][i] = add_step(p, &c->step[i], on ? c->step[i].min_mw : 0,
                                          on || c->step[i].stop ? c->step[i].mw : 0);
    for (int period = 1; on && isfinite(c->ramp) && period < p->day->periods; period++) {
        int row = add_row(p, -c->ramp, c->ramp);
        for (int i = 0; i < c->steps; i++)
            p->matrix[row][p->column_of[index][i]] =
                (c->step[i].period == period) - (c->step[i].period == period - 1);
    }
}

static void add_network(programme *p, int period) {
    const random_day *day = p->day;
    int first = period * day->zones;
    int region = day->flow_based ? add_row(p, 0, 0) : -1;
    for (int limit = 0; day->flow_based && limit < LIMITS; limit++)
        add_row(p, -INFINITY, day->margin_mw[limit]);
    for (int zone = 0; zone < day->zones; zone++) {
        for (int to = 0; to < day->zones; to++) {
            int flow = add_column(p, 0, day->capacity_mw[zone][to], 0);
            p->matrix[first + zone][flow] -= 1;
            p->matrix[first + to][flow] += 1;
        }
        if (region < 0)
            continue;
        int position = add_column(p, -INFINITY, INFINITY, 0);
        p->matrix[first + zone][position] = -1;
        p->matrix[region][position] = 1;
        for (int limit = 0; limit < LIMITS; limit++)
            p->matrix[region + 1 + limit][position] = day->shift_factor[limit][zone];
    }
}

static void build(programme *p) {
    const random_day *day = p->day;
    for (int cell = 0; cell < day->periods * day->zones; cell++) {
        double export_mw = cell % day->zones ? 0 : day->export_mw[cell / day->zones];
        add_row(p, export_mw, export_mw);
    }
    for (int i = 0; i < day->simple; i++)
        add_step(p, &day->order[i], 0, day->order[i].mw);
    for (int i = 0; i < day->choices; i++) {
        if (day->choice[i].type > DC_FLEXIBLE)
            add_complex(p, i);
        else if (p->accepted[i])
            add_block(p, i);
    }
    for (int period = 0; period < day->periods; period++)
        add_network(p, period);
}

static void add_dense_row(dc_lp *lp, const double *dense, int count, double low, double high) {
    dc_term terms[COLUMNS + ROWS];
    size_t used = 0;
    for (int i = 0; i < count; i++)
        if (dense[i] != 0)
            terms[used++] = (dc_term){i, dense[i]};
    dc_lp_add_row(lp, low, high, terms, used);
}

static bool is_feasible(dc_lp *lp) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_solve(lp, &outcome));
    return outcome == DC_LP_OPTIMAL;
}

static double solve_volumes(programme *p) {
    dc_lp *lp = NULL;
    assert_ok(dc_lp_new(&t.error, &lp));
    for (int i = 0; i < p->columns; i++)
        dc_lp_add_column(lp, p->low[i], p->high[i], p->profit[i]);
    for (int row = 0; row < p->rows; row++)
        add_dense_row(lp, p->matrix[row], p->columns, p->row_low[row], p->row_high[row]);
    double welfare = is_feasible(lp) ? dc_lp_objective(lp) - p->fixed_costs : NAN;
    for (int i = 0; i < p->columns; i++)
        p->value[i] = dc_lp_value(lp, i);
    dc_lp_free(lp);
    return welfare;
}

/* Column r is minus the dual of row r, so that a balance's is its price. */
static void add_slackness(const programme *p, dc_lp *lp) {
    for (int row = 0; row < p->rows; row++) {
        double activity = 0;
        for (int i = 0; i < p->columns; i++)
            activity += p->matrix[row][i] * p->value[i];
        dc_lp_add_column(lp, activity > p->row_high[row] - 1e-7 ? -INFINITY : 0,
                         activity < p->row_low[row] + 1e-7 ? INFINITY : 0, 0);
    }
    for (int i = 0; i < p->columns; i++) {
        double dense[ROWS];
        for (int row = 0; row < p->rows; row++)
            dense[row] = p->matrix[row][i];
        add_dense_row(lp, dense, p->rows,
                      p->value[i] > p->low[i] + 1e-7 ? -p->profit[i] : -INFINITY,
                      p->value[i] < p->high[i] - 1e-7 ? -p->profit[i] : INFINITY);
    }
}

static bool descends(const random_day *day, int index, int ancestor) {
    while (index >= 0 && index != ancestor)
        index = day->choice[index].parent;
    return index >= 0;
}

/* Each accepted order and its descendants together break even, with what they are paid. */
static void add_losses(const programme *p, dc_lp *lp, double max_loss) {
    double paid[COLUMNS] = {0};
    for (int i = 0; i < CHOICES; i++)
        paid[dc_lp_add_column(
            lp, 0,
            i < p->day->choices && p->day->choice[i].type == DC_MINIMUM_INCOME ? 0 : INFINITY, 0)] =
            1;
    add_dense_row(lp, paid, COLUMNS, -INFINITY, max_loss);
    for (int root = 0; root < p->day->choices; root++) {
        double dense[COLUMNS] = {0};
        double owed = 0;
        for (int i = 0; i < p->day->choices; i++) {
            const choice *c = &p->day->choice[i];
            if (!p->accepted[i] || !descends(p->day, i, root))
                continue;
            dense[p->rows + i] = 1;
            owed += c->fixed;
            for (int at = 0; at < c->steps; at++) {
                double mw = p->value[p->column_of[i][at]] *
                            (c->type <= DC_FLEXIBLE ? c->step[at].mw : 1) * c->step[at].sign;
                dense[cell_of(p->day, &c->step[at])] += mw;
                owed += mw * (c->type == DC_MINIMUM_INCOME ? c->variable : c->step[at].price);
            }
        }
        add_dense_row(lp, dense, COLUMNS, owed, INFINITY);
    }
}

/* A rejected order misses at least what it would earn with any set of its steps. */
static void add_misses(const programme *p, dc_lp *lp, double max_missed) {
    const random_day *day = p->day;
    double total[COLUMNS] = {0};
    int first = p->rows + CHOICES;
    for (int group = 0; group <= CHOICES; group++)
        total[dc_lp_add_column(lp, 0, INFINITY, 0)] = 1;
    add_dense_row(lp, total, COLUMNS, -INFINITY, max_missed);
    for (int i = 0; i < day->choices; i++) {
        const choice *c = &day->choice[i];
        bool exempt =
            p->accepted[i] || c->parent >= 0 || c->type > DC_SCALABLE || isfinite(c->ramp);
        for (int other = 0; other < day->choices; other++)
            exempt = exempt ||
                     (c->group >= 0 && day->choice[other].group == c->group && p->accepted[other]);
        for (int taken = 0; !exempt && taken < (c->type == DC_SCALABLE ? 1 << c->steps : 1);
             taken++) {
            double dense[COLUMNS] = {0};
            double cost = c->fixed;
            dense[first + (c->group >= 0 ? c->group : i)] = -1;
            for (int at = 0; at < c->steps; at++) {
                double mw =
                    c->step[at].sign * (taken >> at & 1 ? c->step[at].mw : c->step[at].min_mw);
                dense[cell_of(day, &c->step[at])] += mw;
                cost += mw * c->step[at].price;
            }
            add_dense_row(lp, dense, COLUMNS, -INFINITY, cost);
        }
    }
}

static bool has_prices(const programme *p, double max_loss, double max_missed, bool *not_unique) {
    dc_lp *lp = NULL;
    assert_ok(dc_lp_new(&t.error, &lp));
    add_slackness(p, lp);
    bool found = false;
    for (int lifted = 0; lifted < 2 && !found; lifted++) {
        double beyond = lifted * 100.0 * (1 + CAP - FLOOR);
        for (int cell = 0; cell < p->day->periods * p->day->zones; cell++)
            dc_lp_set_column_bounds(lp, cell, FLOOR - beyond, CAP + beyond);
        found = is_feasible(lp);
    }
    double ends[2] = {0};
    for (int end = 0; end < 2 && found; end++) {
        dc_lp_set_profit(lp, 0, end ? 1 : -1);
        ends[end] = is_feasible(lp) ? dc_lp_value(lp, 0) : NAN;
    }
    add_losses(p, lp, max_loss);
    add_misses(p, lp, max_missed);
    found = found && is_feasible(lp);
    *not_unique = found ? ends[1] > ends[0] + 1e-6 : *not_unique;
    dc_lp_free(lp);
    return found;
}

static bool is_allowed(const programme *p) {
    for (int i = 0; i < p->day->choices; i++) {
        const choice *c = &p->day->choice[i];
        if (p->accepted[i] ? c->parent >= 0 && !p->accepted[c->parent] : c->type == DC_GRADIENT)
            return false;
        for (int other = 0; other < i; other++)
            if (p->accepted[i] && p->accepted[other] && c->group >= 0 &&
                c->group == p->day->choice[other].group)
                return false;
    }
    return true;
}

double enumerate(const random_day *day, double max_loss, double max_missed,
                 bool *prices_not_unique) {
    static programme p;
    double best = NAN;
    for (int set = 0; set < 1 << day->choices; set++) {
        p.day = day;
        for (int i = 0; i < day->choices; i++)
            p.accepted[i] = set >> i & 1;
        if (!is_allowed(&p))
            continue;
        memset(p.matrix, 0, sizeof p.matrix);
        p.columns = p.rows = 0;
        p.fixed_costs = 0;
        build(&p);
        double welfare = solve_volumes(&p);
        if (!isnan(welfare) && !(welfare <= best) &&
            has_prices(&p, max_loss, max_missed, prices_not_unique))
            best = welfare;
    }
    return best;
}
