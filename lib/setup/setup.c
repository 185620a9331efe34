#include "lib/setup/setup.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lib/text/text.h"

#define CHOICES_SIZE 128
#define WORD_SIZE 32
#define BLANKS " \t\r\n"
#define SEPARATORS BLANKS ",;"

/* By enum bq_level. */
static const char *const level_names[] = {"Z", "L", "H", "LED", NULL};

const struct bq_chip *setup_find_chip(const char *name, struct error *error)
{
    char choices[CHOICES_SIZE] = "";

    for (size_t i = 0; bq_chip_at(i); i++) {
        if (strcasecmp(name, bq_chip_at(i)->name) == 0)
            return bq_chip_at(i);
        text_list_add(choices, sizeof(choices), bq_chip_at(i)->name);
    }
    error_set(error, "unknown chip '%.40s'; the choices are %s", name, choices);
    return NULL;
}

static int find_pin(const struct bq_chip *chip, const char *name, struct error *error)
{
    char choices[CHOICES_SIZE] = "";

    for (int pin = 0; pin < chip->pin_count; pin++) {
        if (strcasecmp(name, chip->pins[pin].name) == 0)
            return pin;
        text_list_add(choices, sizeof(choices), chip->pins[pin].name);
    }
    return error_set(error, "the %s has no strap '%.40s'; its straps are %s", chip->name, name,
                     choices);
}

static int set_level(const struct bq_chip *chip, struct bq_straps *straps, int pin,
                     const char *name, struct error *error)
{
    const int level = text_find(level_names, name);
    char choices[CHOICES_SIZE] = "";

    if (level >= 0 && chip->pins[pin].levels >> level & 1) {
        straps->level[pin] = (uint8_t)level;
        return 0;
    }
    for (int choice = 0; level_names[choice]; choice++)
        if (chip->pins[pin].levels >> choice & 1)
            text_list_add(choices, sizeof(choices), level_names[choice]);
    return error_set(error, "the %s has no setting %s=%.40s; the choices for %s are %s", chip->name,
                     chip->pins[pin].name, name, chip->pins[pin].name, choices);
}

int setup_set_strap(const struct bq_chip *chip, struct bq_straps *straps, const char *pin,
                    const char *level, struct error *error)
{
    const int index = find_pin(chip, pin, error);

    return index < 0 ? -1 : set_level(chip, straps, index, level, error);
}

static void format_pins(const struct bq_chip *chip, const struct bq_straps *straps, bool with_z,
                        char text[SETUP_STRAPS_TEXT_SIZE])
{
    text[0] = '\0';
    for (size_t pin = 0; pin < chip->pin_count; pin++) {
        const size_t used = strlen(text);

        if (with_z || straps->level[pin] != BQ_LEVEL_Z)
            snprintf(text + used, SETUP_STRAPS_TEXT_SIZE - used, "%s%s=%s", used ? " " : "",
                     chip->pins[pin].name, setup_level_name(straps->level[pin]));
    }
}

int setup_check_straps(const struct bq_chip *chip, const struct bq_straps *straps,
                       struct error *error)
{
    struct bq_straps clash = *straps;
    struct bq_config config;
    char text[SETUP_STRAPS_TEXT_SIZE];

    if (bq_chip_configure(chip, straps, &config))
        return 0;
    /* Name only the pins that are at fault: float each one that the refusal does not need. */
    for (size_t pin = 0; pin < chip->pin_count; pin++) {
        clash.level[pin] = BQ_LEVEL_Z;
        if (bq_chip_configure(chip, &clash, &config))
            clash.level[pin] = straps->level[pin];
    }
    format_pins(chip, &clash, false, text);
    return error_set(error, "the %s's data sheet has no setting with %s; leave one of these at Z",
                     chip->name, text);
}

/* Copies the next word and moves past it. One that is cut short matches no name. */
static void take_word(const char **text, char word[WORD_SIZE])
{
    const size_t length = strcspn(*text, SEPARATORS "=");

    snprintf(word, WORD_SIZE, "%.*s", length < WORD_SIZE ? (int)length : WORD_SIZE - 1, *text);
    *text += length;
    *text += strspn(*text, BLANKS);
}

int setup_parse_straps(const struct bq_chip *chip, const char *text, struct bq_straps *straps,
                       struct error *error)
{
    struct bq_straps parsed = {0};
    unsigned given = 0;

    while (*(text += strspn(text, SEPARATORS))) {
        char name[WORD_SIZE], level[WORD_SIZE];
        int pin;

        take_word(&text, name);
        if (*text != '=')
            return error_set(error, "the strap '%s' has no level; write it like %s=L", name,
                             chip->pins[0].name);
        text += 1 + strspn(text + 1, BLANKS);
        take_word(&text, level);
        pin = find_pin(chip, name, error);
        if (pin < 0 || set_level(chip, &parsed, pin, level, error) < 0)
            return -1;
        if (given >> pin & 1)
            return error_set(error, "the strap %s is given twice", chip->pins[pin].name);
        given |= 1U << pin;
    }
    if (setup_check_straps(chip, &parsed, error) < 0)
        return -1;
    *straps = parsed;
    return 0;
}

void setup_format_straps(const struct bq_chip *chip, const struct bq_straps *straps,
                         char text[SETUP_STRAPS_TEXT_SIZE])
{
    format_pins(chip, straps, true, text);
}

const char *setup_level_name(enum bq_level level)
{
    return (unsigned)level <= BQ_LEVEL_LED ? level_names[level] : "?";
}

const char *setup_led_name(enum bq_led led)
{
    return led == BQ_LED_BLINK ? "blink" : led == BQ_LED_ON ? "on" : "off";
}

const struct bq_register *setup_find_register(const struct bq_chip *chip, const char *name)
{
    long address;

    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];

        if (strcasecmp(name, reg->name) == 0 || (reg->alias && strcasecmp(name, reg->alias) == 0))
            return reg;
    }
    if (!text_to_long(name, &address) || address < 0 || address > UINT8_MAX)
        return NULL;
    return bq_chip_register_at(chip, (uint8_t)address);
}

static int32_t saturate(double value)
{
    if (isnan(value))
        return 0;
    if (value >= INT32_MAX || value <= INT32_MIN)
        return value > 0 ? INT32_MAX : INT32_MIN;
    return (int32_t)(value + copysign(0.5, value));
}

int32_t setup_sr_uv(const struct bq_chip *chip, const struct pack_wiring *pack, double current_ma)
{
    return saturate(-chip->discharge_sign * current_ma * pack->sense_mohm);
}

double setup_current_ma(const struct bq_chip *chip, const struct pack_wiring *pack, double sr_uv)
{
    /* Subtracting from 0 keeps "-0" out of replies. */
    return 0 - chip->discharge_sign * sr_uv / pack->sense_mohm;
}

int32_t setup_sb_uv(const struct bq_chip *chip, double cell_v)
{
    return saturate(cell_v * 1e6 / chip->sb_divisor);
}

double setup_cell_v(const struct bq_chip *chip, double sb_uv)
{
    return sb_uv * chip->sb_divisor / 1e6;
}

double setup_mah_per_count(const struct bq_config *config, const struct pack_wiring *pack)
{
    return 1000 / (config->counts_per_mvh * pack->sense_mohm);
}
