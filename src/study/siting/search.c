/* The Benders master problem over the sites, which all methods share. */
#include "study/siting/siting.h"

#include <assert.h>
#include <string.h>

double dc_fixed_cost_of(const dc_candidates *candidates, const double *built) {
    double cost = 0;
    for (int site = 0; site < candidates->site_count; site++)
        cost += built[site] * candidates->sites[site].fixed_cost;
    return cost;
}

/* The delivery cost is never negative, so a site's saving can be capped at the cut's constant. That
 * tightens the cut for fractional sites. */
dc_status dc_siting_add_cut(dc_siting *siting, const double *cut) {
    int sites = siting->candidates->site_count;
    for (int site = 0; site < sites; site++)
        dc_sum_add(&siting->benders.sum, site, fmin(cut[site], fmax(0, cut[sites])));
    dc_sum_add(&siting->benders.sum, sites, 1);
    return dc_benders_add_row(&siting->benders, cut[sites], INFINITY, 0, DC_ROW_LAZY);
}

dc_status dc_siting_cut(dc_siting *siting, const double *built, double *cost) {
    dc_siting *s = siting;
    const dc_samples *samples = &s->distribution;
    const double *weights = s->ambiguity_set.lp ? s->ambiguity_set.weights : samples->probability;
    size_t width = (size_t)s->candidates->site_count + 1;
    while (s->cuts.count < (samples->count + 1) * width)
        DC_TRY(DC_PUSH(s->arena, &s->cuts, 0.0));
    while (s->costs.count < samples->count)
        DC_TRY(DC_PUSH(s->arena, &s->costs, 0.0));
    dc_transport_set_sites(&s->transport, built);
    for (size_t i = 0; i < samples->count; i++) {
        DC_TRY(dc_transport_solve(&s->transport, dc_sample(samples, i), &s->costs.at[i]));
        dc_transport_cut(&s->transport, dc_sample(samples, i), &s->cuts.at[i * width]);
    }
    if (s->ambiguity_set.lp)
        DC_TRY(dc_same_mean_worst(&s->ambiguity_set, s->costs.at, s->arena->error, cost));
    double *sum = &s->cuts.at[samples->count * width];
    memset(sum, 0, width * sizeof *sum);
    *cost = 0;
    for (size_t i = 0; i < samples->count; i++) {
        *cost += weights[i] * s->costs.at[i];
        for (size_t at = 0; at < width; at++)
            sum[at] += weights[i] * s->cuts.at[i * width + at];
    }
    return dc_siting_add_cut(s, sum);
}

static dc_status assess(void *context, dc_benders *benders, double *cost) {
    dc_siting *s = context;
    const double *x = benders->x.at;
    double fixed = dc_fixed_cost_of(s->candidates, x);
    double estimate = x[s->candidates->site_count];
    double delivery = 0;
    dc_branches branches;
    dc_benders_split(benders, &branches);
    if (branches.count == 0 || !s->integer_cuts_only)
        DC_TRY(dc_siting_cut(s, x, &delivery));
    if (s->rules && branches.count == 0 && fixed + delivery < benders->cost)
        DC_TRY(dc_rules_cut(s, x, &delivery));
    *cost = fixed + fmax(estimate, delivery);
    benders->stale = benders->stale || dc_benders_is_short(estimate, delivery);
    return DAYCLEAR_OK;
}

dc_status dc_siting_open(dc_siting *siting, dc_lp_limits limits) {
    dc_siting *s = siting;
    int column = 0;
    s->benders = (dc_benders){s->arena, assess, s, limits};
    DC_TRY(dc_benders_open(&s->benders));
    DC_TRY(dc_transport_open(s->candidates, s->arena, &s->transport));
    DC_TRY(DC_ALLOC(s->arena, s->built, s->candidates->site_count));
    for (const dc_site *site = s->candidates->sites;
         site < s->candidates->sites + s->candidates->site_count; site++)
        DC_TRY(dc_benders_add_variable(
            &s->benders, (dc_variable){0, 1, site->fixed_cost, 1 + site->fixed_cost}, &column));
    DC_TRY(dc_benders_add_variable(&s->benders, (dc_variable){0, INFINITY, 1}, &column));
    dc_sum_add(&s->benders.sum, column, 1);
    return dc_benders_add_row(&s->benders, 0, INFINITY, 0, DC_ROW_PERMANENT);
}

void dc_siting_close(dc_siting *siting) {
    dc_lp_free(siting->rules);
    dc_lp_free(siting->ambiguity_set.lp);
    dc_lp_free(siting->transport.lp);
    dc_benders_close(&siting->benders);
}

dc_status dc_siting_search(dc_siting *siting) {
    dc_siting *s = siting;
    s->benders.cost = INFINITY;
    DC_TRY(dc_benders_branch(&s->benders, 0, &s->bound));
    for (int site = 0; site < s->candidates->site_count; site++)
        s->built[site] = s->benders.best.at[site] > 0.5; /* rounds a binary */
    s->cost = s->upper_bound = s->benders.cost;
    assert(s->bound <= s->cost);
    return DAYCLEAR_OK;
}

dc_status dc_site_for_mean(dc_siting *siting) {
    DC_TRY(dc_samples_new(siting->arena, siting->candidates->location_count, 1,
                          &siting->distribution));
    siting->distribution.values = siting->demand->mean_mw;
    return dc_siting_search(siting);
}

dc_status dc_site_for_samples(dc_siting *siting) {
    DC_TRY(dc_demand_samples(siting->demand, DC_SAMPLES_FOR_PLANNING, &siting->distribution));
    return dc_siting_search(siting);
}
