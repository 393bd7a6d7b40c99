/* Stages PyPSA's lines, transformers and links. */
#include "import/formats/pypsa/network.h"

#include <string.h>

/* PyPSA's per-unit impedances are for 1 MVA. */
static const double OUR_BASE_MVA = 100;

static const double PERCENT = 100;
static const double RADIANS_A_DEGREE = M_PI / 180;

typedef struct {
    const dc_pypsa_item *item;
    const dc_pypsa_item *from, *to;
    double impedance_pu; /* of a line or transformer */
    bool is_direct_current;
    bool is_split; /* a link whose two directions are links of their own */
} branch;

/* *joins is false for one whose ends are the same bus. */
static dc_status find_ends(dc_pypsa_network *n, dc_pypsa_item *item, branch *b, bool *joins) {
    b->item = item;
    DC_TRY(dc_pypsa_bus_of(n, item, PYPSA_BUS, &b->from));
    DC_TRY(dc_pypsa_bus_of(n, item, PYPSA_OTHER_BUS, &b->to));
    *joins = b->from != b->to;
    return *joins ? DAYCLEAR_OK
                  : dc_pypsa_depart(n, item, "bus1", "is bus0 too, so it is left out");
}

/* ---- Lines and transformers ---- */

static dc_status apply_type(dc_pypsa_network *n, dc_pypsa_item *item) {
    double *own = item->number;
    bool is_line = n->list == DC_PYPSA_LINES;
    dc_pypsa_list types = is_line ? DC_PYPSA_LINE_TYPES : DC_PYPSA_TRANSFORMER_TYPES;
    dc_pypsa_item type;
    if (!item->text[PYPSA_TYPE])
        return DAYCLEAR_OK;
    if (!dc_pypsa_find_type(n, types, item->text[PYPSA_TYPE], &type))
        return DC_PYPSA_FAIL(n, item, "its type \"%s\" is neither a standard one nor in %s.csv",
                             item->text[PYPSA_TYPE], dc_pypsa_list_names[types]);
    double x = type.number[PYPSA_X];
    double r = type.number[PYPSA_R];
    if (!is_line && r > x)
        return DC_PYPSA_FAIL(n, item, "vscr is above vsc in its type \"%s\"", type.name);
    own[PYPSA_X] =
        (is_line ? x * own[PYPSA_LENGTH] : sqrt(x * x - r * r) / PERCENT) / own[PYPSA_PARALLEL];
    own[PYPSA_R] = (is_line ? r * own[PYPSA_LENGTH] : r / PERCENT) / own[PYPSA_PARALLEL];
    if (is_line)
        return DAYCLEAR_OK;
    own[PYPSA_SIZE] = type.number[PYPSA_SIZE];
    own[PYPSA_PHASE_SHIFT] = type.number[PYPSA_PHASE_SHIFT];
    own[PYPSA_TAP_RATIO] = 1 + (own[PYPSA_TAP_POSITION] - type.number[PYPSA_TAP_POSITION]) *
                                   type.number[PYPSA_TAP_STEP] / PERCENT;
    return DAYCLEAR_OK;
}

/* A limit on the angle between the ends is one on the flow, which a phase shift moves aside. */
static void fill_line(const dc_pypsa_network *n, const void *context, const dc_pypsa_step *step,
                      dc_record *row) {
    const branch *b = context;
    dc_branch_row *line = &row->branch;
    double shift_deg = dc_pypsa_at(b->item, PYPSA_PHASE_SHIFT, step);
    double share = dc_pypsa_at(b->item, PYPSA_MAX_PU, step);
    double limit_mw = share == 0 ? 0 : share * b->item->number[PYPSA_SIZE];
    double reverse_mw = limit_mw;
    double angle_deg = b->item->number[PYPSA_MAX_ANGLE];
    (void)n;
    if (isfinite(angle_deg) && !b->is_direct_current && b->impedance_pu > 0) {
        limit_mw =
            fmin(limit_mw, fmax(0, angle_deg - shift_deg) * RADIANS_A_DEGREE / b->impedance_pu);
        reverse_mw = fmin(reverse_mw, (angle_deg + shift_deg) * RADIANS_A_DEGREE / b->impedance_pu);
    }
    line->from_bus = b->from->market_name;
    line->to_bus = b->to->market_name;
    line->reactance = b->impedance_pu * OUR_BASE_MVA;
    line->phase_shift_deg = shift_deg != 0 ? shift_deg : NAN;
    line->limit_mw = limit_mw < DC_PYPSA_UNLIMITED_MW ? limit_mw : NAN;
    line->reverse_limit_mw = reverse_mw != limit_mw ? reverse_mw : NAN;
}

/* In a grid of direct current, resistances divide the flow as reactances do in another. */
static dc_status stage_line(dc_pypsa_network *n, dc_pypsa_item *item) {
    const double *own = item->number;
    bool is_line = n->list == DC_PYPSA_LINES;
    bool joins = false;
    branch b = {0};
    DC_TRY(find_ends(n, item, &b, &joins));
    /* A type with no circuits is how a line is taken out. */
    if (!joins || (item->text[PYPSA_TYPE] && own[PYPSA_PARALLEL] == 0))
        return DAYCLEAR_OK;
    DC_TRY(apply_type(n, item));
    const char *carrier = b.from->text[PYPSA_CARRIER];
    double kv = b.from->number[PYPSA_V_NOM];
    double base = is_line ? kv * kv : own[PYPSA_SIZE] / own[PYPSA_TAP_RATIO];
    b.is_direct_current = carrier && strcmp(carrier, "AC") != 0;
    b.impedance_pu = own[b.is_direct_current ? PYPSA_R : PYPSA_X] / base;
    if (!isfinite(b.impedance_pu))
        return DC_PYPSA_FAIL(n, item, "its impedance is not finite, as when %s is 0",
                             is_line ? "the v_nom of bus0" : "s_nom");
    DC_TRY(dc_pypsa_fix_size(n, item));
    DC_TRY(dc_pypsa_name(n, item, DC_PYPSA_LINES, "transformer"));
    n->branch_count++;
    return dc_pypsa_stage_rows(
        n, (dc_pypsa_rows){DC_LINES, item->market_name, item->varies, fill_line, &b});
}

