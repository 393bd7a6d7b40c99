/* Every table of results, described once. Its row struct, its SQL and the functions that write and
 * read it follow from this file (see results.h); docs/recipes/result.md shows how to add to it.
 *
 * A table has a list of columns, and a line in DC_RESULT_TABLES at the end. COLUMN(type, name) is
 * the row's member of the same name, and RENAMED(type, name, member) is another. The types are
 * those of dc_result_type. The run, the day, the pricing rule and a frontier's point are not
 * listed. */
#ifndef DC_STORE_RESULT_TABLES_H
#define DC_STORE_RESULT_TABLES_H

// clang-format off

/* ---- Every day ---- */

/* `inherited` is the state from the day before, and `carried` the state for the day after. */
#define DC_RUN_DAY_RESULT(COLUMN, RENAMED)                                                         \
    COLUMN(TEXT, status)                                                                           \
    COLUMN(REAL, welfare)                                                                          \
    COLUMN(REAL, cost)                                                                             \
    COLUMN(REAL, bound)                                                                            \
    COLUMN(REAL, gap)                                                                              \
    COLUMN(REAL, seconds)                                                                          \
    COLUMN(TEXT, basis)                                                                            \
    COLUMN(REAL, price_floor)                                                                      \
    COLUMN(REAL, price_cap)                                                                        \
    COLUMN(TEXT, input_digest)                                                                     \
    COLUMN(TEXT, message)                                                                          \
    COLUMN(TEXT, carried)                                                                          \
    COLUMN(REAL, horizon_cost)                                                                     \
    COLUMN(REAL, look_ahead_h)                                                                     \
    COLUMN(TEXT, inherited)

/* A scenario's changes to stored simple orders. */
#define DC_ORDER_EDIT_RESULT(COLUMN, RENAMED)                                                      \
    COLUMN(INTEGER, part_id)                                                                       \
    COLUMN(INTEGER, curve)                                                                         \
    COLUMN(INTEGER, step)                                                                          \
    RENAMED(REAL, volume_factor, edit.volume_factor)                                               \
    RENAMED(REAL, price_factor, edit.price_factor)                                                 \
    RENAMED(REAL, price_shift, edit.price_shift)

/* The simple orders that a scenario adds. */
#define DC_ADDED_ORDER_RESULT(COLUMN, RENAMED)                                                     \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, zone)                                                                             \
    COLUMN(TEXT, side)                                                                             \
    COLUMN(TEXT, order_id)                                                                         \
    COLUMN(TEXT, participant)                                                                      \
    COLUMN(REAL, price)                                                                            \
    COLUMN(REAL, quantity_mw)

/* What became of the simple orders of a zone, or of a pool's bus. Only a clipped price has a
 * shadow price, and only a day with limits by zone a floor and a cap. */
#define DC_ZONE_RESULT(COLUMN, RENAMED)                                                            \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, zone)                                                                             \
    COLUMN(REAL, price)                                                                            \
    COLUMN(REAL, margin_price)                                                                     \
    COLUMN(REAL, sell_ratio)                                                                       \
    COLUMN(REAL, buy_ratio)                                                                        \
    COLUMN(REAL, sold_mw)                                                                          \
    COLUMN(REAL, bought_mw)                                                                        \
    COLUMN(REAL, curtailed_mw)                                                                     \
    COLUMN(REAL, sale_cost)                                                                        \
    COLUMN(REAL, purchase_value)                                                                   \
    COLUMN(FLAG, repeated)                                                                         \
    COLUMN(REAL, shadow_price)                                                                     \
    COLUMN(REAL, price_floor)                                                                      \
    COLUMN(REAL, price_cap)

/* Of a pool's flows, only a link with a loss or a tariff has those two, and none has a rent. */
#define DC_FLOW_RESULT(COLUMN, RENAMED)                                                            \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, line)                                                                             \
    COLUMN(TEXT, from_location)                                                                    \
    COLUMN(TEXT, to_location)                                                                      \
    COLUMN(AMOUNT, flow_mw)                                                                        \
    COLUMN(REAL, shadow_price)                                                                     \
    COLUMN(AMOUNT, loss_mw)                                                                        \
    COLUMN(AMOUNT, tariff_paid)                                                                    \
    COLUMN(AMOUNT, congestion_rent)

/* ---- Auctions ---- */

/* The margin and the mean price of a long period. */
#define DC_LONG_RESULT(COLUMN, RENAMED)                                                            \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, zone)                                                                             \
    COLUMN(INTEGER, extra_periods)                                                                 \
    COLUMN(REAL, price)                                                                            \
    COLUMN(REAL, margin_price)                                                                     \
    COLUMN(REAL, sell_ratio)                                                                       \
    COLUMN(REAL, buy_ratio)

