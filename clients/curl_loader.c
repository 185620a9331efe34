#include "clients/curl_loader.h"

#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

#include "lib/text/text.h"

static const struct {
    const char *name;
    size_t offset;
} functions[] = {
#define LIBCURL_ROW(name) {"curl_" #name, offsetof(struct libcurl, name)},
    LIBCURL_FUNCTIONS(LIBCURL_ROW)
#undef LIBCURL_ROW
};

int libcurl_load(struct libcurl *curl, struct error *error)
{
    void *library = dlopen("libcurl.so.4", RTLD_LAZY);

    if (!library)
        library = dlopen("libcurl-gnutls.so.4", RTLD_LAZY);
    if (!library)
        return error_set(error, "cannot load libcurl (%s); install the package libcurl4",
                         dlerror());
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        void *function = dlsym(library, functions[i].name);

        if (!function)
            return error_set(error, "this libcurl lacks %s; install 7.63 or later",
                             functions[i].name);
        memcpy((char *)curl + functions[i].offset, &function, sizeof(function));
    }
    return 0;
}
