#include "daemon/records/event.h"

#include "daemon/json/fields.h"

json_t *event_view(const struct event *event)
{
    json_t *view =
        json_pack("{s:I, s:o, s:s, s:s}", "id", (json_int_t)event->id, "time_s",
                  json_seconds(event->time_us), "type", event->type, "text", event->text);

    if (event->lmd) {
        json_object_set_new(view, "lmd", json_integer(event->lmd));
        json_object_set_new(view, "mah", json_rounded(event->mah, 0));
    }
    return view;
}
