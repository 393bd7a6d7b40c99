/* The names and terms of the order types, from the list in order_types.h. */
#include "market/order_types.h"

#include <stddef.h>

#define NAME(constant, file, name, terms) name,
const char *const dc_order_type_names[] = {DC_ORDER_TYPES(NAME) NULL};

#define TERMS(constant, file, name, terms) terms,
static const unsigned terms_of[] = {DC_ORDER_TYPES(TERMS)};

bool dc_order_type_has(dc_order_type type, dc_order_term term) {
    return (terms_of[type] & term) != 0;
}
