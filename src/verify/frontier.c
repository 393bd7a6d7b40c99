/* Each end of each piece of a frontier is an outcome that passes the day's checks, with the
 * welfare, loss and missed surplus that the piece states. No piece dominates another. */
#include "verify/audit.h"

#include "statements.h"

enum { PIECE, WELFARE, FROM, TO = FROM + 3 };
enum { POINT, LOSS, MISSED };

static dc_status check_end(dc_audit *audit, const dc_value *piece, const dc_value *end) {
    double welfare = 0;
    double cost = 0;
    audit->point = dc_as_int(end[POINT]);
    DC_TRY(dc_audit_auction(audit));
    double scale = dc_audit_welfare(audit, &welfare, &cost);
    if (!dc_audit_close(welfare, dc_as_real(piece[WELFARE]), DC_AUDIT_FRONTIER_ROUNDINGS * scale) ||
        !(fabs(audit->loss - dc_as_real(end[LOSS])) <= audit->money_noise) ||
        !(fabs(audit->missed - dc_as_real(end[MISSED])) <= audit->money_noise))
        dc_audit_report(audit,
                        "the orders give the welfare %.12g, loss %.10g and missed surplus %.10g",
                        welfare, audit->loss, audit->missed);
    return DAYCLEAR_OK;
}

/* Whether some point of `by` dominates the middle of the piece. */
static bool is_dominated(const dc_value *piece, const dc_value *by, double noise) {
    double loss = (dc_as_real(piece[FROM + LOSS]) + dc_as_real(piece[TO + LOSS])) / 2;
    double missed = (dc_as_real(piece[FROM + MISSED]) + dc_as_real(piece[TO + MISSED])) / 2;
    double span = dc_as_real(by[FROM + LOSS]) - dc_as_real(by[TO + LOSS]);
    double share = span > 0 ? fmin(1, (loss - dc_as_real(by[TO + LOSS])) / span) : 0;
    double reached =
        share * dc_as_real(by[FROM + MISSED]) + (1 - share) * dc_as_real(by[TO + MISSED]);
    return dc_as_real(by[WELFARE]) >= dc_as_real(piece[WELFARE]) &&
           dc_as_real(by[TO + LOSS]) <= loss && reached <= missed &&
           (reached < missed - noise ||
            dc_as_real(by[WELFARE]) > dc_as_real(piece[WELFARE]) + noise);
}

/* Pieces are numbered from 1, and so are their points. A piece's `to` point comes before its `from`
 * point. */
static dc_status check_numbers(dc_audit *audit, const dc_result *pieces) {
    dc_result points;
    int64_t last_point = 0;
    bool in_turn = true;
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_points, &points));
    for (size_t i = 0; in_turn && i < pieces->rows; i++) {
        const dc_value *piece = dc_row(pieces, i);
        int64_t first_point = last_point + 1;
        last_point = dc_as_int(piece[FROM + POINT]);
        in_turn = dc_as_int(piece[PIECE]) == (int64_t)i + 1 &&
                  dc_as_int(piece[TO + POINT]) == first_point &&
                  (last_point == first_point || last_point == first_point + 1);
    }
    if (!in_turn || last_point != (int64_t)points.rows)
        dc_audit_report(audit, "the frontier's pieces do not match its %zu stored points",
                        points.rows);
    return DAYCLEAR_OK;
}

dc_status dc_audit_frontier(dc_audit *audit) {
    dc_result pieces;
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_pieces, &pieces));
    DC_TRY(check_numbers(audit, &pieces));
    for (size_t i = 0; i < pieces.rows; i++) {
        const dc_value *piece = dc_row(&pieces, i);
        audit->piece = (long)dc_as_int(piece[PIECE]);
        DC_TRY(check_end(audit, piece, &piece[FROM]));
        if (dc_as_int(piece[TO]) != dc_as_int(piece[FROM]) ||
            dc_as_real(piece[TO + LOSS]) != dc_as_real(piece[FROM + LOSS]) ||
            dc_as_real(piece[TO + MISSED]) != dc_as_real(piece[FROM + MISSED]))
            DC_TRY(check_end(audit, piece, &piece[TO]));
        for (size_t other = 0; other < pieces.rows; other++)
            if (other != i && is_dominated(piece, dc_row(&pieces, other), audit->money_noise))
                dc_audit_report(audit, "piece %ld dominates it",
                                (long)dc_as_int(dc_row(&pieces, other)[PIECE]));
    }
    audit->point = audit->piece = 0;
    return DAYCLEAR_OK;
}
