#include "lib/identify/json.h"

#include <math.h>

#include "lib/identify/advice.h"
#include "lib/setup/registers.h"
#include "lib/setup/setup.h"

static json_t *rounded(double value, double per_unit)
{
    return isfinite(value) ? json_real(round(value * per_unit) / per_unit + 0.0) : json_null();
}

static json_t *straps_json(const struct candidate *candidate)
{
    json_t *straps = json_object();

    for (size_t pin = 0; pin < candidate->chip->pin_count; pin++)
        if (candidate->known_pins & 1U << pin)
            json_object_set_new(straps, candidate->chip->pins[pin].name,
                                json_string(setup_level_name(candidate->straps.level[pin])));
    return straps;
}

static json_t *count_json(int count)
{
    return count ? json_integer(count) : json_null();
}

static json_t *candidate_json(const struct evidence *seen, const struct candidate *candidate)
{
    static const char *const likelihoods[] = {"likely", "possible", "unlikely"};
    const struct bq_config *config = &candidate->config;
    const double measured_mohm = resistor_measure(seen, candidate).mohm;
    const double mohm = isnan(seen->sense_mohm) ? measured_mohm : seen->sense_mohm;
    const double mah_per_count = 1000 / (config->counts_per_mvh * mohm);
    const int lmd = evidence_register(seen, candidate->chip, BQ_LMD);

    return json_pack("{s:s, s:o, s:s, s:s, s:o, s:o, s:o, s:o, s:o}", "chip", candidate->chip->name,
                     "straps", straps_json(candidate), "likelihood",
                     likelihoods[candidate->likelihood], "reason", candidate->clues.text, "pfc",
                     count_json(config->pfc), "counts_per_mvh", count_json(config->counts_per_mvh),
                     "sense_mohm", rounded(mohm, 100), "pfc_mah",
                     rounded(config->pfc * mah_per_count, 1), "lmd_mah",
                     rounded(lmd < 0 ? NAN : lmd * COUNTS_PER_HIGH_BYTE * mah_per_count, 1));
}

static json_t *reads_json(const struct evidence *seen)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);
    json_t *reads = json_array();

    for (size_t i = 0; i < count; i++) {
        const int value = evidence_at(seen, addresses[i]);

        if (value != EVIDENCE_NOT_READ)
            json_array_append_new(reads, json_pack("{s:i, s:o}", "address", addresses[i], "value",
                                                   value < 0 ? json_null() : json_integer(value)));
    }
    return reads;
}

static json_t *resistor_json(const struct resistor *resistor)
{
    if (isnan(resistor->mohm))
        return json_null();
    return json_pack("{s:o, s:o, s:s}", "mohm", rounded(resistor->mohm, 100), "uncertainty_mohm",
                     rounded(ceil(resistor->uncertainty_mohm * 100) / 100, 100), "method",
                     resistor->by_chip ? "chip" : "adc");
}

json_t *identify_to_json(const struct evidence *seen, const struct identity *identity)
{
    const struct resistor resistor = resistor_conclude(seen, identity);
    json_t *candidates = json_array(), *ruled_out = json_array();

    for (size_t i = 0; i < identity->count; i++)
        json_array_append_new(candidates, candidate_json(seen, &identity->candidates[i]));
    for (size_t i = 0; i < identity->ruled_out_count; i++)
        json_array_append_new(ruled_out,
                              json_pack("{s:s, s:s}", "chip", identity->ruled_out[i].chip->name,
                                        "reason", identity->ruled_out[i].clues.text));
    return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "text", advice_headline(identity),
                     "candidates", candidates, "ruled_out", ruled_out, "notes",
                     advice_notes(seen, identity, &resistor), "sense", resistor_json(&resistor),
                     "sr_mv", rounded(seen->mean_sr_uv / 1000, 1000), "counts_per_s",
                     rounded(seen->counts_per_s, 100), "reads", reads_json(seen));
}
