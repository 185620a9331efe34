#include "lib/capture/capture.h"

#include <math.h>
#include <stdlib.h>

#include "lib/capture/ear.h"
#include "lib/text/text.h"

#define WHOLE_SCORE 4 /* against 1 for a command with no good reply */

enum polarity { POLARITY_AUTO, POLARITY_NORMAL, POLARITY_INVERTED };

/* The ways to hear a channel, as bits. Of ways that do equally well, the lowest is taken. */
enum { WAY_SHORT_ONES = 1, WAY_INVERTED = 2, WAY_COUNT = 4 };

struct trial {
    struct capture_ear ear;
    uint64_t score;
};

struct decoding {
    struct capture *capture;
    struct capture_ear ear;
    dq_frame_taker *take;
    void *context;
};

static int read_options(struct capture *capture, const struct capture_options *options,
                        int *polarity, struct error *error)
{
    static const char *const polarities[] = {"auto", "normal", "inverted", NULL};
    double *rate_hz = &capture->changes.rate_hz;

    *polarity = POLARITY_AUTO;
    if (options->polarity && options->polarity[0] &&
        (*polarity = text_find(polarities, options->polarity)) < 0)
        return error_set(error, "the polarity must be auto, normal or inverted");
    if (options->rate_hz && options->rate_hz[0] &&
        (!text_to_double(options->rate_hz, rate_hz) || *rate_hz < 1 || *rate_hz > 1e12))
        return error_set(error, "rate-hz must be the samples a second, such as 1000000");
    return 0;
}

static int check_changes(struct capture *capture, struct error *error)
{
    const struct capture_changes *changes = &capture->changes;

    if (changes->channel_count == 0 && changes->names[0])
        return error_set(error, "there is no channel '%.48s'; there are %s", changes->wanted,
                         changes->names);
    if (changes->channel_count == 0)
        return error_set(error, "there is no digital channel of one bit");
    if (changes->now_us == changes->first_us)
        return error_set(error, "no time passes in the capture; if sigrok wrote it with times of "
                                "0, export it without times, or as VCD");
    capture->period_us = fmax(changes->tick_us, changes->rate_hz ? 1e6 / changes->rate_hz : 0);
    if (capture->period_us > DQ_MAX_BLUR_US)
        return error_set(error,
                         "samples %.0f us apart cannot tell DQ's 1 from its 0; capture at 1 MHz",
                         capture->period_us);
    while (capture->channel < changes->channel_count && !changes->channels[capture->channel].edges)
        capture->channel++;
    if (capture->channel == changes->channel_count)
        return error_set(error,
                         "%s between 0 and 1; check the probe, its ground and the analyser's "
                         "threshold, and export digital rather than analog data",
                         changes->names[0] ? "that channel never moves" : "no channel moves");
    return 0;
}

static struct capture_ear make_ear(const struct capture *capture, bool inverted, bool short_ones,
                                   dq_frame_taker *take, void *context)
{
    /* The windows are in whole microseconds, so finer samples never carry a span across one. */
    const int32_t blur_us = capture->period_us > 1 ? (int32_t)ceil(capture->period_us / 2) : 0;

    return (struct capture_ear){.inverted = inverted,
                                .short_ones = short_ones,
                                .blur_us = blur_us,
                                .take = take,
                                .context = context};
}

/* Ends with each channel's level unknown. */
static int play(const struct capture *capture,
                void (*take)(void *context, const struct capture_change *change), void *context,
                struct error *error)
{
    const struct capture_changes *changes = &capture->changes;
    const struct capture_watch watch = capture->watch;

    for (uint64_t first = 0; first < capture_changes_count(changes); first += CAPTURE_BLOCK)
        if ((watch.check && watch.check(watch.context, error) < 0) ||
            capture_changes_play(changes, first, take, context, error) < 0)
            return -1;
    for (int channel = 0; channel < changes->channel_count; channel++)
        take(context, &(struct capture_change){changes->now_us, channel, CAPTURE_UNKNOWN});
    return 0;
}

static bool is_command(const struct dq_frame *frame)
{
    return frame->operation == DQ_READ || frame->operation == DQ_WRITE;
}

/* Any slow clock reads as commands whose bits are all alike, and no chip has those addresses. */
static void score_frame(void *context, const struct dq_frame *frame)
{
    struct trial *trial = context;

    if (is_command(frame) && frame->address != 0 && frame->address != DQ_WRITE_FLAG - 1)
        trial->score += frame->link == DQ_LINK_OK ? WHOLE_SCORE : 1;
}

