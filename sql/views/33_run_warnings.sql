SELECT run, cause, file, first_day, last_day, message FROM dc_warned_runs
