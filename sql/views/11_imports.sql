SELECT m.name AS market, i.file, i.sha256, i.bytes, i.format, i.imported_utc
FROM dc_imports i JOIN dc_markets m ON m.id = i.market_id
