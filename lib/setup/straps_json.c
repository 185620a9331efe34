#include "lib/setup/straps_json.h"

#include "lib/text/line.h"

json_t *straps_choices_to_json(const struct straps_chooser *chooser, straps_writer *write)
{
    json_t *list = json_array();

    for (size_t i = 0; i < chooser->count; i++) {
        const struct straps_choice *choice = &chooser->choices[i];

        json_array_append_new(
            list, json_pack("{s:o, s:i, s:i, s:f, s:f, s:s, s:i, s:b, s:f}", "straps",
                            write(chooser->chip, &choice->straps), "pfc", choice->config.pfc,
                            "counts_per_mvh", choice->config.counts_per_mvh, "mah",
                            round_to(choice->mah, 1), "most_mah", round_to(choice->most_mah, 1),
                            "display", choice->config.absolute ? "absolute" : "relative",
                            "self_discharge_days", choice->config.self_discharge_days,
                            "full_on_reset", choice->config.full_on_reset, "exact_sense_mohm",
                            round_to(choice->exact_sense_mohm, 3)));
    }
    return json_pack("{s:s, s:f, s:f, s:b, s:o}", "chip", chooser->chip->name, "capacity_mah",
                     chooser->capacity_mah, "sense_mohm", chooser->sense_mohm, "fits",
                     chooser->fits, "choices", list);
}
