/* What is done about doubtful rows and files, and that it is said. */
#include <stdio.h>
#include <string.h>

#include "lib/text/text.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define HEAD "time_s,current_ma\n"
#define DATED "Date,Current (mA)\n"
#define STATED "time_s,current_ma,state\n"

/* `warning` is part of the only warning, or NULL if there must be none. */
static const struct {
    const char *text, *options, *rows, *warning;
} accepted[] = {
    /* Direction */
    {HEAD "0,5\n1,7\n", "current=discharge", "0:-5 1:-7", NULL},
    {HEAD "0,5\n1,-7\n", "current=charge", "0:5 1:7", NULL},
    {HEAD "0,5\n1,-7\n", "current=inverted", "0:-5 1:7", NULL},
    {HEAD "0,5\n1,7\n", "current=signed", "0:5 1:7", NULL},
    {HEAD "0,0\n1,0\n", NULL, "0:0 1:0", NULL},
    {STATED "0,9,D\n1,2,Pause\n2,-9,C\n", NULL, "0:-9 1:-2 2:9", "the state is followed"},
    {STATED "0,4,D\n1,-9,D\n2,5,C\n", NULL, "0:4 1:-9 2:5", NULL},
    {STATED "0,-9,D\n1,4,D\n2,5,pulse\n", NULL, "0:-9 1:4 2:5", NULL},
    {STATED "0,9,Charging\n1,0,Not charging\n", NULL, "0:9 1:0", NULL},
    {"Zeit [s];Entladestrom [mA]\n0;5\n1;7\n", NULL, "0:-5 1:-7", NULL},
    {"t/s,I/mA,U/V\n0,9,4\n1,-9,5\n", NULL, "0:9:4 1:-9:5", "--current inverted"},
    /* Time */
    {HEAD "5,-1\n6,-2\n0,-3\n7,-4\n", NULL, "0:-1 1:-2 2:-4", "line 4: time runs backwards or"},
    {HEAD "50,-1\n0,-2\n1,-3\n51,-4\n", NULL, "0:-1 1:-4", "Lines 3, 4"},
    {HEAD "0,-1\n1,-2\n9999,-3\n3,-4\n", NULL, "0:-1 1:-2 3:-4", "line 4"},
    {HEAD "0,-1\n10,-2\n20,-3\n0,-4\n10,-5\n20,-6\n30,-7\n", NULL,
     "0:-1 10:-2 20:-3 20:-4 30:-5 40:-6 50:-7", "line 5: time runs backwards and goes on"},
    {"Step Time (s),I (mA)\n1,-1\n9,-2\n2,-3\n", NULL, "0:-1 8:-2 10:-3", "end to end"},
    {"Uhrzeit,I (mA)\n23:59:50,-1\n00:00:10,-2\n", NULL, "0:-1 20:-2", "midnight"},
    {HEAD "0,-1\n1,-2\n900,-3\n", NULL, "0:-1 1:-2 900:-3", "line 4: a long gap ends (899 s)"},
    {HEAD "0,-1\n1,-2\n900,-3\n", "gaps=rest", "0:-1 1:0 900:-3", "taken as rest"},
    {HEAD "0,-1\n1,-2\n900,-3\n", "gaps=skip", "0:-1 1:gap 900:-3", "does not live"},
    {HEAD "0,-1\n1,-2\n900,-3\n", "max_gap_s=900", "0:-1 1:-2 900:-3", NULL},
    {HEAD "0,-1\n0,-2\n600,-3\n1200,-4\n", NULL, "0:-1 0:-2 600:-3 1200:-4", NULL},
    {"Time,I (mA)\n1:30,-1\n2:00,-2\n", "time-unit=m:s", "0:-1 30:-2", NULL},
    {"Time (hh:mm),I (mA)\n1:30,-1\n2:00,-2\n", NULL, "0:-1 1800:-2", NULL},
    {"Time,I (mA)\n59:50,-1\n1:00:00,-2\n", NULL, "0:-1 10:-2", NULL},
    {"Time,I (mA)\n23:59:59.5,-1\n1.00:00:01,-2\n1 day 0:00:02,-3\n1:00:00:03,-4\n", NULL,
     "0:-1 1.5:-2 2.5:-3 3.5:-4", NULL},
    {"Date,Time,I (mA)\n2024-01-01,0:00:00,-1\n2024-01-02,0:00:09,-2\n", NULL, "0:-1 9:-2", NULL},
    /* Dates */
    {DATED "01/02/2024 10:00:00,-1\n01/02/2024 10:00:09,-2\n", NULL, "0:-1 9:-2", NULL},
    {DATED "01/02/2024 23:59,-1\n02/02/2024 00:00,-2\n", NULL, "0:-1 60:-2", "day first"},
    {DATED "1/2/24 11:59 PM,-1\n1/3/24 12:00 AM,-2\n", NULL, "0:-1 60:-2", "month first"},
    {DATED "1/2/2024 0:00,-1\n1/5/2024 0:00,-2\n", "date-order=mdy", "0:-1 259200:-2", NULL},
    {DATED "12/01/2024 0:00,-1\n14/01/2024 0:00,-2\n", NULL, "0:-1 172800:-2", NULL},
    {DATED "28 Feb 2024 12:00,-1\n1. März 2024 12:00,-2\n", NULL, "0:-1 172800:-2", NULL},
    {DATED "45000.5,-1\n45000.75,-2\n", NULL, "0:-1 21600:-2", "taken as d"},
    {DATED "1700000000000,-1\n1700000002500,-2\n", NULL, "0:-1 2.5:-2", "taken as ms"},
    /* Columns and units */
    {"Time (s),Current\n0,-1\n1,-2\n", NULL, "0:-1000 1:-2000", "'Current' has no unit"},
    {"Time (s),Current (A)\n0,-1\n1,-2\n", "current-unit=mA", "0:-1 1:-2", NULL},
    {"x (min),y (mA),Current (A)\n0,-1,5\n1,-2,5\n", "time-column=X current-column=y", "0:-1 60:-2",
     NULL},
    {"$1;0;-1\n$1;9;-2\n", "time-column=2 current-column=3 time-unit=s current-unit=mA",
     "0:-1 9:-2", NULL},
    {"t/s,I/mA,U/V\n0,-1,4\n1,-2,4\n", "voltage-column=none", "0:-1 1:-2", NULL},
    {"t/s,I/mA,T1/C,T2/C\n0,-1,20,30\n", NULL, "0:-1:20", "both 'T1/C' and 'T2/C'"},
    {"t/s,Prad (mA)\n0,-1\n1,-2\n", NULL, "0:-1 1:-2", "nothing else has its unit"},
    {"Zeit;Strom\n\n[min];[mA]\n0;-50\n1;0\n", NULL, "0:-50 60:0", NULL},
    /* Numbers */
    {"t/s;I/mA\n0;-1.500\n1;-2.000\n", "decimal=comma", "0:-1500 1:-2000", NULL},
    {"t/s;I/mA;U/V\n0;-1.500;4,2\n", NULL, "0:-1500:4.2", "separate thousands"},
    {"t/s;I/A\n0;-1.500\n1;2.000-\n", NULL, "0:-1500 1:-2000", NULL},
    {"t/s;I/mA\n0;-1 500,5\n１;-2'000,5\n", NULL, "0:-1500.5 1:-2000.5", NULL},
    /* Rows that are none */
    {"t/s,I/mA,U/V\n0,-1,4\n1,300\n2,-3,4\n", NULL, "0:-1:4 2:-3:4", "do not match"},
    {HEAD "0,-1\n1,NaN\n2,-3\n", NULL, "0:-1 2:-3", "line 3: no readable time or current ('cur"},
    {HEAD "0,-1\n1,9.9E37\n2,-3\n", NULL, "0:-1 2:-3", "9.9E37"},
    {HEAD "0,-1\n1,-2,5\n2,-3\n", NULL, "0:-1 2:-3", "do not match"},
    {"t/s I/mA U/V\n0 -1 4\n1    4\n2 -3 4\n", NULL, "0:-1:4 2:-3:4", "do not match"},
    {HEAD "0,-1\nCycle 1 done\n" HEAD "2,-3\n", NULL, "0:-1 2:-3", "Lines 3, 4"},
    {"n,time_s,current_ma\n1,0,-1\n2,1,-2\nAll,1,-3\n", NULL, "0:-1 1:-2", "summary"},
    {"time_s,current_ma,note\n0,-1,a\n1,-2,b\n1,-3,Total\n", NULL, "0:-1 1:-2", "summary"},
    {"t/s,I/mA,U/V\n0,-10,4\n1,-20,4\n2,-3", NULL, "0:-10:4 1:-20:4", "line 4: the file ends"},
    {"t/s,I/mA,U/V\n0,-1,4\n1,-2,#N/A\n", NULL, "0:-1:4 1:-2:4", "last good value"},
};

