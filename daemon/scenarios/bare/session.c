#include "daemon/scenarios/bare/session.h"

#include <math.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "lib/dq/view.h"
#include "lib/setup/setup.h"

#define FORMAT_VERSION 1
#define DEFAULT_WARN_S 10
#define MOST_WARN_S 600
#define LONGEST_GAP_S 3
#define SAMPLE_FRAMES 24
#define WARNING "This overwrites the chip's charge, learned capacity and tallies"

static int checked(struct session *session, int result)
{
    if (result < 0 && !session->failure.text[0])
        session->failure = session->play->message;
    return result;
}

static int set(void *context, double sr_uv, double sb_uv)
{
    struct session *session = context;

    return checked(session, play_set(session->play, json_pack("{s:f, s:f}", "sr_mv", sr_uv / 1e3,
                                                              "sb_v", sb_uv / 1e6)));
}

/* The procedures repeat what a short gap has spoiled. A long one ends them. */
static int pass_time(void *context, double seconds)
{
    struct session *session = context;
    struct play *play = session->play;
    const struct inputs_state *inputs = &play->now.inputs;
    int result = play_wait(play, llround(seconds * US_PER_S));

    for (int tenth = 0; result == 0 && !inputs->ok && tenth < LONGEST_GAP_S * 10; tenth++)
        result = play_wait(play, US_PER_S / 10);
    if (result == 0 && (!inputs->ok || inputs->clipped))
        result = error_set(&play->message, "the ADC lost the chip's pins, or they left its range");
    return checked(session, result);
}

static int read_byte(void *context, uint8_t address, bool may_be_silent, int *value)
{
    struct session *session = context;
    char name[8];

    snprintf(name, sizeof(name), "%u", address);
    if (play_read(session->play, name, value) == 0)
        return 0;
    *value = PROBE_SILENT;
    /* Silence means something only from a chip that still answers elsewhere. */
    if (may_be_silent && session->play->message.kind == ERROR_NO_REPLY &&
        play_read(session->play, "LMD", &(int){0}) == 0)
        return 0;
    return checked(session, -1);
}

static int read_word(void *context, const struct bq_word *word, int *value)
{
    struct session *session = context;

    return checked(session, play_read(session->play, word->name, value));
}

/* A value that was not kept is a finding and no failure. The procedures read it back themselves. */
static int write_byte(void *context, uint8_t address, uint8_t value)
{
    struct session *session = context;
    struct play *play = session->play;
    const struct bq_register *reg = bq_chip_register_at(session->probe.chip, address);

    if (play_write(play, TARGET_BOTH, reg->name, value) == 0)
        return 0;
    return checked(session, play->message.kind == ERROR_LINK && reg->readable &&
                                    play->now.dut.link == DQ_LINK_OK
                                ? 0
                                : -1);
}

static int reset(void *context)
{
    struct session *session = context;

    return checked(session, play_reset(session->play, TARGET_BOTH));
}

static struct probe_look look(void *context)
{
    const struct snapshot *now = &((struct session *)context)->play->now;

    return (struct probe_look){(double)now->time_us / US_PER_S, now->inputs.pins.sr_uv,
                               now->inputs.pins.sb_uv, now->inputs.sr_integral_uvs,
                               (double)now->inputs.gap_us / US_PER_S};
}

static void tell(void *context, const char *doing)
{
    play_doing(((struct session *)context)->play, "%s", doing);
}

int session_parse(const struct step_source *source, struct step *step, double longest_s,
                  double *warn_s)
{
    const struct snapshot *bench = source->bench;

    *warn_s = DEFAULT_WARN_S;
    if (step_require_chip(source, step) < 0 ||
        field_number(source->object, "warn_s", 0, MOST_WARN_S, warn_s, source->error) < 0)
        return -1;
    if (!bench->stimulus.present && !(bench->can.set_pins && snapshot_dut_is_imitated(bench)))
        return error_set_kind(source->error, ERROR_CONFLICT,
                              "this needs a bare chip whose SR and SB a DAC drives, and "
                              "stimulus.type is none; for a chip in a pack, run chip-check");
    step->duration_us = llround(longest_s * US_PER_S);
    words_add(&step->sentence, ". " WARNING);
    return 0;
}

