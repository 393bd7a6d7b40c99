/* The kept day's model, on which the settlement rests, must allow the schedule itself. */
#include "tests/support.h"

#include "market/storage.h"
#include "pricing/task.h"

#include <assert.h>

/* It starts at 10 MWh, charges 30 and spills 30, as its capacity falls from the horizon's last. */
TEST(ON_SQLITE, a_cyclic_store_may_spill_on_the_kept_day_what_its_schedule_does) {
    dc_storage_period periods[] = {{30, 0, 1, 1, .capacity_mwh = 10, .retention = 1},
                                   {30, 0, 1, 1, .capacity_mwh = 100, .retention = 1}};
    dc_storage storage = {"battery", .cyclic = true, .periods = periods};
    dc_pool_outcome pooled = {{2, 1, 1, .bus_count = 1, .storages = {&storage, 1, 1}}};
    dc_storage_fit_limits(&pooled.pool, &storage);
    assert_ok(dc_schedule_new(&pooled.pool, &t.arena, &pooled.schedule));
    assert(pooled.schedule.storages);
    pooled.schedule.storages->output_mw[0] = -30;
    pooled.schedule.storages->spill_mw[0] = 30;
    pooled.schedule.storages->stored_mwh[0] = 10;

    dc_pricing_task task = {.outcome = &(dc_outcome){.pooled = &pooled}, .arena = &t.arena};
    assert_ok(dc_task_start(&task, &(dc_settlement){0}));
    assert_near(task.pool->storages.at->initial_mwh, 10, 1e-9);
    assert_near(task.pool->storages.at->periods->max_spill_mw, 90, 1e-9);
}
