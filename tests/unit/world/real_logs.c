/*
 * The nickel curves against other people's logs, if those are at hand. Each log's own current is
 * forced through a cell of the capacity that the log gave. Only the resistance is fitted, since
 * those packs' leads and age are unknown; in a log with a charge, one figure must do for both ways.
 */
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/scenarios/jobs/charge_end.h"
#include "daemon/scenarios/jobs/curve.h"
#include "lib/logfile/logfile.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"
#include "tests/unit/world/course.h"

/* A discharge from full, and any charge that follows. Times and mAh are the instruments' own. */
static const struct real_log {
    const char *file, *sign;
    enum chemistry chemistry;
    int cells;
    double from_s, to_s, capacity_mah;
} logs[] = {
    {"nicd_akkumatik_4s_cycles.csv", "signed", CHEMISTRY_NICD, 4, 9421, 19269, 1057},
    {"nimh_ultramat_4s_5cycles.csv", "signed", CHEMISTRY_NIMH, 4, 15389, 31232, 1028},
    {"nimh_icharger206b_6s_20A.csv", "discharge", CHEMISTRY_NIMH, 6, 6, 788, 4362},
    {"nixx_akkumaster_5s_discharge.csv", "discharge", CHEMISTRY_NIMH, 5, 0, 12080, 1677},
};

static int open_log(const struct real_log *log)
{
    const char *top = getenv("srcdir");
    char path[1024];

    snprintf(path, sizeof(path), "%s/../shared/logs/%s", top ? top : ".", log->file);
    return open(path, O_RDONLY | O_CLOEXEC);
}

static size_t logs_at_hand(void)
{
    const int fd = open_log(&logs[0]);

    if (fd < 0) {
        puts("SKIP: the real battery logs are not in ../shared/logs");
        return 0;
    }
    close(fd);
    return COUNT_OF(logs);
}

/* Sums for a least-squares fit of the log's voltage less the model's, against the current. */
struct sums {
    double count, vv, va, aa;
};

static struct sums follow(const struct real_log *log, struct logfile *file)
{
    struct logfile_row row, last = {0};
    struct sums sums = {0};
    struct sim_pack pack;
    struct error error;

    sim_pack_init(&pack, log->chemistry, log->capacity_mah, 1);
    while (logfile_next(file, &row, &error) == 1 && (double)row.time_us < log->to_s * 1e6) {
        double off_v, left;

        if ((double)row.time_us < log->from_s * 1e6)
            continue;
        if (last.line)
            sim_pack_advance(&pack, row.time_us - last.time_us);
        sim_pack_drive(&pack, SIM_FORCED, row.current_ma);
        last = row;
        left = sim_pack_charge(&pack);
        if (row.current_ma == 0 || left < 0.1 || left > 0.9)
            continue;
        off_v = row.voltage_v / log->cells - sim_pack_sample(&pack).cell_v;
        sums.count++;
        sums.vv += off_v * off_v;
        sums.va += off_v * row.current_ma;
        sums.aa += row.current_ma * row.current_ma;
    }
    return sums;
}

/* 5 % of a cell's voltage. */
#define ALLOWED_RMS_V 0.06

static struct logfile *read_log(const struct real_log *log, int fd)
{
    struct logfile_options options = {0};
    struct logfile *file;
    struct error error;

    ck_assert_int_eq(logfile_set_option(&options, "current", log->sign, &error), 0);
    file = logfile_open(fd, &options, &error);
    ck_assert_msg(file, "%s", error.text);
    return file;
}

TEST_EACH(the_curves_follow_real_packs_from_10_to_90_percent, logs_at_hand())
{
    const int fd = open_log(&logs[_i]);
    struct logfile *file = read_log(&logs[_i], fd);
    struct sums sums;
    double rms_v;

    sums = follow(&logs[_i], file);
    logfile_close(file);
    close(fd);
    rms_v = sqrt((sums.vv - sums.va * sums.va / sums.aa) / sums.count);
    printf("%s: %.0f mV rms, with %+.0f mOhm a cell\n", logs[_i].file, 1e3 * rms_v,
           1e6 * sums.va / sums.aa);
    ck_assert_double_gt(sums.count, 300);
    ck_assert_double_lt(rms_v, ALLOWED_RMS_V);
}

TEST_EACH(the_jobs_neither_cut_a_real_charge_short_nor_see_a_weak_cell_in_a_real_curve,
          logs_at_hand())
{
    const struct real_log *log = &logs[_i];
    const int fd = open_log(log);
    struct logfile *file = read_log(log, fd);
    struct charge_watch watch = {true, log->capacity_mah, .quiet_s = CHARGE_QUIET_S};
    struct logfile_row row, last = {0};
    struct charge_point charge = {0};
    struct curve curve = {0};
    struct error error;
    int ends = 0;

    for (; logfile_next(file, &row, &error) == 1 && (double)row.time_us < log->to_s * 1e6;
         last = row) {
        const double seconds = (double)(row.time_us - last.time_us) / 1e6;
        const double mah = last.current_ma * seconds / 3600, cell_v = row.voltage_v / log->cells;

        if ((double)last.time_us < log->from_s * 1e6)
            continue;
        /* As far as a job would go: below that, one of these chargers eases its load. */
        if (mah < 0 && row.current_ma < 0 && (curve.mah == 0 || curve.cell_v > 0.9))
            curve_add(&curve, curve.mah - mah, cell_v);
        if (mah > 0 || charge.mah > 0) {
            charge = (struct charge_point){charge.seconds + seconds, charge.mah + mah};
            ends += charge_watch_take(&watch, charge, cell_v) != CHARGE_GOES_ON;
        }
    }
    logfile_close(file);
    close(fd);
    ck_assert_int_eq(ends, 0);
    ck_assert(_i >= 2 || charge.mah > log->capacity_mah);
    ck_assert_double_gt(curve.mah, 0.85 * log->capacity_mah);
    ck_assert(isnan(curve_dropout_mah(&curve, log->cells)));
}
