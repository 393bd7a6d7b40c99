/* Matches each block, flexible and complex order with its stored verdict and its steps' results. */
#include "verify/audit.h"

#include "base/text.h"
#include "statements.h"

#include <stdlib.h>
#include <string.h>

static bool is_same_order(const dc_value *a, const dc_value *b) {
    return dc_as_int(a[DC_IN_KIND]) == dc_as_int(b[DC_IN_KIND]) &&
           strcmp(dc_as_text(a[DC_IN_ID]), dc_as_text(b[DC_IN_ID])) == 0;
}

static dc_audit_order order_of(const dc_audit *audit, const dc_value *input,
                               const dc_value *verdict) {
    int64_t minutes = dc_as_int(input[DC_IN_MINUTES]);
    const char *type = dc_as_text(input[DC_IN_TYPE]);
    return (dc_audit_order){
        .input = input,
        .verdict = verdict,
        .id = dc_as_text(input[DC_IN_ID]),
        .group = input[DC_IN_GROUP].type == DC_TEXT ? input[DC_IN_GROUP].text : NULL,
        .block = dc_as_int(input[DC_IN_KIND]) != DC_COMPLEX_ORDERS,
        .flexible = strcmp(type, "flexible") == 0,
        .income = strcmp(type, "minimum-income") == 0,
        .ramped = input[DC_IN_RAMP_UP].type != DC_NULL || input[DC_IN_RAMP_DOWN].type != DC_NULL,
        .accepted = dc_as_int(verdict[DC_OUT_ACCEPTED]) != 0,
        .sign = strcmp(dc_as_text(input[DC_IN_SIDE]), "sell") == 0 ? 1 : -1,
        .length = minutes ? minutes / audit->stored.inputs.period_minutes : 1,
        .ratio = dc_as_real(verdict[DC_OUT_RATIO]),
        .min_ratio = fmax(dc_audit_number(input[DC_IN_MIN_RATIO], 1),
                          input[DC_IN_GROUP].type == DC_TEXT ? DC_AUDIT_LEAST_GROUP_RATIO : 0)};
}

/* Of a block's rows for the same periods, all but the last are there only to name another parent.
 */
static bool only_names_parent(const dc_result *inputs, size_t index) {
    const dc_value *row = dc_row(inputs, index);
    const dc_value *next = index + 1 < inputs->rows ? dc_row(inputs, index + 1) : NULL;
    return next && dc_as_int(row[DC_IN_KIND]) == DC_BLOCKS && is_same_order(row, next) &&
           dc_audit_same(row[DC_IN_FIRST], next[DC_IN_FIRST]) && dc_as_real(row[DC_IN_MW]) == 0;
}

static dc_status add_steps(dc_audit *audit, dc_audit_order *order, const dc_value *row) {
    int64_t first = dc_as_int(row[DC_IN_FIRST]);
    int64_t last = dc_as_int(row[DC_IN_LAST]);
    if (order->flexible) {
        int64_t start = dc_as_int(order->verdict[DC_OUT_FIRST]);
        int64_t end = order->accepted ? start + dc_as_int(row[DC_IN_DURATION]) - 1 : start - 1;
        if (order->accepted &&
            (start < first || end > last || (start - first) % order->length != 0))
            dc_audit_report(audit, "flexible order %s is accepted outside its periods", order->id);
        first = start;
        last = end;
    }
    for (int64_t period = first; period <= last; period++)
        DC_TRY(DC_PUSH(audit->arena, &order->steps,
                       (dc_audit_step){NULL, period, dc_as_real(row[DC_IN_PRICE]),
                                       dc_as_real(row[DC_IN_MW]),
                                       dc_audit_number(row[DC_IN_MIN_MW], 0), 0,
                                       dc_as_real(row[DC_IN_STOP]) == 1}));
    return DAYCLEAR_OK;
}

/* False unless the results from *next on are those of the order's steps. */
static bool take_results(dc_audit_order *order, const dc_result *results, size_t *next) {
    enum { ORDER, PERIOD, PRICE, MW, ACCEPTED_MW, STEP };
    for (dc_audit_step *step = order->steps.at; step < order->steps.at + order->steps.count;
         step++) {
        const dc_value *row = *next < results->rows ? dc_row(results, (*next)++) : NULL;
        if (!row || dc_as_int(row[ORDER]) != dc_as_int(order->verdict[DC_OUT_NUMBER]) ||
            dc_as_int(row[PERIOD]) != step->period || dc_as_real(row[PRICE]) != step->price ||
            dc_as_real(row[MW]) != step->mw || dc_as_int(row[STEP]) != step - order->steps.at)
            return false;
        step->accepted_mw = dc_as_real(row[ACCEPTED_MW]);
    }
    return true;
}

