/* Complemented mixed-integer rounding (c-MIR) of one inequality, after Marchand and Wolsey,
 * "Aggregation and mixed integer rounding to solve MIPs". Each variable is first written as its
 * distance from a bound, so that it is not negative. */
#include "solver/mip/state.h"

typedef enum { LOWER_BOUND, UPPER_BOUND, INDICATOR_BOUND } bound_kind;

/* A term in a variable's distance from one of its bounds. */
typedef struct {
    int variable;
    bound_kind from;
    double coefficient, distance;
    double range; /* of an integer column */
} shifted_term;

struct dc_mir {
    const dc_mip_search *search;
    double *lower, *upper; /* [variable] */
    dc_sparse_vector sum;  /* [column]: scratch */
    dc_term *cut_terms;

    /* The inequality. Continuous terms with positive coefficients have been dropped. */
    shifted_term *integers, *continuous;
    int integer_count, continuous_count;
    double rhs;
    double continuous_sum, continuous_squares;
};

dc_status dc_mir_new(const dc_mip_search *s, dc_arena *arena, dc_mir **mir) {
    int columns = dc_mip_column_count(s);
    int count = columns + dc_mip_row_count(s);
    DC_TRY(DC_ALLOC(arena, *mir, 1));
    dc_mir *m = *mir;
    m->search = s;
    DC_TRY(DC_ALLOC(arena, m->lower, count));
    DC_TRY(DC_ALLOC(arena, m->upper, count));
    for (int i = 0; i < count; i++) {
        m->lower[i] = i < columns ? s->lower[i] : dc_mip_row_at(s, i - columns)->lower;
        m->upper[i] = i < columns ? s->upper[i] : dc_mip_row_at(s, i - columns)->upper;
    }
    DC_TRY(DC_ALLOC(arena, m->integers, columns));
    DC_TRY(DC_ALLOC(arena, m->continuous, count));
    DC_TRY(DC_ALLOC(arena, m->cut_terms, columns));
    return dc_sparse_new(arena, columns, &m->sum);
}

static int indicator_of(const dc_mir *m, int variable) {
    const dc_mip *mip = &m->search->mip;
    return (size_t)variable < mip->columns.count ? mip->columns.at[variable].indicator : DC_NONE;
}

static double distance_from_top(const dc_mir *m, int variable) {
    const double *values = m->search->values;
    int indicator = indicator_of(m, variable);
    return m->upper[variable] * (indicator == DC_NONE ? 1 : values[indicator]) - values[variable];
}

double dc_mir_bound_distance(const dc_mir *mir, int variable) {
    return fmin(mir->search->values[variable] - mir->lower[variable],
                distance_from_top(mir, variable));
}

/* Uses the nearer bound. Of two as near, it uses the one that lets the term be dropped. */
static void shift_continuous(dc_mir *m, int variable, double coefficient) {
    double above = m->search->values[variable] - m->lower[variable];
    double below = distance_from_top(m, variable);
    int indicator = indicator_of(m, variable);
    shifted_term term = {variable, LOWER_BOUND, coefficient, above};
    if (fabs(above - below) < DC_MIP_AT_BOUND ? coefficient < 0 : below < above)
        term = (shifted_term){variable, indicator == DC_NONE ? UPPER_BOUND : INDICATOR_BOUND,
                              -coefficient, below};
    if (term.from == INDICATOR_BOUND)
        dc_sparse_add(&m->sum, indicator, coefficient * m->upper[variable]);
    else
        m->rhs -= coefficient * (term.from == LOWER_BOUND ? m->lower : m->upper)[variable];
    if (term.coefficient >= 0 || m->lower[variable] == m->upper[variable])
        return;
    m->continuous[m->continuous_count++] = term;
    m->continuous_sum += term.coefficient * term.distance;
    m->continuous_squares += coefficient * coefficient;
}