/* A ramp or a net-position limit that has a shadow price. */
#define DC_SIDE_LIMIT_RESULT(COLUMN, RENAMED)                                                      \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, line)                                                                             \
    RENAMED(REAL, shadow_price, price)                                                             \
    COLUMN(AMOUNT, room_mw)

/* Of a block, flexible or complex order. `verdict` numbers them within the day. */
#define DC_VERDICT_RESULT(COLUMN, RENAMED)                                                         \
    COLUMN(INTEGER, verdict)                                                                       \
    COLUMN(TEXT, type)                                                                             \
    COLUMN(TEXT, order_id)                                                                         \
    COLUMN(TEXT, zone)                                                                             \
    COLUMN(TEXT, side)                                                                             \
    COLUMN(TEXT, participant)                                                                      \
    COLUMN(FLAG, accepted)                                                                         \
    COLUMN(REAL, accepted_ratio)                                                                   \
    COLUMN(PERIOD, first_period)                                                                   \
    COLUMN(REAL, surplus)                                                                          \
    COLUMN(REAL, loss)                                                                             \
    COLUMN(REAL, missed)                                                                           \
    COLUMN(TEXT, reason)                                                                           \
    COLUMN(TEXT, published_status)                                                                 \
    COLUMN(INTEGER, extra_periods)

#define DC_STEP_RESULT(COLUMN, RENAMED)                                                            \
    COLUMN(INTEGER, verdict)                                                                       \
    COLUMN(INTEGER, step)                                                                          \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(REAL, price)                                                                            \
    COLUMN(REAL, offered_mw)                                                                       \
    COLUMN(REAL, accepted_mw)

/* ---- Pools ---- */

/* Of a unit or a storage unit; only the latter has stored_mwh. */
#define DC_DISPATCH_RESULT(COLUMN, RENAMED)                                                        \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, unit)                                                                             \
    COLUMN(TEXT, bus)                                                                              \
    COLUMN(TEXT, participant)                                                                      \
    COLUMN(FLAG, committed)                                                                        \
    COLUMN(AMOUNT, output_mw)                                                                      \
    COLUMN(AMOUNT, cost)                                                                           \
    COLUMN(AMOUNT, startup_cost)                                                                   \
    COLUMN(AMOUNT, ramp_price)                                                                     \
    COLUMN(AMOUNT, stored_mwh)                                                                     \
    COLUMN(AMOUNT, commitment_price)                                                               \
    COLUMN(AMOUNT, available_mw)                                                                   \
    COLUMN(AMOUNT, co2_t) \
    COLUMN(REAL, spill_mw)                   \
    COLUMN(REAL, simultaneous_mw)

#define DC_RESERVE_RESULT(COLUMN, RENAMED)                                                         \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, unit)                                                                             \
    COLUMN(TEXT, product)                                                                          \
    COLUMN(REAL, reserve_mw)

/* An N-1 limit that binds. */
#define DC_OUTAGE_FLOW_RESULT(COLUMN, RENAMED)                                                     \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, line)                                                                             \
    COLUMN(TEXT, outage)                                                                           \
    COLUMN(AMOUNT, flow_mw)                                                                        \
    COLUMN(AMOUNT, shadow_price)

/* `outage` is part of the key, so it is empty rather than null where there is none. */
#define DC_VIOLATION_RESULT(COLUMN, RENAMED)                                                       \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, kind)                                                                             \
    COLUMN(TEXT, location)                                                                         \
    COLUMN(TEXT, outage)                                                                           \
    COLUMN(REAL, mw)                                                                               \
    COLUMN(REAL, penalty)

/* ---- Under each pricing rule ---- */

#define DC_PRICING_RESULT(COLUMN, RENAMED)                                                         \
    COLUMN(AMOUNT, dual_value)                                                                     \
    COLUMN(AMOUNT, primal_value)                                                                   \
    COLUMN(AMOUNT, make_whole)                                                                     \
    COLUMN(AMOUNT, lost_opportunity)                                                               \
    COLUMN(AMOUNT, network_lost_opportunity)                                                       \
    COLUMN(AMOUNT, reserve_lost_opportunity)                                                       \
    COLUMN(AMOUNT, load_payment)                                                                   \
    COLUMN(AMOUNT, export_payment)                                                                 \
    COLUMN(AMOUNT, seller_revenue)                                                                 \
    COLUMN(AMOUNT, congestion_rent)                                                                \
    COLUMN(AMOUNT, reserve_payment)                                                                \
    COLUMN(REAL, seconds)                                                                          \
    COLUMN(MESSAGE, message)

#define DC_PRICE_RESULT(COLUMN, RENAMED)                                                           \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, location)                                                                         \
    COLUMN(REAL, price)                                                                            \
    COLUMN(REAL, price_low)                                                                        \
    COLUMN(REAL, price_high)                                                                       \
    COLUMN(REAL, energy_price)

