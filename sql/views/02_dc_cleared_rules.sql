-- Each stored day under each of its pricing rules. A query on orders names this view several times,
-- so it does without dc_cleared, which takes longer to plan. The empty SELECT is a fence for SQLite,
-- which would otherwise work out a subquery's column again wherever that is used.
SELECT r.name AS run, d.day, rd.run_id, rd.day_id, p.pricing, r.offered, d.period_minutes,
       rd.price_floor, rd.price_cap,
       CASE WHEN EXISTS (SELECT 1 FROM dc_order_edits e
                         WHERE e.run_id = rd.run_id AND e.day_id = rd.day_id AND e.step > 0)
            THEN 1 ELSE 0 END AS edits_single_orders,
       CASE WHEN EXISTS (SELECT 1 FROM dc_participant_totals t
                         WHERE t.run_id = p.run_id AND t.day_id = p.day_id AND t.pricing = p.pricing)
            THEN 1 ELSE 0 END AS has_totals /*postgres , random() AS fence */
FROM dc_runs r CROSS JOIN dc_days d CROSS JOIN dc_run_days rd CROSS JOIN dc_pricings p
WHERE d.market_id = r.market_id AND rd.run_id = r.id AND rd.day_id = d.id
  AND p.run_id = rd.run_id AND p.day_id = rd.day_id
/*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
