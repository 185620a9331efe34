#include "daemon/scenarios/check_words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/setup/registers.h"

static bool is_named(const struct check *check, const char *name)
{
    return !check->is_output && strcmp(check->name, name) == 0;
}

/* Such as "the chip's LMD" or "the current". */
static struct words subject(const struct check *check, enum target target)
{
    const char *name = words_name(check->name);
    struct words words = {""};

    if (check->is_output)
        words_add(&words, "the %s", check->name);
    else if (is_named(check, "full"))
        words_add(&words, "%s", target == TARGET_BOTH ? "the gauge" : words_target(target));
    else if (check->of_bench)
        words_add(&words, "%s", name);
    else if (target == TARGET_BOTH)
        words_add(&words, "%s%s", check->reg || check->word ? "" : "the ", name);
    else
        words_add(&words, "%s's %s", words_target(target), name);
    return words;
}

/* A value, or what is wanted, with its unit or as a word. */
static struct words plain_value(const struct check *check, const char *value)
{
    const bool one = strcmp(value, "1") == 0, zero = strcmp(value, "0") == 0;
    struct words words = {""};

    if ((one || zero) && is_named(check, "full"))
        words_add(&words, "%s", one ? "full" : "not full");
    else if ((one || zero) && check->field && bq_field_value(check->field, UINT8_MAX) == 1)
        words_add(&words, "%s", one ? "set" : "clear");
    else
        words_add(&words, "%s%s", value, check->is_output ? "" : words_unit(check->name));
    return words;
}

struct words check_wish(const struct check *check, enum target target)
{
    struct words words = subject(check, target);

    words_add(&words, " is %s", plain_value(check, check->wanted).text);
    return words;
}

/* With mAh first, and no more digits than a person wants, unless they are what fails. */
static struct words plain_finding(const struct check *check, const struct snapshot *bench,
                                  const struct check_finding *found)
{
    const double mah = found->number * snapshot_mah_per_count(bench);
    struct words words = {""};
    char rounded[CHECK_TEXT_SIZE];

    snprintf(rounded, sizeof(rounded), fabs(found->number) < 1000 ? "%.4g" : "%.0f", found->number);
    if (is_named(check, "LMD") || is_named(check, "NAC"))
        words_add(&words, "%.0f mAh (%s)", check->word ? mah : mah * COUNTS_PER_HIGH_BYTE,
                  found->text);
    else if (check->quantity &&
             (found->result == CHECK_HOLDS || !check_allows(check, strtod(rounded, NULL))))
        words = plain_value(check, rounded);
    else
        words = plain_value(check, found->text);
    return words;
}

/* What follows "is". */
static struct words predicate(const struct check *check, const struct snapshot *bench,
                              enum target device, bool plain)
{
    const struct check_finding found = check_find(check, bench, device);
    struct words words = {""};

    if (found.result == CHECK_UNKNOWN)
        words_add(&words, "not known: %s", found.text);
    else
        words_add(&words, "%s", plain ? plain_finding(check, bench, &found).text : found.text);
    if (found.result == CHECK_FAILS && plain)
        words_add(&words, ", but should be %s", plain_value(check, check->wanted).text);
    else if (found.result == CHECK_FAILS)
        words_add(&words, ", expected %s", check->wanted);
    if (check->is_output && bench->outputs[check->output].reason[0])
        words_add(&words, " (%s)", bench->outputs[check->output].reason);
    return words;
}

void check_tell(const struct check *check, const struct snapshot *bench, enum target devices,
                struct words *terse, struct words *plain)
{
    const bool alike =
        devices == TARGET_BOTH && strcmp(predicate(check, bench, TARGET_EMU, true).text,
                                         predicate(check, bench, TARGET_DUT, true).text) == 0;

    for (enum target device = TARGET_EMU; device <= TARGET_DUT; device++) {
        const char *joint = terse->text[0] ? "; " : "";
        const char *owner = check->is_output ? "the" : device == TARGET_EMU ? "emu" : "dut";

        if (!(devices & device))
            continue;
        words_add(terse, "%s%s %s is %s", joint, owner, check->name,
                  predicate(check, bench, device, false).text);
        if (!alike || device == TARGET_EMU)
            words_add(plain, "%s%s is %s", joint, subject(check, alike ? TARGET_BOTH : device).text,
                      predicate(check, bench, device, true).text);
    }
}
