/* The first-moment method: siting against the worst distribution with the given mean, on a box or
 * on samples (Gourtani, section 4.3). Equations (S5) to (S7). */
#include "study/siting/siting.h"

#include <string.h>

enum { LINEAR_RULES, CVAR };
const char *const dc_approximations[] = {"ldr", "cvar", NULL};

enum { BOX, SAMPLES };
const char *const dc_supports[] = {"box", "samples", NULL};

/* The box is the input's if `given`. Otherwise it is the smallest that holds the samples and the
 * mean. */
static dc_status find_box(const dc_siting *s, bool given, double *low_mw, double *high_mw) {
    dc_samples samples = {0};
    if (!given)
        DC_TRY(dc_demand_samples(s->demand, DC_SAMPLES_FOR_SUPPORT, &samples));
    for (int at = 0; at < s->candidates->location_count; at++) {
        const dc_location *location = &s->candidates->locations[at];
        low_mw[at] = given ? location->low_mw : s->demand->mean_mw[at];
        high_mw[at] = given ? location->high_mw : s->demand->mean_mw[at];
        for (size_t i = 0; i < samples.count; i++) {
            low_mw[at] = fmin(low_mw[at], dc_sample(&samples, i)[at]);
            high_mw[at] = fmax(high_mw[at], dc_sample(&samples, i)[at]);
        }
    }
    return DAYCLEAR_OK;
}

/* Equation (S6). The delivery cost is convex and supermodular: more demand at one location makes
 * another's dearer. So in the worst distribution each demand is at an end of its range, and the
 * demands are high together as far as their means allow. */
static dc_status pose_corners(dc_siting *s, const double *low_mw, const double *high_mw,
                              const double *chance) {
    size_t size = (size_t)s->candidates->location_count;
    double *sorted = NULL; /* the chances of being high, and 1 */
    DC_TRY(DC_ALLOC(s->arena, sorted, size + 1));
    DC_TRY(dc_samples_new(s->arena, (int)size, size + 1, &s->distribution));
    memcpy(sorted, chance, size * sizeof *sorted);
    sorted[size] = 1;
    dc_sort(sorted, size, sizeof *sorted, dc_compare_numbers);
    for (size_t i = 0; i <= size; i++) {
        s->distribution.probability[i] = sorted[i] - (i ? sorted[i - 1] : 0);
        for (size_t at = 0; at < size; at++)
            dc_sample(&s->distribution, i)[at] = chance[at] >= sorted[i] ? high_mw[at] : low_mw[at];
    }
    return DAYCLEAR_OK;
}

static dc_status pose_box(dc_siting *s, bool given, bool linear) {
    int size = s->candidates->location_count;
    double *low_mw = NULL;
    DC_TRY(DC_ALLOC(s->arena, low_mw, 3 * size));
    double *high_mw = low_mw + size;
    double *shares = high_mw + size; /* how far up its range each mean lies */
    DC_TRY(find_box(s, given, low_mw, high_mw));
    for (int at = 0; at < size; at++) {
        double range_mw = high_mw[at] - low_mw[at];
        shares[at] =
            range_mw > 0 ? fmax(0, fmin(1, (s->demand->mean_mw[at] - low_mw[at]) / range_mw)) : 0;
    }
    DC_TRY(pose_corners(s, low_mw, high_mw, shares));
    return linear ? dc_rules_open(s, low_mw, high_mw, shares) : DAYCLEAR_OK;
}

/* Equation (S7). Using a CVaR over the samples in place of their maximum is the same as capping
 * each sample's probability. */
static dc_status pose_samples(dc_siting *s, double level) {
    DC_TRY(dc_demand_samples(s->demand, DC_SAMPLES_FOR_SUPPORT, &s->distribution));
    return dc_same_mean_open(&s->distribution, s->demand->mean_mw, level, "the mean demand",
                             s->arena, &s->ambiguity_set);
}

dc_status dc_site_for_first_moment(dc_siting *siting) {
    const char *named = dc_option_text(siting->clearing, "--approximation");
    const char *support = dc_option_text(siting->clearing, "--support");
    int approximation = named ? dc_choice(dc_approximations, named) : DC_NONE;
    bool boxed = dc_demand_is_boxed(siting->demand);
    bool box = support ? dc_choice(dc_supports, support) == BOX : boxed;
    if (approximation == CVAR)
        DC_TRY(pose_samples(siting, dc_option_number(siting->clearing, "--level", 0)));
    else if (box || approximation == LINEAR_RULES)
        DC_TRY(pose_box(siting, box && boxed, approximation == LINEAR_RULES));
    else
        DC_TRY(pose_samples(siting, 1));
    return dc_siting_search(siting);
}
