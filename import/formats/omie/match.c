/* OMIE's curves do not give the conditions of complex orders, and show flows only among the matched
 * rows. Both can be read off the difference between the two books, without the published price:
 * - volume that was matched but never offered is a flow;
 * - volume that was offered on better terms than the matched rows allow, but not matched, was
 *   withdrawn by a complex condition;
 * - a step that the file marks as complex sets no price, as its order is judged over the whole day.
 *   If it was matched on worse terms than the simple steps allow, its volume is fixed. */
#include "import/formats/omie/omie.h"

#include <string.h>

static const double NOISE_MW = 1e-6;

/* The external zone of the fixed flow that stands for matched complex steps. */
static const char COMPLEX_ORDERS[] = "complex-orders";

/* ES and PT each have a flow to the other and one of complex steps, and ES one to France; MI has
 * two. */
enum { MOST_FLOWS_A_PERIOD = 7 };

/* Where no step was matched in part, the price lies somewhere above the dearest matched sale. In a
 * file without order types, the next unmatched sales may be out of the money or withdrawn. Those
 * within this many EUR/MWh are taken as withdrawn, which keeps the true price in the clearing range
 * and the range narrow. */
static const double WITHDRAWAL_RANGE = 2;

/* The rows of one unit, type and price; the anonymous files have no units. */
typedef struct {
    dc_record *rows;
    size_t count;
    double offered_mw, matched_mw;
} lot;

typedef DC_VECTOR(lot) lot_list;

static int compare_lots(const dc_record *a, const dc_record *b) {
    int order = dc_record_compare_place(a, b, 1);
    order = order ? order : DC_COMPARE(a->order.price, b->order.price);
    order = order ? order : DC_COMPARE(dc_omie_type_of(a), dc_omie_type_of(b));
    return order ? order : dc_compare_text(a->order.participant, b->order.participant);
}

static int compare_rows(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = compare_lots(left, right);
    return order ? order : DC_COMPARE(left->order.quantity_mw, right->order.quantity_mw);
}

/* Gathers the lots of the zone and period that start at row *next. */
static dc_status gather(dc_part *part, size_t *next, dc_arena *arena, lot_list *lots) {
    const dc_record *first = &part->records[*next];
    lots->count = 0;
    for (; *next < part->count; ++*next) {
        dc_record *row = &part->records[*next];
        if (row->period != first->period || strcmp(row->order.zone, first->order.zone) != 0)
            break;
        if (lots->count == 0 || compare_lots(row - 1, row) != 0)
            DC_TRY(DC_PUSH(arena, lots, (lot){.rows = row}));
        lot *last = &lots->at[lots->count - 1];
        last->count++;
        *(dc_omie_is_matched(row) ? &last->matched_mw : &last->offered_mw) +=
            row->order.quantity_mw;
    }
    return DAYCLEAR_OK;
}

static bool is_traded(const lot *l) {
    return fmin(l->offered_mw, l->matched_mw) > NOISE_MW;
}

static bool is_left_over(const lot *l) {
    return l->offered_mw - l->matched_mw > NOISE_MW;
}

/* Whether a step was matched in part, as only a marginal one is. Rows are sorted by volume. */
static bool is_cut(const lot *l) {
    int unpaired = 0;
    for (size_t i = 0; i < l->count; i++) {
        unpaired += dc_omie_is_matched(&l->rows[i]) ? 1 : -1;
        if (i + 1 < l->count && l->rows[i + 1].order.quantity_mw == l->rows[i].order.quantity_mw)
            continue;
        if (unpaired > 0)
            return is_left_over(l);
        unpaired = 0;
    }
    return false;
}

static bool is_complex(const lot *l) {
    return dc_omie_type_of(l->rows) == DC_OMIE_COMPLEX;
}

/* The bounds on the price that the simple steps imply. */
typedef struct {
    double low, high; /* simple sales below low and purchases above high that are left over were
                         withdrawn */
    double top; /* the highest price that leaves the other simple steps as they were matched */
} bracket;

/* Whether sales just above the bracket may have been withdrawn. */
static bool may_have_withdrawals(const lot_list *lots, double low) {
    for (const lot *l = lots->at; l < lots->at + lots->count; l++)
        if (dc_omie_type_of(l->rows) != DC_OMIE_UNTYPED ||
            (l->rows->side == DC_SELL && l->rows->order.price == low && is_cut(l)))
            return false;
    return true;
}

/* The price was at most the cheapest matched purchase. It was at least the dearest matched sale,
 * and the dearest purchase up to that ceiling that was left over. Conditions sometimes force a
 * dearer sale in, so the ceiling prevails. */
static bracket bracket_price(const lot_list *lots) {
    bracket b = {-INFINITY, INFINITY, INFINITY};
    const lot *end = lots->at + lots->count;
    for (const lot *l = lots->at; l < end; l++)
        if (!is_complex(l) && l->rows->side == DC_BUY && is_traded(l))
            b.high = fmin(b.high, l->rows->order.price);
    for (const lot *l = lots->at; l < end; l++) {
        double price = l->rows->order.price;
        if (!is_complex(l) &&
            (l->rows->side == DC_SELL ? is_traded(l) : is_left_over(l) && price <= b.high))
            b.low = fmax(b.low, fmin(price, b.high));
    }
    if (may_have_withdrawals(lots, b.low))
        b.low = fmin(b.low + WITHDRAWAL_RANGE, b.high);
    b.top = b.high;
    for (const lot *l = lots->at; l < end; l++)
        if (!is_complex(l) && l->rows->side == DC_SELL && is_left_over(l) &&
            l->rows->order.price >= b.low)
            b.top = fmin(b.top, l->rows->order.price);
    return b;
}

