/* For each choice of orders: a plain LP for the volumes, and then its complementary slackness,
 * derived from the matrix alone, as a second LP for the prices. */
#include "tests/auction/plain_lp.h"

/* The second LP. After the duals it has two columns for each cell: by how much its price is raised
 * to its floor, and lowered to its cap. Then come what each order is paid, and each group misses.
 */
typedef struct {
    const programme *p;
    dc_lp *lp;
    int cells, first_paid, first_missed;
} pricing;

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

/* Adds what a step's volume earns at the published prices, and returns what it asks for it. */
static double add_revenue(const pricing *g, const step *s, double mw, double asked, double *dense) {
    for (int extra = 0; extra <= s->extra_periods; extra++) {
        int cell = cell_of(g->p->day, s) + extra * g->p->day->zones;
        dense[cell] += s->sign * mw;
        dense[g->p->rows + 2 * cell] += s->sign * mw;
        dense[g->p->rows + 2 * cell + 1] -= s->sign * mw;
    }
    return s->sign * mw * asked * (s->extra_periods + 1);
}

static step priced_step(const random_day *day, const choice *c, int at) {
    return c->type <= DC_FLEXIBLE ? c->step[at] : limited(day, c->step[at]);
}

/* Whether the set is accepted, holds its members' accepted children, and has no order apart. */
static bool is_family(const programme *p, unsigned set) {
    unsigned linked = 0;
    for (int i = 0; i < p->day->choices; i++) {
        unsigned parents = p->accepted >> i & 1 ? parents_of(&p->day->choice[i]) & set : 0;
        linked |= parents ? parents | 1U << i : 0;
    }
    return (set & ~p->accepted) == 0 && (linked == set || (linked == 0 && (set & (set - 1)) == 0));
}

/* Each such family breaks even, with what it is paid. */
static void add_losses(const pricing *g, double max_loss) {
    const programme *p = g->p;
    double paid[COLUMNS] = {0};
    for (int i = 0; i < CHOICES; i++) {
        bool income = i < p->day->choices && p->day->choice[i].type == DC_MINIMUM_INCOME;
        paid[dc_lp_add_column(g->lp, 0, income ? 0 : INFINITY, 0)] = 1;
    }
    add_dense_row(g->lp, paid, COLUMNS, -INFINITY, max_loss);
    for (unsigned set = p->accepted; set > 0; set = (set - 1) & p->accepted) {
        if (!is_family(p, set))
            continue;
        double dense[COLUMNS] = {0};
        double owed = 0;
        for (int i = 0; i < p->day->choices; i++) {
            const choice *c = &p->day->choice[i];
            dense[g->first_paid + i] = set >> i & 1;
            owed += (set >> i & 1) * c->fixed / hours_of(p->day);
            for (int at = 0; set >> i & 1 && at < c->steps; at++) {
                step s = priced_step(p->day, c, at);
                double mw = p->value[p->column_of[i][at]] * (c->type <= DC_FLEXIBLE ? s.mw : 1);
                owed += add_revenue(g, &s, mw, c->type == DC_MINIMUM_INCOME ? c->variable : s.price,
                                    dense);
            }
        }
        add_dense_row(g->lp, dense, COLUMNS, owed, INFINITY);
    }
}

/* The other block of a loop that depends on no other order; NULL if there is none. */
static const choice *loop_of(const random_day *day, int index) {
    const choice *c = &day->choice[index];
    const choice *other = c->parent < 0 || c->other_parents ? NULL : &day->choice[c->parent];
    return other && parents_of(other) == 1U << index && c->group < 0 && other->group < 0 ? other
                                                                                         : NULL;
}

static bool may_miss(const programme *p, int index) {
    const choice *c = &p->day->choice[index];
    bool may = !(p->accepted >> index & 1) && c->type <= DC_SCALABLE && isinf(c->ramp) &&
               !c->step->stop && (c->parent < 0 || (c->parent > index && loop_of(p->day, index)));
    for (int other = 0; other < p->day->choices; other++)
        may = may && !(c->group >= 0 && p->day->choice[other].group == c->group &&
                       p->accepted >> other & 1);
    return may;
}

/* Takes the whole of the steps in the set, and the minimum of the others. */
static double add_potential(const pricing *g, const choice *c, int taken, double *dense) {
    double cost = c->fixed / hours_of(g->p->day);
    for (int at = 0; at < c->steps; at++) {
        step s = priced_step(g->p->day, c, at);
        cost += add_revenue(g, &s, taken >> at & 1 ? s.mw : s.min_mw, s.price, dense);
    }
    return cost;
}

/* A rejected order misses at least what it would earn with any set of its steps. */
static void add_misses(const pricing *g, double max_missed) {
    const random_day *day = g->p->day;
    double total[COLUMNS] = {0};
    for (int group = 0; group <= CHOICES; group++)
        total[dc_lp_add_column(g->lp, 0, INFINITY, 0)] = 1;
    add_dense_row(g->lp, total, COLUMNS, -INFINITY, max_missed);
    for (int i = 0; i < day->choices && isfinite(max_missed); i++) {
        const choice *c = &day->choice[i];
        for (int taken = 0;
             may_miss(g->p, i) && taken < (c->type == DC_SCALABLE ? 1 << c->steps : 1); taken++) {
            double dense[COLUMNS] = {0};
            dense[g->first_missed + (c->group >= 0 ? c->group : i)] = -1;
            double cost = add_potential(g, c, taken, dense);
            cost += loop_of(day, i) ? add_potential(g, loop_of(day, i), 0, dense) : 0;
            add_dense_row(g->lp, dense, COLUMNS, -INFINITY, cost);
        }
    }
}

