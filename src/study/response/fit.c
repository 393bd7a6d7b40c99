/* Prices on stepped curves have no useful gradient, so the fit is a compass search: it moves one
 * parameter at a time while that helps, and then halves its step. */
#include "study/response/fit.h"

/* A whole step doubles a scale, or moves the day's weight by this much. */
static const double WEIGHT_STEP = 0.25;
/* A move must lower the error by this share, so that noise does not lead the search astray. */
static const double LEAST_GAIN = 1e-4;

enum { HALVINGS = 4, MOST_PASSES = 20 };

typedef struct {
    const dc_what_ifs *what_ifs;
    const dc_clearing *clearing;
    dc_error *error;
    dc_block_response best;
    double least_error;
    bool late;
} fitting;

/* Keeps the trial if its error is below this share of the best one's. */
static dc_status try_response(fitting *f, const dc_block_response *trial, double share,
                              bool *kept) {
    dc_errors errors = {0};
    *kept = false;
    if (f->clearing->stop && *f->clearing->stop)
        return DC_INTERRUPTED(f->error);
    f->late = f->late || dc_seconds() > dc_deadline(f->clearing);
    for (size_t i = 0; i < f->what_ifs->count && !f->late; i++)
        if (!f->what_ifs->at[i].held_out)
            DC_TRY(dc_add_errors(&f->what_ifs->at[i], trial, &errors));
    *kept = !f->late && errors.sum < share * f->least_error;
    if (*kept) {
        f->best = *trial;
        f->least_error = errors.sum;
    }
    return DAYCLEAR_OK;
}

static double stepped(int parameter, double value, double step) {
    return parameter < DC_RESPONSE_SCALES ? value * exp2(step)
                                          : fmax(0, fmin(value + step * WEIGHT_STEP, 1));
}

/* Sets *moved if a step either way helps. */
static dc_status move(fitting *f, int parameter, double step, bool *moved) {
    bool kept = false;
    for (int way = 1; way >= -1 && !kept; way -= 2) {
        dc_block_response trial = f->best;
        trial.value[parameter] = stepped(parameter, trial.value[parameter], way * step);
        DC_TRY(try_response(f, &trial, 1 - LEAST_GAIN, &kept));
    }
    *moved = *moved || kept;
    return DAYCLEAR_OK;
}

static dc_status search(fitting *f, const dc_block_response *given) {
    bool kept = false;
    DC_TRY(try_response(f, &f->best, 1, &kept));
    for (int halving = 0; halving <= HALVINGS; halving++) {
        bool moved = true;
        for (int pass = 0; moved && pass < MOST_PASSES; pass++) {
            moved = false;
            for (int i = 0; i < DC_RESPONSE_PARAMETERS; i++)
                if (isnan(given->value[i]))
                    DC_TRY(move(f, i, ldexp(1, -halving), &moved));
        }
    }
    /* A scale that the prices say nothing of would otherwise keep its starting value. */
    for (int i = 0; i < DC_RESPONSE_SCALES; i++) {
        dc_block_response trial = f->best;
        trial.value[i] = INFINITY;
        if (isnan(given->value[i]))
            DC_TRY(try_response(f, &trial, 1 + LEAST_GAIN, &kept));
    }
    return DAYCLEAR_OK;
}

/* The mean size of the published moves, in the market's money; INFINITY if nothing moves. */
static double starting_scale(const dc_what_ifs *what_ifs) {
    dc_errors moves = {0};
    for (size_t i = 0; i < what_ifs->count; i++) {
        const dc_what_if *own = &what_ifs->at[i];
        for (int period = 0; period < own->blocks.period_count && !own->held_out; period++) {
            double move = fabs(own->published[period] - own->base_price[period]);
            moves.sum += isnan(move) ? 0 : move;
            moves.count += !isnan(move);
        }
    }
    return moves.sum > 0 ? moves.sum / (double)moves.count : INFINITY;
}

dc_status dc_fit_block_response(const dc_what_ifs *what_ifs, const dc_clearing *clearing,
                                dc_error *error, dc_block_response *response, bool *finished) {
    double scale = starting_scale(what_ifs);
    fitting f = {what_ifs, clearing, error, .best = {{scale, scale, scale, scale, 0}},
                 .least_error = INFINITY};
    for (int i = 0; i < DC_RESPONSE_PARAMETERS; i++)
        if (!isnan(response->value[i]))
            f.best.value[i] = response->value[i];
    DC_TRY(search(&f, response));
    *response = f.best;
    *finished = !f.late;
    return DAYCLEAR_OK;
}
