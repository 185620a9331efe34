/* Comparing what a client sent with a secret. */
#ifndef LIB_TEXT_SECRET_H
#define LIB_TEXT_SECRET_H

#include <stdbool.h>

/* Takes a time that does not depend on how much of `offered` is right. */
bool secret_matches(const char *secret, const char *offered);

#endif
