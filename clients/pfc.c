/* Chooses the straps whose programmed full count suits a pack. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "clients/commands.h"
#include "clients/print.h"
#include "lib/setup/setup.h"

#define LEVEL_COUNT (BQ_LEVEL_LED + 1)
#define MAX_CHOICES 256
#define SHOWN_CHOICES 6
/* A gauge that starts above the pack's capacity promises charge that is not there. */
#define EXCESS_WEIGHT 3
#define WORST_MISFIT 0.25

enum display { DISPLAY_ANY, DISPLAY_RELATIVE, DISPLAY_ABSOLUTE };

struct choice {
    struct bq_straps straps;
    struct bq_config config;
    int wired; /* pins that are not left open */
    double mah, misfit;
};

struct chooser {
    const struct bq_chip *chip;
    struct pack_wiring pack;
    double capacity_mah;
    int display;
    size_t count;
    struct choice choices[MAX_CHOICES];
};

/* Of the straps that give one capacity and display, keeps those with the fewest wires. */
static void consider(struct chooser *chooser, struct choice choice)
{
    const struct bq_config *config = &choice.config;
    double ratio;
    size_t i = 0;

    if (chooser->display && config->absolute != (chooser->display == DISPLAY_ABSOLUTE))
        return;
    choice.mah = config->pfc * setup_mah_per_count(config, &chooser->pack);
    ratio = choice.mah / chooser->capacity_mah;
    choice.misfit = ratio > 1 ? EXCESS_WEIGHT * (ratio - 1) : 1 - ratio;
    for (; i < chooser->count; i++) {
        const struct bq_config *other = &chooser->choices[i].config;

        if (other->pfc == config->pfc && other->counts_per_mvh == config->counts_per_mvh &&
            other->absolute == config->absolute)
            break;
    }
    if (i == chooser->count && i < MAX_CHOICES)
        chooser->choices[chooser->count++] = choice;
    else if (i < chooser->count && choice.wired < chooser->choices[i].wired)
        chooser->choices[i] = choice;
}

static int compare_choices(const void *a, const void *b)
{
    const struct choice *left = a, *right = b;

    if (left->misfit != right->misfit)
        return left->misfit < right->misfit ? -1 : 1;
    return left->config.absolute - right->config.absolute;
}

static void try_all_straps(struct chooser *chooser)
{
    const int pins = chooser->chip->pin_count;

    for (unsigned code = 0; code < (unsigned)pow(LEVEL_COUNT, pins); code++) {
        struct choice choice = {.wired = 0};

        for (unsigned pin = 0, rest = code; rest; pin++, rest /= LEVEL_COUNT) {
            choice.straps.level[pin] = rest % LEVEL_COUNT;
            choice.wired += choice.straps.level[pin] != BQ_LEVEL_Z;
        }
        if (bq_chip_configure(chooser->chip, &choice.straps, &choice.config))
            consider(chooser, choice);
    }
    qsort(chooser->choices, chooser->count, sizeof(chooser->choices[0]), compare_choices);
}

static double exact_sense_mohm(const struct chooser *chooser, const struct choice *choice)
{
    return chooser->pack.sense_mohm * choice->mah / chooser->capacity_mah;
}

static void report_json(const struct chooser *chooser, bool fits)
{
    json_t *list = json_array(), *result;

    for (size_t i = 0; i < chooser->count; i++) {
        const struct choice *choice = &chooser->choices[i];
        char straps[SETUP_STRAPS_TEXT_SIZE];

        setup_format_straps(chooser->chip, &choice->straps, straps);
        json_array_append_new(
            list, json_pack("{s:s, s:i, s:i, s:f, s:s, s:i, s:b, s:f}", "straps", straps, "pfc",
                            choice->config.pfc, "counts_per_mvh", choice->config.counts_per_mvh,
                            "mah", round_to(choice->mah, 1), "display",
                            choice->config.absolute ? "absolute" : "relative",
                            "self_discharge_days", choice->config.self_discharge_days,
                            "full_on_reset", choice->config.full_on_reset, "exact_sense_mohm",
                            round_to(exact_sense_mohm(chooser, choice), 3)));
    }
    result = json_pack("{s:s, s:f, s:f, s:b, s:o}", "chip", chooser->chip->name, "capacity_mah",
                       chooser->capacity_mah, "sense_mohm", chooser->pack.sense_mohm, "fits", fits,
                       "choices", list);
    print_json(result);
    json_decref(result);
}

