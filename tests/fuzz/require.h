/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_REQUIRE_H
#define TESTS_FUZZ_REQUIRE_H

#include <assert.h>
#include <jansson.h>
#include <stdint.h>

#include "lib/text/error.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A refusal goes into JSON and into the log, so it must say something, in valid UTF-8. */
static inline void require_message(const struct error *error)
{
    json_t *text = json_string(error->text);

    assert(text && error->text[0]);
    json_decref(text);
}

#endif
