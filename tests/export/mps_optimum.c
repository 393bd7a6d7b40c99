/* Solves an MPS file with GLPK. */
#include "tests/export/mps_optimum.h"

#include <glpk.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

double mps_optimum(const char *path) {
    glp_iocp search;
    glp_init_iocp(&search);
    search.presolve = GLP_ON;
    glp_term_out(GLP_OFF);
    glp_prob *problem = glp_create_prob();
    bool solved = glp_read_mps(problem, GLP_MPS_FILE, NULL, path) == 0 &&
                  glp_intopt(problem, &search) == 0 && glp_mip_status(problem) == GLP_OPT;
    double cost = solved ? glp_mip_obj_val(problem) : NAN;
    glp_delete_prob(problem);
    glp_free_env();
    return cost;
}
