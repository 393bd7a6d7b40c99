-- Fits of the blocks' response, and the runs that apply one.

-- name: fitted_parameters
-- Those of run $1 under case $2, from its latest day.
SELECT m.measure, m.value FROM dc_measures m
WHERE m.run_id = $1 AND m.case_name = $2
  AND m.day_id = (SELECT d.id FROM dc_measures own JOIN dc_days d ON d.id = own.day_id
                  WHERE own.run_id = $1 AND own.case_name = $2 ORDER BY d.day DESC LIMIT 1)

-- name: any_block_totals
SELECT 1 FROM dc_parts WHERE market_id = $1 AND kind = 'block_totals' AND replaced = 0 LIMIT 1

-- name: measure_by_case
SELECT case_name, value FROM dc_measures WHERE run_id = $1 AND day_id = $2 AND measure = $3
