#include "daemon/identify/gather.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"
#include "lib/text/text.h"

#define USUAL_WATCH_S 10
/* NAC may be nearly a count on at either end. */
#define COUNT_DOUBT 2
/* SR stands still if it is this near its running mean. */
#define STEADY_SHARE 0.25
/* The mean comes this near only after a minute, which is what the bench takes NAC's rate over. */
#define SETTLED_SHARE 0.002
#define SHORTEST_RECENT_RATE_S 5

struct gathering {
    struct bench *bench;
    struct evidence *seen;
    struct error *error;
    struct snapshot now;
};

/* The chip and the bench at one end of a watch. */
struct mark {
    int nac, flags1, cpi, lmd;
    double time_s, time_doubt_s;
    struct inputs_state inputs;
    int64_t bench_us;
};

/* Simulated voltages say nothing of a real chip. */
static bool sees_its_sr(const struct snapshot *now)
{
    return now->can.measure && now->inputs.ok &&
           (!now->inputs.simulated || snapshot_dut_is_imitated(now));
}

static bool lives_in_set_time(const struct snapshot *now)
{
    return now->can.set_clock && snapshot_dut_is_imitated(now);
}

static double chip_time_s(const struct snapshot *now)
{
    return lives_in_set_time(now) ? (double)now->time_us / US_PER_S
                                  : (double)clock_now_ns() / NS_PER_S;
}

static double steady_sr_uv(const struct snapshot *now, double share)
{
    const double sr_uv = now->inputs.pins.sr_uv, mean_uv = now->inputs.average_sr_uv;

    return sees_its_sr(now) && fabs(sr_uv - mean_uv) <= share * fabs(mean_uv) ? mean_uv : NAN;
}

/* The value, or -1. */
static int read_chip(struct gathering *gathering, const char *name)
{
    struct command command = {0};

    if (request_read(&gathering->now, TARGET_DUT, name, &command, gathering->error) < 0 ||
        bench_execute(gathering->bench, &command, gathering->error) < 0)
        return -1;
    bench_snapshot(gathering->bench, &gathering->now);
    return command.access.value;
}

static bool every_chip_has(uint8_t address)
{
    for (size_t i = 0; bq_chip_at(i); i++) {
        const struct bq_register *reg = bq_chip_register_at(bq_chip_at(i), address);

        if (!reg || !reg->readable)
            return false;
    }
    return true;
}

/* Where it has no register, a chip may be silent or give a broken reply. */
static int read_addresses(struct gathering *gathering)
{
    const double sr_before_uv = steady_sr_uv(&gathering->now, STEADY_SHARE);
    struct evidence *seen = gathering->seen;
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);

    for (size_t i = 0; i < count; i++) {
        char name[8];
        int value;

        snprintf(name, sizeof(name), "%d", addresses[i]);
        value = read_chip(gathering, name);
        if (value >= 0)
            seen->reads[seen->read_count++] = (struct bq_read){addresses[i], (uint8_t)value};
        else if (every_chip_has(addresses[i]) ||
                 (gathering->error->kind != ERROR_NO_REPLY && gathering->error->kind != ERROR_LINK))
            return -1;
        else if (gathering->error->kind == ERROR_NO_REPLY)
            seen->silent[seen->silent_count++] = addresses[i];
    }
    if (sr_before_uv * steady_sr_uv(&gathering->now, STEADY_SHARE) >= 0)
        seen->flags_sr_uv = seen->mean_sr_uv = steady_sr_uv(&gathering->now, STEADY_SHARE);
    return 0;
}

static int take_mark(struct gathering *gathering, struct mark *mark)
{
    const struct snapshot *now = &gathering->now;
    double before_s;

    if ((mark->flags1 = read_chip(gathering, "FLGS1")) < 0 ||
        (mark->cpi = read_chip(gathering, "CPI")) < 0 ||
        (mark->lmd = read_chip(gathering, "LMD")) < 0)
        return -1;
    before_s = chip_time_s(now);
    if ((mark->nac = read_chip(gathering, "NAC")) < 0)
        return -1;
    mark->time_doubt_s = (chip_time_s(now) - before_s) / 2;
    mark->time_s = before_s + mark->time_doubt_s;
    mark->inputs = now->inputs;
    mark->bench_us = now->time_us;
    return 0;
}

/* NAC stops at empty and at full, and only a jump lowers it in a charge. */
static void note_rate(struct evidence *seen, const struct bq_chip *chip, int nac, int lmd,
                      double per_s, double doubt)
{
    const bool charging = evidence_field(seen, chip, "CHGS") == 1;

    if ((nac >= COUNTS_PER_HIGH_BYTE || per_s > 0) &&
        (nac < lmd * COUNTS_PER_HIGH_BYTE || per_s < 0) && !(charging && per_s < 0)) {
        seen->counts_per_s = per_s;
        seen->rate_doubt = doubt;
    }
}

