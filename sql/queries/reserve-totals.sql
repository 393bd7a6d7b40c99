-- For each reserve product: its prices, and what its requirement comes to at them.
SELECT run, product, round(CAST(avg(price) AS NUMERIC), 2) AS mean_price,
       round(CAST(max(price) AS NUMERIC), 2) AS highest_price,
       round(CAST(sum(requirement_mw * period_h) AS NUMERIC), 1) AS required_mwh,
       round(CAST(sum(requirement_mw * period_h * price) AS NUMERIC), 2) AS value
FROM reserve_prices
WHERE pricing = 'marginal'
GROUP BY run, product
ORDER BY run, product;
