/*
 * A gauge as bytes. Version 1 is "BQG", the version, the chip's index, the eight straps, the
 * members below in their order, and a CRC-32 of all that. Numbers have their low byte first.
 * Version 2 has the extra members before the CRC. It is written only if one of them is not 0, so
 * that an older release can load what it is able to follow.
 */
#include "gauge/state.h"

#define LATEST_VERSION 2
#define MAGIC ('B' | 'Q' << 8 | 'G' << 16)
#define MAGIC_SIZE 3
#define CRC_SIZE 4

/* Each member's name, type, and least and greatest value. */
#define MEMBERS(MEMBER)                                                                            \
    MEMBER(charge_fraction, uint64_t, 0, ONE_COUNT - 1)                                            \
    MEMBER(discharge_fraction, uint64_t, 0, ONE_COUNT - 1)                                         \
    MEMBER(self_fraction, uint64_t, 0, ONE_COUNT - 1)                                              \
    MEMBER(action_us, uint32_t, 0, ACTION_PAUSE_US + 1)                                            \
    MEMBER(fast_us, uint32_t, 0, FAST_START_US)                                                    \
    MEMBER(blind_us, uint32_t, 0, rules->blind_us)                                                 \
    MEMBER(button_us, uint32_t, 0, BUTTON_US)                                                      \
    MEMBER(sb_uv, uint32_t, 0, SB_SCALE_UV)                                                        \
    MEMBER(nac, uint16_t, 0, UINT16_MAX)                                                           \
    MEMBER(dcr, uint16_t, 0, UINT16_MAX)                                                           \
    MEMBER(self_count, uint16_t, 0, SELF_COUNT_LIMIT)                                              \
    MEMBER(action_count, uint16_t, 0, VALID_CHARGE_COUNT)                                          \
    MEMBER(fulls, uint16_t, 0, (uint64_t)UINT8_MAX *FULLS_PER_FULCNT)                              \
    MEMBER(flags1, uint8_t, 0, UINT8_MAX)                                                          \
    MEMBER(flags2, uint8_t, 0, UINT8_MAX)                                                          \
    MEMBER(lmd, uint8_t, 0, UINT8_MAX)                                                             \
    MEMBER(cpi, uint8_t, 0, UINT8_MAX)                                                             \
    MEMBER(batid, uint8_t, 0, UINT8_MAX)                                                           \
    MEMBER(octl, uint8_t, 0, byte_if_present(chip, BQ_OCTL, 0))                                    \
    MEMBER(dmf, uint8_t, 1, byte_if_present(chip, BQ_DMF, 1))                                      \
    MEMBER(vts, uint8_t, 0, byte_if_present(chip, BQ_VTS, 0))                                      \
    MEMBER(temp_step, uint8_t, 0, STEP_COUNT - 1)                                                  \
    MEMBER(cold, uint8_t, 0, 1)                                                                    \
    MEMBER(removed, uint8_t, 0, rules->detects_removal)                                            \
    MEMBER(full_counted, uint8_t, 0, 1)                                                            \
    MEMBER(topped_up, uint8_t, 0, 1)                                                               \
    MEMBER(balanced, uint8_t, 0, 1)                                                                \
    MEMBER(showing, uint8_t, 0, 1)

#define EXTRA_MEMBERS(MEMBER)                                                                      \
    MEMBER(choices, uint64_t, 0, UINT64_MAX)                                                       \
    MEMBER(fixed, uint32_t, 0, (UINT32_C(1) << BQ_POINT_COUNT) - 1)                                \
    MEMBER(against_us, uint32_t, 0, FILTER_US - 1)                                                 \
    MEMBER(refresh_us, uint32_t, 0, UINT32_MAX)                                                    \
    MEMBER(shown_flags1, uint8_t, 0, FLGS1_REFRESHED)                                              \
    MEMBER(shown_flags2, uint8_t, 0, UINT8_MAX)                                                    \
    MEMBER(nacl_cleared, uint8_t, 0, 1)                                                            \
    MEMBER(vdq_hidden, uint8_t, 0, 1)

struct reader {
    const uint8_t *bytes;
    size_t size, at;
    bool ok;
};

