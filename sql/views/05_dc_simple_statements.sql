-- Each simple order under each pricing rule. With its prices times its sign, a purchase reads as a
-- sale whose lowest price is minus the cap. Volume offered below that counts as offered at it, so an
-- order asks `start` for its first flat_mw, and then more at its slope. The empty SELECTs are
-- SQLite's fences: without them it works out a subquery's column again wherever that is used.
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
        SELECT o.run, o.day, r.pricing, o.participant, o.accepted_mw,
               o.period_h, o.offered_mw - o.withdrawn_mw AS mw,
               CASE o.side WHEN 'sell' THEN 1 ELSE -1 END AS sign,
               CASE o.side WHEN 'sell' THEN 1 ELSE -1 END
               * COALESCE(l.price, p.price, o.price) AS price,
               CASE o.side WHEN 'sell' THEN 1 ELSE -1 END * o.order_price AS low,
               CASE o.side WHEN 'sell' THEN 1 ELSE -1 END
               * COALESCE(o.order_price_end, o.order_price) AS high,
               CASE o.side WHEN 'sell' THEN o.price_floor ELSE -o.price_cap END AS lowest,
               CASE o.side WHEN 'sell' THEN o.price_cap ELSE -o.price_floor END AS highest
               /*postgres , random() AS fence */
        FROM dc_simple_results o CROSS JOIN dc_pricings r
             LEFT JOIN dc_prices p
             ON r.pricing <> 'marginal' AND p.run_id = o.run_id AND p.day_id = o.day_id
                AND p.period = o.first_period AND p.location = o.zone AND p.pricing = r.pricing
             LEFT JOIN dc_long_prices l
             ON r.pricing <> 'marginal' AND l.run_id = o.run_id AND l.day_id = o.day_id
                AND l.pricing = r.pricing AND l.period = o.first_period AND l.zone = o.zone
                AND l.extra_periods = o.extra_periods
        WHERE r.run_id = o.run_id AND r.day_id = o.day_id AND o.repeated = 0
        /*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
    ) signed
    /*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
) shaped
