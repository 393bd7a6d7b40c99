-- Each stored day under each of its pricing rules. The empty SELECT is a fence for SQLite, which
-- would otherwise work out a subquery's column again wherever that is used.
SELECT c.run, c.day, c.run_id, c.day_id, r.pricing, c.offered, c.period_minutes, c.price_floor,
       c.price_cap,
       CASE WHEN EXISTS (SELECT 1 FROM dc_order_edits e
                         WHERE e.run_id = c.run_id AND e.day_id = c.day_id AND e.step > 0)
            THEN 1 ELSE 0 END AS edits_single_orders,
       CASE WHEN EXISTS (SELECT 1 FROM dc_participant_totals t
                         WHERE t.run_id = c.run_id AND t.day_id = c.day_id AND t.pricing = r.pricing)
            THEN 1 ELSE 0 END AS has_totals /*postgres , random() AS fence */
FROM dc_cleared c CROSS JOIN dc_pricings r
WHERE r.run_id = c.run_id AND r.day_id = c.day_id
/*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