/* Checks that the verdict describes the order. A block's ratio is checked later, with its volumes.
 */
static void check_verdict(dc_audit *audit, const dc_audit_order *order) {
    static const int copied[][2] = {{DC_IN_TYPE, DC_OUT_TYPE},
                                    {DC_IN_ZONE, DC_OUT_ZONE},
                                    {DC_IN_SIDE, DC_OUT_SIDE},
                                    {DC_IN_PARTICIPANT, DC_OUT_PARTICIPANT},
                                    {DC_IN_PUBLISHED_STATUS, DC_OUT_PUBLISHED_STATUS}};
    const dc_value *verdict = order->verdict;
    dc_value first = order->steps.count ? dc_int(order->steps.at[0].period) : dc_text(NULL);
    bool same = dc_as_int(verdict[DC_OUT_ACCEPTED]) == order->accepted &&
                dc_as_int(verdict[DC_OUT_NUMBER]) == (int64_t)audit->orders.count &&
                dc_audit_same(verdict[DC_OUT_FIRST], first) &&
                dc_as_int(verdict[DC_OUT_EXTRA_PERIODS]) == (order->block ? 0 : order->length - 1);
    for (size_t i = 0; i < DC_COUNT(copied); i++)
        same = same && dc_audit_same(order->input[copied[i][0]], verdict[copied[i][1]]);
    if (!same)
        dc_audit_report(audit, "the result of order %s does not describe it as it was imported",
                        order->id);
    double offered_mw = 0;
    double accepted_mw = 0;
    for (size_t i = 0; i < order->steps.count; i++) {
        offered_mw += order->steps.at[i].mw;
        accepted_mw += order->steps.at[i].accepted_mw;
    }
    if (!order->block && !dc_audit_close(order->ratio * offered_mw, accepted_mw, offered_mw))
        dc_audit_report(audit, "order %s has %g MW accepted of %g, which is not the ratio %g",
                        order->id, accepted_mw, offered_mw, order->ratio);
}

/* Blocks come first, in the order of their ids. */
static int compare_block(const void *id, const void *item) {
    const dc_audit_order *order = item;
    return order->block && !order->flexible ? strcmp(id, order->id) : -1;
}

static int compare_groups(const void *a, const void *b) {
    const dc_audit_order *left = *(dc_audit_order *const *)a;
    const dc_audit_order *right = *(dc_audit_order *const *)b;
    int order = dc_compare_text(left->group, right->group);
    return order ? order : DC_COMPARE(left, right);
}

static dc_status link_groups(dc_audit *audit) {
    DC_VECTOR(dc_audit_order *) grouped = {0};
    for (size_t i = 0; i < audit->orders.count; i++)
        if (audit->orders.at[i].group)
            DC_TRY(DC_PUSH(audit->arena, &grouped, &audit->orders.at[i]));
    dc_sort(grouped.at, grouped.count, sizeof(dc_audit_order *), compare_groups);
    for (size_t i = 1; i < grouped.count; i++) {
        if (strcmp(grouped.at[i - 1]->group, grouped.at[i]->group) == 0) {
            grouped.at[i - 1]->next_in_group = grouped.at[i];
            grouped.at[i]->follows_in_group = true;
        }
    }
    return DAYCLEAR_OK;
}

static dc_audit_order *find_block(const dc_audit *audit, dc_value id) {
    return id.type == DC_TEXT && audit->orders.count > 0
               ? bsearch(id.text, audit->orders.at, audit->orders.count, sizeof *audit->orders.at,
                         compare_block)
               : NULL;
}

static bool has_parent(const dc_audit_order *child, const dc_audit_order *parent) {
    for (size_t i = 0; i < child->parents.count; i++)
        if (child->parents.at[i] == parent)
            return true;
    return false;
}

static dc_status link_parents(dc_audit *audit, const dc_result *inputs) {
    for (size_t i = 0; i < inputs->rows; i++) {
        const dc_value *row = dc_row(inputs, i);
        dc_audit_order *parent = find_block(audit, row[DC_IN_PARENT]);
        dc_audit_order *child = parent ? find_block(audit, row[DC_IN_ID]) : NULL;
        if (!child || has_parent(child, parent))
            continue;
        DC_TRY(DC_PUSH(audit->arena, &child->parents, parent));
        parent->has_children = true;
        child->meshed = child->parents.count > 1 || has_parent(parent, child);
    }
    return DAYCLEAR_OK;
}

/* A union-find, with path halving. */
static dc_audit_order *family_of(dc_audit_order *order) {
    for (; order->family != order; order = order->family)
        order->family = order->family->family;
    return order;
}

static void join_families(dc_audit_order *one, dc_audit_order *other) {
    dc_audit_order *root = family_of(other);
    family_of(one)->family = root;
}

