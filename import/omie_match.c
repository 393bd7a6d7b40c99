/* OMIE's curves do not mark complex orders, and show flows only among the matched rows. Both can be
 * read off the difference between the two books, without the published price:
 * - volume that was matched but never offered is a flow;
 * - volume that was offered on better terms than the matched rows allow, but not matched, was
 *   withdrawn by a complex condition. */
#include "import/omie.h"

#include <string.h>

static const double NOISE_MW = 1e-6;

/* Where no step was cut, the price lies somewhere above the dearest matched sale, and the next
 * unmatched sales may be dear or withdrawn. Those within this many EUR/MWh are taken as withdrawn,
 * which keeps the true price in the clearing range and the range narrow. */
static const double DOUBT = 2;

/* The rows of one unit at one price; the anonymous files have one such lot a price. */
typedef struct {
    dc_record *rows;
    size_t count;
    double offered_mw, matched_mw;
} lot;

typedef DC_VECTOR(lot) lot_list;

static int compare_lots(const dc_record *a, const dc_record *b) {
    int order = dc_record_compare_place(a, b, 1);
    order = order ? order : DC_COMPARE(a->number[DC_PRICE], b->number[DC_PRICE]);
    return order ? order : dc_compare_text(a->text[DC_PARTICIPANT], b->text[DC_PARTICIPANT]);
}

static int compare_rows(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = compare_lots(left, right);
    return order ? order : DC_COMPARE(left->number[DC_QUANTITY], right->number[DC_QUANTITY]);
}

/* Gathers the lots of the zone and period that start at row *next. */
static dc_status gather(dc_part *part, size_t *next, dc_arena *arena, lot_list *lots) {
    const dc_record *first = &part->records[*next];
    lots->count = 0;
    for (; *next < part->count; ++*next) {
        dc_record *row = &part->records[*next];
        if (row->period != first->period || strcmp(row->text[DC_PLACE], first->text[DC_PLACE]) != 0)
            break;
        if (lots->count == 0 || compare_lots(row - 1, row) != 0)
            DC_TRY(DC_PUSH(arena, lots, (lot){.rows = row}));
        lot *last = &lots->at[lots->count - 1];
        last->count++;
        *(row->mark == DC_OMIE_MATCHED ? &last->matched_mw : &last->offered_mw) +=
            row->number[DC_QUANTITY];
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
        unpaired += l->rows[i].mark == DC_OMIE_MATCHED ? 1 : -1;
        if (i + 1 < l->count &&
            l->rows[i + 1].number[DC_QUANTITY] == l->rows[i].number[DC_QUANTITY])
            continue;
        if (unpaired > 0)
            return is_left_over(l);
        unpaired = 0;
    }
    return false;
}

/* The price was at most the cheapest matched purchase. It was at least the dearest matched sale,
 * and the dearest purchase up to that ceiling that was left over. Conditions sometimes force a
 * dearer sale in, so the ceiling prevails. Sales below *low and purchases above *high that
 * are left over were withdrawn. */
static void bracket_price(const lot_list *lots, double *low, double *high) {
    *low = -INFINITY;
    *high = INFINITY;
    for (const lot *l = lots->at; l < lots->at + lots->count; l++)
        if (l->rows->side == DC_BUY && is_traded(l))
            *high = fmin(*high, l->rows->number[DC_PRICE]);
    for (const lot *l = lots->at; l < lots->at + lots->count; l++) {
        double price = l->rows->number[DC_PRICE];
        if (l->rows->side == DC_SELL ? is_traded(l) : is_left_over(l) && price <= *high)
            *low = fmax(*low, fmin(price, *high));
    }
    for (const lot *l = lots->at; l < lots->at + lots->count; l++)
        if (l->rows->side == DC_SELL && l->rows->number[DC_PRICE] == *low && is_cut(l))
            return;
    *low = fmin(*low + DOUBT, *high);
}

/* Marks the withdrawals, and returns the zone's net export. */
static double settle(const lot_list *lots) {
    double low = 0;
    double high = 0;
    double export_mw = 0;
    bracket_price(lots, &low, &high);
    for (const lot *l = lots->at; l < lots->at + lots->count; l++) {
        double price = l->rows->number[DC_PRICE];
        if (l->matched_mw > l->offered_mw + NOISE_MW)
            export_mw -= dc_supply_sign((dc_side)l->rows->side) * (l->matched_mw - l->offered_mw);
        if (!is_left_over(l) || (l->rows->side == DC_SELL ? price >= low : price <= high))
            continue;
        for (dc_record *row = l->rows; row < l->rows + l->count; row++) {
            double mw = row->number[DC_QUANTITY];
            double withdrawn_mw = fmin(mw, dc_tidy(mw * (1 - l->matched_mw / l->offered_mw)));
            row->number[DC_WITHDRAWN] = withdrawn_mw > 0 ? withdrawn_mw : NAN;
        }
    }
    return export_mw;
}

static dc_record flow(const dc_record *row, const char *zone, const char *beyond,
                      double export_mw) {
    dc_record record = dc_record_new(row->line, row->period);
    record.text[DC_PLACE] = zone;
    record.text[DC_OTHER_PLACE] = beyond;
    record.number[DC_VALUE] = dc_tidy(export_mw);
    return record;
}

/* Portugal trades with Spain alone; what else Spain trades is with France. Rows are sorted, so in
 * a split period Spain's flow is the one just before. */
static void add_flow(dc_part *flows, const dc_record *row, double export_mw) {
    bool portugal = strcmp(row->text[DC_PLACE], "PT") == 0;
    dc_record *spain = flows->count ? &flows->records[flows->count - 1] : NULL;
    if (portugal && spain && spain->period == row->period &&
        strcmp(spain->text[DC_PLACE], "ES") == 0) {
        spain->number[DC_VALUE] = dc_tidy(spain->number[DC_VALUE] + export_mw);
        flows->records[flows->count++] = flow(row, "ES", "PT", -export_mw);
    }
    flows->records[flows->count++] =
        flow(row, row->text[DC_PLACE], portugal ? "ES" : "FR", export_mw);
}

dc_status dc_omie_match(dc_part *orders, dc_part *flows, int *unmatched, dc_arena *arena) {
    bool matched[DC_MAX_PERIODS + 1] = {0};
    for (size_t i = 0; i < orders->count; i++) {
        if (orders->records[i].mark == DC_OMIE_MATCHED) {
            matched[orders->records[i].period] = true;
            orders->basis = DC_BASIS_MATCHED;
        }
    }
    *flows =
        (dc_part){DC_BORDER_FLOWS, orders->date, orders->period_minutes, DC_BASIS_MATCHED, NULL, 0};
    DC_TRY(DC_ALLOC(arena, flows->records, 4 * DC_MAX_PERIODS));
    dc_sort(orders->records, orders->count, sizeof *orders->records, compare_rows);
    lot_list lots = {0};
    for (size_t next = 0; next < orders->count;) {
        const dc_record *first = &orders->records[next];
        DC_TRY(gather(orders, &next, arena, &lots));
        *unmatched = orders->basis == DC_BASIS_MATCHED && !matched[first->period] ? first->period
                                                                                  : *unmatched;
        add_flow(flows, first, matched[first->period] ? settle(&lots) : 0);
    }
    size_t kept = 0;
    for (size_t i = 0; i < orders->count; i++)
        if (orders->records[i].mark == DC_OMIE_OFFERED)
            orders->records[kept++] = orders->records[i];
    orders->count = kept;
    flows->basis = orders->basis;
    return DAYCLEAR_OK;
}
