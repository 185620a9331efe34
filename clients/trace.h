/* DQ transactions as text. `trace` is in the shape of /dq/trace. */
#ifndef CLIENTS_TRACE_H
#define CLIENTS_TRACE_H

#include <jansson.h>
#include <stdbool.h>

void trace_print_heading(const json_t *trace);
void trace_print_frame(const json_t *trace, const json_t *frame, bool with_pulses);
void trace_print_timing(const json_t *trace);

#endif