TEST_EACH(what_needed_judgement_is_reported, COUNT_OF(accepted))
{
    const struct read_log *log = read_text(accepted[_i].text, accepted[_i].options);

    ck_assert_str_eq(rows_as_text(log), accepted[_i].rows);
    ck_assert_msg(log->warning_count == (accepted[_i].warning != NULL), "%s", log->chosen);
    if (accepted[_i].warning)
        ck_assert_msg(strstr(log->chosen, accepted[_i].warning), "%s", log->chosen);
}

static const struct {
    const char *text, *options, *error;
} refused[] = {
    {"", NULL, "empty"},
    {HEAD, NULL, "no row"},
    {"PK\x03\x04 a workbook", NULL, ".xlsx"},
    {"\x01\x02\x03\x04z\x05\x06\x07\x01\x02z", NULL, "binary"},
    {"0,1,2\n3,4,5\n", NULL, "--time-column and --current-column"},
    {"time_s,load,voltage_v\n0,1,2\n", NULL, "(time_s, load, voltage_v); name it with --current-"},
    {HEAD "0,-1\n", "voltage-column=U", "no column 'U'"},
    {HEAD "0,-1\n", "current-column=9", "no column '9'"},
    {HEAD "0,5\n1,7\n", NULL, "--current discharge"},
    {HEAD "0,5000\n1,-1\n", NULL, "beyond noise"},
    {STATED "0,5,Rest\n1,7,Rest\n", NULL, "--current discharge"},
    {STATED "0,5,Discharge\n1,7,CV\n", NULL, "line 3: 'state' says neither"},
    {STATED "0,5,Charge\n1,7,Entladen/Laden\n", NULL, "says neither"},
    {"t/s,I1/A,I2/A\n0,-1,-2\n", NULL, "--current-column"},
    {"t/s,Current (?A)\n0,-1\n", NULL, "--current-unit"},
    {"t/s,Current\n0,-1500\n", NULL, "--current-unit"},
    {"t/s,I/A,Voltage\n0,-1,4800\n", NULL, "--voltage-unit"},
    {"Time,I (mA)\n1:30,-1\n2:00,-2\n", NULL, "--time-unit m:s"},
    {DATED "1/2/2024 0:00,-1\n1/5/2024 0:00,-2\n", NULL, "line 3: '1/5/2024 0:00' may have"},
    {DATED "2024-01-01,-1\n2024-01-02,-2\n", NULL, "date alone"},
    {HEAD "3,-1\n2,-1\n1,-1\n", NULL, "oldest row first"},
    {HEAD "0,-1\n1,-1\n4e9,-1\n", NULL, "100 years"},
    {"t/s;I/mA\n0;-1.500\n", NULL, "--decimal"},
    {"t/s,I/A,U/V\n0,-1,5,4,8\n1,-1,5,4,7\n", NULL, "semicolons or tabs"},
    {HEAD "0,-1\n1,-1 Ah\n2,-1 Ah\n", NULL, "most rows cannot be read; on line 3"},
    {HEAD "0,-1\n1,-1\ncurrent_ma,time_s\n-1,2\n", NULL, "line 4 starts a table"},
    {"Test Time(s) Current(A) Voltage(V)\n0 -1 4\n1 -1 4\n", NULL, "each name as one word"},
    {HEAD "0,-1\n", "encoding=Morse", "unknown"},
    {HEAD "0,-1\xff\n", "encoding=ASCII", "byte 23 is not ASCII"},
    {HEAD, "current=up", "signed, inverted, charge, discharge"},
    {HEAD, "time-unit=V", "s, ms"},
    {HEAD, "colour=red", "time-column"},
    {HEAD, "max-gap-s=0", "above 0"},
};

