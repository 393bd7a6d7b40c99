-- No table changes: the view run_days gains absolute_gap, and views are rebuilt after a migration.
SELECT 1;
