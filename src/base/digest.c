/* SHA-256 digests, computed by Nettle. */
#include "base/digest.h"

#include <nettle/base16.h>
#include <string.h>

void dc_digest_start(dc_digest *digest) {
    sha256_init(digest);
}

void dc_digest_add(dc_digest *digest, const void *bytes, size_t size) {
    sha256_update(digest, size, bytes);
}

void dc_digest_add_text(dc_digest *digest, const char *text) {
    text = text ? text : "";
    dc_digest_add(digest, text, strlen(text) + 1);
}

void dc_digest_finish(dc_digest *digest, char out[DC_DIGEST_SIZE]) {
    uint8_t raw[SHA256_DIGEST_SIZE];
    sha256_digest(digest, sizeof raw, raw);
    base16_encode_update(out, sizeof raw, raw);
    out[DC_DIGEST_SIZE - 1] = '\0';
}
