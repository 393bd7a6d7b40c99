/* Fits the envelope by the semidefinite programme (S9): minimise trace(W^-1) / 4 + t, such that t
 * >= value + (a - y)' W (a - y) for every plane. */
#include "study/siting/envelope.h"

#include "solver/sdp.h"

/* The variables are W's upper triangle, w = W y, the level t - y'Wy, and then the bottom right
 * entry (the corner) of each block. */
typedef struct {
    dc_sdp sdp;
    int rank, first_linear, level, first_corner;
} programme;

static dc_status put(programme *p, int variable, int block, int row, int column, double value) {
    return DC_PUSH(p->sdp.arena, &p->sdp.entries,
                   (dc_sdp_entry){variable, block, row, column, value});
}

/* By Schur complements, block k keeps its corner at or above W^-1[k][k] / 4, and the last block
 * keeps its corner at or above y'Wy. */
static dc_status pose_blocks(programme *p, double regularisation) {
    int rank = p->rank;
    for (int i = 0; i < rank; i++)
        for (int j = i; j < rank; j++)
            DC_TRY(DC_PUSH(p->sdp.arena, &p->sdp.costs, i == j ? regularisation : 0));
    p->first_linear = (int)p->sdp.costs.count;
    p->level = p->first_linear + rank;
    p->first_corner = p->level + 1;
    for (int i = p->first_linear; i <= p->first_corner + rank; i++)
        DC_TRY(DC_PUSH(p->sdp.arena, &p->sdp.costs, i >= p->level ? 1.0 : 0.0));
    for (int block = 0; block <= rank; block++) {
        DC_TRY(DC_PUSH(p->sdp.arena, &p->sdp.blocks, (dc_sdp_block){rank + 1}));
        DC_TRY(put(p, p->first_corner + block, block, rank, rank, 1));
        for (int i = 0, variable = 0; i < rank; i++)
            for (int j = i; j < rank; j++)
                DC_TRY(put(p, variable++, block, i, j, 1));
    }
    for (int k = 0; k < rank; k++) {
        DC_TRY(put(p, DC_SDP_CONSTANT, k, k, rank, 0.5));
        DC_TRY(put(p, p->first_linear + k, rank, k, rank, 1));
    }
    return DAYCLEAR_OK;
}

/* Adds a plane's row, and sets *share to the factor by which the row is scaled. */
static dc_status pose_plane(programme *p, int row, const double *slope, double value,
                            double *share) {
    int block = p->rank + 1;
    *share = 1 / (1 + fabs(value) + dc_dot(p->rank, slope, slope));
    DC_TRY(put(p, p->level, block, row, row, *share));
    DC_TRY(put(p, DC_SDP_CONSTANT, block, row, row, -*share * value));
    for (int i = 0, variable = 0; i < p->rank; i++) {
        DC_TRY(put(p, p->first_linear + i, block, row, row, 2 * *share * slope[i]));
        for (int j = i; j < p->rank; j++)
            DC_TRY(put(p, variable++, block, row, row,
                       (i == j ? -1 : -2) * *share * slope[i] * slope[j]));
    }
    return DAYCLEAR_OK;
}

/* A strictly feasible start for slopes up to this length: W is the identity divided by it, and w is
 * 0. */
static dc_status pose_start(programme *p, double length) {
    double *start = NULL;
    DC_TRY(DC_ALLOC(p->sdp.arena, start, p->sdp.costs.count));
    for (int i = 0, diagonal = 0; i < p->rank; diagonal += p->rank - i, i++)
        start[diagonal] = 1 / length;
    start[p->level] = 2 * length;
    for (int block = 0; block <= p->rank; block++)
        start[p->first_corner + block] = length;
    p->sdp.start = start;
    return DAYCLEAR_OK;
}

static dc_status take_function(dc_envelope *e, const programme *p, double scale) {
    int rank = e->rank;
    double *shift = NULL;
    DC_TRY(DC_ALLOC(p->sdp.arena, shift, rank));
    for (int i = 0, variable = 0; i < rank; i++)
        for (int j = i; j < rank; j++)
            dc_matrix_row(e->eigenvectors, rank, i)[j] =
                dc_matrix_row(e->eigenvectors, rank, j)[i] = p->sdp.y[variable++] / scale;
    DC_TRY(dc_eigen(rank, e->eigenvectors, p->sdp.arena, e->eigenvalues));
    for (int k = 0; k < rank; k++) {
        const double *axis = dc_matrix_row(e->eigenvectors, rank, k);
        e->eigenvalues[k] = fmax(e->eigenvalues[k], DC_FIT_LEAST_EIGENVALUE / scale);
        dc_add_scaled(rank, dc_dot(rank, axis, p->sdp.y + p->first_linear) / e->eigenvalues[k],
                      axis, shift);
    }
    dc_envelope_update(e, shift);
    return DAYCLEAR_OK;
}

dc_status dc_envelope_fit(dc_envelope *envelope, dc_planes *planes, double slack,
                          dc_lp_limits limits, dc_arena *scratch) {
    dc_envelope *e = envelope;
    programme p = {{scratch, .stop = limits.stop, limits.deadline_s}, e->rank};
    dc_sdp_outcome outcome = DC_SDP_ROUGH;
    double scale = 2 * fmax(e->spread, slack);
    double top = -INFINITY;
    double longest = 1;
    double *slope = NULL;
    DC_TRY(DC_ALLOC(scratch, slope, e->rank));
    p.sdp.precision = fmin(DC_FIT_LEAST_PRECISION, DC_FIT_PRECISION_SHARE * slack / scale);
    DC_TRY(pose_blocks(&p, pow(slack / e->rank / scale, 2)));
    DC_TRY(DC_PUSH(scratch, &p.sdp.blocks, (dc_sdp_block){(int)planes->count, true}));
    for (size_t i = 0; i < planes->count; i++)
        top = fmax(top, planes->at[i].tilted_value);
    for (size_t i = 0; i < planes->count; i++) {
        dc_envelope_slope(e, &planes->at[i], slope);
        for (int k = 0; k < e->rank; k++)
            slope[k] /= scale;
        longest = fmax(longest, sqrt(dc_dot(e->rank, slope, slope)));
        DC_TRY(pose_plane(&p, (int)i, slope, (planes->at[i].tilted_value - top) / scale,
                          &planes->at[i].weight));
    }
    DC_TRY(pose_start(&p, longest));
    DC_TRY(dc_sdp_solve(&p.sdp, &outcome));
    for (size_t i = 0; i < p.sdp.costs.count; i++)
        if (!isfinite(p.sdp.y[i]) || outcome > DC_SDP_ROUGH)
            return DC_FAIL(scratch->error, "the semidefinite programme is numerically too hard");
    for (size_t i = 0; i < planes->count; i++)
        planes->at[i].weight *= fmax(0, p.sdp.blocks.at[e->rank + 1].dual[i]);
    return take_function(e, &p, scale);
}
