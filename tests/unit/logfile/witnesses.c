/* Logs that say too little or the wrong thing, and what the rest of the file makes of that. */
#include <math.h>
#include <string.h>

#include "lib/text/text.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define STEP_ENDS(header, a, b, c, d, e, f, g, h)                                                  \
    header "\n0,-6,1.29" a "\n60,-6,1.25" b "\n180,-6,1.22" c "\n240,0,1.27" d "\n300,0,1.275" e   \
           "\n301,-6,1.22" f "\n480,-6,1.17" g "\n540,0,1.24" h "\n"
#define MINUTES(header, a, b, c)                                                                   \
    header "\n0.0\t0.6\t1.33\tD\t" a "\n30.0\t0.6\t1.21\tD\t" b "\n60.0\t0.6\t1.09\tD\t" c "\n"
#define MILLIS "time,voltage,current\n1000,1.32,-1.8\n1501005,1.22,-1.8\n3001000,1.12,-1.8\n"
#define GAUGE_LOG(last)                                                                            \
    "Device Name = example\n\nSample,DateTime,ElapsedTime,Temperature,Voltage,Current," last "\n"  \
    "1,2024-02-06 09:00:00,4.000,23.1,1310,-80,900\n"                                              \
    "2,2024-02-06 09:30:00,1804.000,23.2,1280,-80,860\n"                                           \
    "3,2024-02-06 10:00:00,3604.000,23.3,1265,-80,820\n"
#define BOTH_WAYS                                                                                  \
    "Time(S),Cur(A),Vol(V)\n0,0.00,1.380\n10,1.00,1.310\n910,1.00,1.240\n1810,0.00,1.170\n"        \
    "1820,0.00,1.230\n2400,0.00,1.250\n2410,1.00,1.330\n3310,1.00,1.410\n4210,0.00,1.480\n"
#define ICHARGER(current)                                                                          \
    "$1;2;0;1;0;" current ";12100;1310;0;250;0;0;0;11\n"                                           \
    "$1;2;600000;1;0;" current ";12100;1260;-250;255;0;0;0;12\n"                                   \
    "$1;128;600000;312;0;0;0;0;0;0;0;21\n"                                                         \
    "$1;2;1200000;1;0;" current ";12100;1230;-500;260;0;0;0;13\n"                                  \
    "$1;128;1200000;309;0;0;0;0;0;0;0;22\n"                                                        \
    "$1;2;1800000;1;0;" current ";12100;1190;-750;265;0;0;0;14\n"
#define NUMBERED "time-column=3 time-unit=ms current-column=6 voltage-column=8 voltage-unit=mV "
#define LAGGING                                                                                    \
    "Time (s),Voltage (V),Current (A)\n0,1.340,1.0\n180,1.332,1.2\n360,1.316,1.8\n540,1.284,2.0\n" \
    "720,1.268,1.6\n900,1.276,1.0\n1080,1.292,0.8\n1260,1.292,1.2\n1440,1.268,1.8\n"               \
    "1620,1.236,2.0\n1800,1.220,1.6\n1980,1.228,1.0\n2160,1.244,0.4\n2340,1.260,-0.2\n"            \
    "2520,1.276,-0.2\n2700,1.268,0.4\n2880,1.236,1.0\n3060,1.204,1.6\n3240,1.172,1.8\n"            \
    "3420,1.156,1.4\n3600,1.164,1.0\n"
#define KELVINS "Time (s),Current (mA),Temperature\n0,-900,2961\n900,-900,2968\n1800,-900,2975\n"
#define MILLIVOLTS                                                                                 \
    "TestTime (s)\tmAmps\tVolts\n0\t-400\t1310.4\n900\t-400\t1260.2\n1800\t-400\t1190\n"
#define PROBES(word)                                                                               \
    "\"Probe 1,raw: " word "\",\"Probe 1,raw: Value\",\"Probe 2,raw: Value\"\n0,1310,-900\n"       \
    "900,1260,-900\n1800,1210,-900\n"