static void report_text(const struct chooser *chooser, bool fits)
{
    char straps[SETUP_STRAPS_TEXT_SIZE];

    print_line("%g mAh through %g mOhm is %.4g mVh. The %s's nearest settings:",
               chooser->capacity_mah, chooser->pack.sense_mohm,
               chooser->capacity_mah * chooser->pack.sense_mohm / 1000, chooser->chip->name);
    print_blank();
    print_line("     mAh  of pack    PFC  scale    display   exact with  straps");
    for (size_t i = 0; i < chooser->count && i < SHOWN_CHOICES; i++) {
        const struct choice *choice = &chooser->choices[i];

        setup_format_straps(chooser->chip, &choice->straps, straps);
        print_line("%8.0f  %5.0f %%  %5u  1/%-5u  %-8s  %5.3g mOhm  %s", choice->mah,
                   100 * choice->mah / chooser->capacity_mah, choice->config.pfc,
                   choice->config.counts_per_mvh, choice->config.absolute ? "absolute" : "relative",
                   exact_sense_mohm(chooser, choice), straps);
    }
    print_blank();
    setup_format_straps(chooser->chip, &chooser->choices[0].straps, straps);
    if (fits)
        print_line("Use %s", straps);
    else
        print_line("None suits this pack. Change the sense resistor: %.3g mOhm suits %s",
                   exact_sense_mohm(chooser, &chooser->choices[0]), straps);
}

static int run(const struct cli *cli, struct error *error)
{
    static const char *const displays[] = {"any", "relative", "absolute", NULL};
    const char *chip = cli_text(cli, "chip"), *display = cli_text(cli, "display");
    struct chooser chooser = {.chip = chip ? setup_find_chip(chip, error) : bq_chip_at(0)};
    bool fits;

    if (!chooser.chip)
        return error_prefix(error, "--chip");
    if (cli_number(cli, "capacity-mah", 1, 1e7, &chooser.capacity_mah, error) < 0 ||
        cli_number(cli, "sense-mohm", 0.01, 100000, &chooser.pack.sense_mohm, error) < 0 ||
        (display && (chooser.display = cli_choose("--display", display, displays, error)) < 0))
        return -1;
    if (chooser.capacity_mah == 0 || chooser.pack.sense_mohm == 0)
        return error_set(error, "give both --capacity-mah and --sense-mohm");
    try_all_straps(&chooser);
    if (chooser.count == 0)
        return error_set(error, "the %s has no %s display", chooser.chip->name, display);
    fits = chooser.choices[0].misfit <= WORST_MISFIT;
    if (cli->json)
        report_json(&chooser, fits);
    else
        report_text(&chooser, fits);
    return fits ? OUTCOME_PASSED : OUTCOME_FAILED;
}

static const struct cli_option options[] = {
    {"capacity-mah", "N", "The pack's rated capacity"},
    {"sense-mohm", "N", "The sense resistor"},
    {"chip", "NAME", "The gauge (the daemon's default)"},
    {"display", "MODE", "relative (to LMD), absolute (to PFC) or any"},
    {NULL, NULL, NULL},
};

const struct command command_pfc = {
    .name = "pfc",
    .arguments = "",
    .summary = "Choose the straps for a pack and sense resistor, with no daemon",
    .details = "Lists the programmed full counts nearest to the pack, best first. One a little\n"
               "below the rated capacity goes before one above it. Exits 1 if none is within\n"
               "25 % below or 8 % above, and then names a sense resistor that would do.",
    .options = options,
    .offline = true,
    .run = run,
};
