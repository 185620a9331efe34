/* Lists the straps that suit a pack. */
#include "clients/commands.h"
#include "clients/print.h"
#include "lib/setup/straps_json.h"

#define SHOWN_CHOICES 6

static json_t *straps_as_line(const struct bq_chip *chip, const struct bq_straps *straps)
{
    char text[SETUP_STRAPS_TEXT_SIZE];

    setup_format_straps(chip, straps, text);
    return json_string(text);
}

static void report_json(const struct straps_chooser *chooser)
{
    json_t *result = straps_choices_to_json(chooser, straps_as_line);

    print_json(result);
    json_decref(result);
}

static void report_text(const struct straps_chooser *chooser)
{
    char straps[SETUP_STRAPS_TEXT_SIZE];

    print_line("%g mAh through %g mOhm is %.4g mVh. The %s's nearest settings:",
               chooser->capacity_mah, chooser->sense_mohm,
               chooser->capacity_mah * chooser->sense_mohm / 1000, chooser->chip->name);
    print_blank();
    print_line("     mAh  of pack  learns up to    PFC  scale    display   exact with  straps");
    for (size_t i = 0; i < chooser->count && i < SHOWN_CHOICES; i++) {
        const struct straps_choice *choice = &chooser->choices[i];

        setup_format_straps(chooser->chip, &choice->straps, straps);
        print_line("%8.0f  %5.0f %%  %8.0f mAh  %5u  1/%-5u  %-8s  %5.3g mOhm  %s", choice->mah,
                   100 * choice->mah / chooser->capacity_mah, choice->most_mah, choice->config.pfc,
                   choice->config.counts_per_mvh, choice->config.absolute ? "absolute" : "relative",
                   choice->exact_sense_mohm, straps);
    }
    print_blank();
    setup_format_straps(chooser->chip, &chooser->choices[0].straps, straps);
    if (chooser->fits)
        print_line("Use %s", straps);
    else
        print_line("None suits this pack. Change the sense resistor: %.3g mOhm suits %s",
                   chooser->choices[0].exact_sense_mohm, straps);
}

static int run(const struct cli *cli, struct error *error)
{
    static const char *const displays[] = {"any", "relative", "absolute", NULL};
    const char *chip = cli_text(cli, "chip"), *display = cli_text(cli, "display");
    struct straps_chooser chooser = {.chip = chip ? setup_find_chip(chip, error) : bq_chip_at(0)};
    int shown = STRAPS_ANY;

    if (!chooser.chip)
        return error_prefix(error, "--chip");
    if (cli_number(cli, "capacity-mah", STRAPS_MIN_MAH, STRAPS_MAX_MAH, &chooser.capacity_mah,
                   error) < 0 ||
        cli_number(cli, "sense-mohm", STRAPS_MIN_MOHM, STRAPS_MAX_MOHM, &chooser.sense_mohm,
                   error) < 0 ||
        (display && (shown = cli_choose("--display", display, displays, error)) < 0))
        return -1;
    if (chooser.capacity_mah == 0 || chooser.sense_mohm == 0)
        return error_set(error, "give both --capacity-mah and --sense-mohm");
    chooser.display = shown;
    straps_rank(&chooser);
    if (chooser.count == 0)
        return error_set(error, "the %s has no %s display", chooser.chip->name, display);
    if (cli->json)
        report_json(&chooser);
    else
        report_text(&chooser);
    return chooser.fits ? OUTCOME_PASSED : OUTCOME_FAILED;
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