#define WRONG_HEADER(last)                                                                         \
    "Timestamp,Program Duration#s,Current#A," last "\n2024-05-01T10:00:00,0,-1,0\n"                \
    "2024-05-01T10:15:00,900000,-1,-0.25\n2024-05-01T10:30:00,1800000,-1,-0.5\n"
#define HOURS                                                                                      \
    "time,I/A,U/V\n0,-1,1.4\n0.1,-1,1.35\n0.2,-1,1.3\n0.3,-1,1.28\n0.4,-1,1.26\n0.5,-1,1.24\n"     \
    "0.6,-1,1.22\n0.7,-1,1.2\n0.8,-1,1.15\n0.9,-1,1.1\n1.0,-1,1.0\n"
#define FOUR(text) text text text text
/* A whole discharge, at times from 0 to 10 with `zeros` after them. */
#define TEN_STEPS(ma, zeros, rest)                                                                 \
    "0," ma ",1.4" rest "\n1" zeros "," ma ",1.35" rest "\n2" zeros "," ma ",1.3" rest "\n3" zeros \
    "," ma ",1.28" rest "\n4" zeros "," ma ",1.26" rest "\n5" zeros "," ma ",1.24" rest            \
    "\n6" zeros "," ma ",1.22" rest "\n7" zeros "," ma ",1.2" rest "\n8" zeros "," ma ",1.15" rest \
    "\n9" zeros "," ma ",1.1" rest "\n10" zeros "," ma ",1.0" rest "\n"

