SELECT market, cause, file, first_day, last_day, message FROM dc_standing_warnings
