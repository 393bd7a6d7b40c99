SELECT r.name AS run, o.name, o.value
FROM dc_runs r JOIN dc_run_options o ON o.run_id = r.id
