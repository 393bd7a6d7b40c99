% An invented triangle, with a fourth bus behind a DC line and a fifth that is isolated.
function mpc = case4
mpc.version = '2';
mpc.baseMVA = 200;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	2	0	0	0	0	1	1	0	230	1	1.1	0.9;
	3	1	145	30	5	0	1	1	0	230	1	1.1	0.9;
	4	2	30	10	0	0	2	1	0	230	1	1.1	0.9;
	5	4	99	10	0	0	2	1	0	230	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	Inf	-Inf	1	100	1	300	10;
	2	0	0	50	-50	1	100	1	200	0;
	3	0	0	50	-50	1	100	0	500	0; % out of service
	4	0	0	50	-50	1	100	1	40	0;
	5	0	0	50	-50	1	100	1	100	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.01	0.2	0	0	0	0	0	0	1	-360	360;
	1	3	0.01	0.2	0	80	90	100	0	0	1	-360	360;
	2	3	0.01	0.25	0	250	0	0	0.8	0	1	-360	360;
	1	3	0.01	0.1	0	250	0	0	0	0	0	-360	360;
	3	5	0.01	0.1	0	250	0	0	0	0	1	-360	360;
];

%	model	startup	shutdown	n	...
mpc.gencost = [
	2	1500	0	2	10	100	0	0	0	0;
	1	0	0	3	0	0	100	2000	200	5000;
	2	0	0	2	1	0	0	0	0	0;
	2	0	0	3	0.5	40	0	0	0	0;
	2	0	0	2	1	0	0	0	0	0;
];

%	fbus	tbus	status	Pf	Pt	Qf	Qt	Vf	Vt	Pmin	Pmax	QminF	QmaxF	QminT	QmaxT	loss0	loss1
mpc.dcline = [
	1	4	1	0	0	0	0	1	1	-20	20	0	0	0	0	0	0;
];

mpc.bus_name = {
	'Quay; north';
	'Mill';
	'Town';
	'Isle';
	'Ruin';
};