static void complement(dc_mir *m, shifted_term *term) {
    m->rhs -= term->coefficient * term->range;
    term->coefficient = -term->coefficient;
    term->distance = term->range - term->distance;
    term->from = term->from == LOWER_BOUND ? UPPER_BOUND : LOWER_BOUND;
}

static void shift_to_bounds(dc_mir *m, const dc_sparse_vector *base, double sign) {
    const dc_mip_search *s = m->search;
    m->integer_count = m->continuous_count = 0;
    m->rhs = m->continuous_sum = m->continuous_squares = 0;
    DC_SPARSE_EACH(variable, base) {
        double coefficient = sign * base->value[variable];
        if (variable < dc_mip_column_count(s) && s->mip.columns.at[variable].integer)
            dc_sparse_add(&m->sum, variable, coefficient);
        else if (m->lower[variable] == m->upper[variable])
            m->rhs -= coefficient * m->lower[variable];
        else
            shift_continuous(m, variable, coefficient);
    }
    DC_SPARSE_EACH(column, &m->sum) {
        shifted_term *term = &m->integers[m->integer_count];
        *term = (shifted_term){column, LOWER_BOUND, m->sum.value[column],
                               s->values[column] - m->lower[column],
                               m->upper[column] - m->lower[column]};
        m->rhs -= term->coefficient * m->lower[column];
        if (2 * term->distance > term->range)
            complement(m, term);
        m->integer_count += term->range > 0;
    }
    dc_sparse_clear(&m->sum);
}

/* floor, without its call into the maths library. */
static double rounded_down(double x) {
    double whole = (double)(int64_t)x;
    return whole > x ? whole - 1 : whole;
}

/* The MIR function, times 1 less the right-hand side's remainder. */
static double rounded(double quotient, double remainder) {
    double whole = rounded_down(quotient);
    double excess = quotient - whole - remainder;
    return whole * (1 - remainder) + (excess > 0 ? excess : 0);
}

static double remainder_by(const dc_mir *m, double divisor) {
    return m->rhs / divisor - floor(m->rhs / divisor);
}

/* The violation over the norm, in the shifted variables. */
static double efficacy_by(const dc_mir *m, double divisor) {
    double remainder = remainder_by(m, divisor);
    if (!(remainder >= DC_MIP_LEAST_REMAINDER && remainder <= DC_MIP_MOST_REMAINDER))
        return 0;
    double inverse = 1 / divisor;
    double violation = m->continuous_sum * inverse - floor(m->rhs / divisor) * (1 - remainder);
    double squares = m->continuous_squares * inverse * inverse;
    for (const shifted_term *t = m->integers; t < m->integers + m->integer_count; t++) {
        double coefficient = rounded(t->coefficient * inverse, remainder);
        violation += coefficient * t->distance;
        squares += coefficient * coefficient;
    }
    return squares > 0 ? violation / sqrt(squares) : 0;
}

static bool improves(const dc_mir *m, double divisor, double *best) {
    double efficacy = efficacy_by(m, divisor);
    bool better = efficacy > *best;
    *best = better ? efficacy : *best;
    return better;
}

/* Tries the distinct coefficients of the fractional columns. Returns 0 if none gives a cut. */
static double first_divisor(const dc_mir *m, double *best) {
    double tried[DC_MIP_MOST_DIVISORS];
    int count = 0;
    double largest = DC_MIP_LEAST_DIVISOR * fmax(1, fabs(m->rhs));
    double chosen = 0;
    for (int i = 0; i < m->integer_count; i++)
        if (fabs(m->integers[i].coefficient) > largest)
            largest = fabs(m->integers[i].coefficient);
    for (int i = 0; i < m->integer_count && count < DC_MIP_MOST_DIVISORS; i++) {
        double divisor = fabs(m->integers[i].coefficient);
        bool skipped =
            m->integers[i].distance < DC_MIP_AT_BOUND || divisor < DC_MIP_LEAST_DIVISOR * largest;
        for (int other = 0; !skipped && other < count; other++)
            skipped = fabs(tried[other] - divisor) < DC_MIP_AT_BOUND * divisor;
        if (skipped)
            continue;
        tried[count++] = divisor;
        chosen = improves(m, divisor, best) ? divisor : chosen;
    }
    return chosen;
}

