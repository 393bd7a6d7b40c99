/* What is behind the public handle. */
#ifndef DC_HANDLE_H
#define DC_HANDLE_H

#include "store/store.h"

struct dayclear {
    dc_store store;
    dc_error error;
    dc_arena arena; /* owns the address's strings */
    atomic_bool stop;
    bool open;
};

#endif