static bool stands_still(const struct snapshot *now)
{
    return lives_in_set_time(now) && now->speed == 0;
}

/* For no longer than `seconds` of real time, however slow a simulated clock is. */
static int let_time_pass(struct gathering *gathering, const char *lease_id, double seconds)
{
    const int64_t deadline_ns = clock_now_ns() + (int64_t)(seconds * NS_PER_S);
    struct command advance = {COMMAND_ADVANCE, .duration_us = llround(seconds * US_PER_S)};
    struct snapshot *now = &gathering->now;
    const double until_s = chip_time_s(now) + seconds;

    text_copy(advance.lease_id, sizeof(advance.lease_id), lease_id);
    if (stands_still(now))
        return bench_execute(gathering->bench, &advance, gathering->error);
    /* A bench that has stopped publishes nothing more, and the next read says so. */
    while (chip_time_s(now) < until_s && clock_now_ns() < deadline_ns &&
           bench_wait(gathering->bench, now->sequence, deadline_ns) != now->sequence)
        bench_snapshot(gathering->bench, now);
    return 0;
}

static int watch(struct gathering *gathering, const char *lease_id, double seconds)
{
    struct evidence *seen = gathering->seen;
    struct mark first, last;
    double per_s;

    if (take_mark(gathering, &first) < 0 || let_time_pass(gathering, lease_id, seconds) < 0 ||
        take_mark(gathering, &last) < 0)
        return -1;
    seconds = last.time_s - first.time_s;
    if (seconds <= 0)
        return 0;
    seen->mean_sr_uv =
        sees_its_sr(&gathering->now) && first.inputs.ok && first.inputs.gap_us == last.inputs.gap_us
            ? (last.inputs.sr_integral_uvs - first.inputs.sr_integral_uvs) * US_PER_S /
                  (double)(last.bench_us - first.bench_us)
            : NAN;
    per_s = (last.nac - first.nac) / seconds;
    /* A valid charge or a reset makes NAC jump, and shows in one of these. */
    if (first.flags1 == last.flags1 && first.cpi == last.cpi && first.lmd == last.lmd)
        note_rate(seen, gathering->now.gauge.chip, last.nac, last.lmd, per_s,
                  (COUNT_DOUBT + fabs(per_s) * (first.time_doubt_s + last.time_doubt_s)) / seconds);
    return 0;
}

static void recall_rate(struct gathering *gathering)
{
    const struct device_state *chip = &gathering->now.dut.device;

    if (chip->valid && !isnan(chip->counts_per_s) &&
        !isnan(steady_sr_uv(&gathering->now, SETTLED_SHARE)))
        note_rate(gathering->seen, gathering->now.gauge.chip, registers_nac(&chip->registers),
                  chip->registers.value[BQ_LMD], chip->counts_per_s,
                  (double)COUNT_DOUBT / SHORTEST_RECENT_RATE_S);
}

static bool is_worth_watching(const struct gathering *gathering)
{
    const struct snapshot *now = &gathering->now;

    if (stands_still(now))
        return false;
    return !isnan(gathering->seen->meter_ma) ||
           (sees_its_sr(now) && fmax(fabs(now->inputs.average_sr_uv),
                                     fabs((double)now->inputs.pins.sr_uv)) >= EVIDENCE_LEAST_SR_UV);
}

/* A listener cannot ask, so it goes by what another host has asked lately. */
static int overhear(struct gathering *gathering)
{
    struct dq_frame *frames = calloc(BENCH_FRAMES_KEPT, sizeof(*frames));
    size_t first = 0, count;

    if (!frames)
        return error_no_memory(gathering->error);
    count = bench_frames(gathering->bench, RECENT_LINK, frames, BENCH_FRAMES_KEPT);
    while (first < count && clock_now_ns() - frames[first].start_ns > OVERHEARD_LASTS_NS)
        first++;
    evidence_overhear(gathering->seen, frames + first, count - first);
    free(frames);
    gathering->seen->mean_sr_uv = steady_sr_uv(&gathering->now, STEADY_SHARE);
    if (gathering->seen->read_count > 0)
        return 0;
    return error_set_kind(
        gathering->error, ERROR_CONFLICT,
        "dq.listen only overhears, and no host has read the chip in the last minute; let "
        "its tool or charger talk to it, and try again");
}

int gather_evidence(struct bench *bench, const char *lease_id, double watch_s,
                    struct evidence *seen, struct error *error)
{
    struct gathering gathering = {.bench = bench, .seen = seen, .error = error};

    bench_snapshot(bench, &gathering.now);
    if (gathering.now.dut.overhears)
        return overhear(&gathering);
    if (snapshot_require_chip(&gathering.now, error) < 0 || read_addresses(&gathering) < 0)
        return -1;
    if (isnan(watch_s))
        watch_s = is_worth_watching(&gathering) ? USUAL_WATCH_S : 0;
    if (watch_s > 0)
        return watch(&gathering, lease_id, watch_s);
    recall_rate(&gathering);
    return 0;
}
