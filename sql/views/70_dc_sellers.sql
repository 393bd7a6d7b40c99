-- What each sale and unit offered and sold, with its owner on that day. A long order counts in each
-- period that it covers.
SELECT s.run, s.day, s.period, s.period_h, s.offered_mw, s.sold_mw,
       COALESCE(CASE WHEN s.bidder IN (SELECT bidder FROM dc_owners)
                     THEN (SELECT o.owner FROM dc_owners o CROSS JOIN dc_held h CROSS JOIN dc_runs r
                           WHERE r.name = s.run AND h.market_id = r.market_id
                             AND (h.day IS NULL OR h.day = s.day) AND o.part_id = h.part_id
                             AND o.bidder = s.bidder
                           ORDER BY CASE WHEN h.day IS NULL THEN 1 ELSE 0 END LIMIT 1) END,
                s.bidder) AS participant
FROM (SELECT run, day, period, period_h, participant AS bidder, offered_mw - withdrawn_mw AS offered_mw,
             accepted_mw AS sold_mw
      FROM order_results WHERE side = 'sell' AND zone <> 'SYSTEM' AND last_period = first_period
      UNION ALL
      SELECT o.run, o.day, t.period, CAST(d.period_minutes AS DOUBLE PRECISION) / 60, o.participant,
             o.offered_mw - o.withdrawn_mw, o.accepted_mw
      FROM order_results o CROSS JOIN dc_runs r CROSS JOIN dc_days d CROSS JOIN dc_periods t
      WHERE o.side = 'sell' AND o.zone <> 'SYSTEM' AND o.last_period > o.first_period
        AND r.name = o.run AND d.market_id = r.market_id AND d.day = o.day AND t.day_id = d.id
        AND t.period BETWEEN o.first_period AND o.last_period
      UNION ALL
      SELECT run, day, period, period_h, participant, available_mw,
             CASE WHEN output_mw > 0 THEN output_mw ELSE 0 END
      FROM dispatch) s
