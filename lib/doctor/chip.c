/* The link, and whether the chip is the configured one. */
#include "lib/doctor/checks.h"
#include "lib/setup/setup.h"
#include "lib/text/text.h"

struct readings {
    struct bq_read reads[BQ_MAX_FIT_READS];
    size_t count;
};

/* Silence is a fault only at an address that every chip has. */
static bool every_chip_answers(uint8_t address)
{
    for (size_t i = 0; bq_chip_at(i); i++) {
        const struct bq_register *reg = bq_chip_register_at(bq_chip_at(i), address);

        if (!reg || !reg->readable)
            return false;
    }
    return true;
}

/* `silent` gets a register of `chip` that gave no reply, if there is one. */
static int read_all(const struct doctor *doctor, const struct bq_chip *chip,
                    struct readings *readings, const struct bq_register **silent,
                    struct error *error)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);

    for (size_t i = 0; i < count; i++) {
        const int value = doctor->read(doctor->context, addresses[i], error);
        const struct bq_register *reg = bq_chip_register_at(chip, addresses[i]);

        if (value >= 0)
            readings->reads[readings->count++] = (struct bq_read){addresses[i], (uint8_t)value};
        else if (error->kind != ERROR_NO_REPLY || every_chip_answers(addresses[i]))
            return -1;
        else if (reg && reg->readable)
            *silent = reg;
    }
    return 0;
}

static void check_fit(struct doctor *doctor, const struct bq_chip *chip,
                      const struct bq_straps *straps, const struct readings *readings)
{
    char others[ERROR_TEXT_SIZE] = "";
    const char *reason, *unused;
    const enum bq_fit fit = bq_chip_fit(chip, straps, readings->reads, readings->count, &reason);

    if (fit == BQ_FIT_YES) {
        doctor_report(doctor, "chip", FINDING_OK, "Nothing in its registers speaks against a %s.",
                      chip->name);
        return;
    }
    for (size_t i = 0; bq_chip_at(i); i++)
        if (bq_chip_fit(bq_chip_at(i), NULL, readings->reads, readings->count, &unused) ==
            BQ_FIT_YES)
            text_list_add(others, sizeof(others), bq_chip_at(i)->name);
    doctor_report(
        doctor, "chip", fit == BQ_FIT_NO ? FINDING_FAULT : FINDING_WARNING,
        "Its registers %s the configured %s. %s%s%s%s Check which chip and straps are chosen "
        "before you write to it.",
        fit == BQ_FIT_NO ? "do not fit" : "may not fit", chip->name, reason,
        others[0] ? " With the right straps they would fit: " : "", others, others[0] ? "." : "");
}

/* A listener cannot ask, so its own word on the link is all that there is. */
static void check_listener(struct doctor *doctor, const json_t *status)
{
    json_t *problem;
    size_t i;

    if (reply_is(status, "dut.link", "ok"))
        doctor_report(doctor, "link", FINDING_OK, "Another host and its chip are heard.");
    json_array_foreach (reply_get(status, "problems"), i, problem)
        if (reply_is(problem, "name", "link"))
            doctor_report(doctor, "link",
                          reply_is(status, "dut.link", "quiet") ? FINDING_WARNING : FINDING_FAULT,
                          "%s", reply_text(problem, "text"));
}

void doctor_check_chip(struct doctor *doctor, const json_t *status)
{
    const json_t *dut = reply_get(status, "dut");
    const struct bq_register *silent = NULL;
    struct readings readings = {.count = 0};
    const struct bq_chip *chip;
    struct bq_straps straps;
    struct error error;

    if (!dut) {
        doctor_report(doctor, "link", FINDING_NOTE,
                      "There is no DQ host; set dq.host to the GPIO line or serial adapter of a "
                      "chip to test.");
        return;
    }
    if (reply_is(dut, "via", "listen")) {
        check_listener(doctor, status);
        return;
    }
    if (!(chip = setup_find_chip(reply_text(status, "chip"), &error)) ||
        setup_parse_straps(chip, show_straps(reply_get(status, "straps")).text, &straps, &error) <
            0) {
        doctor_report(doctor, "chip", FINDING_FAULT, "%s. Update this client.", error.text);
        return;
    }
    if (read_all(doctor, chip, &readings, &silent, &error) < 0) {
        doctor_report(doctor, "link", FINDING_FAULT, "%s", error.text);
        return;
    }
    if (reply_true(dut, "simulated"))
        doctor_report(doctor, "link", FINDING_NOTE,
                      "The chip and its wire are simulated; set dq.host to reach a real one.");
    else if (reply_true(dut, "own_slave"))
        doctor_report(doctor, "link", FINDING_NOTE,
                      "The daemon's own slave answers, through the jumper, and no real chip.");
    else
        doctor_report(doctor, "link", FINDING_OK, "The chip answers.");
    if (silent)
        doctor_report(
            doctor, "chip", FINDING_FAULT,
            "It does not answer at %02Xh, where a %s has %s. Check which chip is chosen before you "
            "write to it.",
            silent->address, chip->name, silent->name);
    else
        check_fit(doctor, chip, &straps, &readings);
}
