/* One short log, written the way that each kind of instrument or spreadsheet writes it. */
#include <string.h>

#include "lib/text/text.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define ROWS "0:-1500:4.8 36:250:5.25 72:0:5.1"
#define WARM_ROWS "0:-1500:4.8:20 36:250:5.25:25 72:0:5.1:30"

static const struct {
    const char *kind, *text, *rows;
} logs[] = {
    {"Arbin",
     "Data Point,Date Time,Test Time (s),Step Time (s),Current (A),Voltage (V),dV/dt (V/s),"
     "Charge Capacity (Ah),Aux_Temperature_1 (C)\n"
     "1,\t03/04/2024 10:00:00.000,10,10,-1.5,4.8,0,0,20\n"
     "2,\t03/04/2024 10:00:36.000,46,0,2.5E-01,5.25,0,0,25\n"
     "3,\t03/04/2024 10:01:12.000,82,0,0,5.1,0,0,30\n",
     WARM_ROWS},
    {"Maccor, with unsigned current",
     "Today's Date\t03/04/2024\tDate of Test:\t03/04/2024\tFilename:\tC:\\pack 7.001\r\n"
     "Rec#\tCyc#\tStep\tTestTime\tStepTime\tAmp-hr\tAmps\tVolts\tState\tES\tDPt Time\r\n"
     "1\t0\t1\t  0d 23:59:30.00\t  0d 00:00:00.00\t0\t1.5\t4.8\tD\t0\t03/04/2024 10:00:00\r\n"
     "2\t0\t2\t  1d 00:00:06.00\t  0d 00:00:00.00\t0\t0.25\t5.25\tC\t0\t03/04/2024 10:00:36\r\n"
     "3\t0\t3\t  1d 00:00:42.00\t  0d 00:00:00.00\t0\t0\t5.1\tR\t0\t03/04/2024 10:01:12\r\n",
     ROWS},
    {"Neware",
     "DataPoint,Step Type,Time,Total Time,Current(mA),Voltage(V),Capacity(mAh),Date,T1(℃)\n"
     "1,CC DChg,00:00:00,99:59:30,-1500,4.8,0,2024-03-04 10:00:00,20\n"
     "2,CCCV Chg,00:00:00,100:00:06,250,5.25,0,2024-03-04 10:00:36,25\n"
     "3,Rest,00:00:00,100:00:42,0,5.1,0,2024-03-04 10:01:12,30\n",
     WARM_ROWS},
    {"Neware, with step time and a date",
     "Record Index,Status,Cur(mA),Voltage(mV),Relative Time(h:min:s.ms),Absolute Time\n"
     "1,CC_DChg,-1500,4800,0:00:09.000,2024-03-04 10:00:00\n"
     "2,CC_Chg,250,5250,0:00:00.000,2024-03-04 10:00:36\n"
     "3,Rest,0,5100,0:00:00.000,2024-03-04 10:01:12\n",
     ROWS},
    {"Neware, with cycles, steps and records in one table",
     "Cycle Index,Chg. Cap.(Ah),DChg. Cap.(Ah),Efficiency(%),Chg. Time,Energy(Wh),Mid(V)\n"
     ",Step Index,Step Type,Number,Step Time,Capacity(Ah),End Voltage(V)\n"
     ",,DataPoint,Time,Total Time,Current(A),Voltage(V)\n"
     "1,0.1,0.2,99,00:00:20,7,5\n"
     ",1,CC DChg,1,00:00:30,0.015,4.7\n"
     ",,1,00:00:00,00:00:00,-1.5,4.8\n"
     ",2,CC Chg,2,00:00:31,0.002,5.3\n"
     ",,2,00:00:00,00:00:36,0.25,5.25\n"
     ",,3,00:00:36,00:01:12,0,5.1\n",
     ROWS},
    {"Neware, in Chinese",
     "序号,工步类型,总时间,电流（A）,电压（V）\n1,恒流放电,0:00:00,1.5,4.8\n"
     "2,恒流充电,0:00:36,0.25,5.25\n3,搁置,0:01:12,0,5.1\n",
     ROWS},
    {"BioLogic",
     "EC-Lab ASCII FILE\r\nNb header lines : 7\r\n\r\nNs\t0\t1\r\nI Range\t1 A\t1 A\r\n\r\n"
     "mode\ttime/s\tcontrol/mA\tEwe/V\tI Range\t<I>/mA\tdq/mA.h\tTemperature/\xb0"
     "C\t\r\n"
     "1\t0,0000E+000\t-9,0E+003\t4,8000E+000\t9\t-1,5000E+003\t0\t2,0E+001\r\n"
     "1\t3,6000E+001\t9,0E+003\t5,2500E+000\t9\t2,5000E+002\t0\t2,5E+001\r\n"
     "3\t7,2000E+001\t0,0E+000\t5,1000E+000\t9\t0,0000E+000\t0\t3,0E+001\r\n",
     WARM_ROWS},
    {"Basytec",
     "~Resultfile\n~Start of Test: 04.03.2024 10:00:00\n~\n"
     "~Time[h] DataSet t-Set[h] Line Command U[V] I[A] Ah[Ah] T1[\xb0"
     "C]\n"
     "0 1 0 2 Discharge 4.8 -1.5 0 20\n0.01 2 0 3 Charge 5.25 0.25 0 25\n"
     "0.02 3 0 4 Pause 5.1 0 0 30\n",
     WARM_ROWS},
    {"Digatron",
     "Measurement ID;17\nNominal Current;1,5\nStart Time;04.03.2024 10:00:00\n\n"
     "Zeitstempel;Schritt;Status;Schrittzeit;Progr. Zeit;Spannung;Strom;AhAkku;LogTemp001\n"
     ";;;;;[V];[A];[Ah];[°C]\n"
     "04.03.2024 10:00:00;1;ELA;0:00:00,000;0:00:00,000;4,8;-1,5;0;20\n"
     "04.03.2024 10:00:36;2;LAD;0:00:00,000;0:00:36,000;5,25;0,25;0;25\n"
     "04.03.2024 10:01:12;3;PAU;0:00:00,000;0:01:12,000;5,1;0;0;30\n",
     WARM_ROWS},
    {"Novonix",
     "[Summary]\nCell: \"7\n[End Summary]\n[Protocol]\nStep,Time (h),Current (A)\n1,5,-1.5\n"
     "[End Protocol]\n[Data]\n"
     "Date and Time,Cycle Number,Run Time (h),Step Time (h),Current (A),Potential (V),"
     "Temperature (°C),Circuit Temperature (°C)\n"
     "3/4/2024 9:59:59 AM,1,0,0,-1.5,4.8,20,40\n3/4/2024 10:00:35 AM,1,0.01,0,0.25,5.25,25,40\n"
     "3/4/2024 10:01:11 AM,1,0.02,0,0,5.1,30,40\n",
     WARM_ROWS},
    {"PEC",
     "Request Year:,2024\nTest:,12\n#RESULTS CHECK\nReqYear,Test,CellNr\n2024,12,1\n"
     "#END RESULTS CHECK\n"
     "Test,Cell,Step,Total Time (Seconds),Step Time (Seconds),Real Time,Voltage (mV),Current (mA),"
     "Ambient temperature (°C),Cell surface temperature (°C)\n"
     "12,1,1,0,0,03/04/2024 10:00:00,4800,-1500,5,20\n"
     "12,1,2,36,0,03/04/2024 10:00:36,5250,250,5,25\n"
     "12,1,3,72,0,03/04/2024 10:01:12,5100,0,5,30\n",
     WARM_ROWS},
    {"LogView",
     "Zeit;Spannung [V];Strom [A];Ladung [mAh];Spannung Zelle 1 [V];Modus\r\n"
     "0s;  4,800;  1,500;0;1,2;Entladen\r\n36s;  5,250;  0,250;0;1,3;Laden\r\n"
     "1m 12s;  5,100;  0,000;0;1,3;Pause\r\n",
     ROWS},
    {"DataExplorer",
     "Ladeger\xe4t;Kanal 1\r\nZeit [sec];VersorgungsSpg. [V];Spannung [V];Strom [A];"
     "Temperatur intern [\xb0"
     "C];Temperatur extern [\xb0"
     "C]\r\n"
     "0.00;12; 4.800;-1.500;50;20\r\n36.00;12; 5.250;0.250;50;25\r\n72.00;12; 5.100;0;50;30\r\n",
     WARM_ROWS},
    {"SkyRC",
     "Time(h:m:s),Voltage(V),Current(A),Capacity(mAh),Int. Temp(C),Batt Temp(C),Status,\n"
     "0:0:0,4.80,1.50,0,40,20,Discharging,\n0:0:36,5.25,0.25,0,40,25,Charging,\n"
     "0:1:12,5.10,0.00,0,40,30,Finished,\n",
     WARM_ROWS},
    {"a German spreadsheet",
     "sep=;\nAkkutest Müller;;;\n;;;\nDatum;Uhrzeit;Strom in mA;Spannung in V\n"
     "31.12.2023;23:59:30;-1.500,0;4,8\n01.01.2024;00:00:06;250,0;5,25\n;;;\n"
     "01.01.2024;00:00:42;0,0;5,1\nSumme;;-1.250,0;15,15\n",
     ROWS},
    {"an English spreadsheet",
     "\xef\xbb\xbf\"Elapsed\n(min)\",\"Current, mA\",\"Pack voltage\",\"Temp (°F)\",Note\r"
     "0,\"(1,500.0)\",4.8 V,68,\"a \"\"quote\"\", and\na break\"\r"
     "0.6,250,5250 mV,77,5\" fan\r1.2,0,5.1V,86,\r",
     WARM_ROWS},
    {"a script, with symbols",
     "# pack 7\n# t [s]  I [A]  U [V]  T [K]\n  0  -1.5  4.8  293.15\n 36  0.25  5.25  298.15\n"
     " 72  0  5.1  303.15\n",
     WARM_ROWS},
    {"a script, with a comment mark and tabs",
     "#\ttime_ms\tcurrent_µA\tvoltage_mv\n0\t−1500000\t4800\n36000\t250000\t5250\n72000\t0\t5100",
     ROWS},
    {"pandas",
     ",timestamp,currentmA,Vbat (V)\n0,2024-03-31T01:59:30+01:00,-1500,4.8\n"
     "1,2024-03-31T03:00:06+02:00,250,5.25\n2,2024-03-31T01:00:42Z,0,5.1\n",
     ROWS},
    {"a logger with a column for each direction",
     "Time/s|Charge current/A|Discharge current/A|U/V\n0||1.5|4.8\n36|0.25||5.25\n72|0|0|5.1\n",
     ROWS},
    {"a logger with units in a row of their own",
     "t,I,U,T\ns,mA,mV,degC\n0,-1500,4800,20\n36,250,5250,25\n72,0,5100,30\n", WARM_ROWS},
};

TEST_EACH(each_makers_way_gives_the_same_rows, COUNT_OF(logs))
{
    const struct read_log *log = read_text(logs[_i].text, NULL);

    ck_assert_msg(!log->failed, "%s: %s", logs[_i].kind, log->error.text);
    ck_assert_msg(strcmp(rows_as_text(log), logs[_i].rows) == 0, "%s: %s, from %s", logs[_i].kind,
                  rows_as_text(log), log->chosen);
    ck_assert_ptr_null(strstr(log->chosen, "assumed"));
}
