/* The rules on paradoxes, as sums of money.
 *
 * An accepted order's loss is what it lacks to break even, once its accepted descendants have given
 * it what they earn. A rejected order's missed surplus is the most it could have earned; an
 * exclusive group misses only if all of it is rejected, and then as much as its best member.
 * Children, and orders with an income or ramp condition, never miss. An income condition holds
 * under every rule. */
#ifndef DC_AUCTION_RULES_H
#define DC_AUCTION_RULES_H

#include "auction/trial.h"

typedef struct {
    double *surplus;       /* [bid] as accepted; if rejected, what it could have earned */
    double *loss, *missed; /* [bid] */
    double *carried;       /* [bid] what its descendants give it */
    double total_loss, total_missed;
    bool valid;
} dc_account;

dc_status dc_account_new(const dc_book *book, dc_account *account);

/* Settles a trial. Each order gets the price of its cell that suits the rule best: pass the same
 * array twice for given prices, or two ends for a verdict that no prices between them can better.
 */
void dc_account_trial(const dc_book *book, const dc_trial *trial, const double *low,
                      const double *high, dc_account *account);

/* The same for any volumes, and orders that may still be open. Those count for no loss or miss. */
void dc_account_box(const dc_book *book, const dc_state *state, const double *low,
                    const double *high, dc_account *account);

/* The most that the order can earn at prices in the box, if accepted. */
double dc_best_surplus(const dc_book_order *bid, const double *low, const double *high);

/* What the order could earn by choosing its volumes, at the prices in the box that suit it least.
 */
double dc_least_potential(const dc_book_order *bid, const double *low, const double *high);

/* What a MW of a leg is measured against: its price, or the variable term of an income condition.
 */
static inline double dc_reference_price(const dc_book_order *bid, const dc_leg *leg) {
    return bid->order->type == DC_MINIMUM_INCOME ? bid->order->variable_term : leg->price;
}

/* A loss or miss this small is rounding. */
static inline double dc_money_noise(const dc_book_order *bid) {
    return 1e-7 * (1 + bid->volume_mw);
}

#endif
