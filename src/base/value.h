/* A typed value, as it passes to and from a database or comes from a cell of a file. */
#ifndef DC_BASE_VALUE_H
#define DC_BASE_VALUE_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { DC_NULL, DC_INTEGER, DC_REAL, DC_TEXT, DC_REALS } dc_type;

/* Text and arrays are borrowed. */
typedef struct {
    dc_type type;
    uint32_t count; /* of reals */
    union {
        int64_t integer;
        double real;
        const char *text;
        const void *reals; /* aligned only in a dc_result */
    };
} dc_value;

typedef struct {
    const dc_value *at;
    size_t count;
} dc_values;

#define DC_VALUES(...)                                                                             \
    ((dc_values){(const dc_value[]){__VA_ARGS__},                                                  \
                 sizeof((const dc_value[]){__VA_ARGS__}) / sizeof(dc_value)})
#define DC_NO_VALUES ((dc_values){NULL, 0})

static inline dc_value dc_int(int64_t integer) {
    return (dc_value){DC_INTEGER, .integer = integer};
}

/* NAN, like a NULL pointer below, stands for SQL's NULL. */
static inline dc_value dc_real(double real) {
    return (dc_value){isnan(real) ? DC_NULL : DC_REAL, .real = real};
}

/* Adding zero turns -0 into 0. */
static inline dc_value dc_amount(double amount) {
    return dc_real(amount + 0.0);
}

static inline dc_value dc_text(const char *text) {
    return (dc_value){text ? DC_TEXT : DC_NULL, .text = text};
}

static inline dc_value dc_text_unless_empty(const char *text) {
    return dc_text(text && *text ? text : NULL);
}

static inline dc_value dc_reals(const void *reals, size_t count) {
    return (dc_value){reals ? DC_REALS : DC_NULL, (uint32_t)count, .reals = reals};
}

static inline int64_t dc_as_int(dc_value value) {
    return value.type == DC_INTEGER ? value.integer : 0;
}

static inline double dc_as_real(dc_value value) {
    return value.type == DC_REAL      ? value.real
           : value.type == DC_INTEGER ? (double)value.integer
                                      : NAN;
}

/* Empty for NULL. */
static inline const char *dc_as_text(dc_value value) {
    return value.type == DC_TEXT ? value.text : "";
}

#endif