static void try_change(void *context, const struct capture_change *change)
{
    struct trial(*trials)[WAY_COUNT] = context;

    for (int way = 0; way < WAY_COUNT; way++)
        if (trials[change->channel][way].ear.take)
            capture_ear_change(&trials[change->channel][way].ear, change->time_us, change->level);
}

static void take_best(struct capture *capture, struct trial (*trials)[WAY_COUNT])
{
    uint64_t best = 0, scores[CAPTURE_MAX_CHANNELS] = {0};

    for (int channel = 0; channel < capture->changes.channel_count; channel++) {
        for (int way = 0; way < WAY_COUNT; way++) {
            const struct trial *trial = &trials[channel][way];

            scores[channel] |= trial->score;
            if (trial->score <= best)
                continue;
            best = trial->score;
            capture->channel = channel;
            capture->inverted = trial->ear.inverted;
            capture->short_ones = trial->ear.short_ones;
        }
    }
    capture->found = best > 0;
    for (int channel = 0; channel < capture->changes.channel_count; channel++)
        if (scores[channel] && channel != capture->channel)
            text_list_add(capture->others, sizeof(capture->others),
                          capture->changes.channels[channel].name);
}

/* Hears every channel in every way, and takes the one that gives the most transactions. */
static int choose(struct capture *capture, int polarity, struct error *error)
{
    const int count = capture->changes.channel_count;
    struct trial(*trials)[WAY_COUNT] = calloc((size_t)count, sizeof(*trials));
    int result;

    if (!trials)
        return error_no_memory(error);
    capture->inverted = polarity == POLARITY_INVERTED;
    for (int channel = 0; channel < count; channel++) {
        for (int way = 0; way < WAY_COUNT; way++) {
            struct trial *trial = &trials[channel][way];
            const bool inverted = way & WAY_INVERTED;

            if (polarity == POLARITY_AUTO || inverted == capture->inverted)
                trial->ear = make_ear(capture, inverted, way & WAY_SHORT_ONES, score_frame, trial);
        }
    }
    result = play(capture, try_change, trials, error);
    take_best(capture, trials);
    free(trials);
    return result;
}

int capture_open(struct capture *capture, int fd, const struct capture_options *options,
                 struct error *error)
{
    int polarity;

    *capture =
        (struct capture){.changes = {.wanted = options->channel, .most = options->most_changes},
                         .watch = options->watch};
    if (read_options(capture, options, &polarity, error) < 0 ||
        capture_read(fd, &capture->changes, options->watch, error) < 0 ||
        check_changes(capture, error) < 0)
        return -1;
    return choose(capture, polarity, error);
}

static void tally_frame(void *context, const struct dq_frame *frame)
{
    struct decoding *decoding = context;
    struct capture_tally *tally = &decoding->capture->tally;
    const bool whole = frame->link == DQ_LINK_OK;

    if (tally->frames++ == 0 && frame->operation == DQ_FRAGMENT && frame->flaw == DQ_FLAW_GARBLED &&
        frame->start_ns / DQ_NS_PER_US - decoding->capture->changes.first_us < DQ_LONGEST_DELAY_US)
        tally->begins_midway = true;
    else if (frame->link == DQ_LINK_NO_REPLY)
        tally->unanswered++;
    else if (decoding->ear.stopping && frame->flaw == DQ_FLAW_CUT)
        tally->interrupted++;
    else
        tally->faulty += !whole;
    if (whole && is_command(frame))
        tally->addressed[frame->address] = true;
    tally->writes += whole && frame->operation == DQ_WRITE;
    if (whole && frame->operation == DQ_READ) {
        tally->reads++;
        tally->was_read[frame->address] = true;
        tally->last_read[frame->address] = frame->value;
    }
    dq_spans_add(&tally->spans, frame);
    decoding->take(decoding->context, frame);
}

static void decode_change(void *context, const struct capture_change *change)
{
    struct decoding *decoding = context;

    if (change->channel == decoding->capture->channel)
        capture_ear_change(&decoding->ear, change->time_us, change->level);
}

int capture_decode(struct capture *capture, dq_frame_taker *take, void *context,
                   struct error *error)
{
    struct decoding decoding = {.capture = capture, .take = take, .context = context};
    int result;

    decoding.ear =
        make_ear(capture, capture->inverted, capture->short_ones, tally_frame, &decoding);
    capture->tally = (struct capture_tally){0};
    result = play(capture, decode_change, &decoding, error);
    capture->tally.glitches = decoding.ear.glitches;
    return result;
}

void capture_close(struct capture *capture)
{
    capture_changes_free(&capture->changes);
}
