-- Each simple order under each pricing rule, unless dc_participant_totals has the day. With its
-- prices times its sign, a purchase reads as a sale whose lowest price is minus the cap. Volume
-- offered below that counts as offered at it, so an order asks `start` for its first flat_mw, and
-- then more at its slope.
SELECT run, day, pricing, participant, sign * accepted_mw * period_h AS energy_mwh,
       price * accepted_mw * period_h AS revenue,
       period_h * (start * accepted_mw + CASE WHEN accepted_mw <= flat_mw THEN 0
           ELSE slope * (accepted_mw - flat_mw) * (accepted_mw - flat_mw) / 2 END) AS cost,
       period_h * ((price - start) * wanted_mw - CASE WHEN wanted_mw <= flat_mw THEN 0
           ELSE slope * (wanted_mw - flat_mw) * (wanted_mw - flat_mw) / 2 END) AS best_profit
FROM (
    SELECT run, day, pricing, participant, sign, accepted_mw, period_h, price,
           CASE WHEN low < lowest THEN lowest ELSE low END AS start,
           CASE WHEN mw > 0 THEN (high - low) / mw ELSE 0 END AS slope,
           CASE WHEN high = low OR high <= lowest THEN mw
                WHEN low < lowest THEN mw * (lowest - low) / (high - low) ELSE 0 END AS flat_mw,
           CASE WHEN price < lowest OR price < low OR low > highest THEN 0
                WHEN high <= price AND (high <= highest OR highest IS NULL) THEN mw
                WHEN price > highest THEN mw * (highest - low) / (high - low)
                ELSE mw * (price - low) / (high - low) END AS wanted_mw
    FROM (
        SELECT run, day, pricing, participant, accepted_mw, period_h, offered_mw - withdrawn_mw AS mw,
               sign, sign * rule_price AS price, sign * order_price AS low,
               sign * COALESCE(order_price_end, order_price) AS high,
               CASE sign WHEN 1 THEN price_floor ELSE -price_cap END AS lowest,
               CASE sign WHEN 1 THEN price_cap ELSE -price_floor END AS highest
               /*postgres , random() AS fence */
        FROM dc_simple_results
        WHERE is_money_stored = 0 AND repeated = 0
        /*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
    ) signed
    /*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
) shaped
