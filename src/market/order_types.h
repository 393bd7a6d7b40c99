/* The types of order that are accepted or rejected as a whole, and the terms that each may state.
 * How the engine treats a type is in its file of src/auction/orders/. */
#ifndef DC_MARKET_ORDER_TYPES_H
#define DC_MARKET_ORDER_TYPES_H

#include <stdbool.h>

typedef enum {
    DC_NO_TERMS = 0,
    DC_WITH_START_WINDOW = 1 << 0, /* the auction chooses its first period */
    DC_WITH_PRICED_STEPS = 1 << 1, /* a complex order: each step follows its period's price */
    DC_WITH_MINIMUM_VOLUMES = 1 << 2,
    DC_WITH_FIXED_TERM = 1 << 3,
    DC_WITH_VARIABLE_TERM = 1 << 4,
    DC_WITH_SCHEDULED_STOP = 1 << 5,
} dc_order_term;

/* A type's constant, its file, its name in files and views, and its terms. The complex ones come
 * last. */
#define DC_ORDER_TYPES(X)                                                                          \
    X(DC_BLOCK, block, "block", DC_NO_TERMS)                                                       \
    X(DC_FLEXIBLE, flexible, "flexible", DC_WITH_START_WINDOW)                                     \
    X(DC_SCALABLE, scalable, "scalable",                                                           \
      DC_WITH_PRICED_STEPS | DC_WITH_MINIMUM_VOLUMES | DC_WITH_FIXED_TERM |                        \
          DC_WITH_SCHEDULED_STOP)                                                                  \
    X(DC_MINIMUM_INCOME, minimum_income, "minimum-income",                                         \
      DC_WITH_PRICED_STEPS | DC_WITH_FIXED_TERM | DC_WITH_VARIABLE_TERM | DC_WITH_SCHEDULED_STOP)  \
    X(DC_GRADIENT, gradient, "gradient", DC_WITH_PRICED_STEPS)

#define DC_ORDER_TYPE_CONSTANT(constant, file, name, terms) constant,
typedef enum { DC_ORDER_TYPES(DC_ORDER_TYPE_CONSTANT) } dc_order_type;

/* In the enum's order, ended by NULL. */
extern const char *const dc_order_type_names[];

bool dc_order_type_has(dc_order_type type, dc_order_term term);

#endif
