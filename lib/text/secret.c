#include "lib/text/secret.h"

#include <string.h>

bool secret_matches(const char *secret, const char *offered)
{
    const size_t length = strlen(secret), offered_length = strlen(offered);
    volatile size_t difference = length ^ offered_length;

    for (size_t i = 0; i < offered_length; i++)
        difference |= (unsigned char)(secret[i % (length + 1)] ^ offered[i]);
    return difference == 0;
}
