/* The cone-based search on the two examples of Ceyhan, sections 4.3.6 and 4.3.7. They maximise z1,
 * z2 and z3, which are TOP less the loss, TOP less the missed surplus, and the welfare. */
#include "tests/support.h"

#include "study/frontier/cones.h"

enum { TOP = 10, MOST_CORNERS = 3, MOST_SLICES = 4 };

typedef struct {
    double z3, z[MOST_CORNERS][2];
    size_t count;
} example;

typedef struct {
    dc_tradeoff slices[MOST_SLICES];
    unsigned char names[MOST_SLICES];
    size_t count;
    int searches_left;
} problem;

static dc_status search(void *context, const dc_request *request, dc_finding *finding) {
    problem *p = context;
    *finding = (dc_finding){.timed_out = p->searches_left-- <= 0};
    finding->bound = finding->timed_out ? INFINITY : -INFINITY;
    for (size_t i = p->count; i-- > 0 && !finding->timed_out;) {
        dc_paradox_sums at;
        bool allowed = true;
        for (size_t k = 0; k < request->tabu.count; k++)
            allowed = allowed && request->tabu.at[k] != p->slices[i].choice;
        if (!allowed || !dc_tradeoff_reaches(&p->slices[i], request->allowance, 0, &at))
            continue;
        finding->bound = p->slices[i].welfare;
        finding->slice = finding->bound >= request->least_welfare ? &p->slices[i] : NULL;
    }
    return DAYCLEAR_OK;
}

/* The slices come by falling z3. */
static const char *frontier_of(const example *slices, size_t count, dc_cones *cones, int searches) {
    static problem p;
    p = (problem){.count = count, .searches_left = searches};
    for (size_t i = 0; i < count; i++) {
        p.slices[i] = (dc_tradeoff){slices[i].z3, .choice = &p.names[i]};
        for (size_t k = 0; k < slices[i].count; k++)
            assert_ok(DC_PUSH(&t.arena, &p.slices[i].corners,
                              (dc_paradox_sums){TOP - slices[i].z[k][0], TOP - slices[i].z[k][1]}));
    }
    *cones = (dc_cones){&t.arena, search, &p, 1e-9, 1e-6, cones->epsilon, cones->give_up};
    assert_ok(dc_cones_run(cones));
    char *all = "";
    for (size_t i = 0; i < cones->found.pieces.count; i++) {
        const dc_edge *piece = &cones->found.pieces.at[i];
        all = text("%s[%g %g to %g %g at %g]", all, TOP - piece->ends[0].loss,
                   TOP - piece->ends[0].missed, TOP - piece->ends[1].loss,
                   TOP - piece->ends[1].missed, piece->slice->welfare);
    }
    return all;
}

TEST(ON_SQLITE, the_first_example_has_a_point_and_two_edges) {
    const example slices[] = {{2, {{0, 0}}, 1}, {1, {{1, 0}, {0, 1}}, 2}, {0, {{2, 0}, {0, 2}}, 2}};
    dc_cones cones = {.give_up = INFINITY};
    assert_string_equal(frontier_of(slices, 3, &cones, 99),
                        "[2 0 to 0 2 at 0][1 0 to 0 1 at 1][0 0 to 0 0 at 2]");
    cones.give_up = 1;
    assert_string_equal(frontier_of(slices, 3, &cones, 99), "[1 0 to 0 1 at 1][0 0 to 0 0 at 2]");
    /* (9, 10) to (10, 9) is within a factor of 1.2 of (10, 10); (8, 10) is not. */
    cones = (dc_cones){.epsilon = 0.2, .give_up = INFINITY};
    assert_string_equal(frontier_of(slices, 3, &cones, 99), "[2 0 to 0 2 at 0][0 0 to 0 0 at 2]");
}

TEST(ON_SQLITE, the_second_example_has_an_edge_that_is_dominated_in_part) {
    const example slices[] = {{4, {{3, 2}, {2, 4}, {1, 5}}, 3},
                              {3, {{1.5, 3}}, 1},
                              {2, {{5, 2}, {2, 3}}, 2},
                              {0, {{1.5, 1.5}, {0, 3}}, 2}};
    dc_cones cones = {.give_up = INFINITY};
    assert_string_equal(frontier_of(slices, 4, &cones, 99),
                        "[5 2 to 2.6 2.8 at 2][3 2 to 2 4 at 4][2 4 to 1 5 at 4]");
    assert_int_equal(cones.unsearched.count, 0);
    assert_string_equal(frontier_of(slices, 4, &cones, 1), "[3 2 to 2 4 at 4][2 4 to 1 5 at 4]");
    assert_int_equal(cones.unsearched.count, 4);
    assert_near(cones.unsearched.at[0].bound, 4, 0);
}
