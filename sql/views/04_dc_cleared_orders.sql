-- Each order, or step of one, as a run's day had it, with its margin. The views from here to
-- order_results have no UNION and no fence for SQLite, so that it works out only the columns that
-- a query uses. An order without a name is named as in dc_order_rows.
SELECT c.run, c.day, c.period,
       COALESCE(o.order_id, c.order_id,
                c.zone || '-' || c.side || '-' || c.period || '-' || o.step
                || CASE WHEN c.extra_periods = 0 THEN '' ELSE '-' || c.minutes || 'min' END) AS order_id,
       c.zone, c.side, COALESCE(o.participant, c.participant) AS participant,
       COALESCE(o.quantity_mw * COALESCE(e.volume_factor, c.volume_factor), c.offered_mw) AS offered_mw,
       CASE WHEN o.withdrawn_mw > 0
            THEN o.withdrawn_mw * (1 - c.offered) * COALESCE(e.volume_factor, c.volume_factor)
            ELSE 0.0 END AS withdrawn_mw,
       CASE WHEN c.has_stored_prices = 1 THEN o.price
            ELSE COALESCE(o.price * e.price_factor + e.price_shift,
                          o.price * c.price_factor + c.price_shift, o.price, c.order_price) END
           AS order_price,
       CASE WHEN o.price_end <> o.price AND COALESCE(e.price_factor, c.price_factor, 1) > 0
            THEN COALESCE(o.price_end * e.price_factor + e.price_shift,
                          o.price_end * c.price_factor + c.price_shift, o.price_end) END
           AS order_price_end,
       c.period_h, c.run_id, c.day_id, c.price_floor, c.price_cap, c.price, c.margin_price,
       c.sell_ratio, c.buy_ratio, c.repeated /*postgres , random() AS fence */,
       c.first_period, c.extra_periods, c.pricing, c.is_money_stored, c.type, c.sign, c.rule_price,
       c.stored_accepted_mw
FROM dc_cleared_curves c
     /*sqlite
     LEFT JOIN dc_orders o ON o.part_id = c.part_id AND o.curve = c.curve
     LEFT JOIN dc_order_edits e
     ON e.run_id = c.edited_run_id AND e.day_id = c.day_id AND e.part_id = c.part_id
        AND e.curve = c.curve AND e.step = o.step
     */
     /*postgres
     LEFT JOIN LATERAL (
         SELECT generate_series(1, cardinality(v.prices)) AS step, unnest(v.prices) AS price,
                unnest(v.price_ends) AS price_end, unnest(v.quantities_mw) AS quantity_mw,
                unnest(v.withdrawals_mw) AS withdrawn_mw,
                unnest(string_to_array(v.order_ids, chr(31), '')) AS order_id,
                unnest(string_to_array(v.participants, chr(31), '')) AS participant
         FROM dc_curves v WHERE v.part_id = c.part_id AND v.curve = c.curve) o ON true
     LEFT JOIN LATERAL (
         SELECT * FROM dc_order_edits e
         WHERE c.edited_run_id IS NOT NULL AND e.run_id = c.edited_run_id AND e.day_id = c.day_id
           AND e.part_id = c.part_id AND e.curve = c.curve AND e.step = o.step OFFSET 0) e ON true
     */
WHERE (o.step IS NOT NULL OR c.part_id IS NULL) AND COALESCE(e.volume_factor, c.volume_factor) > 0
