SELECT c.run, c.day, p.kind, i.file, i.sha256, p.replaced
FROM dc_cleared c CROSS JOIN dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_imports i
WHERE rp.run_id = c.run_id AND rp.day_id = c.day_id AND p.id = rp.part_id AND i.id = p.import_id
