SELECT c.run, c.day, b.pricing, b.budget, b.kind, NULLIF(b.name, '') AS name, b.first_day,
       b.last_day, b.used, b.day_min, b.day_max, b.remaining, b.shadow_price,
       b.shadow_price * b.used AS rent
FROM dc_cleared c CROSS JOIN dc_budget_results b
WHERE b.run_id = c.run_id AND b.day_id = c.day_id
