-- The twenty ramps that cost the most, with the price at the unit's bus.
SELECT d.run, d.day, d.period, d.unit, d.output_mw, d.ramp_price, p.price
FROM dispatch d
JOIN prices p ON p.run = d.run AND p.day = d.day AND p.period = d.period AND p.location = d.bus
WHERE p.pricing = 'marginal' AND abs(d.ramp_price) > 0.005
ORDER BY abs(d.ramp_price) DESC, d.run, d.day, d.period, d.unit
LIMIT 20;
