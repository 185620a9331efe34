/* The file of a bare chip's findings, for its owner to send in. */
#include <inttypes.h>

#include "daemon/http/search.h"
#include "daemon/scenarios/bare/session.h"

/* The last step's that has any; borrowed. */
static json_t *find_findings(const json_t *run)
{
    const json_t *steps = json_object_get(run, "steps");

    for (size_t i = json_array_size(steps); i-- > 0;) {
        json_t *result = json_object_get(json_array_get(steps, i), "result");

        if (json_object_get(result, SESSION_FORMAT_KEY))
            return result;
    }
    return NULL;
}

/* It is indented, so that its owner can read what they send. */
int get_run_findings(struct call *call)
{
    const int64_t id = search_path_id(call, "run");
    json_t *run = id < 0 ? NULL : store_get_run(call->server->services.store, id, &call->error);
    const json_t *findings = find_findings(run);
    char *text = findings ? json_dumps(findings, JSON_INDENT(1) | JSON_REAL_PRECISION(15)) : NULL;
    char disposition[80];

    if (run && !findings)
        error_set_kind(&call->error, ERROR_NOT_FOUND,
                       "run %" PRId64
                       " has no findings; bare-chip and characterize leave them when they end",
                       id);
    else if (run && !text)
        error_no_memory(&call->error);
    json_decref(run);
    if (!text || reply_text(call, text, "application/json") < 0)
        return -1;
    snprintf(disposition, sizeof(disposition), "attachment; filename=\"findings-%" PRId64 ".json\"",
             id);
    MHD_add_response_header(call->response, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
    return 0;
}
