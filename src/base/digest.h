/* SHA-256, in hexadecimal. */
#ifndef DC_BASE_DIGEST_H
#define DC_BASE_DIGEST_H

#include <nettle/sha2.h>
#include <stddef.h>

enum { DC_DIGEST_SIZE = 2 * SHA256_DIGEST_SIZE + 1 };

typedef struct sha256_ctx dc_digest;

void dc_digest_start(dc_digest *digest);
void dc_digest_add(dc_digest *digest, const void *bytes, size_t size);

/* With its end mark, so that two texts cannot run together. NULL counts as empty. */
void dc_digest_add_text(dc_digest *digest, const char *text);
void dc_digest_finish(dc_digest *digest, char out[DC_DIGEST_SIZE]);

#endif
