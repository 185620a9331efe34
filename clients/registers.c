/* Single acts on a gauge: read, write, reset, button and break. */
#include <string.h>
#include <strings.h>

#include "clients/commands.h"
#include "clients/device.h"
#include "clients/show.h"
#include "lib/text/text.h"

#define MAH "mah"

/* The reply with the device's name added, since the user may have left the choice to us. */
static json_t *from_device(json_t *reply, const char *device)
{
    json_object_set_new(reply, "device", json_string(device));
    return reply;
}

static struct line describe_value(const json_t *reg)
{
    const long long value = reply_integer(reg, "value");
    struct line line = {""};
    json_t *field;
    size_t i;

    line_add(&line, "%02llXh (%lld)", value, value);
    if (reply_get(reg, MAH))
        line_add(&line, ", %s", show_number(reg, MAH, 0, " mAh").text);
    json_array_foreach (reply_get(reg, "fields"), i, field)
        line_add(&line, "%s%s=%lld", i ? " " : "  ", reply_text(field, "name"),
                 reply_integer(field, "value"));
    return line;
}

static void print_register(const json_t *reg)
{
    struct line name = {""};

    if (reply_get(reg, "name"))
        line_add(&name, "%s", reply_text(reg, "name"));
    else
        line_add(&name, "address %02llXh", reply_integer(reg, "address"));
    print_line("%s%s %s = %s", reply_text(reg, "device"), show_simulated(reg), name.text,
               describe_value(reg).text);
}

static void print_registers(const json_t *reply)
{
    json_t *reg;
    size_t i;

    print_line("%s%s, as a %s:", reply_text(reply, "device"), show_simulated(reply),
               reply_text(reply, "chip"));
    json_array_foreach (reply_get(reply, "registers"), i, reg)
        print_line("  %02llXh %-7s %s", reply_integer(reg, "address"), reply_text(reg, "name"),
                   describe_value(reg).text);
}

static int run_read(const struct cli *cli, struct error *error)
{
    int next;
    const char *device = device_to_read(cli, &next, error);
    json_t *reply;

    if (!device)
        return -1;
    if (next == cli->argument_count) {
        reply = api_get(cli->api, error, "/%s/registers", device);
        return show_reply(cli, from_device(reply, device), print_registers);
    }
    if (next + 1 < cli->argument_count)
        return error_set(error,
                         "'%.40s' is neither emu nor dut; name one register, or none for all",
                         cli->arguments[0]);
    reply =
        api_get(cli->api, error, "/%s/registers/%s", device, api_escape(cli->arguments[next]).text);
    return show_reply(cli, from_device(reply, device), print_register);
}

const struct command command_read = {
    .name = "read",
    .arguments = "[emu|dut] [REGISTER]",
    .summary = "Read one register, or all of them",
    .details =
        "REGISTER is a name, an address such as 0x03, or a counter such as NAC. The default\n"
        "device is the chip, if the bench has one; each read of it is a fresh transaction.",
    .most_arguments = 2,
    .run = run_read,
};

static json_t *body_for_value(const struct cli *cli, struct error *error)
{
    char text[64];
    size_t length = (size_t)snprintf(text, sizeof(text), "%s %s", cli->arguments[2],
                                     cli->argument_count > 3 ? cli->arguments[3] : "");
    double mah;
    long byte;

    length = length < sizeof(text) ? length - (cli->argument_count == 3) : 0;
    text[length] = '\0';
    if (length > strlen(MAH) && strcasecmp(text + length - strlen(MAH), MAH) == 0) {
        length -= strlen(MAH);
        text[length - (text[length - 1] == ' ')] = '\0';
        if (text_to_double(text, &mah))
            return json_pack("{s:f}", MAH, mah);
    } else if (text_to_long(text, &byte)) {
        return json_pack("{s:I}", "value", (json_int_t)byte);
    }
    error_set(error, "'%.40s' is no value; write it as 160, 0xA0 or A0h, or as 1200mAh",
              cli->arguments[2]);
    return NULL;
}

static int run_write(const struct cli *cli, struct error *error)
{
    const char *device = device_to_change(cli, error);
    json_t *body = device ? body_for_value(cli, error) : NULL, *reply;

    if (!body)
        return -1;
    reply = api_send(cli->api, "PUT", body, error, "/%s/registers/%s", device,
                     api_escape(cli->arguments[1]).text);
    return show_reply(cli, from_device(reply, device), print_register);
}

const struct command command_write = {
    .name = "write",
    .arguments = "emu|dut|both REGISTER VALUE",
    .summary = "Write a register, or set NAC or LMD in mAh",
    .details = "VALUE is 160, 0xA0 or A0h; for NAC and LMD it may be 1200mAh, which is rounded to\n"
               "256 counts. A write to the chip is read back where it can be, and the result is\n"
               "printed. Writing to both keeps them comparable. Writing NAC ends a learning cycle.",
    .least_arguments = 3,
    .most_arguments = 4,
    .run = run_write,
};

static int act(const struct cli *cli, const char *action, void (*print)(const json_t *reply),
               struct error *error)
{
    const char *device = device_to_change(cli, error);
    json_t *reply =
        device ? api_send(cli->api, "POST", NULL, error, "/%s/%s", device, action) : NULL;

    return show_reply(cli, from_device(reply, device), print);
}

static void print_reset(const json_t *device)
{
    print_line("%s%s reset: NAC %s, LMD %s, flags %s", reply_text(device, "device"),
               show_simulated(device), show_number(device, "nac_mah", 0, " mAh").text,
               show_number(device, "lmd_mah", 0, " mAh").text,
               show_flags(reply_get(device, "flags")).text);
    if (reply_get(device, "warning"))
        print_line("Warning: %s", reply_text(device, "warning"));
}

static int run_reset(const struct cli *cli, struct error *error)
{
    return act(cli, "reset", print_reset, error);
}

const struct command command_reset = {
    .name = "reset",
    .arguments = "emu|dut|both",
    .summary = "Send the chip's own reset sequence",
    .details = "The gauge reads its straps again, and forgets its charge and its learned capacity.",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_reset,
};

static void print_button(const json_t *device)
{
    print_line("%s%s LEDs: %s", reply_text(device, "device"), show_simulated(device),
               show_leds(device).text);
}

static int run_button(const struct cli *cli, struct error *error)
{
    return act(cli, "button", print_button, error);
}

const struct command command_button = {
    .name = "button",
    .arguments = "emu|dut|both",
    .summary = "Press the display button",
    .details = "A real chip's DISP pin must be wired to the output named disp.",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_button,
};

static void print_break(const json_t *reply)
{
    (void)reply;
    print_line("Sent a break.");
}

static int run_break(const struct cli *cli, struct error *error)
{
    return show_reply(cli, api_send(cli->api, "POST", NULL, error, "/dut/break"), print_break);
}

const struct command command_break = {
    .name = "break",
    .arguments = "",
    .summary = "Send a break on DQ",
    .details = "A break makes the chip drop a half-received command. It changes no register.",
    .run = run_break,
};
