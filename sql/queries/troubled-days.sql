-- Days that failed, are not proven, or have inputs that changed since.
SELECT run, day, status, gap, stale, message
FROM run_days
WHERE status <> 'optimal' OR stale = 1
ORDER BY run, day;
