-- Each stored simple order. One without a name is named after its place on its curve.
SELECT c.part_id, c.period, c.zone, c.side, o.price, o.price_end, o.quantity_mw,
       COALESCE(o.withdrawn_mw, 0) AS withdrawn_mw,
       COALESCE(o.order_id, c.zone || '-' || c.side || '-' || c.period || '-' || o.step) AS order_id,
       o.order_id AS source_id, o.participant, c.curve, o.step
FROM dc_curves c
/*sqlite
CROSS JOIN dc_orders o WHERE o.part_id = c.part_id AND o.curve = c.curve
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
