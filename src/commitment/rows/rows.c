/* The matrix of the linking rows. A row is kept as dense segments, at most two for each period: one
 * over the buses and products, and one over the own variables. */
#include "commitment/rows/rows.h"

#include "commitment/tolerances.h"
#include "solver/lanes.h"

#include <assert.h>
#include <math.h>
#include <string.h>

dc_status dc_rows_put(dc_rows *rows, int variable, double coefficient) {
    assert(variable >= 0 && variable < rows->variable_count);
    return DC_PUSH(rows->arena, &rows->terms, (dc_term){variable, coefficient});
}

void dc_rows_name_owner(dc_rows *rows, int owner) {
    assert(rows->starting || rows->subproblems->named_in_rows[owner]);
    rows->subproblems->named_in_rows[owner] = true;
    rows->variable_count = dc_all_variable_count(rows->pool);
}

static dc_status put_own(dc_rows *rows, int owner, int period, int quantity, double coefficient) {
    dc_rows_name_owner(rows, owner);
    return dc_rows_put(rows, dc_own_variable(rows->pool, period, owner, quantity), coefficient);
}

dc_status dc_rows_put_unit(dc_rows *rows, int unit, int period, dc_unit_quantity quantity,
                           double coefficient) {
    const dc_unit_period *limits = &rows->pool->units.at[unit].periods[period];
    bool renewable = rows->pool->units.at[unit].renewable;
    if (!renewable || (quantity != DC_OWN_ON && dc_renewable_has_choice(limits)))
        return put_own(rows, unit, period, (int)quantity, coefficient);
    /* A renewable's state is a constant, and so is an output that it cannot choose. */
    const double values[DC_OWN_KINDS] = {[DC_OWN_ON] = 1, [DC_OWN_POWER] = limits->min_mw};
    rows->constant += limits->available ? coefficient * values[quantity] : 0;
    return DAYCLEAR_OK;
}

dc_status dc_rows_put_storage(dc_rows *rows, int storage, int period, dc_storage_quantity quantity,
                              double coefficient) {
    return put_own(rows, dc_storage_owner(rows->pool, storage), period, (int)quantity, coefficient);
}

static int compare_terms(const void *a, const void *b) {
    const dc_term *left = a;
    const dc_term *right = b;
    return left->index != right->index ? DC_COMPARE(left->index, right->index)
                                       : DC_COMPARE(left->value, right->value);
}

static void sort_terms(dc_rows *rows) {
    bool sorted = true;
    for (size_t i = 1; sorted && i < rows->terms.count; i++)
        sorted = rows->terms.at[i - 1].index < rows->terms.at[i].index;
    if (!sorted)
        dc_sort(rows->terms.at, rows->terms.count, sizeof(dc_term), compare_terms);
}

static dc_row_segments *segments_of(const dc_rows *rows, int variable) {
    int period = dc_variable_period(rows->pool, variable);
    return variable < dc_system_variable_count(rows->pool) ? &rows->system_segments[period]
                                                           : &rows->own_segments[period];
}

static dc_status copy_at_resources(const dc_rows *rows, dc_row_segment *segment) {
    DC_TRY(DC_ALLOC(rows->arena, segment->at_resources, dc_padded_count(rows->resources.count)));
    for (size_t i = 0; i < rows->resources.count; i++) {
        int variable = dc_power_variable(rows->pool, segment->period, rows->resources.at[i]);
        if (dc_segment_covers(segment, variable))
            segment->at_resources[i] = segment->coefficients[variable - segment->first];
    }
    return DAYCLEAR_OK;
}

static dc_status append(dc_rows *rows, dc_linking_row row) {
    DC_TRY(DC_PUSH(rows->arena, &rows->by_period[row.period], (int)rows->list.count));
    return DC_PUSH(rows->arena, &rows->list, row);
}

