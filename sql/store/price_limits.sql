-- The schedules that a market's floor and cap follow.

-- name: limit_schedules
SELECT id, floor_schedule, cap_schedule FROM dc_markets
WHERE floor_schedule IS NOT NULL OR cap_schedule IS NOT NULL

-- name: save_limit_schedules
UPDATE dc_markets SET floor_schedule = $2, cap_schedule = $3 WHERE id = $1
