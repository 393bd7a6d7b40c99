-- name: source_note_parts
SELECT id FROM dc_parts WHERE market_id = $1 AND kind = 'source_notes' AND replaced = 0 ORDER BY id