/* Also settles which columns are complemented. */
static double choose_divisor(dc_mir *m) {
    double best = DC_MIP_AT_BOUND;
    double first = first_divisor(m, &best);
    double divisor = first;
    for (int i = 1; first > 0 && i <= DC_MIP_DIVISOR_HALVINGS; i++)
        divisor = improves(m, ldexp(first, -i), &best) ? ldexp(first, -i) : divisor;
    for (int i = 0; first > 0 && i < m->integer_count; i++) {
        if (m->integers[i].distance < DC_MIP_AT_BOUND)
            continue;
        complement(m, &m->integers[i]);
        if (!improves(m, divisor, &best))
            complement(m, &m->integers[i]);
    }
    return divisor;
}

/* Adds a shifted term to `sum`, in the columns that it stands for. Returns its constant part. */
static double unshift(dc_mir *m, const shifted_term *term, double coefficient) {
    int row = term->variable - dc_mip_column_count(m->search);
    double own = term->from == LOWER_BOUND ? coefficient : -coefficient;
    if (row < 0) {
        dc_sparse_add(&m->sum, term->variable, own);
    } else {
        const dc_mip_row *parts = dc_mip_row_at(m->search, row);
        for (int i = 0; i < parts->count; i++)
            dc_sparse_add(&m->sum, parts->terms[i].index, own * parts->terms[i].value);
    }
    if (term->from != INDICATOR_BOUND)
        return -own * (term->from == LOWER_BOUND ? m->lower : m->upper)[term->variable];
    dc_sparse_add(&m->sum, indicator_of(m, term->variable), coefficient * m->upper[term->variable]);
    return 0;
}

/* Moves `sum` into the cut, scaled to a largest entry of 1. Returns its efficacy. */
static double write_cut(dc_mir *m, double rhs, dc_mip_row *cut) {
    double largest = DC_MIP_LEAST_DIVISOR;
    double activity = 0;
    double squares = 0;
    DC_SPARSE_EACH(column, &m->sum)
        largest = fabs(m->sum.value[column]) > largest ? fabs(m->sum.value[column]) : largest;
    *cut = (dc_mip_row){-INFINITY, (rhs + DC_MIP_CUT_SAFETY) / largest, m->cut_terms};
    DC_SPARSE_EACH(column, &m->sum) {
        double entry = m->sum.value[column] / largest;
        if (fabs(entry) < DC_MIP_LEAST_CUT_ENTRY) {
            cut->upper -= entry * (entry > 0 ? m->lower : m->upper)[column];
            continue;
        }
        cut->terms[cut->count++] = (dc_term){column, entry};
        activity += entry * m->search->values[column];
        squares += entry * entry;
    }
    dc_sparse_clear(&m->sum);
    return cut->count ? (activity - cut->upper) / sqrt(squares) : 0;
}

double dc_mir_round(dc_mir *mir, const dc_sparse_vector *base, double sign, dc_mip_row *cut) {
    dc_mir *m = mir;
    shift_to_bounds(m, base, sign);
    double divisor = choose_divisor(m);
    if (divisor == 0)
        return 0;
    double remainder = remainder_by(m, divisor);
    double rhs = floor(m->rhs / divisor) * (1 - remainder);
    for (const shifted_term *t = m->integers; t < m->integers + m->integer_count; t++)
        rhs -= unshift(m, t, rounded(t->coefficient / divisor, remainder));
    for (const shifted_term *t = m->continuous; t < m->continuous + m->continuous_count; t++)
        rhs -= unshift(m, t, t->coefficient / divisor);
    return write_cut(m, rhs, cut);
}
