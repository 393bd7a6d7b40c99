SELECT c.market, c.day, c.period_minutes, c.kind, c.basis, c.last_period, c.row_count, i.file,
       i.sha256
FROM dc_held c JOIN dc_imports i ON i.id = c.import_id
