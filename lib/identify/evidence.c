#include "lib/identify/evidence.h"

#include <math.h>
#include <string.h>

#define OVERHEARD_SPAN_NS INT64_C(5000000000)

struct evidence evidence_empty(void)
{
    return (struct evidence){.flags_sr_uv = NAN,
                             .mean_sr_uv = NAN,
                             .counts_per_s = NAN,
                             .rate_doubt = NAN,
                             .meter_ma = NAN,
                             .sense_mohm = NAN};
}

int evidence_at(const struct evidence *seen, uint8_t address)
{
    for (size_t i = 0; i < seen->read_count; i++)
        if (seen->reads[i].address == address)
            return seen->reads[i].value;
    return memchr(seen->silent, address, seen->silent_count) ? EVIDENCE_SILENT : EVIDENCE_NOT_READ;
}

/* Silence is not taken, since the pack may just have been pulled out of its tool. */
void evidence_overhear(struct evidence *seen, const struct dq_frame *frames, size_t count)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t address_count = bq_fit_addresses(addresses);
    int64_t newest_ns = 0;

    while (count-- > 0) {
        const struct dq_frame *frame = &frames[count];

        if (seen->read_count == 0)
            newest_ns = frame->start_ns;
        /* What was read on either side of a write need not go together. */
        else if (frame->operation == DQ_WRITE || newest_ns - frame->start_ns > OVERHEARD_SPAN_NS)
            break;
        if (frame->operation == DQ_READ && frame->link == DQ_LINK_OK &&
            frame->flaw != DQ_FLAW_OUTSIDE && memchr(addresses, frame->address, address_count) &&
            evidence_at(seen, frame->address) < 0)
            seen->reads[seen->read_count++] = (struct bq_read){frame->address, frame->value};
    }
}

int evidence_register(const struct evidence *seen, const struct bq_chip *chip,
                      enum bq_register_id id)
{
    const struct bq_register *reg = bq_chip_register(chip, id);
    const int value = reg && reg->readable ? evidence_at(seen, reg->address) : EVIDENCE_NOT_READ;

    return value < 0 ? value : value & reg->used_mask;
}

int evidence_field(const struct evidence *seen, const struct bq_chip *chip, const char *name)
{
    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++)
        for (const struct bq_field *field = reg->fields;
             field && field < reg->fields + reg->field_count; field++)
            if (strcmp(field->name, name) == 0) {
                const int value = evidence_register(seen, chip, reg->id);

                return value < 0 ? value : bq_field_value(field, (uint8_t)value);
            }
    return EVIDENCE_NOT_READ;
}
