-- A row for each warning of the current inputs.
SELECT w.market, w.cause, w.file,
       CASE WHEN COUNT(w.first_day) = COUNT(*) THEN MIN(w.first_day) END AS first_day,
       CASE WHEN COUNT(w.last_day) = COUNT(*) THEN MAX(w.last_day) END AS last_day,
       w.message
FROM dc_warnings w JOIN dc_markets m ON m.name = w.market LEFT JOIN dc_parts p ON p.id = w.part_id
WHERE COALESCE(p.replaced, 0) = 0
GROUP BY w.market, w.cause, w.file, w.message