/* The terms are sorted, and belong in one segment. */
static dc_status add_segment(dc_rows *rows, dc_linking_row *row, const dc_term *terms,
                             size_t count) {
    dc_row_segment segment = {(int)rows->list.count, dc_variable_period(rows->pool, terms->index),
                              terms->index, terms[count - 1].index - terms->index + 1};
    DC_TRY(DC_ALLOC(rows->arena, segment.coefficients, segment.count));
    for (const dc_term *term = terms; term < terms + count; term++) {
        segment.coefficients[term->index - segment.first] += term->value;
        if (row->family->is_market) {
            assert(term->value == 1 && rows->market_row[term->index] == DC_NONE);
            rows->market_row[term->index] = segment.row;
        }
    }
    row->first_period = segment.period < row->first_period ? segment.period : row->first_period;
    row->last_period = segment.period > row->last_period ? segment.period : row->last_period;
    if (!row->family->is_market && segment.first < dc_system_variable_count(rows->pool))
        DC_TRY(copy_at_resources(rows, &segment));
    if (!row->family->is_market)
        DC_TRY(DC_PUSH(rows->arena, segments_of(rows, segment.first), segment));
    return DC_PUSH(rows->arena, &row->segments, segment);
}

dc_status dc_rows_add(dc_rows *rows, dc_linking_row row) {
    /* A row that cannot be missed could leave a commitment without a dispatch. */
    assert(isinf(row.penalty) == (row.family->is_equality || row.family->is_cut));
    assert(isinf(row.penalty) || row.family->report);
    row.rhs -= rows->constant;
    row.first_period = row.last_period = row.period;
    sort_terms(rows);
    const dc_term *terms = rows->terms.at;
    for (size_t first = 0, end = 0; first < rows->terms.count; first = end) {
        const dc_row_segments *home = segments_of(rows, terms[first].index);
        while (end < rows->terms.count && segments_of(rows, terms[end].index) == home)
            end++;
        DC_TRY(add_segment(rows, &row, &terms[first], end - first));
    }
    rows->terms.count = 0;
    rows->constant = 0;
    return append(rows, row);
}

/* The row's only segment covers its period's buses. */
static dc_status append_with(dc_rows *rows, dc_linking_row row, dc_row_segment segment) {
    segment.first = dc_power_variable(rows->pool, row.period, 0);
    segment.period = row.period;
    segment.row = (int)rows->list.count;
    row.first_period = row.period;
    row.last_period = row.period;
    if (!segment.at_resources)
        DC_TRY(copy_at_resources(rows, &segment));
    DC_TRY(DC_PUSH(rows->arena, &rows->system_segments[row.period], segment));
    DC_TRY(DC_PUSH(rows->arena, &row.segments, segment));
    return append(rows, row);
}

dc_status dc_rows_add_over_buses(dc_rows *rows, dc_linking_row row, const double *coefficients) {
    dc_row_segment segment = {.count = rows->pool->bus_count};
    segment.coefficients =
        dc_arena_copy(rows->arena, coefficients, (size_t)segment.count, sizeof *coefficients);
    DC_TRY(DC_CHECK(segment.coefficients));
    return append_with(rows, row, segment);
}

dc_status dc_rows_repeat(dc_rows *rows, dc_linking_row row, int earlier) {
    assert(rows->list.at[earlier].segments.count == 1);
    return append_with(rows, row, rows->list.at[earlier].segments.at[0]);
}

static void add_to_segments(const dc_row_segments *segments, int variable, double amount,
                            double *sums) {
    for (size_t i = 0; i < segments->count; i++) {
        const dc_row_segment *segment = &segments->at[i];
        if (dc_segment_covers(segment, variable))
            sums[segment->row] += amount * segment->coefficients[variable - segment->first];
    }
}

double dc_row_shortfall(const dc_linking_row *row, const double *supplied) {
    double left = row->rhs;
    for (const dc_row_segment *own = row->segments.at; own < row->segments.at + row->segments.count;
         own++)
        for (int at = 0; at < own->count; at++)
            left -= own->coefficients[at] * supplied[own->first + at];
    return left;
}

