/* Backing a chip's registers up, and writing them back. */
#include <string.h>

#include "clients/choose.h"
#include "clients/commands.h"
#include "lib/text/text.h"

#define COLUMNS "%6s  %-24s %-5s %-8s %-8s %s%s"

static struct line show_kept(const json_t *registers)
{
    static const char *const names[] = {"BATID", "LMD", "DMF", "VTS"};
    struct line line = {""};

    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (reply_get(registers, names[i]))
            line_add(&line, "%s%s %02llXh", line.text[0] ? ", " : "", names[i],
                     (unsigned long long)reply_integer(registers, names[i]));
    return line;
}

static struct line show_backup(const json_t *backup)
{
    struct line line = {""};

    line_add(&line, "full at %s; %s%s", show_number(backup, "lmd_mah", 0, " mAh").text,
             show_kept(reply_get(backup, "registers")).text,
             reply_true(backup, "blank") ? ", as after power-on" : "");
    return line;
}

static void print_taken(const json_t *backup)
{
    print_line("Backup %lld of the %s%s: %s.", reply_integer(backup, "id"),
               reply_text(backup, "chip"), show_simulated(backup), show_backup(backup).text);
    if (reply_get(backup, "warning"))
        print_line("Warning: %s", reply_text(backup, "warning"));
    if (!reply_get(backup, "pack_id"))
        print_line("No pack's record is on the bench, so note its number: `bqbench restore %lld`.",
                   reply_integer(backup, "id"));
}

static void print_list(const json_t *reply)
{
    json_t *backup;
    size_t i;

    json_array_foreach (reply_get(reply, "backups"), i, backup) {
        if (i == 0)
            print_line(COLUMNS, "backup", "taken", "pack", "chip", "for a", "registers", "");
        print_line(COLUMNS, show_number(backup, "id", 0, "").text, show_date(backup, "taken_at"),
                   show_number(backup, "pack_id", 0, "").text, reply_text(backup, "chip"),
                   reply_text(backup, "reason"), show_backup(backup).text, show_simulated(backup));
    }
    if (i == 0)
        print_line("No backup was found.");
}

static void print_deleted(const json_t *reply)
{
    print_line("Deleted backup %lld.", reply_integer(reply, "deleted"));
}

static long backup_number(const char *word, struct error *error)
{
    long id;

    if (text_to_long(word, &id) && id > 0)
        return id;
    return error_set(error, "'%.40s' is not a backup's number; `bqbench backup list` has them",
                     word);
}

static int run_backup(const struct cli *cli, struct error *error)
{
    enum { TAKE, LIST, DELETE };
    static const char *const actions[] = {"take", "list", "delete", NULL};
    const int action =
        cli->argument_count ? cli_choose("backup", cli->arguments[0], actions, error) : TAKE;
    struct line query = {""};
    long id;

    if (action < 0)
        return -1;
    if ((action == DELETE) != (cli->argument_count > 1))
        return error_set(error, "delete takes a backup's number, and the others none");
    if (action != LIST && cli_text(cli, "pack"))
        return error_set(error, "--pack is for list; a backup belongs to the pack on the bench");
    if (action == TAKE)
        return show_reply(cli, api_send(cli->api, "POST", NULL, error, "/dut/backup"), print_taken);
    if (action == LIST)
        return choose_pack_option(cli, &query, error) < 0
                   ? -1
                   : show_reply(cli, api_get(cli->api, error, "/backups?limit=100%s", query.text),
                                print_list);
    if ((id = backup_number(cli->arguments[1], error)) < 0)
        return -1;
    return show_reply(cli, api_send(cli->api, "DELETE", NULL, error, "/backups/%ld", id),
                      print_deleted);
}

static const struct cli_option backup_options[] = {
    {"pack", "PACK", "List only this pack's, or with none those of no pack"},
    {NULL, NULL, NULL},
};

const struct command command_backup = {
    .name = "backup",
    .arguments = "[take | list | delete BACKUP]",
    .summary = "Keep the chip's registers with the pack on the bench",
    .details =
        "Do this before changing cells: without its supply the chip forgets BATID, LMD, DMF\n"
        "and VTS. It only reads. The bench also takes one before the first write to a chip.",
    .options = backup_options,
    .most_arguments = 2,
    .run = run_backup,
};

static void print_restored(const json_t *reply)
{
    const json_t *backup = reply_get(reply, "backup");
    const struct line written = show_kept(reply_get(reply, "written"));

    print_line("Wrote %s from backup %lld%s, taken %s.",
               written.text[0] ? written.text : "nothing, as the chip has no such register,",
               reply_integer(backup, "id"), show_simulated(backup), show_date(backup, "taken_at"));
}

static int run_restore(const struct cli *cli, struct error *error)
{
    const long id = cli->argument_count ? backup_number(cli->arguments[0], error) : 0;
    const char *only = cli_text(cli, "only");
    char names[64], *rest;
    json_t *registers;

    if (id < 0)
        return -1;
    text_copy(names, sizeof(names), only ? only : "");
    text_sanitize(names);
    registers = only ? json_array() : NULL;
    for (char *name = strtok_r(names, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
        json_array_append_new(registers, json_string(name));
    return show_reply(cli,
                      api_send(cli->api, "POST",
                               json_pack("{s:o*, s:o*}", "id", id ? json_integer(id) : NULL,
                                         "registers", registers),
                               error, "/dut/restore"),
                      print_restored);
}

static const struct cli_option restore_options[] = {
    {"only", "NAMES", "Such as BATID,DMF (all that the chip has)"},
    {NULL, NULL, NULL},
};

const struct command command_restore = {
    .name = "restore",
    .arguments = "[BACKUP]",
    .summary = "Write BATID, LMD, DMF and VTS back to the chip",
    .details =
        "The default is the best backup of the pack on the bench: one that you took in the\n"
        "last day, or else the newest that is not of a chip just powered on. It goes only to\n"
        "the same kind of chip. After new cells, run re-cell, which also teaches LMD; or with\n"
        "a chip alone, restore and then give the new capacity: `write dut LMD 2000mAh`.",
    .options = restore_options,
    .most_arguments = 1,
    .run = run_restore,
};
