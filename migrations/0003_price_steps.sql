-- What the last decimal of a file's published prices is worth, for a MWh. Files that are already
-- stored get what save_price_step would give them. A mapping's unit was not recorded, so only
-- JEPX's prices count as published for a kWh.
ALTER TABLE dc_imports
    ADD COLUMN price_step DOUBLE PRECISION NOT NULL DEFAULT 0.01 CHECK (price_step > 0);

UPDATE dc_imports SET price_step = (
    SELECT COALESCE(MAX(steps.column1), 0.000001)
    FROM (VALUES (10.0), (1.0), (0.1), (0.01), (0.001), (0.0001), (0.00001)) steps
    WHERE (steps.column1 <= 0.01 OR dc_imports.format = 'jepx-summary')
      AND NOT EXISTS (SELECT 1 FROM dc_parts p CROSS JOIN dc_published_prices x
                      WHERE p.import_id = dc_imports.id AND x.part_id = p.id
                        AND abs(x.price / steps.column1 - round(x.price / steps.column1)) > 0.001))
WHERE id IN (SELECT import_id FROM dc_parts WHERE kind = 'published_prices');
