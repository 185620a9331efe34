/* Routes that advise, and change nothing: what to mend, and which straps to fit. */
#include "daemon/bench/requests.h"
#include "daemon/http/internal.h"
#include "daemon/http/views.h"
#include "daemon/json/straps.h"
#include "lib/doctor/doctor.h"
#include "lib/setup/straps_json.h"

static json_t *ask(void *context, enum doctor_question question, struct error *error)
{
    const struct call *call = context;
    struct snapshot now;
    json_t *answer;

    call_snapshot(call, &now);
    answer = question == DOCTOR_STATUS        ? view_status(&now)
             : question == DOCTOR_DIAGNOSTICS ? diagnostics_view(call)
                                              : store_check(call->server->services.store);
    if (!answer)
        error_no_memory(error);
    return answer;
}

static int read_chip(void *context, uint8_t address, struct error *error)
{
    const struct call *call = context;
    struct command command = {0};
    struct snapshot now;

    call_snapshot(call, &now);
    request_device(&now, COMMAND_READ, TARGET_DUT, &command);
    command.access.address = address;
    return bench_execute(call->server->services.bench, &command, error) < 0 ? -1
                                                                            : command.access.value;
}

int get_doctor(struct call *call)
{
    struct doctor doctor = {
        .url = call->server->url, .context = call, .ask = ask, .read = read_chip};

    if (doctor_check_bench(&doctor, &call->error) < 0)
        return -1;
    return reply_json(call, doctor_finish(&doctor));
}

int get_straps(struct call *call)
{
    const char *chip = call_query(call, "chip");
    struct straps_chooser chooser = {.display = STRAPS_ANY};
    struct snapshot now;

    call_snapshot(call, &now);
    chooser.chip = chip ? setup_find_chip(chip, &call->error) : now.gauge.chip;
    if (!chooser.chip ||
        call_query_number(call, "capacity_mah", STRAPS_MIN_MAH, STRAPS_MAX_MAH,
                          &chooser.capacity_mah) < 0 ||
        call_query_number(call, "sense_mohm", STRAPS_MIN_MOHM, STRAPS_MAX_MOHM,
                          &chooser.sense_mohm) < 0)
        return -1;
    if (chooser.capacity_mah == 0 || chooser.sense_mohm == 0)
        return error_set(&call->error, "the query needs both capacity_mah and sense_mohm");
    straps_rank(&chooser);
    return reply_json(call, straps_choices_to_json(&chooser, straps_to_json));
}
