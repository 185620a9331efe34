#include "lib/identify/advice.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "lib/text/text.h"

#define LIST_SIZE 128
#define BQ2012_CHG 0x04  /* in FLGS1 */
#define BQ2014_DONE 0x20 /* in PPD; it reads 1 where the pin is wired as it must be */

json_t *advice_headline(const struct identity *identity)
{
    const struct candidate *best = identity->candidates;
    const size_t count = identify_best_count(identity);
    char chips[LIST_SIZE] = "";

    if (count == 0)
        return json_string("No chip that bqbench knows fits what was read. Check the wiring, and "
                           "the chip's marking.");
    for (size_t i = 0; i < count; i++)
        if (i == 0 || best[i].chip != best[i - 1].chip)
            snprintf(chips + strlen(chips), sizeof(chips) - strlen(chips), "%s%s",
                     i ? " or a " : "", best[i].chip->name);
    if (best->likelihood != LIKELY)
        return json_sprintf(
            "No chip fits well; the nearest is a %s. Check its marking before you write to it.",
            chips);
    if (best[count - 1].chip != best->chip)
        return json_sprintf("It may be a %s; what was read does not tell which.", chips);
    if (count > 1)
        return json_sprintf("It reads like a %s; %zu ways of strapping fit equally well.", chips,
                            count);
    return json_sprintf("It reads like a %s.", chips);
}

static void say(json_t *notes, const char *text)
{
    json_array_append_new(notes, json_string(text));
}

/* The bq2012 and bq2014 are not emulated. What is known of them agrees with the bq2010's map. */
static void tell_of_sisters(json_t *notes, const struct evidence *seen, const struct bq_chip *chip)
{
    const int flags1 = evidence_at(seen, bq_chip_register(chip, BQ_FLGS1)->address);
    const int ppd = evidence_register(seen, chip, BQ_PPD);

    say(notes, "Reading cannot tell a bq2012 or a bq2014 from a bq2010, and their straps may mean "
               "other capacities. Look at the marking.");
    if (flags1 >= 0 && flags1 & BQ2012_CHG)
        say(notes,
            "Bit 2 of FLGS1 is set, which hints at a bq2012: only that uses it, for its CHG pin.");
    if (ppd >= 0 && !(ppd & BQ2014_DONE))
        say(notes,
            "Bit 5 of PPD is clear, which speaks against a bq2014: its DONE pin is pulled low.");
}

static void tell_of_gaps(json_t *notes, const struct evidence *seen)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t wanted = bq_fit_addresses(addresses),
                 known = seen->read_count + seen->silent_count;

    if (known < wanted)
        json_array_append_new(
            notes, json_sprintf("Only %zu of the %zu addresses that tell chips apart were read.",
                                known, wanted));
}

static void tell_of_pins(json_t *notes, const struct candidate *best)
{
    char pins[LIST_SIZE] = "";

    for (size_t pin = 0; pin < best->chip->pin_count; pin++)
        if (!(best->known_pins & 1U << pin))
            text_list_add(pins, sizeof(pins), best->chip->pins[pin].name);
    if (pins[0])
        json_array_append_new(
            notes, json_sprintf("Reading cannot tell how these pins of a %s are strapped: %s.",
                                best->chip->name, pins));
}

static void tell_of_ties(json_t *notes, const struct evidence *seen,
                         const struct identity *identity)
{
    const struct candidate *best = identity->candidates;
    bool scales_differ = false;

    for (size_t i = 1; i < identify_best_count(identity); i++)
        scales_differ |= best[i].config.counts_per_mvh != best->config.counts_per_mvh;
    if (scales_differ && (!isnan(seen->mean_sr_uv) || !isnan(seen->flags_sr_uv)))
        say(notes, "These count at different scales. To tell which, draw a steady current that "
                   "gives 5 mV or more "
                   "at SR, with the gauge neither full nor empty, and identify again.");
    else if (scales_differ)
        say(notes, "These count at different scales. To tell which, draw a steady current with the "
                   "gauge neither full nor empty, and "
                   "identify again with your meter's reading and the sense resistor's value.");
    if (identify_best_count(identity) > 1 && !bq_chip_register(best->chip, BQ_PPD))
        say(notes, "This chip does not report its straps: look at the board. A reset would show "
                   "them too, by "
                   "setting LMD to their full count, but it forgets the learned capacity; take a "
                   "backup first.");
}

static void tell_of_resistor(json_t *notes, const struct evidence *seen,
                             const struct resistor *resistor)
{
    if (!isnan(resistor->mohm)) {
        json_array_append_new(
            notes,
            json_sprintf(
                "Against your meter, the sense resistor is %.3g mOhm, give or take %.2g, by %s.",
                resistor->mohm, resistor->uncertainty_mohm,
                resistor->by_chip ? "how fast the chip counts, if it is healthy"
                                  : "the voltage across it"));
        if (fabs(resistor->mohm - seen->sense_mohm) > resistor->uncertainty_mohm)
            json_array_append_new(
                notes, json_sprintf("That is not the %g mOhm that you gave.", seen->sense_mohm));
    } else if (isnan(seen->meter_ma)) {
        if (isnan(seen->sense_mohm))
            say(notes, "Capacities in mAh depend on the sense resistor. To measure it, draw a "
                       "steady current "
                       "through a meter, and identify again with the meter's reading.");
    } else if (!isnan(seen->mean_sr_uv)) {
        say(notes, "There is under 1 mV across the sense resistor, too little to measure it by. "
                   "Check the sense leads, or draw more current.");
    } else if (isnan(seen->counts_per_s)) {
        say(notes, "The sense resistor was not measured: NAC must be watched while it is between "
                   "empty and full, and while no flag changes.");
    } else {
        say(notes, "The sense resistor has no one figure: either NAC moved too little, so watch "
                   "for longer or draw "
                   "more current, or it depends on which candidate the chip is.");
    }
}

json_t *advice_notes(const struct evidence *seen, const struct identity *identity,
                     const struct resistor *resistor)
{
    const struct candidate *best = identity->candidates;
    json_t *notes = json_array();

    if (identity->count > 0) {
        say(notes, "These chips have no ID register, so a fit is no proof.");
        tell_of_gaps(notes, seen);
        if (bq_chip_register(best->chip, BQ_DMF))
            tell_of_sisters(notes, seen, best->chip);
        tell_of_pins(notes, best);
        tell_of_ties(notes, seen, identity);
    }
    tell_of_resistor(notes, seen, resistor);
    return notes;
}
