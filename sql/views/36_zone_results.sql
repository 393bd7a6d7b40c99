SELECT c.run, c.day, z.period, z.zone, z.price, z.sold_mw, z.bought_mw, z.curtailed_mw, c.period_h,
       z.price * z.sold_mw * c.period_h - z.sale_cost AS seller_surplus,
       z.purchase_value - z.price * z.bought_mw * c.period_h AS buyer_surplus,
       COALESCE(z.shadow_price, z.price) AS shadow_price,
       COALESCE(z.price_floor, c.price_floor) AS price_floor,
       COALESCE(z.price_cap, c.price_cap) AS price_cap
FROM dc_cleared c CROSS JOIN dc_zone_results z
WHERE z.run_id = c.run_id AND z.day_id = c.day_id
