-- What a simple order lacks here follows from its best_profit.
SELECT c.run, c.day, s.pricing, COALESCE(s.participant, s.resource) AS participant, s.energy_mwh,
       s.energy_revenue, s.reserve_revenue, s.cost, s.make_whole, s.lost_opportunity,
       CAST(NULL AS DOUBLE PRECISION) AS best_profit, s.availability_revenue
FROM dc_cleared c CROSS JOIN dc_statements s
WHERE s.run_id = c.run_id AND s.day_id = c.day_id
UNION ALL
SELECT c.run, c.day, t.pricing, t.participant, t.energy_mwh, t.energy_revenue, 0, t.cost, t.make_whole,
       t.lost_opportunity, NULL, 0
FROM dc_cleared c CROSS JOIN dc_participant_totals t
WHERE t.run_id = c.run_id AND t.day_id = c.day_id
UNION ALL
SELECT run, day, pricing, participant, energy_mwh, revenue, 0, cost, NULL, NULL, best_profit, 0
FROM dc_simple_statements
