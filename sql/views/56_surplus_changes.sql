-- The window is there for the reason given in settlements.
SELECT run, against, day, party, name, surplus, against_surplus, surplus - against_surplus AS change
FROM (SELECT /*sqlite DISTINCT */ run, against, day, party, name,
             SUM(own * surplus) /*sqlite OVER alike */ AS surplus,
             SUM((1 - own) * surplus) /*sqlite OVER alike */ AS against_surplus
      FROM dc_surpluses
      /*sqlite WINDOW alike AS (PARTITION BY run, against, day, party, name) */
      /*postgres GROUP BY run, against, day, party, name */) summed
