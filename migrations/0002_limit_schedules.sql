-- A floor or a cap may follow a dated schedule; null where it is fixed.
ALTER TABLE dc_markets ADD COLUMN floor_schedule dc_text;
ALTER TABLE dc_markets ADD COLUMN cap_schedule dc_text;

-- A market whose limits came from OMIE's or GME's formats takes the exchange's schedule. One that
-- has had a market.csv keeps its limits, as its user may have stated them.
UPDATE dc_markets
SET floor_schedule = CASE timezone WHEN 'Europe/Madrid' THEN 'mibel' ELSE 'sdac' END,
    cap_schedule = CASE timezone WHEN 'Europe/Madrid' THEN 'mibel' ELSE 'sdac' END
WHERE price_floor = -500 AND price_cap = 4000
  AND id NOT IN (SELECT market_id FROM dc_imports WHERE format = 'native-market')
  AND id IN (SELECT market_id FROM dc_imports
             WHERE format IN ('omie-curves', 'omie-prices', 'omie-report', 'omie-heads',
                              'omie-steps', 'omie-capacities', 'gme-curves', 'gme-blocks',
                              'gme-capacities', 'gme-exchanges', 'gme-flows', 'gme-prices'));
