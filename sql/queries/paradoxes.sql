-- Blocks and complex orders that were accepted at a loss, or rejected though in the money.
SELECT run, day, order_id, type, zone, side, paradox, round(CAST(surplus AS NUMERIC), 2) AS surplus,
       reason
FROM block_results
WHERE paradox IS NOT NULL
ORDER BY run, day, abs(surplus) DESC, order_id;
