-- Each stored day of each run. Here and in the other views, CROSS JOIN fixes the order of SQLite's
-- loops, so that a query for one day reads that day alone. A fence keeps PostgreSQL from merging a
-- subquery into the query around it, and so from trying every order of their joins, but lets
-- conditions in. PostgreSQL lets a view gain columns only at its end, so later ones follow the fence.
SELECT r.name AS run, m.name AS market, d.day, r.offered,
       CAST(d.period_minutes AS DOUBLE PRECISION) / 60 AS period_h,
       rd.run_id, rd.day_id, rd.status, rd.welfare, rd.cost, rd.bound, rd.gap, rd.seconds, rd.basis,
       rd.message, rd.price_floor, rd.price_cap,
       CASE WHEN rd.input_digest <> d.input_digest THEN 1
            WHEN EXISTS (SELECT 1 FROM dc_run_look_ahead a CROSS JOIN dc_days later
                         WHERE a.run_id = rd.run_id AND a.day_id = rd.day_id
                           AND later.id = a.later_day_id AND later.input_digest <> a.input_digest)
            THEN 1
            WHEN EXISTS (SELECT 1 FROM dc_run_parts rp CROSS JOIN dc_parts p
                         WHERE rp.run_id = rd.run_id AND rp.day_id = rd.day_id
                           AND p.id = rp.part_id AND p.aside = 1 AND p.replaced = 1)
            THEN 1 ELSE 0 END AS stale,
       rd.horizon_cost, rd.look_ahead_h /*postgres , random() AS fence */, d.period_minutes
FROM dc_runs r CROSS JOIN dc_markets m CROSS JOIN dc_days d CROSS JOIN dc_run_days rd
WHERE m.id = r.market_id AND d.market_id = r.market_id AND rd.run_id = r.id AND rd.day_id = d.id
