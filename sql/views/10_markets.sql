SELECT name AS market, source, timezone, period_minutes, currency, price_floor, price_cap, rule,
       price_pick
FROM dc_markets
