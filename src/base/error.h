/* A status goes back to the caller; its message goes into a dc_error. */
#ifndef DC_BASE_ERROR_H
#define DC_BASE_ERROR_H

#include "dayclear.h"

#include <stdarg.h>

#define DC_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define DC_COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { DC_MESSAGE_SIZE = 1024 };

typedef dayclear_status dc_status;

typedef struct {
    char message[DC_MESSAGE_SIZE];
    bool numerical; /* rounding defeated a solver, and nothing else is wrong */
} dc_error;

/* The arguments may include the error's present message. Passwords in URLs are blanked. */
void dc_error_set(dc_error *error, const char *format, ...) DC_PRINTF(2, 3);
void dc_error_vset(dc_error *error, const char *format, va_list arguments) DC_PRINTF(2, 0);

/* "WHAT: cause", from errno. */
void dc_error_set_system(dc_error *error, const char *what);

#define DC_FAIL(error, ...) (dc_error_set(error, __VA_ARGS__), (dc_status)DAYCLEAR_FAILED)
#define DC_MISUSE(error, ...) (dc_error_set(error, __VA_ARGS__), (dc_status)DAYCLEAR_MISUSE)
#define DC_FAIL_SYSTEM(error, what) (dc_error_set_system(error, what), (dc_status)DAYCLEAR_FAILED)
#define DC_FAIL_NUMERICALLY(error, ...)                                                            \
    (dc_error_set(error, __VA_ARGS__), (error)->numerical = true, (dc_status)DAYCLEAR_FAILED)
#define DC_NO_MEMORY(error) DC_FAIL(error, "out of memory")
#define DC_INTERRUPTED(error) (dc_error_set(error, "interrupted"), (dc_status)DAYCLEAR_INTERRUPTED)

static inline bool dc_failed_numerically(dc_status status, const dc_error *error) {
    return status == DAYCLEAR_FAILED && error->numerical;
}

/* For functions that own nothing to clean up. */
#define DC_TRY(call)                                                                               \
    do {                                                                                           \
        dc_status tried_ = (call);                                                                 \
        if (tried_ != DAYCLEAR_OK)                                                                 \
            return tried_;                                                                         \
    } while (0)

#endif
