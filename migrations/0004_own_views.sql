-- The views that dayclear made. An upgrade replaces only these, so that a user's table or view
-- keeps its name even if a later release brings a view of that name.
CREATE TABLE dc_own_views (
    name dc_text PRIMARY KEY
) /*sqlite WITHOUT ROWID */;

-- Those of format 1. The upgrade adds each view that it makes.
INSERT INTO dc_own_views (name) VALUES
    ('dc_cleared'), ('dc_current'), ('dc_day_parts'), ('dc_held'), ('dc_cleared_curves'),
    ('dc_order_rows'), ('dc_cleared_orders'), ('dc_simple_results'), ('dc_simple_statements'),
    ('dc_all_statements'), ('markets'), ('imports'), ('market_inputs'), ('periods'), ('orders'),
    ('capacities'), ('border_flows'), ('zone_areas'), ('published_prices'), ('published_flows'),
    ('blocks'), ('flexible_orders'), ('complex_orders'), ('flow_limits'), ('availability'),
    ('buses'), ('cost_curves'), ('demand'), ('lines'), ('links'), ('reserve_offers'),
    ('reserve_products'), ('reserve_requirements'), ('startup_costs'), ('storage'), ('units'),
    ('actuals'), ('availability_covariance'), ('availability_distributions'),
    ('availability_scenarios'), ('balancing_offers'), ('bidder_costs'), ('delivery_costs'),
    ('demand_moments'), ('demand_samples'), ('demand_scenarios'), ('owners'), ('site_demand'),
    ('sites'), ('scenarios'), ('run_days'), ('runs'), ('run_options'), ('run_changes'),
    ('run_inputs'), ('prices'), ('price_errors'), ('zone_results'), ('order_results'), ('flows'),
    ('flow_errors'), ('block_results'), ('dispatch'), ('outage_flows'), ('reserve_results'),
    ('reserve_prices'), ('violations'), ('settlements'), ('pricing_summary'), ('limit_prices'),
    ('dc_day_pairs'), ('day_changes'), ('price_changes'), ('flow_changes'), ('pricing_changes'),
    ('dc_paired_sides'), ('dc_surpluses'), ('surplus_changes'), ('participant_changes'),
    ('frontier'), ('frontier_blocks'), ('frontier_prices'), ('study_results'),
    ('copositive_results'), ('copositive_prices'), ('availability_prices'), ('hedges'),
    ('case_prices'), ('dc_sellers'), ('participant_shares'), ('concentration'), ('pivotal_hours'),
    ('site_results');