/* ---- Links ---- */

/* The limits of what a link draws at bus0, which is negative if it runs backwards. */
static void find_range(const dc_pypsa_item *item, const dc_pypsa_step *step, double *low_mw,
                       double *high_mw) {
    double size_mw = fmin(item->number[PYPSA_SIZE], DC_PYPSA_UNLIMITED_MW);
    double set_mw = dc_pypsa_at(item, PYPSA_P_SET, step);
    *low_mw = isnan(set_mw) ? dc_tidy(dc_pypsa_at(item, PYPSA_MIN_PU, step) * size_mw) : set_mw;
    *high_mw = isnan(set_mw) ? dc_tidy(dc_pypsa_at(item, PYPSA_MAX_PU, step) * size_mw) : set_mw;
}

static void fill_link(const dc_pypsa_network *n, const void *context, const dc_pypsa_step *step,
                      dc_record *row) {
    const branch *b = context;
    double low_mw = 0;
    double high_mw = 0;
    (void)n;
    find_range(b->item, step, &low_mw, &high_mw);
    row->branch.from_bus = b->from->market_name;
    row->branch.to_bus = b->to->market_name;
    row->branch.limit_mw = fmax(0, high_mw);
    row->branch.reverse_limit_mw = 0 - (b->is_split ? fmax(0, low_mw) : low_mw);
    row->branch.efficiency = dc_pypsa_at(b->item, PYPSA_EFFICIENCY, step);
    row->branch.tariff = dc_pypsa_at(b->item, PYPSA_MARGINAL_COST, step);
}

/* PyPSA's link is linear, so run backwards it gains what it otherwise loses, and earns its cost. */
static void fill_reverse_link(const dc_pypsa_network *n, const void *context,
                              const dc_pypsa_step *step, dc_record *row) {
    const branch *b = context;
    double efficiency = dc_pypsa_at(b->item, PYPSA_EFFICIENCY, step);
    double low_mw = 0;
    double high_mw = 0;
    (void)n;
    find_range(b->item, step, &low_mw, &high_mw);
    row->branch.from_bus = b->to->market_name;
    row->branch.to_bus = b->from->market_name;
    row->branch.limit_mw = fmax(0, -low_mw) * efficiency;
    row->branch.reverse_limit_mw = 0 - fmax(0, -high_mw) * efficiency;
    row->branch.efficiency = 1 / efficiency;
    row->branch.tariff = 0 - dc_pypsa_at(b->item, PYPSA_MARGINAL_COST, step) / efficiency;
}

static dc_status stage_link(dc_pypsa_network *n, dc_pypsa_item *item) {
    bool joins = false;
    branch b = {0};
    DC_TRY(find_ends(n, item, &b, &joins));
    if (!joins)
        return DAYCLEAR_OK;
    DC_TRY(dc_pypsa_fix_size(n, item));
    for (const dc_pypsa_step *step = n->steps.at; step < n->steps.at + n->steps.count; step++) {
        double efficiency = dc_pypsa_at(item, PYPSA_EFFICIENCY, step);
        bool is_free = efficiency == 1 && dc_pypsa_at(item, PYPSA_MARGINAL_COST, step) == 0;
        double low_mw = 0;
        double high_mw = 0;
        find_range(item, step, &low_mw, &high_mw);
        if (efficiency <= 0)
            return dc_pypsa_depart(n, item, "efficiency",
                                   "is not above 0, so the link is left out");
        b.is_split = b.is_split || high_mw < 0 || (low_mw < 0 && !is_free);
    }
    DC_TRY(dc_pypsa_name(n, item, DC_PYPSA_LINES, "link"));
    n->branch_count++;
    DC_TRY(dc_pypsa_stage_rows(
        n, (dc_pypsa_rows){DC_LINKS, item->market_name, item->varies, fill_link, &b}));
    if (!b.is_split)
        return DAYCLEAR_OK;
    const char *name = dc_arena_format(n->table->arena, "%s (reverse)", item->market_name);
    DC_TRY(DC_CHECK(name));
    return dc_pypsa_stage_rows(
        n, (dc_pypsa_rows){DC_LINKS, name, item->varies, fill_reverse_link, &b});
}

/* Without any branch our buses would be one copper plate, and PyPSA's are islands. */
static dc_status keep_buses_apart(dc_pypsa_network *n) {
    const dc_pypsa_table *buses = &n->tables[DC_PYPSA_BUSES];
    if (n->branch_count > 0 || buses->items.count < 2)
        return DAYCLEAR_OK;
    dc_record link = dc_source_record(n->table, "no connection", 0);
    link.branch.from_bus = buses->items.at[0].market_name;
    link.branch.to_bus = buses->items.at[1].market_name;
    link.branch.limit_mw = 0;
    return dc_source_stage(n->table, DC_LINKS, DC_STANDING, &link);
}

dc_status dc_pypsa_stage_branches(dc_pypsa_network *n) {
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_LINES, stage_line));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_TRANSFORMERS, stage_line));
    DC_TRY(dc_pypsa_each(n, DC_PYPSA_LINKS, stage_link));
    return keep_buses_apart(n);
}
