-- Our verdicts on blocks against the exchange's, where those were imported.
SELECT run, published_status, accepted, paradox, count(*) AS blocks
FROM block_results
WHERE published_status IS NOT NULL
GROUP BY run, published_status, accepted, paradox
ORDER BY run, published_status, accepted, COALESCE(paradox, '');
