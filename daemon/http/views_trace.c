/* Recent DQ frames, decoded, with their pulses against the data sheet's windows. */
#include "daemon/http/views.h"
#include "lib/dq/view.h"

json_t *view_trace(const struct snapshot *bench, const struct dq_frame *frames, size_t count)
{
    json_t *list = json_array();
    struct dq_spans spans = {0};

    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, dq_view_frame(bench->gauge.chip, &frames[i]));
        dq_spans_add(&spans, &frames[i]);
    }
    return json_pack("{s:b, s:o, s:o, s:o}", "simulated", bench->dut.simulated, "windows",
                     dq_view_windows(), "timing", dq_view_spans(&spans), "transactions", list);
}