void session_begin(struct session *session, struct play *play, double warn_s)
{
    static const struct probe_ops ops = {set,        pass_time, read_byte, read_word,
                                         write_byte, reset,     look,      tell};
    const struct snapshot *now = &play->now;
    const struct loop_range range = now->stimulus.present
                                        ? now->stimulus.ranges[DAC_SR]
                                        : (struct loop_range){-SR_LIMIT_UV, SR_LIMIT_UV};

    *session = (struct session){.play = play,
                                .probe = {.ops = &ops,
                                          .context = session,
                                          .chip = now->gauge.chip,
                                          .straps = now->gauge.straps,
                                          .least_sr_uv = range.low_uv,
                                          .most_sr_uv = range.high_uv}};
    probe_trace_attach(&session->trace, &session->probe);
    play_warn(play, WARNING "; to keep them, stop the run within %g s", warn_s);
    probe_wait(&session->probe, warn_s);
    probe_begin(&session->probe);
}

static json_t *view_wire(const struct session *session)
{
    struct dq_frame frames[BENCH_FRAMES_KEPT];
    const size_t count = bench_frames(session->play->bench, RECENT_LINK, frames, BENCH_FRAMES_KEPT);
    json_t *list = json_array();
    struct dq_spans spans = {0};

    for (size_t i = 0; i < count; i++) {
        json_t *frame =
            i + SAMPLE_FRAMES >= count ? dq_view_frame(session->probe.chip, &frames[i]) : NULL;

        dq_spans_add(&spans, &frames[i]);
        json_array_append_new(list, frame);
    }
    return json_pack("{s:s?, s:i, s:o, s:o, s:o}", "via", session->play->now.dut.via,
                     "frames_timed", (int)count, "windows", dq_view_windows(), "timing",
                     dq_view_spans(&spans), "transactions", list);
}

void session_end(struct session *session, json_t *findings)
{
    const struct probe *probe = &session->probe;
    const struct snapshot *now = &session->play->now;
    char straps[SETUP_STRAPS_TEXT_SIZE];
    json_t *file;

    setup_format_straps(probe->chip, &probe->straps, straps);
    file =
        json_pack("{s:i, s:s, s:s, s:s, s:b, s:b, s:b, s:i, s:f}", SESSION_FORMAT_KEY,
                  FORMAT_VERSION, "version", PACKAGE_VERSION, "chip", probe->chip->name, "straps",
                  straps, "chip_simulated", snapshot_dut_is_imitated(now), "inputs_simulated",
                  now->inputs.simulated, "complete", !probe->failed, "temperature_step",
                  (int)probe->temp_step, "chip_supply_v", now->settings->compare.chip_supply_v);
    json_object_update_new(file, findings);
    json_object_set_new(file, "dq", view_wire(session));
    json_object_set_new(file, "trace", session->trace.lines);
    session->play->figures = file;
}

struct words session_aftermath(const struct session *session, bool written, bool restored)
{
    const uint8_t *before = session->probe.before.value;
    struct words words = {""};

    if (!written)
        words_add(&words, "Nothing was written to the chip.");
    else if (restored)
        words_add(&words, "Its capacity, charge and BATID were put back.");
    else
        words_add(&words,
                  "Its registers could not be put back. Restoring its backup does that for all "
                  "but the charge, which was NACH %02Xh.",
                  before[BQ_NACH]);
    return words;
}

enum outcome session_fail(struct session *session, bool written, bool restored)
{
    const struct error *failure = &session->failure;

    error_set_kind(&session->play->message, failure->kind, "%s. %s", failure->text,
                   session_aftermath(session, written, restored).text);
    return OUTCOME_ERROR;
}