static uint32_t crc32(const uint8_t *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;

    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

static size_t put(uint8_t *bytes, size_t at, uint64_t value, size_t width)
{
    for (size_t i = 0; i < width; i++)
        bytes[at++] = (uint8_t)(value >> 8 * i);
    return at;
}

static uint64_t take(struct reader *reader, size_t width, uint64_t least, uint64_t greatest)
{
    uint64_t value = 0;

    if (width > reader->size - reader->at) {
        reader->ok = false;
        return 0;
    }
    for (size_t i = 0; i < width; i++)
        value |= (uint64_t)reader->bytes[reader->at++] << 8 * i;
    if (value < least || value > greatest)
        reader->ok = false;
    return value;
}

static uint8_t byte_if_present(const struct bq_chip *chip, enum bq_register_id id, uint8_t absent)
{
    return bq_chip_register(chip, id) ? UINT8_MAX : absent;
}

size_t bq_gauge_save(const struct bq_gauge *gauge, uint8_t bytes[BQ_STATE_SIZE])
{
    const struct bq_extra *extra = bqi_const_extra(&gauge->state);
#define OR(name, type, least, greatest) | extra->name
    const bool has_extra = 0 EXTRA_MEMBERS(OR);
    size_t at = put(bytes, 0, MAGIC, MAGIC_SIZE), index = 0;

    at = put(bytes, at, has_extra ? 2 : 1, 1);
    while (bq_chip_at(index) && bq_chip_at(index) != gauge->chip)
        index++;
    at = put(bytes, at, index, 1);
    for (size_t pin = 0; pin < BQ_MAX_PINS; pin++)
        at = put(bytes, at, gauge->straps.level[pin], 1);
#define PUT(name, type, least, greatest) at = put(bytes, at, gauge->state.name, sizeof(type));
    MEMBERS(PUT)
    if (has_extra) {
#define PUT_EXTRA(name, type, least, greatest) at = put(bytes, at, extra->name, sizeof(type));
        EXTRA_MEMBERS(PUT_EXTRA)
    }
    return put(bytes, at, crc32(bytes, at), CRC_SIZE);
}

static bool take_state(struct reader *reader, const struct bq_chip *chip, struct bq_state *state)
{
    const struct bq_rules *rules = chip->rules;

#define TAKE(name, type, least, greatest)                                                          \
    state->name = (type)take(reader, sizeof(type), least, greatest);
    MEMBERS(TAKE)
    return !(state->flags1 & ~bq_chip_register(chip, BQ_FLGS1)->used_mask) &&
           !(state->flags2 & ~bq_chip_register(chip, BQ_FLGS2)->used_mask);
}

static bool take_extra(struct reader *reader, const struct bq_chip *chip, struct bq_extra *state)
{
    EXTRA_MEMBERS(TAKE)
    return bqi_choices_exist(chip, state->choices) &&
           (!state->refresh_us ||
            state->refresh_us <
                bqi_refresh_us(bqi_choice(state->choices, BQ_POINT_FLAG_REFRESH))) &&
           (!state->vdq_hidden || bqi_choice(state->choices, BQ_POINT_VDQ_SETS));
}

bool bq_gauge_load(struct bq_gauge *gauge, const uint8_t *bytes, size_t size)
{
    struct reader reader = {.bytes = bytes, .size = size, .ok = true};
    const struct bq_chip *chip;
    struct bq_straps straps;
    struct bq_gauge loaded;
    uint64_t version;
    uint32_t crc;

    take(&reader, MAGIC_SIZE, MAGIC, MAGIC);
    version = take(&reader, 1, 1, LATEST_VERSION);
    chip = bq_chip_at((size_t)take(&reader, 1, 0, UINT8_MAX));
    for (size_t pin = 0; pin < BQ_MAX_PINS; pin++)
        straps.level[pin] = (uint8_t)take(&reader, 1, 0, BQ_LEVEL_LED);
    if (!reader.ok || !chip || !bq_gauge_init(&loaded, chip, &straps) ||
        !take_state(&reader, chip, &loaded.state) ||
        (version > 1 && !take_extra(&reader, chip, bqi_extra(&loaded.state))))
        return false;
    crc = crc32(bytes, reader.at);
    take(&reader, CRC_SIZE, crc, crc);
    if (!reader.ok || reader.at != size)
        return false;
    *gauge = loaded;
    return true;
}
