SELECT name AS market, source, timezone, period_minutes, currency, price_floor, price_cap, rule,
       price_pick, shortage_penalty, surplus_penalty, reserve_penalty, overload_penalty,
       floor_schedule, cap_schedule, exclusive_groups, curtailment, carbon_price, nonconvex_curves
FROM dc_markets