/* `said` is part of what was chosen; `warned` is the number of warnings. */
static const struct {
    const char *text, *options;
    double charge_mah, discharge_mah;
    const char *said;
    int warned;
} settled[] = {
    /* The time that a row stands for */
    {STEP_ENDS("t/s,I/A,U/V,StepTime(s)", ",0", ",60", ",180", ",60", ",120", ",1", ",180", ",60"),
     NULL, 0, 600, "before it, since that agrees with 'StepTime(s)'", 0},
    {STEP_ENDS("t/s,I/A,U/V,Capacity(Ah)", ",0", ",-0.1", ",-0.3", ",-0.3", ",-0.3", ",-0.302",
               ",-0.6", ",-0.6"),
     NULL, 0, 600, "before it, since that agrees with 'Capacity(Ah)'", 0},
    {STEP_ENDS("t/s,I/A,U/V", "", "", "", "", "", "", "", ""), "interval=before", 0, 600,
     "\"interval\": \"before\"", 0},
    {STEP_ENDS("t/s,I/A,U/V,Ah", ",0", ",-0.1", ",-0.3", ",-0.3", ",-0.3", ",-0.302", ",-0.6",
               ",-0.6"),
     "interval=after", 0, 798.3, "counts 600 mAh of discharge, where the current gives 798", 1},
    /* The time's unit */
    {MINUTES("TestTime\tAmps\tVolts\tMd\tDPT Time", "3/14/2023 9:00:00 AM", "3/14/2023 9:30:00 AM",
             "3/14/2023 10:00:00 AM"),
     NULL, 0, 600, "'TestTime' is in min, since that agrees with 'DPT Time'", 0},
    {MINUTES("TestTime\tAmps\tVolts\tMd\tCap. [Ah]", "0", "0.3", "0.6"), NULL, 0, 600,
     "'TestTime' is in min, since that agrees with 'Cap. [Ah]'", 0},
    {MILLIS, "time-unit=ms", 0, 1500, "\"unit\": \"ms\"", 2},
    {HOURS, "time-unit=h", 0, 1000, "\"unit\": \"h\"", 0},
    {"Timestamp,I (A)\n45400.5000000,-1.2\n45400.5069444,-1.2\n45400.5208333,-1.2\n", NULL, 0, 600,
     "taken as d", 1},
    {"Timestamp,I (A)\n45400.5,-3.6\n45400.6,-3.6\n45400.7,-3.6\n", NULL, 0, 0.2, "taken as s", 1},
    {WRONG_HEADER("AhAccu#Ah"), NULL, 0, 500, "is read as ms in spite of its name", 1},
    /* The current's unit */
    {GAUGE_LOG("RemCap"), "voltage-unit=mV", 0, 80, "in mA, since that agrees with 'RemCap'", 1},
    {"t/s,Current,mAh\n0,-150,0\n900,-150,375\n1800,-150,750\n", NULL, 0, 750, "is in 10mA", 0},
    {"t/s,Current (10 mA)\n0,-150\n1800,-150\n", NULL, 0, 750, "\"unit\": \"10mA\"", 0},
    {"t/s,I\n0,-600\n1800,-600\n", "current-unit=2.5mA", 0, 750, "\"unit\": \"2.5mA\"", 0},
    {"time,I/A,capacity\n0,-1.667,80\n1800,-1.667,30\n", NULL, 0, 833.5, "taken as s", 1},
    /* Formats without a header */
    {ICHARGER("-150"), NULL, 0, 750, "\"format\": \"iCharger\"", 0},
    {"@Model:example\n" ICHARGER("-150"), NULL, 0, 750, "\"counted_discharge_mah\": 750", 0},
    {ICHARGER("-150") "$2;1;5000;1;0;90;12100;8000;1;250;0;0;0;7\n", NULL, 0, 750,
     "another channel", 1},
    {ICHARGER("-150"), NUMBERED "current-unit=mA", 0, 75, "agree with --current-unit 10mA", 1},
    {ICHARGER("-1500"), NUMBERED "current-unit=mA", 0, 750, "\"current\": \"signed\"", 0},
    /* The direction */
    {"t/s,I/A,U/"
     "V\n0,0,1.38\n10,-1,1.31\n910,-1,1.24\n1810,0,1.23\n2410,-1,1.33\n3310,-1,1.41\n4210,0,1.38\n",
     NULL, 500, 500, "shows where it turns", 0},
    {"t/s,Vin(V),Vout(V),Iout(A)\n0,12.1,5.2,-1\n1800,12.1,5,-1\n", NULL, 0, 500,
     "\"name\": \"Vout(V)", 1},
    {BOTH_WAYS, NULL, 500, 500, "'Vol(V)' shows where it turns", 0},
    {BOTH_WAYS, "current=unsigned", 500, 500, "\"current\": \"voltage\"", 0},
    {BOTH_WAYS, "current=charge", 1000, 0, "500 mAh from line 3 on looks like discharge", 1},
    {"Test Time (s),Current (A),Charge Capacity (Ah),Discharge Capacity (Ah)\n0,0,0,0\n60,1,0,0\n"
     "960,1,0.25,0\n1860,1,0.5,0\n",
     "max-gap-s=900", 500, 0, "'Charge Capacity (Ah)' shows a charge", 0},
    {"t/s,I/A,U/V,Mode\n0,1,3.5,Charge\n900,1,4.2,CV\n1800,0.5,4.2,CV\n2700,0,4.1,Rest\n"
     "3600,1,4.0,Discharge\n4500,0,3.9,Rest\n",
     NULL, 625, 250, "has no sign", 0},
    {LAGGING, NULL, 20, 1180, "read as with --current inverted", 1},
    {LAGGING, "current=signed", 1180, 20, "\"current\": \"signed\"", 0},
    {"t/s,I/A,U/"
     "V\n0,2,1.3\n30,2,1.295\n60,2,1.29\n90,2,1.285\n120,0.5,1.34\n150,0.5,1.339\n180,0.5,1.338\n",
     NULL, 0, 75, "shows a discharge", 0},
    /* States */
    {"t/s,I/"
     "A,Mode\n0,1,CHG\n900,1,DSCHG\n1800,1,Décharge\n2700,1,DECHARGE\n3600,1,Ontladen\n4500,1,"
     "Scarica\n5400,1,FastCharge\n6300,0,Rest\n",
     NULL, 500, 1250, "\"current\": \"state\"", 0},
    {"t/s,I/A,U/V,Mode\n" TEN_STEPS("-3.6", "00", ",Charge"), NULL, 0, 1000, "state is not used",
     1},
    {"t/s,I/A,U/V,Mode\n" TEN_STEPS("3.6", "00", ",Charge"), "state-column=Mode", 1000, 0,
     "the state is followed", 1},
    {"t/s,I/A,Charge Capacity (Ah),Discharge Capacity "
     "(Ah),Mode\n0,1,0,0,Charge\n900,1,0,0.25,Charge\n1800,0,0,0.5,Charge\n",
     NULL, 0, 500, "state is not used", 1},
    {"t/s,I/A,U/"
     "V,Mode\n0,0.1,1.5,Charge\n600,0.1,1.45,Charge\n1200,0.1,1.43,Charge\n1800,0.1,1.42,"
     "Charge\n2400,0.1,1.415,Charge\n3000,0.1,1.413,Charge\n3600,0.1,1.412,Charge\n",
     NULL, 100, 0, "the state is followed", 1},
    /* Large, but possible */
    {"t/s,I/A\n0,-140.0\n7200,-140.0\n", NULL, 0, 280000, "more than these gauges can count", 1},
    {"t/s,I/A,Ah\n0,-1000,0\n7200,-1000,2000\n", NULL, 0, 2e6, "counted_discharge_mah\": 2000000",
     0},
    {"t/s,I\n0,-1000\n7200,-1000\n", "current-unit=A", 0, 2e6, "\"option\"", 0},
    {"t/s,I/mA\n0,64536\n900,0\n", "current=discharge", 0, 16134, "\"discharge\"", 0},
    {"Time,I/A,U/V\n" TEN_STEPS("-0.36", "00", ""), "time-unit=s", 0, 100, "\"option\"", 0},
    /* Voltages and temperatures */
    {"t/s,I/A,Temp (\xa1\xe3"
     "C)\n0,-1,20\n1800,-1,20\n",
     NULL, 0, 500, "\"unit\": \"C\"", 0},
    {"t/s,I/A,Temp (\xa1\xc6"
     "C)\n0,-1,20\n1800,-1,20\n",
     NULL, 0, 500, "\"unit\": \"C\"", 0},
    {KELVINS, "temp-unit=0.1K", 0, 450, "\"unit\": \"0.1K\"", 0},
    {MILLIVOLTS, "voltage-unit=mV", 0, 200, "\"unit\": \"mV\"", 0},
    {"t/s,I/A,T/C\n0,-1,-127\n1800,-1,-127\n", NULL, 0, 500, "it is not used unless", 1},
    /* Names and quotes */
    {"t/s;I/A;surface_temperature_plus\n0;-1;-11.5\n1800;-1;-9\n", NULL, 0, 500, "\"temp\": {", 1},
    {"t/s;I/A;Temperature A1\n0;-1;-11.5\n1800;-1;-9\n", NULL, 0, 500, "\"temp\": {", 1},
    {"t/s;I/A;Cell temp avg\n0;-1;-11.5\n1800;-1;-9\n", NULL, 0, 500, "\"temp\": {", 1},
    {"DateTime\tSupplyVolts\tSupplyAmps\tAvgAmps\tSetAmps\tAhrOUT\tPackVolts\n"
     "21/06/2023 10:00:00\t13.8\t0.1\t-2.0\t2.0\t0.0\t1.30\n"
     "21/06/2023 10:30:00\t13.8\t0.1\t-2.0\t2.0\t1.0\t0.85\n",
     NULL, 0, 1000, "\"voltage\": {\"name\": \"PackVolts\"", 0},
    {"\"Run Time (h),Current (A),Potential (V)\"\n\"0.00,-0.80,1.32\"\n\"0.50,-0.80,1.21\"\n", NULL,
     0, 400, "\"name\": \"Potential (V)\"", 0},
    {"\"\"\"t/s\"\",\"\"I/A\"\"\"\n\"\"\"0\"\",\"\"-0.8\"\"\"\n\"\"\"1800\"\",\"\"-0.8\"\"\"\n",
     NULL, 0, 400, "\"name\": \"I/A\"", 0},
    {PROBES("Time (s)"), "current-column=3 current-unit=mA", 0, 450, "\"comma\"", 0},
};

