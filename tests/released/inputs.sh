#!/bin/sh
# Lays out every kind of input in the current folder: inputs.sh CHECKOUT
# Each folder of markets/ is one market. A new kind of input belongs here before the next release.
set -eu

samples=$1/tests/samples
examples=$1/import/examples
mkdir markets later scenarios
cd markets
for name in native blocks pool jepx gme omie omie-books mapped rts pglib-uc; do
    cp -R "$samples/$name" .
done
for name in one-block-too-big two-coal-units three-sites; do cp -R "$examples/$name" .; done
mkdir ../undated
cp -R "$samples/madani" "$samples/turkey" "$samples/matpower" ../undated

# put FILE LINE...
put() {
    file=$1
    shift
    mkdir -p "$(dirname "$file")"
    printf '%s\n' "$@" >"$file"
}

# hours FILE HEADER FIRST_DAY LAST_DAY NAME MW: MW is an awk expression of d, the day, and h.
hours() {
    put "$1" "day,period,$2"
    awk "BEGIN { for (d = $3; d <= $4; d++) for (h = 1; h <= 24; h++)
        printf \"2024-03-%02d,%d,$5,%.1f\\n\", d, h, $6 }" >>"$1"
}

put three-sites/demand_samples.csv location,sample,demand_mw \
    A,low,90 B,low,120 C,low,60 D,low,70 A,high,210 B,high,180 C,high,140 D,high,130

put bidders/market.csv key,value price_floor,0 price_cap,200
put bidders/orders.csv day,period,zone,side,price,quantity_mw,participant \
    2024-02-01,1,A,buy,200,100,load 2024-02-01,1,A,sell,10,60,big-1 2024-02-01,1,A,sell,20,60,big-2 \
    2024-02-01,1,A,sell,35,30,rival 2024-02-01,1,A,sell,70,100,peaker
put bidders/owners.csv bidder,owner big-1,big big-2,big
put bidders/bidder_costs.csv bidder,marginal_cost big-1,8
put bidders/demand_scenarios.csv day,period,zone,scenario,change_mw,probability,hours \
    2024-02-01,1,A,low,-10,0.5,100 2024-02-01,1,A,high,10,0.5,100

put wind/units.csv unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,renewable \
    coal,A,30,100,20,200, gas,A,10,80,50,90, wind,A,0,60,0,,1
put wind/demand.csv day,period,bus,demand_mw 2024-02-02,1,A,120 2024-02-02,2,A,150
put wind/availability.csv day,period,unit,max_mw 2024-02-02,1,wind,30 2024-02-02,2,wind,40
put wind/actuals.csv day,period,unit,actual_mw 2024-02-02,1,wind,22 2024-02-02,2,wind,45
put wind/availability_scenarios.csv day,period,unit,scenario,available_mw \
    2024-02-02,1,wind,calm,15 2024-02-02,2,wind,calm,25 2024-02-02,1,wind,gusty,45 2024-02-02,2,wind,gusty,55
put wind/availability_covariance.csv day,period,unit,other_period,covariance \
    2024-02-02,1,wind,1,36 2024-02-02,1,wind,2,20 2024-02-02,2,wind,2,49
put wind/availability_distributions.csv day,period,unit,distribution,mean_mw \
    2024-02-02,1,wind,low,25 2024-02-02,2,wind,low,33 2024-02-02,1,wind,high,35 2024-02-02,2,wind,high,46
put wind/balancing_offers.csv unit,up_price,down_price,holding_price coal,24,17,1 gas,58,42,2

# The triangle's limits bind after an outage, and its second hour is short.
put triangle/units.csv unit,bus,min_mw,max_mw,marginal_cost cheap,A,0,200,10 dear,C,0,60,50
put triangle/lines.csv line,from_bus,to_bus,reactance,limit_mw AB,A,B,0.1,80 BC,B,C,0.1,80 AC,A,C,0.1,70
put triangle/demand.csv day,period,bus,demand_mw 2024-02-03,1,C,100 2024-02-03,2,C,150

# The second day exports more than there is, and fails. The third is imported again, changed.
put troubled/orders.csv day,period,zone,side,price,quantity_mw \
    2024-02-11,1,A,sell,10,50 2024-02-12,1,A,sell,10,50 2024-02-13,1,A,sell,10,50
put troubled/border_flows.csv day,period,zone,external_zone,export_mw \
    2024-02-11,1,A,X,20 2024-02-12,1,A,X,80 2024-02-13,1,A,X,20
put ../later/changed.csv day,period,zone,external_zone,export_mw 2024-02-13,1,A,X,30

# Minimum times, a ramp and a reservoir that runs down carry state over each midnight.
put days/units.csv \
    unit,bus,min_mw,max_mw,marginal_cost,startup_cost,min_up_h,min_down_h,ramp_mw_per_h,initial_on_h,initial_mw \
    coal,A,40,150,20,900,8,8,30,12,120 gas,A,25,120,45,400,7,3,,-5,
put days/storage.csv unit,bus,charge_mw,discharge_mw,capacity_mwh,initial_mwh,final_mwh \
    reservoir,A,0,2,1000,1000,0
hours days/demand.csv bus,demand_mw 1 4 A "135 + 3 * d + 50 * cos((h - 22.3) / 3.82)"
hours ../later/next-day.csv bus,demand_mw 9 9 A "100 + h"

cd ../scenarios
put grid.csv action,target,zone,to_zone,value scale,lines,North,South,1.5 shift,orders,South,,2
put orders.csv action,target,name,zone,side,price,value add,order,newcomer,A,sell,15,12 remove,blocks,dear,,,,
put fleet.csv action,target,name,zone,price,capacity_mwh,value scale,demand,,,,,1.05 \
    scale,fuel_price,gas,,,,1.2 add,battery,cell,B,,10,5 add,unit,diesel,C,90,,15
put cable.csv action,target,zone,to_zone shift,lines,North,South
