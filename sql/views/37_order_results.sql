SELECT run, day, period, order_id, zone, side, participant, offered_mw, accepted_mw, price,
       order_price, order_price_end, withdrawn_mw, period_h, CAST(type AS TEXT) AS type, first_period,
       first_period + extra_periods AS last_period
FROM dc_simple_results
WHERE pricing = 'marginal'