/* Whether what was left over of the lot could be accepted at a price that the bracket allows. */
static bool was_withdrawn(const lot *l, bracket b) {
    double price = l->rows->order.price;
    if (is_complex(l))
        return l->rows->side == DC_SELL ? price <= b.top : price >= b.low;
    return l->rows->side == DC_SELL ? price < b.low : price > b.high;
}

/* Whether a complex step was matched that some price in the bracket would not accept in full. */
static bool was_forced(const lot *l, bracket b) {
    double price = l->rows->order.price;
    return is_complex(l) && is_traded(l) &&
           (l->rows->side == DC_SELL ? price > b.low : price < b.top);
}

/* Withdraws all of the lot but `kept_mw`, from each row in proportion. */
static void withdraw(const lot *l, double kept_mw) {
    for (dc_record *row = l->rows; row < l->rows + l->count; row++) {
        double mw = row->order.quantity_mw;
        double withdrawn_mw = fmin(mw, dc_tidy(mw * (1 - kept_mw / l->offered_mw)));
        row->order.withdrawn_mw = withdrawn_mw > 0 ? withdrawn_mw : NAN;
    }
}

/* A zone's matched volume that is not cleared again, as net exports. */
typedef struct {
    double border_mw, complex_mw;
} fixed_volumes;

/* Marks the withdrawals. */
static fixed_volumes settle(const lot_list *lots) {
    fixed_volumes fixed = {0};
    bracket b = bracket_price(lots);
    for (const lot *l = lots->at; l < lots->at + lots->count; l++) {
        double sign = dc_supply_sign((dc_side)l->rows->side);
        if (was_forced(l, b)) {
            fixed.complex_mw -= sign * l->matched_mw;
            withdraw(l, 0);
        } else if (l->matched_mw > l->offered_mw + NOISE_MW) {
            *(is_complex(l) ? &fixed.complex_mw : &fixed.border_mw) -=
                sign * (l->matched_mw - l->offered_mw);
        } else if (is_left_over(l) && was_withdrawn(l, b)) {
            withdraw(l, l->matched_mw);
        }
    }
    return fixed;
}

static dc_record flow(const dc_record *row, const char *zone, const char *beyond,
                      double export_mw) {
    dc_record record = dc_record_new(row->line, row->period);
    record.border_flow.zone = zone;
    record.border_flow.external_zone = beyond;
    record.border_flow.export_mw = dc_tidy(export_mw);
    return record;
}

/* Portugal trades with Spain alone; what else Spain trades is with France. Rows are sorted, so in
 * a split period Spain's flow with France is the one just before. */
static void add_flows(dc_part *flows, const dc_record *row, fixed_volumes fixed) {
    const char *zone = row->order.zone;
    bool portugal = strcmp(zone, "PT") == 0;
    dc_record *spain = flows->count ? &flows->records[flows->count - 1] : NULL;
    if (portugal && spain && spain->period == row->period &&
        strcmp(spain->border_flow.zone, "ES") == 0) {
        spain->border_flow.export_mw = dc_tidy(spain->border_flow.export_mw + fixed.border_mw);
        flows->records[flows->count++] = flow(row, "ES", "PT", -fixed.border_mw);
    }
    if (fabs(fixed.complex_mw) > NOISE_MW)
        flows->records[flows->count++] = flow(row, zone, COMPLEX_ORDERS, fixed.complex_mw);
    flows->records[flows->count++] = flow(row, zone, portugal ? "ES" : "FR", fixed.border_mw);
}

dc_status dc_omie_match(dc_part *orders, dc_part *flows, int *unmatched, dc_arena *arena) {
    bool matched[DC_MAX_PERIODS + 1] = {0};
    for (size_t i = 0; i < orders->count; i++) {
        if (dc_omie_is_matched(&orders->records[i])) {
            matched[orders->records[i].period] = true;
            orders->basis = DC_BASIS_MATCHED;
        }
    }
    *flows =
        (dc_part){DC_BORDER_FLOWS, orders->date, orders->period_minutes, DC_BASIS_MATCHED, NULL, 0};
    DC_TRY(DC_ALLOC(arena, flows->records, MOST_FLOWS_A_PERIOD * DC_MAX_PERIODS));
    dc_sort(orders->records, orders->count, sizeof *orders->records, compare_rows);
    lot_list lots = {0};
    for (size_t next = 0; next < orders->count;) {
        const dc_record *first = &orders->records[next];
        DC_TRY(gather(orders, &next, arena, &lots));
        *unmatched = orders->basis == DC_BASIS_MATCHED && !matched[first->period] ? first->period
                                                                                  : *unmatched;
        fixed_volumes fixed = matched[first->period] ? settle(&lots) : (fixed_volumes){0};
        add_flows(flows, first, fixed);
    }
    size_t kept = 0;
    for (size_t i = 0; i < orders->count; i++)
        if (!dc_omie_is_matched(&orders->records[i]))
            orders->records[kept++] = orders->records[i];
    orders->count = kept;
    flows->basis = orders->basis;
    return DAYCLEAR_OK;
}
