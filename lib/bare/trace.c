#include "lib/bare/trace.h"

#include <stdarg.h>
#include <stdio.h>

#define MOST_LINES 10000
#define NOTHING (-1)
#define WORD 0x100

static struct probe_look look(void *context)
{
    struct probe_trace *trace = context;

    return trace->ops->look(trace->context);
}

/* Returns `result`, and writes nothing if that is a failure. */
__attribute__((format(printf, 4, 5))) static int note(struct probe_trace *trace, int result,
                                                      double time_s, const char *format, ...)
{
    char text[120];
    va_list arguments;

    trace->last_read = NOTHING;
    if (result < 0 || json_array_size(trace->lines) >= MOST_LINES)
        return result;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    json_array_append_new(trace->lines, json_sprintf("%.2f %s", time_s - trace->began_s, text));
    return result;
}

static int set(void *context, double sr_uv, double sb_uv)
{
    struct probe_trace *trace = context;
    const double asked_s = look(trace).time_s;
    const int result = trace->ops->set(trace->context, sr_uv, sb_uv);
    const struct probe_look now = look(trace);

    return note(trace, result, asked_s, "set %.0f %.0f", now.sr_uv, now.sb_uv);
}

static int pass_time(void *context, double seconds)
{
    struct probe_trace *trace = context;

    return trace->ops->wait(trace->context, seconds);
}

static bool is_news(struct probe_trace *trace, int what, int value)
{
    return trace->last_read != what || trace->last_value != value;
}

static int read_byte(void *context, uint8_t address, bool may_be_silent, int *value)
{
    struct probe_trace *trace = context;

    if (trace->ops->read(trace->context, address, may_be_silent, value) < 0)
        return -1;
    if (*value == PROBE_SILENT)
        note(trace, 0, look(trace).time_s, "read %02X none", address);
    else if (is_news(trace, address, *value))
        note(trace, 0, look(trace).time_s, "read %02X %02X", address, *value);
    trace->last_read = address;
    trace->last_value = *value;
    return 0;
}

static int read_word(void *context, const struct bq_word *word, int *value)
{
    struct probe_trace *trace = context;

    if (trace->ops->read_word(trace->context, word, value) < 0)
        return -1;
    if (is_news(trace, WORD | word->high, *value))
        note(trace, 0, look(trace).time_s, "read %s %d", word->name, *value);
    trace->last_read = WORD | word->high;
    trace->last_value = *value;
    return 0;
}

static int write_byte(void *context, uint8_t address, uint8_t value)
{
    struct probe_trace *trace = context;
    const int result = trace->ops->write(trace->context, address, value);

    return note(trace, result, look(trace).time_s, "write %02X %02X", address, value);
}

static int reset(void *context)
{
    struct probe_trace *trace = context;
    const int result = trace->ops->reset(trace->context);

    return note(trace, result, look(trace).time_s, "reset");
}

static void tell(void *context, const char *doing)
{
    struct probe_trace *trace = context;

    trace->ops->tell(trace->context, doing);
    note(trace, 0, look(trace).time_s, "# %s", doing);
}

void probe_trace_attach(struct probe_trace *trace, struct probe *probe)
{
    static const struct probe_ops ops = {set,        pass_time, read_byte, read_word,
                                         write_byte, reset,     look,      tell};

    *trace = (struct probe_trace){json_array(),        probe->ops, probe->context,
                                  probe_time_s(probe), NOTHING,    0};
    probe->ops = &ops;
    probe->context = trace;
}