void dc_rows_add_up(const dc_rows *rows, const dc_master_column *column, double weight,
                    double *sums) {
    int system_count = dc_system_variable_count(rows->pool);
    for (const dc_term *term = column->terms; term < column->terms + column->count; term++) {
        double amount = weight * term->value;
        int market = term->index < system_count ? rows->market_row[term->index] : DC_NONE;
        if (market == DC_NONE) {
            add_to_segments(segments_of(rows, term->index), term->index, amount, sums);
            continue;
        }
        sums[market] += amount;
        add_to_segments(&rows->system_segments[rows->list.at[market].period], term->index, amount,
                        sums);
    }
}

static void price_segments(const dc_row_segments *segments, const double *duals, double *prices) {
    for (size_t i = 0; i < segments->count; i++) {
        dc_row_segment segment = segments->at[i];
        double dual = duals[segment.row];
        double *restrict price = &prices[segment.first];
        for (int at = 0; fabs(dual) > DC_LEAST_ROW_DUAL && at < segment.count; at++)
            price[at] += dual * segment.coefficients[at];
    }
}

static void price_period(const dc_rows *rows, int period, const double *duals, double *prices) {
    int end = dc_power_variable(rows->pool, period + 1, 0);
    for (int variable = dc_power_variable(rows->pool, period, 0); variable < end; variable++) {
        int market = rows->market_row[variable];
        prices[variable] = market == DC_NONE ? 0 : duals[market];
    }
    price_segments(&rows->system_segments[period], duals, prices);
}

static void price_resources(const dc_rows *rows, int period, const double *duals, double *prices) {
    const dc_row_segments *segments = &rows->system_segments[period];
    int first = dc_power_variable(rows->pool, period, 0);
    int count = (int)rows->resources.count;
    memset(rows->resource_prices, 0, (size_t)count * sizeof *prices);
    for (const dc_row_segment *own = segments->at; own < segments->at + segments->count; own++)
        if (fabs(duals[own->row]) > DC_LEAST_ROW_DUAL)
            dc_add_multiple(rows->resource_prices, own->at_resources, duals[own->row], count);
    for (int i = 0; i < count; i++) {
        int market = rows->market_row[first + rows->resources.at[i]];
        prices[first + rows->resources.at[i]] =
            (market == DC_NONE ? 0 : duals[market]) + rows->resource_prices[i];
    }
}

void dc_rows_price_resources(const dc_rows *rows, const double *duals, const bool *all_buses,
                             double *prices) {
    int system_count = dc_system_variable_count(rows->pool);
    memset(&prices[system_count], 0,
           (size_t)(rows->variable_count - system_count) * sizeof *prices);
    for (int period = 0; period < rows->pool->period_count; period++) {
        if (!all_buses || all_buses[period])
            price_period(rows, period, duals, prices);
        else
            price_resources(rows, period, duals, prices);
        price_segments(&rows->own_segments[period], duals, prices);
    }
}

void dc_rows_price(const dc_rows *rows, const double *duals, double *prices) {
    dc_rows_price_resources(rows, duals, NULL, prices);
}

void dc_rows_find_flows(dc_rows *rows, const double *supplied, int period) {
    const dc_pool *pool = rows->pool;
    for (int bus = 0; bus < pool->bus_count; bus++)
        rows->injection_mw[bus] = supplied[dc_power_variable(pool, period, bus)] -
                                  rows->subproblems->net_load_mw[dc_bus_slot(pool, period, bus)];
    dc_grid_flows(dc_grid_in(rows->grid, period), rows->injection_mw, rows->flow_mw);
}

dc_status dc_record_violation(const dc_pool *pool, dc_violation violation, dc_arena *arena,
                              dc_schedule *schedule) {
    if (violation.mw <= DC_LEAST_VIOLATION_MW)
        return DAYCLEAR_OK;
    schedule->period_cost[violation.period] += pool->period_h * violation.mw * violation.penalty;
    return DC_PUSH(arena, &schedule->violations, violation);
}
