/* The optimum of an exported day. */
#ifndef DC_TESTS_EXPORT_MPS_OPTIMUM_H
#define DC_TESTS_EXPORT_MPS_OPTIMUM_H

/* By GLPK's own reader, which knows nothing of how the file was made. NAN if it finds none. */
double mps_optimum(const char *path);

#endif