TEST_EACH(the_rest_of_the_file_settles_it, COUNT_OF(settled))
{
    const struct read_log *log = read_text(settled[_i].text, settled[_i].options);

    ck_assert_msg(!log->failed, "%s", log->error.text);
    ck_assert_msg(fabs(log->charge_mah - settled[_i].charge_mah) < 0.05 &&
                      fabs(log->discharge_mah - settled[_i].discharge_mah) < 0.05 &&
                      strstr(log->chosen, settled[_i].said) &&
                      log->warning_count == settled[_i].warned,
                  "%g and %g mAh, from %s", log->charge_mah, log->discharge_mah, log->chosen);
}

/* `unsaid` is advice that would lead to a wrong total. */
static const struct {
    const char *text, *options, *error, *unsaid;
} refused[] = {
    {MILLIS, NULL, "1500 Ah flow one way in 35 days from line 2; give both --time-unit and --cur",
     NULL},
    {MILLIS, NULL, "ms and A (50 min, 1500 mAh)", NULL},
    {HOURS, NULL, "in h (1.0 h, 1000 mAh)", "--current-unit"},
    {"Time,I/A,U/V\n" TEN_STEPS("-0.4", "0", ""), NULL, "in min (1.7 h, 667 mAh)", NULL},
    {"t/s,Current\n0,-50.0\n14400,-50.0\n", NULL, "in mA (4.0 h, 200 mAh)", "--time-unit"},
    {"t/s,Current,Capacity\n0,-50.0,0\n14400,-50.0,200\n", NULL, "in mA (4.0 h, 200 mAh)", NULL},
    {"time,I/mA\n0,-500\n200000,-500\n400000,-500\n", NULL, "in ms (7 min, 56 mAh)", NULL},
    {"t/s,Current\n0,-1500000\n60,-1500000\n", NULL, "uA; give --current-unit", NULL},
    /* Units that are named, and wrong */
    {"t/s,Amps\n0,-1000.0\n7200,-1000.0\n", NULL, "in mA (2.0 h, 2000 mAh)", "--time-unit"},
    {"t/s,Amps\n0,-250\n7200,-250\n", NULL, "in mA (2.0 h, 500 mAh)", NULL},
    {"t/s,I/A,mAh\n0,-50.0,0\n7200,-50.0,100\n", NULL, "s and mA (2.0 h, 100 mAh)", NULL},
    {"t/s,I/A\n0,-1\n7200000,-1\n", NULL, "ms and A (2.0 h, 2000 mAh)", NULL},
    {"t/s,I/mA\n0,64536\n900,1000\n1800,0\n", NULL, "how -1000 looks in 16 bits", "discharge"},
    {"t/s,Current (A x100)\n0,-100\n", NULL, "a multiple such as 10mA", "--encoding"},
    {"t/s,I/A,Temp (\x81\x8b"
     "C)\n0,-1,20\n",
     NULL, "--encoding", NULL},
    /* Times that are none */
    {"Time,I/A\n220040,-1\n220050,-1\n220100,-1\n220110,-1\n", NULL, "without colons", NULL},
    {"Time (hhmmss),I/A\n225800,-1\n225900,-1\n230000,-1\n230100,-1\n", NULL, "without colons",
     NULL},
    {"t/s,I/A\n" FOUR("10.2,-1\n10,-1\n10.1,-1\n10.3,-1\n9.9,-1\n"), NULL, "out of order", NULL},
    {"t/s,I/A\n" FOUR(FOUR("10,-1\n10,-1\n")), NULL, "never moves", NULL},
    /* After a fast charge, a slow discharge that may be a trickle */
    {"t/s,I/A,U/V\n0,0,9.945\n600,6,10.06\n900,6,10.2\n1300,6,10.29\n1700,6,10.37\n2040,6,10.456\n"
     "2100,1.28,10.317\n2160,1.28,10.268\n2220,1.28,10.21\n2400,1.28,10.16\n"
     "3500,1.28,10.08\n5000,1.28,10.02\n6400,1.28,9.97\n7800,1.28,9.93\n"
     "7860,1.2,9.963\n8000,1.2,10.02\n10000,1.2,10.09\n12000,1.2,10.17\n"
     "14000,1.2,10.28\n14300,0,10.26\n",
     NULL, "which way", NULL},
    /* One witness against another */
    {"t/s,I/A,U/V,Mode\n" TEN_STEPS("1", "00", ",Charge"), NULL, "give --state-column none", NULL},
    {WRONG_HEADER("Note"), NULL, "as if it were in ms; say which is right with --time-unit", NULL},
    {GAUGE_LOG("Note"), "voltage-unit=mV", "in mA (1.0 h, 80 mAh), 10mA", NULL},
    {GAUGE_LOG("RemCap"), NULL, "1310 V is no battery's voltage (mV, 10mV would fit)", NULL},
    {"time,current,Ah\n0,-1.8,0\n1000000,-1.8,0.5\n2000000,-1.8,1\n", NULL, "give both --time-unit",
     NULL},
    {"t/s,U/V,current\n0,5.20,-50\n9,5.19,-50\n", NULL, "50 A flow, which is too much", NULL},
    {"t/s,I\n0,-100\n3600,-100\n", NULL, "mA (1.0 h, 100 mAh), 10mA (1.0 h, 1000 mAh)", NULL},
    {KELVINS, "temp-unit=K", "2975 K is no battery's temperature (0.1K", NULL},
    {MILLIVOLTS, NULL, "V is no battery's voltage (mV, 10mV would fit); give --voltage-unit", NULL},
    {PROBES("When"), "current-column=3",
     "(Probe 1,raw: When, Probe 1,raw: Value, Probe 2,raw: Value); name it with --time-column",
     NULL},
    {"x,y,z\n0,1,2\n", NULL, "line 1 (x, y, z); name them with --time-column and", NULL},
    {"t/s,I/A\n0,-1\n", "temp-column=T2", "line 1 has t/s, I/A", NULL},
    {BOTH_WAYS "4300,0,1.4\n5000,1,1.4\n6000,1,1.4\n7000,0,1.4\n", NULL,
     "on lines 12 to 13; the log seems both to charge and to discharge", "--current "},
    {"t/s,I/A\n0,1\n900,1\n", NULL, "if the whole log goes one way", "--current signed"},
};

TEST_EACH(what_cannot_be_is_refused_with_the_likely_cause, COUNT_OF(refused))
{
    const struct read_log *log = read_text(refused[_i].text, refused[_i].options);

    ck_assert_msg(log->failed, "%s", log->chosen);
    ck_assert_msg(strstr(log->error.text, refused[_i].error) &&
                      !(refused[_i].unsaid && strstr(log->error.text, refused[_i].unsaid)),
                  "%s", log->error.text);
}

TEST(a_record_of_another_kind_gives_no_row)
{
    ck_assert_str_eq(rows_as_text(read_text(ICHARGER("-150"), NULL)),
                     "0:-1500:1.31 600:-1500:1.26 1200:-1500:1.23 1800:-1500:1.19");
}
