-- SQLite would not take a condition on the run or the day through GROUP BY to the views below it.
-- So it sums by a window, and keeps one row of each partition.
SELECT run, day, pricing, participant,
       energy_revenue + reserve_revenue + availability_revenue AS revenue, cost, make_whole,
       lost_opportunity, energy_mwh, energy_revenue, reserve_revenue,
       energy_revenue + reserve_revenue + availability_revenue - cost AS profit, availability_revenue
FROM (SELECT /*sqlite DISTINCT */ run, day, pricing, participant,
             SUM(energy_mwh) /*sqlite OVER own */ AS energy_mwh,
             SUM(energy_revenue) /*sqlite OVER own */ AS energy_revenue,
             SUM(reserve_revenue) /*sqlite OVER own */ AS reserve_revenue,
             SUM(cost) /*sqlite OVER own */ AS cost,
             SUM(availability_revenue) /*sqlite OVER own */ AS availability_revenue,
             SUM(COALESCE(make_whole,
                          CASE WHEN cost > energy_revenue THEN cost - energy_revenue ELSE 0 END))
                 /*sqlite OVER own */ AS make_whole,
             SUM(COALESCE(lost_opportunity,
                          CASE WHEN best_profit > energy_revenue - cost
                               THEN best_profit - (energy_revenue - cost) ELSE 0 END))
                 /*sqlite OVER own */ AS lost_opportunity
      FROM dc_all_statements
      /*sqlite WINDOW own AS (PARTITION BY run, day, pricing, participant) */
      /*postgres GROUP BY run, day, pricing, participant */) summed