TEST_EACH(what_is_ambiguous_is_refused_with_the_remedy, COUNT_OF(refused))
{
    const struct read_log *log = read_text(refused[_i].text, refused[_i].options);

    ck_assert_msg(log->failed, "%s", log->chosen);
    ck_assert_msg(strstr(log->error.text, refused[_i].error), "%s", log->error.text);
}

TEST(a_sign_that_changes_its_meaning_is_refused)
{
    static char text[20000] = STATED;
    size_t used = strlen(text);

    for (int i = 0; i < 1000; i++)
        used += (size_t)sprintf(text + used, "%d,%d,D\n", i, i < 300 ? 5 : -9);
    ck_assert_ptr_nonnull(strstr(read_text(text, NULL)->error.text, "in one part of the log"));
}

TEST(zeros_after_a_power_cut_do_not_matter)
{
    static const char bytes[100000] = HEAD "0,-1\n1,-2\n";

    ck_assert_str_eq(rows_as_text(read_bytes(bytes, sizeof(bytes), NULL)), "0:-1 1:-2");
}

TEST(an_endless_line_is_refused)
{
    static char bytes[500000] = HEAD "0,-1\n";
    const size_t used = strlen(bytes);
    const struct read_log *log;

    memset(bytes + used, '7', sizeof(bytes) - used);
    log = read_bytes(bytes, sizeof(bytes), NULL);
    ck_assert(log->failed);
    ck_assert_ptr_nonnull(strstr(log->error.text, "line 3 is longer than 65536 bytes"));
}

TEST(a_named_code_page_is_decoded)
{
    const char *gbk = "\xca\xb1\xbc\xe4(s),\xb5\xe7\xc1\xf7(mA)\n0,-1\n1,-2\n";

    ck_assert_str_eq(rows_as_text(read_text(gbk, "encoding=GBK")), "0:-1 1:-2");
    ck_assert(read_text(gbk, NULL)->failed);
}
