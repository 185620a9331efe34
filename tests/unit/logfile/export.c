/* The bench's own exported runs. */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/text/text.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define HEAD                                                                                       \
    "time_s,current_ma,voltage_v,temp_c,sr_mv,sb_v,cell_v,verdict,emu_nac,dut_nac,"                \
    "bqbench_format,sense_mohm,cells,gauge_state\r\n"

/* A run whose NACH is written with 40h at 2 s, and whose inputs are lost from then to 900 s. */
static const char *exported_run(const char *format, const char *damage)
{
    static char text[2048];
    const struct bq_straps straps = {{0}};
    char before[2 * BQ_STATE_SIZE + 1], after[2 * BQ_STATE_SIZE + 1];
    uint8_t bytes[BQ_STATE_SIZE];
    struct bq_gauge gauge;

    ck_assert(bq_gauge_init(&gauge, bq_chip_at(0), &straps));
    text_from_bytes(before, bytes, bq_gauge_save(&gauge, bytes));
    bq_gauge_write(&gauge, 0x03, 0x40);
    text_from_bytes(after, bytes, bq_gauge_save(&gauge, bytes));
    snprintf(text, sizeof(text),
             HEAD "0,100,4.8,25,-1,1.2,1.2,match,0,0,%s,10,4,bq:%s%s\r\n"
                  "2,100,4.8,25,-1,1.2,1.2,match,0,0,,,,\r\n"
                  "2,,,,,,,no_data,16384,,1,10,4,bq:%s\r\n"
                  "900,50,5,26,-1,1.2,1.2,match,0,0,,,,\r\n",
             format, damage, before, after);
    return text;
}

TEST(lost_inputs_are_a_gap_and_positive_current_is_charge)
{
    ck_assert_str_eq(rows_as_text(read_text(exported_run("1", ""), NULL)),
                     "0:100:4.8:25 2:100:4.8:25 2:gap 900:50:5:26");
}

TEST(the_state_comes_with_the_rows_that_have_one)
{
    static const int nacs[] = {0, -1, 0x4000, -1};
    const char *text = exported_run("1", "");
    const struct logfile_options options = {0};
    const int fd = memfd_create("log", 0);
    struct logfile_row row;
    struct logfile *log;
    struct error error;

    ck_assert_int_gt(pwrite(fd, text, strlen(text), 0), 0);
    log = logfile_open(fd, &options, &error);
    for (size_t i = 0; i < COUNT_OF(nacs); i++) {
        ck_assert_int_eq(logfile_next(log, &row, &error), 1);
        ck_assert_int_eq(row.setup ? bq_gauge_nac(&row.setup->gauge) : -1, nacs[i]);
        ck_assert(!row.setup || (row.setup->pack.sense_mohm == 10 && row.setup->pack.cells == 4));
    }
    ck_assert_int_eq(logfile_next(log, &row, &error), 0);
    logfile_close(log);
    close(fd);
}

TEST(a_later_format_and_a_damaged_state_are_refused)
{
    ck_assert_ptr_nonnull(strstr(read_text(exported_run("2", ""), NULL)->error.text,
                                 "line 2: this run was exported in format 2"));
    ck_assert_ptr_nonnull(
        strstr(read_text(exported_run("1", "ff"), NULL)->error.text, "gauge_state is damaged"));
}