/* The duals go beyond their limits by the least total, and the prices stay at them. */
static bool clip_prices(const pricing *g) {
    const random_day *day = g->p->day;
    double total[COLUMNS] = {0};
    for (int cell = 0; cell < g->cells; cell++) {
        int raised = g->p->rows + 2 * cell;
        int zone = cell % day->zones;
        dc_lp_set_column_bounds(g->lp, cell, -INFINITY, INFINITY);
        dc_lp_add_row(g->lp, FLOOR + day->floor_rise[zone], CAP - day->cap_fall[zone],
                      (dc_term[]){{cell, 1}, {raised, 1}, {raised + 1, -1}}, 3);
        for (int column = raised; column < raised + 2; column++) {
            dc_lp_set_column_bounds(g->lp, column, 0, INFINITY);
            dc_lp_set_profit(g->lp, column, -1);
            total[column] = 1;
        }
    }
    if (!is_feasible(g->lp))
        return false;
    add_dense_row(g->lp, total, COLUMNS, -INFINITY, 1e-9 - dc_lp_objective(g->lp));
    return true;
}

static bool limit_prices(const pricing *g) {
    bool found = false;
    for (int zone = 0; zone < g->p->day->zones; zone++)
        if (g->p->day->cap_fall[zone] > 0)
            return clip_prices(g);
    for (int lifted = 0; lifted < 2 && !found; lifted++) {
        double beyond = lifted * 100.0 * (1 + CAP - FLOOR);
        for (int cell = 0; cell < g->cells; cell++)
            dc_lp_set_column_bounds(g->lp, cell, FLOOR - beyond, CAP + beyond);
        found = is_feasible(g->lp);
    }
    return found;
}

static bool has_prices(const programme *p, double max_loss, double max_missed, bool *not_unique) {
    int cells = p->day->periods * p->day->zones;
    pricing g = {p, NULL, cells, p->rows + 2 * cells, p->rows + 2 * cells + CHOICES};
    assert_ok(dc_lp_new(&t.error, &g.lp));
    add_slackness(p, g.lp);
    for (int i = 0; i < 2 * cells; i++)
        dc_lp_add_column(g.lp, 0, 0, 0);
    bool found = limit_prices(&g);
    double ends[2] = {0};
    for (int end = 0; end < 2 && found; end++) {
        dc_lp_set_profit(g.lp, 0, end ? 1 : -1);
        ends[end] = is_feasible(g.lp) ? dc_lp_value(g.lp, 0) : NAN;
    }
    add_losses(&g, max_loss / hours_of(p->day));
    add_misses(&g, max_missed / hours_of(p->day));
    found = found && is_feasible(g.lp);
    *not_unique = found ? ends[1] > ends[0] + 1e-6 : *not_unique;
    dc_lp_free(g.lp);
    return found;
}

static bool is_allowed(const random_day *day, unsigned accepted) {
    for (int i = 0; i < day->choices; i++) {
        const choice *c = &day->choice[i];
        bool on = accepted >> i & 1;
        if (on ? parents_of(c) & ~accepted : c->type == DC_GRADIENT)
            return false;
        for (int other = 0; on && other < i; other++)
            if (accepted >> other & 1 && c->group >= 0 && c->group == day->choice[other].group &&
                !(day->ratio_sum && c->group == CHOICES))
                return false;
    }
    return true;
}

/* Only the line between the first two zones can be lossy. Returns a bit for each period in which
 * the solution sends power both ways on it. */
static unsigned two_way_periods(const programme *p) {
    unsigned periods = 0;
    if (p->day->terms[0][1].loss + p->day->terms[1][0].loss == 0)
        return 0;
    for (int period = 0; period < p->day->periods; period++)
        if (fmin(p->value[p->arc[period][0][1]], p->value[p->arc[period][1][0]]) > 1e-7)
            periods |= 1U << period;
    return periods;
}

/* A digit in base 3 for each period: the line is open, or closed one way or the other. */
static double solve_with_directions(programme *p, int digits) {
    build_programme(p->day, p->accepted, p);
    for (int period = 0; period < p->day->periods; period++, digits /= 3)
        if (digits % 3 > 0)
            p->high[p->arc[period][digits % 3 - 1][2 - digits % 3]] = 0;
    double welfare = solve_programme(p);
    return two_way_periods(p) ? NAN : welfare;
}

/* Leaves the programme with the best directions, and of those the first to close few arcs. */
static double solve_one_way(programme *p) {
    double best = NAN;
    int best_digits = 0;
    for (int digits = 1; digits < (int)pow(3, p->day->periods); digits++) {
        double welfare = solve_with_directions(p, digits);
        if (!isnan(welfare) && !(welfare <= best + 1e-7)) {
            best = welfare;
            best_digits = digits;
        }
    }
    return isnan(best) ? NAN : solve_with_directions(p, best_digits);
}

double enumerate(const random_day *day, double max_loss, double max_missed,
                 bool *prices_not_unique) {
    static programme p;
    double best = NAN;
    for (unsigned set = 0; set < 1U << day->choices; set++) {
        if (!is_allowed(day, set))
            continue;
        build_programme(day, set, &p);
        double welfare = solve_programme(&p);
        if (!isnan(welfare) && !(welfare <= best) && two_way_periods(&p))
            welfare = solve_one_way(&p);
        if (!isnan(welfare) && !(welfare <= best) &&
            has_prices(&p, max_loss, max_missed, prices_not_unique))
            best = welfare;
    }
    return best * hours_of(day);
}
