/* Comparing what a client sent with a secret. */
#ifndef DAEMON_SUPPORT_SECRET_H
#define DAEMON_SUPPORT_SECRET_H

#include <stdbool.h>

/* Takes a time that does not depend on how much of `offered` is right. */
bool secret_matches(const char *secret, const char *offered);

#endif
