-- Each run's statements are read by its own name, so that a condition on either name reaches them.
SELECT run, against, day, pricing, participant, profit, against_profit,
       profit - against_profit AS change
FROM (SELECT /*sqlite DISTINCT */ run, against, day, pricing, participant,
             SUM(profit) /*sqlite OVER alike */ AS profit,
             SUM(against_profit) /*sqlite OVER alike */ AS against_profit
      FROM (SELECT s.run, c.against, s.day, s.pricing, s.participant,
                   s.energy_revenue + s.reserve_revenue + s.availability_revenue - s.cost AS profit,
                   0.0 AS against_profit
            FROM dc_all_statements s CROSS JOIN pricing_changes c
            WHERE c.run = s.run AND c.day = s.day AND c.pricing = s.pricing
            UNION ALL
            SELECT c.run, s.run, s.day, s.pricing, s.participant, 0.0,
                   s.energy_revenue + s.reserve_revenue + s.availability_revenue - s.cost
            FROM dc_all_statements s CROSS JOIN pricing_changes c
            WHERE c.against = s.run AND c.day = s.day AND c.pricing = s.pricing) sides
      /*sqlite WINDOW alike AS (PARTITION BY run, against, day, pricing, participant) */
      /*postgres GROUP BY run, against, day, pricing, participant */) summed
