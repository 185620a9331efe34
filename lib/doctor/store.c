/* The store: how full it is, and whether all of it can be read. */
#include "lib/doctor/checks.h"

#define FULL_SHARE 0.9

void doctor_check_store(struct doctor *doctor, const json_t *store)
{
    const double used_mb = reply_number(store, "used_mb"), max_mb = reply_number(store, "max_mb");
    const bool tight = used_mb > FULL_SHARE * max_mb;
    struct error error;
    json_t *check;

    if (!reply_true(store, "persistent"))
        return;
    doctor_report(doctor, "store", tight ? FINDING_WARNING : FINDING_OK,
                  "%.1f of %g MB are used.%s", used_mb, max_mb,
                  tight ? " Export and delete old runs, or raise store.max_mb." : "");
    check = doctor->ask(doctor->context, DOCTOR_STORE_CHECK, &error);
    if (!check)
        doctor_report(doctor, "store", FINDING_NOTE, "It was not read for damage: %s.", error.text);
    else
        doctor_report(doctor, "store",
                      reply_is(check, "state", "sound")     ? FINDING_OK
                      : reply_is(check, "state", "damaged") ? FINDING_FAULT
                                                            : FINDING_NOTE,
                      "%s", reply_text(check, "text"));
    if (reply_get(check, "last_salvage"))
        doctor_report(doctor, "store", FINDING_NOTE, "Once before: %s",
                      reply_text(check, "last_salvage"));
    json_decref(check);
}
