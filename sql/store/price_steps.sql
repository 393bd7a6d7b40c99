-- The precision of published prices.

-- name: save_price_step
-- The largest power of ten, up to $2, of which all of the file's prices are multiples. The
-- thousandth of a step allows for binary fractions.
UPDATE dc_imports SET price_step = (
    SELECT COALESCE(MAX(steps.column1), 0.000001)
    FROM (VALUES (10.0), (1.0), (0.1), (0.01), (0.001), (0.0001), (0.00001)) steps
    WHERE steps.column1 <= CAST($2 AS DOUBLE PRECISION)
      AND NOT EXISTS (SELECT 1 FROM dc_parts p CROSS JOIN dc_published_prices x
                      WHERE p.import_id = $1 AND x.part_id = p.id
                        AND abs(x.price / steps.column1 - round(x.price / steps.column1)) > 0.001))
WHERE id = $1 AND EXISTS (SELECT 1 FROM dc_parts WHERE import_id = $1 AND kind = 'published_prices')
