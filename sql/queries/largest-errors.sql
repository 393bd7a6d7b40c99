-- The twenty prices furthest from the published ones.
SELECT run, pricing, day, period, location, price, price_low, price_high, published_price, error
FROM price_errors
ORDER BY abs(error) DESC, run, pricing, day, period, location
LIMIT 20;
