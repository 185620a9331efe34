/* A chart as SVG, which reads in black and white too. */
#ifndef DAEMON_REPORT_PLOT_H
#define DAEMON_REPORT_PLOT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#define PLOT_MAX_LINES 2

/* The arrays hold numbers, with null where a line has a gap. The texts must be our own. */
struct plot {
    const char *caption, *x_label, *y_label;
    int width, height;
    const json_t *x;
    double x_scale, y_scale;
    double least_y_span; /* so that noise does not fill the chart */
    struct plot_line {
        const char *label;        /* or NULL */
        const json_t *low, *high; /* the extremes at each x */
    } lines[PLOT_MAX_LINES];      /* the second is dashed */
    double mark_x;                /* a labelled upright line, or NAN */
    const char *mark_label;
};

bool plot_has_numbers(const json_t *values);
void plot_write(FILE *out, const struct plot *plot);

#endif
