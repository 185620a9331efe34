#include "lib/health/json.h"

json_t *health_to_json(const struct health *health)
{
    json_t *checks = json_array();

    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        json_array_append_new(checks,
                              json_pack("{s:s, s:s, s:s}", "name", health_check_name(check),
                                        "state", health_state_name(health->checks[check].state),
                                        "text", health->checks[check].text));
    return json_pack("{s:s, s:s, s:o}", "state", health_state_name(health->state), "text",
                     health->text, "checks", checks);
}
