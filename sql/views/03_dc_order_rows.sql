-- Each stored simple order. One without a name is named after its place on its curve.
-- `period` counts in the order's own length; first_period and extra_periods count in the day's.
SELECT c.part_id, c.period, c.zone, c.side, o.price, o.price_end, o.quantity_mw,
       COALESCE(o.withdrawn_mw, 0) AS withdrawn_mw,
       COALESCE(o.order_id,
                CASE WHEN p.period_minutes = d.period_minutes
                     THEN c.zone || '-' || c.side || '-' || c.period || '-' || o.step
                     ELSE c.zone || '-' || c.side || '-' || c.period || '-' || o.step || '-'
                          || p.period_minutes || 'min' END) AS order_id,
       o.order_id AS source_id, o.participant, c.curve, o.step, p.period_minutes,
       (c.period - 1) * (p.period_minutes / d.period_minutes) + 1 AS first_period,
       p.period_minutes / d.period_minutes - 1 AS extra_periods
FROM dc_curves c CROSS JOIN dc_parts p CROSS JOIN dc_days d
/*sqlite
CROSS JOIN dc_orders o
*/
/*postgres
CROSS JOIN LATERAL (
    SELECT step, price, NULLIF(price_end, price) AS price_end, quantity_mw, withdrawn_mw, order_id,
           participant
    FROM unnest(CAST(c.prices AS DOUBLE PRECISION[]), CAST(c.price_ends AS DOUBLE PRECISION[]),
                CAST(c.quantities_mw AS DOUBLE PRECISION[]),
                CAST(c.withdrawals_mw AS DOUBLE PRECISION[]),
                string_to_array(c.order_ids, chr(31), ''),
                string_to_array(c.participants, chr(31), ''))
         WITH ORDINALITY AS u (price, price_end, quantity_mw, withdrawn_mw, order_id, participant, step)
) o
*/
WHERE p.id = c.part_id AND d.id = p.day_id /*sqlite AND o.part_id = c.part_id AND o.curve = c.curve */