/* The mean price of a long period. The marginal one is stored with its margin instead. */
#define DC_LONG_PRICE_RESULT(COLUMN, RENAMED)                                                      \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, zone)                                                                             \
    COLUMN(INTEGER, extra_periods)                                                                 \
    COLUMN(REAL, price)

#define DC_LIMIT_PRICE_RESULT(COLUMN, RENAMED)                                                     \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, line)                                                                             \
    COLUMN(TEXT, outage)                                                                           \
    RENAMED(REAL, shadow_price, price)                                                             \
    COLUMN(AMOUNT, room_mw)                    \
    COLUMN(INTEGER, direction)

#define DC_BUDGET_RESULT(COLUMN, RENAMED) \
    COLUMN(TEXT, budget)                  \
    COLUMN(TEXT, kind)                    \
    COLUMN(TEXT, name)                    \
    COLUMN(TEXT, first_day)               \
    COLUMN(TEXT, last_day)                \
    COLUMN(AMOUNT, used)                  \
    COLUMN(AMOUNT, day_min)               \
    COLUMN(AMOUNT, day_max)               \
    COLUMN(AMOUNT, remaining)             \
    COLUMN(AMOUNT, shadow_price)

#define DC_RESERVE_PRICE_RESULT(COLUMN, RENAMED)                                                   \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, product)                                                                          \
    COLUMN(AMOUNT, price)                                                                          \
    COLUMN(REAL, requirement_mw)

#define DC_STATEMENT_RESULT(COLUMN, RENAMED)                                                       \
    COLUMN(TEXT, resource)                                                                         \
    COLUMN(TEXT, participant)                                                                      \
    COLUMN(TEXT, technology)                                                                       \
    COLUMN(AMOUNT, energy_mwh)                                                                     \
    COLUMN(AMOUNT, energy_revenue)                                                                 \
    COLUMN(AMOUNT, reserve_revenue)                                                                \
    COLUMN(AMOUNT, cost)                                                                           \
    COLUMN(AMOUNT, make_whole)                                                                     \
    COLUMN(AMOUNT, lost_opportunity)                                                               \
    COLUMN(AMOUNT, availability_revenue)

/* Of a participant's simple orders. */
#define DC_PARTICIPANT_TOTAL_RESULT(COLUMN, RENAMED)                                               \
    COLUMN(TEXT, participant)                                                                      \
    COLUMN(AMOUNT, energy_mwh)                                                                     \
    COLUMN(AMOUNT, energy_revenue)                                                                 \
    COLUMN(AMOUNT, cost)                                                                           \
    COLUMN(AMOUNT, make_whole)                                                                     \
    COLUMN(AMOUNT, lost_opportunity)

#define DC_BALANCE_PRICE_RESULT(COLUMN, RENAMED)                                                   \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(AMOUNT, linear_price)                                                                   \
    COLUMN(AMOUNT, quadratic_price)

#define DC_AVAILABILITY_PRICE_RESULT(COLUMN, RENAMED)                                              \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, unit)                                                                             \
    COLUMN(AMOUNT, price)                                                                          \
    COLUMN(AMOUNT, quadratic_price)

#define DC_COPOSITIVE_RESULT(COLUMN, RENAMED)                                                      \
    COLUMN(TEXT, certificate)                                                                      \
    COLUMN(AMOUNT, gap)                                                                            \
    COLUMN(FLAG, tight)                                                                            \
    COLUMN(FLAG, linear)                                                                           \
    COLUMN(FLAG, bound_binding)                                                                    \
    COLUMN(COUNT, deviating_units)                                                                 \
    COLUMN(AMOUNT, subsidy)                                                                        \
    COLUMN(COUNT, cuts)

/* ---- Studies ---- */

#define DC_MEASURE_RESULT(COLUMN, RENAMED)                                                         \
    COLUMN(TEXT, case_name)                                                                        \
    RENAMED(TEXT, measure, name)                                                                   \
    COLUMN(AMOUNT, value)

#define DC_HEDGE_RESULT(COLUMN, RENAMED)                                                           \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, unit)                                                                             \
    COLUMN(AMOUNT, scheduled_mw)                                                                   \
    COLUMN(AMOUNT, up_mw)                                                                          \
    COLUMN(AMOUNT, down_mw)                                                                        \
    COLUMN(AMOUNT, available_mw)

#define DC_CASE_PRICE_RESULT(COLUMN, RENAMED)                                                      \
    COLUMN(TEXT, case_name)                                                                        \
    COLUMN(PERIOD, period)                                                                         \
    COLUMN(TEXT, location)                                                                         \
    COLUMN(AMOUNT, price)

