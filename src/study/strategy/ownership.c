/* Finds an order's producer and cost, from its bidder and the tables of owners and costs. */
#include "study/strategy/ownership.h"

#include "base/c_locale.h"
#include "market/lookup.h"

enum { MOST_NAMED = 5 };

static const char *owner_of(const dc_bidding_game *game, const char *bidder) {
    const dc_record *row = dc_rows_of(&game->day->inputs->records[DC_OWNERS], 0, bidder).at;
    return row ? row->owner.owner : bidder;
}

dc_seller dc_seller_of(const dc_bidding_game *game, const char *id, const char *participant) {
    id = id ? id : "";
    dc_seller seller = {participant && *participant ? participant : id, NULL, NAN};
    const char *const names[] = {id, seller.bidder, owner_of(game, seller.bidder)};
    for (size_t i = game->producers.count; i-- > 0 && *seller.bidder;)
        if (dc_equal_any_case(game->producers.at[i].name, names[1]) ||
            dc_equal_any_case(game->producers.at[i].name, names[2]))
            seller.producer = &game->producers.at[i];
    for (size_t i = 0; seller.producer && isnan(seller.cost) && i < DC_COUNT(names); i++) {
        const dc_record *row =
            dc_rows_of(&game->day->inputs->records[DC_BIDDER_COSTS], 0, names[i]).at;
        seller.cost = row ? row->bidder_cost.marginal_cost : NAN;
    }
    return seller;
}

dc_status dc_refuse_producer(const dc_bidding_game *game, const dc_producer *producer) {
    const dc_day_inputs *inputs = game->day->inputs;
    char some[MOST_NAMED][DC_NAME_SIZE];
    char list[DC_MESSAGE_SIZE / 2] = "";
    int count = 0;
    for (const dc_named_curve *named = inputs->curves.at;
         named < inputs->curves.at + inputs->curves.count; named++) {
        const char *ids = named->order_ids;
        const char *bidders = named->participants;
        while (named->curve.side == DC_SELL && (ids || bidders) && count < MOST_NAMED) {
            char id[DC_NAME_SIZE];
            char bidder[DC_NAME_SIZE];
            dc_unpack_name(&ids, id);
            dc_unpack_name(&bidders, bidder);
            dc_format(some[count], sizeof some[count], "%s", owner_of(game, *bidder ? bidder : id));
            bool known = !*some[count];
            for (int i = 0; i < count; i++)
                known = known || dc_equal_any_case(some[i], some[count]);
            if (!known)
                dc_append(list, sizeof list, ", ", "%s", some[count++]);
        }
    }
    if (count == 0)
        return DC_FAIL(game->arena->error,
                       "its sales have no participants and no ids, so none can be told to be %s's",
                       producer->name);
    return DC_FAIL(
        game->arena->error,
        "no participant or owner \"%s\" has simple sales of its own; those that do include %s, "
        "and the view participant_shares lists them",
        producer->name, list);
}
