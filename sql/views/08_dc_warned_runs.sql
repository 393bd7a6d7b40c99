-- A warning that has gone still concerns a run whose inputs have since changed.
SELECT r.name AS run, w.run_id, w.cause, w.file, w.first_day, w.last_day, w.message
FROM dc_runs r JOIN dc_markets m ON m.id = r.market_id JOIN dc_run_warnings w ON w.run_id = r.id
WHERE EXISTS (SELECT 1 FROM dc_standing_warnings s
              WHERE s.market = m.name AND s.message = w.message
                AND COALESCE(s.file, '') = COALESCE(w.file, ''))
   OR EXISTS (SELECT 1 FROM dc_cleared c WHERE c.run_id = r.id AND c.stale = 1)
