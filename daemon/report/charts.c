#include "daemon/report/charts.h"

#include <math.h>

#include "daemon/report/html.h"
#include "daemon/report/plot.h"

#define PAGE_PX 700
#define LARGE_PX 165
#define SMALL_PX 115
#define LEAST_SPAN_V 0.2
#define LEAST_SPAN_MAH 20

static struct plot_line line_of(const json_t *history, const char *series, const char *label)
{
    const json_t *extremes = json_object_get(json_object_get(history, "series"), series);

    return (struct plot_line){label, json_object_get(extremes, "min"),
                              json_object_get(extremes, "max")};
}

bool charts_have_voltage(const json_t *history)
{
    return plot_has_numbers(line_of(history, "cell_v", NULL).low);
}

bool charts_have_chip(const json_t *history)
{
    return plot_has_numbers(line_of(history, "dut_nac_mah", NULL).low);
}

static void write_discharge(FILE *out, const json_t *run, const json_t *discharge)
{
    const json_t *pack_v = json_object_get(discharge, "pack_v");

    plot_write(out, &(struct plot){.caption = "The discharge curve",
                                   .x_label = "mAh drawn",
                                   .y_label = "V",
                                   .width = PAGE_PX,
                                   .height = LARGE_PX,
                                   .x = json_object_get(discharge, "mah"),
                                   .x_scale = 1,
                                   .y_scale = 1,
                                   .least_y_span = LEAST_SPAN_V,
                                   .lines = {{NULL, pack_v, pack_v}},
                                   .mark_x = html_number(run, "rated_mah"),
                                   .mark_label = "rated"});
}

static struct plot over_time(const json_t *history, int width, int height)
{
    const json_t *time_s = json_object_get(history, "time_s");
    const double last_s = json_number_value(json_array_get(time_s, json_array_size(time_s) - 1));
    const double unit_s = last_s > 3 * 3600 ? 3600 : last_s > 3 * 60 ? 60 : 1;

    return (struct plot){.x_label = unit_s > 60  ? "hours"
                                    : unit_s > 1 ? "minutes"
                                                 : "seconds",
                         .width = width,
                         .height = height,
                         .x = time_s,
                         .x_scale = 1 / unit_s,
                         .y_scale = 1,
                         .mark_x = NAN};
}

void charts_write(FILE *out, const json_t *run, const json_t *history, const json_t *discharge,
                  bool brief)
{
    const bool has_curve = json_array_size(json_object_get(discharge, "mah")) > 1;
    const bool has_voltage = charts_have_voltage(history);
    struct plot plot =
        over_time(history, has_voltage ? PAGE_PX / 2 : PAGE_PX, has_curve ? SMALL_PX : LARGE_PX);

    if (has_curve) {
        fputs("<div class=\"row\">\n", out);
        write_discharge(out, run, discharge);
        fputs("</div>\n", out);
        if (brief)
            return;
    }
    fputs("<div class=\"row\">\n", out);
    if (has_voltage) {
        struct plot voltage = plot;

        voltage.caption = "The voltage throughout";
        voltage.y_label = "V";
        voltage.y_scale = html_number(run, "cells");
        voltage.least_y_span = LEAST_SPAN_V;
        voltage.lines[0] = line_of(history, "cell_v", NULL);
        plot_write(out, &voltage);
        /* Without inputs the emulation counts nothing, so its line would mislead. */
        plot.lines[1] = line_of(history, "emu_nac_mah", "emulation");
    }
    if (has_voltage || charts_have_chip(history)) {
        plot.caption = "The charge that the gauge showed";
        plot.y_label = "mAh";
        plot.least_y_span = LEAST_SPAN_MAH;
        plot.lines[0] = line_of(history, "dut_nac_mah", "chip");
        plot_write(out, &plot);
    } else {
        fputs("<p>There is no curve: the run holds no voltage, and no reading of a chip.</p>\n",
              out);
    }
    fputs("</div>\n", out);
}
