#include "clients/device.h"

#include "clients/api.h"
#include "lib/reply/reply.h"
#include "lib/text/text.h"

static const char *const devices[] = {"emu", "dut", "both", NULL};

const char *device_to_read(const struct cli *cli, int *next, struct error *error)
{
    const int named = cli->argument_count ? text_find(devices, cli->arguments[0]) : -1;
    json_t *status;
    bool has_chip;

    *next = named >= 0;
    if (named >= 0)
        return devices[named];
    if (!(status = api_get(cli->api, error, "/status")))
        return NULL;
    has_chip = reply_get(status, "dut");
    json_decref(status);
    return devices[has_chip];
}

const char *device_to_change(const struct cli *cli, struct error *error)
{
    const int named = cli_choose("name the device first", cli->arguments[0], devices, error);

    return named < 0 ? NULL : devices[named];
}
