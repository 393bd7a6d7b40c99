/* The exact test and the cutting planes, on matrices whose status is known. */
#include "tests/support.h"

#include "base/random.h"
#include "pricing/copositive/cutting.h"
#include "tests/sizes.h"

enum { MOST = 64 };

static dc_copositivity verdict_on(int order, const double *matrix) {
    dc_copositivity verdict = DC_UNDECIDED;
    double x[MOST];
    assert_ok(dc_test_copositivity(order, matrix, -1e-5, (dc_lp_limits){0}, &t.arena, x, &verdict));
    if (verdict == DC_NOT_COPOSITIVE)
        assert_true(dc_quadratic_form(order, matrix, x) < 0);
    return verdict;
}

static double horn(int i, int j) {
    return (i - j + 5) % 5 == 1 || (j - i + 5) % 5 == 1 ? -1 : 1;
}

/* It is copositive, though no sum of a semidefinite matrix and one without negative entries. */
TEST(ON_SQLITE, the_horn_matrix_is_copositive_and_only_just) {
    double matrix[25];
    for (int i = 0; i < 25; i++)
        matrix[i] = horn(i / 5, i % 5);
    assert_int_equal(verdict_on(5, matrix), DC_COPOSITIVE);
    matrix[0 * 5 + 2] = matrix[2 * 5 + 0] = 0.99;
    assert_int_equal(verdict_on(5, matrix), DC_NOT_COPOSITIVE);
}

/* Squares that vanish at a planted vector, entries that are not negative off its support, and a
 * scaled Horn matrix: copositive, and 0 there. */
TEST(ON_SQLITE, seeded_matrices_have_their_known_status) {
    for (int seed = 1; seed <= 40; seed++) {
        dc_random random = {(uint64_t)seed};
        int n = dc_random_int(&random, 8, 12);
        double matrix[12 * 12] = {0};
        double planted[12] = {1, 1};
        for (int i = 5; i < n; i++)
            planted[i] = i == n - 1 || i % 2 ? dc_random_between(&random, 0.5, 2) : 0;
        for (int square = 0; square < n / 2; square++) {
            double form[12] = {0};
            for (int i = 0; i < n - 1; i++) {
                form[i] = dc_random_between(&random, -1, 1);
                form[n - 1] -= form[i] * planted[i] / planted[n - 1];
            }
            for (int i = 0; i < n * n; i++)
                matrix[i] += form[i / n] * form[i % n];
        }
        for (int i = 0; i < n * n; i++)
            matrix[i] += (i / n < 5 && i % n < 5 ? 3 * horn(i / n, i % n) : 0) +
                         (planted[i / n] * planted[i % n] == 0 && (i / n + i % n) % 3 == 0);
        assert_int_equal(verdict_on(n, matrix), DC_COPOSITIVE);
        matrix[n * n - 1] -= 0.05;
        assert_int_equal(verdict_on(n, matrix), DC_NOT_COPOSITIVE);
    }
}

/* The least w at which w (E - A) - E is copositive. The vertices are the words of `bits` bits that
 * have `ones` ones, or any if that is negative; those that differ in four places or more are
 * joined. */
static double clique_number(int bits, int ones) {
    static double matrices[2 * MOST * MOST];
    unsigned words[MOST];
    int n = 0;
    for (unsigned word = 0; word < 1U << bits; word++)
        if (ones < 0 || __builtin_popcount(word) == ones)
            words[n++] = word;
    for (int i = 0; i < n * n; i++) {
        matrices[i] = -1;
        matrices[n * n + i] = __builtin_popcount(words[i / n] ^ words[i % n]) < 4;
    }
    double w = n + 1;
    dc_copositive_programme p = {
        n, 1, matrices, &(double){-1}, n + 1, .tolerance = 0.9, .y = &w, .value = -w, .bound = -1};
    assert_ok(dc_solve_by_cutting_planes(&p, &t.arena));
    assert_true(p.bound - p.value <= 0.9 && p.exact_tests > 0);
    return floor(w);
}

TEST(ON_SQLITE, johnson8_2_4_has_the_clique_number_4) {
    assert_near(clique_number(8, 2), 4, 0);
}

/* With five bits it is 2. */
TEST(ON_SQLITE, hamming6_4_has_the_clique_number_4) {
    assert_near(clique_number(sized(6, 5), -1), sized(4, 2), 0);
}
