/* The route that tells which chip is on the bench. */
#include <math.h>

#include "daemon/http/internal.h"
#include "daemon/identify/gather.h"
#include "daemon/json/fields.h"
#include "lib/identify/json.h"

#define MAX_METER_MA 1e6

static int read_request(struct call *call, struct evidence *seen, double *watch_s)
{
    const json_t *body = call->body;
    struct error *error = &call->error;

    if (fields_check(body, NAMES("current_ma", "sense_mohm", "watch_s"), error) < 0 ||
        field_number(body, "current_ma", -MAX_METER_MA, MAX_METER_MA, &seen->meter_ma, error) < 0 ||
        field_number(body, "sense_mohm", 0.01, 1e4, &seen->sense_mohm, error) < 0 ||
        field_number(body, "watch_s", 0, GATHER_MAX_WATCH_S, watch_s, error) < 0)
        return -1;
    seen->meter_ma = fabs(seen->meter_ma);
    if (seen->meter_ma < 1)
        return error_set(
            error,
            "\"current_ma\" is what your meter shows, in mA, and must be 1 or more either way");
    return 0;
}

int post_identify(struct call *call)
{
    struct evidence seen = evidence_empty();
    struct identity identity;
    struct snapshot now;
    double watch_s = NAN;
    json_t *view;

    if (read_request(call, &seen, &watch_s) < 0 ||
        gather_evidence(call->server->services.bench, call->lease_id, watch_s, &seen,
                        &call->error) < 0)
        return -1;
    identify_rank(&seen, &identity);
    view = identify_to_json(&seen, &identity);
    call_snapshot(call, &now);
    json_object_set_new(view, "simulated", json_boolean(snapshot_dut_is_imitated(&now)));
    return reply_json(call, view);
}