#define DC_FRONTIER_RESULT(COLUMN, RENAMED)                                                        \
    COLUMN(INTEGER, piece)                                                                         \
    COLUMN(AMOUNT, welfare)                                                                        \
    COLUMN(INTEGER, point_from)                                                                    \
    COLUMN(AMOUNT, loss_from)                                                                      \
    COLUMN(AMOUNT, missed_from)                                                                    \
    COLUMN(INTEGER, point_to)                                                                      \
    COLUMN(AMOUNT, loss_to)                                                                        \
    COLUMN(AMOUNT, missed_to)

/* ---- The tables ---- */

/* TABLE(id, row, columns, attributes) declares the struct `row` from the columns. TABLE_OF stores a
 * struct of src/market as it is. The attributes are members of dc_result_table. Rows reach the
 * database table by table, in this order. */
#define DC_RESULT_TABLES(TABLE, TABLE_OF)                                                          \
    TABLE(run_day, dc_run_day_row, DC_RUN_DAY_RESULT, .name = "run_days")                          \
    TABLE_OF(order_edit, dc_order_edit, DC_ORDER_EDIT_RESULT, .name = "order_edits")               \
    TABLE(added_order, dc_added_order_row, DC_ADDED_ORDER_RESULT, .name = "added_orders")          \
    TABLE(zone, dc_zone_row, DC_ZONE_RESULT, .name = "zone_results", .per_point = true)            \
    TABLE(flow, dc_flow_row, DC_FLOW_RESULT, .name = "flows", .per_point = true)                   \
    TABLE(long_zone, dc_long_zone_row, DC_LONG_RESULT, .name = "long_results", .per_point = true)  \
    TABLE_OF(side_limit, dc_limit_price, DC_SIDE_LIMIT_RESULT,                                     \
        .name = "side_limits", .per_point = true, .order_by = "period, line")                      \
    TABLE(verdict, dc_verdict_row, DC_VERDICT_RESULT,                                              \
        .name = "order_verdicts", .per_point = true, .order_by = "verdict")                        \
    TABLE(step, dc_step_row, DC_STEP_RESULT,                                                       \
        .name = "step_results", .per_point = true, .order_by = "verdict, step")                    \
    TABLE(dispatch, dc_dispatch_row, DC_DISPATCH_RESULT, .name = "dispatch")                       \
    TABLE(reserve, dc_reserve_row, DC_RESERVE_RESULT, .name = "reserve_results")                   \
    TABLE(outage_flow, dc_outage_flow_row, DC_OUTAGE_FLOW_RESULT,                                  \
        .name = "outage_flows", .order_by = "period, line, outage")                                \
    TABLE(violation, dc_violation_row, DC_VIOLATION_RESULT,                                        \
        .name = "violations", .order_by = "period, kind, location, outage")                        \
    TABLE_OF(pricing, dc_settlement, DC_PRICING_RESULT, .name = "pricings", .per_rule = true)      \
    TABLE_OF(price, dc_price, DC_PRICE_RESULT, .name = "prices", .per_rule = true)                 \
    TABLE(long_price, dc_long_price_row, DC_LONG_PRICE_RESULT,                                     \
        .name = "long_prices", .per_rule = true)                                                   \
    TABLE_OF(limit_price, dc_limit_price, DC_LIMIT_PRICE_RESULT,                                   \
        .name = "limit_prices", .per_rule = true)                                                  \
    TABLE(reserve_price, dc_reserve_price_row, DC_RESERVE_PRICE_RESULT,                            \
        .name = "reserve_prices", .per_rule = true)                                                \
    TABLE(budget, dc_budget_row, DC_BUDGET_RESULT, .name = "budget_results", .per_rule = true)     \
    TABLE_OF(statement, dc_statement, DC_STATEMENT_RESULT,                                         \
        .name = "statements", .per_rule = true, .numbered_by = "statement")                        \
    TABLE_OF(participant_total, dc_statement, DC_PARTICIPANT_TOTAL_RESULT,                         \
        .name = "participant_totals", .per_rule = true)                                            \
    TABLE(balance_price, dc_balance_price_row, DC_BALANCE_PRICE_RESULT,                            \
        .name = "balance_prices", .per_rule = true)                                                \
    TABLE_OF(availability_price, dc_availability_price, DC_AVAILABILITY_PRICE_RESULT,              \
        .name = "availability_prices", .per_rule = true)                                           \
    TABLE_OF(copositive, dc_copositive, DC_COPOSITIVE_RESULT,                                      \
        .name = "copositive", .per_rule = true)                                                    \
    TABLE_OF(measure, dc_measure, DC_MEASURE_RESULT, .name = "measures")                           \
    TABLE_OF(hedge, dc_hedged, DC_HEDGE_RESULT, .name = "hedges")                                  \
    TABLE_OF(case_price, dc_case_price, DC_CASE_PRICE_RESULT, .name = "case_prices")               \
    TABLE(frontier, dc_frontier_row, DC_FRONTIER_RESULT, .name = "frontier")

// clang-format on

#endif