static void find_families(dc_audit *audit) {
    dc_audit_order *end = audit->orders.at + audit->orders.count;
    for (dc_audit_order *order = audit->orders.at; order < end; order++)
        order->family = order;
    for (dc_audit_order *order = audit->orders.at; order < end; order++)
        for (size_t i = 0; i < order->parents.count; i++)
            join_families(order, order->parents.at[i]);
    for (dc_audit_order *order = audit->orders.at; order < end; order++) {
        order->family = family_of(order);
        order->family->meshed = order->family->meshed || order->meshed;
    }
    for (dc_audit_order *order = audit->orders.at; order < end; order++) {
        order->meshed = order->family->meshed;
        for (const dc_audit_order *up = order;
             !order->meshed && up->parents.count > 0 && order->depth < (int)audit->orders.count;
             up = up->parents.at[0])
            order->depth++;
    }
}

/* The rows of all three kinds in one shape, in the order of the verdicts and their steps. */
static dc_status list_inputs(dc_audit *audit, dc_result *all) {
    *all = (dc_result){0};
    for (dc_kind kind = DC_BLOCKS; kind <= DC_COMPLEX_ORDERS; kind++) {
        bool complex = kind == DC_COMPLEX_ORDERS;
        dc_result rows;
        DC_TRY(dc_audit_table(
            audit, kind,
            DC_COLUMNS("", "order_id", "type", "zone", "side", "period",
                       complex ? "period" : "last_period", "duration", "price", "quantity_mw",
                       complex ? "min_mw" : "quantity_mw", "scheduled_stop", "min_ratio", "parent",
                       "exclusive_group", "fixed_term", "variable_term", "ramp_up_mw_per_h",
                       "ramp_down_mw_per_h", "participant", "published_status", "period_minutes"),
            &rows));
        for (size_t i = 0; i < rows.values.count; i++) {
            dc_value cell = rows.values.at[i];
            if (i % rows.columns == DC_IN_KIND)
                cell = dc_int(kind);
            if (i % rows.columns == DC_IN_TYPE && !complex)
                cell = dc_text(kind == DC_BLOCKS ? "block" : "flexible");
            DC_TRY(DC_PUSH(audit->arena, &all->values, cell));
        }
        all->rows += rows.rows;
        all->columns = rows.columns;
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_load_orders(dc_audit *audit) {
    dc_result inputs;
    dc_result verdicts;
    dc_result steps;
    DC_TRY(list_inputs(audit, &inputs));
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_verdicts, dc_sql_verify_point_verdicts,
                                    &verdicts));
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_steps, dc_sql_verify_point_steps, &steps));
    DC_TRY(dc_audit_table(audit, DC_FLOW_LIMITS,
                          DC_COLUMNS("period", "line", "zone", "shift_factor", "margin_mw"),
                          &audit->flow_limits));
    memset(&audit->orders, 0, sizeof audit->orders);
    size_t next = 0;
    size_t row = 0;
    bool matched = true;
    while (row < inputs.rows) {
        const dc_value *input = dc_row(&inputs, row);
        const dc_value *verdict =
            audit->orders.count < verdicts.rows ? dc_row(&verdicts, audit->orders.count) : NULL;
        if (!verdict || strcmp(dc_as_text(verdict[DC_OUT_ID]), dc_as_text(input[DC_IN_ID])) != 0)
            break;
        dc_audit_order order = order_of(audit, input, verdict);
        for (; row < inputs.rows && is_same_order(input, dc_row(&inputs, row)); row++)
            if (!only_names_parent(&inputs, row))
                DC_TRY(add_steps(audit, &order, dc_row(&inputs, row)));
        for (size_t i = 0; i < order.steps.count; i++)
            order.steps.at[i].accepted_mw = order.ratio * order.steps.at[i].mw;
        matched = (audit->point && order.block) || take_results(&order, &steps, &next);
        if (!matched)
            break;
        check_verdict(audit, &order);
        DC_TRY(DC_PUSH(audit->arena, &audit->orders, order));
    }
    if (!matched || row < inputs.rows || audit->orders.count < verdicts.rows || next < steps.rows)
        dc_audit_report(
            audit, "the results of blocks and complex orders do not match the orders imported");
    audit->unlimited = audit->flow_limits.rows > 0 || audit->coupled;
    audit->searched = audit->unlimited || inputs.rows > 0;
    audit->price_slack = audit->searched ? DC_AUDIT_LP_PRICE_SLACK : DC_AUDIT_COUPLED_PRICE_SLACK;
    for (size_t i = 0; i < audit->orders.count; i++)
        audit->unlimited =
            audit->unlimited || audit->orders.at[i].ramped || audit->orders.at[i].min_ratio < 1;
    DC_TRY(link_parents(audit, &inputs));
    find_families(audit);
    return link_groups(audit);
}
